//! Made-up grids of any size.

use kiloamp::network::{Bus, Converter, Device, Generator, Line, Motor, NetworkFile, Utility};

fn row<T: Default>(fill: impl FnOnce(&mut T)) -> T {
    let mut row = T::default();
    fill(&mut row);
    row
}

fn with_buses(count: usize, nominal_kv: f64) -> NetworkFile {
    let mut file = NetworkFile::new(50.0);
    file.buses = (0..count)
        .map(|bus| row(|row: &mut Bus| (row.id, row.nominal_kv) = (bus.to_string(), nominal_kv)))
        .collect();
    file.utilities.push(row(|row: &mut Utility| {
        row.id = "U".into();
        row.bus = "0".into();
        row.fault_ka = Some(20.0);
        row.r_over_x = Some(0.0);
        row.x0_over_x1 = Some(1.0);
    }));
    file
}

fn line(from: usize, to: usize, km: f64) -> Line {
    row(|row: &mut Line| {
        row.id = format!("{from}-{to}");
        row.from_bus = from.to_string();
        row.to_bus = to.to_string();
        row.length_km = Some(km);
        row.r_ohm_per_km = Some(0.1);
        row.x_ohm_per_km = Some(0.4);
        row.r0_ohm_per_km = Some(0.3);
        row.x0_ohm_per_km = Some(1.2);
    })
}

/// A radial feeder.
pub(crate) fn chain(buses: usize) -> NetworkFile {
    let mut file = with_buses(buses, 20.0);
    file.lines = (1..buses).map(|bus| line(bus - 1, bus, 0.01)).collect();
    file
}

/// Rows of buses with a cross-link at every third, and a generator at every sixth. `in_full` adds
/// motors, converters and a breaker on every line.
pub(crate) fn meshed(side: usize, in_full: bool) -> NetworkFile {
    let count = side * side;
    let mut file = with_buses(count, 110.0);
    let km = |bus: usize| 2.0 + (bus * 7919 % 59) as f64;
    file.lines
        .extend((1..count).filter(|bus| bus % side > 0).map(|bus| line(bus - 1, bus, km(bus))));
    file.lines.extend((side..count).step_by(3).map(|bus| line(bus - side, bus, km(bus + 1))));
    file.generators.extend((0..count).step_by(6).map(|bus| {
        row(|row: &mut Generator| {
            row.id = format!("G{bus}");
            row.bus = bus.to_string();
            row.rated_mva = Some(5.0 * km(bus));
            row.rated_kv = 110.0;
            (row.xd_subtransient_pu, row.x_over_r) = (0.2, Some(40.0));
        })
    }));
    if in_full {
        let motor = |bus: usize| {
            row(|row: &mut Motor| {
                (row.id, row.bus, row.rated_kw) = (format!("M{bus}"), bus.to_string(), Some(9000.0))
            })
        };
        let converter = |bus: usize| {
            row(|row: &mut Converter| {
                (row.id, row.bus, row.rated_mva, row.fault_current_pu) =
                    (format!("F{bus}"), bus.to_string(), 20.0, Some(1.2))
            })
        };
        let breaker = |line: &Line| {
            row(|row: &mut Device| {
                (row.id, row.bus, row.element, row.breaking_ka) =
                    (line.id.clone(), line.from_bus.clone(), Some(line.id.clone()), Some(20.0))
            })
        };
        file.motors = (1..count).step_by(11).map(motor).collect();
        file.converters = (2..count.min(170)).step_by(7).map(converter).collect();
        file.devices = file.lines.iter().map(breaker).collect();
    }
    file
}
