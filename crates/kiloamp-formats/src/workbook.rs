//! An .xlsx workbook with a sheet for each table.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};
use kiloamp_network::Problem;

use crate::fields::Layout;
use crate::raw::{Cell, Raw, Source};
use crate::sheet::{Line, add_table, layout_for, text_cell};
use crate::text::{MOST_BYTES, too_large};

fn unreadable(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("is not a readable workbook: {error}"))
        .hint("save it again as .xlsx, with no password")
}

/// `only` is the table that a workbook's single sheet holds, whatever its name.
pub(crate) fn read(
    bytes: &[u8],
    file: &str,
    only: Option<&'static Layout>,
) -> Result<Raw, Problem> {
    let read = || {
        check_unpacked_size(bytes)?;
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
        let mut raw = Raw::default();
        let names = workbook.sheet_names();
        for name in &names {
            let source = Source::Sheet(file.to_owned(), name.clone());
            let lines = lines(&mut workbook, name);
            let layout = only.filter(|_| names.len() == 1).or_else(|| {
                layout_for(name, lines.as_deref().unwrap_or_default(), &source, &mut raw)
            });
            if let Some(layout) = layout {
                add_table(layout, lines?, source, &mut raw);
            }
        }
        Ok(raw)
    };
    read().map_err(|problem: Problem| problem.at(file))
}

/// The sizes that the archive declares are checked first, then what it really holds.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut left = MOST_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let size = if part.size() > left {
            part.size()
        } else {
            io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?
        };
        left = left.checked_sub(size).ok_or_else(|| too_large("the unpacked workbook"))?;
    }
    Ok(())
}

/// Reads cell by cell: a stray value in the last row and column must not cost a full grid.
fn lines(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Vec<Line>, Problem> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let mut cells = Vec::new();
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
        let is_percent = || {
            reader
                .styles()
                .get(style)
                .and_then(|style| style.number_format.as_ref())
                .is_some_and(|format| shows_percent(&format.format_code))
        };
        let value = match *cell.get_value() {
            DataRef::Empty => None,
            DataRef::Int(number) => Some(Cell::Number(number as f64)),
            DataRef::Float(number) => {
                Some(if is_percent() { Cell::Percent(number) } else { Cell::Number(number) })
            }
            DataRef::Bool(flag) => Some(Cell::Bool(flag)),
            DataRef::SharedString(text) => text_cell(text),
            DataRef::String(ref text)
            | DataRef::DateTimeIso(ref text)
            | DataRef::DurationIso(ref text) => text_cell(text),
            DataRef::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
                let (year, month, day, ..) = date.to_ymd_hms_milli();
                Some(Cell::Date(format!("{year}-{month:02}-{day:02}")))
            }
            DataRef::DateTime(_) => Some(Cell::Unusable("a time".to_owned())),
            DataRef::Error(ref error) => Some(Cell::Unusable(format!("the error {error}"))),
        };
        cells.extend(value.map(|value| (cell.get_position(), value)));
    }
    drop(reader);
    // A formula that was never calculated has no value, and must not pass for an empty cell.
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    while let Some(cell) = reader.next_cell_with_formula().map_err(unreadable)? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            cells
                .push((cell.pos, Cell::Unusable("a formula that was never calculated".to_owned())));
        }
    }
    cells.sort_by_key(|(position, _)| *position);
    let line = |row: &[((u32, u32), Cell)]| Line {
        number: row[0].0.0.saturating_add(1),
        cells: row
            .iter()
            .map(|((_, column), cell)| (column.saturating_add(1), cell.clone()))
            .collect(),
    };
    Ok(cells.chunk_by(|a, b| a.0.0 == b.0.0).map(line).collect())
}

/// A percent sign in quotes or after a backslash is only a label.
fn shows_percent(format: &str) -> bool {
    format.replace("\\%", "").split('"').step_by(2).any(|unquoted| unquoted.contains('%'))
}
