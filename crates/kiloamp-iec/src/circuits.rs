//! The solved circuits of one case.

use foldhash::HashMap;
use kiloamp_core::components::Sequence;
use kiloamp_core::{
    Alteration, Circuit, Complex, Converters, Grid, Log, Near, Part, Pieces, Solved, magnitude,
};
use kiloamp_network::rows::{ConverterKind, MotorKind};
use kiloamp_network::{ElementId, Nameplate, Problems};
use kiloamp_tables::Reading;
use rayon::prelude::*;

use crate::machines::{Decay, Machine};
use crate::model::{Model, Variant, Without};
use crate::rules::Rules;
use crate::units::{Position, Unit, Units};
use crate::{Case, Options, PeakMethod, dc, voltage};

/// Everything that the currents at any site are read from.
pub struct Engine<'a> {
    pub(crate) model: Model<'a>,
    circuits: Vec<(Variant, Solved)>,
    has_drives: bool,
    has_motors: bool,
    machines: HashMap<ElementId, Machine>,
    pub(crate) near: Near,
    pub(crate) near_without_motors: Option<Near>,
    pub(crate) pieces: Pieces,
    pub(crate) converters: Converters,
    /// At each node: the lowest R/X for method A, or the highest for method B.
    pub(crate) branch_r_over_x: Vec<Option<f64>>,
}

/// The unit that a fault lies inside, if any.
pub(crate) type Inside<'a> = Option<(Unit<'a>, Position)>;

fn r_over_x(part: &Part) -> f64 {
    part.ohm.re.max(0.0) / part.ohm.im.abs().max(1e-9 * magnitude(part.ohm))
}

impl<'a> Engine<'a> {
    /// Builds what the options' faults need, for each of these values of t_min.
    pub fn new(
        grid: &'a Grid<'a>,
        reading: &'a Reading<'a>,
        options: &'a Options,
        case: Case,
        t_min_s: &[f64],
        log: &mut Log,
    ) -> Result<Self, Problems> {
        options.check(&mut log.notes)?;
        log.notes.merge(grid.notes.clone());
        // A unit is nothing but a set of correction rules.
        let units = if options.no_corrections { Units::default() } else { Units::new(grid, log) };
        let model = Model { grid, rules: Rules::new(reading), options, case, units };
        model.note_the_network(log);
        let motors = || {
            grid.live_elements().filter_map(|(_, nameplate)| {
                if let Nameplate::Motor(row) = nameplate { Some(row.kind) } else { None }
            })
        };
        let has_drives =
            case == Case::Max && motors().any(|kind| kind == Some(MotorKind::RegeneratingDrive));
        let has_motors = case == Case::Max && motors().next().is_some();
        let variants = variants(&model, has_drives, has_motors, t_min_s);
        let built: Vec<_> =
            variants.par_iter().map(|&variant| model.solve(variant, log.fork())).collect();
        let mut circuits = Vec::new();
        for (variant, (solved, forked)) in variants.into_iter().zip(built) {
            // The other circuits hold the same elements over again.
            if variant.frequency_ratio == 1.0 {
                log.absorb(forked);
            }
            circuits.push((variant, solved?));
        }
        let machines: HashMap<_, _> = grid
            .live_elements()
            .filter_map(|(element, _)| {
                Some((element, model.machine(element, Position::Outside, &mut Log::default())?))
            })
            .collect();
        let initial = &circuits[0].1;
        let without_motors =
            circuits.iter().find(|(variant, _)| variant.without == Without::AsynchronousMachines);
        let (near, pieces) = rayon::join(
            || model.find_near(initial, &machines),
            || Pieces::new(grid, &initial.circuit),
        );
        Ok(Self {
            near,
            near_without_motors: without_motors
                .map(|(_, solved)| model.find_near(solved, &machines)),
            pieces,
            converters: if model.has_converters() {
                Converters::new(grid, initial, &mut log.notes)
            } else {
                Converters::default()
            },
            branch_r_over_x: match options.peak_method {
                PeakMethod::A => initial.circuit.over_current_paths(
                    grid,
                    |node| grid.zone(node),
                    r_over_x,
                    f64::min,
                ),
                PeakMethod::B => {
                    initial.circuit.over_current_paths(grid, |_| 0, r_over_x, f64::max)
                }
                _ => Vec::new(),
            },
            model,
            circuits,
            has_drives,
            has_motors,
            machines,
        })
    }

