//! Perturbed Dijkstra: shortest-path trees that all agree on the path between two vertices.
//!
//! The paper's oracles answer too low if the tree of s and the tree of t disagree about π(s,t).

use std::cmp::Ordering;

use super::Heap;
use super::ties::{Extension, LargestEdge, PathOrder, Perturbation, RandomKeys, TieBreak};
use crate::graph::{Adjacency, Direction, Length, Network};
use crate::run::prefetch;
use crate::tree::Tree;
use crate::{Control, Result, Vertex};

enum Order {
    Random(RandomKeys),
    Lexicographic(LargestEdge),
}

/// Grows trees of unique shortest paths. Get the [`Perturbation`] from [`TieBreak::draw`].
pub struct UniquePaths<'a, W: Length> {
    network: &'a Network<W>,
    perturbation: &'a Perturbation,
    order: Order,
    growth: Growth<W>,
}

impl<'a, W: Length> UniquePaths<'a, W> {
    /// The scratch space for each vertex, at most.
    pub const BYTES_PER_VERTEX: usize = size_of::<W>() + 40;

    pub fn new(network: &'a Network<W>, perturbation: &'a Perturbation) -> Self {
        let n = network.n_vertices();
        let order = match perturbation.tie_break {
            TieBreak::Random { seed } => Order::Random(RandomKeys::new(n, seed, perturbation.key_bits)),
            TieBreak::Lexicographic => Order::Lexicographic(LargestEdge::new(n)),
        };
        let growth = Growth {
            distances: vec![W::INFINITE; n],
            tree: Tree::new(n),
            heap: Heap::default(),
            level: Vec::new(),
            settled: vec![false; if network.has_zeros() { n } else { 0 }],
            is_undirected: !network.is_directed(),
            tied: false,
        };
        Self { network, perturbation, order, growth }
    }

    /// The tree of paths from `root` (to it, going backward), and each vertex's distance.
    pub fn grow(&mut self, root: Vertex, direction: Direction, control: &Control) -> Result<(&Tree, &[W])> {
        let (adjacency, growth) = (self.network.adjacency(direction), &mut self.growth);
        match (&mut self.order, self.network.has_zeros()) {
            (Order::Random(order), false) => growth.run::<_, false>(adjacency, root, order, control),
            (Order::Random(order), true) => growth.run::<_, true>(adjacency, root, order, control),
            (Order::Lexicographic(order), false) => growth.run::<_, false>(adjacency, root, order, control),
            (Order::Lexicographic(order), true) => growth.run::<_, true>(adjacency, root, order, control),
        }?;
        if growth.tied { Err(self.perturbation.spoil()) } else { Ok((&growth.tree, &growth.distances)) }
    }
}

struct Growth<W: Length> {
    distances: Vec<W>,
    tree: Tree,
    heap: Heap<W>,
    /// Only with edges of length zero does the order among equally distant vertices matter. They then pass through
    /// this binary heap, which is ordered by path.
    level: Vec<(Vertex, Extension)>,
    settled: Vec<bool>,
    is_undirected: bool,
    tied: bool,
}

impl<W: Length> Growth<W> {
    fn run<O: PathOrder, const ZEROS: bool>(
        &mut self,
        adjacency: &Adjacency<W>,
        root: Vertex,
        order: &mut O,
        control: &Control,
    ) -> Result<()> {
        self.distances.fill(W::INFINITE);
        self.settled.fill(false);
        self.heap.clear();
        self.level.clear();
        self.tree.start(root);
        self.distances[root] = W::ZERO;
        order.settle_root(root);
        let mut vertex = root;
        loop {
            if ZEROS {
                self.settled[vertex] = true;
            }
            let (base, links) = (self.distances[vertex], &adjacency[vertex]);
            for link in links {
                let (distance, known) = (base + link.length, self.distances[link.to]);
                if distance > known || (ZEROS && self.settled[link.to]) {
                    continue;
                }
                let path = Extension { parent: vertex, edge: link.edge };
                if distance == known {
                    let comparison = order.compare(&self.tree, path, self.path_to(link.to));
                    self.tied |= comparison == Ordering::Equal;
                    if comparison != Ordering::Less {
                        continue;
                    }
                }
                self.distances[link.to] = distance;
                self.tree.attach(link.to, vertex, link.edge);
                if ZEROS && link.length == W::ZERO {
                    self.push_level(link.to, order);
                } else if distance < known {
                    let onward = &adjacency[link.to];
                    if !ZEROS && self.is_undirected && onward.len() == 1 {
                        // No other path leads to a leaf.
                        order.settle(link.to, path);
                        self.tree.settle(link.to);
                    } else {
                        prefetch(onward.first());
                        self.heap.push(distance, link.to);
                    }
                }
            }
            control.tick(1 + links.len())?;
            let next = if ZEROS { self.next_by_path(order) } else { self.next_by_length() };
            let Some(next) = next else { return Ok(()) };
            vertex = next;
            order.settle(vertex, self.path_to(vertex));
            self.tree.settle(vertex);
        }
    }

    #[inline]
    fn path_to(&self, vertex: Vertex) -> Extension {
        let (parent, edge) = self.tree.parent(vertex);
        Extension { parent, edge }
    }

    #[inline]
    fn next_by_length(&mut self) -> Option<Vertex> {
        std::iter::from_fn(|| self.heap.pop()).find(|&(distance, v)| distance == self.distances[v]).map(|(_, v)| v)
    }

    fn next_by_path(&mut self, order: &mut impl PathOrder) -> Option<Vertex> {
        loop {
            while let Some(vertex) = self.pop_level(order) {
                if !self.settled[vertex] {
                    return Some(vertex);
                }
            }
            let least = Some(self.heap.least()).filter(|least| least.is_finite())?;
            while self.heap.least() == least {
                let (_, vertex) = self.heap.pop()?;
                if self.distances[vertex] == least {
                    self.push_level(vertex, order);
                }
            }
        }
    }

    fn push_level(&mut self, vertex: Vertex, order: &mut impl PathOrder) {
        let mut hole = self.level.len();
        self.level.push((vertex, self.path_to(vertex)));
        while hole > 0 && order.compare(&self.tree, self.level[hole].1, self.level[(hole - 1) / 2].1).is_lt() {
            self.level.swap(hole, (hole - 1) / 2);
            hole = (hole - 1) / 2;
        }
    }

    fn pop_level(&mut self, order: &mut impl PathOrder) -> Option<Vertex> {
        if self.level.is_empty() {
            return None;
        }
        let (first, _) = self.level.swap_remove(0);
        let mut hole = 0;
        loop {
            let family = [hole, 2 * hole + 1, 2 * hole + 2].into_iter().filter(|&slot| slot < self.level.len());
            match family.min_by(|&a, &b| order.compare(&self.tree, self.level[a].1, self.level[b].1)) {
                Some(least) if least != hole => {
                    self.level.swap(hole, least);
                    hole = least;
                }
                _ => return Some(first),
            }
        }
    }
}

#[cfg(test)]
mod tests;
