//! How much farther the demands of one tree get.
//!
//! A changed edge of the tree is a *cut*. The vertices below the cuts are searched again by their *excess* over the
//! intact distance, which no edge of the tree adds to. So a vertex that leaves the heap, a *top*, settles all of its
//! subtree at once, apart from what is settled already or lies below another cut.

use std::ops::Range;

use super::Run;
use super::trees::Tree;
use super::view::{Side, Spoke, View};
use crate::graph::{Direction, EdgeMask, Length, Network, growth_in};
use crate::search::Heap;
use crate::{Control, Edge, Result, Vertex};

/// The parts that fail or slow down.
pub struct Damage<W> {
    pub changed: EdgeMask,
    /// Those of them that do not fail, by rising id.
    pub slowed: Vec<(Edge, W)>,
}

pub struct Repair<W: Length> {
    /// By position: one more than the least excess found so far, and zero unless it is still to be settled.
    pub keys: Vec<W>,
    is_cut: Vec<bool>,
    /// The positions just below the cuts.
    pub cuts: Vec<u32>,
    /// The subtrees of the cuts that are below no other.
    pub subtrees: Vec<Range<usize>>,
    pub tops: Vec<usize>,
    /// The positions that were settled.
    pub settled: Vec<Range<usize>>,
    pub queue: Queue<W>,
}

impl<W: Length> Repair<W> {
    pub fn new(network: &Network<W>) -> Self {
        let n = network.n_vertices();
        let (cuts, subtrees, tops, settled) = Default::default();
        let queue = Queue { heap: Heap::default(), entries: vec![Edge::NONE; n] };
        Self { keys: vec![W::ZERO; n], is_cut: vec![false; n], cuts, subtrees, tops, settled, queue }
    }

    /// Returns whether a demand lies below one. A tied edge from an ancestor passes for a cut too, which does no harm.
    #[inline]
    pub fn find_cuts(&mut self, View { network, direction, tree, .. }: View<W>, parts: &[Edge]) -> bool {
        self.cuts.clear();
        for &part in parts {
            let Some(&[tail, head]) = network.ends().get(part.index()) else {
                let vertex = Vertex::new(part.index() - network.n_edges());
                self.cuts.extend((tree.distances[vertex] == W::ZERO).then(|| tree.positions[vertex]));
                continue;
            };
            let is_along = match network.is_directed() {
                true => direction == Direction::Forward,
                false => tree.positions[tail] < tree.positions[head],
            };
            let [from, to] = if is_along { [tail, head] } else { [head, tail] };
            let (upper, lower) = (tree.positions[from], tree.positions[to]);
            if upper < lower
                && tree.distances[from].plus(network.length(part)) == tree.distances[to]
                && lower < tree.nodes[upper as usize].end
            {
                self.cuts.push(lower);
            }
        }
        self.cuts.iter().any(|&cut| !tree.slots(&tree.subtree(cut)).is_empty())
    }

    /// After [`Self::find_cuts`], appends the runs.
    pub fn run(&mut self, view: View<W>, damage: &Damage<W>, runs: &mut Vec<Run>, control: &Control) -> Result<()> {
        let tree = view.tree;
        let (mut open, mut waiting) = self.open_subtrees(tree);
        self.queue.heap.clear();
        for subtree in &self.subtrees {
            let enter = |keys: &mut [W], Spoke { own, slack, edge, .. }| {
                self.queue.offer(keys, own, slack + W::from_units(1), edge, damage);
            };
            view.scan(Side::Incoming, subtree.clone(), &mut self.keys, |key| key == W::ZERO, enter);
        }
        self.tops.clear();
        self.settled.clear();
        // An interrupt must not leave keys behind, so it only ends the loop.
        let mut outcome = control.tick(4 * open);
        while let Some((level, top)) = self.queue.heap.pop().filter(|_| outcome.is_ok()) {
            if self.keys[top] != level {
                continue;
            }
            let (first, before) = (self.settled.len(), open);
            self.settle(tree, top.index());
            for positions in &self.settled[first..] {
                let slots = tree.slots(positions);
                (open, waiting) = (open - positions.len(), waiting - slots.len());
                add_run(runs, slots, level.units() - 1);
            }
            if waiting == 0 {
                break;
            }
            for positions in &self.settled[first..] {
                let relax = |keys: &mut [W], Spoke { other, slack, edge, .. }| {
                    self.queue.offer(keys, other, level.plus(slack), edge, damage);
                };
                view.scan(Side::Outgoing, positions.clone(), &mut self.keys, |key| key > level, relax);
            }
            outcome = control.tick(4 * (before - open));
        }
        for subtree in self.subtrees.iter().filter(|_| open > 0) {
            for position in subtree.clone().filter(|&position| waiting > 0 && self.keys[position] != W::ZERO) {
                add_run(runs, tree.slots(&(position..position + 1)), u128::INFINITE);
            }
            self.keys[subtree.clone()].fill(W::ZERO);
        }
        self.cuts.iter().for_each(|&cut| self.is_cut[cut as usize] = false);
        outcome
    }

    /// Returns how many vertices and demands lie below the cuts.
    fn open_subtrees(&mut self, tree: &Tree<W>) -> (usize, usize) {
        self.cuts.sort_unstable();
        self.subtrees.clear();
        let (mut vertices, mut demands) = (0, 0);
        for &cut in &self.cuts {
            self.is_cut[cut as usize] = true;
            if self.subtrees.last().is_none_or(|last| last.end <= cut as usize) {
                let subtree = tree.subtree(cut);
                self.keys[subtree.clone()].fill(W::INFINITE);
                (vertices, demands) = (vertices + subtree.len(), demands + tree.slots(&subtree).len());
                self.subtrees.push(subtree);
            }
        }
        (vertices, demands)
    }

    #[inline]
    fn settle(&mut self, tree: &Tree<W>, top: usize) {
        let (mut start, mut next, end) = (top, top + 1, tree.nodes[top].end as usize);
        self.tops.push(top);
        while start < end {
            let mut ahead = self.keys[next..end].iter().zip(&self.is_cut[next..end]);
            let stop = ahead.position(|(&key, &is_cut)| is_cut | (key == W::ZERO)).map_or(end, |gap| next + gap);
            if start < stop {
                self.keys[start..stop].fill(W::ZERO);
                self.settled.push(start..stop);
            }
            start = if stop < end { tree.nodes[stop].end as usize } else { end };
            next = start;
        }
    }
}

pub struct Queue<W: Length> {
    /// It holds positions in place of vertices.
    heap: Heap<W>,
    /// By position, the last edge of the path that gave its key.
    pub entries: Vec<Edge>,
}

impl<W: Length> Queue<W> {
    /// `key` is as if `edge` were intact.
    #[inline]
    fn offer(&mut self, keys: &mut [W], position: usize, mut key: W, edge: Edge, damage: &Damage<W>) {
        if key < keys[position] && damage.changed.contains(edge) {
            key = key.plus(growth_in(&damage.slowed, edge).unwrap_or(W::INFINITE));
        }
        if key < keys[position] {
            (keys[position], self.entries[position]) = (key, edge);
            self.heap.push(key, Vertex::new(position));
        }
    }
}

#[inline]
fn add_run(runs: &mut Vec<Run>, slots: Range<u32>, excess: u128) {
    match runs.last_mut() {
        _ if slots.is_empty() || excess == 0 => {}
        Some(last) if last.slots.end == slots.start && last.excess == excess => last.slots.end = slots.end,
        _ => runs.push(Run { slots, excess }),
    }
}
