//! Many scenarios at once: every set of k failures ([`Sweep`]), or random ones ([`Simulation`]).
//!
//! Both number their scenarios and work on any range of those numbers, so the work can be split between threads or
//! machines in any way, and the results stay the same.

mod branching;
mod candidates;
mod combinations;
mod criticality;
mod evaluator;
mod kinds;
mod layout;
mod ranking;
mod simulation;
mod sweep;
#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

#[doc(hidden)]
pub use branching::{Attack, Availability, Best, Downtime, Effort, Outcome, Rank, Round};
pub use candidates::Candidates;
#[doc(hidden)]
pub use criticality::{Criticality, Order, Tally};
#[doc(hidden)]
pub use layout::layout;
pub use ranking::{Findings, Keep, Ranked};
pub use simulation::Simulation;
pub use sweep::Sweep;

use crate::oracle::Oracle;
use crate::run::Progress;
use crate::{Control, Error, Result};

/// Slow scenarios are rare and very slow, so threads only finish together if there are many chunks.
const CHUNKS_PER_THREAD: u64 = 128;

/// The length of the chunks that `total` scenarios are split into.
fn chunk_length(total: u64, control: &Control) -> u64 {
    total.div_ceil(CHUNKS_PER_THREAD.saturating_mul(control.threads() as u64)).max(1)
}

/// Runs `work` on the threads that `oracle` allows. It counts finished scenarios, which is what the observer is told.
fn with_progress<T>(
    oracle: &dyn Oracle,
    stage: &'static str,
    range: &Range<u64>,
    control: &Control,
    work: impl FnOnce(&Control, &AtomicU64) -> Result<T>,
) -> Result<T> {
    control.require_scratch(oracle.graph().n_vertices() + oracle.graph().n_edges())?;
    let done = AtomicU64::new(0);
    let observer = |_| control.report(stage, done.load(Ordering::Relaxed), range.end - range.start);
    let threads = NonZeroUsize::new(if oracle.is_concurrent() { control.threads() } else { 1 });
    work(&Control::new().with_threads(threads).with_observer(&observer), &done)
}

/// Runs `work`, unless the deadline passes first.
fn until<T>(
    deadline: Option<Instant>,
    control: &Control,
    work: impl FnOnce(&Control) -> Result<T>,
) -> Result<Option<T>> {
    let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
    let observer = |Progress { stage, done, total }| {
        control.report(stage, done, total)?;
        if is_late() { Err(Error::Interrupted) } else { Ok(()) }
    };
    match work(&Control::new().with_threads(NonZeroUsize::new(control.threads())).with_observer(&observer)) {
        Err(Error::Interrupted) if is_late() => Ok(None),
        outcome => outcome.map(Some),
    }
}
