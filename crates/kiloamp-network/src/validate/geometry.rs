//! Checks of geometries and their conductors.

use super::checker::{Checker, Range, fields};
use crate::rows::{Conductor, ConductorRole, EarthModel};
use crate::{NetworkFile, Problem};

pub(super) fn geometries(file: &NetworkFile, problems: &mut Vec<Problem>) {
    const MOST_CONDUCTORS: usize = 60;
    for (index, row) in file.conductors.iter().enumerate() {
        conductor(row, &mut Checker::row(problems, "conductors", index, &row.id));
    }
    for (index, row) in file.geometries.iter().enumerate() {
        let check = &mut Checker::row(problems, "geometries", index, &row.id);
        check.number(
            "earth_resistivity_ohm_m",
            row.earth_resistivity_ohm_m,
            Range::between(0.01, 1e6),
        );
        let own: Vec<_> = file.conductors.iter().filter(|c| c.geometry == row.id).collect();
        if own.len() > MOST_CONDUCTORS {
            check.error("id", format!("has more than {MOST_CONDUCTORS} conductors"), "split it");
            continue;
        }
        for (position, a) in own.iter().enumerate() {
            let touches = |b: &&&Conductor| {
                (a.x_m - b.x_m).hypot(a.y_m - b.y_m) * 1000.0
                    <= (outer_radius_mm(a) + outer_radius_mm(b)) * 0.99
            };
            if let Some(b) = own[..position].iter().find(touches) {
                let message = format!("conductors `{}` and `{}` overlap", b.id, a.id);
                check.error("id", message, "positions are in metres, radii in millimetres");
            }
        }
        if row.earth_model == Some(EarthModel::Carson) && own.iter().any(|c| c.y_m <= 0.0) {
            check.error("earth_model", "needs every conductor above ground", "use `simplified`");
        }
    }
}

fn outer_radius_mm(row: &Conductor) -> f64 {
    let own =
        row.sheath_diameter_mm.or(row.diameter_mm).map_or(row.gmr_mm, |diameter| diameter / 2.0);
    own + row.bundle_spacing_mm.unwrap_or(0.0) / 2.0
}

fn conductor(row: &Conductor, check: &mut Checker<'_>) {
    check.numbers(Range::between(-1e4, 1e4), fields!(row: x_m, y_m));
    check.numbers(Range::between(1e-9, 1e3), fields!(row: gmr_mm, diameter_mm));
    check.numbers(Range::POSITIVE, fields!(row: bundle_spacing_mm, sheath_r_ohm_per_km));
    check.numbers(Range::NOT_NEGATIVE, fields!(row: r_ohm_per_km));
    check.number("relative_permittivity", row.relative_permittivity, Range::between(1.0, 100.0));
    let core_mm = row.diameter_mm.unwrap_or(2.0 * row.gmr_mm);
    check.number("sheath_diameter_mm", row.sheath_diameter_mm, Range::at_least(1.01 * core_mm));
    check.count("circuit", row.circuit);
    check.number("bundle_count", row.bundle_count.map(f64::from), Range::between(1.0, 24.0));
    let [diameter, resistance, spacing] =
        fields!(row: sheath_diameter_mm, sheath_r_ohm_per_km, bundle_spacing_mm);
    check.needs(diameter, resistance);
    check.needs(resistance, diameter);
    check.needs(("bundle_count", row.bundle_count.filter(|&n| n > 1).map(f64::from)), spacing);
    if row.role.unwrap_or_default() != ConductorRole::Phase && diameter.1.is_some() {
        check.error(diameter.0, "is for a phase conductor", "remove it");
    }
}
