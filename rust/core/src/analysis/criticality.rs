//! What every set of exactly k candidates does to the demands.
//!
//! Scenarios are numbered as in a [`Sweep`](super::Sweep). For one or two candidates the work goes tree by tree
//! (`by_tree`), so that a candidate costs nothing where no route meets it. Otherwise each scenario is a query.
//!
//! ```
//! use ftdiam::analysis::{Candidates, Criticality, Order};
//! use ftdiam::oracle::demands::{DemandOracle, Demands};
//! use ftdiam::{Control, Graph, Vertex};
//!
//! let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
//! let demands = Demands { pairs: vec![[Vertex(1), Vertex(2)]], ..Demands::default() };
//! let oracle = DemandOracle::build(&graph, demands, &control)?;
//! let study = Criticality::new(oracle, Candidates::every_edge(&graph), 1, Order::Lost, Some(1), &control)?;
//! let worst = study.ranking(&study.run(0..study.count(), &control)?).next();
//! assert_eq!(worst.map(|(number, harm)| (number, harm.delay)), Some((1, 5.0)));
//! # Ok::<(), ftdiam::Error>(())
//! ```

mod by_tree;
mod tally;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use tally::{Graded, Peaks};
pub use tally::{Order, Tally};

use super::kinds::Kinds;
use super::ranking::{Least, sort};
use super::{Candidates, combinations, with_progress};
use crate::graph::Scenario;
use crate::oracle::demands::{DemandOracle, DemandSession, Harm, Run, Toll, Trees};
use crate::oracle::{Oracle, Pool};
use crate::run::bytes_of;
use crate::{Control, Result};

/// The scenarios whose totals are held at a time.
const BATCH: u64 = 1 << 21;
/// Each piece of work keeps its own worst cases, so pieces are few; but enough for threads to finish together.
const PIECES_PER_THREAD: usize = 8;
/// Totals that a thread collects before it hands them in.
const PENDING: usize = 1 << 12;

pub struct Criticality {
    oracle: Arc<DemandOracle>,
    candidates: Candidates,
    k: usize,
    count: u64,
    order: Order,
    top: Option<usize>,
    /// If the work goes tree by tree.
    by_tree: Option<(Arc<dyn Trees>, Kinds)>,
    sessions: Pool<DemandSession>,
}

impl Criticality {
    /// With `top`, only so many scenarios are ranked.
    ///
    /// # Errors
    /// As for [`Sweep::new`](super::Sweep::new).
    pub fn new(
        oracle: Arc<DemandOracle>,
        candidates: Candidates,
        k: usize,
        order: Order,
        top: Option<usize>,
        control: &Control,
    ) -> Result<Self> {
        let candidates = candidates.checked(oracle.graph())?;
        let count = combinations::checked_count(candidates.len(), k)?;
        let with_kinds = |trees: Arc<dyn Trees>| {
            let parts_of = |scenario: &_, parts: &mut _| trees.parts(scenario, parts);
            Kinds::new(oracle.graph(), &candidates, trees.n_parts(), &parts_of, control)
                .map(|kinds| (trees.clone(), kinds))
        };
        let by_tree = oracle.trees().filter(|_| k <= 2).map(with_kinds).transpose()?;
        let shared = oracle.clone();
        let sessions = Pool::new(move || shared.clone().demand_session());
        Ok(Self { oracle, candidates, k, count, order, top, by_tree, sessions })
    }

    /// The number of scenarios.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Fails unless there is memory for a run of `total` scenarios.
    pub fn require_room(&self, total: u64, control: &Control) -> Result<()> {
        let ranked = self.top.map_or(total, |top| total.min(top as u64));
        let what = format!("a ranking of {ranked} scenarios");
        control.require_memory(bytes_of::<[Graded; 3]>(1).saturating_mul(ranked), &what, "keep fewer with top")?;
        let is_by_root = self.by_tree.as_ref().is_some_and(|(trees, _)| trees.n_trees() > 1);
        let peaks = self.oracle.slots().len() * if is_by_root { 1 } else { 1 + control.threads() };
        let bytes = bytes_of::<[u64; 3]>(peaks) + bytes_of::<Toll>(self.batch(control).min(total) as usize);
        control.require_memory(bytes, "the worst case of each demand", "use fewer threads, or raise the limit")
    }

    fn batch(&self, control: &Control) -> u64 {
        BATCH.min(control.memory_limit() / bytes_of::<[Toll; 4]>(1)).max(1)
    }

    /// Goes through the scenarios with these numbers. The tallies of ranges that cover all can be [merged](Self::merge).
    pub fn run(&self, range: Range<u64>, control: &Control) -> Result<Tally> {
        combinations::check_range(&range, self.count)?;
        self.require_room(range.end - range.start, control)?;
        let (mut tally, mut ranking, length) =
            (Tally::new(self.oracle.slots().len()), Least::new(self.top), self.batch(control));
        let intact = self.oracle.harm(Toll::default());
        with_progress(&*self.oracle, "ranking", &range, control, |control, done| {
            for start in range.clone().step_by(length as usize) {
                let numbers = start..range.end.min(start + length);
                let tolls = self.tolls(numbers.clone(), &mut tally.peaks, done, control)?;
                for (number, toll) in numbers.zip(tolls) {
                    let harm = if toll == Toll::default() { intact } else { self.oracle.harm(toll) };
                    tally.n_losing += u64::from(harm.lost > 0.0);
                    ranking.offer(Graded::new(number, harm, self.order));
                    control.tick(8)?;
                }
            }
            Ok(())
        })?;
        tally.ranking = ranking.into_unsorted();
        sort(&mut tally.ranking, &|| control.check()).map(|()| tally)
    }

