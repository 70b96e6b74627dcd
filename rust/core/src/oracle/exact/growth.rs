//! Closing the terminals whose distances cannot have grown enough, before bounding starts.
//!
//! If a pair (s, t) got farther apart, let u be where its route first meets a failed edge. Then it grew by no more than
//! the distance from u to t did. So t is closed if its intact eccentricity, plus the most that its distance from an end
//! of a failed edge grew, is of no interest. In a small world few terminals are left, where pivots would close few.

use super::survey::Survey;
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::oracle::kernel::Kernel;
use crate::search::{BULK_ROOTS, Bounding, BulkSearch, Goal, Growth, Instance, Unreachable};
use crate::{Control, Result, Vertex};

/// Eccentricities are kept where bounding takes more than so many searches, even with the stored rows,
const LEAST_SEARCHES: usize = 6;
/// and finding them all takes no more than so many searches, or so many times as long as bounding from scratch.
const MOST_BUILD_SEARCHES: usize = 2048;
const MOST_BUILD_FACTOR: usize = 64;

/// Whether the rule holds here: the graph is undirected, its lengths are equal and the sides are the same.
pub(super) fn applies<W: Length>(kernel: &Kernel<W>) -> bool {
    let has_equal_lengths = kernel.network.uniform_length().is_some_and(|length| length > W::ZERO);
    has_equal_lengths && !kernel.network.is_directed() && kernel.terminals.is_symmetric()
}

/// Whether it also saves time.
pub(super) fn pays<W: Length>(kernel: &Kernel<W>, survey: &Survey<W>, control: &Control) -> Result<bool> {
    let (network, terminals) = (&kernel.network, &kernel.terminals);
    let Some(levels) = BulkSearch::levels(network, survey.intact) else { return Ok(false) };
    let bulk_cost = BulkSearch::cost(network, levels);
    let build_cost = bulk_cost.saturating_mul(terminals.sources.members().len().div_ceil(BULK_ROOTS));
    let affordable = survey.recompute_cost.saturating_mul(MOST_BUILD_FACTOR);
    let is_cheap = build_cost <= affordable.max(MOST_BUILD_SEARCHES * network.search_cost());
    // Like a bulk search, counting the hops may take a sweep for each level. On long roads that is too slow.
    let is_shallow = bulk_cost / 2 <= survey.recompute_cost;
    if !(applies(kernel) && survey.intact.is_finite() && is_cheap && is_shallow) {
        return Ok(false);
    }
    let instance = Instance { network, terminals, failed: &EdgeMask::new(network.n_edges()), rows: Some(&survey.rows) };
    let (mut bounding, mut goal, mut steps) = (Bounding::new(network), Goal::exact(Unreachable::Skip), 0);
    survey.farthest.into_iter().for_each(|pair| goal.offer(survey.intact, pair));
    bounding.start(instance, &[]);
    while !bounding.is_done(&goal) && steps <= LEAST_SEARCHES * network.search_cost() {
        steps += bounding.step(instance, &mut goal, control)?;
    }
    Ok(steps > LEAST_SEARCHES * network.search_cost())
}

/// By vertex, the distance to the farthest terminal that it reaches.
pub(super) fn eccentricities<W: Length>(kernel: &Kernel<W>, control: &Control) -> Result<Vec<W>> {
    let (network, terminals) = (&kernel.network, kernel.terminals.sources.members());
    let found = BulkSearch::eccentricities(network, terminals, control)?;
    let mut by_vertex = vec![W::ZERO; network.n_vertices()];
    terminals.iter().zip(found).for_each(|(&terminal, eccentricity)| by_vertex[terminal] = eccentricity);
    Ok(by_vertex)
}

pub(super) struct GrowthRule<W: Length> {
    growth: Growth<W>,
    ends: Vec<Vertex>,
}

impl<W: Length> GrowthRule<W> {
    pub fn new(network: &Network<W>) -> Self {
        Self { growth: Growth::new(network), ends: Vec::new() }
    }

    /// For a `bounding` that has just started. The `dead` vertices are in rising order.
    pub fn close(
        &mut self,
        eccentricities: &[W],
        instance: Instance<W>,
        dead: &[Vertex],
        bounding: &mut Bounding<W>,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<()> {
        let Self { growth, ends } = self;
        ends.clear();
        ends.extend(instance.failed.edges().iter().flat_map(|&edge| instance.network.ends()[edge]));
        ends.sort_unstable();
        ends.dedup();
        ends.retain(|end| dead.binary_search(end).is_err());
        // What an end no longer reaches, the start of a route through it does not reach either.
        let most = growth.most(instance, ends, goal.unreachable, control)?;
        for &terminal in instance.terminals.sources.members() {
            if goal.dismisses(eccentricities[terminal].plus(most[terminal])) {
                bounding.retire(terminal, Direction::Forward);
            }
        }
        Ok(())
    }
}
