//! What one scenario can add to a route, at most.
//!
//! A route survives by going round each of its failed edges. A failed vertex, or an island that the failures cut off,
//! is first *moved* onto a neighbouring vertex, and the ends of its edges move with it. Routes between vertices that
//! stay in place then still become walks in G − F.

use std::cmp::Reverse;

use super::index::Index;
use super::share;
use crate::dso::Climber;
use crate::graph::{Direction, EdgeMask, Length};
use crate::search::{Bidirectional, Goal, Meeting, Unreachable};
use crate::{Control, Edge, Result, Vertex};

/// A search for a detour takes about this many steps at least.
const LEAST_PER_DETOUR: usize = 32;
/// The searches are judged by their mean cost after so many obstacles, and once they took one step in so many.
const LEAST_TO_JUDGE: usize = 4;
const SHARE_TO_JUDGE: usize = 16;

/// A failed edge that some route uses.
#[derive(Clone, Copy)]
pub(super) struct Obstacle<W> {
    pub edge: Edge,
    /// No route that uses it is longer.
    pub through: W,
    /// What going round it adds. Infinite if no way round is known.
    pub excess: W,
    /// The ends that `excess` was measured between.
    ends: [Vertex; 2],
}

pub(super) struct Damage<W: Length> {
    pub failed: EdgeMask,
    /// The failed vertices, rising.
    pub dead: Vec<Vertex>,
    /// By falling `through`.
    pub obstacles: Vec<Obstacle<W>>,
    /// No route between vertices that stay in place grows by more.
    pub total_excess: W,
    /// No source and target within one island are farther apart.
    pub within_islands: Option<W>,
    /// The edges of the detours that were searched for, as opposed to stored.
    pub searched_paths: Vec<Edge>,
    pub steps: usize,
    most_steps: usize,
    /// For each vertex, where it moved: `NONE` if it stays, itself if it failed and has nowhere to go.
    anchors: Vec<Vertex>,
    moved: Vec<Vertex>,
    at_dead: Vec<(Vertex, Reverse<W>)>,
    on_unlisted: Vec<(W, W)>,
    search: Bidirectional<W>,
    /// Made when it is first needed, as it copies the hierarchy's lengths.
    climber: Option<Climber<W>>,
    /// Whether `climber` knows the failures of this scenario.
    pub is_climbing: bool,
    /// What a search for one detour may take before the hierarchy is asked.
    most_per_search: usize,
}

impl<W: Length> Damage<W> {
    pub fn new(index: &Index<W>) -> Self {
        let network = &index.kernel.network;
        Self {
            failed: EdgeMask::new(network.n_edges()),
            dead: Vec::new(),
            obstacles: Vec::new(),
            total_excess: W::ZERO,
            within_islands: None,
            searched_paths: Vec::new(),
            steps: 0,
            most_steps: 0,
            anchors: vec![Vertex::NONE; network.n_vertices()],
            moved: Vec::new(),
            at_dead: Vec::new(),
            on_unlisted: Vec::new(),
            search: Bidirectional::new(network),
            climber: None,
            is_climbing: false,
            most_per_search: 0,
        }
    }

    /// Takes a new scenario, in the kernel's edges and vertices. The edges include all those of the vertices.
    pub fn assign(&mut self, index: &Index<W>, edges: impl Iterator<Item = Edge>, dead: impl Iterator<Item = Vertex>) {
        self.failed.assign(edges);
        self.is_climbing = false;
        self.moved.drain(..).for_each(|vertex| self.anchors[vertex] = Vertex::NONE);
        self.dead.clear();
        self.dead.extend(dead);
        self.dead.sort_unstable();
        self.dead.dedup();
        for position in 0..self.dead.len() {
            let vertex = self.dead[position];
            let links = index.kernel.network.links_at(vertex).filter(|link| self.place_of(link.to) != vertex);
            // A leaf would be cut off as well, and has to move again.
            let is_leaf = |to: Vertex| index.kernel.network.links_at(to).nth(1).is_none();
            let nearest = links.min_by_key(|link| (is_leaf(link.to), link.length));
            self.anchors[vertex] = nearest.map_or(vertex, |link| self.place_of(link.to));
            self.moved.push(vertex);
        }
    }

    /// A distance in G − F by the hierarchy, and the steps that it took. Without one it is infinite: no bound.
    pub fn climb(&mut self, index: &Index<W>, pair: [Vertex; 2], control: &Control) -> Result<(W, usize)> {
        let (network, Some(hierarchy)) = (&index.kernel.network, &index.hierarchy) else { return Ok((W::INFINITE, 0)) };
        let climber = self.climber.get_or_insert_with(|| Climber::new(network, hierarchy));
        if !self.is_climbing {
            climber.fail(network, hierarchy, self.failed.edges(), control)?;
            self.is_climbing = true;
        }
        climber.distance(network, hierarchy, pair, control)
    }

