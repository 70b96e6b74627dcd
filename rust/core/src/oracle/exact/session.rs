//! Queries in the user's terms, whatever integer type the graph has.

use std::sync::Arc;

use super::explain::count_unreachable_pairs;
use super::index::Index;
use super::solver::Solver;
use super::{ExactOracle, ExactSession, Explanation, Recompute, Tier, Worst};
use crate::dso::{self, Routing};
use crate::graph::{Length, Scenario};
use crate::oracle::Session;
use crate::search::{Goal, Unreachable};
use crate::{Control, Edge, Error, Failures, Result, Vertex};

pub(super) struct Queries<W: Length> {
    oracle: Arc<ExactOracle>,
    solver: Solver<W>,
    tier: Tier,
    /// Routes are traced in the graph itself, so the kernel need not remember the order of edges on its chains.
    routing: Option<Routing>,
    is_threat: Vec<bool>,
    /// For the questions that come as failures and vertices.
    asked: Scenario,
}

impl<W: Length> Queries<W> {
    pub fn new(oracle: Arc<ExactOracle>, index: Arc<Index<W>>) -> Self {
        let solver = Solver::new(index);
        Self { oracle, solver, tier: Tier::Untouched, routing: None, is_threat: Vec::new(), asked: Scenario::default() }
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

    /// A pair that is at most the answer apart, and an upper bound. Unlike `solve`, it heeds edges that slow down.
    fn bracket(&mut self, scenario: &Scenario, floor: f64, tolerance: f64, control: &Control) -> Result<(Worst, f64)> {
        if !scenario.slowed().is_empty() {
            return self.bracket_slowed(scenario, tolerance, control);
        }
        let goal = self.solve(scenario, floor, tolerance, control)?;
        Ok((self.outcome(&goal), self.oracle.graph.scale().decode(goal.upper())))
    }

    /// The answer lies between those with the slow edges intact and failed. If these differ, it is recomputed.
    #[cold]
    fn bracket_slowed(&mut self, scenario: &Scenario, tolerance: f64, control: &Control) -> Result<(Worst, f64)> {
        let oracle = self.oracle.clone();
        self.prepare(scenario, 0.0, tolerance)?;
        // Under the other rule, failures can lower the answer.
        if oracle.unreachable == Unreachable::Infinite {
            let lower = self.solve(scenario, 0.0, 0.0, control)?;
            let slowed = scenario.slowed().iter().map(|&(edge, _)| edge);
            self.solver.assign(scenario.lost_edges(&oracle.graph)?.chain(slowed), scenario.vertices());
            let mut higher = Goal::new(oracle.unreachable, lower.best().plus(W::from_units(1)), 0.0);
            self.solver.solve(&mut higher, control)?;
            if higher.best() <= lower.best() {
                let worst = self.outcome(&lower);
                return Ok((worst, worst.value));
            }
        }
        let graph = scenario.slowed_graph(&oracle.graph);
        Recompute::new(&graph, &oracle.terminals, oracle.unreachable)?.bounds(scenario, tolerance, control)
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
        Ok(Some(self.bracket(scenario, floor, 0.0, control)?.0).filter(|worst| worst.value >= floor))
    }

    fn bounds_in(&mut self, scenario: &Scenario, tolerance: f64, control: &Control) -> Result<(f64, f64)> {
        self.bracket(scenario, 0.0, tolerance, control).map(|(worst, upper)| (worst.value, upper))
    }

    fn explain_in(&mut self, scenario: &Scenario, control: &Control) -> Result<Explanation> {
        let worst = self.bracket(scenario, 0.0, 0.0, control)?.0;
        let routing = self.routing.get_or_insert_with(|| Routing::new(dso::search(&self.oracle.graph)));
        let mut explanation =
            Explanation::of(worst, scenario, |scenario, pair| routing.route(scenario, pair, control))?;
        if worst.value == f64::INFINITY || self.oracle.unreachable == Unreachable::Skip {
            self.prepare(scenario, 0.0, 0.0)?;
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
