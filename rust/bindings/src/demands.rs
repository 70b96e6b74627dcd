//! Routes and demands.

use std::any::Any;
use std::sync::Arc;

use ftdiam::dso::{Route, Routing};
use ftdiam::graph::Scenario;
use ftdiam::oracle::Pool;
use ftdiam::oracle::demands::{DemandOracle, DemandSession, Demands};
use ftdiam::{Control, Error, Vertex};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::arguments::{self, Array, Asked, Indices, edge_ids, vertex_ids};
use crate::dso::AllPairs;
use crate::graph::Graph;
use crate::oracle::Oracle;
use crate::run::{Limits, run};

#[derive(IntoPyObject)]
struct Traced {
    distance: f64,
    edges: Option<Vec<u32>>,
    vertices: Option<Vec<u32>>,
}

fn traced(graph: &ftdiam::Graph, route: &Route) -> Traced {
    let (edges, vertices) = (route.edges.as_deref().map(edge_ids), route.vertices(graph).as_deref().map(vertex_ids));
    Traced { distance: route.distance, edges, vertices }
}

#[pyclass(frozen, module = "ftdiam._core.demands")]
struct Router {
    graph: ftdiam::Graph,
    sessions: Pool<Routing>,
}

impl Router {
    fn pair(&self, (source, target): (u32, u32)) -> PyResult<[Vertex; 2]> {
        Ok([arguments::vertex(&self.graph, source.into())?, arguments::vertex(&self.graph, target.into())?])
    }
}

#[pymethods]
impl Router {
    #[new]
    fn new(dso: &AllPairs) -> Self {
        let index = dso.index.clone();
        Self { graph: index.graph().clone(), sessions: Pool::new(move || Routing::new(index.clone())) }
    }

    fn distance(&self, py: Python, pair: (u32, u32), asked: Asked) -> PyResult<f64> {
        let (pair, scenario) = (self.pair(pair)?, asked.scenario(&self.graph)?);
        run(py, |control| Ok(self.graph.scale().decode(self.sessions.lease().units(&scenario, pair, None, control)?)))
    }

    fn route(&self, py: Python, pair: (u32, u32), asked: Asked) -> PyResult<Traced> {
        let (pair, scenario) = (self.pair(pair)?, asked.scenario(&self.graph)?);
        run(py, |control| Ok(traced(&self.graph, &self.sessions.lease().route(&scenario, pair, control)?)))
    }

    /// Row by row.
    fn table<'py>(
        &self,
        sources: Indices<'py>,
        targets: Indices,
        asked: Asked,
        limits: &Limits,
    ) -> PyResult<Array<'py, f64>> {
        let (py, scenario) = (sources.py(), asked.scenario(&self.graph)?);
        let (from, to) = (arguments::vertices(&self.graph, &sources)?, arguments::vertices(&self.graph, &targets)?);
        let table = limits.run(py, |control| self.sessions.lease().table(&scenario, &from, &to, control))?;
        Ok(PyArray1::from_vec(py, table))
    }
}

pub fn demand_oracle(oracle: &Oracle) -> PyResult<Arc<DemandOracle>> {
    let index: Arc<dyn Any + Send + Sync> = oracle.index.clone();
    index.downcast().map_err(|_| PyTypeError::new_err("not a DemandOracle"))
}

fn unchecked(indices: &Indices) -> Vec<Vertex> {
    indices.as_array().iter().copied().map(Vertex).collect()
}

/// `pairs` has the source and the target of each demand in turn, with `2**32 - 1` for the nearest facility.
#[pyfunction]
fn build(
    graph: &Graph,
    pairs: Indices,
    facilities: Indices,
    volumes: PyReadonlyArray1<f64>,
    limits: &Limits,
) -> PyResult<Oracle> {
    let (py, pairs) = (pairs.py(), pairs.as_slice()?.as_chunks().0.iter().map(|pair| pair.map(Vertex)).collect());
    let demands = Demands { pairs, facilities: unchecked(&facilities), volumes: volumes.as_array().to_vec() };
    Ok(Oracle::new(limits.run(py, |control| DemandOracle::build(&graph.0, demands, control))?))
}

