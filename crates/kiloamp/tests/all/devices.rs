//! Each kind of device against its ratings, on a utility whose currents are known.

use std::f64::consts::{PI, SQRT_2};

use kiloamp::duty::CheckKind::*;
use kiloamp::duty::Verdict::*;
use kiloamp::duty::{self, DeviceResult, Location};
use kiloamp::{Editions, Fault};

use crate::support::*;

/// A device on a bus of 20 kA, whose ground faults are lower unless the utility says otherwise.
fn on_bus(frequency_hz: u32, kv: f64, utility: &str, device: &str) -> DeviceResult {
    let zero = if utility.contains("ground") { "" } else { ", grounded = false" };
    judged(&network_at(
        frequency_hz,
        &format!(
            "buses = [{{ id = 'A', nominal_kv = {kv} }}]\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 20, {utility}{zero} }}]\ndevices = [{{ id = 'Q', bus = 'A', {device} }}]"
        ),
    ))
}

fn iec_hv(utility: &str, ratings: &str) -> DeviceResult {
    on_bus(50, 10.0, utility, &format!("kind = 'iec-hv-breaker', {ratings}"))
}

fn ansi_hv(utility: &str, ratings: &str) -> DeviceResult {
    on_bus(60, 13.8, utility, &format!("kind = 'ansi-hv-breaker', {ratings}"))
}

fn peak_ka(x_over_r: f64) -> f64 {
    kappa(1.0 / x_over_r) * SQRT_2 * 20.0
}

#[test]
fn the_verdict_turns_at_90_and_above_100_percent() {
    for (rating, verdict) in
        [(25.0, Pass), (22.23, Pass), (22.22, Marginal), (20.0, Marginal), (19.999, Fail)]
    {
        let device = iec_hv("x_over_r = 10", &format!("rated_kv = 12, breaking_ka = {rating}"));
        assert_eq!(
            (device.verdict, device.check, device.wave.is_some()),
            (verdict, Some(Breaking), verdict == Fail)
        );
        assert_within(device.duty_percent, 2000.0 / rating, 1e-5);
        assert_close(device.through_ka, 20.0);
        assert_eq!(device.smallest_passing_ka, (verdict == Fail).then_some(25.0));
    }
    let mut options = duty::Options::default();
    options.marginal_percent = Some(60.0);
    assert!(
        duty::evaluate(&plant(), &Editions::default(), &options)
            .unwrap()
            .devices
            .iter()
            .any(|device| device.verdict == Marginal)
    );
}

#[test]
fn a_doubt_never_passes() {
    let good = "rated_kv = 12, breaking_ka = 40";
    assert_eq!(iec_hv("x_over_r = 10", good).verdict, Pass);
    assert_eq!(iec_hv("x_over_r = 10, grounded = true", good).verdict, Review);
    assert_eq!(
        iec_hv("x_over_r = 10, grounded = true", "rated_kv = 12, breaking_ka = 16").verdict,
        Fail
    );
    assert_eq!(iec_hv("x_over_r = 10", "breaking_ka = 40").verdict, Review);
    assert_eq!(iec_hv("x_over_r = 10", "rated_kv = 12, making_peak_ka = 100").verdict, Review);
    assert_eq!(iec_hv("x_over_r = 10", "rated_kv = 12").verdict, NotEvaluated);
    let unfed = iec_hv("in_service = false", good);
    assert!(
        unfed.verdict == NotEvaluated && unfed.through_ka.is_none() && !unfed.reasons.is_empty()
    );
}

#[test]
fn the_rated_voltage_must_reach_um() {
    for (kv, verdict) in [(12.0, Pass), (11.0, Review), (10.0, Fail), (7.2, Fail)] {
        assert_eq!(
            iec_hv("x_over_r = 10", &format!("rated_kv = {kv}, breaking_ka = 40")).verdict,
            verdict
        );
    }
    let stated = |kv: f64| {
        judged(&network(&format!(
            "buses = [{{ id = 'A', nominal_kv = 10, highest_kv = 11 }}]\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 9, grounded = false }}]\ndevices = [{{ id = 'Q', bus = 'A', kind = 'iec-fuse', rated_kv = {kv}, breaking_ka = 40 }}]"
        )))
    };
    assert_eq!([stated(11.0).verdict, stated(10.9).verdict], [Pass, Fail]);
    assert_eq!(ansi_hv("x_over_r = 10", "rated_kv = 13.2, breaking_ka = 40").check, Some(Voltage));
    assert_eq!(
        on_bus(
            50,
            0.69,
            "x_over_r = 3",
            "kind = 'iec-lv-breaker', rated_kv = 0.415, breaking_ka = 50"
        )
        .verdict,
        Fail
    );
}

