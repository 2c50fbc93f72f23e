//! The tables of an edition.

use kiloamp_tables::Edition;

use crate::document::{Block, Document};

/// Every entry of an edition.
pub fn edition_page(edition: &Edition) -> Document {
    let mut document = Document::new(edition.title());
    document.list(edition.note().map(str::to_owned));
    for (key, entry) in edition.entries() {
        let columns = (!entry.columns.is_empty()).then(|| ("Columns", entry.columns.join(", ")));
        let facts = [("About", entry.about.clone())]
            .into_iter()
            .chain(columns)
            .chain([("Source", format!("{} ({})", entry.source, entry.confidence))]);
        document
            .add(Block::Subheading(format!("{key} = {}", entry.value)))
            .add(Block::Facts(facts.map(|(name, text)| (name.to_owned(), text)).collect()));
    }
    document
}
