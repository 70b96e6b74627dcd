//! All pairs, f failures, stretch (8k − 2)(f + 1), subquadratic space (after Chechik, Langberg, Peleg and Roditty).
//!
//! Each *level* covers the graph with clusters for a radius ρ, twice that of the level below. Every cluster has
//! [`Forests`] on its edges of at most ρ. A level answers with the path in the mended forest of one end's home, which is
//! at most (4k − 1)(f + 1)ρ long. If there is none, the distance is more than ρ. So any level that answers while the
//! one below it does not is close enough, and bisection finds one.

mod cover;

use std::sync::Arc;

use cover::{NO_HOME, covers};

use super::parts::{Cluster, Forests, Pieces, Preorder, Subgraph, Wide, pair_by_pair, widen};
use super::{AllPairsDso, AllPairsSession, Dso, require_undirected};
use crate::codec::{Reader, Writer, require};
use crate::graph::Length;
use crate::run::{Allowance, format_bytes};
use crate::tree::Lca;
use crate::{Control, Error, Failures, Graph, Result, Vertex};

const NAME: &str = "TreeCovers";
const ADVICE: &str = "raise k, or use Hierarchy or Search";
const FOR_DIRECTED: &str = "Hierarchy and Search take directed ones";
/// A refusal tells the whole size unless that is more than so many times the limit. Counting takes memory too.
const COUNTED_BEYOND_LIMIT: u64 = 4;

/// Up to `f` failures, stretch (8`k` − 2)(`f` + 1), undirected graphs.
///
/// With W the longest edge over the shortest, a vertex is in O(k n^(1/k) log nW) clusters, and a query takes
/// O(f² log n · log log nW) time.
///
/// It covers the graph with clusters at doubling radii, and answers from the mended tree of one (after Chechik,
/// Langberg, Peleg and Roditty).
///
/// # Errors
/// [`Error::Graph`] for a directed graph or `k` = 0. [`Error::Resource`] if it does not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::tree_covers(&graph, 1, 1, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert!((5.0..=60.0).contains(&found[0]));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn tree_covers(graph: &Graph, f: usize, k: usize, control: &Control) -> Result<Arc<dyn AllPairsDso>> {
    check(graph, k)?;
    let network = &widen(graph);
    // The covers are cheap beside the forests, so most refusals come before any of those is built.
    let (mut least_bytes, limit) = (0, control.memory_limit());
    let mut count = |members: usize| {
        least_bytes += (members * (Cluster::BYTES_PER_MEMBER + Lca::BYTES_PER_NODE) + size_of::<Home>()) as u64;
        if least_bytes / COUNTED_BEYOND_LIMIT <= limit {
            return Ok(());
        }
        let [needed, limit] = [least_bytes, limit].map(format_bytes);
        Err(Error::Resource(format!("{NAME} needs over {needed} but may use {limit}; {ADVICE}")))
    };
    let covers = covers(network, k, &mut count, control)?;
    let allowance = Allowance::expecting(least_bytes, NAME, ADVICE, control)?;
    let level = |cover: cover::Cover| {
        let home = |_: &mut (), cluster: usize, control: &Control| {
            let subgraph = Subgraph::induced(network, cover.clusters[cluster].clone(), cover.radius, control)?;
            let tree = Preorder::grow(&subgraph.network, Vertex(0), control)?;
            let home = Home::new(subgraph, tree, f, control)?;
            allowance.take(home.nbytes() as u64).map(|()| home)
        };
        allowance.take(size_of_val(&cover.homes[..]) as u64)?;
        let clusters = control.map("growing forests", cover.clusters.len(), || (), home)?;
        Ok(Level { radius: cover.radius, homes: cover.homes, clusters })
    };
    let levels = covers.into_iter().map(level).collect::<Result<_>>()?;
    Ok(Arc::new(TreeCovers { graph: graph.clone(), f, k, levels }))
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    let ((f, k, n_levels), network): ((_, _, usize), _) = (reader.value()?, widen(graph));
    check(graph, k)?;
    require(n_levels > 0, "the levels")?;
    let level = |_| {
        let (radius, count): (Wide, usize) = reader.value()?;
        let is_home = |&home: &u32| home == NO_HOME || (home as usize) < count;
        let homes = reader.array_where(graph.n_vertices(), "the homes", is_home)?;
        let home = |_| {
            let subgraph = Subgraph::load(reader, &network, radius)?;
            let tree = Preorder::load(reader, &subgraph.network)?;
            Home::new(subgraph, tree, f, reader.control())
        };
        Ok(Level { radius, homes, clusters: (0..count).map(home).collect::<Result<_>>()? })
    };
    let levels = (0..n_levels).map(level).collect::<Result<_>>()?;
    Ok(Arc::new(TreeCovers { graph: graph.clone(), f, k, levels }))
}

