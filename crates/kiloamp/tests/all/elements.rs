//! From nameplates to ohms, with no standard's factors. Each expected value is worked out here.

use std::f64::consts::{PI, SQRT_2};

use kiloamp::classical::{self, Period};
use kiloamp::{Complex, Fault, Network, ReturnPath, Status};

use crate::support::*;

/// A stiff, grounded utility at A, and a bus B of this voltage.
fn beyond_a(kv: f64, tables: &str) -> Network {
    network(&format!(
        "buses = [{{ id = 'A', nominal_kv = 10 }}, {{ id = 'B', nominal_kv = {kv} }}]
        utilities = [{{ id = 'U', bus = 'A', fault_ka = 1e9, x0_over_x1 = 1 }}]
        {tables}"
    ))
}

/// The line-to-ground row of the last bus.
fn last_row(network: &Network, change: impl FnOnce(&mut classical::Options)) -> classical::Row {
    let mut options = classical::Options::default();
    change(&mut options);
    classical::study(network, &options).unwrap().results.pop().unwrap()
}

/// Z1 and Z0 at the last bus, each as R and X.
#[track_caller]
fn assert_ohms(network: &Network, positive: (f64, f64), zero: (f64, f64)) {
    let ohms = last_row(network, |_| ()).impedances;
    for (r, x, expected) in [(ohms.r1_ohm, ohms.x1_ohm, positive), (ohms.r0_ohm, ohms.x0_ohm, zero)]
    {
        assert_near(Complex::new(r.unwrap(), x.unwrap()), expected.0, expected.1, 1e-4);
    }
}

#[test]
fn a_reactor_may_be_given_in_ohms_or_on_its_rating() {
    let reactor = |data: &str| {
        beyond_a(
            10.0,
            &format!("reactors = [{{ id = 'R', from_bus = 'A', to_bus = 'B', {data} }}]"),
        )
    };
    assert_ohms(&reactor("x_ohm = 2, x_over_r = 8"), (0.25, 2.0), (0.25, 2.0));
    assert_ohms(
        &reactor("x_ohm = 2, r_ohm = 0.1, r0_ohm = 0.3, x0_ohm = 1"),
        (0.1, 2.0),
        (0.3, 1.0),
    );
    assert_ohms(
        &reactor("impedance_percent = 5, rated_mva = 2, x_over_r = 0.75"),
        (2.0, 1.5),
        (2.0, 1.5),
    );
    let x = 0.06 * 11.0 / (SQRT_3 * 0.4);
    assert_ohms(
        &reactor("impedance_percent = 6, rated_ka = 0.4, rated_kv = 11"),
        (0.0, x),
        (0.0, x),
    );
}

#[test]
fn a_line_may_be_given_in_feet_and_return_through_its_protective_conductor() {
    let line = beyond_a(
        10.0,
        "lines = [{ id = 'L', from_bus = 'A', to_bus = 'B', length_ft = 4000, parallel = 2, r_ohm_per_kft = 0.1, x_ohm_per_kft = 0.2, r0_ohm_per_kft = 0.3, x0_ohm_per_kft = 0.5, pe_r_ohm_per_km = 1, pe_x_ohm_per_km = 0.5 }]",
    );
    assert_ohms(&line, (0.2, 0.4), (0.6, 1.0));
    let ohms =
        last_row(&line, |options| options.scope.return_path = Some(ReturnPath::Pe)).impedances;
    assert_close(ohms.x0_ohm, 0.4 + 3.0 * 0.5 * 0.6096);
}

#[test]
fn capacitance_grows_with_length_and_circuits_and_only_the_classical_method_keeps_c1() {
    let line = beyond_a(
        10.0,
        "lines = [{ id = 'L', from_bus = 'A', to_bus = 'B', length_km = 30, parallel = 2, r_ohm_per_km = 0, x_ohm_per_km = 0.4, c_nf_per_km = 300 }]",
    );
    let half_ohm = -2.0 / (100.0 * PI * 300e-9 * 60.0);
    assert_close(last_row(&line, |_| ()).impedances.x1_ohm, parallel(6.0, half_ohm));
    assert_close(iec_at(&line, "B").impedances.x1_ohm, 6.0);
    assert_close(ansi_at(&line, "B").impedances.x1_ohm, 6.0);
}

#[test]
fn a_shunt_has_a_zero_sequence_only_where_it_states_one() {
    let shunt = |data: &str| {
        beyond_a(
            10.0,
            &format!(
                "reactors = [{{ id = 'R', from_bus = 'A', to_bus = 'B', x_ohm = 2 }}]
            shunts = [{{ id = 'C', bus = 'B', {data} }}]"
            ),
        )
    };
    assert_ohms(&shunt("capacitor_mvar = 8"), (0.0, parallel(2.0, -12.5)), (0.0, 2.0));
    assert_ohms(&shunt("x_ohm = 6, x0_ohm = 2"), (0.0, 1.5), (0.0, 1.0));
}

