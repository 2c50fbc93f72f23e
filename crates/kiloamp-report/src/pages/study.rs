//! The bus tables of the three methods.

use std::collections::BTreeMap;
use std::io::{self, Write};

use kiloamp_ansi::Basis;
use kiloamp_core::flow::Contribution;
use kiloamp_core::{Fault, Scope, Status, classical, keyword};
use kiloamp_iec::Case;
use serde::Serialize;

use super::{Page, Setting, frame};
use crate::document::{Block, Cell, Document, rounded};
use crate::figures::one_line::{self, Labels};
use crate::{Study, snapshot};

/// What the rows of every method have in common.
pub struct Common<'a> {
    bus: &'a str,
    label: Option<&'a str>,
    fault: Fault,
    status: Status,
    /// The initial three-phase current, on the row that has it.
    level_ka: Option<f64>,
    warnings: &'a [&'static str],
    contributions: Option<&'a Vec<Contribution>>,
}

/// A row of a study.
pub trait BusRow: Serialize + Sync + Sized {
    type Options: Serialize;
    /// What `level_ka` is called.
    const LEVEL: &'static str;

    fn scope(options: &Self::Options) -> &Scope;
    fn common(&self) -> Common<'_>;
    fn tables(
        rows: &[Self],
        options: &Self::Options,
        document: &mut Document,
        setting: Setting<'_>,
    );
}

impl Common<'_> {
    fn name(&self) -> Cell {
        Cell::Text(
            self.label
                .filter(|label| *label != self.bus)
                .map_or(self.bus.to_owned(), |label| format!("{} {label}", self.bus)),
        )
    }

    /// The current or, where there is none, the reason.
    fn or_status(&self, current_ka: Option<f64>) -> Cell {
        if self.status == Status::Ok {
            Cell::rounded(current_ka)
        } else {
            Cell::Number(keyword(&self.status))
        }
    }
}

impl<Row: BusRow> Study<Row::Options, Row> {
    /// The initial three-phase current of each bus, highest first.
    pub(super) fn levels(&self) -> Vec<(&str, f64)> {
        let mut levels: Vec<_> = self
            .results
            .iter()
            .map(Row::common)
            .filter_map(|row| Some((row.bus, row.level_ka?)))
            .collect();
        levels.sort_by(|a, b| b.1.total_cmp(&a.1));
        levels
    }

    pub(super) fn add_tables(&self, document: &mut Document, setting: Setting<'_>) {
        Row::tables(&self.results, &self.options, document, setting);
        let rows = || self.results.iter().map(Row::common);
        let mut warned = BTreeMap::<_, Vec<_>>::new();
        for (row, warning) in
            rows().flat_map(|row| row.warnings.iter().map(move |warning| (row.bus, warning)))
        {
            let buses = warned.entry(warning).or_default();
            buses.extend((buses.last().map(String::as_str) != Some(row)).then(|| row.to_owned()));
        }
        document.list(
            warned
                .into_iter()
                .map(|(warning, buses)| format!("At {}: {warning}", frame::some_of(&buses, 8))),
        );
        let share = |row: &Common<'_>, share: &Contribution| {
            [
                row.name(),
                (&row.fault).into(),
                (&share.element).into(),
                (&keyword(&share.kind)).into(),
                Cell::rounded(share.current_ka),
                Cell::Number(format!("{:.1}", share.angle_deg)),
                Cell::rounded(share.own_ka),
            ]
        };
        let shares = rows().flat_map(|row| {
            row.contributions.into_iter().flatten().map(move |one| share(&row, one))
        });
        document.section(
            "Contributions",
            setting.table(["Bus", "Fault", "From", "Kind", "kA", "Angle °", "Own kA"], shares),
        );
    }
}

impl<Row: BusRow> Page for Study<Row::Options, Row> {
    const MAIN: &'static str = "results";

