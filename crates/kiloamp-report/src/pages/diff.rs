//! What changed between two results, or two editions.

use super::{Page, Setting, frame};
use crate::document::{Block, Cell, Document, Table};
use crate::{Change, Diff, EntryChange, FigureChange};

const MOST_FIGURES: usize = 200;
const MOST_FIGURES_OF_AN_ENTRY: usize = 12;

fn changes(heading: &str, changes: &[Change]) -> Table {
    let rows = changes
        .iter()
        .map(|change| vec![(&change.subject).into(), (&change.old).into(), (&change.new).into()]);
    Table::at_most(MOST_FIGURES, [heading, "Old", "New"].map(str::to_owned).into(), rows)
}

fn figures(changes: &[FigureChange], most: usize) -> Table {
    let cells = |change: &FigureChange| {
        let percent =
            change.percent.map_or(Cell::Empty, |percent| Cell::Number(format!("{percent:+.3}")));
        vec![
            (&change.subject).into(),
            (&change.field).into(),
            Cell::exact(change.old),
            Cell::exact(change.new),
            percent,
        ]
    };
    Table::at_most(
        most,
        ["Where", "Figure", "Old", "New", "Change %"].map(str::to_owned).into(),
        changes.iter().map(cells),
    )
}

impl Page for Diff {
    const MAIN: &'static str = "currents";

    fn document(&self, _: Setting<'_>) -> Document {
        let tolerance = if self.tolerance_percent > 0.0 {
            format!(" by more than {} %", self.tolerance_percent)
        } else {
            String::new()
        };
        let counts = [
            self.entries.len(),
            self.verdicts.len(),
            self.currents.len(),
            self.added.len(),
            self.removed.len(),
        ];
        let names = [
            "table entries changed",
            "verdicts or statuses changed",
            &format!("figures changed{tolerance}"),
            "rows added",
            "rows removed",
        ];
        let summary: Vec<_> = names
            .iter()
            .zip(counts)
            .filter(|(_, count)| *count > 0)
            .map(|(name, count)| format!("{name}: {count}"))
            .collect();
        let mut document = Document::new(if summary.is_empty() {
            format!("No difference{tolerance}")
        } else {
            "Differences".to_owned()
        });
        document.list(summary);
        document.section("Edition, tables, options and network", changes("What", &self.basis));
        document.section("Verdicts and statuses", changes("Where", &self.verdicts));
        document.section("Figures, by size of change", figures(&self.currents, MOST_FIGURES));
        for (heading, names) in [("Added", &self.added), ("Removed", &self.removed)]
            .into_iter()
            .filter(|(_, names)| !names.is_empty())
        {
            document.heading(heading).text(frame::some_of(names, MOST_FIGURES));
        }
        if !self.entries.is_empty() {
            document.heading("Table entries");
        }
        let title = |entry: &EntryChange| {
            format!("{} {}: {} → {}", entry.standard, entry.key, entry.old, entry.new)
        };
        let (traced, untraced): (Vec<_>, Vec<_>) =
            self.entries.iter().partition(|entry| entry.currents.is_some());
        document.list(untraced.iter().map(|entry| title(entry)));
        if !untraced.is_empty() && self.is_different() {
            document.text("To see what each entry moved, name the network with --network.");
        }
        for entry in traced {
            let verdicts = entry.verdicts.as_deref().unwrap_or_default();
            let currents = entry.currents.as_deref().unwrap_or_default();
            document.add(Block::Caption(format!(
                "{} moved {} verdicts and {} figures",
                title(entry),
                verdicts.len(),
                currents.len()
            )));
            document
                .table(changes("Where", verdicts))
                .table(figures(currents, MOST_FIGURES_OF_AN_ENTRY));
        }
        document
    }
}
