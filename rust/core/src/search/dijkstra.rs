//! Dijkstra's algorithm, one vertex at a time; breadth-first search where all lengths are equal.

use super::Heap;
use crate::graph::{Adjacency, EdgeMask, Length, Link, Network};
use crate::{Control, Edge, Result, Vertex};

/// A search that takes ties as they come. Starting again costs as much as the last run reached.
pub struct Dijkstra<W: Length> {
    distances: Vec<W>,
    parent_edges: Vec<Edge>,
    reached: Vec<Vertex>,
    heap: Heap<W>,
    /// With equal lengths `reached` is the queue, and this is its front.
    front: Option<usize>,
}

impl<W: Length> Dijkstra<W> {
    pub fn new(network: &Network<W>) -> Self {
        Self {
            distances: vec![W::INFINITE; network.n_vertices()],
            parent_edges: vec![Edge(0); network.n_vertices()],
            reached: Vec::new(),
            heap: Heap::default(),
            front: network.is_uniform().then_some(0),
        }
    }

    pub fn start(&mut self, root: Vertex) {
        if self.reached.len() > self.distances.len() / 8 {
            self.distances.fill(W::INFINITE);
        } else {
            self.reached.iter().for_each(|&vertex| self.distances[vertex] = W::INFINITE);
        }
        self.reached.clear();
        self.heap.clear();
        self.front = self.front.map(|_| 0);
        self.reach(root, W::ZERO, Edge::NONE);
    }

    /// The nearest vertex that is not yet settled. Pass it to [`Self::relax`] to go on.
    #[inline]
    pub fn settle(&mut self) -> Option<Vertex> {
        if let Some(front) = &mut self.front {
            let vertex = *self.reached.get(*front)?;
            *front += 1;
            return Some(vertex);
        }
        loop {
            let (distance, vertex) = self.heap.pop()?;
            if distance == self.distances[vertex] {
                return Some(vertex);
            }
        }
    }

    /// No unsettled vertex is nearer than this. Infinite once the search is over.
    #[inline]
    pub fn radius(&self) -> W {
        match self.front {
            Some(front) => self.reached.get(front).map_or(W::INFINITE, |&vertex| self.distances[vertex]),
            None => self.heap.least(),
        }
    }

    /// Follows the `links` of `vertex` that have not failed, and tells `improved` of each new distance.
    #[inline]
    pub fn relax(&mut self, vertex: Vertex, links: &[Link<W>], failed: &EdgeMask, mut improved: impl FnMut(Vertex, W)) {
        let base = self.distances[vertex];
        for link in links {
            let distance = base + link.length;
            if distance < self.distances[link.to] && !failed.contains(link.edge) {
                self.reach(link.to, distance, link.edge);
                improved(link.to, distance);
            }
        }
    }

    #[inline(always)]
    fn reach(&mut self, vertex: Vertex, distance: W, edge: Edge) {
        if !std::mem::replace(&mut self.distances[vertex], distance).is_finite() {
            self.reached.push(vertex);
        }
        self.parent_edges[vertex] = edge;
        if self.front.is_none() {
            self.heap.push(distance, vertex);
        }
    }

    /// Searches from `root` until `go_on` refuses a settled vertex or none is left. Returns the steps taken.
    #[inline]
    pub fn run_while(
        &mut self,
        adjacency: &Adjacency<W>,
        root: Vertex,
        failed: &EdgeMask,
        control: &Control,
        mut go_on: impl FnMut(Vertex) -> bool,
    ) -> Result<usize> {
        self.start(root);
        let mut steps = 0;
        while let Some(vertex) = self.settle().filter(|&vertex| go_on(vertex)) {
            let links = &adjacency[vertex];
            self.relax(vertex, links, failed, |_, _| {});
            steps += 1 + links.len();
            control.tick(1 + links.len())?;
        }
        Ok(steps)
    }

    /// Searches all that `root` reaches. Returns the steps taken.
    pub fn run(
        &mut self,
        adjacency: &Adjacency<W>,
        root: Vertex,
        failed: &EdgeMask,
        control: &Control,
    ) -> Result<usize> {
        self.run_while(adjacency, root, failed, control, |_| true)
    }

    /// Final for settled vertices, an upper bound for the others.
    #[inline]
    pub fn distances(&self) -> &[W] {
        &self.distances
    }

    /// The vertices at a finite distance, the root first.
    #[inline]
    pub fn reached(&self) -> &[Vertex] {
        &self.reached
    }

    /// The edges from a reached `vertex` back to the root.
    pub fn path_to_root<'a>(&'a self, network: &'a Network<W>, mut vertex: Vertex) -> impl Iterator<Item = Edge> + 'a {
        std::iter::from_fn(move || {
            let edge = Some(self.parent_edges[vertex]).filter(|&edge| edge != Edge::NONE)?;
            vertex = network.other_end(edge, vertex);
            Some(edge)
        })
    }
}
