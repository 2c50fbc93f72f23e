//! The network file, as tables of a report.

use kiloamp_network::Network;
use serde_json::Value;

use crate::document::{Block, Cell, Document, Table};
use crate::sheets::{Sheet, shown};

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