#[test]
fn making_dc_and_short_time_of_an_iec_breaker() {
    let device = |utility, more: &str| {
        iec_hv(
            utility,
            &format!("rated_kv = 12, breaking_ka = 25, contact_parting_s = 0.05, {more}"),
        )
    };
    let standard = device("x_over_r = 14.1", "");
    assert_eq!((standard.verdict, check(&standard, Making).rating), (Pass, Some(62.5)));
    assert_close(check(&standard, Making).duty, peak_ka(14.1));
    assert_within(check(&standard, DcComponent).rating, 33.0, 0.005);
    let at_60_hz = on_bus(
        60,
        10.0,
        "x_over_r = 17",
        "kind = 'iec-hv-breaker', rated_kv = 12, breaking_ka = 25",
    );
    assert_eq!((at_60_hz.verdict, check(&at_60_hz, Making).rating), (Pass, Some(65.0)));
    let slow = device("x_over_r = 30", "");
    assert_eq!((slow.verdict, check(&slow, DcComponent).verdict), (Review, Review));
    assert_close(check(&slow, AsymmetricalBreaking).duty, 20.0 * asymmetry(30.0, 2.5));
    assert_close(
        check(&slow, AsymmetricalBreaking).rating,
        25.0 * (1.0 + 2.0 * (-100.0f64 / 45.0).exp()).sqrt(),
    );
    let special = device("x_over_r = 30", "dc_time_constant_ms = 120");
    assert_eq!((special.verdict, check(&special, Making).rating), (Pass, Some(67.5)));
    assert_eq!(device("x_over_r = 30", "dc_time_constant_ms = 45").checks, slow.checks);
    let lossless = device("x_over_r = 200", "");
    assert_eq!((lossless.verdict, lossless.check), (Fail, Some(AsymmetricalBreaking)));
    assert_close(lossless.wave.unwrap().time_constant_s, 200.0 / (100.0 * PI));
    assert_eq!(device("x_over_r = 10", "making_peak_ka = 49").verdict, Fail);
    let ratings = [
        "clearing_time_s = 4",
        "clearing_time_s = 0.5",
        "clearing_time_s = 4, short_time_ka = 24, short_time_s = 3",
    ]
    .map(|more| check(&device("x_over_r = 10", more), ShortTime).rating.unwrap());
    assert_eq!(ratings, [12.5, 25.0, 24.0 * 0.75f64.sqrt()]);
    assert!(check(&device("x_over_r = 10", "clearing_time_s = 0.5"), ShortTime).duty > 20.5);
}

#[test]
fn an_iec_low_voltage_breaker_gets_no_credit_for_decay() {
    let device = |more: &str| {
        on_bus(
            50,
            0.4,
            "x_over_r = 8",
            &format!("kind = 'iec-lv-breaker', rated_kv = 0.415, {more}"),
        )
    };
    for (icu, n) in [(6.0, 1.5), (10.0, 1.7), (20.0, 2.0), (50.0, 2.1), (65.0, 2.2)] {
        assert_close(check(&device(&format!("breaking_ka = {icu}")), Making).rating, n * icu);
    }
    // A high X/R shows as a making failure.
    let short = device("breaking_ka = 22");
    assert_eq!(
        (short.verdict, short.check, short.smallest_passing_ka),
        (Fail, Some(Making), Some(36.0))
    );
    assert_eq!(device("breaking_ka = 36, service_breaking_ka = 18").check, Some(ServiceBreaking));
    let delayed = "breaking_ka = 36, short_time_ka = 18, clearing_time_s = 0.25";
    assert_eq!(
        (device(delayed).verdict, check(&device(delayed), ShortTime).rating),
        (Fail, Some(36.0))
    );
    assert_eq!(device(&format!("{delayed}, instantaneous_override = true")).verdict, Pass);
    let devices =
        duty::evaluate(&plant(), &Editions::default(), &Default::default()).unwrap().devices;
    assert_eq!(Some(check(&devices[11], Breaking).duty), devices[11].through_ka);
}