#[test]
fn a_transformers_resistance_may_be_given_in_three_ways() {
    for resistance in ["resistance_percent = 6", "load_loss_kw = 60", "x_over_r = 1.3333333333"] {
        let network = beyond_a(
            5.0,
            &format!(
                "transformers = [{{ id = 'T', hv_bus = 'A', lv_bus = 'B', rated_mva = 1, hv_kv = 10, lv_kv = 5, impedance_percent = 10, vector_group = 'Dyn5', {resistance} }}]"
            ),
        );
        assert_ohms(&network, (1.5, 2.0), (1.5, 2.0));
    }
}

#[test]
fn a_tolerance_lowers_the_impedance_but_in_the_minimum_case() {
    let network = beyond_a(
        5.0,
        "transformers = [{ id = 'T', hv_bus = 'A', lv_bus = 'B', rated_mva = 1, hv_kv = 10, lv_kv = 5, impedance_percent = 8, impedance_tolerance_percent = 10 }]",
    );
    assert_close(ansi_at(&network, "B").impedances.x1_ohm, 1.8);
    let minimum = iec_row(&network, "B", Fault::ThreePhase, |options| {
        options.cases = vec![kiloamp::iec::Case::Min]
    });
    assert_close(minimum.impedances.x1_ohm, 2.2);
}

#[test]
fn the_magnetising_branch_of_a_star_star_may_lie_anywhere_between_its_windings() {
    for share in [0.0, 0.25, 1.0] {
        let network = beyond_a(
            5.0,
            &format!(
                "transformers = [{{ id = 'T', hv_bus = 'A', lv_bus = 'B', rated_mva = 1, hv_kv = 10, lv_kv = 5, impedance_percent = 8, vector_group = 'YNyn0', z0_magnetizing_ratio = 5, z0_magnetizing_r_over_x = 0.75, z0_hv_share = {share}, hv_neutral_r_ohm = 4 }}]"
            ),
        );
        let behind = (Complex::new(3.0, 2.0 * share).inv() + Complex::new(6.0, 8.0).inv()).inv();
        assert_ohms(&network, (0.0, 2.0), (behind.re, behind.im + 2.0 * (1.0 - share)));
    }
}

/// B is at the second winding, and the tertiary is unloaded.
fn three_winding(more: &str) -> Network {
    beyond_a(
        5.0,
        &format!(
            "three_winding_transformers = [{{ id = 'T', hv_bus = 'A', mv_bus = 'B', hv_kv = 10, mv_kv = 5, lv_kv = 1, hv_mva = 2, mv_mva = 1, lv_mva = 1, hv_mv_impedance_percent = 8, hv_lv_impedance_percent = 12, mv_lv_impedance_percent = 16, {more} }}]"
        ),
    )
}

#[test]
fn each_pair_of_three_windings_has_its_own_base_and_zero_sequence() {
    // On the 5 kV side the pairs are 1, 0.75 and 0.5 Ω, and in the zero sequence 0.8, 0.45 and 0.45 Ω.
    let network = three_winding(
        "vector_group = 'YNyn0d5', hv_mv_base_mva = 2, hv_lv_base_mva = 4, mv_lv_base_mva = 8, hv_mv_x0_over_x1 = 0.8, hv_lv_x0_over_x1 = 0.6, mv_lv_x0_over_x1 = 0.9, mv_neutral_r_ohm = 1",
    );
    assert_ohms(&network, (0.0, 1.0), (3.0, 0.4 + parallel(0.4, 0.05)));
    let zigzag =
        three_winding("vector_group = 'Dzn0d0', hv_mv_x0_over_x1 = 0.1, mv_neutral_x_ohm = 1");
    assert_ohms(&zigzag, (0.0, 2.0), (0.0, 3.2));
}

#[test]
fn a_winding_may_be_open_and_the_first_may_state_its_clock() {
    let open = three_winding("vector_group = 'YN0yn0d5', open_at = ['B']");
    assert_eq!(last_row(&open, |_| ()).status, Status::Unfed);
}

#[test]
fn a_utility_whose_two_ratios_clash_still_meets_its_ground_current() {
    // A negative R0 becomes 0. With a negative X0, Z0 takes the angle of Z1.
    for (x_over_r, ground_ka, ground_x_over_r, r0_over_x0) in
        [(5.0, 12.0, 40.0, 0.0), (20.0, 14.0, 1.0, 0.05)]
    {
        let network = network(&format!(
            "{BUS}\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 10, x_over_r = {x_over_r}, ground_fault_ka = {ground_ka}, ground_fault_x_over_r = {ground_x_over_r} }}]"
        ));
        let study = classical::study(&network, &Default::default()).unwrap();
        let row = &study.results[3];
        assert_close(row.current_ka, ground_ka);
        assert_close(row.impedances.r0_ohm, r0_over_x0 * row.impedances.x0_ohm.unwrap());
        assert_has(&study.provenance.warnings[0].text, &["cannot both hold"]);
    }
}

