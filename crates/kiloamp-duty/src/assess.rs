//! One device in one scenario, by either standard.

use std::sync::Arc;

use kiloamp_core::{Fault, Grid, Location, Log, Site, Status};
use kiloamp_network::ElementId;
use kiloamp_network::rows::{Device, DeviceKind};
use smallvec::SmallVec;

use crate::judge::{Judge, Stress, worst};
use crate::{Check, CheckKind, Verdict, Wave, generator_breaker};

/// The currents of each kind of fault at a site, or why there are none.
pub(crate) type AtSite<C> = SmallVec<[(Fault, Result<C, Status>); 4]>;

/// What a standard must supply to have its devices judged.
pub(crate) trait Method: Sync {
    type Currents;

    fn currents(
        &self,
        device: &Device,
        site: &Site,
        log: &mut Log,
    ) -> Option<AtSite<Self::Currents>>;
    /// The currents for protection settings.
    fn minimum_ka(&self, site: &Site) -> Option<AtSite<f64>>;
    /// The initial symmetrical current, and reasons to doubt the figures.
    fn summary(currents: &Self::Currents) -> (f64, &[&'static str]);
    fn judge(&self, device: &Device, placed: &Placed<'_, Self::Currents>, judge: &mut Judge<'_>);
    /// The usual ratings of this kind of device, rising.
    fn preferred(&self, kind: DeviceKind) -> &[f64];
    fn wave(&self, device: &Device, currents: &Self::Currents) -> Wave;
}

/// A device's place, and all that it must stand there.
pub(crate) struct Placed<'a, C> {
    pub(crate) bus: &'a kiloamp_network::rows::Bus,
    pub(crate) stresses: Vec<Stress<C>>,
    pub(crate) minimums: Vec<Stress<f64>>,
}

/// A device, with its ids resolved.
pub(crate) struct Subject<'a> {
    pub(crate) device: &'a Device,
    pub(crate) bus: usize,
    pub(crate) element: Option<ElementId>,
}

/// What is found about a device in one scenario, or in the worst of several.
#[derive(Default)]
pub(crate) struct Assessment {
    pub(crate) checks: Vec<Check>,
    pub(crate) reasons: Vec<&'static str>,
    pub(crate) assumptions: Vec<&'static str>,
    pub(crate) through_ka: Option<f64>,
    /// Infinite where no usual rating passes.
    pub(crate) smallest_passing: Option<f64>,
    pub(crate) generator_and_system_ka: [Option<f64>; 2],
    /// With the duty that it belongs to.
    pub(crate) wave: Option<(f64, Wave)>,
}

impl Subject<'_> {
    pub(crate) fn sites(&self, grid: &Grid<'_>) -> Vec<Site> {
        match (self.device.kind, self.element) {
            // A fault may lie anywhere along a cable, so it is fed from either end.
            (DeviceKind::Cable, Some(line)) => grid.network.elements()[line]
                .buses()
                .iter()
                .flat_map(|&end| Site::around_device(grid, end, Some(line)))
                .collect(),
            _ => Site::around_device(grid, self.bus, self.element),
        }
    }

    pub(crate) fn needs_minimum(&self) -> bool {
        self.device
            .pickup_ka
            .or(self.device.earth_pickup_ka)
            .or(self.device.far_end_clearing_time_s)
            .is_some()
    }

    pub(crate) fn assess<M: Method>(
        &self,
        method: &M,
        grid: &Grid<'_>,
        scenario: &Arc<str>,
        marginal_percent: f64,
    ) -> Assessment {
        let (device, mut judge) = (self.device, Judge::new(marginal_percent, scenario));
        let sites = self.sites(grid);
        let stresses =
            gather(&sites, &mut judge, |site| method.currents(device, site, &mut Log::default()));
        let Some(largest) = worst(&stresses, |stress| M::summary(&stress.currents).0) else {
            return Assessment { reasons: judge.reasons, ..Assessment::default() };
        };
        let through_ka = Some(M::summary(&largest.currents).0);
        let detected = if self.needs_minimum() {
            Site::to_detect(grid, self.bus, self.element)
        } else {
            Vec::new()
        };
        let minimums = gather(&detected, &mut judge, |site| method.minimum_ka(site));
        for stress in stresses.iter().filter(|stress| M::summary(&stress.currents).0 > 0.0) {
            M::summary(&stress.currents).1.iter().for_each(|doubt| judge.doubt(doubt));
        }
        if sites[0].location == Location::BusTotal && !device.kind.is_busbar() {
            judge.assumptions.push(match self.element {
                Some(_) => "Device on a switch in a ring of closed switches: it is judged on the bus total.",
                None => "Device with no element: it is judged on the bus total.",
            });
        }
        let placed = Placed { bus: &grid.network.file().buses[self.bus], stresses, minimums };
        method.judge(device, &placed, &mut judge);
        let earth_apart = device.earth_pickup_ka.is_some();
        judge.pickup(CheckKind::Pickup, &placed.minimums, device.pickup_ka, |fault| {
            !earth_apart || fault != Fault::LineToGround
        });
        judge.pickup(CheckKind::EarthPickup, &placed.minimums, device.earth_pickup_ka, |fault| {
            fault == Fault::LineToGround
        });
        let mut assessment = Assessment { through_ka, ..Assessment::default() };
        if let Some(sides) = generator_breaker::sides(grid, device, self.bus, self.element) {
            judge.doubt("Generator breaker: judge the system-fed and generator-fed currents by IEC/IEEE 62271-37-013.");
            let three_phase = |side| {
                placed
                    .stresses
                    .iter()
                    .find(|stress| stress.side == side && stress.fault == Fault::ThreePhase)
            };
            assessment.generator_and_system_ka =
                sides.map(|side| three_phase(side).map(|stress| M::summary(&stress.currents).0));
        }
        if let Some(check) = governing(&judge.checks)
            .filter(|check| check.verdict == Verdict::Fail && check.check != CheckKind::Voltage)
        {
            let case = check.governing.as_ref().map(|case| (case.fault, case.side));
            let stress = worst(&placed.stresses, |stress| {
                f64::from(Some((stress.fault, stress.side)) == case)
                    * M::summary(&stress.currents).0
            });
            assessment.wave =
                check.duty_percent.zip(stress.map(|stress| method.wave(device, &stress.currents)));
            assessment.smallest_passing = Some(smallest_passing(method, device, &placed, &judge));
        }
        Assessment {
            checks: judge.checks,
            reasons: judge.reasons,
            assumptions: judge.assumptions,
            ..assessment
        }
    }
}

