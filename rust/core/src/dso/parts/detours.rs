//! How much farther each vertex below a tree edge gets when that edge fails.
//!
//! Dijkstra's algorithm on these *excesses*. Tree edges add nothing to them, so reaching a vertex settles its whole
//! subtree, which is a range. Only edges outside the tree, and the step up from a subtree, go through the heap.

use std::ops::Range;

use super::Preorder;
use crate::graph::{Direction, Length, Network};
use crate::search::Heap;
use crate::{Control, Result, Vertex};

#[derive(Clone, Copy)]
struct Crossing<W> {
    from: u32,
    to: u32,
    /// What crossing adds to the excess.
    slack: W,
}

/// The links outside the tree, by the position of one of their ends.
struct Crossings<W> {
    starts: Vec<u32>,
    items: Vec<Crossing<W>>,
}

impl<W: Length> Crossings<W> {
    fn new(network: &Network<W>, tree: &Preorder<W>, direction: Direction, is_incoming: bool) -> Self {
        let (mut starts, mut items) = (vec![0; tree.len() + 1], Vec::new());
        let along = if is_incoming { direction.opposite() } else { direction };
        for ([here, there], length, _) in tree.cross_links(network, along) {
            let (from, to) = if is_incoming { (there, here) } else { (here, there) };
            let slack = tree.distances[from] + length - tree.distances[to];
            items.push(Crossing { from: from as u32, to: to as u32, slack });
            starts[here + 1] += 1;
        }
        (0..tree.len()).for_each(|position| starts[position + 1] += starts[position]);
        Self { starts, items }
    }

    #[inline]
    fn at(&self, positions: Range<usize>) -> &[Crossing<W>] {
        &self.items[self.starts[positions.start] as usize..self.starts[positions.end] as usize]
    }
}

pub struct Detours<'a, W: Length> {
    tree: &'a Preorder<W>,
    is_directed: bool,
    incoming: Crossings<W>,
    outgoing: Crossings<W>,
    excesses: Vec<W>,
    heap: Heap<W>,
}

impl<'a, W: Length> Detours<'a, W> {
    /// With the tree.
    pub fn bytes_needed(network: &Network<W>) -> u64 {
        let per_vertex = Preorder::<W>::BYTES_PER_VERTEX + size_of::<W>() + 8;
        let per_link = 2 * size_of::<Crossing<W>>();
        (network.n_vertices() * per_vertex + network.adjacency(Direction::Forward).items().len() * per_link) as u64
    }

    /// `tree` was grown in `direction`.
    pub fn new(network: &Network<W>, tree: &'a Preorder<W>, direction: Direction) -> Self {
        let [incoming, outgoing] =
            [true, false].map(|is_incoming| Crossings::new(network, tree, direction, is_incoming));
        let excesses = vec![W::INFINITE; tree.len()];
        Self { tree, is_directed: network.is_directed(), incoming, outgoing, excesses, heap: Heap::default() }
    }

    /// The excesses in the subtree of `top` without the edge above it, from `top` on. They never rise on the way down.
    pub fn without(&mut self, top: usize, control: &Control) -> Result<&[W]> {
        let (tree, cut_off) = (self.tree, self.tree.subtree(top));
        self.excesses[cut_off.clone()].fill(W::INFINITE);
        self.heap.clear();
        let incoming = self.incoming.at(cut_off.clone());
        for crossing in incoming.iter().filter(|crossing| !holds(&cut_off, crossing.from)) {
            self.heap.push(crossing.slack, Vertex(crossing.to));
        }
        control.tick(cut_off.len() + incoming.len())?;
        while let Some((excess, reached)) = self.heap.pop() {
            let reached = reached.index();
            if self.excesses[reached].is_finite() {
                continue;
            }
            self.settle(reached, excess, &cut_off);
            if reached == top {
                break;
            }
            if !self.is_directed {
                let parent = tree.parents[reached];
                let length = tree.distances[reached] - tree.distances[parent as usize];
                self.heap.push(excess + length + length, Vertex(parent));
            }
            control.tick(8)?;
        }
        Ok(&self.excesses[cut_off])
    }

    /// Settles the subtree of `reached`, but for the smaller subtrees in it that are settled already.
    fn settle(&mut self, reached: usize, excess: W, cut_off: &Range<usize>) {
        let subtree = self.tree.subtree(reached);
        let mut start = reached;
        while start < subtree.end {
            let open = self.excesses[start..subtree.end].iter_mut().take_while(|known| !known.is_finite());
            let end = start + open.map(|known| *known = excess).count();
            for crossing in self.outgoing.at(start..end) {
                let to = crossing.to;
                if !holds(&subtree, to) && holds(cut_off, to) && !self.excesses[to as usize].is_finite() {
                    self.heap.push(excess + crossing.slack, Vertex(to));
                }
            }
            start = if end < subtree.end { self.tree.subtree(end).end } else { end };
        }
    }
}

#[inline]
fn holds(positions: &Range<usize>, position: u32) -> bool {
    (position as usize).wrapping_sub(positions.start) < positions.end - positions.start
}
