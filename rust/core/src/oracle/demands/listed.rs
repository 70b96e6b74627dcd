//! Few demands on a large graph, where a tree would be grown for a handful of routes: each edge lists the demands that
//! use it, and those are routed again one by one.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Demands, Index, Run, Slots, Solver};
use crate::dso::{self, AllPairsDso, Routing};
use crate::graph::{Length, Lists, Scenario};
use crate::run::bytes_of;
use crate::{Control, Edge, Error, Graph, Result, Terminals, with_network};

/// Trees that take fewer steps than this to grow are built sooner than a hierarchy.
const FEW_STEPS: usize = 1 << 25;
/// What routing one demand costs, in the steps of a search.
const STEPS_PER_ROUTE: usize = 1 << 13;
const DEMANDS_PER_BATCH: usize = 64;

pub fn pays(graph: &Graph, demands: &Demands, terminals: &Terminals) -> bool {
    let n_trees = terminals.sources.members().len().min(terminals.targets.members().len());
    let steps = n_trees.saturating_mul(with_network!(graph, network => network.search_cost()));
    demands.facilities.is_empty() && steps > FEW_STEPS.max(demands.pairs.len() * STEPS_PER_ROUTE)
}

struct Listed {
    dso: Arc<dyn AllPairsDso>,
    demands: Arc<Demands>,
    intact: Vec<u128>,
    /// The demands on each edge, and then those from a vertex to itself.
    users: Lists<u32>,
}

/// A demand's slot is its position.
pub(super) fn build(graph: &Graph, demands: &Arc<Demands>, control: &Control) -> Result<(Arc<dyn Index>, Slots)> {
    let dso = dso::hierarchy_if_it_pays(graph, control)?.unwrap_or_else(|| dso::search(graph));
    let (mut intact, uses) = (vec![0; demands.pairs.len()], Mutex::new(Vec::<(Edge, u32)>::new()));
    let scratch = || (Routing::new(dso.clone()), Vec::new());
    let batches = intact.chunks_mut(DEMANDS_PER_BATCH).enumerate();
    control.for_each("routing", batches, scratch, |(routing, path), (batch, intact), control| {
        for (demand, distance) in (batch * DEMANDS_PER_BATCH..).zip(intact) {
            *distance = routing.units(&Scenario::default(), demands.pairs[demand], Some(path), control)?;
            if path.is_empty() && distance.is_finite() {
                path.push(Edge::new(graph.n_edges()));
            }
            let mut uses = uses.lock().unwrap_or_else(PoisonError::into_inner);
            if uses.len() + path.len() > uses.capacity() {
                let (count, advice) = (2 * uses.len() + path.len(), "give fewer demands");
                control.require_memory(bytes_of::<[u32; 3]>(count), "listing the routes", advice)?;
                if count > Lists::<u32>::MAX_ITEMS {
                    return Err(Error::Resource(format!("the routes have too many edges to list; {advice}")));
                }
            }
            uses.extend(path.iter().map(|&edge| (edge, demand as u32)));
        }
        Ok(())
    })?;
    let uses = uses.into_inner().unwrap_or_else(PoisonError::into_inner);
    let users = Lists::group(graph.n_edges() + 1, uses.iter().map(|&(edge, demand)| (edge.index(), demand)));
    let slots = Slots { demands: (0..intact.len() as u32).collect(), intact: intact.clone() };
    Ok((Arc::new(Listed { dso, demands: demands.clone(), intact, users }), slots))
}

impl Index for Listed {
    fn nbytes(&self) -> usize {
        self.dso.nbytes() + size_of_val(&self.intact[..]) + self.users.nbytes()
    }

    fn solver(self: Arc<Self>) -> Box<dyn Solver> {
        Box::new(Rerouting { routing: Routing::new(self.dso.clone()), index: self, hit: Vec::new() })
    }
}

struct Rerouting {
    index: Arc<Listed>,
    routing: Routing,
    hit: Vec<u32>,
}

impl Solver for Rerouting {
    fn solve(&mut self, scenario: &Scenario, runs: &mut Vec<Run>, control: &Control) -> Result<bool> {
        let Listed { dso, demands, intact, users } = &*self.index;
        let changed = scenario.lost_edges(dso.graph())?.chain(scenario.slowed().iter().map(|&(edge, _)| edge));
        let without_edges = (!scenario.vertices().is_empty()).then(|| Edge::new(dso.graph().n_edges()));
        self.hit.clear();
        self.hit.extend(changed.chain(without_edges).flat_map(|edge| &users[edge]));
        self.hit.sort_unstable();
        self.hit.dedup();
        for &demand in &self.hit {
            let distance = self.routing.units(scenario, demands.pairs[demand as usize], None, control)?;
            runs.extend(Run::of(demand, intact[demand as usize], distance));
        }
        Ok(true)
    }

    fn routing(&mut self) -> Option<&mut Routing> {
        Some(&mut self.routing)
    }
}
