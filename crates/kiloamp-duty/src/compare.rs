//! IEC beside ANSI, with each gap split into its causes by switching one rule at a time.

use kiloamp_ansi::{Basis, Period};
use kiloamp_core::{Fault, Grid, Outcome, Scope, Status};
use kiloamp_network::rows::{Device, DeviceKind};
use kiloamp_network::{LOW_VOLTAGE_LIMIT_KV, Network, Problems};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::{Options, Readings, Verdict, evaluate};

/// The options of a comparison.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The faults, buses and scenario; three-phase faults by default.
    #[serde(flatten)]
    pub scope: Scope,
    /// The contact parting time for both methods.
    pub t_min_s: f64,
}

impl Default for CompareOptions {
    fn default() -> Self {
        let mut scope = Scope::default();
        scope.faults = vec![Fault::ThreePhase];
        Self { scope, t_min_s: 0.05 }
    }
}

/// A pair of like figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Quantity {
    /// Ik'' and the first-cycle current.
    Initial,
    /// ip and the momentary peak.
    Peak,
    /// The asymmetrical Ib and the total interrupting current.
    Breaking,
    /// Ik and the 30-cycle current, which differ in kind.
    Late,
}

/// What each rule adds on the way from IEC to ANSI, in the order of switching.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Causes {
    /// c becomes 1, at the fault and in the feeders.
    pub voltage_factor_ka: f64,
    /// The factors K become 1.
    pub corrections_ka: f64,
    /// Motors take their ANSI impedances in place of μ·q.
    pub motors_ka: f64,
    /// X/R comes from separate networks, with ANSI's default resistances.
    pub x_over_r_method_ka: f64,
    /// Generators decay by the ANSI multipliers or X'd, in place of μ or λ.
    pub ac_decay_ka: f64,
}

impl Causes {
    /// Each cause's name and part, in the order of switching.
    pub fn parts(&self) -> [(&'static str, f64); 5] {
        [
            ("voltage factor", self.voltage_factor_ka),
            ("K corrections", self.corrections_ka),
            ("motors", self.motors_ka),
            ("X/R method", self.x_over_r_method_ka),
            ("ac decay", self.ac_decay_ka),
        ]
    }
}

/// One figure at one bus by both methods.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ComparisonRow {
    /// The id of the bus.
    pub bus: String,
    /// The kind of fault.
    pub fault: Fault,
    /// The pair of figures.
    pub quantity: Quantity,
    /// Whether both methods give a current.
    pub status: Status,
    /// By IEC 60909.
    pub iec_ka: Option<f64>,
    /// By ANSI C37.
    pub ansi_ka: Option<f64>,
    /// ANSI less IEC.
    pub gap_ka: Option<f64>,
    /// The gap in percent of the IEC figure.
    pub gap_percent: Option<f64>,
    /// The parts of the gap, which add up to it.
    pub causes: Option<Causes>,
    /// Whether the two figures mean different things.
    pub different_in_kind: bool,
    /// Whether the ANSI figure rests on the estimate of the local curves.
    pub estimated: bool,
}

/// A device that the other method would judge differently. For information only.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct OtherVerdict {
    /// The id of the device.
    pub id: String,
    /// Its own kind.
    pub kind: DeviceKind,
    /// By the standard that it is rated to.
    pub verdict: Verdict,
    /// Its duty by that standard.
    pub duty_percent: Option<f64>,
    /// With the same ratings read by the other standard.
    pub other_verdict: Verdict,
    /// Its duty by the other standard.
    pub other_duty_percent: Option<f64>,
}

/// The rows and the devices of a comparison.
pub struct Comparison {
    /// Four for each bus and kind of fault.
    pub rows: Vec<ComparisonRow>,
    /// The devices that the other method would judge differently.
    pub devices: Vec<OtherVerdict>,
}

/// Compares the two methods at every bus of the scope.
pub fn compare(
    network: &Network,
    readings: &Readings<'_>,
    options: &CompareOptions,
) -> Result<Outcome<Comparison>, Problems> {
    let (mut iec, mut ansi) = (kiloamp_iec::Options::default(), kiloamp_ansi::Options::default());
    (iec.scope, iec.t_min_s) = (options.scope.clone(), options.t_min_s);
    (ansi.scope, ansi.contact_parting_cycles) =
        (options.scope.clone(), Some(60.0 * options.t_min_s));
    let Outcome { value: standard, mut notes } = kiloamp_iec::study(network, &readings.iec, &iec)?;
    let theirs = kiloamp_ansi::study(network, &readings.ansi, &ansi)?;
    notes.merge(theirs.notes);
    let run = |options: &kiloamp_iec::Options| {
        kiloamp_iec::study(network, &readings.iec, options).map(|outcome| outcome.value)
    };
    iec.stand_in.source_factor = Some(1.0);
    let without_c = run(&iec)?;
    iec.no_corrections = true;
    let without_k = run(&iec)?;
    let grid = Grid::new(network, options.scope.scenario.as_deref(), &options.scope.progress)?;
    let mut with_motors_of = |period| {
        iec.stand_in.motor_ohms =
            Some(kiloamp_ansi::motor_ohms(&grid, &readings.ansi, &ansi, period));
        run(&iec)
    };
    let by_period = [
        with_motors_of(Period::FirstCycle)?,
        with_motors_of(Period::Interrupting)?,
        with_motors_of(Period::ThirtyCycle)?,
    ];
    let mut rows = Vec::new();
    for (index, ansi) in theirs.value.iter().enumerate() {
        for (quantity, period) in [
            (Quantity::Initial, 0),
            (Quantity::Peak, 0),
            (Quantity::Breaking, 1),
            (Quantity::Late, 2),
        ] {
            rows.push(row(
                quantity,
                [&standard, &without_c, &without_k, &by_period[period]].map(|rows| &rows[index]),
                ansi,
            ));
        }
    }
    Ok(Outcome {
        value: Comparison { rows, devices: other_verdicts(network, readings, options)? },
        notes,
    })
}

