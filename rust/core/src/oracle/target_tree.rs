//! One shortest-path tree with its targets counted, which finds the set R_F of Theorem 3 in O(f log f) time.

use crate::codec::{Reader, Writer};
use crate::graph::{Direction, Length, Network, VertexSet};
use crate::search::{TieBreak, UniquePaths};
use crate::tree::{Ancestors, Interval, Intervals};
use crate::{Control, Failures, Graph, Result, Vertex, with_network};

pub(super) struct TargetTree {
    tree: Ancestors,
    targets_below: Vec<u32>,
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
        with_network!(graph, network => Self::grow(graph, network, source, targets, control))
    }

    fn grow<W: Length>(
        graph: &Graph,
        network: &Network<W>,
        source: Vertex,
        targets: &VertexSet,
        control: &Control,
    ) -> Result<Self> {
        let n = network.n_vertices();
        let bytes = n as u64 * (UniquePaths::<W>::BYTES_PER_VERTEX + 2 * Ancestors::BYTES_PER_VERTEX) as u64;
        control.require_memory(bytes, &format!("a shortest-path tree on {n} vertices"), "raise the limit")?;
        TieBreak::Lexicographic.draw(n, |perturbation| {
            let (mut trees, mut intervals) = (UniquePaths::new(network, perturbation), Intervals::new(n));
            let (tree, distances) = trees.grow(source, Direction::Forward, control)?;
            Ok(Self {
                targets_below: intervals
                    .number(tree, |v| targets.contains(v))
                    .iter()
                    .map(|below| below.len())
                    .collect(),
                tree: Ancestors::new(n, tree, &mut intervals),
                eccentricity: graph.scale().decode(super::sides::farthest(distances, targets)),
            })
        })
    }

    /// diam(G, s, T).
    pub fn eccentricity(&self) -> f64 {
        self.eccentricity
    }

    pub fn nbytes(&self) -> usize {
        self.tree.nbytes() + size_of_val(&self.targets_below[..])
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        self.tree.save(writer)?;
        writer.array(&self.targets_below)?;
        writer.value(self.eccentricity)
    }

    pub fn load(reader: &mut Reader, graph: &Graph) -> Result<Self> {
        let (tree, targets_below) =
            (Ancestors::load(reader, graph)?, reader.array_of(graph.n_vertices(), "the targets")?);
        Ok(Self { tree, targets_below, eccentricity: reader.distance()? })
    }

    /// R_F without the source, whose distance is 0.
    pub fn roots<'a>(&self, graph: &Graph, failures: &Failures, scratch: &'a mut Roots) -> &'a mut Vec<Vertex> {
        let Roots { pieces, ancestors, roots } = scratch;
        pieces.clear();
        pieces.extend(failures.edges().iter().filter_map(|&edge| {
            let root = self.tree.lower_end(graph, edge)?;
            Some(Piece { root, subtree: self.tree.subtree(root), targets: self.targets_below[root] })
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