#[pyfunction]
fn between(graph: &Graph, sources: Indices, targets: Indices, limits: &Limits) -> PyResult<Oracle> {
    let (from, to) = (unchecked(&sources), unchecked(&targets));
    let build = |control: &Control| DemandOracle::build(&graph.0, Demands::between(&from, &to, control)?, control);
    Ok(Oracle::new(limits.run(sources.py(), build)?))
}

#[pyfunction]
fn with_limits(oracle: &Oracle, limits: PyReadonlyArray1<f64>) -> PyResult<Oracle> {
    let (index, copied) = (demand_oracle(oracle)?, limits.as_array().to_vec());
    Ok(Oracle::new(run(limits.py(), |control| index.with_limits(copied, control))?))
}

/// As `build` takes them.
#[pyfunction]
fn pairs<'py>(py: Python<'py>, oracle: &Oracle) -> PyResult<Array<'py, u32>> {
    Ok(PyArray1::from_vec(py, vertex_ids(oracle.downcast::<DemandOracle>()?.demands().pairs.as_flattened())))
}

/// The volumes and the limits. Either is empty if none was given.
#[pyfunction]
fn numbers<'py>(py: Python<'py>, oracle: &Oracle) -> PyResult<(Array<'py, f64>, Array<'py, f64>)> {
    let index = oracle.downcast::<DemandOracle>()?;
    Ok((PyArray1::from_slice(py, &index.demands().volumes), PyArray1::from_slice(py, index.limits())))
}

#[pyfunction]
fn intact_distances<'py>(py: Python<'py>, oracle: &Oracle) -> PyResult<Array<'py, f64>> {
    let index = oracle.downcast::<DemandOracle>()?;
    Ok(PyArray1::from_vec(py, run(py, |_| Ok(index.intact_distances()))?))
}

fn ask<T: Send>(
    oracle: &Bound<Oracle>,
    asked: Asked,
    question: impl FnOnce(&mut DemandSession, &Scenario, &Control) -> ftdiam::Result<T> + Send,
) -> PyResult<T> {
    let (scenario, sessions) = (asked.scenario(oracle.get().index.graph())?, &oracle.get().sessions);
    run(oracle.py(), |control| match (&mut **sessions.lease() as &mut dyn Any).downcast_mut() {
        Some(session) => question(session, &scenario, control),
        None => Err(Error::Query("this needs a DemandOracle".into())),
    })
}

/// The largest distance, and the first demand that has it.
#[pyfunction]
fn longest(oracle: &Bound<Oracle>, asked: Asked) -> PyResult<(f64, Option<u32>)> {
    ask(oracle, asked, DemandSession::longest)
}

#[derive(IntoPyObject)]
struct Impact<'py> {
    lost: f64,
    late: f64,
    delay: f64,
    changed: Array<'py, u32>,
    /// Of the demands that `changed`.
    distances: Array<'py, f64>,
}

#[pyfunction]
fn impact<'py>(oracle: &Bound<'py, Oracle>, asked: Asked) -> PyResult<Impact<'py>> {
    let (py, found) = (oracle.py(), ask(oracle, asked, DemandSession::impact)?);
    let (changed, distances) = (PyArray1::from_vec(py, found.demands), PyArray1::from_vec(py, found.distances));
    Ok(Impact { lost: found.harm.lost, late: found.harm.late, delay: found.harm.delay, changed, distances })
}

#[pyfunction]
fn route(oracle: &Bound<Oracle>, demand: usize, asked: Asked) -> PyResult<Traced> {
    let route = ask(oracle, asked, |session, scenario, control| session.route(demand, scenario, control))?;
    Ok(traced(oracle.get().index.graph(), &route))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Router>()?;
    module.add_function(wrap_pyfunction!(build, module)?)?;
    module.add_function(wrap_pyfunction!(between, module)?)?;
    module.add_function(wrap_pyfunction!(with_limits, module)?)?;
    module.add_function(wrap_pyfunction!(pairs, module)?)?;
    module.add_function(wrap_pyfunction!(numbers, module)?)?;
    module.add_function(wrap_pyfunction!(intact_distances, module)?)?;
    module.add_function(wrap_pyfunction!(longest, module)?)?;
    module.add_function(wrap_pyfunction!(impact, module)?)?;
    module.add_function(wrap_pyfunction!(route, module)?)
}
