//! The paper's basic structure: a marked shortest-path tree for every vertex.
//!
//! A vertex is in S_F if a marked vertex stays connected to it in its tree. Marks are numbered in preorder, so each
//! failed tree edge cuts off an interval of them, and the question is whether the intervals cover all.

use super::marks::Marks;
use super::{Problem, farthest};
use crate::codec::{Reader, Writer};
use crate::graph::{Direction, Length};
use crate::run::bytes_of;
use crate::tree::Interval;
use crate::{Control, Edge, Failures, Graph, Result, Vertex};

pub(in crate::oracle) struct Full {
    trees: Vec<MarkedTree>,
    n_sides: usize,
}

struct MarkedTree {
    parent_edges: Vec<Edge>,
    /// For each side in turn, the marks below each vertex.
    marks_below: Vec<Interval>,
}

impl Full {
    pub(super) fn peak_bytes<W: Length>(problem: &Problem<W>, control: &Control) -> u64 {
        let n = problem.network.n_vertices();
        let tree = bytes_of::<Edge>(n) + bytes_of::<Interval>(n * problem.sides.len());
        let n_inner = problem.inner_vertices().len();
        let marks: u64 = problem.sides.iter().map(|&side| Marks::bytes(side, n, n_inner)).sum();
        tree.saturating_mul(n as u64).saturating_add(marks).saturating_add(problem.scratch_bytes(control))
    }

    pub(super) fn require_memory<W: Length>(problem: &Problem<W>, control: &Control) -> Result<()> {
        let n = problem.network.n_vertices();
        control.require_memory(
            Self::peak_bytes(problem, control),
            &format!("layout \"full\" on {n} vertices"),
            "use layout \"compact\", \"terminal\" with few sources and targets, or ExactOracle",
        )
    }

    /// The index, and the intact ST-diameter.
    pub(super) fn build<W: Length>(problem: &Problem<W>, control: &Control) -> Result<(Self, W)> {
        let (n, sources) = (problem.network.n_vertices(), problem.sides[0]);
        Self::require_memory(problem, control)?;
        let marks = Marks::of_sides(problem, &problem.inner_vertices(), control)?;
        let grown = control.map(
            "growing trees",
            n,
            || problem.scratch(),
            |(trees, intervals), index, control| {
                let root = Vertex::new(index);
                let (tree, distances) = trees.grow(root, Direction::Forward, control)?;
                let mut parent_edges = vec![Edge::NONE; n];
                tree.edges().for_each(|(vertex, _, edge)| parent_edges[vertex] = edge);
                let mut marks_below = Vec::with_capacity(n * marks.len());
                for marks in &marks {
                    marks_below.extend_from_slice(intervals.number(tree, |vertex| marks.is_marked(root, vertex)));
                }
                let eccentricity = if sources.near.contains(root) { farthest(distances, sources.far) } else { W::ZERO };
                Ok((MarkedTree { parent_edges, marks_below }, eccentricity))
            },
        )?;
        let (trees, eccentricities): (_, Vec<W>) = grown.into_iter().unzip();
        Ok((Self { trees, n_sides: marks.len() }, eccentricities.into_iter().max().unwrap_or(W::ZERO)))
    }

    pub(super) fn save(&self, writer: &mut Writer) -> Result<()> {
        self.trees.iter().try_for_each(|tree| {
            writer.array(&tree.parent_edges)?;
            writer.array(&tree.marks_below)
        })
    }

    pub(super) fn load(reader: &mut Reader, graph: &Graph, n_sides: usize) -> Result<Self> {
        let n = graph.n_vertices();
        let tree = |_| {
            let parent_edges = reader.array_of(n, "a tree")?;
            Ok(MarkedTree { parent_edges, marks_below: reader.array_of(n * n_sides, "a tree's marks")? })
        };
        Ok(Self { trees: (0..n).map(tree).collect::<Result<_>>()?, n_sides })
    }

    pub(super) fn n_sides(&self) -> usize {
        self.n_sides
    }

    pub(super) fn nbytes(&self) -> usize {
        self.trees.iter().map(|tree| size_of_val(&tree.parent_edges[..]) + size_of_val(&tree.marks_below[..])).sum()
    }

    pub(super) fn contains(
        &self,
        side: usize,
        root: Vertex,
        graph: &Graph,
        failures: &Failures,
        cuts: &mut Vec<Interval>,
    ) -> bool {
        let tree = &self.trees[root];
        let marks_below = &tree.marks_below[side * self.trees.len()..];
        cuts.clear();
        for &edge in failures.edges() {
            let lower_end = graph.ends()[edge].into_iter().find(|&end| tree.parent_edges[end] == edge);
            cuts.extend(lower_end.map(|end| marks_below[end]));
        }
        !Interval::cover(cuts, marks_below[root].end)
    }
}
