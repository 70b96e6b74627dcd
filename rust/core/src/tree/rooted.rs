//! A rooted tree on some of a graph's vertices.

use crate::{Edge, Vertex};

#[derive(Clone, Debug)]
pub struct Tree {
    order: Vec<Vertex>,
    parents: Vec<(Vertex, Edge)>,
}

impl Tree {
    pub fn new(n_vertices: usize) -> Self {
        Self { order: Vec::new(), parents: vec![(Vertex::NONE, Edge::NONE); n_vertices] }
    }

    /// Empties the tree but for `root`.
    pub fn start(&mut self, root: Vertex) {
        self.order.clear();
        self.order.push(root);
        self.parents[root] = (Vertex::NONE, Edge::NONE);
    }

    /// Sets the parent of a vertex that is not in the tree yet.
    #[inline]
    pub fn attach(&mut self, vertex: Vertex, parent: Vertex, edge: Edge) {
        self.parents[vertex] = (parent, edge);
    }

    /// Takes an attached vertex into the tree.
    #[inline]
    pub fn settle(&mut self, vertex: Vertex) {
        self.order.push(vertex);
    }

    pub fn root(&self) -> Vertex {
        self.order[0]
    }

    /// The tree's vertices, each after its parent.
    pub fn order(&self) -> &[Vertex] {
        &self.order
    }

    /// The parent of one of the tree's vertices and the edge to it; both `NONE` at the root.
    #[inline]
    pub fn parent(&self, vertex: Vertex) -> (Vertex, Edge) {
        self.parents[vertex]
    }

    /// `(vertex, parent, edge)` for all but the root, from the top down.
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = (Vertex, Vertex, Edge)> + Clone {
        self.order[1..].iter().map(|&vertex| (vertex, self.parents[vertex].0, self.parents[vertex].1))
    }
}
