//! Edge lists and CSV, as programs write them and as people save them.
//!
//! The first rows decide the delimiter, the header and the columns. Where they leave two readings, the file is refused.

mod columns;
mod decimals;
mod dialect;
mod header;
mod names;
mod rows;
mod spelling;
mod strays;

use columns::{Columns, LengthColumn};
use decimals::{Lengths, is_number};
use header::Header;
pub use names::endpoint_columns;
use rows::{Row, SPACES};

use super::attributes::EdgeAttributes;
use super::draft::{Draft, Orientation};
use super::labels::Interner;
use super::numbers::bad_length;
use super::text::{fault, fault_on, quote, quote_all};
use super::{ReadOptions, Weight};
use crate::{Control, Result};

pub fn parse(text: &str, extension: &str, options: &ReadOptions, control: &Control) -> Result<Draft> {
    let sample = dialect::sample(text, options.format, extension, control)?;
    let (mut reader, mut row) = (sample.reader.clone(), Row::default());
    if sample.rows.is_empty() {
        while reader.read(&mut row)? {}
        return Err(fault("the file holds no edges, only comments or empty cells"));
    }
    let (header, first_rows) = header::find(&sample, options)?;
    let header = header.as_ref();
    let Columns { ends, length, warning } = columns::choose(header, first_rows, extension, options)?;
    let shape = Shape {
        header,
        first_line: header.map_or_else(|| first_rows[0].line, |header| header.line + 1),
        width: header.map_or_else(|| first_rows[0].width(), |header| header.names.len()),
        has_empty_cells: reader.delimiter != SPACES,
        ignores_the_rest: options.endpoints.is_some() || options.weight == Weight::Hops,
    };

    let mut draft = Draft { orientation: Orientation::Rows, warnings: Vec::from_iter(warning), ..Draft::default() };
    draft.is_called_directed = is_called_directed(text, header, first_rows);
    let (mut ids, mut lengths, mut dicts) =
        (Interner::default(), Lengths::default(), EdgeAttributes::new(&options.weight));
    let (mut dict_lines, mut last_line) = (Vec::new(), 0);
    while reader.read(&mut row)? {
        control.tick(16 * row.cells.len())?;
        if !shape.is_edge(&row, &length)? {
            continue;
        }
        let [tail, head] = ends.map(|column| row.cell(column));
        if tail.is_empty() || head.is_empty() {
            let missing = if tail.is_empty() { "source" } else { "target" };
            return Err(fault_on(row.line, format!("the row {} has no {missing}", quote_all(row.filled()))));
        }
        if !ends.contains(&0) && strays::says_total(row.cell(0)) {
            return Err(fault_on(row.line, "this row holds totals, not an edge; delete it"));
        }
        match length {
            LengthColumn::Numbers(column) if !lengths.push(row.cell(column), row.line)? => {
                return Err(fault_on(row.line, bad_length([&quote(tail), &quote(head)], row.cell(column))));
            }
            LengthColumn::Dicts => {
                dict_entries(row.cell(2)).for_each(|(name, value)| dicts.add(draft.ends.len(), name, value));
                dict_lines.push(row.line);
            }
            _ => {}
        }
        draft.ends.push([tail, head].map(|label| ids.intern(&spelling::composed(label))));
        last_line = row.line;
    }
    draft.labels = ids.into_labels();
    draft.warnings.extend(dicts.warning());

    if let LengthColumn::Numbers(column) = length {
        let name = header.map(|header| header.names[column]).filter(|name| !name.is_empty());
        draft.length_field = Some(name.map_or_else(|| format!("column {column}"), str::to_owned));
        draft.lengths = lengths.finish(reader.delimiter)?;
    } else if let Some(picked) = dicts.finish(dict_lines.len())? {
        let (name, lengths) = picked.map_err(|bad| {
            let [tail, head] = draft.ends[bad.edge].map(|end| draft.labels.show(end));
            fault_on(dict_lines[bad.edge], bad.cause([&tail, &head]))
        })?;
        (draft.length_field, draft.lengths) = (Some(name), lengths);
    }
    if options.endpoints.is_none() {
        if header.is_none() {
            strays::check_first_row(&first_rows[0], reader.delimiter != SPACES, &mut draft)?;
        }
        strays::check_last_row(last_line, &draft)?;
    }
    spelling::unify_numbers(&mut draft);
    Ok(draft)
}

/// By SNAP's first line, Gephi's column `Type`, or a column `directed`.
fn is_called_directed(text: &str, header: Option<&Header>, first_rows: &[Row]) -> bool {
    let says = |name: &str, value: &str| {
        let column = header.and_then(|header| header.names.iter().position(|known| known.eq_ignore_ascii_case(name)));
        column.is_some_and(|column| first_rows.iter().any(|row| row.cell(column).eq_ignore_ascii_case(value)))
    };
    text.starts_with("# Directed graph") || says("type", "directed") || says("directed", "true")
}

/// What the rows of edges look like.
struct Shape<'s> {
    header: Option<&'s Header<'s>>,
    /// The lines before this one are titles or the header.
    first_line: u64,
    width: usize,
    has_empty_cells: bool,
    ignores_the_rest: bool,
}

impl Shape<'_> {
    /// False for titles, headers and comments. Fails on a row that is none of these and no edge.
    fn is_edge(&self, row: &Row, length: &LengthColumn) -> Result<bool> {
        // Files that were joined end to end repeat their header.
        let repeats = |header: &Header| header.names.iter().enumerate().all(|(column, name)| row.cell(column) == *name);
        let may_be_first_edge = self.header.is_none() && row.comment.is_some();
        if (row.line < self.first_line && !may_be_first_edge) || self.header.is_some_and(repeats) {
            return Ok(false);
        }
        let width = row.width();
        if let Some(mark) = row.comment {
            let has_length =
                if let LengthColumn::Numbers(column) = length { is_number(row.cell(*column)) } else { true };
            if self.has_empty_cells && mark.len() == 1 && width == self.width && has_length {
                let cause = format!(
                    "a row that starts with {mark} could be a comment or an edge; for a comment put a space after the \
                     {mark}, and for an edge put the cell in quotes"
                );
                return Err(fault_on(row.line, cause));
            }
            return Ok(false);
        }
        let fits = match self.header {
            Some(_) => width == self.width || (width < self.width && self.has_empty_cells),
            None => width == self.width || (self.ignores_the_rest && width.max(self.width) <= 3),
        };
        if fits {
            return Ok(true);
        }
        let model = if self.header.is_some() { "the header" } else { "the first row" };
        let hint = if width > self.width { "; a cell that holds the delimiter needs quotes" } else { "" };
        let cells = quote_all(row.filled());
        Err(fault_on(row.line, format!("{model} has {} cells, but this row has {width}: {cells}{hint}", self.width)))
    }
}

/// The top-level entries of `{'weight': 3, 'via': (1, 2)}`.
fn dict_entries(dict: &str) -> impl Iterator<Item = (&str, &str)> {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    let inside = dict.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or("");
    let entries = inside.split(move |letter| {
        match (quote, letter) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) if open == letter => quote = None,
            (None, '\'' | '"') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        letter == ',' && depth == 0 && quote.is_none()
    });
    entries.filter_map(|entry| {
        let (name, value) = entry.trim().strip_prefix('\'')?.split_once("':")?;
        // NumPy 2 prints its numbers as np.float64(1.5).
        let bare = value.trim().strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
        Some((name, bare.unwrap_or(value).trim().trim_matches('\'')))
    })
}
