//! Machines in the three networks, and typical data.

use super::*;

#[test]
fn each_motor_class_has_its_multipliers_and_its_limits() {
    let motor = |more: &str| {
        format!(
            "motors = [{{ id = 'M', bus = 'A', rated_kva = 1000, xd_subtransient_pu = 0.1, {more} }}]"
        )
    };
    let large = [10.0, 6.666667, 0.0];
    let medium = [8.333333, 3.333333, 0.0];
    let small = [5.988024, 0.0, 0.0];
    let cases = [
        ("rated_hp = 1001, rpm = 1780", large),
        ("rated_hp = 1000, rpm = 1780", medium),
        ("rated_kw = 746, poles = 4", medium),
        ("rated_hp = 251, rpm = 3560", large),
        ("rated_hp = 250, rpm = 3600", medium),
        ("rated_hp = 500", large),
        ("rated_kw = 747, poles = 4", large),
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
fn a_synchronous_motor_with_no_resistance_takes_the_typical_x_over_r_of_its_size() {
    let network = network(&format!(
        "{BUS}
        utilities = [{{ id = 'U', bus = 'A', fault_ka = 10, x_over_r = 33 }}]
        motors = [{{ id = 'M', bus = 'A', kind = 'synchronous', rated_kva = 5000 }}]"
    ));
    assert_close(ansi_at(&network, "A").first_cycle_x_over_r, 33.0);
}

#[test]
fn a_doubly_fed_unit_feeds_until_the_contacts_part() {
    let unit = format!(
        "converters = [{{ id = 'D', bus = 'A', kind = 'doubly-fed', rated_mva = 2, kappa = 2, r_over_x = 0, peak_current_ka = {} }}]",
        2.0 * SQRT_2 * 9.0 * KA
    );
    assert_eq!(added_mva(60, &unit, FirstCycle::Combined), [9.0, 9.0, 0.0]);
}
