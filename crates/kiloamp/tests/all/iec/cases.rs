//! The voltage factor, the minimum case, editions and overrides.

use kiloamp::fault::{FaultRequest, Place};

use super::*;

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
            let high = iec_with(&network, edition, |_| ()).results.remove(0);
            let low = minimum(&network, edition, "A");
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
fn the_1988_edition_corrects_the_positive_sequence_only() {
    let rows = iec_with(&lone_generator("r_ohm = 0"), "1988", |_| ()).results;
    assert_close(rows[1].ikss_ka, 11.0 / (1.1 / 1.12 + 1.0));
}

#[test]
fn one_fault_in_full_takes_the_case_of_its_options() {
    let mut options = iec::Options::default();
    options.cases = vec![Case::Min];
    let request = FaultRequest::new(Place::Bus("A".into()), Fault::ThreePhase);
    let study =
        iec::fault(&network(&format!("{BUS}\n{GRID}")), &Editions::default(), &options, &request);
    assert_close(study.unwrap().flows.current_ka.unwrap().a.magnitude, 6.0);
}

#[test]
fn the_weakest_infeed_has_its_own_ratios() {
    let network = network(&format!(
        "{BUS}
        utilities = [{{ id = 'U', bus = 'A', fault_ka = 10, r_over_x = 0.1, x0_over_x1 = 1, r0_over_x0 = 0.1, min_fault_ka = 4, min_r_over_x = 0.75, min_x0_over_x1 = 3, min_r0_over_x0 = 0.5 }}]"
    ));
    let ohms =
        iec_row(&network, "A", Fault::LineToGround, |options| options.cases = vec![Case::Min])
            .impedances;
    let x1 = 0.8 * 10.0 / (SQRT_3 * 4.0);
    assert_close(ohms.r1_ohm, 0.75 * x1);
    assert_close(ohms.x0_ohm, 3.0 * x1);
    assert_close(ohms.r0_ohm, 1.5 * x1);
}

#[test]
fn a_source_above_the_highest_voltage_is_flagged_beyond_rounding() {
    let is_flagged = |highest_kv: f64| {
        let bus = format!("buses = [{{ id = 'A', nominal_kv = 10, highest_kv = {highest_kv} }}]");
        !iec_with(&network(&format!("{bus}\n{GRID}")), "2016", |_| ())
            .provenance
            .warnings
            .is_empty()
    };
    assert_eq!([10.8, 10.9].map(is_flagged), [true, false]);
}
