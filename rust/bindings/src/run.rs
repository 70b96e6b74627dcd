//! Running the core without the GIL, while Ctrl-C and progress bars still work.

use std::num::NonZeroUsize;

use ftdiam::Control;
use ftdiam::run::Progress;
use pyo3::prelude::*;

use crate::errors::{from_python, to_python};

/// The threads and memory that a call may use, and a `progress(stage, done, total)` to call while it runs.
#[pyclass(frozen, module = "ftdiam._core.run")]
#[derive(Default)]
pub struct Limits {
    threads: Option<NonZeroUsize>,
    max_memory: Option<u64>,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Limits {
    #[new]
    #[pyo3(signature = (threads=None, max_memory=None, progress=None))]
    fn new(threads: Option<NonZeroUsize>, max_memory: Option<u64>, progress: Option<Py<PyAny>>) -> Self {
        Self { threads, max_memory, progress }
    }
}

impl Limits {
    /// Runs `work` without the GIL. Signals are only seen on the calling thread, which is where the core polls.
    pub fn run<T: Send>(&self, py: Python, work: impl FnOnce(&Control) -> ftdiam::Result<T> + Send) -> PyResult<T> {
        let observe = |py: Python, Progress { stage, done, total, .. }| {
            py.check_signals()?;
            self.progress.as_ref().map_or(Ok(()), |progress| progress.call1(py, (stage, done, total)).map(drop))
        };
        py.detach(|| {
            // A daemon thread may still be here while the interpreter shuts down.
            let observer = |progress| match Python::try_attach(|py| observe(py, progress)) {
                Some(outcome) => outcome.map_err(from_python),
                None => Ok(()),
            };
            work(&Control::new().with_threads(self.threads).with_max_memory(self.max_memory).with_observer(&observer))
        })
        .map_err(to_python)
    }
}

/// [`Limits::run`] with no limits and no progress.
pub fn run<T: Send>(py: Python, work: impl FnOnce(&Control) -> ftdiam::Result<T> + Send) -> PyResult<T> {
    Limits::default().run(py, work)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Limits>()
}
