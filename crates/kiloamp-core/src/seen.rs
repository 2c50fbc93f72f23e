//! One circuit as one site sees it: from the selected inverse, with no new factorisation.
//!
//! Changing an admittance, or parting terminals from a node, adds a term g·(Z·u)·(Z·u)ᵀ to Z. A
//! cut also adds one unknown, the voltage across it, which is numbered after the nodes. So the
//! changed matrix applied to any vector is the old one applied to another short vector.

use kiloamp_network::ElementId;
use smallvec::{SmallVec, smallvec};

use crate::site::Meter;
use crate::sparse::Sparse;
use crate::{Complex, Grid, Leg, Near, ONE, Site, Solved, Terminal, Terminals, ZERO, magnitude};

/// Relative size of rounding error in a difference of entries of Z.
const NOISE: f64 = 1e-12;
/// A smaller share of a fault current is rounding error.
const LEAST_SHARE: f64 = 1e-9;

#[derive(Clone)]
struct Update {
    u: Sparse,
    gain: Complex,
}

/// Other impedances for a few elements of a solved circuit.
#[derive(Clone, Default)]
pub struct Alteration {
    siemens: Vec<(usize, Complex)>,
    updates: Vec<Update>,
}

impl Alteration {
    /// No change.
    pub const NONE: &'static Self = &Self { siemens: Vec::new(), updates: Vec::new() };

    /// Gives an element's legs new values; the wiring must stay the same.
    pub fn replace(&mut self, solved: &Solved, element: ElementId, legs: &[Leg]) {
        for (index, leg) in solved.circuit.span(element).zip(legs) {
            let change = leg.ohm.inv() - solved.siemens[index];
            if magnitude(change) > LEAST_SHARE * magnitude(solved.siemens[index]) {
                let across: Sparse = solved.circuit.parts[index]
                    .ends()
                    .iter()
                    .map(|end| (end.node, ONE * end.turns))
                    .collect();
                let view = View::new(solved, self, &[]);
                let u = view.pull_back(&across);
                let gain = -(change.inv() + view.dot(&u, &across)).inv();
                self.updates.push(Update { u, gain });
                self.siemens.push((index, leg.ohm.inv()));
            }
        }
    }
}

/// A solved circuit with changes and cuts.
pub(crate) struct View<'a> {
    pub(crate) solved: &'a Solved,
    altered: &'a Alteration,
    cuts: &'a [Terminals],
    opened: SmallVec<[Update; 1]>,
}

impl<'a> View<'a> {
    /// The cuts are still closed.
    pub(crate) fn new(solved: &'a Solved, altered: &'a Alteration, cuts: &'a [Terminals]) -> Self {
        Self { solved, altered, cuts, opened: SmallVec::new() }
    }

    pub(crate) fn siemens(&self, part: usize) -> Complex {
        self.altered
            .siemens
            .iter()
            .find(|(index, _)| *index == part)
            .map_or(self.solved.siemens[part], |(_, y)| *y)
    }

    fn first_cut(&self) -> u32 {
        self.solved.factor.size() as u32
    }

    /// The unknowns whose sum is the voltage at a terminal.
    fn port(&self, terminal: Terminal, node: u32) -> impl Iterator<Item = u32> {
        let cuts = (self.first_cut()..)
            .zip(self.cuts)
            .filter(move |(_, cut)| cut.binary_search(&terminal).is_ok());
        std::iter::once(node).chain(cuts.map(|(unknown, _)| unknown))
    }

    /// The current into the elements at some terminals, as weights on the unknowns.
    pub(crate) fn current_into(&self, terminals: &[Terminal]) -> Sparse {
        let circuit = &self.solved.circuit;
        let mut weights = Sparse::new();
        for terminal in terminals {
            for index in circuit.span(terminal.element) {
                let Some(own) =
                    circuit.parts[index].ends().iter().find(|end| end.terminal == terminal.index)
                else {
                    continue;
                };
                let mut add = |other: usize, y: Complex| {
                    let part = &circuit.parts[other];
                    for end in part.ends() {
                        let port = self.port(
                            Terminal { element: part.element, index: end.terminal },
                            end.node,
                        );
                        weights.extend(port.map(|unknown| (unknown, y * (own.turns * end.turns))));
                    }
                };
                add(index, self.siemens(index));
                self.solved
                    .mutual_siemens
                    .get(&index)
                    .into_iter()
                    .flatten()
                    .for_each(|&(other, y)| add(other, y));
            }
        }
        gathered(weights)
    }

    /// uᵀ·Z·v with the unchanged Z, extended by 1 for each cut.
    pub(crate) fn dot(&self, u: &[(u32, Complex)], v: &[(u32, Complex)]) -> Complex {
        self.solved.factor.bilinear(u, v) + self.across_cuts(u, v)
    }

