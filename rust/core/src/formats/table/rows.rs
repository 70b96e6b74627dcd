//! Splits text into rows of trimmed cells. The csv crate knows neither runs of spaces nor spaces before a quote.

use std::borrow::Cow;

use crate::Result;
use crate::formats::limits;
use crate::formats::text::{check_line_length, fault_on, quote};

/// Stands for any run of spaces and tabs.
pub const SPACES: u8 = b' ';

#[derive(Clone, Debug, Default)]
pub struct Row<'a> {
    pub line: u64,
    pub cells: Vec<Cow<'a, str>>,
    /// The row is a comment that starts with this mark, and the cells are those of the text after it.
    pub comment: Option<&'a str>,
}

impl Row<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// Without the empty cells at the end.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }
}

#[derive(Clone)]
pub struct Rows<'a> {
    rest: &'a str,
    line: u64,
    pub delimiter: u8,
    /// A list can have any number of cells in a row, and names that start like a comment.
    is_list: bool,
}

fn is_padding(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
}

impl<'a> Rows<'a> {
    /// `text` starts on `line`. `delimiter` is ASCII.
    pub fn new(text: &'a str, line: u64, delimiter: u8) -> Self {
        Self { rest: text, line, delimiter, is_list: false }
    }

    /// The cells of a comment include its mark.
    pub fn of_list(text: &'a str, line: u64, delimiter: u8) -> Self {
        Self { is_list: true, ..Self::new(text, line, delimiter) }
    }

    pub fn remaining(&self) -> usize {
        self.rest.len()
    }

    /// The most cells that one of the first lines could hold.
    pub fn widest_line(&self) -> usize {
        self.rest.lines().take(30).map(|line| line.split(char::from(self.delimiter)).count()).max().unwrap_or(0)
    }

    /// Fills `row` with the next one that is not empty. False at the end.
    pub fn read(&mut self, row: &mut Row<'a>) -> Result<bool> {
        while !self.rest.is_empty() {
            row.cells.clear();
            row.line = self.line;
            self.skip_padding();
            row.comment = ["#", "%"].into_iter().find(|mark| self.rest.starts_with(mark));
            if row.comment.is_some() {
                self.comment(row)?;
            } else {
                self.cells(row)?;
            }
            if row.width() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A comment ends with its line, whatever quotes it holds.
    fn comment(&mut self, row: &mut Row<'a>) -> Result<()> {
        let line;
        (line, self.rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        check_line_length(line.len(), self.line)?;
        self.line += 1;
        let after_mark = &line[1..];
        row.comment = Some(&line[..if after_mark.starts_with([' ', '#', '%']) { 2 } else { 1 }]);
        let rest = if self.is_list { line } else { after_mark };
        if (Self { rest, line: row.line, ..*self }).cells(row).is_err() {
            row.cells.clear();
        }
        Ok(())
    }

    fn cells(&mut self, row: &mut Row<'a>) -> Result<()> {
        let (start, spaces) = (self.rest.len(), self.delimiter == SPACES);
        loop {
            self.skip_padding();
            let cell = match self.rest.as_bytes() {
                [b'"', ..] => self.quoted()?,
                [b'\'', ..] if self.single_quoted_length().is_some() => self.single_quoted(),
                // NetworkX writes the attributes as a dict.
                [b'{', b'\'' | b'}', ..] if row.cells.len() == 2 => self.until(|byte| byte == b'\n').into(),
                [b'#', b' ', ..] if spaces && !(self.is_list && row.cells.is_empty()) => {
                    self.until(|byte| byte == b'\n');
                    "".into()
                }
                _ if spaces => self.until(|byte| matches!(byte, b' ' | b'\t' | b'\n')).into(),
                _ => {
                    let delimiter = self.delimiter;
                    self.until(|byte| byte == delimiter || byte == b'\n').into()
                }
            };
            check_line_length(start - self.rest.len(), row.line)?;
            if row.cells.len() == limits::COLUMNS && !self.is_list {
                return Err(fault_on(
                    row.line,
                    format!("the row has more cells than the limit of {}", limits::COLUMNS),
                ));
            }
            let next = self.rest.bytes().next();
            let ends_row = matches!(next, None | Some(b'\n'));
            if !(spaces && ends_row && cell.is_empty()) {
                row.cells.push(cell);
            }
            if ends_row || !spaces {
                self.rest = self.rest.get(1..).unwrap_or("");
            }
            if ends_row {
                self.line += 1;
                return Ok(());
            }
        }
    }

    fn skip_padding(&mut self) {
        let kept = if self.delimiter == SPACES { '\n' } else { char::from(self.delimiter) };
        self.rest = self.rest.trim_start_matches(|letter| is_padding(letter) && letter != '\n' && letter != kept);
    }

    fn until(&mut self, ends: impl Fn(u8) -> bool) -> &'a str {
        let cell;
        (cell, self.rest) = self.rest.split_at(self.rest.bytes().position(ends).unwrap_or(self.rest.len()));
        cell.trim_end_matches(is_padding)
    }

    /// An apostrophe can start a name, so it is a quote only if another ends the cell on this line, and none starts one.
    fn single_quoted_length(&self) -> Option<usize> {
        let (bytes, mut end) = (self.rest.as_bytes(), 0);
        let separates = |byte: u8| byte == self.delimiter || (self.delimiter == SPACES && byte == b'\t');
        loop {
            end += 1 + bytes[end + 1..].iter().position(|&byte| matches!(byte, b'\'' | b'\n'))?;
            let is_padding = |byte: &&u8| matches!(byte, b' ' | b'\r') && !separates(**byte);
            match bytes[end + 1..].iter().find(|byte| !is_padding(byte)) {
                _ if bytes[end] == b'\n' => return None,
                Some(b'\'') if bytes[end + 1] == b'\'' => end += 1,
                Some(&next) if next != b'\n' && !separates(next) => {
                    let before = bytes[..end].iter().rfind(|byte| !is_padding(byte));
                    before.filter(|&&byte| !separates(byte))?;
                }
                _ => return Some(end + 1),
            }
        }
    }

    fn single_quoted(&mut self) -> Cow<'a, str> {
        let cell;
        (cell, self.rest) = self.rest.split_at(self.single_quoted_length().unwrap_or(0));
        if self.delimiter != SPACES {
            self.skip_padding();
        }
        let cell = cell[1..cell.len() - 1].trim_matches(is_padding);
        if cell.contains("''") { cell.replace("''", "'").into() } else { cell.into() }
    }

    fn quoted(&mut self) -> Result<Cow<'a, str>> {
        let inside = &self.rest[1..];
        let mut end = 0;
        loop {
            end += inside[end..].find('"').ok_or_else(|| fault_on(self.line, "a quote opens here and never closes"))?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let (cell, first_line) = (&inside[..end], self.line);
        self.line += cell.bytes().filter(|&byte| byte == b'\n').count() as u64;
        self.rest = &inside[end + 1..];
        let before = self.rest.len();
        self.skip_padding();
        let is_separated = self.delimiter == SPACES && self.rest.len() < before;
        if !is_separated && self.rest.bytes().next().is_some_and(|next| next != self.delimiter && next != b'\n') {
            return Err(fault_on(first_line, format!("there is text after the closing quote of {}", quote(cell))));
        }
        let cell = cell.trim_matches(is_padding);
        Ok(if cell.contains(['"', '\r']) {
            cell.replace("\"\"", "\"").replace("\r\n", "\n").into()
        } else {
            cell.into()
        })
    }
}