    fn document(&self, setting: Setting<'_>) -> Document {
        let mut document = frame::open("Fault currents", &self.provenance, setting);
        if let Some(network) = setting.drawn() {
            let levels = self.levels();
            let labels = Labels {
                buses: levels
                    .iter()
                    .map(|&(bus, ka)| (bus, format!("{} kA", rounded(ka))))
                    .collect(),
                ..Labels::default()
            };
            let focus = levels
                .iter()
                .map(|level| level.0)
                .chain(self.results.iter().map(|row| row.common().bus))
                .filter_map(|bus| network.bus(bus).ok());
            document
                .heading("One-line diagram")
                .text(format!("Each bus shows its three-phase {}.", Row::LEVEL));
            document
                .add(Block::Figures(one_line::sheets(
                    network,
                    Row::scope(&self.options).scenario.as_deref(),
                    &labels,
                    focus,
                )))
                .heading("Buses");
        }
        self.add_tables(&mut document, setting);
        setting.drawn().inspect(|network| frame::input_data(&mut document, network));
        frame::close(&mut document, &self.provenance, &self.options, setting);
        document
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        snapshot::write_rows(&self.provenance, &self.options, Self::MAIN, &self.results, out)
    }
}

impl BusRow for kiloamp_iec::Row {
    type Options = kiloamp_iec::Options;
    const LEVEL: &'static str = "Ik''";

    fn scope(options: &Self::Options) -> &Scope {
        &options.scope
    }

    fn common(&self) -> Common<'_> {
        let level_ka =
            self.ikss_ka.filter(|_| self.fault == Fault::ThreePhase && self.case == Case::Max);
        Common {
            bus: &self.bus,
            label: self.label.as_deref(),
            fault: self.fault,
            status: self.status,
            level_ka,
            warnings: &self.warnings,
            contributions: self.contributions.as_ref(),
        }
    }

    fn tables(
        rows: &[Self],
        options: &Self::Options,
        document: &mut Document,
        setting: Setting<'_>,
    ) {
        for &case in [Case::Max, Case::Min].iter().filter(|case| options.cases.contains(case)) {
            let cells = |row: &Self| {
                let [ip, ib, ik, idc, ith, kappa] = [
                    row.ip_ka,
                    row.ib_ka,
                    row.ik_ka,
                    row.idc_ka,
                    row.ith_ka,
                    row.kappa.filter(|_| setting.full),
                ]
                .map(Cell::rounded);
                let method = row
                    .peak_method
                    .filter(|_| setting.full)
                    .map_or(Cell::Empty, |method| (&keyword(&method)).into());
                [
                    row.common().name(),
                    Cell::exact(row.nominal_kv),
                    (&row.fault).into(),
                    row.common().or_status(row.ikss_ka),
                    ip,
                    ib,
                    ik,
                    idc,
                    ith,
                    kappa,
                    method,
                ]
            };
            let name = if case == Case::Max { "Maximum" } else { "Minimum" };
            document.add(Block::Caption(format!(
                "{name} currents in kA; Ib and idc at {} s, Ith over {} s",
                options.t_min_s, options.t_k_s
            )));
            document.table(setting.table(
                ["Bus", "kV", "Fault", "Ik''", "ip", "Ib", "Ik", "idc", "Ith", "κ", "κ by"],
                rows.iter().filter(|row| row.case == case).map(cells),
            ));
        }
    }
}

impl BusRow for kiloamp_ansi::Row {
    type Options = kiloamp_ansi::Options;
    const LEVEL: &'static str = "first-cycle current";

    fn scope(options: &Self::Options) -> &Scope {
        &options.scope
    }

