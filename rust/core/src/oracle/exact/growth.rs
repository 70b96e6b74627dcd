//! Closing the terminals whose distances cannot have grown enough, before bounding starts.
//!
//! If a pair (s, t) got farther apart, let u be where its route first meets a failed edge. Then it grew by no more than
//! the distance from u to t did. So t is closed if its intact eccentricity, plus the most that its distance from an end
//! of a failed edge grew, is of no interest. In a small world few terminals are left, where pivots would close few.

use super::survey::Survey;
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::oracle::kernel::Kernel;
use crate::search::{Bounding, BulkSearch, Goal, Instance, Measure, Unreachable};
use crate::{Control, Result, Vertex};

/// Eccentricities are kept where bounding from scratch takes more than so many searches,
const LEAST_SEARCHES: usize = 12;
/// and finding them all takes no more than so many times as long as that.
const MOST_BUILD_FACTOR: usize = 64;

/// By vertex, the distance to the farthest terminal that it reaches. Empty unless the graph is undirected, its lengths
/// are equal and the sides are the same; and where they are too dear or of no use.
pub(super) fn eccentricities<W: Length>(kernel: &Kernel<W>, survey: &Survey<W>, control: &Control) -> Result<Vec<W>> {
    let (network, terminals) = (&kernel.network, kernel.terminals.sources.members());
    let is_hard = survey.recompute_cost > LEAST_SEARCHES * network.search_cost() && survey.intact.is_finite();
    let is_cheap = |cost: usize| cost / MOST_BUILD_FACTOR <= survey.recompute_cost;
    let pays = is_hard && BulkSearch::cost_of_all(network, terminals, survey.intact).is_some_and(is_cheap);
    if network.is_directed() || !kernel.terminals.is_symmetric() || !pays {
        return Ok(Vec::new());
    }
    let found = BulkSearch::eccentricities(network, terminals, control)?;
    let mut by_vertex = vec![W::ZERO; network.n_vertices()];
    terminals.iter().zip(found).for_each(|(&terminal, eccentricity)| by_vertex[terminal] = eccentricity);
    Ok(by_vertex)
}

pub(super) struct Growth<W: Length> {
    measure: Measure<W>,
    intact: EdgeMask,
    ends: Vec<Vertex>,
    before: Vec<W>,
    after: Vec<W>,
    /// By vertex.
    most: Vec<W>,
}

impl<W: Length> Growth<W> {
    pub fn new(network: &Network<W>) -> Self {
        let (measure, intact) = (Measure::new(network), EdgeMask::new(network.n_edges()));
        Self { measure, intact, ends: Vec::new(), before: Vec::new(), after: Vec::new(), most: Vec::new() }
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
        let Self { measure, intact, ends, before, after, most } = self;
        let (network, skips) = (instance.network, goal.unreachable == Unreachable::Skip);
        ends.clear();
        ends.extend(instance.failed.edges().iter().flat_map(|&edge| network.ends()[edge]));
        ends.sort_unstable();
        ends.dedup();
        ends.retain(|end| dead.binary_search(end).is_err());
        most.clear();
        most.resize(network.n_vertices(), W::ZERO);
        measure.start(network);
        for &end in &*ends {
            measure.all(Instance { failed: intact, ..instance }, end, Direction::Forward, before, control)?;
            measure.all(instance, end, Direction::Forward, after, control)?;
            for ((most, &before), &after) in most.iter_mut().zip(&*before).zip(&*after) {
                // What this end no longer reaches, the start of a route through it does not reach either.
                let lost = if skips || !before.is_finite() { W::ZERO } else { W::INFINITE };
                *most = (*most).max(if after.is_finite() { after.minus(before) } else { lost });
            }
        }
        for &terminal in instance.terminals.sources.members() {
            if goal.dismisses(eccentricities[terminal].plus(most[terminal])) {
                bounding.retire(terminal, Direction::Forward);
            }
        }
        Ok(())
    }
}
