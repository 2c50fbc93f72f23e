//! IEC 60909 rule by rule, with the mistakes that other programs have made. Each expected value is
//! worked out here from the formula.

use std::f64::consts::{PI, SQRT_2};

use kiloamp::iec::{self, Case, PeakFrom, PeakMethod, Topology};
use kiloamp::{Complex, Editions, Fault, Network, Status};

use crate::support::*;

const BUS: &str = r#"buses = [{ id = "A", nominal_kv = 10 }]"#;
const GRID: &str = r#"utilities = [{ id = "U", bus = "A", fault_ka = 10, min_fault_ka = 6, r_over_x = 0.1, x0_over_x1 = 1, r0_over_x0 = 0.1 }]"#;
const MOTOR: &str = r#"bus = "A", rated_kw = 2000, rated_kv = 10, power_factor = 0.8, efficiency_percent = 100, locked_rotor_ratio = 5"#;
/// Of that motor, with c = 1.1.
const MOTOR_KA: f64 = 1.1 * 5.0 * 2.5 / (SQRT_3 * 10.0);
const RATED_KA: f64 = 20.0 / (SQRT_3 * 10.0);

/// 20 MVA, x''d = 0.2 and sin φ = 0.6: K_G = 1.1/1.12, and it gives 5.6 times its rated current.
fn generator(more: &str) -> String {
    format!(
        r#"generators = [{{ id = "G", bus = "A", rated_mva = 20, rated_kv = 10, power_factor = 0.8, xd_subtransient_pu = 0.2, r_ohm = 0, {more} }}]"#
    )
}

fn minimum(network: &Network, edition: &str, bus: &str) -> iec::Row {
    iec_with(network, edition, |options| options.cases = vec![Case::Min])
        .results
        .into_iter()
        .find(|row| row.bus == bus)
        .unwrap()
}

#[test]
fn the_voltage_factor_follows_level_tolerance_case_and_edition() {
    let cases = [
        (
            "nominal_kv = 0.4, voltage_tolerance_percent = 6",
            [(1.05, 0.95), (1.05, 0.95), (1.0, 0.95)],
        ),
        ("nominal_kv = 0.69", [(1.1, 0.9), (1.1, 0.95), (1.05, 1.0)]),
        (
            "nominal_kv = 1, voltage_tolerance_percent = 6",
            [(1.05, 0.95), (1.05, 0.95), (1.05, 1.0)],
        ),
        ("nominal_kv = 1.1", [(1.1, 1.0); 3]),
    ];
    for (bus, factors) in cases {
        let network = network(&format!("buses = [{{ id = 'A', {bus} }}]\n{GRID}"));
        for (edition, (c_max, c_min)) in ["2016", "2001", "1988"].into_iter().zip(factors) {
            let (high, low) = (
                iec_with(&network, edition, |_| ()).results.remove(0),
                minimum(&network, edition, "A"),
            );
            assert_eq!((high.c, low.c), (Some(c_max), Some(c_min)));
            assert_close(high.ikss_ka, 10.0);
            assert_close(low.ikss_ka, 6.0);
        }
    }
}

#[test]
fn overrides_and_recalled_rules_are_declared() {
    let plain = network(&format!("{BUS}\n{GRID}"));
    assert!(!iec_with(&plain, "2016", |_| ()).provenance.departs_from_standard);
    let changes: [fn(&mut iec::Options); 3] =
        [|o| o.kappa = Some(1.8), |o| o.no_corrections = true, |o| o.feeder_c = Some(1.05)];
    assert!(
        changes
            .into_iter()
            .all(|change| iec_with(&plain, "2016", change).provenance.departs_from_standard)
    );
    assert_close(iec_row(&plain, "A", Fault::ThreePhase, changes[2]).ikss_ka, 10.0 * 1.1 / 1.05);
    let own_c = iec_with(
        &network(&format!("buses = [{{ id = 'A', nominal_kv = 10, c_max = 1.05 }}]\n{GRID}")),
        "2016",
        |_| (),
    );
    assert!(own_c.provenance.departs_from_standard && own_c.results[0].c == Some(1.05));
    assert!(
        iec_with(&plain, "1988", |_| ())
            .provenance
            .assumptions
            .iter()
            .any(|note| note.text.contains("mostly recalled"))
    );
    let above_um = iec_with(
        &network(&format!("buses = [{{ id = 'A', nominal_kv = 400 }}]\n{GRID}")),
        "2016",
        |_| (),
    );
    assert!(
        above_um.results[0].c == Some(1.1)
            && above_um.provenance.warnings[0].text.contains("highest voltage")
    );
}

