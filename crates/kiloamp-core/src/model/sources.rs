//! Utilities and machines.

use std::f64::consts::{SQRT_2, TAU};

use kiloamp_network::rows::{Converter, Generator, Motor, Utility};
use kiloamp_network::{ElementId, Nameplate};
use smallvec::smallvec;

use super::neutral_ohm;
use crate::components::{Base, Sequence};
use crate::{Complex, Figure, Grid, Leg, Legs, Log, SQRT_3, Step, magnitude};

/// The impedance of this magnitude and R/X.
pub fn split(size: f64, r_over_x: f64) -> Complex {
    Complex::new(r_over_x, 1.0) * (size / r_over_x.hypot(1.0))
}

/// [`split`], written out as a step.
pub(crate) fn impedance_from(size: f64, r_over_x: f64, log: &mut Log) -> Complex {
    let ohm = split(size, r_over_x);
    log.step(|| {
        Step::new("Z", "|Z|·(R/X + j)/√(1 + (R/X)²)")
            .with("{}·({} + j)/√(1 + {}²)", &[size, r_over_x, r_over_x])
            .gives_complex(ohm, "Ω")
    });
    ohm
}

/// A utility as a method takes it.
pub struct Feeder<'a> {
    /// Its nameplate.
    pub row: &'a Utility,
    /// The nominal voltage of its bus.
    pub nominal_kv: f64,
    /// The factor on that voltage with which its fault level is met.
    pub voltage_factor: f64,
    /// Whether the weakest infeed is wanted.
    pub weakest: bool,
    /// Its R/X, or the method's default.
    pub r_over_x: f64,
}

impl Feeder<'_> {
    /// Its one leg, or none where it is ungrounded.
    pub fn legs(&self, sequence: Sequence, log: &mut Log) -> Legs {
        let Self { row, nominal_kv, voltage_factor, weakest, .. } = *self;
        let when_weakest = |value: Option<f64>| value.filter(|_| weakest);
        let strongest_ka = row.strongest_ka(nominal_kv);
        if weakest && row.weakest_ka(nominal_kv).is_none() {
            log.notes.warn(&row.id, "Utility with no weakest fault level: the strongest is used, so minimum currents are too high.");
        }
        let ka = when_weakest(row.weakest_ka(nominal_kv)).unwrap_or(strongest_ka);
        let size = voltage_factor * nominal_kv / (SQRT_3 * ka);
        log.step(|| {
            Step::new("|Z|", "c·Un/(√3·Ik)")
                .with("{}·{}/(√3·{})", &[voltage_factor, nominal_kv, ka])
                .gives(size, "Ω")
        });
        let r_over_x = when_weakest(row.min_r_over_x).unwrap_or(self.r_over_x);
        let positive = impedance_from(size, r_over_x, log);
        if sequence != Sequence::Zero {
            return smallvec![Leg::shunt(0, positive)];
        }
        let zero = match (when_weakest(row.min_x0_over_x1).or(row.x0_over_x1), row.ground_fault_ka)
        {
            _ if row.grounded == Some(false) => return Legs::new(),
            (Some(x0_over_x1), _) => {
                let r0_over_x0 =
                    when_weakest(row.min_r0_over_x0).or(row.r0_over_x0).unwrap_or_else(|| {
                        log.notes.assume(&row.id, "Utility with no R0/X0: taken as its R/X.");
                        r_over_x
                    });
                let zero = Complex::new(r0_over_x0, 1.0) * (positive.im * x0_over_x1);
                log.step(|| {
                    Step::new("Z0", "X·X0/X1·(R0/X0 + j)")
                        .with("{}·{}·({} + j)", &[positive.im, x0_over_x1, r0_over_x0])
                        .gives_complex(zero, "Ω")
                });
                zero
            }
            (None, Some(ground_ka)) => {
                self.zero_from_ground_fault(positive, 3.0 * size * strongest_ka / ground_ka, log)
            }
            (None, None) => return smallvec![Leg::shunt(0, positive).unknown()],
        };
        smallvec![Leg::shunt(0, zero)]
    }

    fn zero_from_ground_fault(&self, positive: Complex, loop_ohm: f64, log: &mut Log) -> Complex {
        let whole = split(
            loop_ohm,
            self.row.ground_fault_x_over_r.map_or(positive.re / positive.im, f64::recip),
        );
        let mut zero = whole - 2.0 * positive;
        if zero.re < -1e-9 * loop_ohm || zero.im <= 0.0 {
            log.notes.warn(&self.row.id, "Utility whose two X/R ratios cannot both hold: Z0 is set to meet its ground current.");
            zero = match zero.im > 0.0 {
                true => Complex::new(
                    0.0,
                    (loop_ohm.powi(2) - (2.0 * positive.re).powi(2)).sqrt() - 2.0 * positive.im,
                ),
                false => positive * (loop_ohm / magnitude(positive) - 2.0),
            };
        }
        log.step(|| {
            Step::new("Z0", "3·E/Ilg − 2·Z1")
                .written(format!("{} − 2·{}", Figure(whole), Figure(positive)))
                .gives_complex(zero, "Ω")
        });
        zero
    }
}

