//! What generators and motors have in common.

/// The impedance between a star point and ground.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Neutral {
    /// Resistance.
    pub r_ohm: f64,
    /// Reactance.
    pub x_ohm: f64,
}

impl Neutral {
    pub(crate) fn new(r_ohm: Option<f64>, x_ohm: Option<f64>) -> Self {
        Self { r_ohm: r_ohm.unwrap_or(0.0), x_ohm: x_ohm.unwrap_or(0.0) }
    }

    pub(super) fn of_machine(
        grounded: Option<bool>,
        r_ohm: Option<f64>,
        x_ohm: Option<f64>,
    ) -> Option<Self> {
        grounded.unwrap_or(r_ohm.or(x_ohm).is_some()).then(|| Self::new(r_ohm, x_ohm))
    }
}

/// The stated state of a source before the fault. Voltages are per unit of its rated voltage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OperatingPoint {
    /// Power delivered at a terminal voltage.
    Terminal {
        /// Active power delivered.
        p_mw: f64,
        /// Reactive power delivered.
        q_mvar: f64,
        /// Terminal voltage.
        voltage_pu: f64,
        /// Its angle.
        angle_deg: f64,
    },
    /// The voltage behind the source's impedance.
    Internal {
        /// Internal voltage.
        voltage_pu: f64,
        /// Its angle.
        angle_deg: f64,
    },
}

impl OperatingPoint {
    pub(super) fn stated(
        [p_mw, q_mvar, terminal_pu]: [Option<f64>; 3],
        internal_pu: Option<f64>,
        angle_deg: Option<f64>,
    ) -> Option<Self> {
        let angle_deg = angle_deg.unwrap_or(0.0);
        if let Some(voltage_pu) = internal_pu {
            return Some(Self::Internal { voltage_pu, angle_deg });
        }
        p_mw.or(q_mvar).or(terminal_pu).map(|_| Self::Terminal {
            p_mw: p_mw.unwrap_or(0.0),
            q_mvar: q_mvar.unwrap_or(0.0),
            voltage_pu: terminal_pu.unwrap_or(1.0),
            angle_deg,
        })
    }
}
