//! How much of a query's work goes to the suspects. Nothing here bears on the answer.

use super::index::Index;
use crate::graph::{EdgeMask, Length};

/// The steps that the suspects get in any case before bounding starts.
const LEAST_HEAD_START: usize = 2048;
const SEARCHES_OF_HEAD_START: usize = 2;

/// Where a scan is at hand, the detours and then the suspects may each take one in so many of its steps.
const SCANS_PER_ATTEMPT: usize = 4;
/// Listing the suspects costs about so many steps, so they are passed over where they would get fewer.
const LEAST_FOR_SUSPECTS: usize = 1024;
/// Bounding takes a forest in about so many searches.
const SEARCHES_PER_FOREST: usize = 3;

/// The steps that bounding is expected to take. A scan gives up after twice as many.
pub(super) fn bounding_cost<W: Length>(index: &Index<W>, failed: &EdgeMask) -> usize {
    let network = &index.kernel.network;
    match network.least_components(failed) {
        0 => index.survey.recompute_cost,
        _ => SEARCHES_PER_FOREST * network.search_cost(),
    }
}

/// The steps that may go to an attempt to do without a scan, if a scan is what would follow.
pub(super) fn before_scan<W: Length>(index: &Index<W>, failed: &EdgeMask) -> Option<usize> {
    let cost = index.scan.as_ref()?.cost;
    (cost <= 2 * bounding_cost(index, failed)).then_some(cost / SCANS_PER_ATTEMPT)
}

pub(super) fn are_suspects_worth_listing<W: Length>(index: &Index<W>, failed: &EdgeMask) -> bool {
    before_scan(index, failed).is_none_or(|steps| steps >= LEAST_FOR_SUSPECTS)
}

pub(super) struct Share {
    /// The steps that the suspects may have taken so far.
    pub allowance: usize,
    /// The steps that bounding has taken, once it has started.
    pub on_bounding: Option<usize>,
    /// Bounding from stored rows takes about this much.
    expected: usize,
    /// Its first centre often closes most suspects for the price of a repair, so that comes early.
    before_centre: usize,
    head_start: usize,
}

impl Share {
    pub fn new<W: Length>(index: &Index<W>, failed: &EdgeMask) -> Self {
        let (expected, search_cost) = (index.survey.recompute_cost / 2, index.kernel.network.search_cost());
        let [before_centre, head_start] =
            [search_cost / 4, SEARCHES_OF_HEAD_START * search_cost].map(|steps| steps.min(expected) + LEAST_HEAD_START);
        // A forest takes bounding one pass.
        let may_be_forest = index.kernel.network.least_components(failed) > 0;
        let before_centre = if may_be_forest { search_cost / 4 } else { before_centre };
        let before_centre = before_scan(index, failed).unwrap_or(before_centre);
        // The first suspects raise the lower bound, and show what the others will cost.
        Self { allowance: 1 + before_centre / 8, on_bounding: None, expected, before_centre, head_start }
    }

    /// Doubles the allowance, unless the suspects have had their share or their `forecast` is too high.
    pub fn raise(&mut self, forecast: usize) -> bool {
        let share = self.on_bounding.map_or(self.before_centre, |steps| self.head_start + steps);
        let rival = self.expected.max(self.head_start).max(self.on_bounding.unwrap_or(0));
        // Forecasts tend to be low, since they count rows that are listed but not settled as done.
        let is_raised = self.allowance < share && forecast <= rival / 2;
        if is_raised {
            self.allowance = share.min(2 * self.allowance);
        }
        is_raised
    }
}
