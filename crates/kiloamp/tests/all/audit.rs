//! `explain`, `compare` and `diff`.

use std::f64::consts::TAU;

use kiloamp::compare::{self, Quantity};
use kiloamp::{Complex, Editions, Fault, iec};

use crate::support::*;

/// A pocket calculator for the numbers that a step shows.
struct Calculator<'a>(&'a str);

impl Calculator<'_> {
    fn takes(&mut self, sign: &str) -> bool {
        self.0.trim_start().strip_prefix(sign).inspect(|rest| self.0 = rest).is_some()
    }

    fn sum(&mut self) -> Complex {
        let mut sum = self.product();
        loop {
            sum = match () {
                () if self.takes("+") => sum + self.product(),
                () if self.takes("−") => sum - self.product(),
                () if self.takes("∥") => (sum.inv() + self.product().inv()).inv(),
                () => return sum,
            };
        }
    }

    fn product(&mut self) -> Complex {
        let mut product = self.factor();
        loop {
            product = match () {
                () if self.takes("·") => product * self.factor(),
                () if self.takes("/") => product / self.factor(),
                () => return product,
            };
        }
    }

    fn until(&mut self, end: &str) -> Complex {
        let inside = self.sum();
        assert!(self.takes(end), "{}", self.0);
        inside
    }

    fn factor(&mut self) -> Complex {
        let value = match () {
            () if self.takes("(") => self.until(")"),
            () if self.takes("|") => self.until("|").norm().into(),
            () if self.takes("√") => self.factor().sqrt(),
            () if self.takes("exp") => self.factor().exp(),
            () if self.takes("ln") => self.factor().ln(),
            () if self.takes("2π") => TAU.into(),
            () if self.takes("4π") => (2.0 * TAU).into(),
            () if self.takes("−") => -self.factor(),
            () if self.takes("j") => {
                Complex::i() * if self.0.starts_with(')') { 1.0.into() } else { self.factor() }
            }
            () => {
                let (digits, rest) = self.0.trim_start().split_at(
                    self.0
                        .trim_start()
                        .find(|c: char| !c.is_ascii_digit() && c != '.')
                        .unwrap_or(self.0.trim_start().len()),
                );
                self.0 = rest;
                digits.parse::<f64>().unwrap_or_else(|_| panic!("no number at {rest}")).into()
            }
        };
        if self.takes("²") { value * value } else { value }
    }
}

#[test]
fn a_calculator_follows_f1_from_nameplate_to_ip() {
    let network =
        kiloamp::load(in_repository("fixtures/tr60909-4-low-voltage/network.toml")).unwrap();
    let mut options = iec::Options::default();
    options.scope.faults = vec![Fault::ThreePhase];
    let steps = iec::explain(&network, &Editions::default(), &options, "F1").unwrap().steps;
    let value =
        |step: &kiloamp::Step| Complex::new(step.value.unwrap(), step.imaginary.unwrap_or(0.0));
    let on_the_way = steps.iter().filter(|step| {
        step.symbol == "ip"
            || !["Decay", "Breaking", "Steady", "Fault 3ph:"]
                .iter()
                .any(|later| step.section.starts_with(later))
    });
    let mut checked = 0;
    for step in on_the_way.filter(|step| !step.numbers.is_empty()) {
        assert!(
            (Calculator(&step.numbers).sum() - value(step)).norm() < 2e-5 * value(step).norm(),
            "{step:?}"
        );
        checked += 1;
    }
    // The last line of each reduction is the solver's own value: it must be where the reduction ended.
    for pair in steps.windows(2).filter(|pair| ["Z1", "Zc"].contains(&pair[1].symbol.as_str())) {
        assert!(
            pair[1].formula == pair[0].symbol && (value(&pair[0]) - value(&pair[1])).norm() < 1e-12
        );
    }
    let shown = |symbol: &str| steps.iter().find(|step| step.symbol == symbol).unwrap();
    let row = iec_at(&network, "F1");
    assert_close(shown("ip").value, row.ip_ka.unwrap());
    assert_close(shown("Ik''").value, row.ikss_ka.unwrap());
    // The feeder, four lines, two transformers, two reductions, E and Ik'', R/X and κ, and ip.
    assert_eq!(checked, 2 + 4 + 2 * 5 + 2 * 7 + 2 + 2 + 1);
    assert!(shown("KT").entries == ["k_t"] && shown("κ").clause.contains("(57)"));
    assert_within(shown("KT").value, 0.975, 0.001);
}

