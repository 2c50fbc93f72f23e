//! Results as terminal tables, JSON snapshots, CSV, XLSX, Markdown and HTML.
//!
//! A result is serialised for the machine formats, and laid out as a [`Document`] for the others.

mod diff;
mod document;
mod figures;
mod html;
mod markdown;
mod pages;
mod results;
mod sheets;
mod snapshot;
mod terminal;

pub use diff::{Change, Diff, EntryChange, FigureChange, Stored};
pub use document::{Cell, Document, Table};
pub use pages::{BusStudies, Page, Setting, edition_page, some_of};
pub use results::{
    AnsiStudy, ClassicalStudy, Comparison, DoubleEarthStudy, Duty, EditionUsed, Explanation,
    FaultStudy, IecStudy, NetworkUsed, Provenance, ResultKind, Study,
};
pub use sheets::{to_csv, to_xlsx};
pub use snapshot::write_json;
pub use terminal::Terminal;
