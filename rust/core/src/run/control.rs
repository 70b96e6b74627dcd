//! The handle that every long computation takes.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Error, Result};

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Steps of a few nanoseconds between two looks at the clock.
const STEPS_PER_CHECK: usize = 1 << 16;

/// How far the current stage has come. `total` is 0 where it is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    pub stage: &'static str,
    pub done: u64,
    pub total: u64,
}

/// Called about every 50 ms, always on the thread that started the work. An error stops the work and is returned.
pub type Observer<'a> = &'a dyn Fn(Progress) -> Result<()>;

/// The threads and memory that a computation may use, and who watches it.
///
/// ```
/// # use std::num::NonZeroUsize;
/// let control = ftdiam::Control::new().with_threads(NonZeroUsize::new(1)).with_max_memory(Some(1 << 30));
/// assert_eq!(control.threads(), 1);
/// # Ok::<(), ftdiam::Error>(())
/// ```
#[derive(Default)]
pub struct Control<'a> {
    threads: Option<NonZeroUsize>,
    /// As many as `ulimit` has room for, once the size of their scratch space is known.
    pub(super) most_threads: Cell<Option<usize>>,
    pub(super) max_memory: Option<u64>,
    observer: Option<Observer<'a>>,
    stop: Option<&'a AtomicBool>,
    steps: Cell<usize>,
    dso_calls: Cell<usize>,
    last_poll: Cell<Option<Instant>>,
    progress: Cell<Progress>,
}

impl<'a> Control<'a> {
    /// All cores, the machine's free memory, no observer.
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_threads(self, threads: Option<NonZeroUsize>) -> Self {
        Self { threads, ..self }
    }

    pub fn with_max_memory(self, max_memory: Option<u64>) -> Self {
        Self { max_memory, ..self }
    }

    pub fn with_observer(self, observer: Observer<'a>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    pub(super) fn for_worker(stop: &'a AtomicBool, max_memory: Option<u64>) -> Self {
        Self { threads: Some(NonZeroUsize::MIN), max_memory, stop: Some(stop), ..Self::default() }
    }

    pub fn threads(&self) -> usize {
        // Counting the cores reads several files on Linux.
        static CORES: OnceLock<usize> = OnceLock::new();
        let cores = || *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
        self.threads.map_or_else(cores, NonZeroUsize::get).min(self.most_threads.get().unwrap_or(usize::MAX))
    }

    /// Fails once the work should stop. It reads the clock, so inner loops call [`Self::tick`].
    pub fn check(&self) -> Result<()> {
        if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            return Err(Error::Interrupted);
        }
        let Some(observer) = self.observer else { return Ok(()) };
        let now = Instant::now();
        match self.last_poll.get() {
            Some(last) if now - last < POLL_INTERVAL => Ok(()),
            last => {
                self.last_poll.set(Some(now));
                last.map_or(Ok(()), |_| observer(self.progress.get()))
            }
        }
    }

    /// Counts small steps of work, and runs [`Self::check`] after enough of them.
    #[inline]
    pub fn tick(&self, steps: usize) -> Result<()> {
        let steps = self.steps.get() + steps;
        if steps < STEPS_PER_CHECK {
            self.steps.set(steps);
            return Ok(());
        }
        self.steps.set(0);
        self.check()
    }

    /// Adds to the distances that oracles have asked of their DSOs on this thread, and returns how many those are.
    #[inline]
    #[doc(hidden)]
    pub fn count_dso_calls(&self, more: usize) -> usize {
        self.dso_calls.set(self.dso_calls.get().wrapping_add(more));
        self.dso_calls.get()
    }

    /// Records progress for the observer, then runs [`Self::check`].
    pub fn report(&self, stage: &'static str, done: u64, total: u64) -> Result<()> {
        self.progress.set(Progress { stage, done, total });
        self.check()
    }
}
