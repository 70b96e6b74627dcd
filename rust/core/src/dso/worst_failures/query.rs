//! The recursion that splits a route at the edges of the stored sets.

use std::sync::Arc;

use foldhash::HashMap;

use super::{Anchor, WorstFailures};
use crate::dso::AllPairsSession;
use crate::dso::parts::{Wide, join, length_of, pair_by_pair};
use crate::graph::Length;
use crate::{Control, Failures, Result, Vertex};

pub(super) struct Session {
    index: Arc<WorstFailures>,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    endpoints: Vec<Vertex>,
    /// By pair and depth.
    solved: HashMap<([Vertex; 2], usize), Wide>,
    anchor_pairs: Vec<[Anchor; 2]>,
    /// Those of all open calls, the innermost last.
    middles: Vec<Vertex>,
}

impl Session {
    pub fn new(index: Arc<WorstFailures>) -> Self {
        Self { index, scratch: Scratch::default() }
    }
}

impl AllPairsSession for Session {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let Self { index, scratch } = self;
        failures.endpoints_into(&index.graph, &mut scratch.endpoints);
        scratch.solved.clear();
        scratch.middles.clear();
        // A route is made of so many shortest paths and one more, and it has fewer edges than there are vertices.
        let depth = failures.edges().len().min(index.trees.len());
        let mut query = Query { index, failures, scratch, control };
        pair_by_pair(&index.graph, [from, to], distances, control, |pair| query.solve(pair, depth))
    }
}

struct Query<'a> {
    index: &'a WorstFailures,
    failures: &'a Failures,
    scratch: &'a mut Scratch,
    control: &'a Control<'a>,
}

impl Query<'_> {
    fn fits(&self, root: Vertex, vertex: Vertex, is_flagged: bool) -> bool {
        self.index.fits(root, Anchor { vertex, is_flagged }, self.failures.edges())
    }

    /// Never too low, and exact if the best route is at most `depth` + 1 shortest paths with single edges between.
    fn solve(&mut self, [u, v]: [Vertex; 2], depth: usize) -> Result<Wide> {
        let intact = self.index.trees[u].distance(v);
        if u == v || !intact.is_finite() || self.fits(u, v, false) {
            return Ok(intact);
        }
        let key = ([u.min(v), u.max(v)], depth);
        if let Some(&known) = self.scratch.solved.get(&key).or((depth == 0).then_some(&Wide::INFINITE)) {
            return Ok(known);
        }
        let outer = self.scratch.middles.len();
        let mut best = self.bound([u, v], outer)?;
        while self.scratch.middles.len() > outer
            && let Some(middle) = self.scratch.middles.pop()
        {
            best = best.min(join(self.solve([u, middle], depth - 1)?, self.solve([middle, v], depth - 1)?));
        }
        self.scratch.solved.insert(key, best);
        Ok(best)
    }

    /// Returns an upper bound. If it is not exact, one of the middles added after the first `outer` is on the best route.
    fn bound(&mut self, pair: [Vertex; 2], outer: usize) -> Result<Wide> {
        let (index, mut best) = (self.index, Wide::INFINITE);
        let mut anchor_pairs = std::mem::take(&mut self.scratch.anchor_pairs);
        let this = &*self;
        let anchors_of = |root: Vertex| {
            let fitting = this.scratch.endpoints.iter().filter(move |&&end| this.fits(root, end, false));
            fitting.map(|&vertex| Anchor { vertex, is_flagged: false })
        };
        anchor_pairs.extend(anchors_of(pair[0]).flat_map(|first| anchors_of(pair[1]).map(move |last| [first, last])));
        while let Some(anchors) = anchor_pairs.pop() {
            let (edges, length) = index.worst(pair, anchors);
            best = best.min(length);
            for &edge in edges.iter().filter(|&&edge| !self.failures.contains(edge)) {
                let [a, b] = index.graph.ends()[edge];
                for [x, y] in [[a, b], [b, a]] {
                    if self.fits(pair[0], x, false) && self.fits(pair[1], y, false) {
                        let around = join(index.trees[pair[0]].distance(x), index.trees[pair[1]].distance(y));
                        best = best.min(join(around, length_of(&index.graph, edge)));
                    }
                    if pair.iter().all(|&end| !self.fits(end, x, false)) && !self.scratch.middles[outer..].contains(&x)
                    {
                        self.scratch.middles.push(x);
                    }
                    for side in (0..2).filter(|&side| !anchors[side].is_flagged && self.fits(pair[side], x, true)) {
                        let mut next = anchors;
                        next[side] = Anchor { vertex: x, is_flagged: true };
                        anchor_pairs.push(next);
                    }
                }
            }
            self.control.tick(64 * (1 + edges.len()))?;
        }
        self.scratch.anchor_pairs = anchor_pairs;
        Ok(best)
    }
}

#[cfg(test)]
#[test]
fn answers_are_exact_and_some_need_a_split() {
    use crate::dso::testing::{ANY_LENGTHS, attack, check, graphs};
    let (control, mut by_depth) = (Control::new(), [0; 4]);
    for (graph, mut random) in graphs(200, 20, false, &ANY_LENGTHS) {
        let f = random.below(4);
        let dso = super::worst_failures(&graph, f, &control).unwrap();
        check(&dso, f, &mut random);
        let index = (&*dso as &dyn std::any::Any).downcast_ref().unwrap();
        let ((failures, truth), mut scratch) = (attack(&graph, f, &mut random).pop().unwrap(), Scratch::default());
        failures.endpoints_into(&graph, &mut scratch.endpoints);
        let mut query = Query { index, failures: &failures, scratch: &mut scratch, control: &control };
        for (u, v) in crate::testing::pairs(&graph) {
            let is_exact = |&depth: &usize| graph.scale().decode(query.solve([u, v], depth).unwrap()) == truth[u][v];
            by_depth[(0..=f).find(is_exact).unwrap()] += 1;
        }
    }
    assert!(by_depth[2] > 10, "{by_depth:?}");
}
