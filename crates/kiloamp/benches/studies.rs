//! The calculations on made-up grids, without reading or writing.

mod grids;

use criterion::Criterion;
use kiloamp::{Editions, Fault, Network, ansi, duty, iec};

fn main() -> Result<(), kiloamp::Error> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let editions = Editions::default();
    let mut options = duty::Options::default();
    options.scope.faults = vec![Fault::ThreePhase];
    let (by_iec, by_ansi) = (options.iec(), options.ansi());
    for (name, file) in [
        ("10,000 meshed", grids::meshed(100, false)),
        ("100,000 meshed", grids::meshed(316, false)),
        ("100,000 in a chain", grids::chain(100_000)),
    ] {
        let network = Network::new(file)?;
        criterion.bench_function(&format!("iec, {name}"), |bencher| {
            bencher.iter(|| iec::study(&network, &editions, &by_iec))
        });
        criterion.bench_function(&format!("ansi, {name}"), |bencher| {
            bencher.iter(|| ansi::study(&network, &editions, &by_ansi))
        });
    }
    let mut file = grids::meshed(100, true);
    file.converters.clear();
    let network = Network::new(file)?;
    criterion.bench_function("duty, 10,000 meshed", |bencher| {
        bencher.iter(|| duty::evaluate(&network, &editions, &options))
    });
    criterion.final_summary();
    Ok(())
}
