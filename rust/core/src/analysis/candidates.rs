//! The things that can fail.

use crate::graph::{Lists, Scenario};
use crate::{Edge, Error, Graph, Result, Vertex};

/// Each candidate is a set of edges and vertices that fail together: one edge, one vertex, or a shared-risk group.
///
/// They are numbered from 0. [`Sweep`](super::Sweep) and [`Simulation`](super::Simulation) report those numbers.
///
/// ```
/// # use ftdiam::{Edge, Vertex, analysis::Candidates, graph::Lists};
/// let (mut edges, mut vertices) = (Lists::default(), Lists::default());
/// // Two cables in one duct.
/// edges.push([Edge(0), Edge(1)]);
/// vertices.push([]);
/// // A router.
/// edges.push([]);
/// vertices.push([Vertex(2)]);
/// assert_eq!(Candidates::new(edges, vertices)?.len(), 2);
/// # Ok::<(), ftdiam::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Candidates {
    edges: Lists<Edge>,
    vertices: Lists<Vertex>,
}

impl Candidates {
    /// Candidate `i` is `edges[i]` together with `vertices[i]`.
    ///
    /// # Errors
    /// [`Error::Query`] if there are not as many lists of edges as of vertices.
    pub fn new(edges: Lists<Edge>, vertices: Lists<Vertex>) -> Result<Self> {
        if edges.len() != vertices.len() {
            return Err(Error::Query(format!("{} lists of edges but {} of vertices", edges.len(), vertices.len())));
        }
        Ok(Self { edges, vertices })
    }

    /// Every edge by itself. The two arcs of a two-way row count once.
    pub fn every_edge(graph: &Graph) -> Self {
        let edges = graph.first_of_rows().enumerate();
        let count = edges.clone().count();
        Self { edges: Lists::group(count, edges), vertices: Lists::group(count, [].into_iter()) }
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// Makes `scenario` the failure of these candidates.
    pub(super) fn fill(&self, graph: &Graph, members: &[u32], scenario: &mut Scenario) {
        let edges = members.iter().flat_map(|&member| self.edges.get(member as usize));
        let with_vertices = if self.has_vertices() { members } else { &[] };
        let vertices = with_vertices.iter().flat_map(|&member| self.vertices.get(member as usize));
        scenario.assign(graph, edges.copied(), vertices.copied());
    }

    /// The same candidates with their tied arcs, if `graph` has all that they name.
    pub(super) fn checked(mut self, graph: &Graph) -> Result<Self> {
        self.edges.items().iter().try_for_each(|edge| graph.check_edge(edge.0.into()).map(drop))?;
        self.vertices.items().iter().try_for_each(|vertex| graph.check_vertex(vertex.0.into()).map(drop))?;
        if graph.links().ties_rows {
            for edges in std::mem::take(&mut self.edges).iter() {
                self.edges.push(Scenario::new(graph, edges, &[]).failures().edges().iter().copied());
            }
        }
        Ok(self)
    }

    pub(super) fn check_probabilities(&self, probabilities: &[f64]) -> Result<()> {
        let (count, n) = (probabilities.len(), self.len());
        match probabilities.iter().find(|probability| !(0.0..=1.0).contains(*probability)) {
            _ if count != n => Err(Error::Query(format!("there are {count} probabilities for {n} candidates"))),
            Some(bad) => Err(Error::Query(format!("a probability is from 0 to 1, not {bad}"))),
            None => Ok(()),
        }
    }

    pub(super) fn has_vertices(&self) -> bool {
        !self.vertices.items().is_empty()
    }

    pub(super) fn n_edges(&self, candidate: u32) -> usize {
        self.edges.get(candidate as usize).len()
    }

    /// Its edges, if the candidate is one edge or two opposite arcs and nothing more. No path meets it twice.
    pub(super) fn as_link(&self, graph: &Graph, candidate: u32) -> Option<&[Edge]> {
        match (self.edges.get(candidate as usize), self.vertices.get(candidate as usize)) {
            (edges @ [_], []) => Some(edges),
            (edges @ &[a, b], []) if graph.are_opposite(a, b) => Some(edges),
            _ => None,
        }
    }
}
