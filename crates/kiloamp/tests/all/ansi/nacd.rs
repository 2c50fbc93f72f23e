//! Local and remote sources, and the local curves.

use super::*;

#[test]
fn a_generator_is_local_up_to_one_and_a_half_times_its_reactance_and_one_transformer() {
    let nacd = |percent: f64, more: &str| {
        let network = at_60_hz(&format!(
            r#"buses = [{{ id = "A", nominal_kv = 10 }}, {{ id = "B", nominal_kv = 69 }}, {{ id = "C", nominal_kv = 13.8 }}]
            generators = [{{ id = "G", bus = "A", rated_mva = 50, rated_kv = 10, xd_subtransient_pu = 0.2, {more} }}]
            transformers = [
              {{ id = "T1", hv_bus = "B", lv_bus = "A", rated_mva = 50, hv_kv = 72, lv_kv = 10, impedance_percent = {percent} }},
              {{ id = "T2", hv_bus = "B", lv_bus = "C", rated_mva = 500, hv_kv = 69, lv_kv = 13.8, impedance_percent = 5 }}]"#
        ));
        ["A", "B", "C"].map(|bus| ansi_at(&network, bus).nacd.unwrap())
    };
    assert_eq!(nacd(10.0, ""), [0.0, 0.0, 1.0]);
    assert_eq!(nacd(29.9, ""), [0.0, 0.0, 1.0]);
    assert_eq!(nacd(30.0, ""), [0.0, 1.0, 1.0]);
    assert_eq!(nacd(30.0, "locality = 'local'"), [0.0; 3]);
    assert_eq!(nacd(10.0, "locality = 'remote'"), [1.0; 3]);
}

#[test]
fn the_estimate_is_marked_and_own_curve_points_replace_it() {
    let network = at_60_hz(&format!(
        "{BUS}\ngenerators = [{{ id = 'G', bus = 'A', rated_mva = 50, rated_kv = 10, xd_subtransient_pu = 0.1, x_over_r = 40 }}]"
    ));
    let points = "[entries.local_three_phase_symmetrical]\nvalue = [[3, 2, 30, 1.2], [5, 3, 30, 1.04], [5, 3, 50, 1.14]]";
    let own = ansi::study(&network, &own_ansi_tables(points), &Default::default())
        .unwrap()
        .results
        .remove(0)
        .interrupting_duties;
    assert_close(own[2].factor, 1.09);
    // The 3-cycle points end below this X/R.
    assert_eq!(
        [
            own[1].estimated,
            own[2].estimated,
            ansi_at(&network, "A").interrupting_duties[2].estimated
        ],
        [true, false, true]
    );
    let remote = ansi_row(&network, "A", Fault::ThreePhase, |options| {
        options.weighting = Weighting::AllRemote
    })
    .interrupting_duties[2];
    assert!(!remote.estimated && remote.duty_ka == remote.remote_ka);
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
fn own_points_count_only_for_their_breaker_and_ground_faults_take_no_estimate() {
    let network = lone_generator("x_over_r = 30, grounded = true, x0_pu = 0.1");
    let points =
        "[entries.local_three_phase_symmetrical]\nvalue = [[5, 4, 50, 1.0], [8, 3, 50, 1.0]]";
    let editions = own_ansi_tables(points);
    let rows = ansi::study(&network, &editions, &Default::default()).unwrap().results;
    let three_phase = rows[0].interrupting_duties[2];
    let ground = rows[3].interrupting_duties[2];
    assert!(three_phase.estimated && !ground.estimated && ground.duty_ka == ground.remote_ka);
}

#[test]
fn own_points_for_ground_faults_count_for_ground_faults() {
    let network = lone_generator("x_over_r = 30, grounded = true, x0_pu = 0.2");
    let points = "[entries.local_ground_symmetrical]\nvalue = [[5, 3, 50, 1.07]]";
    let rows =
        ansi::study(&network, &own_ansi_tables(points), &Default::default()).unwrap().results;
    assert_close(rows[3].interrupting_duties[2].factor, 1.07);
    assert!(rows[0].interrupting_duties[2].estimated);
}