#[test]
fn converters_have_their_stated_impedances_and_a_doubly_fed_one_fades() {
    let with = |unit: &str| {
        network(&format!(
            "{BUS}
            utilities = [{{ id = 'U', bus = 'A', fault_mva = 100, r_over_x = 0, grounded = false }}]
            converters = [{{ id = 'F', bus = 'A', rated_mva = 1, r2_ohm = 1, x2_ohm = 1, x0_ohm = 3, {unit} }}]"
        ))
    };
    let doubly_fed = with(&format!(
        "kind = 'doubly-fed', kappa = 2, r_over_x = 0, peak_current_ka = {}",
        20.0 * SQRT_2 / SQRT_3
    ));
    assert_ohms(&doubly_fed, (0.0, 0.5), (0.0, 3.0));
    let later =
        |network| last_row(network, |options| options.period = Period::Transient).impedances;
    assert_close(later(&doubly_fed).x1_ohm, 1.0);
    // j1 ∥ (1 + j1) = 0.2 + j0.6.
    assert_close(later(&with("fault_current_pu = 1")).r2_ohm, 0.2);
}

#[test]
fn the_tuning_coil_is_in_ohms_at_its_own_voltage() {
    let network = beyond_a(5.0,
        "transformers = [{ id = 'T', hv_bus = 'A', lv_bus = 'B', rated_mva = 1, hv_kv = 10, lv_kv = 5, impedance_percent = 12, vector_group = 'Dyn5', lv_neutral_x_ohm = 50 }]
        shunts = [{ id = 'C', bus = 'B', x_ohm = -300, x0_ohm = -300 }]");
    assert_close(last_row(&network, |_| ()).tuning_coil_ohm, (300.0 - 3.0) / 3.0);
}

#[test]
fn grounding_is_effective_up_to_both_limits() {
    for (x0, r0_over_x0, effective) in
        [(3.0, 0.0, true), (3.01, 0.0, false), (2.0, 0.5, true), (2.0, 0.51, false)]
    {
        let network = network(&format!(
            "{BUS}\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 10, r_over_x = 0, x0_over_x1 = {x0}, r0_over_x0 = {r0_over_x0} }}]"
        ));
        assert_eq!(last_row(&network, |_| ()).effectively_grounded, Some(effective));
    }
}

#[test]
fn a_motor_that_draws_reactive_power_has_a_lower_voltage_behind_it() {
    let network = network(&format!(
        "{BUS}
        utilities = [{{ id = 'U', bus = 'A', fault_mva = 100, r_over_x = 0 }}]
        motors = [{{ id = 'M', bus = 'A', rated_kva = 10000, xd_subtransient_pu = 0.2, q_mvar = 5 }}]"
    ));
    let mut options = classical::Options::default();
    options.scope.contributions = true;
    let shares =
        classical::study(&network, &options).unwrap().results.remove(0).contributions.unwrap();
    assert_close(shares[0].current_ka, 105.0 / (SQRT_3 * 10.0));
    assert_close(shares[1].current_ka, 45.0 / (SQRT_3 * 10.0));
}

#[test]
fn a_star_leg_of_zero_stays_negligible_in_a_small_impedance() {
    let network = network(
        "buses = [{ id = 'A', nominal_kv = 0.2 }, { id = 'B', nominal_kv = 0.1 }]
        utilities = [{ id = 'U', bus = 'A', fault_ka = 1e9 }]
        three_winding_transformers = [{ id = 'T', hv_bus = 'A', mv_bus = 'B', hv_kv = 0.2, mv_kv = 0.1, lv_kv = 0.1, hv_mva = 1, mv_mva = 1, lv_mva = 1, hv_mv_impedance_percent = 6, hv_lv_impedance_percent = 6, mv_lv_impedance_percent = 12 }]",
    );
    assert_close(last_row(&network, |_| ()).impedances.x1_ohm, 0.06 * 0.01);
}

#[test]
fn a_load_has_a_zero_sequence_only_where_it_is_grounded_and_ansi_sees_no_shunt() {
    let with = |tables: &str| {
        beyond_a(
            10.0,
            &format!(
                "reactors = [{{ id = 'R', from_bus = 'A', to_bus = 'B', x_ohm = 2 }}]\n{tables}"
            ),
        )
    };
    for (grounded, x0) in [(false, 2.0), (true, 1.0)] {
        let load = format!(
            "loads = [{{ id = 'P', bus = 'B', p_mw = 0, q_mvar = 50, grounded = {grounded} }}]"
        );
        assert_ohms(&with(&load), (0.0, 1.0), (0.0, x0));
    }
    let shunt = with("shunts = [{ id = 'C', bus = 'B', x_ohm = 2, x0_ohm = 2 }]");
    assert_close(ansi_row(&shunt, "B", Fault::LineToGround, |_| ()).impedances.x0_ohm, 2.0);
}