    /// Whether `vertex` has failed or lies on an island. The excesses say nothing about its pairs.
    #[inline]
    pub fn has_moved(&self, vertex: Vertex) -> bool {
        !self.moved.is_empty() && self.anchors[vertex] != Vertex::NONE
    }

    #[inline]
    fn place_of(&self, mut vertex: Vertex) -> Vertex {
        while self.has_moved(vertex) && self.anchors[vertex] != vertex {
            vertex = self.anchors[vertex];
        }
        vertex
    }

    /// Finds the obstacles and their excesses. Offers `goal` a pair if it meets one that is cut apart.
    /// Only if it `needs_paths` are all detours among the stored and the searched paths.
    pub fn assess(&mut self, index: &Index<W>, needs_paths: bool, goal: &mut Goal<W>, control: &Control) -> Result<()> {
        (self.within_islands, self.steps) = (None, 0);
        let may_end = goal.unreachable == Unreachable::Infinite;
        // Neither a scan nor the hierarchy finds paths.
        let [before_scan, before_hierarchy] =
            [share::for_detours_before_scan(index, &self.failed), share::before_hierarchy(index)]
                .map(|steps| steps.filter(|_| !needs_paths).unwrap_or(usize::MAX));
        self.most_steps = share::for_detours(index, &self.failed, !self.dead.is_empty(), may_end).min(before_scan);
        self.most_per_search = before_hierarchy;
        self.searched_paths.clear();
        self.obstacles.clear();
        self.obstacles.extend(self.failed.edges().iter().filter_map(|&edge| {
            Some(Obstacle { edge, through: index.routes.through(edge)?, excess: W::INFINITE, ends: [Vertex::NONE; 2] })
        }));
        self.obstacles.sort_unstable_by_key(|obstacle| (Reverse(obstacle.through), obstacle.edge));
        // Every edge of a failed vertex needs a search.
        if !self.dead.is_empty() && self.obstacles.len() * LEAST_PER_DETOUR > self.most_steps + LEAST_PER_DETOUR {
            self.steps = self.most_steps;
        }
        // When an island moves, the detours that ended on it are measured again.
        let mut is_settled = false;
        while !is_settled && !self.is_over_budget() {
            let n_moved = self.moved.len();
            for position in 0..self.obstacles.len() {
                self.go_round(index, position, goal, control)?;
                if goal.is_disconnected() {
                    return Ok(());
                }
                self.give_up_if_hopeless(position + 1);
            }
            self.steps += self.obstacles.len();
            is_settled = n_moved == self.moved.len();
        }
        if !is_settled {
            self.obstacles.iter_mut().for_each(|obstacle| obstacle.excess = W::INFINITE);
        }
        self.total_excess = self.add_up(index);
        Ok(())
    }

    fn budget(&self) -> usize {
        self.most_steps.saturating_sub(self.steps)
    }

    /// Spends the budget, if a good part of it went on so few obstacles that it will never cover them all.
    fn give_up_if_hopeless(&mut self, n_done: usize) {
        let (left, n_left) = (self.budget(), self.obstacles.len() - n_done);
        if n_done >= LEAST_TO_JUDGE
            && self.steps > left / SHARE_TO_JUDGE
            && (self.steps / n_done).saturating_mul(n_left) > 2 * left
        {
            self.steps += left;
        }
    }

    pub fn is_over_budget(&self) -> bool {
        self.budget() == 0
    }

    fn go_round(&mut self, index: &Index<W>, position: usize, goal: &mut Goal<W>, control: &Control) -> Result<()> {
        let (network, edge) = (&index.kernel.network, self.obstacles[position].edge);
        let ends = network.ends()[edge].map(|end| self.place_of(end));
        if ends == self.obstacles[position].ends {
            return Ok(());
        }
        let mut excess = if ends == network.ends()[edge] { index.detours.surviving(edge, &self.failed) } else { None };
        if excess.is_none() && !self.is_over_budget() {
            let budget = self.budget();
            let mut meeting =
                self.search.run(network, ends, &self.failed, budget.min(self.most_per_search), control)?;
            if meeting == Meeting::OverBudget && self.most_per_search < budget {
                let (distance, steps) = self.climb(index, ends, control)?;
                self.steps += self.most_per_search + steps;
                if distance.is_finite() {
                    (self.obstacles[position].ends, self.obstacles[position].excess) =
                        (ends, distance.minus(network.length(edge)));
                    return Ok(());
                }
                // Only a search shows what is cut off.
                meeting = self.search.run(network, ends, &self.failed, budget, control)?;
            }
            self.steps += if meeting == Meeting::OverBudget { budget } else { self.search.steps() };
            match meeting {
                Meeting::At(distance) => {
                    self.search.path_into(network, &mut self.searched_paths);
                    excess = Some(distance.minus(network.length(edge)));
                }
                Meeting::Exhausted(direction) => self.handle_cut(index, direction, ends, goal),
                Meeting::OverBudget => {}
            }
        }
        self.obstacles[position].ends = ends;
        self.obstacles[position].excess = excess.unwrap_or(W::INFINITE);
        Ok(())
    }

