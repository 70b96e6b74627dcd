//! Edge lists and CSV, as programs write them and as people save them.
//!
//! The first rows decide the delimiter, the header and the columns. Where they leave two readings, the file is refused.

mod columns;
mod demands;
mod dialect;
mod frame;
mod header;
mod matrix;
mod rows;
mod spelling;
mod strays;

use columns::{Columns, LengthColumn};
pub use demands::{DemandColumns, demand_columns, demands};
use dialect::Sample;
pub use frame::{ListFile, ListRow, frame_columns};
use header::Header;
use rows::{Row, Rows, SPACES};

use super::attributes::{Attributes, Field};
use super::decimals::is_number;
use super::draft::{Draft, Orientation, make_room};
use super::labels::Interner;
use super::text::{fault, fault_on, quote_all};
use super::{Format, ReadOptions, Weight};
use crate::{Control, Result};

/// Sets `format` if the table turns out to be a matrix.
pub fn parse(
    text: &str,
    delimiter: Option<u8>,
    extension: &str,
    format: &mut Format,
    options: &ReadOptions,
    control: &Control,
) -> Result<Draft> {
    let sample = sample(text, delimiter, options.format.filter(|&asked| asked != Format::Matrix), extension, control)?;
    if sample.rows.is_empty() {
        let (mut reader, mut row) = (sample.reader, Row::default());
        while reader.read(&mut row)? {}
        return Err(fault("the file holds no edges, only comments or empty cells"));
    }
    let is_asked = *format == Format::Matrix;
    let may_be_matrix = options.endpoints.is_none() && options.format != Some(Format::EdgeList);
    match matrix::Layout::find(&sample, is_asked).filter(|_| may_be_matrix) {
        Some(layout) if is_asked || !layout.is_doubtful() => {
            *format = Format::Matrix;
            layout.read(&sample, &options.weight, control)
        }
        None if is_asked => {
            Err(fault("this is no square matrix: its rows and columns differ in number or in their labels"))
        }
        layout => {
            let mut draft = edges(text, &sample, extension, options, control)?;
            let doubt =
                "the rows are read as edges, but could be a matrix; pass format=\"matrix\" or format=\"edgelist\"";
            draft.warnings.extend(layout.filter(|_| sample.cells > 2).map(|_| doubt.to_owned()));
            Ok(draft)
        }
    }
}

fn sample<'a>(
    text: &'a str,
    delimiter: Option<u8>,
    format: Option<Format>,
    extension: &str,
    control: &Control,
) -> Result<Sample<'a>> {
    match delimiter {
        Some(delimiter) => Sample::take(Rows::new(text, 1, delimiter), control),
        None => dialect::sample(text, format, extension, control),
    }
}

/// For a workbook's sheet: by its header, or because it can be read.
pub fn could_list_edges(text: &str, control: &Control) -> bool {
    let is_read = || parse(text, Some(b','), "", &mut Format::Csv, &ReadOptions::default(), control).is_ok();
    Sample::take(Rows::new(text, 1, b','), control).is_ok_and(|sample| sample.has_known_header()) || is_read()
}

fn edges(text: &str, sample: &Sample, extension: &str, options: &ReadOptions, control: &Control) -> Result<Draft> {
    let (header, first_rows) = header::find(sample, options)?;
    let (header, mut reader, mut row) = (header.as_ref(), sample.reader.clone(), Row::default());
    let Columns { ends, length } = columns::choose(header, first_rows, Some(extension), options)?;
    let shape = Shape {
        header,
        first_line: header.map_or_else(|| first_rows[0].line, |header| header.line + 1),
        width: header.map_or_else(|| first_rows[0].width(), |header| header.names.len()),
        has_empty_cells: reader.delimiter != SPACES,
        ignores_the_rest: options.endpoints.is_some() || options.weight == Weight::Hops,
    };

    let mut draft =
        Draft { orientation: Orientation::Rows, is_file: true, has_header: header.is_some(), ..Draft::default() };
    draft.is_called_directed = text.starts_with("# Directed graph") || text.starts_with("% asym");
    let (mut ids, mut attributes) = (Interner::default(), Attributes::for_file(text.len()));
    let name =
        |column: usize| header.and_then(|header| header.names.get(column).copied()).filter(|name| !name.is_empty());
    let picked = if let LengthColumn::Numbers(column) = length { Some(column) } else { None };
    let others = (0..shape.width.max(picked.map_or(0, |last| last + 1))).filter(|column| !ends.contains(column));
    let others: Vec<usize> = others.filter(|_| !matches!(length, LengthColumn::Dicts)).collect();
    let field = |&column: &usize| Field::empty(name(column).unwrap_or(&format!("column {column}")), Some(column));
    attributes.fields = others.iter().map(field).collect();
    attributes.delimiter = Some(reader.delimiter).filter(|_| !matches!(length, LengthColumn::Dicts));
    while reader.read(&mut row)? {
        control.tick(16 * shape.width.max(row.cells.len()))?;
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
        make_room(draft.ends.len(), &attributes, control)?;
        others.iter().enumerate().try_for_each(|(field, &column)| attributes.set(field, row.cell(column)))?;
        if let LengthColumn::Dicts = length {
            dict_entries(row.cell(2)).try_for_each(|(name, value)| attributes.set_named(name, value, false))?;
        }
        attributes.end_row(row.line);
        draft.ends.push([tail, head].map(|label| ids.intern(&spelling::composed(label))));
    }
    attributes.close()?;
    let is_unused = |field: &Field| field.position.is_some_and(|at| name(at).is_none() && Some(at) != picked);
    attributes.fields.retain(|field| !is_unused(field) || field.cells.texts().any(|cell| !cell.is_empty()));
    (draft.labels, draft.attributes) = (ids.into_labels(), attributes);
    match length {
        LengthColumn::Dicts => draft.measure_by_name(&options.weight)?,
        _ => draft.measure_column(picked)?,
    }
    if options.endpoints.is_none() {
        if header.is_none() {
            strays::check_first_row(&first_rows[0], reader.delimiter != SPACES, &mut draft)?;
        }
        strays::check_last_row(draft.attributes.lines.last().copied().unwrap_or(0), &draft)?;
    }
    spelling::unify_numbers(&mut draft);
    Ok(draft)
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
