//! One fault in full: its currents and voltages everywhere.

use kiloamp::classical::{self};
use kiloamp::fault::{FaultRequest, Flows, Place};
use kiloamp::{Complex, Editions, Fault, Network, Status, ansi, iec};

use crate::support::*;

fn fault(network: &Network, place: Place, fault: Fault) -> Flows {
    classical::fault(network, &Default::default(), &FaultRequest::new(place, fault)).unwrap().flows
}

#[test]
fn coupled_circuits_count_in_all_three_methods_in_either_direction() {
    for second in ["from_bus = 'A', to_bus = 'B'", "from_bus = 'B', to_bus = 'A'"] {
        let data = "length_km = 10, r_ohm_per_km = 0.1, x_ohm_per_km = 0.4, r0_ohm_per_km = 0.3, x0_ohm_per_km = 1.2";
        let network = network(&format!(
            r#"buses = [{{ id = "A", nominal_kv = 110 }}, {{ id = "B", nominal_kv = 110 }}]
            utilities = [{{ id = "U", bus = "A", fault_ka = 1e9, x_over_r = 10, x0_over_x1 = 1 }}]
            lines = [{{ id = "1", from_bus = "A", to_bus = "B", {data} }}, {{ id = "2", {second}, {data} }}]
            couplings = [{{ id = "K", line_a = "1", line_b = "2", r0_ohm_per_km = 0.1, x0_ohm_per_km = 0.8 }}]"#
        ));
        assert_close(iec_row(&network, "B", Fault::LineToGround, |_| ()).impedances.x0_ohm, 10.0);
        assert_close(
            ansi_row(&network, "B", Fault::LineToGround, |_| ()).first_cycle_x_over_r,
            14.0 / 3.0,
        );
        // Half-way along, the current divides 3 to 1, so Z0 = (3·Zs + Zm)/8, and Z1 is 3/8 of the line's.
        let loop_ohm = (3.0 * Complex::new(3.0, 12.0) + Complex::new(1.0, 8.0)) / 8.0
            + 0.75 * Complex::new(1.0, 4.0);
        let halfway =
            fault(&network, Place::Line { line: "2".into(), percent: 50.0 }, Fault::LineToGround);
        assert_close(halfway.current_ka.unwrap().a.magnitude, SQRT_3 * 110.0 / loop_ohm.norm());
    }
}

#[test]
fn an_isolated_section_shifts_its_neutral_and_carries_nothing() {
    let flows =
        fault(&fixture("tr60909-4-test-network"), Place::Bus("7".into()), Fault::LineToGround);
    assert!(flows.status == Status::Ungrounded && flows.current_ka.is_none());
    let voltage = |bus: &str| flows.buses.iter().find(|own| own.bus == bus).unwrap().voltage_kv;
    assert_close(voltage("6").b.magnitude, 10.0);
    assert_eq!((voltage("6").a.magnitude, voltage("5").zero.magnitude), (0.0, 0.0));
}

#[test]
fn one_fault_in_full_agrees_with_the_study_by_every_method() {
    let editions = Editions::default();
    for (network, bus, scenario) in [
        (plant(), "LV", None),
        (fixture("tr60909-4-wind-power-plant"), "8", Some("mixed")),
        (fixture("tr60909-4-test-network"), "G1", None),
    ] {
        for fault in [Fault::ThreePhase, Fault::LineToLine] {
            let request = FaultRequest::new(Place::Bus(bus.into()), fault);
            let mut by_iec = iec::Options::default();
            let mut by_ansi = ansi::Options::default();
            by_iec.scope.scenario = scenario.map(Into::into);
            by_ansi.scope.scenario = scenario.map(Into::into);
            let largest = |flows: Flows| flows.current_ka.unwrap().largest().magnitude;
            assert_close(
                largest(iec::fault(&network, &editions, &by_iec, &request).unwrap().flows),
                iec_row(&network, bus, fault, |options| *options = by_iec.clone()).ikss_ka.unwrap(),
            );
            let interrupting =
                ansi::fault(&network, &editions, &by_ansi, ansi::Period::Interrupting, &request)
                    .unwrap()
                    .flows;
            assert_close(
                largest(interrupting),
                ansi_row(&network, bus, fault, |options| *options = by_ansi.clone())
                    .interrupting_ka
                    .unwrap(),
            );
        }
    }
}

