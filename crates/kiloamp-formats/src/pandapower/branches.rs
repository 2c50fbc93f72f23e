//! Lines, transformers, impedances and switches.

use std::collections::{HashMap, HashSet};

use kiloamp_network::{Problem, VectorGroup};

use super::frame::{Builder, Net, Record};
use crate::raw::Raw;

/// The R/X that pandapower's short-circuit calculation gives a switch with an impedance.
const SWITCH_R_OVER_X: f64 = 2.0;
/// The first version that reads `mag0_percent` as a percentage; before it, it is a plain ratio.
const MAG0_IN_PERCENT_SINCE: (u32, u32) = (3, 4);

pub(super) fn convert(net: &Net<'_>, raw: &mut Raw) {
    let mut open_at = HashMap::<_, Vec<_>>::new();
    for switch in net.records("switch").filter(|switch| switch.flag("closed") == Some(false)) {
        let element = switch.number("element").map(|index| index as u32);
        open_at.entry((switch.text("et"), element)).or_default().extend(switch.number("bus"));
    }
    let open = |kind, record: &Record<'_>| open_at.get(&(Some(kind), Some(record.index)));
    net.convert("line", raw, |line, row| {
        row.copy_required(
            line,
            &["from_bus", "to_bus", "length_km", "r_ohm_per_km", "x_ohm_per_km"]
                .map(|same| (same, same)),
        );
        row.copy(line, &[("parallel", "parallel"), ("end_temperature_c", "endtemp_degree")])
            .ids("open_at", open("l", line));
        // Some files hold zeros where they have no zero-sequence data.
        if ["r0_ohm_per_km", "x0_ohm_per_km"]
            .iter()
            .any(|column| line.number(column).is_some_and(|ohm| ohm != 0.0))
            && line.number("x0_ohm_per_km").is_some()
        {
            row.copy(
                line,
                &["r0_ohm_per_km", "x0_ohm_per_km", "c0_nf_per_km"].map(|same| (same, same)),
            );
        }
        "lines"
    });
    let in_units: HashSet<_> = net
        .records("gen")
        .filter_map(|generator| Some(generator.number("power_station_trafo")? as u32))
        .collect();
    let mag0_scale = if net.version().is_none_or(|version| version >= MAG0_IN_PERCENT_SINCE) {
        0.01
    } else {
        1.0
    };
    net.convert("trafo", raw, |trafo, row| {
        transformer(
            trafo,
            in_units.contains(&trafo.index),
            mag0_scale,
            row.ids("open_at", open("t", trafo)),
        );
        "transformers"
    });
    net.convert("trafo3w", raw, |trafo, row| {
        three_winding(trafo, row.ids("open_at", open("t3", trafo)));
        "three_winding_transformers"
    });
    let bus_kv: HashMap<_, _> =
        net.records("bus").filter_map(|bus| Some((bus.index, bus.number("vn_kv")?))).collect();
    net.convert("impedance", raw, |record, row| impedance(record, &bus_kv, row));
    net.convert("switch", raw, switch);
}

/// pandapower keeps the phase shifts apart from the letters. One that these windings cannot have is left out.
fn vector_group(trafo: &Record<'_>, shifts: &[&str]) -> Option<(String, Option<VectorGroup>)> {
    let letters = trafo.text("vector_group")?;
    let Ok(group) = VectorGroup::parse(letters, shifts.len() + 1) else {
        return Some((letters.to_owned(), None));
    };
    let clock = |column: &&str| {
        trafo.number(column).map_or(String::new(), |degrees| {
            ((degrees / 30.0).round() as i64).rem_euclid(12).to_string()
        })
    };
    let windings = group.connections[1..]
        .iter()
        .zip(shifts)
        .map(|(connection, shift)| connection.letters().to_lowercase() + &clock(shift));
    let with_clocks = group.connections[0].letters().to_owned() + &windings.collect::<String>();
    let usable = !group.clocks_stated && VectorGroup::parse(&with_clocks, shifts.len() + 1).is_ok();
    Some((if usable { with_clocks } else { letters.to_owned() }, Some(group)))
}

