//! Published beside computed values, as a page.

use kiloamp_report::{Cell, Document, Page, Setting, Table};

use super::example::Quantity;
use super::{Checked, Verification};

/// The values that a path selects by, and its last names.
fn short(path: &str) -> String {
    let words = path
        .split(['[', ']', ','])
        .skip(usize::from(path.contains('[')))
        .map(|word| word.rsplit('=').next().unwrap_or(word).trim_start_matches('.'));
    words
        .collect::<Vec<_>>()
        .join(" ")
        .replace("current_ka.", "I ")
        .replace("voltage_kv.", "V ")
        .replace(".magnitude", "")
}

impl Page for Verification {
    const MAIN: &'static str = "figures";

    fn document(&self, _: Setting<'_>) -> Document {
        let mut document =
            Document::new("Worked examples. * marks a value from an independent recomputation.");
        for [name, title, source] in &self.examples {
            document.heading(format!("{name}: {title}")).text(source);
            let own: Vec<_> =
                self.figures.iter().filter(|figure| figure.example == *name).collect();
            for figures in own.chunk_by(|a, b| a.run == b.run) {
                let cells = |figure: &&Checked| {
                    let name = short(&figure.figure)
                        + if figure.against == "published" { "" } else { " *" };
                    let gap = figure
                        .gap_percent
                        .map_or(Cell::Empty, |gap| Cell::Number(format!("{gap:+.3}")));
                    [
                        (&name).into(),
                        figure.expected.cell(),
                        figure.computed.as_ref().map_or(Cell::Empty, Quantity::cell),
                        gap,
                        Cell::exact(figure.tolerance_percent),
                        (&figure.outcome).into(),
                    ]
                };
                document.table(Table::new(
                    [&figures[0].run, "Published", "Computed", "Gap %", "Limit", ""],
                    figures.iter().map(cells),
                ));
            }
            document.list(own.iter().filter_map(|figure| {
                Some(format!("Erratum in {}: {}", short(&figure.figure), figure.erratum.as_ref()?))
            }));
        }
        let count = |against, outcome| {
            self.figures
                .iter()
                .filter(|figure| (figure.against, figure.outcome) == (against, outcome))
                .count()
        };
        document.text(format!(
            "{} examples: {} published and {} recomputed values met, {} errata, {} missed.",
            self.examples.len(),
            count("published", "ok"),
            count("recomputed", "ok"),
            count("published", "erratum"),
            self.missed
        ));
        document
    }
}
