//! A tree of shortest paths for each root, in preorder, so that a subtree is a range of positions and of slots.
//!
//! The roots are on the side with fewer distinct ends. All facilities together are the roots of one tree.

use std::ops::Range;
use std::sync::Arc;

use super::{Demands, Index, Slots, Trees};
use crate::graph::{Direction, EdgeMask, Length, Lists, Network, Step};
use crate::oracle::kernel::Kernel;
use crate::run::bytes_of;
use crate::search::Dijkstra;
use crate::{Control, Edge, Graph, Result, Terminals, Vertex};

/// Stored trees may take one part in this many of the memory.
pub const ROOM_PER_STORE: u64 = 4;
const UNREACHED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Node {
    pub vertex: Vertex,
    /// The position after its subtree.
    pub end: u32,
    /// Of the demands that end here, or else of those at the next position that has any.
    pub first_slot: u32,
}

pub struct Tree<W> {
    /// By vertex, as are the positions.
    pub distances: Vec<W>,
    pub positions: Vec<u32>,
    /// By position, and one more after the last.
    pub nodes: Vec<Node>,
}

impl<W> Tree<W> {
    #[inline]
    pub fn subtree(&self, position: u32) -> Range<usize> {
        position as usize..self.nodes[position as usize].end as usize
    }

    #[inline]
    pub fn slots(&self, positions: &Range<usize>) -> Range<u32> {
        self.nodes[positions.start].first_slot..self.nodes[positions.end].first_slot
    }
}

pub enum Kept<W> {
    Whole(Tree<W>),
    /// A bit for each part, set if a route has it.
    Parts(Vec<u64>),
}

pub struct TreeIndex<W> {
    pub graph: Graph,
    pub kernel: Kernel<W>,
    pub direction: Direction,
    demands: Arc<Demands>,
    /// By tree.
    pub roots: Lists<Vertex>,
    pub members: Lists<u32>,
    pub kept: Vec<Kept<W>>,
}

pub(super) fn build<W: Length>(
    graph: &Graph,
    network: &Network<W>,
    demands: &Arc<Demands>,
    terminals: &Terminals,
    store_bytes: u64,
    control: &Control,
) -> Result<(Arc<dyn Index>, Slots)> {
    let is_fewer = |direction: &Direction| terminals.side(direction.side()).members().len();
    let nearest = demands.direction_from_facilities();
    let direction = nearest.unwrap_or(std::cmp::min_by_key(Direction::Forward, Direction::Backward, is_fewer));
    let ends = terminals.side(direction.side()).members();
    let (what, advice) = ("DemandOracle", "raise the limit, or give fewer demands");
    let scratch = bytes_of::<[Step<W>; 4]>(graph.n_edges()) + bytes_of::<[W; 24]>(graph.n_vertices());
    control.require_memory(scratch, what, advice)?;
    control.report("simplifying the graph", 0, 0)?;
    let kernel = Kernel::new(network, terminals, control)?;

    let mut tree_of = vec![0; graph.n_vertices()];
    if nearest.is_none() {
        ends.iter().enumerate().for_each(|(tree, &root)| tree_of[graph.shown(root)] = tree);
    }
    let tree_of = |root: Vertex| tree_of.get(graph.shown(root).index()).copied().unwrap_or(0);
    let n_trees = if nearest.is_some() { 1 } else { ends.len() };
    let roots = Lists::group(n_trees, ends.iter().map(|&root| (tree_of(root), kernel.vertices[root])));
    let members = demands.pairs.iter().zip(0..).map(|(pair, demand)| (tree_of(pair[direction.side()]), demand));
    let (members, demands) = (Lists::group(n_trees, members), demands.clone());
    let mut index = TreeIndex { graph: graph.clone(), kernel, direction, demands, roots, members, kept: Vec::new() };

    let n_stored = (store_bytes / index.bytes_per_tree() as u64).clamp(1, n_trees as u64) as usize;
    control.require_memory(scratch + ((n_trees - n_stored) * index.n_parts() / 8) as u64, what, advice)?;
    let count = index.members.items().len();
    let mut slots = Slots { demands: vec![0; count], intact: vec![0; count] };
    let mut kept: Vec<Kept<W>> = (0..n_trees).map(|_| Kept::Parts(Vec::new())).collect();
    let mut rest = (&mut slots.demands[..], &mut slots.intact[..]);
    let shares = kept.iter_mut().enumerate().map(|(number, kept)| {
        let share = ..index.members.get(number).len();
        (number, kept, rest.0.split_off_mut(share).zip(rest.1.split_off_mut(share)).unwrap_or_default())
    });
    control.require_scratch(graph.n_vertices() + graph.n_edges())?;
    let grower = || Grower::new(&index.kernel.network);
    control.for_each("growing trees", shares, grower, |grower, (number, kept, (demands, intact)), control| {
        let tree = grower.grow(&index, number, control)?;
        index.fill_slots(number, &tree, demands, intact);
        *kept = if number < n_stored { Kept::Whole(tree) } else { Kept::Parts(grower.used_parts(&index, &tree)) };
        Ok(())
    })?;
    index.kept = kept;
    Ok((Arc::new(index), slots))
}

