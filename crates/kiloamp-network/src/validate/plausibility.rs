//! Warnings about data that can be computed but are probably a slip.

use std::ops::RangeInclusive;

use super::checker::Checker;
use super::devices::warn_of_unchecked;
use crate::{ElementId, Nameplate, Network, Problem};

const HIGHEST_KV: f64 = 1200.0;

pub(super) fn warn(network: &Network, problems: &mut Vec<Problem>) {
    let file = &network.file;
    if file.frequency_hz != 50.0 && file.frequency_hz != 60.0 {
        let hint = "both standards are written for 50 and 60 Hz";
        Checker::top_level(problems).warning("frequency_hz", "is neither 50 nor 60 Hz", hint);
    }
    let mut looks_like_volts = vec![false; file.buses.len()];
    for (element, (row, index)) in Nameplate::all(file).enumerate() {
        self::element(
            network,
            element,
            &mut Checker::row(problems, row.common().table, index, row.id()),
        );
        // 400 "kV" at a motor, or below 20 kV, is a low-voltage bus given in volts.
        let kv = |terminal| network.bus_at(element, terminal).nominal_kv;
        let small_at = match row {
            Nameplate::Transformer(_) if kv(1) > kv(0) || kv(0) > HIGHEST_KV => Some(1),
            Nameplate::Motor(_) => Some(0),
            _ => None,
        };
        if let Some(bus) = small_at.map(|terminal| network.elements[element].buses[terminal]) {
            looks_like_volts[bus] |= file.buses[bus].nominal_kv >= 200.0;
        }
    }
    for (index, bus) in file.buses.iter().enumerate() {
        if looks_like_volts[index] || bus.nominal_kv > HIGHEST_KV {
            let message = format!("{} kV looks like a value in volts", bus.nominal_kv);
            let hint = format!("write {} for {} V", bus.nominal_kv / 1000.0, bus.nominal_kv);
            Checker::row(problems, "buses", index, &bus.id).warning("nominal_kv", message, &hint);
        }
    }
    for (index, row) in file.devices.iter().enumerate() {
        let check = &mut Checker::row(problems, "devices", index, &row.id);
        warn_of_unchecked(row, check);
        let nominal_kv = file.buses[network.bus_by_id[&row.bus]].nominal_kv;
        unusual(
            "rated_kv",
            row.rated_kv,
            0.0..=100.0 * nominal_kv,
            "give kilovolts, not volts",
            check,
        );
        unusual(
            "breaking_ka",
            row.breaking_ka,
            0.0..=400.0,
            "give kiloamperes, not amperes",
            check,
        );
    }
}

fn element(network: &Network, element: ElementId, check: &mut Checker<'_>) {
    const IN_PERCENT: &str = "give percent: 6 for 0.06 pu";
    const IN_PER_UNIT: &str = "give per unit: 0.15 for 15 %";
    let kv = |terminal| network.bus_at(element, terminal).nominal_kv;
    let rated = |field, rated_kv: f64, terminal, check: &mut Checker<'_>| {
        if !(0.8..=1.25).contains(&(rated_kv / kv(terminal))) {
            let message = format!("{rated_kv} kV is far from the {} kV of its bus", kv(terminal));
            check.warning(field, message, "check the bus, and that the value is in kilovolts");
        }
    };
    match network.nameplate(element) {
        Nameplate::Line(_) | Nameplate::Reactor(_) if (kv(0) / kv(1) - 1.0).abs() > 0.1 => {
            let message = format!("joins voltage levels: {} kV and {} kV", kv(0), kv(1));
            check.warning("to_bus", message, "only a transformer joins voltage levels");
        }
        Nameplate::Transformer(row) => {
            rated("hv_kv", row.hv_kv, 0, check);
            rated("lv_kv", row.lv_kv, 1, check);
            if row.uncorrected != Some(true) {
                unusual(
                    "impedance_percent",
                    Some(row.impedance_percent),
                    1.0..=40.0,
                    IN_PERCENT,
                    check,
                );
            }
        }
        Nameplate::ThreeWinding(row) => {
            rated("hv_kv", row.hv_kv, 0, check);
            rated("mv_kv", row.mv_kv, 1, check);
            if row.lv_bus.is_some() {
                rated("lv_kv", row.lv_kv, 2, check);
            }
            let fields =
                ["hv_mv_impedance_percent", "hv_lv_impedance_percent", "mv_lv_impedance_percent"];
            for (field, pair) in fields.into_iter().zip(row.windings().pairs) {
                unusual(field, Some(pair.impedance_percent), 0.5..=100.0, IN_PERCENT, check);
            }
        }
        Nameplate::Generator(row) => {
            rated("rated_kv", row.rated_kv, 0, check);
            unusual(
                "xd_subtransient_pu",
                Some(row.xd_subtransient_pu),
                0.03..=1.0,
                IN_PER_UNIT,
                check,
            );
        }
        Nameplate::Motor(row) => {
            rated("rated_kv", row.rated_kv.unwrap_or(kv(0)), 0, check);
            unusual("xd_subtransient_pu", row.xd_subtransient_pu, 0.03..=1.0, IN_PER_UNIT, check);
            unusual(
                "locked_rotor_ratio",
                row.locked_rotor_ratio,
                1.0..=15.0,
                "give a ratio such as 6",
                check,
            );
        }
        Nameplate::Utility(row) if row.fault_ka.is_some_and(|ka| (500.0..1e5).contains(&ka)) => {
            check.warning("fault_ka", "looks like a value in amperes", "give kiloamperes");
        }
        _ => {}
    }
}

fn unusual(
    field: &str,
    value: Option<f64>,
    usual: RangeInclusive<f64>,
    hint: &str,
    check: &mut Checker<'_>,
) {
    if let Some(value) = value.filter(|value| !usual.contains(value)) {
        let side = if value < *usual.start() { "low" } else { "high" };
        check.warning(field, format!("{value} is implausibly {side}"), hint);
    }
}
