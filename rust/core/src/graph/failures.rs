//! Sets of failed edges: a sorted list for queries, and a mask for searches.

use super::{Edge, Graph, Vertex};
use crate::{Error, Result};

/// Distinct edges, by rising id.
///
/// ```
/// # use ftdiam::{Edge, Failures, Graph};
/// let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)], false)?;
/// assert_eq!(Failures::new(&graph, [1, 0, 1])?.edges(), [Edge(0), Edge(1)]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Failures(Vec<Edge>);

impl Failures {
    pub fn none() -> Self {
        Self::default()
    }

    /// Order and repeats do not matter. Both arcs of a two-way row fail if either does.
    ///
    /// # Errors
    /// [`Error::Query`] for an id that is no edge of `graph`.
    pub fn new(graph: &Graph, ids: impl IntoIterator<Item = u32>) -> Result<Self> {
        let mut failures = Self::from(ids.into_iter().map(Edge).collect::<Vec<_>>());
        failures.add_tied(graph);
        failures.check(graph, None)?;
        Ok(failures)
    }

    /// Replaces the edges, reusing the allocation.
    #[inline]
    pub fn assign(&mut self, edges: impl IntoIterator<Item = Edge>) {
        self.0.clear();
        self.0.extend(edges);
        *self = Self::from(std::mem::take(&mut self.0));
    }

    /// Adds the other arc of every two-way row.
    #[inline]
    #[doc(hidden)]
    pub fn add_tied(&mut self, graph: &Graph) {
        if graph.links().ties_rows {
            for position in 0..self.0.len() {
                self.0.extend(graph.links().tied_to(self.0[position]));
            }
            *self = Self::from(std::mem::take(&mut self.0));
        }
    }

    /// # Errors
    /// [`Error::Query`] unless these are edges of `graph`, no more than `sensitivity` of them, and no two-way row fails
    /// by half.
    #[inline]
    pub fn check(&self, graph: &Graph, sensitivity: Option<usize>) -> Result<()> {
        if let Some(&edge) = self.0.last() {
            graph.check_edge(edge.0.into())?;
        }
        let links = graph.links();
        let is_half = |edge: &&Edge| links.tied_to(**edge).is_some_and(|twin| !self.contains(twin));
        if links.ties_rows
            && let Some(edge) = self.0.iter().find(is_half)
        {
            return Err(Error::Query(format!("edge {edge} is half of a two-way row; make the set with Failures::new")));
        }
        match sensitivity {
            Some(f) if self.0.len() > f => Err(Error::Query(format!(
                "{} distinct edges fail, but this oracle was built for at most f={f}{}",
                self.0.len(),
                if links.ties_rows { "; a two-way row is two edges" } else { "" }
            ))),
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.0
    }

    #[inline]
    pub fn contains(&self, edge: Edge) -> bool {
        self.0.binary_search(&edge).is_ok()
    }

    /// Fills `endpoints` with V(F), by rising index.
    pub(crate) fn endpoints_into(&self, graph: &Graph, endpoints: &mut Vec<Vertex>) {
        endpoints.clear();
        endpoints.extend(self.0.iter().flat_map(|&edge| graph.ends()[edge]));
        endpoints.sort_unstable();
        endpoints.dedup();
    }
}

impl From<Vec<Edge>> for Failures {
    fn from(mut edges: Vec<Edge>) -> Self {
        edges.sort_unstable();
        edges.dedup();
        Self(edges)
    }
}

/// A set of edges with constant-time membership that clears in time proportional to its size.
#[derive(Clone, Debug)]
pub struct EdgeMask {
    bits: Vec<u64>,
    members: Vec<Edge>,
}

impl EdgeMask {
    pub fn new(n_edges: usize) -> Self {
        Self { bits: vec![0; n_edges.div_ceil(64)], members: Vec::new() }
    }

    #[inline]
    pub fn contains(&self, edge: Edge) -> bool {
        self.bits[edge.index() / 64] >> (edge.0 % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, edge: Edge) {
        if !self.contains(edge) {
            self.bits[edge.index() / 64] |= 1 << (edge.0 % 64);
            self.members.push(edge);
        }
    }

    /// Replaces the members.
    #[inline]
    pub fn assign(&mut self, edges: impl IntoIterator<Item = Edge>) {
        for edge in self.members.drain(..) {
            self.bits[edge.index() / 64] = 0;
        }
        edges.into_iter().for_each(|edge| self.insert(edge));
    }

    /// The members, in the order they were added.
    #[inline]
    pub fn edges(&self) -> &[Edge] {
        &self.members
    }
}
