//! How a query's work is shared among the suspects, a scan and bounding. Nothing here bears on the answer.
//!
//! All costs are in steps, the unit of [`Network::search_cost`](crate::graph::Network::search_cost).

use super::index::Index;
use crate::graph::{EdgeMask, Length};
use crate::search::Growth;

/// What the suspects get in any case before bounding starts, and how much more once it has.
const LEAST_HEAD_START: usize = 2048;
const SEARCHES_OF_HEAD_START: usize = 2;
/// Bounding takes a forest in about so many searches, and so many for the terminals that their growth leaves open.
const SEARCHES_PER_FOREST: usize = 3;
const SEARCHES_AFTER_GROWTH: usize = 4;
/// Bounding takes about so long to get going, whatever the graph. A scan that is cheaper is always preferred.
const LEAST_FOR_BOUNDING: usize = 4096;
/// A step of Dijkstra's algorithm takes as long as so many of a scan or of a breadth-first search.
const STEPS_PER_WEIGHTED: usize = 4;
/// Listing and settling the suspects costs at least about this much for each row and obstacle that meet.
const STEPS_PER_HIT: usize = 32;
/// Where something cheap would follow, the detours may take one in so many steps.
const SHARE_FOR_DETOURS: usize = 7;
const LEAST_FOR_DETOURS: usize = 256;
const MOST_FOR_SMALL_FOREST: usize = 2 * LEAST_FOR_DETOURS;
/// Searches may take so many climbs' worth before the hierarchy, whose update costs several, takes over.
const CLIMBS_BEFORE_HIERARCHY: usize = 2;
/// Before the first centre the suspects get one in so many steps of a search, and one in so many of those at first.
const SHARE_BEFORE_CENTRE: usize = 4;
const SHARE_AT_FIRST: usize = 8;

/// The steps that closing terminals by their growth takes; `None` if it would not pay.
pub(super) fn growth_cost<W: Length>(index: &Index<W>, failed: &EdgeMask) -> Option<usize> {
    let steps = Growth::cost(&index.kernel.network, 2 * failed.edges().len());
    let may_be_forest = index.kernel.network.least_components(failed) > 0;
    (!index.eccentricities.is_empty() && !may_be_forest && steps <= index.survey.recompute_cost / 2).then_some(steps)
}

/// Whether the failures may leave a forest, whose one pass costs no more than looking at the detours would.
pub(super) fn is_small_forest<W: Length>(index: &Index<W>, failed: &EdgeMask) -> bool {
    let network = &index.kernel.network;
    network.search_cost() <= MOST_FOR_SMALL_FOREST && network.least_components(failed) > 0
}

/// The steps that bounding is expected to take.
fn bounding_cost<W: Length>(index: &Index<W>, failed: &EdgeMask) -> usize {
    let network = &index.kernel.network;
    if network.least_components(failed) > 0 {
        return SEARCHES_PER_FOREST * network.search_cost();
    }
    // Stored rows spare it about half of what it took from scratch.
    let after_growth = |steps| steps + SEARCHES_AFTER_GROWTH * network.search_cost();
    growth_cost(index, failed).map_or(index.survey.recompute_cost / 2, after_growth)
}

/// A scan that would take longer than this is slower than bounding.
pub(super) fn worth_a_scan<W: Length>(index: &Index<W>, failed: &EdgeMask) -> usize {
    if index.kernel.network.least_components(failed) > 0 {
        return LEAST_FOR_BOUNDING;
    }
    let factor = if index.kernel.network.is_uniform() { 1 } else { STEPS_PER_WEIGHTED };
    bounding_cost(index, failed).saturating_mul(factor).saturating_add(LEAST_FOR_BOUNDING)
}

/// The cost of a scan from so many rows, or else of all terminals; `None` unless it beats bounding.
pub(super) fn scan_cost<W: Length>(index: &Index<W>, failed: &EdgeMask, n_rows: Option<usize>) -> Option<usize> {
    Some(index.scan.as_ref()?.cost(n_rows)).filter(|&cost| cost <= worth_a_scan(index, failed))
}

