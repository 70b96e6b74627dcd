//! One distance after failures, by A* on the distances before them.

use super::{Damaged, Heap};
use crate::graph::{Direction, Length, Network};
use crate::{Control, Result, Vertex};

#[derive(Clone, Copy)]
struct Label<W> {
    /// How much longer than the intact distance a path from the start through this vertex is, at least.
    excess: W,
    /// The next vertex on the way back to the start.
    previous: Vertex,
    /// What an earlier run's path from here to the root adds to the intact distance. Infinite off such paths.
    onward: W,
}

/// How far a search has come.
#[derive(Clone, Copy)]
struct Progress<W> {
    start: Vertex,
    /// The excess of the vertex that was settled last.
    level: W,
    /// The least excess of a path that was found, and where that path meets the trail.
    best: W,
    meeting: Vertex,
}

/// Searches from a vertex towards the root. The old distances are exact but for the failures, so only vertices on
/// paths shorter than the answer are visited.
///
/// Runs towards one root leave a *trail*. Nearby starts run into it after a few steps, and have an upper bound then.
pub struct Guided<W: Length> {
    labels: Vec<Label<W>>,
    reached: Vec<Vertex>,
    trail: Vec<Vertex>,
    trail_leads_to: Option<(Vertex, Direction)>,
    /// The last search, if it ran out of steps.
    paused: Option<Progress<W>>,
    heap: Heap<W>,
    /// Vertices that are as good as the one settled last. Taking the newest first runs straight down a tree path.
    level: Vec<Vertex>,
    steps: usize,
}

impl<W: Length> Guided<W> {
    pub fn new(network: &Network<W>) -> Self {
        let unreached = Label { excess: W::INFINITE, previous: Vertex::NONE, onward: W::INFINITE };
        Self {
            labels: vec![unreached; network.n_vertices()],
            reached: Vec::new(),
            trail: Vec::new(),
            trail_leads_to: None,
            paused: None,
            heap: Heap::default(),
            level: Vec::new(),
            steps: 0,
        }
    }

    /// Call this whenever the failures have changed.
    pub fn forget_trail(&mut self) {
        self.trail_leads_to = None;
    }

    /// The new distance between the root and `start`, or an upper bound on it that is less than `needed`. `None` if
    /// that takes more than about `budget` steps; the same call then goes on where this one stopped.
    pub fn run(
        &mut self,
        damaged: Damaged<W>,
        start: Vertex,
        needed: W,
        budget: usize,
        control: &Control,
    ) -> Result<Option<W>> {
        let Damaged { network, direction, root, before, failed } = damaged;
        let Progress { mut level, mut best, mut meeting, .. } = self.begin(root, direction, start);
        let adjacency = network.adjacency(direction.opposite());
        if !before[start].is_finite() {
            return Ok(Some(W::INFINITE));
        }
        while let Some((excess, vertex)) = self.level.pop().map(|vertex| (level, vertex)).or_else(|| self.heap.pop()) {
            level = excess;
            if self.labels[vertex].excess != excess {
                continue;
            }
            if excess.plus(self.labels[vertex].onward) < best {
                (best, meeting) = (excess.plus(self.labels[vertex].onward), vertex);
            }
            if best <= level || before[start].plus(best) < needed {
                break;
            }
            if self.steps > budget {
                self.level.push(vertex);
                self.paused = Some(Progress { start, level, best, meeting });
                return Ok(None);
            }
            let links = &adjacency[vertex];
            for link in links.iter().filter(|link| before[link.to].is_finite()) {
                let excess = level.plus(before[link.to].plus(link.length).minus(before[vertex]));
                if excess < self.labels[link.to].excess && !failed.contains(link.edge) {
                    self.reach(link.to, excess, vertex);
                    if excess == level { self.level.push(link.to) } else { self.heap.push(excess, link.to) }
                }
            }
            self.steps += 1 + links.len();
            control.tick(1 + links.len())?;
        }
        while meeting != Vertex::NONE {
            let label = &mut self.labels[meeting];
            label.onward = label.onward.min(best - label.excess);
            self.trail.push(meeting);
            meeting = label.previous;
        }
        Ok(Some(before[start].plus(best)))
    }

    fn begin(&mut self, root: Vertex, direction: Direction, start: Vertex) -> Progress<W> {
        let paused = self.paused.take();
        self.steps = 0;
        if self.trail_leads_to.replace((root, direction)) != Some((root, direction)) {
            self.trail.drain(..).for_each(|vertex| self.labels[vertex].onward = W::INFINITE);
            self.labels[root].onward = W::ZERO;
            self.trail.push(root);
        } else if let Some(progress) = paused.filter(|progress| progress.start == start) {
            return progress;
        }
        self.reached.drain(..).for_each(|vertex| self.labels[vertex].excess = W::INFINITE);
        self.heap.clear();
        self.level.clear();
        self.reach(start, W::ZERO, Vertex::NONE);
        self.level.push(start);
        Progress { start, level: W::ZERO, best: W::INFINITE, meeting: Vertex::NONE }
    }

    #[inline]
    fn reach(&mut self, vertex: Vertex, excess: W, previous: Vertex) {
        let label = &mut self.labels[vertex];
        if !std::mem::replace(&mut label.excess, excess).is_finite() {
            self.reached.push(vertex);
        }
        label.previous = previous;
    }

    /// The steps that the last run took.
    pub fn steps(&self) -> usize {
        self.steps
    }
}
