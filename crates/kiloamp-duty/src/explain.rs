//! The steps behind one device's verdict.

use kiloamp_core::{Figure, Grid, Log, Outcome, Step};
use kiloamp_network::{Network, Problem, Problems};

use crate::ansi::AnsiMethod;
use crate::iec::IecMethod;
use crate::method::Method;
use crate::subject::Subject;
use crate::{Check, Governing, Options, Readings, evaluate};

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
        let grid = Grid::new(network, Some(&case.scenario), &options.scope.progress)?;
        let subjects = [Subject::new(network, device)?];
        let iec_options = options.iec();
        let ansi_options = options.ansi();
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
    result.checks.iter().for_each(|check| log.step(|| check_step(check)));
    result.reasons.iter().for_each(|reason| log.step(|| Step::new("Doubt", reason)));
    Ok(Outcome { value: log.take_steps(), notes })
}

fn check_step(check: &Check) -> Step {
    let Check { duty, unit, verdict, .. } = *check;
    let rating =
        check.rating.map_or("none".to_owned(), |rating| format!("{} {unit}", Figure(rating)));
    let case = check.governing.as_ref().map(|case| format!(" ({case})")).unwrap_or_default();
    let inputs = format!("duty = {} {unit}, rating = {rating}: {verdict}{case}", Figure(duty));
    match check.duty_percent {
        Some(percent) => Step::new(check.check, "duty/rating").gives(percent, "%"),
        None => Step::new(check.check, "duty against rating"),
    }
    .written(inputs)
}

fn explain_site<M: Method>(
    method: &M,
    grid: &Grid<'_>,
    subject: &Subject<'_>,
    case: &Governing,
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
