//! One edition of one standard.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use kiloamp_network::{FORMAT, digest};
use schemars::{JsonSchema, Schema};
use serde::{Deserialize, Serialize};

use crate::Value;

/// A family of standards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Standard {
    /// IEC 60909 and the IEC equipment standards.
    Iec,
    /// ANSI/IEEE C37.
    Ansi,
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Iec { "iec" } else { "ansi" })
    }
}

/// How sure an entry is.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Confidence {
    /// Seen in the source that the entry names.
    Confirmed,
    /// From memory.
    Recalled,
    /// A fit or a choice, not a figure of the standard.
    Estimated,
}

impl Confidence {
    pub(crate) const ALL: [Self; 3] = [Self::Confirmed, Self::Recalled, Self::Estimated];
}

impl fmt::Display for Confidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["confirmed", "recalled", "estimated"][*self as usize])
    }
}

/// A constant, curve or rule switch, with where it comes from.
#[derive(Clone, Debug, PartialEq, JsonSchema)]
#[schemars(deny_unknown_fields)]
#[non_exhaustive]
pub struct Entry {
    /// What it is.
    #[schemars(with = "Option<String>")]
    pub about: String,
    /// What each place of a list or row holds.
    #[schemars(with = "Option<Vec<String>>")]
    pub columns: Vec<String>,
    /// The words that a choice may take.
    #[schemars(with = "Option<Vec<String>>")]
    pub choices: Vec<String>,
    /// Its value.
    pub value: Value,
    /// The span in which its numbers must lie.
    pub range: Option<[f64; 2]>,
    /// How sure it is.
    #[schemars(with = "Option<Confidence>")]
    pub confidence: Confidence,
    /// Document and clause, where known.
    #[schemars(with = "Option<String>")]
    pub source: String,
    /// Whether a user's file changed it.
    #[schemars(skip)]
    pub edited: bool,
}

/// The tables of one edition.
#[derive(Clone, Debug, PartialEq)]
pub struct Edition {
    pub(crate) standard: Standard,
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) note: Option<String>,
    /// The built-in edition that supplies entries which this one's file lacks.
    pub(crate) built_in: String,
    pub(crate) entries: Vec<(String, Entry)>,
}

impl Edition {
    /// The standard that it is an edition of.
    pub fn standard(&self) -> Standard {
        self.standard
    }

    /// The name that selects it, such as `2016`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its full title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// What every result by this edition must say.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// Its entries and their keys.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &Entry)> {
        self.entries.iter().map(|(key, entry)| (key.as_str(), entry))
    }

    /// The entry under a key.
    pub fn entry(&self, key: &str) -> Option<&Entry> {
        self.entries().find(|(known, _)| *known == key).map(|(_, entry)| entry)
    }

    /// A digest of its values.
    pub fn digest(&self) -> String {
        digest(&self.entries().map(|(key, entry)| (key, &entry.value)).collect::<BTreeMap<_, _>>())
    }

    /// The name of the file that it is exported to.
    pub fn file_name(&self) -> String {
        let family = if self.standard == Standard::Iec { "iec-60909" } else { "ansi" };
        let name = self.name.replace(|c: char| !c.is_alphanumeric() && c != '.', "-");
        format!("{family}-{name}.toml")
    }

    /// Every entry, as a file to edit.
    pub fn to_toml(&self) -> String {
        let quoted = |text: &str| toml::Value::from(text).to_string();
        let mut text = format!(
            "format = {FORMAT}\nstandard = \"{}\"\nedition = {}\ntitle = {}\nbased_on = {}\n",
            self.standard,
            quoted(&self.name),
            quoted(&self.title),
            quoted(&self.built_in)
        );
        if let Some(note) = &self.note {
            let _ = writeln!(text, "note = {}", quoted(note));
        }
        for (key, entry) in &self.entries {
            let _ = writeln!(text, "\n[entries.{key}]\nabout = {}", quoted(&entry.about));
            for (name, words) in [("columns", &entry.columns), ("choices", &entry.choices)] {
                if !words.is_empty() {
                    let _ = writeln!(text, "{name} = {words:?}");
                }
            }
            let _ =
                writeln!(text, "value = {}\nconfidence = \"{}\"", entry.value, entry.confidence);
            let _ = writeln!(text, "source = {}", quoted(&entry.source));
        }
        text
    }
}

/// The JSON Schema of a table file.
pub fn schema() -> Schema {
    /// A Kiloamp table file, format 1: one edition of one standard.
    #[derive(JsonSchema)]
    #[schemars(deny_unknown_fields)]
    #[expect(
        dead_code,
        reason = "only its schema is used; `parse` reads the file with line numbers"
    )]
    struct TableFile {
        /// Version of the file format: 1.
        format: u32,
        standard: Standard,
        /// The name that selects it.
        edition: String,
        /// Its full title.
        title: Option<String>,
        /// What every result by this edition must say.
        note: Option<String>,
        /// The built-in edition that supplies the entries which this file lacks.
        based_on: Option<String>,
        /// The most confidence that those entries keep.
        inherited_confidence: Option<Confidence>,
        entries: BTreeMap<String, Entry>,
    }
    schemars::schema_for!(TableFile)
}