    fn common(&self) -> Common<'_> {
        let level_ka = self.first_cycle_ka.filter(|_| self.fault == Fault::ThreePhase);
        Common {
            bus: &self.bus,
            label: self.label.as_deref(),
            fault: self.fault,
            status: self.status,
            level_ka,
            warnings: &self.warnings,
            contributions: self.contributions.as_ref(),
        }
    }

    fn tables(rows: &[Self], _: &Self::Options, document: &mut Document, setting: Setting<'_>) {
        let first_cycle = |row: &Self| {
            let [x_over_r, rms, peak, late] = [
                row.first_cycle_x_over_r,
                row.momentary_rms_ka,
                row.momentary_peak_ka,
                row.thirty_cycle_ka,
            ]
            .map(Cell::rounded);
            [
                row.common().name(),
                Cell::exact(row.nominal_kv),
                (&row.fault).into(),
                row.common().or_status(row.first_cycle_ka),
                x_over_r,
                rms,
                peak,
                late,
            ]
        };
        document
            .add(Block::Caption("First-cycle, momentary and 30-cycle currents in kA".to_owned()));
        document.table(setting.table(
            ["Bus", "kV", "Fault", "Sym.", "X/R", "rms", "Peak", "30 cycles"],
            rows.iter().map(first_cycle),
        ));
        for (basis, name) in [(Basis::Symmetrical, "symmetrical"), (Basis::Total, "total-current")]
        {
            let interrupting = |row: &Self| {
                let mut duties = row.interrupting_duties.iter().filter(|duty| duty.basis == basis);
                let [two, three, five, eight] = [(); 4].map(|()| {
                    duties.next().map_or(Cell::Empty, |duty| {
                        Cell::Number(format!(
                            "{}{}",
                            if duty.estimated { "~" } else { "" },
                            rounded(duty.duty_ka)
                        ))
                    })
                });
                let [symmetrical, x_over_r, nacd] =
                    [row.interrupting_ka, row.interrupting_x_over_r, row.nacd].map(Cell::rounded);
                [
                    row.common().name(),
                    (&row.fault).into(),
                    symmetrical,
                    x_over_r,
                    nacd,
                    two,
                    three,
                    five,
                    eight,
                ]
            };
            let rated = rows.iter().filter(|row| {
                row.status == Status::Ok && row.nominal_kv > kiloamp_network::LOW_VOLTAGE_LIMIT_KV
            });
            let table = setting.table(
                ["Bus", "Fault", "Sym.", "X/R", "NACD", "2 cy", "3 cy", "5 cy", "8 cy"],
                rated.map(interrupting),
            );
            if !table.rows.is_empty() {
                document
                    .add(Block::Caption(format!(
                        "Interrupting duties above 1 kV in kA, {name} basis; ~ marks an estimate"
                    )))
                    .table(table);
            }
        }
    }
}

impl BusRow for classical::Row {
    type Options = classical::Options;
    const LEVEL: &'static str = "current";

    fn scope(options: &Self::Options) -> &Scope {
        &options.scope
    }

    fn common(&self) -> Common<'_> {
        let level_ka = self.current_ka.filter(|_| self.fault == Fault::ThreePhase);
        Common {
            bus: &self.bus,
            label: self.label.as_deref(),
            fault: self.fault,
            status: self.status,
            level_ka,
            warnings: &[],
            contributions: self.contributions.as_ref(),
        }
    }

    fn tables(
        rows: &[Self],
        options: &Self::Options,
        document: &mut Document,
        setting: Setting<'_>,
    ) {
        let currents = |row: &Self| {
            let [x_over_r, rms, peak, mva] =
                [row.x_over_r, row.asymmetrical_rms_ka, row.peak_ka, row.fault_mva]
                    .map(Cell::rounded);
            [
                row.common().name(),
                Cell::exact(row.nominal_kv),
                (&row.fault).into(),
                row.common().or_status(row.current_ka),
                x_over_r,
                rms,
                peak,
                mva,
            ]
        };
        document
            .add(Block::Caption(format!("Currents in kA, {} period", keyword(&options.period))));
        document.table(setting.table(
            ["Bus", "kV", "Fault", "Current", "X/R", "Asym. rms", "Peak", "MVA"],
            rows.iter().map(currents),
        ));
        let grounding = |row: &Self| {
            let [x0, r0, factor, coil] =
                [row.x0_over_x1, row.r0_over_x1, row.earth_fault_factor, row.tuning_coil_ohm]
                    .map(Cell::rounded);
            Some([
                row.common().name(),
                x0,
                r0,
                factor,
                (&if row.effectively_grounded? { "yes" } else { "no" }).into(),
                coil,
            ])
        };
        document.section(
            "Grounding",
            setting.table(
                ["Bus", "X0/X1", "R0/X1", "Earth-fault factor", "Effective", "Tuning coil Ω"],
                rows.iter().filter_map(grounding),
            ),
        );
    }
}
