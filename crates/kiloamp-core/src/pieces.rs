//! What is left around a node once it is removed: independent infeeds, or a mesh.

use kiloamp_network::ElementId;
use smallvec::SmallVec;

use crate::grid::graph::{Blocks, NONE};
use crate::{Circuit, Grid, Site, Terminal, Terminals};

/// How many sources, and the sum of their ids, which names the source where there is one.
#[derive(Clone, Copy, Default)]
struct Sources {
    count: i64,
    id_sum: i64,
}

impl Sources {
    fn add(&mut self, other: Self, sign: i64) {
        self.count += sign * other.count;
        self.id_sum += sign * other.id_sum;
    }
}

/// A part of the network that holds one source and meets the rest only at the fault.
#[derive(Debug)]
pub struct Infeed {
    /// The source.
    pub source: ElementId,
    /// The terminals through which it reaches the fault.
    pub terminals: Terminals,
    /// Those of them whose current is measured.
    pub measured: Terminals,
}

/// The sources on each side of each node, found in linear time.
pub struct Pieces {
    blocks: Blocks,
    below: Vec<Sources>,
    above: Vec<Sources>,
}

impl Pieces {
    /// Every shunt of the circuit counts as a source.
    pub fn new(grid: &Grid<'_>, circuit: &Circuit) -> Self {
        let branches = circuit.parts.iter().filter(|part| !part.is_shunt());
        let blocks = Blocks::new(grid.size(), branches.map(|part| part.edge(NONE)));
        let mut below = vec![Sources::default(); grid.size()];
        let mut above = below.clone();
        let mut in_island = below.clone();
        for part in circuit.parts.iter().filter(|part| part.is_shunt()) {
            let node = part.edge(NONE).0 as usize;
            let source = Sources { count: 1, id_sum: part.element as i64 };
            below[node].add(source, 1);
            above[node].add(source, -1);
            in_island[grid.island(node)].add(source, 1);
        }
        for &node in blocks.order.iter().rev() {
            let own = below[node as usize];
            let parent = blocks.parent[node as usize];
            above[node as usize].add(in_island[grid.island(node as usize)], 1);
            if parent != NONE {
                below[parent as usize].add(own, 1);
                if blocks.block_above[node as usize] == node {
                    above[parent as usize].add(own, -1);
                }
            }
        }
        Self { blocks, below, above }
    }

    /// The piece behind a terminal, and its sources.
    fn behind(&self, circuit: &Circuit, node: u32, terminal: Terminal) -> Option<(usize, Sources)> {
        let at_terminal =
            |part: &&crate::Part| part.ends().iter().any(|end| end.terminal == terminal.index);
        match circuit.parts_of(terminal.element).iter().find(at_terminal)?.edge(NONE) {
            (_, NONE) => Some((
                self.below.len() + terminal.element,
                Sources { count: 1, id_sum: terminal.element as i64 },
            )),
            (a, b) if a == b => None,
            (a, b) => {
                let block = self.blocks.of_edge(a, b);
                let hangs_here = self.blocks.top(block) == node;
                Some((
                    block as usize,
                    if hangs_here { self.below[block as usize] } else { self.above[node as usize] },
                ))
            }
        }
    }

    /// The independent infeeds that make up the measured current; `None` where sources share a path.
    pub fn infeeds(
        &self,
        grid: &Grid<'_>,
        circuit: &Circuit,
        site: &Site,
    ) -> Option<SmallVec<[Infeed; 2]>> {
        let mut found: SmallVec<[_; 4]> = SmallVec::new();
        for &terminal in grid.terminals_at_node(site.node) {
            match self.behind(circuit, site.node as u32, terminal) {
                Some((_, sources)) if sources.count > 1 && site.measures(terminal) => return None,
                Some((piece, sources)) if sources.count == 1 => {
                    found.push((piece, sources.id_sum as usize, terminal))
                }
                _ => {}
            }
        }
        found.sort_unstable();
        // Splitting the node lets the sources of one half reach the other half around a loop.
        let is_split =
            site.cuts.iter().flatten().any(|cut| grid.node_at(cut.element, cut.index) == site.node);
        let mut infeeds = SmallVec::new();
        for piece in found.chunk_by(|a, b| a.0 == b.0) {
            let terminals: Terminals = piece.iter().map(|entry| entry.2).collect();
            let measured: Terminals =
                terminals.iter().copied().filter(|&terminal| site.measures(terminal)).collect();
            if measured.is_empty() {
                continue;
            }
            if is_split && measured.len() < terminals.len() {
                return None;
            }
            infeeds.push(Infeed { source: piece[0].1, terminals, measured });
        }
        Some(infeeds)
    }
}
