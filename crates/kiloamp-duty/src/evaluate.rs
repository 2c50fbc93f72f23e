//! Every device in every scenario.

use std::sync::Arc;

use kiloamp_core::{Fault, Figure, Grid, Log, Notes, Outcome, Scope, Step};
use kiloamp_network::rows::{Device, DeviceKind};
use kiloamp_network::{Network, Problem, Problems, Severity};
use kiloamp_tables::Reading;

use crate::ansi::AnsiMethod;
use crate::assess::{Assessment, Method, Subject, governing};
use crate::iec::IecMethod;
use crate::{CheckKind, DeviceResult, Options, Verdict};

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

fn subject<'a>(network: &Network, device: &'a Device) -> Result<Subject<'a>, Problem> {
    let element = device
        .element
        .as_deref()
        .filter(|_| !device.kind.is_busbar())
        .map(|id| network.element(id))
        .transpose()?;
    Ok(Subject { device, bus: network.bus(&device.bus)?, element })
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
        .map(|device| subject(network, device))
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
        let (grid, name) =
            (Grid::new(network, Some(scenario), &options.scope.progress)?, Arc::from(scenario));
        let (iec_options, ansi_options) = (options.iec(), options.ansi());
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

fn conclude(device: &Device, mut assessment: Assessment, notes: &mut Notes) -> DeviceResult {
    assessment.assumptions.iter().for_each(|&text| notes.assume(&device.id, text));
    if assessment.checks.is_empty() && assessment.reasons.is_empty() {
        assessment.reasons.push("No fault current reaches it in any scenario.");
    }
    let checks = assessment.checks;
    let rated = checks
        .iter()
        .any(|check| check.duty_percent.is_some() && check.check != CheckKind::Voltage);
    let of_checks = checks.iter().map(|check| check.verdict).max().unwrap_or(Verdict::NotEvaluated);
    let verdict = match of_checks {
        Verdict::Fail => Verdict::Fail,
        _ if !rated => Verdict::NotEvaluated,
        _ if !assessment.reasons.is_empty() => Verdict::Review,
        other => other.min(Verdict::Review),
    };
    let governing = governing(&checks);
    let smallest = assessment.smallest_passing.filter(|rating| rating.is_finite());
    DeviceResult {
        id: device.id.clone(),
        kind: device.kind,
        bus: device.bus.clone(),
        element: device.element.clone(),
        verdict,
        duty_percent: governing.and_then(|check| check.duty_percent),
        through_ka: assessment.through_ka,
        check: governing.map(|check| check.check),
        governing: governing.and_then(|check| check.governing.clone()),
        reasons: assessment.reasons,
        smallest_passing_ka: smallest.filter(|_| device.kind != DeviceKind::Cable),
        smallest_passing_mm2: smallest.filter(|_| device.kind == DeviceKind::Cable),
        generator_fed_ka: assessment.generator_and_system_ka[0],
        system_fed_ka: assessment.generator_and_system_ka[1],
        wave: assessment.wave.map(|(_, wave)| wave),
        checks,
    }
}

/// The steps behind one device's verdict: its governing fault in full, then each check.
pub fn explain(
    network: &Network,
    id: &str,
    readings: &Readings<'_>,
    options: &Options,
) -> Result<Outcome<Vec<Step>>, Problems> {
    let device = &network.file().devices[network.device(id)?];
    let Outcome { value: results, notes } =
        evaluate(network, std::slice::from_ref(device), readings, options)?;
    let result = results
        .first()
        .ok_or_else(|| Problem::error(format!("device `{id}` is out of service")))?;
    let mut log = Log::explaining();
    if let Some(case) = result
        .governing
        .as_ref()
        .or_else(|| result.checks.iter().find_map(|check| check.governing.as_ref()))
    {
        let mut options = options.clone();
        options.scope.faults = vec![case.fault];
        let (grid, subjects) = (
            Grid::new(network, Some(&case.scenario), &options.scope.progress)?,
            [subject(network, device)?],
        );
        let (iec_options, ansi_options) = (options.iec(), options.ansi());
        if let Some(iec) =
            IecMethod::new(&grid, &readings.iec, &options, &iec_options, &subjects, &mut log)?
        {
            explain_site(&iec, &grid, &subjects[0], case, &mut log);
        }
        if let Some(ansi) =
            AnsiMethod::new(&grid, &readings.ansi, &ansi_options, &subjects, &mut log)?
        {
            explain_site(&ansi, &grid, &subjects[0], case, &mut log);
        }
    }
    log.section(|| format!("Device {id}: {}", result.verdict));
    for check in &result.checks {
        let case = check
            .governing
            .as_ref()
            .map(|case| {
                format!("; {} fault, {}, scenario {}", case.fault, case.side, case.scenario)
            })
            .unwrap_or_default();
        let rating =
            check.rating.map_or("no rating".to_owned(), |rating| Figure(rating).to_string());
        let step = Step::new(check.check, format!("duty against rating{case}: {}", check.verdict))
            .written(format!("{} against {rating} {}", Figure(check.duty), check.unit));
        log.step(|| check.duty_percent.map_or(step.clone(), |percent| step.gives(percent, "%")));
    }
    result.reasons.iter().for_each(|reason| log.step(|| Step::new("Doubt", reason)));
    Ok(Outcome { value: log.take_steps(), notes })
}

fn explain_site<M: Method>(
    method: &M,
    grid: &Grid<'_>,
    subject: &Subject<'_>,
    case: &crate::Governing,
    log: &mut Log,
) {
    let through_ka = |site| {
        let faults =
            method.currents(subject.device, site, &mut Log::default()).into_iter().flatten();
        faults.filter_map(|(_, currents)| Some(M::summary(&currents.ok()?).0)).fold(0.0, f64::max)
    };
    let sites = subject.sites(grid);
    if let Some(site) = sites
        .iter()
        .filter(|site| site.location == case.side)
        .max_by(|a, b| through_ka(a).total_cmp(&through_ka(b)))
    {
        method.currents(subject.device, site, log);
    }
}
