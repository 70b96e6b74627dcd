//! What the rows themselves say about direction: `directed`, `oneway`, `direction`, `reverse_cost` and their kin.

use super::attributes::{Field, is_missing};
use super::draft::{Draft, Orientation};
use super::names::{DirectionColumn, plain_name};
use super::text::quote;
use crate::Result;

/// The ways in which a row can be travelled.
#[derive(Clone, Copy, PartialEq)]
pub struct Ways {
    pub forward: bool,
    pub backward: bool,
}

pub const BOTH: Ways = Ways { forward: true, backward: true };
const FORWARD: Ways = Ways { forward: true, backward: false };
const BACKWARD: Ways = Ways { forward: false, backward: true };
const NEITHER: Ways = Ways { forward: false, backward: false };

pub struct Marks {
    /// By row. Where columns disagree, a way is open only if all say so.
    pub ways: Vec<Ways>,
    /// The field with the lengths of the ways back, and those.
    pub back: Option<(usize, Vec<f64>)>,
    /// The column that says it all, if that is a `oneway`. It speaks of a street, of which a row may be only one arc.
    pub of_streets: Option<String>,
}

impl Marks {
    fn restrict(marks: &mut Option<Self>, ways: Vec<Ways>, of_streets: Option<String>) {
        let Some(marks) = marks else { return *marks = Some(Self { ways, back: None, of_streets }) };
        for (known, new) in marks.ways.iter_mut().zip(ways) {
            *known = Ways { forward: known.forward && new.forward, backward: known.backward && new.backward };
        }
        marks.of_streets = marks.of_streets.take().and(of_streets);
    }
}

/// Values that mean something else beside certain others.
#[derive(Clone, Copy)]
struct Dialect {
    /// Geofabrik writes B, F and T for both, forward and backward.
    has_b: bool,
    /// Esri writes FT, TF, and N for neither.
    has_ft: bool,
}

fn ways_of(cell: &str, column: DirectionColumn, dialect: Dialect) -> Option<Ways> {
    use DirectionColumn::{Directed, OneWay, Sign, TwoWay, Type};
    let word = cell.to_lowercase().replace([' ', '_'], "").replace("-w", "w");
    let word = word.strip_suffix(".0").or(word.strip_suffix(",0")).unwrap_or(&word);
    Some(match (column, word) {
        (Type | Sign | Directed, "directed") => FORWARD,
        (Type | Sign | Directed, "undirected" | "mutual") => BOTH,
        (Type, _) => return None,
        (OneWay | Sign, "f") if dialect.has_b => FORWARD,
        (OneWay | Sign, "t") if dialect.has_b => BACKWARD,
        (OneWay | Sign, "n") if dialect.has_ft => NEITHER,
        (OneWay | Sign, "1" | "+1" | "forward" | "ft" | "ab" | "oneway" | "->") => FORWARD,
        (OneWay | Sign, "-1" | "backward" | "reverse" | "reversed" | "tf" | "ba" | "<-") => BACKWARD,
        (OneWay | Sign, "0" | "both" | "b" | "twoway" | "bidirectional" | "<->") => BOTH,
        (OneWay, "alternating" | "unknown") => BOTH,
        (OneWay, _) if matches!(cell, "F" | "T") => return None,
        (Sign, _) => return None,
        (_, "yes" | "y" | "true" | "t" | "1" | "ja" | "wahr" | "vrai") => {
            [FORWARD, BOTH][usize::from(column == TwoWay)]
        }
        (_, "no" | "n" | "false" | "f" | "0" | "nein" | "falsch" | "faux") => {
            [BOTH, FORWARD][usize::from(column == TwoWay)]
        }
        _ => return None,
    })
}

impl Draft {
    /// `None` if no row says anything. With `wanted`, the user has said that rows are arcs unless marked otherwise.
    pub(super) fn marks(&mut self, wanted: bool) -> Result<Option<Marks>> {
        let n_warnings = self.warnings.len();
        let mut marks = self.reverse_costs()?;
        let has_costs = marks.is_some();
        if let Orientation::Mixed(is_arc) = &self.orientation {
            let ways = is_arc.iter().map(|&is_arc| if is_arc { FORWARD } else { BOTH });
            Marks::restrict(&mut marks, ways.collect(), None);
        }
        let mut warnings = Vec::new();
        for field in &self.attributes.fields {
            let Some(column) = DirectionColumn::named(&field.name) else { continue };
            let is_implied = || column == DirectionColumn::OneWay && !self.implied_one_way().is_empty();
            if field.cells.texts().all(|cell| is_missing(&cell)) && !is_implied() {
                continue;
            }
            let (name, (ways, unknown)) = (quote(&field.name), self.ways(field, column));
            let n_unknown = unknown.len();
            if let Some((row, cell)) = unknown.first() {
                let problem = format!("{} has {name} {}", self.describe(*row), quote(cell));
                // A `direction` of north and south, or a `type` of road.
                let is_other_subject =
                    matches!(column, DirectionColumn::Sign | DirectionColumn::Type) && n_unknown == ways.len();
                let is_arc_list = wanted || matches!(self.orientation, Orientation::Directed | Orientation::Given);
                let values = column.values();
                if has_costs || (is_other_subject && (is_arc_list || column == DirectionColumn::Type)) {
                    continue;
                } else if is_other_subject {
                    warnings.push(format!(
                        "{problem}, so {name} is ignored; write {values} there, or pass directed=True or directed=False"
                    ));
                    continue;
                } else if !is_arc_list && !unknown.iter().all(|(_, cell)| cell == "reversible") {
                    let advice =
                        "pass directed=True to take such rows as one-way, or directed=False to ignore directions";
                    return Err(self.fault_in(*row, format!("{problem}; write {values}, {advice}")));
                }
                warnings.push(format!(
                    "{problem}, and is taken as one-way ({n_unknown} such in all); write {values} there"
                ));
            }
            Marks::restrict(&mut marks, ways, (column == DirectionColumn::OneWay).then_some(name));
        }
        self.warnings.extend(warnings);
        if let Some(marks) = marks.as_mut().filter(|marks| self.lists_own_arcs(marks)) {
            *marks = Marks { ways: vec![FORWARD; self.ends.len()], back: None, of_streets: None };
            self.warnings.truncate(n_warnings);
        }
        Ok(marks)
    }