#[test]
fn the_parts_of_each_gap_add_up_to_it() {
    let mut options = compare::Options::default();
    options.scope.faults = Fault::ALL.to_vec();
    for path in [
        "examples/plant.toml",
        "fixtures/tr60909-4-test-network/network.toml",
        "crates/kiloamp/starters/ansi.toml",
    ] {
        let network = kiloamp::load(in_repository(path)).unwrap();
        for row in compare::study(&network, &Editions::default(), &options)
            .unwrap()
            .results
            .iter()
            .filter(|row| row.causes.is_some())
        {
            let parts: f64 = row.causes.unwrap().parts().iter().map(|part| part.1).sum();
            assert_close(row.iec_ka.unwrap() + parts, row.ansi_ka.unwrap());
            assert_eq!(row.different_in_kind, row.quantity == Quantity::Late);
            if row.quantity == Quantity::Initial {
                assert_eq!(
                    (row.iec_ka, row.ansi_ka),
                    (
                        iec_row(&network, &row.bus, row.fault, |_| ()).ikss_ka,
                        ansi_row(&network, &row.bus, row.fault, |_| ()).first_cycle_ka
                    )
                );
            }
        }
    }
}

#[test]
fn every_sum_in_an_explanation_gives_its_result() {
    let (network, editions) = (plant(), Editions::default());
    let meshed = kiloamp::load(in_repository("fixtures/own-meshed-nacd/network.toml")).unwrap();
    let mut steps =
        kiloamp::ansi::explain(&meshed, &editions, &Default::default(), "3").unwrap().steps;
    for bus in ["B", "LV"] {
        steps.extend(iec::explain(&network, &editions, &Default::default(), bus).unwrap().steps);
        steps.extend(
            kiloamp::ansi::explain(&network, &editions, &Default::default(), bus).unwrap().steps,
        );
    }
    steps.extend(
        kiloamp::duty::explain(&network, &editions, &Default::default(), "Q-C1").unwrap().steps,
    );
    // The others list their inputs, refer to a line above, or are bounded afterwards.
    steps.retain(|step| {
        step.numbers.contains(['·', '/', '+'])
            && !step.numbers.contains(['=', 'Z'])
            && !["at least", "at most"].iter().any(|bound| step.formula.contains(bound))
    });
    let wrong = steps.iter().filter(|step| {
        let shown = Complex::new(step.value.unwrap(), step.imaginary.unwrap_or(0.0));
        (Calculator(&step.numbers).sum() - shown).norm() > 2e-4 * shown.norm()
    });
    assert_eq!(
        wrong.map(|step| (&step.formula, &step.numbers, step.value)).collect::<Vec<_>>(),
        []
    );
    assert!(steps.len() > 300);
}

#[test]
fn each_part_lands_on_its_own_cause() {
    let network = network(
        r#"buses = [{ id = "A", nominal_kv = 110 }, { id = "B", nominal_kv = 10 }, { id = "G", nominal_kv = 10 }, { id = "M", nominal_kv = 10 }]
        utilities = [{ id = "U", bus = "A", fault_ka = 1e9, x_over_r = 20 }, { id = "V", bus = "M", fault_ka = 10, x_over_r = 10, grounded = false }]
        transformers = [{ id = "T", hv_bus = "A", lv_bus = "B", rated_mva = 10, hv_kv = 110, lv_kv = 10, impedance_percent = 10, resistance_percent = 0 }]
        generators = [{ id = "G", bus = "G", rated_mva = 10, rated_kv = 10, power_factor = 1, xd_subtransient_pu = 0.1, x_over_r = 30 }]
        motors = [{ id = "M", bus = "M", rated_hp = 200, rated_kva = 2000, locked_rotor_ratio = 6, x_over_r = 10 }]
        devices = [{ id = "Q", kind = "iec-hv-breaker", bus = "M", rated_kv = 12, breaking_ka = 10.5, short_time_ka = 16 }]"#,
    );
    let comparison = compare::study(&network, &Editions::default(), &Default::default()).unwrap();
    let causes = |bus: &str, quantity| {
        comparison
            .results
            .iter()
            .find(|row| row.bus == bus && row.quantity == quantity)
            .unwrap()
            .causes
            .unwrap()
    };
    let (ka, k_t) = (10.0 / SQRT_3, 0.95 * 1.1 / 1.06);
    assert_close(causes("B", Quantity::Initial).voltage_factor_ka, -0.1 * ka / k_t);
    assert_within(causes("B", Quantity::Initial).corrections_ka, ka - ka / k_t, 1e-5);
    assert_close(causes("M", Quantity::Initial).motors_ka, -0.02 * ka);
    let at_b: Vec<_> = comparison.results.iter().filter(|row| row.bus == "B").collect();
    assert_within(at_b[0].gap_percent, 100.0 * (k_t / 1.1 - 1.0), 1e-5);
    assert!(at_b.iter().all(|row| row.different_in_kind == (row.quantity == Quantity::Late)));
    let generator = causes("G", Quantity::Breaking);
    assert!(
        generator.ac_decay_ka > 0.1
            && generator.x_over_r_method_ka == 0.0
            && generator.motors_ka == 0.0
    );
    // The making rating, 2.5·10.5 = 26.25 kA, lies between ip, 26.6 kA, and the momentary peak, 26.0 kA.
    assert_eq!(
        comparison
            .judged_differently
            .iter()
            .map(|device| (device.verdict.to_string(), device.other_verdict.to_string()))
            .collect::<Vec<_>>(),
        [("fail".into(), "marginal".into())]
    );
}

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
