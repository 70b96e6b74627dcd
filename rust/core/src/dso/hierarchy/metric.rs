//! The lengths of the shortcuts: in the intact graph, and in one thread's overlay under failures.
//!
//! A shortcut is as long as the best of its *candidates*: the edges between its ends, and the pairs of shortcuts that
//! meet at a rank below both. An *arc* is a shortcut with a direction; in an undirected graph one serves for both.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortcuts::Shortcuts;
use crate::graph::{Direction, EdgeMask, Length, Lists, Network, growth_in};
use crate::{Control, Edge, Result};

const NO_ARC: u32 = u32::MAX;

/// How arcs are numbered. `Forward` is from the lower end to the upper one.
#[derive(Clone, Copy)]
pub struct Arcs {
    pub per_shortcut: usize,
}

impl Arcs {
    pub fn of<W: Length>(network: &Network<W>) -> Self {
        Self { per_shortcut: 1 + usize::from(network.is_directed()) }
    }

    #[inline]
    pub fn number(self, shortcut: usize, direction: Direction) -> usize {
        shortcut * self.per_shortcut + (direction as usize & (self.per_shortcut - 1))
    }

    #[inline]
    pub fn locate(self, arc: usize) -> (usize, Direction) {
        (arc >> (self.per_shortcut - 1), Direction::BOTH[arc & (self.per_shortcut - 1)])
    }
}

pub struct Metric<W> {
    pub lengths: Vec<W>,
    /// Each arc's second-best candidate. Failures only lengthen, so all candidates but the best stay at least this long.
    runners_up: Vec<W>,
    /// The arcs in whose best candidate each arc takes part.
    dependents: Lists<u32>,
}

#[derive(Clone, Copy)]
struct Contest<W> {
    best: W,
    runner_up: W,
    halves: [u32; 2],
}

impl<W: Length> Contest<W> {
    const OPEN: Self = Self { best: W::INFINITE, runner_up: W::INFINITE, halves: [NO_ARC; 2] };

    #[inline]
    fn enter(&mut self, length: W, halves: [u32; 2]) {
        self.runner_up = self.runner_up.min(length.max(self.best));
        if length < self.best {
            (self.best, self.halves) = (length, halves);
        }
    }
}

impl<W: Length> Metric<W> {
    /// While it is built, and with one overlay.
    pub const BYTES_PER_ARC: usize = 3 * size_of::<W>() + 20;

    pub fn customize(network: &Network<W>, shortcuts: &Shortcuts, control: &Control) -> Result<Self> {
        let (arcs, Shortcuts { order, ranks, depths, upper_depths, below, .. }) = (Arcs::of(network), shortcuts);
        let count = upper_depths.len() * arcs.per_shortcut;
        let (mut lengths, mut runners_up) = (vec![W::INFINITE; count], vec![W::INFINITE; count]);
        let mut halves = vec![[NO_ARC; 2]; count];
        let mut by_depth = vec![Contest::OPEN; depths.iter().max().map_or(0, |&deepest| deepest as usize)];
        for (&vertex, rank) in order.iter().zip(0..) {
            for &direction in &Direction::BOTH[..arcs.per_shortcut] {
                for link in network.adjacency(direction)[vertex].iter().filter(|link| ranks[link.to] > rank) {
                    by_depth[depths[ranks[link.to] as usize] as usize].enter(link.length, [NO_ARC; 2]);
                }
                for middle in below.get(rank as usize) {
                    let first = arcs.number(middle.shortcut as usize, direction.opposite());
                    let onward = middle.shortcut as usize + 1..shortcuts.above(middle.rank).end;
                    control.tick(1 + onward.len())?;
                    for (shortcut, &depth) in onward.clone().zip(&upper_depths[onward]) {
                        let second = arcs.number(shortcut, direction);
                        by_depth[depth as usize]
                            .enter(lengths[first].plus(lengths[second]), [first as u32, second as u32]);
                    }
                }
                for shortcut in shortcuts.above(rank) {
                    let contest = std::mem::replace(&mut by_depth[upper_depths[shortcut] as usize], Contest::OPEN);
                    let arc = arcs.number(shortcut, direction);
                    (lengths[arc], runners_up[arc], halves[arc]) = (contest.best, contest.runner_up, contest.halves);
                }
            }
        }
        let composed = halves.iter().zip(0..).filter(|(halves, _)| halves[0] != NO_ARC);
        let dependents =
            Lists::group(count, composed.flat_map(|(halves, arc)| halves.map(|half| (half as usize, arc))));
        Ok(Self { lengths, runners_up, dependents })
    }

    pub fn nbytes(&self) -> usize {
        2 * size_of_val(&self.lengths[..]) + self.dependents.nbytes()
    }
}

/// One thread's arc lengths. Changing the failures costs as much as the arcs that they lengthen.
pub struct Overlay<W> {
    pub lengths: Vec<W>,
    failed: EdgeMask,
    /// By rising id, with what each edge gains.
    slowed: Vec<(Edge, W)>,
    /// False after an interrupt, when `lengths` fit no set of failures.
    is_settled: bool,
    changed: Vec<u32>,
    pending: BinaryHeap<Reverse<u32>>,
    /// By rank: the first halves of the candidates of `spread`'s arcs. Infinite elsewhere.
    first_halves: Vec<W>,
    spread: Option<(u32, Direction)>,
}

