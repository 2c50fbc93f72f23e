//! Reads and validates a table file.

use kiloamp_network::{FORMAT, Problem, Problems, did_you_mean};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::catalogue::{built_in, built_in_names};
use crate::{Confidence, Edition, Entry, Standard, Value};

const TOP_LEVEL: [&str; 8] = [
    "format",
    "standard",
    "edition",
    "title",
    "note",
    "based_on",
    "inherited_confidence",
    "entries",
];
const IN_ENTRY: [&str; 7] =
    ["about", "columns", "choices", "value", "range", "confidence", "source"];

/// Whose file it is: a built-in root edition defines the entries that all others must fit.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    BuiltIn,
    User,
}

struct Parser<'a> {
    file: &'a str,
    text: &'a str,
    problems: Vec<Problem>,
}

pub(crate) fn parse(file: &str, text: &str, origin: Origin) -> Result<Edition, Problems> {
    let mut parser = Parser { file, text, problems: Vec::new() };
    let edition = match DeTable::parse(text) {
        Ok(root) => parser.edition(root.get_ref(), origin),
        Err(error) => {
            let offset = error.span().map_or(0, |span| span.start);
            parser.report(offset, Problem::error(error.message()).hint("this is not valid TOML"));
            None
        }
    };
    edition.filter(|_| parser.problems.is_empty()).ok_or(Problems(parser.problems))
}

impl Parser<'_> {
    fn report(&mut self, offset: usize, problem: Problem) {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        self.problems.push(problem.at(format!("{}:{line}", self.file)));
    }

    fn known_keys(&mut self, table: &DeTable<'_>, known: &[&str]) {
        for key in table.keys().filter(|key| !known.contains(&key.get_ref().as_ref())) {
            let hint = did_you_mean(key.get_ref(), known.iter().copied());
            let problem = Problem::error("is not known").in_field(key.get_ref().as_ref());
            self.report(
                key.span().start,
                problem.hint(hint.unwrap_or("compare with `kiloamp tables export`".into())),
            );
        }
    }

    fn text(&mut self, table: &DeTable<'_>, key: &str) -> Option<String> {
        let value = table.get(key)?;
        match value.get_ref() {
            DeValue::String(text) => return Some(text.to_string()),
            DeValue::Integer(year) => return Some(year.as_str().to_owned()),
            _ => self.report(value.span().start, Problem::error("must be text").in_field(key)),
        }
        None
    }

    fn required(&mut self, table: &DeTable<'_>, key: &str) -> Option<String> {
        if !table.contains_key(key) {
            self.report(
                0,
                Problem::error("is missing")
                    .in_field(key)
                    .hint("start from `kiloamp tables export`"),
            );
        }
        self.text(table, key)
    }

    fn choice<T: ToString + Copy>(
        &mut self,
        table: &DeTable<'_>,
        key: &str,
        choices: &[T],
    ) -> Option<T> {
        let word = self.text(table, key)?;
        let found = choices.iter().copied().find(|choice| choice.to_string() == word);
        if found.is_none() {
            let names: Vec<_> = choices.iter().map(T::to_string).collect();
            let problem = Problem::error(format!("must be one of {}", names.join(", ")));
            self.report(table.get(key)?.span().start, problem.in_field(key));
        }
        found
    }

    fn edition(&mut self, root: &DeTable<'_>, origin: Origin) -> Option<Edition> {
        self.known_keys(root, &TOP_LEVEL);
        self.required(root, "format").and_then(|_| self.choice(root, "format", &[FORMAT]));
        let name = self.required(root, "edition");
        self.required(root, "standard")?;
        let standard = self.choice(root, "standard", &[Standard::Iec, Standard::Ansi])?;
        let name = name?;
        let names: Vec<_> = built_in_names(standard).collect();
        let based_on = self.choice(root, "based_on", &names);
        let model = based_on.or((origin == Origin::User).then_some(names[0]));
        let model = model.and_then(|name| built_in(standard, name));
        let mut edition = Edition {
            standard,
            title: self.text(root, "title").unwrap_or_else(|| name.clone()),
            note: self.text(root, "note").or_else(|| model.as_ref()?.note.clone()),
            built_in: model
                .as_ref()
                .filter(|_| origin == Origin::User)
                .map_or(&name, |model| &model.name)
                .clone(),
            name,
            entries: model.map(|model| model.entries).unwrap_or_default(),
        };
        if let Some(at_most) = self.choice(root, "inherited_confidence", &Confidence::ALL) {
            edition
                .entries
                .iter_mut()
                .for_each(|(_, entry)| entry.confidence = entry.confidence.max(at_most));
        }
        let no_entries = DeTable::default();
        let given = root.get("entries").map_or(&no_entries, |entries| {
            entries.get_ref().as_table().unwrap_or_else(|| {
                let problem = Problem::error("must be a table").in_field("entries");
                self.report(
                    entries.span().start,
                    problem.hint("start each entry with [entries.KEY]"),
                );
                &no_entries
            })
        });
        if edition.entries.is_empty() {
            edition.entries = given
                .iter()
                .filter_map(|(key, fields)| {
                    Some((key.get_ref().to_string(), define(fields.get_ref().as_table()?)?))
                })
                .collect();
        }
        self.known_keys(given, &edition.entries().map(|(key, _)| key).collect::<Vec<_>>());
        for (key, entry) in &mut edition.entries {
            match given.get(key.as_str()) {
                Some(fields) => self.overlay(key, entry, fields, origin),
                None if root.contains_key("based_on") => {}
                None => self.report(
                    0,
                    Problem::error("is missing").in_field(&*key).hint("add it, or set `based_on`"),
                ),
            }
        }
        Some(edition)
    }

    fn overlay(
        &mut self,
        key: &str,
        entry: &mut Entry,
        fields: &Spanned<DeValue<'_>>,
        origin: Origin,
    ) {
        let table = fields.get_ref().as_table();
        table.inspect(|table| self.known_keys(table, &IN_ENTRY));
        let Some((table, given)) = table.and_then(|table| Some((table, table.get("value")?)))
        else {
            return self
                .report(fields.span().start, Problem::error("has no `value`").in_field(key));
        };
        match value(given.get_ref())
            .ok_or_else(|| "is not a usable value".to_owned())
            .and_then(|new| entry.admit(new))
        {
            Ok(new) => {
                entry.edited = origin == Origin::User && new != entry.value;
                entry.value = new;
            }
            Err(message) => {
                let problem = Problem::error(message)
                    .in_field(key)
                    .hint(format!("this entry is: {}", entry.about));
                self.report(given.span().start, problem);
            }
        }
        entry.confidence =
            self.choice(table, "confidence", &Confidence::ALL).unwrap_or(entry.confidence);
        if let Some(source) = self.text(table, "source") {
            entry.source = source;
        }
    }
}

