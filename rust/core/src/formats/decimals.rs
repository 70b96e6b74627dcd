//! Numbers as spreadsheets write them. Whether `1,234` is about one or about a thousand shows in the other rows.

use super::numbers;
use super::text::{fault_on, quote};
use crate::Result;

const MARKS: [char; 2] = ['.', ','];
const POINT: usize = 0;
const COMMA: usize = 1;
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The value, if `MARKS[decimal]` is the decimal mark.
fn read(text: &str, decimal: usize) -> Option<f64> {
    let is_grouping = |letter: char| letter == MARKS[1 - decimal] || GROUPING.contains(&letter);
    if !text.contains(is_grouping) {
        return if decimal == POINT { numbers::number(text) } else { numbers::number(&text.replace(',', ".")) };
    }
    let (whole, fraction) = text.split_once(MARKS[decimal]).unwrap_or((text, "0"));
    let mut groups = whole.strip_prefix('-').unwrap_or(whole).split(is_grouping);
    let is_grouped = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3);
    is_grouped.then(|| numbers::number(&format!("{}.{fraction}", whole.replace(is_grouping, ""))))?
}

pub fn is_number(text: &str) -> bool {
    read(text, POINT).or_else(|| read(text, COMMA)).is_some()
}

/// A column of numbers.
#[derive(Default)]
pub struct Decimals {
    values: Vec<f64>,
    /// The decimal mark, with the line and the text that showed it.
    decimal: Option<(usize, u64, String)>,
    /// Until then: the positions of the values that depend on it, and what they are with a decimal comma.
    undecided: Vec<(usize, f64)>,
    /// The first such line and text with a point, and with a comma.
    first_undecided: [Option<(u64, String)>; 2],
}

impl Decimals {
    /// Text that is no number gives NaN.
    pub fn push(&mut self, text: &str, line: u64) -> Result<()> {
        let value = match &self.decimal {
            _ if text.bytes().all(|byte| byte.is_ascii_digit()) => numbers::number(text),
            Some((decimal, first_line, first)) => match read(text, *decimal) {
                None if is_number(text) => {
                    let (text, first) = (quote(text), quote(first));
                    let cause = format!("{text} and {first} on line {first_line} use different decimal marks");
                    return Err(fault_on(line, cause));
                }
                value => value,
            },
            None => match [read(text, POINT), read(text, COMMA)] {
                [Some(point), Some(comma)] if point != comma => {
                    self.undecided.push((self.values.len(), comma));
                    self.first_undecided[usize::from(text.contains(','))]
                        .get_or_insert_with(|| (line, text.to_owned()));
                    Some(point)
                }
                [point, comma] => {
                    if point.is_some() != comma.is_some() {
                        self.decimal = Some((if point.is_some() { POINT } else { COMMA }, line, text.to_owned()));
                    }
                    point.or(comma)
                }
            },
        };
        self.values.push(value.unwrap_or(f64::NAN));
        Ok(())
    }

    /// Where no value shows the decimal mark, it is a comma between semicolons and a point elsewhere. The other mark
    /// would then group thousands, and a guess that could be wrong by a factor of 1000 is not made.
    pub fn finish(mut self, delimiter: u8) -> Result<Vec<f64>> {
        let usual = if delimiter == b';' { COMMA } else { POINT };
        if let (None, Some((line, text))) = (&self.decimal, &self.first_undecided[1 - usual]) {
            let (whole, decimal) = (text.replace(MARKS, ""), format!("{text}0"));
            let cause = format!("{} could be thousands or a decimal; write {whole} or {decimal}", quote(text));
            return Err(fault_on(*line, cause));
        }
        if self.decimal.map_or(usual, |(decimal, ..)| decimal) == COMMA {
            self.undecided.into_iter().for_each(|(position, value)| self.values[position] = value);
        }
        Ok(self.values)
    }
}
