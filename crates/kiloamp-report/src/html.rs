//! A page as one self-contained HTML file, with no script.

use kiloamp_duty::Verdict;
use kiloamp_network::plain_text;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::document::{Block, Cell, Document, Table};

/// A bar is full at this duty.
const FULL_BAR_PERCENT: f64 = 150.0;

/// A sign for each verdict that survives a black-and-white print.
pub(crate) fn mark(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Pass => "✓",
        Verdict::Marginal => "!",
        Verdict::Fail => "✕",
        Verdict::Review => "?",
        _ => "–",
    }
}

impl Document {
    /// The page as HTML.
    pub fn to_html(&self) -> String {
        let title = plain_text(&self.title);
        let sections = self
            .blocks
            .chunk_by(|_, next| !matches!(next, Block::Heading(_) | Block::Subheading(_)));
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    title { (title) }
                    style { (PreEscaped(include_str!("report.css"))) }
                }
                body {
                    h1 { (title) }
                    @for blocks in sections {
                        section.together[matches!(blocks[0], Block::Subheading(_))] { @for one in blocks { (block(one)) } }
                    }
                }
            }
        }
        .into_string()
    }
}

fn block(block: &Block) -> Markup {
    html! {
        @match block {
            Block::Heading(text) => h2 { (plain_text(text)) },
            Block::Subheading(text) | Block::Caption(text) => h3 { (plain_text(text)) },
            Block::Text(text) => p { (plain_text(text)) },
            Block::List(items) => ul { @for item in items { li { (plain_text(item)) } } },
            Block::Facts(facts) => dl { @for (name, value) in facts { div { dt { (plain_text(name)) } dd { (plain_text(value)) } } } },
            Block::Table(rows) => (table(rows)),
            Block::Figures(figures) => div.figures { @for (caption, drawing) in figures { figure { (drawing) figcaption { (plain_text(caption)) } } } },
        }
    }
}

fn table(table: &Table) -> Markup {
    let numeric: Vec<_> = (0..table.heads.len()).map(|column| table.is_numeric(column)).collect();
    html! {
        table {
            thead { tr { @for (head, &numeric) in table.heads.iter().zip(&numeric) { th.n[numeric] { (head) } } } }
            tbody { @for row in &table.rows { tr { @for one in row { (cell(one)) } } } }
        }
        @if let Some(remark) = table.remark() { p.remark { (remark) } }
    }
}

fn cell(cell: &Cell) -> Markup {
    html! {
        @match cell {
            Cell::Empty => td {},
            Cell::Text(text) => td.word[text.chars().count() <= 16] { (plain_text(text)) },
            Cell::Number(text) => td.n { (text) },
            Cell::Verdict(verdict) => td.word { span class={ "verdict " (verdict) } { (mark(*verdict)) " " (verdict) } },
            Cell::Duty(text, percent, verdict) => td.n.duty {
                span.bar { span class=(verdict) style={ "width:" (format!("{:.1}", 100.0 * (percent / FULL_BAR_PERCENT).min(1.0))) "%" } {} }
                span.percent { (text) }
            },
        }
    }
}
