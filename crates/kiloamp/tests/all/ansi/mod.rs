//! ANSI C37 rule by rule, with its usual traps. Each expected value is worked out here.

mod machines;
mod nacd;
mod x_over_r;

use std::f64::consts::{PI, SQRT_2, TAU};

use kiloamp::ansi::{self, Current, FirstCycle, Weighting};
use kiloamp::{Complex, Editions, Fault, Network};

use crate::support::*;

/// The current of 1 MVA at 10 kV.
const KA: f64 = 1.0 / (SQRT_3 * 10.0);

fn at_60_hz(tables: &str) -> Network {
    network_at(60, tables)
}

/// What a source adds to a 10 kA utility of the same X/R, in the three networks, in MVA.
fn added_mva(frequency_hz: u32, table: &str, variant: FirstCycle) -> [f64; 3] {
    let network = network_at(
        frequency_hz,
        &format!("{BUS}\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 10 }}]\n{table}"),
    );
    let row = ansi_row(&network, "A", Fault::ThreePhase, |options| options.first_cycle = variant);
    [row.first_cycle_ka, row.interrupting_ka, row.thirty_cycle_ka]
        .map(|ka| (1e6 * (ka.unwrap() - 10.0) / KA).round() / 1e6)
}
