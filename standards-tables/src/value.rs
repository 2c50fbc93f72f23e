//! The value of a table entry.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A constant, a switch, a choice, or a list of constants or of rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A constant.
    Number(Decimal),
    /// A rule that is on or off.
    Switch(bool),
    /// One of several rules.
    Word(String),
    /// Constants, or rows of constants.
    List(Vec<Value>),
}

impl Value {
    pub(crate) fn number(text: &str) -> Option<Self> {
        let number = Decimal::from_str(text).or_else(|_| Decimal::from_scientific(text));
        number.ok().map(Self::Number)
    }

    /// Every constant in it, row after row.
    pub(crate) fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Number(number) => number.to_f64().into_iter().collect(),
            Self::List(items) => items.iter().flat_map(Self::numbers).collect(),
            Self::Switch(_) | Self::Word(_) => Vec::new(),
        }
    }

    fn from_json(json: &serde_json::Value) -> Option<Self> {
        match json {
            serde_json::Value::Bool(on) => Some(Self::Switch(*on)),
            serde_json::Value::Number(number) => Self::number(&number.to_string()),
            serde_json::Value::String(word) => Some(Self::Word(word.clone())),
            serde_json::Value::Array(items) => {
                items.iter().map(Self::from_json).collect::<Option<_>>().map(Self::List)
            }
            serde_json::Value::Null | serde_json::Value::Object(_) => None,
        }
    }
}

/// In TOML syntax.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Switch(on) => on.fmt(f),
            Self::Word(word) => write!(f, "{word:?}"),
            Self::List(items) => {
                write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => number.to_f64().serialize(serializer),
            Self::Switch(on) => on.serialize(serializer),
            Self::Word(word) => word.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_json(&serde_json::Value::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom("not the value of a table entry"))
    }
}

impl JsonSchema for Value {
    fn schema_name() -> Cow<'static, str> {
        "EntryValue".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": ["number", "boolean", "string", "array"],
            "items": { "type": ["number", "array"], "items": { "type": "number" } }
        })
    }
}
