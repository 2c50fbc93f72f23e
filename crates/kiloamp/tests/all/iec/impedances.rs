//! Correction factors, and the data assumed where a nameplate is silent.

use super::*;

#[test]
fn three_winding_factors_take_cmax_of_each_pairs_lower_side_and_spare_the_neutral() {
    let network = network(
        r#"
        buses = [{ id = "A", nominal_kv = 20 }, { id = "B", nominal_kv = 0.69 }, { id = "C", nominal_kv = 0.4, voltage_tolerance_percent = 6 }]
        utilities = [{ id = "U", bus = "A", fault_ka = 1e9, grounded = false }]
        [[three_winding_transformers]]
        id = "T"
        hv_bus = "A"
        mv_bus = "B"
        lv_bus = "C"
        hv_kv = 20
        mv_kv = 0.69
        lv_kv = 0.4
        hv_mva = 2
        mv_mva = 1
        lv_mva = 1
        hv_mv_impedance_percent = 6
        hv_lv_impedance_percent = 5
        mv_lv_impedance_percent = 11
        vector_group = "Dyn5yn5"
        lv_neutral_r_ohm = 0.01"#,
    );
    assert_close(iec_at(&network, "B").impedances.x1_ohm, 0.95 * 1.1 / 1.036 * 0.06 * 0.69 * 0.69);
    let ohms = iec_row(&network, "C", Fault::LineToGround, |_| ()).impedances;
    assert_close(ohms.x0_ohm, 0.95 * 1.05 / 1.03 * 0.05 * 0.16);
    assert_close(ohms.r0_ohm, 0.03);
    // With no factors, the high-voltage leg of the star is exactly zero.
    assert_close(
        iec_row(&network, "C", Fault::ThreePhase, |options| options.no_corrections = true)
            .impedances
            .x1_ohm,
        0.05 * 0.16,
    );
}

#[test]
fn converters_add_by_magnitude_with_each_faults_own_current_and_factor() {
    let network = network(&format!(
        r#"{BUS}
        utilities = [{{ id = "U", bus = "A", fault_ka = 10, r_over_x = 0, x0_over_x1 = 2, r0_over_x0 = 0 }}]
        converters = [{{ id = "F", bus = "A", rated_mva = {}, fault_current_pu = 1.3, ll_fault_current_pu = 1.0, lg_fault_current_pu = 0.8, sustained_current_pu = 1.1, x2_ohm = {} }}]"#,
        10.0 * SQRT_3,
        1.1 / SQRT_3
    ));
    let row = |fault| iec_row(&network, "A", fault, |_| ());
    assert_close(row(Fault::ThreePhase).ikss_ka, 11.3);
    assert_close(row(Fault::ThreePhase).ip_ka, SQRT_2 * (2.0 * 10.0 + 1.3));
    assert_close(row(Fault::ThreePhase).ib_ka, 11.1);
    assert_close(row(Fault::ThreePhase).ik_ka, 11.1);
    assert_close(row(Fault::ThreePhase).idc_ka, SQRT_2 * 10.0);
    // The converter's X2 halves Z2.
    assert_close(row(Fault::LineToLine).ikss_ka, SQRT_3 / 1.5 * 11.0);
    assert_close(row(Fault::LineToGround).ikss_ka, 3.0 / 3.5 * 10.8);
    assert_close(row(Fault::LineToGround).ip_ka, SQRT_2 * 3.0 / 3.5 * 20.8);
    let older = iec_with(&network, "2001", |_| ());
    assert_close(older.results[0].ikss_ka, 10.0);
    assert!(older.provenance.warnings[0].text.contains("wind and PV"));
}

#[test]
fn a_motors_default_r_over_x_goes_by_voltage_and_power_per_pole_pair() {
    for (kv, poles, r_over_x) in [(10.0, 4, 0.10), (10.0, 6, 0.15), (1.0, 2, 0.42)] {
        let tables = |more: &str| {
            network(&format!(
                "buses = [{{ id = 'A', nominal_kv = {kv} }}]\n{GRID}\nmotors = [{{ id = 'M', bus = 'A', rated_kw = 2000, poles = {poles}, {more} }}]"
            ))
        };
        assert_eq!(
            iec_at(&tables(""), "A"),
            iec_at(&tables(&format!("r_over_x = {r_over_x}")), "A")
        );
    }
}

