//! The things that can fail.

use crate::graph::Lists;
use crate::{Edge, Error, Failures, Graph, Result, Vertex};

/// Each candidate is a set of edges and vertices that fail together: one edge, one vertex, or a shared-risk group.
#[derive(Clone, Debug)]
pub struct Candidates {
    edges: Lists<Edge>,
    vertices: Lists<Vertex>,
}

/// What fails when some candidates do.
#[derive(Clone, Debug, Default)]
pub(super) struct Scenario {
    pub failures: Failures,
    /// Distinct, by rising index.
    pub vertices: Vec<Vertex>,
}

impl Candidates {
    /// Candidate `i` is `edges[i]` together with `vertices[i]`.
    pub fn new(edges: Lists<Edge>, vertices: Lists<Vertex>) -> Result<Self> {
        if edges.len() != vertices.len() {
            return Err(Error::Query(format!("{} lists of edges but {} of vertices", edges.len(), vertices.len())));
        }
        Ok(Self { edges, vertices })
    }

    /// Every edge by itself.
    pub fn every_edge(graph: &Graph) -> Self {
        let edges = Edge::range(graph.n_edges()).map(|edge| (edge.index(), edge));
        Self { edges: Lists::group(graph.n_edges(), edges), vertices: Lists::group(graph.n_edges(), [].into_iter()) }
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// Makes `scenario` the failure of these candidates.
    pub(super) fn fill(&self, members: &[u32], scenario: &mut Scenario) {
        scenario.failures.assign(members.iter().flat_map(|&member| self.edges.get(member as usize)).copied());
        scenario.vertices.clear();
        if self.has_vertices() {
            scenario.vertices.extend(members.iter().flat_map(|&member| self.vertices.get(member as usize)));
            scenario.vertices.sort_unstable();
            scenario.vertices.dedup();
        }
    }

    pub(super) fn check(&self, graph: &Graph) -> Result<()> {
        self.edges.items().iter().try_for_each(|edge| graph.check_edge(edge.0.into()).map(drop))?;
        self.vertices.items().iter().try_for_each(|vertex| graph.check_vertex(vertex.0.into()).map(drop))
    }

    pub(super) fn has_vertices(&self) -> bool {
        !self.vertices.items().is_empty()
    }

    pub(super) fn n_edges(&self, candidate: u32) -> usize {
        self.edges.get(candidate as usize).len()
    }

    /// Its edge, if the candidate is one edge and nothing more.
    pub(super) fn lone_edge(&self, candidate: u32) -> Option<Edge> {
        match (self.edges.get(candidate as usize), self.vertices.get(candidate as usize)) {
            (&[edge], []) => Some(edge),
            _ => None,
        }
    }
}
