//! Sweeps, simulations and criticality over ranges of scenario numbers. Python joins the ranges and knows the names.

use std::sync::Mutex;

use ftdiam::analysis::{self, Candidates, Keep, Order, Ranked, Tally};
use ftdiam::codec::{Reader, Writer};
use ftdiam::graph::Lists;
use ftdiam::{Edge, Vertex};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments::{Array, IndexArray, Indices};
use crate::demands::demand_oracle;
use crate::errors::to_python;
use crate::graph::Graph;
use crate::oracle::Oracle;
use crate::run::{Limits, run};

/// Where each list starts, and the items.
pub type Ragged<'py> = (Indices<'py>, Indices<'py>);

#[derive(IntoPyObject)]
struct Findings<'py> {
    numbers: Array<'py, u64>,
    values: Array<'py, f64>,
    /// A row for each. One that is not known is twice `2**32 - 1`.
    pairs: Bound<'py, PyArray2<u32>>,
    n_disconnecting: u64,
    disconnecting: Array<'py, u64>,
}

fn lists<T>((starts, items): Ragged, item: fn(u32) -> T) -> PyResult<Lists<T>> {
    Lists::from_parts(starts.as_array().to_vec(), items.as_array().iter().copied().map(item).collect())
        .ok_or_else(|| PyValueError::new_err("the starts do not fit the items"))
}

pub fn candidates(edges: Ragged, vertices: Ragged) -> PyResult<Candidates> {
    Candidates::new(lists(edges, Edge)?, lists(vertices, Vertex)?).map_err(to_python)
}

#[pyclass(frozen, module = "ftdiam._core.analysis")]
struct Sweep(analysis::Sweep);

#[pymethods]
impl Sweep {
    #[new]
    fn new(oracle: &Bound<Oracle>, edges: Ragged, vertices: Ragged, k: usize) -> PyResult<Self> {
        let (index, candidates) = (oracle.get().index.clone(), candidates(edges, vertices)?);
        run(oracle.py(), |_| analysis::Sweep::new(index, candidates, k)).map(Self)
    }

    #[getter]
    fn count(&self) -> u64 {
        self.0.count()
    }

    #[staticmethod]
    fn members(n: usize, k: usize, number: u64) -> PyResult<Vec<u32>> {
        analysis::Sweep::members_among(n, k, number).map_err(to_python)
    }

    #[staticmethod]
    fn require_room(py: Python, count: u64, limits: &Limits) -> PyResult<()> {
        limits.run(py, |control| analysis::Sweep::require_room(count, control))
    }

    /// `before` is a number and a value.
    fn run<'py>(
        &self,
        range: (u64, u64),
        top: Option<usize>,
        limit: Option<f64>,
        before: Option<(u64, f64)>,
        disconnecting: Option<usize>,
        limits: &Bound<'py, Limits>,
    ) -> PyResult<Findings<'py>> {
        let (py, before) = (limits.py(), before.map(|(number, value)| Ranked { number, value, pair: None }));
        let keep = Keep { top, limit, before, disconnecting };
        let found = limits.get().run(py, |control| self.0.run(range.0..range.1, keep, control))?;
        let ranking = found.ranking.iter();
        let pairs = ranking.clone().flat_map(|ranked| ranked.pair.unwrap_or([Vertex::NONE; 2])).map(|vertex| vertex.0);
        Ok(Findings {
            numbers: PyArray1::from_iter(py, ranking.clone().map(|ranked| ranked.number)),
            values: PyArray1::from_iter(py, ranking.map(|ranked| ranked.value)),
            pairs: PyArray1::from_iter(py, pairs).reshape([found.ranking.len(), 2])?,
            n_disconnecting: found.n_disconnecting,
            disconnecting: PyArray1::from_vec(py, found.disconnecting),
        })
    }
}

#[pyclass(frozen, module = "ftdiam._core.analysis")]
struct Simulation(analysis::Simulation);

#[pymethods]
impl Simulation {
    #[new]
    fn new(
        oracle: &Bound<Oracle>,
        edges: Ragged,
        vertices: Ragged,
        probabilities: PyReadonlyArray1<f64>,
        seed: u64,
    ) -> PyResult<Self> {
        let (index, candidates) = (oracle.get().index.clone(), candidates(edges, vertices)?);
        let probabilities = probabilities.as_array().to_vec();
        run(oracle.py(), |_| analysis::Simulation::new(index, candidates, &probabilities, seed)).map(Self)
    }

    fn members(&self, number: u64) -> Vec<u32> {
        self.0.members(number)
    }

    #[staticmethod]
    fn require_room(py: Python, count: u64, limits: &Limits) -> PyResult<()> {
        limits.run(py, |control| analysis::Simulation::require_room(count, control))
    }

    fn run<'py>(&self, py: Python<'py>, range: (u64, u64), limits: &Limits) -> PyResult<Array<'py, f64>> {
        Ok(PyArray1::from_vec(py, limits.run(py, |control| self.0.run(range.0..range.1, control))?))
    }
}