#[test]
fn busbars_carry_the_bus_total() {
    let assembly =
        on_bus(50, 0.4, "x_over_r = 3", "kind = 'iec-busbar', element = 'U', short_time_ka = 25");
    assert_eq!((assembly.verdict, check(&assembly, Making).rating), (Pass, Some(52.5)));
    assert_eq!(assembly.governing.unwrap().side, Location::BusTotal);
    assert_eq!(
        on_bus(
            50,
            10.0,
            "x_over_r = 10",
            "kind = 'iec-busbar', short_time_ka = 25, making_peak_ka = 45"
        )
        .verdict,
        Fail
    );
    assert_eq!(
        check(
            &on_bus(50, 10.0, "x_over_r = 10", "kind = 'iec-busbar', short_time_ka = 25"),
            Making
        )
        .rating,
        Some(62.5)
    );
    let braced = on_bus(60, 13.8, "x_over_r = 10", "kind = 'ansi-busbar', short_time_ka = 25");
    assert_eq!(
        (braced.verdict, check(&braced, Making).rating, braced.duty_percent),
        (Pass, Some(65.0), Some(80.0))
    );
    assert_eq!(
        on_bus(60, 13.8, "x_over_r = 10", "kind = 'ansi-busbar', momentary_rms_ka = 31").verdict,
        Fail
    );
    assert_eq!(
        on_bus(60, 0.48, "x_over_r = 12", "kind = 'ansi-busbar', short_time_ka = 22").verdict,
        Fail
    );
    assert_eq!(
        on_bus(60, 0.48, "x_over_r = 12", "kind = 'ansi-busbar', momentary_rms_ka = 50").verdict,
        Pass
    );
    assert_eq!(on_bus(60, 0.48, "x_over_r = 12", "kind = 'ansi-busbar'").verdict, NotEvaluated);
}

fn feeder(device: &str) -> DeviceResult {
    judged(&network(&format!(
        r#"buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "B", nominal_kv = 10 }}]
        utilities = [{{ id = "U", bus = "A", fault_ka = 20, min_fault_ka = 10, r_over_x = 0, x0_over_x1 = 9, r0_over_x0 = 0 }}]
        lines = [{{ id = "L", from_bus = "A", to_bus = "B", length_km = 1, r_ohm_per_km = 0, x_ohm_per_km = {0}, r0_ohm_per_km = 0, x0_ohm_per_km = {0} }}]
        devices = [{{ id = "Q", element = "L", {device} }}]"#,
        1.0 / SQRT_3
    )))
}

#[test]
fn a_cable_is_judged_at_its_start_and_at_its_far_end() {
    let cable = |bus: &str, more: &str| {
        feeder(&format!("kind = 'cable', bus = '{bus}', clearing_time_s = 0.25, {more}"))
    };
    for (more, k) in [
        ("metal = 'copper', insulation = 'xlpe'", 143.0),
        ("metal = 'aluminium', insulation = 'pvc'", 76.0),
        ("cable_k = 100", 100.0),
    ] {
        assert_close(
            check(&cable("A", &format!("cross_section_mm2 = 300, {more}")), Thermal).rating,
            k * 0.3 / 0.5,
        );
    }
    assert_close(
        check(
            &cable("A", "cross_section_mm2 = 400, metal = 'copper', insulation = 'pvc'"),
            Thermal,
        )
        .rating,
        103.0 * 0.4 / 0.5,
    );
    // With no resistance m = 2, so Ith is √3·Ik''. Naming the far bus must not hide the start.
    let thin = cable("B", "cross_section_mm2 = 95, cable_k = 143");
    assert_close(check(&thin, Thermal).duty, SQRT_3 * 20.0);
    assert_eq!(
        (thin.verdict, thin.smallest_passing_mm2, thin.smallest_passing_ka),
        (Fail, Some(150.0), None)
    );
    let slow = cable("A", "cross_section_mm2 = 300, cable_k = 143, far_end_clearing_time_s = 9");
    assert_close(check(&slow, FarEndThermal).duty, 5.0);
    assert_eq!((slow.verdict, check(&slow, FarEndThermal).rating), (Review, Some(14.3)));
    let reversed =
        cable("B", "cross_section_mm2 = 300, cable_k = 143, far_end_clearing_time_s = 9");
    assert_close(check(&reversed, FarEndThermal).duty, 5.0);
}

