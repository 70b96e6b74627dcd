//! What an input says about each edge besides its ends: a table's other columns, or the attributes of a graph format.

use std::borrow::Cow;

use foldhash::HashMap;

use super::decimals::Decimals;
use super::labels::plain_integer;
use super::names::plain_name;
use super::text::{fault, quote};
use super::{limits, numbers};
use crate::Result;

/// No cell holds it, since text files do not.
pub const CELL_END: char = '\0';

/// One for each row.
#[derive(Clone, Debug)]
pub enum Cells {
    /// Each followed by [`CELL_END`].
    Text(String),
    Integers(Vec<i64>),
    /// NaN where one is missing.
    Numbers(Vec<f64>),
}

/// What programs and people write for a value that is not there.
pub fn is_missing(cell: &str) -> bool {
    cell.len() <= 4
        && ["", "nan", "na", "n/a", "#n/a", "null", "none", "-", "?"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

impl Cells {
    pub fn texts(&self) -> Box<dyn Iterator<Item = Cow<'_, str>> + '_> {
        let number = |value: &f64| if value.is_nan() { "".into() } else { value.to_string().into() };
        match self {
            Self::Text(text) => Box::new(text.split_terminator(CELL_END).map(|cell| cell.trim().into())),
            Self::Integers(values) => Box::new(values.iter().map(|value| value.to_string().into())),
            Self::Numbers(values) => Box::new(values.iter().map(number)),
        }
    }

    /// NaN for a cell that is no number. Only a table with a `delimiter` can have decimal commas.
    pub fn numbers(&self, delimiter: Option<u8>, lines: &[u64]) -> Result<Vec<f64>> {
        Ok(match (self, delimiter) {
            (Self::Numbers(values), _) => values.clone(),
            (Self::Integers(values), _) => values.iter().map(|&value| numbers::at_least(value.into())).collect(),
            (Self::Text(text), Some(delimiter)) => {
                let mut decimals = Decimals::default();
                let lines = lines.iter().copied().chain(std::iter::repeat(0));
                text.split_terminator(CELL_END).zip(lines).try_for_each(|(cell, line)| decimals.push(cell, line))?;
                decimals.finish(delimiter)?
            }
            (_, None) => self.texts().map(|cell| numbers::number(&cell).unwrap_or(f64::NAN)).collect(),
        })
    }

    /// Integers or numbers if all cells are that and no digit is lost. Gaps make integers numbers.
    pub fn typed(&self, delimiter: Option<u8>) -> Option<Self> {
        if let Some(integers) = self.texts().map(|cell| plain_integer(&cell)).collect() {
            return Some(Self::Integers(integers));
        }
        let values = self.numbers(delimiter, &[]).ok()?;
        let is_code =
            |cell: &str| cell.bytes().all(|b| b.is_ascii_digit()) && (cell.len() > 15 || plain_integer(cell).is_none());
        let fits = |(cell, value): (Cow<str>, &f64)| is_missing(&cell) || !(value.is_nan() || is_code(&cell));
        self.texts().zip(&values).all(fits).then_some(Self::Numbers(values))
    }
}

/// One column or attribute.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    /// Among all columns of its table. Attributes have no order.
    pub position: Option<usize>,
    pub cells: Cells,
    /// The format says that the cells are strings, whatever they look like.
    pub holds_strings: bool,
    /// The first row that has this attribute more than once.
    pub(super) repeated: Option<usize>,
    count: usize,
}

impl Field {
    pub fn new(name: String, position: Option<usize>, cells: Cells) -> Self {
        Self { name, position, cells, holds_strings: false, repeated: None, count: 0 }
    }

    pub(super) fn empty(name: &str, position: Option<usize>) -> Self {
        Self::new(name.to_owned(), position, Cells::Text(String::new()))
    }

    /// Rows come in rising order. Returns the bytes that were added.
    #[inline]
    fn set(&mut self, row: usize, cell: &str) -> usize {
        let Cells::Text(text) = &mut self.cells else { return 0 };
        let before = text.len();
        if row < self.count {
            self.repeated.get_or_insert(row);
            text.pop();
            text.push_str(", ");
        }
        text.extend((self.count..row).map(|_| CELL_END));
        text.push_str(cell);
        text.push(CELL_END);
        self.count = row + 1;
        text.len() - before
    }
}

#[derive(Clone, Debug, Default)]
pub struct Attributes {
    pub fields: Vec<Field>,
    /// Where each row starts in its file; empty for a table in memory.
    pub lines: Vec<u64>,
    /// Set for a table in text.
    pub delimiter: Option<u8>,
    by_name: HashMap<String, usize>,
    pub(super) bytes: usize,
    most_bytes: usize,
}

impl Attributes {
    /// Defaults and gaps let a small file stand for a huge table, so its size sets a limit.
    pub(super) fn for_file(size: usize) -> Self {
        let most_bytes = size.saturating_mul(limits::ATTRIBUTE_RATIO).max(limits::UNPACKED_BYTES_ALWAYS_ALLOWED);
        Self { most_bytes, ..Self::default() }
    }

    /// Fills a cell of the row that [`Self::end_row`] ends next.
    #[inline]
    pub(super) fn set(&mut self, field: usize, cell: &str) -> Result<()> {
        self.bytes += self.fields[field].set(self.lines.len(), cell);
        if self.bytes <= self.most_bytes {
            return Ok(());
        }
        let (ratio, name) = (limits::ATTRIBUTE_RATIO, quote(&self.fields[field].name));
        Err(fault(format!("as a table, attributes such as {name} take more than the limit of {ratio} times the file")))
    }

    /// The same for a field that may be new.
    pub(super) fn set_named(&mut self, name: &str, cell: &str, is_string: bool) -> Result<()> {
        let field = self.by_name.get(name).copied().unwrap_or_else(|| {
            self.by_name.insert(name.to_owned(), self.fields.len());
            self.fields.push(Field::empty(name, None));
            self.fields.len() - 1
        });
        self.fields[field].holds_strings |= is_string;
        self.set(field, &cell.trim().replace(CELL_END, "\u{fffd}"))
    }

    #[inline]
    pub(super) fn end_row(&mut self, line: u64) {
        self.lines.push(line);
    }

    /// Gives every field its empty cells at the end.
    pub(super) fn close(&mut self) -> Result<()> {
        let Some(last) = self.lines.pop() else { return Ok(()) };
        for field in 0..self.fields.len() {
            if self.fields[field].count <= self.lines.len() {
                self.set(field, "")?;
            }
        }
        self.end_row(last);
        Ok(())
    }

    pub(super) fn numbers(&self, field: &Field) -> Result<Vec<f64>> {
        field.cells.numbers(self.delimiter, &self.lines)
    }

    /// The fields with one of these [plain names](plain_name), in the order of the names.
    pub(super) fn named(&self, names: &[&str]) -> Vec<usize> {
        let rank = |field: &Field| names.iter().position(|name| *name == plain_name(&field.name));
        let mut found: Vec<_> = (0..).zip(&self.fields).filter_map(|(at, field)| Some((rank(field)?, at))).collect();
        found.sort_unstable();
        found.into_iter().map(|(_, at)| at).collect()
    }

    /// What to call a field in a message.
    pub(super) fn noun(&self) -> &'static str {
        if self.fields.iter().any(|field| field.position.is_some()) { "column" } else { "edge attribute" }
    }

    /// What to write after `weight=` for this field: its name, unless that would pick another or none.
    pub(super) fn argument(&self, field: &Field) -> String {
        let (name, quoted) = (&field.name, quote(&field.name));
        let is_repeated = self.fields.iter().filter(|other| other.name == *name).count() > 1;
        let is_keyword = ["auto", "geo", "none"].iter().any(|word| name.eq_ignore_ascii_case(word));
        let is_unclear =
            name.bytes().all(|byte| byte.is_ascii_digit()) || name.contains('\'') || !quoted.contains(name);
        field.position.filter(|_| is_repeated || is_keyword || is_unclear).map_or(quoted, |at| at.to_string())
    }
}
