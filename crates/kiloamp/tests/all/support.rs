//! What the tests share.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};

use kiloamp::duty::{self, Check, CheckKind, DeviceResult};
use kiloamp::{Complex, Editions, Fault, Network, ansi, iec};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

pub(crate) const SQRT_3: f64 = 1.732_050_807_568_877_2;

pub(crate) fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub(crate) fn plant() -> Network {
    kiloamp::load(in_repository("examples/plant.toml")).unwrap()
}

/// A 50 Hz network from its tables.
pub(crate) fn network(tables: &str) -> Network {
    network_at(50, tables)
}

pub(crate) fn network_at(frequency_hz: u32, tables: &str) -> Network {
    kiloamp::parse(&format!("format = 1\nfrequency_hz = {frequency_hz}\n{tables}"))
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The messages for tables that must be refused.
pub(crate) fn refusal(tables: &str) -> String {
    kiloamp::parse(&format!("format = 1\nfrequency_hz = 50\n{tables}")).unwrap_err().to_string()
}

pub(crate) fn editions(name: &str) -> Editions {
    Editions::select(&Default::default(), &[name]).unwrap()
}

pub(crate) fn iec_with(
    network: &Network,
    edition: &str,
    change: impl FnOnce(&mut iec::Options),
) -> iec::Study {
    let mut options = iec::Options::default();
    change(&mut options);
    iec::study(network, &editions(edition), &options).unwrap()
}

pub(crate) fn iec_row(
    network: &Network,
    bus: &str,
    fault: Fault,
    change: impl FnOnce(&mut iec::Options),
) -> iec::Row {
    iec_with(network, "2016", change)
        .results
        .into_iter()
        .find(|row| row.bus == bus && row.fault == fault)
        .unwrap()
}

/// The maximum three-phase row.
pub(crate) fn iec_at(network: &Network, bus: &str) -> iec::Row {
    iec_row(network, bus, Fault::ThreePhase, |_| ())
}

pub(crate) fn ansi_row(
    network: &Network,
    bus: &str,
    fault: Fault,
    change: impl FnOnce(&mut ansi::Options),
) -> ansi::Row {
    let mut options = ansi::Options::default();
    change(&mut options);
    ansi::study(network, &Editions::default(), &options)
        .unwrap()
        .results
        .into_iter()
        .find(|row| row.bus == bus && row.fault == fault)
        .unwrap()
}

pub(crate) fn ansi_at(network: &Network, bus: &str) -> ansi::Row {
    ansi_row(network, bus, Fault::ThreePhase, |_| ())
}

/// The first device.
pub(crate) fn judged(network: &Network) -> DeviceResult {
    duty::evaluate(network, &Editions::default(), &Default::default()).unwrap().devices.remove(0)
}

pub(crate) fn check(device: &DeviceResult, kind: CheckKind) -> &Check {
    device.checks.iter().find(|check| check.check == kind).unwrap()
}

#[track_caller]
pub(crate) fn assert_within(computed: impl Into<Option<f64>>, expected: f64, relative: f64) {
    let computed = computed.into().unwrap();
    assert!(
        (computed - expected).abs() <= relative * expected.abs(),
        "{computed} against {expected}"
    );
}

#[track_caller]
pub(crate) fn assert_close(computed: impl Into<Option<f64>>, expected: f64) {
    assert_within(computed, expected, 1e-6);
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    let flowed = text.split_whitespace().collect::<Vec<_>>().join(" ");
    parts.iter().for_each(|part| assert!(flowed.contains(part), "no {part:?} in:\n{text}"));
}

pub(crate) fn kappa(r_over_x: f64) -> f64 {
    1.02 + 0.98 * (-3.0 * r_over_x).exp()
}

/// At t_min = 0.1 s.
pub(crate) fn mu(ratio: f64) -> f64 {
    0.62 + 0.72 * (-0.32 * ratio).exp()
}

pub(crate) fn asymmetry(x_over_r: f64, cycles: f64) -> f64 {
    (1.0 + 2.0 * (-4.0 * PI * cycles / x_over_r).exp()).sqrt()
}

/// What a command printed, and how it ended.
pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) messages: String,
}

impl Ran {
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}", self.messages))
    }
}

pub(crate) fn command(folder: &Path, arguments: &str) -> std::process::Command {
    let mut command = std::process::Command::new(assert_cmd::cargo::cargo_bin!("kiloamp"));
    command.current_dir(folder).args(arguments.split_whitespace());
    command
}

pub(crate) fn run_in(folder: &Path, arguments: &str) -> Ran {
    let output = command(folder, arguments).output().unwrap();
    let [out, messages] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { status: output.status.code().unwrap(), out, messages }
}

/// An empty folder with the example plant in it.
pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::copy(in_repository("examples/plant.toml"), folder.path("plant.toml")).unwrap();
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub(crate) fn edit(&self, name: &str, old: &str, new: &str) {
        assert!(self.read(name).contains(old), "no {old:?} in {name}");
        self.write(name, self.read(name).replacen(old, new, 1));
    }

    pub(crate) fn run(&self, arguments: &str) -> Ran {
        run_in(self.0.path(), arguments)
    }
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(60909),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

/// Draws a whole random case from one seed, by SplitMix64.
pub(crate) struct Dice(pub(crate) u64);

impl Dice {
    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % count as u64) as usize
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.below(1_000_000) as f64 / 1e6
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

pub(crate) const BUS: &str = "buses = [{ id = 'A', nominal_kv = 10 }]";

/// It gives 5.6 times its rated current by IEC, and 5 times by ANSI.
pub(crate) const GENERATOR: &str =
    "id = 'G', bus = 'A', rated_mva = 20, power_factor = 0.8, xd_subtransient_pu = 0.2";

pub(crate) fn lone_generator(more: &str) -> Network {
    network(&format!("{BUS}\ngenerators = [{{ {GENERATOR}, rated_kv = 10, {more} }}]"))
}

pub(crate) fn parallel(a: f64, b: f64) -> f64 {
    a * b / (a + b)
}

/// C37.010-1999 with these entries changed.
pub(crate) fn own_ansi_tables(entries: &str) -> Editions {
    let head = "format = 1\nstandard = 'ansi'\nedition = 'mine'\nbased_on = 'c37.010-1999'";
    let mut catalogue = kiloamp::tables::Catalogue::default();
    catalogue.add("mine", &format!("{head}\n{entries}")).unwrap();
    Editions::select(&catalogue, &["mine"]).unwrap()
}

pub(crate) fn fixture(name: &str) -> Network {
    kiloamp::load(in_repository(&format!("fixtures/{name}/network.toml"))).unwrap()
}

#[track_caller]
pub(crate) fn assert_near(computed: Complex, re: f64, im: f64, percent: f64) {
    assert!(
        (computed - Complex::new(re, im)).norm() <= percent / 100.0 * computed.norm(),
        "{computed} against {re} + j{im}"
    );
}
