//! All that is wrong with a graph in one query.

use std::sync::Arc;

use super::{AnyNetwork, Edge, Failures, Graph, Length, Links, Network, Storage, Vertex};
use crate::{Error, Result, with_network};

/// Edges may grow by this share of their integer type in all. Three distances then still add up without overflow.
const GROWTH_SHARE: u128 = 16;

/// Failed edges and vertices, with all that fails along with them (tied arcs, and the hidden halves of zones), and
/// edges that slow down.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenario {
    failures: Failures,
    vertices: Vec<Vertex>,
    slowed: Vec<(Edge, u128)>,
}

impl Scenario {
    pub fn new(graph: &Graph, edges: &[Edge], vertices: &[Vertex]) -> Self {
        let mut scenario = Self::default();
        scenario.assign(graph, edges.iter().copied(), vertices.iter().copied());
        scenario
    }

    /// Replaces what fails, reusing the allocations.
    #[inline]
    pub fn assign(&mut self, graph: &Graph, edges: impl Iterator<Item = Edge>, vertices: impl Iterator<Item = Vertex>) {
        self.failures.assign(edges);
        self.failures.add_tied(graph);
        self.vertices.clear();
        self.vertices.extend(vertices.flat_map(|vertex| [vertex, graph.arrival(vertex)]));
        self.vertices.sort_unstable();
        self.vertices.dedup();
        self.slowed.clear();
    }

    /// Gives edges new lengths. An infinite one is a failure, and of two for one edge the longer counts.
    pub fn slow(&mut self, graph: &Graph, lengths: &[(Edge, f64)]) -> Result<()> {
        let mut failed = self.failures.edges().to_vec();
        for &(edge, length) in lengths {
            let old = graph.lengths()[graph.check_edge(edge.0.into())?];
            if length.is_nan() || length < old {
                return Err(Error::Query(format!("edge {edge} is {old} long, so its new length cannot be {length}")));
            }
            if length == f64::INFINITY {
                failed.push(edge);
            } else if length > old && graph.ends()[edge][0] != graph.ends()[edge][1] {
                let [old, new] = [old, length].map(|length| graph.scale().encode(length));
                self.slowed.extend((new > old).then(|| (edge, new - old)));
            }
        }
        self.failures = failed.into();
        self.failures.add_tied(graph);
        self.slowed.sort_unstable_by_key(|&(edge, growth)| (edge, std::cmp::Reverse(growth)));
        self.slowed.dedup_by_key(|&mut (edge, _)| edge);
        self.slowed.retain(|&(edge, _)| !self.failures.contains(edge));
        if self.fits::<u128>() {
            return Ok(());
        }
        Err(Error::Query("the new lengths are too large to add to the others; for a failure give inf".into()))
    }

    /// The edges that slow down, by rising id, each with the units that it gains.
    #[inline]
    pub fn slowed(&self) -> &[(Edge, u128)] {
        &self.slowed
    }

    /// Whether this type has room for the new lengths.
    pub(crate) fn fits<W: Length>(&self) -> bool {
        self.slowed.iter().fold(0, |sum, &(_, growth)| growth.plus(sum)) <= W::INFINITE.units() / GROWTH_SHARE
    }

    /// `graph` with the new lengths, in the same units. Nothing fails in it. It costs a pass over all edges.
    pub(crate) fn slowed_graph(&self, graph: &Graph) -> Graph {
        let network = match graph.network() {
            AnyNetwork::U32(network) if self.fits::<u32>() => AnyNetwork::U32(self.slowed_network(network)),
            AnyNetwork::U64(network) if self.fits::<u64>() => AnyNetwork::U64(self.slowed_network(network)),
            _ => AnyNetwork::U128(with_network!(graph, network => self.slowed_network(network))),
        };
        let (scale, n_zones, mut lengths) = (graph.scale(), graph.n_zones(), graph.lengths().to_vec());
        for &(edge, growth) in &self.slowed {
            lengths[edge] = scale.decode(scale.encode(lengths[edge]) + growth);
        }
        let (twins_by_length, incidence) = Default::default();
        let links = Links::default();
        Graph(Arc::new(Storage { lengths, scale, network, n_zones, links, twins_by_length, incidence }))
    }

    fn slowed_network<W: Length, Wide: Length>(&self, network: &Network<W>) -> Arc<Network<Wide>> {
        let widened = |edge| Wide::from_units(network.length(edge).widened());
        let mut lengths: Vec<Wide> = Edge::range(network.n_edges()).map(widened).collect();
        self.slowed.iter().for_each(|&(edge, growth)| lengths[edge] = lengths[edge] + Wide::from_units(growth));
        Arc::new(Network::new(network.n_vertices(), network.ends().to_vec(), lengths, network.is_directed()))
    }

    /// Whether `vertex` has failed.
    #[inline]
    pub(crate) fn is_dead(&self, vertex: Vertex) -> bool {
        self.vertices.binary_search(&vertex).is_ok()
    }

    /// Without the edges of the failed vertices.
    #[inline]
    pub fn failures(&self) -> &Failures {
        &self.failures
    }

    /// Distinct, by rising index.
    #[inline]
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// The failed edges and the edges of the failed vertices, if `graph` has them all.
    #[inline]
    pub fn lost_edges<'a>(&'a self, graph: &'a Graph) -> Result<impl Iterator<Item = Edge> + 'a> {
        self.failures.check(graph, None)?;
        self.vertices.last().map(|vertex| graph.check_vertex(vertex.0.into())).transpose()?;
        let at_vertices = self.vertices.iter().flat_map(|&vertex| graph.incident_edges(vertex));
        Ok(self.failures.edges().iter().chain(at_vertices).copied())
    }
}

/// What `edge` gains, in a list like [`Scenario::slowed`].
#[inline]
pub(crate) fn growth_in<W: Copy>(slowed: &[(Edge, W)], edge: Edge) -> Option<W> {
    slowed.binary_search_by_key(&edge, |&(edge, _)| edge).ok().map(|at| slowed[at].1)
}
