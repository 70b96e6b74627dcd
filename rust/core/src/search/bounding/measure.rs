//! Distances from or to one vertex in G − F: by repairing a stored row if that is cheap, else by a search.

use std::cmp::Reverse;

use super::Instance;
use crate::graph::{Direction, Length, Network};
use crate::search::{BreadthFirst, Damaged, Dijkstra, Goal, Guided, Repair, Row};
use crate::{Control, Result, Vertex};

/// A repair is given up once more than one in so many vertices has lost its distance: Dijkstra's algorithm is then
/// faster, and breadth-first search far sooner.
const VERTICES_PER_LOST: usize = 3;
const VERTICES_PER_LOST_BY_HOPS: usize = 16;
/// Repairing this many vertices costs about as much as a guided search that meets no failure.
const LOST_PER_PARTNER: usize = 4;
/// Copying a row, and the passes that a pivot makes over it, cost a step for so many vertices.
const VERTICES_PER_COPY_STEP: usize = 4;
/// A step of a guided search reads more memory than a step of a plain one.
const STEPS_PER_GUIDED: usize = 2;

pub(super) struct Measure<W: Length> {
    pub search: Dijkstra<W>,
    by_hops: BreadthFirst,
    repair: Repair<W>,
    guided: Guided<W>,
    /// Falls with each repair that is given up, since failures that spoil one row tend to spoil the others.
    most_lost: usize,
}

impl<W: Length> Measure<W> {
    pub fn new(network: &Network<W>) -> Self {
        let (search, repair, guided) = (Dijkstra::new(network), Repair::new(network), Guided::new(network));
        Self { search, by_hops: BreadthFirst::default(), repair, guided, most_lost: 0 }
    }

    /// Call this whenever the failures have changed.
    pub fn start(&mut self, network: &Network<W>) {
        let per_lost = if network.is_uniform() { VERTICES_PER_LOST_BY_HOPS } else { VERTICES_PER_LOST };
        self.most_lost = network.n_vertices() / per_lost;
        self.guided.forget_trail();
    }

    /// Fills `distances`, and returns the steps taken.
    pub fn all(
        &mut self,
        instance: Instance<W>,
        root: Vertex,
        direction: Direction,
        distances: &mut Vec<W>,
        control: &Control,
    ) -> Result<usize> {
        let Instance { network, failed, rows, .. } = instance;
        distances.clear();
        if let Some(row) = rows.and_then(|rows| rows.find(root, direction)) {
            let damaged = Damaged { network, direction, root, before: &row.distances, failed };
            if self.repair.run(damaged, self.most_lost, control)? {
                distances.extend_from_slice(&row.distances);
                self.repair.apply(distances);
                return Ok(self.repair.steps() + network.n_vertices() / VERTICES_PER_COPY_STEP);
            }
            self.most_lost /= 2;
        }
        if network.is_uniform() {
            return self.by_hops.run(network, direction, root, failed, distances, control);
        }
        let steps = self.search.run(network.adjacency(direction), root, failed, control)?;
        distances.extend_from_slice(self.search.distances());
        Ok(steps)
    }

    /// Offers or dismisses the pairs of the row's root with a few `partners`, unless that takes a good part of a whole
    /// search. Returns whether it did, and the steps taken.
    pub fn few(
        &mut self,
        instance: Instance<W>,
        (row, direction): (&Row<W>, Direction),
        partners: &mut [Vertex],
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<(bool, usize)> {
        let (Instance { network, failed, .. }, Row { root, distances: before, .. }) = (instance, row);
        let damaged = Damaged { network, direction, root: *root, before, failed };
        let is_repaired = self.repair.run(damaged, LOST_PER_PARTNER * partners.len(), control)?;
        let mut steps = 1 + self.repair.steps() + partners.len();
        if !is_repaired {
            // The longest pair raises the lower bound most, and leaves the trail that dismisses the others.
            partners.sort_unstable_by_key(|&partner| (Reverse(before[partner]), partner));
        }
        for &partner in &*partners {
            let mut distance = is_repaired.then(|| self.repair.distance(before, partner));
            if !is_repaired {
                let budget = (network.search_cost() / 4).saturating_sub(steps) / STEPS_PER_GUIDED;
                distance = self.guided.run(damaged, partner, goal.needed(), budget, control)?;
                steps += STEPS_PER_GUIDED * self.guided.steps();
            }
            let Some(distance) = distance else { return Ok((false, steps)) };
            goal.offer_if_needed(distance, direction.pair(*root, partner));
        }
        Ok((true, steps))
    }
}