/// X0/X1 and R0/R1 from the short-circuit voltages. pandapower takes a zero to mean "as positive".
fn zero_sequence(trafo: &Record<'_>, side: &str, prefix: &str, row: &mut Builder) {
    let [vk, vkr, vk0, vkr0] =
        ["vk", "vkr", "vk0", "vkr0"].map(|name| trafo.number(&format!("{name}{side}_percent")));
    let (Some(vk), Some(vkr), Some(vk0)) = (vk, vkr, vk0) else { return };
    let (vk0, vkr0) =
        (if vk0 == 0.0 { vk } else { vk0 }, vkr0.filter(|&percent| percent != 0.0).unwrap_or(vkr));
    row.number(
        &format!("{prefix}x0_over_x1"),
        ((vk0 * vk0 - vkr0 * vkr0) / (vk * vk - vkr * vkr)).sqrt(),
    );
    row.number(&format!("{prefix}r0_over_r1"), if vkr == 0.0 { 1.0 } else { vkr0 / vkr });
}

fn transformer(trafo: &Record<'_>, has_generator: bool, mag0_scale: f64, row: &mut Builder) {
    row.copy_required(
        trafo,
        &[
            ("hv_bus", "hv_bus"),
            ("lv_bus", "lv_bus"),
            ("rated_mva", "sn_mva"),
            ("hv_kv", "vn_hv_kv"),
            ("lv_kv", "vn_lv_kv"),
        ],
    );
    row.copy_required(
        trafo,
        &[("impedance_percent", "vk_percent"), ("resistance_percent", "vkr_percent")],
    )
    .copy(trafo, &[("parallel", "parallel")]);
    if has_generator {
        // pandapower's factor is 1 − pt.
        row.flag("on_load_tap_changer", trafo.flag("oltc").unwrap_or(false))
            .number("tap_percent", trafo.number("pt_percent").map(|percent| 0.0 - percent));
    } else if trafo.flag("power_station_unit") == Some(true) {
        row.flag("uncorrected", true);
    }
    let Some((text, group)) = vector_group(trafo, &["shift_degree"]) else { return };
    row.text("vector_group", Some(text));
    let Some(connections) = group.map(|group| group.connections) else { return };
    let Some(grounded) = connections.iter().position(|connection| connection.is_grounded()) else {
        return;
    };
    zero_sequence(trafo, "", "", row);
    // pandapower has one neutral impedance for all parallel units.
    let units = trafo.number("parallel").unwrap_or(1.0);
    for (part, column) in [("r", "rn_ohm"), ("x", "xn_ohm")] {
        row.number(
            &format!("{}_neutral_{part}_ohm", ["hv", "lv"][grounded]),
            trafo.number(column).filter(|&ohm| ohm != 0.0).map(|ohm| ohm * units),
        );
    }
    if connections.iter().all(|connection| connection.letters().starts_with('Y')) {
        row.number(
            "z0_magnetizing_ratio",
            trafo
                .number("mag0_percent")
                .filter(|&percent| percent > 0.0)
                .map(|percent| percent * mag0_scale),
        );
        row.copy(
            trafo,
            &[("z0_magnetizing_r_over_x", "mag0_rx"), ("z0_hv_share", "si0_hv_partial")],
        );
    } else if connections.iter().any(|connection| connection.letters() == "ZN") {
        row.problems.push(Problem::warning("a grounded zigzag is read as Z0 = vk0; pandapower scales it by `si0_hv_partial` and `mag0_percent`").in_field("vector_group"));
    }
}

fn three_winding(trafo: &Record<'_>, row: &mut Builder) {
    row.copy_required(trafo, &["hv_bus", "mv_bus", "lv_bus"].map(|same| (same, same)));
    row.copy_required(
        trafo,
        &[
            ("hv_kv", "vn_hv_kv"),
            ("mv_kv", "vn_mv_kv"),
            ("lv_kv", "vn_lv_kv"),
            ("hv_mva", "sn_hv_mva"),
            ("mv_mva", "sn_mv_mva"),
            ("lv_mva", "sn_lv_mva"),
        ],
    );
    // pandapower names each pair after one winding: hv is HV-MV, mv is MV-LV and lv is HV-LV.
    let pairs = [
        ("hv_mv_", "_hv", "vk_hv_percent", "vkr_hv_percent"),
        ("mv_lv_", "_mv", "vk_mv_percent", "vkr_mv_percent"),
        ("hv_lv_", "_lv", "vk_lv_percent", "vkr_lv_percent"),
    ];
    for (prefix, side, vk, vkr) in pairs {
        row.required(trafo, &format!("{prefix}impedance_percent"), vk).required(
            trafo,
            &format!("{prefix}resistance_percent"),
            vkr,
        );
        zero_sequence(trafo, side, prefix, row);
    }
    row.text(
        "vector_group",
        vector_group(trafo, &["shift_mv_degree", "shift_lv_degree"]).map(|(text, _)| text),
    );
    for column in ["rn_ohm", "xn_ohm"]
        .into_iter()
        .filter(|column| trafo.number(column).is_some_and(|ohm| ohm != 0.0))
    {
        row.problems
            .push(Problem::warning("is not read, since it names no winding").in_field(column));
    }
}