    /// The tally of two disjoint ranges.
    pub fn merge(&self, mut tally: Tally, other: Tally) -> Tally {
        tally.n_losing += other.n_losing;
        tally.peaks.absorb(&other.peaks);
        tally.ranking.extend(other.ranking);
        tally.ranking.sort();
        tally.ranking.truncate(self.top.unwrap_or(usize::MAX));
        tally
    }

    /// The numbers of the scenarios and what they do, worst first; of equals, the lower number first.
    pub fn ranking<'a>(&self, tally: &'a Tally) -> impl Iterator<Item = (u64, Harm)> + Clone + use<'a> {
        let order = self.order;
        tally.ranking.iter().map(move |graded| (graded.number, graded.harm(order)))
    }

    /// By demand, its largest distance and the first scenario that causes it; `u64::MAX` if none changes it.
    pub fn worst_cases(&self, tally: &Tally) -> (Vec<f64>, Vec<u64>) {
        let (slots, Peaks { excesses, numbers, .. }) = (self.oracle.slots(), &tally.peaks);
        let mut by_demand = vec![0; slots.len()];
        slots.iter().zip(numbers).for_each(|(&demand, &number)| by_demand[demand as usize] = number);
        (self.oracle.distances_with(|slot| excesses[slot]), by_demand)
    }

    fn tolls(&self, numbers: Range<u64>, peaks: &mut Peaks, done: &AtomicU64, control: &Control) -> Result<Vec<Toll>> {
        let count = (numbers.end - numbers.start) as usize;
        let n_totals = count + self.by_tree.as_ref().map_or(0, |(_, kinds)| kinds.len());
        let totals = Mutex::new(Totals { tolls: vec![Toll::default(); n_totals], peaks });
        let batch = Batch { study: self, numbers: numbers.clone(), totals: &totals, done };
        match &self.by_tree {
            Some((trees, kinds)) => by_tree::run(trees, kinds, &batch, control),
            None => self.query_each(&batch, control),
        }?;
        let mut tolls = totals.into_inner().unwrap_or_else(PoisonError::into_inner).tolls;
        if let Some((_, kinds)) = &self.by_tree {
            let (tolls, alone) = tolls.split_at_mut(count);
            let mut members = vec![0; self.k];
            combinations::unrank(self.candidates.len(), numbers.start, &mut members);
            for toll in tolls {
                *toll = members
                    .iter()
                    .fold(*toll, |sum, &member| sum + alone[kinds.of_candidate[member as usize] as usize]);
                combinations::next(self.candidates.len(), &mut members);
            }
        }
        tolls.truncate(count);
        Ok(tolls)
    }

    fn query_each(&self, batch: &Batch, control: &Control) -> Result<()> {
        let length = batch.len().div_ceil(PIECES_PER_THREAD * control.threads());
        let scratch = || (self.sessions.lease(), Scenario::default(), vec![0; self.k], Clerk::new(batch));
        control.for_each("", (0..batch.len()).step_by(length), scratch, |scratch, first, control| {
            let (session, scenario, members, clerk) = scratch;
            clerk.peaks.reset(0..self.oracle.slots().len());
            combinations::unrank(self.candidates.len(), batch.numbers.start + first as u64, members);
            for index in first..batch.len().min(first + length) {
                self.candidates.fill(self.oracle.graph(), members, scenario);
                let runs = session.solve(scenario, control)?;
                let toll = clerk.note(batch.numbers.start + index as u64, runs);
                clerk.add(index, toll);
                combinations::next(self.candidates.len(), members);
                batch.done.fetch_add(1, Ordering::Relaxed);
                control.tick(64)?;
            }
            clerk.finish();
            Ok(())
        })
    }
}

/// What all threads add to.
struct Totals<'a> {
    /// One for each scenario of the batch, and then one for each kind of candidate by itself.
    tolls: Vec<Toll>,
    peaks: &'a mut Peaks,
}

struct Batch<'a, 'b> {
    study: &'a Criticality,
    numbers: Range<u64>,
    totals: &'a Mutex<Totals<'b>>,
    done: &'a AtomicU64,
}

impl Batch<'_, '_> {
    fn len(&self) -> usize {
        (self.numbers.end - self.numbers.start) as usize
    }
}

/// Keeps one thread's findings until they are worth the lock.
struct Clerk<'a, 'b> {
    batch: &'a Batch<'a, 'b>,
    pending: Vec<(usize, Toll)>,
    peaks: Peaks,
}

impl<'a, 'b> Clerk<'a, 'b> {
    fn new(batch: &'a Batch<'a, 'b>) -> Self {
        Self { batch, pending: Vec::new(), peaks: Peaks::default() }
    }

    /// Takes note of what a scenario does to single demands, and returns what it does to all.
    fn note(&mut self, number: u64, runs: &[Run]) -> Toll {
        self.peaks.offer(number, runs);
        self.batch.study.oracle.toll(runs)
    }

    fn add(&mut self, index: usize, toll: Toll) {
        self.pending.extend((toll != Toll::default()).then_some((index, toll)));
        if self.pending.len() >= PENDING {
            self.hand_in(false);
        }
    }

    /// At the end of a piece of work.
    fn finish(&mut self) {
        self.hand_in(true);
    }

    fn hand_in(&mut self, with_peaks: bool) {
        let mut totals = self.batch.totals.lock().unwrap_or_else(PoisonError::into_inner);
        self.pending.drain(..).for_each(|(index, toll)| totals.tolls[index] = totals.tolls[index] + toll);
        if with_peaks {
            totals.peaks.absorb(&self.peaks);
        }
    }
}
