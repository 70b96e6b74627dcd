//! What enumeration cannot reach: the worst k failures ([`Attack`]), and each demand's chance of being down
//! ([`Availability`]). `docs/proofs.md` proves the bounds.
//!
//! Both look at one pair at a time, and grow a *family* of short paths between its ends that share no candidate which
//! can still fail. Where a new path cannot avoid a candidate of the family, the search branches: that candidate fails,
//! or it is *kept* (`brancher`). The pair is in trouble only if every path of the family loses a candidate of its own.
//!
//! The cost follows the pairs and the small cuts between their ends, not the number of candidates. It is exponential in
//! the number of failures that matter.
//!
//! ```
//! use ftdiam::analysis::{Attack, Candidates, Round};
//! use ftdiam::oracle::exact::{ExactOptions, ExactOracle};
//! use ftdiam::{Control, Graph, Terminals};
//!
//! let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
//! let oracle = ExactOracle::build(&graph, &Terminals::all(&graph)?, &ExactOptions::default(), &control)?;
//! let attack = Attack::new(&*oracle, Candidates::every_edge(&graph), 2, &control)?;
//! let outcome = attack.run(0..attack.count(), Round::default(), &control)?;
//! assert_eq!(outcome.best.map(|best| (best.value, best.candidates.len())), Some((6.0, 1)));
//! assert_eq!(attack.cut(&control)?.map(|cut| cut.len()), Some(2));
//! # Ok::<(), ftdiam::Error>(())
//! ```

mod attack;
mod availability;
mod brancher;
mod pairs;
mod problem;
mod prover;
mod search;
mod shortcuts;
#[cfg(test)]
mod tests;
mod weigher;

pub use attack::{Attack, Best, Outcome, Rank, Round};
pub use availability::{Availability, Downtime, Effort};
