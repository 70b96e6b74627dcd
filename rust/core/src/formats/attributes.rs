//! Finding the length among the named attributes of edges.

use super::numbers::{self, COUNT_HOPS};
use super::text::{fault, quote, quote_all};
use super::{Column, Weight};
use crate::Result;

/// The attributes that [`Weight::Auto`] takes for lengths, in any case.
pub const LENGTH_NAMES: [&str; 6] = ["weight", "length", "dist", "distance", "cost", "latency"];
const NAMES_REMEMBERED: usize = 40;

/// In lower case, with only the letters and digits: `From Node` and `from_node` are one name.
pub fn plain_name(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn is_length_name(name: &str) -> bool {
    LENGTH_NAMES.iter().any(|usual| name.eq_ignore_ascii_case(usual))
}

/// The position of the length among `names`, which are those of `kind`: "column" or "edge attribute".
pub fn pick_length(names: &[&str], weight: &Weight, kind: &str) -> Result<Option<usize>> {
    match weight {
        Weight::Hops | Weight::Geo => Ok(None),
        Weight::Column(Column::Name(name)) => find_name(names, name, kind).map(Some),
        Weight::Column(Column::Position(_)) => Err(fault(format!("pick the {kind} by name, not by position"))),
        Weight::Auto => match (0..names.len()).filter(|&i| is_length_name(names[i])).collect::<Vec<_>>()[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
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
        found = matching(&|known| known.to_lowercase() == name.trim().to_lowercase());
    }
    match found[..] {
        [only] => Ok(only),
        [] if names.is_empty() => Err(fault(format!("there is no {kind} {}, nor any other", quote(name)))),
        [] => Err(fault(format!("there is no {kind} {}; there are {}", quote(name), quote_all(names)))),
        _ => Err(fault(format!("{} {kind}s are named {}", found.len(), quote(name)))),
    }
}

/// An attribute that may turn out to be the length.
struct Candidate {
    name: String,
    /// By edge, up to the first that has no valid length.
    lengths: Vec<f64>,
    /// What that edge has instead.
    invalid: Option<String>,
    repeated: Option<usize>,
}

/// Collects attributes edge by edge. Which one is the length is known only at the end.
pub struct EdgeAttributes<'a> {
    weight: &'a Weight,
    candidates: Vec<Candidate>,
    other_names: Vec<String>,
}

/// An edge without a valid length, and what to say about it given its two labels.
pub struct BadEdge {
    pub edge: usize,
    name: String,
    value: Option<String>,
    is_repeated: bool,
}

impl BadEdge {
    pub fn cause(&self, [tail, head]: [&str; 2]) -> String {
        let name = quote(&self.name);
        match &self.value {
            _ if self.is_repeated => format!("the edge ({tail}, {head}) has {name} twice"),
            Some(value) => numbers::bad_length([tail, head], value),
            None => format!("the edge ({tail}, {head}) has no {name}; {COUNT_HOPS}"),
        }
    }
}

/// The attribute's name and the lengths.
pub type Picked = std::result::Result<(String, Vec<f64>), BadEdge>;

impl<'a> EdgeAttributes<'a> {
    pub fn new(weight: &'a Weight) -> Self {
        Self { weight, candidates: Vec::new(), other_names: Vec::new() }
    }

    pub fn could_be_length(&self, name: &str) -> bool {
        match self.weight {
            Weight::Auto => is_length_name(name),
            Weight::Column(Column::Name(wanted)) => name == wanted || name.eq_ignore_ascii_case(wanted),
            _ => false,
        }
    }

    /// Edges come in rising order.
    pub fn add(&mut self, edge: usize, name: &str, value: &str) {
        if !self.could_be_length(name) {
            if self.other_names.len() < NAMES_REMEMBERED && !self.other_names.iter().any(|known| known == name) {
                self.other_names.push(name.to_owned());
            }
            return;
        }
        let position = self.candidates.iter().position(|candidate| candidate.name == name).unwrap_or_else(|| {
            self.candidates.push(Candidate { name: name.into(), lengths: Vec::new(), invalid: None, repeated: None });
            self.candidates.len() - 1
        });
        let candidate = &mut self.candidates[position];
        if edge < candidate.lengths.len() {
            candidate.repeated.get_or_insert(edge);
        } else if edge == candidate.lengths.len() {
            match numbers::length(value.trim()) {
                Some(length) => candidate.lengths.push(length),
                None => candidate.invalid = Some(value.trim().to_owned()),
            }
        }
    }

    /// If hops will be counted although an attribute such as `length_km` is there.
    pub fn warning(&self) -> Option<String> {
        let resembles = |name: &&String| LENGTH_NAMES.iter().any(|usual| name.to_lowercase().contains(usual));
        let name = self.other_names.iter().find(resembles)?;
        (*self.weight == Weight::Auto && self.candidates.is_empty()).then(|| {
            format!(
                "no edge attribute has a usual name for lengths, so hops are counted; pass weight=None or weight={}",
                quote(name)
            )
        })
    }

    /// `None` for hops.
    pub fn finish(mut self, n_edges: usize) -> Result<Option<Picked>> {
        let names = self.candidates.iter().map(|candidate| &candidate.name).chain(&self.other_names);
        let names: Vec<&str> = names.map(String::as_str).collect();
        if n_edges == 0 {
            return Ok(None);
        }
        let Some(position) = pick_length(&names, self.weight, "edge attribute")? else { return Ok(None) };
        if position >= self.candidates.len() {
            return Err(fault(format!("the edge attribute is spelt {}", quote(names[position]))));
        }
        let Candidate { name, lengths, invalid, repeated } = self.candidates.swap_remove(position);
        Ok(Some(match repeated.or((lengths.len() < n_edges).then_some(lengths.len())) {
            Some(edge) => Err(BadEdge { edge, name, value: invalid, is_repeated: repeated.is_some() }),
            None => Ok((name, lengths)),
        }))
    }
}
