//! Tells a header, and any title above it, from the edges.

use super::dialect::{Sample, TITLE_ROWS};
use super::rows::{Row, SPACES};
use crate::Result;
use crate::formats::attributes::is_missing;
use crate::formats::decimals::is_number;
use crate::formats::names::{endpoint_columns, is_length_name};
use crate::formats::text::{fault_on, quote_all};
use crate::formats::{Column, ReadOptions, Weight};

pub struct Header<'s> {
    pub names: Vec<&'s str>,
    pub line: u64,
    /// It is written as a comment, as in SNAP's files and those of `numpy.savetxt`.
    pub is_comment: bool,
}

pub fn header_or_edge(cells: &[&str]) -> String {
    format!(
        "{} could be a header or an edge; for a header, name its columns with source= and target=, \
         and for an edge pass source=0 and target=1",
        quote_all(cells)
    )
}

fn names<'s>(row: &'s Row) -> Vec<&'s str> {
    (0..row.width()).map(|column| row.cell(column)).collect()
}

/// The header, and the rows of the sample below it.
pub fn find<'s, 'a>(sample: &'s Sample<'a>, options: &ReadOptions) -> Result<(Option<Header<'s>>, &'s [Row<'a>])> {
    let rows = &sample.rows[..];
    let weight = if let Weight::Column(column) = &options.weight { Some(column) } else { None };
    let asked = options.endpoints.iter().flatten().chain(weight);
    let asked: Vec<String> = asked
        .filter_map(|column| if let Column::Name(name) = column { Some(name.trim().to_lowercase()) } else { None })
        .collect();
    let is_asked_for = |row: &Row| row.filled().any(|cell| asked.contains(&cell.to_lowercase()));
    let at = |index: usize| {
        (Some(Header { names: names(&rows[index]), line: rows[index].line, is_comment: false }), &rows[index + 1..])
    };

    let mut by_types = None;
    for (index, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        let below = &rows[index + 1..];
        if by_types.is_some() && row.filled().any(is_number) {
            break;
        }
        let is_wide_enough = match sample.reader.delimiter {
            SPACES => row.cells.len() == sample.cells,
            _ => row.filled().count() >= 2 && 2 * row.cells.len() > sample.cells,
        };
        if is_wide_enough && (is_asked_for(row) || names_endpoints(row, below, options)?) {
            return Ok(at(index));
        }
        if row.cells.len() == sample.cells && stands_above_numbers(row, below) {
            by_types = Some(index);
        } else if is_edge(row, below, sample.cells) {
            break;
        }
    }
    if let Some(index) = by_types {
        return Ok(at(index));
    }
    let comment = sample.comment.as_ref().filter(|comment| {
        let fits = comment.cells.len() == sample.cells;
        fits && (is_asked_for(comment) || endpoint_columns(&names(comment)).is_some())
    });
    Ok((
        comment.map(|comment| Header { names: names(comment), line: comment.line, is_comment: true }),
        below_title(rows),
    ))
}

/// Without a header, a title must be set off by an empty row.
fn below_title<'s, 'a>(rows: &'s [Row<'a>]) -> &'s [Row<'a>] {
    let gap = rows.windows(2).take(TITLE_ROWS).position(|pair| pair[1].line > pair[0].line + 1);
    let (above, below) = rows.split_at(gap.map_or(0, |last| last + 1));
    let is_title = |row: &Row| {
        row.filled().count() < below[0].filled().count()
            && row.filled().all(|cell| !is_number(cell) && !recurs(cell, row, below))
    };
    if above.iter().all(is_title) { below } else { rows }
}

/// Whether `cell` is a label in the rows below, other than in a repeat of its own row.
fn recurs(cell: &str, row: &Row, below: &[Row]) -> bool {
    below.iter().any(|other| other.cells != row.cells && other.filled().take(3).any(|label| label == cell))
}

fn has_length_name(row: &Row) -> bool {
    row.filled().count() > 2 && row.filled().any(is_length_name)
}

/// A row of full width that is not a title: the rows above a header must not be lost if they are edges.
fn is_edge(row: &Row, below: &[Row], cells: usize) -> bool {
    let is_full = below.last().is_none_or(|last| row.filled().count() >= last.filled().count().min(3));
    row.cells.len() == cells
        && row.filled().count() >= 2
        && is_full
        && (row.filled().any(is_number) || row.filled().take(2).any(|cell| recurs(cell, row, below)))
}

/// Vertices too can be called `source`, `u` or `node1`.
fn names_endpoints(row: &Row, below: &[Row], options: &ReadOptions) -> Result<bool> {
    let names = names(row);
    let Some(columns) = endpoint_columns(&names) else { return Ok(false) };
    if row.filled().any(is_length_name) {
        return Ok(true);
    }
    let stem = |cell: &str| {
        cell.strip_suffix(|c: char| c.is_ascii_digit()).map(|s| s.trim_end_matches(char::is_numeric).to_owned())
    };
    let is_label = |column: usize| {
        let own = stem(names[column]);
        let has_siblings =
            own.is_some() && below.iter().any(|other| other.cells != row.cells && stem(other.cell(column)) == own);
        has_siblings || recurs(names[column], row, below)
    };
    if columns.into_iter().any(is_label) {
        return Ok(stands_above_numbers(row, below));
    }
    if !row.filled().any(is_number) {
        return Ok(true);
    }
    if below.is_empty() || options.endpoints.is_some() {
        return Ok(false);
    }
    Err(fault_on(row.line, header_or_edge(&names)))
}

/// Words above a column of numbers. In `a b ten`, above `b c 9`, they are an edge with a typo.
fn stands_above_numbers(row: &Row, below: &[Row]) -> bool {
    let is_numeric =
        |column: usize| 2 * below.iter().filter(|other| is_number(other.cell(column))).count() > below.len();
    let is_word = |cell: &str| !is_number(cell) && !cell.starts_with('{');
    if row.filled().count() < 2 || !row.filled().all(is_word) {
        return false;
    }
    let heads_numbers = (0..row.width()).any(|column| {
        let cell = row.cell(column);
        !is_missing(cell) && !cell.starts_with(|c: char| c.is_ascii_digit()) && is_numeric(column)
    });
    has_length_name(row) || (heads_numbers && !row.filled().take(2).any(|cell| recurs(cell, row, below)))
}
