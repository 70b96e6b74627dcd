//! Building the paper's oracles.

use ftdiam::oracle::{Layout, Oracle as _, StDiameterOptions, StDiameterOracle};
use ftdiam::search::TieBreak;
use pyo3::prelude::*;

use crate::arguments::{self, Indices, vertex_ids};
use crate::dso::{AllPairs, SingleSource};
use crate::errors::to_python;
use crate::graph::Graph;
use crate::oracle::Oracle;
use crate::run::Limits;

const LAYOUTS: [(&str, Layout); 2] = [("full", Layout::Full), ("terminal", Layout::Terminal)];

#[pyfunction]
fn require_undirected(graph: &Graph, oracle: &str) -> PyResult<()> {
    ftdiam::oracle::require_undirected(&graph.0, oracle).map_err(to_python)
}

#[pyfunction]
fn fix_source(dso: &AllPairs, source: i128) -> PyResult<SingleSource> {
    let source = dso.index.graph().check_vertex(source).map_err(to_python)?;
    ftdiam::dso::fix_source(dso.index.clone(), source).map(SingleSource::new).map_err(to_python)
}

/// Any other `layout` is chosen by size. Without a `seed`, ties are broken lexicographically.
#[pyfunction]
fn st_diameter(
    dso: &Bound<AllPairs>,
    sources: Option<Indices>,
    targets: Option<Indices>,
    f: usize,
    layout: &str,
    seed: Option<u64>,
    limits: &Limits,
) -> PyResult<Oracle> {
    let index = dso.get().index.clone();
    let terminals = arguments::terminals(index.graph(), sources, targets)?;
    let options = StDiameterOptions {
        f,
        layout: LAYOUTS.iter().find(|(name, _)| *name == layout).map(|&(_, layout)| layout),
        tie_break: seed.map_or(TieBreak::Lexicographic, |seed| TieBreak::Random { seed }),
    };
    Ok(Oracle::new(limits.run(dso.py(), |control| StDiameterOracle::build(index, &terminals, &options, control))?))
}

#[pyfunction]
fn layout(oracle: &Oracle) -> PyResult<&'static str> {
    let layout = oracle.downcast::<StDiameterOracle>()?.layout();
    Ok(LAYOUTS.iter().find(|(_, known)| *known == layout).map_or("", |(name, _)| name))
}

#[pyfunction]
fn sides(oracle: &Oracle, names: &Bound<PyAny>, failures: &Bound<PyAny>) -> PyResult<(Vec<u32>, Vec<u32>)> {
    let oracle = oracle.downcast::<StDiameterOracle>()?;
    let (sources, targets) = oracle.sides(&arguments::failures(oracle.graph(), names, failures)?).map_err(to_python)?;
    Ok((vertex_ids(&sources), vertex_ids(&targets)))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(require_undirected, module)?)?;
    module.add_function(wrap_pyfunction!(fix_source, module)?)?;
    module.add_function(wrap_pyfunction!(st_diameter, module)?)?;
    module.add_function(wrap_pyfunction!(layout, module)?)?;
    module.add_function(wrap_pyfunction!(sides, module)?)
}
