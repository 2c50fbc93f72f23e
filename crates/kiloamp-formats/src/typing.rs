//! Untyped tables to a network file, with every problem placed.

use std::collections::{HashMap, HashSet};

use kiloamp_network::{Network, NetworkFile, Problem, Problems, Severity, did_you_mean};
use serde_json::{Map, Value};

use crate::fields::{Field, Kind, Layout};
use crate::numbers::Marks;
use crate::raw::{Cell, Position, Raw, Row, SETTINGS, Table, normalised};

/// Text that is kept exactly; all other text is trimmed.
const FREE_TEXT: [&str; 7] = ["notes", "label", "name", "project", "engineer", "revision", "date"];

/// The rows of each table of the file, with where they came from.
type Origins<'a> = HashMap<&'static str, Vec<(&'a Table, &'a Row)>>;

/// Types and validates the tables. `file` names the input where nothing more exact is known.
pub(crate) fn into_network(raw: Raw, file: &str) -> Result<Network, Problems> {
    let Raw { tables, mut problems } = raw;
    let marks: Vec<_> = tables.iter().map(marks_in).collect();
    let overall = marks.iter().copied().fold(Marks::default(), Marks::merged);
    let (mut root, mut origins) = (Map::new(), Origins::new());
    let no_settings = Table {
        name: SETTINGS.into(),
        source: crate::raw::Source::Lines(file.into()),
        position: Position::default(),
        rows: vec![Row::default()],
    };
    let has_settings =
        tables.iter().any(|table| normalised(&table.name) == SETTINGS && !table.rows.is_empty());
    for (table, marks) in
        tables.iter().zip(marks).chain((!has_settings).then_some((&no_settings, overall)))
    {
        let Some(layout) = Layout::named(&table.name) else {
            let hint = did_you_mean(&table.name, Layout::names())
                .unwrap_or("`kiloamp schema` lists the tables".into());
            problems.push(
                Problem::error(format!("there is no table `{}`", table.name))
                    .at(table.source.place(table.position))
                    .hint(hint),
            );
            continue;
        };
        let known = origins.entry(&layout.name).or_default();
        for row in &table.rows {
            let typer = Typer { layout, table, row, index: known.len(), marks: marks.or(overall) };
            let object = typer.object(&mut problems);
            known.push((table, row));
            if layout.name != SETTINGS {
                if let Value::Array(rows) =
                    root.entry(&layout.name).or_insert(Value::Array(Vec::new()))
                {
                    rows.push(Value::Object(object));
                }
            } else if typer.index == 0 {
                root.extend(object);
            } else {
                problems.push(
                    Problem::error("the settings are given twice")
                        .at(table.source.place(row.position))
                        .hint("keep one row"),
                );
            }
        }
    }
    let typed: NetworkFile = serde_json::from_value(Value::Object(root))
        .map_err(|error| Problem::error(error.to_string()).at(file))?;
    conclude(Network::new(typed), problems, &origins, file)
}

/// Joins the problems of reading with those of validation.
fn conclude(
    validated: Result<Network, Problems>,
    mut problems: Vec<Problem>,
    origins: &Origins<'_>,
    file: &str,
) -> Result<Network, Problems> {
    let place = |mut problem: Problem| {
        let (name, index) =
            problem.row.as_ref().map_or((SETTINGS, 0), |(table, index)| (table, *index));
        problem.place = Some(origins.get(name).and_then(|rows| rows.get(index)).map_or(
            file.to_owned(),
            |(table, row)| {
                let entry =
                    row.entries.iter().find(|entry| Some(normalised(&entry.key)) == problem.field);
                table.source.place(entry.map_or(row.position, |entry| entry.position))
            },
        ));
        problem
    };
    match validated {
        Ok(mut network) if problems.iter().all(|problem| problem.severity != Severity::Error) => {
            problems.extend(network.warnings_mut().drain(..).map(place));
            *network.warnings_mut() = problems;
            Ok(network)
        }
        validated => {
            // A field that could not be read holds a stand-in, of which validation has nothing to say.
            let reported: HashSet<_> = problems
                .iter()
                .map(|problem| (problem.row.clone(), problem.field.clone()))
                .collect();
            let found = validated.err().map(|problems| problems.0).unwrap_or_default().into_iter();
            problems.extend(
                found
                    .filter(|problem| {
                        !reported.contains(&(problem.row.clone(), problem.field.clone()))
                    })
                    .map(place),
            );
            problems.sort_by_key(|problem| problem.severity);
            Err(Problems(problems))
        }
    }
}

