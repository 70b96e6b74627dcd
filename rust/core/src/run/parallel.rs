//! Work on several cores.
//!
//! Threads are scoped to one call. A pool that outlived it would be inherited without its threads by a forked child,
//! which would then hang. The calling thread works too, and is the only one that runs the observer.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::control::POLL_INTERVAL;
use super::memory::further_threads;
use crate::{Control, Error, Result};

/// Work shorter than this is over before another thread has started.
const WORTH_A_THREAD: Duration = Duration::from_micros(200);

/// One thread's loop. It asks before each item whether to go on, and counts the items that it finishes.
type Worker<'a> = dyn Fn(&Control, &mut dyn FnMut() -> Result<bool>, &AtomicU64) -> Result<()> + Sync + 'a;

impl Control<'_> {
    /// Runs `work` on every item. Each thread makes its own scratch space with `scratch`.
    pub(crate) fn for_each<I: Send, S>(
        &self,
        stage: &'static str,
        items: impl ExactSizeIterator<Item = I> + Send,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, I, &Control) -> Result<()> + Sync,
    ) -> Result<()> {
        let (total, items) = (items.len(), Mutex::new(items));
        self.on_threads(stage, total, &|control, may_go_on, done| {
            let mut scratch = scratch();
            while may_go_on()? {
                let Some(item) = items.lock().unwrap_or_else(PoisonError::into_inner).next() else { break };
                work(&mut scratch, item, control)?;
                done.fetch_add(1, Ordering::Relaxed);
            }
            Ok(())
        })
    }

    /// Not generic, because the code that starts threads is large.
    fn on_threads(&self, stage: &'static str, total: usize, worker: &Worker) -> Result<()> {
        let (stop, done, max_memory) = (AtomicBool::new(false), AtomicU64::new(0), self.max_memory);
        let is_running = || !stop.load(Ordering::Relaxed);
        let stop_all = |_: &Error| stop.store(true, Ordering::Relaxed);
        let report = || self.report(stage, done.load(Ordering::Relaxed), total as u64);
        let help =
            || worker(&Control::for_worker(&stop, max_memory), &mut || Ok(is_running()), &done).inspect_err(stop_all);
        let helpers = self.threads().min(total).saturating_sub(1);
        // With few items for each thread, waiting to see how long one takes would waste a large share.
        let patience = if total <= 8 * helpers { Duration::ZERO } else { WORTH_A_THREAD };
        let started = Instant::now();
        std::thread::scope(|scope| {
            let (sender, outcomes) = channel();
            let mut sender = Some(sender);
            let mut before_item = || {
                if let Some(sender) = sender.take_if(|_| started.elapsed() >= patience) {
                    for _ in 0..helpers.min(further_threads(0)) {
                        let (sender, help) = (sender.clone(), &help);
                        // If the system has no thread to spare, those that run do the work.
                        let _ = std::thread::Builder::new().spawn_scoped(scope, move || sender.send(help()));
                    }
                }
                report().map(|()| is_running())
            };
            worker(self, &mut before_item, &done).inspect_err(stop_all)?;
            drop(sender);
            let mut outcome = Ok(());
            loop {
                match outcomes.recv_timeout(POLL_INTERVAL) {
                    // An interrupted helper only followed the one that has the real error.
                    Ok(Err(error)) if matches!(outcome, Ok(()) | Err(Error::Interrupted)) => outcome = Err(error),
                    Ok(_) => {}
                    Err(RecvTimeoutError::Timeout) => report().inspect_err(stop_all)?,
                    Err(RecvTimeoutError::Disconnected) => return outcome,
                }
            }
        })
    }

    /// The results of `work` on `0..count`, in that order.
    pub(crate) fn map<T: Send, S>(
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