/// The figure before the first switch and after each of the five.
fn stages(
    quantity: Quantity,
    iec: [&kiloamp_iec::Row; 4],
    ansi: &kiloamp_ansi::Row,
) -> Option<([f64; 6], bool)> {
    let figure = |row: &kiloamp_iec::Row| match quantity {
        Quantity::Initial => row.ikss_ka,
        Quantity::Peak => row.ip_ka,
        Quantity::Breaking => row.ib_asymmetrical_ka,
        Quantity::Late => row.ik_ka,
    };
    let [standard, without_c, without_k, with_motors] = iec.map(figure);
    let (with_x_over_r, last, estimated) = match quantity {
        Quantity::Initial => (ansi.first_cycle_ka?, ansi.first_cycle_ka?, false),
        Quantity::Peak => (ansi.momentary_peak_ka?, ansi.momentary_peak_ka?, false),
        Quantity::Late => (with_motors?, ansi.thirty_cycle_ka?, false),
        Quantity::Breaking => {
            let (total, symmetrical_ka) = (
                ansi.interrupting_duties.iter().find(|duty| duty.basis == Basis::Total)?,
                ansi.interrupting_ka?,
            );
            // ANSI's current and dc part, with the ac part still decaying as IEC has it.
            let decayed_ka = symmetrical_ka * iec[3].ib_ka? / iec[3].ikss_ka?;
            (
                (decayed_ka.powi(2) + total.remote_ka.powi(2) - symmetrical_ka.powi(2))
                    .max(0.0)
                    .sqrt(),
                total.duty_ka,
                total.estimated,
            )
        }
    };
    Some(([standard?, without_c?, without_k?, with_motors?, with_x_over_r, last], estimated))
}

fn row(quantity: Quantity, iec: [&kiloamp_iec::Row; 4], ansi: &kiloamp_ansi::Row) -> ComparisonRow {
    let (stages, estimated) = stages(quantity, iec, ansi).unzip();
    let step = |stages: [f64; 6], from: usize, to: usize| {
        Some(stages[to] - stages[from]).filter(|gap| gap.abs() > 1e-9 * stages[0]).unwrap_or(0.0)
    };
    ComparisonRow {
        bus: ansi.bus.clone(),
        fault: ansi.fault,
        quantity,
        status: if ansi.status == Status::Ok { iec[0].status } else { ansi.status },
        iec_ka: stages.map(|stages| stages[0]),
        ansi_ka: stages.map(|stages| stages[5]),
        gap_ka: stages.map(|stages| step(stages, 0, 5)),
        gap_percent: stages
            .filter(|stages| stages[0] > 0.0)
            .map(|stages| 100.0 * step(stages, 0, 5) / stages[0]),
        causes: stages.map(|stages| Causes {
            voltage_factor_ka: step(stages, 0, 1),
            corrections_ka: step(stages, 1, 2),
            motors_ka: step(stages, 2, 3),
            x_over_r_method_ka: step(stages, 3, 4),
            ac_decay_ka: step(stages, 4, 5),
        }),
        different_in_kind: quantity == Quantity::Late,
        estimated: estimated.unwrap_or(false),
    }
}

/// The same ratings, read as if they were the other standard's.
fn counterpart(network: &Network, device: &Device) -> Device {
    let low_voltage = network
        .bus(&device.bus)
        .is_ok_and(|bus| network.file().buses[bus].nominal_kv <= LOW_VOLTAGE_LIMIT_KV);
    let mut other = device.clone();
    other.kind = match device.kind {
        DeviceKind::IecHvBreaker => DeviceKind::AnsiHvBreaker,
        DeviceKind::IecLvBreaker => DeviceKind::AnsiLvBreaker,
        DeviceKind::IecBusbar => DeviceKind::AnsiBusbar,
        DeviceKind::IecFuse if low_voltage => DeviceKind::AnsiLvFuse,
        DeviceKind::IecFuse => DeviceKind::AnsiHvFuse,
        DeviceKind::AnsiHvBreaker => DeviceKind::IecHvBreaker,
        DeviceKind::AnsiLvBreaker => DeviceKind::IecLvBreaker,
        DeviceKind::AnsiBusbar => DeviceKind::IecBusbar,
        DeviceKind::AnsiHvFuse | DeviceKind::AnsiLvFuse => DeviceKind::IecFuse,
        same => same,
    };
    other
}

fn other_verdicts(
    network: &Network,
    readings: &Readings<'_>,
    options: &CompareOptions,
) -> Result<Vec<OtherVerdict>, Problems> {
    let mut duty = Options { scope: options.scope.clone(), ..Options::default() };
    duty.scope.faults = Fault::ALL.to_vec();
    let devices = &network.file().devices;
    let own = evaluate(network, devices, readings, &duty)?.value;
    let others = evaluate(
        network,
        &devices.iter().map(|device| counterpart(network, device)).collect::<Vec<_>>(),
        readings,
        &duty,
    )?
    .value;
    let differing = own.into_iter().zip(others).filter(|(own, other)| own.verdict != other.verdict);
    Ok(differing
        .map(|(own, other)| OtherVerdict {
            id: own.id,
            kind: own.kind,
            verdict: own.verdict,
            duty_percent: own.duty_percent,
            other_verdict: other.verdict,
            other_duty_percent: other.duty_percent,
        })
        .collect())
}
