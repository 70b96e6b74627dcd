//! Shortest-path searches, each with scratch space that is reused from run to run.

mod bidirectional;
mod dijkstra;
mod guided;
mod heap;
mod repair;
mod ties;
mod unique;

pub use bidirectional::{Bidirectional, Meeting};
pub use dijkstra::Dijkstra;
pub use guided::Guided;
pub use heap::Heap;
pub use repair::{Damaged, Repair};
pub use ties::{Perturbation, TieBreak};
pub use unique::UniquePaths;
