//! What a verdict comes with: its governing check, its reasons, its wave and the rating to buy.

use std::f64::consts::{PI, SQRT_2, TAU};

use kiloamp::duty::CheckKind::*;
use kiloamp::duty::Verdict::*;
use kiloamp::duty::{self, Duty};
use kiloamp::{Editions, Fault, Network};

use crate::support::*;

/// A device on an ungrounded bus of 20 kA.
fn supplied(kv: f64, x_over_r: f64, device: &str) -> Network {
    network(&format!(
        "buses = [{{ id = 'A', nominal_kv = {kv} }}]
        utilities = [{{ id = 'U', bus = 'A', fault_ka = 20, x_over_r = {x_over_r}, grounded = false }}]
        devices = [{{ id = 'Q', bus = 'A', {device} }}]"
    ))
}

fn evaluated(network: &Network, change: impl FnOnce(&mut duty::Options)) -> Duty {
    let mut options = duty::Options::default();
    change(&mut options);
    duty::evaluate(network, &Editions::default(), &options).unwrap()
}

fn assumes(network: &Network, text: &str) -> bool {
    evaluated(network, |_| ()).provenance.assumptions.iter().any(|note| note.text.contains(text))
}

#[test]
fn only_doubts_and_failures_are_findings() {
    assert_eq!(
        [Pass, Marginal, NotEvaluated, Review, Fail].map(duty::Verdict::is_finding),
        [false, false, true, true, true]
    );
}

#[test]
fn a_failing_current_governs_over_a_voltage_that_fails_by_more() {
    let device = |ka: f64| {
        judged(&supplied(
            10.0,
            10.0,
            &format!("kind = 'iec-fuse', rated_kv = 3.6, breaking_ka = {ka}"),
        ))
    };
    assert_eq!(device(16.0).governing_check().unwrap().check, Breaking);
    assert_eq!(device(40.0).governing_check().unwrap().check, Voltage);
}

#[test]
fn the_suggested_rating_scales_the_short_time_rating_with_it() {
    // Icw is 0.4 of Icu, so 20 kA below 90 % of it needs an Icu above 55.6 kA.
    let device = "kind = 'iec-lv-breaker', rated_kv = 0.4, breaking_ka = 25, short_time_ka = 10";
    assert_eq!(judged(&supplied(0.4, 3.0, device)).smallest_passing_ka, Some(65.0));
    // A dc component in doubt does not stand in the way of a suggestion.
    let device = "kind = 'iec-hv-breaker', rated_kv = 12, breaking_ka = 16";
    assert_eq!(judged(&supplied(10.0, 17.0, device)).smallest_passing_ka, Some(25.0));
}

#[test]
fn the_wave_is_that_of_the_governing_fault() {
    for kind in ["iec-hv-breaker", "ansi-hv-breaker"] {
        let device = format!("kind = '{kind}', rated_kv = 12, breaking_ka = 16");
        let wave = judged(&supplied(10.0, 10.0, &device)).wave.unwrap();
        assert_close(wave.initial_ka, 20.0);
        assert_close(wave.time_constant_s, 10.0 / (TAU * 50.0));
    }
}

#[test]
fn contact_parting_in_cycles_sets_the_dc_component() {
    let device =
        "kind = 'iec-hv-breaker', rated_kv = 12, breaking_ka = 25, contact_parting_cycles = 3";
    let device = judged(&supplied(10.0, 10.0, device));
    assert_close(check(&device, DcComponent).duty, 100.0 * (-TAU * 2.5 / 10.0).exp());
}

#[test]
fn an_unusual_voltage_needs_five_percent_more() {
    let device = |kv: f64| {
        judged(&supplied(
            900.0,
            10.0,
            &format!("kind = 'iec-fuse', rated_kv = {kv}, breaking_ka = 40"),
        ))
    };
    assert_eq!([device(945.0).verdict, device(944.0).verdict], [Pass, Review]);
}

