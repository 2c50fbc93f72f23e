//! Breaking and steady-state currents.

use super::*;

#[test]
fn each_kind_of_machine_decays_in_its_own_way() {
    let with = |table: &str| network(&format!("{BUS}\n{GRID}\n{table}"));
    let motor =
        |more: &str| with(&format!("motors = [{{ id = 'M', r_over_x = 0.1, {MOTOR}, {more} }}]"));
    let induction = iec_at(&motor("rpm = 1480"), "A");
    assert_close(induction.ib_ka, 10.0 + mu(5.5) * 0.57 * MOTOR_KA);
    assert_close(induction.ik_ka, 10.0);
    assert_eq!(induction.near_generator, Some(true));
    assert_close(
        iec_row(&motor("rpm = 1480"), "A", Fault::LineToLine, |_| ()).ib_ka,
        SQRT_3 / 2.0 * (10.0 + MOTOR_KA),
    );
    assert_close(
        iec_at(&motor("kind = 'induction-generator'"), "A").ib_ka,
        10.0 + mu(5.5) * MOTOR_KA,
    );
    let drive = motor("kind = 'regenerating-drive'");
    assert_close(iec_at(&drive, "A").ikss_ka, 10.0 + MOTOR_KA);
    assert_close(iec_at(&drive, "A").ib_ka, 10.0);
    assert_close(iec_row(&drive, "A", Fault::LineToGround, |_| ()).ikss_ka, 10.0);
    let synchronous_ka = MOTOR_KA * (1.0 + 0.6 * 0.2 / 0.1f64.hypot(1.0)) / 1.1;
    assert_close(
        iec_at(&motor("kind = 'synchronous'"), "A").ib_ka,
        10.0 + mu(synchronous_ka / MOTOR_KA * 5.5) * synchronous_ka,
    );
    let doubly_fed = iec_at(
        &with(&format!(
            "converters = [{{ id = 'D', bus = 'A', kind = 'doubly-fed', rated_mva = {SQRT_3}, peak_current_ka = 2, sustained_current_pu = 1.5 }}]"
        )),
        "A",
    );
    assert_close(doubly_fed.ikss_ka, 10.0 + 1.1 * 2.0 / (SQRT_2 * 1.7));
    assert_close(doubly_fed.ip_ka, kappa(0.1) * SQRT_2 * 10.0 + 1.1 * 2.0);
    assert_close(doubly_fed.ib_ka, 10.15);
    assert_close(doubly_fed.ik_ka, 10.15);
    assert_eq!(
        iec_at(
            &with(
                "loads = [{ id = 'P', bus = 'A', p_mw = 50 }]\nshunts = [{ id = 'C', bus = 'A', capacitor_mvar = 20 }]"
            ),
            "A"
        ),
        iec_at(&with(""), "A")
    );
    assert_eq!(iec_at(&with(""), "A").near_generator, Some(false));
}

#[test]
fn the_exciter_decides_whether_mu_and_lambda_hold() {
    let row = |more: &str, t_min_s: f64, case| {
        iec_row(
            &network(&format!("{BUS}\n{}", generator(more))),
            "A",
            Fault::ThreePhase,
            |options| (options.t_min_s, options.cases) = (t_min_s, vec![case]),
        )
    };
    assert_close(row("exciter = 'static'", 0.1, Case::Max).ib_ka, mu(5.6) * 5.6 * RATED_KA);
    assert_close(row("exciter = 'static'", 0.25, Case::Max).ib_ka, 5.6 * RATED_KA);
    assert_close(row("exciter = 'static-high-ceiling'", 0.1, Case::Max).ib_ka, 5.6 * RATED_KA);
    assert_close(
        row("exciter = 'compound'", 0.25, Case::Max).ib_ka,
        (0.56 + 0.94 * (-0.38f64 * 5.6).exp()) * 5.6 * RATED_KA,
    );
    assert_eq!(row("exciter = 'terminal-fed'", 0.1, Case::Max).ik_ka, Some(0.0));
    assert_close(row("exciter = 'compound', sustained_fault_ka = 3.5", 0.1, Case::Min).ik_ka, 3.5);
    assert_close(row("exciter = 'compound', sustained_fault_ka = 3.5", 0.1, Case::Max).ik_ka, 3.5);
    assert_close(row("lambda_min = 0.5", 0.1, Case::Min).ik_ka, 0.5 * RATED_KA);
    let own = iec_row(
        &network(&format!(
            "{BUS}\n{}",
            generator("xd_saturated_pu = 1, rotor = 'salient', excitation_series = 2")
        )),
        "A",
        Fault::ThreePhase,
        |options| options.lambda_from_machine = true,
    );
    assert_close(own.ik_ka, RATED_KA * 2.0 * (2.0f64 + 1.2).sqrt() / (0.8 + 1.12 / 5.6));
}

#[test]
fn a_motor_group_decays_as_one_of_its_motors() {
    for (kv, more, mw_per_pole_pair) in [
        (10.0, "lumped = true, lumped_motor_hp = 1000", 0.7457),
        (10.0, "lumped = true", 2.0),
        (0.4, "lumped = true", 0.05),
        (0.4, "", 2.0),
    ] {
        let more = format!("rated_kw = 2000, rated_kva = 2500, poles = 2, r_over_x = 0.1, {more}");
        let kept = mu(5.5) * (0.57 + 0.12 * f64::ln(mw_per_pole_pair));
        assert_within(
            iec_at(&motor_at(kv, 0.1, &more), "A").ib_ka,
            10.0 + kept * 5.5 * 2.5 / (SQRT_3 * kv),
            1e-5,
        );
    }
}

