//! How much of a query's work goes to the suspects. Nothing here bears on the answer.

use super::index::Index;
use crate::graph::{EdgeMask, Length};

/// Some 10 microseconds. On a graph so small that this is several searches, batches beat bounding.
const LEAST_HEAD_START: usize = 2048;
const SEARCHES_OF_HEAD_START: usize = 2;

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