    /// Whether `to_pandas` made the table from a directed graph. Its marks were followed once, and must not be again.
    fn lists_own_arcs(&self, marks: &Marks) -> bool {
        let [_, _, row] = self.attributes.named(&["edge", "link", "row"])[..] else { return false };
        let rows: foldhash::HashSet<_> = self.attributes.fields[row].cells.texts().collect();
        rows.len() < self.ends.len() || marks.ways.iter().any(|&ways| ways != BOTH)
    }

    /// The rows that OpenStreetMap takes as one-way unless they say otherwise.
    fn implied_one_way(&self) -> foldhash::HashSet<usize> {
        let fields = self.attributes.named(&["junction", "highway"]).into_iter().map(|at| &self.attributes.fields[at]);
        let cells = fields.flat_map(|field| field.cells.texts().enumerate());
        cells
            .filter(|(_, cell)| matches!(&**cell, "roundabout" | "circular" | "motorway"))
            .map(|(row, _)| row)
            .collect()
    }

    /// The ways by row, and the rows and cells that were not understood. Those count as one-way.
    fn ways(&self, field: &Field, column: DirectionColumn) -> (Vec<Ways>, Vec<(usize, String)>) {
        let has = |words: &[&str]| field.cells.texts().any(|cell| words.contains(&&*cell));
        let dialect = Dialect { has_b: has(&["B"]), has_ft: has(&["FT", "TF"]) };
        let if_missing = match (&self.orientation, column) {
            (_, DirectionColumn::Type) => None,
            (Orientation::Directed | Orientation::Given, _) => Some(FORWARD),
            (Orientation::Rows, DirectionColumn::Directed | DirectionColumn::Sign | DirectionColumn::TwoWay) => None,
            _ => Some(BOTH),
        };
        let (mut unknown, mut known) = (Vec::new(), foldhash::HashMap::default());
        let implied = if column == DirectionColumn::OneWay { self.implied_one_way() } else { Default::default() };
        let ways = field.cells.texts().enumerate().map(|(row, cell)| {
            if is_missing(&cell) && implied.contains(&row) {
                return FORWARD;
            }
            let read = || if is_missing(&cell) { if_missing } else { ways_of(&cell, column, dialect) };
            known.entry(cell.clone()).or_insert_with(read).unwrap_or_else(|| {
                unknown.push((row, cell.into_owned()));
                FORWARD
            })
        });
        (ways.collect(), unknown)
    }

    /// The field that holds for the way back what this one holds for the way there.
    fn reverse_of(&self, field: usize) -> Option<usize> {
        let name = plain_name(&self.attributes.fields[field].name);
        let mut names = Vec::new();
        for word in ["reverse", "rev", "backward", "back"] {
            names.extend([[word, &name].concat(), [&name, word].concat()]);
        }
        for (there, back) in [("ab", "ba"), ("forward", "backward")] {
            names.extend(name.strip_suffix(there).map(|stem| [stem, back].concat()));
            names.extend(name.strip_prefix(there).map(|stem| [back, stem].concat()));
        }
        names.extend((name == "cost").then(|| "rcost".to_owned()));
        self.attributes.named(&names.iter().map(String::as_str).collect::<Vec<_>>()).first().copied()
    }

    /// As in pgRouting, a negative cost closes its way. The signs count even if the lengths come from elsewhere.
    fn reverse_costs(&mut self) -> Result<Option<Marks>> {
        let fields = &self.attributes.fields;
        let with_reverse = |field: usize| Some((field, self.reverse_of(field)?));
        let of_lengths = self.measured.and_then(with_reverse);
        let of_costs = self.attributes.named(&["cost"]).first().and_then(|&field| with_reverse(field));
        let alone = self.attributes.named(&["reversecost"]).first().copied().filter(|_| of_costs.is_none());
        let pairs = [of_lengths, of_costs].into_iter().flatten().map(|(there, back)| (Some(there), back));
        let mut marks = None;
        for (there, back) in pairs.chain(alone.map(|back| (None, back))) {
            let there =
                there.map_or_else(|| Ok(vec![0.0; self.ends.len()]), |at| self.attributes.numbers(&fields[at]))?;
            let costs = there.into_iter().zip(self.attributes.numbers(&fields[back])?);
            let is_open = |cost: f64| cost >= 0.0 || cost.is_nan();
            let ways = costs.map(|(there, back)| Ways { forward: is_open(there), backward: is_open(back) });
            Marks::restrict(&mut marks, ways.collect(), None);
        }
        if let (Some(marks), Some((_, back))) = (&mut marks, of_lengths) {
            marks.back = Some((back, self.attributes.numbers(&fields[back])?));
        } else if let (Some(back), Some(name)) = (alone, self.measured.map(|field| &fields[field].name)) {
            let [back, better] = [&fields[back].name, &format!("reverse_{name}")].map(|name| quote(name));
            self.warnings.push(format!(
                "there is no 'cost' beside {back}, so only its sign is used; if it is the length of the way back, \
                 call it {better}"
            ));
        }
        Ok(marks)
    }
}
