//! Orders on paths of equal length.
//!
//! Each edge carries a positive key beside its length, and paths compare by (length, sum of keys). The key is never
//! added to the length, so it cannot change a distance, and edges of length zero are safe.

use std::cmp::Ordering;
use std::sync::atomic::{self, AtomicBool};

use crate::run::mix;
use crate::tree::Tree;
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
    #[doc(hidden)]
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
    /// `tree` holds the settled vertices.
    fn compare(&mut self, tree: &Tree, a: Extension, b: Extension) -> Ordering;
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
    fn compare(&mut self, _: &Tree, a: Extension, b: Extension) -> Ordering {
        self.sum(a).cmp(&self.sum(b))
    }
}

/// A way up the tree, and the largest edge id on it.
#[derive(Clone, Copy, Default)]
struct Climb {
    to: Vertex,
    largest: Edge,
}

impl Climb {
    fn step(tree: &Tree, vertex: Vertex) -> Self {
        let (to, largest) = tree.parent(vertex);
        Self { to, largest }
    }

    fn then(self, next: Self) -> Self {
        Self { to: next.to, largest: self.largest.max(next.largest) }
    }
}

/// Compares two paths by climbing to where they part. Where ties are rare, as on roads, single steps are cheapest. Once
/// those have cost about as much as jump pointers would, the pointers are added.
pub(super) struct LargestEdge {
    depths: Vec<u32>,
    /// Skew-binary: any ancestor is O(log n) steps and jumps away.
    jumps: Vec<Climb>,
    /// The first so many vertices of the tree have a jump.
    n_jumps: usize,
    climbed: usize,
}

impl LargestEdge {
    pub fn new(n_vertices: usize) -> Self {
        Self { depths: vec![0; n_vertices], jumps: vec![Climb::default(); n_vertices], n_jumps: 0, climbed: 0 }
    }

    fn add_jumps(&mut self, tree: &Tree) {
        for &vertex in &tree.order()[self.n_jumps..] {
            let step = Climb::step(tree, vertex);
            let first = self.jumps[step.to];
            let second = self.jumps[first.to];
            let [low, middle, high] = [step.to, first.to, second.to].map(|vertex| self.depths[vertex]);
            self.jumps[vertex] = if low - middle == middle - high { step.then(first).then(second) } else { step };
        }
        self.n_jumps = tree.order().len();
    }
}

impl PathOrder for LargestEdge {
    fn settle_root(&mut self, root: Vertex) {
        (self.depths[root], self.jumps[root]) = (0, Climb { to: root, largest: Edge(0) });
        (self.n_jumps, self.climbed) = (1, 0);
    }

    #[inline]
    fn settle(&mut self, vertex: Vertex, path: Extension) {
        self.depths[vertex] = self.depths[path.parent] + 1;
    }

    fn compare(&mut self, tree: &Tree, a: Extension, b: Extension) -> Ordering {
        let has_jumps = self.climbed > tree.order().len() || self.n_jumps > 1;
        if has_jumps {
            self.add_jumps(tree);
        }
        let (step, jump) = (|vertex| Climb::step(tree, vertex), |vertex: Vertex| self.jumps[vertex]);
        let towards = |vertex, depth| {
            if has_jumps && self.depths[jump(vertex).to] >= depth { jump(vertex) } else { step(vertex) }
        };
        let [mut a, mut b] = [a, b].map(|path| Climb { to: path.parent, largest: path.edge });
        let mut climbed = 0;
        while a.to != b.to {
            let (depth_a, depth_b) = (self.depths[a.to], self.depths[b.to]);
            match depth_a.cmp(&depth_b) {
                Ordering::Greater => a = a.then(towards(a.to, depth_b)),
                Ordering::Less => b = b.then(towards(b.to, depth_a)),
                Ordering::Equal if has_jumps && jump(a.to).to != jump(b.to).to => {
                    (a, b) = (a.then(jump(a.to)), b.then(jump(b.to)));
                }
                Ordering::Equal => (a, b) = (a.then(step(a.to)), b.then(step(b.to))),
            }
            climbed += 1;
        }
        self.climbed += climbed;
        a.largest.cmp(&b.largest)
    }
}
