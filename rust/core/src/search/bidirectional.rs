//! The distance of one pair, by searching from both ends.

use super::Dijkstra;
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::{Control, Edge, Result, Vertex};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meeting<W> {
    /// The distance.
    At(W),
    /// There is no path: the search in this direction ran out of vertices.
    Exhausted(Direction),
    OverBudget,
}

pub struct Bidirectional<W: Length> {
    forward: Dijkstra<W>,
    backward: Dijkstra<W>,
    middle: Vertex,
    steps: usize,
}

impl<W: Length> Bidirectional<W> {
    pub fn new(network: &Network<W>) -> Self {
        Self { forward: Dijkstra::new(network), backward: Dijkstra::new(network), middle: Vertex::NONE, steps: 0 }
    }

    /// Searches for about `budget` steps at most.
    pub fn run(
        &mut self,
        network: &Network<W>,
        [source, target]: [Vertex; 2],
        failed: &EdgeMask,
        budget: usize,
        control: &Control,
    ) -> Result<Meeting<W>> {
        self.forward.start(source);
        self.backward.start(target);
        (self.middle, self.steps) = (source, 0);
        if source == target {
            return Ok(Meeting::At(W::ZERO));
        }
        let mut best = W::INFINITE;
        // Each side holds its next vertex, so that the side with less to do can go first and hubs are put off.
        let mut next = [self.forward.settle(), self.backward.settle()];
        let mut spent = [0, 0];
        loop {
            let [Some(ahead), Some(behind)] = next else {
                let side = if next[0].is_none() { Direction::Forward } else { Direction::Backward };
                return Ok(if best.is_finite() { Meeting::At(best) } else { Meeting::Exhausted(side) });
            };
            if self.forward.distances()[ahead] + self.backward.distances()[behind] >= best {
                return Ok(Meeting::At(best));
            }
            let links =
                [&network.adjacency(Direction::Forward)[ahead], &network.adjacency(Direction::Backward)[behind]];
            let side = usize::from(spent[1] + links[1].len() < spent[0] + links[0].len());
            let cost = 1 + links[side].len();
            if self.steps + cost > budget {
                return Ok(Meeting::OverBudget);
            }
            let (search, other, vertex) = match side {
                0 => (&mut self.forward, &self.backward, ahead),
                _ => (&mut self.backward, &self.forward, behind),
            };
            search.relax(vertex, links[side], failed, |reached, distance| {
                let through = distance.plus(other.distances()[reached]);
                if through < best {
                    (best, self.middle) = (through, reached);
                }
            });
            next[side] = search.settle();
            spent[side] += cost;
            self.steps += cost;
            control.tick(cost)?;
        }
    }

    /// The distance, whatever it costs.
    pub fn distance(
        &mut self,
        network: &Network<W>,
        pair: [Vertex; 2],
        failed: &EdgeMask,
        control: &Control,
    ) -> Result<W> {
        Ok(match self.run(network, pair, failed, usize::MAX, control)? {
            Meeting::At(distance) => distance,
            _ => W::INFINITE,
        })
    }

    /// Appends the path that the last run found, from its source to its target.
    pub fn path_into(&self, network: &Network<W>, path: &mut Vec<Edge>) {
        let start = path.len();
        path.extend(self.forward.path_to_root(network, self.middle));
        path[start..].reverse();
        path.extend(self.backward.path_to_root(network, self.middle));
    }

    pub fn side(&self, direction: Direction) -> &Dijkstra<W> {
        if direction == Direction::Forward { &self.forward } else { &self.backward }
    }

    /// The steps that the last run took.
    pub fn steps(&self) -> usize {
        self.steps
    }
}