/// The stator resistance, where the nameplate fixes it.
pub fn generator_r_ohm(row: &Generator, frequency_hz: f64) -> Option<f64> {
    let base_ohm = row.rated_kv.powi(2) / row.mva();
    let x2_ohm = row.stated_x2_pu().unwrap_or(row.xd_subtransient_pu) * base_ohm;
    (row.r_ohm)
        .or(row.x_over_r.map(|ratio| row.xd_subtransient_pu * base_ohm / ratio))
        .or(row.armature_time_constant_s.map(|seconds| x2_ohm / (TAU * frequency_hz * seconds)))
}

/// The rating of all the motors of a row together, given the kVA of one.
pub fn motor_base(
    grid: &Grid<'_>,
    element: ElementId,
    row: &Motor,
    kva: f64,
    log: &mut Log,
) -> Base {
    let kv = row.rated_kv.unwrap_or_else(|| {
        log.notes.assume(&row.id, "Motor with no rated voltage: that of its bus is taken.");
        grid.network.bus_at(element, 0).nominal_kv
    });
    let count = f64::from(row.count.unwrap_or(1));
    let mva = count * kva / 1000.0;
    log.step(|| {
        let step = match (row.rated_kva, row.kw(), row.power_factor, row.efficiency_percent) {
            (None, Some(kw), Some(cosine), Some(percent)) => Step::new("Sr", "n·Pr/(cos φ·η)")
                .with("{}·{}/({}·{})", &[count, kw / 1000.0, cosine, percent / 100.0]),
            _ => Step::new("Sr", "n·Sr of one").with("{}·{}", &[count, kva / 1000.0]),
        };
        step.gives(mva, "MVA")
    });
    Base { mva, kv }
}

/// A motor's impedance. A locked-rotor ratio, stated or the method's default, fixes its magnitude.
pub fn motor_ohm(
    row: &Motor,
    base: Base,
    r_over_x: f64,
    default_ratio: impl FnOnce(&mut Log) -> f64,
    log: &mut Log,
) -> Complex {
    if let Some(reactance) = row.xd_subtransient_pu {
        let ohm = Complex::new(r_over_x, 1.0) * (reactance * base.ohm());
        log.step(|| {
            Step::new("Z", "x''·Ur²/Sr·(R/X + j)")
                .with("{}·{}²/{}·({} + j)", &[reactance, base.kv, base.mva, r_over_x])
                .gives_complex(ohm, "Ω")
        });
        return ohm;
    }
    let ratio = row.locked_rotor_ratio.unwrap_or_else(|| default_ratio(log));
    log.step(|| {
        Step::new("|Z|", "Ur²/(ILR/Ir·Sr)")
            .with("{}²/({}·{})", &[base.kv, ratio, base.mva])
            .gives(base.ohm() / ratio, "Ω")
    });
    impedance_from(base.ohm() / ratio, r_over_x, log)
}

/// A machine's impedances, before any factor.
#[derive(Clone, Copy, Debug)]
pub struct MachineOhms {
    /// Its rating.
    pub base: Base,
    /// R + jX''.
    pub subtransient: Complex,
    /// Z2, where the nameplate states one.
    pub negative: Option<Complex>,
    zero: Option<Complex>,
    neutral: Option<Complex>,
}

