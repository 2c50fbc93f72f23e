//! Earth faults.

use super::*;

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
fn two_earth_faults_need_a_supply_and_only_the_data_between_them() {
    let line = "length_km = 1, r_ohm_per_km = 0, x_ohm_per_km = 0.4";
    let network = network(&format!(
        "buses = [{{ id = 'Q', nominal_kv = 110 }}, {{ id = 'A', nominal_kv = 10 }}, {{ id = 'B', nominal_kv = 10 }}, {{ id = 'Spur', nominal_kv = 10 }}, {{ id = 'Dead', nominal_kv = 10 }}]
        utilities = [{{ id = 'U', bus = 'Q', fault_ka = 1e9 }}]
        transformers = [{{ id = 'T', hv_bus = 'Q', lv_bus = 'A', rated_mva = 10, hv_kv = 110, lv_kv = 10, impedance_percent = 10, vector_group = 'Yd5', uncorrected = true }}]
        lines = [{{ id = 'L', from_bus = 'A', to_bus = 'B', {line}, r0_ohm_per_km = 0, x0_ohm_per_km = 1.2 }}, {{ id = 'S', from_bus = 'B', to_bus = 'Spur', {line} }}]"
    ));
    let fault = |buses| {
        let study =
            iec::double_earth_fault(&network, &Editions::default(), &Default::default(), buses);
        study.unwrap().results.remove(0)
    };
    assert_close(fault(["A", "B"]).ikss_ka, 33.0 / (6.0 + 0.8 + 1.2));
    assert_close(fault(["B", "A"]).ikss_ka, 33.0 / (6.0 + 0.8 + 1.2));
    let dead = fault(["A", "Dead"]);
    assert_eq!((dead.status, dead.buses), (Status::Unfed, ["A".into(), "Dead".into()]));
}
