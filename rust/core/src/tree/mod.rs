//! Rooted trees, and the indexes that answer questions about their paths.

mod intervals;
mod rooted;

pub use intervals::{Interval, Intervals};
pub use rooted::Tree;
