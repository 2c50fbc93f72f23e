//! What the classical method offers beyond the worked examples' networks.

use std::f64::consts::PI;

use kiloamp::classical::{self, Period};
use kiloamp::components::{Base, shifted, to_phases, to_sequences};
use kiloamp::fault::{FaultRequest, Flows, Place};
use kiloamp::network::{line_constants, mutual_ohm_per_km};
use kiloamp::{Complex, Editions, Fault, Network, ReturnPath, Status, ansi, iec};

use crate::support::*;

fn fault(network: &Network, place: Place, fault: Fault) -> Flows {
    classical::fault(network, &Default::default(), &FaultRequest::new(place, fault)).unwrap().flows
}

fn fixture(name: &str) -> Network {
    kiloamp::load(in_repository(&format!("fixtures/{name}/network.toml"))).unwrap()
}

#[track_caller]
fn assert_near(computed: Complex, re: f64, im: f64, percent: f64) {
    assert!(
        (computed - Complex::new(re, im)).norm() <= percent / 100.0 * computed.norm(),
        "{computed} against {re} + j{im}"
    );
}

/// Example 1.3 of the textbook, and the change of base in its examples 3.1 and 5.6.
#[test]
fn phases_sequences_and_bases() {
    let phases = [Complex::new(5.0, 0.0), Complex::new(-3.0, -4.0), Complex::new(1.0, -1.0)];
    let [zero, positive, negative] = to_sequences(phases);
    assert_near(zero, 1.000, -1.667, 0.05);
    assert_near(positive, 2.866, -0.321, 0.05);
    assert_near(negative, 1.134, 1.988, 0.05);
    let [_, b, c] = to_phases([0.0.into(), positive, 0.0.into()]);
    assert_near(b, -1.711, -2.321, 0.05);
    assert_near(c, -1.155, 2.642, 0.05);
    assert_near(to_phases([zero, positive, negative])[1], -3.0, -4.0, 1e-10);
    assert_near(shifted([zero, 1.0.into(), 1.0.into()], 3)[1], 0.0, -1.0, 1e-10);
    let study = Base { mva: 25.0, kv: 132.0 };
    assert_near(
        Base { mva: 30.0, kv: 138.0 }.convert(Complex::new(0.0, 0.075), study),
        0.0,
        0.068311,
        0.05,
    );
    assert_within(study.ka(), 0.10935, 0.0005);
}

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
fn coupled_circuits_count_in_all_three_methods_in_either_direction() {
    for second in ["from_bus = 'A', to_bus = 'B'", "from_bus = 'B', to_bus = 'A'"] {
        let data = "length_km = 10, r_ohm_per_km = 0.1, x_ohm_per_km = 0.4, r0_ohm_per_km = 0.3, x0_ohm_per_km = 1.2";
        let network = network(&format!(
            r#"buses = [{{ id = "A", nominal_kv = 110 }}, {{ id = "B", nominal_kv = 110 }}]
            utilities = [{{ id = "U", bus = "A", fault_ka = 1e9, x_over_r = 10, x0_over_x1 = 1 }}]
            lines = [{{ id = "1", from_bus = "A", to_bus = "B", {data} }}, {{ id = "2", {second}, {data} }}]
            couplings = [{{ id = "K", line_a = "1", line_b = "2", r0_ohm_per_km = 0.1, x0_ohm_per_km = 0.8 }}]"#
        ));
        assert_close(iec_row(&network, "B", Fault::LineToGround, |_| ()).impedances.x0_ohm, 10.0);
        assert_close(
            ansi_row(&network, "B", Fault::LineToGround, |_| ()).first_cycle_x_over_r,
            14.0 / 3.0,
        );
        // Half-way along, the current divides 3 to 1, so Z0 = (3·Zs + Zm)/8, and Z1 is 3/8 of the line's.
        let loop_ohm = (3.0 * Complex::new(3.0, 12.0) + Complex::new(1.0, 8.0)) / 8.0
            + 0.75 * Complex::new(1.0, 4.0);
        let halfway =
            fault(&network, Place::Line { line: "2".into(), percent: 50.0 }, Fault::LineToGround);
        assert_close(halfway.current_ka.unwrap().a.magnitude, SQRT_3 * 110.0 / loop_ohm.norm());
    }
}