    /// Whether the edition leaves out converters that the network has.
    pub fn omits_converters(&self) -> bool {
        self.model.omits_converters()
    }

    /// The circuit, if it was built, with the changes that a fault inside a unit needs.
    pub(crate) fn circuit(
        &self,
        mut variant: Variant,
        inside: Inside<'_>,
        log: &mut Log,
    ) -> Option<(&Solved, Alteration)> {
        if variant.without == Without::AsynchronousMachines && !self.has_motors
            || variant.without == Without::Drives && !self.has_drives
        {
            variant.without = Without::Nothing;
        }
        let (_, solved) = self.circuits.iter().find(|(built, _)| *built == variant)?;
        let mut altered = Alteration::default();
        for (element, position) in inside
            .iter()
            .flat_map(|(unit, position)| unit.elements.map(|element| (element, *position)))
        {
            altered.replace(solved, element, &self.model.legs(element, variant, position, log));
        }
        Some((solved, altered))
    }

    pub(crate) fn machine(&self, element: ElementId, inside: Inside<'_>) -> Option<Machine> {
        match inside.filter(|(unit, _)| unit.elements[0] == element) {
            Some((_, position)) => self.model.machine(element, position, &mut Log::default()),
            None => self.machines.get(&element).copied(),
        }
    }
}

fn variants(
    model: &Model<'_>,
    has_drives: bool,
    has_motors: bool,
    t_min_s: &[f64],
) -> Vec<Variant> {
    let (options, frequency_hz) = (model.options, model.grid.network.file().frequency_hz);
    let mut variants = vec![Variant::INITIAL];
    let unbalanced = Variant {
        without: if has_drives { Without::Drives } else { Without::Nothing },
        ..Variant::INITIAL
    };
    if options.scope.is_unbalanced() {
        variants.push(unbalanced);
        variants.extend(
            model
                .negative_differs()
                .then_some(Variant { sequence: Sequence::Negative, ..unbalanced }),
        );
    }
    variants.extend(
        options
            .scope
            .involves_ground()
            .then_some(Variant { sequence: Sequence::Zero, ..unbalanced }),
    );
    let in_loop = options.earth_peak_from_loop && options.scope.involves_ground();
    if in_loop
        || options.kappa.is_none()
            && matches!(options.peak_method, PeakMethod::Auto | PeakMethod::C)
    {
        let peak = model.peak_variant();
        variants.push(peak);
        variants.extend(
            [Sequence::Negative, Sequence::Zero]
                .map(|sequence| Variant { sequence, ..peak })
                .into_iter()
                .filter(|_| in_loop),
        );
    }
    variants.extend(
        has_motors
            .then_some(Variant { without: Without::AsynchronousMachines, ..Variant::INITIAL }),
    );
    variants.extend(t_min_s.iter().map(|seconds| Variant {
        frequency_ratio: dc::frequency_ratio(&model.rules, frequency_hz * seconds).0,
        ..Variant::INITIAL
    }));
    variants.into_iter().fold(Vec::new(), |mut distinct, variant| {
        distinct.extend((!distinct.contains(&variant)).then_some(variant));
        distinct
    })
}

