//! The two compression steps, for one tree: keep the paths to the fault-equivalent leaves, then contract the long ones.

use super::dictionary::{self, Bucket};
use super::{Representative, Shape};
use crate::run::mix;
use crate::tree::{FaultEquivalent, Interval, Intervals, Tree};
use crate::{Edge, Vertex};

/// A compressed tree. Its *chains* are the paths between the root, the branch nodes and the leaves.
#[derive(Default)]
pub(super) struct Contracted {
    /// All leaves, and then those below each chain. Empty if nothing is marked.
    pub leaves_below: Vec<Interval>,
    /// The chain of every edge that is not on a critical one.
    pub chain_of_edge: Vec<Bucket>,
    /// The critical chains. Their pivots are not chosen yet.
    pub representatives: Vec<Representative>,
    /// For each of those in turn, [`Shape::critical_length`] of its vertices.
    pub candidates: Vec<Vertex>,
}

impl Contracted {
    /// A tree whose root is its only leaf.
    pub fn marked_root() -> Self {
        Self { leaves_below: vec![Interval { start: 0, end: 1 }], ..Self::default() }
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.leaves_below[..])
            + size_of_val(&self.chain_of_edge[..])
            + size_of_val(&self.representatives[..])
            + size_of_val(&self.candidates[..])
    }
}

pub(super) struct Contractor {
    pruner: FaultEquivalent,
    /// The lower end and the id of each edge of one chain, from the bottom up.
    chain: Vec<(Vertex, Edge)>,
    entries: Vec<(Edge, u32)>,
}

impl Contractor {
    pub const BYTES_PER_VERTEX: usize = FaultEquivalent::BYTES_PER_VERTEX + 16;

    pub fn new(n_vertices: usize) -> Self {
        Self { pruner: FaultEquivalent::new(n_vertices), chain: Vec::new(), entries: Vec::new() }
    }

    pub fn contract(
        &mut self,
        tree: &Tree,
        is_marked: impl Fn(Vertex) -> bool,
        shape: &Shape,
        intervals: &mut Intervals,
    ) -> Contracted {
        if self.pruner.prune(tree, shape.f, is_marked) {
            self.split_into_chains(shape.critical_length, intervals)
        } else {
            Contracted::default()
        }
    }

    fn split_into_chains(&mut self, critical_length: usize, intervals: &mut Intervals) -> Contracted {
        let Self { pruner, chain, entries } = self;
        let (tree, root) = (pruner.tree(), pruner.tree().root());
        let leaves_below = intervals.number(tree, |vertex| pruner.n_children(vertex) == 0);
        // The paper names only branch nodes as ends, but a long path to the root or to a leaf must go too.
        let is_end = |vertex: Vertex| vertex == root || pruner.n_children(vertex) != 1;
        let mut contracted = Contracted { leaves_below: vec![leaves_below[root]], ..Contracted::default() };
        entries.clear();
        for &lower in tree.order()[1..].iter().filter(|&&vertex| is_end(vertex)) {
            let (number, mut upper) = (contracted.leaves_below.len() as u32, lower);
            contracted.leaves_below.push(leaves_below[lower]);
            chain.clear();
            while chain.is_empty() || !is_end(upper) {
                let (parent, edge) = tree.parent(upper);
                chain.push((upper, edge));
                upper = parent;
            }
            if chain.len() < critical_length {
                entries.extend(chain.iter().map(|&(_, edge)| (edge, number)));
                continue;
            }
            contracted.representatives.push(Representative { ends: [upper, lower], chain: number, pivot: 0 });
            // Any L vertices keep the bounds. Chains that overlap offer the same ones if all go by one ranking.
            chain.select_nth_unstable_by_key(critical_length - 1, |&(vertex, _)| mix(0, vertex.0.into()));
            contracted.candidates.extend(chain[..critical_length].iter().map(|&(vertex, _)| vertex));
        }
        contracted.chain_of_edge = dictionary::build(entries);
        contracted.leaves_below.shrink_to_fit();
        contracted.representatives.shrink_to_fit();
        contracted.candidates.shrink_to_fit();
        contracted
    }
}
