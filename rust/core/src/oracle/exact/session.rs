//! Queries in the user's terms, whatever integer type the graph has.

use std::sync::Arc;

use super::explain::{RouteFinder, count_unreachable_pairs};
use super::index::Index;
use super::solver::Solver;
use super::{ExactOracle, ExactSession, Explanation, Tier, Worst};
use crate::graph::{Length, Network};
use crate::oracle::Session;
use crate::search::{Goal, Unreachable};
use crate::{Control, Edge, Error, Failures, Graph, Result, Vertex};

pub(super) struct Queries<W: Length> {
    oracle: Arc<ExactOracle>,
    network: Arc<Network<W>>,
    solver: Solver<W>,
    tier: Tier,
    route_finder: Option<RouteFinder<W>>,
    is_threat: Vec<bool>,
}

/// The failed edges and the edges of the failed vertices, if `graph` has them all.
pub(super) fn failed_edges<'a>(
    graph: &'a Graph,
    failures: &'a Failures,
    vertices: &'a [Vertex],
) -> Result<impl Iterator<Item = Edge> + 'a> {
    failures.check(graph, None)?;
    vertices.iter().try_for_each(|vertex| graph.check_vertex(vertex.0.into()).map(drop))?;
    Ok(failures.edges().iter().chain(vertices.iter().flat_map(|&vertex| graph.incident_edges(vertex))).copied())
}

impl<W: Length> Queries<W> {
    pub fn new(oracle: Arc<ExactOracle>, network: Arc<Network<W>>, index: Arc<Index<W>>) -> Self {
        let solver = Solver::new(index);
        Self { oracle, network, solver, tier: Tier::Untouched, route_finder: None, is_threat: Vec::new() }
    }

    /// Checks the scenario and hands it to the solver. Returns a goal for it.
    fn prepare(&mut self, failures: &Failures, vertices: &[Vertex], floor: f64, tolerance: f64) -> Result<Goal<W>> {
        let graph = &self.oracle.graph;
        if tolerance.is_nan() || tolerance < 0.0 {
            return Err(Error::Query(format!("tolerance must be zero or more, not {tolerance}")));
        }
        self.solver.assign(failed_edges(graph, failures, vertices)?, vertices);
        Ok(Goal::new(self.oracle.unreachable, graph.scale().floor(floor), tolerance))
    }

    fn solve(
        &mut self,
        failures: &Failures,
        vertices: &[Vertex],
        floor: f64,
        tolerance: f64,
        control: &Control,
    ) -> Result<Goal<W>> {
        let mut goal = self.prepare(failures, vertices, floor, tolerance)?;
        self.tier = self.solver.solve(&mut goal, control)?;
        Ok(goal)
    }

    fn outcome(&self, goal: &Goal<W>) -> Worst {
        let pair = goal.pair().map(|pair| pair.map(|end| self.solver.index.kernel.originals[end]));
        Worst { value: self.oracle.graph.scale().decode(goal.best()), pair }
    }
}

impl<W: Length> Session for Queries<W> {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let goal = self.solve(failures, &[], 0.0, 0.0, control)?;
        Ok(self.oracle.graph.scale().decode(goal.best()))
    }

    fn as_exact(&mut self) -> Option<&mut dyn ExactSession> {
        Some(self)
    }
}

impl<W: Length> ExactSession for Queries<W> {
    fn worst(
        &mut self,
        failures: &Failures,
        vertices: &[Vertex],
        floor: f64,
        control: &Control,
    ) -> Result<Option<Worst>> {
        let goal = self.solve(failures, vertices, floor, 0.0, control)?;
        Ok(Some(self.outcome(&goal)).filter(|worst| worst.value >= floor))
    }

    fn bounds(
        &mut self,
        failures: &Failures,
        vertices: &[Vertex],
        tolerance: f64,
        control: &Control,
    ) -> Result<(f64, f64)> {
        let goal = self.solve(failures, vertices, 0.0, tolerance, control)?;
        Ok([goal.best(), goal.upper()].map(|bound| self.oracle.graph.scale().decode(bound)).into())
    }

    fn explain(&mut self, failures: &Failures, vertices: &[Vertex], control: &Control) -> Result<Explanation> {
        let goal = self.solve(failures, vertices, 0.0, 0.0, control)?;
        let (worst, graph, network) = (self.outcome(&goal), &self.oracle.graph, &*self.network);
        let mut explanation =
            Explanation { worst, path: None, intact_distance: None, intact_path: None, unreachable_pairs: 0 };
        if let Some(pair) = worst.pair {
            let finder = self.route_finder.get_or_insert_with(|| RouteFinder::new(network));
            explanation.path =
                finder.route(network, graph.scale(), pair, failed_edges(graph, failures, vertices)?, control)?.1;
            let (distance, path) = finder.route(network, graph.scale(), pair, std::iter::empty(), control)?;
            (explanation.intact_distance, explanation.intact_path) = (Some(distance), path);
        }
        if goal.is_disconnected() || goal.unreachable == Unreachable::Skip {
            let (kernel, damage) = (&self.solver.index.kernel, &self.solver.damage);
            explanation.unreachable_pairs =
                count_unreachable_pairs(&kernel.network, &kernel.terminals, &damage.failed, &damage.dead, control)?;
        }
        Ok(explanation)
    }

    fn threats(
        &mut self,
        failures: &Failures,
        vertices: &[Vertex],
        floor: f64,
        threats: &mut Vec<Edge>,
        control: &Control,
    ) -> Result<bool> {
        let mut goal = self.prepare(failures, vertices, floor, 0.0)?;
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
