//! One query, from the cheapest bound to the dearest search.

use std::sync::Arc;

use super::damage::Damage;
use super::growth::GrowthRule;
use super::index::Index;
use super::scan::{Input, Scan};
use super::share::{self, Share};
use super::suspects::Suspects;
use super::tier::Tier;
use crate::graph::Length;
use crate::search::{Bounding, Goal, Instance, Unreachable};
use crate::{Control, Edge, Result, Vertex};

/// Looking at so many listed pairs costs about a step of a search.
const PARTNERS_PER_STEP: usize = 2;

pub(super) struct Solver<W: Length> {
    pub index: Arc<Index<W>>,
    pub damage: Damage<W>,
    suspects: Suspects<W>,
    bounding: Bounding<W>,
    scan: Option<Scan<W>>,
    growth: Option<GrowthRule<W>>,
    rows_left: Vec<usize>,
}

impl<W: Length> Solver<W> {
    pub fn new(index: Arc<Index<W>>) -> Self {
        let bounding = Bounding::new(&index.kernel.network);
        let (damage, suspects) = (Damage::new(&index), Suspects::new(&index));
        let scan = index.scan.as_ref().map(|_| Scan::new(&index.kernel));
        let growth = (!index.eccentricities.is_empty()).then(|| GrowthRule::new(&index.kernel.network));
        Self { damage, suspects, bounding, scan, growth, rows_left: Vec::new(), index }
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
        if share::is_small_forest(index, &damage.failed) {
            return self.bound(W::INFINITE, goal, control);
        }
        damage.assess(index, false, goal, control)?;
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
            let is_offered = !damage.is_over_budget() && counts(W::ZERO) && offer_old_distances(index, damage, goal);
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
        if is_hopeless || share::is_scan_cheaper(index, &damage.failed, || Suspects::count_hits(index, damage, goal)) {
            return self.bound(upper, goal, control);
        }
        self.suspects.start(index, damage, goal);
        self.take_turns(upper, unlisted, goal, control)
    }

    /// The suspects and bounding take turns, so that a query is never much slower than bounding. The suspects pass
    /// while they cannot end the query, or look dearer than bounding. A scan may cut both short.
    fn take_turns(&mut self, upper: W, unlisted: Option<W>, goal: &mut Goal<W>, control: &Control) -> Result<Tier> {
        let (mut share, mut may_scan) = (Share::new(&self.index, &self.damage.failed), self.scan.is_some());
        loop {
            let Self { index, damage, suspects, bounding, .. } = self;
            let closed_by = share.on_bounding.and(Some(&*bounding));
            let are_settled = suspects.run(index, damage, share.allowance, closed_by, goal, control)?;
            let are_enough = unlisted.is_none_or(|bound| goal.dismisses(bound));
            if goal.is_disconnected() || (are_settled && are_enough) {
                return Ok(closed_by.map_or(suspects.tier, |_| Tier::Bounding));
            }
            let n_rows = are_enough.then(|| suspects.count_rows_left(goal));
            let scan_cost = may_scan.then(|| share::scan_cost(index, &damage.failed, n_rows)).flatten();
            let is_closing = closed_by.is_some_and(Bounding::is_closing);
            if n_rows.is_some_and(|n_rows| !is_closing && share.raise(suspects.forecast(n_rows), scan_cost)) {
                continue;
            }
            if scan_cost.is_some_and(|cost| !is_closing && share.is_time_to_scan(cost)) {
                may_scan = false;
                suspects.hand_over(&mut self.rows_left, goal);
                if self.scan(are_enough, goal, control)? {
                    return Ok(Tier::Scan);
                }
            }
            if share.on_bounding.is_none() {
                self.start_bounding(goal, control)?;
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

    /// Whether a scan ended the query. It covers all pairs, unless only those of `rows_left` are open.
    fn scan(&mut self, has_only_rows_left: bool, goal: &mut Goal<W>, control: &Control) -> Result<bool> {
        let Self { index, damage, scan: Some(scan), rows_left, .. } = self else { return Ok(false) };
        let Index { kernel, survey, scan: Some(plan), .. } = &**index else { return Ok(false) };
        let input = Input { kernel, rows: &survey.rows, plan, failed: &damage.failed, dead: &damage.dead };
        let budget = share::worth_a_scan(index, &damage.failed).saturating_mul(2);
        scan.run(input, has_only_rows_left.then_some(&rows_left[..]), budget, goal, control)
    }

    fn start_bounding(&mut self, goal: &mut Goal<W>, control: &Control) -> Result<()> {
        let Self { index, damage, bounding, growth, .. } = self;
        bounding.start(instance(index, damage), &damage.dead);
        let Some(growth) = growth else { return Ok(()) };
        if share::growth_cost(index, &damage.failed).is_none() {
            // The build found that the stored centres close little here.
            bounding.start_in_bulk();
            return Ok(());
        }
        growth.close(&index.eccentricities, instance(index, damage), &damage.dead, bounding, goal, control)
    }

    /// Bounds eccentricities until all pairs are closed or `upper` is reached, unless a scan takes over.
    fn bound(&mut self, upper: W, goal: &mut Goal<W>, control: &Control) -> Result<Tier> {
        let (mut before_scan, mut has_started) = (share::before_scan(&self.index, &self.damage.failed), false);
        loop {
            if before_scan.take_if(|steps| *steps == 0).is_some() && self.scan(false, goal, control)? {
                return Ok(Tier::Scan);
            }
            if !std::mem::replace(&mut has_started, true) {
                self.start_bounding(goal, control)?;
            }
            if !self.bounding.is_done(goal) {
                let steps = self.bounding.step(instance(&self.index, &self.damage), goal, control)?;
                let is_cheap = steps < self.index.kernel.network.search_cost();
                before_scan = before_scan.map(|left| if is_cheap { left.saturating_sub(steps) } else { 0 });
            }
            if self.bounding.is_done(goal) || goal.dismisses(upper) {
                return Ok(Tier::Bounding);
            }
        }
    }

    /// Lists the kernel edges whose failure, on top of the scenario, might give an answer that `goal` needs. Returns
    /// `false` if the scenario's own detour bound might.
    pub fn threats(&mut self, goal: &mut Goal<W>, is_threat: &mut Vec<bool>, control: &Control) -> Result<bool> {
        let (index, damage) = (&*self.index, &mut self.damage);
        if goal.needs(index.survey.intact) {
            return Ok(false);
        }
        damage.assess(index, true, goal, control)?;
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
