//! Graph files, data frames and lists. Python opens the files, so that paths, streams and their errors behave as usual.

use ftdiam::Vertex;
use ftdiam::formats::parts::{self, CELL_END, Cells, Draft, Field, Orientation};
use ftdiam::formats::{self, Column, Format, GraphFile, Labels, Naming, ReadOptions, Weight};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyRange};

use crate::arguments::Indices;
use crate::errors::to_python;
use crate::graph::Graph;
use crate::run::{Limits, run};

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

/// A column from Python. Text is UTF-8, with a zero byte after each cell.
#[derive(FromPyObject)]
enum GivenCells<'py> {
    Integers(PyReadonlyArray1<'py, i64>),
    Numbers(PyReadonlyArray1<'py, f64>),
    Text(Bound<'py, PyBytes>),
}

impl From<GivenCells<'_>> for Cells {
    fn from(given: GivenCells) -> Self {
        match given {
            GivenCells::Integers(values) => Self::Integers(values.as_array().to_vec()),
            GivenCells::Numbers(values) => Self::Numbers(values.as_array().to_vec()),
            GivenCells::Text(text) => Self::Text(String::from_utf8_lossy(text.as_bytes()).into_owned()),
        }
    }
}

fn cells(py: Python, cells: Cells) -> PyResult<Py<PyAny>> {
    match cells {
        Cells::Integers(values) => PyArray1::from_vec(py, values).into_py_any(py),
        Cells::Numbers(values) => PyArray1::from_vec(py, values).into_py_any(py),
        Cells::Text(text) => PyBytes::new(py, text.as_bytes()).into_py_any(py),
    }
}

#[derive(FromPyObject)]
struct GivenField<'py> {
    name: String,
    position: Option<usize>,
    cells: GivenCells<'py>,
}

fn fields(given: Vec<GivenField>) -> Vec<Field> {
    given.into_iter().map(|field| Field::new(field.name, field.position, field.cells.into())).collect()
}

#[derive(FromPyObject)]
struct GivenOptions {
    format: Option<String>,
    weight: Option<Picked>,
    directed: Option<bool>,
    endpoints: Option<(Picked, Picked)>,
    sheet: Option<Picked>,
}

impl From<GivenOptions> for ReadOptions {
    fn from(given: GivenOptions) -> Self {
        let weight = match given.weight {
            None => Weight::Hops,
            Some(Picked::Name(name)) if name == "auto" => Weight::Auto,
            Some(Picked::Name(name)) if name == "geo" => Weight::Geo,
            Some(column) => Weight::Column(column.into()),
        };
        let endpoints = given.endpoints.map(|(tail, head)| [tail.into(), head.into()]);
        let format = given.format.as_deref().and_then(Format::named);
        Self { format, weight, directed: given.directed, endpoints, sheet: given.sheet.map(Into::into) }
    }
}

/// What files and tables in memory both give. `naming` is the position of a column, or "key".
fn outcome<'py>(py: Python<'py>, file: &GraphFile) -> PyResult<Bound<'py, PyDict>> {
    let naming = file.rows.naming.map(|naming| match naming {
        Naming::Field(field) => field.into_py_any(py),
        Naming::Keys => "key".into_py_any(py),
    });
    let found = PyDict::new(py);
    found.set_item("graph", Graph(file.graph.clone()))?;
    found.set_item("naming", naming.transpose()?)?;
    found.set_item("key_field", file.rows.key_field)?;
    found.set_item("measured_field", file.rows.length_field)?;
    found.set_item("warnings", &file.warnings)?;
    Ok(found)
}

