//! Which columns hold the ends and the lengths.

use foldhash::HashSet;

use super::header::Header;
use super::rows::Row;
use crate::formats::decimals::is_number;
use crate::formats::labels::plain_integer;
use crate::formats::lengths::{find_name, pick_length};
use crate::formats::names::{describes_row, endpoint_columns, is_length_name, likely_endpoint_columns};
use crate::formats::text::{fault, fault_on, quote, quote_all};
use crate::formats::{Column, ReadOptions, Weight};
use crate::{Error, Result};

const PICK: &str = "pick the columns with source=, target= and weight=, by name or by position from 0";

pub enum LengthColumn {
    None,
    Numbers(usize),
    /// The third cell is a Python dict of attributes.
    Dicts,
}

pub struct Columns {
    pub ends: [usize; 2],
    pub length: LengthColumn,
}

struct Table<'s> {
    header: Option<&'s Header<'s>>,
    rows: &'s [Row<'s>],
    /// The columns that have a name or a value.
    used: Vec<usize>,
}

/// A data frame has no `extension`.
pub fn choose(
    header: Option<&Header>,
    rows: &[Row],
    extension: Option<&str>,
    options: &ReadOptions,
) -> Result<Columns> {
    let width = header.map_or_else(|| rows.first().map_or(0, Row::width), |header| header.names.len());
    let is_used = |&column: &usize| {
        header.is_some_and(|header| !header.names[column].is_empty())
            || rows.iter().any(|row| !row.cell(column).is_empty())
    };
    let table = Table { header, rows, used: (0..width).filter(is_used).collect() };
    let line = header.map_or_else(|| rows.first().map_or(1, |row| row.line), |header| header.line);
    table.columns(extension, options).map_err(|error| match error {
        Error::Format { line: None, cause } => fault_on(line, cause),
        other => other,
    })
}