fn current(flows: &Flows, element: &str, bus: &str) -> Complex {
    let end = flows.branches.iter().find(|end| end.element == element && end.bus == bus);
    end.unwrap().current_ka.a.to_complex()
}

/// A stiff utility at A, with buses B and C beside it.
fn from_a(tables: &str) -> Network {
    network(&format!(
        "buses = [{{ id = 'A', nominal_kv = 10 }}, {{ id = 'B', nominal_kv = 10 }}, {{ id = 'C', nominal_kv = 10 }}]
        utilities = [{{ id = 'U', bus = 'A', fault_ka = 1e9, r_over_x = 0, x0_over_x1 = 1, r0_over_x0 = 0 }}]
        {tables}"
    ))
}

const LINE: &str =
    "length_km = 4, r_ohm_per_km = 0, x_ohm_per_km = 0.5, r0_ohm_per_km = 0, x0_ohm_per_km = 1.5";

#[test]
fn with_no_load_the_source_at_the_fault_sets_the_voltages() {
    let network =
        from_a(&format!("lines = [{{ id = 'L', from_bus = 'A', to_bus = 'B', {LINE} }}]"));
    let request = FaultRequest::new(Place::Bus("B".into()), Fault::LineToGround);
    // The request names the fault, whatever the scope says.
    let (mut by_iec, mut by_ansi) = (iec::Options::default(), ansi::Options::default());
    by_iec.scope.faults = vec![Fault::ThreePhase];
    by_ansi.scope.faults = vec![Fault::ThreePhase];
    let mut plain = classical::Options::default();
    plain.scope.faults = vec![Fault::ThreePhase];
    let editions = Editions::default();
    for (study, c) in [
        (iec::fault(&network, &editions, &by_iec, &request), 1.1),
        (ansi::fault(&network, &editions, &by_ansi, Default::default(), &request), 1.0),
        (classical::fault(&network, &plain, &request), 1.0),
    ] {
        let flows = study.unwrap().flows;
        assert_close(flows.current_ka.unwrap().a.magnitude, c * SQRT_3);
        assert_near(flows.buses[0].voltage_kv.a.to_complex(), c * 10.0 / SQRT_3, 0.0, 1e-4);
        assert_eq!(flows.buses[1].voltage_kv.a.magnitude, 0.0);
    }
}

#[test]
fn a_fault_impedance_departs_from_the_standards() {
    let departs = |phase_ohm, ground_ohm| {
        let mut request = FaultRequest::new(Place::Bus("A".into()), Fault::LineToGround);
        (request.phase_ohm, request.ground_ohm) = (phase_ohm, ground_ohm);
        let study = iec::fault(&plant(), &Editions::default(), &Default::default(), &request);
        study.unwrap().provenance.departs_from_standard
    };
    let ohm = [1.0, 0.0];
    assert_eq!(
        [departs(None, None), departs(Some([ohm; 3]), None), departs(None, Some(ohm))],
        [false, true, true]
    );
}

#[test]
fn a_fault_along_a_line_is_on_one_of_its_circuits_and_follows_its_scenario() {
    let network = from_a(&format!(
        "lines = [{{ id = 'L', from_bus = 'A', to_bus = 'B', parallel = 3, {LINE} }}, {{ id = 'M', from_bus = 'B', to_bus = 'C', {LINE} }}]
        scenarios = [{{ id = 'L out', take_out = ['L'] }}, {{ id = 'M out', take_out = ['M'] }}]"
    ));
    let halfway = |scenario: &str| {
        let mut options = classical::Options::default();
        options.scope.scenario = Some(scenario.into());
        let request =
            FaultRequest::new(Place::Line { line: "L".into(), percent: 50.0 }, Fault::ThreePhase);
        classical::fault(&network, &options, &request).unwrap().flows
    };
    // One half, in parallel with the other half behind the two sound circuits.
    assert_close(
        halfway("M out").current_ka.unwrap().a.magnitude,
        10.0 / SQRT_3 / parallel(1.0, 2.0),
    );
    assert_eq!(halfway("L out").status, Status::Unfed);
}