#[test]
fn low_voltage_loops_return_through_the_chosen_conductor() {
    let network = network(
        r#"buses = [{ id = "A", nominal_kv = 0.4 }, { id = "B", nominal_kv = 0.4 }]
        utilities = [{ id = "U", bus = "A", fault_ka = 1e9, x0_over_x1 = 1 }]
        lines = [{ id = "L", from_bus = "A", to_bus = "B", length_km = 0.1, r_ohm_per_km = 1, x_ohm_per_km = 0, neutral_r_ohm_per_km = 1, pe_r_ohm_per_km = 2 }]"#,
    );
    for (path, loop_ohm) in [(ReturnPath::Neutral, 0.2), (ReturnPath::Pe, 0.3)] {
        let mut options = classical::Options::default();
        options.scope.return_path = Some(path);
        assert_close(
            classical::study(&network, &options).unwrap().results[7].current_ka,
            0.4 / SQRT_3 / loop_ohm,
        );
    }
    assert_eq!(
        classical::study(&network, &Default::default()).unwrap().results[7].status,
        Status::MissingData
    );
}

#[test]
fn later_periods_keep_only_synchronous_machines() {
    let network = network(
        r#"buses = [{ id = "A", nominal_kv = 10 }]
        generators = [{ id = "G", bus = "A", rated_mva = 10, rated_kv = 10, xd_subtransient_pu = 0.1, xd_transient_pu = 0.2, xd_saturated_pu = 2 }]
        motors = [{ id = "S", bus = "A", kind = "synchronous", rated_kva = 1000, xd_subtransient_pu = 0.2, xd_transient_pu = 0.25 }, { id = "I", bus = "A", rated_kva = 1000, locked_rotor_ratio = 6 }]"#,
    );
    for (period, mva) in
        [(Period::Subtransient, 111.0), (Period::Transient, 54.0), (Period::SteadyState, 5.0)]
    {
        let mut options = classical::Options::default();
        (options.period, options.prefault_pu) = (period, 1.05);
        assert_close(
            classical::study(&network, &options).unwrap().results[0].fault_mva,
            1.05 * mva,
        );
    }
}

#[test]
fn an_isolated_section_shifts_its_neutral_and_carries_nothing() {
    let flows =
        fault(&fixture("tr60909-4-test-network"), Place::Bus("7".into()), Fault::LineToGround);
    assert!(flows.status == Status::Ungrounded && flows.current_ka.is_none());
    let voltage = |bus: &str| flows.buses.iter().find(|own| own.bus == bus).unwrap().voltage_kv;
    assert_close(voltage("6").b.magnitude, 10.0);
    assert_eq!((voltage("6").a.magnitude, voltage("5").zero.magnitude), (0.0, 0.0));
}

#[test]
fn one_fault_in_full_agrees_with_the_study_by_every_method() {
    let editions = Editions::default();
    for (network, bus, scenario) in [
        (plant(), "LV", None),
        (fixture("tr60909-4-wind-power-plant"), "8", Some("mixed")),
        (fixture("tr60909-4-test-network"), "G1", None),
    ] {
        for fault in [Fault::ThreePhase, Fault::LineToLine] {
            let request = FaultRequest::new(Place::Bus(bus.into()), fault);
            let mut by_iec = iec::Options::default();
            let mut by_ansi = ansi::Options::default();
            by_iec.scope.scenario = scenario.map(Into::into);
            by_ansi.scope.scenario = scenario.map(Into::into);
            let largest = |flows: Flows| flows.current_ka.unwrap().largest().magnitude;
            assert_close(
                largest(iec::fault(&network, &editions, &by_iec, &request).unwrap().flows),
                iec_row(&network, bus, fault, |options| *options = by_iec.clone()).ikss_ka.unwrap(),
            );
            let interrupting =
                ansi::fault(&network, &editions, &by_ansi, ansi::Period::Interrupting, &request)
                    .unwrap()
                    .flows;
            assert_close(
                largest(interrupting),
                ansi_row(&network, bus, fault, |options| *options = by_ansi.clone())
                    .interrupting_ka
                    .unwrap(),
            );
        }
    }
}
