//! Every set of exactly k candidates.
//!
//! Scenarios are numbered in lexicographic order and never stored. They come in *families*: the same k − 1 candidates,
//! and each later one. A scenario matters only if it disconnects or reaches the *floor*, the value that it takes to be
//! ranked. The exact oracle names the few edges that could take a family there, and the rest of the family is skipped.

mod worker;

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use worker::Worker;

use super::evaluator::Evaluator;
use super::ranking::{Least, sort};
use super::{Candidates, Findings, Keep, Ranked, chunk_length, combinations, with_progress};
use crate::graph::{Lists, Scenario};
use crate::oracle::Oracle;
use crate::run::bytes_of;
use crate::{Control, Error, Result};

/// Copies of a ranked scenario at the peak: a growing heap, and then the caller's arrays.
const COPIES: usize = 3;

/// Every set of exactly k candidates, numbered in lexicographic order.
///
/// It stores no scenarios, and each costs at most one query and the ranked ones a second. With [`Keep::top`] or
/// [`Keep::limit`], the exact oracle dismisses most of them without one.
///
/// ```
/// use ftdiam::analysis::{Candidates, Keep, Sweep};
/// use ftdiam::oracle::exact::{ExactOptions, ExactOracle};
/// use ftdiam::{Control, Graph, Terminals};
///
/// let graph = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0), (2, 3, 1.0)], false)?;
/// let (control, terminals) = (Control::new(), Terminals::all(&graph)?);
/// let oracle = ExactOracle::build(&graph, &terminals, &ExactOptions::default(), &control)?;
/// let sweep = Sweep::new(oracle, Candidates::every_edge(&graph), 1)?;
/// let found = sweep.run(0..sweep.count(), Keep { top: Some(1), ..Keep::default() }, &control)?;
/// assert_eq!(sweep.members(found.disconnecting[0])?, [3]);
/// assert_eq!(sweep.members(found.ranking[0].number)?, [1]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct Sweep {
    evaluator: Evaluator,
    k: usize,
    count: u64,
    /// For each edge, the candidates that are this edge, alone or with an opposite arc.
    by_edge: Lists<u32>,
    /// The other candidates, which no bound speaks of.
    compound: Vec<u32>,
    /// Whether each candidate disconnects alone, and so in any company. Failed vertices would break that rule, as they
    /// can take away the terminal that was cut off. Empty where it is of no use.
    is_fatal: Vec<OnceLock<bool>>,
}

impl Sweep {
    /// # Errors
    /// [`Error::Query`] if `oracle` cannot answer such scenarios, and [`Error::Resource`] if there are 2⁶³ or more.
    pub fn new(oracle: Arc<dyn Oracle>, candidates: Candidates, k: usize) -> Result<Self> {
        let evaluator = Evaluator::new(oracle, candidates)?;
        let Evaluator { oracle, candidates, .. } = &evaluator;
        let n = candidates.len();
        let count = combinations::checked_count(n, k)?;
        require_sensitivity(&**oracle, candidates, k)?;
        let all = 0..n as u32;
        let as_link = |candidate| candidates.as_link(oracle.graph(), candidate);
        let edges_of = |candidate| as_link(candidate).into_iter().flatten().map(move |edge| (edge.index(), candidate));
        let by_edge = Lists::group(oracle.graph().n_edges(), all.clone().flat_map(edges_of));
        let compound = all.filter(|&candidate| as_link(candidate).is_none()).collect();
        let is_fatal = vec![OnceLock::new(); if k > 1 && !candidates.has_vertices() { n } else { 0 }];
        Ok(Self { evaluator, k, count, by_edge, compound, is_fatal })
    }

    /// The number of scenarios.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The candidates of the scenario with this number, rising.
    ///
    /// # Errors
    /// [`Error::Query`] unless the number is below [`Self::count`].
    pub fn members(&self, number: u64) -> Result<Vec<u32>> {
        Self::members_among(self.evaluator.candidates.len(), self.k, number)
    }

    /// [`Self::members`] in any sweep of `k` out of `n` candidates.
    #[doc(hidden)]
    pub fn members_among(n: usize, k: usize, number: u64) -> Result<Vec<u32>> {
        if combinations::count(n, k).is_none_or(|count| count <= number) {
            return Err(Error::Query(format!("there is no scenario {number} with {k} of {n} candidates")));
        }
        let mut members = vec![0; k];
        combinations::unrank(n, number, &mut members);
        Ok(members)
    }

