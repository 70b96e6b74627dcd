//! Which field holds the lengths, and what is in it.

use super::attributes::{Cells, Field, is_missing};
use super::decimals::is_number;
use super::draft::Draft;
use super::names::{LENGTH_NAMES, is_length_name, is_no_length};
use super::numbers::{COUNT_HOPS, bad_length};
use super::text::{fault, quote, quote_all};
use super::{Column, Weight};
use crate::{Error, Result, Vertex};

/// The mean radius.
const EARTH_KM: f64 = 6371.0088;
const ROWS_LOOKED_AT: usize = 500;
const FIELDS_ADVISED: usize = 8;

/// The position of the length among `names`, which are those of `kind`: "column" or "edge attribute".
pub fn pick_length(names: &[&str], weight: &Weight, kind: &str) -> Result<Option<usize>> {
    match weight {
        Weight::Hops | Weight::Geo => Ok(None),
        Weight::Column(Column::Name(name)) => find_name(names, name, kind).map(Some),
        Weight::Column(Column::Position(_)) => Err(fault(format!("pick the {kind} by name, not by position"))),
        Weight::Auto => match (0..names.len()).filter(|&i| is_length_name(names[i])).collect::<Vec<_>>()[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            [first, second, ..] if names[first] == names[second] => Err(repeated(names, &[first, second], kind)),
            ref several => {
                let names = quote_all(several.iter().map(|&i| names[i]));
                Err(fault(format!("several {kind}s could be the length: {names}; pick one with weight=")))
            }
        },
    }
}

/// The exact name, else the only one that differs in case alone.
pub fn find_name(names: &[&str], name: &str, kind: &str) -> Result<usize> {
    let matching = |same: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&i| same(names[i])).collect::<Vec<_>>();
    let mut found = matching(&|known| known == name);
    if found.is_empty() {
        found = matching(&|known| known.trim().to_lowercase() == name.trim().to_lowercase());
    }
    match found[..] {
        [only] => Ok(only),
        [] if names.is_empty() => Err(fault(format!("there is no {kind} {}, nor any other", quote(name)))),
        [] => Err(fault(format!("there is no {kind} {}; there are {}", quote(name), quote_all(names)))),
        _ => Err(repeated(names, &found, kind)),
    }
}

fn repeated(names: &[&str], found: &[usize], kind: &str) -> Error {
    let advice = match kind {
        "edge attribute" => format!("spell it {} or {}", quote(names[found[0]]), quote(names[found[1]])),
        _ => format!("pick one by its position, {} or {}", found[0], found[1]),
    };
    fault(format!("{} {kind}s are named {}; {advice}", found.len(), quote(names[found[0]])))
}

/// Between two places, each a longitude and a latitude in degrees.
fn great_circle_km(start: [f64; 2], end: [f64; 2]) -> f64 {
    let [[x1, y1], [x2, y2]] = [start, end].map(|place| place.map(f64::to_radians));
    let haversine = ((y2 - y1) / 2.0).sin().powi(2) + y1.cos() * y2.cos() * ((x2 - x1) / 2.0).sin().powi(2);
    2.0 * EARTH_KM * haversine.clamp(0.0, 1.0).sqrt().asin()
}

impl Draft {
    /// Takes the lengths from the attribute that `weight` names.
    pub fn measure_by_name(&mut self, weight: &Weight) -> Result<()> {
        let names: Vec<&str> = self.attributes.fields.iter().map(|field| &*field.name).collect();
        let picked = if self.ends.is_empty() { None } else { pick_length(&names, weight, "edge attribute")? };
        picked.map_or(Ok(()), |field| self.measure(field))
    }

    /// Takes the lengths from the column at `position`, if the table has it.
    pub fn measure_column(&mut self, position: Option<usize>) -> Result<()> {
        let field = self.attributes.fields.iter().position(|field| position.is_some() && field.position == position);
        field.map_or(Ok(()), |field| self.measure(field))
    }

    /// They are checked only once the directions are known, because a negative one can mean that there is no arc.
    pub fn measure(&mut self, index: usize) -> Result<()> {
        let field = &self.attributes.fields[index];
        if let Some(row) = field.repeated {
            return Err(self.fault_in(row, format!("{} has {} twice", self.describe(row), quote(&field.name))));
        }
        self.lengths = self.attributes.numbers(field)?;
        (self.length_field, self.measured) = (Some(field.name.clone()), Some(index));
        Ok(())
    }

