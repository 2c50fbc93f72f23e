//! The commands that check, convert and start network files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use kiloamp::network::NetworkFile;
use kiloamp::output::{to_csv_files, to_json, to_toml, to_workbook};
use kiloamp::{Error, Problem, classical};

use super::arguments::Input;
use super::destination::{Destination, extension, failed, write_folder};
use super::tell;

/// Also solves each scenario once, which finds what only the topology can tell.
pub(super) fn check(input: &Input) -> Result<(), Error> {
    let network = input.load(usize::MAX)?;
    let mut warnings = BTreeSet::new();
    for scenario in network.scenario_ids() {
        let mut options = classical::Options::default();
        options.scope.scenario = Some(scenario.to_owned());
        let study = classical::study(&network, &options)?;
        let unfed: BTreeSet<_> = study
            .results
            .iter()
            .filter(|row| row.status == kiloamp::Status::Unfed)
            .map(|row| row.bus.clone())
            .collect();
        warnings.extend((!unfed.is_empty()).then(|| {
            (
                format!("No utility or generator reaches these buses in scenario {scenario}."),
                Vec::from_iter(unfed),
            )
        }));
        warnings.extend(
            study
                .provenance
                .warnings
                .into_iter()
                .filter(|note| !note.elements.is_empty())
                .map(|note| (note.text, note.elements)),
        );
    }
    for (text, elements) in &warnings {
        tell(
            Problem::warning(format!("{text} ({})", kiloamp_report::some_of(elements, 20)))
                .at(input.network.display().to_string()),
        );
    }
    let file = network.file();
    let counts = (
        file.buses.len(),
        network.elements().len(),
        file.devices.len(),
        network.warnings().len() + warnings.len(),
    );
    let summary = format!(
        "The network is valid. Buses: {}. Elements: {}. Devices: {}. Warnings: {}.\n",
        counts.0, counts.1, counts.2, counts.3
    );
    Ok(Destination::new(None, &[])?.write(|out| out.write_all(summary.as_bytes()))?)
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FileFormat {
    Toml,
    Json,
    Xlsx,
    /// A folder with a file for each table
    Csv,
}

impl FileFormat {
    fn or_from(format: Option<Self>, path: &Path) -> Result<Self, Problem> {
        let from_name =
            || Self::from_str(&extension(path), true).ok().filter(|&format| format != Self::Csv);
        format.or_else(from_name).ok_or_else(|| {
            failed(path, "its name shows no format")
                .hint("end it in .toml, .json or .xlsx, or give --format csv for a folder")
        })
    }

    fn write(
        self,
        file: &NetworkFile,
        template: bool,
        path: &Path,
        inputs: &[&Path],
    ) -> Result<(), Problem> {
        let destination =
            Destination::new(Some(path).filter(|path| *path != Path::new("-")), inputs)?;
        let bytes = match self {
            Self::Toml => to_toml(file)?.into_bytes(),
            Self::Json => to_json(file)?.into_bytes(),
            Self::Xlsx => to_workbook(file, template)?,
            Self::Csv => return write_folder(path, &to_csv_files(file)?),
        };
        destination.write(|out| out.write_all(&bytes))
    }
}

#[derive(Args)]
pub(super) struct ConvertArguments {
    #[command(flatten)]
    input: Input,
    /// The file or folder to write
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The format [default: from the extension]
    #[arg(long)]
    format: Option<FileFormat>,
}

impl ConvertArguments {
    pub(super) fn run(&self) -> Result<(), Error> {
        let format = FileFormat::or_from(self.format, &self.output)?;
        Ok(format.write(
            self.input.load(usize::MAX)?.file(),
            false,
            &self.output,
            &self.input.paths(),
        )?)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    Iec,
    Ansi,
}

#[derive(Args)]
pub(super) struct InitArguments {
    /// The file to write; .xlsx gives a workbook template [default: network.toml]
    file: Option<PathBuf>,
    /// The same as FILE
    #[arg(short, long, value_name = "FILE", conflicts_with = "file")]
    output: Option<PathBuf>,
    /// The units and devices of this standard
    #[arg(long, default_value = "iec")]
    standard: Style,
    /// The format [default: from the extension]
    #[arg(long)]
    format: Option<FileFormat>,
}

impl InitArguments {
    pub(super) fn run(&self) -> Result<(), Error> {
        let default = self.format.map_or("network.toml", |format| {
            ["network.toml", "network.json", "network.xlsx", "network"][format as usize]
        });
        let path = self.file.as_deref().or(self.output.as_deref()).unwrap_or(Path::new(default));
        if path.is_file() {
            return Err(failed(path, "it exists").hint("choose another name").into());
        }
        let starter = match self.standard {
            Style::Iec => include_str!("../../starters/iec.toml"),
            Style::Ansi => include_str!("../../starters/ansi.toml"),
        };
        match FileFormat::or_from(self.format, path)? {
            FileFormat::Toml => Destination::new(Some(path), &[])?.write(|out| {
                out.write_all(
                    starter
                        .replace(
                            "network.toml",
                            &kiloamp_network::plain_text(&path.to_string_lossy()),
                        )
                        .as_bytes(),
                )
            })?,
            format => format.write(kiloamp::parse(starter)?.file(), true, path, &[])?,
        }
        tell(format!("Wrote {0}. Edit it, then run `kiloamp duty {0}`.", path.display()));
        Ok(())
    }
}