impl Table<'_> {
    fn columns(&self, extension: Option<&str>, options: &ReadOptions) -> Result<Columns> {
        let picked = if let Weight::Column(column) = &options.weight { Some(column) } else { None };
        let is_dict = |row: &Row| row.width() == 3 && row.cell(2).starts_with('{');
        let has_dicts = extension.is_some() && self.rows.first().is_some_and(is_dict);
        let picked = picked.filter(|_| !has_dicts).map(|column| self.position(column)).transpose()?;
        let ends = match &options.endpoints {
            Some([tail, head]) => [self.position(tail)?, self.position(head)?],
            None => self.endpoints(picked, extension)?,
        };
        if ends[0] == ends[1] || picked.is_some_and(|length| ends.contains(&length)) {
            return Err(fault(format!("the source, the target and the length must be different columns; {PICK}")));
        }
        let length = match &options.weight {
            _ if has_dicts => return Ok(Columns { ends, length: LengthColumn::Dicts }),
            Weight::Auto => self.usual_length(ends)?,
            _ => picked,
        };
        Ok(Columns { ends, length: length.map_or(LengthColumn::None, LengthColumn::Numbers) })
    }

    fn position(&self, column: &Column) -> Result<usize> {
        let last = self.used.last().copied().unwrap_or(0);
        match (column, self.header) {
            (Column::Position(position), _) if *position <= last => Ok(*position),
            (Column::Position(position), _) => {
                Err(fault(format!("there is no column {position}: they run from 0 to {last}")))
            }
            (Column::Name(name), Some(header)) => find_name(&header.names, name, "column"),
            (Column::Name(name), None) => Err(fault(format!(
                "there is no column {}: found no header in {}; pick the column by its position from 0",
                quote(name),
                self.first_row()
            ))),
        }
    }

    fn first_row(&self) -> String {
        quote_all(self.rows.first().into_iter().flat_map(Row::filled))
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.first().is_some_and(|row| is_number(row.cell(column)))
    }

    fn holds_fractions(&self, column: usize) -> bool {
        let mut cells = self.rows.iter().map(|row| row.cell(column));
        cells.clone().all(is_number) && cells.any(|cell| cell.contains(['.', ',']))
    }

    /// A table of vertices has a name and a number, or two coordinates.
    fn hold_labels(&self, a: usize, b: usize) -> bool {
        self.is_numeric(a) == self.is_numeric(b) && !self.holds_fractions(a) && !self.holds_fractions(b)
    }

    fn endpoints(&self, length: Option<usize>, extension: Option<&str>) -> Result<[usize; 2]> {
        let mut free: Vec<usize> = self.used.iter().copied().filter(|&column| Some(column) != length).collect();
        let Some(header) = self.header else {
            return match free[..] {
                [] | [_] => {
                    Err(fault(format!("an edge needs two vertices, but the row holds only {}", self.first_row())))
                }
                [_, tail, head, ..] if extension == Some("cedge") => Ok([tail, head]),
                [id, tail, head] if self.could_be_ids(id, [tail, head]) => {
                    Err(fault(format!("the first column could number the edges or hold their sources; {PICK}")))
                }
                [tail, head] if self.holds_fractions(head) && !self.is_numeric(tail) => Err(fault(format!(
                    "{} look like one vertex and a length; if they are an edge, {PICK}",
                    self.first_row()
                ))),
                [tail, head] | [tail, head, _] => Ok([tail, head]),
                _ => Err(fault(format!(
                    "there are {} columns and no header: {}; {PICK}",
                    self.used.len(),
                    self.first_row()
                ))),
            };
        };
        free.retain(|&column| !is_length_name(header.names[column]));
        // Nobody takes a title or a list of vertices for a data frame of edges, so two columns need no evidence there.
        let only_two = <[usize; 2]>::try_from(&free[..])
            .ok()
            .filter(|two| !two.iter().any(|&at| describes_row(header.names[at])) || self.used.len() == 2);
        let in_frame = endpoint_columns(&header.names).or(only_two).filter(|_| extension.is_none());
        if let Some(columns) = in_frame.or_else(|| likely_endpoint_columns(&header.names)) {
            return Ok(columns);
        }
        if free.len() > 2 {
            free.retain(|&column| !describes_row(header.names[column]) && (extension.is_some() || self.rows.len() > 1));
        }
        match free[..] {
            [tail, head] if self.overlap(tail, head) > 0 || self.hold_labels(tail, head) => Ok([tail, head]),
            [tail, head, other]
                if self.is_numeric(other) && self.overlap(tail, head) > 0 && !self.counts_rows(tail) =>
            {
                Ok([tail, head])
            }
            [tail, head, other] if self.is_numeric(other) && !self.is_numeric(tail) && self.hold_labels(tail, head) => {
                Ok([tail, head])
            }
            _ => Err(fault(format!("cannot tell the two ends of an edge among {}; {PICK}", quote_all(&header.names)))),
        }
    }

    fn usual_length(&self, ends: [usize; 2]) -> Result<Option<usize>> {
        if let Some(header) = self.header {
            let names: Vec<&str> =
                header.names.iter().enumerate().map(|(i, name)| if ends.contains(&i) { "" } else { name }).collect();
            let named = pick_length(&names, &Weight::Auto, "column")?;
            if named.is_some() || !header.is_comment || self.used.len() > 3 {
                return Ok(named);
            }
        }
        // A column before the ends is an id, but one after them is the length.
        let others: Vec<usize> = self.used.iter().copied().filter(|column| !ends.contains(column)).collect();
        match others[..] {
            [] => Ok(None),
            [0] if self.counts_rows(0) || !self.is_numeric(0) => Ok(None),
            [only] | [0, only] if only > ends[0].max(ends[1]) => Ok(Some(only)),
            _ => Err(fault(format!(
                "any of the columns {others:?} could be the length; pick one with weight=, or pass weight=None"
            ))),
        }
    }

    fn values(&self, column: usize) -> HashSet<&str> {
        self.rows.iter().map(|row| row.cell(column)).collect()
    }

    fn overlap(&self, a: usize, b: usize) -> usize {
        self.values(a).intersection(&self.values(b)).count()
    }

    fn counts_rows(&self, column: usize) -> bool {
        let number = |row: &Row| plain_integer(row.cell(column));
        let first = self.rows.first().and_then(number).filter(|first| (0..=1).contains(first));
        first.is_some_and(|first| self.rows.iter().zip(first..).all(|(row, count)| number(row) == Some(count)))
    }

    /// `id u v` or `u v length`? A path or a tree that is listed in order also counts up in its first column.
    fn could_be_ids(&self, id: usize, [tail, head]: [usize; 2]) -> bool {
        let shared = self.overlap(tail, head);
        if !self.is_numeric(head) {
            return self.values(id).len() == self.rows.len() && shared > self.overlap(id, tail);
        }
        let is_path = |pair: &[Row]| pair[0].cell(tail) == pair[1].cell(id) || pair[0].cell(id) == pair[1].cell(tail);
        self.rows.len() >= 3
            && self.counts_rows(id)
            && 2 * shared >= self.values(tail).len().min(self.values(head).len())
            && self.values(head).len() > 1
            && self.rows.iter().all(|row| plain_integer(row.cell(head)).is_some() && row.cell(tail) != row.cell(head))
            && !self.rows.windows(2).all(is_path)
    }
}