#[test]
fn a_raised_voltage_changes_the_factor_and_not_the_reactance() {
    assert_close(
        iec_at(&network(&format!("{BUS}\n{}", generator("voltage_offset_percent = 5"))), "A")
            .ikss_ka,
        5.6 * RATED_KA * 1.05,
    );
}

#[test]
fn k_t_may_come_from_operation_and_spares_a_wind_unit() {
    let x1_ohm = |transformer: &str, motors: &str| {
        let tables = format!(
            r#"buses = [{{ id = "Q", nominal_kv = 110 }}, {{ id = "A", nominal_kv = 10 }}]
            utilities = [{{ id = "U", bus = "Q", fault_ka = 1e9 }}]
            transformers = [{{ id = "T", hv_bus = "Q", lv_bus = "A", rated_mva = 10, hv_kv = 110, lv_kv = 10, impedance_percent = 10, {transformer} }}]
            motors = [{motors}]"#
        );
        iec_at(&network(&tables), "A").impedances.x1_ohm
    };
    assert_close(
        x1_ohm(
            "highest_operating_kv = 10.5, highest_loading_pu = 0.9, loading_power_factor = 0.8",
            "",
        ),
        1.1 / 1.05 / 1.054,
    );
    assert_close(
        x1_ohm(
            "",
            &format!(
                "{{ id = 'W', kind = 'induction-generator', unit_transformer = 'T', r_over_x = 0, {MOTOR} }}"
            ),
        ),
        8.0 / 9.0,
    );
}

#[test]
fn a_share_is_carried_across_a_transformer_by_its_rated_ratio() {
    let row = iec_row(
        &kiloamp::load(in_repository("fixtures/kasikci-13/network.toml")).unwrap(),
        "F",
        Fault::ThreePhase,
        |options| options.scope.contributions = true,
    );
    let shares = row.contributions.unwrap();
    let [feeder, transformer] =
        ["Q", "T"].map(|id| shares.iter().find(|share| share.element == id).unwrap());
    assert_close(feeder.own_ka, transformer.current_ka * 6.3 / 20.0);
}

#[test]
fn a_machine_with_no_resistance_takes_the_fictitious_one_and_says_so() {
    let r_over_x = |network: &Network| {
        let ohms = iec_at(network, "A").impedances;
        ohms.r1_ohm.unwrap() / ohms.x1_ohm.unwrap()
    };
    assert_close(r_over_x(&lone_generator("")), 0.07);
    assert_close(
        r_over_x(&motor_at(10.0, 0.07, "kind = 'synchronous', rated_kva = 60000, count = 2")),
        0.07,
    );
    assert_close(
        r_over_x(&motor_at(10.0, 0.05, "kind = 'synchronous', rated_kva = 100000, count = 2")),
        0.05,
    );
    for (more, unknown) in [("", true), ("x_over_r = 30", false)] {
        let study = iec_with(&lone_generator(more), "2016", |_| ());
        let noted =
            study.provenance.assumptions.iter().any(|note| note.text.contains("R_Gf stands in"));
        assert_eq!((noted, !study.results[0].warnings.is_empty()), (unknown, unknown));
    }
}

#[test]
fn a_motor_with_only_its_power_takes_the_assumed_power_factor_and_efficiency() {
    // 720 kW/(0.8·0.9) = 1 MVA.
    let row = iec_at(&motor_at(10.0, 0.1, "rated_kw = 720, r_over_x = 0.1"), "A");
    assert_close(row.ikss_ka, 10.0 + 5.5 / (SQRT_3 * 10.0));
}

#[test]
fn a_motor_with_no_locked_rotor_ratio_takes_that_of_its_kind() {
    for (more, ratio) in [("", 7.0), ("lumped = true", 5.0), ("kind = 'regenerating-drive'", 3.0)] {
        let network = network(&format!(
            "{BUS}\n{GRID}
            motors = [{{ id = 'M', bus = 'A', rated_hp = 1000, power_factor = 0.746, efficiency_percent = 100, r_over_x = 0.1, {more} }}]"
        ));
        assert_close(iec_at(&network, "A").ikss_ka, 10.0 + 1.1 * ratio / (SQRT_3 * 10.0));
    }
}
