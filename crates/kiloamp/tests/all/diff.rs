//! `diff`: what changed between two results, and which table entry moved it.

use crate::support::*;

#[test]
fn diff_reports_basis_verdicts_currents_and_rows() {
    let folder = Folder::new();
    folder.run("duty plant.toml -o old.json");
    assert_eq!(folder.run("diff old.json old.json").status, 0);
    folder.edit("plant.toml", "fault_ka = 18", "fault_ka = 18.1");
    folder.run("duty plant.toml -o small.json");
    assert_eq!(
        ["", "--tolerance 1"]
            .map(|flag| folder.run(&format!("diff old.json small.json {flag}")).status),
        [1, 0]
    );
    folder.edit(
        "plant.toml",
        "breaking_ka = 20, contact_parting_s = 0.05, notes",
        "breaking_ka = 40, contact_parting_s = 0.05, dc_time_constant_ms = 120, notes",
    );
    folder.edit("plant.toml", "Q-MCC", "Q-New");
    folder.run("duty plant.toml --edition 2001 -o new.json");
    let diff = folder.run("diff old.json new.json --format json").json();
    assert_eq!(
        diff["verdicts"],
        serde_json::json!([{ "subject": "Q-C1", "old": "fail", "new": "pass" }])
    );
    assert_eq!(
        (&diff["added"][0], &diff["removed"][0], &diff["basis"][0]["new"]),
        (&"Q-New".into(), &"Q-MCC".into(), &"2001".into())
    );
    assert!(
        diff["currents"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|change| change["percent"].as_f64())
            .map(|percent| -percent.abs())
            .is_sorted()
    );
    assert_has(
        &folder.run("diff old.json new.json --format markdown").out,
        &["| Q-C1 | fail | pass |"],
    );
    folder.run("study plant.toml -o study.json");
    assert_eq!(
        ["study.json", "plant.toml"]
            .map(|other| folder.run(&format!("diff old.json {other}")).status),
        [2, 2]
    );
}

#[test]
fn each_changed_entry_is_named_beside_what_it_moved() {
    let folder = Folder::new();
    folder.run("tables export own");
    folder.edit("own/iec-60909-2016.toml", "value = 1.05", "value = 1.20");
    folder.edit("own/iec-60909-2016.toml", "value = [1.02, 0.98, 3]", "value = [1.02, 0.98, 2]");
    folder.run("study plant.toml --fault 3ph -o old.json");
    folder.run("study plant.toml --fault 3ph --tables own -o new.json");
    let diff = folder
        .run("diff old.json new.json --network plant.toml --tolerance 0.5 --format json")
        .json();
    let moved = |entry: usize, key: &str| {
        diff["entries"][entry]["currents"]
            .as_array()
            .unwrap()
            .iter()
            .map(|change| change[key].as_str().unwrap())
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(
        (&diff["entries"][0]["key"], &diff["entries"][1]["key"]),
        (&"c_max_lv_6".into(), &"kappa".into())
    );
    assert_eq!(Vec::from_iter(moved(0, "subject")), ["LV 3ph max"]);
    assert_eq!(Vec::from_iter(moved(1, "field")), ["ip_ka", "ith_ka"]);
    assert_has(&folder.read("new.json"), &["`kappa` is your own"]);
}
