//! Symmetrical components, and changes of base.

use crate::{Complex, SQRT_3, magnitude};

/// The operator a = 1∠120°.
const A: Complex = Complex::new(-0.5, SQRT_3 / 2.0);
const A2: Complex = Complex::new(-0.5, -SQRT_3 / 2.0);

/// One of the three symmetrical systems, in the order that arrays hold them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequence {
    /// Index 0.
    Zero,
    /// Index 1.
    Positive,
    /// Index 2.
    Negative,
}

/// Phases a, b, c from the zero-, positive- and negative-sequence components of phase a.
pub fn to_phases([zero, positive, negative]: [Complex; 3]) -> [Complex; 3] {
    [
        zero + positive + negative,
        zero + A2 * positive + A * negative,
        zero + A * positive + A2 * negative,
    ]
}

/// Zero-, positive- and negative-sequence components of phase a from phases a, b, c.
pub fn to_sequences([a, b, c]: [Complex; 3]) -> [Complex; 3] {
    [a + b + c, a + A * b + A2 * c, a + A2 * b + A * c].map(|sum| sum / 3.0)
}

/// Sequence components on the far side of windings that lag by `clock` steps of 30°.
pub fn shifted([zero, positive, negative]: [Complex; 3], clock: u8) -> [Complex; 3] {
    if clock == 0 {
        return [zero, positive, negative];
    }
    let lag = Complex::cis(-(30.0 * f64::from(clock)).to_radians());
    // Zero sequence only crosses star-star windings; clock numbers 2, 6 and 10 reverse it.
    [if clock % 4 == 2 { -zero } else { zero }, positive * lag, negative * lag.conj()]
}

/// A per-unit base.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Base {
    /// Three-phase power.
    pub mva: f64,
    /// Line-to-line voltage.
    pub kv: f64,
}

impl Base {
    /// The impedance of 1 pu.
    pub fn ohm(self) -> f64 {
        self.kv * self.kv / self.mva
    }

    /// The current of 1 pu.
    pub fn ka(self) -> f64 {
        self.mva / (SQRT_3 * self.kv)
    }

    /// An impedance given per unit of this base, per unit of another.
    pub fn convert(self, impedance_pu: Complex, to: Self) -> Complex {
        impedance_pu * (self.ohm() / to.ohm())
    }
}

/// Drops a real or imaginary part that is only rounding error beside the other.
pub(crate) fn without_noise(z: Complex) -> Complex {
    let floor = 1e-9 * magnitude(z);
    let clean = |part: f64| if part.abs() <= floor { 0.0 } else { part };
    Complex::new(clean(z.re), clean(z.im))
}
