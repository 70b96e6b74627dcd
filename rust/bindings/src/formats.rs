//! Graph files. Python opens them, so that paths, file objects and their errors behave as usual.

use ftdiam::formats::{self, Column, Format, GraphFile, Labels, ReadOptions, Weight};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyRange};

use crate::graph::Graph;
use crate::run::run;

#[derive(FromPyObject)]
enum Picked {
    Position(usize),
    Name(String),
}

impl From<Picked> for Column {
    fn from(picked: Picked) -> Self {
        match picked {
            Picked::Position(position) => Self::Position(position),
            Picked::Name(name) => Self::Name(name),
        }
    }
}

/// A range, an array, a list of strings, or one string that holds a JSON list.
fn labels(py: Python, labels: Labels) -> PyResult<Bound<PyAny>> {
    Ok(match labels {
        Labels::Numbered(count) => PyRange::new(py, 1, count as isize + 1)?.into_any(),
        Labels::Integers(values) => PyArray1::from_vec(py, values).into_any(),
        Labels::Texts(values) => values.into_pyobject(py)?,
        Labels::Json(values) => format!("[{}]", values.join(",")).into_pyobject(py)?.into_any(),
    })
}

/// The fields of a [`GraphFile`].
#[pyfunction]
fn parse<'py>(
    content: &Bound<'py, PyBytes>,
    name: &str,
    format: Option<&str>,
    weight: Option<Picked>,
    directed: Option<bool>,
    endpoints: Option<(Picked, Picked)>,
) -> PyResult<Bound<'py, PyDict>> {
    let weight = match weight {
        None => Weight::Hops,
        Some(Picked::Name(name)) if name == "auto" => Weight::Auto,
        Some(Picked::Name(name)) if name == "geo" => Weight::Geo,
        Some(column) => Weight::Column(column.into()),
    };
    let endpoints = endpoints.map(|(tail, head)| [tail.into(), head.into()]);
    let options = ReadOptions { format: format.and_then(Format::named), weight, directed, endpoints };
    let (py, bytes) = (content.py(), content.as_bytes());
    let file: GraphFile = run(py, |control| formats::parse(bytes, name, &options, control))?;

    let fields = PyDict::new(py);
    fields.set_item("graph", Graph(file.graph))?;
    fields.set_item("labels", labels(py, file.labels)?)?;
    fields.set_item("aliases", file.aliases)?;
    fields.set_item("coordinates", PyArray1::from_vec(py, file.coordinates.into_flattened()))?;
    fields.set_item("keys", file.keys.map(|keys| labels(py, keys)).transpose()?)?;
    fields.set_item("zones", file.zones)?;
    fields.set_item("format", file.format.name())?;
    fields.set_item("length_field", file.length_field)?;
    fields.set_item("merged_pairs", file.merged_pairs)?;
    fields.set_item("warnings", file.warnings)?;
    Ok(fields)
}

#[pyfunction]
fn decompress<'py>(py: Python<'py>, content: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    Ok(PyBytes::new(py, &run(py, |control| formats::decompress(content, control))?))
}

/// The text, and a warning if its encoding had to be assumed.
#[pyfunction]
fn decode(py: Python, content: &[u8]) -> PyResult<(String, Option<String>)> {
    run(py, |control| {
        let content = formats::decompress(content, control)?;
        formats::decode(&content).map(|decoded| (decoded.text.into_owned(), decoded.warning))
    })
}

#[pyfunction]
fn endpoint_columns(names: Vec<String>) -> Option<(usize, usize)> {
    formats::endpoint_columns(&names.iter().map(String::as_str).collect::<Vec<_>>()).map(Into::into)
}

#[pyfunction]
fn great_circle_km(start: [f64; 2], end: [f64; 2]) -> f64 {
    formats::great_circle_km(start, end)
}

#[pyfunction]
fn merge_opposites(py: Python, graph: &Graph) -> PyResult<(Graph, bool)> {
    run(py, |control| formats::merge_opposites(&graph.0, control)).map(|(merged, all)| (Graph(merged), all))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("FORMATS", Format::NAMES.map(|(name, _)| name))?;
    module.add("LENGTH_NAMES", formats::LENGTH_NAMES)?;
    module.add_function(wrap_pyfunction!(parse, module)?)?;
    module.add_function(wrap_pyfunction!(decompress, module)?)?;
    module.add_function(wrap_pyfunction!(decode, module)?)?;
    module.add_function(wrap_pyfunction!(great_circle_km, module)?)?;
    module.add_function(wrap_pyfunction!(merge_opposites, module)?)?;
    module.add_function(wrap_pyfunction!(endpoint_columns, module)?)
}
