//! Worked examples against their published values.

use std::path::{Path, PathBuf};

use clap::Parser;
use kiloamp::output::{Format, Writer};
use kiloamp::{Complex, Error, Problem, Progress};
use kiloamp_core::Figure as Digits;
use kiloamp_report::{Cell, Document, Page, Setting, Table};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Calculation, Destination, Findings, Output, read_text};

const EXPECTED: &str = "expected.toml";
/// A recomputation has no rounding of its own to allow for.
const RECOMPUTED_TOLERANCE_PERCENT: f64 = 0.05;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Example {
    title: String,
    source: String,
    runs: Vec<Run>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Run {
    name: String,
    /// A command line without the network.
    arguments: String,
    network: Option<PathBuf>,
    tolerance_percent: Option<f64>,
    figures: Vec<Expected>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Expected {
    /// A path into the JSON result, such as `results[bus=1,fault=3ph].ikss_ka`.
    at: String,
    published: Option<Quantity>,
    recomputed: Option<Quantity>,
    /// The source's unit, in that of the result.
    unit: Option<f64>,
    tolerance_percent: Option<f64>,
    /// Why the published value is wrong. It is then shown, but only the recomputed one is tested.
    erratum: Option<String>,
}

#[derive(Clone, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
enum Quantity {
    Number(f64),
    /// Magnitude and degrees.
    Phasor([f64; 2]),
    Word(String),
}

impl Quantity {
    fn of(value: &Value, unit: f64) -> Option<Self> {
        let phasor = || {
            Some(Self::Phasor([value["magnitude"].as_f64()? / unit, value["angle_deg"].as_f64()?]))
        };
        let word = || {
            value
                .as_str()
                .map(str::to_owned)
                .or(value.as_bool().map(|flag| flag.to_string()))
                .map(Self::Word)
        };
        value.as_f64().map(|number| Self::Number(number / unit)).or_else(phasor).or_else(word)
    }

    /// The distance to an expected value, in percent of this one. Phasors differ as complex numbers.
    fn gap_percent(&self, expected: &Self) -> f64 {
        let complex = |[size, degrees]: [f64; 2]| Complex::from_polar(size, degrees.to_radians());
        let gap = match (self, expected) {
            _ if self == expected => 0.0,
            (Self::Number(own), Self::Number(expected)) => (own - expected) / own.abs(),
            (Self::Phasor(own), Self::Phasor(expected)) => {
                (complex(*own) - complex(*expected)).norm() / own[0]
            }
            _ => 1.0,
        };
        100.0 * gap.clamp(-1e6, 1e6)
    }

    fn cell(&self) -> Cell {
        Cell::Number(match self {
            Self::Number(number) => Digits(*number).to_string(),
            Self::Phasor([size, degrees]) => format!("{}∠{degrees:.1}°", Digits(*size)),
            Self::Word(word) => word.clone(),
        })
    }
}

/// One expected value beside the computed one.
#[serde_with::skip_serializing_none]
#[derive(Serialize)]
struct Comparison {
    example: String,
    run: String,
    figure: String,
    /// `published` or `recomputed`.
    against: &'static str,
    expected: Quantity,
    computed: Option<Quantity>,
    gap_percent: Option<f64>,
    tolerance_percent: f64,
    /// `ok`, `erratum` or `MISSED`.
    outcome: &'static str,
    erratum: Option<String>,
}

#[derive(Default, Serialize)]
struct Verification {
    format: u32,
    missed: usize,
    /// Folder, title and source.
    examples: Vec<[String; 3]>,
    figures: Vec<Comparison>,
}

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Line {
    #[command(subcommand)]
    calculation: Calculation,
}

pub(super) fn run(folder: &Path, output: &Output) -> Findings {
    let inside = folder.read_dir().map_err(|error| {
        Problem::error(format!("cannot be read: {error}")).at(folder.display().to_string())
    })?;
    let mut examples: Vec<_> = inside
        .filter_map(|entry| Some(entry.ok()?.path()))
        .chain([folder.to_owned()])
        .filter(|path| path.join(EXPECTED).is_file())
        .collect();
    examples.sort();
    if examples.is_empty() {
        return Err(Problem::error(format!("holds no {EXPECTED}, nor a folder with one"))
            .at(folder.display().to_string())
            .into());
    }
    let inputs: Vec<_> = examples.iter().map(PathBuf::as_path).collect();
    let (destination, writer) = (Destination::new(output.path(), &inputs)?, output.writer()?);
    let mut verification = Verification { format: 1, ..Verification::default() };
    examples.iter().try_for_each(|example| verification.add(example))?;
    destination.write(|out| writer.write(&verification, out))?;
    Ok(verification.missed > 0)
}

fn result_of(run: &Run, folder: &Path) -> Result<Value, Error> {
    let wrong = |error: &dyn std::fmt::Display| {
        Problem::error(format!("run `{}`: {error}", run.name))
            .at(folder.join(EXPECTED).display().to_string())
    };
    let network = folder.join(run.network.as_deref().unwrap_or(Path::new("network.toml")));
    let arguments =
        run.arguments.split_whitespace().map(Into::into).chain([network.into_os_string()]);
    let calculation =
        Line::try_parse_from(arguments).map_err(|error| wrong(&error.kind()))?.calculation;
    let (common, mut json) = (calculation.common(), Vec::new());
    let (result, _) = calculation.calculate(
        &kiloamp_formats::read(&common.input.network, common.input.devices.as_deref())?,
        &common.editions()?,
        Writer::new(Format::Json),
        &Progress::default(),
    )?;
    result(&mut json).map_err(|error| wrong(&error))?;
    Ok(serde_json::from_slice(&json).map_err(|error| wrong(&error))?)
}

/// Follows `name.name[key=value,key=value].name`. A selector takes the first row that matches.
fn find<'a>(root: &'a Value, path: &str) -> Option<&'a Value> {
    let names = |value: &'a Value, names: &str| {
        names
            .split('.')
            .filter(|name| !name.is_empty())
            .try_fold(value, |value, name| value.get(name))
    };
    path.split(']').try_fold(root, |value, step| {
        let Some((list, selector)) = step.split_once('[') else { return names(value, step) };
        let holds = |row: &Value, (key, wanted): (&str, &str)| {
            row[key] == wanted
                || row[key].as_f64().is_some_and(|number| wanted.parse() == Ok(number))
        };
        names(value, list)?.as_array()?.iter().find(|row| {
            selector
                .split(',')
                .all(|pair| pair.split_once('=').is_some_and(|pair| holds(row, pair)))
        })
    })
}

