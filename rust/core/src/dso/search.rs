//! The DSO that stores nothing and searches the graph.

use std::sync::Arc;

use super::{AllPairsDso, AllPairsSession, Dso, Paths};
use crate::codec::Writer;
use crate::graph::{Direction, EdgeMask, Length, Network, Scale, Scenario};
use crate::search::{Bidirectional, Dijkstra, LANES, Lanes, Meeting};
use crate::{Control, Edge, Failures, Graph, Result, Vertex, with_network};

/// Searches from both ends may waste this share of a whole search, if it turns out that a row needs one.
const SEARCH_PER_BUDGET: usize = 4;
const LEAST_SWEEPS: usize = 4;

/// Exact, any number of failures, directed too, no preprocessing.
///
/// Pairs are searched from both ends while that is cheap, as it is on small-world graphs and for close pairs. The rest
/// of a row shares one search. On a small graph with short paths, 16 rows are swept at once.
///
/// A search is Dijkstra's, in O(m log n) time.
///
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::search(&graph).session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn search(graph: &Graph) -> Arc<dyn AllPairsDso> {
    with_network!(graph, network => Arc::new(Search { graph: graph.clone(), network: network.clone() }))
}

struct Search<W> {
    graph: Graph,
    network: Arc<Network<W>>,
}

impl<W: Length> Dso for Search<W> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn nbytes(&self) -> usize {
        0
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("Search")
    }
}

impl<W: Length> AllPairsDso for Search<W> {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        let network = &self.network;
        Box::new(Session {
            scale: self.graph.scale(),
            failed: EdgeMask::new(network.n_edges()),
            pair: Bidirectional::new(network),
            row: Dijkstra::new(network),
            wanted: Vec::new(),
            lanes: Lanes::default(),
            sweeps: LEAST_SWEEPS,
            network: network.clone(),
        })
    }
}

struct Session<W: Length> {
    network: Arc<Network<W>>,
    scale: Scale,
    failed: EdgeMask,
    pair: Bidirectional<W>,
    row: Dijkstra<W>,
    wanted: Vec<Vertex>,
    lanes: Lanes<W>,
    /// What the lanes took last time, or more if they gave up.
    sweeps: usize,
}

impl<W: Length> Session<W> {
    /// Fills all rows in vector lanes if that promises to be cheaper than searching. Returns whether it did.
    fn sweep_rows(&mut self, from: &[Vertex], to: &[Vertex], distances: &mut [f64], control: &Control) -> Result<bool> {
        let network = &*self.network;
        // A row's search stops halfway, on average.
        let searching = from.len().min(to.len()).min(LANES) * network.search_cost() / 2;
        if !Lanes::fits(network) || Lanes::cost(network, self.sweeps) >= searching {
            return Ok(false);
        }
        for (roots, rows) in from.chunks(LANES).zip(distances.chunks_mut(LANES * to.len())) {
            let (roots, most_sweeps) = (roots.iter().copied(), 2 * self.sweeps);
            let sweeps = self.lanes.run(network, Direction::Forward, roots, &self.failed, most_sweeps, control)?;
            self.sweeps = sweeps.unwrap_or(most_sweeps).max(LEAST_SWEEPS);
            if sweeps.is_none() {
                return Ok(false);
            }
            for (lane, row) in rows.chunks_mut(to.len()).enumerate() {
                let found = to.iter().map(|&target| self.scale.decode(self.lanes.distance(lane, target)));
                row.iter_mut().zip(found).for_each(|(distance, found)| *distance = found);
            }
        }
        Ok(true)
    }

    /// Fills the entries of `row` that are NaN. Searches from both ends share `budget`, which a row that they finish
    /// tops up again.
    fn fill_row(
        &mut self,
        source: Vertex,
        to: &[Vertex],
        row: &mut [f64],
        budget: &mut usize,
        control: &Control,
    ) -> Result<()> {
        if row.iter().filter(|distance| distance.is_nan()).count() == 1 {
            *budget = usize::MAX;
        }
        self.wanted.clear();
        for (&target, distance) in to.iter().zip(row.iter_mut()).filter(|(_, distance)| distance.is_nan()) {
            match self.pair.run(&self.network, [source, target], &self.failed, *budget, control)? {
                Meeting::At(length) => *distance = self.scale.decode(length),
                Meeting::Exhausted(_) => *distance = f64::INFINITY,
                Meeting::OverBudget => self.wanted.push(target),
            }
            *budget -= self.pair.steps();
        }
        if self.wanted.is_empty() {
            *budget = self.network.search_cost() / SEARCH_PER_BUDGET;
            return Ok(());
        }
        self.row.run_to(self.network.adjacency(Direction::Forward), source, &self.wanted, &self.failed, control)?;
        for (&target, distance) in to.iter().zip(row).filter(|(_, distance)| distance.is_nan()) {
            *distance = self.scale.decode(self.row.distances()[target]);
        }
        Ok(())
    }
}

impl<W: Length> AllPairsSession for Session<W> {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        self.failed.assign(failures.edges().iter().copied());
        if self.sweep_rows(from, to, distances, control)? {
            return Ok(());
        }
        let is_symmetric = from == to && !self.network.is_directed();
        let mut budget = self.network.search_cost() / SEARCH_PER_BUDGET;
        for (index, &source) in from.iter().enumerate() {
            let (above, rest) = distances.split_at_mut(index * to.len());
            let row = &mut rest[..to.len()];
            row.fill(f64::NAN);
            if is_symmetric {
                row.iter_mut().zip(above.chunks(to.len())).for_each(|(distance, mirror)| *distance = mirror[index]);
            }
            self.fill_row(source, to, row, &mut budget, control)?;
        }
        Ok(())
    }

    fn as_paths(&mut self) -> Option<&mut dyn Paths> {
        Some(self)
    }
}

impl<W: Length> Paths for Session<W> {
    fn slow(&mut self, scenario: &Scenario) -> bool {
        scenario.slowed().is_empty()
    }

    fn path(
        &mut self,
        pair: [Vertex; 2],
        failures: &Failures,
        path: Option<&mut Vec<Edge>>,
        control: &Control,
    ) -> Result<u128> {
        self.failed.assign(failures.edges().iter().copied());
        let distance = self.pair.distance(&self.network, pair, &self.failed, control)?;
        if let Some(path) = path.filter(|_| distance.is_finite()) {
            self.pair.path_into(&self.network, path);
        }
        Ok(distance.widened())
    }
}
