//! The currents at every bus.

use kiloamp_core::flow::{Contribution, Drive, FaultRequest, Flows};
use kiloamp_core::{
    Fault, Grid, Log, Outcome, SQRT_3, SequenceOhms, Site, Status, Step, magnitude,
};
use kiloamp_network::{Network, Problems};
use kiloamp_tables::Reading;
use schemars::JsonSchema;
use serde::Serialize;
use serde_with::skip_serializing_none;

use crate::units::Position;
use crate::variant::Variant;
use crate::{Case, Currents, Engine, Options, PeakFrom, Timing, Topology};

/// One fault at one bus in one case, by IEC 60909.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
#[schemars(rename = "IecRow")]
pub struct Row {
    /// The id of the bus.
    pub bus: String,
    /// Its name.
    pub label: Option<String>,
    /// Its nominal voltage.
    pub nominal_kv: f64,
    /// The kind of fault.
    pub fault: Fault,
    /// Maximum or minimum.
    pub case: Case,
    /// Whether there are currents.
    pub status: Status,
    /// The voltage factor.
    pub c: Option<f64>,
    /// Ik'', of the worst phase.
    pub ikss_ka: Option<f64>,
    /// ip.
    pub ip_ka: Option<f64>,
    /// Ib at t_min.
    pub ib_ka: Option<f64>,
    /// Ik.
    pub ik_ka: Option<f64>,
    /// idc at t_min.
    pub idc_ka: Option<f64>,
    /// Ith over Tk.
    pub ith_ka: Option<f64>,
    /// √(Ib² + idc²).
    pub ib_asymmetrical_ka: Option<f64>,
    /// The Joule integral over Tk.
    pub joule_ka2s: Option<f64>,
    /// √3·Un·Ik'' of a three-phase fault.
    pub skss_mva: Option<f64>,
    /// The current to ground of a double line-to-ground fault.
    pub earth_ka: Option<f64>,
    /// At a unit's generator bus: Ik'' at the tee to the auxiliaries.
    pub tee_ikss_ka: Option<f64>,
    /// The peak factor.
    pub kappa: Option<f64>,
    /// How it was found.
    pub peak_method: Option<PeakFrom>,
    /// How the sources reach the fault.
    pub topology: Option<Topology>,
    /// Whether the ac component of a three-phase fault decays.
    pub near_generator: Option<bool>,
    /// The Thevenin impedances.
    #[serde(flatten)]
    pub impedances: SequenceOhms,
    /// Limits of the method that this row meets.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<&'static str>,
    /// Each source's and adjacent branch's share, on request.
    pub contributions: Option<Vec<Contribution>>,
}

impl Row {
    fn with(self, currents: Currents) -> Self {
        Self {
            ikss_ka: Some(currents.ikss_ka),
            ip_ka: Some(currents.ip_ka),
            ib_ka: Some(currents.ib_ka),
            ik_ka: Some(currents.ik_ka),
            idc_ka: Some(currents.idc_ka),
            ith_ka: Some(currents.ith_ka),
            ib_asymmetrical_ka: Some(currents.ib_ka.hypot(currents.idc_ka)),
            joule_ka2s: Some(currents.joule_ka2s),
            skss_mva: (self.fault == Fault::ThreePhase)
                .then_some(SQRT_3 * self.nominal_kv * currents.ikss_ka),
            earth_ka: (self.fault == Fault::DoubleLineToGround).then_some(currents.earth_ka),
            kappa: Some(currents.kappa),
            peak_method: Some(currents.peak_method),
            topology: Some(currents.topology),
            near_generator: Some(currents.near_generator),
            impedances: currents.impedances,
            warnings: currents.doubts.into_iter().chain(currents.remarks).collect(),
            ..self
        }
    }
}

impl Options {
    pub(crate) fn timing(&self) -> Timing {
        Timing { t_min_s: self.t_min_s, t_k_s: self.t_k_s }
    }

    /// The one case of a single fault.
    pub(crate) fn first_case(&self) -> Case {
        self.cases.first().copied().unwrap_or_default()
    }
}

/// The currents at every bus of the scope.
pub fn study(
    network: &Network,
    reading: &Reading<'_>,
    options: &Options,
) -> Result<Outcome<Vec<Row>>, Problems> {
    let mut log = Log::default();
    let grid = Grid::of_scope(network, &options.scope)?;
    let cases = [Case::Max, Case::Min].into_iter().filter(|case| options.cases.contains(case));
    let engines = cases
        .map(|case| Engine::new(&grid, reading, options, case, &[options.t_min_s], &mut log))
        .collect::<Result<Vec<_>, _>>()?;
    let rows = grid.progress.map(&options.scope.bus_indexes(network)?, |&bus| {
        let mut rows = Vec::with_capacity(engines.len() * options.scope.faults.len());
        engines.iter().for_each(|engine| engine.add_rows(bus, &mut rows, &mut Log::default()));
        rows.sort_by_key(|row| row.fault);
        rows
    });
    Ok(Outcome { value: kiloamp_core::concat(rows), notes: log.notes })
}

