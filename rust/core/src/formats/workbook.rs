//! Excel and OpenDocument workbooks. A sheet becomes CSV, so that it is read by the rules of every other table.

use std::fmt::{Display, Write};
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Reader, Sheets};

use super::lengths::find_name;
use super::text::{fault, quote, quote_all};
use super::{Column, limits};
use crate::{Control, Error, Result};

pub fn is_workbook(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..])
}

pub struct Sheet {
    pub name: String,
    /// Its lines are the sheet's rows, and its cells are separated by commas.
    pub text: String,
}

/// The sheet that was asked for, or else all that are not empty.
pub fn sheets(bytes: &[u8], asked: Option<&Column>, control: &Control) -> Result<Vec<Sheet>> {
    // The library panics on some damaged files.
    let sheets = catch_unwind(AssertUnwindSafe(|| read(bytes, asked, control)));
    sheets.unwrap_or_else(|_| Err(damaged("its parts do not fit together")))
}

/// The only one of `sheets` that `fits`. `advice` says how to pick among several.
pub fn choose(mut sheets: Vec<Sheet>, fits: impl Fn(&Sheet) -> bool, advice: &str) -> Result<Sheet> {
    let fitting: Vec<usize> = (0..sheets.len()).filter(|&sheet| sheets.len() == 1 || fits(&sheets[sheet])).collect();
    match fitting[..] {
        [only] => Ok(sheets.swap_remove(only)),
        _ if sheets.is_empty() => Err(fault("the workbook is empty")),
        _ => Err(fault(format!(
            "the workbook has the sheets {}; {advice}",
            quote_all(sheets.iter().map(|sheet| &sheet.name))
        ))),
    }
}

fn damaged(cause: impl Display) -> Error {
    fault(format!("the workbook is damaged ({}); save the sheet as CSV", quote(&cause.to_string())))
}

fn read(bytes: &[u8], asked: Option<&Column>, control: &Control) -> Result<Vec<Sheet>> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| match bytes[0] {
        b'P' => fault("this is a zip archive or a damaged workbook; unpack it, or save the sheet as CSV"),
        _ => fault("this workbook is damaged or has a password; save the sheet as CSV"),
    })?;
    let mut names = book.sheet_names();
    if let Some(asked) = asked {
        let position = match asked {
            Column::Name(name) => find_name(&names.iter().map(String::as_str).collect::<Vec<_>>(), name, "sheet")?,
            Column::Position(position) if *position < names.len() => *position,
            Column::Position(position) => {
                find_name(&names.iter().map(String::as_str).collect::<Vec<_>>(), &position.to_string(), "sheet")?
            }
        };
        names = vec![names.swap_remove(position)];
    }
    let mut sheets = Vec::new();
    for name in names {
        let most_bytes =
            bytes.len().saturating_mul(limits::COMPRESSION_RATIO).max(limits::UNPACKED_BYTES_ALWAYS_ALLOWED);
        let mut csv = Csv { text: String::new(), row: 0, column: 0, most_bytes, control };
        // A range is as large as the rectangle round its cells, so one stray cell could exhaust the memory.
        if let Sheets::Xlsx(book) = &mut book {
            let mut cells = match book.worksheet_cells_reader(&name) {
                Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
                cells => cells.map_err(damaged)?,
            };
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                csv.push(cell.get_position(), &cell.get_value().clone().into())?;
            }
        } else {
            let range = book.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range
                .used_cells()
                .try_for_each(|(row, column, value)| csv.push((top + row as u32, left + column as u32), value))?;
        }
        sheets.extend((asked.is_some() || !csv.text.is_empty()).then_some(Sheet { name, text: csv.text }));
    }
    Ok(sheets)
}

struct Csv<'a> {
    text: String,
    /// Of the last cell, as is the column.
    row: u32,
    column: u32,
    most_bytes: usize,
    control: &'a Control<'a>,
}

impl Csv<'_> {
    fn push(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        self.control.tick(64)?;
        if *value == Data::Empty {
            return Ok(());
        }
        if (row, column) <= (self.row, self.column) && !self.text.is_empty() {
            return Err(damaged("its cells are out of order"));
        }
        let commas = if row > self.row { column } else { column - self.column };
        let line_ends = row - self.row;
        let gap = [('\n', line_ends), (',', commas)];
        if self.text.len() + line_ends as usize + commas as usize > self.most_bytes {
            let limit = crate::run::format_bytes(self.most_bytes as u64);
            return Err(fault(format!("the sheet unpacks to more than the limit of {limit}; save it as CSV")));
        }
        self.text.extend(gap.into_iter().flat_map(|(mark, count)| (0..count).map(move |_| mark)));
        (self.row, self.column) = (row, column);
        // Writing to a string cannot fail.
        let _ = match value {
            // A workbook keeps 15 digits, so a longer id is rounded and should look it.
            Data::Float(number) if number.abs() >= 1e15 => {
                write!(self.text, "{}", format!("{number:E}").replace('E', "E+"))
            }
            Data::Float(_) | Data::Int(_) | Data::Bool(_) => write!(self.text, "{value}"),
            Data::DateTime(time) => write!(self.text, "date {time}"),
            _ => write!(self.text, "\"{}\"", value.to_string().replace('"', "\"\"").replace(['\r', '\n', '\0'], " ")),
        };
        Ok(())
    }
}
