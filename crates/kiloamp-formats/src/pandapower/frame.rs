//! pandapower's data frames, and the rows made from them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use kiloamp_network::Problem;
use serde::Deserialize;
use serde_json::Value;

use crate::json::{Members, cell, syntax_error};
use crate::raw::{Cell, Entry, Position, Raw, Row, Source, Table};

#[derive(Deserialize)]
pub(super) struct Frame {
    columns: Vec<Value>,
    index: Vec<u32>,
    data: Vec<Vec<Value>>,
}

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) index: u32,
    columns: &'a [Value],
    values: &'a [Value],
}

impl Frame {
    pub(super) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.index.iter().zip(&self.data).map(|(&index, values)| Record {
            index,
            columns: &self.columns,
            values,
        })
    }
}

impl<'a> Record<'a> {
    fn get(&self, column: &str) -> Option<&'a Value> {
        self.values
            .get(self.columns.iter().position(|name| name == column)?)
            .filter(|value| !value.is_null())
    }

    pub(super) fn number(&self, column: &str) -> Option<f64> {
        self.get(column)
            .and_then(|value| value.as_f64().or_else(|| value.as_str()?.parse().ok()))
            .filter(|number| !number.is_nan())
    }

    pub(super) fn flag(&self, column: &str) -> Option<bool> {
        self.get(column)
            .and_then(|value| value.as_bool().or(value.as_f64().map(|number| number != 0.0)))
    }

    pub(super) fn text(&self, column: &str) -> Option<&'a str> {
        self.get(column)?.as_str().filter(|text| !["", "nan", "None", "<NA>"].contains(text))
    }

    pub(super) fn name(&self) -> Option<String> {
        self.text("name")
            .map(str::to_owned)
            .or_else(|| Some(self.get("name")?.as_number()?.to_string()))
    }

    pub(super) fn in_service(&self) -> bool {
        self.flag("in_service") != Some(false)
    }
}

/// A row of format 1 in the making.
#[derive(Default)]
pub(super) struct Builder {
    cells: Vec<(String, Cell)>,
    /// The columns that a short circuit needs and the record lacks.
    missing: Vec<&'static str>,
    pub(super) problems: Vec<Problem>,
}

impl Builder {
    fn set(&mut self, field: &str, cell: Option<Cell>) -> &mut Self {
        self.cells.retain(|(known, _)| known != field);
        self.cells.extend(cell.map(|cell| (field.to_owned(), cell)));
        self
    }

    pub(super) fn id(&mut self, id: String) -> &mut Self {
        self.text("id", Some(id)).text("notes", None::<String>)
    }

    pub(super) fn number(&mut self, field: &str, number: impl Into<Option<f64>>) -> &mut Self {
        self.set(field, number.into().map(Cell::Number))
    }

    pub(super) fn text(&mut self, field: &str, text: Option<impl Into<String>>) -> &mut Self {
        self.set(field, text.map(|text| Cell::Text(text.into())))
    }

    pub(super) fn flag(&mut self, field: &str, flag: impl Into<Option<bool>>) -> &mut Self {
        self.set(field, flag.into().map(Cell::Bool))
    }

    pub(super) fn ids(&mut self, field: &str, ids: Option<&Vec<f64>>) -> &mut Self {
        self.set(field, ids.map(|ids| Cell::List(ids.iter().copied().map(Cell::Number).collect())))
    }

    /// The number in a column that must have one.
    pub(super) fn need(&mut self, record: &Record<'_>, column: &'static str) -> f64 {
        record.number(column).unwrap_or_else(|| {
            self.missing.push(column);
            1.0
        })
    }

    pub(super) fn required(
        &mut self,
        record: &Record<'_>,
        field: &str,
        column: &'static str,
    ) -> &mut Self {
        let number = self.need(record, column);
        self.number(field, number)
    }

    /// Copies each column that has a value to its field.
    pub(super) fn copy(&mut self, record: &Record<'_>, pairs: &[(&str, &str)]) -> &mut Self {
        pairs.iter().fold(self, |row, (field, column)| row.number(field, record.number(column)))
    }

    /// Copies columns that must have a value.
    pub(super) fn copy_required(
        &mut self,
        record: &Record<'_>,
        pairs: &[(&str, &'static str)],
    ) -> &mut Self {
        pairs.iter().fold(self, |row, (field, column)| row.required(record, field, column))
    }
}

pub(super) struct Net<'a> {
    file: &'a str,
    frames: BTreeMap<String, Frame>,
    scalars: BTreeMap<String, Value>,
}

/// Python writes NaN and Infinity bare, which JSON does not allow.
fn with_nulls(text: &str) -> Cow<'_, str> {
    let (mut clean, mut copied, mut in_string, mut escaped) = (String::new(), 0, false, false);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'N' | b'I' | b'-' if !in_string && offset >= copied => {
                if let Some(word) = ["NaN", "Infinity", "-Infinity"]
                    .iter()
                    .find(|word| text[offset..].starts_with(**word))
                {
                    clean.extend([&text[copied..offset], "null"]);
                    copied = offset + word.len();
                }
            }
            _ => {}
        }
    }
    if copied == 0 { text.into() } else { (clean + &text[copied..]).into() }
}

