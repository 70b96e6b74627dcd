//! The distance of every *demand*, a pair of vertices with a volume and a limit, under any scenario.
//!
//! Only demands whose route has a failed edge change. The index finds them in one of two ways. Usually it keeps a tree
//! of shortest paths for each root (`trees`) and searches again below the failed edges (`repair`), at a cost that follows
//! the size of those subtrees. A few demands on a large graph are listed by edge and routed one by one (`listed`).
//!
//! Either way, demands are put in an order, their *slots*, in which those that gain the same distance lie in *runs*.
//! `ledger` adds those up, in integers, so that no total depends on the order of its terms.
//!
//! ```
//! use ftdiam::graph::Scenario;
//! use ftdiam::oracle::demands::{DemandOracle, Demands};
//! use ftdiam::{Control, Edge, Graph, Vertex};
//!
//! let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
//! let demands = Demands { pairs: vec![[Vertex(0), Vertex(2)]], volumes: vec![10.0], ..Demands::default() };
//! let oracle = DemandOracle::build(&graph, demands, &control)?.with_limits(vec![4.0], &control)?;
//! let impact = oracle.demand_session().impact(&Scenario::new(&graph, &[Edge(0)], &[]), &control)?;
//! assert_eq!((impact.harm.lost, impact.harm.late, impact.harm.delay), (0.0, 10.0, 30.0));
//! # Ok::<(), ftdiam::Error>(())
//! ```

mod index;
mod input;
mod ledger;
mod listed;
mod repair;
mod session;
mod solver;
#[cfg(test)]
pub(crate) mod tests;
mod trees;
mod view;

use std::sync::Arc;

pub(crate) use index::{Cutter, Trace, Trees};
use index::{Index, Solver};
pub use input::Demands;
use input::{BYTES_PER_DEMAND, check_numbers};
pub use ledger::Harm;
use ledger::{Ledger, Limits, Slots};
pub(crate) use ledger::{Run, Toll};
pub use session::{DemandSession, Impact};

use super::{Oracle, Session};
use crate::codec::{Reader, Writer};
use crate::graph::Length;
use crate::run::bytes_of;
use crate::{Control, Graph, Result, Terminals, with_network};

/// Which index to build. Only tests choose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// They may take this many bytes. The others are grown again when they are needed.
    Trees(u64),
    Listed,
}

/// Its answer as an [`Oracle`] is the largest distance of a demand. Those without a route when intact count nowhere.
pub struct DemandOracle {
    base: Arc<Base>,
    limits: Arc<Limits>,
    skips_lost: bool,
}

struct Base {
    graph: Graph,
    demands: Arc<Demands>,
    terminals: Terminals,
    ledger: Ledger,
    index: Arc<dyn Index>,
}

impl DemandOracle {
    /// # Errors
    /// [`Error::Graph`] for no demands, an unknown vertex or a bad volume, and [`Error::Resource`] for too many.
    pub fn build(graph: &Graph, demands: Demands, control: &Control) -> Result<Arc<Self>> {
        Self::build_with(graph, demands, None, control)
    }

    pub(crate) fn build_with(
        graph: &Graph,
        demands: Demands,
        method: Option<Method>,
        control: &Control,
    ) -> Result<Arc<Self>> {
        Demands::require_room(demands.pairs.len(), control)?;
        let (terminals, demands) = (demands.terminals(graph)?, Arc::new(demands));
        let room = control.memory_limit().saturating_sub(bytes_of::<[u8; BYTES_PER_DEMAND]>(demands.pairs.len()));
        let usual = match listed::pays(graph, &demands, &terminals) {
            true => Method::Listed,
            false => Method::Trees(room / trees::ROOM_PER_STORE),
        };
        let (index, slots) = match method.unwrap_or(usual) {
            Method::Listed => listed::build(graph, &demands, control),
            Method::Trees(bytes) => {
                with_network!(graph, network => trees::build(graph, network, &demands, &terminals, bytes, control))
            }
        }?;
        let ledger = Ledger::new(graph.scale(), slots, &demands.volumes, control)?;
        let base = Arc::new(Base { graph: graph.clone(), demands, terminals, ledger, index });
        Ok(Arc::new(Self { base, limits: Arc::default(), skips_lost: false }))
    }

