//! Distances and routes between any vertices under a whole [`Scenario`], on top of `hierarchy` or `search`.
//!
//! It costs what the DSO's query costs. Where that cannot take edges that slow down, the graph is copied with their new
//! lengths and searched.
//!
//! ```
//! use ftdiam::dso::{self, Routing};
//! use ftdiam::graph::Scenario;
//! use ftdiam::{Control, Edge, Graph, Vertex};
//!
//! let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?;
//! let mut scenario = Scenario::default();
//! scenario.slow(&graph, &[(Edge(0), 9.0)])?;
//! let route = Routing::new(dso::search(&graph)).route(&scenario, [Vertex(0), Vertex(1)], &Control::new())?;
//! assert_eq!((route.distance, route.edges), (6.0, Some(vec![Edge(2), Edge(1)])));
//! # Ok::<(), ftdiam::Error>(())
//! ```

use std::sync::Arc;

use super::{AllPairsDso, AllPairsSession, search};
use crate::graph::{Length, Scenario};
use crate::{Control, Edge, Error, Failures, Graph, Result, Vertex};

/// What an exact DSO's session offers beyond a table of distances.
pub trait Paths {
    /// Has all later queries heed the edges that slow down in `scenario`. Returns whether it can.
    fn slow(&mut self, scenario: &Scenario) -> bool;

    /// The distance in units. If it is finite, the edges of a shortest path are appended to `path`.
    fn path(
        &mut self,
        pair: [Vertex; 2],
        failures: &Failures,
        path: Option<&mut Vec<Edge>>,
        control: &Control,
    ) -> Result<u128>;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub distance: f64,
    /// From `source` on. `None` if there is no way.
    pub edges: Option<Vec<Edge>>,
    pub source: Vertex,
}

type Slowed = Vec<(Edge, u128)>;

/// One thread's scratch space. Vertices are shown ones, and a failed vertex has no route, not even to itself.
pub struct Routing {
    graph: Graph,
    session: Box<dyn AllPairsSession>,
    /// On a copy of the graph, for as long as the same edges slow down by the same.
    on_copy: Option<(Slowed, Box<dyn AllPairsSession>)>,
    lost: Failures,
}

impl Routing {
    pub fn new(dso: Arc<dyn AllPairsDso>) -> Self {
        Self { graph: dso.graph().clone(), session: dso.session(), on_copy: None, lost: Failures::none() }
    }

    /// The session that answers for `scenario`, and the edges that are lost in it.
    fn prepare(&mut self, scenario: &Scenario) -> Result<(&mut dyn AllPairsSession, &Failures)> {
        self.lost.assign(scenario.lost_edges(&self.graph)?);
        if paths(&mut *self.session)?.slow(scenario) {
            return Ok((&mut *self.session, &self.lost));
        }
        self.on_copy.take_if(|(slowed, _)| slowed != scenario.slowed());
        let on_copy = || (scenario.slowed().to_vec(), search(&scenario.slowed_graph(&self.graph)).session());
        Ok((&mut *self.on_copy.get_or_insert_with(on_copy).1, &self.lost))
    }

    /// The distance in the graph's units. If it is finite, `path` becomes the route.
    pub fn units(
        &mut self,
        scenario: &Scenario,
        [source, target]: [Vertex; 2],
        mut path: Option<&mut Vec<Edge>>,
        control: &Control,
    ) -> Result<u128> {
        let (pair, n_shown) = ([source, self.graph.arrival(target)], self.graph.n_shown_edges());
        path.iter_mut().for_each(|path| path.clear());
        let (session, lost) = self.prepare(scenario)?;
        if scenario.is_dead(source) {
            return Ok(u128::INFINITE);
        }
        let units = paths(session)?.path(pair, lost, path.as_deref_mut(), control)?;
        path.iter_mut().for_each(|path| path.retain(|edge| edge.index() < n_shown));
        Ok(units)
    }

    pub fn route(&mut self, scenario: &Scenario, pair: [Vertex; 2], control: &Control) -> Result<Route> {
        let mut edges = Vec::new();
        let units = self.units(scenario, pair, Some(&mut edges), control)?;
        let edges = units.is_finite().then_some(edges);
        Ok(Route { distance: self.graph.scale().decode(units), edges, source: pair[0] })
    }

    /// From each of `from` to each of `to`, row by row.
    pub fn table(
        &mut self,
        scenario: &Scenario,
        from: &[Vertex],
        to: &[Vertex],
        control: &Control,
    ) -> Result<Vec<f64>> {
        let count = from.len().saturating_mul(to.len());
        control.require_memory(crate::run::bytes_of::<f64>(count), "the table", "ask for fewer pairs")?;
        let arrivals: Vec<Vertex> = to.iter().map(|&target| self.graph.arrival(target)).collect();
        let ((session, lost), mut table) = (self.prepare(scenario)?, vec![0.0; count]);
        if count > 0 {
            session.distances(from, &arrivals, lost, &mut table, control)?;
            let rows = table.chunks_mut(to.len()).zip(from);
            rows.filter(|(_, source)| scenario.is_dead(**source)).for_each(|(row, _)| row.fill(f64::INFINITY));
        }
        Ok(table)
    }
}

fn paths(session: &mut dyn AllPairsSession) -> Result<&mut dyn Paths> {
    session.as_paths().ok_or_else(|| Error::Dso("only Hierarchy and Search can trace routes".into()))
}

impl Route {
    /// The vertices that it visits.
    pub fn vertices(&self, graph: &Graph) -> Option<Vec<Vertex>> {
        let mut vertices = vec![self.source];
        for &edge in self.edges.as_ref()? {
            let [tail, head] = graph.shown_ends(edge);
            vertices.push(if vertices.last() == Some(&tail) { head } else { tail });
        }
        Some(vertices)
    }
}
