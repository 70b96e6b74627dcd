//! Work on several cores.
//!
//! Threads are scoped to one call. A pool that outlived it would be inherited without its threads by a forked child,
//! which would then hang. The calling thread works too, and is the only one that runs the observer.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::control::POLL_INTERVAL;
use crate::{Control, Error, Result};

/// Work shorter than this is over before another thread has started.
const WORTH_A_THREAD: Duration = Duration::from_micros(200);

impl Control<'_> {
    /// Runs `work` on every item. Each thread makes its own scratch space with `scratch`.
    pub fn for_each<I: Send, S>(
        &self,
        stage: &'static str,
        items: impl ExactSizeIterator<Item = I> + Send,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, I, &Control) -> Result<()> + Sync,
    ) -> Result<()> {
        let total = items.len() as u64;
        let items = Mutex::new(items);
        let (stop, done) = (AtomicBool::new(false), AtomicU64::new(0));
        let report = || self.report(stage, done.load(Ordering::Relaxed), total);
        // Whether there was an item left.
        let step = |scratch: &mut S, control: &Control| -> Result<bool> {
            let item = items.lock().unwrap_or_else(PoisonError::into_inner).next();
            let Some(item) = item.filter(|_| !stop.load(Ordering::Relaxed)) else { return Ok(false) };
            work(scratch, item, control).inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
            done.fetch_add(1, Ordering::Relaxed);
            Ok(true)
        };
        let max_memory = self.max_memory;
        let help = || -> Result<()> {
            let (mut scratch, control) = (scratch(), Control::for_worker(&stop, max_memory));
            while step(&mut scratch, &control)? {}
            Ok(())
        };

        let started = Instant::now();
        let mut own_scratch = scratch();
        std::thread::scope(|scope| {
            let (sender, outcomes) = channel();
            let mut sender = Some(sender);
            let lead = || -> Result<()> {
                let helpers = self.threads().min(total as usize).saturating_sub(1);
                // With few items for each thread, waiting to see how long one takes would waste a large share.
                let patience = if total as usize <= 8 * helpers { Duration::ZERO } else { WORTH_A_THREAD };
                loop {
                    if let Some(sender) = sender.take_if(|_| started.elapsed() >= patience) {
                        for _ in 0..helpers {
                            let (sender, help) = (sender.clone(), &help);
                            // If the system has no thread to spare, those that run do the work.
                            let _ = std::thread::Builder::new().spawn_scoped(scope, move || sender.send(help()));
                        }
                    }
                    report()?;
                    if !step(&mut own_scratch, self)? {
                        break;
                    }
                }
                drop(sender);
                let mut outcome = Ok(());
                loop {
                    match outcomes.recv_timeout(POLL_INTERVAL) {
                        // An interrupted helper only followed the one that has the real error.
                        Ok(Err(error)) if matches!(outcome, Ok(()) | Err(Error::Interrupted)) => outcome = Err(error),
                        Ok(_) => {}
                        Err(RecvTimeoutError::Timeout) => report()?,
                        Err(RecvTimeoutError::Disconnected) => return outcome,
                    }
                }
            };
            lead().inspect_err(|_| stop.store(true, Ordering::Relaxed))
        })
    }

    /// The results of `work` on `0..count`, in that order.
    pub fn map<T: Send, S>(
        &self,
        stage: &'static str,
        count: usize,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, usize, &Control) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut results: Vec<Option<T>> = std::iter::repeat_with(|| None).take(count).collect();
        self.for_each(stage, results.iter_mut().enumerate(), scratch, |scratch, (index, slot), control| {
            *slot = Some(work(scratch, index, control)?);
            Ok(())
        })?;
        Ok(results.into_iter().flatten().collect())
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use super::*;

    fn three_threads<'a>() -> Control<'a> {
        Control::new().with_threads(NonZeroUsize::new(3))
    }

    #[test]
    fn results_keep_their_order() {
        let squares = three_threads().map("", 5000, || (), |_, index, _| Ok(index * index)).unwrap();
        assert_eq!(squares, (0..5000).map(|index| index * index).collect::<Vec<_>>());
    }

    #[test]
    fn the_error_of_any_item_is_returned() {
        for bad in 0..12 {
            let work = |_: &mut (), index, _: &Control| {
                std::thread::sleep(Duration::from_millis(1));
                if index == bad { Err(Error::Query("bad".into())) } else { Ok(()) }
            };
            assert!(matches!(three_threads().map("", 12, || (), work), Err(Error::Query(_))));
        }
    }

    #[test]
    fn the_observer_stops_endless_work_on_every_thread() {
        let observer = |_| Err(Error::Query("enough".into()));
        let endless = |_: &mut (), _, control: &Control| -> Result<()> {
            loop {
                control.tick(1)?;
            }
        };
        assert!(matches!(three_threads().with_observer(&observer).map("", 9, || (), endless), Err(Error::Query(_))));
    }
}
