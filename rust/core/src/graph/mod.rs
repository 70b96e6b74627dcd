//! The graph model: compressed adjacency, integer lengths, links, hidden vertices, and what fails.

mod components;
mod failures;
mod ids;
mod length;
mod links;
mod lists;
mod network;
#[doc(hidden)]
pub mod pairing;
mod parts;
mod scale;
mod scenario;
mod terminals;

use std::sync::{Arc, OnceLock};

#[doc(hidden)]
pub use components::Components;
#[doc(hidden)]
pub use failures::EdgeMask;
pub use failures::Failures;
pub use ids::{Edge, Vertex};
#[doc(hidden)]
pub use length::Length;
#[doc(hidden)]
pub use links::Links;
pub use lists::Lists;
#[doc(hidden)]
pub use network::{Adjacency, Direction, Network, Step};
#[doc(hidden)]
pub use parts::Parts;
#[doc(hidden)]
pub use scale::Scale;
use scale::Width;
#[doc(hidden)]
pub use scenario::Scenario;
pub(crate) use scenario::growth_in;
pub use terminals::{Terminals, VertexSet};

use crate::run::bytes_of;
use crate::{Control, Error, Result};

/// The most vertices, and the most edges, in a graph. Both directions of every edge then have a 32-bit position.
pub const MAX_SIZE: usize = (1 << 31) - 1;

/// A graph's [`Network`], in the integer type that its lengths need. Open it with [`with_network!`](crate::with_network).
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum AnyNetwork {
    U32(Arc<Network<u32>>),
    U64(Arc<Network<u64>>),
    U128(Arc<Network<u128>>),
}

/// Evaluates `$body` with `$network` bound to the graph's `&Arc<Network<W>>`, whichever `W` that is.
#[doc(hidden)]
#[macro_export]
macro_rules! with_network {
    ($graph:expr, $network:ident => $body:expr) => {
        match $graph.network() {
            $crate::graph::AnyNetwork::U32($network) => $body,
            $crate::graph::AnyNetwork::U64($network) => $body,
            $crate::graph::AnyNetwork::U128($network) => $body,
        }
    };
}

/// An immutable graph. Clones share the data.
///
/// Parallel edges, self-loops and zero lengths are kept. An edge of infinite length is there, but unusable. If a
/// file gave two arcs for one row, [`Failures::new`] makes them fail together.
///
/// ```
/// let graph = ftdiam::Graph::from_edges(3, [(0, 1, 1.5), (1, 2, 2.0)], false)?;
/// assert_eq!((graph.n_vertices(), graph.lengths()), (3, &[1.5, 2.0][..]));
/// # Ok::<(), ftdiam::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph(Arc<Storage>);

#[derive(Debug)]
struct Storage {
    lengths: Vec<f64>,
    scale: Scale,
    network: AnyNetwork,
    n_zones: usize,
    links: Links,
    twins_by_length: OnceLock<Vec<Edge>>,
    /// Every edge at each vertex, unusable ones too. Only look-ups by name need it.
    incidence: OnceLock<Lists<Edge>>,
}

impl Graph {
    /// Edge `i` joins `ends[i]` and is `lengths[i]` long.
    ///
    /// # Errors
    /// [`Error::Length`] for a negative or NaN length, [`Error::Resource`] if the graph does not fit in memory, and
    /// [`Error::Graph`] for an unknown vertex, arrays of unequal length or lengths that cannot be added accurately.
    pub fn new(n_vertices: usize, ends: Vec<[Vertex; 2]>, lengths: Vec<f64>, directed: bool) -> Result<Self> {
        Self::from_parts(Parts { n_vertices, ends, lengths, directed, ..Parts::default() })
    }

    #[doc(hidden)]
    pub fn from_parts(mut parts: Parts) -> Result<Self> {
        validate(&parts)?;
        parts.split_zones();
        let Parts { n_vertices, ends, lengths, directed, n_zones, links } = parts;
        let is_usable = |edge: Edge| ends[edge][0] != ends[edge][1] && lengths[edge].is_finite();
        let usable_lengths = Edge::range(ends.len()).filter(|&edge| is_usable(edge)).map(|edge| lengths[edge]);
        let (scale, width) = Scale::fit(usable_lengths, n_vertices)?;
        let network = match width {
            Width::U32 => AnyNetwork::U32(encode(n_vertices, ends, &lengths, scale, directed)?),
            Width::U64 => AnyNetwork::U64(encode(n_vertices, ends, &lengths, scale, directed)?),
            Width::U128 => AnyNetwork::U128(encode(n_vertices, ends, &lengths, scale, directed)?),
        };
        let (twins_by_length, incidence) = Default::default();
        Ok(Self(Arc::new(Storage { lengths, scale, network, n_zones, links, twins_by_length, incidence })))
    }

    /// From `(tail, head, length)` triples.
    ///
    /// # Errors
    /// Those of [`Self::new`].
    pub fn from_edges(
        n_vertices: usize,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
        directed: bool,
    ) -> Result<Self> {
        let (ends, lengths) = edges.into_iter().map(|(u, v, length)| ([Vertex(u), Vertex(v)], length)).unzip();
        Self::new(n_vertices, ends, lengths, directed)
    }

    #[inline]
    #[doc(hidden)]
    pub fn network(&self) -> &AnyNetwork {
        &self.0.network
    }

    #[inline]
    #[doc(hidden)]
    pub fn scale(&self) -> Scale {
        self.0.scale
    }

    pub fn n_vertices(&self) -> usize {
        with_network!(self, network => network.n_vertices())
    }

    #[inline]
    pub fn n_edges(&self) -> usize {
        self.0.lengths.len()
    }