    /// Fails if `count` ranked scenarios would not fit in memory.
    #[doc(hidden)]
    pub fn require_room(count: u64, control: &Control) -> Result<()> {
        let bytes = bytes_of::<[Ranked; COPIES]>(1).saturating_mul(count);
        control.require_memory(bytes, &format!("a ranking of {count} scenarios"), "keep fewer with top or limit")
    }

    /// Sweeps the scenarios with these numbers.
    ///
    /// # Errors
    /// [`Error::Query`] for numbers beyond [`Self::count`], and [`Error::Resource`] if the ranking does not fit in memory.
    pub fn run(&self, range: Range<u64>, keep: Keep, control: &Control) -> Result<Findings> {
        combinations::check_range(&range, self.count)?;
        let length = chunk_length(range.end - range.start, control);
        self.run_in_chunks(range, length, keep, control)
    }

    pub(super) fn run_in_chunks(
        &self,
        range: Range<u64>,
        length: u64,
        keep: Keep,
        control: &Control,
    ) -> Result<Findings> {
        let total = range.end - range.start;
        if keep.limit.is_none() {
            Self::require_room(keep.top.map_or(total, |top| total.min(top as u64)), control)?;
        }
        let tally = Mutex::new(Tally {
            ranking: Least::new(keep.top),
            n_disconnecting: 0,
            disconnecting: Least::new(keep.disconnecting),
            max_memory: (keep.limit.is_some() && !control.fits(bytes_of::<[Ranked; COPIES]>(1).saturating_mul(total)))
                .then(|| control.memory_limit()),
        });
        let chunks = (0..total.div_ceil(length) as usize).map(|chunk| range.start + chunk as u64 * length);
        with_progress(&*self.evaluator.oracle, "sweeping", &range, control, |control, done| {
            let worker = || Worker::new(self, keep, &tally, done);
            control.for_each("", chunks, worker, |worker, start, control| {
                worker.chunk(start..range.end.min(start + length), control)
            })
        })?;

        let tally = tally.into_inner().unwrap_or_else(PoisonError::into_inner);
        let (mut ranking, mut disconnecting) = (tally.ranking.into_unsorted(), tally.disconnecting.into_unsorted());
        sort(&mut ranking, &|| control.check())?;
        sort(&mut disconnecting, &|| control.check())?;
        if keep.top.is_some() || keep.limit.is_some() || keep.before.is_some() {
            self.settle_pairs(&mut ranking, control)?;
        }
        Ok(Findings { ranking, n_disconnecting: tally.n_disconnecting, disconnecting })
    }

    /// Which of several worst pairs is found depends on the floor, and that on the threads' timing.
    fn settle_pairs(&self, ranking: &mut [Ranked], control: &Control) -> Result<()> {
        if ranking.iter().all(|ranked| ranked.pair.is_none()) {
            return Ok(());
        }
        let evaluation = || self.evaluator.start();
        control.for_each("finding pairs", ranking.iter_mut(), evaluation, |evaluation, ranked, control| {
            ranked.pair = evaluation.worst(&self.members(ranked.number)?, 0.0, control)?.and_then(|worst| worst.pair);
            Ok(())
        })
    }
}

/// Tries the largest candidates. Where groups overlap, others may add up to more; the oracle then says so itself.
fn require_sensitivity(oracle: &dyn Oracle, candidates: &Candidates, k: usize) -> Result<()> {
    let Some(f) = oracle.sensitivity() else { return Ok(()) };
    let (mut largest, mut scenario) = ((0..candidates.len() as u32).collect::<Vec<_>>(), Scenario::default());
    largest.sort_by_key(|&candidate| std::cmp::Reverse(candidates.n_edges(candidate)));
    candidates.fill(oracle.graph(), &largest[..k], &mut scenario);
    match scenario.failures().edges().len() {
        needed if needed > f => Err(Error::Query(format!(
            "with k={k}, {needed} edges can fail at once, but this oracle was built for at most f={f}; raise f, or use \
             ExactOracle"
        ))),
        _ => Ok(()),
    }
}

/// What all threads have found.
struct Tally {
    ranking: Least<Ranked>,
    n_disconnecting: u64,
    disconnecting: Least<u64>,
    /// Set where a limit may let more through than fits.
    max_memory: Option<u64>,
}
