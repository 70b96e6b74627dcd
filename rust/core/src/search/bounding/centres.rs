//! Guessing which vertex lies between the pairs that are still open. Any guess gives the right answer.

use super::Instance;
use crate::Vertex;
use crate::graph::{Direction, Length, Network};

/// What the searches from peripheral terminals say about the middle of the graph.
#[derive(Default)]
pub(super) struct CentreGuess<W> {
    /// For each vertex, its largest distance to a peripheral pivot. A centre makes this small.
    remoteness: Vec<W>,
    /// The middle of the longest open route of the last peripheral pivot.
    midpoint: Vertex,
}

impl<W: Length> CentreGuess<W> {
    pub fn clear(&mut self) {
        self.remoteness.clear();
    }

    /// Takes in the `distances` of a peripheral pivot, whose longest open route ends at `end`.
    pub fn add(&mut self, instance: Instance<W>, direction: Direction, distances: &[W], end: Vertex) {
        self.midpoint = midpoint(instance, direction, distances, end);
        self.remoteness.resize(distances.len(), W::ZERO);
        for (remoteness, &distance) in self.remoteness.iter_mut().zip(distances) {
            *remoteness = (*remoteness).max(if distance.is_finite() { distance } else { W::ZERO });
        }
    }

    /// The midpoint or the least remote vertex that `is_reached`; the other, if the one asked for was `used`.
    pub fn next(&self, is_midpoint: bool, used: &[Vertex], is_reached: impl Fn(&Vertex) -> bool) -> Vertex {
        if is_midpoint && !used.contains(&self.midpoint) {
            return self.midpoint;
        }
        let reached = Vertex::range(self.remoteness.len()).filter(is_reached);
        let least_remote = reached.min_by_key(|&vertex| self.remoteness[vertex]);
        least_remote.filter(|vertex| !used.contains(vertex)).unwrap_or(self.midpoint)
    }
}

/// The vertex of highest degree: central in small-world graphs, and likely in the largest component.
pub(super) fn hub<W: Length>(network: &Network<W>, among: impl Iterator<Item = Vertex>) -> Vertex {
    let degree = |vertex: Vertex| {
        network.adjacency(Direction::Forward)[vertex].len().min(network.adjacency(Direction::Backward)[vertex].len())
    };
    among.max_by_key(|&vertex| degree(vertex)).unwrap_or_default()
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
