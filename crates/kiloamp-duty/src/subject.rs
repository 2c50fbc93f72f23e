//! One device in one scenario, by either standard.

use std::sync::Arc;

use kiloamp_core::{AtSite, Fault, Grid, Location, Log, Site, Status};
use kiloamp_network::rows::{Device, DeviceKind};
use kiloamp_network::{ElementId, Network, Problem};

use crate::assessment::{Assessment, governing};
use crate::judge::{Judge, Stress, worst};
use crate::method::{Method, Placed};
use crate::suggestion::smallest_passing;
use crate::{CheckKind, Verdict, generator_breaker};

/// A device, with its ids resolved.
pub(crate) struct Subject<'a> {
    pub(crate) device: &'a Device,
    pub(crate) bus: usize,
    pub(crate) element: Option<ElementId>,
}

impl<'a> Subject<'a> {
    pub(crate) fn new(network: &Network, device: &'a Device) -> Result<Self, Problem> {
        let element = device.element.as_deref().filter(|_| !device.kind.is_busbar());
        let element = element.map(|id| network.element(id)).transpose()?;
        Ok(Self { device, bus: network.bus(&device.bus)?, element })
    }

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
        let device = self.device;
        let mut judge = Judge::new(marginal_percent, scenario);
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