/// A line of 1 km or, between voltage levels, a transformer with no correction.
fn impedance(record: &Record<'_>, bus_kv: &HashMap<u32, f64>, row: &mut Builder) -> &'static str {
    let [from, to, mva, r, x] =
        ["from_bus", "to_bus", "sn_mva", "rft_pu", "xft_pu"].map(|column| row.need(record, column));
    let back = (record.number("rtf_pu").unwrap_or(r), record.number("xtf_pu").unwrap_or(x));
    if back != (r, x) {
        row.problems.push(
            Problem::warning("differs by direction: the smaller impedance is used both ways")
                .in_field("xtf_pu"),
        );
    }
    if ["gf_pu", "gt_pu", "bf_pu", "bt_pu", "gf0_pu", "gt0_pu", "bf0_pu", "bt0_pu"]
        .iter()
        .any(|column| record.number(column).is_some_and(|pu| pu != 0.0))
    {
        row.problems.push(Problem::warning("its shunt admittances are not read").in_field("bf_pu"));
    }
    let (r, x) = if back.0.hypot(back.1) < r.hypot(x) { back } else { (r, x) };
    let zero = record
        .number("xft0_pu")
        .map(|x0| (record.number("rft0_pu").unwrap_or(0.0), x0))
        .filter(|&zero| zero != (0.0, 0.0));
    let [from_kv, to_kv] = [from, to].map(|bus| bus_kv.get(&(bus as u32)).copied().unwrap_or(1.0));
    if from_kv == to_kv {
        let ohm = from_kv * from_kv / mva;
        row.number("from_bus", from)
            .number("to_bus", to)
            .number("length_km", 1.0)
            .number("end_temperature_c", 20.0);
        row.number("r_ohm_per_km", r * ohm).number("x_ohm_per_km", x * ohm);
        row.number("r0_ohm_per_km", zero.map(|zero| zero.0 * ohm))
            .number("x0_ohm_per_km", zero.map(|zero| zero.1 * ohm));
        return "lines";
    }
    if x <= 0.0 {
        row.problems.push(
            Problem::error("must be above 0 between voltage levels")
                .in_field("xft_pu")
                .hint("split it into a transformer and a series impedance"),
        );
    }
    let (high, low) = if from_kv > to_kv { (from, to) } else { (to, from) };
    row.number("hv_bus", high)
        .number("lv_bus", low)
        .number("hv_kv", from_kv.max(to_kv))
        .number("lv_kv", from_kv.min(to_kv))
        .number("rated_mva", mva);
    row.number("impedance_percent", 100.0 * r.hypot(x))
        .number("resistance_percent", 100.0 * r)
        .flag("uncorrected", true);
    if let Some((r0, x0)) = zero {
        row.text("vector_group", Some("YNyn0"))
            .number("x0_over_x1", x0 / x)
            .number("r0_over_r1", if r == 0.0 { 1.0 } else { r0 / r });
    }
    "transformers"
}

fn switch(switch: &Record<'_>, row: &mut Builder) -> &'static str {
    let (closed, ohm) =
        (switch.flag("closed") != Some(false), switch.number("z_ohm").filter(|&ohm| ohm > 0.0));
    match switch.text("et") {
        Some("b") => {}
        Some("l" | "t" | "t3") => return "",
        _ => {
            row.problems.push(
                Problem::error("must be b, l, t or t3")
                    .in_field("et")
                    .hint("correct it in pandapower"),
            );
            return "";
        }
    }
    row.copy_required(switch, &[("from_bus", "bus"), ("to_bus", "element")]);
    let Some(ohm) = ohm else {
        row.flag("closed", closed);
        return "switches";
    };
    let x_ohm = ohm / SWITCH_R_OVER_X.hypot(1.0);
    row.number("x_ohm", x_ohm).number("r_ohm", x_ohm * SWITCH_R_OVER_X).flag("in_service", closed);
    "reactors"
}
