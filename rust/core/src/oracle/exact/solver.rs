//! One query, from the cheapest bound to the dearest search.

use std::sync::Arc;

use super::damage::Damage;
use super::index::Index;
use super::scan::{Ground, Scan};
use super::share::{self, Share};
use super::suspects::Suspects;
use crate::graph::Length;
use crate::search::{Bounding, Goal, Instance, Unreachable};
use crate::{Control, Edge, Result, Vertex};

/// Looking at so many listed pairs costs about a step of a search.
const PARTNERS_PER_STEP: usize = 2;

/// How far a query had to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// No route uses a failed edge.
    Untouched,
    /// Looking for a detour showed that a pair is cut apart.
    Cut,
    /// The detour bound of the whole scenario was enough.
    Detours,
    /// The detour bounds of the single pairs were enough.
    Routes,
    /// Pairs were settled by guided searches.
    Searches,
    /// Rows were repaired.
    Repairs,
    /// Terminals were measured again, 32 at a time.
    Scan,
    /// Eccentricity bounding was needed.
    Bounding,
}

pub(super) struct Solver<W: Length> {
    pub index: Arc<Index<W>>,
    pub damage: Damage<W>,
    suspects: Suspects<W>,
    bounding: Bounding<W>,
    scan: Option<Scan<W>>,
    rows_left: Vec<usize>,
}

impl<W: Length> Solver<W> {
    pub fn new(index: Arc<Index<W>>) -> Self {
        let bounding = Bounding::new(&index.kernel.network);
        let (damage, suspects) = (Damage::new(&index), Suspects::new(&index));
        let scan = index.scan.as_ref().map(|_| Scan::new(&index.kernel));
        Self { damage, suspects, bounding, scan, rows_left: Vec::new(), index }
    }

    /// Takes a new scenario, in the graph's edges and vertices. The edges include all those of the vertices.
    pub fn assign(&mut self, edges: impl Iterator<Item = Edge>, vertices: &[Vertex]) {
        let kernel = &self.index.kernel;
        let edges = edges.map(|edge| kernel.edges[edge]).filter(|&edge| edge != Edge::NONE);
        let dead = vertices.iter().map(|&vertex| kernel.vertices[vertex]).filter(|&vertex| vertex != Vertex::NONE);
        self.damage.assign(&self.index, edges, dead);
    }

    /// Offers or dismisses every pair.
    pub fn solve(&mut self, goal: &mut Goal<W>, control: &Control) -> Result<Tier> {
        let (index, damage) = (&*self.index, &mut self.damage);
        let (intact, Some(farthest)) = (index.survey.intact, index.survey.farthest) else { return Ok(Tier::Untouched) };
        let stays = |damage: &Damage<W>| !farthest.iter().any(|&end| damage.has_moved(end));
        if !intact.is_finite() {
            if stays(damage) {
                goal.offer(intact, farthest);
                return Ok(Tier::Untouched);
            }
            return self.bound(W::INFINITE, goal, control);
        }
        damage.assess(index, goal, control)?;
        if goal.is_disconnected() {
            return Ok(Tier::Cut);
        }

        // Distances only grow. So a pair's old distance is a lower bound, if the pair still counts.
        let counts = |longest: W| {
            let mut obstacles = damage.obstacles.iter().take_while(|obstacle| obstacle.through >= longest);
            goal.unreachable == Unreachable::Infinite || obstacles.all(|obstacle| obstacle.excess.is_finite())
        };
        if stays(damage) && counts(intact) {
            goal.offer(intact, farthest);
        } else {
            let is_offered = counts(W::ZERO) && offer_old_distances(index, damage, goal);
            if !is_offered && !goal.dismisses(intact) {
                return self.bound(W::INFINITE, goal, control);
            }
        }

        let upper = damage.detour_bound().max(intact).max(damage.within_islands.unwrap_or(W::ZERO));
        if goal.dismisses(upper) {
            return Ok(if damage.obstacles.is_empty() { Tier::Untouched } else { Tier::Detours });
        }
        self.settle(upper, goal, control)
    }

    /// Deals with the pairs that the detour bound left.
    fn settle(&mut self, upper: W, goal: &mut Goal<W>, control: &Control) -> Result<Tier> {
        let (index, damage) = (&*self.index, &mut self.damage);
        let unlisted = damage.unlisted_bound(index);
        let is_hopeless = damage.is_over_budget() || unlisted.is_some_and(|bound| !bound.is_finite());
        if is_hopeless || !share::are_suspects_worth_listing(index, &damage.failed) {
            return self.bound(upper, goal, control);
        }
        self.suspects.start(index, damage, goal);
        self.take_turns(upper, unlisted, goal, control)
    }