impl<W: Length> Overlay<W> {
    pub fn new(network: &Network<W>, metric: &Metric<W>) -> Self {
        Self {
            lengths: metric.lengths.clone(),
            failed: EdgeMask::new(network.n_edges()),
            slowed: Vec::new(),
            is_settled: true,
            changed: Vec::new(),
            pending: BinaryHeap::new(),
            first_halves: vec![W::INFINITE; network.n_vertices()],
            spread: None,
        }
    }

    /// Replaces the edges that slow down, from the next [`Self::apply`] on.
    pub fn slow(&mut self, slowed: impl Iterator<Item = (Edge, W)> + Clone) {
        if !self.slowed.iter().copied().eq(slowed.clone()) {
            (self.slowed, self.is_settled) = (slowed.collect(), false);
        }
    }

    pub fn is_slowed(&self) -> bool {
        !self.slowed.is_empty()
    }

    /// The shortest edge of those that an arc stands for, if there is one.
    pub fn best_edge(&self, network: &Network<W>, shortcuts: &Shortcuts, arc: usize) -> Option<(W, Edge)> {
        let (shortcut, direction) = Arcs::of(network).locate(arc);
        let [lower, upper] = shortcuts.ends[shortcut].map(|rank| shortcuts.order[rank as usize]);
        let steps = network.adjacency(direction)[lower].iter();
        let edges = steps.filter(|step| step.to == upper && !self.failed.contains(step.edge));
        edges.map(|step| (step.length + growth_in(&self.slowed, step.edge).unwrap_or(W::ZERO), step.edge)).min()
    }

    /// Replaces the failures.
    pub fn apply(
        &mut self,
        network: &Network<W>,
        shortcuts: &Shortcuts,
        metric: &Metric<W>,
        failures: &[Edge],
        control: &Control,
    ) -> Result<()> {
        if self.is_settled && self.failed.edges() == failures {
            return Ok(());
        }
        self.is_settled = false;
        self.changed.drain(..).for_each(|arc| self.lengths[arc as usize] = metric.lengths[arc as usize]);
        self.pending.clear();
        self.clear_first_halves(shortcuts);
        self.failed.assign(failures.iter().copied());
        let slowed = std::mem::take(&mut self.slowed);
        let changes = failures.iter().map(|&edge| (edge, W::INFINITE)).chain(slowed.iter().copied());
        for (edge, growth) in changes.filter(|&(edge, _)| network.length(edge).is_finite()) {
            let arc = arc_of(network, shortcuts, edge);
            if network.length(edge) == metric.lengths[arc] {
                self.lengthen(metric, arc as u32, growth);
            }
        }
        self.slowed = slowed;
        // A pending arc has the new length of its old best candidate. Its halves have lower numbers and are final.
        while let Some(Reverse(arc)) = self.pending.pop() {
            let arc = arc as usize;
            if self.lengths[arc] > metric.runners_up[arc] {
                self.lengths[arc] = self.best_candidate(network, shortcuts, arc, control)?;
            }
            let growth = match self.lengths[arc] {
                length if length.is_finite() => length - metric.lengths[arc],
                _ => W::INFINITE,
            };
            if growth > W::ZERO {
                metric.dependents.get(arc).iter().for_each(|&dependent| self.lengthen(metric, dependent, growth));
            }
            control.tick(16)?;
        }
        self.is_settled = true;
        Ok(())
    }

    #[inline]
    fn lengthen(&mut self, metric: &Metric<W>, arc: u32, growth: W) {
        let length = &mut self.lengths[arc as usize];
        if *length == metric.lengths[arc as usize] {
            self.changed.push(arc);
            self.pending.push(Reverse(arc));
        }
        *length = length.plus(growth);
    }

    fn best_candidate(
        &mut self,
        network: &Network<W>,
        shortcuts: &Shortcuts,
        arc: usize,
        control: &Control,
    ) -> Result<W> {
        let arcs = Arcs::of(network);
        let (shortcut, direction) = arcs.locate(arc);
        let [lower, upper] = shortcuts.ends[shortcut];
        let best_edge = self.best_edge(network, shortcuts, arc).map_or(W::INFINITE, |(length, _)| length);

        let near = shortcuts.below.get(lower as usize);
        let Some(lowest) = near.first() else { return Ok(best_edge) };
        if self.spread != Some((lower, direction)) {
            self.clear_first_halves(shortcuts);
            self.spread = Some((lower, direction));
            for middle in near {
                let first = arcs.number(middle.shortcut as usize, direction.opposite());
                self.first_halves[middle.rank as usize] = self.lengths[first];
            }
        }
        let far = shortcuts.below.get(upper as usize);
        let far = &far[far.partition_point(|middle| middle.rank < lowest.rank)..];
        control.tick(near.len() + far.len())?;
        Ok(far.iter().take_while(|middle| middle.rank < lower).fold(best_edge, |best, middle| {
            let second = arcs.number(middle.shortcut as usize, direction);
            best.min(self.first_halves[middle.rank as usize].plus(self.lengths[second]))
        }))
    }

    fn clear_first_halves(&mut self, shortcuts: &Shortcuts) {
        if let Some((rank, _)) = self.spread.take() {
            for middle in shortcuts.below.get(rank as usize) {
                self.first_halves[middle.rank as usize] = W::INFINITE;
            }
        }
    }
}

fn arc_of<W: Length>(network: &Network<W>, shortcuts: &Shortcuts, edge: Edge) -> usize {
    let [tail, head] = network.ends()[edge].map(|end| shortcuts.ranks[end]);
    let direction = if tail < head { Direction::Forward } else { Direction::Backward };
    Arcs::of(network).number(shortcuts.between(tail.min(head), tail.max(head)), direction)
}
