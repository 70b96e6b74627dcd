//! What an input holds that could change the answer, and that the graph cannot show.

use foldhash::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Labels;
use super::attributes::is_missing;
use super::draft::Draft;
use super::labels::plain_integer;
use super::names::{CLOSED_NAMES, OPEN_NAMES, STATUS_NAMES, UNIT_NAMES};
use super::text::quote;
use crate::Vertex;

const NO: [&str; 6] = ["0", "0.0", "false", "no", "n", "f"];
const YES: [&str; 6] = ["1", "1.0", "true", "yes", "y", "t"];
const OUT_OF_SERVICE: [&str; 7] = ["0", "0.0", "false", "off", "down", "closed", "inactive"];
const NOT_IN_USE: [&str; 7] = ["disabled", "failed", "out", "out of service", "planned", "proposed", "decommissioned"];

/// Without what typists and programs vary: case, accents, separators, a final point, and zeros before a number.
fn folded(label: &str) -> String {
    if label.bytes().all(|byte| byte.is_ascii_digit()) {
        return label.trim_start_matches('0').to_owned();
    }
    if !label.contains(char::is_alphabetic) {
        return label.trim().to_owned();
    }
    let letters: String =
        label.nfkd().filter(|&letter| !is_combining_mark(letter)).flat_map(char::to_lowercase).collect();
    let words =
        letters.trim_end_matches('.').split(|letter: char| letter.is_whitespace() || "_-–\u{200b}".contains(letter));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// `1.23457E+17`, which is all that a spreadsheet leaves of a long id.
fn is_rounded(label: &str) -> bool {
    label.contains("E+") && label.replace(',', ".").parse().is_ok_and(|value: f64| value >= 1e11)
        || label.contains("e+") && label.parse().is_ok_and(|value: f64| value >= 1e15)
}

impl Draft {
    /// Called while edges and rows are still the same.
    pub(super) fn add_doubts(&mut self, are_declared: bool) {
        let spelling = if are_declared { None } else { self.two_spellings().or_else(|| self.rounded_id()) };
        let doubts = [spelling, self.clashing_alias(), self.closed_rows(), self.mixed_units(), self.second_length()];
        self.warnings.extend(doubts.into_iter().flatten());
    }

    /// An edge between the two shows that they are meant to be two.
    fn two_spellings(&self) -> Option<String> {
        let Labels::Texts(labels) = &self.labels else { return None };
        let mut first = HashMap::default();
        let vertices = Vertex::range(labels.len());
        let alike = vertices.map(|vertex| [*first.entry(folded(&labels[vertex])).or_insert(vertex), vertex]);
        let mut alike: HashSet<[Vertex; 2]> = alike.filter(|[a, b]| a != b).collect();
        for &[u, v] in self.ends.iter().take(if alike.is_empty() { 0 } else { usize::MAX }) {
            alike.remove(&[u.min(v), u.max(v)]);
        }
        let [a, b] = alike.iter().min()?.map(|vertex| self.labels.show(vertex));
        Some(format!("{a} and {b} are read as two vertices; if they are one, spell them alike"))
    }

    fn rounded_id(&self) -> Option<String> {
        let Labels::Texts(labels) = &self.labels else { return None };
        let label = quote(labels.iter().find(|label| is_rounded(label))?);
        Some(format!("the id {label} looks rounded, so several vertices may have become one; save the ids as text"))
    }

    /// NetworkX numbers the nodes of a GML file from 0, and keeps their names as labels.
    fn clashing_alias(&self) -> Option<String> {
        let aliases = (0..).zip(&self.aliases).filter_map(|(index, alias)| Some((alias.as_deref()?, Vertex(index))));
        let clash = |by_id: &dyn Fn(&str) -> Option<Vertex>| {
            let is_foreign = |alias: &str, owner: Vertex| self.aliases[owner].as_deref() != Some(alias);
            aliases
                .clone()
                .find(|&(alias, vertex)| by_id(alias).is_some_and(|owner| owner != vertex && is_foreign(alias, owner)))
        };
        let vertices = Vertex::range(self.aliases.len());
        let ((alias, vertex), advice) = match &self.labels {
            Labels::Integers(ids) => {
                let by_id: HashMap<i64, Vertex> = ids.iter().copied().zip(vertices).collect();
                (
                    clash(&|alias| by_id.get(&plain_integer(alias)?).copied())?,
                    "a number means the id, and text the label",
                )
            }
            Labels::Texts(ids) => {
                let by_id: HashMap<&str, Vertex> = ids.iter().map(String::as_str).zip(vertices).collect();
                (clash(&|alias| by_id.get(alias).copied())?, "such text means the id")
            }
            _ => return None,
        };
        let (alias, id) = (quote(alias), self.labels.show(vertex));
        Some(format!(
            "ids and labels clash: the vertex with id {id} has the label {alias}, which is the id of another; {advice}"
        ))
    }

    fn closed_rows(&self) -> Option<String> {
        let statuses = [OUT_OF_SERVICE, NOT_IN_USE].concat();
        let kinds = [(&OPEN_NAMES[..], &NO[..]), (&CLOSED_NAMES, &YES), (&STATUS_NAMES, &statuses)];
        let mut fields =
            kinds.iter().flat_map(|(names, words)| self.attributes.named(names).into_iter().map(move |at| (at, words)));
        fields.find_map(|(at, words)| {
            let field = &self.attributes.fields[at];
            let is_closed = |cell: &str| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
            let (row, cell) = field
                .cells
                .texts()
                .enumerate()
                .find(|(row, cell)| is_closed(cell) && self.lengths[*row].is_finite())?;
            Some(format!(
                "{} has {} {}, but routes use it; to close such rows, delete them or give them the length inf",
                self.describe(row),
                quote(&field.name),
                quote(&cell)
            ))
        })
    }

    fn mixed_units(&self) -> Option<String> {
        let field =
            &self.attributes.fields[*self.attributes.named(&UNIT_NAMES).first().filter(|_| self.measured.is_some())?];
        let mut units = field.cells.texts().filter(|cell| !is_missing(cell));
        let first = units.next()?;
        let [name, other, first] =
            [&*field.name, &units.find(|unit| !unit.eq_ignore_ascii_case(&first))?, &first].map(quote);
        Some(format!(
            "{name} holds both {first} and {other}, but the lengths are added as they stand; convert them to one unit"
        ))
    }

    /// Sheets of optical networks repeat their columns for the way back.
    fn second_length(&self) -> Option<String> {
        let used = &self.attributes.fields[self.measured?];
        let mut namesakes =
            self.attributes.fields.iter().filter(|field| field.name == used.name && field.position > used.position);
        namesakes.find_map(|other| {
            let row = other
                .cells
                .texts()
                .zip(used.cells.texts())
                .position(|(other, used)| !is_missing(&other) && other != used)?;
            Some(format!(
                "column {} is also named {}, and differs for {}; if it holds the way back, call it {}",
                other.position?,
                quote(&used.name),
                self.describe(row),
                quote(&format!("reverse {}", used.name))
            ))
        })
    }
}
