//! If these links fail, how far apart can the sources and the targets get?
//!
//! An [`Oracle`](oracle::Oracle) preprocesses a [`Graph`] once and then reports the ST-diameter (the largest
//! distance from a source to a target) under any set of failed edges. The reductions are those of "Fault-Tolerant
//! ST-Diameter Oracles" by Bilò, Choudhary, Cohen, Friedrich, Krogmann and Schirneck.
//!
//! Indexes are immutable and shared through `Arc`. Each thread opens a *session* on one, which owns the scratch space.
//!
//! ```
//! use ftdiam::oracle::{Oracle, StDiameterOptions, StDiameterOracle};
//! use ftdiam::{Control, Failures, Graph, Terminals, dso};
//!
//! let triangle = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?;
//! let control = Control::new();
//! let terminals = Terminals::all(&triangle)?;
//! let oracle = StDiameterOracle::build(dso::search(&triangle), &terminals, &StDiameterOptions::new(1), &control)?;
//! let mut session = oracle.session();
//! assert_eq!(session.query(&Failures::none(), &control)?, 2.0);
//! assert!(session.query(&Failures::new(&triangle, [0])?, &control)? >= 6.0);
//! # Ok::<(), ftdiam::Error>(())
//! ```
//!
//! # What is stable
//!
//! What these pages show keeps working in later releases. Items that are hidden from them serve the Python bindings and
//! the benchmarks, and may change at any time. Structs of options may gain fields, so build them with
//! `..Default::default()` or from their `new`. Implement the traits of [`dso`] if you wish, but no others: those may
//! gain methods.
#![deny(unsafe_code)]

pub mod analysis;
#[doc(hidden)]
pub mod codec;
pub mod dso;
mod error;
pub mod formats;
pub mod graph;
pub mod oracle;
mod record;
pub mod run;
#[doc(hidden)]
pub mod search;
pub mod store;
#[cfg(test)]
mod testing;
mod tree;

pub use error::{Error, Result};
pub use graph::{Edge, Failures, Graph, Terminals, Vertex};
pub use run::Control;
