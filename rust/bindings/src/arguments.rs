//! Failure sets, batches and vertex lists, from Python objects.
//!
//! Plain edge ids are read here. Anything else goes to `names`, the Python `Graph`, which knows the labels and words
//! the errors.

use ftdiam::graph::{Lists, Scenario};
use ftdiam::{Edge, Failures, Graph, Terminals, Vertex};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

use crate::errors::{QueryError, to_python};

const SCENARIOS_PER_SIGNAL_CHECK: usize = 1 << 14;

pub type Indices<'py> = PyReadonlyArray1<'py, u32>;

/// `None` if only `names` can tell what is wrong.
#[inline]
fn plain_edge(graph: &Graph, id: i64) -> Option<Edge> {
    usize::try_from(id).ok().filter(|&id| id < graph.n_shown_edges()).map(Edge::new)
}

fn append_named(names: &Bound<PyAny>, failure: Bound<PyAny>, edges: &mut Vec<Edge>) -> PyResult<()> {
    let ids: Vec<u32> = names.call_method1(intern!(names.py(), "_edges_named"), (failure,))?.extract()?;
    edges.extend(ids.into_iter().map(Edge));
    Ok(())
}

fn append_edges(graph: &Graph, names: &Bound<PyAny>, failures: &Bound<PyAny>, edges: &mut Vec<Edge>) -> PyResult<()> {
    let py = failures.py();
    let mut append = |item: Bound<PyAny>| -> PyResult<()> {
        let plain_id = item.cast_exact::<PyInt>().ok().and_then(|id| id.extract::<i64>().ok());
        match plain_id.and_then(|id| plain_edge(graph, id)) {
            Some(edge) => edges.push(edge),
            None => append_named(names, item, edges)?,
        }
        Ok(())
    };
    if let Ok(list) = failures.cast_exact::<PyList>() {
        list.iter().try_for_each(append)
    } else if let Ok(tuple) = failures.cast_exact::<PyTuple>() {
        tuple.iter().try_for_each(append)
    } else {
        names.call_method1(intern!(py, "_failure_list"), (failures,))?.try_iter()?.try_for_each(|item| append(item?))
    }
}

pub fn failures(graph: &Graph, names: &Bound<PyAny>, failures: &Bound<PyAny>) -> PyResult<Failures> {
    let mut edges = Vec::new();
    append_edges(graph, names, failures, &mut edges)?;
    let mut failures = Failures::from(edges);
    failures.add_tied(graph);
    Ok(failures)
}

/// A scenario as Python's `asked` packs it.
#[derive(FromPyObject)]
pub struct Asked<'py>(
    /// The graph, which knows the names.
    Bound<'py, PyAny>,
    /// The failures, as the user gave them.
    Bound<'py, PyAny>,
    Option<Further>,
);

/// The indices of the failed vertices, and edge ids with their new lengths.
type Further = (Vec<u32>, Vec<(u32, f64)>);

impl Asked<'_> {
    pub fn scenario(self, graph: &Graph) -> PyResult<Scenario> {
        let Self(names, failures, further) = self;
        let (vertices, lengths) = further.unwrap_or_default();
        let (mut edges, mut scenario) = (Vec::new(), Scenario::default());
        append_edges(graph, &names, &failures, &mut edges)?;
        scenario.assign(graph, edges.into_iter(), vertices.into_iter().map(Vertex));
        if !lengths.is_empty() {
            let lengths: Vec<_> = lengths.into_iter().map(|(id, length)| (Edge(id), length)).collect();
            scenario.slow(graph, &lengths).map_err(to_python)?;
        }
        Ok(scenario)
    }
}

/// From a 2-D `int64` array padded with -1, or from an iterable of failure lists.
pub fn scenarios(graph: &Graph, names: &Bound<PyAny>, scenarios: &Bound<PyAny>) -> PyResult<Lists<Edge>> {
    let py = scenarios.py();
    let (mut lists, mut edges) = (Lists::default(), Vec::new());
    let mut push = |fill: &dyn Fn(&mut Vec<Edge>) -> PyResult<()>| -> PyResult<()> {
        edges.clear();
        fill(&mut edges).map_err(|error| match error.is_instance_of::<QueryError>(py) {
            true => QueryError::new_err(format!("scenario {}: {}", lists.len(), error.value(py))),
            false => error,
        })?;
        if lists.items().len() + edges.len() > Lists::<Edge>::MAX_ITEMS {
            return Err(QueryError::new_err("a batch holds fewer than 2**32 failures in all; split it"));
        }
        lists.push(edges.iter().copied());
        if lists.len() % SCENARIOS_PER_SIGNAL_CHECK == 0 { py.check_signals() } else { Ok(()) }
    };
    if let Ok(table) = scenarios.cast::<PyArray2<i64>>() {
        let (table, [rows, width]) = (table.try_readonly()?, [table.shape()[0], table.shape()[1]]);
        let ids = table.as_slice()?;
        for row in 0..rows {
            push(&|edges| {
                ids[row * width..][..width].iter().filter(|&&id| id != -1).try_for_each(|&id| {
                    match plain_edge(graph, id) {
                        Some(edge) => edges.push(edge),
                        None => append_named(names, PyInt::new(py, id).into_any(), edges)?,
                    }
                    Ok(())
                })
            })?;
        }
    } else {
        for scenario in scenarios.try_iter()? {
            let scenario = scenario?;
            push(&|edges| append_edges(graph, names, &scenario, edges))?;
        }
    }
    Ok(lists)
}

pub fn vertex(graph: &Graph, index: i128) -> PyResult<Vertex> {
    match graph.n_shown_vertices() {
        n if (0..n as i128).contains(&index) => Ok(Vertex(index as u32)),
        n => Err(QueryError::new_err(format!("there is no vertex with index {index}: the graph has {n} vertices"))),
    }
}

pub fn vertices(graph: &Graph, indices: &Indices) -> PyResult<Vec<Vertex>> {
    indices.as_array().iter().map(|&index| vertex(graph, index.into())).collect()
}

/// `None` is every vertex.
pub fn terminals(graph: &Graph, sources: Option<Indices>, targets: Option<Indices>) -> PyResult<Terminals> {
    let side = |indices: Option<Indices>| indices.map(|indices| vertices(graph, &indices)).transpose();
    Terminals::new(graph, side(sources)?.as_deref(), side(targets)?.as_deref()).map_err(to_python)
}

pub fn vertex_ids(vertices: &[Vertex]) -> Vec<u32> {
    vertices.iter().map(|vertex| vertex.0).collect()
}

pub fn edge_ids(edges: &[Edge]) -> Vec<u32> {
    edges.iter().map(|edge| edge.0).collect()
}

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
pub type IndexArray<'py> = Array<'py, i64>;

pub fn index_array(py: Python<'_>, indices: impl Iterator<Item = u32>) -> IndexArray<'_> {
    PyArray1::from_iter(py, indices.map(i64::from))
}
