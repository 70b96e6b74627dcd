//! Tables that are not graph files: data frames, whose cells come split, and lists, which need a graph to make sense.

use super::columns::{self, LengthColumn};
use super::dialect::{SAMPLE_ROWS, declared_delimiter};
use super::header::Header;
use super::rows::{Row, Rows};
use crate::formats::attributes::Field;
use crate::formats::encoding::decode;
use crate::formats::text::fault;
use crate::formats::{ReadOptions, decompress, workbook};
use crate::{Control, Error, Result};

/// The positions of a data frame's tails and heads, and of its lengths, by the rules for a file.
pub fn frame_columns(fields: &[Field], has_header: bool, options: &ReadOptions) -> Result<([usize; 2], Option<usize>)> {
    let mut rows: Vec<Row> = Vec::new();
    for field in fields {
        for (index, cell) in field.cells.texts().take(SAMPLE_ROWS).enumerate() {
            rows.resize_with(rows.len().max(index + 1), Row::default);
            rows[index].cells.push(cell);
        }
    }
    let header = Header { names: fields.iter().map(|field| &*field.name).collect(), line: 0, is_comment: !has_header };
    match columns::choose(Some(&header), &rows, None, options) {
        Ok(columns::Columns { ends, length: LengthColumn::Numbers(length) }) => Ok((ends, Some(length))),
        Ok(columns) => Ok((columns.ends, None)),
        Err(Error::Format { cause, .. }) => Err(fault(cause)),
        Err(other) => Err(other),
    }
}

/// A file that lists vertices, scenarios, groups or probabilities.
pub struct ListFile {
    text: String,
    pub is_workbook: bool,
}

/// A row of a [`ListFile`]. A comment keeps its mark in the first cell, which may turn out to be a name.
pub struct ListRow {
    pub line: u64,
    pub cells: Vec<String>,
    pub is_comment: bool,
}

impl ListFile {
    /// Stands for a delimiter in the reading that takes whole lines.
    pub const NO_DELIMITER: u8 = 0x1f;

    pub fn open(bytes: &[u8], control: &Control) -> Result<Self> {
        let bytes = decompress(bytes, control)?;
        if workbook::is_workbook(&bytes) {
            let sheets = workbook::sheets(&bytes, None, control)?;
            let sheet = workbook::choose(sheets, |_| true, "keep only the list's, or save that as CSV")?;
            return Ok(Self { text: sheet.text, is_workbook: true });
        }
        // A wrong guess of the encoding needs no warning here: it gives names that the graph does not know.
        Ok(Self { text: decode(&bytes)?.text.into_owned(), is_workbook: false })
    }

    /// What could separate the cells, the likeliest first. A space stands for any run of spaces and tabs.
    pub fn delimiters(&self) -> Vec<u8> {
        if let Some(delimiter) =
            declared_delimiter(&self.text).map(|(mark, _)| mark).or(self.is_workbook.then_some(b','))
        {
            return vec![delimiter];
        }
        let present = b"\t;,|".iter().copied().filter(|mark| self.text.as_bytes().contains(mark));
        [Self::NO_DELIMITER].into_iter().chain(present).chain([b' ']).collect()
    }

    pub fn rows(&self, delimiter: u8, control: &Control) -> Result<Vec<ListRow>> {
        let (text, line) = declared_delimiter(&self.text).map_or((&*self.text, 1), |(_, rest)| (rest, 2));
        let (mut reader, mut row, mut rows) = (Rows::of_list(text, line, delimiter), Row::default(), Vec::new());
        while reader.read(&mut row)? {
            control.tick(16 * row.cells.len())?;
            let cells = row.cells.iter().map(ToString::to_string).collect();
            rows.push(ListRow { line: row.line, cells, is_comment: row.comment.is_some() });
        }
        Ok(rows)
    }
}
