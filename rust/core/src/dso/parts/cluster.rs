//! An index on a few of the graph's vertices, which numbers them and their edges anew to stay as small as they are.

use foldhash::HashMap;

use super::{Preorder, Wide};
use crate::codec::{Reader, require};
use crate::graph::{Direction, Network};
use crate::{Control, Edge, Graph, Result, Vertex};

/// What some vertices of an undirected graph induce. Saved trees rely on the order of its edges.
pub struct Subgraph {
    pub network: Network<Wide>,
    /// The whole graph's id of each edge.
    pub edges: Vec<Edge>,
    members: Vec<Vertex>,
}

impl Subgraph {
    /// Vertex `i` stands for `members[i]`. Edges longer than `longest` are left out.
    pub fn induced(whole: &Network<Wide>, members: Vec<Vertex>, longest: Wide, control: &Control) -> Result<Self> {
        let own_ids: HashMap<Vertex, Vertex> = members.iter().copied().zip(Vertex::range(members.len())).collect();
        require(own_ids.len() == members.len(), "a cluster")?;
        let (mut ends, mut lengths, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        for (here, &member) in Vertex::range(members.len()).zip(&members) {
            let steps = &whole.adjacency(Direction::Forward)[member];
            for step in steps.iter().filter(|step| step.length <= longest) {
                if let Some(&there) = own_ids.get(&step.to).filter(|&&there| here < there) {
                    ends.push([here, there]);
                    lengths.push(step.length);
                    edges.push(step.edge);
                }
            }
            control.tick(4 * steps.len())?;
        }
        Ok(Self { network: Network::new(members.len(), ends, lengths, false), edges, members })
    }

    /// Reads the members, of which there is at least one.
    pub fn load(reader: &mut Reader, whole: &Network<Wide>, longest: Wide) -> Result<Self> {
        let members = reader.array_where(None, "a cluster", |member: &Vertex| member.index() < whole.n_vertices())?;
        require(!members.is_empty(), "a cluster")?;
        Self::induced(whole, members, longest, reader.control())
    }
}

/// From the whole graph's vertices and edges to the positions in a tree on a [`Subgraph`].
pub struct Cluster {
    pub members: Vec<Vertex>,
    positions: HashMap<Vertex, u32>,
    /// By position.
    parent_edges: Vec<Edge>,
}

impl Cluster {
    /// At least, with the tree.
    pub const BYTES_PER_MEMBER: usize = size_of::<Wide>() + 37;

    pub fn new(subgraph: Subgraph, tree: &Preorder<Wide>) -> Self {
        let Subgraph { edges, mut members, .. } = subgraph;
        let positions = tree.vertices.iter().map(|&own_id| members[own_id]).zip(0..).collect();
        let parent_edges = tree.parent_edges.iter().map(|edge| edges.get(edge.index()).copied().unwrap_or(Edge::NONE));
        members.shrink_to_fit();
        Self { members, positions, parent_edges: parent_edges.collect() }
    }

    #[inline]
    pub fn position(&self, vertex: Vertex) -> Option<usize> {
        self.positions.get(&vertex).map(|&position| position as usize)
    }

    /// The position below `edge`, if that is a tree edge.
    #[inline]
    pub fn below(&self, graph: &Graph, edge: Edge) -> Option<usize> {
        let [a, b] = graph.ends()[edge];
        Some(self.position(a)?.max(self.position(b)?)).filter(|&lower| self.parent_edges[lower] == edge)
    }

    pub fn nbytes(&self) -> usize {
        // The table has a byte beside each slot, and fills seven slots of eight at most.
        let table = self.positions.capacity() * 8 / 7 * (size_of::<(Vertex, u32)>() + 1);
        size_of_val(&self.members[..]) + table + size_of_val(&self.parent_edges[..])
    }
}
