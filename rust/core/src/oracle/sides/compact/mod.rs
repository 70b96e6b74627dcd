//! The paper's compact structure: a compressed tree for every vertex, and the whole trees of a few pivots.
//!
//! With K = min(2^(f−1), max(|S|, |T|)), a tree keeps at most K leaves, and so fewer than 2K chains between its root,
//! branch nodes and leaves. A chain of L = √(n log n / K) edges or more is *critical*. It shrinks to a representative
//! edge, and its real edges are looked up in the tree of a pivot that lies on it. That takes O(n^(3/2) √(K log n))
//! space, also during the build, and O(K f) time for each endpoint of a failed edge.

mod build;
mod contract;
mod dictionary;
#[cfg(test)]
mod tests;

use dictionary::Bucket;

use crate::codec::{Reader, Writer, require};
use crate::graph::Lists;
use crate::tree::{Ancestors, FaultEquivalent, Interval};
use crate::{Edge, Failures, Graph, Result, Terminals, Vertex, record};

/// Tree `root * n_sides + side` is list number that in all three.
pub(in crate::oracle) struct Compact {
    n_sides: usize,
    /// All leaves of a tree, and then those below each of its chains. Empty if nothing is marked.
    leaves_below: Lists<Interval>,
    chain_of_edge: Lists<Bucket>,
    representatives: Lists<Representative>,
    pivots: Vec<Ancestors>,
}

/// A critical chain. In the tree of its pivot, it is the two paths from the root to its ends.
#[derive(Clone, Copy, Default)]
struct Representative {
    ends: [Vertex; 2],
    chain: u32,
    pivot: u32,
}

record!(Representative { ends: [Vertex; 2], chain: u32, pivot: u32 });

/// The parameters of the compression.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    f: usize,
    /// L, at least 1.
    critical_length: usize,
    /// The roots whose marks are held at a time.
    block: usize,
}

impl Shape {
    pub fn new(n_vertices: usize, terminals: &Terminals, f: usize) -> Self {
        let (n, sizes) = (n_vertices as f64, [&terminals.sources, &terminals.targets].map(|set| set.members().len()));
        let leaves = FaultEquivalent::most_leaves(f).min(sizes[0].max(sizes[1])) as f64;
        let critical_length = (n * n.log2() / leaves).sqrt().ceil().max(1.0);
        // A bit for each terminal and root would be quadratic. This allows a byte for each of the n K L nodes.
        let block = 8.0 * n * leaves * critical_length / (sizes[0] + sizes[1]) as f64;
        Self { f, critical_length: critical_length as usize, block: block.ceil() as usize }
    }
}

impl Compact {
    pub(super) fn n_sides(&self) -> usize {
        self.n_sides
    }

    pub(super) fn nbytes(&self) -> usize {
        let trees = self.leaves_below.nbytes() + self.chain_of_edge.nbytes() + self.representatives.nbytes();
        trees + self.pivots.iter().map(Ancestors::nbytes).sum::<usize>()
    }

    pub(super) fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value(self.pivots.len())?;
        self.pivots.iter().try_for_each(|pivot| pivot.save(writer))?;
        writer.lists(&self.leaves_below)?;
        writer.lists(&self.chain_of_edge)?;
        writer.lists(&self.representatives)
    }

    pub(super) fn load(reader: &mut Reader, graph: &Graph, n_sides: usize) -> Result<Self> {
        let (n, n_pivots): (usize, usize) = (graph.n_vertices(), reader.value()?);
        let pivots = (0..n_pivots).map(|_| Ancestors::load(reader, graph)).collect::<Result<_>>()?;
        let leaves_below: Lists<Interval> = reader.lists(n * n_sides, "the leaves")?;
        let chain_of_edge: Lists<Bucket> = reader.lists(n * n_sides, "the dictionaries")?;
        let representatives =
            reader.lists_where(n * n_sides, "the representative edges", |edge: &Representative| {
                edge.ends.iter().all(|end| end.index() < n) && (edge.pivot as usize) < n_pivots
            })?;
        for (tree, leaves) in leaves_below.iter().enumerate() {
            let short = chain_of_edge.get(tree).iter().flatten().map(|&(_, chain)| chain);
            let mut chains = short.chain(representatives.get(tree).iter().map(|edge| edge.chain));
            require(chains.all(|chain| (chain as usize) < leaves.len()), "the chains")?;
            reader.control().tick(1 + chain_of_edge.get(tree).len())?;
        }
        Ok(Self { n_sides, leaves_below, chain_of_edge, representatives, pivots })
    }

    pub(super) fn contains(
        &self,
        side: usize,
        root: Vertex,
        graph: &Graph,
        failures: &Failures,
        cuts: &mut Vec<Interval>,
    ) -> bool {
        let tree = root.index() * self.n_sides + side;
        let leaves_below = self.leaves_below.get(tree);
        if leaves_below.len() <= 1 {
            return !leaves_below.is_empty();
        }
        let (dictionary, representatives) = (self.chain_of_edge.get(tree), self.representatives.get(tree));
        let critical_chain = |edge| representatives.iter().find(|r| self.runs_over(r, edge, graph)).map(|r| r.chain);
        let chains =
            failures.edges().iter().filter_map(|&e| dictionary::get(dictionary, e).or_else(|| critical_chain(e)));
        cuts.clear();
        cuts.extend(chains.map(|chain| leaves_below[chain as usize]));
        !Interval::cover(cuts, leaves_below[0].end)
    }

    fn runs_over(&self, representative: &Representative, edge: Edge, graph: &Graph) -> bool {
        let tree = &self.pivots[representative.pivot as usize];
        let is_above_an_end = |vertex| representative.ends.iter().any(|&end| tree.is_ancestor(vertex, end));
        tree.lower_end(graph, edge).is_some_and(is_above_an_end)
    }
}
