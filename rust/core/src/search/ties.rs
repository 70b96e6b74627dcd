//! Orders on paths of equal length.
//!
//! Each edge carries a positive key beside its length, and paths compare by (length, sum of keys). The key is never
//! added to the length, so it cannot change a distance, and edges of length zero are safe.

use std::cmp::Ordering;
use std::sync::atomic::{self, AtomicBool};

use crate::run::mix;
use crate::{Edge, Error, Result, Vertex};

/// A draw fails with a chance far below one in a thousand, so this many failures mean something else is wrong.
const MAX_DRAWS: u64 = 64;

/// How to choose among shortest paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TieBreak {
    /// Seeded random keys.
    Random { seed: u64 },
    /// Edge `i` has the key 2ⁱ: the path wins whose own part has the smaller largest edge id.
    Lexicographic,
}

impl Default for TieBreak {
    fn default() -> Self {
        Self::Random { seed: 0 }
    }
}

/// One draw of keys. All trees grown under it agree on every shortest path.
pub struct Perturbation {
    pub(super) tie_break: TieBreak,
    pub(super) key_bits: u32,
    tie_remains: AtomicBool,
}

impl TieBreak {
    /// Runs `build`, and runs it again on new keys if one of its trees met two paths with equal keys.
    pub fn draw<T>(self, n_vertices: usize, build: impl FnMut(&Perturbation) -> Result<T>) -> Result<T> {
        // The keys of a simple path add up without overflow.
        self.draw_keys((n_vertices as u64 + 1).leading_zeros(), build)
    }

    pub(super) fn draw_keys<T>(self, key_bits: u32, mut build: impl FnMut(&Perturbation) -> Result<T>) -> Result<T> {
        for draw in 0..MAX_DRAWS {
            let tie_break = match self {
                Self::Random { seed } => Self::Random { seed: mix(seed, draw) },
                Self::Lexicographic => self,
            };
            let perturbation = Perturbation { tie_break, key_bits, tie_remains: AtomicBool::new(false) };
            let built = build(&perturbation);
            if !perturbation.tie_remains.into_inner() || !matches!(built, Ok(_) | Err(Error::Interrupted)) {
                return built;
            }
        }
        Err(Error::Graph("random keys left shortest paths tied; use the lexicographic tie-break".into()))
    }
}

impl Perturbation {
    /// Spoils the draw, and returns the error that abandons the build.
    pub(super) fn spoil(&self) -> Error {
        self.tie_remains.store(true, atomic::Ordering::Relaxed);
        Error::Interrupted
    }
}

/// The tree path to the settled vertex `parent`, and one more edge.
#[derive(Clone, Copy)]
pub(super) struct Extension {
    pub parent: Vertex,
    pub edge: Edge,
}

pub(super) trait PathOrder {
    fn settle_root(&mut self, root: Vertex);
    fn settle(&mut self, vertex: Vertex, path: Extension);
    fn compare(&self, a: Extension, b: Extension) -> Ordering;
}

pub(super) struct RandomKeys {
    seed: u64,
    key_bits: u32,
    sums: Vec<u64>,
}

impl RandomKeys {
    pub fn new(n_vertices: usize, seed: u64, key_bits: u32) -> Self {
        Self { seed, key_bits, sums: vec![0; n_vertices] }
    }

    #[inline]
    fn sum(&self, path: Extension) -> u64 {
        self.sums[path.parent] + (mix(self.seed, path.edge.0.into()) >> (64 - self.key_bits)) + 1
    }
}

impl PathOrder for RandomKeys {
    fn settle_root(&mut self, root: Vertex) {
        self.sums[root] = 0;
    }

    #[inline]
    fn settle(&mut self, vertex: Vertex, path: Extension) {
        self.sums[vertex] = self.sum(path);
    }

    #[inline]
    fn compare(&self, a: Extension, b: Extension) -> Ordering {
        self.sum(a).cmp(&self.sum(b))
    }
}

/// A way up the tree, and the largest edge id on it.
#[derive(Clone, Copy, Default)]
struct Climb {
    to: Vertex,
    largest: Edge,
}

#[derive(Clone, Copy, Default)]
struct Ancestry {
    depth: u32,
    step: Climb,
    /// A skew-binary jump pointer: any ancestor is O(log n) steps and jumps away.
    jump: Climb,
}

pub(super) struct LargestEdge(Vec<Ancestry>);

impl LargestEdge {
    pub fn new(n_vertices: usize) -> Self {
        Self(vec![Ancestry::default(); n_vertices])
    }
}

impl PathOrder for LargestEdge {
    fn settle_root(&mut self, root: Vertex) {
        let stay = Climb { to: root, largest: Edge(0) };
        self.0[root] = Ancestry { depth: 0, step: stay, jump: stay };
    }

    #[inline]
    fn settle(&mut self, vertex: Vertex, path: Extension) {
        let step = Climb { to: path.parent, largest: path.edge };
        let parent = self.0[path.parent];
        let above = self.0[parent.jump.to];
        let jump = if parent.depth - above.depth == above.depth - self.0[above.jump.to].depth {
            Climb { to: above.jump.to, largest: path.edge.max(parent.jump.largest).max(above.jump.largest) }
        } else {
            step
        };
        self.0[vertex] = Ancestry { depth: parent.depth + 1, step, jump };
    }

    fn compare(&self, a: Extension, b: Extension) -> Ordering {
        let [mut a, mut b] = [a, b].map(|path| Climb { to: path.parent, largest: path.edge });
        let then = |so_far: Climb, next: Climb| Climb { to: next.to, largest: so_far.largest.max(next.largest) };
        let towards = |node: Ancestry, depth| if self.0[node.jump.to].depth >= depth { node.jump } else { node.step };
        while a.to != b.to {
            let (at_a, at_b) = (self.0[a.to], self.0[b.to]);
            match at_a.depth.cmp(&at_b.depth) {
                Ordering::Greater => a = then(a, towards(at_a, at_b.depth)),
                Ordering::Less => b = then(b, towards(at_b, at_a.depth)),
                Ordering::Equal if at_a.jump.to != at_b.jump.to => (a, b) = (then(a, at_a.jump), then(b, at_b.jump)),
                Ordering::Equal => (a, b) = (then(a, at_a.step), then(b, at_b.step)),
            }
        }
        a.largest.cmp(&b.largest)
    }
}
