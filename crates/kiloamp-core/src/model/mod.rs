//! Nameplates to ohms: the arithmetic and wiring that every method shares.

mod branches;
mod geometry;
mod sources;
mod towers;
mod transformers;

pub use geometry::{LineConstants, line_constants, mutual_ohm_per_km};
use kiloamp_network::rows::Neutral;
use kiloamp_network::{ElementId, Nameplate};
pub use sources::{
    Feeder, MachineOhms, USUAL_DOUBLY_FED, converter_legs, generator_r_ohm, motor_base, motor_ohm,
    split,
};
pub(crate) use towers::{Towers, opposed};
pub use transformers::{pair_ohm, pair_reactance_pu};

use crate::components::Sequence;
use crate::{Complex, Grid, Leg, Legs, Log, ReturnPath};

/// A method's correction of a line, a reactor or a winding pair (by its index).
pub type Correct<'a> = &'a dyn Fn(usize, Complex, &mut Log) -> Complex;

/// How a method wants passive elements modelled.
#[derive(Clone, Copy, Debug)]
pub struct Treatment {
    /// The circuit being built.
    pub sequence: Sequence,
    /// Whether line capacitances, shunts and loads are kept.
    pub shunts: bool,
    /// Whether tolerances are taken towards the lowest current.
    pub weakest: bool,
    /// The conductor that stands in for the earth return.
    pub return_path: Option<ReturnPath>,
}

impl Treatment {
    /// The legs of a passive element; none for a source or a switch.
    pub fn legs(
        self,
        grid: &Grid<'_>,
        element: ElementId,
        correct: Correct<'_>,
        log: &mut Log,
    ) -> Legs {
        let nameplate = grid.network.nameplate(element);
        let nominal_kv = || grid.network.bus_at(element, 0).nominal_kv;
        let zero = self.sequence == Sequence::Zero;
        let shunt = match nameplate {
            Nameplate::Line(row) => return branches::line(grid, element, row, self, correct, log),
            Nameplate::Reactor(row) => {
                return branches::reactor(row, nominal_kv(), self, correct, log);
            }
            Nameplate::Transformer(_) | Nameplate::ThreeWinding(_) => {
                return transformers::legs(nameplate, self, correct, log);
            }
            Nameplate::Grounding(row) if zero => Some(
                correct(0, Complex::new(row.r0_ohm.unwrap_or(0.0), row.x0_ohm), log)
                    + 3.0 * ohm(row.neutral()),
            ),
            Nameplate::Shunt(row) if self.shunts && zero => {
                row.x0_ohm.map(|x| Complex::new(row.r0_ohm.unwrap_or(0.0), x))
            }
            Nameplate::Shunt(row) if self.shunts => {
                let x_ohm =
                    row.x_ohm.or(row.capacitor_mvar.map(|mvar| -nominal_kv().powi(2) / mvar));
                x_ohm.map(|x| Complex::new(row.r_ohm.unwrap_or(0.0), x))
            }
            Nameplate::Load(row) if self.shunts && (!zero || row.grounded == Some(true)) => {
                Some(nominal_kv().powi(2) / Complex::new(row.p_mw, -row.q_mvar.unwrap_or(0.0)))
                    .filter(|z| z.norm_sqr().is_finite())
            }
            _ => None,
        };
        shunt.map(|ohm| Leg::shunt(0, ohm)).into_iter().collect()
    }

    /// "Z" or "Z0", for the steps.
    pub fn symbol(self) -> &'static str {
        if self.sequence == Sequence::Zero { "Z0" } else { "Z" }
    }
}

fn ohm(neutral: Neutral) -> Complex {
    Complex::new(neutral.r_ohm, neutral.x_ohm)
}

/// The impedance between the star point at a terminal and ground, where it is grounded.
pub(crate) fn neutral_ohm(nameplate: Nameplate<'_>, terminal: usize) -> Option<Complex> {
    match nameplate {
        Nameplate::Generator(row) => row.neutral().map(ohm),
        Nameplate::Motor(row) => row.neutral().map(ohm),
        Nameplate::Grounding(row) => Some(ohm(row.neutral())),
        _ => {
            let windings = nameplate.windings()?;
            windings.group?.connections[terminal]
                .is_grounded()
                .then(|| ohm(windings.neutrals[terminal]) / transformers::parallel(nameplate))
        }
    }
}

/// The title of an element's section in an explanation.
pub fn title(nameplate: Nameplate<'_>) -> String {
    let kind = match nameplate {
        Nameplate::Utility(_) => "Utility",
        Nameplate::Line(_) => "Line",
        Nameplate::Transformer(_) | Nameplate::ThreeWinding(_) => "Transformer",
        Nameplate::Reactor(_) => "Reactor",
        Nameplate::Grounding(_) => "Grounding transformer",
        Nameplate::Generator(_) => "Generator",
        Nameplate::Motor(_) => "Motor",
        Nameplate::Converter(_) => "Converter",
        Nameplate::Shunt(_) => "Shunt",
        Nameplate::Load(_) => "Load",
        Nameplate::Switch(_) => "Switch",
    };
    format!("{kind} {}", nameplate.id())
}