    /// The last search reached a set of vertices that nothing leaves in `direction`.
    fn handle_cut(&mut self, index: &Index<W>, direction: Direction, ends: [Vertex; 2], goal: &mut Goal<W>) {
        let (network, terminals) = (&index.kernel.network, &index.kernel.terminals);
        let search = self.search.side(direction);
        let is_alive = |vertex: &Vertex| self.dead.binary_search(vertex).is_err();
        let inside = [0, 1]
            .map(|side| search.reached().iter().copied().filter(is_alive).find(|&v| terminals.side(side).contains(v)));
        if goal.unreachable == Unreachable::Infinite {
            for direction in
                [direction, direction.opposite()].into_iter().take(if network.is_directed() { 1 } else { 2 })
            {
                let partners = terminals.side(direction.opposite().side()).members().iter().copied();
                let mut outside = partners.filter(is_alive).filter(|&vertex| !search.distances()[vertex].is_finite());
                if let Some((trapped, partner)) =
                    inside[direction.side()].and_then(|trapped| Some((trapped, outside.next()?)))
                {
                    return goal.offer(W::INFINITE, direction.pair(trapped, partner));
                }
            }
        }
        if network.is_directed() || (goal.unreachable == Unreachable::Infinite && inside != [None; 2]) {
            return;
        }
        if !inside.contains(&None) {
            let radius = search.reached().iter().map(|&vertex| search.distances()[vertex]).max().unwrap_or(W::ZERO);
            self.within_islands = self.within_islands.max(Some(radius.plus(radius)));
        }
        for &vertex in search.reached() {
            self.anchors[vertex] = ends[direction.opposite().side()];
            self.moved.push(vertex);
        }
    }

    /// All excesses, but only the two largest at each failed vertex: a route passes it once.
    fn add_up(&mut self, index: &Index<W>) -> W {
        let mut total = W::ZERO;
        self.at_dead.clear();
        for obstacle in &self.obstacles {
            let is_dead = |end: &Vertex| self.dead.binary_search(end).is_ok();
            match index.kernel.network.ends()[obstacle.edge].into_iter().find(is_dead) {
                Some(end) => self.at_dead.push((end, Reverse(obstacle.excess))),
                None => total = total.plus(obstacle.excess),
            }
        }
        self.at_dead.sort_unstable();
        let largest = self.at_dead.chunk_by(|a, b| a.0 == b.0).flat_map(|edges| edges.iter().take(2));
        largest.fold(total, |total, &(_, Reverse(excess))| total.plus(excess))
    }

    /// No pair whose route meets an obstacle, and whose ends stay in place, is farther apart now.
    pub fn detour_bound(&self) -> W {
        self.bound_over(self.obstacles.iter().map(|obstacle| (obstacle.through, obstacle.excess)))
    }

    /// No pair that is missing from the lists, or lies within an island, is farther apart now. `None` if there is none.
    pub fn unlisted_bound(&mut self, index: &Index<W>) -> Option<W> {
        let unlisted = |obstacle: &Obstacle<W>| Some((index.routes.through_unlisted(obstacle.edge)?, obstacle.excess));
        self.on_unlisted.clear();
        self.on_unlisted.extend(self.obstacles.iter().filter_map(unlisted));
        self.on_unlisted.sort_unstable();
        let bound = self.bound_over(self.on_unlisted.iter().rev().copied());
        index.routes.rest.map(|rest| rest.max(bound)).max(self.within_islands)
    }

    /// Takes `(through, excess)` by falling `through`.
    #[inline]
    fn bound_over(&self, obstacles: impl Iterator<Item = (W, W)>) -> W {
        let (mut sum, mut bound) = (W::ZERO, W::ZERO);
        for (through, excess) in obstacles {
            sum = sum.plus(excess).min(self.total_excess);
            bound = bound.max(through.plus(sum));
        }
        bound
    }

    /// The same bound for the pairs that also use one more obstacle.
    pub fn bound_with(&self, through: W, excess: W) -> W {
        let (mut sum, mut bound) = (excess, through.plus(excess));
        for obstacle in &self.obstacles {
            sum = sum.plus(obstacle.excess);
            bound = bound.max(obstacle.through.min(through).plus(sum));
        }
        bound
    }
}
