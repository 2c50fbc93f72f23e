//! Power station units, and faults inside them.

use super::*;

#[test]
fn a_unit_takes_its_factor_by_tap_changer_and_edition() {
    let x1_ohm = |edition, bus: usize, transformer: &str, more: &str| {
        let tables = format!(
            r#"buses = [{{ id = "Q", nominal_kv = 110 }}, {{ id = "A", nominal_kv = 10 }}]
            transformers = [{{ id = "T", hv_bus = "Q", lv_bus = "A", rated_mva = 20, hv_kv = 120, lv_kv = 10, impedance_percent = 25, {transformer} }}]
            {}"#,
            generator(&format!("unit_transformer = 'T', {more}"))
        );
        iec_with(&network(&tables), edition, |options| {
            options.scope.faults = vec![Fault::ThreePhase]
        })
        .results[bus]
            .impedances
            .x1_ohm
    };
    let unit_ohm = 0.45 * 120.0 * 120.0 / 20.0;
    let ratio = 110.0 / 120.0;
    assert_close(
        x1_ohm("2016", 0, "on_load_tap_changer = true", "voltage_range_percent = 5"),
        unit_ohm * ratio * ratio * 1.1 / 1.03,
    );
    assert_close(
        x1_ohm(
            "2016",
            0,
            "on_load_tap_changer = true, lowest_operating_kv = 115",
            "voltage_offset_percent = 5",
        ),
        unit_ohm * ratio * 115.0 / 120.0 / 1.1025 * 1.1 / 1.03,
    );
    assert_close(x1_ohm("2016", 0, "", ""), unit_ohm * ratio * 1.1 / 1.12);
    assert_close(
        x1_ohm("2016", 0, "tap_percent = -2.5", "voltage_range_percent = 5"),
        unit_ohm * ratio / 1.05 * 0.975 * 1.1 / 1.12,
    );
    assert_close(x1_ohm("1988", 0, "", ""), unit_ohm * ratio * ratio * 1.1 / 0.97);
    assert_close(x1_ohm("2016", 1, "", "voltage_range_percent = 5"), 1.1 / 1.12 / 1.05);
}

#[test]
fn inside_a_unit_the_source_is_at_the_generators_rated_voltage() {
    let network = network(&format!(
        "buses = [{{ id = 'Q', nominal_kv = 110 }}, {{ id = 'A', nominal_kv = 10 }}]
        transformers = [{{ id = 'T', hv_bus = 'Q', lv_bus = 'A', rated_mva = 20, hv_kv = 115, lv_kv = 10.5, impedance_percent = 12, on_load_tap_changer = true }}]
        generators = [{{ {GENERATOR}, rated_kv = 10.5, r_ohm = 0, unit_transformer = 'T' }}]"
    ));
    assert_close(iec_at(&network, "A").ikss_ka, 5.6 * 20.0 / (SQRT_3 * 10.5));
}

#[test]
fn auxiliaries_that_the_grid_also_feeds_are_outside_the_unit() {
    let network = network(&format!(
        "buses = [{{ id = 'Q', nominal_kv = 110 }}, {{ id = 'A', nominal_kv = 10 }}, {{ id = 'X', nominal_kv = 6 }}]
        transformers = [
          {{ id = 'T', hv_bus = 'Q', lv_bus = 'A', rated_mva = 20, hv_kv = 110, lv_kv = 10, impedance_percent = 12 }},
          {{ id = 'Aux', hv_bus = 'A', lv_bus = 'X', rated_mva = 2, hv_kv = 10, lv_kv = 6, impedance_percent = 6 }},
          {{ id = 'Start', hv_bus = 'Q', lv_bus = 'X', rated_mva = 2, hv_kv = 110, lv_kv = 6, impedance_percent = 6 }},
        ]
        generators = [{{ {GENERATOR}, rated_kv = 10, r_ohm = 0, unit_transformer = 'T' }}]"
    ));
    let is_inside = |bus| {
        let steps = kiloamp::iec::explain(&network, &Editions::default(), &Default::default(), bus)
            .unwrap()
            .steps;
        steps.iter().any(|step| step.section.contains("inside its unit"))
    };
    assert_eq!(["A", "X"].map(is_inside), [true, false]);
}
