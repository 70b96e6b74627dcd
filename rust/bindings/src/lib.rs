//! The extension module `ftdiam._core`: conversion, errors, the GIL and signals. No algorithm lives here.
//!
//! A result of several parts is a struct that derives `IntoPyObject`. Python gets a dict, which the stubs type.

mod analysis;
mod arguments;
mod benchmarks;
mod branching;
mod demands;
mod dso;
mod errors;
mod exact;
mod formats;
mod graph;
mod oracle;
mod python_dso;
mod reductions;
mod run;
mod store;

use pyo3::prelude::*;

type Register = fn(&Bound<PyModule>) -> PyResult<()>;

#[pymodule]
fn _core(core: &Bound<PyModule>) -> PyResult<()> {
    core.add("__version__", env!("CARGO_PKG_VERSION"))?;
    let submodules: &[(&str, Register)] = &[
        ("analysis", analysis::register),
        ("benchmarks", benchmarks::register),
        ("branching", branching::register),
        ("demands", demands::register),
        ("dso", dso::register),
        ("exact", exact::register),
        ("formats", formats::register),
        ("graph", graph::register),
        ("oracle", oracle::register),
        ("python_dso", python_dso::register),
        ("reductions", reductions::register),
        ("run", run::register),
        ("store", store::register),
    ];
    let imported = core.py().import("sys")?.getattr("modules")?;
    for &(name, register) in submodules {
        let path = format!("ftdiam._core.{name}");
        let module = PyModule::new(core.py(), &path)?;
        register(&module)?;
        core.add(name, &module)?;
        imported.set_item(path, module)?;
    }
    Ok(())
}