#[test]
fn the_minimum_current_stands_beside_the_pickup() {
    let fuse = |more: &str| {
        feeder(&format!("kind = 'iec-fuse', bus = 'A', rated_kv = 12, breaking_ka = 63, {more}"))
    };
    let apart = fuse("pickup_ka = 4, earth_pickup_ka = 2");
    assert_close(check(&apart, Pickup).duty, SQRT_3 / 2.0 * 5.0);
    assert_close(check(&apart, EarthPickup).duty, 30.0 / 14.0);
    assert_eq!(
        (apart.verdict, check(&apart, Pickup).governing.as_ref().unwrap().side),
        (Pass, Location::FarEnd)
    );
    assert_eq!(fuse("pickup_ka = 4").verdict, Review);
    assert_close(
        check(
            &feeder("kind = 'ansi-hv-fuse', bus = 'A', pickup_ka = 1, earth_pickup_ka = 1"),
            Pickup,
        )
        .duty,
        SQRT_3 / 2.0 * 20.0 / 3.0,
    );
}

#[test]
fn ansi_capability_on_the_three_bases() {
    let rating = |utility, more: &str| {
        check(&ansi_hv(utility, &format!("rated_kv = 15, breaking_ka = 18, {more}")), Interrupting)
            .rating
    };
    // The MVA class is not the rating, and K = 1 does not scale with voltage.
    assert_close(rating("x_over_r = 10", "k_factor = 1.3"), 18.0 * 15.0 / 13.8);
    assert_close(rating("x_over_r = 10", ""), 18.0);
    let ground = "x_over_r = 10, ground_fault_ka = 26";
    // The double line-to-ground fault, 25.4 kA, has no allowance, and so governs over the 26 kA.
    assert_close(rating(ground, "k_factor = 1.3"), 18.0 * 15.0 / 13.8);
    let mut options = kiloamp::duty::Options::default();
    options.scope.faults = vec![Fault::LineToGround];
    let network = network_at(
        60,
        &format!(
            "buses = [{{ id = 'A', nominal_kv = 13.8 }}]\nutilities = [{{ id = 'U', bus = 'A', fault_ka = 20, {ground} }}]\ndevices = [{{ id = 'Q', bus = 'A', kind = 'ansi-hv-breaker', rated_kv = 15, breaking_ka = 18, k_factor = 1.3 }}]"
        ),
    );
    let alone = kiloamp::duty::evaluate(&network, &Default::default(), &options).unwrap();
    assert_close(check(&alone.devices[0], Interrupting).rating, 1.15 * 18.0 * 15.0 / 13.8);
    assert_close(rating(ground, ""), 18.0);
    assert_close(
        rating(ground, "rating_basis = 'total-current', max_interrupting_ka = 25"),
        18.0 * 15.0 / 13.8,
    );
    assert_eq!(
        ansi_hv(ground, "rated_kv = 15, breaking_ka = 25").governing.unwrap().fault,
        Fault::LineToGround
    );
    let device =
        |more: &str| ansi_hv("x_over_r = 30", &format!("rated_kv = 15, breaking_ka = 40, {more}"));
    let duty = |more| check(&device(more), Interrupting).duty;
    assert_close(duty(""), 20.0 * asymmetry(30.0, 3.0) / asymmetry(17.0, 3.0));
    assert_close(
        duty("k_factor = 1.2, interrupting_cycles = 3"),
        20.0 * asymmetry(30.0, 2.0) / 1.2,
    );
    assert_close(
        duty("rating_basis = 'total-current', contact_parting_s = 0.1"),
        20.0 * asymmetry(30.0, 6.0),
    );
    // Peak ratings meet a peak duty, and rms ratings an rms duty.
    assert_close(check(&device(""), Making).rating, 104.0);
    assert_within(
        check(&device(""), Making).duty,
        20.0 * SQRT_2 * (1.0 + (-PI / 30.0).exp()),
        0.002,
    );
    assert_close(check(&device("k_factor = 1.2"), Momentary).rating, 1.6 * 48.0);
    assert_close(check(&device("k_factor = 1.2"), Momentary).duty, 20.0 * asymmetry(30.0, 0.5));
    assert_eq!(device("rating_basis = 'total-current'").verdict, Review);
    assert_eq!(device("short_time_ka = 19").check, Some(ShortTime));
    assert_close(
        check(
            &on_bus(50, 13.8, "x_over_r = 10", "kind = 'ansi-hv-breaker', breaking_ka = 40"),
            Making,
        )
        .rating,
        100.0,
    );
    assert_eq!(ansi_hv("x_over_r = 46", "rated_kv = 15, breaking_ka = 40").verdict, Review);
    let failing = ansi_hv("x_over_r = 30", "rated_kv = 15, breaking_ka = 20");
    assert_eq!(
        (failing.smallest_passing_ka, failing.wave.unwrap().parting_s),
        (Some(31.5), Some(0.05))
    );
}