/// The steps behind the rows of the scope, in its first case.
pub fn explain(
    network: &Network,
    reading: &Reading<'_>,
    options: &Options,
) -> Result<Outcome<Vec<Step>>, Problems> {
    let mut log = Log::explaining();
    let grid = Grid::of_scope(network, &options.scope)?;
    let engine =
        Engine::new(&grid, reading, options, options.first_case(), &[options.t_min_s], &mut log)?;
    for bus in options.scope.bus_indexes(network)? {
        engine.add_rows(bus, &mut Vec::new(), &mut log);
    }
    Ok(Outcome { value: log.take_steps(), notes: log.notes })
}

/// One fault in full, in the first case of the options.
pub fn fault(
    network: &Network,
    reading: &Reading<'_>,
    options: &Options,
    request: &FaultRequest,
) -> Result<Outcome<Flows>, Problems> {
    let (network, bus, scope) = request.prepare(network, &options.scope)?;
    let options = Options { scope, ..options.clone() };
    let mut log = Log::default();
    let grid = Grid::of_scope(&network, &options.scope)?;
    let engine = Engine::new(&grid, reading, &options, options.first_case(), &[], &mut log)?;
    request.note_departures(&mut log.notes);
    let site = Site::at_bus(&grid, bus);
    let altered = engine.altered(
        options.scope.faults[0],
        site.as_ref().and_then(|site| engine.model.units.around(site.node)),
        &mut log,
    );
    let drive =
        site.map(|site| engine.drive(&site, request.fault.unwrap_or_default())).unwrap_or_default();
    let flows = altered
        .sequences()
        .map(|sequences| Flows::new(&grid, sequences, &drive, bus, request, &mut log.notes));
    Ok(Outcome { value: flows.transpose()?.unwrap_or_default(), notes: log.notes })
}

impl Engine<'_> {
    fn add_rows(&self, bus: usize, rows: &mut Vec<Row>, log: &mut Log) {
        let (grid, options) = (self.model.grid, self.model.options);
        let data = &grid.network.file().buses[bus];
        let site = Site::at_bus(grid, bus);
        let faults = site.as_ref().and_then(|site| self.currents(site, options.timing(), log));
        for (fault, currents) in faults.unwrap_or_else(|| options.scope.unfed()) {
            let mut row = Row {
                bus: data.id.clone(),
                label: data.label.clone(),
                nominal_kv: data.nominal_kv,
                fault,
                case: self.model.case,
                ..Row::default()
            };
            match (currents, &site) {
                (Ok(currents), Some(site)) => {
                    row = row.with(currents);
                    row.c = Some(self.model.source(bus, None).0.c);
                    row.tee_ikss_ka =
                        (fault == Fault::ThreePhase).then(|| self.tee_ka(site)).flatten();
                    row.contributions =
                        options.scope.contributions.then(|| self.contributions(site, fault));
                    log.section(|| format!("Fault {fault}"));
                    log.shares(|| self.contributions(site, fault));
                }
                (currents, _) => row.status = currents.err().unwrap_or(Status::Unfed),
            }
            log.status(fault, row.status);
            rows.push(row);
        }
    }
}

impl Engine<'_> {
    pub(crate) fn drive(&self, site: &Site, fault: Fault) -> Drive {
        let voltage = self.voltage(site, self.model.units.around(site.node), &mut Log::default());
        Drive { voltage, loaded: None, converters: self.converters.currents(fault).collect() }
    }

    pub(crate) fn contributions(&self, site: &Site, fault: Fault) -> Vec<Contribution> {
        let altered = self.altered(fault, self.model.units.around(site.node), &mut Log::default());
        let all = |sequences| {
            Contribution::all(self.model.grid, sequences, &self.drive(site, fault), site.bus, fault)
        };
        altered.sequences().map(all).unwrap_or_default()
    }

    /// Ik'' at the tee to the auxiliaries, (38), where the site is a unit's generator bus.
    pub(crate) fn tee_ka(&self, site: &Site) -> Option<f64> {
        let (unit, _) = self
            .model
            .units
            .around(site.node)
            .filter(|(_, position)| *position == Position::GeneratorVoltage)?;
        let inside = Some((unit, Position::Tee));
        let log = &mut Log::default();
        let (solved, altered) = self.circuit(Variant::INITIAL, inside, log)?;
        Some(
            self.voltage(site, inside, log) / magnitude(solved.seen_from(site, &altered)?.thevenin)
                * self.model.grid.base_ka(site.node),
        )
    }
}
