//! All pairs, one failure, stretch (2k − 1)(1 + ε) (after Baswana and Khanna).
//!
//! Thorup and Zwick's oracle, with [`Entries`] in place of its distances. Vertices get random levels below k. One table
//! for each level leads to the nearest *pivot* of that level or higher. A vertex belongs to the cluster of w if under
//! some failure w is clearly nearer to it than any pivot above w's level, and w has a table on its cluster. If the other
//! end of a query is not in the cluster of this end's pivot, its own pivot on the next level is not much farther.

mod build;

use std::sync::Arc;

use build::{Builder, with_hub};

use super::parts::{Cluster, Entries, Preorder, Subgraph, Wide, join, pair_by_pair, widen};
use super::{AllPairsDso, AllPairsSession, Dso, require_undirected, safe_epsilon};
use crate::codec::{Reader, Writer, require};
use crate::graph::Length;
use crate::{Control, Edge, Error, Failures, Graph, Result, Vertex};

const NAME: &str = "ClusterTables";
const ADVICE: &str = "raise k or epsilon, or use Hierarchy or Search";
/// More levels than log₂ n save nothing.
const MOST_LEVELS: usize = 64;

/// One failure, stretch (2`k` − 1)(1 + `epsilon`) for every `seed`, undirected graphs. A query makes 4`k` look-ups.
///
/// It is Thorup and Zwick's oracle with a table of detours in place of each distance (after Baswana and Khanna).
///
/// # Errors
/// [`Error::Graph`] for a directed graph, or `k` or `epsilon` out of range. [`Error::Resource`] if it does not fit in
/// memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::cluster_tables(&graph, 2, 0.5, 0, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert!((5.0..=22.5).contains(&found[0]));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn cluster_tables(
    graph: &Graph,
    k: usize,
    epsilon: f64,
    seed: u64,
    control: &Control,
) -> Result<Arc<dyn AllPairsDso>> {
    let delta = delta(graph, k, epsilon)?;
    let (nearest, tables) = Builder::new(&widen(graph), k, delta, seed).build(control)?;
    Ok(Arc::new(ClusterTables { graph: graph.clone(), k, epsilon, nearest, tables }))
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    let ((k, epsilon, n_levels), network): ((_, _, usize), _) = (reader.value()?, widen(graph));
    delta(graph, k, epsilon)?;
    require(n_levels < k, "the levels")?;
    let is_vertex = |vertex: &Vertex| vertex.index() < graph.n_vertices();
    let level = |_| {
        let pivots = reader.array_where(None, "the pivots", is_vertex)?;
        let tree = Preorder::load(reader, &with_hub(&network, &pivots))?;
        require(!is_vertex(&tree.root()), "the pivots")?;
        let entries = Entries::load(reader, &tree, is_vertex, None)?;
        Ok(NearestPivots::new(pivots, tree, entries))
    };
    let nearest = (0..n_levels).map(level).collect::<Result<_>>()?;
    let have_tables = reader.array_of(graph.n_vertices(), "the clusters")?;
    let table = |has_table: bool| {
        if !has_table {
            return Ok(None);
        }
        let subgraph = Subgraph::load(reader, &network, Wide::INFINITE)?;
        let tree = Preorder::load(reader, &subgraph.network)?;
        let entries = Entries::load(reader, &tree, |()| true, None)?;
        Ok(Some(Box::new(Table { cluster: Cluster::new(subgraph, &tree), tree, entries })))
    };
    let tables = have_tables.into_iter().map(table).collect::<Result<_>>()?;
    Ok(Arc::new(ClusterTables { graph: graph.clone(), k, epsilon, nearest, tables }))
}

/// Each of the 2k − 1 steps of the proof may lose a factor 1 + δ.
fn delta(graph: &Graph, k: usize, epsilon: f64) -> Result<f64> {
    require_undirected(graph, NAME, "SingleFailure and Hierarchy take directed ones")?;
    if !(1..=MOST_LEVELS).contains(&k) {
        return Err(Error::Graph(format!("k must be from 1 to {MOST_LEVELS}, not {k}")));
    }
    Ok((safe_epsilon(epsilon)?.ln_1p() / (2 * k - 1) as f64).exp_m1())
}

/// From the pivots of a level or higher to every vertex. The root of the tree is the hub.
struct NearestPivots {
    pivots: Vec<Vertex>,
    tree: Preorder<Wide>,
    /// The pivot at which the tree path to each position starts.
    origins: Vec<Vertex>,
    entries: Entries<Wide, Vertex>,
}