#[test]
fn decay_holds_only_within_the_times_that_the_standard_gives() {
    let kept = |network: &Network, t_min_s: f64| {
        let row = iec_row(network, "A", Fault::ThreePhase, |options| options.t_min_s = t_min_s);
        row.ib_ka.unwrap() / row.ikss_ka.unwrap()
    };
    assert_close(kept(&lone_generator("r_ohm = 0"), 0.01), 1.0);
    assert_close(kept(&lone_generator("r_ohm = 0"), 0.3), 0.56 + 0.94 * (-0.38f64 * 5.6).exp());
    let compound = network(&format!(
        "buses = [{{ id = 'A', nominal_kv = 1 }}]\ngenerators = [{{ {GENERATOR}, rated_kv = 1, r_ohm = 0, exciter = 'compound' }}]"
    ));
    assert_close(kept(&compound, 0.1), mu(5.6));
    assert_close(kept(&compound, 0.11), 1.0);
}

#[test]
fn compound_excitation_gives_its_minimum_through_the_network() {
    let network = network(&format!(
        "buses = [{{ id = 'Q', nominal_kv = 20 }}, {{ id = 'A', nominal_kv = 6 }}, {{ id = 'B', nominal_kv = 6 }}]
        transformers = [{{ id = 'T', hv_bus = 'Q', lv_bus = 'B', rated_mva = 1, hv_kv = 20, lv_kv = 6, impedance_percent = 6 }}]
        generators = [{{ {GENERATOR}, rated_kv = 6, r_ohm = 0, exciter = 'compound', sustained_fault_ka = 3.5 }}]
        utilities = [{{ id = 'U', bus = 'B', fault_ka = 10, min_fault_ka = 6, r_over_x = 0 }}]
        reactors = [{{ id = 'R', from_bus = 'A', to_bus = 'B', x_ohm = 0.5, r_ohm = 0 }}]"
    ));
    for edition in ["2016", "2001"] {
        let study = iec_with(&network, edition, |options| options.cases = vec![Case::Min]);
        let row = study.results.iter().find(|row| row.bus == "B").unwrap();
        assert_close(row.ik_ka, 6.0 + 6.0 / (6.0 / 3.5 + SQRT_3 * 0.5));
    }
}

#[test]
fn in_a_mesh_the_steady_current_is_ib_at_most_and_ik_at_least() {
    let network = network(&format!(
        "buses = [{{ id = 'A', nominal_kv = 10 }}, {{ id = 'B', nominal_kv = 10 }}, {{ id = 'C', nominal_kv = 10 }}]
        generators = [{{ {GENERATOR}, rated_kv = 10, r_ohm = 0 }}]
        utilities = [{{ id = 'U', bus = 'B', fault_ka = 10, min_fault_ka = 6, r_over_x = 0 }}]
        reactors = [
          {{ id = '1', from_bus = 'A', to_bus = 'B', x_ohm = 0.1 }},
          {{ id = '2', from_bus = 'A', to_bus = 'C', x_ohm = 0.1 }},
          {{ id = '3', from_bus = 'B', to_bus = 'C', x_ohm = 0.1 }},
        ]"
    ));
    let [most, least] = [Case::Max, Case::Min].map(|case| {
        iec_row(&network, "C", Fault::ThreePhase, |options| options.cases = vec![case])
    });
    assert!(most.ik_ka == most.ib_ka && most.ib_ka < most.ikss_ka);
    assert!(least.ik_ka == least.ikss_ka && least.ib_ka < least.ikss_ka);
}

#[test]
fn motors_make_a_fault_near_only_above_five_percent() {
    let is_near =
        |kva: f64| iec_at(&motor_at(10.0, 0.1, &format!("rated_kva = {kva}")), "A").near_generator;
    // They add 0.32 and 0.64 kA to 10 kA.
    assert_eq!([1000.0, 2000.0].map(is_near), [Some(false), Some(true)]);
}

#[test]
fn nothing_decays_in_an_unbalanced_fault() {
    let row = iec_row(&lone_generator("r_ohm = 0"), "A", Fault::LineToLine, |_| ());
    assert_close(row.ib_ka, SQRT_3 / 2.0 * 5.6 * RATED_KA);
    assert_close(row.ik_ka, SQRT_3 / 2.0 * 5.6 * RATED_KA);
}

#[test]
fn a_large_machine_at_a_low_voltage_decays_like_any_other() {
    let row = iec_at(&network(&format!(
        "buses = [{{ id = 'B', nominal_kv = 2 }}, {{ id = 'A', nominal_kv = 0.2 }}]
        generators = [{{ {GENERATOR}, rated_kv = 0.2, r_ohm = 0 }}]
        utilities = [{{ id = 'U', bus = 'A', fault_mva = 112, r_over_x = 0 }}]
        transformers = [{{ id = 'T', hv_bus = 'B', lv_bus = 'A', rated_mva = 224, hv_kv = 2, lv_kv = 0.2, impedance_percent = 11, uncorrected = true }}]"
    )), "B");
    // The generator and the utility are 112 MVA each, and the transformer is a tenth of the two.
    let (dip, own_ka) = (1.0 / 1.1, 112.0 / 1.1 / (SQRT_3 * 2.0));
    assert_close(row.ib_ka, 2.0 * own_ka - dip * (1.0 - mu(5.6 * dip)) * own_ka);
}
