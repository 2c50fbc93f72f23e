//! The commands that compute something from a network.

use std::io::{self, Write};

use clap::{ArgGroup, Subcommand};
use kiloamp::output::Writer;
use kiloamp::{
    Editions, Error, Fault, Network, Problem, Progress, ansi, classical, compare, duty, iec,
};
use kiloamp_report::Page;

use super::arguments::Common;
use super::fault_flags::FaultFlags;
use super::method_flags::{Method, MethodFlags, MethodOptions, Shared, warn_of_no_effect};
use super::{Destination, Findings, progress, tell};

#[derive(Subcommand)]
pub(super) enum Calculation {
    /// The fault currents at every bus
    #[command(
        after_help = "Example:\n  kiloamp study plant.toml --fault 3ph,lg --case max,min -o study.xlsx"
    )]
    Study {
        #[command(flatten)]
        common: Common,
        /// Only this bus; may be repeated
        #[arg(long, value_name = "ID")]
        bus: Vec<String>,
        /// Add each source's and each adjacent branch's share
        #[arg(long)]
        contributions: bool,
        #[command(flatten)]
        method: MethodFlags,
    },
    /// A verdict for every device, by the standard it is rated to
    #[command(after_help = "Example:\n  kiloamp duty plant.toml -o report.html")]
    Duty {
        #[command(flatten)]
        common: Common,
        /// Only the devices at this bus; may be repeated
        #[arg(long, value_name = "ID")]
        bus: Vec<String>,
        /// The duty from which a verdict is marginal [default: 90]
        #[arg(long, value_name = "PERCENT")]
        marginal_percent: Option<f64>,
        #[command(flatten)]
        shared: Shared,
    },
    /// IEC beside ANSI, and why they differ
    #[command(after_help = "Example:\n  kiloamp compare plant.toml --bus A -o compare.html")]
    Compare {
        #[command(flatten)]
        common: Common,
        /// Only this bus; may be repeated
        #[arg(long, value_name = "ID")]
        bus: Vec<String>,
        /// Time to contact parting, for both methods [default: 0.05]
        #[arg(long, value_name = "S")]
        t_min_s: Option<f64>,
    },
    /// The hand calculation behind one bus or device
    #[command(group = ArgGroup::new("subject").required(true), after_help = "Example:\n  kiloamp explain plant.toml --bus A\n  kiloamp explain plant.toml --device Q-C1")]
    Explain {
        #[command(flatten)]
        common: Common,
        /// The bus
        #[arg(long, value_name = "ID", group = "subject")]
        bus: Option<String>,
        /// The device
        #[arg(long, value_name = "ID", group = "subject", conflicts_with_all = ["standard", "case", "kappa", "feeder_c", "no_corrections", "first_cycle", "current", "contact_parting_cycles"])]
        device: Option<String>,
        #[command(flatten)]
        method: MethodFlags,
    },
    /// One fault in full: currents and voltages everywhere
    #[command(after_help = "Example:
  kiloamp fault plant.toml --bus LV --fault lg
  kiloamp fault plant.toml --line C1 --at-percent 40 --fault ll --phase-ohm 0.5")]
    Fault {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        fault: FaultFlags,
        #[command(flatten)]
        method: MethodFlags,
    },
}

/// A result that waits to be written.
pub(super) type Pending<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

fn pending<'a>(writer: Writer<'a>, result: impl Page + 'a) -> Pending<'a> {
    Box::new(move |out| writer.write(&result, out))
}

impl Calculation {
    pub(super) fn common(&self) -> &Common {
        let (Self::Study { common, .. }
        | Self::Duty { common, .. }
        | Self::Compare { common, .. }
        | Self::Explain { common, .. }
        | Self::Fault { common, .. }) = self;
        common
    }

    pub(super) fn run(&self) -> Findings {
        const MOST_WARNINGS: usize = 10;
        let common = self.common();
        let inputs: Vec<_> =
            common.input.paths().into_iter().chain(common.tables.tables.as_deref()).collect();
        let destination = Destination::new(common.output.path(), &inputs)?;
        let writer = common.output.writer()?;
        let (progress, bar) = progress::start();
        let (network, editions) =
            rayon::join(|| common.input.load(MOST_WARNINGS), || common.editions());
        let network = network?;
        let (result, findings) =
            self.calculate(&network, &editions?, writer.network(&network), &progress)?;
        let bar = destination.is_file().then_some(bar);
        destination.write(&result)?;
        drop(bar);
        // Freeing a large result takes longer than the system needs to take it all back.
        std::mem::forget(result);
        std::mem::forget(network);
        Ok(findings)
    }