impl MachineOhms {
    /// All sequences share the resistance of the subtransient impedance.
    pub fn new(nameplate: Nameplate<'_>, base: Base, subtransient: Complex) -> Self {
        let (x2_pu, x0_pu) = match nameplate {
            Nameplate::Generator(row) => (row.stated_x2_pu(), row.x0_pu),
            Nameplate::Motor(row) => (row.x2_pu, row.x0_pu),
            _ => (None, None),
        };
        let [negative, zero] =
            [x2_pu, x0_pu].map(|x_pu| Some(Complex::new(subtransient.re, x_pu? * base.ohm())));
        Self { base, subtransient, negative, zero, neutral: neutral_ohm(nameplate, 0) }
    }

    /// A generator with this resistance.
    pub fn of_generator(row: &Generator, r_ohm: f64, log: &mut Log) -> Self {
        let base = Base { mva: row.mva(), kv: row.rated_kv };
        let ohm = Complex::new(r_ohm, row.xd_subtransient_pu * base.ohm());
        log.step(|| {
            Step::new("Z", "R + j·x''d·Ur²/Sr")
                .with("{} + j{}·{}²/{}", &[r_ohm, row.xd_subtransient_pu, base.kv, base.mva])
                .gives_complex(ohm, "Ω")
        });
        Self::new(Nameplate::Generator(row), base, ohm)
    }

    /// The same resistance with another reactance.
    pub(crate) fn with_reactance(&self, per_unit: f64) -> Complex {
        Complex::new(self.subtransient.re, per_unit * self.base.ohm())
    }

    /// factor·Z0 + 3·Zn, where it is grounded.
    pub fn zero_legs(&self, factor: f64, log: &mut Log) -> Legs {
        match (self.neutral, self.zero) {
            (None, _) => Legs::new(),
            (Some(neutral), Some(zero)) => {
                let ohm = factor * zero + 3.0 * neutral;
                log.step(|| {
                    Step::new("Z0", "factor·(R + jX0) + 3·ZN")
                        .written(format!(
                            "{}·{} + 3·{}",
                            Figure(factor),
                            Figure(zero),
                            Figure(neutral)
                        ))
                        .gives_complex(ohm, "Ω")
                });
                smallvec![Leg::shunt(0, ohm)]
            }
            (Some(neutral), None) => {
                smallvec![Leg::shunt(0, self.subtransient + 3.0 * neutral).unknown()]
            }
        }
    }
}

/// κ and R/X of a doubly fed unit, for the methods that have no default of their own.
pub const USUAL_DOUBLY_FED: [f64; 2] = [1.7, 0.1];

/// The legs of a wind, PV or storage unit. `defaults` gives κ and R/X of a doubly fed one.
pub fn converter_legs(
    grid: &Grid<'_>,
    element: ElementId,
    row: &Converter,
    sequence: Sequence,
    defaults: impl Fn() -> [f64; 2],
    log: &mut Log,
) -> Legs {
    let stated = |r: Option<f64>, x: Option<f64>| Some(Complex::new(r.unwrap_or(0.0), x?));
    let doubly_fed = |log: &mut Log| {
        let (peak_ka, kv) = (row.peak_current_ka?, grid.network.bus_at(element, 0).nominal_kv);
        let (kappa, r_over_x) = (
            row.kappa.unwrap_or_else(|| defaults()[0]),
            row.r_over_x.unwrap_or_else(|| defaults()[1]),
        );
        if row.kappa.and(row.r_over_x).is_none() {
            log.notes.assume(
                &row.id,
                format!(
                    "Doubly fed unit with no κ or no R/X: taken as {} and {}.",
                    defaults()[0],
                    defaults()[1]
                ),
            );
        }
        let size = SQRT_2 * kappa * kv / (SQRT_3 * peak_ka);
        log.step(|| {
            Step::new("|Z|", "√2·κ·Un/(√3·imax)")
                .with("√2·{}·{}/(√3·{})", &[kappa, kv, peak_ka])
                .gives(size, "Ω")
        });
        Some(impedance_from(size, r_over_x, log))
    };
    let ohm = match sequence {
        Sequence::Zero => stated(row.r0_ohm, row.x0_ohm),
        Sequence::Positive => doubly_fed(log),
        Sequence::Negative => stated(row.r2_ohm, row.x2_ohm).or_else(|| {
            log.notes.assume(
                &row.id,
                "Converter with no Z2: taken as infinite, or as Z1 where it is doubly fed.",
            );
            doubly_fed(log)
        }),
    };
    ohm.map(|ohm| Leg::shunt(0, ohm)).into_iter().collect()
}
