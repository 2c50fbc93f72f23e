//! What every page starts and ends with.

use kiloamp_core::Note;
use kiloamp_network::Network;
use serde_json::Value;

use super::Setting;
use crate::Provenance;
use crate::document::{Block, Cell, Document, Table};
use crate::sheets::{Sheet, flatten, shown};

fn method(provenance: &Provenance) -> String {
    let titles: Vec<_> = provenance.tables.iter().map(|used| used.title.as_str()).collect();
    if titles.is_empty() {
        provenance.standard.as_ref().map_or(String::new(), |_| "Classical method".to_owned())
    } else {
        titles.join(" and ")
    }
}

/// The title, and in a full report the title block.
pub(super) fn open(what: &str, provenance: &Provenance, setting: Setting<'_>) -> Document {
    let title =
        provenance.network.name.as_ref().map_or(what.to_owned(), |name| format!("{what}: {name}"));
    let method = method(provenance)
        + if provenance.departs_from_standard { ", with departures from the standard" } else { "" };
    let Some(file) = setting.drawn().map(Network::file) else {
        return Document::new(if method.is_empty() {
            title
        } else {
            format!("{title} ({method})")
        });
    };
    let mut document = Document::new(title);
    let stated = [
        ("Project", &file.project),
        ("Engineer", &file.engineer),
        ("Revision", &file.revision),
        ("Date", &file.date),
    ];
    let facts = stated.map(|(name, value)| (name, value.clone().unwrap_or_default())).into_iter();
    let more = [
        ("Method", method),
        ("Frequency", format!("{} Hz", file.frequency_hz)),
        ("Checked by", String::new()),
        ("Signature", String::new()),
    ];
    document.add(Block::Facts(
        facts.chain(more).map(|(name, value)| (name.to_owned(), value)).collect(),
    ));
    document
}

/// A few names, and how many more there are.
pub fn some_of(names: &[String], most: usize) -> String {
    let shown = names[..names.len().min(most)].join(", ");
    if names.len() > most { format!("{shown} and {} more", names.len() - most) } else { shown }
}

/// The notes and, in a full report, the options, version and digests.
pub(super) fn close(
    document: &mut Document,
    provenance: &Provenance,
    options: &impl serde::Serialize,
    setting: Setting<'_>,
) {
    let line = |note: &Note| match note.elements.is_empty() {
        true => note.text.clone(),
        false => format!(
            "{} ({})",
            note.text,
            some_of(&note.elements, if setting.full { 40 } else { 4 })
        ),
    };
    let lists = [
        ("Departures from the standard", &provenance.departures),
        ("Warnings", &provenance.warnings),
        ("Assumptions", &provenance.assumptions),
    ];
    for (heading, notes) in lists.into_iter().filter(|(_, notes)| !notes.is_empty()) {
        document.heading(heading).list(notes.iter().map(line));
    }
    if setting.full {
        let mut facts = vec![
            ("Kiloamp version".to_owned(), provenance.version.clone()),
            ("Network digest".to_owned(), provenance.network.digest.clone()),
        ];
        facts.extend(
            provenance
                .tables
                .iter()
                .map(|used| (format!("Tables of {}", used.title), used.digest.clone())),
        );
        let mut flat = Vec::new();
        flatten("", &serde_json::to_value(options).unwrap_or_default(), &mut flat);
        facts.extend(
            flat.into_iter()
                .filter(|(name, _)| !name.is_empty())
                .map(|(name, value)| (name, shown(&value))),
        );
        document.heading("Editions, options and digests").add(Block::Facts(facts));
    }
}

/// Every table of the network file. A wide one is cut into several that each repeat the id.
pub(super) fn input_data(document: &mut Document, network: &Network) {
    const MOST_ROWS: usize = 150;
    /// Characters that fit across a page.
    const ROOM: usize = 105;
    let file = serde_json::to_value(network.file()).unwrap_or_default();
    document.heading("Input data");
    for (name, rows) in file
        .as_object()
        .into_iter()
        .flatten()
        .filter_map(|(name, rows)| Some((name, rows.as_array()?)))
    {
        let sheet = Sheet::new(name, rows.iter().take(MOST_ROWS));
        let width = |head: &String| {
            let values = sheet
                .rows
                .iter()
                .filter_map(|row| row.get(head))
                .map(|value| shown(value).chars().count().min(20));
            2 + values.chain(head.split('_').map(str::len)).max().unwrap_or(0)
        };
        let mut groups = vec![vec![&sheet.heads[0]]];
        for head in &sheet.heads[1..] {
            match groups.last_mut().filter(|group| {
                group.iter().copied().chain([head]).map(width).sum::<usize>() <= ROOM
            }) {
                Some(group) => group.push(head),
                None => groups.push(vec![&sheet.heads[0], head]),
            }
        }
        let left_out = if rows.len() > MOST_ROWS {
            format!(" (the first {MOST_ROWS} of {})", rows.len())
        } else {
            String::new()
        };
        document.add(Block::Caption(name.replace('_', " ") + &left_out));
        for heads in groups {
            let cell = |value: Option<&Value>| {
                value.map_or(Cell::Empty, |value| {
                    if value.is_number() {
                        Cell::Number(shown(value))
                    } else {
                        Cell::Text(shown(value))
                    }
                })
            };
            let rows = sheet
                .rows
                .iter()
                .map(|row| heads.iter().map(|head| cell(row.get(*head))).collect());
            document.table(Table::at_most(
                MOST_ROWS,
                heads.iter().map(|head| head.replace('_', " ")).collect(),
                rows,
            ));
        }
    }
}
