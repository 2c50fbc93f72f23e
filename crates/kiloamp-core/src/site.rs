//! Where a fault is, what is open, and which part of its current is of interest.

use kiloamp_network::{ElementId, Nameplate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use crate::{Grid, Terminal, Terminals};

/// Where a fault lies, seen from a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Location {
    /// At the bus, with the whole fault current taken to pass through the device.
    BusTotal,
    /// On the bus side: the device carries what its element feeds in.
    BusSide,
    /// On the element side: the device carries what the bus feeds out.
    ElementSide,
    /// On the bus side, with the element's far end open or nothing else on the bus.
    BusSideFarEndOpen,
    /// On the element side, with the element's far end open.
    ElementSideFarEndOpen,
    /// At the far end of the element.
    FarEnd,
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&crate::keyword(self).replace("-far-end-", ", far end ").replace('-', " "))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Meter {
    /// The whole fault current.
    Total,
    /// What flows through these terminals.
    Only(Terminals),
    /// The whole fault current less that.
    AllBut(Terminals),
}

/// A fault, and the current to be measured for it.
#[derive(Clone, Debug)]
pub struct Site {
    /// The faulted bus.
    pub bus: usize,
    /// Its node.
    pub node: usize,
    /// The node at which the current is measured.
    pub meter_node: usize,
    /// Where the fault lies, seen from the device.
    pub location: Location,
    pub(crate) meter: Meter,
    /// Each set of terminals is parted from its node.
    pub(crate) cuts: SmallVec<[Terminals; 1]>,
}

impl Site {
    /// The whole current of a fault at a bus; `None` where the bus has no supply.
    pub fn at_bus(grid: &Grid<'_>, bus: usize) -> Option<Self> {
        Some(Self::total(bus, grid.fed_node(bus)?, Location::BusTotal))
    }

    fn total(bus: usize, node: usize, location: Location) -> Self {
        Self { bus, node, meter_node: node, location, meter: Meter::Total, cuts: SmallVec::new() }
    }

    /// Whether it is a plain bus fault.
    pub fn is_total(&self) -> bool {
        matches!(self.meter, Meter::Total)
    }

    /// Whether current that arrives at the fault through this terminal is measured.
    pub(crate) fn measures(&self, terminal: Terminal) -> bool {
        match &self.meter {
            Meter::Total => true,
            Meter::Only(terminals) => terminals.binary_search(&terminal).is_ok(),
            Meter::AllBut(terminals) => terminals.binary_search(&terminal).is_err(),
        }
    }

    fn with(&self, location: Location, meter: Meter, cuts: &[Terminals]) -> Self {
        Self { location, meter, cuts: cuts.into(), ..*self }
    }

    /// Every fault that stresses a device at a bus in series with an element.
    pub fn around_device(grid: &Grid<'_>, bus: usize, element: Option<ElementId>) -> Vec<Self> {
        let total = Self::at_bus(grid, bus);
        let Some(element) = element else { return total.into_iter().collect() };
        let buses = grid.network.elements()[element].buses();
        let index = buses.iter().position(|&own| own == bus).unwrap_or(0);
        if let Nameplate::Switch(_) = grid.network.nameplate(element) {
            return Self::around_switch(grid, element, index);
        }
        let own = Terminal { element, index: index as u8 };
        if !grid.terminals_at_bus(bus).contains(&own) {
            // It may close onto a fault in the element, fed by the bus, or the other way round.
            let from_bus =
                total.map(|total| Self { location: Location::ElementSideFarEndOpen, ..total });
            let from_element = grid.is_live(element).then(|| {
                Self::total(bus, grid.node_at(element, own.index), Location::BusSideFarEndOpen)
            });
            return from_bus.into_iter().chain(from_element).collect();
        }
        let Some(total) = total else { return Vec::new() };
        let only = Meter::Only(smallvec![own]);
        let all_but = Meter::AllBut(smallvec![own]);
        let mut sites = Vec::with_capacity(4);
        sites.extend([
            total.with(Location::ElementSide, all_but.clone(), &[]),
            total.with(Location::BusSide, only.clone(), &[]),
        ]);
        let far_ends: SmallVec<[Terminals; 2]> = (0..buses.len())
            .filter(|&far| far != index)
            .map(|far| smallvec![Terminal { element, index: far as u8 }])
            .collect();
        // An open line feeds nothing back; a transformer still feeds a ground fault.
        let feeds_back =
            !matches!(grid.network.nameplate(element), Nameplate::Line(_) | Nameplate::Reactor(_));
        for cuts in far_ends.chunks(1).chain((far_ends.len() > 1).then_some(&far_ends[..])) {
            sites.push(total.with(Location::ElementSideFarEndOpen, all_but.clone(), cuts));
            sites.extend(
                feeds_back.then(|| total.with(Location::BusSideFarEndOpen, only.clone(), cuts)),
            );
        }
        sites
    }

    fn around_switch(grid: &Grid<'_>, switch: ElementId, own_end: usize) -> Vec<Self> {
        let buses = grid.network.elements()[switch].buses();
        let [own, far] = [own_end, 1 - own_end].map(|end| Self::at_bus(grid, buses[end]));
        let (Some(own), Some(far), true) = (&own, &far, grid.is_active(switch)) else {
            // An open tie may close onto a fault on either side, fed from the other.
            let sides =
                [(own, Location::ElementSideFarEndOpen), (far, Location::BusSideFarEndOpen)];
            return sides
                .into_iter()
                .filter_map(|(site, location)| Some(Self { location, ..site? }))
                .collect();
        };
        let side = |end| Some(grid.terminals_on(&grid.buses_beside(switch, end)?));
        // In a ring of closed switches the share of each is unknown, and may be all of it.
        let (Some(near), Some(beyond)) = (side(own_end), side(1 - own_end)) else {
            return vec![own.clone()];
        };
        vec![
            own.with(Location::ElementSide, Meter::AllBut(beyond.clone()), &[]),
            own.with(Location::BusSide, Meter::Only(beyond.clone()), &[]),
            own.with(Location::ElementSideFarEndOpen, Meter::AllBut(beyond.clone()), &[beyond]),
            far.with(Location::BusSideFarEndOpen, Meter::AllBut(near.clone()), &[near]),
        ]
    }

    /// The faults that a device must detect: on each side of it, and at each far end of its element.
    pub fn to_detect(grid: &Grid<'_>, bus: usize, element: Option<ElementId>) -> Vec<Self> {
        let mut sites = Self::around_device(grid, bus, element);
        sites.retain(|site| {
            matches!(site.location, Location::BusTotal | Location::BusSide | Location::ElementSide)
        });
        let own =
            grid.terminals_at_bus(bus).iter().find(|terminal| Some(terminal.element) == element);
        if let (Some(&own), Some(meter_node)) = (own, grid.fed_node(bus)) {
            let far_ends = grid.network.elements()[own.element]
                .buses()
                .iter()
                .filter_map(|&far| Self::at_bus(grid, far));
            let measured = |far: Self| Self {
                meter_node,
                ..far.with(Location::FarEnd, Meter::Only(smallvec![own]), &[])
            };
            sites.extend(far_ends.filter(|far| far.node != meter_node).map(measured));
        }
        sites
    }
}
