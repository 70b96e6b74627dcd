//! Closing the terminals whose distances cannot have grown enough, before bounding starts.
//!
//! If a pair (s, t) got farther apart, let u be where its route first meets a failed edge. Then it grew by no more than
//! the distance from u to t did. So t is closed if its intact eccentricity, plus the most that its distance from an end
//! of a failed edge grew, is of no interest. In a small world few terminals are left, where pivots would close few.

use super::survey::Survey;
use crate::graph::{Direction, Length, Network};
use crate::oracle::kernel::Kernel;
use crate::search::{Bounding, BulkSearch, Goal, Growth, Instance};
use crate::{Control, Result, Vertex};

/// Eccentricities are kept where bounding from scratch takes more than so many searches,
const LEAST_SEARCHES: usize = 24;
/// and finding them all takes no more than so many times as long as that.
const MOST_BUILD_FACTOR: usize = 64;
/// The pairs of the terminals that are left get their own bounds if there are no more than so many for each step of a search.
const MOST_PAIRS_PER_STEP: usize = 16;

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

pub(super) struct GrowthRule<W: Length> {
    growth: Growth<W>,
    ends: Vec<Vertex>,
    open: Vec<Vertex>,
}

impl<W: Length> GrowthRule<W> {
    pub fn new(network: &Network<W>) -> Self {
        Self { growth: Growth::new(network), ends: Vec::new(), open: Vec::new() }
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
        let Self { growth, ends, open } = self;
        ends.clear();
        ends.extend(instance.failed.edges().iter().flat_map(|&edge| instance.network.ends()[edge]));
        ends.sort_unstable();
        ends.dedup();
        ends.retain(|end| dead.binary_search(end).is_err());
        // What an end no longer reaches, the start of a route through it does not reach either.
        let most = growth.most(instance, ends, goal.unreachable, control)?;
        open.clear();
        for &terminal in instance.terminals.sources.members() {
            match goal.dismisses(eccentricities[terminal].plus(most[terminal])) {
                true => bounding.retire(terminal, Direction::Forward),
                false => open.push(terminal),
            }
        }
        if open.len() > (MOST_PAIRS_PER_STEP * instance.network.search_cost()).isqrt() {
            return Ok(());
        }
        for position in (0..open.len()).rev() {
            let terminal = open[position];
            let Some(row) = instance.rows.and_then(|rows| rows.find(terminal, Direction::Forward)) else { continue };
            let bound = |&partner: &Vertex| row.distances[partner].plus(most[partner].min(most[terminal]));
            if open.iter().map(bound).all(|bound| goal.dismisses(bound)) {
                bounding.retire(open.swap_remove(position), Direction::Forward);
            }
            control.tick(open.len())?;
        }
        Ok(())
    }
}
