//! What a sweep keeps of the scenarios that stream past.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::Vertex;

/// A scenario that stays connected. The worse one sorts first, and of equals the one with the lower number.
///
/// [`Sweep::members`](super::Sweep::members) turns the number into candidates. [`Keep`] has an example.
#[derive(Clone, Copy, Debug)]
pub struct Ranked {
    pub number: u64,
    pub value: f64,
    /// A source and a target that are `value` apart. The approximate oracles do not know them.
    pub pair: Option<[Vertex; 2]>,
}

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        other.value.total_cmp(&self.value).then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}

/// Which scenarios a sweep returns. The default keeps every one.
///
/// The fewer it ranks, the more a sweep on the exact oracle can skip.
///
/// ```
/// # use ftdiam::analysis::{Candidates, Keep, Sweep};
/// # use ftdiam::oracle::exact::{ExactOptions, ExactOracle};
/// # use ftdiam::{Control, Graph, Terminals};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = ExactOracle::build(&graph, &Terminals::all(&graph)?, &ExactOptions::default(), &control)?;
/// let sweep = Sweep::new(oracle, Candidates::every_edge(&graph), 1)?;
/// let found = sweep.run(0..sweep.count(), Keep { limit: Some(5.0), ..Keep::default() }, &control)?;
/// let above_limit: Vec<_> = found.ranking.iter().map(|ranked| (ranked.number, ranked.value)).collect();
/// assert_eq!(above_limit, [(0, 6.0), (1, 6.0)]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Keep {
    /// Rank only so many.
    pub top: Option<usize>,
    /// Rank only those above this value.
    pub limit: Option<f64>,
    /// Rank only those that come before this one. It is the last of a full ranking from another range.
    pub before: Option<Ranked>,
    /// List only so many of those that disconnect. All are counted.
    pub disconnecting: Option<usize>,
}

impl Keep {
    /// The least value with which the scenario with this number is ranked. It never falls as the number rises.
    pub(super) fn floor(&self, number: u64) -> f64 {
        let above_limit = if self.top == Some(0) { f64::INFINITY } else { self.limit.map_or(0.0, f64::next_up) };
        let to_beat =
            self.before.map_or(0.0, |last| if number < last.number { last.value } else { last.value.next_up() });
        above_limit.max(to_beat).max(0.0)
    }
}

/// What a sweep found in a range of scenarios. [`Sweep`](super::Sweep) has an example.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// Worst first.
    pub ranking: Vec<Ranked>,
    pub n_disconnecting: u64,
    /// The lowest numbers of the scenarios whose value is infinite, rising.
    pub disconnecting: Vec<u64>,
}

/// The best of what it is offered, where the least is best.
pub(super) struct Least<T> {
    kept: BinaryHeap<T>,
    most: usize,
}

impl<T: Ord + Copy> Least<T> {
    pub fn new(most: Option<usize>) -> Self {
        Self { kept: BinaryHeap::new(), most: most.unwrap_or(usize::MAX) }
    }

    pub fn offer(&mut self, item: T) {
        if self.kept.len() < self.most {
            self.kept.push(item);
        } else if let Some(mut last) = self.kept.peek_mut().filter(|last| item < **last) {
            *last = item;
        }
    }

    pub fn len(&self) -> usize {
        self.kept.len()
    }

    /// What an item has to beat, once there is no room left.
    pub fn last(&self) -> Option<T> {
        self.kept.peek().copied().filter(|_| self.kept.len() == self.most)
    }

    pub fn into_unsorted(self) -> Vec<T> {
        self.kept.into_vec()
    }
}

/// Sorts in pieces that each take well under a second, and asks `go_on` between them.
pub(super) fn sort<T: Ord, E>(items: &mut [T], go_on: &impl Fn() -> Result<(), E>) -> Result<(), E> {
    const LONGEST_PIECE: usize = 1 << 20;
    go_on()?;
    if items.len() <= LONGEST_PIECE {
        items.sort_unstable();
        return Ok(());
    }
    let (low, _, high) = items.select_nth_unstable(items.len() / 2);
    sort(low, go_on).and_then(|()| sort(high, go_on))
}
