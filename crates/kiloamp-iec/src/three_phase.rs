//! Peak, dc, breaking and steady-state current of a three-phase fault, without full converters.

use kiloamp_core::{Complex, Figure, Infeed, Log, Near, Seen, Site, Step, magnitude};
use kiloamp_network::rows::Exciter;
use kiloamp_network::{ElementId, LOW_VOLTAGE_LIMIT_KV, Nameplate};
use schemars::JsonSchema;
use serde::Serialize;
use smallvec::SmallVec;

use crate::circuits::{Engine, Inside};
use crate::machines::{Decay, Machine};
use crate::model::{Variant, Without};
use crate::{BreakingForm, Case, PeakMethod, breaking, dc, peak, steady};

/// How the sources reach a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Topology {
    /// There is one source.
    SingleFed,
    /// The paths of several sources meet only at the fault.
    MultipleSingleFed,
    /// Sources share a path.
    Meshed,
}

/// How κ was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PeakFrom {
    /// From R/X of the one infeed.
    SingleFed,
    /// As the sum of the peaks of the infeeds.
    MultipleSingleFed,
    /// By method A.
    A,
    /// By method B.
    B,
    /// By method C.
    C,
    /// From the options.
    Fixed,
}

/// One site's three-phase fault. Currents are in the solver's units.
pub(crate) struct ThreePhase<'a> {
    pub(crate) engine: &'a Engine<'a>,
    pub(crate) site: &'a Site,
    pub(crate) inside: Inside<'a>,
    pub(crate) seen: &'a Seen<'a>,
    pub(crate) voltage: f64,
    /// `None` where meshed.
    pub(crate) infeeds: Option<SmallVec<[Infeed; 2]>>,
}

/// What the machines near the fault do to it.
#[derive(Default)]
pub(crate) struct Decayed {
    pub(crate) current: f64,
    pub(crate) synchronous_is_near: bool,
    pub(crate) resistance_unknown: bool,
}

