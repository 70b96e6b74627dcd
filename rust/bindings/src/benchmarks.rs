//! What the benchmarks and `testing.compare` measure, though no oracle exposes it.

use ftdiam::graph::{Direction, Scenario};
use ftdiam::oracle::exact::{ExactOracle, Recompute};
use ftdiam::search::{TieBreak, UniquePaths};
use ftdiam::{Failures, Vertex, with_network};
use pyo3::prelude::*;

use crate::arguments::{self, Indices};
use crate::errors::to_python;
use crate::graph::Graph;
use crate::oracle::Oracle;
use crate::run::run;

/// Each scenario from scratch, with the same `vertices` failed in all.
#[pyfunction]
fn recompute(
    oracle: &Oracle,
    names: &Bound<PyAny>,
    scenarios: &Bound<PyAny>,
    vertices: Vec<u32>,
) -> PyResult<Vec<f64>> {
    let (graph, unreachable) = (oracle.index.graph(), oracle.downcast::<ExactOracle>()?.unreachable());
    let scenarios = arguments::scenarios(graph, names, scenarios)?;
    let vertices: Vec<Vertex> = vertices.into_iter().map(Vertex).collect();
    let mut baseline = Recompute::new(graph, oracle.index.terminals(), unreachable).map_err(to_python)?;
    run(names.py(), |control| {
        scenarios.iter().map(|edges| baseline.query(&Scenario::new(graph, edges, &vertices), control)).collect()
    })
}

/// How many distances the oracle asks of its DSOs in all.
#[pyfunction]
fn dso_calls(oracle: &Oracle, names: &Bound<PyAny>, scenarios: &Bound<PyAny>) -> PyResult<usize> {
    let graph = oracle.index.graph();
    let scenarios = arguments::scenarios(graph, names, scenarios)?;
    run(names.py(), |control| {
        let mut session = oracle.sessions.lease();
        for edges in scenarios.iter() {
            session.query(&Failures::new(graph, edges.iter().map(|edge| edge.0))?, control)?;
        }
        Ok(control.count_dso_calls(0))
    })
}

/// Grows the tree of unique shortest paths from each root, and returns how far each reaches.
#[pyfunction]
fn grow_trees(graph: &Bound<Graph>, roots: Indices, seed: Option<u64>) -> PyResult<Vec<f64>> {
    let (py, graph) = (graph.py(), &graph.get().0);
    let roots = arguments::vertices(graph, &roots)?;
    let tie_break = seed.map_or(TieBreak::Lexicographic, |seed| TieBreak::Random { seed });
    run(py, |control| {
        tie_break.draw(graph.n_vertices(), |perturbation| {
            with_network!(graph, network => {
                let mut trees = UniquePaths::new(network, perturbation);
                let reach = |&root: &Vertex| {
                    let (tree, distances) = trees.grow(root, Direction::Forward, control)?;
                    Ok(graph.scale().decode(tree.order().iter().map(|&vertex| distances[vertex]).max().unwrap_or_default()))
                };
                roots.iter().map(reach).collect()
            })
        })
    })
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(recompute, module)?)?;
    module.add_function(wrap_pyfunction!(dso_calls, module)?)?;
    module.add_function(wrap_pyfunction!(grow_trees, module)?)
}
