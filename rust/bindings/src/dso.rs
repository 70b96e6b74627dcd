//! Both kinds of DSO as Python objects, and the functions that build the built-in ones.

use std::sync::Arc;

use ftdiam::dso::{self, AllPairsDso, AllPairsSession, Dso, SingleSourceDso, SingleSourceSession, WalkLayout};
use ftdiam::oracle::Pool;
use ftdiam::{Failures, Vertex};
use pyo3::prelude::*;

use crate::arguments;
use crate::errors::to_python;
use crate::graph::Graph;
use crate::run::{Limits, run};

/// A class that holds a DSO and its idle sessions, with the getters that both kinds share.
macro_rules! dso_class {
    ($class:ident, $dso:ident, $session:ident, { $($methods:tt)* }) => {
        #[pyclass(frozen, module = "ftdiam._core.dso")]
        pub struct $class {
            pub index: Arc<dyn $dso>,
            sessions: Pool<Box<dyn $session>>,
        }

        impl $class {
            pub fn new(index: Arc<dyn $dso>) -> Self {
                let shared = index.clone();
                Self { index, sessions: Pool::new(move || shared.clone().session()) }
            }
        }

        #[pymethods]
        impl $class {
            #[getter]
            fn stretch(&self) -> f64 {
                self.index.stretch()
            }

            #[getter]
            fn sensitivity(&self) -> Option<usize> {
                self.index.sensitivity()
            }

            #[getter]
            fn nbytes(&self) -> usize {
                self.index.nbytes()
            }

            $($methods)*
        }
    };
}

fn checked_vertices(dso: &dyn Dso, indices: Vec<i128>) -> PyResult<Vec<Vertex>> {
    indices.into_iter().map(|index| arguments::vertex(dso.graph(), index)).collect()
}

fn checked_targets(dso: &dyn Dso, indices: Vec<i128>) -> PyResult<Vec<Vertex>> {
    Ok(checked_vertices(dso, indices)?.into_iter().map(|target| dso.graph().arrival(target)).collect())
}

fn checked_failures(dso: &dyn Dso, names: &Bound<PyAny>, failures: &Bound<PyAny>) -> PyResult<Failures> {
    let failures = arguments::failures(dso.graph(), names, failures)?;
    failures.check(dso.graph(), dso.sensitivity()).map_err(to_python)?;
    Ok(failures)
}

dso_class!(AllPairs, AllPairsDso, AllPairsSession, {
    /// The distances from each of `us` to each of `vs`, row by row.
    fn distances(
        &self,
        names: &Bound<PyAny>,
        us: Vec<i128>,
        vs: Vec<i128>,
        failures: &Bound<PyAny>,
    ) -> PyResult<Vec<f64>> {
        let (from, to) = (checked_vertices(&*self.index, us)?, checked_targets(&*self.index, vs)?);
        let failures = checked_failures(&*self.index, names, failures)?;
        run(names.py(), |control| {
            let count = from.len().saturating_mul(to.len());
            control.require_memory(ftdiam::run::bytes_of::<[f64; 5]>(count), "the table", "ask for fewer pairs")?;
            let mut distances = vec![0.0; count];
            if count > 0 {
                self.sessions.lease().distances(&from, &to, &failures, &mut distances, control)?;
            }
            Ok(distances)
        })
    }
});

dso_class!(SingleSource, SingleSourceDso, SingleSourceSession, {
    #[getter]
    fn source(&self) -> u32 {
        self.index.source().0
    }

    fn distances(&self, names: &Bound<PyAny>, vs: Vec<i128>, failures: &Bound<PyAny>) -> PyResult<Vec<f64>> {
        let (to, failures) = (checked_targets(&*self.index, vs)?, checked_failures(&*self.index, names, failures)?);
        let mut distances = vec![0.0; to.len()];
        run(names.py(), |control| self.sessions.lease().distances(&to, &failures, &mut distances, control))?;
        Ok(distances)
    }
});

#[pyfunction]
fn search(graph: &Graph) -> AllPairs {
    AllPairs::new(dso::search(&graph.0))
}

#[pyfunction]
fn tree_repair(py: Python, graph: &Graph, source: i128, limits: &Limits) -> PyResult<SingleSource> {
    let source = graph.vertex(source)?;
    limits.run(py, |control| dso::tree_repair(&graph.0, source, control)).map(SingleSource::new)
}

#[pyfunction]
fn hierarchy(py: Python, graph: &Graph, limits: &Limits) -> PyResult<AllPairs> {
    limits.run(py, |control| dso::hierarchy(&graph.0, control)).map(AllPairs::new)
}

