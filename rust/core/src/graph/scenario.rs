//! All that is wrong with a graph in one query.

use super::{Edge, Failures, Graph, Vertex};
use crate::Result;

/// Failed edges and vertices, with all that fails along with them: tied arcs, and the hidden halves of zones.
#[derive(Clone, Debug, Default)]
pub struct Scenario {
    failures: Failures,
    vertices: Vec<Vertex>,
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
