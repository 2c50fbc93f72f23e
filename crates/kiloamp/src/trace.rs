//! Which table entry moved which figure, found by changing the entries one at a time.

use kiloamp_network::Problem;
use kiloamp_report::{Diff, ResultKind, Stored, write_json};
use kiloamp_tables::{Catalogue, Standard, Value};
use serde::de::DeserializeOwned;

use crate::{Editions, Error, Network, ansi, duty, iec};

/// Fills in what each changed entry of a diff moved. It repeats the old calculation, and takes in
/// the new values one after another, so each entry is charged with what it adds to those before it.
pub fn trace_entries(
    diff: &mut Diff,
    old: &Stored,
    new: &Stored,
    network: &Network,
) -> Result<(), Error> {
    if network.digest() != old.provenance.network.digest {
        return Err(Problem::error("this is not the network of the old result")
            .hint("name the network, and its devices file, as they were then")
            .into());
    }
    let mut editions = Editions::default();
    old.provenance
        .tables
        .iter()
        .filter_map(|used| Catalogue::default().find(used.standard, &used.edition))
        .for_each(|edition| editions.set(edition));
    // The old values go in last. An entry that only the new run read has no effect until then.
    for entry in new.provenance.table_entries.iter().chain(&old.provenance.table_entries) {
        set(&mut editions, entry.standard, &entry.key, &entry.value)?;
    }
    let mut before = repeat(old, network, &editions)?;
    for entry in &mut diff.entries {
        set(&mut editions, entry.standard, &entry.key, &entry.new)?;
        let after = repeat(old, network, &editions)?;
        let moved = Diff::new(&before, &after, diff.tolerance_percent)?;
        entry.verdicts = Some(moved.verdicts);
        entry.currents = Some(moved.currents);
        before = after;
    }
    Ok(())
}

fn set(
    editions: &mut Editions,
    standard: Standard,
    key: &str,
    value: &Value,
) -> Result<(), Problem> {
    let mut edition = editions.of(standard).clone();
    edition.set(key, value.clone())?;
    editions.set(edition);
    Ok(())
}

fn options<T: DeserializeOwned>(stored: &Stored) -> Result<T, Problem> {
    T::deserialize(&stored.options).map_err(|error| {
        Problem::error(format!("the options of the old result cannot be read: {error}"))
    })
}

fn repeat(stored: &Stored, network: &Network, editions: &Editions) -> Result<Stored, Error> {
    let mut json = Vec::new();
    let written = match (stored.provenance.kind, stored.provenance.standard.as_deref()) {
        (ResultKind::Duty, _) => {
            write_json(&duty::evaluate(network, editions, &options(stored)?)?, &mut json)
        }
        (_, Some("ansi")) => {
            write_json(&ansi::study(network, editions, &options(stored)?)?, &mut json)
        }
        _ => write_json(&iec::study(network, editions, &options(stored)?)?, &mut json),
    };
    written.map_err(|error| Problem::error(error.to_string()))?;
    Ok(Stored::parse(&String::from_utf8_lossy(&json), "the repeated result")?)
}
