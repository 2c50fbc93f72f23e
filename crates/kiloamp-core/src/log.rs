//! What a calculation assumed and, on request, each step that it took.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Display;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::components::without_noise;
use crate::flow::{Contribution, ContributionKind};
use crate::{Complex, Fault, Figure, Status};

/// One statement, and the elements that it is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Note {
    /// The statement.
    pub text: String,
    /// Ids of the elements, buses or devices.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub elements: Vec<String>,
}

type Statements = BTreeMap<Cow<'static, str>, Vec<String>>;

/// Statements collected during a calculation, each once.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    assumptions: Statements,
    warnings: Statements,
    departures: Statements,
}

fn add(statements: &mut Statements, id: &str, text: Cow<'static, str>) {
    statements.entry(text).or_default().extend((!id.is_empty()).then(|| id.to_owned()));
}

impl Notes {
    /// A default that was filled in. The id may be empty.
    pub fn assume(&mut self, id: &str, text: impl Into<Cow<'static, str>>) {
        add(&mut self.assumptions, id, text.into());
    }

    /// A reason to doubt a figure.
    pub fn warn(&mut self, id: &str, text: impl Into<Cow<'static, str>>) {
        add(&mut self.warnings, id, text.into());
    }

    /// An override of the standard.
    pub fn depart(&mut self, id: &str, text: impl Into<Cow<'static, str>>) {
        add(&mut self.departures, id, text.into());
    }

    /// Takes in the statements of another calculation.
    pub fn merge(&mut self, other: Self) {
        let pairs = [
            (&mut self.assumptions, other.assumptions),
            (&mut self.warnings, other.warnings),
            (&mut self.departures, other.departures),
        ];
        for (own, other) in pairs {
            other.into_iter().for_each(|(text, ids)| own.entry(text).or_default().extend(ids));
        }
    }

    /// Assumptions, warnings and departures, each sorted.
    pub fn into_lists(self) -> [Vec<Note>; 3] {
        let note = |(text, mut elements): (Cow<'_, str>, Vec<String>)| {
            elements.sort_unstable();
            elements.dedup();
            Note { text: text.into_owned(), elements }
        };
        [self.assumptions, self.warnings, self.departures]
            .map(|list| list.into_iter().map(note).collect())
    }
}

/// One line of a calculation as it would be written by hand.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Step {
    /// The part of the calculation that it belongs to.
    pub section: String,
    /// What is being computed.
    pub symbol: String,
    /// The formula in symbols, or a statement.
    pub formula: String,
    /// The formula with its numbers put in.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub numbers: String,
    /// The result, or its real part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// The imaginary part of the result.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub imaginary: Option<f64>,
    /// The unit of the result.
    #[serde(default, skip_serializing_if = "str::is_empty")]
    pub unit: &'static str,
    /// The clause, where known.
    #[serde(default, skip_serializing_if = "str::is_empty")]
    pub clause: &'static str,
    /// Keys of the table entries behind it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub entries: Vec<String>,
}

#[doc(hidden)]
impl Step {
    pub fn new(symbol: impl Display, formula: impl Display) -> Self {
        Self { symbol: symbol.to_string(), formula: formula.to_string(), ..Self::default() }
    }

    /// Puts the numbers into the `{}` of a template.
    pub fn with(self, template: &str, numbers: &[f64]) -> Self {
        let figures =
            numbers.iter().map(|&number| Figure(number).to_string()).chain([String::new()]);
        self.written(
            template
                .split("{}")
                .zip(figures)
                .map(|(text, figure)| text.to_owned() + &figure)
                .collect::<String>(),
        )
    }

    pub fn written(self, numbers: impl Display) -> Self {
        Self { numbers: numbers.to_string(), ..self }
    }

    pub fn gives(self, value: f64, unit: &'static str) -> Self {
        Self { value: Some(value), unit, ..self }
    }

    pub fn gives_complex(self, value: Complex, unit: &'static str) -> Self {
        let value = without_noise(value);
        Self { imaginary: Some(value.im), ..self.gives(value.re, unit) }
    }

    pub fn clause(self, clause: &'static str) -> Self {
        Self { clause, ..self }
    }

    pub fn entry(mut self, key: &str) -> Self {
        self.entries.push(key.to_owned());
        self
    }
}

/// Where a calculation writes its notes and, when explaining, its steps.
#[derive(Debug, Default)]
pub struct Log {
    /// Assumptions, warnings and departures.
    pub notes: Notes,
    steps: Option<Vec<Step>>,
    section: String,
}

impl Log {
    /// A log that keeps the steps.
    pub fn explaining() -> Self {
        Self { steps: Some(Vec::new()), ..Self::default() }
    }

    /// An empty log of the same kind, for another thread.
    pub fn fork(&self) -> Self {
        Self { steps: self.steps.as_ref().map(|_| Vec::new()), ..Self::default() }
    }

    /// Takes in a forked log.
    pub fn absorb(&mut self, other: Self) {
        self.notes.merge(other.notes);
        if let (Some(steps), Some(more)) = (&mut self.steps, other.steps) {
            steps.extend(more);
        }
    }

    /// Whether the steps are kept.
    pub fn is_explaining(&self) -> bool {
        self.steps.is_some()
    }

    /// Names the part of the calculation that the next steps belong to.
    pub fn section(&mut self, title: impl FnOnce() -> String) {
        if self.is_explaining() {
            self.section = title();
        }
    }

    /// Records a step; costs nothing unless explaining.
    #[inline]
    pub fn step(&mut self, step: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.steps {
            steps.push(Step { section: self.section.clone(), ..step() });
        }
    }

    /// Records each source's and branch's share of a fault.
    pub fn shares(&mut self, shares: impl FnOnce() -> Vec<Contribution>) {
        for share in self.is_explaining().then(shares).unwrap_or_default() {
            let what = if share.kind == ContributionKind::Source {
                "share of source"
            } else {
                "share through branch"
            };
            let formula = format!("{what}, at {}°", Figure(share.angle_deg));
            self.step(|| {
                Step::new(format!("I({})", share.element), formula).gives(share.current_ka, "kA")
            });
        }
    }

    /// Records why a fault has no current.
    pub fn status(&mut self, fault: Fault, status: Status) {
        let reason = match status {
            Status::Ok => return,
            Status::Unfed => "no utility or generator reaches the bus",
            Status::Ungrounded => "the section has no path to ground",
            Status::MissingData => {
                "an element that would carry the ground current has no zero-sequence data"
            }
        };
        self.section(|| format!("Fault {fault}"));
        self.step(|| Step::new("No current", reason));
    }

    /// The steps so far, grouped by section. A step that a section repeats is kept once.
    pub fn take_steps(&mut self) -> Vec<Step> {
        let mut first_seen = foldhash::HashMap::default();
        let mut sections: Vec<Vec<Step>> = Vec::new();
        for step in self.steps.as_mut().map(std::mem::take).unwrap_or_default() {
            let position = *first_seen.entry(step.section.clone()).or_insert(sections.len());
            sections.resize_with(sections.len().max(position + 1), Vec::new);
            if !sections[position].iter().rev().take(200).any(|earlier| *earlier == step) {
                sections[position].push(step);
            }
        }
        sections.concat()
    }
}
