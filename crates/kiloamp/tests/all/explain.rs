//! `explain`: a calculator can follow every step.

use std::f64::consts::TAU;

use kiloamp::{Complex, Editions, Fault, iec};

use crate::support::*;

/// A pocket calculator for the numbers that a step shows.
struct Calculator<'a>(&'a str);

impl Calculator<'_> {
    fn takes(&mut self, sign: &str) -> bool {
        self.0.trim_start().strip_prefix(sign).inspect(|rest| self.0 = rest).is_some()
    }

    pub(super) fn sum(&mut self) -> Complex {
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
fn the_explanation_ends_at_the_figures_of_the_study() {
    let network = network(&format!(
        "buses = [{{ id = 'Q', nominal_kv = 20 }}, {{ id = 'A', nominal_kv = 10 }}, {{ id = 'Dead', nominal_kv = 10 }}]
        utilities = [{{ id = 'U', bus = 'Q', fault_ka = 10, x0_over_x1 = 1 }}]
        transformers = [{{ id = 'T', hv_bus = 'Q', lv_bus = 'A', rated_mva = 9, hv_kv = 20, lv_kv = 10, impedance_percent = 8, vector_group = 'Dyn5' }}]
        generators = [{{ {GENERATOR}, rated_kv = 10 }}]
        converters = [{{ id = 'F', bus = 'A', rated_mva = 5, fault_current_pu = 1.2 }}]"
    ));
    let editions = Editions::default();
    let steps = |bus| iec::explain(&network, &editions, &Default::default(), bus).unwrap().steps;
    let find = |steps: &[kiloamp::Step], symbol: &str| {
        steps.iter().rfind(|step| step.symbol == symbol).unwrap().clone()
    };
    let row = iec_row(&network, "A", Fault::LineToGround, |_| ());
    assert_close(find(&steps("A"), "Z0").imaginary, row.impedances.x0_ohm.unwrap());
    for (symbol, expected) in
        [("Ik'' with converters", iec_at(&network, "A").ikss_ka), ("ip", row.ip_ka)]
    {
        let step = find(&steps("A"), symbol);
        assert_close(step.value, expected.unwrap());
        assert_within(Calculator(&step.numbers).sum().re, expected.unwrap(), 2e-5);
    }
    assert_eq!(find(&steps("A"), "I(T)").formula.split(',').next(), Some("share through branch"));
    assert_has(&find(&steps("Dead"), "No current").formula, &["no utility or generator"]);

    let by_ansi = kiloamp::ansi::explain(&network, &editions, &Default::default(), "A").unwrap();
    let local = by_ansi.steps.iter().find(|step| step.formula.starts_with("local")).unwrap();
    assert_close(local.value, 100.0 / (SQRT_3 * 10.0));
    let plain = kiloamp::classical::explain(&network, &Default::default(), "A").unwrap();
    assert_close(find(&plain.steps, "E").value, 10.0 / SQRT_3);
}

#[test]
fn no_reduction_is_shown_where_it_would_not_hold() {
    for (lv_kv, how) in [(10.0, "Z["), (10.5, "diagonal entry")] {
        let transformer =
            "hv_bus = 'Q', lv_bus = 'A', rated_mva = 9, hv_kv = 20, impedance_percent = 8";
        let network = network(&format!(
            "buses = [{{ id = 'Q', nominal_kv = 20 }}, {{ id = 'A', nominal_kv = 10 }}]
            utilities = [{{ id = 'U', bus = 'Q', fault_ka = 10 }}]
            transformers = [{{ id = '1', lv_kv = 10, {transformer} }}, {{ id = '2', lv_kv = {lv_kv}, {transformer} }}]"
        ));
        let steps = kiloamp::classical::explain(&network, &Default::default(), "A").unwrap().steps;
        assert_has(&steps.iter().find(|step| step.symbol == "Z1").unwrap().formula, &[how]);
    }
}
