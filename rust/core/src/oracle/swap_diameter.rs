//! The diameter from one tree, mended by swap edges; see [`Forests`].

use std::sync::Arc;

use super::{Oracle, Session, require_undirected};
use crate::codec::{Reader, Writer};
use crate::dso::parts::{Forests, Pieces, Preorder, Wide, join, widen};
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::search::{self, Dijkstra};
use crate::{Control, Failures, Graph, Result, Terminals, Vertex};

const NAME: &str = "SwapDiameterOracle";
/// Of two searches each. Most graphs need three or four.
const MOST_ROUNDS_FOR_CENTRE: usize = 16;

/// The diameter under f failures with stretch f + 2, from one tree (after Bilò, Cohen, Friedrich and Schirneck).
///
/// Failures cut the shortest-path tree of s into pieces, which swap edges join again. The answer is 2·ecc(s), plus for
/// each piece the round trip over its swap edge less that to its top r. That bounds every path in the mended tree. Each
/// term is at most the new distance of r, because every route to r crosses the swap edge's cut.
///
/// It takes O(fn log n) space, and O(f² log n) time for a query. The graph must be undirected.
///
/// ```
/// # use ftdiam::oracle::{Oracle, SwapDiameterOracle};
/// # use ftdiam::{Control, Failures, Graph};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = SwapDiameterOracle::build(&graph, None, 1, &control)?;
/// let answer = oracle.clone().session().query(&Failures::new(&graph, [1])?, &control)?;
/// assert!((6.0..=6.0 * oracle.stretch()).contains(&answer));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct SwapDiameterOracle {
    graph: Graph,
    terminals: Terminals,
    f: usize,
    intact: f64,
    eccentricity: Wide,
    forests: Forests<Wide>,
}

impl SwapDiameterOracle {
    /// A central `source` gives the best answers. `None` looks for one.
    ///
    /// # Errors
    /// [`Error::Graph`](crate::Error::Graph) for a directed or empty graph, and [`Error::Query`](crate::Error::Query)
    /// for an unknown `source`. [`Error::Resource`](crate::Error::Resource) if it does not fit in memory.
    pub fn build(graph: &Graph, source: Option<Vertex>, f: usize, control: &Control) -> Result<Arc<Self>> {
        require_undirected(graph, NAME)?;
        let (terminals, network) = (Terminals::all(graph)?, widen(graph));
        control.require_memory(Forests::scratch_bytes(&network), NAME, "use ExactOracle")?;
        let source = source.map_or_else(|| centre(&network, control), |source| graph.check_vertex(source.0.into()))?;
        let tree = Preorder::grow(&network, source, control)?;
        Self::new(graph, &network, tree, f, search::st_diameter(graph, &terminals, control)?, control)
    }

    pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        require_undirected(graph, NAME)?;
        let (f, intact, network) = (reader.value()?, reader.distance()?, widen(graph));
        Self::new(graph, &network, Preorder::load(reader, &network)?, f, intact, reader.control())
    }

    fn new(
        graph: &Graph,
        network: &Network<Wide>,
        tree: Preorder<Wide>,
        f: usize,
        intact: f64,
        control: &Control,
    ) -> Result<Arc<Self>> {
        let eccentricity = Vertex::range(graph.n_vertices()).map(|vertex| tree.distance(vertex)).max().unwrap_or(0);
        let require = |bytes| control.require_memory(Forests::scratch_bytes(network) + bytes, NAME, "lower f");
        let (terminals, forests) = (Terminals::all(graph)?, Forests::new(network, tree, f, &require, control)?);
        Ok(Arc::new(Self { graph: graph.clone(), terminals, f, intact, eccentricity, forests }))
    }
}

