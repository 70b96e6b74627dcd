//! The DSO that stores nothing and searches the graph.

use std::sync::Arc;

use super::{AllPairsDso, AllPairsSession, Dso};
use crate::graph::{Direction, EdgeMask, Length, Network, Scale};
use crate::search::{Bidirectional, Dijkstra, Meeting};
use crate::store::Writer;
use crate::{Control, Failures, Graph, Result, Vertex, with_network};

/// Exact, any number of failures, directed too, no preprocessing.
///
/// Pairs are searched from both ends while that is cheap, as it is on small-world graphs and for close pairs. The rest
/// of a row shares one search.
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
}

impl<W: Length> Session<W> {
    /// Fills the entries of `row` that are NaN.
    fn fill_row(&mut self, source: Vertex, to: &[Vertex], row: &mut [f64], control: &Control) -> Result<()> {
        let missing = row.iter().filter(|distance| distance.is_nan()).count();
        let mut budget = if missing == 1 { usize::MAX } else { self.network.search_cost() / 4 };
        self.wanted.clear();
        for (&target, distance) in to.iter().zip(row.iter_mut()).filter(|(_, distance)| distance.is_nan()) {
            match self.pair.run(&self.network, [source, target], &self.failed, budget, control)? {
                Meeting::At(length) => *distance = self.scale.decode(length),
                Meeting::Exhausted(_) => *distance = f64::INFINITY,
                Meeting::OverBudget => self.wanted.push(target),
            }
            budget -= self.pair.steps();
        }
        if self.wanted.is_empty() {
            return Ok(());
        }
        self.wanted.sort_unstable();
        self.wanted.dedup();
        let mut left = self.wanted.len();
        self.row.run_while(self.network.adjacency(Direction::Forward), source, &self.failed, control, |vertex| {
            left -= usize::from(self.wanted.binary_search(&vertex).is_ok());
            left > 0
        })?;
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
        let is_symmetric = from == to && !self.network.is_directed();
        for (index, &source) in from.iter().enumerate() {
            let (above, rest) = distances.split_at_mut(index * to.len());
            let row = &mut rest[..to.len()];
            row.fill(f64::NAN);
            if is_symmetric {
                row.iter_mut().zip(above.chunks(to.len())).for_each(|(distance, mirror)| *distance = mirror[index]);
            }
            self.fill_row(source, to, row, control)?;
        }
        Ok(())
    }
}
