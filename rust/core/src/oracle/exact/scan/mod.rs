//! The answer on a small graph, from [`Passes`] that measure 32 terminals each.
//!
//! A pass bounds the distances from its roots, and the few pairs that could be the longest are then measured exactly.
//! Every root also serves as a pivot: no terminal is farther from a partner than the way over that root. So a few
//! passes close most terminals, however many edges and vertices have failed.

mod plan;
#[cfg(test)]
mod tests;

pub(super) use plan::Plan;

use crate::graph::{Direction, EdgeMask, Length};
use crate::oracle::kernel::Kernel;
use crate::run::vectorised;
use crate::search::{Block, Damaged, Dijkstra, Elimination, FAR, Goal, Guided, Passes, ROOTS, Rows, Unreachable};
use crate::{Control, Result, Vertex};

/// With more pairs of one root left to measure, a whole search beats guided ones.
const MOST_GUIDED: usize = 8;
/// So few open terminals are measured sooner than central roots could close them.
const FEW: usize = 2 * ROOTS;

/// A terminal, and a bound on its distances in the coarse unit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bounded {
    bound: u16,
    terminal: Vertex,
}

/// What a scan needs of the index.
#[derive(Clone, Copy)]
pub(super) struct Input<'a, W> {
    pub kernel: &'a Kernel<W>,
    pub rows: &'a Rows<W>,
    pub plan: &'a Plan,
    pub failed: &'a EdgeMask,
    pub dead: &'a [Vertex],
}

pub(super) struct Scan<W: Length> {
    passes: Passes,
    /// The distances from the roots of this pass, and in a directed graph those to them.
    blocks: [Vec<Block>; 2],
    roots: Vec<Vertex>,
    /// The terminals of one side that still need a pass.
    open: Vec<Bounded>,
    is_open: Vec<bool>,
    /// Those of the other side.
    partners: Vec<Vertex>,
    /// Where the sides are the same in an undirected graph, a terminal that is closed is no partner any more.
    is_symmetric: bool,
    is_partner: Vec<bool>,
    /// The partners of one root that need measuring.
    unsure: Vec<Bounded>,
    guided: Guided<W>,
    search: Dijkstra<W>,
    steps: usize,
    n_passes: usize,
    budget: usize,
}

/// For each root: the farthest partner, and the farthest that it reaches.
struct Farthest {
    all: Block,
    reached: Block,
}

impl<W: Length> Scan<W> {
    pub fn new(kernel: &Kernel<W>) -> Self {
        let (network, n) = (&kernel.network, kernel.network.n_vertices());
        Self {
            passes: Passes::default(),
            blocks: Default::default(),
            roots: Vec::new(),
            open: Vec::new(),
            is_open: vec![false; n],
            partners: Vec::new(),
            is_symmetric: !network.is_directed() && kernel.terminals.is_symmetric(),
            is_partner: vec![true; n],
            unsure: Vec::new(),
            guided: Guided::new(network),
            search: Dijkstra::new(network),
            steps: 0,
            n_passes: 0,
            budget: 0,
        }
    }

