//! One thread's questions about the demands.

use std::sync::Arc;

use super::{Base, DemandOracle, Harm, Method, Run, Slots, Solver};
use crate::dso::{self, Route, Routing};
use crate::graph::{Direction, EdgeMask, Length, Network, Scenario};
use crate::oracle::exact::Worst;
use crate::oracle::{Oracle, Session};
use crate::search::Dijkstra;
use crate::{Control, Edge, Error, Failures, Result, Vertex, with_network};

#[derive(Clone, Debug, PartialEq)]
pub struct Impact {
    pub harm: Harm,
    /// The demands whose distance changed, in no order, and their new distances.
    pub demands: Vec<u32>,
    pub distances: Vec<f64>,
}

/// A demand whose source or target fails is lost. No result depends on earlier queries.
pub struct DemandSession {
    oracle: Arc<DemandOracle>,
    solver: Box<dyn Solver>,
    routing: Option<Routing>,
    runs: Vec<Run>,
    asked: Scenario,
}

impl DemandSession {
    pub(super) fn new(oracle: Arc<DemandOracle>) -> Self {
        let solver = oracle.base.index.clone().solver();
        Self { oracle, solver, routing: None, runs: Vec::new(), asked: Scenario::default() }
    }

    pub(crate) fn solve(&mut self, scenario: &Scenario, control: &Control) -> Result<&[Run]> {
        self.runs.clear();
        if !self.solver.solve(scenario, &mut self.runs, control)? {
            self.recompute(scenario, control)?;
        }
        Ok(&self.runs)
    }

    /// From scratch, on a copy of the graph in a wider type.
    fn recompute(&mut self, scenario: &Scenario, control: &Control) -> Result<()> {
        let Base { graph, demands, ledger, .. } = &*self.oracle.base;
        let (slowed, method) = (scenario.slowed_graph(graph), Some(Method::Trees(0)));
        let copy = DemandOracle::build_with(&slowed, (**demands).clone(), method, control)?;
        let Slots { demands, intact } = &copy.base.ledger.slots;
        let mut distances = vec![0; demands.len()];
        demands.iter().zip(intact).for_each(|(&demand, &intact)| distances[demand as usize] = intact);
        let failed = Scenario::new(graph, scenario.failures().edges(), scenario.vertices());
        for run in copy.clone().demand_session().solve(&failed, control)? {
            run.range().for_each(|slot| distances[demands[slot] as usize] = intact[slot].plus(run.excess));
        }
        for (slot, (&demand, &intact)) in (0..).zip(ledger.slots.demands.iter().zip(&ledger.slots.intact)) {
            self.runs.extend(Run::of(slot, intact, distances[demand as usize]));
        }
        Ok(())
    }

    pub fn impact(&mut self, scenario: &Scenario, control: &Control) -> Result<Impact> {
        self.solve(scenario, control)?;
        let (slots, scale) = (&self.oracle.base.ledger.slots, self.oracle.graph().scale());
        let (harm, count) =
            (self.oracle.harm(self.oracle.toll(&self.runs)), self.runs.iter().map(|run| run.slots.len()).sum());
        let mut impact = Impact { harm, demands: Vec::with_capacity(count), distances: Vec::with_capacity(count) };
        for run in &self.runs {
            impact.demands.extend(&slots.demands[run.range()]);
            impact
                .distances
                .extend(slots.intact[run.range()].iter().map(|intact| scale.decode(intact.plus(run.excess))));
        }
        Ok(impact)
    }

    /// The largest distance and the first demand that has it, unless none has a route when intact.
    pub fn longest(&mut self, scenario: &Scenario, control: &Control) -> Result<(f64, Option<u32>)> {
        self.solve(scenario, control)?;
        self.runs.retain(|run| run.excess.is_finite() || !self.oracle.skips_lost);
        let (distance, demand) = self.oracle.base.ledger.longest(&self.runs).unzip();
        Ok((self.oracle.graph().scale().decode(distance.unwrap_or(0)), demand))
    }

    /// The pair has `NONE` for a nearest facility.
    pub(crate) fn worst(&mut self, scenario: &Scenario, control: &Control) -> Result<Worst> {
        let (value, demand) = self.longest(scenario, control)?;
        Ok(Worst { value, pair: demand.map(|demand| self.oracle.demands().pairs[demand as usize]) })
    }

    pub fn route(&mut self, demand: usize, scenario: &Scenario, control: &Control) -> Result<Route> {
        let Base { graph, demands, .. } = &*self.oracle.base;
        let &pair = demands.pairs.get(demand).ok_or_else(|| Error::Query(format!("there is no demand {demand}")))?;
        let Some(direction) = demands.direction_from_facilities().map(Direction::opposite) else {
            let own = || Routing::new(dso::search(graph));
            let routing = self.solver.routing().unwrap_or_else(|| self.routing.get_or_insert_with(own));
            return routing.route(scenario, pair, control);
        };
        let slowed = if scenario.slowed().is_empty() { graph.clone() } else { scenario.slowed_graph(graph) };
        let place = pair[direction.side()];
        with_network!(slowed, network => self.route_to_nearest(network, place, direction, scenario, control))
    }

    fn route_to_nearest<W: Length>(
        &self,
        network: &Network<W>,
        place: Vertex,
        direction: Direction,
        scenario: &Scenario,
        control: &Control,
    ) -> Result<Route> {
        let Base { graph, terminals, .. } = &*self.oracle.base;
        let (mut search, mut failed) = (Dijkstra::new(network), EdgeMask::new(network.n_edges()));
        failed.assign(scenario.lost_edges(graph)?);
        search.start(if direction == Direction::Forward { place } else { graph.arrival(place) });
        while let Some(vertex) = search.settle().filter(|_| !scenario.is_dead(place)) {
            if terminals.side(direction.opposite().side()).contains(vertex) {
                let is_shown = |edge: &Edge| edge.index() < graph.n_shown_edges();
                let mut edges: Vec<Edge> = search.path_to_root(network, vertex).filter(is_shown).collect();
                if direction == Direction::Forward {
                    edges.reverse();
                }
                let (distance, [source, _]) = (search.distances()[vertex], direction.pair(place, vertex));
                return Ok(Route { distance: graph.scale().decode(distance), edges: Some(edges), source });
            }
            search.relax(vertex, &network.adjacency(direction)[vertex], &failed, |_, _| {});
            control.tick(4)?;
        }
        Ok(Route { distance: f64::INFINITY, edges: None, source: place })
    }
}

impl Session for DemandSession {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let mut scenario = std::mem::take(&mut self.asked);
        scenario.assign(self.oracle.graph(), failures.edges().iter().copied(), std::iter::empty());
        let answer = self.longest(&scenario, control);
        self.asked = scenario;
        Ok(answer?.0)
    }
}