impl NearestPivots {
    fn new(pivots: Vec<Vertex>, tree: Preorder<Wide>, entries: Entries<Wide, Vertex>) -> Self {
        let mut origins = tree.vertices.clone();
        for position in (1..tree.len()).filter(|&position| tree.parents[position] > 0) {
            origins[position] = origins[tree.parents[position] as usize];
        }
        Self { pivots, tree, origins, entries }
    }

    fn reaches(&self, vertex: Vertex) -> bool {
        self.tree.position(vertex).is_some()
    }

    /// The length of a walk from `vertex` to a pivot, at most 1 + δ times the shortest, and that pivot.
    fn look_up(&self, graph: &Graph, vertex: Vertex, failure: Option<Edge>) -> Option<(Wide, Vertex)> {
        let (position, top) =
            (self.tree.position(vertex)?, failure.and_then(|edge| self.tree.below(graph.ends(), edge)));
        let (length, origin) = self.entries.look_up(&self.tree, top, position);
        length.is_finite().then(|| (length, origin.unwrap_or(self.origins[position])))
    }

    fn nbytes(&self) -> usize {
        size_of_val(&self.pivots[..]) + self.tree.nbytes() + size_of_val(&self.origins[..]) + self.entries.nbytes()
    }
}

/// From a vertex to the members of its cluster, on what those induce.
struct Table {
    cluster: Cluster,
    tree: Preorder<Wide>,
    entries: Entries<Wide>,
}

impl Table {
    fn look_up(&self, graph: &Graph, vertex: Vertex, failure: Option<Edge>) -> Option<Wide> {
        let (position, top) =
            (self.cluster.position(vertex)?, failure.and_then(|edge| self.cluster.below(graph, edge)));
        Some(self.entries.look_up(&self.tree, top, position).0)
    }

    fn nbytes(&self) -> usize {
        size_of::<Self>() + self.cluster.nbytes() + self.tree.nbytes() + self.entries.nbytes()
    }
}

/// By vertex; `None` where its cluster holds no other.
type Tables = Vec<Option<Box<Table>>>;

struct ClusterTables {
    graph: Graph,
    k: usize,
    epsilon: f64,
    /// For the levels from 1 on.
    nearest: Vec<NearestPivots>,
    tables: Tables,
}

impl ClusterTables {
    /// The best way from `from` to `to` over `from` itself or one of its pivots.
    fn one_way(&self, [from, to]: [Vertex; 2], failure: Option<Edge>) -> Wide {
        let pivots = self.nearest.iter().filter_map(|level| level.look_up(&self.graph, from, failure));
        let over = |(length, pivot): (Wide, Vertex)| {
            let onward =
                if pivot == to { 0 } else { self.tables[pivot].as_ref()?.look_up(&self.graph, to, failure)? };
            Some(join(length, onward))
        };
        [(0, from)].into_iter().chain(pivots).filter_map(over).min().unwrap_or(Wide::INFINITE)
    }
}

impl Dso for ClusterTables {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn stretch(&self) -> f64 {
        (2 * self.k - 1) as f64 * (1.0 + self.epsilon)
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(1)
    }

    fn nbytes(&self) -> usize {
        let tables = self.tables.iter().flatten().map(|table| table.nbytes());
        size_of_val(&self.tables[..]) + self.nearest.iter().map(NearestPivots::nbytes).chain(tables).sum::<usize>()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value((self.k, self.epsilon, self.nearest.len()))?;
        for level in &self.nearest {
            writer.array(&level.pivots)?;
            level.tree.save(writer)?;
            level.entries.save(writer)?;
        }
        writer.array(&self.tables.iter().map(Option::is_some).collect::<Vec<_>>())?;
        self.tables.iter().flatten().try_for_each(|table| {
            writer.array(&table.cluster.members)?;
            table.tree.save(writer)?;
            table.entries.save(writer)
        })
    }
}

impl AllPairsDso for ClusterTables {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        Box::new(self)
    }
}

impl AllPairsSession for Arc<ClusterTables> {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let failure = failures.edges().first().copied();
        pair_by_pair(&self.graph, [from, to], distances, control, |[u, v]| {
            Ok(self.one_way([u, v], failure).min(self.one_way([v, u], failure)))
        })
    }
}

#[cfg(test)]
mod tests;
