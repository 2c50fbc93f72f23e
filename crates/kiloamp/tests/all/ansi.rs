//! ANSI C37 rule by rule, with its usual traps. Each expected value is worked out here.

use std::f64::consts::PI;

use kiloamp::ansi::{self, Current, FirstCycle, Weighting};
use kiloamp::{Complex, Editions, Fault, Network};

use crate::support::*;

const BUS: &str = r#"buses = [{ id = "A", nominal_kv = 10 }]"#;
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

#[test]
fn each_motor_class_has_its_multipliers_and_its_limits() {
    let motor = |more: &str| {
        format!(
            "motors = [{{ id = 'M', bus = 'A', rated_kva = 1000, xd_subtransient_pu = 0.1, {more} }}]"
        )
    };
    let (large, medium, small) =
        ([10.0, 6.666667, 0.0], [8.333333, 3.333333, 0.0], [5.988024, 0.0, 0.0]);
    let cases = [
        ("rated_hp = 1001, rpm = 1780", large),
        ("rated_hp = 1000, rpm = 1780", medium),
        ("rated_kw = 746, poles = 4", medium),
        ("rated_hp = 251, rpm = 3560", large),
        ("rated_hp = 250, rpm = 3600", medium),
        ("rated_hp = 500", large),
        ("rated_hp = 50", medium),
        ("rated_hp = 49", small),
        ("rated_hp = 10, kind = 'synchronous'", large),
        // A group goes by the size of its motors, not by their total.
        ("rated_hp = 2000, lumped_motor_hp = 20", small),
        ("rated_hp = 2000, lumped = true", medium),
    ];
    cases.iter().for_each(|(more, expected)| {
        assert_eq!(added_mva(60, &motor(more), FirstCycle::Combined), *expected, "{more}")
    });
    assert_eq!(added_mva(50, &motor("rated_hp = 300, rpm = 2960"), FirstCycle::Combined), large);
    assert_eq!(added_mva(60, &motor("rated_hp = 49"), FirstCycle::HighVoltage), [0.0; 3]);
    assert_eq!(added_mva(60, &motor("rated_hp = 49"), FirstCycle::LowVoltage), [10.0, 0.0, 0.0]);
    assert_eq!(
        added_mva(60, &motor("rated_hp = 100"), FirstCycle::LowVoltage),
        [10.0, medium[1], 0.0]
    );
}

#[test]
fn typical_data_fill_what_is_missing_and_hp_is_not_kva() {
    let first_cycle = |more: &str| {
        added_mva(
            60,
            &format!("motors = [{{ id = 'M', bus = 'A', {more} }}]"),
            FirstCycle::Combined,
        )[0]
    };
    assert_close(first_cycle("rated_hp = 2000"), 1.8 / 0.167);
    assert_close(first_cycle("rated_hp = 200, count = 10"), 1.9 / 0.167 / 1.2);
    assert_close(first_cycle("rated_hp = 2000, lumped = true"), 2.0 / 0.25);
    assert_close(
        first_cycle("rated_hp = 2000, kind = 'synchronous', power_factor = 1, poles = 10"),
        1.6 / 0.2,
    );
    // The motor's own voltage is the base of its impedance.
    assert_close(first_cycle("rated_hp = 2000, rated_kv = 9.5"), 1.8 / 0.167 / 0.9025);
    let network = at_60_hz(
        r#"buses = [{ id = "A", nominal_kv = 10 }, { id = "B", nominal_kv = 4.16 }]
        utilities = [{ id = "U", bus = "A", fault_ka = 1e9, x_over_r = 10 }]
        transformers = [{ id = "T", hv_bus = "A", lv_bus = "B", rated_kva = 10000, hv_kv = 10, lv_kv = 4.16, impedance_percent = 8 }]"#,
    );
    let study = ansi::study(&network, &Editions::default(), &Default::default()).unwrap();
    assert_close(study.results[4].first_cycle_x_over_r, 15.0);
    // No c and no K_T.
    assert_close(study.results[4].first_cycle_ka, 10.0 / 0.08 / (SQRT_3 * 4.16));
    assert!(
        study
            .provenance
            .assumptions
            .iter()
            .any(|note| note.text.contains("typical X/R of 15") && note.elements == ["T"])
    );
}

