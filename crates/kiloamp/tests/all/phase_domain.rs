//! Random meshed networks, solved by Kiloamp in sequences and by the dense solver in phases.

use kiloamp::fault::{FaultRequest, OpenPhases, Phasors, Place};
use kiloamp::{Complex, Fault, classical};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::abc_solver::{Across, Circuit, Node, Winding, turn};
use crate::support::{Dice, SQRT_3, seeded};

const CONNECTIONS: [&str; 5] = ["D", "Y", "YN", "Z", "ZN"];
/// Buses 0 to 2 are meshed at 110 kV, 3 to 5 at 20 kV, and 6 is a tertiary.
const KV: [f64; 7] = [110.0, 110.0, 110.0, 20.0, 20.0, 20.0, 10.0];

/// One network in both forms.
struct Twin {
    dice: Dice,
    file: Value,
    circuit: Circuit,
    buses: [[Node; 3]; 7],
    /// Each line's id and from-bus, and the currents from that bus into it.
    line_currents: Vec<(String, usize, Vec<usize>)>,
}

fn each_phase(across: impl Fn(usize) -> Across) -> Vec<Across> {
    (0..3).map(across).collect()
}

/// The entries of a phase matrix with these sequence impedances.
fn phase_matrix([zero, positive, negative]: [Complex; 3]) -> impl Fn(usize, usize) -> Complex {
    move |row, column| {
        (zero + positive * turn(row) / turn(column) + negative * turn(column) / turn(row)) / 3.0
    }
}

impl Twin {
    fn add(&mut self, table: &str, mut row: Value) -> String {
        let id = format!("{table}{}", self.file[table].as_array().map_or(0, Vec::len));
        row["id"] = id.clone().into();
        self.file
            .as_object_mut()
            .unwrap()
            .entry(table)
            .or_insert(json!([]))
            .as_array_mut()
            .unwrap()
            .push(row);
        id
    }

    fn ohm(&mut self, size: f64) -> Complex {
        Complex::new(self.dice.between(0.05, 0.5), self.dice.between(0.5, 1.0)) * size
    }

    /// Two coupled lines, or one. The first may have open conductors at its from-end.
    fn lines(&mut self, routes: &[[usize; 2]], open: &[usize]) {
        let size = KV[routes[0][0]] / 10.0;
        let mut across = Vec::new();
        let mut own = Vec::new();
        let mut ids = Vec::new();
        for (index, &[from, to]) in routes.iter().enumerate() {
            let positive = self.ohm(size);
            let zero = self.ohm(4.0 * size);
            let nanofarad = [self.dice.between(400.0, 900.0), self.dice.between(200.0, 400.0)];
            let id = self.add("lines", json!({
                "from_bus": from, "to_bus": to, "length_km": 1, "r_ohm_per_km": positive.re, "x_ohm_per_km": positive.im,
                "r0_ohm_per_km": zero.re, "x0_ohm_per_km": zero.im, "c_nf_per_km": nanofarad[0], "c0_nf_per_km": nanofarad[1],
            }));
            let start = self.circuit.nodes::<3>();
            let end = self.buses[to];
            let link = |phase: usize| match index == 0 && open.contains(&phase) {
                true => self.circuit.branch(Vec::new(), 1.0.into()),
                false => self
                    .circuit
                    .branch(vec![(self.buses[from][phase], 1.0), (start[phase], -1.0)], 0.0.into()),
            };
            self.line_currents.push((id.clone(), from, (0..3).map(link).collect()));
            let [c1, c0] =
                nanofarad.map(|nf| Complex::new(0.0, -2e9 / (100.0 * std::f64::consts::PI * nf)));
            for nodes in [start, end] {
                self.circuit.branches(
                    &each_phase(|phase| vec![(nodes[phase], 1.0)]),
                    phase_matrix([c0, c1, c1]),
                    |_| 0.0.into(),
                );
            }
            across.extend(each_phase(|phase| vec![(start[phase], 1.0), (end[phase], -1.0)]));
            own.push(phase_matrix([zero, positive, positive]));
            ids.push(id);
        }
        let mutual = self.ohm(size);
        if let [a, b] = &ids[..] {
            self.add("couplings", json!({ "line_a": a, "line_b": b, "r0_ohm_per_km": mutual.re, "x0_ohm_per_km": mutual.im, "opposed": false }));
        }
        self.circuit.branches(
            &across,
            |a, b| if a / 3 == b / 3 { own[a / 3](a % 3, b % 3) } else { mutual / 3.0 },
            |_| 0.0.into(),
        );
    }