    fn across_cuts(&self, u: &[(u32, Complex)], v: &[(u32, Complex)]) -> Complex {
        let cuts = u.iter().filter(|(unknown, _)| *unknown >= self.first_cut());
        cuts.flat_map(|a| v.iter().filter(move |b| b.0 == a.0).map(move |b| a.1 * b.1)).sum()
    }

    /// The vector that the unchanged Z maps to what the changed Z maps `w` to.
    pub(crate) fn pull_back(&self, w: &[(u32, Complex)]) -> Sparse {
        if self.cuts.is_empty() && self.altered.updates.is_empty() {
            return Sparse::from_slice(w);
        }
        let mut pulled: Sparse =
            w.iter().copied().filter(|(unknown, _)| *unknown < self.first_cut()).collect();
        for update in self.altered.updates.iter().chain(&self.opened) {
            let amount = update.gain * self.dot(&update.u, w);
            pulled.extend(update.u.iter().map(|&(unknown, weight)| (unknown, weight * amount)));
        }
        gathered(pulled)
    }

    /// Z times a pulled-back vector: the voltage of every node, then across every cut.
    pub(crate) fn voltages(&self, pulled: &[(u32, Complex)]) -> Vec<Complex> {
        let (nodes, cuts): (Vec<_>, Vec<_>) =
            pulled.iter().partition(|(unknown, _)| *unknown < self.first_cut());
        let mut voltages = self.solved.factor.solve(nodes);
        voltages.resize(voltages.len() + self.cuts.len(), ZERO);
        cuts.into_iter().for_each(|(unknown, value)| voltages[unknown as usize] += value);
        voltages
    }

    /// For a voltage of −1 across a cut: the pulled-back response. And the admittance of the loop
    /// through the cut, which is 0 where one side floats.
    pub(crate) fn gap(&self, cut: usize) -> (Sparse, Complex) {
        let unknown = self.first_cut() + cut as u32;
        let mut current = self.current_into(&self.cuts[cut]);
        let own = current.iter().find(|entry| entry.0 == unknown).map_or(ZERO, |entry| entry.1);
        current.retain(|entry| entry.0 != unknown);
        let mut u = self.pull_back(&current);
        let admittance = own - self.dot(&u, &current);
        let squares = current.iter().filter(|entry| entry.0 < self.first_cut());
        let scale: f64 = squares
            .map(|&(node, y)| {
                y.norm_sqr() * self.solved.factor.entry(node, node).map_or(0.0, magnitude)
            })
            .sum();
        u.push((unknown, -ONE));
        (
            u,
            if magnitude(admittance) > NOISE * (magnitude(own) + scale) {
                admittance
            } else {
                ZERO
            },
        )
    }

    /// Opens the cuts; false where that leaves the node with no path to ground.
    fn open(&mut self, node: u32) -> bool {
        for cut in 0..self.cuts.len() {
            let (u, admittance) = self.gap(cut);
            if admittance != ZERO {
                self.opened.push(Update { u, gain: admittance.inv() });
            } else if magnitude(self.dot(&u, &[(node, ONE)])) > 1.0 - 1e-6 {
                // The cut carried all of the node's current. Otherwise it carried none.
                return false;
            }
        }
        true
    }
}

/// Adds up the entries of each unknown.
fn gathered(mut entries: Sparse) -> Sparse {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 += later.1;
        }
        same
    });
    entries
}

/// What a site sees of one circuit.
pub struct Seen<'a> {
    pub(crate) view: View<'a>,
    site: &'a Site,
    /// The pulled-back unit current into the faulted node.
    pub(crate) fault: Sparse,
    /// The pulled-back weights of the current through the meter's terminals.
    meter: Sparse,
    meter_share: Complex,
    /// The Thevenin impedance.
    pub thevenin: Complex,
    /// The measured current over the whole fault current.
    pub share: Complex,
}

impl Solved {
    /// `None` where the faulted node has no path to ground in this circuit.
    pub fn seen_from<'a>(&'a self, site: &'a Site, altered: &'a Alteration) -> Option<Seen<'a>> {
        self.thevenin(site.node)?;
        let mut view = View::new(self, altered, &site.cuts);
        if !view.open(site.node as u32) {
            return None;
        }
        let unit = [(site.node as u32, ONE)];
        let fault = view.pull_back(&unit);
        let meter = match &site.meter {
            Meter::Total => Sparse::new(),
            Meter::Only(terminals) | Meter::AllBut(terminals) => {
                view.pull_back(&view.current_into(terminals))
            }
        };
        let meter_share = view.dot(&meter, &unit);
        let share =
            cleaned(if let Meter::Only(_) = site.meter { meter_share } else { ONE - meter_share });
        Some(Seen {
            thevenin: view.dot(&fault, &unit),
            view,
            site,
            fault,
            meter,
            meter_share,
            share,
        })
    }
}