/// The shape of an entry, from a built-in root edition.
fn define(fields: &DeTable<'_>) -> Option<Entry> {
    let words = |key| {
        let items =
            fields.get(key).and_then(|list| list.get_ref().as_array()).into_iter().flatten();
        items.filter_map(|item| Some(item.get_ref().as_str()?.to_owned())).collect()
    };
    Some(Entry {
        about: fields.get("about")?.get_ref().as_str()?.to_owned(),
        columns: words("columns"),
        choices: words("choices"),
        value: value(fields.get("value")?.get_ref())?,
        range: fields
            .get("range")
            .and_then(|range| value(range.get_ref())?.numbers().try_into().ok()),
        confidence: Confidence::Estimated,
        source: String::new(),
        edited: false,
    })
}

fn value(toml: &DeValue<'_>) -> Option<Value> {
    match toml {
        DeValue::Integer(number) if number.radix() == 10 => Value::number(number.as_str()),
        DeValue::Float(number) => Value::number(number.as_str()),
        DeValue::Boolean(on) => Some(Value::Switch(*on)),
        DeValue::String(word) => Some(Value::Word(word.to_string())),
        DeValue::Array(items) => {
            items.iter().map(|item| value(item.get_ref())).collect::<Option<_>>().map(Value::List)
        }
        _ => None,
    }
}

impl Entry {
    /// Accepts a value of this entry's shape and range.
    pub(crate) fn admit(&self, new: Value) -> Result<Value, String> {
        let width = self.columns.len();
        let is_row = |value: &Value, width: Option<usize>| match value {
            Value::List(items) => {
                items.iter().all(|item| matches!(item, Value::Number(_)))
                    && width.map_or(!items.is_empty(), |width| items.len() == width)
            }
            _ => false,
        };
        let (fits, wanted) = match (&self.value, &new) {
            (Value::Number(_), _) => (matches!(new, Value::Number(_)), "a number".to_owned()),
            (Value::Switch(_), _) => (matches!(new, Value::Switch(_)), "true or false".to_owned()),
            (Value::Word(_), _) => (
                matches!(&new, Value::Word(word) if self.choices.contains(word)),
                format!("one of {}", self.choices.join(", ")),
            ),
            (old, _) if width == 0 && is_row(old, None) => (
                is_row(&new, None) && new.numbers().is_sorted(),
                "a list of rising numbers".to_owned(),
            ),
            (old, _) if is_row(old, None) => (
                is_row(&new, Some(width)),
                format!("a list of {width} numbers: {}", self.columns.join(", ")),
            ),
            (Value::List(old), new) => (
                matches!(new, Value::List(rows) if (old.is_empty() || !rows.is_empty())
                    && rows.iter().all(|row| is_row(row, Some(width)))
                    && rows.iter().map(Value::numbers).is_sorted()),
                format!("rising rows of {width} numbers: {}", self.columns.join(", ")),
            ),
        };
        let [low, high] = self.range.unwrap_or([f64::MIN, f64::MAX]);
        match new.numbers().into_iter().find(|number| !(low..=high).contains(number)) {
            _ if !fits => Err(format!("must be {wanted}")),
            Some(number) => Err(format!("{number} is not between {low} and {high}")),
            None => Ok(new),
        }
    }
}
