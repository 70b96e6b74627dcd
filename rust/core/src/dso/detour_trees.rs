//! All pairs, f failures, stretch 1 + ε (after Chechik, Cohen, Fiat and Kaplan).
//!
//! Each pair has a tree of shortest paths; see [`PathTrees`]. At ε = 0 each edge is a segment, and one look-up is exact.
//! Otherwise a segment may grow while it is shorter than δ = ε / (2 + ε) times its distance to the nearer end of the
//! path. Banning it whole can lose the best route, but only if a failed edge lies so close to that route that the way
//! over its end is at most 1 + ε too long. So a query may stop at the ends of the failed edges.

use std::sync::Arc;

use super::parts::{Finder, Path, PathTrees, Plan, Relay, Wide, pair_by_pair, widen};
use super::{AllPairsDso, AllPairsSession, Dso, require_undirected, safe_epsilon};
use crate::codec::{Reader, Writer};
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::search::{Bidirectional, Dijkstra};
use crate::{Control, Failures, Graph, Result, Vertex};

const NAME: &str = "DetourTrees";

/// Up to `f` failures, stretch 1 + `epsilon`. A directed graph needs `epsilon` = 0.
///
/// With g segments on a path, it takes O(n² gᶠ) space and as many searches. A query makes O(f²) look-ups, or one.
///
/// Each pair has a tree of paths, in which a child avoids one segment of its parent (after Chechik, Cohen, Fiat and
/// Kaplan).
///
/// # Errors
/// [`Error::Graph`](crate::Error::Graph) if `epsilon` is negative, not finite, or above 0 on a directed graph.
/// [`Error::Resource`](crate::Error::Resource) if it does not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::detour_trees(&graph, 2, 0.0, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn detour_trees(graph: &Graph, f: usize, epsilon: f64, control: &Control) -> Result<Arc<dyn AllPairsDso>> {
    let plan = Plan { graph, f, name: NAME, advice: "lower f, or use Hierarchy or Search" };
    let trees = grow(&plan, epsilon, control)?;
    Ok(Arc::new(DetourTrees { graph: graph.clone(), f, epsilon, trees }))
}

pub(super) fn grow(plan: &Plan, epsilon: f64, control: &Control) -> Result<PathTrees> {
    let (delta, network) = (delta(plan.graph, epsilon)?, &widen(plan.graph));
    let finder = || Shortest { network, delta, pair: Bidirectional::new(network), row: Dijkstra::new(network) };
    PathTrees::grow(plan, finder, control)
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    let (f, epsilon) = reader.value()?;
    delta(graph, epsilon)?;
    Ok(Arc::new(DetourTrees { graph: graph.clone(), f, epsilon, trees: PathTrees::load(reader, graph)? }))
}

fn delta(graph: &Graph, epsilon: f64) -> Result<f64> {
    let safe = safe_epsilon(epsilon)?;
    if epsilon > 0.0 {
        require_undirected(graph, "DetourTrees with epsilon above 0", "with epsilon=0 it takes directed ones")?;
    }
    Ok(safe / (2.0 + safe))
}

struct Shortest<'a> {
    network: &'a Network<Wide>,
    delta: f64,
    pair: Bidirectional<Wide>,
    row: Dijkstra<Wide>,
}

impl Finder for Shortest<'_> {
    fn targets(&mut self, source: Vertex, control: &Control) -> Result<Vec<Vertex>> {
        let intact = EdgeMask::new(self.network.n_edges());
        self.row.run(self.network.adjacency(Direction::Forward), source, &intact, control)?;
        Ok(self.row.reached().to_vec())
    }

    fn find(&mut self, pair: [Vertex; 2], banned: &EdgeMask, path: &mut Path, control: &Control) -> Result<Wide> {
        let total = self.pair.distance(self.network, pair, banned, control)?;
        if !total.is_finite() {
            return Ok(total);
        }
        self.pair.path_into(self.network, &mut path.edges);
        // The lengths up to the start of the open segment, and up to the edge in hand.
        let (mut start, mut passed) = (0, 0);
        for (index, &edge) in path.edges.iter().enumerate() {
            let end = passed + self.network.length(edge);
            // With <= in place of <, a segment of length zero at an end of the path would ban too much.
            let goes_on = self.delta > 0.0 && ((end - start) as f64) < self.delta * start.min(total - end) as f64;
            if index > 0 && !goes_on {
                path.segment_ends.push(index);
                start = passed;
            }
            passed = end;
        }
        path.segment_ends.push(path.edges.len());
        Ok(total)
    }
}

struct DetourTrees {
    graph: Graph,
    f: usize,
    epsilon: f64,
    trees: PathTrees,
}

impl Dso for DetourTrees {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn stretch(&self) -> f64 {
        1.0 + self.epsilon
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        self.trees.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value((self.f, self.epsilon))?;
        self.trees.save(writer)
    }
}

impl AllPairsDso for DetourTrees {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        Box::new(Session { relay: Relay::new(&self.graph), stops: Vec::new(), index: self })
    }
}

struct Session {
    index: Arc<DetourTrees>,
    relay: Relay,
    stops: Vec<Vertex>,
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
        let DetourTrees { graph, epsilon, trees, .. } = &*self.index;
        if *epsilon == 0.0 {
            return pair_by_pair(graph, [from, to], distances, control, |pair| Ok(trees.look_up(pair, failures)));
        }
        failures.endpoints_into(graph, &mut self.stops);
        self.relay.fill(trees, &|_| &self.stops, [from, to], failures, distances, control)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dso::testing::{ANY_LENGTHS, attack, check, graphs};

    #[test]
    fn single_edges_make_it_exact() {
        for (graph, mut random) in graphs(60, 20, false, &ANY_LENGTHS).chain(graphs(60, 20, true, &ANY_LENGTHS)) {
            let f = random.below(4);
            check(&detour_trees(&graph, f, 0.0, &Control::new()).unwrap(), f, &mut random);
        }
    }

    #[test]
    fn graphs_of_mostly_zero_lengths_keep_the_stretch() {
        for (graph, mut random) in graphs(300, 14, false, &[&[0.0], &[0.0, 0.0, 1.0]]) {
            check(&detour_trees(&graph, 2, 1.0, &Control::new()).unwrap(), 2, &mut random);
        }
    }

    #[test]
    fn merged_segments_lose_routes_that_the_stops_make_up_for() {
        let (mut merged, mut lost) = (0, 0);
        for (graph, mut random) in graphs(90, 40, false, &ANY_LENGTHS) {
            let (f, epsilon) = (1 + random.below(2), [0.5, 1.0, 4.0, 100.0][random.below(4)]);
            let dso = detour_trees(&graph, f, epsilon, &Control::new()).unwrap();
            check(&dso, f, &mut random);
            let trees = &(&*dso as &dyn std::any::Any).downcast_ref::<DetourTrees>().unwrap().trees;
            // Unless segments merge, every node but the roots has one branch that leads to it.
            for grove in &trees.groves {
                merged += grove.branches.items().len() + grove.roots.len() - grove.branches.len();
            }
            let (failures, truth) = attack(&graph, f, &mut random).pop().unwrap();
            let one_look_up = |u, v| graph.scale().decode(trees.look_up([u, v], &failures));
            let pairs = crate::testing::pairs(&graph);
            lost += pairs.filter(|&(u, v)| u != v && one_look_up(u, v) > dso.stretch() * truth[u][v]).count();
        }
        assert!(merged > 10_000 && lost > 10, "{merged} {lost}");
    }
}
