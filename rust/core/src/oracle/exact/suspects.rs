//! The long pairs whose own detour bound is too high to dismiss, settled one by one or row by row.

use std::ops::Range;

use super::damage::Damage;
use super::index::Index;
use super::routes::Usage;
use super::share;
use super::tier::Tier;
use crate::dso::Contraction;
use crate::graph::Length;
use crate::search::{Bounding, Damaged, Goal, Guided, Heap, Repair};
use crate::tree::Interval;
use crate::{Control, Result, Vertex};

const NO_HIT: u32 = u32::MAX;
/// A guided search visits at least about this many vertices.
const LEAST_PER_SEARCH: usize = 24;

/// An obstacle in the tree of a row.
#[derive(Clone, Copy)]
struct Hit<W> {
    usage: Usage<W>,
    excess: W,
    /// The row's previous hit.
    previous: u32,
}

#[derive(Clone, Copy)]
struct RowState<W> {
    last_hit: u32,
    longest: W,
    excess: W,
    /// The row's unsettled part of `suspects`, once they are listed.
    suspects: Option<Interval>,
    /// The vertices below the hits.
    subtrees: u32,
    /// Whether `suspects` is by rising bound. If not, only the last is in its place, and the row will be repaired.
    is_sorted: bool,
    last_search_steps: u32,
}

impl<W: Length> RowState<W> {
    const UNHIT: Self = Self {
        last_hit: NO_HIT,
        longest: W::ZERO,
        excess: W::ZERO,
        suspects: None,
        subtrees: 0,
        is_sorted: true,
        last_search_steps: 0,
    };
}

/// What one run works with.
#[derive(Clone, Copy)]
struct Work<'a, W: Length> {
    index: &'a Index<W>,
    /// Knows of pairs that need no work for other reasons.
    is_closed: &'a dyn Fn([Vertex; 2], &mut Goal<W>) -> bool,
    /// No single search or repair may take many more steps.
    allowance: usize,
    control: &'a Control<'a>,
}

pub(super) struct Suspects<W: Length> {
    hits: Vec<Hit<W>>,
    rows: Vec<RowState<W>>,
    /// Rows by the highest bound of their pairs, the highest first: the keys are infinity less the bound, and a row's
    /// position stands in for a vertex.
    queue: Heap<W>,
    /// `(bound, partner)`.
    suspects: Vec<(W, Vertex)>,
    row_hits: Vec<Hit<W>>,
    enclosing: Vec<(u32, W)>,
    repair: Repair<W>,
    guided: Guided<W>,
    /// The rows that were listed, and the steps that they took.
    n_listed: usize,
    steps_on_rows: usize,
    /// The steps that the query has taken.
    spent: usize,
    /// The least that a repair will take which was put off for its size.
    put_off: usize,
    /// The dearest means used so far.
    pub tier: Tier,
}

impl<W: Length> Suspects<W> {
    pub fn new(index: &Index<W>) -> Self {
        Self {
            hits: Vec::new(),
            rows: vec![RowState::UNHIT; index.survey.rows.all().len()],
            queue: Heap::default(),
            suspects: Vec::new(),
            row_hits: Vec::new(),
            enclosing: Vec::new(),
            repair: Repair::new(&index.kernel.network),
            guided: Guided::new(&index.kernel.network),
            n_listed: 0,
            steps_on_rows: 0,
            spent: 0,
            put_off: 0,
            tier: Tier::Routes,
        }
    }

    /// How many hits [`Self::start`] would find.
    pub fn count_hits(index: &Index<W>, damage: &Damage<W>, goal: &Goal<W>) -> usize {
        let is_needed = |usage: &Usage<W>| goal.needs(usage.longest.plus(damage.total_excess));
        damage.obstacles.iter().map(|obstacle| index.routes.usages[obstacle.edge].partition_point(is_needed)).sum()
    }

    /// Bounds each row that an obstacle hits.
    pub fn start(&mut self, index: &Index<W>, damage: &Damage<W>, goal: &mut Goal<W>) {
        self.hits.drain(..).for_each(|hit| self.rows[hit.usage.row as usize] = RowState::UNHIT);
        self.queue.clear();
        self.guided.forget_trail();
        self.suspects.clear();
        (self.n_listed, self.steps_on_rows, self.tier) = (0, 0, Tier::Routes);
        for obstacle in &damage.obstacles {
            for &usage in &index.routes.usages[obstacle.edge] {
                if goal.dismisses(usage.longest.plus(damage.total_excess)) {
                    break;
                }
                let row = &mut self.rows[usage.row as usize];
                self.hits.push(Hit { usage, excess: obstacle.excess, previous: row.last_hit });
                row.last_hit = self.hits.len() as u32 - 1;
                row.longest = row.longest.max(usage.longest);
                row.excess = row.excess.plus(obstacle.excess).min(damage.total_excess);
            }
        }
        for hit in self.hits.iter().filter(|hit| hit.previous == NO_HIT) {
            let row = &self.rows[hit.usage.row as usize];
            let bound = row.longest.plus(row.excess);
            if !damage.has_moved(index.survey.rows.all()[hit.usage.row as usize].root) && !goal.dismisses(bound) {
                self.queue.push(W::INFINITE - bound, Vertex(hit.usage.row));
            }
        }
        (self.spent, self.put_off) = (damage.steps + self.hits.len(), 0);
    }

