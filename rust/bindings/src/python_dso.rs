//! DSOs written in Python, behind the core's traits.
//!
//! Each query makes one call to a Python *bridge*, which asks the user's DSO and checks its answers. The bridge is held
//! by a weak reference, and kept alive by the Python oracle, so that the garbage collector sees every cycle.

use std::sync::Arc;

use ftdiam::codec::Writer;
use ftdiam::dso::{AllPairsDso, AllPairsSession, Dso, SingleSourceDso, SingleSourceSession};
use ftdiam::{Control, Error, Failures, Result, Vertex};
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyWeakrefReference};

use crate::arguments::vertex_ids;
use crate::dso::{AllPairs, SingleSource};
use crate::errors::from_python;
use crate::graph::Graph;

/// A bridge and its source, as pickle keeps them.
pub type Handle = (Py<PyAny>, u32);

pub struct PythonDso {
    bridge: Py<PyWeakrefReference>,
    graph: ftdiam::Graph,
    source: Vertex,
    stretch: f64,
    sensitivity: Option<usize>,
    nbytes: usize,
}

impl PythonDso {
    pub fn new(graph: &Graph, source: Vertex, bridge: &Bound<PyAny>) -> PyResult<Arc<Self>> {
        Ok(Arc::new(Self {
            bridge: PyWeakrefReference::new(bridge)?.unbind(),
            graph: graph.0.clone(),
            source,
            stretch: bridge.getattr("stretch")?.extract()?,
            sensitivity: bridge.getattr("sensitivity")?.extract()?,
            nbytes: bridge.getattr("nbytes")?.extract()?,
        }))
    }

    fn ask(&self, from: &[Vertex], to: &[Vertex], failures: &Failures, distances: &mut [f64]) -> Result<()> {
        let answers = Python::attach(|py| -> PyResult<Vec<f64>> {
            // A DSO written in C runs no bytecode, so nothing else would notice Ctrl-C.
            py.check_signals()?;
            let failures = PyTuple::new(py, failures.edges().iter().map(|edge| edge.0))?;
            self.bridge.bind(py).call0()?.call1((vertex_ids(from), vertex_ids(to), failures))?.extract()
        });
        let answers = answers.map_err(from_python)?;
        if answers.len() != distances.len() {
            return Err(Error::Dso(format!("the DSO gave {} answers for {} pairs", answers.len(), distances.len())));
        }
        distances.copy_from_slice(&answers);
        Ok(())
    }
}

impl Dso for PythonDso {
    fn graph(&self) -> &ftdiam::Graph {
        &self.graph
    }

    fn stretch(&self) -> f64 {
        self.stretch
    }

    fn sensitivity(&self) -> Option<usize> {
        self.sensitivity
    }

    fn nbytes(&self) -> usize {
        self.nbytes
    }

    /// Threads would only queue for the GIL, and users' DSOs need not be thread-safe.
    fn is_concurrent(&self) -> bool {
        false
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        let (handle, name): (Handle, String) = Python::attach(|py| {
            let bridge = self.bridge.bind(py).call0()?;
            let name = bridge.getattr("dso")?.get_type().name()?.to_string();
            Ok(((bridge.unbind(), self.source.0), name))
        })
        .map_err(from_python)?;
        writer.outside(Box::new(handle), || {
            Error::Dso(format!(
                "cannot save: the DSO {name} is written in Python, and a saved file holds no code; use pickle, or a \
                 built-in DSO"
            ))
        })
    }
}

struct Session(Arc<PythonDso>);

impl AllPairsDso for PythonDso {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        Box::new(Session(self))
    }
}

impl AllPairsSession for Session {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        _: &Control,
    ) -> Result<()> {
        self.0.ask(from, to, failures, distances)
    }
}

impl SingleSourceDso for PythonDso {
    fn source(&self) -> Vertex {
        self.source
    }

    fn session(self: Arc<Self>) -> Box<dyn SingleSourceSession> {
        Box::new(Session(self))
    }
}

impl SingleSourceSession for Session {
    fn distances(&mut self, to: &[Vertex], failures: &Failures, distances: &mut [f64], _: &Control) -> Result<()> {
        self.0.ask(&[self.0.source], to, failures, distances)
    }
}

#[pyfunction]
fn all_pairs(graph: &Graph, bridge: &Bound<PyAny>) -> PyResult<AllPairs> {
    Ok(AllPairs::new(PythonDso::new(graph, Vertex::NONE, bridge)?))
}

#[pyfunction]
fn single_source(graph: &Graph, source: i128, bridge: &Bound<PyAny>) -> PyResult<SingleSource> {
    Ok(SingleSource::new(PythonDso::new(graph, graph.vertex(source)?, bridge)?))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(all_pairs, module)?)?;
    module.add_function(wrap_pyfunction!(single_source, module)?)
}