    pub fn is_directed(&self) -> bool {
        with_network!(self, network => network.is_directed())
    }

    /// The tail and head of every edge.
    #[inline]
    pub fn ends(&self) -> &[[Vertex; 2]] {
        with_network!(self, network => network.ends())
    }

    /// The length of every edge, as it was given.
    pub fn lengths(&self) -> &[f64] {
        &self.0.lengths
    }

    /// The edge with this id, or an [`Error::Query`].
    #[inline]
    pub fn check_edge(&self, id: i128) -> Result<Edge> {
        match self.n_edges() as i128 {
            n_edges if (0..n_edges).contains(&id) => Ok(Edge(id as u32)),
            0 => Err(Error::Query(format!("there is no edge {id}: the graph has no edges"))),
            n_edges => Err(Error::Query(format!("there is no edge {id}: ids run from 0 to {}", n_edges - 1))),
        }
    }

    /// The vertex with this index, or an [`Error::Query`].
    #[inline]
    pub fn check_vertex(&self, index: i128) -> Result<Vertex> {
        let n_vertices = self.n_vertices();
        if (0..n_vertices as i128).contains(&index) {
            return Ok(Vertex(index as u32));
        }
        Err(Error::Query(format!("there is no vertex with index {index}: the graph has {n_vertices} vertices")))
    }

    /// The edges that start or end at `vertex`, by rising id.
    pub fn incident_edges(&self, vertex: Vertex) -> &[Edge] {
        let incidence = self.0.incidence.get_or_init(|| {
            let at_ends = Edge::range(self.n_edges()).zip(self.ends()).flat_map(|(edge, &[tail, head])| {
                std::iter::once((tail.index(), edge)).chain((tail != head).then_some((head.index(), edge)))
            });
            Lists::group(self.n_vertices(), at_ends)
        });
        &incidence[vertex]
    }

    /// The edges from `tail` to `head` (between them, if the graph is undirected), by rising id.
    pub fn edges_between(&self, tail: Vertex, head: Vertex) -> impl Iterator<Item = Edge> {
        let fewer = std::cmp::min_by_key(self.incident_edges(tail), self.incident_edges(head), |edges| edges.len());
        let (ends, directed) = (self.ends(), self.is_directed());
        fewer.iter().copied().filter(move |&e| ends[e] == [tail, head] || (!directed && ends[e] == [head, tail]))
    }

    /// The graph with every edge turned round. Edge ids stay.
    ///
    /// # Errors
    /// [`Error::Resource`] if the copy does not fit in memory.
    pub fn reversed(&self) -> Result<Self> {
        Self::from_parts(self.stored_parts().reversed())
    }

    /// The components over the usable edges; the strong ones if the graph is directed.
    #[doc(hidden)]
    pub fn components(&self, control: &Control) -> Result<Components> {
        with_network!(self, network => Components::of(network, &EdgeMask::new(self.n_edges()), control))
    }

    /// The largest component (strong, if the graph is directed), and its vertices and edges as they are known here.
    ///
    /// # Errors
    /// [`Error::Resource`] if the copy does not fit in memory.
    pub fn largest_component(&self, control: &Control) -> Result<(Self, Vec<Vertex>, Vec<Edge>)> {
        let vertices = self.components(control)?.largest();
        let (parts, edges) = self.stored_parts().restricted(&vertices);
        Ok((Self::from_parts(parts)?, vertices, edges))
    }
}

/// The same vertices, and the same edges in the same order.
impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.n_vertices() == other.n_vertices()
                && self.is_directed() == other.is_directed()
                && self.ends() == other.ends()
                && self.lengths() == other.lengths())
    }
}

fn validate(parts: &Parts) -> Result<()> {
    let &Parts { n_vertices, ref ends, ref lengths, directed, n_zones, ref links } = parts;
    if ends.len() != lengths.len() {
        return Err(Error::Graph(format!("there are {} edges but {} lengths", ends.len(), lengths.len())));
    }
    if n_vertices.max(ends.len()).saturating_add(n_zones) > MAX_SIZE {
        return Err(Error::Graph(format!(
            "{n_vertices} vertices and {} edges are too many: a graph has at most {MAX_SIZE} of each",
            ends.len()
        )));
    }
    if n_zones > n_vertices || !links.fit(ends) || (!directed && (n_zones > 0 || !links.twins.is_empty())) {
        return Err(Error::Graph("the zones or the links do not fit the graph".into()));
    }
    for (edge, (ends, &length)) in Edge::range(ends.len()).zip(ends.iter().zip(lengths)) {
        if let Some(end) = ends.iter().find(|end| end.index() >= n_vertices) {
            return Err(Error::Graph(format!("edge {edge} ends at vertex {end}, but there are {n_vertices} vertices")));
        }
        if length.is_nan() || length < 0.0 {
            return Err(Error::Length { edge, length });
        }
    }
    Ok(())
}

fn encode<W: Length>(
    n_vertices: usize,
    ends: Vec<[Vertex; 2]>,
    lengths: &[f64],
    scale: Scale,
    directed: bool,
) -> Result<Arc<Network<W>>> {
    let bytes = bytes_of::<[u32; 2]>(n_vertices) + bytes_of::<([Step<W>; 2], W)>(ends.len());
    let what = format!("a graph of {n_vertices} vertices and {} edges", ends.len());
    Control::new().require_memory(bytes, &what, "number the vertices without gaps, or use a larger machine")?;
    let units = ends.iter().zip(lengths).map(|([tail, head], &length)| {
        if tail != head && length.is_finite() { W::from_units(scale.encode(length)) } else { W::INFINITE }
    });
    let units = units.collect();
    Ok(Arc::new(Network::new(n_vertices, ends, units, directed)))
}
