//! How work is run: interrupts, progress, threads, memory limits and seeded randomness.

mod control;
mod memory;
mod parallel;
mod random;

pub use control::{Control, Observer, Progress};
pub use memory::{bytes_of, format_bytes};
pub use random::{Random, mix};