    fn generator(&mut self, bus: usize, lag_deg: f64) {
        let mva = self.dice.between(20.0, 200.0);
        let kv = KV[bus] * self.dice.between(1.0, 1.05);
        let r_ohm = self.dice.between(0.01, 0.2);
        let [x0, x1, x2, voltage, angle] =
            [(0.05, 0.1), (0.1, 0.3), (0.1, 0.3), (0.95, 1.1), (-10.0, 10.0)]
                .map(|(low, high)| self.dice.between(low, high));
        let neutral = (self.dice.below(2) == 0).then(|| self.ohm(5.0));
        self.add("generators", json!({
            "bus": bus, "rated_mva": mva, "rated_kv": kv, "xd_subtransient_pu": x1, "x2_pu": x2, "x0_pu": x0, "r_ohm": r_ohm, "internal_voltage_pu": voltage,
            "voltage_angle_deg": angle, "neutral_r_ohm": neutral.map(|ohm| ohm.re), "neutral_x_ohm": neutral.map(|ohm| ohm.im),
        }));
        let [star] = self.circuit.nodes();
        let terminals = self.buses[bus];
        let emf = Complex::from_polar(voltage * kv / SQRT_3, (angle - lag_deg).to_radians());
        let matrix = phase_matrix([x0, x1, x2].map(|x| Complex::new(r_ohm, x * kv * kv / mva)));
        self.circuit.branches(
            &each_phase(|phase| vec![(terminals[phase], 1.0), (star, -1.0)]),
            matrix,
            |phase| emf * turn(phase),
        );
        neutral.map(|ohm| self.circuit.branch(vec![(star, 1.0)], ohm));
    }

    fn load(&mut self, bus: usize) {
        let p_mw = self.dice.between(1.0, 20.0);
        let q_mvar = self.dice.between(0.0, 8.0);
        self.add("loads", json!({ "bus": bus, "p_mw": p_mw, "q_mvar": q_mvar, "grounded": true }));
        for node in self.buses[bus] {
            self.circuit.branch(vec![(node, 1.0)], KV[bus].powi(2) / Complex::new(p_mw, -q_mvar));
        }
    }

    fn winding(&mut self, letters: &'static str) -> Winding {
        let neutral_ohm = if letters.ends_with('N') && self.dice.below(2) == 0 {
            self.ohm(3.0)
        } else {
            0.0.into()
        };
        Winding {
            letters,
            limb: self.dice.below(3),
            polarity: self.dice.pick(&[1.0, -1.0]),
            neutral_ohm,
        }
    }

