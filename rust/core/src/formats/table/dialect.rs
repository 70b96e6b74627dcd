//! Finds what separates the cells, by trying every candidate on the first rows.

use foldhash::{HashMap, HashSet};

use super::rows::{Row, Rows, SPACES};
use crate::formats::decimals::is_number;
use crate::formats::names::{endpoint_columns, is_length_name};
use crate::formats::text::{fault_on, starts_with_any_case};
use crate::formats::{Format, limits};
use crate::{Control, Error, Result};

/// In the order that settles a tie.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', SPACES];
pub const SAMPLE_ROWS: usize = 500;
const SAMPLE_BYTES: usize = 1 << 20;
/// How far down a header may stand.
pub const TITLE_ROWS: usize = 30;

/// The first rows of a table.
pub struct Sample<'a> {
    /// Reads the table from its start.
    pub reader: Rows<'a>,
    /// Without the comments.
    pub rows: Vec<Row<'a>>,
    /// The last comment before the first row.
    pub comment: Option<Row<'a>>,
    /// The most common number of cells.
    pub cells: usize,
    /// Whether the table has no more rows.
    pub is_whole: bool,
    /// What ended the sample early.
    fault: Option<Error>,
}

impl<'a> Sample<'a> {
    pub fn take(reader: Rows<'a>, control: &Control) -> Result<Self> {
        let mut sample =
            Self { reader: reader.clone(), rows: Vec::new(), comment: None, cells: 0, is_whole: false, fault: None };
        let (mut reader, mut row, mut start) = (reader, Row::default(), None);
        while sample.rows.len() < SAMPLE_ROWS && start.is_none_or(|start| start - reader.remaining() < SAMPLE_BYTES) {
            control.tick(64)?;
            match reader.read(&mut row) {
                Ok(true) if row.comment.is_none() => {
                    start.get_or_insert(reader.remaining());
                    sample.rows.push(row.clone());
                }
                Ok(true) if sample.rows.is_empty() => sample.comment = Some(row.clone()),
                Ok(true) => {}
                end => {
                    (sample.is_whole, sample.fault) = (true, end.err());
                    break;
                }
            }
        }
        let mut counts = HashMap::<usize, usize>::default();
        sample.rows.iter().for_each(|row| *counts.entry(row.cells.len()).or_default() += 1);
        sample.cells = counts.into_iter().max_by_key(|&(cells, count)| (count, cells)).map_or(0, |(cells, _)| cells);
        Ok(sample)
    }

    fn count(&self, test: impl Fn(&Row) -> bool) -> usize {
        self.rows.iter().filter(|row| test(row)).count()
    }

    fn splits(&self) -> bool {
        2 * self.count(|row| row.filled().count() >= 2) >= self.rows.len().max(1)
    }

    /// `a, b, 3` split at spaces leaves the commas hanging.
    fn leaves_delimiters(&self) -> bool {
        2 * self.count(|row| row.filled().take(3).any(|cell| cell.ends_with([',', ';', '|']))) > self.rows.len()
    }

    pub fn has_known_header(&self) -> bool {
        let mut rows = self.rows.iter().take(TITLE_ROWS).map(|row| row.filled().collect::<Vec<_>>());
        let is_header = |names: &[&str]| {
            endpoint_columns(names).is_some() || (names.len() > 2 && names.iter().any(|name| is_length_name(name)))
        };
        // A title such as `Links from north to south` holds the same words, but not as many as the rows below.
        rows.any(|names| is_header(&names) && (self.reader.delimiter != SPACES || names.len() == self.cells))
    }

    fn has_lengths(&self) -> bool {
        self.splits() && self.rows.iter().all(|row| row.cells.len() == 3 && is_number(row.cell(2)))
    }

    fn regular_rows(&self) -> usize {
        self.count(|row| row.cells.len() == self.cells)
    }

    fn is_regular(&self) -> bool {
        5 * self.regular_rows() >= 4 * self.rows.len()
    }

    /// In a graph, the heads of some edges are the tails of others.
    fn links_up(&self) -> bool {
        let column =
            |column: usize| self.rows.iter().filter_map(|row| row.filled().nth(column)).collect::<HashSet<_>>();
        !column(0).is_disjoint(&column(1)) || !column(1).is_disjoint(&column(2))
    }
}

/// Excel's first line `sep=;`, and the text below it.
pub fn declared_delimiter(text: &str) -> Option<(u8, &str)> {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    let first = Some(first.trim_start_matches('"')).filter(|first| starts_with_any_case(first, "sep="))?;
    Some((*first.as_bytes().get(4).filter(|byte| byte.is_ascii_punctuation() || b" \t".contains(byte))?, rest))
}

pub fn sample<'a>(text: &'a str, format: Option<Format>, extension: &str, control: &Control) -> Result<Sample<'a>> {
    if let Some((delimiter, rest)) = declared_delimiter(text) {
        return Sample::take(Rows::new(rest, 2, delimiter), control);
    }
    let samples = DELIMITERS.iter().map(|&delimiter| Sample::take(Rows::new(text, 1, delimiter), control));
    let mut samples = samples.collect::<Result<Vec<_>>>()?;
    let by_extension = matches!(extension, "csv" | "tsv").then_some(false);
    let prefers_spaces = format.map(|format| format == Format::EdgeList).or(by_extension);
    let merit = |sample: &Sample| {
        let is_spaces = sample.reader.delimiter == SPACES;
        let has_header = sample.has_known_header();
        let shape = [sample.splits() || has_header, !sample.leaves_delimiters(), has_header];
        // Names with spaces often fall into equal numbers of words, so spaces need more than regular rows to win.
        let evidence = [prefers_spaces == Some(is_spaces), sample.links_up()].map(|holds| holds && sample.is_regular());
        (shape, evidence, !is_spaces, sample.fault.is_none(), sample.regular_rows())
    };
    let best = (0..samples.len()).rev().max_by_key(|&index| merit(&samples[index])).unwrap_or(0);

    // The right delimiter loses if it breaks the limit at once, and another would give a misleading error.
    let is_too_wide = |sample: &Sample| sample.rows.len() < TITLE_ROWS && sample.reader.widest_line() > limits::COLUMNS;
    let too_wide = samples.iter().position(|sample| sample.fault.is_some() && is_too_wide(sample));
    if let Some(fault) = too_wide.filter(|_| !samples[best].has_known_header()).and_then(|at| samples[at].fault.take())
    {
        return Err(fault);
    }
    let (chosen, spaced) = (&samples[best], &samples[DELIMITERS.len() - 1]);
    let is_guess =
        format.is_none() && chosen.reader.delimiter == b',' && !chosen.links_up() && !chosen.has_known_header();
    let spaces_fit =
        spaced.has_lengths() && !spaced.leaves_delimiters() && (by_extension.is_none() || spaced.links_up());
    if is_guess && spaces_fit && !chosen.has_lengths() {
        let cause = "commas or spaces could separate the cells; say which with format=\"csv\" or format=\"edgelist\"";
        return Err(fault_on(chosen.rows.first().map_or(1, |row| row.line), cause));
    }
    // Tabs that line the columns up are only white space.
    let is_aligned = chosen.reader.delimiter == b'\t'
        && chosen.regular_rows() < chosen.rows.len()
        && spaced.regular_rows() == chosen.rows.len()
        && chosen.rows.iter().zip(&spaced.rows).all(|(tabbed, spaced)| tabbed.filled().eq(spaced.filled()));
    Ok(samples.swap_remove(if is_aligned { DELIMITERS.len() - 1 } else { best }))
}
