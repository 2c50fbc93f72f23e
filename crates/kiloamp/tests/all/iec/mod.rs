//! IEC 60909 rule by rule, with the mistakes that other programs have made. Each expected value is
//! worked out here from the formula.

mod cases;
mod decay;
mod earth;
mod impedances;
mod offset;
mod units;

use std::f64::consts::{PI, SQRT_2, TAU};

use kiloamp::iec::{self, Case, PeakFrom, PeakMethod, Topology};
use kiloamp::{Complex, Editions, Fault, Network, Status};

use crate::support::*;

const GRID: &str = r#"utilities = [{ id = "U", bus = "A", fault_ka = 10, min_fault_ka = 6, r_over_x = 0.1, x0_over_x1 = 1, r0_over_x0 = 0.1 }]"#;
const MOTOR: &str = r#"bus = "A", rated_kw = 2000, rated_kv = 10, power_factor = 0.8, efficiency_percent = 100, locked_rotor_ratio = 5"#;
/// Of that motor, with c = 1.1.
const MOTOR_KA: f64 = 1.1 * 5.0 * 2.5 / (SQRT_3 * 10.0);
const RATED_KA: f64 = 20.0 / (SQRT_3 * 10.0);

/// 20 MVA, x''d = 0.2 and sin φ = 0.6: K_G = 1.1/1.12, and it gives 5.6 times its rated current.
fn generator(more: &str) -> String {
    format!("generators = [{{ {GENERATOR}, rated_kv = 10, r_ohm = 0, {more} }}]")
}

fn minimum(network: &Network, edition: &str, bus: &str) -> iec::Row {
    iec_with(network, edition, |options| options.cases = vec![Case::Min])
        .results
        .into_iter()
        .find(|row| row.bus == bus)
        .unwrap()
}

const TWO_BUSES: &str = "buses = [{ id = 'A', nominal_kv = 10 }, { id = 'B', nominal_kv = 10 }]";

/// A motor beside a utility of 10 kA.
fn motor_at(kv: f64, r_over_x: f64, more: &str) -> Network {
    network(&format!(
        "buses = [{{ id = 'A', nominal_kv = {kv} }}]
        utilities = [{{ id = 'U', bus = 'A', fault_ka = 10, r_over_x = {r_over_x} }}]
        motors = [{{ id = 'M', bus = 'A', rated_kv = {kv}, locked_rotor_ratio = 5, {more} }}]"
    ))
}
