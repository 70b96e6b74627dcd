//! The worst case and availability. Python drives the rounds, and knows the names.

use std::time::{Duration, Instant};

use ftdiam::analysis::{self, Availability, Effort, Round};
use ftdiam::oracle::exact::ExactOracle;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::analysis::{Ragged, candidates};
use crate::arguments::Array;
use crate::demands::demand_oracle;
use crate::oracle::Oracle;
use crate::run::Limits;

/// An attack's distance in units, and the number of its pair.
type Rank = (u128, u64);
/// The value, the rank, the pair and the candidates.
type Best = (f64, Rank, [u32; 2], Vec<u32>);

fn unpacked(best: analysis::Best) -> Best {
    (best.value, best.rank, best.pair.map(|end| end.0), best.candidates)
}

fn deadline(seconds: f64) -> Option<Instant> {
    Instant::now().checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
}

#[pyclass(frozen, module = "ftdiam._core.branching")]
struct Attack(analysis::Attack);

#[pymethods]
impl Attack {
    #[new]
    fn new(oracle: &Bound<Oracle>, edges: Ragged, vertices: Ragged, k: usize, limits: &Limits) -> PyResult<Self> {
        let (index, candidates) = (&oracle.get().index, candidates(edges, vertices)?);
        limits.run(oracle.py(), |control| analysis::Attack::new(&**index, candidates, k, control)).map(Self)
    }

    #[getter]
    fn count(&self) -> u64 {
        self.0.count()
    }

    /// The best attack if it beats the `floor`, and an upper bound unless the `seconds` ran out.
    fn run(
        &self,
        range: (u64, u64),
        floor: Option<Rank>,
        tolerance: f64,
        is_scouting: bool,
        seconds: f64,
        limits: &Bound<Limits>,
    ) -> PyResult<(Option<Best>, Option<f64>)> {
        let round = Round { floor, tolerance, is_scouting, deadline: deadline(seconds) };
        let outcome = limits.get().run(limits.py(), |control| self.0.run(range.0..range.1, round, control))?;
        Ok((outcome.best.map(unpacked), outcome.upper))
    }

    fn settle(&self, py: Python, rank: Rank, limits: &Limits) -> PyResult<Best> {
        limits.run(py, |control| self.0.settle(rank, control)).map(unpacked)
    }

    fn cut(&self, py: Python, limits: &Limits) -> PyResult<Option<Vec<u32>>> {
        limits.run(py, |control| self.0.cut(control))
    }
}

/// The same index, with or without the pairs that are cut apart. None may be so when intact.
#[pyfunction]
fn skipping(oracle: &Oracle, skips: bool) -> PyResult<Oracle> {
    Ok(match oracle.downcast::<ExactOracle>() {
        Ok(exact) => Oracle::new(exact.skipping(skips)),
        Err(_) => Oracle::new(demand_oracle(oracle)?.skipping(skips)),
    })
}

/// By demand the two ends, whether they are close enough, and the main cause; the blame of each candidate; and the demand
/// that made it give up.
type Bounds<'py> = ([Array<'py, f64>; 2], Array<'py, bool>, Array<'py, u32>, Array<'py, f64>, Option<usize>);

#[pyfunction]
fn availability<'py>(
    oracle: &Oracle,
    edges: Ragged,
    vertices: Ragged,
    probabilities: PyReadonlyArray1<'py, f64>,
    tolerance: f64,
    seconds: f64,
    limits: &Limits,
) -> PyResult<Bounds<'py>> {
    let (py, index, candidates) = (probabilities.py(), demand_oracle(oracle)?, candidates(edges, vertices)?);
    let (probabilities, effort) =
        (probabilities.as_array().to_vec(), Effort { tolerance, deadline: deadline(seconds) });
    let found = limits.run(py, |control| Availability::new(&index, candidates, &probabilities, effort, control))?;
    let demands = || found.demands.iter();
    Ok((
        [
            PyArray1::from_iter(py, demands().map(|each| each.low)),
            PyArray1::from_iter(py, demands().map(|each| each.high)),
        ],
        PyArray1::from_iter(py, demands().map(|each| each.is_tight)),
        PyArray1::from_iter(py, demands().map(|each| each.cause)),
        PyArray1::from_slice(py, &found.blame),
        found.hopeless,
    ))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Attack>()?;
    module.add_function(wrap_pyfunction!(skipping, module)?)?;
    module.add_function(wrap_pyfunction!(availability, module)?)
}
