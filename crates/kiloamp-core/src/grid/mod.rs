//! The topology of one scenario: nodes, voltage bases, islands and the solver's ordering.

pub(crate) mod graph;
mod levels;

use std::sync::Arc;

use graph::{Lists, NONE, Sets};
use kiloamp_network::{ElementId, Nameplate, Network, Problem, Problems};
use levels::{Levels, Transformation};
use smallvec::SmallVec;

use crate::model::Towers;
use crate::sparse::Pattern;
use crate::{Notes, Progress, SQRT_3};

/// The terminal index of a three-winding transformer's star point.
pub(crate) const STAR_POINT: u8 = 3;

/// One end of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Terminal {
    /// The element.
    pub element: ElementId,
    /// From and to, or highest voltage first.
    pub index: u8,
}

/// A sorted set of terminals.
pub type Terminals = SmallVec<[Terminal; 1]>;

/// A network in one switching state. Closed switches merge buses into nodes.
pub struct Grid<'n> {
    /// The nameplates.
    pub network: &'n Network,
    /// The id of the scenario.
    pub scenario: String,
    /// Warnings about the topology.
    pub notes: Notes,
    /// Counts the work done.
    pub progress: Progress,
    active: Vec<bool>,
    bus_node: Vec<u32>,
    /// An open or dead terminal has a node of its own.
    nodes: Vec<[u32; 4]>,
    at_bus: Lists<Terminal>,
    at_node: Lists<Terminal>,
    levels: Levels,
    island: Vec<u32>,
    fed: Vec<bool>,
    pub(crate) towers: Towers,
    pub(crate) pattern: Arc<Pattern>,
}

impl<'n> Grid<'n> {
    /// Connects the network as a scenario has it.
    pub fn new(
        network: &'n Network,
        scenario: Option<&str>,
        progress: &Progress,
    ) -> Result<Self, Problems> {
        let state = network.state(scenario)?;
        let active = state.active;
        let (bus_node, mut size) = merge_buses(network, &active);
        let mut nodes = vec![[NONE; 4]; active.len()];
        let mut attached = Vec::new();
        let mut loose_ends = Vec::new();
        let (mut lines, mut transformations) = (Vec::new(), Vec::new());
        for element in (0..active.len()).filter(|&element| active[element]) {
            let (placed, nameplate) = (&network.elements()[element], network.nameplate(element));
            let windings = nameplate.windings();
            let terminals =
                windings.as_ref().map_or(placed.buses().len(), |windings| windings.rated_kv.len());
            let own = &mut nodes[element];
            for (index, node) in
                own.iter_mut().enumerate().take(if terminals == 3 { 4 } else { terminals })
            {
                match placed
                    .buses()
                    .get(index)
                    .filter(|&&bus| bus_node[bus] != NONE && !placed.is_open_at(index))
                {
                    Some(&bus) => {
                        *node = bus_node[bus];
                        attached.push((bus as u32, Terminal { element, index: index as u8 }));
                    }
                    None => {
                        (*node, size) = (size, size + 1);
                        if index < placed.buses().len() {
                            loose_ends.push((*node, Terminal { element, index: index as u8 }));
                        }
                    }
                }
            }
            if let Some(windings) = windings {
                transformations.extend((1..terminals).map(|index| {
                    Transformation {
                        element,
                        nodes: [own[0], own[index]],
                        ratio: windings.rated_kv[index] / windings.rated_kv[0],
                        clock: windings
                            .group
                            .as_ref()
                            .filter(|group| group.clocks_stated)
                            .map(|group| group.clocks[index]),
                        assumed_clock: windings
                            .group
                            .as_ref()
                            .map_or(0, |group| group.clocks[index]),
                    }
                }));
                lines.extend((terminals == 3).then_some((own[0], own[3])));
            } else if matches!(nameplate, Nameplate::Line(_) | Nameplate::Reactor(_)) {
                lines.push((own[0], own[1]));
            }
        }
        let size = size as usize;
        let roots = |more: &[Transformation]| {
            let mut sets = Sets::new(size);
            for (a, b) in lines.iter().copied().chain(more.iter().map(|step| step.nodes.into())) {
                sets.join(a, b);
            }
            sets.into_roots()
        };
        let island = roots(&transformations);
        let mut fed = vec![false; size];
        for (bus, _) in
            attached.iter().filter(|(_, terminal)| network.nameplate(terminal.element).is_supply())
        {
            fed[island[bus_node[*bus as usize] as usize] as usize] = true;
        }
        let towers = Towers::new(network, &active)?;
        let joined = (nodes.iter().filter(|own| own[1] != NONE)).flat_map(|own| {
            if own[3] == NONE {
                [(own[0], own[1]); 3].into_iter().take(1)
            } else {
                [0, 1, 2].map(|index| (own[index], own[3])).into_iter().take(3)
            }
        });
        let coupled = towers.groups.iter().flat_map(|group| {
            let ends = || group.lines.iter().flat_map(|&line| [nodes[line][0], nodes[line][1]]);
            ends().flat_map(move |a| ends().map(move |b| (a, b)))
        });
        let mut notes = Notes::default();
        let (pattern, levels) = rayon::join(
            || Pattern::new(size, joined.chain(coupled)),
            || Levels::new(network, roots(&[]), transformations, &mut notes),
        );
        let pattern = pattern.ok_or_else(|| {
            Problem::error("the network is meshed too densely to solve").hint("study a part of it")
        })?;
        let by_node: Vec<_> = (attached.iter())
            .map(|&(bus, terminal)| (bus_node[bus as usize], terminal))
            .chain(loose_ends)
            .filter(|(_, terminal)| {
                !matches!(network.nameplate(terminal.element), Nameplate::Switch(_))
            })
            .collect();
        Ok(Self {
            network,
            scenario: state.name,
            notes,
            progress: progress.clone(),
            active,
            at_bus: Lists::new(bus_node.len(), attached.iter().copied()),
            at_node: Lists::new(size, by_node.iter().copied()),
            bus_node,
            nodes,
            levels,
            island,
            fed,
            towers,
            pattern: Arc::new(pattern),
        })
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.island.len()
    }