#[test]
fn the_minimum_case_drops_motors_and_converters_and_in_2016_every_factor() {
    let network = network(&format!(
        r#"{BUS}
        {}
        motors = [{{ id = "M", {MOTOR} }}, {{ id = "W", kind = "induction-generator", {MOTOR} }}]
        converters = [{{ id = "D", bus = "A", kind = "doubly-fed", rated_mva = 2, peak_current_ka = 1 }}, {{ id = "F", bus = "A", rated_mva = 2, fault_current_pu = 1.2 }}]"#,
        generator("")
    ));
    assert_close(minimum(&network, "2016", "A").ikss_ka, 5.0 * RATED_KA);
    assert_close(minimum(&network, "2001", "A").ikss_ka, 5.0 * RATED_KA * 1.12 / 1.1);
    assert_close(
        minimum(&network, "2016", "A").ik_ka,
        RATED_KA / (1.8 + (1.0 + 0.2 * (1.0 - 0.85f64.powi(2)).sqrt()) / 5.0),
    );
}

#[test]
fn hot_conductors_raise_r1_and_r0() {
    let network = network(&format!(
        r#"buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "B", nominal_kv = 10 }}]
        utilities = [{{ id = "U", bus = "A", fault_ka = 1e9, x0_over_x1 = 1 }}]
        lines = [{{ id = "L", from_bus = "A", to_bus = "B", length_km = 2, r_ohm_per_km = 0.5, x_ohm_per_km = 0.1, r0_ohm_per_km = 2, x0_ohm_per_km = 0.3, end_temperature_c = {} }}]"#,
        145
    ));
    let ohms =
        iec_row(&network, "B", Fault::LineToGround, |options| options.cases = vec![Case::Min])
            .impedances;
    assert_close(ohms.r1_ohm, 1.5);
    assert_close(ohms.r0_ohm, 6.0);
    assert_close(ohms.x1_ohm, 0.2);
}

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
fn every_source_on_a_bus_keeps_its_own_factor_and_peak() {
    let machines = [
        r#"{ id = "G", bus = "A", rated_mva = 20, rated_kv = 10, power_factor = 0.8, xd_subtransient_pu = 0.2, r_ohm = 0 }"#,
        r#"{ id = "H", bus = "A", rated_mva = 100, rated_kv = 10.5, power_factor = 1, xd_subtransient_pu = 0.1, r_ohm = 0 }"#,
    ];
    let (first_ka, second_ka) = (5.6 * RATED_KA, 100.0 / (0.1 * 10.5 * SQRT_3));
    for order in [[0, 1], [1, 0]] {
        let sources = format!(
            "{BUS}\n{GRID}\ngenerators = [{}, {}]\nmotors = [{{ id = 'M', r_over_x = 0.15, {MOTOR} }}]",
            machines[order[0]], machines[order[1]]
        );
        let row = iec_at(&network(&sources), "A");
        let phasor = |ka: f64, r_over_x: f64| Complex::from_polar(ka, r_over_x.atan());
        assert_close(
            row.ikss_ka,
            (first_ka + second_ka + phasor(10.0, 0.1) + phasor(MOTOR_KA, 0.15)).norm(),
        );
        assert_close(
            row.ip_ka,
            SQRT_2
                * (kappa(0.07) * first_ka
                    + kappa(0.05) * second_ka
                    + kappa(0.1) * 10.0
                    + kappa(0.15) * MOTOR_KA),
        );
        assert_close(
            row.idc_ka,
            SQRT_2 * (first_ka + second_ka + 10.0 * (-PI).exp() + MOTOR_KA * (-1.5 * PI).exp()),
        );
        assert_eq!(
            (row.topology, row.peak_method, row.near_generator),
            (Some(Topology::MultipleSingleFed), Some(PeakFrom::MultipleSingleFed), Some(true))
        );
        // Method C scales each source's reactance before they are put in parallel.
        let at_20_hz = |ka: f64, r_over_x: f64, size: f64| ka * size / Complex::new(r_over_x, 0.4);
        let z = (at_20_hz(first_ka, 0.07, 1.0)
            + at_20_hz(second_ka, 0.05, 1.0)
            + at_20_hz(10.0, 0.1, 0.1f64.hypot(1.0))
            + at_20_hz(MOTOR_KA, 0.15, 0.15f64.hypot(1.0)))
        .inv();
        assert_close(
            iec_row(&network(&sources), "A", Fault::ThreePhase, |options| {
                options.peak_method = PeakMethod::C
            })
            .kappa,
            kappa(0.4 * z.re / z.im),
        );
    }
}