/// The fields of a [`GraphFile`].
#[pyfunction]
fn parse<'py>(content: &Bound<'py, PyBytes>, name: &str, options: GivenOptions) -> PyResult<Bound<'py, PyDict>> {
    let (py, bytes, options) = (content.py(), content.as_bytes(), options.into());
    let file = run(py, |control| formats::parse(bytes, name, &options, control))?;
    let found = outcome(py, &file)?;
    let column = |field: Field| Ok((field.name, cells(py, field.cells)?, field.holds_strings));
    found.set_item("labels", labels(py, file.labels)?)?;
    found.set_item("aliases", file.aliases)?;
    found.set_item("coordinates", PyArray1::from_vec(py, file.coordinates.into_flattened()))?;
    found.set_item("keys", file.rows.keys.map(|keys| labels(py, keys)).transpose()?)?;
    found.set_item("columns", file.rows.fields.into_iter().map(column).collect::<PyResult<Vec<_>>>()?)?;
    found.set_item("stated_zones", file.rows.stated_zones)?;
    found.set_item("crs", file.rows.crs)?;
    found.set_item("delimiter", file.rows.delimiter)?;
    found.set_item("format", file.format.name())?;
    found.set_item("length_field", file.length_field)?;
    found.set_item("merged_pairs", file.merged_pairs)?;
    Ok(found)
}

/// The fields of a [`parts::DemandFile`].
#[pyfunction]
fn parse_demands<'py>(content: &Bound<'py, PyBytes>, name: &str, limits: &Limits) -> PyResult<Bound<'py, PyDict>> {
    let (py, bytes) = (content.py(), content.as_bytes());
    let (file, found) = (limits.run(py, |control| parts::parse_demands(bytes, name, control))?, PyDict::new(py));
    found.set_item("labels", labels(py, file.labels)?)?;
    found.set_item("lines", file.lines)?;
    found.set_item("names", file.names)?;
    found.set_item("pairs", PyArray1::from_iter(py, file.pairs.as_flattened().iter().map(|end| end.0)))?;
    found.set_item("volumes", PyArray1::from_vec(py, file.volumes))?;
    found.set_item("limits", PyArray1::from_vec(py, file.limits))?;
    found.set_item("zones", file.zones)?;
    found.set_item("is_bare", file.is_bare)?;
    found.set_item("warnings", file.warnings)?;
    Ok(found)
}

/// By position.
#[derive(IntoPyObject)]
struct DemandColumns {
    ends: [usize; 2],
    volume: Option<usize>,
    limit: Option<usize>,
    warnings: Vec<String>,
}

#[pyfunction]
fn demand_columns(columns: Vec<(String, bool)>) -> PyResult<DemandColumns> {
    let (names, is_numeric): (Vec<&str>, Vec<bool>) = columns.iter().map(|(name, flag)| (&**name, *flag)).unzip();
    let found = parts::demand_columns(&names, &is_numeric).map_err(to_python)?;
    Ok(DemandColumns { ends: found.ends, volume: found.volume, limit: found.limit, warnings: found.warnings })
}

/// A graph or a table in memory, with its vertices numbered.
#[derive(FromPyObject)]
struct GivenGraph<'py> {
    labels: GivenCells<'py>,
    tails: Indices<'py>,
    heads: Indices<'py>,
    fields: Vec<GivenField<'py>>,
    orientation: String,
    aliases: Vec<Option<String>>,
    coordinates: PyReadonlyArray1<'py, f64>,
    index_column: Option<usize>,
}

/// A position in `options.weight` is one among the fields.
#[pyfunction]
fn assemble<'py>(py: Python<'py>, given: GivenGraph<'py>, options: GivenOptions) -> PyResult<Bound<'py, PyDict>> {
    let mut draft = Draft { aliases: given.aliases, index_column: given.index_column, ..Draft::default() };
    draft.labels = match Cells::from(given.labels) {
        Cells::Integers(values) => Labels::Integers(values),
        other => Labels::Texts(other.texts().map(Into::into).collect()),
    };
    let ends = given.tails.as_array().into_iter().zip(given.heads.as_array());
    draft.ends = ends.map(|(&tail, &head)| [Vertex(tail), Vertex(head)]).collect();
    draft.coordinates = given.coordinates.as_slice()?.as_chunks().0.to_vec();
    draft.attributes.fields = fields(given.fields);
    draft.orientation = match &*given.orientation {
        "rows" => Orientation::Rows,
        "matrix" => Orientation::Matrix,
        "arcs" => Orientation::Given,
        "edges" => Orientation::Undirected,
        other => return Err(PyValueError::new_err(format!("no orientation is called {other}"))),
    };
    let options = ReadOptions::from(options);
    let file = run(py, |control| {
        match options.weight {
            Weight::Column(Column::Position(field)) => draft.measure(field),
            _ => draft.measure_by_name(&options.weight),
        }?;
        draft.finish(Format::Csv, &options, control)
    })?;
    outcome(py, &file)
}