impl<W: Length> TreeIndex<W> {
    pub fn bytes_per_tree(&self) -> usize {
        (size_of::<W>() + size_of::<u32>() + size_of::<Node>()) * self.kernel.network.n_vertices()
    }

    /// A tree's demands, each with the kernel's vertex at its other end.
    fn far_ends(&self, tree: usize) -> impl Iterator<Item = (u32, Vertex)> {
        self.members.get(tree).iter().map(|&demand| {
            let [source, target] = self.demands.pairs[demand as usize];
            let end = if self.direction == Direction::Forward { self.graph.arrival(target) } else { source };
            (demand, self.kernel.vertices[end])
        })
    }

    /// Demands without a route come after the last position.
    fn fill_slots(&self, number: usize, tree: &Tree<W>, demands: &mut [u32], intact: &mut [u128]) {
        let mut free: Vec<u32> = tree.nodes.iter().map(|node| node.first_slot - tree.nodes[0].first_slot).collect();
        for (demand, end) in self.far_ends(number) {
            let slot = &mut free[(tree.positions[end] as usize).min(tree.nodes.len() - 1)];
            (demands[*slot as usize], intact[*slot as usize]) = (demand, tree.distances[end].widened());
            *slot += 1;
        }
    }
}

/// Grows the same tree every time.
pub struct Grower<W: Length> {
    search: Dijkstra<W>,
    intact: EdgeMask,
    /// By vertex.
    first_children: Vec<Vertex>,
    siblings: Vec<Vertex>,
}

impl<W: Length> Grower<W> {
    pub fn new(network: &Network<W>) -> Self {
        let (search, none) = (Dijkstra::new(network), vec![Vertex::NONE; network.n_vertices()]);
        Self { search, intact: EdgeMask::new(network.n_edges()), first_children: none.clone(), siblings: none }
    }

    pub fn grow(&mut self, index: &TreeIndex<W>, number: usize, control: &Control) -> Result<Tree<W>> {
        let (network, roots) = (&index.kernel.network, index.roots.get(number));
        self.search.start(roots[0]);
        roots[1..].iter().for_each(|&root| self.search.add_root(root));
        self.search.go_on(network.adjacency(index.direction), &[], &self.intact, control)?;
        let (search, reached) = (&self.search, self.search.reached());
        let parent = |vertex| network.other_end(search.parent_edge(vertex), vertex);
        for &vertex in &reached[roots.len()..] {
            self.siblings[vertex] = std::mem::replace(&mut self.first_children[parent(vertex)], vertex);
        }

        let (mut positions, mut nodes) = (vec![UNREACHED; network.n_vertices()], Vec::with_capacity(reached.len() + 1));
        for &root in roots {
            let mut vertex = root;
            loop {
                if positions[vertex] == UNREACHED {
                    positions[vertex] = nodes.len() as u32;
                    nodes.push(Node { vertex, end: 0, first_slot: 0 });
                }
                let child = self.first_children[vertex];
                if child != Vertex::NONE {
                    (self.first_children[vertex], vertex) = (self.siblings[child], child);
                    continue;
                }
                nodes[positions[vertex] as usize].end = nodes.len() as u32;
                if vertex == root {
                    break;
                }
                vertex = parent(vertex);
            }
        }
        nodes.push(Node { vertex: Vertex::NONE, end: 0, first_slot: 0 });

        for (_, end) in index.far_ends(number).filter(|&(_, end)| positions[end] != UNREACHED) {
            nodes[positions[end] as usize].first_slot += 1;
        }
        let mut slot = index.slots(number).start as u32;
        nodes.iter_mut().for_each(|node| slot += std::mem::replace(&mut node.first_slot, slot));
        Ok(Tree { distances: search.distances().to_vec(), positions, nodes })
    }

    /// For the tree that was grown last.
    fn used_parts(&self, index: &TreeIndex<W>, tree: &Tree<W>) -> Vec<u64> {
        let mut bits = vec![0; index.n_parts().div_ceil(64)];
        for (position, node) in (0..tree.nodes.len() as u32 - 1).zip(&tree.nodes) {
            let edge = self.search.parent_edge(node.vertex);
            let part = if edge == Edge::NONE { index.kernel.part_into(node.vertex) } else { edge };
            bits[part.index() / 64] |= u64::from(!tree.slots(&tree.subtree(position)).is_empty()) << (part.0 % 64);
        }
        bits
    }
}