#[test]
fn generators_are_never_scaled_but_for_hydro_without_dampers() {
    let generator = |kind: &str| {
        format!(
            "generators = [{{ id = 'G', bus = 'A', kind = '{kind}', rated_mva = 3, rated_kv = 10, xd_subtransient_pu = 0.1, xd_transient_pu = 0.2 }}]"
        )
    };
    for (kind, expected) in [
        ("turbine", [30.0, 30.0, 15.0]),
        ("hydro", [30.0, 30.0, 15.0]),
        ("hydro-without-dampers", [20.0, 20.0, 15.0]),
        ("condenser", [30.0, 30.0, 0.0]),
    ] {
        assert_eq!(added_mva(60, &generator(kind), FirstCycle::Combined), expected);
    }
}

#[test]
fn x_over_r_comes_from_separate_networks_and_each_has_its_own() {
    let network = at_60_hz(&format!(
        r#"{BUS}
        utilities = [{{ id = "U", bus = "A", fault_mva = {}, x_over_r = 10 }}]
        motors = [{{ id = "M", bus = "A", rated_hp = 5000, rated_kva = 100000, xd_subtransient_pu = 0.2, x_over_r = 80 }}]"#,
        100.0 / 0.1f64.hypot(0.01)
    ));
    let (row, parallel) = (ansi_at(&network, "A"), |a: f64, b: f64| a * b / (a + b));
    assert_close(row.first_cycle_x_over_r, 100.0 / 3.0);
    // The multiplier scales R as well as X.
    assert_close(row.interrupting_x_over_r, parallel(0.1, 0.3) / parallel(0.01, 0.00375));
    assert_close(
        row.first_cycle_ka,
        100.0 * KA * (Complex::new(0.01, 0.1).inv() + Complex::new(0.0025, 0.2).inv()).norm(),
    );
    assert_close(
        ansi_row(&network, "A", Fault::ThreePhase, |options| options.current = Current::EOverX)
            .first_cycle_ka,
        1500.0 * KA,
    );
    assert_close(row.momentary_rms_ka, row.first_cycle_ka.unwrap() * asymmetry(100.0 / 3.0, 0.5));
    assert!(row.momentary_rms_ka > row.fixed_rms_ka && row.momentary_peak_ka > row.fixed_peak_ka);
    let (duty, ka, x) =
        (row.interrupting_duties, row.interrupting_ka.unwrap(), row.interrupting_x_over_r.unwrap());
    // A 5-cycle breaker parts after 3 cycles. Only a symmetrical rating has asymmetry built in.
    assert_close(duty[2].remote_ka, ka * asymmetry(x, 3.0) / asymmetry(17.0, 3.0));
    assert_close(duty[6].remote_ka, ka * asymmetry(x, 3.0));
    assert_eq!([duty[0].parting_cycles, duty[4].parting_cycles], [1.5, 1.0]);
    // The motor is in the denominator only.
    assert_close(row.nacd, 100.0 * KA / 0.1f64.hypot(0.01) / ka);
}

#[test]
fn a_utility_gives_back_both_its_currents_and_ratios() {
    let network = at_60_hz(&format!(
        "{BUS}\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 10, x_over_r = 20, ground_fault_ka = 11, ground_fault_x_over_r = 12 }}]"
    ));
    let row = ansi_row(&network, "A", Fault::LineToGround, |_| ());
    assert_close(row.first_cycle_ka, 11.0);
    assert_close(row.interrupting_x_over_r, 12.0);
    assert_close(iec_row(&network, "A", Fault::LineToGround, |_| ()).ikss_ka, 11.0);
    assert_close(ansi_row(&network, "A", Fault::LineToLine, |_| ()).first_cycle_x_over_r, 20.0);
    assert_eq!(row.nacd, Some(1.0));
}

#[test]
fn generator_resistance_comes_from_x2_and_ta_and_the_screen_has_three_rules() {
    let network = at_60_hz(&format!(
        "{BUS}\ngenerators = [{{ id = 'G', bus = 'A', rated_mva = 50, rated_kv = 10, xd_subtransient_pu = 0.1, x2_pu = 0.12, x0_pu = 0.05, armature_time_constant_s = 0.2, grounded = true }}]"
    ));
    let [three_phase, ground] = [Fault::ThreePhase, Fault::LineToGround]
        .map(|fault| ansi_row(&network, "A", fault, |_| ()));
    assert_close(three_phase.first_cycle_x_over_r, 120.0 * PI * 0.2 * 0.1 / 0.12);
    assert_close(ground.first_cycle_x_over_r, 0.27 / (3.0 * 0.12 / (120.0 * PI * 0.2)));
    assert!(
        ground.first_cycle_ka > three_phase.first_cycle_ka
            && three_phase.warnings[0].contains("maker")
    );
    assert_close(three_phase.screen_ka, 500.0 * KA / 0.8);
    assert_close(ground.screen_ka, 150.0 / 0.27 * KA / 0.7);
    let remote = at_60_hz(&format!(
        "{BUS}\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 10, x_over_r = 16 }}]"
    ));
    for (edition, fraction) in [("1999", 1.0), ("1979", 0.8)] {
        let row = ansi::study(&remote, &editions(edition), &Default::default())
            .unwrap()
            .results
            .remove(0);
        assert_close(row.screen_ka, row.interrupting_e_over_x_ka.unwrap() / fraction);
    }
}

