//! The largest DSO answer over a few vertices, in one call. A maximum over nothing is 0, and takes no call.
//!
//! `distances` is scratch space, and holds the answers afterwards.

use crate::dso::{AllPairsSession, SingleSourceSession};
use crate::{Control, Failures, Result, Vertex};

pub(super) fn farthest_pair(
    dso: &mut dyn AllPairsSession,
    [from, to]: [&[Vertex]; 2],
    failures: &Failures,
    distances: &mut Vec<f64>,
    control: &Control,
) -> Result<f64> {
    distances.resize(from.len() * to.len(), 0.0);
    control.count_dso_calls(distances.len());
    if !distances.is_empty() {
        dso.distances(from, to, failures, distances, control)?;
    }
    Ok(largest(distances))
}

pub(super) fn farthest_from_source(
    dso: &mut dyn SingleSourceSession,
    to: &[Vertex],
    failures: &Failures,
    distances: &mut Vec<f64>,
    control: &Control,
) -> Result<f64> {
    distances.resize(to.len(), 0.0);
    control.count_dso_calls(distances.len());
    if !distances.is_empty() {
        dso.distances(to, failures, distances, control)?;
    }
    Ok(largest(distances))
}

pub(super) fn largest(distances: &[f64]) -> f64 {
    distances.iter().copied().fold(0.0, f64::max)
}