fn marks_in(table: &Table) -> Marks {
    let (mut marks, layout) = (Marks::default(), Layout::named(&table.name));
    for entry in table.rows.iter().flat_map(|row| &row.entries) {
        if let Cell::Text(text) = &entry.cell
            && layout
                .and_then(|layout| layout.field(&entry.key))
                .is_some_and(|field| field.kind == Kind::Number)
        {
            marks.observe(text);
        }
    }
    marks
}

struct Typer<'a> {
    layout: &'static Layout,
    table: &'a Table,
    row: &'a Row,
    index: usize,
    marks: Marks,
}

impl Typer<'_> {
    fn problem(&self, message: impl Into<String>, field: &str, position: Position) -> Problem {
        let problem = Problem::error(message).in_field(field).at(self.table.source.place(position));
        let id = self
            .row
            .entries
            .iter()
            .find(|entry| normalised(&entry.key) == "id")
            .and_then(|entry| text(&entry.cell).ok());
        if self.layout.name == SETTINGS {
            problem
        } else {
            problem.in_row(&self.layout.name, self.index, id.unwrap_or_default().trim())
        }
    }

    fn object(&self, problems: &mut Vec<Problem>) -> Map<String, Value> {
        let mut object = Map::new();
        let mut misspelt = Vec::new();
        for entry in &self.row.entries {
            let Some(field) = self.layout.field(&entry.key) else {
                let tables = Layout::names().filter(|_| self.layout.name == SETTINGS);
                let hint =
                    did_you_mean(&normalised(&entry.key), self.layout.field_names().chain(tables));
                misspelt.extend(
                    self.layout
                        .fields
                        .iter()
                        .find(|field| {
                            hint.as_ref()
                                .is_some_and(|hint| hint.contains(&format!("`{}`", field.name)))
                        })
                        .map(|field| (field, entry)),
                );
                problems.push(
                    self.problem("is not a known field", &entry.key, entry.position).hint(
                        hint.unwrap_or(
                            "`kiloamp schema` lists the fields; free text goes in `notes`".into(),
                        ),
                    ),
                );
                continue;
            };
            let mut value = self.value(field, &entry.cell).unwrap_or_else(|(message, hint)| {
                problems.push(self.problem(message, &field.name, entry.position).hint(hint));
                stand_in(field)
            });
            match (object.get(&field.name), &value) {
                (Some(Value::String(first)), Value::String(second)) if field.name == "notes" => {
                    value = format!("{first}; {second}").into()
                }
                (Some(_), _) => problems.push(
                    self.problem("is given twice", &field.name, entry.position).hint("keep one"),
                ),
                _ => {}
            }
            object.insert(field.name.clone(), value);
        }
        // A misspelt field is reported once, and not again as missing.
        for (field, entry) in misspelt {
            object.entry(&field.name).or_insert_with(|| {
                self.value(field, &entry.cell).unwrap_or_else(|_| stand_in(field))
            });
        }
        for field in self.layout.fields.iter().filter(|field| field.required) {
            object.entry(&field.name).or_insert_with(|| {
                let hint = if self.layout.name == SETTINGS {
                    format!(
                        "set it at the top of the file, or in the `{SETTINGS}` sheet or CSV file"
                    )
                } else {
                    field.about.clone()
                };
                problems
                    .push(self.problem("is missing", &field.name, self.row.position).hint(hint));
                stand_in(field)
            });
        }
        object
    }

    /// On failure, a message and a hint.
    fn value(&self, field: &Field, cell: &Cell) -> Result<Value, (String, String)> {
        let with_hint = |hint: &str| {
            let hint = hint.to_owned();
            move |message| (message, hint)
        };
        Ok(match &field.kind {
            Kind::Number => self
                .number(field, cell)
                .map_err(with_hint(
                    "write a plain number, with no unit and no thousands separator",
                ))?
                .into(),
            Kind::Count => {
                let whole = |number: f64| {
                    if number.fract() == 0.0 && (0.0..=4e9).contains(&number) {
                        Ok(number as u32)
                    } else {
                        Err(format!("{number} is not a whole number from 0 up"))
                    }
                };
                self.number(field, cell)
                    .and_then(whole)
                    .map_err(with_hint("write a whole number"))?
                    .into()
            }
            Kind::Bool => flag(cell, field)
                .map_err(with_hint("write true or false, yes or no, 1 or 0"))?
                .into(),
            Kind::Text => {
                let text = text(cell).map_err(with_hint("write text"))?;
                if FREE_TEXT.contains(&field.name.as_str()) {
                    text.into()
                } else {
                    text.trim().into()
                }
            }
            Kind::Ids => {
                ids(cell).map_err(with_hint("list ids, parted by semicolons in a sheet"))?.into()
            }
            Kind::Choice(choices) => {
                let word = text(cell).map_err(with_hint("write a keyword"))?;
                let wanted = normalised(&word)
                    .replace('_', "-")
                    .replace("moulded", "molded")
                    .replace("aluminum", "aluminium");
                let hint = || {
                    did_you_mean(&wanted, choices.iter().map(String::as_str))
                        .unwrap_or_else(|| format!("choose from {}", choices.join(", ")))
                };
                choices
                    .iter()
                    .find(|choice| **choice == wanted)
                    .ok_or_else(|| (format!("`{word}` is not one of its choices"), hint()))?
                    .as_str()
                    .into()
            }
        })
    }

    fn number(&self, field: &Field, cell: &Cell) -> Result<f64, String> {
        let in_percent = field.name.ends_with("_percent");
        let number = match cell {
            // Rounded, because 0.07·100 is not 7 in binary.
            Cell::Percent(fraction) if in_percent => (fraction * 1e14).round() / 1e12,
            Cell::Number(number) | Cell::Percent(number) => *number,
            Cell::Text(text) => self
                .marks
                .parse(text.trim().strip_suffix('%').filter(|_| in_percent).unwrap_or(text))?,
            other => return Err(format!("must be a number, not {}", describe(other))),
        };
        if number.is_finite() {
            Ok(number)
        } else {
            Err(format!("must be a finite number, not {number}"))
        }
    }
}