/// The `_object` of a wrapper, which may be JSON in a string, and its `_class`.
fn unwrap(text: &str) -> Result<(String, Cow<'_, str>), serde_json::Error> {
    let Members(members) = serde_json::from_str(text)?;
    let member = |name: &str| {
        members.iter().find(|(key, _)| key == name).map_or("null", |(_, value)| value.get())
    };
    let object = serde_json::from_str::<String>(member("_object"))
        .map_or(member("_object").into(), Cow::Owned);
    Ok((serde_json::from_str(member("_class")).unwrap_or_default(), object))
}

impl<'a> Net<'a> {
    pub(super) fn parse(text: &str, file: &'a str) -> Result<Self, Problem> {
        let text = with_nulls(text);
        let (_, object) = unwrap(&text).map_err(|error| syntax_error(&error, file))?;
        let object = with_nulls(&object);
        let Members(members) =
            serde_json::from_str(&object).map_err(|error| syntax_error(&error, file))?;
        let mut net = Self { file, frames: BTreeMap::new(), scalars: BTreeMap::new() };
        for (name, value) in
            members.into_iter().filter(|(name, _)| !name.starts_with("res_") && name != "std_types")
        {
            let (class, object) =
                unwrap(value.get()).unwrap_or((String::new(), value.get().into()));
            if !class.ends_with("DataFrame") {
                net.scalars.extend(serde_json::from_str(&object).ok().map(|value| (name, value)));
                continue;
            }
            match serde_json::from_str::<Frame>(&object)
                .ok()
                .filter(|frame| frame.index.len() == frame.data.len())
            {
                Some(frame) => drop(net.frames.insert(name, frame)),
                None if !object.contains("in_service") && name != "switch" => {}
                None => {
                    return Err(Problem::error("is not a table as `to_json` writes it")
                        .in_field(name)
                        .at(file)
                        .hint("load and save the network in pandapower"));
                }
            }
        }
        Ok(net)
    }

    pub(super) fn frames(&self) -> impl Iterator<Item = (&str, &Frame)> {
        self.frames.iter().map(|(name, frame)| (name.as_str(), frame))
    }

    pub(super) fn records(&self, table: &str) -> impl Iterator<Item = Record<'_>> {
        self.frames.get(table).into_iter().flat_map(Frame::records)
    }

    /// The major and minor version of the pandapower that wrote it.
    pub(super) fn version(&self) -> Option<(u32, u32)> {
        let mut parts =
            self.scalars.get("version")?.as_str()?.split('.').map(|part| part.parse().ok());
        Some((parts.next()??, parts.next()??))
    }

    pub(super) fn add_settings(&self, name: &str, raw: &mut Raw) {
        let scalar = |key: &str| self.scalars.get(key).filter(|value| *value != "").and_then(cell);
        let cells = [
            ("format", Some(Cell::Number(1.0))),
            ("name", scalar("name")),
            ("frequency_hz", scalar("f_hz")),
        ];
        let entries = cells.into_iter().filter_map(|(key, cell)| {
            Some(Entry { key: key.to_owned(), cell: cell?, position: Position::default() })
        });
        let rows = vec![Row { entries: entries.collect(), position: Position::default() }];
        raw.tables.push(Table {
            name: name.to_owned(),
            source: Source::Lines(self.file.to_owned()),
            position: Position::default(),
            rows,
        });
    }

    /// Turns each record into a row of the table that `fill` names, or of none if it names "".
    pub(super) fn convert(
        &self,
        table: &'static str,
        raw: &mut Raw,
        mut fill: impl FnMut(&Record<'_>, &mut Builder) -> &'static str,
    ) {
        let source = Source::Frame(self.file.to_owned(), table);
        let mut rows_of = BTreeMap::<_, Vec<_>>::new();
        for record in self.records(table) {
            let (mut builder, position) =
                (Builder::default(), Position { line: record.index.saturating_add(1), column: 0 });
            builder
                .id(format!("{table}-{}", record.index))
                .text("notes", record.name())
                .flag("in_service", (!record.in_service()).then_some(false));
            let target = fill(&record, &mut builder);
            if record.in_service() {
                let hint = "a load-flow case has no short-circuit data: add them in pandapower";
                let missing = builder
                    .missing
                    .iter()
                    .map(|column| Problem::error("is missing").in_field(*column).hint(hint));
                raw.problems.extend(missing.chain(builder.problems).map(|problem| {
                    problem.in_row(table, 0, &record.index.to_string()).at(source.place(position))
                }));
            }
            if !target.is_empty() && builder.missing.is_empty() {
                let entries = builder
                    .cells
                    .into_iter()
                    .map(|(key, cell)| Entry { key, cell, position })
                    .collect();
                rows_of.entry(target).or_default().push(Row { entries, position });
            }
        }
        raw.tables.extend(rows_of.into_iter().map(|(name, rows)| Table {
            name: name.to_owned(),
            source: source.clone(),
            position: Position::default(),
            rows,
        }));
    }
}
