//! How much farther the demands of one tree get.
//!
//! A changed edge of the tree is a *cut*. The vertices below the cuts are searched again by their *excess* over the
//! intact distance, which no edge of the tree adds to. So a vertex that leaves the heap, a *top*, settles all of its
//! subtree at once, apart from what is settled already or lies below another cut.

use std::ops::Range;

use super::Run;
use super::trees::Tree;
use crate::graph::{Direction, EdgeMask, Length, Network, growth_in};
use crate::search::Heap;
use crate::{Control, Edge, Result, Vertex};

/// The parts that fail or slow down.
pub struct Damage<W> {
    pub changed: EdgeMask,
    /// Those of them that do not fail, by rising id.
    pub slowed: Vec<(Edge, W)>,
}

impl<W: Length> Damage<W> {
    #[inline]
    fn add_to(&self, length: W, edge: Edge) -> W {
        if self.changed.contains(edge) {
            length.plus(growth_in(&self.slowed, edge).unwrap_or(W::INFINITE))
        } else {
            length
        }
    }
}

#[derive(Clone, Copy)]
pub struct View<'a, W> {
    pub network: &'a Network<W>,
    pub direction: Direction,
    pub tree: &'a Tree<W>,
}

pub struct Repair<W: Length> {
    /// By vertex: one more than the least excess found so far, and zero unless it is still to be settled.
    keys: Vec<W>,
    /// By vertex: the last edge of the path that gave its key.
    pub entries: Vec<Edge>,
    /// By position.
    is_cut: Vec<bool>,
    /// The positions just below the cuts.
    pub cuts: Vec<u32>,
    /// The subtrees of the cuts that are below no other.
    pub subtrees: Vec<Range<usize>>,
    pub tops: Vec<Vertex>,
    /// The positions that were settled.
    pub settled: Vec<Range<usize>>,
    heap: Heap<W>,
}

impl<W: Length> Repair<W> {
    pub fn new(network: &Network<W>) -> Self {
        let n = network.n_vertices();
        let (cuts, subtrees, tops, settled, heap) = Default::default();
        let (keys, entries, is_cut) = (vec![W::ZERO; n], vec![Edge::NONE; n], vec![false; n]);
        Self { keys, entries, is_cut, cuts, subtrees, tops, settled, heap }
    }

    /// Returns whether a demand lies below one. A tied edge from an ancestor passes for a cut too, which does no harm.
    #[inline]
    pub fn find_cuts(&mut self, View { network, direction, tree }: View<W>, parts: &[Edge]) -> bool {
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
        self.cuts.sort_unstable();
        self.subtrees.clear();
        let (mut open, mut waiting) = (0, 0);
        for &cut in &self.cuts {
            self.is_cut[cut as usize] = true;
            if self.subtrees.last().is_none_or(|last| last.end <= cut as usize) {
                let subtree = tree.subtree(cut);
                tree.nodes[subtree.clone()].iter().for_each(|node| self.keys[node.vertex] = W::INFINITE);
                (open, waiting) = (open + subtree.len(), waiting + tree.slots(&subtree).len());
                self.subtrees.push(subtree);
            }
        }
        self.enter_from_outside(view, damage);
        self.tops.clear();
        self.settled.clear();
        let mut outcome = control.tick(8 * open);
        while let Some((key, top)) = self.heap.pop().filter(|_| outcome.is_ok()) {
            if self.keys[top] != key {
                continue;
            }
            let (first, before) = (self.settled.len(), open);
            self.settle(tree, top);
            for positions in &self.settled[first..] {
                let slots = tree.slots(positions);
                (open, waiting) = (open - positions.len(), waiting - slots.len());
                add_run(runs, slots, key.units() - 1);
            }
            if waiting == 0 {
                break;
            }
            self.relax(view, damage, first, key);
            outcome = control.tick(8 * (before - open));
        }
        for position in self.subtrees.iter().filter(|_| open > 0).flat_map(Range::clone) {
            if std::mem::replace(&mut self.keys[tree.nodes[position].vertex], W::ZERO) != W::ZERO {
                add_run(runs, tree.slots(&(position..position + 1)), u128::INFINITE);
            }
        }
        self.cuts.iter().for_each(|&cut| self.is_cut[cut as usize] = false);
        outcome
    }

    fn enter_from_outside(&mut self, View { network, direction, tree }: View<W>, damage: &Damage<W>) {
        let (incoming, keys, distances) =
            (network.adjacency(direction.opposite()), &mut self.keys[..], &tree.distances);
        self.heap.clear();
        for node in self.subtrees.iter().flat_map(|subtree| &tree.nodes[subtree.clone()]) {
            let mut best = (W::INFINITE, Edge::NONE);
            for step in incoming[node.vertex].iter().filter(|step| keys[step.to] == W::ZERO) {
                best = best.min((damage.add_to(distances[step.to].plus(step.length), step.edge), step.edge));
            }
            if best.0.is_finite() {
                let key = best.0 - distances[node.vertex] + W::from_units(1);
                (keys[node.vertex], self.entries[node.vertex]) = (key, best.1);
                self.heap.push(key, node.vertex);
            }
        }
    }

    #[inline]
    fn settle(&mut self, tree: &Tree<W>, top: Vertex) {
        let Range { mut start, end } = tree.subtree(tree.positions[top]);
        self.tops.push(top);
        self.keys[top] = W::ZERO;
        let mut position = start + 1;
        while position < end {
            let node = tree.nodes[position];
            if self.is_cut[position] || std::mem::replace(&mut self.keys[node.vertex], W::ZERO) == W::ZERO {
                self.settled.extend((start < position).then_some(start..position));
                (start, position) = (node.end as usize, node.end as usize);
            } else {
                position += 1;
            }
        }
        self.settled.extend((start < end).then_some(start..end));
    }

    /// From the positions that were settled since `first`.
    #[inline]
    fn relax(&mut self, View { network, direction, tree }: View<W>, damage: &Damage<W>, first: usize, level: W) {
        let (outgoing, keys, distances) = (network.adjacency(direction), &mut self.keys[..], &tree.distances);
        for node in self.settled[first..].iter().flat_map(|positions| &tree.nodes[positions.clone()]) {
            for step in &outgoing[node.vertex] {
                if keys[step.to] > level {
                    let slack = distances[node.vertex] + step.length - distances[step.to];
                    let key = damage.add_to(level.plus(slack), step.edge);
                    if key < keys[step.to] {
                        (keys[step.to], self.entries[step.to]) = (key, step.edge);
                        self.heap.push(key, step.to);
                    }
                }
            }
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
