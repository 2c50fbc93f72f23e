//! Assumed data and rare options of both standards. Each expected value is worked out here.

use std::f64::consts::{SQRT_2, TAU};

use kiloamp::ansi::{self, Weighting};
use kiloamp::iec::{Case, PeakMethod};
use kiloamp::{Complex, Editions, Fault, Network};

use crate::support::*;

const BUS: &str = "buses = [{ id = 'A', nominal_kv = 10 }]";
const TWO_BUSES: &str = "buses = [{ id = 'A', nominal_kv = 10 }, { id = 'B', nominal_kv = 10 }]";
/// It gives 5.6 times its rated current by IEC, and 5 times by ANSI.
const GENERATOR: &str =
    "id = 'G', bus = 'A', rated_mva = 20, power_factor = 0.8, xd_subtransient_pu = 0.2";
const RATED_KA: f64 = 20.0 / (SQRT_3 * 10.0);

fn generator(more: &str) -> Network {
    network(&format!("{BUS}\ngenerators = [{{ {GENERATOR}, rated_kv = 10, {more} }}]"))
}

/// A motor beside a utility of 10 kA.
fn motor(kv: f64, r_over_x: f64, more: &str) -> Network {
    network(&format!(
        "buses = [{{ id = 'A', nominal_kv = {kv} }}]
        utilities = [{{ id = 'U', bus = 'A', fault_ka = 10, r_over_x = {r_over_x} }}]
        motors = [{{ id = 'M', bus = 'A', rated_kv = {kv}, locked_rotor_ratio = 5, {more} }}]"
    ))
}

#[test]
fn a_machine_with_no_resistance_takes_the_fictitious_one_and_says_so() {
    let r_over_x = |network: &Network| {
        let ohms = iec_at(network, "A").impedances;
        ohms.r1_ohm.unwrap() / ohms.x1_ohm.unwrap()
    };
    assert_close(r_over_x(&generator("")), 0.07);
    assert_close(
        r_over_x(&motor(10.0, 0.07, "kind = 'synchronous', rated_kva = 60000, count = 2")),
        0.07,
    );
    assert_close(
        r_over_x(&motor(10.0, 0.05, "kind = 'synchronous', rated_kva = 100000, count = 2")),
        0.05,
    );
    for (more, unknown) in [("", true), ("x_over_r = 30", false)] {
        let study = iec_with(&generator(more), "2016", |_| ());
        let noted =
            study.provenance.assumptions.iter().any(|note| note.text.contains("R_Gf stands in"));
        assert_eq!((noted, !study.results[0].warnings.is_empty()), (unknown, unknown));
    }
    let typical = motor(10.0, 1.0 / 33.0, "kind = 'synchronous', rated_kva = 5000");
    assert_close(ansi_at(&typical, "A").first_cycle_x_over_r, 33.0);
}

#[test]
fn a_motor_with_only_its_power_takes_the_assumed_power_factor_and_efficiency() {
    // 720 kW/(0.8·0.9) = 1 MVA.
    let row = iec_at(&motor(10.0, 0.1, "rated_kw = 720, r_over_x = 0.1"), "A");
    assert_close(row.ikss_ka, 10.0 + 5.5 / (SQRT_3 * 10.0));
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
            iec_at(&motor(kv, 0.1, &more), "A").ib_ka,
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
    assert_close(kept(&generator("r_ohm = 0"), 0.01), 1.0);
    assert_close(kept(&generator("r_ohm = 0"), 0.3), 0.56 + 0.94 * (-0.38f64 * 5.6).exp());
    let compound = network(&format!(
        "buses = [{{ id = 'A', nominal_kv = 0.4 }}]\ngenerators = [{{ {GENERATOR}, rated_kv = 0.4, r_ohm = 0, exciter = 'compound' }}]"
    ));
    assert_close(kept(&compound, 0.1), mu(5.6));
    assert_close(kept(&compound, 0.11), 1.0);
}

#[test]
fn n_is_the_mean_square_of_the_decaying_current() {
    let (seconds, transient) = (0.4, 3.0 / (0.88 + 0.17 * 3.0));
    let squared = |step: u32| {
        let time = (f64::from(step) + 0.5) / 1e4 * seconds * transient / 3.1;
        ((1.0 + (3.0 - transient) * (-10.0 * time).exp() + (transient - 1.0) * (-time).exp()) / 3.0)
            .powi(2)
    };
    let exponent = 4.0 * 50.0 * seconds * (kappa(0.07) - 1.0).ln();
    let heat = 2.0 * exponent.exp_m1() / exponent + (0..10_000).map(squared).sum::<f64>() / 1e4;
    let network = generator(&format!("r_ohm = 0, lambda_max = {}", 5.6 / 3.0));
    let row = iec_row(&network, "A", Fault::ThreePhase, |options| options.t_k_s = seconds);
    assert_close(row.ith_ka, 5.6 * RATED_KA * heat.sqrt());
}

