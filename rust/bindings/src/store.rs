//! Oracles and DSOs as files, and as bytes for pickle.

use std::any::Any;
use std::path::{Path, PathBuf};

use ftdiam::codec::{Reader, Writer, invalid};
use ftdiam::dso::Outside;
use ftdiam::store::{self, Index};
use ftdiam::{Control, Error, Result, Vertex};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::dso::{AllPairs, SingleSource};
use crate::errors::from_python;
use crate::graph::Graph;
use crate::oracle::Oracle;
use crate::python_dso::{Handle, PythonDso};
use crate::run::{Limits, run};

fn index_of(core: &Bound<PyAny>) -> PyResult<Index> {
    if let Ok(dso) = core.cast::<AllPairs>() {
        Ok(Index::AllPairs(dso.get().index.clone()))
    } else if let Ok(dso) = core.cast::<SingleSource>() {
        Ok(Index::SingleSource(dso.get().index.clone()))
    } else {
        Ok(Index::Oracle(core.cast::<Oracle>()?.get().index.clone()))
    }
}

fn core_of(py: Python, index: Index) -> PyResult<Py<PyAny>> {
    match index {
        Index::Oracle(oracle) => Oracle::new(oracle).into_py_any(py),
        Index::AllPairs(dso) => AllPairs::new(dso).into_py_any(py),
        Index::SingleSource(dso) => SingleSource::new(dso).into_py_any(py),
    }
}

/// Makes an I/O error what `open` would raise: the right subclass, with `errno` and `filename`.
fn naming(path: &Path, error: Error) -> Error {
    let Error::Io(error) = error else { return error };
    from_python(match error.raw_os_error() {
        Some(code) if cfg!(unix) => {
            let message = error.to_string().replace(&format!(" (os error {code})"), "");
            PyOSError::new_err((code, message, path.as_os_str().to_owned()))
        }
        _ => std::io::Error::new(error.kind(), format!("{}: {error}", path.display())).into(),
    })
}

#[pyfunction]
fn save(path: PathBuf, core: &Bound<PyAny>, attachment: &[u8], limits: &Limits) -> PyResult<()> {
    let index = index_of(core)?;
    limits.run(core.py(), |control| store::save(&path, &index, attachment, control).map_err(|e| naming(&path, e)))
}

#[derive(IntoPyObject)]
struct Saved {
    graph: Graph,
    /// The oracle or DSO.
    core: Py<PyAny>,
    tag: String,
    attachment: Py<PyBytes>,
}

#[pyfunction]
fn load(py: Python, path: PathBuf, limits: &Limits) -> PyResult<Saved> {
    let saved = limits.run(py, |control| store::load(&path, control).map_err(|error| naming(&path, error)))?;
    let (graph, attachment) = (Graph(saved.index.graph().clone()), PyBytes::new(py, &saved.attachment).unbind());
    Ok(Saved { graph, core: core_of(py, saved.index)?, tag: saved.tag, attachment })
}

/// The index without its graph, and the DSOs written in Python that it leaves to pickle.
#[pyfunction]
fn to_bytes<'py>(core: &Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyBytes>, Vec<Handle>)> {
    let (index, mut bytes, mut handles) = (index_of(core)?, Vec::new(), Vec::new());
    let nbytes: u64 = core.getattr("nbytes")?.extract()?;
    run(core.py(), |control| {
        // The array grows by doubling, and is then copied.
        Control::require_address_space(3 * nbytes, "pickling it")?;
        let mut writer = Writer::new(&mut bytes, control)?.with_outside(&mut handles);
        index.write(&mut writer)?;
        writer.finish()
    })?;
    let handles = handles.into_iter().filter_map(|handle| handle.downcast().ok()).map(|handle| *handle);
    Ok((PyBytes::new(core.py(), &bytes), handles.collect()))
}

/// The caller keeps `handles` alive for as long as the result.
#[pyfunction]
fn from_bytes(py: Python, graph: &Graph, bytes: &[u8], handles: Vec<Handle>) -> PyResult<Py<PyAny>> {
    let bridges = |position: usize, graph: &ftdiam::Graph| -> Result<Box<dyn Any>> {
        let (bridge, source) = handles.get(position).ok_or_else(|| invalid("a DSO written in Python"))?;
        let dso = Python::attach(|py| PythonDso::new(&Graph(graph.clone()), Vertex(*source), bridge.bind(py)))
            .map_err(from_python)?;
        Ok(Box::new(Outside { all_pairs: dso.clone(), single_source: dso }))
    };
    let index = run(py, |control| {
        let source = &mut &*bytes;
        let mut reader = Reader::new(source, bytes.len() as u64, control)?.with_outside(&bridges);
        let index = Index::read(&mut reader, &graph.0)?;
        reader.finish().map(|_| index)
    })?;
    core_of(py, index)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("MAGIC", PyBytes::new(module.py(), &store::MAGIC))?;
    module.add_function(wrap_pyfunction!(save, module)?)?;
    module.add_function(wrap_pyfunction!(load, module)?)?;
    module.add_function(wrap_pyfunction!(to_bytes, module)?)?;
    module.add_function(wrap_pyfunction!(from_bytes, module)?)
}
