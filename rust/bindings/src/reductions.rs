//! Building the paper's oracles.

use ftdiam::oracle::{
    CombinedOracle, DiameterOracle, EccentricityOracle, Layout, Oracle as _, SingleSourceDiameterOracle,
    SingleSourceStDiameterOracle, StDiameterOptions, StDiameterOracle, SwapDiameterOracle, TableOracle, TieBreak,
};
use pyo3::prelude::*;

use crate::arguments::{self, Indices, vertex_ids};
use crate::dso::{AllPairs, SingleSource};
use crate::errors::to_python;
use crate::graph::Graph;
use crate::oracle::Oracle;
use crate::run::Limits;

const LAYOUTS: [(&str, Layout); 3] =
    [("full", Layout::Full), ("compact", Layout::Compact), ("terminal", Layout::Terminal)];

#[pyfunction]
fn require_undirected(graph: &Graph, oracle: &str) -> PyResult<()> {
    ftdiam::oracle::require_undirected(&graph.0, oracle).map_err(to_python)
}

#[pyfunction]
fn require_no_zones(graph: &Graph) -> PyResult<()> {
    ftdiam::oracle::require_no_zones(&graph.0).map_err(to_python)
}

#[pyfunction]
fn fix_source(dso: &AllPairs, source: i128) -> PyResult<SingleSource> {
    let source = arguments::vertex(dso.index.graph(), source)?;
    ftdiam::dso::fix_source(dso.index.clone(), source).map(SingleSource::new).map_err(to_python)
}

#[pyfunction]
fn require_full_fits(
    py: Python,
    graph: &Graph,
    sources: Option<Indices>,
    targets: Option<Indices>,
    limits: &Limits,
) -> PyResult<()> {
    let terminals = arguments::terminals(&graph.0, sources, targets)?;
    limits.run(py, |control| Layout::Full.require_memory(&graph.0, &terminals, control))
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

#[pyfunction]
fn eccentricity(
    py: Python,
    dso: &SingleSource,
    targets: Option<Indices>,
    f: usize,
    limits: &Limits,
) -> PyResult<Oracle> {
    let targets = targets.map(|targets| arguments::vertices(dso.index.graph(), &targets)).transpose()?;
    Ok(Oracle::new(
        limits.run(py, |control| EccentricityOracle::build(dso.index.clone(), targets.as_deref(), f, control))?,
    ))
}

#[pyfunction]
fn single_source_st_diameter(
    py: Python,
    from_source: &SingleSource,
    from_target: &SingleSource,
    sources: Option<Indices>,
    targets: Option<Indices>,
    f: usize,
    limits: &Limits,
) -> PyResult<Oracle> {
    let (from_source, from_target) = (from_source.index.clone(), from_target.index.clone());
    let terminals = arguments::terminals(from_source.graph(), sources, targets)?;
    Ok(Oracle::new(
        limits
            .run(py, |control| SingleSourceStDiameterOracle::build(from_source, from_target, &terminals, f, control))?,
    ))
}

#[pyfunction]
fn combined(py: Python, from_source: &Oracle, from_target: &Oracle, limits: &Limits) -> PyResult<Oracle> {
    let (from_source, from_target) = (from_source.index.clone(), from_target.index.clone());
    Ok(Oracle::new(limits.run(py, |control| CombinedOracle::build(from_source, from_target, control))?))
}

#[pyfunction]
fn diameter(py: Python, dso: &AllPairs, f: usize, limits: &Limits) -> PyResult<Oracle> {
    Ok(Oracle::new(limits.run(py, |control| DiameterOracle::build(dso.index.clone(), f, control))?))
}

#[pyfunction]
fn single_source_diameter(
    py: Python,
    forward: &SingleSource,
    backward: &SingleSource,
    f: usize,
    limits: &Limits,
) -> PyResult<Oracle> {
    let (forward, backward) = (forward.index.clone(), backward.index.clone());
    Ok(Oracle::new(limits.run(py, |control| SingleSourceDiameterOracle::build(forward, backward, f, control))?))
}

#[pyfunction]
fn swap_diameter(py: Python, graph: &Graph, source: Option<i128>, f: usize, limits: &Limits) -> PyResult<Oracle> {
    let source = source.map(|source| graph.vertex(source)).transpose()?;
    Ok(Oracle::new(limits.run(py, |control| SwapDiameterOracle::build(&graph.0, source, f, control))?))
}

#[pyfunction]
fn table(
    py: Python,
    graph: &Graph,
    sources: Option<Indices>,
    targets: Option<Indices>,
    limits: &Limits,
) -> PyResult<Oracle> {
    let terminals = arguments::terminals(&graph.0, sources, targets)?;
    Ok(Oracle::new(limits.run(py, |control| TableOracle::build(&graph.0, &terminals, control))?))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(require_undirected, module)?)?;
    module.add_function(wrap_pyfunction!(require_no_zones, module)?)?;
    module.add_function(wrap_pyfunction!(fix_source, module)?)?;
    module.add_function(wrap_pyfunction!(require_full_fits, module)?)?;
    module.add_function(wrap_pyfunction!(st_diameter, module)?)?;
    module.add_function(wrap_pyfunction!(eccentricity, module)?)?;
    module.add_function(wrap_pyfunction!(single_source_st_diameter, module)?)?;
    module.add_function(wrap_pyfunction!(combined, module)?)?;
    module.add_function(wrap_pyfunction!(diameter, module)?)?;
    module.add_function(wrap_pyfunction!(single_source_diameter, module)?)?;
    module.add_function(wrap_pyfunction!(swap_diameter, module)?)?;
    module.add_function(wrap_pyfunction!(table, module)?)?;
    module.add_function(wrap_pyfunction!(layout, module)?)?;
    module.add_function(wrap_pyfunction!(sides, module)?)
}
