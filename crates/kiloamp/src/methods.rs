//! Each calculation, wrapped with what its result rests on.

use kiloamp_core::Outcome;
use kiloamp_report::{Provenance, ResultKind};
use kiloamp_tables::Reading;

use crate::{Error, Network};

/// Runs a calculation while another core takes the network's digest.
fn run<T: Send>(
    kind: ResultKind,
    network: &Network,
    readings: &[&Reading<'_>],
    calculate: impl FnOnce() -> Result<Outcome<T>, Error> + Send,
) -> Result<(Provenance, T), Error> {
    let (outcome, digest) = rayon::join(calculate, || network.digest());
    let Outcome { value, notes } = outcome?;
    Ok((Provenance::new(kind, network, digest, readings, notes), value))
}

fn about_bus(bus: &str) -> String {
    format!("bus {bus}")
}

/// Currents by IEC 60909.
pub mod iec {
    pub use kiloamp_iec::{
        BreakingForm, Case, DoubleEarthFault, Options, PeakFrom, PeakMethod, Row, Topology,
    };
    pub use kiloamp_report::{DoubleEarthStudy, IecStudy as Study};

    use super::{Error, Network, ResultKind, about_bus, run};
    use crate::fault::{FaultRequest, FaultStudy};
    use crate::{Editions, Explanation};

    /// The currents at every bus.
    pub fn study(
        network: &Network,
        editions: &Editions,
        options: &Options,
    ) -> Result<Study, Error> {
        let reading = editions.readings().iec;
        let (provenance, rows) = run(ResultKind::Study, network, &[&reading], || {
            kiloamp_iec::study(network, &reading, options)
        })?;
        Ok(Study::new(provenance, options.clone(), rows))
    }

    /// The calculation behind one bus, in the first case of the options.
    pub fn explain(
        network: &Network,
        editions: &Editions,
        options: &Options,
        bus: &str,
    ) -> Result<Explanation, Error> {
        let (reading, mut options) = (editions.readings().iec, options.clone());
        options.scope.buses = vec![bus.to_owned()];
        let (provenance, steps) = run(ResultKind::Explain, network, &[&reading], || {
            kiloamp_iec::explain(network, &reading, &options)
        })?;
        Ok(Explanation::new(provenance, about_bus(bus), steps))
    }

    /// One fault in full, in the first case of the options.
    pub fn fault(
        network: &Network,
        editions: &Editions,
        options: &Options,
        request: &FaultRequest,
    ) -> Result<FaultStudy, Error> {
        let reading = editions.readings().iec;
        let (provenance, flows) = run(ResultKind::Fault, network, &[&reading], || {
            kiloamp_iec::fault(network, &reading, options, request)
        })?;
        Ok(FaultStudy::new(provenance, options, request.clone(), flows))
    }

    /// Two simultaneous earth faults on different phases of an isolated or resonant-grounded network.
    pub fn double_earth_fault(
        network: &Network,
        editions: &Editions,
        options: &Options,
        buses: [&str; 2],
    ) -> Result<DoubleEarthStudy, Error> {
        let reading = editions.readings().iec;
        let (provenance, fault) = run(ResultKind::Fault, network, &[&reading], || {
            kiloamp_iec::double_earth_fault(network, &reading, options, buses)
        })?;
        Ok(DoubleEarthStudy::new(provenance, options.clone(), fault))
    }
}

/// Duties by ANSI C37.
pub mod ansi {
    pub use kiloamp_ansi::{
        Basis, Current, FirstCycle, InterruptingDuty, Options, Period, Row, Weighting,
    };
    pub use kiloamp_report::AnsiStudy as Study;

    use super::{Error, Network, ResultKind, about_bus, run};
    use crate::fault::{FaultRequest, FaultStudy};
    use crate::{Editions, Explanation};

    /// The duties at every bus.
    pub fn study(
        network: &Network,
        editions: &Editions,
        options: &Options,
    ) -> Result<Study, Error> {
        let reading = editions.readings().ansi;
        let (provenance, rows) = run(ResultKind::Study, network, &[&reading], || {
            kiloamp_ansi::study(network, &reading, options)
        })?;
        Ok(Study::new(provenance, options.clone(), rows))
    }

    /// The calculation behind one bus.
    pub fn explain(
        network: &Network,
        editions: &Editions,
        options: &Options,
        bus: &str,
    ) -> Result<Explanation, Error> {
        let (reading, mut options) = (editions.readings().ansi, options.clone());
        options.scope.buses = vec![bus.to_owned()];
        let (provenance, steps) = run(ResultKind::Explain, network, &[&reading], || {
            kiloamp_ansi::explain(network, &reading, &options)
        })?;
        Ok(Explanation::new(provenance, about_bus(bus), steps))
    }

    /// One fault in full, in one of the three networks.
    pub fn fault(
        network: &Network,
        editions: &Editions,
        options: &Options,
        period: Period,
        request: &FaultRequest,
    ) -> Result<FaultStudy, Error> {
        let reading = editions.readings().ansi;
        let (provenance, flows) = run(ResultKind::Fault, network, &[&reading], || {
            kiloamp_ansi::fault(network, &reading, options, period, request)
        })?;
        let mut study = FaultStudy::new(provenance, options, request.clone(), flows);
        study.options["network"] = kiloamp_core::keyword(&period).into();
        Ok(study)
    }
}

/// Currents by symmetrical components, with no standard's factors.
pub mod classical {
    use kiloamp_core::classical as method;
    pub use kiloamp_core::classical::{Options, Period, Row};
    pub use kiloamp_report::ClassicalStudy as Study;

    use super::{Error, Network, ResultKind, about_bus, run};
    use crate::Explanation;
    use crate::fault::{FaultRequest, FaultStudy};

    /// The currents at every bus.
    pub fn study(network: &Network, options: &Options) -> Result<Study, Error> {
        let (provenance, rows) =
            run(ResultKind::Study, network, &[], || method::study(network, options))?;
        Ok(Study::new(provenance, options.clone(), rows))
    }

    /// The calculation behind one bus.
    pub fn explain(network: &Network, options: &Options, bus: &str) -> Result<Explanation, Error> {
        let mut options = options.clone();
        options.scope.buses = vec![bus.to_owned()];
        let (provenance, steps) =
            run(ResultKind::Explain, network, &[], || method::explain(network, &options))?;
        Ok(Explanation::new(provenance, about_bus(bus), steps))
    }

    /// One fault in full.
    pub fn fault(
        network: &Network,
        options: &Options,
        request: &FaultRequest,
    ) -> Result<FaultStudy, Error> {
        let (provenance, flows) =
            run(ResultKind::Fault, network, &[], || method::fault(network, options, request))?;
        Ok(FaultStudy::new(provenance, options, request.clone(), flows))
    }
}

/// Devices against their ratings.
pub mod duty {
    pub use kiloamp_core::Location;
    pub use kiloamp_duty::{Check, CheckKind, DeviceResult, Governing, Options, Verdict, Wave};
    pub use kiloamp_report::Duty;

    use super::{Error, Network, ResultKind, run};
    use crate::{Editions, Explanation};

    /// A verdict for every device, each by the standard that it is rated to.
    pub fn evaluate(
        network: &Network,
        editions: &Editions,
        options: &Options,
    ) -> Result<Duty, Error> {
        let (readings, mut options) = (editions.readings(), options.clone());
        options.marginal_percent = Some(options.marginal_in(network));
        let calculate =
            || kiloamp_duty::evaluate(network, &network.file().devices, &readings, &options);
        let (provenance, devices) =
            run(ResultKind::Duty, network, &[&readings.iec, &readings.ansi], calculate)?;
        Ok(Duty::new(provenance, options, devices))
    }

    /// The calculation behind one device's verdict.
    pub fn explain(
        network: &Network,
        editions: &Editions,
        options: &Options,
        device: &str,
    ) -> Result<Explanation, Error> {
        let readings = editions.readings();
        let calculate = || kiloamp_duty::explain(network, device, &readings, options);
        let (provenance, steps) =
            run(ResultKind::Explain, network, &[&readings.iec, &readings.ansi], calculate)?;
        Ok(Explanation::new(provenance, format!("device {device}"), steps))
    }
}

/// IEC beside ANSI.
pub mod compare {
    pub use kiloamp_duty::{
        Causes, CompareOptions as Options, ComparisonRow as Row, OtherVerdict, Quantity,
    };
    pub use kiloamp_report::Comparison;

    use super::{Error, Network, ResultKind, run};
    use crate::Editions;

    /// Like beside like at every bus, with each gap split into its causes.
    pub fn study(
        network: &Network,
        editions: &Editions,
        options: &Options,
    ) -> Result<Comparison, Error> {
        let readings = editions.readings();
        let (provenance, found) =
            run(ResultKind::Compare, network, &[&readings.iec, &readings.ansi], || {
                kiloamp_duty::compare(network, &readings, options)
            })?;
        Ok(Comparison::new(provenance, options.clone(), found))
    }
}
