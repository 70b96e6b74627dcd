//! Distances after failures, from those before, at a cost that follows what changed.
//!
//! A link is *tight* if it lies on a shortest path from the root. A vertex keeps its distance while a tight link that
//! has not failed leads to it from a vertex that kept its own (Ramalingam and Reps). Only the others are searched again.

use super::Heap;
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::{Control, Result, Vertex};

/// `support` of a vertex that lost its distance.
const LOST: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct State<W> {
    /// How much farther a lost vertex is now.
    excess: W,
    /// 0 until the vertex is in doubt; then one more than the position of the incoming link that supports it.
    support: u32,
}

pub struct Repair<W: Length> {
    states: Vec<State<W>>,
    doubted: Vec<Vertex>,
    lost: Vec<Vertex>,
    heap: Heap<W>,
    level: Vec<Vertex>,
    steps: usize,
}

/// The intact distances from a root (or to it, going backward), and what has failed since.
#[derive(Clone, Copy)]
pub struct Damaged<'a, W> {
    pub network: &'a Network<W>,
    pub direction: Direction,
    pub root: Vertex,
    pub before: &'a [W],
    pub failed: &'a EdgeMask,
}

impl<W: Length> Repair<W> {
    pub fn new(network: &Network<W>) -> Self {
        let states = vec![State::default(); network.n_vertices()];
        Self { states, doubted: Vec::new(), lost: Vec::new(), heap: Heap::default(), level: Vec::new(), steps: 0 }
    }

    /// Returns `false`, with nothing of use computed, if more than `max_lost` vertices would have to be searched again.
    pub fn run(&mut self, damaged: Damaged<W>, max_lost: usize, control: &Control) -> Result<bool> {
        self.doubted.drain(..).for_each(|vertex| self.states[vertex].support = 0);
        self.lost.clear();
        self.steps = damaged.failed.edges().len();
        self.find_lost(damaged, max_lost, control)?;
        if self.lost.len() > max_lost {
            return Ok(false);
        }
        self.search_lost(damaged, control)?;
        Ok(true)
    }

    /// The distance of `vertex` after the last run, given the distances that it started from.
    #[inline]
    pub fn distance(&self, before: &[W], vertex: Vertex) -> W {
        let state = &self.states[vertex];
        if state.support == LOST { before[vertex].plus(state.excess) } else { before[vertex] }
    }

    /// Turns a copy of the distances that the last run started from into the new ones.
    pub fn apply(&self, distances: &mut [W]) {
        self.excesses().for_each(|(vertex, excess)| distances[vertex] = distances[vertex].plus(excess));
    }

    /// The vertices that the last run searched again, and how much farther each is now.
    pub fn excesses(&self) -> impl Iterator<Item = (Vertex, W)> {
        self.lost.iter().map(|&vertex| (vertex, self.states[vertex].excess))
    }

    /// The steps that the last run took.
    pub fn steps(&self) -> usize {
        self.steps
    }

    fn find_lost(&mut self, damaged: Damaged<W>, max_lost: usize, control: &Control) -> Result<()> {
        let Damaged { network, direction, before, failed, .. } = damaged;
        for &edge in failed.edges() {
            let [tail, head] = network.ends()[edge];
            for (from, to, usable) in [(tail, head, Direction::Forward), (head, tail, Direction::Backward)] {
                let tight = before[to].is_finite() && before[from].plus(network.length(edge)) == before[to];
                if tight && (direction == usable || !network.is_directed()) {
                    self.doubt(damaged, to);
                }
            }
        }
        let mut next = 0;
        while next < self.lost.len() && self.lost.len() <= max_lost {
            let vertex = self.lost[next];
            let links = &network.adjacency(direction)[vertex];
            for link in links {
                if before[vertex].plus(link.length) == before[link.to] {
                    self.doubt(damaged, link.to);
                }
            }
            next += 1;
            self.steps += 1 + links.len();
            control.tick(1 + links.len())?;
        }
        Ok(())
    }

    /// Looks for a link that still supports `vertex`, going on from the last one that did.
    #[inline]
    fn doubt(&mut self, damaged: Damaged<W>, vertex: Vertex) {
        let support = self.states[vertex].support;
        if support == LOST || vertex == damaged.root {
            return;
        }
        if support == 0 {
            self.doubted.push(vertex);
        }
        let skipped = support.saturating_sub(1) as usize;
        let incoming = &damaged.network.adjacency(damaged.direction.opposite())[vertex][skipped..];
        // Links of length zero give no support: on a cycle they would hold each other up.
        let found = incoming.iter().position(|link| {
            damaged.before[link.to].plus(link.length) == damaged.before[vertex]
                && link.length > W::ZERO
                && self.states[link.to].support != LOST
                && !damaged.failed.contains(link.edge)
        });
        self.steps += found.unwrap_or(incoming.len());
        self.states[vertex].support = found.map_or(LOST, |position| (skipped + position + 1) as u32);
        if found.is_none() {
            self.lost.push(vertex);
        }
    }

    fn search_lost(&mut self, damaged: Damaged<W>, control: &Control) -> Result<()> {
        let Damaged { network, direction, before, failed, .. } = damaged;
        self.heap.clear();
        self.level.clear();
        for &vertex in &self.lost {
            let incoming = &network.adjacency(direction.opposite())[vertex];
            let kept =
                incoming.iter().filter(|link| self.states[link.to].support != LOST && !failed.contains(link.edge));
            let distance = kept.map(|link| before[link.to].plus(link.length)).min().unwrap_or(W::INFINITE);
            self.states[vertex].excess = if distance.is_finite() { distance.minus(before[vertex]) } else { distance };
            if distance.is_finite() {
                self.heap.push(self.states[vertex].excess, vertex);
            }
            self.steps += 2 * (1 + incoming.len());
            control.tick(1 + incoming.len())?;
        }
        // Vertices are settled by how much farther they got. Tight links add nothing to that, so they skip the heap.
        let mut level = W::ZERO;
        while let Some((excess, vertex)) = self.level.pop().map(|vertex| (level, vertex)).or_else(|| self.heap.pop()) {
            level = excess;
            if self.states[vertex].excess != excess {
                continue;
            }
            let links = &network.adjacency(direction)[vertex];
            for link in links {
                let state = &mut self.states[link.to];
                let excess = level.plus(before[vertex].plus(link.length).minus(before[link.to]));
                if state.support == LOST && excess < state.excess && !failed.contains(link.edge) {
                    state.excess = excess;
                    if excess == level { self.level.push(link.to) } else { self.heap.push(excess, link.to) }
                }
            }
            control.tick(1 + links.len())?;
        }
        Ok(())
    }
}
