//! A small dense solver in phases a, b and c, which shares nothing with Kiloamp.
//!
//! Everything is a group of coupled branches: Σ weight·V − Z·I = E for each, and Kirchhoff's law at
//! each node. A transformer is coils on three limbs, whose volts per turn are nodes like any other.

use kiloamp::Complex;

pub(crate) type Node = usize;
/// The weight of each node's voltage in the voltage across a branch.
pub(crate) type Across = Vec<(Node, f64)>;

#[derive(Default)]
pub(crate) struct Circuit {
    unknowns: usize,
    entries: Vec<(usize, usize, Complex)>,
    sources: Vec<(usize, Complex)>,
}

impl Circuit {
    pub(crate) fn nodes<const N: usize>(&mut self) -> [Node; N] {
        self.unknowns += N;
        std::array::from_fn(|index| self.unknowns - N + index)
    }

    /// Gives the unknown that is each branch's current.
    pub(crate) fn branches(
        &mut self,
        across: &[Across],
        ohm: impl Fn(usize, usize) -> Complex,
        emf: impl Fn(usize) -> Complex,
    ) -> Vec<usize> {
        let currents: Vec<_> = across.iter().map(|_| self.nodes::<1>()[0]).collect();
        for (own, &current) in currents.iter().enumerate() {
            self.entries.extend(across[own].iter().flat_map(|&(node, weight)| {
                [(current, node, weight.into()), (node, current, weight.into())]
            }));
            self.entries.extend(
                currents
                    .iter()
                    .enumerate()
                    .map(|(other, &unknown)| (current, unknown, -ohm(own, other))),
            );
            self.sources.push((current, emf(own)));
        }
        currents
    }

    pub(crate) fn branch(&mut self, across: Across, ohm: Complex) -> usize {
        self.branches(&[across], |_, _| ohm, |_| 0.0.into())[0]
    }

    /// Gaussian elimination with partial pivoting, then one refinement.
    pub(crate) fn solve(&self) -> Vec<Complex> {
        let mut right = vec![Complex::default(); self.unknowns];
        self.sources.iter().for_each(|&(row, emf)| right[row] += emf);
        let first = self.eliminate(&right);
        self.entries.iter().for_each(|&(row, column, value)| right[row] -= value * first[column]);
        first
            .iter()
            .zip(self.eliminate(&right))
            .map(|(value, correction)| value + correction)
            .collect()
    }

    fn eliminate(&self, right: &[Complex]) -> Vec<Complex> {
        let size = self.unknowns;
        let mut rows: Vec<Vec<_>> = right
            .iter()
            .map(|&value| {
                (0..=size)
                    .map(|column| if column == size { value } else { Complex::default() })
                    .collect()
            })
            .collect();
        self.entries.iter().for_each(|&(row, column, value)| rows[row][column] += value);
        for column in 0..size {
            let best = (column..size)
                .max_by(|&a, &b| rows[a][column].norm_sqr().total_cmp(&rows[b][column].norm_sqr()))
                .unwrap();
            rows.swap(column, best);
            let (done, rest) = rows.split_at_mut(column + 1);
            let pivot: Vec<_> = done[column]
                .iter()
                .copied()
                .enumerate()
                .filter(|(_, value)| *value != Complex::default())
                .collect();
            for row in rest.iter_mut().filter(|row| row[column] != Complex::default()) {
                let factor = row[column] / done[column][column];
                pivot.iter().for_each(|&(at, value)| row[at] -= factor * value);
                row[column] = Complex::default();
            }
        }
        let mut solution = vec![Complex::default(); size];
        for row in (0..size).rev() {
            let known: Complex =
                (row + 1..size).map(|column| rows[row][column] * solution[column]).sum();
            solution[row] = (rows[row][size] - known) / rows[row][row];
        }
        solution
    }
}

/// 1∠−120°·phase.
pub(crate) fn turn(phase: usize) -> Complex {
    Complex::cis(-(120.0 * phase as f64).to_radians())
}

/// One winding on the three limbs.
#[derive(Clone, Copy)]
pub(crate) struct Winding {
    /// D, Y, YN, Z or ZN.
    pub(crate) letters: &'static str,
    /// The limb that phase a sits on, and its polarity. Together they give every clock number.
    pub(crate) limb: usize,
    pub(crate) polarity: f64,
    pub(crate) neutral_ohm: Complex,
}

impl Winding {
    /// The angle of phase a's terminal voltage over that of the first limb, in degrees.
    pub(crate) fn angle_deg(&self) -> f64 {
        let own = self.polarity * turn(self.limb);
        let terminal = match self.letters {
            "D" => own / (1.0 - turn(1)),
            "Z" | "ZN" => own * (1.0 - turn(1)),
            _ => own,
        };
        terminal.arg().to_degrees()
    }

    /// Adds its coils, for limbs at 1 kV with rated voltage applied. `ohm` is its leakage per phase in star.
    pub(crate) fn wind(
        &self,
        circuit: &mut Circuit,
        terminals: [Node; 3],
        limbs: [Node; 3],
        rated_kv: f64,
        ohm: Complex,
    ) {
        let limb =
            |phase: usize, turns: f64| (limbs[(phase + self.limb) % 3], -self.polarity * turns);
        let star = (self.letters != "D").then(|| circuit.nodes::<1>()[0]);
        for phase in 0..3 {
            let mut across =
                vec![(terminals[phase], 1.0), (star.unwrap_or(terminals[(phase + 1) % 3]), -1.0)];
            match self.letters {
                "D" => across.push(limb(phase, rated_kv)),
                "Z" | "ZN" => {
                    across.extend([limb(phase, rated_kv / 3.0), limb(phase + 1, -rated_kv / 3.0)])
                }
                _ => across.push(limb(phase, rated_kv / 3f64.sqrt())),
            }
            circuit.branch(across, if star.is_some() { ohm } else { 3.0 * ohm });
        }
        if let Some(star) = star.filter(|_| self.letters.ends_with('N')) {
            circuit.branch(vec![(star, 1.0)], self.neutral_ohm);
        }
    }
}
