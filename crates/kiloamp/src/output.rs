//! Results and networks in every format.

use std::io::{self, Write};

pub use kiloamp_formats::{to_csv_files, to_json, to_toml, to_workbook};
use kiloamp_report::{BusStudies, Document, Page, Setting, Terminal, to_csv, to_xlsx};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::duty::Duty;
use crate::{Editions, Error, Network, ansi, iec};

/// A format for results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// Text for a terminal.
    Table,
    /// The snapshot.
    Json,
    /// The main table.
    Csv,
    /// A workbook of all tables.
    Xlsx,
    /// The full report, in one file.
    Html,
    /// For a pull request.
    Markdown,
}

/// Writes results.
pub struct Writer<'a> {
    format: Format,
    terminal: Terminal,
    network: Option<&'a Network>,
    buses: Option<BusStudies>,
}

impl<'a> Writer<'a> {
    /// For 80 columns, with no colour.
    pub fn new(format: Format) -> Self {
        Self { format, terminal: Terminal { width: 80, colour: false }, network: None, buses: None }
    }

    /// Sets the width and colouring of [`Format::Table`].
    pub fn terminal(self, width: u16, colour: bool) -> Self {
        Self { terminal: Terminal { width, colour }, ..self }
    }

    /// Gives an HTML report its title block, diagram and input data.
    pub fn network(self, network: &'a Network) -> Self {
        Self { network: Some(network), ..self }
    }

    /// Gives an HTML duty report its fault levels and bus tables. They are computed here, and the
    /// duty result takes in their assumptions.
    pub fn bus_tables(mut self, duty: &mut Duty, editions: &Editions) -> Result<Self, Error> {
        let Some(network) = self.network.filter(|_| self.format == Format::Html) else {
            return Ok(self);
        };
        let uses = |ansi: bool| duty.devices.iter().any(|device| device.kind.is_ansi() == ansi);
        let iec = (uses(false) || !uses(true))
            .then(|| iec::study(network, editions, &duty.options.iec()))
            .transpose()?;
        let ansi =
            uses(true).then(|| ansi::study(network, editions, &duty.options.ansi())).transpose()?;
        for note in iec
            .iter()
            .map(|study| &study.provenance)
            .chain(ansi.iter().map(|study| &study.provenance))
            .flat_map(|provenance| &provenance.assumptions)
        {
            let known = &mut duty.provenance.assumptions;
            known.extend(known.iter().all(|own| own.text != note.text).then(|| note.clone()));
        }
        self.buses = Some(BusStudies { iec, ansi });
        Ok(self)
    }

    /// Writes a study, duty, comparison, explanation, fault or diff.
    pub fn write<P: Page>(&self, result: &P, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Json => result.write_json(out),
            Format::Csv => out.write_all(&to_csv(result, P::MAIN)?),
            Format::Xlsx => out.write_all(&to_xlsx(result, P::MAIN)?),
            _ => self.write_document(
                &result.document(Setting {
                    full: self.format == Format::Html,
                    network: self.network,
                    buses: self.buses.as_ref(),
                }),
                out,
            ),
        }
    }

    #[doc(hidden)]
    pub fn write_document(&self, document: &Document, out: &mut dyn Write) -> io::Result<()> {
        let text = match self.format {
            Format::Table => self.terminal.draw(document),
            Format::Markdown => document.to_markdown(),
            Format::Html => document.to_html(),
            _ => return Err(io::Error::other("this output is a table, Markdown or HTML")),
        };
        out.write_all(text.as_bytes())
    }
}
