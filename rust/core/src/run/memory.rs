//! Refusing a build before it allocates more than it may.

use sysinfo::System;

use crate::{Control, Error, Result};

/// Below this, asking the system costs more than the build.
const ALWAYS_AVAILABLE: u64 = 16 << 20;

impl Control<'_> {
    /// The bytes that a build may allocate: the stated limit, else what the machine has free.
    pub fn memory_limit(&self) -> u64 {
        self.max_memory.unwrap_or_else(free_memory)
    }

    pub fn fits(&self, bytes: u64) -> bool {
        (self.max_memory.is_none() && bytes <= ALWAYS_AVAILABLE) || bytes <= self.memory_limit()
    }

    /// Fails with [`Error::Resource`] unless `bytes` fit. `advice` says what to use instead.
    pub fn require_memory(&self, bytes: u64, what: &str, advice: &str) -> Result<()> {
        if self.fits(bytes) {
            return Ok(());
        }
        let limit = format_bytes(self.memory_limit());
        let limit =
            if self.max_memory.is_some() { format!("max_memory leaves {limit}") } else { format!("{limit} is free") };
        Err(Error::Resource(format!("{what} needs about {} but {limit}; {advice}", format_bytes(bytes))))
    }
}

fn free_memory() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    // A container's own figure for free memory counts the page cache as used.
    let container = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory.saturating_sub(limits.rss));
    match system.available_memory() {
        0 => container,
        available => available.min(container),
    }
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