#[test]
fn an_ansi_device_needs_its_voltage_and_a_busbar_its_bracing() {
    let device = |text| judged(&supplied(0.48, 2.0, text));
    assert_eq!(device("kind = 'ansi-lv-breaker', breaking_ka = 65").verdict, Review);
    assert_eq!(device("kind = 'ansi-busbar', breaking_ka = 65").verdict, Pass);
    assert_eq!(device("kind = 'ansi-busbar', breaking_ka = 18").verdict, Fail);
    assert_eq!(device("kind = 'ansi-busbar', breaking_ka = 65, rated_kv = 0.24").verdict, Fail);
}

#[test]
fn a_doubt_about_the_currents_reaches_the_verdict() {
    for kind in ["iec-fuse", "ansi-hv-fuse"] {
        let device = judged(&network(&format!(
            "buses = [{{ id = 'A', nominal_kv = 10 }}, {{ id = 'B', nominal_kv = 10 }}]
            utilities = [{{ id = 'U', bus = 'A', fault_ka = 20, x_over_r = 1, grounded = false }}]
            reactors = [{{ id = 'C', from_bus = 'A', to_bus = 'B', x_ohm = -1, r_ohm = 0.1 }}]
            devices = [{{ id = 'Q', bus = 'B', kind = '{kind}', rated_kv = 12, breaking_ka = 63 }}]"
        )));
        assert!(device.verdict == Review && device.reasons.concat().contains("negative"));
    }
}

#[test]
fn x_over_r_45_is_the_last_that_ansi_settles() {
    let device = "kind = 'ansi-hv-breaker', rated_kv = 15, breaking_ka = 40";
    // The limit is at 60 Hz, and this network is at 50.
    assert_eq!([37.5, 37.6].map(|x| judged(&supplied(10.0, x, device)).verdict), [Pass, Review]);
}

#[test]
fn the_estimated_duty_is_shown_only_where_it_is_lower() {
    let device = "kind = 'ansi-hv-breaker', rated_kv = 15, breaking_ka = 40";
    assert_eq!(check(&judged(&supplied(10.0, 30.0, device)), Interrupting).estimated_duty, None);
    let device = judged(&network_at(60, &format!(
        "buses = [{{ id = 'A', nominal_kv = 10 }}]
        generators = [{{ id = 'G', bus = 'A', rated_mva = {}, rated_kv = 10, xd_subtransient_pu = 0.1, x_over_r = 40 }}]
        devices = [{{ id = 'Q', bus = 'A', {device} }}]",
        20.0 * SQRT_3
    )));
    let decay = 1.0 - 0.035 * 3.0 * (1.0 - (-2.0f64).exp());
    assert_close(
        check(&device, Interrupting).estimated_duty,
        20.0 / f64::hypot(1.0, 1.0 / 40.0) * decay * asymmetry(40.0, 3.0) / asymmetry(17.0, 3.0),
    );
}

#[test]
fn an_offset_that_just_reaches_zero_is_no_missing_zero() {
    let device = judged(&network(
        "buses = [{ id = 'A', nominal_kv = 10 }]
        utilities = [{ id = 'U', bus = 'A', fault_ka = 20, r_over_x = 0, grounded = false }]
        devices = [{ id = 'Q', bus = 'A', kind = 'iec-hv-breaker', rated_kv = 12, breaking_ka = 40 }]",
    ));
    assert_close(check(&device, Making).duty, 2.0 * SQRT_2 * 20.0);
    assert!(!device.reasons.concat().contains("current zero"));
}

