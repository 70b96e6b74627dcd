//! The sources S and the targets T.

use super::{Graph, Vertex};
use crate::{Error, Result};

/// A non-empty set of vertices that remembers the order they were given in.
///
/// It is one side of [`Terminals`], which has an example. It takes O(n) space, and tests membership in O(1) time.
#[derive(Clone, Debug)]
pub struct VertexSet {
    members: Vec<Vertex>,
    is_member: Vec<bool>,
}

impl VertexSet {
    /// `None` is every vertex. `name` stands in error messages.
    pub(crate) fn new(n_vertices: usize, vertices: Option<&[Vertex]>, name: &str) -> Result<Self> {
        if n_vertices == 0 {
            return Err(Error::Graph("the graph has no vertices, so there are no distances to measure".into()));
        }
        let Some(vertices) = vertices else {
            return Ok(Self { members: Vertex::range(n_vertices).collect(), is_member: vec![true; n_vertices] });
        };
        if vertices.is_empty() {
            return Err(Error::Graph(format!("{name} is empty; give at least one vertex")));
        }
        if let Some(vertex) = vertices.iter().find(|vertex| vertex.index() >= n_vertices) {
            return Err(Error::Graph(format!("{name} holds vertex {vertex}, but there are {n_vertices} vertices")));
        }
        let mut is_member = vec![false; n_vertices];
        let members = vertices.iter().copied().filter(|&v| !std::mem::replace(&mut is_member[v], true)).collect();
        Ok(Self { members, is_member })
    }

    #[inline]
    pub fn members(&self) -> &[Vertex] {
        &self.members
    }

    #[inline]
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.is_member[vertex]
    }

    pub(crate) fn is_everything(&self) -> bool {
        self.members.len() == self.is_member.len()
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.members[..]) + self.is_member.len()
    }
}

impl PartialEq for VertexSet {
    fn eq(&self, other: &Self) -> bool {
        self.is_member == other.is_member
    }
}

/// The sources S and the targets T. They may overlap.
///
/// ```
/// # use ftdiam::{Graph, Terminals, Vertex};
/// let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)], false)?;
/// let from_first_to_all = Terminals::new(&graph, Some(&[Vertex(0)]), None)?;
/// assert_eq!(from_first_to_all.targets, Terminals::all(&graph)?.targets);
/// # Ok::<(), ftdiam::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Terminals {
    pub sources: VertexSet,
    pub targets: VertexSet,
}

impl Terminals {
    /// `None` is every vertex.
    ///
    /// # Errors
    /// [`Error::Graph`] for an empty side or an unknown vertex.
    pub fn new(graph: &Graph, sources: Option<&[Vertex]>, targets: Option<&[Vertex]>) -> Result<Self> {
        let shown = (graph.n_zones() > 0).then(|| Vertex::range(graph.n_shown_vertices()).collect::<Vec<_>>());
        let arrivals =
            targets.or(shown.as_deref()).map(|ends| ends.iter().map(|&end| graph.arrival(end)).collect::<Vec<_>>());
        Ok(Self {
            sources: VertexSet::new(graph.n_vertices(), sources.or(shown.as_deref()), "sources")?,
            targets: VertexSet::new(graph.n_vertices(), arrivals.as_deref(), "targets")?,
        })
    }

    /// S = T = V.
    ///
    /// # Errors
    /// [`Error::Graph`] if there are no vertices.
    pub fn all(graph: &Graph) -> Result<Self> {
        Self::new(graph, None, None)
    }

    /// Fails unless these terminals were made for a graph of this size.
    pub(crate) fn check(&self, graph: &Graph) -> Result<()> {
        if [&self.sources, &self.targets].iter().all(|side| side.is_member.len() == graph.n_vertices()) {
            return Ok(());
        }
        Err(Error::Graph("the terminals belong to another graph".into()))
    }

    /// The sources for 0, the targets for 1.
    #[inline]
    pub(crate) fn side(&self, side: usize) -> &VertexSet {
        [&self.sources, &self.targets][side]
    }

    /// The side that has fewer members; the sources if they are as many.
    pub(crate) fn smaller_side(&self) -> usize {
        usize::from(self.targets.members.len() < self.sources.members.len())
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.sources == self.targets
    }

    pub fn nbytes(&self) -> usize {
        self.sources.nbytes() + self.targets.nbytes()
    }
}