    /// The same index with a limit for each demand, or for none. A distance that equals its limit is in time.
    pub fn with_limits(&self, limits: Vec<f64>, control: &Control) -> Result<Arc<Self>> {
        check_numbers(&limits, self.demands().pairs.len(), "limit", |_| true)?;
        let limits = Arc::new(self.base.ledger.limits(limits, control)?);
        Ok(Arc::new(Self { base: self.base.clone(), limits, ..*self }))
    }

    /// The same index. With `skips_lost`, an answer leaves out the demands that are lost, but is never below the intact one.
    pub fn skipping(&self, skips_lost: bool) -> Arc<Self> {
        Arc::new(Self { base: self.base.clone(), limits: self.limits.clone(), skips_lost })
    }

    /// Only the demands are saved. Reading trees back, and checking them, would take about as long as growing them.
    pub(crate) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        let demands = Demands { pairs: reader.array()?, facilities: reader.array()?, volumes: reader.array()? };
        let limits = reader.array()?;
        Self::build(graph, demands, reader.control())?.with_limits(limits, reader.control())
    }

    pub fn demands(&self) -> &Demands {
        &self.base.demands
    }

    /// Empty if there are none.
    pub fn limits(&self) -> &[f64] {
        &self.limits.given
    }

    /// By demand.
    pub fn intact_distances(&self) -> Vec<f64> {
        self.distances_with(|_| 0)
    }

    /// By demand, if the one in each slot gains so many units.
    pub(crate) fn distances_with(&self, excess: impl Fn(usize) -> u128) -> Vec<f64> {
        let (Slots { demands, intact }, scale) = (&self.base.ledger.slots, self.graph().scale());
        let mut distances = vec![0.0; demands.len()];
        for (slot, (&demand, &intact)) in demands.iter().zip(intact).enumerate() {
            distances[demand as usize] = scale.decode(intact.plus(excess(slot)));
        }
        distances
    }

    /// The demand in each slot.
    pub(crate) fn slots(&self) -> &[u32] {
        &self.base.ledger.slots.demands
    }

    /// What `runs` add to the intact totals.
    #[inline]
    pub(crate) fn toll(&self, runs: &[Run]) -> Toll {
        self.base.ledger.toll(runs, &self.limits)
    }

    #[inline]
    pub(crate) fn harm(&self, toll: Toll) -> Harm {
        self.base.ledger.harm(toll, &self.limits)
    }

    pub(crate) fn trees(&self) -> Option<Arc<dyn Trees>> {
        self.base.index.clone().as_trees()
    }

    pub fn demand_session(self: Arc<Self>) -> DemandSession {
        DemandSession::new(self)
    }
}

impl Oracle for DemandOracle {
    fn graph(&self) -> &Graph {
        &self.base.graph
    }

    fn terminals(&self) -> &Terminals {
        &self.base.terminals
    }

    fn intact(&self) -> f64 {
        self.graph().scale().decode(self.base.ledger.longest(&[]).map_or(0, |(distance, _)| distance))
    }

    fn stretch(&self) -> f64 {
        1.0
    }

    fn sensitivity(&self) -> Option<usize> {
        None
    }

    fn nbytes(&self) -> usize {
        let Base { demands, terminals, ledger, index, .. } = &*self.base;
        let input = size_of_val(&demands.pairs[..]) + size_of_val(&demands.volumes[..]) + terminals.nbytes();
        input + ledger.nbytes() + self.limits.nbytes() + index.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        true
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        Box::new(self.demand_session())
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("DemandOracle")?;
        writer.array(&self.demands().pairs)?;
        writer.array(&self.demands().facilities)?;
        writer.array(&self.demands().volumes)?;
        writer.array(self.limits())
    }
}
