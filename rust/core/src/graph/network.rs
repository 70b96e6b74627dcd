//! The compressed adjacency that searches run on.

use super::{Edge, EdgeMask, Length, Lists, Vertex};

/// An edge as seen from one of its ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Step<W> {
    pub length: W,
    /// The other end.
    pub to: Vertex,
    pub edge: Edge,
}

/// The steps from each vertex, by rising edge id.
pub type Adjacency<W> = Lists<Step<W>>;

/// Along the edges or against them. In an undirected graph both give the same adjacency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    /// The side whose terminals are searched from in this direction: 0 for the sources, 1 for the targets.
    #[inline]
    pub fn side(self) -> usize {
        self as usize
    }

    /// The source and the target, given the root of a search in this direction and a vertex that it reached.
    #[inline]
    pub fn pair(self, root: Vertex, reached: Vertex) -> [Vertex; 2] {
        if self == Self::Forward { [root, reached] } else { [reached, root] }
    }

    #[inline]
    pub fn opposite(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// A graph with integer lengths.
///
/// Self-loops and edges of infinite length lie on no shortest path. They keep their ids and ends, have the length
/// `W::INFINITE` here, and appear in no adjacency list.
#[derive(Debug)]
pub struct Network<W> {
    ends: Vec<[Vertex; 2]>,
    lengths: Vec<W>,
    forward: Adjacency<W>,
    backward: Option<Adjacency<W>>,
    uniform: bool,
    has_zeros: bool,
}

impl<W: Length> Network<W> {
    pub fn new(n_vertices: usize, ends: Vec<[Vertex; 2]>, lengths: Vec<W>, directed: bool) -> Self {
        let usable = Edge::range(ends.len()).filter(|&edge| lengths[edge].is_finite());
        let link = |edge: Edge, from: usize| {
            (ends[edge][from].index(), Step { length: lengths[edge], to: ends[edge][1 - from], edge })
        };
        let one_way = |from| Lists::group(n_vertices, usable.clone().map(|edge| link(edge, from)));
        let (forward, backward) = if directed {
            (one_way(0), Some(one_way(1)))
        } else {
            (Lists::group(n_vertices, usable.clone().flat_map(|edge| [link(edge, 0), link(edge, 1)])), None)
        };
        let links = forward.items();
        let uniform = links.iter().all(|link| link.length == links[0].length);
        let has_zeros = links.iter().any(|link| link.length == W::ZERO);
        Self { ends, lengths, forward, backward, uniform, has_zeros }
    }

    pub fn n_vertices(&self) -> usize {
        self.forward.len()
    }

    pub fn n_edges(&self) -> usize {
        self.ends.len()
    }

    /// The usable edges that have not failed.
    #[inline]
    pub fn edges_left<'a>(&'a self, failed: &'a EdgeMask) -> impl Iterator<Item = Edge> + 'a {
        Edge::range(self.n_edges()).filter(|&edge| self.length(edge).is_finite() && !failed.contains(edge))
    }

    /// The vertices less the edges that are left, if all `failed` ones were usable. A forest has so many components.
    pub fn least_components(&self, failed: &EdgeMask) -> usize {
        let n_usable = self.forward.items().len() >> usize::from(!self.is_directed());
        (self.n_vertices() + failed.edges().len()).saturating_sub(n_usable)
    }

    pub fn is_directed(&self) -> bool {
        self.backward.is_some()
    }

    /// Whether all usable edges are equally long, so that breadth-first search finds shortest paths.
    pub fn is_uniform(&self) -> bool {
        self.uniform
    }

    /// That length, if there is a usable edge.
    pub fn uniform_length(&self) -> Option<W> {
        self.forward.items().first().filter(|_| self.uniform).map(|link| link.length)
    }

    pub fn has_zeros(&self) -> bool {
        self.has_zeros
    }

    /// The tail and head of every edge.
    #[inline]
    pub fn ends(&self) -> &[[Vertex; 2]] {
        &self.ends
    }

    #[inline]
    pub fn other_end(&self, edge: Edge, end: Vertex) -> Vertex {
        let [tail, head] = self.ends[edge];
        Vertex(tail.0 ^ head.0 ^ end.0)
    }

    #[inline]
    pub fn length(&self, edge: Edge) -> W {
        self.lengths[edge]
    }

    #[inline]
    pub fn adjacency(&self, direction: Direction) -> &Adjacency<W> {
        match (direction, &self.backward) {
            (Direction::Backward, Some(backward)) => backward,
            _ => &self.forward,
        }
    }

    /// The links at `vertex`, whichever way they point.
    pub fn links_at(&self, vertex: Vertex) -> impl Iterator<Item = &Step<W>> + Clone {
        self.forward[vertex].iter().chain(self.backward.as_ref().map_or(&[][..], |backward| &backward[vertex]))
    }

    /// The steps of one full search: a vertex or a link each.
    pub fn search_cost(&self) -> usize {
        self.n_vertices() + self.forward.items().len()
    }

    pub fn nbytes(&self) -> usize {
        let adjacency = self.forward.nbytes() + self.backward.as_ref().map_or(0, Lists::nbytes);
        size_of_val(&self.ends[..]) + size_of_val(&self.lengths[..]) + adjacency
    }
}
