//! A shortest-path tree in preorder, where a subtree is a range of *positions*.
//!
//! A tree edge is known by the position of its lower end. On a path from the root, positions rise with depth.

use std::ops::Range;

use crate::codec::{Reader, Writer, invalid, require};
use crate::graph::{Direction, Length, Network};
use crate::search::{TieBreak, UniquePaths};
use crate::tree::Tree;
use crate::{Control, Edge, Result, Vertex};

const OUTSIDE: u32 = u32::MAX;

/// All but `positions` are by position. The root has position 0, and is its own parent.
pub struct Preorder<W> {
    positions: Vec<u32>,
    pub vertices: Vec<Vertex>,
    pub distances: Vec<W>,
    pub parents: Vec<u32>,
    pub parent_edges: Vec<Edge>,
    subtree_ends: Vec<u32>,
}

/// An undirected edge between two of the tree's vertices that is not in the tree.
#[derive(Clone, Copy)]
pub struct Chord<W> {
    /// From the root to one end, across, and back to the root.
    pub round_trip: W,
    pub edge: Edge,
    /// The lower position first.
    pub ends: [u32; 2],
}

impl<W: Length> Preorder<W> {
    /// With the scratch space for growing it.
    pub const BYTES_PER_VERTEX: usize = UniquePaths::<W>::BYTES_PER_VERTEX + size_of::<W>() + 40;

    pub fn grow(network: &Network<W>, root: Vertex, control: &Control) -> Result<Self> {
        TieBreak::default().draw(network.n_vertices(), |perturbation| {
            let mut paths = UniquePaths::new(network, perturbation);
            Self::of(network, paths.grow(root, Direction::Forward, control)?.0)
        })
    }

    /// A vertex's largest subtree comes right after it. A path from the root thus falls into O(log n) ranges.
    pub fn of(network: &Network<W>, tree: &Tree) -> Result<Self> {
        let n = network.n_vertices();
        let (mut sizes, mut heirs) = (vec![1; n], vec![Vertex::NONE; n]);
        for (vertex, parent, _) in tree.edges().rev() {
            sizes[parent] += sizes[vertex];
            if heirs[parent] == Vertex::NONE || sizes[vertex] > sizes[heirs[parent]] {
                heirs[parent] = vertex;
            }
        }
        // The heir takes the front of its parent's range, and the others fill it from the end.
        let (mut free, mut edges) = (vec![0..0u32; n], vec![Edge::NONE; tree.order().len() - 1]);
        free[tree.root()] = 1..sizes[tree.root()];
        for (vertex, parent, edge) in tree.edges() {
            let mut position = free[parent].start;
            if heirs[parent] != vertex {
                free[parent].end -= sizes[vertex];
                position = free[parent].end;
            }
            free[vertex] = position + 1..position + sizes[vertex];
            edges[position as usize - 1] = edge;
        }
        Self::from_edges(network, tree.root(), &edges).ok_or_else(|| invalid("the tree"))
    }

    /// `None` unless `edges` are those of a tree in preorder.
    fn from_edges(network: &Network<W>, root: Vertex, edges: &[Edge]) -> Option<Self> {
        let count = edges.len() + 1;
        let mut tree = Self {
            positions: vec![OUTSIDE; network.n_vertices()],
            vertices: vec![root; count],
            distances: vec![W::ZERO; count],
            parents: vec![0; count],
            parent_edges: [&[Edge::NONE], edges].concat(),
            subtree_ends: vec![count as u32; count],
        };
        tree.positions[root] = 0;
        for (&edge, position) in edges.iter().zip(1..) {
            let &[tail, head] = network.ends().get(edge.index()).filter(|_| network.length(edge).is_finite())?;
            let (parent, vertex) = match [tail, head].map(|end| tree.position(end)) {
                [Some(parent), None] => (parent, head),
                [None, Some(parent)] => (parent, tail),
                _ => return None,
            };
            let mut open = position - 1;
            while open > parent {
                tree.subtree_ends[open] = position as u32;
                open = tree.parents[open] as usize;
            }
            if open != parent {
                return None;
            }
            (tree.positions[vertex], tree.vertices[position]) = (position as u32, vertex);
            (tree.parents[position], tree.distances[position]) =
                (parent as u32, tree.distances[parent] + network.length(edge));
        }
        Some(tree)
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value(self.root())?;
        writer.array(&self.parent_edges[1..])
    }

    pub fn load(reader: &mut Reader, network: &Network<W>) -> Result<Self> {
        let (root, what): (Vertex, _) = (reader.value()?, "the shortest-path tree");
        require(root.index() < network.n_vertices(), what)?;
        let tree = Self::from_edges(network, root, &reader.array()?).ok_or_else(|| invalid(what))?;
        for (&vertex, &distance) in tree.vertices.iter().zip(&tree.distances) {
            let links = &network.adjacency(Direction::Forward)[vertex];
            require(links.iter().all(|link| tree.distance(link.to) <= distance + link.length), what)?;
            reader.control().tick(1 + links.len())?;
        }
        Ok(tree)
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn root(&self) -> Vertex {
        self.vertices[0]
    }

    /// `None` for a vertex that the root does not reach.
    #[inline]
    pub fn position(&self, vertex: Vertex) -> Option<usize> {
        Some(self.positions[vertex]).filter(|&position| position != OUTSIDE).map(|position| position as usize)
    }

    #[inline]
    pub fn distance(&self, vertex: Vertex) -> W {
        self.position(vertex).map_or(W::INFINITE, |position| self.distances[position])
    }

    #[inline]
    pub fn subtree(&self, position: usize) -> Range<usize> {
        position..self.subtree_ends[position] as usize
    }

    /// The position below `edge`, if that is a tree edge.
    #[inline]
    pub fn below(&self, ends: &[[Vertex; 2]], edge: Edge) -> Option<usize> {
        let lower = self.positions[ends[edge][0]].max(self.positions[ends[edge][1]]) as usize;
        (self.parent_edges.get(lower) == Some(&edge)).then_some(lower)
    }

    /// The positions that each position links to in `direction` over edges outside the tree, with their lengths.
    pub fn cross_links(
        &self,
        network: &Network<W>,
        direction: Direction,
    ) -> impl Iterator<Item = ([usize; 2], W, Edge)> {
        let adjacency = network.adjacency(direction);
        self.vertices.iter().enumerate().flat_map(move |(here, &vertex)| {
            adjacency[vertex].iter().filter_map(move |link| {
                let there = self.position(link.to)?;
                (self.parent_edges[here.max(there)] != link.edge).then_some(([here, there], link.length, link.edge))
            })
        })
    }

    /// The chords of an undirected graph, by rising round trip.
    pub fn chords(&self, network: &Network<W>, control: &Control) -> Result<Vec<Chord<W>>> {
        let mut chords = Vec::new();
        for ([a, b], length, edge) in self.cross_links(network, Direction::Forward).filter(|([a, b], ..)| a < b) {
            let round_trip = self.distances[a] + length + self.distances[b];
            chords.push(Chord { round_trip, edge, ends: [a as u32, b as u32] });
            control.tick(1)?;
        }
        chords.sort_unstable_by_key(|chord| (chord.round_trip, chord.edge));
        Ok(chords)
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.positions[..]) + self.len() * (size_of::<W>() + size_of::<[u32; 4]>())
    }
}
