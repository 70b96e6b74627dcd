//! The crate's one error type.

use crate::Edge;

/// What every fallible call returns.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed.
///
/// Every call that takes a [`Control`](crate::Control) can also return the error of its observer.
///
/// ```
/// # use ftdiam::{Edge, Error, Graph};
/// let refused = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, -4.0)], false);
/// assert!(matches!(refused, Err(Error::Length { edge: Edge(1), .. })));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The graph, or what an oracle is asked to build on it, is invalid.
    #[error("{0}")]
    Graph(String),
    /// Apart from [`Error::Graph`] so that callers who know labels or line numbers can name the edge by them.
    #[error("edge {edge} has length {length}; a length must be zero or more")]
    Length { edge: Edge, length: f64 },
    /// A file cannot be read. Lines count from 1.
    #[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    Format { line: Option<u64>, cause: String },
    /// A question names what the graph does not have, or asks more than the oracle was built for.
    #[error("{0}")]
    Query(String),
    /// The work would need more memory than it may use.
    #[error("{0}")]
    Resource(String),
    /// A distance sensitivity oracle does not fit the reduction, or gave an impossible answer.
    #[error("{0}")]
    Dso(String),
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// For an observer to stop the work with.
    #[error("interrupted")]
    Interrupted,
    /// The error of a caller's own DSO or observer, passed through unchanged.
    #[error(transparent)]
    External(Box<dyn std::error::Error + Send + Sync>),
}