    /// The per-unit leakages are each winding's own.
    fn transformer(&mut self, buses: &[usize], windings: &[Winding]) {
        let mva = self.dice.between(20.0, 60.0);
        let limbs = self.circuit.nodes();
        let leakage = self.ohm(0.06);
        let leakages: Vec<_> =
            buses.iter().map(|_| if buses.len() == 2 { leakage } else { self.ohm(0.06) }).collect();
        let rated_kv: Vec<_> =
            buses.iter().map(|&bus| KV[bus] * self.dice.between(0.98, 1.05)).collect();
        let group: String = windings
            .iter()
            .enumerate()
            .map(|(index, own)| {
                own.letters.to_owned()
                    + &if index == 0 { String::new() } else { clock(&windings[0], own).to_string() }
            })
            .collect();
        let mut row = json!({ "vector_group": group });
        for (index, side) in if buses.len() == 2 { &["hv", "lv"][..] } else { &["hv", "mv", "lv"] }
            .iter()
            .enumerate()
        {
            windings[index].wind(
                &mut self.circuit,
                self.buses[buses[index]],
                limbs,
                rated_kv[index],
                leakages[index] * rated_kv[index].powi(2) / mva,
            );
            row[format!("{side}_bus")] = buses[index].into();
            row[format!("{side}_kv")] = rated_kv[index].into();
            row[format!("{side}_neutral_r_ohm")] = windings[index].neutral_ohm.re.into();
            row[format!("{side}_neutral_x_ohm")] = windings[index].neutral_ohm.im.into();
            row[if buses.len() == 2 { "rated_mva".to_owned() } else { format!("{side}_mva") }] =
                mva.into();
        }
        for (prefix, a, b) in if buses.len() == 2 {
            &[("", 0, 1)][..]
        } else {
            &[("hv_mv_", 0, 1), ("hv_lv_", 0, 2), ("mv_lv_", 1, 2)]
        } {
            let pair = 100.0 * (leakages[*a] + leakages[*b]);
            row[format!("{prefix}impedance_percent")] = pair.norm().into();
            row[format!("{prefix}resistance_percent")] = pair.re.into();
        }
        let letters: Vec<_> = windings.iter().map(|winding| winding.letters).collect();
        // Zero-sequence current in one winding alone meets only that winding's half of the leakage.
        let share = if letters == ["YN", "YN"] || letters.contains(&"D") && !letters.contains(&"ZN")
        {
            1.0
        } else {
            0.5
        };
        if !letters.contains(&"D") {
            // With no delta, zero-sequence flux closes through the air.
            let magnetizing_pu = 0.8;
            self.circuit.branch(
                limbs.map(|limb| (limb, 1.0 / 3.0)).into(),
                Complex::new(0.0, magnetizing_pu / mva),
            );
            row["z0_magnetizing_ratio"] = (magnetizing_pu / (2.0 * share * leakage.norm())).into();
        }
        if buses.len() == 2 {
            row["x0_over_x1"] = share.into();
            row["r0_over_r1"] = share.into();
        }
        self.add(if buses.len() == 2 { "transformers" } else { "three_winding_transformers" }, row);
    }

    /// Gives the unknowns that are the currents into the fault.
    fn short_circuit(
        &mut self,
        bus: usize,
        request: &mut FaultRequest,
        fault: Fault,
    ) -> Vec<usize> {
        let bolted = self.dice.below(2) == 0;
        let [common] = self.circuit.nodes();
        let [a, b, c, ground] = [(); 4].map(|()| if bolted { 0.0.into() } else { self.ohm(8.0) });
        let grounded = fault.involves_ground()
            || fault == Fault::ThreePhase && !bolted && self.dice.below(2) == 0;
        request.phase_ohm = Some([a, b, c].map(|ohm| [ohm.re, ohm.im]));
        request.ground_ohm = grounded.then_some([ground.re, ground.im]);
        grounded.then(|| self.circuit.branch(vec![(common, 1.0)], ground));
        let is_faulted =
            |phase| fault == Fault::ThreePhase || (phase == 0) == (fault == Fault::LineToGround);
        let branch = |phase: usize| match is_faulted(phase) {
            true => self
                .circuit
                .branch(vec![(self.buses[bus][phase], 1.0), (common, -1.0)], [a, b, c][phase]),
            false => self.circuit.branch(Vec::new(), 1.0.into()),
        };
        (0..3).map(branch).collect()
    }
}

fn clock(first: &Winding, other: &Winding) -> i32 {
    (((first.angle_deg() - other.angle_deg()) / 30.0).round() as i32).rem_euclid(12)
}

fn assert_agree(ours: &Phasors, theirs: impl Fn(usize) -> Complex, scale: f64, what: &str) {
    for (phase, phasor) in ours.phases().into_iter().enumerate() {
        assert!(
            (phasor.to_complex() - theirs(phase)).norm() <= 1e-8 * scale,
            "{what}, phase {phase}: {} against {}",
            phasor.to_complex(),
            theirs(phase)
        );
    }
}