#[test]
fn method_b_is_capped_by_voltage_level() {
    for (kv, cap) in [(0.4, 1.8), (10.0, 2.0)] {
        let network = network(&format!(
            "buses = [{{ id = 'A', nominal_kv = {kv} }}, {{ id = 'B', nominal_kv = {kv} }}]
            utilities = [{{ id = 'U', bus = 'A', fault_ka = 1, r_over_x = 0.09 }}]
            reactors = [{{ id = 'R', from_bus = 'A', to_bus = 'B', x_ohm = 0.001, r_ohm = 0.001 }}]"
        ));
        let row = iec_row(&network, "B", Fault::ThreePhase, |options| {
            options.peak_method = PeakMethod::B
        });
        assert_close(row.kappa, cap);
    }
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
fn peak_and_dc_of_parallel_lines_come_from_their_equivalent_frequency() {
    let lines = |second: &str, more: &str| {
        let data = "from_bus = 'A', to_bus = 'B', length_km = 10, x_ohm_per_km = 0.4, r0_ohm_per_km = 0.3, x0_ohm_per_km = 1.2";
        network(&format!(
            "{TWO_BUSES}
            utilities = [{{ id = 'U', bus = 'A', fault_ka = 1e9, x_over_r = 10, x0_over_x1 = 1 }}]
            lines = [{{ id = '1', r_ohm_per_km = 0.1, {data} }}, {{ id = '2', {second}, {data} }}]\n{more}"
        ))
    };
    let coupled = lines(
        "r_ohm_per_km = 0.1",
        "couplings = [{ id = 'K', line_a = '1', line_b = '2', r0_ohm_per_km = 0.1, x0_ohm_per_km = 0.8 }]",
    );
    // Z1 = 0.5 + j2 and Z0 = 2 + j10.
    for (from_loop, r_over_x) in [(false, 0.25), (true, 3.0 / 14.0)] {
        let row = iec_row(&coupled, "B", Fault::LineToGround, |options| {
            options.earth_peak_from_loop = from_loop
        });
        assert_close(row.kappa, kappa(r_over_x));
    }
    // At f·t = 1.5, fc/f is 0.15.
    let row = iec_row(&lines("r_ohm_per_km = 0.01", ""), "B", Fault::ThreePhase, |options| {
        options.t_min_s = 0.03
    });
    let ohm = (Complex::new(1.0, 0.6).inv() + Complex::new(0.1, 0.6).inv()).inv();
    assert_close(
        row.idc_ka,
        SQRT_2 * row.ikss_ka.unwrap() * (-TAU * 1.5 * ohm.re / ohm.im * 0.15).exp(),
    );
}

#[test]
fn a_capacitive_ground_current_is_marked_as_outside_the_standard() {
    for (utility, outside) in [("grounded = false", true), ("x0_over_x1 = 1", false)] {
        let network = network(&format!(
            "{TWO_BUSES}
            utilities = [{{ id = 'U', bus = 'A', fault_ka = 10, x_over_r = 10, {utility} }}]
            lines = [{{ id = 'L', from_bus = 'A', to_bus = 'B', length_km = 9, r_ohm_per_km = 0.1, x_ohm_per_km = 0.1, r0_ohm_per_km = 1, x0_ohm_per_km = 1, c0_nf_per_km = 300 }}]"
        ));
        let marked =
            |fault| iec_row(&network, "A", fault, |_| ()).warnings.concat().contains("isolated");
        assert_eq!([Fault::LineToGround, Fault::LineToLine].map(marked), [outside, false]);
    }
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
fn a_converter_is_remote_and_its_current_ignores_the_prefault_voltage() {
    let network = network(&format!(
        "{BUS}
        generators = [{{ {GENERATOR}, rated_kv = 10, x_over_r = 1e4 }}]
        converters = [{{ id = 'F', bus = 'A', rated_mva = 20, fault_current_pu = 1.2 }}]"
    ));
    let row = |weighting| {
        ansi_row(&network, "A", Fault::ThreePhase, |options| {
            (options.prefault_pu, options.weighting) = (1.05, weighting)
        })
    };
    assert_close(row(Weighting::Interpolated).nacd, 1.2 / (1.2 + 5.25));
    let [predominant, local, remote] =
        [Weighting::Predominant, Weighting::AllLocal, Weighting::AllRemote]
            .map(|weighting| row(weighting).interrupting_duties[2].factor);
    assert!(predominant == local && local < remote);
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

#[test]
fn own_points_count_only_for_their_breaker_and_ground_faults_take_no_estimate() {
    let network = generator("x_over_r = 30, grounded = true, x0_pu = 0.1");
    let mut catalogue = kiloamp::tables::Catalogue::default();
    let points = "format = 1\nstandard = 'ansi'\nedition = 'mine'\nbased_on = 'c37.010-1999'\n[entries.local_three_phase_symmetrical]\nvalue = [[5, 4, 50, 1.0], [8, 3, 50, 1.0]]";
    catalogue.add("mine", points).unwrap();
    let editions = Editions::select(&catalogue, &["mine"]).unwrap();
    let rows = ansi::study(&network, &editions, &Default::default()).unwrap().results;
    let (three_phase, ground) = (rows[0].interrupting_duties[2], rows[3].interrupting_duties[2]);
    assert!(three_phase.estimated && !ground.estimated && ground.duty_ka == ground.remote_ka);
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

#[test]
fn a_fixed_kappa_holds_in_the_earth_loop_too() {
    let row = iec_row(
        &generator("r_ohm = 0, grounded = true, x0_pu = 0.1"),
        "A",
        Fault::LineToGround,
        |options| (options.kappa, options.earth_peak_from_loop) = (Some(1.5), true),
    );
    assert_close(row.kappa, 1.5);
}

#[test]
fn the_1988_edition_corrects_the_positive_sequence_only() {
    let rows = iec_with(&generator("r_ohm = 0"), "1988", |_| ()).results;
    assert_close(rows[1].ikss_ka, 11.0 / (1.1 / 1.12 + 1.0));
}

#[test]
fn motors_make_a_fault_near_only_above_five_percent() {
    let is_near =
        |kva: f64| iec_at(&motor(10.0, 0.1, &format!("rated_kva = {kva}")), "A").near_generator;
    // They add 0.32 and 0.64 kA to 10 kA.
    assert_eq!([1000.0, 2000.0].map(is_near), [Some(false), Some(true)]);
}
