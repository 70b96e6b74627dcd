//! Stored distances of the intact graph.

use crate::graph::{Direction, Length, Network};
use crate::tree::Tree;
use crate::{Control, Result, Vertex};

const NO_ROW: u32 = u32::MAX;

/// The distances from `root` to every vertex; from every vertex to `root` if the direction is backward.
pub struct Row<W> {
    pub root: Vertex,
    pub direction: Direction,
    pub distances: Vec<W>,
}

/// Rows that can be found by their root. In an undirected graph one row serves both directions.
pub struct Rows<W> {
    rows: Vec<Row<W>>,
    /// For each direction that differs, the position of each vertex's row.
    positions: Vec<Vec<u32>>,
    /// Vertices near the middle of the graph that have rows in both directions, the most useful first.
    pub centres: Vec<Vertex>,
}

impl<W: Length> Rows<W> {
    pub fn new(network: &Network<W>) -> Self {
        let positions = vec![vec![NO_ROW; network.n_vertices()]; 1 + usize::from(network.is_directed())];
        Self { rows: Vec::new(), positions, centres: Vec::new() }
    }

    #[inline]
    fn table(&self, direction: Direction) -> usize {
        direction.side().min(self.positions.len() - 1)
    }

    #[inline]
    pub fn position(&self, root: Vertex, direction: Direction) -> Option<usize> {
        Some(self.positions[self.table(direction)][root]).filter(|&position| position != NO_ROW).map(|p| p as usize)
    }

    #[inline]
    pub fn find(&self, root: Vertex, direction: Direction) -> Option<&Row<W>> {
        self.position(root, direction).map(|position| &self.rows[position])
    }

    /// Adds `row`, unless there is one like it.
    pub fn insert(&mut self, row: Row<W>) {
        if self.position(row.root, row.direction).is_none() {
            let table = self.table(row.direction);
            self.positions[table][row.root] = self.rows.len() as u32;
            self.rows.push(row);
        }
    }

    #[inline]
    pub fn all(&self) -> &[Row<W>] {
        &self.rows
    }

    pub fn nbytes(&self) -> usize {
        let rows: usize = self.rows.iter().map(|row| size_of_val(&row.distances[..])).sum();
        rows + self.positions.iter().map(|positions| size_of_val(&positions[..])).sum::<usize>()
    }
}

/// Turns rows into trees of shortest paths, taking ties as they come.
pub struct RowTree {
    tree: Tree,
    is_in_tree: Vec<bool>,
}

impl RowTree {
    pub fn new<W: Length>(network: &Network<W>) -> Self {
        Self { tree: Tree::new(network.n_vertices()), is_in_tree: vec![false; network.n_vertices()] }
    }

    /// Breadth first along the links that lie on shortest paths.
    pub fn grow<W: Length>(&mut self, network: &Network<W>, row: &Row<W>, control: &Control) -> Result<&Tree> {
        self.is_in_tree.fill(false);
        self.is_in_tree[row.root] = true;
        self.tree.start(row.root);
        let mut next = 0;
        while let Some(&vertex) = self.tree.order().get(next) {
            let links = &network.adjacency(row.direction)[vertex];
            for link in links.iter().filter(|link| row.distances[vertex] + link.length == row.distances[link.to]) {
                if !std::mem::replace(&mut self.is_in_tree[link.to], true) {
                    self.tree.attach(link.to, vertex, link.edge);
                    self.tree.settle(link.to);
                }
            }
            next += 1;
            control.tick(1 + links.len())?;
        }
        Ok(&self.tree)
    }
}