    /// The result, and whether it has findings.
    pub(super) fn calculate<'a>(
        &self,
        network: &Network,
        editions: &Editions,
        writer: Writer<'a>,
        progress: &Progress,
    ) -> Result<(Pending<'a>, bool), Error> {
        let common = self.common();
        let three_phase = || common.scope(&[Fault::ThreePhase], &[], progress);
        let result = match self {
            Self::Study { bus, contributions, method, .. } => {
                let mut scope = common.scope(&Fault::ALL, bus, progress);
                scope.contributions = *contributions;
                match method.options(Method::Iec, common, scope)? {
                    MethodOptions::Iec(options) => {
                        pending(writer, iec::study(network, editions, &options)?)
                    }
                    MethodOptions::Ansi(options) => {
                        pending(writer, ansi::study(network, editions, &options)?)
                    }
                    MethodOptions::Classical(options) => {
                        pending(writer, classical::study(network, &options)?)
                    }
                }
            }
            Self::Duty { bus, marginal_percent, shared, .. } => {
                let mut options = shared.duty(common.scope(&Fault::ALL, bus, progress));
                options.marginal_percent = *marginal_percent;
                let mut duty = duty::evaluate(network, editions, &options)?;
                if duty.devices.is_empty() {
                    tell(
                        Problem::warning("there is no device to judge")
                            .hint("add a table `devices`, or name a file of them with --devices"),
                    );
                }
                let findings = duty.has_findings();
                return Ok((pending(writer.bus_tables(&mut duty, editions)?, duty), findings));
            }
            Self::Compare { bus, t_min_s, .. } => {
                let mut options = compare::Options::default();
                options.scope = common.scope(&options.scope.faults, bus, progress);
                options.t_min_s = t_min_s.unwrap_or(options.t_min_s);
                pending(writer, compare::study(network, editions, &options)?)
            }
            Self::Explain { device: Some(device), method, .. } => pending(
                writer,
                duty::explain(
                    network,
                    editions,
                    &method.for_device(common.scope(&Fault::ALL, &[], progress)),
                    device,
                )?,
            ),
            Self::Explain { bus, method, .. } => {
                let bus = bus.as_deref().unwrap_or_default();
                let explanation = match method.options(Method::Iec, common, three_phase())? {
                    MethodOptions::Iec(options) => {
                        iec::explain(network, editions, &one_case(options)?, bus)
                    }
                    MethodOptions::Ansi(options) => ansi::explain(network, editions, &options, bus),
                    MethodOptions::Classical(options) => classical::explain(network, &options, bus),
                };
                pending(writer, explanation?)
            }
            Self::Fault {
                fault: FaultFlags { bus: Some(first), second_bus: Some(second), .. },
                method,
                ..
            } => {
                let MethodOptions::Iec(options) =
                    method.options(Method::Iec, common, three_phase())?
                else {
                    return Err(Problem::error("two earth faults are computed by IEC only")
                        .hint("leave out --standard")
                        .into());
                };
                pending(
                    writer,
                    iec::double_earth_fault(
                        network,
                        editions,
                        &one_case(options)?,
                        [first, second],
                    )?,
                )
            }
            Self::Fault { fault, method, .. } => {
                let request = fault.request(&three_phase().faults)?;
                let options = method.options(Method::Classical, common, three_phase())?;
                if fault.ansi_network.is_some() && !matches!(options, MethodOptions::Ansi(_)) {
                    warn_of_no_effect(["ansi-network"], "this standard");
                }
                let study = match options {
                    MethodOptions::Iec(options) => {
                        iec::fault(network, editions, &one_case(options)?, &request)
                    }
                    MethodOptions::Ansi(options) => ansi::fault(
                        network,
                        editions,
                        &options,
                        fault.ansi_network.unwrap_or_default(),
                        &request,
                    ),
                    MethodOptions::Classical(options) => {
                        classical::fault(network, &options, &request)
                    }
                };
                pending(writer, study?)
            }
        };
        Ok((result, false))
    }
}

fn one_case(options: iec::Options) -> Result<iec::Options, Problem> {
    if options.cases.len() == 1 {
        Ok(options)
    } else {
        Err(Problem::error("this command takes one case").hint("give --case max or --case min"))
    }
}
