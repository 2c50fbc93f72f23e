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

/// A lossless unit on a stiff grid. Its auxiliary bus X lies behind 0.5 Ω at generator voltage.
fn station(spare_buses: usize) -> Network {
    let spare = |row: &dyn Fn(usize) -> String| (0..spare_buses).map(row).collect::<String>();
    let buses = spare(&|bus| format!("{{ id = '{bus}', nominal_kv = 5 }},"));
    let spurs =
        spare(&|bus| format!("{{ id = '{bus}', from_bus = 'X', to_bus = '{bus}', x_ohm = 1 }},"));
    network(&format!(
        "buses = [{{ id = 'Q', nominal_kv = 110 }}, {{ id = 'A', nominal_kv = 10 }}, {{ id = 'X', nominal_kv = 5 }}, {buses}]
        utilities = [{{ id = 'U', bus = 'Q', fault_ka = 1e9, r_over_x = 0 }}]
        transformers = [
            {{ id = 'T', hv_bus = 'Q', lv_bus = 'A', rated_mva = 20, hv_kv = 110, lv_kv = 10, impedance_percent = 25 }},
            {{ id = 'Aux', hv_bus = 'A', lv_bus = 'X', rated_mva = 20, hv_kv = 10, lv_kv = 5, impedance_percent = 10, uncorrected = true }},
        ]
        reactors = [{spurs}]
        {}",
        generator("unit_transformer = 'T'")
    ))
}

/// K_G,S·X''d.
const GENERATOR_OHM: f64 = 1.1 / 1.12;

/// From X, at generator voltage, with this factor on the unit transformer.
fn to_auxiliaries_ohm(factor: f64) -> f64 {
    0.5 + parallel(GENERATOR_OHM, factor * 1.25)
}

#[test]
fn at_the_auxiliaries_the_generator_decays_without_its_transformer() {
    let total_ohm = to_auxiliaries_ohm(1.1 / 0.85);
    let total_ka = 11.0 / (SQRT_3 * total_ohm);
    let dip = 1.0 - 0.5 / total_ohm;
    let own_ka = dip * 11.0 / (SQRT_3 * GENERATOR_OHM);
    for form in [iec::BreakingForm::Reactance, iec::BreakingForm::Impedance] {
        let row =
            iec_row(&station(0), "X", Fault::ThreePhase, |options| options.breaking_form = form);
        assert_close(row.ib_ka, 2.0 * (total_ka - dip * (1.0 - mu(own_ka / RATED_KA)) * own_ka));
    }
}

#[test]
fn in_1988_the_unit_transformer_takes_cmax_inside_the_unit() {
    let rows =
        iec_with(&station(0), "1988", |options| options.scope.buses = vec!["X".into()]).results;
    assert_close(rows[0].impedances.x1_ohm, to_auxiliaries_ohm(1.1) / 4.0);
}

#[test]
fn a_network_of_over_2000_nodes_is_no_units_auxiliaries() {
    for (spare_buses, factor) in [(1998, 1.1 / 0.85), (2010, 1.1 / 1.12)] {
        let row = iec_row(&station(spare_buses), "X", Fault::ThreePhase, |options| {
            options.scope.buses = vec!["X".into()];
            options.scope.faults = vec![Fault::ThreePhase];
        });
        assert_close(row.impedances.x1_ohm, to_auxiliaries_ohm(factor) / 4.0);
    }
}

#[test]
fn a_converter_among_the_auxiliaries_adds_all_its_current_at_the_generator() {
    let mut file = station(0).file().clone();
    let mut converter = kiloamp::network::Converter::default();
    (converter.id, converter.bus) = ("F".into(), "X".into());
    (converter.rated_mva, converter.fault_current_pu) = (20.0, Some(1.0));
    file.converters.push(converter);
    let without_ka = 11.0 / (SQRT_3 * parallel(GENERATOR_OHM, 1.25));
    assert_close(iec_at(&Network::new(file).unwrap(), "A").ikss_ka, without_ka + RATED_KA);
}

/// The search uses the unit's outside factor, with which the generator seems farther away.
#[test]
fn a_generator_that_is_near_only_by_the_inside_factors_still_decays() {
    let mut file = station(0).file().clone();
    file.transformers[1].impedance_percent = 21.0;
    let row = iec_at(&Network::new(file).unwrap(), "X");
    let behind_ohm = parallel(GENERATOR_OHM, 1.1 / 0.85 * 1.25);
    let dip = behind_ohm / (behind_ohm + 1.05);
    let own_ka = dip * 11.0 / (SQRT_3 * GENERATOR_OHM);
    assert_close(
        row.ikss_ka.unwrap() - row.ib_ka.unwrap(),
        2.0 * dip * (1.0 - mu(own_ka / RATED_KA)) * own_ka,
    );
}