    /// The suspects and bounding take turns, so that a query is never much slower than bounding. The suspects pass
    /// while they cannot end the query, or look dearer than bounding.
    fn take_turns(&mut self, upper: W, unlisted: Option<W>, goal: &mut Goal<W>, control: &Control) -> Result<Tier> {
        let mut share = Share::new(&self.index, &self.damage.failed);
        loop {
            let Self { index, damage, suspects, bounding, .. } = self;
            let closed_by = share.on_bounding.and(Some(&*bounding));
            let are_settled = suspects.run(index, damage, share.allowance, closed_by, goal, control)?;
            let are_enough = unlisted.is_none_or(|bound| goal.dismisses(bound));
            if goal.is_disconnected() || (are_settled && are_enough) {
                return Ok(closed_by.map_or(suspects.tier, |_| Tier::Bounding));
            }
            if are_enough && !closed_by.is_some_and(Bounding::is_closing) && share.raise(suspects.forecast(goal)) {
                continue;
            }
            if share.on_bounding.is_none() {
                suspects.hand_over(&mut self.rows_left, goal);
                if self.scan(are_enough, goal, control)? {
                    return Ok(Tier::Scan);
                }
                self.bounding.start(instance(&self.index, &self.damage), &self.damage.dead);
            }
            let Self { index, damage, bounding, .. } = self;
            if !bounding.is_done(goal) {
                *share.on_bounding.get_or_insert(0) += bounding.step(instance(index, damage), goal, control)?;
            }
            if bounding.is_done(goal) || goal.dismisses(upper) {
                return Ok(Tier::Bounding);
            }
        }
    }

    /// Ends the query by a scan, if that promises to be cheaper than bounding and then is. It covers all pairs, unless
    /// only those of `rows_left` are open.
    fn scan(&mut self, has_only_rows_left: bool, goal: &mut Goal<W>, control: &Control) -> Result<bool> {
        let Self { index, damage, scan: Some(scan), rows_left, .. } = self else { return Ok(false) };
        let Index { kernel, survey, scan: Some(plan), .. } = &**index else { return Ok(false) };
        let (only, budget) =
            (has_only_rows_left.then_some(&rows_left[..]), 2 * share::bounding_cost(index, &damage.failed));
        let ground = Ground { kernel, rows: &survey.rows, plan, failed: &damage.failed, dead: &damage.dead };
        Ok(only.map_or(plan.cost, |rows| plan.cost_for(rows.len())) <= budget
            && scan.run(ground, only, budget.max(4 * plan.cost), goal, control)?)
    }

    /// Bounds eccentricities until all pairs are closed, or `upper` is reached.
    fn bound(&mut self, upper: W, goal: &mut Goal<W>, control: &Control) -> Result<Tier> {
        if self.scan(false, goal, control)? {
            return Ok(Tier::Scan);
        }
        let instance = instance(&self.index, &self.damage);
        self.bounding.start(instance, &self.damage.dead);
        while !self.bounding.is_done(goal) && !goal.dismisses(upper) {
            self.bounding.step(instance, goal, control)?;
        }
        Ok(Tier::Bounding)
    }

    /// Lists the kernel edges whose failure, on top of the scenario, might give an answer that `goal` needs. Returns
    /// `false` if the scenario's own detour bound might.
    pub fn threats(&mut self, goal: &mut Goal<W>, is_threat: &mut Vec<bool>, control: &Control) -> Result<bool> {
        let (index, damage) = (&*self.index, &mut self.damage);
        if goal.needs(index.survey.intact) {
            return Ok(false);
        }
        damage.assess(index, goal, control)?;
        if goal.is_disconnected() || damage.within_islands.is_some() || goal.needs(damage.detour_bound()) {
            return Ok(false);
        }
        let network = &index.kernel.network;
        is_threat.clear();
        is_threat.extend(Edge::range(network.n_edges()).map(|edge| {
            let Some(through) = index.routes.through(edge).filter(|_| !damage.failed.contains(edge)) else {
                return false;
            };
            let in_place = !network.ends()[edge].iter().any(|&end| damage.has_moved(end));
            let excess = index.detours.surviving(edge, &damage.failed).filter(|_| in_place);
            goal.needs(excess.map_or(W::INFINITE, |excess| damage.bound_with(through, excess)))
        }));
        let stored = damage.obstacles.iter().flat_map(|obstacle| &index.detours.paths[obstacle.edge]);
        stored.chain(&damage.searched_paths).for_each(|&edge| is_threat[edge] = true);
        control.tick(network.n_edges())?;
        Ok(true)
    }
}

fn instance<'a, W: Length>(index: &'a Index<W>, damage: &'a Damage<W>) -> Instance<'a, W> {
    let kernel = &index.kernel;
    Instance {
        network: &kernel.network,
        terminals: &kernel.terminals,
        failed: &damage.failed,
        rows: Some(&index.survey.rows),
    }
}

/// Offers the longest listed pair whose ends stay in place. Gives up, and returns `false`, if so many have moved that
/// finding it takes longer than a search.
fn offer_old_distances<W: Length>(index: &Index<W>, damage: &Damage<W>, goal: &mut Goal<W>) -> bool {
    let mut n_seen = 0;
    for &(longest, position) in &index.routes.rows_by_length {
        if goal.dismisses(longest) {
            break;
        }
        let (row, partners) =
            (&index.survey.rows.all()[position as usize], index.routes.partners.get(position as usize));
        if damage.has_moved(row.root) {
            continue;
        }
        if n_seen > PARTNERS_PER_STEP * index.kernel.network.search_cost() {
            return false;
        }
        n_seen += partners.len();
        let in_place = partners.iter().filter(|partner| !damage.has_moved(partner.vertex));
        index.offer_farthest(row, in_place.map(|partner| (partner.distance, partner.vertex)), goal);
    }
    true
}
