//! The trees of the terminals only, each cut down to the paths that reach the other side.
//!
//! A vertex is in S_F if it is in the tree of some source, and below no failed edge there. This needs |S| + |T|
//! searches in place of n, which is what makes road networks possible.

use super::{Problem, Side, farthest};
use crate::codec::{Reader, Writer};
use crate::graph::{Direction, Length, Lists};
use crate::run::Allowance;
use crate::run::bytes_of;
use crate::search::UniquePaths;
use crate::tree::{Interval, Intervals};
use crate::{Control, Edge, Failures, Graph, Result, Vertex, record};

/// Trees grown to estimate the size of all, when the worst case would not fit.
const SAMPLE: usize = 8;

/// A vertex in the tree of one terminal.
#[derive(Clone, Copy, Default)]
struct Node {
    tree: u32,
    parent_edge: Edge,
    subtree: Interval,
}

record!(Node { tree: u32, parent_edge: Edge, subtree: Interval });

/// While the nodes are sorted by vertex, each is held twice.
const PEAK_PER_NODE: u64 = (size_of::<(Vertex, Node)>() + size_of::<Node>()) as u64;

pub(in crate::oracle) struct Terminal {
    /// For each side and vertex, its nodes by rising tree.
    sides: Vec<Lists<Node>>,
}

struct Pruner<'a, W: Length> {
    trees: UniquePaths<'a, W>,
    ends_below: Intervals,
    subtrees: Intervals,
}

impl<'a, W: Length> Pruner<'a, W> {
    fn new(problem: &Problem<'a, W>) -> Self {
        let (trees, ends_below) = problem.scratch();
        Self { trees, ends_below, subtrees: Intervals::new(problem.network.n_vertices()) }
    }

    /// The nodes of the side's `index`-th tree, and the distance to the farthest terminal of the other side.
    fn prune(&mut self, side: Side, index: usize, control: &Control) -> Result<(Vec<(Vertex, Node)>, W)> {
        let (tree, distances) = self.trees.grow(side.near.members()[index], Direction::Forward, control)?;
        let ends_below = self.ends_below.number(tree, |vertex| side.far.contains(vertex));
        let is_kept = |vertex: Vertex| !ends_below[vertex].is_empty();
        let subtrees = self.subtrees.number(tree, is_kept);
        let mut nodes = Vec::with_capacity(subtrees[tree.root()].len() as usize);
        nodes.extend(tree.order().iter().filter(|&&vertex| is_kept(vertex)).map(|&vertex| {
            (vertex, Node { tree: index as u32, parent_edge: tree.parent(vertex).1, subtree: subtrees[vertex] })
        }));
        Ok((nodes, farthest(distances, side.far)))
    }
}

impl Terminal {
    fn worst_peak_bytes<W: Length>(problem: &Problem<W>) -> u64 {
        ((problem.n_terminals() * problem.network.n_vertices()) as u64).saturating_mul(PEAK_PER_NODE)
    }

    /// The index, and the intact ST-diameter.
    pub(super) fn build<W: Length>(problem: &Problem<W>, control: &Control) -> Result<(Self, W)> {
        let n = problem.network.n_vertices();
        let fixed = problem.scratch_bytes(control) + bytes_of::<u32>(n * problem.sides.len());
        let what = format!("layout \"terminal\" with {} trees on {n} vertices", problem.n_terminals());
        let advice = "use fewer sources and targets, layout \"compact\", or ExactOracle";
        let allowance = Allowance::new(fixed, Self::worst_peak_bytes(problem), what, advice, control)?;
        if allowance.may_run_out() {
            allowance.expect(Self::estimate_nodes(problem, control)?.saturating_mul(PEAK_PER_NODE), control)?;
        }

        let (mut sides, mut intact) = (Vec::new(), W::ZERO);
        for &side in &problem.sides {
            let count = side.near.members().len();
            let trees = control.map(
                "growing trees",
                count,
                || Pruner::new(problem),
                |pruner, index, control| {
                    let (nodes, eccentricity) = pruner.prune(side, index, control)?;
                    allowance.take_listed(nodes.len() as u64 * PEAK_PER_NODE, nodes.len() as u64)?;
                    Ok((nodes, eccentricity))
                },
            )?;
            intact = trees.iter().fold(intact, |intact, (_, eccentricity)| intact.max(*eccentricity));
            let nodes = trees.iter().flat_map(|(nodes, _)| nodes).map(|&(vertex, node)| (vertex.index(), node));
            sides.push(Lists::group(n, nodes));
        }
        Ok((Self { sides }, intact))
    }

    fn estimate_nodes<W: Length>(problem: &Problem<W>, control: &Control) -> Result<u64> {
        let (mut pruner, mut estimate) = (Pruner::new(problem), 0);
        for &side in &problem.sides {
            let count = side.near.members().len();
            let sample = count.min(SAMPLE);
            for index in 0..sample {
                estimate += (pruner.prune(side, index * count / sample, control)?.0.len() * count / sample) as u64;
            }
        }
        Ok(estimate)
    }

    pub(super) fn save(&self, writer: &mut Writer) -> Result<()> {
        self.sides.iter().try_for_each(|nodes| writer.lists(nodes))
    }

    pub(super) fn load(reader: &mut Reader, graph: &Graph, n_sides: usize) -> Result<Self> {
        let is_valid = |node: &Node| node.subtree.start <= node.subtree.end;
        let side = |_| reader.lists_where(graph.n_vertices(), "the terminals' trees", is_valid);
        Ok(Self { sides: (0..n_sides).map(side).collect::<Result<_>>()? })
    }

    pub(super) fn n_sides(&self) -> usize {
        self.sides.len()
    }

    pub(super) fn nbytes(&self) -> usize {
        self.sides.iter().map(Lists::nbytes).sum()
    }

    pub(super) fn contains(
        &self,
        side: usize,
        vertex: Vertex,
        endpoints: &[Vertex],
        failures: &Failures,
        cursors: &mut Vec<usize>,
    ) -> bool {
        let nodes = &self.sides[side];
        cursors.clear();
        cursors.resize(endpoints.len(), 0);
        nodes[vertex].iter().filter(|node| !failures.contains(node.parent_edge)).any(|node| {
            // The lower end of a failed tree edge is among the endpoints. All lists rise by tree, so cursors only advance.
            !endpoints.iter().zip(cursors.iter_mut()).any(|(&endpoint, cursor)| {
                let others = &nodes[endpoint];
                *cursor += others[*cursor..].iter().take_while(|other| other.tree < node.tree).count();
                others.get(*cursor).is_some_and(|other| {
                    other.tree == node.tree
                        && other.subtree.contains(node.subtree.start)
                        && failures.contains(other.parent_edge)
                })
            })
        })
    }
}