#[test]
fn lines_that_share_one_end_are_coupled_in_the_direction_that_they_run() {
    for second in ["from_bus = 'A', to_bus = 'C'", "from_bus = 'C', to_bus = 'A'"] {
        for faulted in ["L", "M"] {
            let network = from_a(&format!(
                "lines = [{{ id = 'L', from_bus = 'A', to_bus = 'B', {LINE} }}, {{ id = 'M', {second}, {LINE} }}]
                switches = [{{ id = 'S', from_bus = 'B', to_bus = 'C' }}]
                couplings = [{{ id = 'K', line_a = 'L', line_b = 'M', x0_ohm_per_km = 1 }}]"
            ));
            // Half-way along, Z1 = 3/8·2 Ω and Z0 = (3·6 + 4)/8 Ω.
            let flows = fault(
                &network,
                Place::Line { line: faulted.into(), percent: 50.0 },
                Fault::LineToGround,
            );
            assert_close(flows.current_ka.unwrap().a.magnitude, SQRT_3 * 10.0 / (1.5 + 2.75));
        }
    }
}

#[test]
fn a_switch_carries_what_lies_beyond_it() {
    let network = from_a(&format!(
        "lines = [{{ id = 'L', from_bus = 'A', to_bus = 'B', {LINE} }}]
        switches = [{{ id = 'S', from_bus = 'B', to_bus = 'C' }}]"
    ));
    let at = |bus: &str| fault(&network, Place::Bus(bus.into()), Fault::ThreePhase);
    assert_near(current(&at("C"), "S", "B"), 0.0, -5.0 / SQRT_3, 1e-4);
    assert_near(current(&at("C"), "S", "C"), 0.0, 5.0 / SQRT_3, 1e-4);
    assert_eq!(current(&at("B"), "S", "B").norm(), 0.0);
}

#[test]
fn each_star_point_carries_three_times_its_zero_sequence_current() {
    let network = network(
        "buses = [{ id = 'A', nominal_kv = 10 }, { id = 'B', nominal_kv = 5 }]
        utilities = [{ id = 'U', bus = 'A', fault_ka = 1e9, grounded = false }]
        transformers = [{ id = 'T', hv_bus = 'A', lv_bus = 'B', rated_mva = 1, hv_kv = 10, lv_kv = 5, impedance_percent = 8, vector_group = 'Dyn5', parallel = 2, lv_neutral_x_ohm = 2 }]
        grounding_transformers = [{ id = 'Z', bus = 'B', x0_ohm = 1, neutral_x_ohm = 1 }]",
    );
    // Both paths to ground are 4 Ω, and have 1 Ω in their neutrals.
    let neutrals = fault(&network, Place::Bus("B".into()), Fault::LineToGround).neutrals;
    assert_eq!(neutrals.len(), 2);
    for neutral in neutrals {
        assert_close(neutral.current_ka.magnitude, SQRT_3 * 5.0 / 4.0 / 2.0);
        assert_close(neutral.voltage_kv.magnitude, SQRT_3 * 5.0 / 4.0 / 2.0);
    }
}

#[test]
fn a_converter_adds_its_whole_current_at_any_angle_of_the_voltage() {
    let network = network(&format!(
        "{BUS}
        utilities = [{{ id = 'U', bus = 'A', fault_mva = 100, x_over_r = 5, voltage_angle_deg = 40 }}]
        converters = [{{ id = 'F', bus = 'A', rated_mva = 10, fault_current_pu = 1.2 }}]"
    ));
    let flows = fault(&network, Place::Bus("A".into()), Fault::ThreePhase);
    assert_close(flows.current_ka.unwrap().a.magnitude, 112.0 / (SQRT_3 * 10.0));
}

#[test]
fn only_a_branch_at_the_bus_can_have_open_conductors() {
    for (element, bus, is_branch) in
        [("C1", "B", true), ("T1", "Pumps", false), ("Tie", "A", false), ("Refiner", "A", false)]
    {
        let place = Place::Open {
            element: element.into(),
            bus: bus.into(),
            phases: kiloamp::fault::OpenPhases::A,
        };
        let outcome = classical::fault(
            &plant(),
            &Default::default(),
            &FaultRequest::new(place, Fault::ThreePhase),
        );
        assert_eq!(outcome.is_ok(), is_branch, "{element}");
    }
}
