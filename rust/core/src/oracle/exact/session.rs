//! Queries in the user's terms, whatever integer type the graph has.

use std::sync::Arc;

use super::explain::{RouteFinder, count_unreachable_pairs};
use super::index::Index;
use super::solver::Solver;
use super::{ExactOracle, ExactSession, Explanation, Tier, Worst};
use crate::graph::{Length, Network, Scenario};
use crate::oracle::Session;
use crate::search::{Goal, Unreachable};
use crate::{Control, Edge, Error, Failures, Result, Vertex};

pub(super) struct Queries<W: Length> {
    oracle: Arc<ExactOracle>,
    network: Arc<Network<W>>,
    solver: Solver<W>,
    tier: Tier,
    route_finder: Option<RouteFinder<W>>,
    is_threat: Vec<bool>,
    /// For the questions that come as failures and vertices.
    asked: Scenario,
}

impl<W: Length> Queries<W> {
    pub fn new(oracle: Arc<ExactOracle>, network: Arc<Network<W>>, index: Arc<Index<W>>) -> Self {
        let solver = Solver::new(index);
        Self {
            oracle,
            network,
            solver,
            tier: Tier::Untouched,
            route_finder: None,
            is_threat: Vec::new(),
            asked: Scenario::default(),
        }
    }

    #[inline]
    fn ask<T>(
        &mut self,
        failures: &Failures,
        vertices: &[Vertex],
        question: impl FnOnce(&mut Self, &Scenario) -> T,
    ) -> T {
        let mut scenario = std::mem::take(&mut self.asked);
        scenario.assign(&self.oracle.graph, failures.edges().iter().copied(), vertices.iter().copied());
        let answer = question(self, &scenario);
        self.asked = scenario;
        answer
    }

    /// Checks the scenario and hands it to the solver. Returns a goal for it.
    fn prepare(&mut self, scenario: &Scenario, floor: f64, tolerance: f64) -> Result<Goal<W>> {
        let graph = &self.oracle.graph;
        if tolerance.is_nan() || tolerance < 0.0 {
            return Err(Error::Query(format!("tolerance must be zero or more, not {tolerance}")));
        }
        self.solver.assign(scenario.lost_edges(graph)?, scenario.vertices());
        Ok(Goal::new(self.oracle.unreachable, graph.scale().floor(floor), tolerance))
    }

    fn solve(&mut self, scenario: &Scenario, floor: f64, tolerance: f64, control: &Control) -> Result<Goal<W>> {
        let mut goal = self.prepare(scenario, floor, tolerance)?;
        self.tier = self.solver.solve(&mut goal, control)?;
        Ok(goal)
    }

    fn outcome(&self, goal: &Goal<W>) -> Worst {
        let graph = &self.oracle.graph;
        let pair = goal.pair().map(|pair| pair.map(|end| graph.shown(self.solver.index.kernel.originals[end])));
        Worst { value: graph.scale().decode(goal.best()), pair }
    }
}

impl<W: Length> Session for Queries<W> {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let goal = self.ask(failures, &[], |this, scenario| this.solve(scenario, 0.0, 0.0, control))?;
        Ok(self.oracle.graph.scale().decode(goal.best()))
    }

    fn as_exact(&mut self) -> Option<&mut dyn ExactSession> {
        Some(self)
    }
}

impl<W: Length> ExactSession for Queries<W> {
    fn worst(&mut self, edges: &Failures, vertices: &[Vertex], floor: f64, control: &Control) -> Result<Option<Worst>> {
        self.ask(edges, vertices, |this, scenario| this.worst_in(scenario, floor, control))
    }

    fn bounds(
        &mut self,
        edges: &Failures,
        vertices: &[Vertex],
        tolerance: f64,
        control: &Control,
    ) -> Result<(f64, f64)> {
        self.ask(edges, vertices, |this, scenario| this.bounds_in(scenario, tolerance, control))
    }

    fn explain(&mut self, edges: &Failures, vertices: &[Vertex], control: &Control) -> Result<Explanation> {
        self.ask(edges, vertices, |this, scenario| this.explain_in(scenario, control))
    }

    fn worst_in(&mut self, scenario: &Scenario, floor: f64, control: &Control) -> Result<Option<Worst>> {
        let goal = self.solve(scenario, floor, 0.0, control)?;
        Ok(Some(self.outcome(&goal)).filter(|worst| worst.value >= floor))
    }

    fn bounds_in(&mut self, scenario: &Scenario, tolerance: f64, control: &Control) -> Result<(f64, f64)> {
        let goal = self.solve(scenario, 0.0, tolerance, control)?;
        Ok([goal.best(), goal.upper()].map(|bound| self.oracle.graph.scale().decode(bound)).into())
    }

    fn explain_in(&mut self, scenario: &Scenario, control: &Control) -> Result<Explanation> {
        let goal = self.solve(scenario, 0.0, 0.0, control)?;
        let (worst, graph, network) = (self.outcome(&goal), &self.oracle.graph, &*self.network);
        let mut explanation =
            Explanation { worst, path: None, intact_distance: None, intact_path: None, unreachable_pairs: 0 };
        if let Some(pair) = worst.pair {
            let finder = self.route_finder.get_or_insert_with(|| RouteFinder::new(network));
            explanation.path = finder.route(graph, network, pair, scenario.lost_edges(graph)?, control)?.1;
            let (distance, path) = finder.route(graph, network, pair, std::iter::empty(), control)?;
            (explanation.intact_distance, explanation.intact_path) = (Some(distance), path);
        }
        if goal.is_disconnected() || goal.unreachable == Unreachable::Skip {
            let (kernel, damage) = (&self.solver.index.kernel, &self.solver.damage);
            explanation.unreachable_pairs =
                count_unreachable_pairs(&kernel.network, &kernel.terminals, &damage.failed, &damage.dead, control)?;
        }
        Ok(explanation)
    }

    fn threats(&mut self, scenario: &Scenario, floor: f64, threats: &mut Vec<Edge>, control: &Control) -> Result<bool> {
        let mut goal = self.prepare(scenario, floor, 0.0)?;
        threats.clear();
        let is_proven = self.solver.threats(&mut goal, &mut self.is_threat, control)?;
        if is_proven {
            let in_kernel = &self.solver.index.kernel.edges;
            let is_threat = |edge: &Edge| self.is_threat.get(in_kernel[*edge].index()) == Some(&true);
            threats.extend(Edge::range(in_kernel.len()).filter(is_threat));
        }
        Ok(is_proven)
    }

    fn tier(&self) -> Tier {
        self.tier
    }
}