    /// Offers or dismisses the pairs of the rows at the positions `only`, or else all. Returns `false` if it gave up:
    /// because distances grew too long for the lanes, or after about `budget` steps.
    pub fn run(
        &mut self,
        input: Input<W>,
        only: Option<&[usize]>,
        budget: usize,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<bool> {
        let Input { kernel, rows, plan, failed, dead } = input;
        self.passes.fail(&plan.elimination, failed);
        self.guided.forget_trail();
        (self.steps, self.n_passes, self.budget) = (plan.elimination.cost_of_failing(), 0, budget);
        let (first, is_directed) = (kernel.terminals.smaller_side(), kernel.network.is_directed());
        for side in [first, 1 - first].into_iter().take(if only.is_none() || self.is_symmetric { 1 } else { 2 }) {
            let (own, direction) = (kernel.terminals.side(side), Direction::BOTH[side]);
            self.is_partner.fill(true);
            dead.iter().for_each(|&vertex| self.is_partner[vertex] = false);
            self.partners.clear();
            self.partners.extend(kernel.terminals.side(1 - side).members());
            self.open.clear();
            match only {
                None => self.open.extend(own.members().iter().map(|&terminal| Bounded { bound: FAR, terminal })),
                Some(positions) => {
                    let rows = positions.iter().map(|&position| &rows.all()[position]);
                    let rows =
                        rows.filter(|row| own.contains(row.root) && (row.direction == direction || !is_directed));
                    self.open.extend(rows.map(|row| Bounded { bound: FAR, terminal: row.root }));
                }
            }
            if !dead.is_empty() {
                self.partners.retain(|&partner| self.is_partner[partner]);
                self.open.retain(|open| self.is_partner[open.terminal]);
            }
            self.is_open.fill(false);
            self.open.iter().for_each(|open| self.is_open[open.terminal] = true);
            self.roots.clear();
            self.roots.extend(plan.first_roots.iter().filter(|_| self.open.len() > FEW));
            if !self.close(input, direction, goal, control)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn close(&mut self, input: Input<W>, direction: Direction, goal: &mut Goal<W>, control: &Control) -> Result<bool> {
        let (elimination, is_directed) = (&input.plan.elimination, input.kernel.network.is_directed());
        let mut do_pivots_pay = true;
        while !self.open.is_empty() && !self.partners.is_empty() && !goal.is_disconnected() {
            if self.steps > self.budget {
                return Ok(false);
            }
            self.n_passes += 1;
            let room = (ROOTS - self.roots.len()).min(self.open.len());
            if room > 0 && self.open.len() > 2 * room {
                let rest = self.open.len() - room;
                self.open.select_nth_unstable(rest);
            }
            self.roots.extend(self.open[self.open.len() - room..].iter().map(|open| open.terminal));
            self.steps += self.passes.run(elimination, &self.roots, direction, &mut self.blocks[0], control)?;
            let farthest = self.farthest();
            let is_any_far = farthest.all.0[..self.roots.len()].contains(&FAR);
            if is_any_far && !elimination.is_complete(&self.blocks[0]) {
                return Ok(false);
            }
            let counted = if goal.unreachable == Unreachable::Skip { farthest.reached } else { farthest.all };
            if !self.settle_roots(input, direction, counted, goal, control)? {
                return Ok(false);
            }
            if self.n_passes == 1 && goal.unreachable == Unreachable::Skip && goal.dismisses(W::ZERO) {
                self.close_isolated(input, direction);
            }
            self.open.retain(|open| self.is_open[open.terminal]);

            let before = self.open.len();
            if before > 0 && (!is_directed || (do_pivots_pay && before > FEW)) {
                if is_directed {
                    let back = direction.opposite();
                    self.steps += self.passes.run(elimination, &self.roots, back, &mut self.blocks[1], control)?;
                }
                self.use_pivots(elimination, is_directed, [counted, farthest.all], goal);
                do_pivots_pay = before - self.open.len() >= ROOTS;
            }
            if self.is_symmetric {
                self.partners.retain(|&partner| self.is_partner[partner]);
            }
            self.steps += before + self.partners.len();
            let centre = (self.open.len() > FEW).then(|| self.centre(self.roots.len()));
            self.roots.clear();
            self.roots.extend(centre);
        }
        Ok(true)
    }

    /// No pivot bounds a terminal that has lost all its edges, and a failed hub leaves hundreds of those.
    fn close_isolated(&mut self, Input { kernel, failed, .. }: Input<W>, direction: Direction) {
        for end in failed.edges().iter().flat_map(|&edge| kernel.network.ends()[edge]) {
            if self.is_open[end]
                && kernel.network.adjacency(direction)[end].iter().all(|step| failed.contains(step.edge))
            {
                (self.is_open[end], self.is_partner[end]) = (false, false);
            }
        }
    }

    fn farthest(&self) -> Farthest {
        let (blocks, zero) = (&self.blocks[0][..], Block([0; ROOTS]));
        vectorised(
            #[inline(always)]
            || {
                // One more than `FAR` is zero.
                let (mut all, mut beyond) = (zero, zero);
                for &partner in &self.partners {
                    all = all.zip(blocks[partner], u16::max);
                    beyond = beyond.zip(blocks[partner], |most, own| most.max(own.wrapping_add(1)));
                }
                Farthest { all, reached: beyond.zip(zero, |most, _| most.saturating_sub(1)) }
            },
        )
    }

    /// The vertex that is least far from the roots of the last pass.
    fn centre(&self, n_roots: usize) -> Vertex {
        let in_use = Block(std::array::from_fn(|lane| if lane < n_roots { FAR } else { 0 }));
        vectorised(
            #[inline(always)]
            || {
                let mut best = (FAR, Vertex(0));
                for (block, vertex) in self.blocks[0].iter().zip(Vertex::range(self.blocks[0].len())) {
                    best = best.min((block.zip(in_use, u16::min).most(), vertex));
                }
                best.1
            },
        )
    }

    /// Offers or dismisses the pairs of the open roots, the highest bound first, and closes those. Returns `false` if
    /// the budget ran out first.
    fn settle_roots(
        &mut self,
        input: Input<W>,
        direction: Direction,
        farthest: Block,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<bool> {
        let (elimination, mut lanes) = (&input.plan.elimination, [0u32; ROOTS]);
        for (lane, &root) in self.roots.iter().enumerate() {
            // The bound and the lane in one number, so that the highest is quick to find. Zero is a lane that is done.
            let key = (u32::from(farthest.0[lane]) + 1) * ROOTS as u32 + lane as u32;
            lanes[lane] = if std::mem::take(&mut self.is_open[root]) { key } else { 0 };
            self.is_partner[root] &= lanes[lane] == 0;
        }
        while let Some(key) = lanes.iter().copied().max().filter(|&key| key > 0) {
            let lane = key as usize % ROOTS;
            let (root, bound, blocks) = (self.roots[lane], farthest.0[lane], &self.blocks[0]);
            if goal.is_disconnected() || goal.dismisses(in_units(elimination, bound)) {
                break;
            }
            if self.steps > self.budget {
                return Ok(false);
            }
            lanes[lane] = 0;
            let mut partners = self.partners.iter().map(|&partner| (blocks[partner].0[lane], partner));
            if elimination.is_exact || bound == FAR {
                if let Some((_, partner)) = partners.find(|&(distance, _)| distance == bound) {
                    goal.offer(in_units(elimination, bound), direction.pair(root, partner));
                }
                continue;
            }
            let (least, mut dismissed) = (least_needed(elimination, goal), 0);
            self.unsure.clear();
            for (distance, partner) in partners.filter(|&(distance, _)| distance != FAR) {
                if distance >= least {
                    self.unsure.push(Bounded { bound: distance, terminal: partner })
                } else {
                    dismissed = dismissed.max(distance)
                }
            }
            goal.note_dismissed(in_units(elimination, dismissed));
            self.measure(input, root, direction, goal, control)?;
        }
        Ok(true)
    }

    /// Offers or dismisses the pairs of `root` with the partners that are unsure.
    fn measure(
        &mut self,
        input: Input<W>,
        root: Vertex,
        direction: Direction,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<()> {
        let (network, failed, elimination) = (&input.kernel.network, input.failed, &input.plan.elimination);
        self.steps += self.partners.len();
        if let Some(row) = input.rows.find(root, direction) {
            let damaged = Damaged { network, direction, root, before: &row.distances, failed };
            for _ in 0..MOST_GUIDED {
                let Some(highest) = (0..self.unsure.len()).max_by_key(|&slot| self.unsure[slot]) else { return Ok(()) };
                let partner = self.unsure.swap_remove(highest).terminal;
                let distance = self.guided.run(damaged, partner, goal.needed(), usize::MAX, control)?;
                goal.offer_if_needed(distance.unwrap_or(W::INFINITE), direction.pair(root, partner));
                self.steps += 2 * self.guided.steps();
                self.unsure.retain(|unsure| !goal.dismisses(in_units(elimination, unsure.bound)));
            }
        }
        if !self.unsure.is_empty() {
            self.steps += self.search.run(network.adjacency(direction), root, failed, control)?;
            let distances = self.search.distances();
            for &Bounded { terminal, .. } in &self.unsure {
                goal.offer(distances[terminal], direction.pair(root, terminal));
            }
        }
        Ok(())
    }

    /// Closes the terminals whose way over some root is short enough. A root's `counted` partners are all that matter
    /// to a terminal that it reaches, because that terminal reaches no others.
    fn use_pivots(
        &mut self,
        elimination: &Elimination,
        is_directed: bool,
        [counted, all]: [Block; 2],
        goal: &mut Goal<W>,
    ) {
        let (from, to) = (&self.blocks[0][..], &self.blocks[usize::from(is_directed)][..]);
        let (least, open) = (least_needed(elimination, goal), &mut self.open[..]);
        let (is_open, is_partner) = (&mut self.is_open[..], &mut self.is_partner[..]);
        let (n_kept, dismissed) = vectorised(
            #[inline(always)]
            || {
                let (mut n_kept, mut dismissed) = (0, 0);
                for position in 0..open.len() {
                    let Bounded { bound: known, terminal } = open[position];
                    let unreached = from[terminal].zip(all, |from, all| if from == FAR { all } else { 0 });
                    let bound =
                        to[terminal].zip(unreached.zip(counted, u16::max), u16::saturating_add).least().min(known);
                    let stays = bound >= least;
                    (open[n_kept], is_open[terminal], is_partner[terminal]) =
                        (Bounded { bound, terminal }, stays, stays);
                    n_kept += usize::from(stays);
                    dismissed = dismissed.max(std::hint::select_unpredictable(stays, 0, bound));
                }
                (n_kept, dismissed)
            },
        );
        goal.note_dismissed(in_units(elimination, dismissed));
        self.open.truncate(n_kept);
    }
}

#[inline]
fn in_units<W: Length>(elimination: &Elimination, coarse: u16) -> W {
    if coarse == FAR { W::INFINITE } else { W::from_units(elimination.unit.saturating_mul(coarse.into())) }
}

/// The least coarse bound that `goal` does not dismiss.
#[inline]
fn least_needed<W: Length>(elimination: &Elimination, goal: &Goal<W>) -> u16 {
    u16::try_from(goal.needed().units().div_ceil(elimination.unit)).unwrap_or(FAR)
}
