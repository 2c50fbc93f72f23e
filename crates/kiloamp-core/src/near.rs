//! The machines that are near enough to each node to decay.

use kiloamp_network::ElementId;

use crate::grid::graph::Lists;
use crate::sparse::Column;
use crate::{Complex, Grid, Solved, magnitude};

/// For each node, the machines whose voltage a fault there pulls down far enough.
pub struct Near(Lists<(u32, Complex)>);

impl Near {
    /// Finds the pairs where |Z_gk/Z_kk|·`voltage[k]` is above the machine's threshold.
    pub fn find(
        grid: &Grid<'_>,
        solved: &Solved,
        machines: &[(ElementId, f64)],
        voltage: &[f64],
    ) -> Self {
        let weight = |node| solved.thevenin(node).map_or(0.0, |z| voltage[node] / magnitude(z));
        let weights: Vec<_> = (0..grid.size()).map(weight).collect();
        let column = |&(element, threshold): &(ElementId, f64)| Column {
            node: grid.node_at(element, 0) as u32,
            threshold,
        };
        let columns: Vec<_> = machines.iter().map(column).collect();
        let keep = |found: &mut Vec<_>, index: usize, node, z| {
            found.push((node, (machines[index].0 as u32, z)))
        };
        let mut found =
            solved.factor.scan(&columns, &weights, &grid.progress, Vec::new, keep).concat();
        found.sort_unstable_by_key(|(_, (element, _))| *element);
        Self(Lists::new(grid.size(), found.iter().copied()))
    }

    /// The machines near a node.
    pub fn at(&self, node: usize) -> impl Iterator<Item = ElementId> {
        self.0.of(node).iter().map(|(element, _)| *element as usize)
    }

    pub(crate) fn transfer(&self, node: u32, machine: ElementId) -> Option<Complex> {
        let near = self.0.of(node as usize);
        near.binary_search_by_key(&(machine as u32), |(element, _)| *element)
            .ok()
            .map(|index| near[index].1)
    }
}