/// Keeps trying the vertex that is least far from all far-off vertices that the earlier tries found.
fn centre(network: &Network<Wide>, control: &Control) -> Result<Vertex> {
    let (vertices, adjacency) = (Vertex::range(network.n_vertices()), network.adjacency(Direction::Forward));
    let (mut search, intact) = (Dijkstra::new(network), EdgeMask::new(network.n_edges()));
    let (mut at_least, mut best) = (vec![0; vertices.len()], (Wide::INFINITE, Vertex(0)));
    for _ in 0..MOST_ROUNDS_FOR_CENTRE {
        let Some(tried) = vertices.clone().min_by_key(|&v| at_least[v]).filter(|&v| at_least[v] < best.0) else {
            break;
        };
        search.run(adjacency, tried, &intact, control)?;
        let farthest = vertices.clone().max_by_key(|&v| search.distances()[v]).unwrap_or(tried);
        best = best.min((search.distances()[farthest], tried));
        search.run(adjacency, farthest, &intact, control)?;
        at_least.iter_mut().zip(search.distances()).for_each(|(known, &distance)| *known = distance.max(*known));
    }
    Ok(best.1)
}

impl Oracle for SwapDiameterOracle {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn terminals(&self) -> &Terminals {
        &self.terminals
    }

    fn intact(&self) -> f64 {
        self.intact
    }

    fn stretch(&self) -> f64 {
        self.f as f64 + 2.0
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        self.forests.nbytes() + self.terminals.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        true
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        Box::new(Queries { oracle: self, pieces: Pieces::default() })
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value(self.f)?;
        writer.value(self.intact)?;
        self.forests.tree.save(writer)
    }
}

struct Queries {
    oracle: Arc<SwapDiameterOracle>,
    pieces: Pieces<Wide>,
}

impl Session for Queries {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let (SwapDiameterOracle { graph, f, eccentricity, forests, .. }, pieces) = (&*self.oracle, &mut self.pieces);
        failures.check(graph, Some(*f))?;
        let tree = &forests.tree;
        pieces.cut(tree, failures.edges().iter().filter_map(|&edge| tree.below(graph.ends(), edge)), 0);
        pieces.reconnect(forests, failures, control)?;
        let terms = pieces.gates.iter().zip(&pieces.tops);
        let terms =
            terms.map(|(gate, &top)| gate.map_or(Wide::INFINITE, |gate| gate.round_trip - 2 * tree.distances[top]));
        Ok(graph.scale().decode(terms.fold(join(*eccentricity, *eccentricity), join)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dso::testing::{ANY_LENGTHS, attack, graphs};
    use crate::store::{self, Index};

    fn largest(distances: &[f64]) -> f64 {
        distances.iter().copied().fold(0.0, f64::max)
    }

    #[test]
    fn each_piece_adds_at_most_the_new_eccentricity() {
        let (control, mut two_swaps) = (Control::new(), 0);
        for (graph, mut random) in graphs(400, 30, false, &ANY_LENGTHS) {
            let (f, source) = (random.below(5), Vertex::new(random.below(graph.n_vertices())));
            let oracle = SwapDiameterOracle::build(&graph, Some(source), f, &control).unwrap();
            let (steps, mut session) = (attack(&graph, f, &mut random), oracle.clone().session());
            assert_eq!(oracle.intact(), largest(&steps[0].1.concat()));
            for (failures, truth) in &steps {
                let (answer, diameter) = (session.query(failures, &control).unwrap(), largest(&truth.concat()));
                let cut = failures.edges().iter().filter(|&&e| oracle.forests.tree.below(graph.ends(), e).is_some());
                let added = cut.clone().map(|_| largest(&truth[source])).sum::<f64>();
                assert!(diameter <= answer && answer <= 2.0 * largest(&steps[0].1[source]) + added);
                two_swaps += usize::from(answer.is_finite() && cut.count() > 1);
            }
            store::testing::check(&Index::Oracle(oracle), 4, random.bits());
        }
        assert!(two_swaps > 50, "{two_swaps}");
    }

    #[test]
    fn the_default_source_is_a_centre() {
        for (graph, mut random) in graphs(100, 16, false, &ANY_LENGTHS) {
            let oracle = SwapDiameterOracle::build(&graph, None, 0, &Control::new()).unwrap();
            let (none, truth) = attack(&graph, 0, &mut random).remove(0);
            let radius = truth.iter().map(|row| largest(row)).fold(f64::INFINITY, f64::min);
            assert_eq!(oracle.session().query(&none, &Control::new()).unwrap(), 2.0 * radius);
        }
    }
}