/// It keeps the tally of all the ranges that it has run or been given.
#[pyclass(frozen, module = "ftdiam._core.analysis")]
struct Criticality {
    study: analysis::Criticality,
    tally: Mutex<Option<Tally>>,
}

#[derive(IntoPyObject)]
struct Harms<'py> {
    numbers: Array<'py, u64>,
    totals: Array<'py, f64>,
    n_losing: u64,
    worst: Array<'py, f64>,
    causes: Array<'py, u64>,
}

impl Criticality {
    fn take(&self) -> Option<Tally> {
        self.tally.lock().ok()?.take()
    }

    fn keep(&self, part: Tally) {
        if let Ok(mut tally) = self.tally.lock() {
            *tally = Some(match tally.take() {
                Some(earlier) => self.study.merge(earlier, part),
                None => part,
            });
        }
    }
}

#[pymethods]
impl Criticality {
    /// `first` is the position of the total that counts first.
    #[new]
    fn new(
        oracle: &Bound<Oracle>,
        edges: Ragged,
        vertices: Ragged,
        k: usize,
        first: usize,
        top: Option<usize>,
    ) -> PyResult<Self> {
        let (index, candidates) = (demand_oracle(oracle.get())?, candidates(edges, vertices)?);
        let order = [Order::Lost, Order::Late, Order::Delay][first.min(2)];
        let study = run(oracle.py(), |control| analysis::Criticality::new(index, candidates, k, order, top, control))?;
        Ok(Self { study, tally: Mutex::default() })
    }

    #[getter]
    fn count(&self) -> u64 {
        self.study.count()
    }

    fn require_room(&self, py: Python, limits: &Limits) -> PyResult<()> {
        limits.run(py, |control| self.study.require_room(self.study.count(), control))
    }

    fn run_all(&self, py: Python, limits: &Limits) -> PyResult<()> {
        limits.run(py, |control| self.study.run(0..self.study.count(), control).map(|tally| self.keep(tally)))
    }

    /// For another one's `absorb`.
    fn run<'py>(&self, py: Python<'py>, range: (u64, u64), limits: &Limits) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        limits.run(py, |control| {
            let mut writer = Writer::new(&mut bytes, control)?;
            self.study.run(range.0..range.1, control)?.write(&mut writer).and_then(|()| writer.finish())
        })?;
        Ok(PyBytes::new(py, &bytes))
    }

    fn absorb(&self, py: Python, part: &[u8]) -> PyResult<()> {
        run(py, |control| {
            Tally::read(&mut Reader::new(&mut &*part, part.len() as u64, control)?).map(|part| self.keep(part))
        })
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Harms<'py>> {
        let tally = self.take().ok_or_else(|| PyValueError::new_err("nothing was run"))?;
        let (numbers, totals, (distances, causes)) = run(py, |_| {
            let (numbers, totals): (Vec<_>, Vec<_>) =
                self.study.ranking(&tally).map(|(number, harm)| (number, [harm.lost, harm.late, harm.delay])).unzip();
            Ok((numbers, totals.into_flattened(), self.study.worst_cases(&tally)))
        })?;
        let [numbers, causes] = [numbers, causes].map(|values| PyArray1::from_vec(py, values));
        let [totals, worst] = [totals, distances].map(|values| PyArray1::from_vec(py, values));
        Ok(Harms { numbers, totals, n_losing: tally.n_losing, worst, causes })
    }
}

/// The positions of scenarios in the order of a ranking. The sort is quick on rankings that were laid end to end.
#[pyfunction]
fn ranking_order<'py>(numbers: PyReadonlyArray1<'py, u64>, values: PyReadonlyArray1<f64>) -> PyResult<IndexArray<'py>> {
    let ranked = |(&number, &value)| Ranked { number, value, pair: None };
    let scenarios: Vec<Ranked> = numbers.as_array().iter().zip(values.as_array()).map(ranked).collect();
    let order = run(numbers.py(), |_| {
        let mut order: Vec<i64> = (0..scenarios.len() as i64).collect();
        order.sort_by_key(|&position| scenarios[position as usize]);
        Ok(order)
    })?;
    Ok(PyArray1::from_vec(numbers.py(), order))
}

#[pyfunction]
fn is_concurrent(oracle: &Oracle) -> bool {
    oracle.index.is_concurrent()
}

/// x and y of each vertex in turn.
#[pyfunction]
fn layout<'py>(py: Python<'py>, graph: &Graph, limits: &Limits) -> PyResult<Array<'py, f64>> {
    let points = limits.run(py, |control| analysis::layout(&graph.0, control))?;
    Ok(PyArray1::from_slice(py, points[..graph.0.n_shown_vertices()].as_flattened()))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Sweep>()?;
    module.add_class::<Simulation>()?;
    module.add_class::<Criticality>()?;
    module.add_function(wrap_pyfunction!(ranking_order, module)?)?;
    module.add_function(wrap_pyfunction!(is_concurrent, module)?)?;
    module.add_function(wrap_pyfunction!(layout, module)?)
}
