//! A tree that tells in constant time whether an edge lies above a vertex.
//!
//! The paper's queries do this with lowest common ancestors, but only ask whether the LCA of u and x is u. Preorder
//! intervals answer that with one comparison, and need less space than an [`Lca`](super::Lca).

use super::{Interval, Intervals, Tree};
use crate::codec::{Reader, Writer};
use crate::{Edge, Graph, Result, Vertex, record};

#[derive(Clone, Copy)]
struct Node {
    parent_edge: Edge,
    subtree: Interval,
}

record!(Node { parent_edge: Edge, subtree: Interval });

pub struct Ancestors(Vec<Node>);

impl Ancestors {
    pub const BYTES_PER_VERTEX: usize = size_of::<Node>();

    pub fn new(n_vertices: usize, tree: &Tree, intervals: &mut Intervals) -> Self {
        let mut nodes = vec![Node { parent_edge: Edge::NONE, subtree: Interval::default() }; n_vertices];
        let subtrees = intervals.number(tree, |_| true);
        for &vertex in tree.order() {
            nodes[vertex] = Node { parent_edge: tree.parent(vertex).1, subtree: subtrees[vertex] };
        }
        Self(nodes)
    }

    /// The end of `edge` that is farther from the root; `None` unless it is a tree edge.
    ///
    /// That one end is an ancestor of the other would not show this: chords and parallel edges pass that test too.
    #[inline]
    pub fn lower_end(&self, graph: &Graph, edge: Edge) -> Option<Vertex> {
        graph.ends()[edge].into_iter().find(|&end| self.0[end].parent_edge == edge)
    }

    /// The preorder numbers at and below a vertex of the tree.
    #[inline]
    pub fn subtree(&self, vertex: Vertex) -> Interval {
        self.0[vertex].subtree
    }

    /// Whether `upper` is the lowest common ancestor of itself and `lower`. Both are in the tree.
    #[inline]
    pub fn is_ancestor(&self, upper: Vertex, lower: Vertex) -> bool {
        self.subtree(upper).contains(self.subtree(lower).start)
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.array(&self.0)
    }

    pub fn load(reader: &mut Reader, graph: &Graph) -> Result<Self> {
        reader.array_where(graph.n_vertices(), "a tree", |node: &Node| node.subtree.start <= node.subtree.end).map(Self)
    }
}