    /// The elements in service in an island that has a supply, with their rows.
    pub fn live_elements(&self) -> impl Iterator<Item = (ElementId, Nameplate<'n>)> + Clone {
        (0..self.active.len())
            .filter(|&element| self.is_live(element))
            .map(|element| (element, self.network.nameplate(element)))
    }

    /// Whether an element is in service in an island that has a supply.
    pub fn is_live(&self, element: ElementId) -> bool {
        self.active[element] && self.is_fed(self.node_at(element, 0))
    }

    pub(crate) fn is_active(&self, element: ElementId) -> bool {
        self.active[element]
    }

    fn is_fed(&self, node: usize) -> bool {
        self.fed[self.island(node)]
    }

    /// The node of a bus that is in service and has a supply.
    pub fn fed_node(&self, bus: usize) -> Option<usize> {
        let node = self.bus_node[bus];
        (node != NONE && self.is_fed(node as usize)).then_some(node as usize)
    }

    /// The node at a terminal of an element in service.
    pub fn node_at(&self, element: ElementId, terminal: u8) -> usize {
        self.nodes[element][usize::from(terminal)] as usize
    }

    /// Each bus that an open terminal of a live branch could close onto, with that terminal's node.
    pub fn loose_ends(&self) -> impl Iterator<Item = (usize, usize)> {
        self.live_elements().flat_map(move |(element, _)| {
            let buses = self.network.elements()[element].buses().iter().zip(0..);
            let ends = buses.map(move |(&bus, index)| (bus, self.node_at(element, index)));
            ends.filter(|&(bus, node)| self.bus_node[bus] as usize != node)
        })
    }

    /// The terminals on a bus, closed switches included.
    pub fn terminals_at_bus(&self, bus: usize) -> &[Terminal] {
        self.at_bus.of(bus)
    }

    /// The terminals on a node, switches apart.
    pub fn terminals_at_node(&self, node: usize) -> &[Terminal] {
        self.at_node.of(node)
    }

    /// The same number for all nodes that are connected.
    pub fn island(&self, node: usize) -> usize {
        self.island[node] as usize
    }