    /// Goes on until the query has taken `allowance` steps. Returns whether the suspects need no more work.
    ///
    /// Pairs that `bounding` has closed are passed over.
    pub fn run(
        &mut self,
        index: &Index<W>,
        damage: &mut Damage<W>,
        allowance: usize,
        bounding: Option<&Bounding<W>>,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<bool> {
        let is_closed = |pair, goal: &mut Goal<W>| bounding.is_some_and(|bounding| bounding.has_closed(pair, goal));
        while !goal.is_disconnected() && !self.queue.is_empty() && !goal.dismisses(W::INFINITE - self.queue.least()) {
            if self.spent > allowance || self.put_off > allowance {
                return Ok(false);
            }
            self.put_off = 0;
            self.spent += self.step(Work { index, is_closed: &is_closed, allowance, control }, damage, goal)?;
        }
        Ok(true)
    }

    /// The rows that still have suspects.
    pub fn count_rows_left(&self, goal: &Goal<W>) -> usize {
        self.queue.iter().filter(|&(key, _)| goal.needs(W::INFINITE - key)).count()
    }

    /// The steps that `n_left` rows will take if they are like those so far. Climbs serve many rows, and soon run out.
    pub fn forecast(&self, n_left: usize) -> usize {
        let per_row = if self.tier == Tier::Hierarchy { 0 } else { self.steps_on_rows / self.n_listed.max(1) };
        per_row.saturating_mul(n_left).max(self.put_off)
    }

    /// Hands over the rows that still have suspects, and dismisses the others.
    pub fn hand_over(&self, positions: &mut Vec<usize>, goal: &mut Goal<W>) {
        let left = self.queue.iter().filter(|&(key, _)| !goal.dismisses(W::INFINITE - key));
        positions.clear();
        positions.extend(left.map(|(_, position)| position.index()));
    }

    /// Works on the row with the highest bound. Returns the steps taken.
    fn step(&mut self, work: Work<W>, damage: &mut Damage<W>, goal: &mut Goal<W>) -> Result<usize> {
        let Work { index, control, .. } = work;
        let Some((_, position)) = self.queue.pop() else { return Ok(0) };
        self.n_listed += usize::from(self.rows[position].suspects.is_none());
        let steps = match self.rows[position].suspects {
            None => self.list(index, damage, position.index(), goal),
            Some(Interval { start, end }) => {
                self.settle(work, damage, position.index(), start as usize..end as usize, goal)?
            }
        };
        if let Some(Interval { end, .. }) = self.rows[position].suspects.filter(|left| !left.is_empty()) {
            self.queue.push(W::INFINITE - self.suspects[end as usize - 1].0, position);
        }
        self.steps_on_rows += steps;
        control.tick(steps)?;
        Ok(1 + steps)
    }

    /// Gives each pair of a row its own bound: its distance plus the excesses on its route.
    fn list(&mut self, index: &Index<W>, damage: &Damage<W>, position: usize, goal: &mut Goal<W>) -> usize {
        let (row, partners) = (&mut self.rows[position], index.routes.partners.get(position));
        let earlier = |hit: &Hit<W>| self.hits.get(hit.previous as usize).copied();
        self.row_hits.clear();
        self.row_hits.extend(std::iter::successors(Some(self.hits[row.last_hit as usize]), earlier));
        self.row_hits
            .sort_unstable_by_key(|hit| (hit.usage.partners.start, !hit.usage.partners.end, !hit.usage.subtree));

        // The intervals nest, so those that hold the current partner form a stack.
        let (first, mut steps, mut next) = (self.suspects.len(), 0, 0);
        let mut hits = self.row_hits.iter().peekable();
        self.enclosing.clear();
        loop {
            let next_start = hits.peek().map(|hit| hit.usage.partners.start);
            if let Some(&(end, excess)) = self.enclosing.last() {
                let stop = next_start.map_or(end, |start| start.min(end)).max(next);
                for partner in &partners[next as usize..stop as usize] {
                    let bound = partner.distance.plus(excess);
                    if !goal.dismisses(bound) && !damage.has_moved(partner.vertex) {
                        self.suspects.push((bound, partner.vertex));
                    }
                }
                steps += (stop - next) as usize;
                next = stop;
                if stop >= end {
                    self.enclosing.pop();
                    continue;
                }
            }
            let Some(hit) = hits.next() else { break };
            let outer = self.enclosing.last().map(|&(_, excess)| excess);
            if outer.is_none() {
                row.subtrees = row.subtrees.saturating_add(hit.usage.subtree);
            }
            self.enclosing
                .push((hit.usage.partners.end, hit.excess.plus(outer.unwrap_or(W::ZERO)).min(damage.total_excess)));
            next = hit.usage.partners.start;
        }
        row.suspects = Some(Interval { start: first as u32, end: self.suspects.len() as u32 });
        if (row.subtrees as usize) > LEAST_PER_SEARCH * (self.suspects.len() - first) {
            self.suspects[first..].sort_unstable();
        } else if let Some(highest) = (first..self.suspects.len()).max_by_key(|&slot| self.suspects[slot]) {
            // The row will be repaired, and only its highest bound matters.
            let last = self.suspects.len() - 1;
            self.suspects.swap(highest, last);
            row.is_sorted = false;
        }
        steps / 2 + self.suspects.len() - first
    }

    /// Settles the row's first suspect by a guided search or the hierarchy, or all of them by a repair, whichever
    /// promises to be cheaper.
    fn settle(
        &mut self,
        work: Work<W>,
        damage: &mut Damage<W>,
        position: usize,
        left: Range<usize>,
        goal: &mut Goal<W>,
    ) -> Result<usize> {
        let Work { index, is_closed, allowance, control } = work;
        let (network, row, state) =
            (&index.kernel.network, &index.survey.rows.all()[position], &mut self.rows[position]);
        let pair = |partner| index.kernel.pair(row.direction, row.root, partner).unwrap_or([row.root, partner]);
        let (suspects, last) = (&self.suspects[left.clone()], left.end - 1);
        let partner = self.suspects[last].1;
        let (is_sorted, all_but_last) =
            (state.is_sorted, Some(Interval { start: left.start as u32, end: last as u32 }));
        if is_sorted && is_closed(pair(partner), goal) {
            state.suspects = all_but_last;
            return Ok(1);
        }
        let repair_steps = 2 * state.subtrees as usize * network.search_cost() / network.n_vertices();
        // Where there is a hierarchy: the steps that searches have left before it takes over.
        let left_to_search = share::before_hierarchy(index)
            .map(|steps| if damage.is_climbing { 0 } else { steps.saturating_sub(self.spent) });
        let climb_cost = index.hierarchy.as_ref().map_or(0, Contraction::climb_cost);
        if is_sorted && left_to_search == Some(0) && climb_cost < repair_steps {
            let (distance, steps) = damage.climb(index, pair(partner), control)?;
            goal.offer(distance, pair(partner));
            (state.suspects, self.tier) = (all_but_last, Tier::Hierarchy);
            return Ok(steps);
        }
        let damaged = Damaged {
            network,
            direction: row.direction,
            root: row.root,
            before: &row.distances,
            failed: &damage.failed,
        };
        let before_climbing = left_to_search.filter(|&steps| steps > 0);
        let n_needed = || suspects.len() - suspects.partition_point(|&(bound, _)| !goal.needs(bound));
        let is_repair_dearer = || n_needed() * state.last_search_steps as usize <= repair_steps;
        if is_sorted && (before_climbing.is_some_and(|steps| steps < repair_steps) || is_repair_dearer()) {
            let budget = allowance.min(before_climbing.unwrap_or(usize::MAX));
            if let Some(distance) = self.guided.run(damaged, partner, goal.needed(), budget, control)? {
                goal.offer_if_needed(distance, pair(partner));
                state.suspects = all_but_last;
                state.last_search_steps = self.guided.steps().min(u32::MAX as usize) as u32;
            }
            self.tier = self.tier.max(Tier::Searches);
            return Ok(self.guided.steps());
        }
        if suspects.iter().all(|&(bound, partner)| goal.dismisses(bound) || is_closed(pair(partner), goal)) {
            state.suspects = Some(Interval::default());
            return Ok(suspects.len());
        }
        if repair_steps / 2 > allowance {
            self.put_off = repair_steps / 2;
            return Ok(0);
        }
        state.suspects = Some(Interval::default());
        self.repair.run(damaged, usize::MAX, control)?;
        let distances = suspects.iter().map(|&(_, partner)| (self.repair.distance(&row.distances, partner), partner));
        index.offer_farthest(row, distances, goal);
        self.tier = self.tier.max(Tier::Repairs);
        Ok(self.repair.steps() + suspects.len())
    }
}