impl Verification {
    fn add(&mut self, folder: &Path) -> Result<(), Error> {
        let (path, name) =
            (folder.join(EXPECTED), folder.file_name().unwrap_or_default().to_string_lossy());
        let wrong = |message: String| Problem::error(message).at(path.display().to_string());
        let example: Example = toml::from_str(&read_text(&path)?)
            .map_err(|error| wrong(error.to_string().replace('\n', " ")))?;
        for run in &example.runs {
            let result = result_of(run, folder)?;
            for figure in &run.figures {
                let computed = find(&result, &figure.at)
                    .and_then(|value| Quantity::of(value, figure.unit.unwrap_or(1.0)));
                if figure.recomputed.is_none()
                    && (figure.published.is_none() || figure.erratum.is_some())
                {
                    return Err(wrong(format!(
                        "`{}` has no value to be tested against",
                        figure.at
                    ))
                    .into());
                }
                let published = (
                    "published",
                    &figure.published,
                    figure.tolerance_percent.or(run.tolerance_percent).unwrap_or(0.0),
                    &figure.erratum,
                );
                for (against, expected, tolerance_percent, erratum) in [
                    published,
                    ("recomputed", &figure.recomputed, RECOMPUTED_TOLERANCE_PERCENT, &None),
                ] {
                    let Some(expected) = expected.clone() else { continue };
                    let gap_percent =
                        computed.as_ref().map(|computed| computed.gap_percent(&expected));
                    let within = gap_percent.is_some_and(|gap| gap.abs() <= tolerance_percent);
                    let outcome = if erratum.is_some() {
                        "erratum"
                    } else if within {
                        "ok"
                    } else {
                        "MISSED"
                    };
                    self.missed += usize::from(outcome == "MISSED");
                    let (example, run, figure) =
                        (name.to_string(), run.name.clone(), figure.at.clone());
                    self.figures.push(Comparison {
                        example,
                        run,
                        figure,
                        against,
                        expected,
                        computed: computed.clone(),
                        gap_percent,
                        tolerance_percent,
                        outcome,
                        erratum: erratum.clone(),
                    });
                }
            }
        }
        self.examples.push([name.into_owned(), example.title, example.source]);
        Ok(())
    }
}

/// The values that a path selects by, and its last names.
fn short(path: &str) -> String {
    let words = path
        .split(['[', ']', ','])
        .skip(usize::from(path.contains('[')))
        .map(|word| word.rsplit('=').next().unwrap_or(word).trim_start_matches('.'));
    words
        .collect::<Vec<_>>()
        .join(" ")
        .replace("current_ka.", "I ")
        .replace("voltage_kv.", "V ")
        .replace(".magnitude", "")
}

impl Page for Verification {
    const MAIN: &'static str = "figures";

    fn document(&self, _: Setting<'_>) -> Document {
        let mut document =
            Document::new("Worked examples. * marks a value from an independent recomputation.");
        for [name, title, source] in &self.examples {
            document.heading(format!("{name}: {title}")).text(source);
            let own: Vec<_> =
                self.figures.iter().filter(|figure| figure.example == *name).collect();
            for figures in own.chunk_by(|a, b| a.run == b.run) {
                let cells = |figure: &&Comparison| {
                    let name = short(&figure.figure)
                        + if figure.against == "published" { "" } else { " *" };
                    let gap = figure
                        .gap_percent
                        .map_or(Cell::Empty, |gap| Cell::Number(format!("{gap:+.3}")));
                    [
                        (&name).into(),
                        figure.expected.cell(),
                        figure.computed.as_ref().map_or(Cell::Empty, Quantity::cell),
                        gap,
                        Cell::exact(figure.tolerance_percent),
                        (&figure.outcome).into(),
                    ]
                };
                document.table(Table::new(
                    [&figures[0].run, "Published", "Computed", "Gap %", "Limit", ""],
                    figures.iter().map(cells),
                ));
            }
            document.list(own.iter().filter_map(|figure| {
                Some(format!("Erratum in {}: {}", short(&figure.figure), figure.erratum.as_ref()?))
            }));
        }
        let count = |against, outcome| {
            self.figures
                .iter()
                .filter(|figure| (figure.against, figure.outcome) == (against, outcome))
                .count()
        };
        let counts = (
            self.examples.len(),
            count("published", "ok"),
            count("recomputed", "ok"),
            count("published", "erratum"),
        );
        document.text(format!(
            "{} examples: {} published and {} recomputed values met, {} errata, {} missed.",
            counts.0, counts.1, counts.2, counts.3, self.missed
        ));
        document
    }
}
