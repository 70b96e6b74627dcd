//! One shortest-path tree with its targets counted, which finds the set R_F of Theorem 3 in O(f log f) time.

use crate::graph::{Direction, Length, Network, VertexSet};
use crate::run::bytes_of;
use crate::search::{TieBreak, UniquePaths};
use crate::store::{Reader, Writer};
use crate::tree::{Interval, Intervals};
use crate::{Control, Edge, Failures, Graph, Result, Vertex, record, with_network};

#[derive(Clone, Copy)]
struct Node {
    parent_edge: Edge,
    subtree: Interval,
    targets_below: u32,
}

record!(Node { parent_edge: Edge, subtree: Interval, targets_below: u32 });

pub(super) struct TargetTree {
    nodes: Vec<Node>,
    eccentricity: f64,
}

/// What hangs on a failed tree edge, down to the next failed edges.
struct Piece {
    root: Vertex,
    subtree: Interval,
    targets: u32,
}

/// The scratch space of [`TargetTree::roots`].
#[derive(Default)]
pub(super) struct Roots {
    pieces: Vec<Piece>,
    ancestors: Vec<usize>,
    roots: Vec<Vertex>,
}

impl TargetTree {
    /// Any shortest-path tree would do. The lexicographic one is the same in every release, and needs no seed.
    pub fn build(graph: &Graph, source: Vertex, targets: &VertexSet, control: &Control) -> Result<Self> {
        with_network!(graph, network => {
            let (nodes, eccentricity) = grow(network, source, targets, control)?;
            Ok(Self { nodes, eccentricity: graph.scale().decode(eccentricity) })
        })
    }

    /// diam(G, s, T).
    pub fn eccentricity(&self) -> f64 {
        self.eccentricity
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.nodes[..])
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.array(&self.nodes)?;
        writer.value(self.eccentricity)
    }

    pub fn load(reader: &mut Reader, graph: &Graph) -> Result<Self> {
        Ok(Self { nodes: reader.array_of(graph.n_vertices(), "a tree")?, eccentricity: reader.distance()? })
    }

    /// R_F without the source, whose distance is 0.
    pub fn roots<'a>(&self, graph: &Graph, failures: &Failures, scratch: &'a mut Roots) -> &'a mut Vec<Vertex> {
        let Roots { pieces, ancestors, roots } = scratch;
        pieces.clear();
        pieces.extend(failures.edges().iter().filter_map(|&edge| {
            let root = graph.ends()[edge].into_iter().find(|&end| self.nodes[end].parent_edge == edge)?;
            Some(Piece { root, subtree: self.nodes[root].subtree, targets: self.nodes[root].targets_below })
        }));
        pieces.sort_unstable_by_key(|piece| piece.subtree.start);
        ancestors.clear();
        for index in 0..pieces.len() {
            let Piece { subtree, targets, .. } = pieces[index];
            while ancestors.pop_if(|ancestor| pieces[*ancestor].subtree.end <= subtree.start).is_some() {}
            if let Some(&nearest) = ancestors.last() {
                pieces[nearest].targets = pieces[nearest].targets.saturating_sub(targets);
            }
            ancestors.push(index);
        }
        roots.clear();
        roots.extend(pieces.iter().filter(|piece| piece.targets > 0).map(|piece| piece.root));
        roots
    }
}

fn grow<W: Length>(
    network: &Network<W>,
    source: Vertex,
    targets: &VertexSet,
    control: &Control,
) -> Result<(Vec<Node>, W)> {
    let n = network.n_vertices();
    let bytes = bytes_of::<(Node, Interval)>(n) + (n * UniquePaths::<W>::BYTES_PER_VERTEX) as u64;
    control.require_memory(bytes, &format!("a shortest-path tree on {n} vertices"), "raise the limit")?;
    TieBreak::Lexicographic.draw(n, |perturbation| {
        let (mut trees, mut intervals) = (UniquePaths::new(network, perturbation), Intervals::new(n));
        let (tree, distances) = trees.grow(source, Direction::Forward, control)?;
        let mut nodes = vec![Node { parent_edge: Edge::NONE, subtree: Interval::default(), targets_below: 0 }; n];
        let subtrees = intervals.number(tree, |_| true);
        for (vertex, _, parent_edge) in tree.edges() {
            nodes[vertex] = Node { parent_edge, subtree: subtrees[vertex], targets_below: 0 };
        }
        let below = intervals.number(tree, |vertex| targets.contains(vertex));
        tree.order().iter().for_each(|&vertex| nodes[vertex].targets_below = below[vertex].len());
        Ok((nodes, super::sides::farthest(distances, targets)))
    })
}