    /// The same number for all nodes with no transformer between them.
    pub fn zone(&self, node: usize) -> usize {
        self.levels.zone[node] as usize
    }

    /// Whether at most one transformer lies between two nodes.
    pub fn within_one_transformation(&self, a: usize, b: usize) -> bool {
        let zones = (self.levels.zone[a], self.levels.zone[b]);
        zones.0 == zones.1 || self.levels.adjacent_zones.contains(&zones)
    }

    /// How many steps of 30° a node lags another.
    pub fn lag(&self, node: usize, reference: usize) -> u8 {
        (12 + self.levels.clock[node] - self.levels.clock[reference]) % 12
    }

    /// The line-to-line kV of a voltage of 1 at a node.
    pub fn base_kv(&self, node: usize) -> f64 {
        self.levels.base_kv[node]
    }

    /// The kA of a current of 1 at a node.
    pub fn base_ka(&self, node: usize) -> f64 {
        1.0 / (SQRT_3 * self.base_kv(node))
    }

    /// The ohms of an impedance of 1 at a node.
    pub fn base_ohm(&self, node: usize) -> f64 {
        self.base_kv(node).powi(2)
    }

    /// The id of a bus at a node or, for a node inside an element, of that element.
    pub(crate) fn name_of(&self, node: usize) -> &'n str {
        let node = node as u32;
        match self.bus_node.iter().position(|&own| own == node) {
            Some(bus) => &self.network.file().buses[bus].id,
            None => self
                .nodes
                .iter()
                .position(|own| own.contains(&node))
                .map_or("", |element| self.network.nameplate(element).id()),
        }
    }

    /// The buses that stay joined to one end of a closed switch if it opens; `None` in a ring.
    pub(crate) fn buses_beside(&self, switch: ElementId, end: usize) -> Option<Vec<usize>> {
        let ends = |switch: ElementId| self.network.elements()[switch].buses();
        let mut buses = vec![ends(switch)[end]];
        let mut seen = foldhash::HashSet::from_iter(buses.clone());
        let mut next = 0;
        while let Some(&bus) = buses.get(next) {
            for terminal in
                self.terminals_at_bus(bus).iter().filter(|terminal| terminal.element != switch)
            {
                if let Nameplate::Switch(_) = self.network.nameplate(terminal.element) {
                    let other = ends(terminal.element)[usize::from(1 - terminal.index)];
                    buses.extend(seen.insert(other).then_some(other));
                }
            }
            next += 1;
        }
        (!seen.contains(&ends(switch)[1 - end])).then_some(buses)
    }

    /// The terminals on some buses, switches apart.
    pub(crate) fn terminals_on(&self, buses: &[usize]) -> Terminals {
        let all = buses.iter().flat_map(|&bus| self.terminals_at_bus(bus)).copied();
        let mut terminals: Terminals = all
            .filter(|terminal| {
                !matches!(self.network.nameplate(terminal.element), Nameplate::Switch(_))
            })
            .collect();
        terminals.sort_unstable();
        terminals
    }
}

/// The node of each bus, and the number of nodes.
fn merge_buses(network: &Network, active: &[bool]) -> (Vec<u32>, u32) {
    let buses = &network.file().buses;
    let in_service = |bus: usize| buses[bus].in_service != Some(false);
    let mut sets = Sets::new(buses.len());
    for (element, placed) in
        network.elements().iter().enumerate().filter(|(element, _)| active[*element])
    {
        if let (Nameplate::Switch(_), &[from, to]) = (network.nameplate(element), placed.buses())
            && in_service(from)
            && in_service(to)
        {
            sets.join(from as u32, to as u32);
        }
    }
    let (mut nodes, mut count) = (vec![NONE; buses.len()], 0);
    for (bus, root) in sets.into_roots().into_iter().enumerate().filter(|(bus, _)| in_service(*bus))
    {
        if root as usize == bus {
            (nodes[bus], count) = (count, count + 1);
        }
        nodes[bus] = nodes[root as usize];
    }
    // The solver needs a node even when every bus is out of service.
    (nodes, count.max(1))
}
