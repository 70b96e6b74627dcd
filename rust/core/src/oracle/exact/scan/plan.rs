//! What scans need beforehand: the elimination, the roots of the first pass, and what a scan costs.

use super::{Input, Scan};
use crate::graph::{Direction, EdgeMask, Length};
use crate::oracle::kernel::Kernel;
use crate::search::{Elimination, Goal, Passes, ROOTS, Row, Rows, Unreachable};
use crate::{Control, Result, Vertex};

/// Of the roots of the first pass, so many are central. The others are spread over the terminals.
const CENTRAL_ROOTS: usize = 12;
/// They are picked from the most central vertex in so many, since the very centre would give them all one view.
const CENTRAL_SHARE: usize = 8;
/// There is no plan where a scan of the intact graph takes as long as so many searches.
const MOST_SEARCHES: usize = 1024;

/// Derived from the rest of the index, and not saved.
pub struct Plan {
    pub(super) elimination: Elimination,
    pub(super) first_roots: Vec<Vertex>,
    /// The steps of one pass, and of a whole scan of the intact graph.
    pass_cost: usize,
    intact_cost: usize,
    /// The first roots suit the intact graph best, so failures tend to need a second pass.
    least_passes: usize,
}

impl Plan {
    /// `None` if the graph is too large, or does not suit the lanes.
    pub fn new<W: Length>(kernel: &Kernel<W>, rows: &Rows<W>, intact: W, control: &Control) -> Result<Option<Self>> {
        let finite = |row: &Row<W>| row.distances.iter().copied().filter(|d| d.is_finite()).max();
        let reach = rows.all().iter().take(ROOTS).filter_map(finite).chain(intact.is_finite().then_some(intact)).max();
        let Some(elimination) = Elimination::new(&kernel.network, reach.unwrap_or(W::ZERO), control)? else {
            return Ok(None);
        };
        let (failed, mut scan) = (&EdgeMask::new(kernel.network.n_edges()), Scan::new(kernel));
        let least_passes =
            kernel.terminals.side(kernel.terminals.smaller_side()).members().len().div_ceil(ROOTS).min(2);
        let mut plan = Self { elimination, first_roots: Vec::new(), pass_cost: 0, intact_cost: 0, least_passes };
        scan.passes.fail(&plan.elimination, failed);
        (plan.first_roots, plan.pass_cost) = plan.choose_roots(kernel, &scan.passes, control)?;
        let (input, mut goal) =
            (Input { kernel, rows, plan: &plan, failed, dead: &[] }, Goal::exact(Unreachable::Skip));
        let is_done = scan.run(input, None, MOST_SEARCHES * kernel.network.search_cost(), &mut goal, control)?;
        // A pass is followed by exact searches, which are many where the lanes round too much.
        let pass_cost = plan.pass_cost.max((scan.steps - plan.elimination.cost_of_failing()) / scan.n_passes.max(1));
        Ok(is_done.then_some(Self { intact_cost: scan.steps, pass_cost, ..plan }))
    }

    /// Terminals that are each as far as can be from those before, and the vertices that are least far from those.
    fn choose_roots<W: Length>(
        &self,
        kernel: &Kernel<W>,
        passes: &Passes,
        control: &Control,
    ) -> Result<(Vec<Vertex>, usize)> {
        let (n, side) = (kernel.network.n_vertices(), kernel.terminals.smaller_side());
        let terminals = kernel.terminals.side(side).members();
        let (mut roots, mut blocks, mut steps) = (Vec::new(), Vec::new(), 0);
        let mut next = terminals.first().copied();
        while let Some(root) = next.filter(|_| roots.len() < ROOTS - CENTRAL_ROOTS) {
            roots.push(root);
            steps = passes.run(&self.elimination, &roots, Direction::BOTH[side], &mut blocks, control)?;
            let others = terminals.iter().copied().filter(|terminal| !roots.contains(terminal));
            next = others.max_by_key(|&terminal| blocks[terminal].0.into_iter().min());
        }
        let mut others: Vec<Vertex> = Vertex::range(n).filter(|vertex| !roots.contains(vertex)).collect();
        others.sort_by_cached_key(|&vertex| blocks[vertex].0[..roots.len()].iter().copied().max());
        roots.extend(others.into_iter().step_by((n / CENTRAL_SHARE / CENTRAL_ROOTS).max(1)).take(ROOTS - roots.len()));
        Ok((roots, steps + n))
    }

    /// The steps that a scan is expected to take, from so many rows or else from all terminals.
    pub fn cost(&self, n_rows: Option<usize>) -> usize {
        let of_passes = |count: usize| self.elimination.cost_of_failing() + count * self.pass_cost;
        let whole = self.intact_cost.max(of_passes(self.least_passes));
        n_rows.map_or(whole, |n_rows| whole.min(of_passes(n_rows.div_ceil(ROOTS))))
    }

    pub fn nbytes(&self) -> usize {
        self.elimination.nbytes()
    }
}
