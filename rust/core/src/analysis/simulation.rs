//! Independent random failures.
//!
//! Candidate i owns an interval of a line, −ln(1 − pᵢ) long, and fails if a Poisson process of rate 1 has a point there.
//! So a sample jumps from one failure to the next, and costs a binary search for each, whatever the size of the graph.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::evaluator::Evaluator;
use super::{Candidates, chunk_length, with_progress};
use crate::graph::Scenario;
use crate::oracle::Oracle;
use crate::run::{Random, bytes_of, mix};
use crate::{Control, Error, Result};

/// Samples between two updates of the progress that all threads share.
const STRIDE: usize = 32;

/// Samples in which the candidates fail independently. A sample depends only on the seed and its number.
///
/// Each costs one query, and a binary search for each failure.
///
/// ```
/// # use ftdiam::analysis::{Candidates, Simulation};
/// # use ftdiam::oracle::exact::{ExactOptions, ExactOracle};
/// # use ftdiam::{Control, Graph, Terminals};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = ExactOracle::build(&graph, &Terminals::all(&graph)?, &ExactOptions::default(), &control)?;
/// let simulation = Simulation::new(oracle, Candidates::every_edge(&graph), &[0.0, 0.5, 0.0], 7)?;
/// assert!(simulation.run(0..100, &control)?.iter().all(|value| [2.0, 6.0].contains(value)));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct Simulation {
    evaluator: Evaluator,
    seed: u64,
    certain: Vec<u32>,
    /// The others that can fail, least likely first, so that the long intervals do not round the short ones away.
    uncertain: Vec<u32>,
    /// Where the interval of each of those ends.
    ends: Vec<f64>,
}

impl Simulation {
    /// Candidate `i` fails with probability `probabilities[i]`.
    ///
    /// # Errors
    /// [`Error::Query`] unless each candidate has a probability from 0 to 1, and `oracle` can let it fail.
    pub fn new(oracle: Arc<dyn Oracle>, candidates: Candidates, probabilities: &[f64], seed: u64) -> Result<Self> {
        candidates.check_probabilities(probabilities)?;
        let probability = |candidate: &u32| probabilities[*candidate as usize];
        let (certain, mut uncertain): (Vec<u32>, Vec<u32>) = (0..candidates.len() as u32)
            .filter(|candidate| probability(candidate) > 0.0)
            .partition(|c| probability(c) == 1.0);
        uncertain.sort_by(|a, b| probability(a).total_cmp(&probability(b)));
        let ends = uncertain.iter().scan(0.0, |end, candidate| {
            *end -= (-probability(candidate)).ln_1p();
            Some(*end)
        });
        Ok(Self { evaluator: Evaluator::new(oracle, candidates)?, seed, certain, ends: ends.collect(), uncertain })
    }

    /// The candidates that fail in the sample with this number, rising.
    pub fn members(&self, number: u64) -> Vec<u32> {
        let mut members = Vec::new();
        self.draw(number, &mut members);
        members.sort_unstable();
        members
    }

    /// Fails if the values of `count` samples would not fit in memory, beside a sorted copy.
    #[doc(hidden)]
    pub fn require_room(count: u64, control: &Control) -> Result<()> {
        let bytes = bytes_of::<[f64; 2]>(1).saturating_mul(count);
        control.require_memory(bytes, &format!("keeping {count} samples"), "draw fewer")
    }

    /// The values of the samples with these numbers.
    ///
    /// # Errors
    /// [`Error::Query`] if a sample has more failures than the oracle takes, and [`Error::Resource`] if the values do
    /// not fit in memory.
    pub fn run(&self, range: Range<u64>, control: &Control) -> Result<Vec<f64>> {
        let range = range.start..range.end.max(range.start);
        let total = range.end - range.start;
        Self::require_room(total, control)?;
        self.require_sensitivity(range.clone(), control)?;
        let (mut values, length) = (vec![0.0; total as usize], chunk_length(total, control));
        with_progress(&*self.evaluator.oracle, "sampling", &range, control, |control, done| {
            let scratch = || (self.evaluator.start(), Vec::new());
            let chunks = values.chunks_mut(length as usize).enumerate();
            control.for_each("", chunks, scratch, |(evaluation, members), (chunk, values), control| {
                let mut numbers = range.start + chunk as u64 * length..;
                for values in values.chunks_mut(STRIDE) {
                    for (value, number) in values.iter_mut().zip(&mut numbers) {
                        self.draw(number, members);
                        *value = if members.is_empty() {
                            self.evaluator.oracle.intact()
                        } else {
                            evaluation.value(members, control)?
                        };
                    }
                    done.fetch_add(values.len() as u64, Ordering::Relaxed);
                    control.tick(STRIDE)?;
                }
                Ok(())
            })
        })?;
        Ok(values)
    }

    fn draw(&self, number: u64, members: &mut Vec<u32>) {
        members.clone_from(&self.certain);
        let (mut random, mut position) = (Random::new(mix(self.seed, number)), 0.0);
        loop {
            let uniform = (random.bits() >> 11) as f64 / (1u64 << 53) as f64;
            position -= (-uniform).ln_1p();
            if self.ends.last().is_none_or(|&end| end <= position) {
                return;
            }
            let hit = self.ends.partition_point(|&end| end <= position);
            members.push(self.uncertain[hit]);
            position = self.ends[hit];
        }
    }

    /// Drawing is cheap, so a sample that the oracle would refuse is found before any is answered.
    fn require_sensitivity(&self, range: Range<u64>, control: &Control) -> Result<()> {
        let Some(f) = self.evaluator.oracle.sensitivity() else { return Ok(()) };
        let (mut members, mut scenario) = (Vec::new(), Scenario::default());
        for number in range {
            self.draw(number, &mut members);
            self.evaluator.candidates.fill(self.evaluator.oracle.graph(), &members, &mut scenario);
            let failed = scenario.failures().edges().len();
            if failed > f {
                return Err(Error::Query(format!(
                    "{failed} edges fail in sample {number}, but this oracle was built for at most f={f}; raise f, or \
                     use ExactOracle, which takes any number"
                )));
            }
            control.tick(1 + failed)?;
        }
        Ok(())
    }
}
