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

/// Python only hands it back.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct Rank {
    distance: u128,
    number: u64,
}

impl From<Rank> for analysis::Rank {
    fn from(Rank { distance, number }: Rank) -> Self {
        Self { distance, number }
    }
}

#[derive(IntoPyObject)]
struct Best {
    value: f64,
    rank: Rank,
    pair: [u32; 2],
    members: Vec<u32>,
}

impl From<analysis::Best> for Best {
    fn from(best: analysis::Best) -> Self {
        let rank = Rank { distance: best.rank.distance, number: best.rank.number };
        Self { value: best.value, rank, pair: best.pair.map(|end| end.0), members: best.candidates }
    }
}

#[derive(IntoPyObject)]
struct Outcome {
    /// If it beats the floor.
    best: Option<Best>,
    /// `None` if time ran out.
    upper: Option<f64>,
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

    fn run(
        &self,
        range: (u64, u64),
        floor: Option<Rank>,
        tolerance: f64,
        is_scouting: bool,
        seconds: f64,
        limits: &Bound<Limits>,
    ) -> PyResult<Outcome> {
        let round = Round { floor: floor.map(Into::into), tolerance, is_scouting, deadline: deadline(seconds) };
        let outcome = limits.get().run(limits.py(), |control| self.0.run(range.0..range.1, round, control))?;
        Ok(Outcome { best: outcome.best.map(Best::from), upper: outcome.upper })
    }

    fn settle(&self, py: Python, rank: Rank, limits: &Limits) -> PyResult<Best> {
        limits.run(py, |control| self.0.settle(rank.into(), control)).map(Best::from)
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

#[pyfunction]
fn beats(rank: Rank, other: Rank) -> bool {
    analysis::Rank::from(rank).beats(other.into())
}

/// By demand, but for the `blame` of each candidate.
#[derive(IntoPyObject)]
struct Bounds<'py> {
    low: Array<'py, f64>,
    high: Array<'py, f64>,
    is_tight: Array<'py, bool>,
    /// `2**32 - 1` where there is none.
    main_causes: Array<'py, u32>,
    blame: Array<'py, f64>,
    /// The demand that made it give up.
    hopeless: Option<usize>,
}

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
    Ok(Bounds {
        low: PyArray1::from_iter(py, demands().map(|each| each.low)),
        high: PyArray1::from_iter(py, demands().map(|each| each.high)),
        is_tight: PyArray1::from_iter(py, demands().map(|each| each.is_tight)),
        main_causes: PyArray1::from_iter(py, demands().map(|each| each.cause.unwrap_or(u32::MAX))),
        blame: PyArray1::from_slice(py, &found.blame),
        hopeless: found.hopeless,
    })
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Attack>()?;
    module.add_function(wrap_pyfunction!(beats, module)?)?;
    module.add_function(wrap_pyfunction!(skipping, module)?)?;
    module.add_function(wrap_pyfunction!(availability, module)?)
}
