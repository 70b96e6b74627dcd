//! Fault-equivalent leaves, after Petruschka: a few nodes that stand in for all marked ones under f edge failures.
//!
//! To cut the marks below k children off their parent takes a failure under each, which leaves at most f − k + 1 for
//! any one. With more than f such children it cannot be done, so the parent itself serves as a leaf.

use super::Tree;
use crate::Vertex;

#[derive(Clone, Copy, Default)]
struct Node {
    is_marked: bool,
    /// The children with a mark in their subtree.
    branches: u32,
    /// The failures that can be spent at and below each of its children; `None` unless the descent goes on here.
    allowance: Option<u32>,
}

/// Cuts trees down to the paths to their fault-equivalent leaves.
pub struct FaultEquivalent {
    nodes: Vec<Node>,
    kept: Tree,
}

impl FaultEquivalent {
    pub const BYTES_PER_VERTEX: usize = size_of::<Node>() + 12;

    pub fn new(n_vertices: usize) -> Self {
        Self { nodes: vec![Node::default(); n_vertices], kept: Tree::new(n_vertices) }
    }

    /// The most leaves that [`Self::prune`] keeps.
    pub fn most_leaves(f: usize) -> usize {
        1 << f.saturating_sub(1).min(31)
    }

    /// Keeps a subtree in which, after up to `f` edges fail, the root reaches a leaf exactly if it reaches a marked
    /// vertex in `tree`. Returns whether anything is marked; if not, nothing is kept.
    pub fn prune(&mut self, tree: &Tree, f: usize, is_marked: impl Fn(Vertex) -> bool) -> bool {
        let nodes = &mut self.nodes;
        let has_marks = |node: Node| node.is_marked || node.branches > 0;
        tree.order().iter().for_each(|&v| nodes[v] = Node { is_marked: is_marked(v), ..Node::default() });
        for (vertex, parent, _) in tree.edges().rev() {
            nodes[parent].branches += u32::from(has_marks(nodes[vertex]));
        }
        if !has_marks(nodes[tree.root()]) {
            return false;
        }
        let descend = |node: &mut Node, f: u32| {
            node.allowance = (!node.is_marked && node.branches <= f).then(|| f - (node.branches - 1));
        };
        descend(&mut nodes[tree.root()], f.try_into().unwrap_or(u32::MAX));
        self.kept.start(tree.root());
        for (vertex, parent, edge) in tree.edges() {
            if let Some(f) = nodes[parent].allowance.filter(|_| has_marks(nodes[vertex])) {
                descend(&mut nodes[vertex], f);
                self.kept.attach(vertex, parent, edge);
                self.kept.settle(vertex);
            }
        }
        true
    }

    /// What the last [`Self::prune`] kept.
    pub fn tree(&self) -> &Tree {
        &self.kept
    }

    /// The children that a kept vertex has in [`Self::tree`].
    pub fn n_children(&self, vertex: Vertex) -> u32 {
        let node = self.nodes[vertex];
        node.allowance.map_or(0, |_| node.branches)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Edge;
    use crate::run::Random;

    /// Edge `v` leads down to vertex `v`, and fails if bit `v` is set.
    fn reaches(tree: &Tree, failed: u32, is_goal: impl Fn(Vertex) -> bool) -> bool {
        let mut reached = vec![tree.root()];
        for (vertex, parent, edge) in tree.edges() {
            reached.extend((reached.contains(&parent) && failed >> edge.0 & 1 == 0).then_some(vertex));
        }
        reached.into_iter().any(is_goal)
    }

    #[test]
    fn few_leaves_are_reached_exactly_when_a_mark_is() {
        let (n, mut random) = (12, Random::new(0));
        let (mut tree, mut pruner, mut most_seen) = (Tree::new(n), FaultEquivalent::new(n), [0; 5]);
        for round in 0..400 {
            tree.start(Vertex(0));
            for v in 1..n {
                tree.attach(Vertex::new(v), Vertex::new([random.below(v), (v - 1) / 2][round % 2]), Edge::new(v));
                tree.settle(Vertex::new(v));
            }
            let (f, marks) = (round % 5, random.bits() >> random.below(3) & !((1 << random.below(n)) - 1));
            let is_marked = |vertex: Vertex| marks >> vertex.0 & 1 == 1;
            if !pruner.prune(&tree, f, is_marked) {
                assert!(!reaches(&tree, 0, is_marked));
                continue;
            }
            let is_leaf = |vertex| pruner.n_children(vertex) == 0;
            most_seen[f] = most_seen[f].max(pruner.tree().order().iter().filter(|&&v| is_leaf(v)).count());
            for failed in (0..1u32 << n).step_by(2).filter(|failed| failed.count_ones() as usize <= f) {
                assert_eq!(reaches(pruner.tree(), failed, is_leaf), reaches(&tree, failed, is_marked));
            }
        }
        assert_eq!(most_seen[..4], [0, 1, 2, 3].map(FaultEquivalent::most_leaves));
        assert!(most_seen[4] <= FaultEquivalent::most_leaves(4));
    }
}