#[test]
fn what_was_assumed_or_left_out_is_said() {
    let low_voltage =
        |text: &str| supplied(0.48, 2.0, &format!("rated_kv = 0.48, breaking_ka = 65, {text}"));
    for (text, assumed) in [
        ("kind = 'ansi-lv-breaker'", true),
        ("kind = 'ansi-lv-breaker', lv_type = 'power'", false),
        ("kind = 'ansi-lv-breaker', test_x_over_r = 5", false),
        ("kind = 'ansi-lv-fuse'", false),
    ] {
        assert_eq!(assumes(&low_voltage(text), "no type"), assumed, "{text}");
    }
    let fuse = low_voltage("kind = 'ansi-lv-fuse'");
    assert!(assumes(&fuse, "bus total") && !assumes(&fuse, "out of service"));
    assert!(
        !assumes(&low_voltage("kind = 'ansi-busbar'"), "bus total")
            && !assumes(&plant(), "bus total")
    );
    assert!(assumes(&low_voltage("kind = 'ansi-lv-fuse', in_service = false"), "out of service"));
    let one_fault = evaluated(&fuse, |options| options.scope.faults = vec![Fault::ThreePhase]);
    assert_has(&serde_json::to_string(&one_fault).unwrap(), &["Not every kind of fault"]);
    let at_lv = evaluated(&plant(), |options| options.scope.buses = vec!["LV".into()]);
    assert_eq!(
        at_lv.devices.iter().map(|device| &*device.id).collect::<Vec<_>>(),
        ["Q-LV", "Q-MCC"]
    );
}

#[test]
fn a_doubt_in_any_scenario_counts() {
    let device = judged(&network(
        "buses = [{ id = 'A', nominal_kv = 10 }]
        utilities = [
          { id = 'U', bus = 'A', fault_ka = 10, x_over_r = 10, grounded = false },
          { id = 'Spare', bus = 'A', fault_ka = 1, x_over_r = 10, grounded = true, in_service = false },
        ]
        scenarios = [{ id = 'both', put_in = ['Spare'] }]
        devices = [{ id = 'Q', bus = 'A', kind = 'iec-fuse', rated_kv = 12, breaking_ka = 40 }]",
    ));
    assert!(device.verdict == Review && device.reasons.concat().contains("zero-sequence"));
}

#[test]
fn a_missing_zero_counts_only_in_a_current_that_matters() {
    let verdict = |kw: f64| {
        judged(&network(&format!(
            "buses = [{{ id = 'A', nominal_kv = 10 }}]
            utilities = [{{ id = 'U', bus = 'A', fault_ka = 20, x_over_r = 10, grounded = false }}]
            motors = [{{ id = 'M', bus = 'A', rated_kw = {kw}, locked_rotor_ratio = 5, poles = 12, x_over_r = 100 }}]
            devices = [{{ id = 'Q', bus = 'A', element = 'M', kind = 'iec-hv-breaker', rated_kv = 12, breaking_ka = 40, contact_parting_s = 0.05 }}]"
        )))
        .verdict
    };
    // The motors give 0.09 and 0.9 kA, on either side of 1 % of the rating.
    assert_eq!([200.0, 2000.0].map(verdict), [Pass, Review]);
}

#[test]
fn a_stated_test_x_over_r_replaces_that_of_the_type_and_is_explained() {
    let device = "kind = 'ansi-lv-breaker', lv_type = 'power', test_x_over_r = 3, breaking_ka = 65";
    let network = supplied(0.48, 10.0, device);
    let factor = (1.0 + (-PI / 10.0).exp()) / (1.0 + (-PI / 3.0).exp());
    assert_close(check(&judged(&network), Interrupting).duty, 20.0 * factor);
    let steps =
        duty::explain(&network, &Editions::default(), &Default::default(), "Q").unwrap().steps;
    assert_close(steps.iter().find(|step| step.symbol == "M").unwrap().value, factor);
}

#[test]
fn a_low_voltage_fuse_is_compared_with_its_own_kind() {
    // At X/R 10, ANSI adds 15 % for a low-voltage fuse and nothing for a power fuse.
    let network = supplied(0.48, 10.0, "kind = 'iec-fuse', rated_kv = 0.5, breaking_ka = 21");
    let compared = kiloamp::compare::study(&network, &Editions::default(), &Default::default());
    let device = &compared.unwrap().judged_differently[0];
    assert_eq!((device.verdict, device.other_verdict), (Marginal, Fail));
}
