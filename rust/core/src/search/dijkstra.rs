//! Dijkstra's algorithm, one vertex at a time; breadth-first search where all lengths are equal.

use super::Heap;
use crate::graph::{Adjacency, EdgeMask, Length, Network, Step};
use crate::run::prefetch;
use crate::{Control, Edge, Result, Vertex};

/// A search that takes ties as they come. Starting again costs as much as the last run reached.
pub struct Dijkstra<W: Length> {
    distances: Vec<W>,
    parent_edges: Vec<Edge>,
    reached: Vec<Vertex>,
    heap: Heap<W>,
    /// With equal lengths `reached` is the queue, and this is its front.
    front: Option<usize>,
    /// In a directed graph many links may lead into one chain, and it would be walked again for each.
    walks_chains: bool,
}

impl<W: Length> Dijkstra<W> {
    pub fn new(network: &Network<W>) -> Self {
        Self {
            distances: vec![W::INFINITE; network.n_vertices()],
            parent_edges: vec![Edge(0); network.n_vertices()],
            reached: Vec::new(),
            heap: Heap::default(),
            front: network.is_uniform().then_some(0),
            walks_chains: !network.is_uniform() && !network.is_directed(),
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
        self.add_root(root);
    }

    /// Right after [`Self::start`], for distances from the nearest of several distinct roots.
    #[inline]
    pub fn add_root(&mut self, root: Vertex) {
        self.label(root, W::ZERO, Edge::NONE);
        self.enqueue(root, W::ZERO);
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

    /// Follows the `links` of `vertex` that have not failed, and tells `improved` of each new distance.
    #[inline]
    pub fn relax(&mut self, vertex: Vertex, links: &[Step<W>], failed: &EdgeMask, mut improved: impl FnMut(Vertex, W)) {
        let base = self.distances[vertex];
        for link in links {
            let distance = base + link.length;
            if distance < self.distances[link.to] && !failed.contains(link.edge) {
                self.label(link.to, distance, link.edge);
                self.enqueue(link.to, distance);
                improved(link.to, distance);
            }
        }
    }

    /// Like [`Self::relax`], but goes straight on through vertices with only one way on, so that they skip the heap.
    /// Returns how many those were.
    #[inline]
    fn relax_along_chains(&mut self, vertex: Vertex, adjacency: &Adjacency<W>, failed: &EdgeMask) -> usize {
        let (base, mut passed) = (self.distances[vertex], 0);
        for mut link in &adjacency[vertex] {
            let mut distance = base + link.length;
            while distance < self.distances[link.to] && !failed.contains(link.edge) {
                self.label(link.to, distance, link.edge);
                let onward = &adjacency[link.to];
                if onward.len() > 2 {
                    prefetch(onward.first());
                    self.heap.push(distance, link.to);
                    break;
                }
                link = &onward[if onward[0].edge == link.edge { onward.len() - 1 } else { 0 }];
                distance = distance + link.length;
                passed += 1;
            }
        }
        passed
    }

    #[inline(always)]
    fn label(&mut self, vertex: Vertex, distance: W, edge: Edge) {
        if !std::mem::replace(&mut self.distances[vertex], distance).is_finite() {
            self.reached.push(vertex);
        }
        self.parent_edges[vertex] = edge;
    }

    #[inline(always)]
    fn enqueue(&mut self, vertex: Vertex, distance: W) {
        if self.front.is_none() {
            self.heap.push(distance, vertex);
        }
    }

    /// Searches from `root` until the distances of `targets` are final; without any, to the end. Returns the steps taken.
    pub fn run_to(
        &mut self,
        adjacency: &Adjacency<W>,
        root: Vertex,
        targets: &[Vertex],
        failed: &EdgeMask,
        control: &Control,
    ) -> Result<usize> {
        self.start(root);
        self.go_on(adjacency, targets, failed, control)
    }

    /// [`Self::run_to`] for a search that has started.
    pub fn go_on(
        &mut self,
        adjacency: &Adjacency<W>,
        mut targets: &[Vertex],
        failed: &EdgeMask,
        control: &Control,
    ) -> Result<usize> {
        let mut total = 0;
        while let Some(vertex) = self.settle() {
            while let [target, rest @ ..] = targets
                && self.distances[*target] <= self.distances[vertex]
            {
                if rest.is_empty() {
                    return Ok(total);
                }
                targets = rest;
            }
            let mut steps = 1 + adjacency[vertex].len();
            if self.walks_chains {
                steps += 2 * self.relax_along_chains(vertex, adjacency, failed);
            } else {
                self.relax(vertex, &adjacency[vertex], failed, |_, _| {});
            }
            total += steps;
            control.tick(steps)?;
        }
        Ok(total)
    }

    /// Searches all that `root` reaches. Returns the steps taken.
    pub fn run(
        &mut self,
        adjacency: &Adjacency<W>,
        root: Vertex,
        failed: &EdgeMask,
        control: &Control,
    ) -> Result<usize> {
        self.run_to(adjacency, root, &[], failed, control)
    }

    /// Final up to the distance of the vertex that was settled last; upper bounds beyond it.
    #[inline]
    pub fn distances(&self) -> &[W] {
        &self.distances
    }

    /// The vertices at a finite distance, the root first.
    #[inline]
    pub fn reached(&self) -> &[Vertex] {
        &self.reached
    }

    /// The last edge of the path to a reached `vertex`; `NONE` for a root.
    #[inline]
    pub fn parent_edge(&self, vertex: Vertex) -> Edge {
        self.parent_edges[vertex]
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