impl ThreePhase<'_> {
    pub(crate) fn topology(&self) -> Topology {
        match &self.infeeds {
            Some(infeeds) if infeeds.len() > 1 => Topology::MultipleSingleFed,
            Some(_) => Topology::SingleFed,
            None => Topology::Meshed,
        }
    }

    pub(crate) fn initial(&self) -> f64 {
        self.current(self.seen.share)
    }

    fn current(&self, share: Complex) -> f64 {
        self.voltage * magnitude(share / self.seen.thevenin)
    }

    fn ka(&self, current: f64) -> f64 {
        current * self.engine.model.grid.base_ka(self.site.node)
    }

    fn id(&self, element: ElementId) -> &str {
        self.engine.model.grid.network.nameplate(element).id()
    }

    /// A factor that depends on R/X at an equivalent frequency: of each independent infeed,
    /// weighted by its current, or else of the whole.
    fn weighted(
        &self,
        variant: Variant,
        by_infeed: bool,
        factor: impl Fn(Option<ElementId>, f64, &mut Log) -> f64,
        log: &mut Log,
    ) -> f64 {
        let grid = self.engine.model.grid;
        let circuit = self.engine.circuit(variant, self.inside, &mut Log::default());
        let scaled =
            circuit.as_ref().and_then(|(solved, altered)| solved.seen_from(self.site, altered));
        let (seen, ratio) =
            scaled.as_ref().map_or((self.seen, 1.0), |seen| (seen, variant.frequency_ratio));
        log.step(|| Step::new("fc/f", "every reactance is scaled by this ratio").gives(ratio, ""));
        seen.explain(grid, self.site, "Zc", log);
        let of_path = |source, share: Complex, log: &mut Log| {
            let path =
                if share == Complex::default() { seen.thevenin } else { seen.thevenin / share };
            // Beyond a series capacitor the formulas do not hold; no damping is the safe side.
            let is_inductive = self.seen.thevenin.im >= 0.0;
            factor(
                source,
                if is_inductive {
                    peak::damping(path * grid.base_ohm(self.site.node), ratio, log)
                } else {
                    0.0
                },
                log,
            )
        };
        match self.infeeds.as_deref().filter(|_| by_infeed && self.initial() > 0.0) {
            Some([only]) => of_path(Some(only.source), seen.share, log),
            Some(infeeds @ [_, ..]) => {
                let mut sum = 0.0;
                for infeed in infeeds {
                    let current = self.current(self.seen.share_through(&infeed.measured));
                    log.step(|| {
                        Step::new(
                            format!("I({})", self.id(infeed.source)),
                            "its independent infeed",
                        )
                        .gives(self.ka(current), "kA")
                    });
                    sum += current
                        * of_path(Some(infeed.source), seen.share_through(&infeed.measured), log);
                }
                log.step(|| {
                    Step::new("for all", "Σ factor·I over Ik''")
                        .with("{}/{}", &[self.ka(sum), self.ka(self.initial())])
                        .gives(sum / self.initial(), "")
                        .clause("(59)")
                });
                sum / self.initial()
            }
            _ => of_path(None, seen.share, log),
        }
    }

    /// ip/(√2·Ik'').
    pub(crate) fn kappa(&self, log: &mut Log) -> (f64, PeakFrom) {
        let model = &self.engine.model;
        let (rules, options, network) = (&model.rules, model.options, model.grid.network);
        if let Some(kappa) = options.kappa {
            log.step(|| Step::new("κ", "fixed by an override").gives(kappa, ""));
            return (kappa, PeakFrom::Fixed);
        }
        let low_voltage = network.file().buses[self.site.bus].nominal_kv <= LOW_VOLTAGE_LIMIT_KV;
        let of_branches = || self.engine.branch_r_over_x[self.site.node].unwrap_or(0.0);
        let of_source = |source: Option<ElementId>, r_over_x, log: &mut Log| match source
            .map(|source| (source, network.nameplate(source)))
        {
            // At its own terminals a doubly fed unit has the peak factor that defines it.
            Some((source, Nameplate::Converter(row)))
                if model.grid.node_at(source, 0) == self.site.node =>
            {
                row.kappa.unwrap_or_else(|| rules.doubly_fed.numbers::<2>()[0])
            }
            _ => peak::kappa(rules, r_over_x, log),
        };
        match (options.peak_method, self.topology()) {
            (PeakMethod::A, _) => {
                (peak::method_a(rules, of_branches(), low_voltage, log), PeakFrom::A)
            }
            (PeakMethod::B, _) => {
                let path = self.seen.path_impedance().unwrap_or(self.seen.thevenin)
                    * model.grid.base_ohm(self.site.node);
                let kappa = peak::kappa(rules, peak::damping(path, 1.0, log), log);
                (
                    if options.no_method_b_factor {
                        kappa
                    } else {
                        peak::method_b(rules, kappa, of_branches(), low_voltage, log)
                    },
                    PeakFrom::B,
                )
            }
            (PeakMethod::C, _) | (_, Topology::Meshed) => {
                (self.weighted(model.peak_variant(), false, of_source, log), PeakFrom::C)
            }
            (_, topology) => {
                let from = if topology == Topology::SingleFed {
                    PeakFrom::SingleFed
                } else {
                    PeakFrom::MultipleSingleFed
                };
                (self.weighted(model.peak_variant(), true, of_source, log), from)
            }
        }
    }

    /// idc/(√2·Ik'') after this many cycles.
    pub(crate) fn dc_fraction(&self, cycles: f64, log: &mut Log) -> f64 {
        let rules = &self.engine.model.rules;
        let remaining = |_, r_over_x, log: &mut Log| {
            let fraction = dc::remaining(cycles, r_over_x);
            log.step(|| {
                Step::new("dc fraction", "exp(−2π·f·t·R/X)")
                    .with("exp(−2π·{}·{})", &[cycles, r_over_x])
                    .gives(fraction, "")
                    .clause("10, (81)")
                    .entry(rules.dc_frequency_ratio.key())
            });
            fraction
        };
        self.weighted(
            Variant { frequency_ratio: dc::frequency_ratio(rules, cycles).0, ..Variant::INITIAL },
            true,
            remaining,
            log,
        )
    }

    /// r: a machine's own current over its rated one.
    fn ratio(&self, source: ElementId, machine: &Machine, current: f64, log: &mut Log) -> f64 {
        let grid = self.engine.model.grid;
        let (own_ka, rated_ka) =
            (current * grid.base_ka(grid.node_at(source, 0)), machine.ohms.base.ka());
        log.step(|| {
            Step::new(format!("r({})", self.id(source)), "its current over its rated current")
                .with("{}/{}", &[own_ka, rated_ka])
                .gives(own_ka / rated_ka, "")
        });
        own_ka / rated_ka
    }

    /// What a doubly fed unit keeps of this current; any other source keeps it all.
    fn held_back(&self, source: ElementId, current: f64) -> f64 {
        let model = &self.engine.model;
        model.sustained_ka(source).map_or(1.0, |ka| {
            (ka / (current * model.grid.base_ka(model.grid.node_at(source, 0)))).min(1.0)
        })
    }

    /// Ib/Ik'' of a source that gives this current. In a mesh, a distant machine is left out.
    fn remaining(
        &self,
        source: ElementId,
        current: f64,
        t_min_s: f64,
        decayed: &mut Decayed,
        log: &mut Log,
    ) -> f64 {
        let rules = &self.engine.model.rules;
        let Some(machine) = self.engine.machine(source, self.inside) else {
            return self.held_back(source, current);
        };
        let ratio = self.ratio(source, &machine, current, log);
        let is_near = ratio > rules.near_generator.numbers::<2>()[0];
        decayed.synchronous_is_near |= is_near && matches!(machine.decay, Decay::Synchronous(_));
        decayed.resistance_unknown |= is_near && machine.resistance_unknown;
        if is_near || self.infeeds.is_some() {
            breaking::remaining(rules, &machine, t_min_s, ratio, log)
        } else {
            1.0
        }
    }

    /// Σ kept·I over the independent infeeds, (74) and (88), and no more than Ik''.
    fn sum_of_infeeds(
        &self,
        infeeds: &[Infeed],
        mut kept: impl FnMut(ElementId, f64, &mut Log) -> f64,
        log: &mut Log,
    ) -> f64 {
        let mut sum = 0.0;
        for infeed in infeeds {
            let [own, measured] = [&infeed.terminals, &infeed.measured]
                .map(|terminals| self.current(self.seen.share_through(terminals)));
            if own > 0.0 {
                let kept = kept(infeed.source, own, log);
                log.step(|| {
                    Step::new(format!("from {}", self.id(infeed.source)), "share kept·its infeed")
                        .with("{}·{}", &[kept, self.ka(measured)])
                        .gives(self.ka(kept * measured), "kA")
                });
                sum += kept * measured;
            }
        }
        sum.min(self.initial())
    }

    pub(crate) fn breaking(&self, t_min_s: f64, log: &mut Log) -> Decayed {
        let Some(infeeds) = &self.infeeds else {
            return self.meshed_breaking(self.seen, &self.engine.near, t_min_s, log);
        };
        let mut decayed = Decayed::default();
        let current = self.sum_of_infeeds(
            infeeds,
            |source, own, log| self.remaining(source, own, t_min_s, &mut decayed, log),
            log,
        );
        Decayed { current, ..decayed }
    }

    /// Ib = |Ik'' − Σ (ΔU_i/E)·(1 − μ_i·q_i)·I_i|, (77), in phasors.
    fn meshed_breaking(
        &self,
        seen: &Seen<'_>,
        near: &Near,
        t_min_s: f64,
        log: &mut Log,
    ) -> Decayed {
        let (grid, options) = (self.engine.model.grid, self.engine.model.options);
        let initial = self.voltage * seen.share / seen.thevenin;
        let (mut breaking, mut decayed) = (initial, Decayed::default());
        log.step(|| Step::new("Ik''", "as a phasor").gives_complex(initial * self.ka(1.0), "kA"));
        for source in near.at(self.site.node) {
            let (admittance, (dip, measured)) =
                (seen.source_admittance(source), seen.source(grid, source, near));
            let current = self.voltage * dip * admittance;
            let lost = 1.0 - self.remaining(source, magnitude(current), t_min_s, &mut decayed, log);
            if lost > 0.0 {
                let base_ohm = grid.base_ohm(grid.node_at(source, 0));
                let across = match (options.breaking_form, self.engine.machine(source, self.inside))
                {
                    (BreakingForm::Reactance, _) => Complex::new(0.0, admittance.inv().im),
                    (_, machine) => {
                        admittance.inv()
                            + machine.map_or(Complex::default(), |machine| {
                                machine.transformer_ohm / base_ohm
                            })
                    }
                };
                let term = across * current * lost * measured * admittance;
                log.step(|| {
                    let numbers = format!(
                        "{}·{}·{}",
                        Figure(across * current / self.voltage),
                        Figure(lost),
                        Figure(self.voltage * measured * admittance * self.ka(1.0))
                    );
                    Step::new(
                        format!("ΔI({})", self.id(source)),
                        "(ΔU/E)·(1 − μ·q)·I, taken off Ik''",
                    )
                    .written(numbers)
                    .gives_complex(term * self.ka(1.0), "kA")
                    .clause("9, (77)")
                });
                breaking -= term;
            }
        }
        // The total can only decay; one branch's part of it may grow.
        let most = if self.site.is_total() { magnitude(initial) } else { f64::INFINITY };
        Decayed { current: magnitude(breaking).min(most), ..decayed }
    }

    /// Ik, and Ik'' without asynchronous machines.
    pub(crate) fn steady(&self, t_min_s: f64, breaking: f64, log: &mut Log) -> (f64, f64) {
        let (engine, model) = (self.engine, &self.engine.model);
        let variant = Variant { without: Without::AsynchronousMachines, ..Variant::INITIAL };
        let circuit = engine.near_without_motors.as_ref().and_then(|near| {
            Some((near, engine.circuit(variant, self.inside, &mut Log::default())?))
        });
        let seen = circuit
            .as_ref()
            .map(|(near, (solved, altered))| (*near, solved.seen_from(self.site, altered)));
        let without_motors = match &seen {
            Some((_, seen)) => seen
                .as_ref()
                .map_or(0.0, |seen| self.voltage * magnitude(seen.share / seen.thevenin)),
            None => self.initial(),
        };
        let steady = match (&self.infeeds, &seen) {
            (Some(infeeds), _) => self.sum_of_infeeds(
                infeeds,
                |source, own, log| self.sustained(source, own, log),
                log,
            ),
            _ if model.case == Case::Min
                || model.rules.meshed_steady_state.is("initial-without-motors") =>
            {
                without_motors
            }
            (None, None) => breaking,
            (None, Some((near, seen))) => seen
                .as_ref()
                .map_or(0.0, |seen| self.meshed_breaking(seen, near, t_min_s, log).current),
        };
        (steady, without_motors)
    }

    /// Ik/Ik'' of an independent infeed.
    fn sustained(&self, source: ElementId, current: f64, log: &mut Log) -> f64 {
        let (model, rules) = (&self.engine.model, &self.engine.model.rules);
        let Some(machine) = self.engine.machine(source, self.inside) else {
            return self.held_back(source, current);
        };
        let Decay::Synchronous(excitation) = machine.decay else { return 0.0 };
        let (ratio, node) =
            (self.ratio(source, &machine, current, log), model.grid.node_at(source, 0));
        let lambda = match (excitation.lambda, excitation.sustained_fault_ka, model.case) {
            (Some(lambda), ..) => lambda.min(ratio),
            _ if excitation.exciter == Exciter::TerminalFed && node == self.site.node => 0.0,
            (_, Some(sustained_ka), Case::Min) => {
                // Compound excitation: X_dP = UrG/(√3·IkP) takes the place of X''d, (85) and (86).
                let added_ohm = machine.ohms.base.kv / (kiloamp_core::SQRT_3 * sustained_ka)
                    - machine.corrected_ohm().im;
                let infeed = self.infeeds.iter().flatten().find(|infeed| infeed.source == source);
                let path = infeed.map_or(self.seen.thevenin, |infeed| {
                    self.seen.thevenin / self.seen.share_through(&infeed.terminals)
                });
                ratio
                    * magnitude(
                        path / (path + Complex::new(0.0, added_ohm / model.grid.base_ohm(node))),
                    )
            }
            (_, _, Case::Min) => steady::lambda_min(rules, &excitation, ratio, log),
            (_, sustained_ka, _) => {
                let own = excitation
                    .power_factor
                    .filter(|_| model.options.lambda_from_machine)
                    .map(|cosine| [machine.ohms.subtransient.im / machine.ohms.base.ohm(), cosine]);
                let lambda = steady::lambda_max(
                    rules,
                    &excitation,
                    own.unwrap_or_else(|| rules.lambda_machine.numbers()),
                    ratio,
                    log,
                );
                // Compounding may hold up more than the curves give.
                lambda.max(sustained_ka.map_or(0.0, |ka| (ka / machine.ohms.base.ka()).min(ratio)))
            }
        };
        lambda / ratio
    }
}