#[test]
fn the_estimate_of_ac_decay_never_decides_a_pass() {
    let text = |ka: f64| {
        format!(
            r#"buses = [{{ id = "A", nominal_kv = 10 }}]
        generators = [{{ id = "G", bus = "A", rated_mva = {}, rated_kv = 10, xd_subtransient_pu = 0.1, x_over_r = 40 }}]
        devices = [{{ id = "Q", bus = "A", kind = "ansi-hv-breaker", rated_kv = 15, breaking_ka = {ka}, making_peak_ka = 99 }}]"#,
            20.0 * SQRT_3
        )
    };
    // All remote, the duty is 24.2 kA; with the estimate, 22 kA.
    assert_eq!(
        [31.5, 25.0, 23.0, 21.0].map(|ka| judged(&network_at(60, &text(ka))).verdict),
        [Pass, Marginal, Review, Fail]
    );
    assert!(check(&judged(&network_at(60, &text(23.0))), Interrupting).estimated_duty < Some(23.0));
    let mut catalogue = kiloamp::tables::Catalogue::default();
    catalogue.add("mine", "format = 1\nstandard = 'ansi'\nedition = 'mine'\nbased_on = 'c37.010-1999'\n[entries.local_three_phase_symmetrical]\nvalue = [[5, 3, 40, 1.08]]").unwrap();
    let own = duty::evaluate(
        &network_at(60, &text(23.0)),
        &Editions::select(&catalogue, &["mine"]).unwrap(),
        &Default::default(),
    )
    .unwrap();
    assert_eq!(own.devices[0].verdict, Marginal);
}

#[test]
fn ansi_low_voltage_devices_are_corrected_for_their_test_circuit() {
    let device = |x_over_r: f64, more: &str| {
        on_bus(
            60,
            0.48,
            &format!("x_over_r = {x_over_r}"),
            &format!("kind = 'ansi-lv-breaker', rated_kv = 0.48, {more}"),
        )
    };
    let peak = |x_over_r: f64| 1.0 + (-PI / x_over_r).exp();
    for (more, test) in [
        ("breaking_ka = 10", 1.73),
        ("breaking_ka = 18", 3.18),
        ("breaking_ka = 22", 4.9),
        ("breaking_ka = 22, test_x_over_r = 4", 4.0),
    ] {
        assert_close(check(&device(6.0, more), Interrupting).duty, 20.0 * peak(6.0) / peak(test));
    }
    assert_close(
        check(&device(6.6, "breaking_ka = 30, lv_type = 'power'"), Interrupting).duty,
        20.0,
    );
    assert_close(
        check(
            &device(6.0, "breaking_ka = 30, lv_type = 'power', corner_grounded = true"),
            Interrupting,
        )
        .rating,
        26.1,
    );
    assert_eq!(
        device(6.0, "breaking_ka = 30, lv_type = 'power', short_time_ka = 19").check,
        Some(Withstand)
    );
    assert_eq!(
        device(
            6.0,
            "breaking_ka = 30, lv_type = 'power', short_time_ka = 19, instantaneous_override = true"
        )
        .verdict,
        Pass
    );
    assert_eq!(device(6.0, "breaking_ka = 18").smallest_passing_ka, Some(25.0));
    assert_eq!(
        on_bus(60, 13.8, "x_over_r = 15", "kind = 'ansi-hv-fuse', rated_kv = 15, breaking_ka = 25")
            .verdict,
        Pass
    );
    // Motors under 50 hp feed the first cycle, which is what these devices meet.
    let with_motors = judged(&network_at(
        60,
        r#"buses = [{ id = "A", nominal_kv = 0.48 }]
        utilities = [{ id = "U", bus = "A", fault_ka = 20, x_over_r = 4, grounded = false }]
        motors = [{ id = "M", bus = "A", count = 50, rated_hp = 20, locked_rotor_ratio = 6, x_over_r = 4 }]
        devices = [{ id = "Q", bus = "A", kind = "ansi-lv-fuse", rated_kv = 0.6, breaking_ka = 100 }]"#,
    ));
    assert_close(check(&with_motors, Interrupting).duty, 20.0 + 6.0 / 1.67 / (SQRT_3 * 0.48));
}