impl Model<'_> {
    pub(crate) fn peak_variant(&self) -> Variant {
        Variant {
            frequency_ratio: self.rules.method_c_frequency_ratio.number(),
            for_peak: true,
            ..Variant::INITIAL
        }
    }

    fn negative_differs(&self) -> bool {
        let file = self.grid.network.file();
        self.corrects(Sequence::Positive) != self.corrects(Sequence::Negative)
            || self.has_converters()
            || file.generators.iter().any(|row| row.stated_x2_pu().is_some())
            || file.motors.iter().any(|row| row.x2_pu.is_some())
    }

    fn omits_converters(&self) -> bool {
        self.case == Case::Max
            && !self.has_converters()
            && self.grid.network.file().converters.iter().any(|row| row.in_service != Some(false))
    }

    fn note_the_network(&self, log: &mut Log) {
        let file = self.grid.network.file();
        file.buses
            .iter()
            .for_each(|bus| voltage::note(&self.rules, bus, self.case, &mut log.notes));
        for row in file.converters.iter().filter(|_| self.omits_converters()) {
            log.notes.warn(
                &row.id,
                "This edition does not cover wind and PV units: their current is left out.",
            );
        }
    }

    fn solve(&self, variant: Variant, mut log: Log) -> (Result<Solved, Problems>, Log) {
        let mut circuit = Circuit::new(self.grid, variant.sequence, |element, _| {
            self.legs(element, variant, Position::Outside, &mut log)
        });
        circuit.note_missing(self.grid, &mut log.notes);
        if variant.sequence == Sequence::Zero && variant.frequency_ratio != 1.0 {
            circuit = circuit.map(
                |part| part.ohm,
                |mutual| Complex::new(mutual.re, mutual.im * variant.frequency_ratio),
            );
        }
        (Solved::new(self.grid, circuit), log)
    }

    /// The voltage of the equivalent source: c·Un, or c·UrG at a unit's generator (7.2).
    pub(crate) fn source(&self, bus: usize, inside: Inside<'_>) -> (voltage::Factor<'_>, f64) {
        let bus = &self.grid.network.file().buses[bus];
        let kv = match inside {
            Some((unit, position))
                if position == Position::GeneratorVoltage || position == Position::Tee =>
            {
                unit.generator.rated_kv
            }
            _ => bus.nominal_kv,
        };
        (voltage::at_bus(&self.rules, bus, self.case).or(self.options.stand_in.source_factor), kv)
    }

    /// The current, in kA, above which a doubly fed unit is held back by its converter.
    pub(crate) fn sustained_ka(&self, element: ElementId) -> Option<f64> {
        let Nameplate::Converter(row) = self.grid.network.nameplate(element) else { return None };
        let rated_ka = row.rated_mva
            / (kiloamp_core::SQRT_3 * self.grid.network.bus_at(element, 0).nominal_kv);
        Some(row.sustained_current_pu? * rated_ka)
            .filter(|_| row.kind == Some(ConverterKind::DoublyFed))
    }

    fn find_near(&self, solved: &Solved, machines: &HashMap<ElementId, Machine>) -> Near {
        // Inside a unit the impedances differ a little from those that are searched.
        const MARGIN_INSIDE: f64 = 1.5;
        let grid = self.grid;
        let decaying = |(element, _): (ElementId, _)| {
            let limit_ka = match machines.get(&element) {
                Some(Machine { decay: Decay::None, .. }) => return None,
                Some(machine) => {
                    self.rules.near_generator.numbers::<2>()[0] * machine.ohms.base.ka()
                }
                None => self.sustained_ka(element)?,
            };
            let admittance_ka = magnitude(solved.source_admittance(element))
                * grid.base_ka(grid.node_at(element, 0));
            (admittance_ka > 0.0).then(|| {
                (
                    element,
                    if self.options.scope.exhaustive {
                        0.0
                    } else {
                        0.999 * limit_ka / admittance_ka
                    },
                )
            })
        };
        let mut voltages = vec![0.0f64; grid.size()];
        let buses = 0..grid.network.file().buses.len();
        let fed = buses.filter_map(|bus| Some((bus, grid.fed_node(bus)?)));
        for (bus, node) in fed.chain(grid.loose_ends()) {
            let inside = self.units.around(node);
            let (factor, kv) = self.source(bus, inside);
            voltages[node] = voltages[node]
                .max(factor.c * kv / grid.base_kv(node) * inside.map_or(1.0, |_| MARGIN_INSIDE));
        }
        Near::find(
            grid,
            solved,
            &grid.live_elements().filter_map(decaying).collect::<Vec<_>>(),
            &voltages,
        )
    }
}