#[test]
fn methods_a_and_b_look_at_every_branch_that_carries_current_and_no_other() {
    let tables = |second_r: f64| {
        network(&format!(
            r#"
        buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "B", nominal_kv = 10 }}, {{ id = "C", nominal_kv = 10 }}, {{ id = "D", nominal_kv = 10 }}]
        {GRID}
        lines = [
          {{ id = "1", from_bus = "A", to_bus = "B", length_km = 1, r_ohm_per_km = 0.2, x_ohm_per_km = 1 }},
          {{ id = "2", from_bus = "A", to_bus = "B", length_km = 1, r_ohm_per_km = {second_r}, x_ohm_per_km = 1 }},
          {{ id = "resistive spur", from_bus = "B", to_bus = "C", length_km = 1, r_ohm_per_km = 2, x_ohm_per_km = 1 }},
          {{ id = "lossless spur", from_bus = "B", to_bus = "D", length_km = 1, r_ohm_per_km = 0, x_ohm_per_km = 1 }}]"#
        ))
    };
    let by = |method, second_r| {
        iec_row(&tables(second_r), "B", Fault::ThreePhase, |options| options.peak_method = method)
    };
    assert_close(by(PeakMethod::A, 0.25).kappa, kappa(0.1));
    assert_close(by(PeakMethod::A, 0.05).kappa, kappa(0.05));
    for (second_r, factor) in [(0.25, 1.0), (0.5, 1.15)] {
        let row = by(PeakMethod::B, second_r);
        assert_close(
            row.kappa,
            factor * kappa(row.impedances.r1_ohm.unwrap() / row.impedances.x1_ohm.unwrap()),
        );
    }
}