fn cleaned(share: Complex) -> Complex {
    if share.norm_sqr() < LEAST_SHARE * LEAST_SHARE { ZERO } else { share }
}

impl Seen<'_> {
    /// The share of the fault current that arrives through these terminals.
    pub fn share_through(&self, terminals: &[Terminal]) -> Complex {
        cleaned(self.view.dot(&self.view.current_into(terminals), &self.fault))
    }

    /// The impedance through which the source voltage would drive the measured current.
    pub fn path_impedance(&self) -> Option<Complex> {
        (self.share != ZERO).then(|| self.thevenin / self.share)
    }

    /// The admittance of a source at its node.
    pub fn source_admittance(&self, element: ElementId) -> Complex {
        let circuit = &self.view.solved.circuit;
        circuit
            .span(element)
            .map(|index| self.view.siemens(index) * circuit.parts[index].ends()[0].turns.powi(2))
            .sum()
    }

    /// For a source: its voltage dip over that at the fault, and the measured current for each
    /// unit of current that it injects while the fault is on. For a bus total the two are equal.
    pub fn source(&self, grid: &Grid<'_>, element: ElementId, near: &Near) -> (Complex, Complex) {
        let port = self.port(grid, element);
        let response = |pulled: &Sparse| {
            let nodes = pulled.iter().filter(|entry| entry.0 < self.view.first_cut());
            let transfer = |node: u32| {
                near.transfer(grid, self.view.solved, self.site.node, node as usize, element)
            };
            nodes.map(|&(node, weight)| weight * transfer(node)).sum::<Complex>()
                + self.view.across_cuts(pulled, &port)
        };
        self.split(element, response(&self.fault), response(&self.meter))
    }

    /// The same for many sources, by two solves in all.
    pub fn sources(&self, grid: &Grid<'_>) -> impl Fn(ElementId) -> (Complex, Complex) {
        let [fault, meter] = [&self.fault, &self.meter].map(|pulled| self.view.voltages(pulled));
        move |element| {
            let at = |voltages: &[Complex]| {
                self.port(grid, element).iter().map(|entry| voltages[entry.0 as usize]).sum()
            };
            self.split(element, at(&fault), at(&meter))
        }
    }

    /// The sums of both figures over a set of sources, each times its admittance. `voltages` is
    /// [`Solved::driven_by`] those sources, and `is_member` tells them.
    pub fn source_sum(
        &self,
        grid: &Grid<'_>,
        voltages: &[Complex],
        is_member: impl Fn(ElementId) -> bool,
    ) -> Complex {
        let admittance = |terminals: &Terminals| -> Complex {
            let sources = terminals
                .iter()
                .filter(|terminal| grid.is_live(terminal.element) && is_member(terminal.element));
            sources.map(|terminal| self.source_admittance(terminal.element)).sum()
        };
        let response = |pulled: &Sparse| -> Complex {
            let at = |unknown: u32| match unknown.checked_sub(self.view.first_cut()) {
                Some(cut) => admittance(&self.site.cuts[cut as usize]),
                None => voltages[unknown as usize],
            };
            pulled.iter().map(|&(unknown, weight)| weight * at(unknown)).sum()
        };
        let dip = response(&self.fault) / self.thevenin;
        self.measured(dip, response(&self.meter), admittance)
    }

    fn port(&self, grid: &Grid<'_>, element: ElementId) -> Sparse {
        let mut port = smallvec![];
        port.extend(
            self.view
                .port(Terminal { element, index: 0 }, grid.node_at(element, 0) as u32)
                .map(|unknown| (unknown, ONE)),
        );
        port
    }

    fn split(
        &self,
        element: ElementId,
        at_fault: Complex,
        at_meter: Complex,
    ) -> (Complex, Complex) {
        let dip = at_fault / self.thevenin;
        let own = |terminals: &Terminals| {
            if terminals.binary_search(&Terminal { element, index: 0 }).is_ok() {
                ONE
            } else {
                ZERO
            }
        };
        (dip, self.measured(dip, at_meter, own))
    }

    /// The fault takes `dip` of an injection. `injected` is what enters behind the meter itself.
    fn measured(
        &self,
        dip: Complex,
        at_meter: Complex,
        injected: impl Fn(&Terminals) -> Complex,
    ) -> Complex {
        let through = |terminals| self.meter_share * dip - at_meter + injected(terminals);
        match &self.site.meter {
            Meter::Total => dip,
            Meter::Only(terminals) => through(terminals),
            Meter::AllBut(terminals) => dip - through(terminals),
        }
    }
}
