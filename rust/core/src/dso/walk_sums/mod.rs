//! All pairs, any number of failures, exact but for a tiny chance (after van den Brand and Saranurak).
//!
//! Each arc gets a random factor modulo a prime p. Z_d[u, v] is the sum, over all walks of length d from u to v, of the
//! product of their factors. A query subtracts the walks that use a failed arc, sorted by the first one, and answers the
//! least d for which something is left. That proves a walk, so no answer is too low. It is too high only if the sum
//! over the best routes happens to vanish: for a query chosen without regard to the seed, a chance of at most n / p.

mod field;
mod query;
mod sums;

use std::sync::Arc;

use field::Field;
use sums::Sums;

use super::parts::widen;
use super::{AllPairsDso, AllPairsSession, Dso};
use crate::codec::{Reader, Writer};
use crate::graph::{Direction, EdgeMask, Length};
use crate::search::Dijkstra;
use crate::{Control, Edge, Error, Graph, Result, Vertex};

const NAME: &str = "WalkSums";
const PRIME_BITS: u32 = 61;

/// How [`walk_sums`] stores the sums for the lengths up to D. It has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WalkLayout {
    /// Every sum: 8n²D bytes.
    Full,
    /// Two matrices, from which a sum takes O(n) time (after Karczmarz and Sankowski): 16n² + 8nD bytes. Every length
    /// must be 1.
    Krylov,
}

/// Any number of failures, directed too. Lengths must be small whole numbers above zero.
///
/// It stores the lengths up to D, which is the longest distance that `f` failures can cause in an undirected graph. A
/// query that finds no walk so short searches the graph. The others take O(k²d²) time for k failures and the answer d.
///
/// It sums random weights over the walks of each length, and subtracts those that fail (after van den Brand and
/// Saranurak). An answer is never too low, and too high only by a tiny chance.
///
/// # Errors
/// [`Error::Graph`] for zones, or lengths that `layout` does not take. [`Error::Resource`] if it does not fit in
/// memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::walk_sums(&graph, 1, dso::WalkLayout::Full, 0, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn walk_sums(
    graph: &Graph,
    f: usize,
    layout: WalkLayout,
    seed: u64,
    control: &Control,
) -> Result<Arc<dyn AllPairsDso>> {
    Ok(Arc::new(WalkSums::<PRIME_BITS>::build(graph, f, layout, seed, control)?))
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    let (seed, sums) = (reader.value()?, Sums::load(reader, graph)?);
    longest_edge(graph, sums.layout())?;
    Ok(Arc::new(WalkSums::<PRIME_BITS> { graph: graph.clone(), seed, sums }))
}

/// One way to cross a usable edge.
#[derive(Clone, Copy)]
struct Crossing {
    tail: Vertex,
    head: Vertex,
    length: usize,
    factor: u64,
}

fn is_usable(graph: &Graph, edge: Edge) -> bool {
    graph.ends()[edge][0] != graph.ends()[edge][1] && graph.lengths()[edge].is_finite()
}

/// Saved sums rely on these factors.
fn crossings<const BITS: u32>(graph: &Graph, seed: u64, edge: Edge) -> impl Iterator<Item = Crossing> + use<BITS> {
    let (ends, length) = (graph.ends()[edge], graph.lengths()[edge] as usize);
    let ways = if is_usable(graph, edge) { 1 + usize::from(!graph.is_directed()) } else { 0 };
    let factor = move |way| Field::<BITS>::random(seed, 2 * edge.index() + way);
    (0..ways).map(move |way| Crossing { tail: ends[way], head: ends[1 - way], length, factor: factor(way) })
}

/// Fails unless the lengths suit the layout.
fn longest_edge(graph: &Graph, layout: WalkLayout) -> Result<f64> {
    if graph.n_zones() > 0 {
        return Err(Error::Graph(format!("{NAME} takes no graph with zones; use Hierarchy or Search")));
    }
    let (most, kind) = match layout {
        WalkLayout::Full => (f64::INFINITY, "lengths that are whole numbers above 0"),
        WalkLayout::Krylov => (1.0, "every length to be 1 in the layout krylov"),
    };
    Edge::range(graph.n_edges()).filter(|&edge| is_usable(graph, edge)).try_fold(0.0f64, |longest, edge| {
        match graph.lengths()[edge] {
            length if length.fract() == 0.0 && (1.0..=most).contains(&length) => Ok(longest.max(length)),
            length => Err(Error::Graph(format!(
                "{NAME} needs {kind}, but edge {edge} has length {length}; count hops, or use Hierarchy or Search"
            ))),
        }
    })
}

struct WalkSums<const BITS: u32> {
    graph: Graph,
    seed: u64,
    sums: Sums<BITS>,
}

impl<const BITS: u32> WalkSums<BITS> {
    fn build(graph: &Graph, f: usize, layout: WalkLayout, seed: u64, control: &Control) -> Result<Self> {
        let (n, longest, network) = (graph.n_vertices(), longest_edge(graph, layout)?, widen(graph));
        let (mut search, intact) = (Dijkstra::new(&network), EdgeMask::new(graph.n_edges()));
        let mut n_lengths = 0;
        for source in Vertex::range(n) {
            search.run(network.adjacency(Direction::Forward), source, &intact, control)?;
            let farthest = search.reached().iter().map(|&vertex| search.distances()[vertex].units()).max().unwrap_or(0);
            // A route is f + 1 shortest paths, with an edge between each two unless all lengths are 1.
            let between = if longest > 1.0 { f as f64 * longest } else { 0.0 };
            let most = ((f as f64 + 1.0) * farthest as f64 + between).min((n - 1) as f64 * longest);
            if most >= n_lengths as f64 {
                n_lengths = (most + 1.0) as usize;
                let advice = "lower f, count hops, or use Hierarchy or Search";
                control.require_memory(Sums::<BITS>::bytes_needed(n, n_lengths, layout), NAME, advice)?;
            }
        }
        let arcs: Vec<_> = Edge::range(graph.n_edges()).flat_map(|edge| crossings::<BITS>(graph, seed, edge)).collect();
        let sums = match layout {
            WalkLayout::Full => Sums::full(n, n_lengths, &arcs, control)?,
            WalkLayout::Krylov => Sums::krylov(n, n_lengths, &arcs, seed, control)?,
        };
        Ok(Self { graph: graph.clone(), seed, sums })
    }
}

impl<const BITS: u32> Dso for WalkSums<BITS> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn nbytes(&self) -> usize {
        self.sums.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value(self.seed)?;
        self.sums.save(writer)
    }
}

impl<const BITS: u32> AllPairsDso for WalkSums<BITS> {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        Box::new(query::Session::new(self))
    }
}

#[cfg(test)]
mod tests;
