//! Line data from conductor positions.

use std::f64::consts::PI;

use kiloamp::Complex;
use kiloamp::network::{line_constants, mutual_ohm_per_km};

use crate::support::*;

/// Examples 2.1 and 2.2 add δ·(−1 + j) with δ = 0.00174, from a constant that holds for feet.
#[test]
fn the_textbooks_line_constants_with_its_own_height_correction() {
    let network = fixture("line-geometry-50hz");
    let correction = Complex::new(-0.00174, 0.00174);
    let own = line_constants(&network, "simple", 1).unwrap().zero_ohm_per_km;
    let mutual = mutual_ohm_per_km(&network, "simple", [1, 2]).unwrap();
    assert_near(own + correction, 0.29230, 1.4433, 0.05);
    assert_near(own + correction, 0.292, 1.444, 0.3);
    assert_near(mutual + correction, 0.14630, 0.93258, 0.05);
    assert_near(mutual + correction, 0.146, 0.932, 0.3);
    assert_near((own + mutual) / 2.0 + correction, 0.219, 1.188, 0.3);
    assert_near(mutual_ohm_per_km(&network, "carson", [1, 2]).unwrap(), 0.14273, 0.93672, 0.05);
}

fn conductors(
    geometry: &str,
    places: [(f64, f64); 3],
    each: &str,
    more: &str,
) -> kiloamp::network::LineConstants {
    let rows = places
        .map(|(x, y)| format!("{{ id = '{x} {y}', geometry = 'g', x_m = {x}, y_m = {y}, {each} }}"))
        .join(",");
    let tables = format!(
        "buses = [{{ id = 'A', nominal_kv = 1 }}]\ngeometries = [{{ id = 'g', earth_resistivity_ohm_m = 100, {geometry} }}]\nconductors = [{rows}, {more}]"
    );
    line_constants(&network_at(60, &tables), "g", 1).unwrap()
}

#[test]
fn bundles_capacitances_sheaths_and_a_neutral() {
    let reactance = 120.0 * PI * 2e-4;
    let two_pi_epsilon = 2.0 * PI * 8.854_187_8;
    let triangle = |side: f64, height: f64| {
        [(0.0, height), (side, height), (side / 2.0, height + side * SQRT_3 / 2.0)]
    };
    // High above the ground, the images hardly matter to C1.
    let bundled = conductors(
        "",
        triangle(8.0, 2000.0),
        "gmr_mm = 12, diameter_mm = 30, r_ohm_per_km = 0.06, bundle_count = 2, bundle_spacing_mm = 400",
        "",
    );
    assert_near(
        bundled.positive_ohm_per_km,
        0.03,
        reactance * (8.0 / (0.012f64 * 0.4).sqrt()).ln(),
        1e-6,
    );
    assert_within(
        bundled.positive_nf_per_km,
        two_pi_epsilon / (8.0 / (0.015f64 * 0.4).sqrt()).ln(),
        1e-5,
    );
    assert_within(
        bundled.zero_nf_per_km,
        two_pi_epsilon / (3.0 * (4004.62 / ((0.015f64 * 0.4).sqrt() * 64.0).cbrt()).ln()),
        1e-5,
    );
    let cable = |bonding: &str| {
        conductors(
            &format!("sheath_bonding = '{bonding}'"),
            triangle(0.1, -1.0),
            "gmr_mm = 8, diameter_mm = 20, r_ohm_per_km = 0.1, sheath_diameter_mm = 40, sheath_r_ohm_per_km = 0.5, relative_permittivity = 2.3",
            "",
        )
    };
    let core = Complex::new(0.1, reactance * (100.0f64 / 8.0).ln());
    let sheath = Complex::new(0.0, reactance * 5f64.ln());
    let bonded = core - sheath * sheath / (sheath + 0.5);
    assert_near(cable("both-ends").positive_ohm_per_km, bonded.re, bonded.im, 1e-6);
    assert_near(cable("cross-bonded").positive_ohm_per_km, core.re, core.im, 1e-6);
    let earth = Complex::new(
        3.0 * reactance * PI / 4.0,
        3.0 * reactance * (658.0 * (100.0f64 / 60.0).sqrt() / 0.1).ln(),
    );
    let zero = core + earth - (sheath + earth).powi(2) / (sheath + earth + 0.5);
    assert_near(cable("cross-bonded").zero_ohm_per_km, zero.re, zero.im, 1e-6);
    assert_near(cable("single-point").zero_ohm_per_km - earth, core.re, core.im, 1e-6);
    assert_close(cable("both-ends").zero_nf_per_km, two_pi_epsilon * 2.3 / 2f64.ln());
    // Example 1.2. Its neutral, 0.618, leaves out the ratio of two mean distances, which is near 1.
    let four_wire = conductors(
        "",
        [(-0.93, 9.0), (-0.56, 9.0), (0.56, 9.0)],
        "gmr_mm = 3.82, r_ohm_per_km = 0.0289",
        "{ id = 'n', geometry = 'g', role = 'neutral', x_m = 0, y_m = 8.5, gmr_mm = 3.82, r_ohm_per_km = 0.0289 }",
    );
    assert_near(1.52 * four_wire.positive_ohm_per_km, 0.043928, 0.61965, 0.05);
    assert_near(1.52 * four_wire.neutral_ohm_per_km.unwrap(), 0.044, 0.618, 0.5);
}

#[test]
fn a_bundle_of_four_counts_its_diagonal() {
    let each = "gmr_mm = 12, r_ohm_per_km = 0.06, bundle_count = 4, bundle_spacing_mm = 400";
    let bundled = conductors("", [(0.0, 20.0), (8.0, 20.0), (16.0, 20.0)], each, "");
    let gmr_m = (0.012 * 0.4 * 0.4 * 0.4 * 2f64.sqrt()).powf(0.25);
    assert_near(
        bundled.positive_ohm_per_km,
        0.015,
        120.0 * PI * 2e-4 * (1024f64.cbrt() / gmr_m).ln(),
        1e-6,
    );
}
