//! Shortest-path searches, each with scratch space that is reused from run to run.

mod bidirectional;
mod bounding;
mod breadth;
mod dijkstra;
mod elimination;
mod goal;
mod growth;
mod guided;
mod heap;
mod lanes;
mod repair;
mod rows;
mod ties;
mod unique;

pub use bidirectional::{Bidirectional, Meeting};
pub use bounding::{BULK_ROOTS, Bounding, BulkSearch, Instance, st_diameter};
pub use breadth::BreadthFirst;
pub use dijkstra::Dijkstra;
pub use elimination::{Block, Elimination, FAR, Passes, ROOTS};
pub use goal::{Goal, Unreachable};
pub use growth::Growth;
pub use guided::Guided;
pub use heap::Heap;
pub use lanes::{LANES, Lanes};
pub use repair::{Damaged, Repair};
pub use rows::{Row, RowTree, Rows};
pub use ties::{Perturbation, TieBreak};
pub use unique::UniquePaths;

#[cfg(test)]
mod tests;
