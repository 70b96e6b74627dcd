//! Rooted trees, and the indexes that answer questions about their paths.

mod ancestors;
mod hitting_set;
mod intervals;
mod leaves;
mod rooted;

pub use ancestors::Ancestors;
pub use hitting_set::HittingSet;
pub use intervals::{Interval, Intervals};
pub use leaves::FaultEquivalent;
pub use rooted::Tree;
