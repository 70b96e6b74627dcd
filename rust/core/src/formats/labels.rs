//! Vertex ids as files write them.

use foldhash::HashMap;

use super::text::quote;
use crate::Vertex;

/// Vertex ids or edge keys, all of one kind. The [module](super) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Labels {
    /// `1..=count`.
    Numbered(usize),
    Integers(Vec<i64>),
    Texts(Vec<String>),
    /// JSON values of several types, or lists, each as JSON text.
    Json(Vec<String>),
}

impl Default for Labels {
    fn default() -> Self {
        Self::Numbered(0)
    }
}

impl Labels {
    /// Integers if all are written as plain integers.
    pub(super) fn from_untyped(texts: Vec<String>) -> Self {
        let integers: Option<Vec<i64>> = texts.iter().map(|text| plain_integer(text)).collect();
        integers.map_or(Self::Texts(texts), Self::Integers)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Numbered(count) => *count,
            Self::Integers(values) => values.len(),
            Self::Texts(values) | Self::Json(values) => values.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// For a message.
    pub(super) fn show(&self, vertex: Vertex) -> String {
        match self {
            Self::Numbered(_) => (vertex.index() + 1).to_string(),
            Self::Integers(values) => values[vertex].to_string(),
            Self::Texts(values) | Self::Json(values) => quote(&values[vertex]),
        }
    }

    pub(super) fn select(&self, positions: impl Iterator<Item = usize>) -> Self {
        match self {
            Self::Numbered(_) => Self::Integers(positions.map(|position| position as i64 + 1).collect()),
            Self::Integers(values) => Self::Integers(positions.map(|position| values[position]).collect()),
            Self::Texts(values) => Self::Texts(positions.map(|position| values[position].clone()).collect()),
            Self::Json(values) => Self::Json(positions.map(|position| values[position].clone()).collect()),
        }
    }
}

/// `007` and `+7` are not plain: as integers they would become the vertex `7`.
pub fn plain_integer(text: &str) -> Option<i64> {
    matches!(text.as_bytes(), [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]).then(|| text.parse().ok())?
}

/// Numbers ids in the order of their first appearance. Integer ids, the usual kind in large files, take no strings.
#[derive(Default)]
pub struct Interner {
    integers: HashMap<i64, Vertex>,
    texts: HashMap<String, Vertex>,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.integers.len() + self.texts.len()
    }

    pub fn get(&self, id: &str) -> Option<Vertex> {
        plain_integer(id).map_or_else(|| self.texts.get(id), |integer| self.integers.get(&integer)).copied()
    }

    pub fn intern(&mut self, id: &str) -> Vertex {
        let next = Vertex::new(self.len());
        match plain_integer(id) {
            Some(integer) => *self.integers.entry(integer).or_insert(next),
            None => self.texts.get(id).copied().unwrap_or_else(|| *self.texts.entry(id.to_owned()).or_insert(next)),
        }
    }

    pub fn into_labels(self) -> Labels {
        if self.texts.is_empty() {
            let mut values = vec![0; self.len()];
            self.integers.into_iter().for_each(|(value, vertex)| values[vertex] = value);
            return Labels::Integers(values);
        }
        let mut values = vec![String::new(); self.len()];
        let integers = self.integers.into_iter().map(|(value, vertex)| (value.to_string(), vertex));
        integers.chain(self.texts).for_each(|(value, vertex)| values[vertex] = value);
        Labels::Texts(values)
    }
}
