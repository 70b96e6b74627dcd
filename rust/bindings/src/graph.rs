//! The graph, by vertex index and edge id. Labels live in Python, and nothing hidden gets there.

use ftdiam::codec::{Reader, Writer};
use ftdiam::{Edge, Vertex};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments::{self, Array, IndexArray, Indices, edge_ids, index_array};
use crate::errors::{QueryError, to_python};
use crate::run::run;

#[pyclass(frozen, eq, module = "ftdiam._core.graph")]
#[derive(PartialEq)]
pub struct Graph(pub ftdiam::Graph);

impl Graph {
    pub fn vertex(&self, index: i128) -> PyResult<Vertex> {
        arguments::vertex(&self.0, index)
    }

    fn edge_with(&self, id: i128) -> PyResult<Edge> {
        match self.0.n_shown_edges() as i128 {
            m if (0..m).contains(&id) => Ok(Edge(id as u32)),
            0 => Err(QueryError::new_err(format!("there is no edge {id}: the graph has no edges"))),
            m => Err(QueryError::new_err(format!("there is no edge {id}: ids run from 0 to {}", m - 1))),
        }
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
        ftdiam::Control::require_address_space(16 * lengths.len()? as u64, "copying the edges").map_err(to_python)?;
        let ends = tails.as_array().iter().zip(heads.as_array()).map(|(&u, &v)| [Vertex(u), Vertex(v)]).collect();
        let copied = lengths.as_array().to_vec();
        run(lengths.py(), |_| ftdiam::Graph::new(n_vertices, ends, copied, directed)).map(Self)
    }

    #[getter]
    fn n_vertices(&self) -> usize {
        self.0.n_shown_vertices()
    }

    #[getter]
    fn n_edges(&self) -> usize {
        self.0.n_shown_edges()
    }

    #[getter]
    fn directed(&self) -> bool {
        self.0.is_directed()
    }

    #[getter]
    fn n_zones(&self) -> usize {
        self.0.n_zones()
    }

    #[getter]
    fn is_reversed(&self) -> bool {
        self.0.links().is_reversed
    }

    fn edge(&self, id: i128) -> PyResult<(u32, u32, f64)> {
        let edge = self.edge_with(id)?;
        let [tail, head] = self.0.shown_ends(edge);
        Ok((tail.0, head.0, self.0.lengths()[edge]))
    }

    fn edges_between(&self, tail: i128, head: i128) -> PyResult<Vec<u32>> {
        Ok(self.0.shown_edges_between(self.vertex(tail)?, self.vertex(head)?).map(|edge| edge.0).collect())
    }

    fn incident_edges(&self, vertex: i128) -> PyResult<Vec<u32>> {
        Ok(edge_ids(&self.0.shown_edges_at(self.vertex(vertex)?)))
    }

    /// The distinct ids of `failures`, rising.
    fn failure_ids(&self, names: &Bound<PyAny>, failures: &Bound<PyAny>) -> PyResult<Vec<u32>> {
        Ok(edge_ids(arguments::failures(&self.0, names, failures)?.edges()))
    }

    fn to_arrays<'py>(&self, py: Python<'py>) -> (IndexArray<'py>, IndexArray<'py>, Bound<'py, PyArray1<f64>>) {
        let edges = Edge::range(self.0.n_shown_edges());
        let column = |end: usize| index_array(py, edges.clone().map(|edge| self.0.shown_ends(edge)[end].0));
        (column(0), column(1), PyArray1::from_slice(py, &self.0.lengths()[..edges.len()]))
    }

    fn row(&self, id: i128) -> PyResult<u32> {
        Ok(self.0.links().row(self.edge_with(id)?))
    }

    /// By edge, its row and that of the arc that was merged into it, which is the same if there was none.
    fn rows<'py>(&self, py: Python<'py>) -> (IndexArray<'py>, IndexArray<'py>) {
        let (links, edges) = (self.0.links(), Edge::range(self.0.n_shown_edges()));
        let merged = |edge: Edge| links.merged_rows.get(edge.index()).copied().unwrap_or(links.row(edge));
        (index_array(py, edges.clone().map(|edge| links.row(edge))), index_array(py, edges.map(merged)))
    }

    /// The other arc of the edge's link; the edge itself if there is none.
    fn twin(&self, py: Python, id: i128) -> PyResult<u32> {
        let edge = self.edge_with(id)?;
        Ok(twin_in(run(py, |control| self.0.twins(control))?, edge))
    }

    /// That for every edge.
    fn twins<'py>(&self, py: Python<'py>) -> PyResult<IndexArray<'py>> {
        let twins = run(py, |control| self.0.twins(control))?;
        Ok(index_array(py, Edge::range(self.0.n_shown_edges()).map(|edge| twin_in(twins, edge))))
    }

    /// All edges but the second arcs of two-way rows.
    fn first_of_rows<'py>(&self, py: Python<'py>) -> IndexArray<'py> {
        index_array(py, self.0.first_of_rows().map(|edge| edge.0))
    }

    fn is_mirrored(&self, py: Python) -> PyResult<bool> {
        run(py, |control| self.0.is_mirrored(control))
    }

    fn is_two_way(&self, py: Python) -> PyResult<bool> {
        run(py, |control| self.0.is_two_way(control))
    }

    fn on_bridges<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, bool>> {
        Ok(PyArray1::from_vec(py, run(py, |control| self.0.on_bridges(control))?))
    }

    fn reversed(&self, py: Python) -> PyResult<Self> {
        run(py, |_| ftdiam::Graph::from_parts(self.0.to_parts().reversed())).map(Self)
    }

    /// With its vertices as they are known here.
    fn largest_component<'py>(&self, py: Python<'py>) -> PyResult<(Self, IndexArray<'py>)> {
        let (graph, vertices) = run(py, |control| self.0.largest_shown_component(control))?;
        Ok((Self(graph), index_array(py, vertices.iter().map(|vertex| vertex.0))))
    }

    fn n_components(&self, py: Python) -> PyResult<usize> {
        run(py, |control| self.0.n_shown_components(control))
    }

    fn bridges(&self, py: Python) -> PyResult<Vec<u32>> {
        run(py, |control| Ok(edge_ids(&self.0.bridges(control)?)))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        run(py, |control| {
            let mut writer = Writer::new(&mut bytes, control)?;
            writer.graph(&self.0).and_then(|()| writer.finish())
        })?;
        Ok(PyBytes::new(py, &bytes))
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        run(py, |control| Reader::new(&mut &*bytes, bytes.len() as u64, control)?.graph(false)).map(Self)
    }
}

fn twin_in(twins: &[Edge], edge: Edge) -> u32 {
    twins.get(edge.index()).filter(|&&twin| twin != Edge::NONE).unwrap_or(&edge).0
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Graph>()
}