#[test]
fn a_generator_breaker_shows_its_two_currents_and_a_missing_zero() {
    let placed = |device: &str| {
        judged(&network(&format!(
            r#"buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "G", nominal_kv = 10 }}]
        utilities = [{{ id = "U", bus = "A", fault_ka = 20, x_over_r = 10, grounded = false }}]
        switches = [{{ id = "S", from_bus = "A", to_bus = "G" }}]
        generators = [{{ id = "G", bus = "G", rated_mva = {}, rated_kv = 10, power_factor = 1, xd_subtransient_pu = 0.1, x_over_r = 100 }}]
        devices = [{{ id = "Q", kind = "iec-hv-breaker", rated_kv = 12, breaking_ka = 63, contact_parting_s = 0.05, {device} }}]"#,
            8.0 * SQRT_3
        )))
    };
    for device in
        ["bus = 'G', element = 'G'", "bus = 'A', element = 'S'", "bus = 'G', element = 'S'"]
            .map(placed)
    {
        assert_close(device.system_fed_ka, 20.0);
        assert_within(device.generator_fed_ka, 8.0, 1e-4);
        assert!(
            device.verdict == Review
                && device.reasons.iter().any(|reason| reason.contains("No current zero"))
        );
    }
    assert!(placed("bus = 'A', element = 'U'").system_fed_ka.is_none());
    assert!(placed("bus = 'G', element = 'G', generator_breaker = false").system_fed_ka.is_none());
    assert!(placed("bus = 'A', element = 'U', generator_breaker = true").system_fed_ka.is_some());
}

#[test]
fn each_device_is_judged_on_its_worst_scenario_check_by_check() {
    let of = |scenario: Option<&str>| {
        let mut options = duty::Options::default();
        options.scope.scenario = scenario.map(str::to_owned);
        duty::evaluate(&plant(), &Editions::default(), &options).unwrap()
    };
    let (all, each) =
        (of(None), ["base", "tie-closed", "T2-out"].map(|scenario| of(Some(scenario))));
    for (index, device) in all.devices.iter().enumerate() {
        let alone = || each.iter().map(|duty| &duty.devices[index]);
        assert_eq!(Some(device.verdict), alone().map(|own| own.verdict).max());
        assert_eq!(
            device.duty_percent,
            alone().filter_map(|own| own.duty_percent).reduce(f64::max)
        );
        assert_eq!(device.through_ka, alone().filter_map(|own| own.through_ka).reduce(f64::max));
    }
    let lowest =
        each.iter().map(|duty| check(&duty.devices[10], Pickup).duty).fold(f64::MAX, f64::min);
    assert_close(check(&all.devices[10], Pickup).duty, lowest);
    assert_eq!(&*all.devices[7].governing.as_ref().unwrap().scenario, "tie-closed");
    assert_eq!(
        [each[0].devices[7].verdict, all.devices[7].verdict].map(|verdict| verdict == Fail),
        [false, true]
    );
    assert!(each[0].provenance.departs_from_standard && !all.provenance.departs_from_standard);
}