    /// Why the cell of `field` in `row` is no length.
    pub(super) fn bad_length(&self, field: &Field, row: usize) -> Error {
        let (edge, cell) = (self.describe(row), field.cells.texts().nth(row).unwrap_or_default());
        self.fault_in(
            row,
            match &field.cells {
                Cells::Text(_) if !cell.is_empty() => bad_length(&edge, &cell),
                Cells::Text(_)
                    if self.attributes.delimiter.is_some() && self.length_field.as_ref() == Some(&field.name) =>
                {
                    bad_length(&edge, "")
                }
                Cells::Text(_) => format!("{edge} has no {}; {COUNT_HOPS}", quote(&field.name)),
                _ if cell.is_empty() => {
                    format!("{edge} has no {} (it is missing or nan); {COUNT_HOPS}", quote(&field.name))
                }
                _ => format!("{edge} has length {cell}, but a length must be zero or more; {COUNT_HOPS}"),
            },
        )
    }

    /// Fills in the lengths that come from no field.
    pub(super) fn complete_lengths(&mut self, weight: &Weight) -> Result<()> {
        if *weight == Weight::Geo {
            self.lengths = self.great_circles()?;
            self.length_field = Some("great-circle km".into());
        } else if self.length_field.is_none() {
            self.lengths = vec![1.0; self.ends.len()];
            let unused =
                self.attributes.fields.iter().filter(|field| *weight == Weight::Auto && could_be_length(field));
            let choices =
                unused.take(FIELDS_ADVISED).map(|field| format!(" or weight={}", self.attributes.argument(field)));
            let (choices, noun) = (choices.collect::<String>(), self.attributes.noun());
            if !choices.is_empty() {
                self.warnings.push(format!(
                    "no {noun} has a usual name for lengths, so hops are counted; pass weight=None{choices}"
                ));
            }
        }
        Ok(())
    }

    fn great_circles(&self) -> Result<Vec<f64>> {
        if self.coordinates.is_empty() && !self.ends.is_empty() || self.is_drawing {
            return Err(fault(
                "weight=\"geo\" needs the longitude and latitude of the vertices, but the file has none",
            ));
        }
        let place = |vertex: Vertex| {
            let [longitude, latitude] = self.coordinates[vertex];
            if longitude.abs() <= 360.0 && latitude.abs() <= 90.0 {
                return Ok([longitude, latitude]);
            }
            let alias = self.aliases.get(vertex.index()).and_then(Option::as_deref).map(quote);
            let name = self.labels.show(vertex) + &alias.map(|alias| format!(" ({alias})")).unwrap_or_default();
            Err(fault(match longitude.is_nan() || latitude.is_nan() {
                true => format!("weight=\"geo\" needs coordinates, but vertex {name} has none; {COUNT_HOPS}"),
                false => format!("vertex {name} lies at ({longitude}, {latitude}), which is no longitude and latitude"),
            }))
        };
        self.ends.iter().map(|&[tail, head]| Ok(great_circle_km(place(tail)?, place(head)?))).collect()
    }
}

/// By its name, or because most rows have a number there, perhaps with a unit, and not all are 0.
fn could_be_length(field: &Field) -> bool {
    let cells: Vec<_> = field.cells.texts().take(ROWS_LOOKED_AT).collect();
    let amounts =
        cells.iter().map(|cell| cell.trim_end_matches(|letter: char| letter.is_alphabetic() || letter == ' '));
    let (n_numbers, name) = (amounts.filter(|amount| is_number(amount)).count(), field.name.to_lowercase());
    let is_blank = |cell: &str| is_missing(cell) || cell.parse() == Ok(0.0);
    let is_index = field.position == Some(0) && field.name == "column 0";
    let is_likely = match LENGTH_NAMES.iter().any(|usual| name.contains(usual)) {
        true => true,
        false => n_numbers > 0 && (field.position.is_some() || 2 * n_numbers > cells.len()) && !is_no_length(&name),
    };
    is_likely && !is_index && !field.cells.texts().all(|cell| is_blank(&cell))
}
