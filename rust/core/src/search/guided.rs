//! One distance after failures, by A* on the distances before them.

use super::{Damaged, Heap};
use crate::graph::{Length, Network};
use crate::{Control, Result, Vertex};

#[derive(Clone, Copy)]
struct Label<W> {
    /// How much longer than the intact distance a path from the start through this vertex is, at least.
    excess: W,
    /// The next vertex on the way back to the start.
    previous: Vertex,
}

/// Searches from a vertex towards the root. The old distances are exact but for the failures, so only vertices on
/// paths shorter than the answer are visited.
pub struct Guided<W: Length> {
    labels: Vec<Label<W>>,
    reached: Vec<Vertex>,
    heap: Heap<W>,
    /// Vertices that are as good as the one settled last. Taking the newest first runs straight down a tree path.
    level: Vec<Vertex>,
    steps: usize,
}

impl<W: Length> Guided<W> {
    pub fn new(network: &Network<W>) -> Self {
        let labels = vec![Label { excess: W::INFINITE, previous: Vertex::NONE }; network.n_vertices()];
        Self { labels, reached: Vec::new(), heap: Heap::default(), level: Vec::new(), steps: 0 }
    }

    /// The new distance between the root and `start`, or `None` if that takes more than about `budget` steps.
    pub fn run(&mut self, damaged: Damaged<W>, start: Vertex, budget: usize, control: &Control) -> Result<Option<W>> {
        let Damaged { network, direction, root, before, failed } = damaged;
        self.reached.drain(..).for_each(|vertex| self.labels[vertex].excess = W::INFINITE);
        self.heap.clear();
        self.level.clear();
        self.steps = 0;
        if before[start].is_finite() {
            self.labels[start] = Label { excess: W::ZERO, previous: Vertex::NONE };
            self.reached.push(start);
            self.level.push(start);
        }
        let (adjacency, mut level) = (network.adjacency(direction.opposite()), W::ZERO);
        while let Some((excess, vertex)) = self.level.pop().map(|vertex| (level, vertex)).or_else(|| self.heap.pop()) {
            level = excess;
            if self.labels[vertex].excess != excess {
                continue;
            }
            if vertex == root {
                return Ok(Some(before[start].plus(excess)));
            }
            if self.steps > budget {
                return Ok(None);
            }
            let links = &adjacency[vertex];
            for link in links.iter().filter(|link| before[link.to].is_finite()) {
                let excess = level.plus(before[link.to].plus(link.length).minus(before[vertex]));
                let label = &mut self.labels[link.to];
                if excess < label.excess && !failed.contains(link.edge) {
                    if !label.excess.is_finite() {
                        self.reached.push(link.to);
                    }
                    *label = Label { excess, previous: vertex };
                    if excess == level { self.level.push(link.to) } else { self.heap.push(excess, link.to) }
                }
            }
            self.steps += 1 + links.len();
            control.tick(1 + links.len())?;
        }
        Ok(Some(W::INFINITE))
    }

    /// The path that the last run found, from `root` to the start, with the excess from each vertex on.
    pub fn path(&self, root: Vertex) -> impl Iterator<Item = (Vertex, W)> {
        let previous = |&vertex: &Vertex| Some(self.labels[vertex].previous).filter(|&next| next != Vertex::NONE);
        std::iter::successors(Some(root), previous).map(|vertex| (vertex, self.labels[vertex].excess))
    }

    /// The steps that the last run took.
    pub fn steps(&self) -> usize {
        self.steps
    }
}