/// The positions of the tails and the heads, and of the lengths.
#[pyfunction]
fn frame_columns(
    py: Python,
    given: Vec<GivenField>,
    has_header: bool,
    options: GivenOptions,
) -> PyResult<([usize; 2], Option<usize>)> {
    let (fields, options) = (fields(given), options.into());
    run(py, |_| parts::frame_columns(&fields, has_header, &options))
}

/// A file's column as integers or numbers; `None` if it is text.
#[pyfunction]
fn typed(py: Python, text: GivenCells, delimiter: Option<u8>) -> PyResult<Option<Py<PyAny>>> {
    let text = Cells::from(text);
    run(py, |_| Ok(text.typed(delimiter)))?.map(|typed| cells(py, typed)).transpose()
}

#[pyclass(frozen, module = "ftdiam._core.formats")]
struct ListFile(parts::ListFile);

#[pymethods]
impl ListFile {
    #[new]
    fn new(py: Python, content: &[u8]) -> PyResult<Self> {
        run(py, |control| parts::ListFile::open(content, control)).map(Self)
    }

    #[getter]
    fn is_workbook(&self) -> bool {
        self.0.is_workbook
    }

    fn delimiters(&self) -> Vec<char> {
        self.0.delimiters().into_iter().map(char::from).collect()
    }

    /// The line, the cells, and whether the row looks like a comment.
    fn rows(&self, py: Python, delimiter: char) -> PyResult<Vec<(u64, Vec<String>, bool)>> {
        let rows = run(py, |control| self.0.rows(delimiter as u8, control))?;
        Ok(rows.into_iter().map(|row| (row.line, row.cells, row.is_comment)).collect())
    }
}

/// `None` for a workbook, which is no text.
#[pyfunction]
fn unpacked_text<'py>(py: Python<'py>, content: &[u8]) -> PyResult<Option<Bound<'py, PyBytes>>> {
    let content = run(py, |control| parts::decompress(content, control))?;
    Ok((!parts::is_workbook(&content)).then(|| PyBytes::new(py, &content)))
}

#[pyfunction]
fn endpoint_columns(names: Vec<String>) -> Option<(usize, usize)> {
    parts::endpoint_columns(&names.iter().map(String::as_str).collect::<Vec<_>>()).map(Into::into)
}

#[pyfunction]
fn plain_name(name: &str) -> String {
    parts::plain_name(name)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("FORMATS", Format::NAMES.map(|(name, _)| name))?;
    module.add("ID_NAMES", [&parts::ID_NAMES[..], &parts::WAY_NAMES].concat())?;
    module.add("CELL_END", CELL_END)?;
    module.add_class::<ListFile>()?;
    module.add_function(wrap_pyfunction!(parse, module)?)?;
    module.add_function(wrap_pyfunction!(parse_demands, module)?)?;
    module.add_function(wrap_pyfunction!(demand_columns, module)?)?;
    module.add_function(wrap_pyfunction!(assemble, module)?)?;
    module.add_function(wrap_pyfunction!(frame_columns, module)?)?;
    module.add_function(wrap_pyfunction!(typed, module)?)?;
    module.add_function(wrap_pyfunction!(unpacked_text, module)?)?;
    module.add_function(wrap_pyfunction!(plain_name, module)?)?;
    module.add_function(wrap_pyfunction!(endpoint_columns, module)?)
}