fn describe(cell: &Cell) -> &str {
    match cell {
        Cell::Number(_) | Cell::Percent(_) => "a number",
        Cell::Bool(_) => "true or false",
        Cell::Text(_) => "text",
        Cell::List(_) => "a list",
        Cell::Unusable(what) => what,
    }
}

fn text(cell: &Cell) -> Result<String, String> {
    match cell {
        Cell::Text(text) => Ok(text.clone()),
        Cell::Number(number) => Ok(number.to_string()),
        Cell::Unusable(what) => what
            .strip_prefix("the date ")
            .map(str::to_owned)
            .ok_or_else(|| format!("must be text, not {what}")),
        other => Err(format!("must be text, not {}", describe(other))),
    }
}

fn flag(cell: &Cell, field: &Field) -> Result<bool, String> {
    if let Cell::Bool(flag) = cell {
        return Ok(*flag);
    }
    match normalised(&text(cell)?).as_str() {
        "true" | "yes" | "y" | "1" | "1.0" | "wahr" | "vrai" | "verdadero" => Ok(true),
        "false" | "no" | "n" | "0" | "0.0" | "falsch" | "faux" | "falso" => Ok(false),
        word @ ("closed" | "open") if field.name == "closed" => Ok(word == "closed"),
        word => Err(format!("`{word}` is neither true nor false")),
    }
}

fn ids(cell: &Cell) -> Result<Vec<String>, String> {
    if let Cell::List(items) = cell {
        return items.iter().map(|item| Ok(text(item)?.trim().to_owned())).collect();
    }
    let text = text(cell)?;
    let parted = || {
        text.split([';', ','])
            .map(str::trim)
            .filter(|id| !id.is_empty())
            .map(str::to_owned)
            .collect()
    };
    Ok(serde_json::from_str(&text).unwrap_or_else(|_| parted()))
}

/// A value that lets the rest of the row be checked.
fn stand_in(field: &Field) -> Value {
    match &field.kind {
        Kind::Number | Kind::Count => 1.into(),
        Kind::Bool => true.into(),
        Kind::Text => "".into(),
        Kind::Ids => Value::Array(Vec::new()),
        Kind::Choice(choices) => choices[0].as_str().into(),
    }
}
