//! Refusing a build before it allocates more than it may.

use sysinfo::System;

use super::cgroup;
use crate::{Control, Error, Result};

/// Below this, asking the system costs more than the build.
const ALWAYS_AVAILABLE: u64 = 16 << 20;
/// The address space that glibc sets aside for a thread: a stack and a heap.
const BYTES_PER_THREAD: u64 = 66 << 20;
/// What a thread's searches take for each vertex and edge, with some to spare.
const SCRATCH_PER_ITEM: u64 = 64;

impl Control<'_> {
    /// The bytes that a build may allocate: the stated limit, else what the machine or container has free. It is never
    /// more than `ulimit` allows.
    pub fn memory_limit(&self) -> u64 {
        self.max_memory.unwrap_or_else(free_memory).min(address_space_for_work())
    }

    pub fn fits(&self, bytes: u64) -> bool {
        let is_small = self.max_memory.is_none() && bytes <= ALWAYS_AVAILABLE;
        bytes <= if is_small { address_space_for_work() } else { self.memory_limit() }
    }

    /// Fails with [`Error::Resource`] unless `bytes` fit. `advice` says what to use instead.
    pub fn require_memory(&self, bytes: u64, what: &str, advice: &str) -> Result<()> {
        if self.fits(bytes) {
            return Ok(());
        }
        let limit = match self.memory_limit() {
            limit if limit >= address_space_for_work() => format!("ulimit leaves {}", format_bytes(limit)),
            limit if self.max_memory.is_some() => format!("max_memory leaves {}", format_bytes(limit)),
            limit => format!("{} is free", format_bytes(limit)),
        };
        Err(Error::Resource(format!("{what} needs about {} but {limit}; {advice}", format_bytes(bytes))))
    }

    /// As [`Self::require_memory`], for what `max_memory` does not count and only `ulimit` can refuse.
    #[doc(hidden)]
    pub fn require_address_space(bytes: u64, what: &str) -> Result<()> {
        Control::new().with_max_memory(Some(u64::MAX)).require_memory(bytes, what, "raise the limit")
    }

    /// The bytes for one thread's searches on a graph with this many vertices and edges together.
    pub(crate) fn scratch_bytes(size: usize) -> u64 {
        SCRATCH_PER_ITEM * size as u64
    }

    /// Fails unless `ulimit` has room for [`Self::scratch_bytes`], and keeps to the threads that it has room for.
    pub(crate) fn require_scratch(&self, size: usize) -> Result<()> {
        self.most_threads.set(further_threads(Self::scratch_bytes(size)).checked_add(1));
        Self::require_address_space(Self::scratch_bytes(size), "searching the graph")
    }
}

fn free_memory() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    let container = cgroup::room("/".as_ref()).unwrap_or(u64::MAX);
    match system.available_memory() {
        0 => container,
        available => available.min(container),
    }
}

/// The rest is for threads, and for what the estimates leave out: `ulimit` also counts memory that is reserved and
/// never touched, such as the spare half of a growing array.
fn address_space_for_work() -> u64 {
    address_space().map_or(u64::MAX, |left| left / 4 * 3)
}

/// How many more threads `ulimit` has room for, if each takes `scratch` bytes.
pub(super) fn further_threads(scratch: u64) -> usize {
    address_space().map_or(usize::MAX, |left| (left / 8 / (BYTES_PER_THREAD + scratch)) as usize)
}

/// What `ulimit -v` and `ulimit -d` leave, if either is set. An allocation beyond it aborts the process.
#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let left = [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")].into_iter().filter_map(|(resource, key)| {
        let limit = getrlimit(resource).current?;
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        Some(limit.saturating_sub(1024 * cgroup::number_after(key, &status).unwrap_or(0)))
    });
    left.min()
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}

/// The bytes that `count` values of type `T` take.
pub fn bytes_of<T>(count: usize) -> u64 {
    (count as u64).saturating_mul(size_of::<T>() as u64)
}

pub fn format_bytes(bytes: u64) -> String {
    let units = [("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)];
    match units.into_iter().find(|&(_, size)| bytes as f64 >= size) {
        Some((unit, size)) => format!("{:.1} {unit}", bytes as f64 / size),
        None => format!("{bytes} bytes"),
    }
}
