//! What every oracle can do. The functions that build them are in `reductions` and `exact`.

use std::any::Any;
use std::sync::Arc;

use ftdiam::oracle::{self, Pool, Session};
use numpy::PyArray1;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::arguments::{self, IndexArray, index_array};
use crate::run::{Limits, run};

#[pyclass(frozen, module = "ftdiam._core.oracle")]
pub struct Oracle {
    pub index: Arc<dyn oracle::Oracle>,
    pub sessions: Pool<Box<dyn Session>>,
}

impl Oracle {
    pub fn new(index: Arc<dyn oracle::Oracle>) -> Self {
        let shared = index.clone();
        Self { index, sessions: Pool::new(move || shared.clone().session()) }
    }

    pub fn downcast<T: Any>(&self) -> PyResult<&T> {
        (&*self.index as &dyn Any).downcast_ref().ok_or_else(|| PyTypeError::new_err("not this kind of oracle"))
    }
}

#[pymethods]
impl Oracle {
    #[getter]
    fn intact(&self) -> f64 {
        self.index.intact()
    }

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

    /// The indices of the sources and of the targets.
    fn terminals<'py>(&self, py: Python<'py>) -> (IndexArray<'py>, IndexArray<'py>) {
        let (terminals, shown) =
            (self.index.terminals(), |vertex: &ftdiam::Vertex| self.index.graph().shown(*vertex).0);
        [&terminals.sources, &terminals.targets].map(|side| index_array(py, side.members().iter().map(shown))).into()
    }

    fn query(&self, names: &Bound<PyAny>, failures: &Bound<PyAny>) -> PyResult<f64> {
        let failures = arguments::failures(self.index.graph(), names, failures)?;
        run(names.py(), |control| self.sessions.lease().query(&failures, control))
    }

    fn query_many<'py>(
        &self,
        names: &Bound<'py, PyAny>,
        scenarios: &Bound<PyAny>,
        limits: &Limits,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let scenarios = arguments::scenarios(self.index.graph(), names, scenarios)?;
        let answers =
            limits.run(names.py(), |control| oracle::query_many(&*self.index, &self.sessions, &scenarios, control))?;
        Ok(PyArray1::from_vec(names.py(), answers))
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Oracle>()
}
