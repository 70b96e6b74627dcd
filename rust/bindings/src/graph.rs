//! The graph, by vertex index and edge id. Labels live in Python.

use ftdiam::graph::bridges;
use ftdiam::{Vertex, with_network};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arguments::{self, IndexArray, Indices, edge_ids, index_array};
use crate::errors::to_python;
use crate::run::run;

#[pyclass(frozen, eq, module = "ftdiam._core.graph")]
#[derive(PartialEq)]
pub struct Graph(pub ftdiam::Graph);

impl Graph {
    pub fn vertex(&self, index: i128) -> PyResult<Vertex> {
        self.0.check_vertex(index).map_err(to_python)
    }
}

#[pymethods]
impl Graph {
    #[new]
    fn new(
        n_vertices: usize,
        tails: Indices,
        heads: Indices,
        lengths: PyReadonlyArray1<f64>,
        directed: bool,
    ) -> PyResult<Self> {
        let ends = tails.as_array().iter().zip(heads.as_array()).map(|(&u, &v)| [Vertex(u), Vertex(v)]).collect();
        let copied = lengths.as_array().to_vec();
        run(lengths.py(), |_| ftdiam::Graph::new(n_vertices, ends, copied, directed)).map(Self)
    }

    #[getter]
    fn n_vertices(&self) -> usize {
        self.0.n_vertices()
    }

    #[getter]
    fn n_edges(&self) -> usize {
        self.0.n_edges()
    }

    #[getter]
    fn directed(&self) -> bool {
        self.0.is_directed()
    }

    fn edge(&self, id: i128) -> PyResult<(u32, u32, f64)> {
        let edge = self.0.check_edge(id).map_err(to_python)?;
        let [tail, head] = self.0.ends()[edge];
        Ok((tail.0, head.0, self.0.lengths()[edge]))
    }

    fn edges_between(&self, tail: i128, head: i128) -> PyResult<Vec<u32>> {
        Ok(self.0.edges_between(self.vertex(tail)?, self.vertex(head)?).map(|edge| edge.0).collect())
    }

    fn incident_edges(&self, vertex: i128) -> PyResult<Vec<u32>> {
        Ok(edge_ids(self.0.incident_edges(self.vertex(vertex)?)))
    }

    /// The distinct ids of `failures`, rising.
    fn failure_ids(&self, names: &Bound<PyAny>, failures: &Bound<PyAny>) -> PyResult<Vec<u32>> {
        Ok(edge_ids(arguments::failures(&self.0, names, failures)?.edges()))
    }

    fn to_arrays<'py>(&self, py: Python<'py>) -> (IndexArray<'py>, IndexArray<'py>, Bound<'py, PyArray1<f64>>) {
        let column = |end: usize| index_array(py, self.0.ends().iter().map(|ends| ends[end].0));
        (column(0), column(1), PyArray1::from_slice(py, self.0.lengths()))
    }

    fn reversed(&self, py: Python) -> PyResult<Self> {
        run(py, |_| self.0.reversed()).map(Self)
    }

    fn largest_component<'py>(&self, py: Python<'py>) -> PyResult<(Self, IndexArray<'py>, IndexArray<'py>)> {
        let (graph, vertices, edges) = run(py, |control| self.0.largest_component(control))?;
        Ok((Self(graph), index_array(py, vertices.iter().map(|v| v.0)), index_array(py, edges.iter().map(|e| e.0))))
    }

    fn n_components(&self, py: Python) -> PyResult<usize> {
        run(py, |control| Ok(self.0.components(control)?.count))
    }

    fn bridges(&self, py: Python) -> PyResult<Vec<u32>> {
        run(py, |control| Ok(edge_ids(&with_network!(self.0, network => bridges(network, control))?)))
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Graph>()
}
