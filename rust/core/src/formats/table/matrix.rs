//! Adjacency matrices: a row and a column for each vertex, with or without their labels.

use foldhash::HashSet;

use super::dialect::{Sample, TITLE_ROWS};
use super::rows::Row;
use super::spelling::composed;
use crate::formats::attributes::is_missing;
use crate::formats::decimals::{Decimals, is_number};
use crate::formats::draft::{Draft, Orientation, make_room};
use crate::formats::labels::Interner;
use crate::formats::numbered::own_field;
use crate::formats::numbers::bad_length;
use crate::formats::text::{fault, fault_on, quote};
use crate::formats::{Labels, Weight};
use crate::{Control, Result, Vertex};

/// Without labels, a narrower table could be an edge list.
const FEWEST_BARE_COLUMNS: usize = 4;

/// Where the parts of a matrix are in its table.
pub struct Layout<'s> {
    /// The labels above the columns.
    labels: Option<Vec<&'s str>>,
    first_line: u64,
    /// The first column of entries. One before it holds the labels of the rows.
    first_column: usize,
    size: usize,
}

fn is_blank(cell: &str) -> bool {
    is_missing(cell) || ["inf", "infinity", "∞", "x"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn is_no_edge(cell: &str) -> bool {
    let digits = cell.split(['e', 'E']).next().unwrap_or(cell);
    is_blank(cell) || (digits.bytes().all(|byte| b"0.,+-".contains(&byte)) && (cell == "." || is_number(cell)))
}

impl<'s> Layout<'s> {
    /// The first rows must have a diagonal without edges, unless labels that are words or `is_asked` settle it.
    pub fn find(sample: &'s Sample, is_asked: bool) -> Option<Self> {
        let rows = &sample.rows[..];
        let fits = |layout: &Self, body: &[Row], is_certain: bool| {
            let own_column = |index: usize, row: &Row| match (&layout.labels, layout.first_column.checked_sub(1)) {
                (Some(labels), Some(column)) => {
                    // A matrix with a misspelt label must be refused as a matrix, and not be taken for a list.
                    let find = |is_same: fn(&str, &str) -> bool| {
                        labels.iter().position(|label| is_same(label, row.cell(column)))
                    };
                    find(|a, b| a == b).or_else(|| find(str::eq_ignore_ascii_case))
                }
                _ => Some(index),
            };
            let mut seen = HashSet::default();
            let is_row = |(index, row): (usize, &Row)| {
                let is_free = |column| is_certain || is_no_edge(row.cell(layout.first_column + column));
                own_column(index, row).is_some_and(|column| seen.insert(column) && is_free(column))
            };
            let is_numeric =
                |row: &Row| row.cells.iter().skip(layout.first_column).all(|cell| is_number(cell) || is_blank(cell));
            let is_square = body.len() == layout.size || (body.len() < layout.size && (is_certain || !sample.is_whole));
            is_square
                && body.len() >= 2
                && body.iter().enumerate().all(is_row)
                && (is_certain || body.iter().all(is_numeric))
        };
        let labelled = rows.iter().take(TITLE_ROWS).enumerate().find_map(|(index, header)| {
            let (body, first) = (&rows[index + 1..], rows.get(index + 1)?);
            let label_column = first.cells.iter().position(|cell| !cell.is_empty())?;
            // R leaves out the corner above the labels of the rows.
            let skipped = if first.cells.len() == header.cells.len() + 1 { 0 } else { label_column + 1 };
            let labels: Vec<&str> = (skipped..header.width()).map(|column| header.cell(column)).collect();
            let is_certain = is_asked || !labels.iter().any(|label| is_number(label));
            let layout = Self {
                size: labels.len(),
                labels: Some(labels),
                first_line: first.line,
                first_column: label_column + 1,
            };
            fits(&layout, body, is_certain).then_some(layout)
        });
        labelled.or_else(|| {
            let (first, size) = (rows.first()?, rows.first()?.cells.len());
            let has_header = rows.len() == size + 1 || !first.filled().any(|cell| is_number(cell) || is_blank(cell));
            let (labels, body) = (has_header.then(|| first.filled().collect()), &rows[usize::from(has_header)..]);
            let layout = Self { labels, first_line: body.first()?.line, first_column: 0, size };
            let is_named = layout.labels.as_ref().is_none_or(|labels: &Vec<_>| labels.len() == size);
            (is_named && fits(&layout, body, is_asked)).then_some(layout)
        })
    }

    /// Whether it could as well be a list of edges.
    pub fn is_doubtful(&self) -> bool {
        self.first_column == 0 && self.size < FEWEST_BARE_COLUMNS
    }

    /// Zeros, empty cells and `inf` are no edges. A matrix that leaves one triangle empty is undirected.
    pub fn read(&self, sample: &Sample, weight: &Weight, control: &Control) -> Result<Draft> {
        let mut ids = Interner::default();
        for label in self.labels.iter().flatten() {
            if ids.len() != ids.intern(&composed(label)).index() || label.is_empty() {
                return Err(fault(format!("the label {} above the matrix is repeated or empty", quote(label))));
            }
        }
        let mut draft = Draft { length_field: own_field(weight, Some("weight"))?, ..Draft::default() };
        let (mut reader, mut row, mut lengths) = (sample.reader.clone(), Row::default(), Decimals::default());
        let (mut is_read, mut n_rows, mut has_triangle) = (vec![false; self.size], 0, [false; 2]);
        while reader.read(&mut row)? {
            control.tick(16 * row.cells.len())?;
            if row.line < self.first_line || row.comment.is_some() {
                continue;
            }
            let label = self.first_column.checked_sub(1).map(|column| row.cell(column));
            let tail = label.map_or(Some(Vertex::new(n_rows)), |label| ids.get(&composed(label)));
            let is_new = |tail: &Vertex| {
                is_read.get(tail.index()) == Some(&false) && row.width() <= self.first_column + self.size
            };
            let tail = tail.filter(is_new).ok_or_else(|| {
                fault_on(
                    row.line,
                    format!("this row does not fit a matrix of {0} by {0}, with each label once", self.size),
                )
            })?;
            (is_read[tail], n_rows) = (true, n_rows + 1);
            for head in Vertex::range(self.size) {
                let cell = row.cell(self.first_column + head.index());
                has_triangle[usize::from(tail < head)] |= tail != head && !cell.is_empty();
                if is_no_edge(cell) {
                    continue;
                }
                if !is_number(cell) || (cell.starts_with('-') && draft.length_field.is_some()) {
                    return Err(fault_on(
                        row.line,
                        bad_length(&format!("column {}", self.first_column + head.index()), cell),
                    ));
                }
                make_room(draft.ends.len(), &draft.attributes, control)?;
                lengths.push(cell, row.line)?;
                draft.ends.push([tail, head]);
            }
        }
        if n_rows < self.size {
            return Err(fault(format!("the matrix has {} columns but {n_rows} rows; is it cut short?", self.size)));
        }
        draft.lengths = lengths.finish(reader.delimiter)?;
        draft.labels =
            if self.labels.is_some() { ids.into_labels() } else { Labels::Integers((0..self.size as i64).collect()) };
        draft.orientation = if has_triangle == [true; 2] { Orientation::Matrix } else { Orientation::Undirected };
        Ok(draft)
    }
}
