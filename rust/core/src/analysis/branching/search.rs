//! One path from a start to the root, by A* on the intact distances.

use super::pairs::Row;
use crate::graph::{Direction, Length, Network};
use crate::search::Heap;
use crate::{Control, Edge, Result, Vertex};

/// Before a search floods the graph, it looks whether the root is walled in: at one in so many vertices, up to a limit.
const VERTICES_PER_LOOK: usize = 4;
const LONGEST_LOOK: usize = 256;

/// How many kinds of each sort an edge has.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub failed: u32,
    /// Those that are on a path of the family, and can still fail.
    pub taken: u32,
}

/// What makes a path good.
#[derive(Clone, Copy)]
pub struct Wish<W> {
    pub longest: W,
    /// What each taken kind costs. With zero the path is a shortest one. Otherwise the search hurries, and may miss all.
    pub penalty: W,
}

#[derive(Clone, Copy)]
struct Label<W> {
    /// Zero once it is settled, and else one more than its place in the heap.
    key: W,
    length: W,
    cost: W,
    via: Edge,
    /// The label is of the search with this number.
    search: u32,
}

pub struct Search<W: Length> {
    labels: Vec<Label<W>>,
    /// By vertex, the number of the last look that saw it.
    looks: Vec<u32>,
    number: u32,
    heap: Heap<W>,
    /// Vertices that are no worse than the one settled last. Taking the newest first runs straight down a shortest path.
    ahead: Vec<Vertex>,
    pub steps: u64,
}

pub struct Terrain<'a, W: Length> {
    pub network: &'a Network<W>,
    pub direction: Direction,
    pub row: &'a Row<W>,
    pub marks: &'a [Mark],
}

impl<W: Length> Search<W> {
    pub fn new(network: &Network<W>) -> Self {
        let label = Label { key: W::ZERO, length: W::ZERO, cost: W::ZERO, via: Edge::NONE, search: 0 };
        Self {
            labels: vec![label; network.n_vertices()],
            looks: vec![0; network.n_vertices()],
            number: 0,
            heap: Heap::default(),
            ahead: Vec::new(),
            steps: 0,
        }
    }

    fn begin(&mut self, start: Vertex) {
        self.number = self.number.checked_add(1).filter(|&next| next < u32::MAX - 1).unwrap_or_else(|| {
            self.looks.fill(0);
            self.labels.iter_mut().for_each(|label| label.search = 0);
            1
        });
        self.heap.clear();
        self.ahead.clear();
        self.ahead.push(start);
        let (key, search) = (W::from_units(1), self.number);
        self.labels[start] = Label { key, length: W::ZERO, cost: W::ZERO, via: Edge::NONE, search };
    }

    /// The length of the path that it finds.
    pub fn run(&mut self, terrain: &Terrain<W>, start: Vertex, wish: Wish<W>, control: &Control) -> Result<Option<W>> {
        let &Terrain { network, direction, row, marks } = terrain;
        let is_exact = wish.penalty == W::ZERO;
        // Every path pays once to get through such a wall, and a search would try all else first. So that is free.
        let is_walled_in = self.look_around(terrain, start, is_exact);
        let inside = if is_walled_in { self.number } else { u32::MAX };
        if is_walled_in && is_exact {
            return Ok(None);
        }
        self.begin(start);
        let (adjacency, number, mut level) = (network.adjacency(direction), self.number, W::ZERO);
        while let Some(vertex) = self.ahead.pop().or_else(|| self.heap.pop().map(|(_, vertex)| vertex)) {
            let here = self.labels[vertex];
            if std::mem::replace(&mut self.labels[vertex].key, W::ZERO) == W::ZERO {
                continue;
            }
            if vertex == row.root {
                return Ok(Some(here.length));
            }
            level = if is_exact { here.key } else { level };
            for step in &adjacency[vertex] {
                let (mark, onward, length) = (marks[step.edge], row.distance(step.to), here.length + step.length);
                if mark.failed > 0 || length.plus(onward) > wish.longest {
                    continue;
                }
                let cost = here.cost.plus(step.length).plus(if mark.taken > 0 && self.looks[step.to] != inside {
                    wish.penalty
                } else {
                    W::ZERO
                });
                let haste = if is_exact { W::ZERO } else { W::from_units(onward.units() / 2) };
                let (key, label) = (cost.plus(onward).plus(haste).plus(W::from_units(1)), &mut self.labels[step.to]);
                if label.search != number || key < label.key {
                    *label = Label { key, length, cost, via: step.edge, search: number };
                    if key <= level { self.ahead.push(step.to) } else { self.heap.push(key, step.to) }
                }
            }
            self.steps += 1 + adjacency[vertex].len() as u64;
            control.tick(4 + 4 * adjacency[vertex].len())?;
        }
        Ok(None)
    }

    /// Whether few vertices reach the root, and `start` is none of them. Unless `is_exact`, taken edges are walls too.
    fn look_around(
        &mut self,
        &Terrain { network, direction, row, marks }: &Terrain<W>,
        start: Vertex,
        is_exact: bool,
    ) -> bool {
        self.begin(row.root);
        self.looks[row.root] = self.number;
        for next in 0..LONGEST_LOOK.min(1 + network.n_vertices() / VERTICES_PER_LOOK) {
            let Some(&vertex) = self.ahead.get(next) else { return self.looks[start] != self.number };
            for step in &network.adjacency(direction.opposite())[vertex] {
                let Mark { failed, taken } = marks[step.edge];
                if failed == 0
                    && (is_exact || taken == 0)
                    && std::mem::replace(&mut self.looks[step.to], self.number) != self.number
                {
                    self.ahead.push(step.to);
                }
            }
        }
        false
    }

    /// The last edge of the path to a settled vertex; `NONE` at the start.
    #[inline]
    pub fn via(&self, vertex: Vertex) -> Edge {
        self.labels[vertex].via
    }
}