/// `kind` counts through the four short circuits and the two kinds of open conductor.
fn compare(seed: u64, letters: [&'static str; 2], kind: usize) {
    let mut circuit = Circuit::default();
    let (buses, file) = (
        KV.map(|_| circuit.nodes()),
        json!({ "format": 1, "frequency_hz": 50, "buses": (0..7).map(|bus| json!({ "id": bus, "nominal_kv": KV[bus] })).collect::<Vec<_>>() }),
    );
    let mut twin = Twin { dice: Dice(seed), file, circuit, buses, line_currents: Vec::new() };
    let open =
        [(OpenPhases::A, &[0][..]), (OpenPhases::Bc, &[1, 2])].get(kind.wrapping_sub(4)).copied();
    twin.lines(&[[0, 1], [0, 2]], open.map_or(&[], |open| open.1));
    [[1, 2], [3, 4], [4, 5]].into_iter().for_each(|route| twin.lines(&[route], &[]));
    let extra = twin.dice.pick(&[[3, 5], [5, 4], [2, 1]]);
    twin.lines(&[extra], &[]);
    let pair = letters.map(|letters| twin.winding(letters));
    let ends = [[twin.dice.below(3), 3], [2, 4 + twin.dice.below(2)]];
    ends.iter().for_each(|ends| twin.transformer(ends, &pair));
    // The three-winding transformer runs in parallel, so its second winding must lag as the others do.
    let three = loop {
        let three = [twin.dice.pick(&CONNECTIONS[..3]), twin.dice.pick(&CONNECTIONS[..3]), "D"]
            .map(|letters| twin.winding(letters));
        if clock(&three[0], &three[1]) == clock(&pair[0], &pair[1]) {
            break three;
        }
    };
    twin.transformer(&[1, 5, 6], &three);
    twin.generator(0, 0.0);
    twin.generator(4, 30.0 * f64::from(clock(&pair[0], &pair[1])));
    twin.load(6);
    let bus = if open.is_some() { 0 } else { twin.dice.below(7) };
    let place = open.map_or(Place::Bus(bus.to_string()), |(phases, _)| Place::Open {
        element: "lines0".into(),
        bus: "0".into(),
        phases,
    });
    let mut request = FaultRequest::new(place, Fault::ALL[kind % 4]);
    request.reference_bus = Some("0".into());
    let into_fault = if open.is_some() {
        twin.line_currents[0].2.clone()
    } else {
        twin.short_circuit(bus, &mut request, Fault::ALL[kind])
    };
    let flows = classical::fault(
        &kiloamp::parse(&twin.file.to_string()).unwrap(),
        &Default::default(),
        &request,
    )
    .unwrap()
    .flows;
    let solution = twin.circuit.solve();
    let largest_mva =
        into_fault.iter().map(|&current| solution[current].norm() * KV[bus]).fold(10.0, f64::max);
    assert_agree(
        &flows.current_ka.unwrap(),
        |phase| solution[into_fault[phase]],
        largest_mva / KV[bus],
        "fault",
    );
    for (index, bus) in flows.buses.iter().enumerate() {
        assert_agree(
            &bus.voltage_kv,
            |phase| solution[twin.buses[index][phase]],
            KV[index] / SQRT_3,
            &bus.bus,
        );
    }
    for (id, from, currents) in &twin.line_currents {
        let end = flows
            .branches
            .iter()
            .find(|end| end.element == *id && end.bus == from.to_string())
            .unwrap();
        assert_agree(
            &end.current_ka,
            |phase| solution[currents[phase]],
            largest_mva / KV[*from],
            id,
        );
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn every_fault_and_vector_group_agrees_with_the_phase_solver(seed: u64) {
        for (index, letters) in CONNECTIONS.iter().flat_map(|high| CONNECTIONS.map(|low| [*high, low])).enumerate() {
            (0..6).for_each(|kind| compare(seed.wrapping_add((100 * index + kind) as u64), letters, kind));
        }
    }
}
