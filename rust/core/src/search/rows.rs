//! Stored distances of the intact graph.

use crate::Vertex;
use crate::graph::{Direction, Length, Network};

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