fn check(graph: &Graph, k: usize) -> Result<()> {
    if k == 0 {
        return Err(Error::Graph("k must be at least 1, not 0".into()));
    }
    require_undirected(graph, NAME, FOR_DIRECTED)
}

struct Home {
    cluster: Cluster,
    forests: Forests<Wide>,
}

impl Home {
    fn new(subgraph: Subgraph, tree: Preorder<Wide>, f: usize, control: &Control) -> Result<Self> {
        let mut forests = Forests::new(&subgraph.network, tree, f, &|_| Ok(()), control)?;
        forests.chords.iter_mut().for_each(|chord| chord.edge = subgraph.edges[chord.edge]);
        Ok(Self { cluster: Cluster::new(subgraph, &forests.tree), forests })
    }

    /// Most clusters are tiny, so their headers count.
    fn nbytes(&self) -> usize {
        size_of::<Self>() + self.cluster.nbytes() + self.forests.nbytes()
    }
}

struct Level {
    radius: Wide,
    /// By vertex.
    homes: Vec<u32>,
    clusters: Vec<Home>,
}

struct TreeCovers {
    graph: Graph,
    f: usize,
    k: usize,
    levels: Vec<Level>,
}

impl TreeCovers {
    /// What one level answers; infinite if it fails.
    fn ask(
        &self,
        level: usize,
        [u, v]: [Vertex; 2],
        failures: &Failures,
        pieces: &mut Pieces<Wide>,
        control: &Control,
    ) -> Result<Wide> {
        let Level { homes, clusters, .. } = &self.levels[level];
        let Some(Home { cluster, forests }) = clusters.get(homes[u.min(v)] as usize) else { return Ok(Wide::INFINITE) };
        let (Some(start), Some(target)) = (cluster.position(u), cluster.position(v)) else { return Ok(Wide::INFINITE) };
        pieces.cut(&forests.tree, failures.edges().iter().filter_map(|&edge| cluster.below(&self.graph, edge)), start);
        pieces.length_to(forests, target, failures, control)
    }
}

impl Dso for TreeCovers {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn stretch(&self) -> f64 {
        (8.0 * self.k as f64 - 2.0) * (self.f as f64 + 1.0)
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        let level =
            |level: &Level| size_of_val(&level.homes[..]) + level.clusters.iter().map(Home::nbytes).sum::<usize>();
        self.levels.iter().map(level).sum()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value((self.f, self.k, self.levels.len()))?;
        for Level { radius, homes, clusters } in &self.levels {
            writer.value((*radius, clusters.len()))?;
            writer.array(homes)?;
            for Home { cluster, forests } in clusters {
                writer.array(&cluster.members)?;
                forests.tree.save(writer)?;
            }
        }
        Ok(())
    }
}

impl AllPairsDso for TreeCovers {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        Box::new(Session { index: self, pieces: Pieces::default() })
    }
}

struct Session {
    index: Arc<TreeCovers>,
    pieces: Pieces<Wide>,
}

impl AllPairsSession for Session {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let Self { index, pieces } = self;
        pair_by_pair(&index.graph, [from, to], distances, control, |pair| {
            // Level `high` answers, and the one below `low` fails or does not exist.
            let (mut low, mut high) = (0, index.levels.len() - 1);
            let mut best = index.ask(high, pair, failures, pieces, control)?;
            while low < high && best.is_finite() {
                let middle = low.midpoint(high);
                match index.ask(middle, pair, failures, pieces, control)? {
                    Wide::INFINITE => low = middle + 1,
                    answer => (high, best) = (middle, best.min(answer)),
                }
            }
            Ok(best)
        })
    }
}

#[cfg(test)]
mod tests;
