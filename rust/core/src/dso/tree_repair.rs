//! The single-source DSO that keeps the intact distances and mends them.

use std::sync::Arc;

use super::{Dso, SingleSourceDso, SingleSourceSession};
use crate::codec::{Reader, Writer};
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::run::bytes_of;
use crate::search::{Damaged, Dijkstra, Guided, Repair};
use crate::{Control, Failures, Graph, Result, Vertex, with_network};

/// Repairing this many vertices costs about as much as one guided search.
const REPAIR_PER_TARGET: usize = 256;

/// Exact, any number of failures, directed too, O(n) space.
///
/// If few vertices lose their distance, they are searched again. Otherwise each target searches its way back to the
/// source, guided by the old distances.
///
/// The repair is that of Ramalingam and Reps. The build and a query take O(m log n) time at worst.
///
/// # Errors
/// [`Error::Query`](crate::Error::Query) for an unknown `source`. [`Error::Resource`](crate::Error::Resource) if it
/// does not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::tree_repair(&graph, Vertex(0), &control)?.session(), [0.0]);
/// session.distances(&[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn tree_repair(graph: &Graph, source: Vertex, control: &Control) -> Result<Arc<dyn SingleSourceDso>> {
    graph.check_vertex(source.0.into())?;
    with_network!(graph, network => build(graph, network, source, control))
}

fn build<W: Length>(
    graph: &Graph,
    network: &Arc<Network<W>>,
    source: Vertex,
    control: &Control,
) -> Result<Arc<dyn SingleSourceDso>> {
    control.require_memory(bytes_of::<[W; 4]>(network.n_vertices()), "TreeRepair", "raise the limit")?;
    let mut search = Dijkstra::new(network);
    search.run(network.adjacency(Direction::Forward), source, &EdgeMask::new(network.n_edges()), control)?;
    let distances = search.distances().to_vec();
    Ok(Arc::new(TreeRepair { graph: graph.clone(), network: network.clone(), source, distances }))
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn SingleSourceDso>> {
    let source = reader.vertex(graph)?;
    with_network!(graph, network => {
        let distances = reader.distances(network, Direction::Forward, source)?;
        Ok(Arc::new(TreeRepair { graph: graph.clone(), network: network.clone(), source, distances }))
    })
}

struct TreeRepair<W> {
    graph: Graph,
    network: Arc<Network<W>>,
    source: Vertex,
    distances: Vec<W>,
}

impl<W: Length> Dso for TreeRepair<W> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn nbytes(&self) -> usize {
        size_of_val(&self.distances[..])
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("TreeRepair")?;
        writer.value(self.source)?;
        writer.array(&self.distances)
    }
}

impl<W: Length> SingleSourceDso for TreeRepair<W> {
    fn source(&self) -> Vertex {
        self.source
    }

    fn session(self: Arc<Self>) -> Box<dyn SingleSourceSession> {
        let network = &self.network;
        let failed = EdgeMask::new(network.n_edges());
        Box::new(Session { failed, repair: Repair::new(network), guided: Guided::new(network), index: self })
    }
}

struct Session<W: Length> {
    index: Arc<TreeRepair<W>>,
    failed: EdgeMask,
    repair: Repair<W>,
    guided: Guided<W>,
}

impl<W: Length> SingleSourceSession for Session<W> {
    fn distances(
        &mut self,
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let TreeRepair { graph, network, source, distances: before } = &*self.index;
        self.failed.assign(failures.edges().iter().copied());
        let damaged = Damaged { network, direction: Direction::Forward, root: *source, before, failed: &self.failed };
        let mut repaired = self.repair.run(damaged, REPAIR_PER_TARGET * to.len(), control)?;
        self.guided.forget_trail();
        let mut budget = network.search_cost();
        for (&target, distance) in to.iter().zip(distances) {
            let mut found = None;
            if !repaired {
                found = self.guided.run(damaged, target, W::ZERO, budget, control)?;
                budget = budget.saturating_sub(self.guided.steps());
                repaired = found.is_none() && self.repair.run(damaged, usize::MAX, control)?;
            }
            *distance = graph.scale().decode(found.unwrap_or_else(|| self.repair.distance(before, target)));
        }
        Ok(())
    }
}