#[test]
fn ith_follows_the_frequency_the_decay_and_reclosing() {
    let m = |kappa: f64, cycles: f64| {
        ((4.0 * cycles * (kappa - 1.0).ln()).exp() - 1.0) / (2.0 * cycles * (kappa - 1.0).ln())
    };
    for frequency in [50, 60] {
        let row = iec_row(
            &network_at(frequency, &format!("{BUS}\n{GRID}")),
            "A",
            Fault::LineToGround,
            |options| (options.t_k_s, options.reclose_s) = (0.1, vec![0.3]),
        );
        let [first, second] = [0.1, 0.3]
            .map(|seconds| 100.0 * (1.0 + m(kappa(0.1), f64::from(frequency) * seconds)) * seconds);
        assert_close(row.joule_ka2s, first + second);
        assert_close(row.ith_ka, ((first + second) / 0.4).sqrt());
        assert_close(row.ip_ka, kappa(0.1) * SQRT_2 * 10.0);
    }
    // Ik''/Ik = 3 for 1 s gives n = 0.43776, by integrating the decaying current.
    let row = iec_at(
        &network(&format!("{BUS}\n{}", generator(&format!("lambda_max = {}", 5.6 / 3.0)))),
        "A",
    );
    assert_within(row.ith_ka, 5.6 * RATED_KA * (m(kappa(0.07), 50.0) + 0.43776).sqrt(), 1e-5);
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
fn a_raised_voltage_changes_the_factor_and_not_the_reactance() {
    assert_close(
        iec_at(&network(&format!("{BUS}\n{}", generator("voltage_offset_percent = 5"))), "A")
            .ikss_ka,
        5.6 * RATED_KA * 1.05,
    );
}

#[test]
fn a_grounded_generator_has_its_own_x2_and_x0_and_an_uncorrected_neutral() {
    let network = network(&format!(
        "{BUS}\n{}",
        generator("xq_subtransient_pu = 0.3, x0_pu = 0.1, neutral_x_ohm = 1")
    ));
    for (edition, factor) in [("2016", 1.1 / 1.12), ("1988", 1.0)] {
        let ohms = iec_with(&network, edition, |_| ()).results[3].impedances;
        assert_close(ohms.x2_ohm, factor * 0.25 * 5.0);
        assert_close(ohms.x0_ohm, factor * 0.1 * 5.0 + 3.0);
    }
}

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
    let (unit_ohm, ratio) = (0.45 * 120.0 * 120.0 / 20.0, 110.0 / 120.0);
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
fn a_grounding_transformer_gives_an_ungrounded_section_its_earth_current() {
    let tables = |more: &str| {
        network(&format!(
            "{BUS}\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 10, r_over_x = 0, grounded = false }}]\n{more}"
        ))
    };
    let row = |network: &Network, fault| iec_row(network, "A", fault, |_| ());
    let (isolated, x1) = (tables(""), 1.1 / SQRT_3);
    assert_eq!(
        (row(&isolated, Fault::LineToGround).status, row(&isolated, Fault::LineToGround).ikss_ka),
        (Status::Ungrounded, None)
    );
    assert_eq!(
        row(&isolated, Fault::DoubleLineToGround).ikss_ka,
        row(&isolated, Fault::LineToLine).ikss_ka
    );
    let grounded =
        tables("grounding_transformers = [{ id = 'Z', bus = 'A', x0_ohm = 3, neutral_x_ohm = 2 }]");
    assert_close(row(&grounded, Fault::LineToGround).ikss_ka, SQRT_3 * 11.0 / (2.0 * x1 + 9.0));
    assert_close(row(&grounded, Fault::DoubleLineToGround).earth_ka, SQRT_3 * 11.0 / (x1 + 18.0));
}

/// IEC 60909-3 gives |6·Z1d + 2·Z1f + Z0f| for two faults on one radial line.
#[test]
fn two_earth_faults_on_a_radial_line() {
    let tables = |zero: &str| {
        network(&format!(
            r#"buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "B", nominal_kv = 10 }}]
        utilities = [{{ id = "U", bus = "A", fault_ka = 10, r_over_x = 0, grounded = false }}]
        lines = [{{ id = "L", from_bus = "A", to_bus = "B", length_km = 1, r_ohm_per_km = 0.3, x_ohm_per_km = 0.4, c0_nf_per_km = 300, {zero} }}]"#
        ))
    };
    let fault = |zero, buses| {
        iec::double_earth_fault(&tables(zero), &Editions::default(), &Default::default(), buses)
            .unwrap()
            .results
            .remove(0)
    };
    let zero = "r0_ohm_per_km = 0.45, x0_ohm_per_km = 1.5";
    let expected_ka = 33.0 / Complex::new(0.6 + 0.45, 6.6 / SQRT_3 + 0.8 + 1.5).norm();
    assert_close(fault(zero, ["A", "B"]).ikss_ka, expected_ka);
    assert_close(fault(zero, ["B", "A"]).ip_ka, 2.0 * SQRT_2 * expected_ka);
    assert_close(fault("", ["A", "A"]).ikss_ka, SQRT_3 / 2.0 * 10.0);
    assert_eq!(fault("", ["A", "B"]).status, Status::MissingData);
}

#[test]
fn a_negative_thevenin_reactance_keeps_kappa_in_range_and_is_flagged() {
    let network = network(&format!(
        r#"buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "B", nominal_kv = 10 }}]
        {GRID}
        reactors = [{{ id = "C", from_bus = "A", to_bus = "B", x_ohm = -1 }}]"#
    ));
    let row = iec_at(&network, "B");
    assert_eq!((row.kappa, row.warnings.len()), (Some(2.0), 1));
    assert!(iec_at(&network, "A").warnings.is_empty());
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