fn gather<C>(
    sites: &[Site],
    judge: &mut Judge<'_>,
    currents: impl Fn(&Site) -> Option<AtSite<C>>,
) -> Vec<Stress<C>> {
    let mut stresses = Vec::with_capacity(4 * sites.len());
    for site in sites {
        for (fault, currents) in currents(site).into_iter().flatten() {
            match currents {
                Ok(currents) => stresses.push(Stress { fault, side: site.location, currents }),
                Err(Status::MissingData) => judge
                    .doubt("Ground faults could not be computed: zero-sequence data are missing."),
                Err(_) => {}
            }
        }
    }
    stresses
}

/// Tries each usual rating above the present one, with the ratings that the standard derives from it.
fn smallest_passing<M: Method>(
    method: &M,
    device: &Device,
    placed: &Placed<'_, M::Currents>,
    like: &Judge<'_>,
) -> f64 {
    let present =
        device.cross_section_mm2.or(device.breaking_ka).or(device.short_time_ka).unwrap_or(0.0);
    let passes = |&rating: &f64| {
        let mut larger = device.clone();
        let scaled = |stated: Option<f64>| stated.map(|stated| stated * rating / present);
        (larger.short_time_ka, larger.service_breaking_ka) =
            (scaled(device.short_time_ka), scaled(device.service_breaking_ka));
        (larger.breaking_ka, larger.cross_section_mm2) = (Some(rating), Some(rating));
        (
            larger.making_peak_ka,
            larger.momentary_rms_ka,
            larger.max_interrupting_ka,
            larger.k_factor,
        ) = (None, None, None, None);
        larger.rating_basis = Some(kiloamp_network::rows::RatingBasis::ConstantKa);
        let mut judge = Judge::new(like.marginal_percent, like.scenario);
        method.judge(&larger, placed, &mut judge);
        judge.checks.iter().all(|check| {
            check.check == CheckKind::Voltage
                || check.duty_percent.is_none()
                || check.verdict == Verdict::Pass
        })
    };
    method
        .preferred(device.kind)
        .iter()
        .copied()
        .filter(|&rating| rating >= present)
        .find(passes)
        .unwrap_or(f64::INFINITY)
}

/// The failing check with the highest duty or, where none fails, the check with the highest duty.
pub(crate) fn governing(checks: &[Check]) -> Option<&Check> {
    let rank = |check: &Check| {
        (
            check.verdict == Verdict::Fail && check.check != CheckKind::Voltage,
            check.verdict == Verdict::Fail,
            check.duty_percent,
        )
    };
    checks
        .iter()
        .filter(|check| check.duty_percent.is_some())
        .reduce(|most, check| if rank(check) > rank(most) { check } else { most })
}

impl Assessment {
    /// Keeps the worse of two scenarios, check by check.
    pub(crate) fn merge(&mut self, other: Self) {
        let severity = |check: &Check| {
            let is_minimum = matches!(check.check, CheckKind::Pickup | CheckKind::EarthPickup);
            (
                check.verdict,
                check.duty_percent,
                kiloamp_core::significant_f64(if is_minimum { -check.duty } else { check.duty }),
            )
        };
        if self.checks.is_empty() {
            self.checks = other.checks;
        } else {
            for check in other.checks {
                match self.checks.iter_mut().find(|own| own.check == check.check) {
                    Some(own) if severity(&check) > severity(own) => *own = check,
                    Some(_) => {}
                    None => self.checks.push(check),
                }
            }
        }
        for (own, more) in
            [(&mut self.reasons, other.reasons), (&mut self.assumptions, other.assumptions)]
        {
            more.into_iter().for_each(|text| own.extend((!own.contains(&text)).then_some(text)));
        }
        let larger = |a: Option<f64>, b: Option<f64>| if b > a { b } else { a };
        self.through_ka = larger(self.through_ka, other.through_ka);
        self.smallest_passing = larger(self.smallest_passing, other.smallest_passing);
        self.generator_and_system_ka = [0, 1].map(|side| {
            larger(self.generator_and_system_ka[side], other.generator_and_system_ka[side])
        });
        if other.wave.map(|wave| wave.0) > self.wave.map(|wave| wave.0) {
            self.wave = other.wave;
        }
    }
}
