//! All distances from or to one vertex in G − F: by repairing a stored row if that is cheap, else by a search.

use std::hint::select_unpredictable;

use super::Instance;
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::search::{Damaged, Dijkstra, Repair};
use crate::{Control, Result, Vertex};

/// A vertex costs a repair several times what it costs a search.
const SEARCH_PER_REPAIR: usize = 8;

pub(super) struct Measure<W: Length> {
    pub search: Dijkstra<W>,
    repair: Repair<W>,
    queue: Vec<Vertex>,
}

impl<W: Length> Measure<W> {
    pub fn new(network: &Network<W>) -> Self {
        Self { search: Dijkstra::new(network), repair: Repair::new(network), queue: Vec::new() }
    }

    /// Fills `distances`, and returns the steps taken.
    pub fn run(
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
            if self.repair.run(damaged, network.n_vertices() / SEARCH_PER_REPAIR, control)? {
                distances.extend_from_slice(&row.distances);
                self.repair.apply(distances);
                return Ok(self.repair.steps() + network.n_vertices() / 16);
            }
        }
        if network.is_uniform() {
            return breadth_first(network, direction, root, failed, distances, &mut self.queue, control);
        }
        let steps = self.search.run(network.adjacency(direction), root, failed, control)?;
        distances.extend_from_slice(self.search.distances());
        Ok(steps)
    }
}

/// All distances where the lengths are equal. Whether a link finds a new vertex is a coin toss, so nothing branches on it.
fn breadth_first<W: Length>(
    network: &Network<W>,
    direction: Direction,
    root: Vertex,
    failed: &EdgeMask,
    distances: &mut Vec<W>,
    queue: &mut Vec<Vertex>,
    control: &Control,
) -> Result<usize> {
    distances.resize(network.n_vertices(), W::INFINITE);
    queue.resize(network.n_vertices() + 1, root);
    let (adjacency, distances, queue) = (network.adjacency(direction), &mut distances[..], &mut queue[..]);
    (distances[root], queue[0]) = (W::ZERO, root);
    let (mut front, mut back, mut steps) = (0, 1, 0);
    while front < back {
        let (level_end, steps_before) = (back, steps);
        let Some(length) = adjacency.items().first().map(|link| link.length) else { break };
        let distance = distances[queue[front]] + length;
        for position in front..level_end {
            let links = &adjacency[queue[position]];
            for link in links {
                let known = distances[link.to];
                let is_new = !known.is_finite() & !failed.contains(link.edge);
                distances[link.to] = select_unpredictable(is_new, distance, known);
                queue[back] = link.to;
                back += usize::from(is_new);
            }
            steps += 1 + links.len();
        }
        front = level_end;
        control.tick(steps - steps_before)?;
    }
    Ok(steps)
}

/// A vertex about halfway along a shortest path between `end` and the root of `distances`.
pub(super) fn midpoint<W: Length>(instance: Instance<W>, direction: Direction, distances: &[W], end: Vertex) -> Vertex {
    let adjacency = instance.network.adjacency(direction.opposite());
    let towards_root = |&vertex: &Vertex| {
        let mut usable =
            adjacency[vertex].iter().filter(|link| link.length > W::ZERO && !instance.failed.contains(link.edge));
        usable.find(|link| distances[link.to].plus(link.length) == distances[vertex]).map(|link| link.to)
    };
    if !distances[end].is_finite() {
        return end;
    }
    let path = std::iter::successors(Some(end), towards_root);
    path.take_while(|&vertex| distances[vertex].plus(distances[vertex]) >= distances[end]).last().unwrap_or(end)
}