/// What the searches for detours may take together: one search of the graph, and a little more on graphs where that is
/// nothing. They get less where bounding is likely to be quick, unless a cut `may_end` the query: in a forest, and round
/// failed vertices, whose detours are many and dismiss little.
pub(super) fn for_detours<W: Length>(index: &Index<W>, failed: &EdgeMask, has_dead: bool, may_end: bool) -> usize {
    let network = &index.kernel.network;
    let share = match network.least_components(failed) {
        0 if !has_dead => 1,
        2.. if may_end => 1,
        _ => SHARE_FOR_DETOURS,
    };
    network.search_cost() / share + LEAST_FOR_DETOURS
}

/// The same where a scan would follow.
pub(super) fn for_detours_before_scan<W: Length>(index: &Index<W>, failed: &EdgeMask) -> Option<usize> {
    scan_cost(index, failed, None).map(|cost| 1 + cost / SHARE_FOR_DETOURS)
}

/// Whether a scan costs less than looking at the suspects would, given how many hits there are.
pub(super) fn is_scan_cheaper<W: Length>(index: &Index<W>, failed: &EdgeMask, hits: impl FnOnce() -> usize) -> bool {
    scan_cost(index, failed, None).is_some_and(|cost| cost <= STEPS_PER_HIT * hits())
}

/// What searches may take before the hierarchy does their work, if there is one.
pub(super) fn before_hierarchy<W: Length>(index: &Index<W>) -> Option<usize> {
    index.hierarchy.as_ref().map(|hierarchy| CLIMBS_BEFORE_HIERARCHY * hierarchy.climb_cost())
}

pub(super) struct Share {
    /// The steps that the suspects may have taken so far.
    pub allowance: usize,
    /// The steps that bounding has taken, once it has started.
    pub on_bounding: Option<usize>,
    /// What bounding will take in all.
    expected: usize,
    /// Its first centre often closes most suspects for the price of a repair, so that comes early.
    before_centre: usize,
    head_start: usize,
}

impl Share {
    pub fn new<W: Length>(index: &Index<W>, failed: &EdgeMask) -> Self {
        let (expected, search_cost) = (bounding_cost(index, failed), index.kernel.network.search_cost());
        let part_of_search = search_cost / SHARE_BEFORE_CENTRE;
        let [early, head_start] =
            [part_of_search, SEARCHES_OF_HEAD_START * search_cost].map(|steps| steps.min(expected) + LEAST_HEAD_START);
        let before_centre = if index.hierarchy.is_some() {
            head_start
        } else if index.kernel.network.least_components(failed) > 0 {
            part_of_search
        } else {
            early.min(scan_cost(index, failed, None).map_or(usize::MAX, |cost| cost / 2))
        };
        // The first suspects raise the lower bound, and show what the others will cost.
        Self { allowance: 1 + before_centre / SHARE_AT_FIRST, on_bounding: None, expected, before_centre, head_start }
    }

    /// Doubles the allowance, unless the suspects have had their share or their `forecast` is too high.
    pub fn raise(&mut self, forecast: usize, scan_cost: Option<usize>) -> bool {
        let share = self.on_bounding.map_or(self.before_centre, |steps| self.head_start + steps);
        let rival = self.expected.max(self.head_start).max(self.on_bounding.unwrap_or(0));
        // Forecasts tend to be low, since they count rows that are listed but not settled as done.
        let is_raised = self.allowance < share && forecast <= (rival / 2).min(scan_cost.unwrap_or(usize::MAX));
        if is_raised {
            self.allowance = share.min(2 * self.allowance);
        }
        is_raised
    }

    pub fn is_time_to_scan(&self, scan_cost: usize) -> bool {
        self.on_bounding.unwrap_or(0) >= patience(scan_cost, self.expected)
    }
}

/// Bounding from stored rows often ends far sooner than `expected`, so it gets some steps before a scan: the more, the
/// less that would save.
fn patience(scan_cost: usize, expected: usize) -> usize {
    (scan_cost.saturating_sub(LEAST_FOR_BOUNDING) as f64 * (scan_cost as f64 / expected as f64).min(1.0)) as usize
}

/// The steps that bounding alone gets before a scan, if there is to be one. A turn that costs as much as a search shows
/// that the stored rows are of no use, and ends them.
pub(super) fn before_scan<W: Length>(index: &Index<W>, failed: &EdgeMask) -> Option<usize> {
    // The first turn settles a forest.
    let least = usize::from(index.kernel.network.least_components(failed) > 0);
    scan_cost(index, failed, None).map(|cost| patience(cost, bounding_cost(index, failed)).max(least))
}
