//! The worst that k failures can do to one pair, depth first.
//!
//! With j failures left, a family of j + 1 paths ends the branch: each failure takes at most one of them.

use super::brancher::{Brancher, Decision, Extension, Node, Path};
use super::problem::Problem;
use crate::graph::Length;
use crate::{Control, Result, Vertex};

/// Paths that are found between two looks at what other threads have found.
const PATHS_PER_LOOK: usize = 256;
/// Branches are dealt out to the shares of a pair below so many failures.
const SHARED_DEPTH: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// The largest finite distance, if that is above the threshold. It may be missed by this share.
    Worst(f64),
    /// Any finite distance above the threshold.
    Above,
    /// No path at all.
    Cut,
}

/// A distance, and the kinds whose failure causes it.
pub struct Found<W> {
    pub distance: W,
    pub kinds: Vec<u32>,
}

/// The branches whose number leaves the remainder `index`, divided by `count`.
#[derive(Clone, Copy)]
pub struct Share {
    pub index: usize,
    pub count: usize,
}

pub struct Question<'a, W> {
    pub start: Vertex,
    pub k: usize,
    pub goal: Goal,
    pub threshold: W,
    /// All shares of a pair need the same `threshold`.
    pub share: Share,
    /// Is told of each find, and returns a threshold that other work has reached.
    pub exchange: &'a dyn Fn(Option<&Found<W>>) -> W,
}

impl<W: Length> Question<'_, W> {
    pub fn alone(start: Vertex, k: usize, goal: Goal, threshold: W) -> Self {
        Self { start, k, goal, threshold, share: Share { index: 0, count: 1 }, exchange: &|_| W::ZERO }
    }
}

pub struct Answer<W> {
    pub found: Option<Found<W>>,
    /// No finite distance is above this, unless the goal was met early.
    pub upper: W,
}

pub struct Prover<'a, W: Length> {
    pub brancher: Brancher<'a, W>,
    conflicts: Vec<u32>,
}

/// The state of one question.
struct Walk<'q, W> {
    question: &'q Question<'q, W>,
    answer: Answer<W>,
    threshold: W,
    /// The threshold above the depth where branches are dealt out. It is the same in all shares, and so is the tree.
    common_threshold: W,
    dealing_depth: usize,
    n_dealt: usize,
    n_paths: usize,
    is_over: bool,
}

pub fn widened<W: Length>(distance: W, tolerance: f64) -> W {
    distance.plus(W::from_units((distance.units() as f64 * tolerance) as u128))
}

impl<'a, W: Length> Prover<'a, W> {
    pub fn new(problem: &'a Problem<W>) -> Self {
        Self { brancher: Brancher::new(problem), conflicts: Vec::new() }
    }

    /// For the pair of the question's start and the root of the brancher's row.
    pub fn prove(&mut self, question: &Question<W>, control: &Control) -> Result<Answer<W>> {
        let (problem, mut node) = (self.brancher.problem, Node::ROOT);
        self.brancher.begin(question.start);
        self.conflicts.clear();
        // A terminal that fails leaves its side, and the pair with it. A demand is lost instead.
        for end in [question.start, self.brancher.row.root].into_iter().filter(|_| !problem.pairs.are_demands()) {
            problem.killers(end).iter().for_each(|&kind| node = self.brancher.decide(node, Decision::Kept(kind)));
        }
        let mut walk = Walk {
            question,
            answer: Answer { found: None, upper: W::ZERO },
            threshold: question.threshold.max((question.exchange)(None)),
            common_threshold: question.threshold,
            dealing_depth: if question.share.count > 1 { SHARED_DEPTH.min(question.k.saturating_sub(1)) } else { 0 },
            n_dealt: 0,
            n_paths: 0,
            is_over: false,
        };
        self.explore(&mut walk, node, 0, question.k, control)?;
        Ok(walk.answer)
    }

    /// `size` is that of the node's family, and `left` the failures that may still come. Returns the last path found.
    fn explore(
        &mut self,
        walk: &mut Walk<W>,
        mut node: Node,
        size: usize,
        left: usize,
        control: &Control,
    ) -> Result<Option<Path>> {
        let (depth, mut last) = (walk.question.k - left, None);
        for size in size..=left {
            let is_common = depth < walk.dealing_depth;
            let threshold = if is_common { walk.common_threshold } else { walk.threshold };
            let path = match self.brancher.extend(node, [W::INFINITE, threshold], control)? {
                Extension::Path { path, length, is_shortest } => {
                    walk.note(length, is_shortest, is_common, || self.brancher.failed(node).collect());
                    path
                }
                Extension::None if walk.question.goal == Goal::Cut => {
                    walk.answer.found =
                        Some(Found { distance: W::INFINITE, kinds: self.brancher.failed(node).collect() });
                    walk.is_over = true;
                    break;
                }
                Extension::None | Extension::Safe => break,
            };
            let first = self.conflicts.len();
            self.conflicts.extend(self.brancher.conflicts(path));
            self.conflicts[first..].reverse();
            while self.conflicts.len() > first
                && !walk.is_over
                && let Some(kind) = self.conflicts.pop()
            {
                let checkpoint = self.brancher.checkpoint();
                if walk.is_mine(depth + 1) {
                    let child = self.brancher.decide(node, Decision::Failed(kind));
                    // The last failure must hit every path that is short enough, so also the one just found.
                    if let Some(detour) = self.explore(walk, child, size - 1, left - 1, control)?.filter(|_| left == 1)
                    {
                        let (rest, detour) = (self.conflicts.split_off(first), self.brancher.kinds(detour));
                        self.conflicts.extend(rest.into_iter().filter(|kind| detour.contains(kind)));
                    }
                }
                self.brancher.rewind(checkpoint);
                node = self.brancher.decide(node, Decision::Kept(kind));
            }
            if walk.is_over {
                break;
            }
            (node, last) = (self.brancher.decide(node, Decision::Path(path)), Some(path));
        }
        Ok(last)
    }
}

impl<W: Length> Walk<'_, W> {
    fn note(&mut self, length: W, is_shortest: bool, is_common: bool, failed: impl FnOnce() -> Vec<u32>) {
        let Question { goal, threshold, exchange, .. } = *self.question;
        let raised = if let Goal::Worst(tolerance) = goal { widened(length, tolerance) } else { length };
        self.answer.upper = self.answer.upper.max(length);
        self.n_paths += 1;
        if is_common && is_shortest {
            self.common_threshold = self.common_threshold.max(raised);
        }
        let best = self.answer.found.as_ref().map_or(threshold, |found| found.distance);
        if is_shortest && length > best {
            let found = self.answer.found.insert(Found { distance: length, kinds: failed() });
            self.threshold = self.threshold.max(raised).max(exchange(Some(found)));
            self.is_over = goal == Goal::Above;
        } else if self.n_paths.is_multiple_of(PATHS_PER_LOOK) {
            self.threshold = self.threshold.max(exchange(None));
        }
    }

    /// Whether this share takes the next branch with so many failures.
    fn is_mine(&mut self, depth: usize) -> bool {
        self.n_dealt += usize::from(depth == self.dealing_depth);
        depth != self.dealing_depth || self.n_dealt % self.question.share.count == self.question.share.index
    }
}
