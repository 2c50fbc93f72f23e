//! X/R from separate networks, and what rests on it.

use super::*;

#[test]
fn x_over_r_comes_from_separate_networks_and_each_has_its_own() {
    let network = at_60_hz(&format!(
        r#"{BUS}
        utilities = [{{ id = "U", bus = "A", fault_mva = {}, x_over_r = 10 }}]
        motors = [{{ id = "M", bus = "A", rated_hp = 5000, rated_kva = 100000, xd_subtransient_pu = 0.2, x_over_r = 80 }}]"#,
        100.0 / 0.1f64.hypot(0.01)
    ));
    let row = ansi_at(&network, "A");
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
    let duty = row.interrupting_duties;
    let ka = row.interrupting_ka.unwrap();
    let x = row.interrupting_x_over_r.unwrap();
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

#[test]
fn the_time_to_peak_shortens_at_a_low_x_over_r_and_the_screen_ends_at_17() {
    let row = |x_over_r: f64, fault| {
        let tables = format!(
            "{BUS}\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 10, x_over_r = {x_over_r}, ground_fault_ka = 10 }}]"
        );
        ansi_row(&network_at(60, &tables), "A", fault, |_| ())
    };
    let cycles = 0.49 - 0.1 * (-1.0f64).exp();
    assert_close(
        row(3.0, Fault::ThreePhase).momentary_peak_ka,
        10.0 * SQRT_2 * (1.0 + (-TAU * cycles / 3.0).exp()),
    );
    let at_17 = row(17.0, Fault::ThreePhase);
    assert_close(at_17.screen_ka, at_17.interrupting_e_over_x_ka.unwrap());
    // With Z0 = Z1 the earth current equals the three-phase one.
    assert_close(row(17.0, Fault::DoubleLineToGround).earth_ka, 10.0);
    assert_eq!(at_17.earth_ka, None);
}

/// A stiff utility at A, and branches on to B.
fn behind(kv: f64, branches: &str) -> Network {
    at_60_hz(&format!(
        "buses = [{{ id = 'A', nominal_kv = {kv} }}, {{ id = 'B', nominal_kv = {kv} }}]
        utilities = [{{ id = 'U', bus = 'A', fault_ka = 1e9, x_over_r = 10 }}]
        {branches}"
    ))
}

fn reactors(ohms: &[(f64, f64)]) -> String {
    let row = |(id, (r, x)): (usize, &(f64, f64))| {
        format!("{{ id = '{id}', from_bus = 'A', to_bus = 'B', r_ohm = {r}, x_ohm = {x} }},")
    };
    format!("reactors = [{}]", ohms.iter().enumerate().map(row).collect::<String>())
}

#[test]
fn a_branch_with_no_reactance_adds_none() {
    let x_over_r = ansi_at(&behind(10.0, &reactors(&[(0.001, 0.0)])), "B").first_cycle_x_over_r;
    assert!(x_over_r < Some(1e-3));
}

#[test]
fn a_negative_reactance_in_either_reduction_is_flagged() {
    // The reactance is negative in the X network alone, then in the complex one alone.
    for ohms in [[(0.01, 1.0), (5.0, -0.5)], [(5.0, 1.0), (0.01, -2.0)]] {
        let row = ansi_at(&behind(10.0, &reactors(&ohms)), "B");
        assert_has(&row.warnings.concat(), &["negative"]);
    }
}

#[test]
fn up_to_1_kv_the_current_is_always_e_over_z() {
    for (kv, ohm) in [(1.0, 0.5), (1.1, 0.4)] {
        let network = behind(kv, &reactors(&[(0.3, 0.4)]));
        let row =
            ansi_row(&network, "B", Fault::ThreePhase, |options| options.current = Current::EOverX);
        assert_close(row.first_cycle_ka, kv / (SQRT_3 * ohm));
    }
}

#[test]
fn each_kind_of_element_has_its_own_typical_x_over_r() {
    let line =
        "lines = [{ id = 'L', from_bus = 'A', to_bus = 'B', length_km = 1, x_ohm_per_km = 1 }]";
    assert_close(ansi_at(&behind(10.0, line), "B").first_cycle_x_over_r, 16.0);
    assert_close(ansi_at(&behind(10.0, &reactors(&[(0.0, 1.0)])), "B").first_cycle_x_over_r, 80.0);
    let utility = |more: &str| {
        at_60_hz(&format!("{BUS}\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 10, {more} }}]"))
    };
    assert_close(ansi_at(&utility("r_over_x = 0"), "A").first_cycle_x_over_r, 40.0);
    let no_r0 = utility("x_over_r = 10, x0_over_x1 = 1, r0_over_x0 = 0");
    let row = ansi_row(&no_r0, "A", Fault::LineToGround, |_| ());
    assert_close(row.first_cycle_x_over_r, 3.0 / (0.2 + 1.0 / 40.0));
}
