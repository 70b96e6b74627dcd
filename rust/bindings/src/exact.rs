//! Building the exact oracle, and what only it can answer.

use ftdiam::graph::Scenario;
use ftdiam::oracle::exact::{ExactOptions, ExactOracle, ExactSession, Unreachable};
use ftdiam::{Control, Error};
use pyo3::prelude::*;

use crate::arguments::{self, Asked, Indices, edge_ids};
use crate::graph::Graph;
use crate::oracle::Oracle;
use crate::run::{Limits, run};

fn mode(skip: bool) -> Unreachable {
    if skip { Unreachable::Skip } else { Unreachable::Infinite }
}

#[pyfunction]
fn build(
    graph: &Bound<Graph>,
    sources: Option<Indices>,
    targets: Option<Indices>,
    skip: bool,
    limits: &Limits,
) -> PyResult<Oracle> {
    let (py, graph) = (graph.py(), &graph.get().0);
    let terminals = arguments::terminals(graph, sources, targets)?;
    let options = ExactOptions { unreachable: mode(skip), ..ExactOptions::default() };
    Ok(Oracle::new(limits.run(py, |control| ExactOracle::build(graph, &terminals, &options, control))?))
}

#[pyfunction]
fn skips(oracle: &Oracle) -> PyResult<bool> {
    Ok(oracle.downcast::<ExactOracle>()?.unreachable() == Unreachable::Skip)
}

fn ask<T: Send>(
    oracle: &Bound<Oracle>,
    asked: Asked,
    question: impl FnOnce(&mut dyn ExactSession, &Scenario, &Control) -> ftdiam::Result<T> + Send,
) -> PyResult<T> {
    let (py, oracle) = (oracle.py(), oracle.get());
    let scenario = asked.scenario(oracle.index.graph())?;
    run(py, |control| {
        let mut session = oracle.sessions.lease();
        let session = session.as_exact().ok_or_else(|| Error::Query("this needs an ExactOracle".into()))?;
        question(session, &scenario, control)
    })
}

#[pyfunction]
fn bounds(oracle: &Bound<Oracle>, asked: Asked, tolerance: f64) -> PyResult<(f64, f64)> {
    ask(oracle, asked, |session, scenario, control| session.bounds_in(scenario, tolerance, control))
}

#[derive(IntoPyObject)]
struct Explained {
    value: f64,
    pair: Option<[u32; 2]>,
    path: Option<Vec<u32>>,
    intact_distance: Option<f64>,
    intact_path: Option<Vec<u32>>,
    unreachable_pairs: u64,
}

#[pyfunction]
fn explain(oracle: &Bound<Oracle>, asked: Asked) -> PyResult<Explained> {
    let story = ask(oracle, asked, |session, scenario, control| session.explain_in(scenario, control))?;
    let [path, intact_path] = [story.path, story.intact_path].map(|path| path.map(|path| edge_ids(&path)));
    let pair = story.worst.pair.map(|pair| pair.map(|end| end.0));
    let (intact_distance, unreachable_pairs) = (story.intact_distance, story.unreachable_pairs);
    Ok(Explained { value: story.worst.value, pair, path, intact_distance, intact_path, unreachable_pairs })
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(build, module)?)?;
    module.add_function(wrap_pyfunction!(skips, module)?)?;
    module.add_function(wrap_pyfunction!(bounds, module)?)?;
    module.add_function(wrap_pyfunction!(explain, module)?)
}
