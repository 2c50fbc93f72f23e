//! Every device in every scenario.

use std::sync::Arc;

use kiloamp_core::{Fault, Grid, Log, Notes, Outcome, Scope};
use kiloamp_network::rows::Device;
use kiloamp_network::{Network, Problems, Severity};
use kiloamp_tables::Reading;

use crate::ansi::AnsiMethod;
use crate::assessment::{Assessment, conclude};
use crate::iec::IecMethod;
use crate::subject::Subject;
use crate::{DeviceResult, Options};

const DEFAULT_MARGINAL_PERCENT: f64 = 90.0;

/// The edition of each standard.
pub struct Readings<'a> {
    /// For IEC devices and cables.
    pub iec: Reading<'a>,
    /// For ANSI devices.
    pub ansi: Reading<'a>,
}

impl Options {
    /// The duty from which a verdict is `marginal` in a network.
    #[doc(hidden)]
    pub fn marginal_in(&self, network: &Network) -> f64 {
        self.marginal_percent
            .or(network.file().marginal_percent)
            .unwrap_or(DEFAULT_MARGINAL_PERCENT)
    }
}

/// Judges each device on its worst scenario, by the standard that it is rated to.
pub fn evaluate(
    network: &Network,
    devices: &[Device],
    readings: &Readings<'_>,
    options: &Options,
) -> Result<Outcome<Vec<DeviceResult>>, Problems> {
    let marginal_percent = options.marginal_in(network);
    Scope::check_option("marginal_percent", Some(marginal_percent), 1.0, 100.0)?;
    let mut log = Log::default();
    note_limits(network, devices, options, &mut log.notes);
    let buses = options.scope.bus_indexes(network)?;
    let mut subjects = devices
        .iter()
        .filter(|device| device.in_service != Some(false))
        .map(|device| Subject::new(network, device))
        .collect::<Result<Vec<_>, _>>()?;
    subjects.retain(|subject| {
        options.scope.buses.is_empty() || buses.binary_search(&subject.bus).is_ok()
    });
    let mut worst: Vec<Assessment> = Vec::new();
    let scenarios = options
        .scope
        .scenario
        .as_deref()
        .map_or_else(|| network.scenario_ids().collect(), |only| vec![only]);
    for scenario in scenarios {
        let grid = Grid::new(network, Some(scenario), &options.scope.progress)?;
        let name = Arc::from(scenario);
        let iec_options = options.iec();
        let ansi_options = options.ansi();
        let iec = IecMethod::new(&grid, &readings.iec, options, &iec_options, &subjects, &mut log)?;
        let ansi = AnsiMethod::new(&grid, &readings.ansi, &ansi_options, &subjects, &mut log)?;
        let found = grid.progress.map(&subjects, |subject| match subject.device.kind.is_ansi() {
            true => ansi
                .as_ref()
                .map(|ansi| subject.assess(ansi, &grid, &name, marginal_percent))
                .unwrap_or_default(),
            false => iec
                .as_ref()
                .map(|iec| subject.assess(iec, &grid, &name, marginal_percent))
                .unwrap_or_default(),
        });
        if worst.is_empty() {
            worst = found;
        } else {
            worst.iter_mut().zip(found).for_each(|(so_far, more)| so_far.merge(more));
        }
    }
    if network.warnings().iter().any(|warning| warning.severity == Severity::Omission) {
        let reason = "Something that may feed a fault was not read from the input.";
        worst.iter_mut().for_each(|assessment| assessment.reasons.push(reason));
    }
    let value = subjects
        .iter()
        .zip(worst)
        .map(|(subject, assessment)| conclude(subject.device, assessment, &mut log.notes))
        .collect();
    Ok(Outcome { value, notes: log.notes })
}

fn note_limits(network: &Network, devices: &[Device], options: &Options, notes: &mut Notes) {
    for device in devices.iter().filter(|device| device.in_service == Some(false)) {
        notes.assume(&device.id, "Device out of service: it is not judged.");
    }
    if options.scope.ordered_faults().count() < Fault::ALL.len() {
        notes.depart(
            "",
            "Not every kind of fault was checked; the verdicts hold for the chosen ones only.",
        );
    }
    if options.scope.scenario.is_some() && !network.file().scenarios.is_empty() {
        notes.depart("", "Only one scenario was checked; the verdicts hold for that one only.");
    }
}