#[test]
fn a_generator_is_local_up_to_one_and_a_half_times_its_reactance_and_one_transformer() {
    let nacd = |percent: f64, more: &str| {
        let network = at_60_hz(&format!(
            r#"buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "B", nominal_kv = 69 }}, {{ id = "C", nominal_kv = 13.8 }}]
            generators = [{{ id = "G", bus = "A", rated_mva = 50, rated_kv = 10, xd_subtransient_pu = 0.2, {more} }}]
            transformers = [
              {{ id = "T1", hv_bus = "B", lv_bus = "A", rated_mva = 50, hv_kv = 72, lv_kv = 10, impedance_percent = {percent} }},
              {{ id = "T2", hv_bus = "B", lv_bus = "C", rated_mva = 500, hv_kv = 69, lv_kv = 13.8, impedance_percent = 5 }}]"#
        ));
        ["A", "B", "C"].map(|bus| ansi_at(&network, bus).nacd.unwrap())
    };
    assert_eq!(nacd(10.0, ""), [0.0, 0.0, 1.0]);
    assert_eq!(nacd(29.9, ""), [0.0, 0.0, 1.0]);
    assert_eq!(nacd(30.0, ""), [0.0, 1.0, 1.0]);
    assert_eq!(nacd(30.0, "locality = 'local'"), [0.0; 3]);
    assert_eq!(nacd(10.0, "locality = 'remote'"), [1.0; 3]);
}

#[test]
fn the_estimate_is_marked_and_own_curve_points_replace_it() {
    let network = at_60_hz(&format!(
        "{BUS}\ngenerators = [{{ id = 'G', bus = 'A', rated_mva = 50, rated_kv = 10, xd_subtransient_pu = 0.1, x_over_r = 40 }}]"
    ));
    let mut catalogue = kiloamp::tables::Catalogue::default();
    let points = "format = 1\nstandard = 'ansi'\nedition = 'mine'\nbased_on = 'c37.010-1999'\n[entries.local_three_phase_symmetrical]\nvalue = [[3, 2, 30, 1.2], [5, 3, 30, 1.04], [5, 3, 50, 1.14]]";
    catalogue.add("mine", points).unwrap();
    let own = ansi::study(
        &network,
        &Editions::select(&catalogue, &["mine"]).unwrap(),
        &Default::default(),
    )
    .unwrap()
    .results
    .remove(0)
    .interrupting_duties;
    assert_close(own[2].factor, 1.09);
    // The 3-cycle points end below this X/R.
    assert_eq!(
        [
            own[1].estimated,
            own[2].estimated,
            ansi_at(&network, "A").interrupting_duties[2].estimated
        ],
        [true, false, true]
    );
    let remote = ansi_row(&network, "A", Fault::ThreePhase, |options| {
        options.weighting = Weighting::AllRemote
    })
    .interrupting_duties[2];
    assert!(!remote.estimated && remote.duty_ka == remote.remote_ka);
}

#[test]
fn series_capacitors_and_feet_per_thousand() {
    let row = |x_ohm: f64| {
        ansi_at(
            &at_60_hz(&format!(
                r#"buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "B", nominal_kv = 10 }}, {{ id = "C", nominal_kv = 10 }}]
            utilities = [{{ id = "U", bus = "A", fault_ka = 1e9, x_over_r = 10 }}]
            lines = [{{ id = "L", from_bus = "A", to_bus = "B", length_ft = 20000, r_ohm_per_kft = 0.01, x_ohm_per_kft = 0.1 }}]
            reactors = [{{ id = "X", from_bus = "B", to_bus = "C", x_ohm = {x_ohm}, r_ohm = 0.05 }}]"#
            )),
            "C",
        )
    };
    assert_close(row(-0.5).first_cycle_x_over_r, 1.5 / 0.25);
    assert_close(row(-2.0).first_cycle_ka, 10.0 / SQRT_3 / 0.25);
    assert_close(row(-3.0).first_cycle_x_over_r, 1.0 / 0.25);
    assert!(row(-0.5).warnings.is_empty() && row(-3.0).warnings[0].contains("negative"));
}
