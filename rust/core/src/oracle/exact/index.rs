//! All that the exact oracle precomputes, and how much of it fits.

use super::ExactOptions;
use super::detours::{Detours, STORED_PER_EDGE};
use super::routes::Routes;
use super::scan::Plan;
use super::survey::Survey;
use crate::graph::{Length, Network, Step};
use crate::oracle::kernel::Kernel;
use crate::run::bytes_of;
use crate::search::{Goal, Row};
use crate::{Control, Edge, Result, Terminals, Vertex};

/// Rows may take this much memory, or be [`ROWS`] in number, whichever is more.
const ROW_BYTES: u64 = 32 << 20;
const ROWS: usize = 256;
/// The most usages on a small graph, and for each vertex of a large one.
const USAGES: usize = 2 << 20;
const USAGES_PER_VERTEX: usize = 12;
/// What one thread's searches hold at most, in arrays of lengths.
const ARRAYS_PER_THREAD: usize = 76;

pub(super) struct Index<W> {
    pub kernel: Kernel<W>,
    pub survey: Survey<W>,
    pub routes: Routes<W>,
    pub detours: Detours<W>,
    /// Only for a small kernel.
    pub scan: Option<Plan>,
}

impl<W: Length> Index<W> {
    pub fn new(graph: &Network<W>, terminals: &Terminals, options: &ExactOptions, control: &Control) -> Result<Self> {
        // The kernel, the cover and the searches' own lists, and the detours.
        let per_edge = size_of::<[Step<W>; 6]>() + size_of::<[Edge; 2 * STORED_PER_EDGE]>();
        let needed = (graph.n_edges() * per_edge) as u64 + bytes_of::<[W; ARRAYS_PER_THREAD]>(graph.n_vertices());
        let what = format!("ExactOracle on {} vertices and {} edges", graph.n_vertices(), graph.n_edges());
        control.require_memory(needed, &what, "raise the limit, or take a part of the graph")?;
        control.report("simplifying the graph", 0, 0)?;
        let kernel = Kernel::new(graph, terminals, control)?;

        // Rows and routes only make queries faster, so they shrink to the memory that is left.
        let n = kernel.network.n_vertices();
        let row_bytes = bytes_of::<W>(n);
        let mut rows = ROWS.max((ROW_BYTES / row_bytes) as usize).min(2 * n);
        let mut usages = USAGES.max(USAGES_PER_VERTEX * n).min(rows * n).min(u32::MAX as usize / 2);
        let wanted = rows as u64 * row_bytes + (usages * Routes::<W>::PEAK_PER_USAGE) as u64;
        let mut share = options.index_share;
        if !control.fits(needed + wanted) {
            share = share.min(control.memory_limit().saturating_sub(needed) as f64 / wanted as f64);
        }
        (rows, usages) = ((rows as f64 * share) as usize, (usages as f64 * share) as usize);

        let (survey, threshold) = Survey::new(&kernel, options.unreachable, rows, control)?;
        let routes = Routes::new(&kernel, &survey, threshold, usages, control)?;
        let detours = Detours::new(&kernel.network, &routes, control)?;
        let scan = Plan::new(&kernel, &survey.rows, survey.intact, control)?;
        Ok(Self { kernel, survey, routes, detours, scan })
    }

    /// Offers the farthest that counts of some `(distance, partner)` of `row`.
    #[inline]
    pub fn offer_farthest(&self, row: &Row<W>, partners: impl Iterator<Item = (W, Vertex)>, goal: &mut Goal<W>) {
        let counting = partners.filter(|&(distance, _)| goal.counts(distance));
        if let Some((distance, partner)) = counting.max_by_key(|&(distance, _)| distance)
            && let Some(pair) = self.kernel.pair(row.direction, row.root, partner)
        {
            goal.offer(distance, pair);
        }
    }

    pub fn nbytes(&self) -> usize {
        let scan = self.scan.as_ref().map_or(0, Plan::nbytes);
        scan + self.kernel.nbytes() + self.survey.rows.nbytes() + self.routes.nbytes() + self.detours.nbytes()
    }
}