#[pyfunction]
fn hierarchy_if_it_pays(py: Python, graph: &Graph, limits: &Limits) -> PyResult<Option<AllPairs>> {
    Ok(limits.run(py, |control| dso::hierarchy_if_it_pays(&graph.0, control))?.map(AllPairs::new))
}

#[pyfunction]
fn single_failure(py: Python, graph: &Graph, limits: &Limits) -> PyResult<AllPairs> {
    limits.run(py, |control| dso::single_failure(&graph.0, control)).map(AllPairs::new)
}

#[pyfunction]
fn tree_covers(py: Python, graph: &Graph, f: usize, k: usize, limits: &Limits) -> PyResult<AllPairs> {
    limits.run(py, |control| dso::tree_covers(&graph.0, f, k, control)).map(AllPairs::new)
}

#[pyfunction]
fn detour_trees(py: Python, graph: &Graph, f: usize, epsilon: f64, limits: &Limits) -> PyResult<AllPairs> {
    limits.run(py, |control| dso::detour_trees(&graph.0, f, epsilon, control)).map(AllPairs::new)
}

#[pyfunction]
fn walk_sums(py: Python, graph: &Graph, f: usize, krylov: bool, seed: u64, limits: &Limits) -> PyResult<AllPairs> {
    let layout = if krylov { WalkLayout::Krylov } else { WalkLayout::Full };
    limits.run(py, |control| dso::walk_sums(&graph.0, f, layout, seed, control)).map(AllPairs::new)
}

#[pyfunction]
fn cluster_tables(py: Python, graph: &Graph, k: usize, epsilon: f64, seed: u64, limits: &Limits) -> PyResult<AllPairs> {
    limits.run(py, |control| dso::cluster_tables(&graph.0, k, epsilon, seed, control)).map(AllPairs::new)
}

#[pyfunction]
fn pivot_paths(py: Python, graph: &Graph, f: usize, hops: usize, limits: &Limits) -> PyResult<AllPairs> {
    limits.run(py, |control| dso::pivot_paths(&graph.0, f, hops, control)).map(AllPairs::new)
}

#[pyfunction]
fn worst_failures(py: Python, graph: &Graph, f: usize, limits: &Limits) -> PyResult<AllPairs> {
    limits.run(py, |control| dso::worst_failures(&graph.0, f, control)).map(AllPairs::new)
}

#[pyfunction]
fn entry_table(py: Python, graph: &Graph, source: i128, epsilon: f64, limits: &Limits) -> PyResult<SingleSource> {
    let source = graph.vertex(source)?;
    limits.run(py, |control| dso::entry_table(&graph.0, source, epsilon, control)).map(SingleSource::new)
}

#[pyfunction]
fn two_stretch(py: Python, graph: &Graph, source: i128, limits: &Limits) -> PyResult<SingleSource> {
    let source = graph.vertex(source)?;
    limits.run(py, |control| dso::two_stretch(&graph.0, source, control)).map(SingleSource::new)
}

#[pyfunction]
fn spanning_forests(py: Python, graph: &Graph, source: i128, f: usize, limits: &Limits) -> PyResult<SingleSource> {
    let source = graph.vertex(source)?;
    limits.run(py, |control| dso::spanning_forests(&graph.0, source, f, control)).map(SingleSource::new)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<AllPairs>()?;
    module.add_class::<SingleSource>()?;
    module.add_function(wrap_pyfunction!(search, module)?)?;
    module.add_function(wrap_pyfunction!(hierarchy, module)?)?;
    module.add_function(wrap_pyfunction!(hierarchy_if_it_pays, module)?)?;
    module.add_function(wrap_pyfunction!(single_failure, module)?)?;
    module.add_function(wrap_pyfunction!(tree_covers, module)?)?;
    module.add_function(wrap_pyfunction!(detour_trees, module)?)?;
    module.add_function(wrap_pyfunction!(walk_sums, module)?)?;
    module.add_function(wrap_pyfunction!(cluster_tables, module)?)?;
    module.add_function(wrap_pyfunction!(pivot_paths, module)?)?;
    module.add_function(wrap_pyfunction!(worst_failures, module)?)?;
    module.add_function(wrap_pyfunction!(entry_table, module)?)?;
    module.add_function(wrap_pyfunction!(two_stretch, module)?)?;
    module.add_function(wrap_pyfunction!(spanning_forests, module)?)?;
    module.add_function(wrap_pyfunction!(tree_repair, module)?)
}
