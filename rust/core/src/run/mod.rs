//! How work is run: interrupts, progress, threads, memory limits and seeded randomness.

mod allowance;
mod cgroup;
mod control;
mod memory;
mod parallel;
mod prefetch;
mod random;
mod vectors;

pub(crate) use allowance::Allowance;
pub use control::{Control, Observer, Progress};
#[doc(hidden)]
pub use memory::bytes_of;
pub(crate) use memory::format_bytes;
pub(crate) use prefetch::prefetch;
pub use random::Random;
pub(crate) use random::mix;
pub(crate) use vectors::vectorised;
