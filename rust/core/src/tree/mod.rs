//! Rooted trees, and the indexes that answer questions about their paths.

mod ancestors;
mod hitting_set;
mod intervals;
mod lca;
mod leaves;
mod range_min;
mod rooted;

pub use ancestors::Ancestors;
pub use hitting_set::HittingSet;
pub use intervals::{Interval, Intervals};
pub use lca::Lca;
pub use leaves::FaultEquivalent;
pub use range_min::RangeMin;
pub use rooted::Tree;
