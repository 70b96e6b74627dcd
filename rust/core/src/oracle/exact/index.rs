//! All that the exact oracle precomputes, and how much of it fits.

use super::ExactOptions;
use super::detours::{Detours, STORED_PER_EDGE};
use super::growth;
use super::routes::Routes;
use super::scan::Plan;
use super::survey::Survey;
use crate::dso::Contraction;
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
/// On a smaller kernel, searches cost no more than updating a hierarchy does.
const LEAST_VERTICES_FOR_HIERARCHY: usize = 1 << 15;
/// A hierarchy takes about as long to build as this many rows take to find and trace.
const LEAST_ROWS_FOR_HIERARCHY: usize = 48;
/// Each partner that is a suspect costs a climb. Where there can be more, repairing their row is cheaper.
const MOST_PARTNERS_FOR_HIERARCHY: usize = 1024;
/// What one thread's searches hold at most, in arrays of lengths.
const ARRAYS_PER_THREAD: usize = 76;

pub(super) struct Index<W> {
    pub kernel: Kernel<W>,
    pub survey: Survey<W>,
    pub routes: Routes<W>,
    pub detours: Detours<W>,
    /// Only for a small kernel.
    pub scan: Option<Plan>,
    /// Only for a large one with small separators, such as roads, and a row for each terminal of one side.
    pub hierarchy: Option<Contraction<W>>,
    /// Empty unless [`growth::pays`].
    pub eccentricities: Vec<W>,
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

        let (smaller, size) = (terminals.smaller_side(), |side| terminals.side(side).members().len());
        let wants_hierarchy = n >= LEAST_VERTICES_FOR_HIERARCHY
            && (LEAST_ROWS_FOR_HIERARCHY..=rows).contains(&size(smaller))
            && size(1 - smaller) <= MOST_PARTNERS_FOR_HIERARCHY;
        let has_room = wants_hierarchy && control.fits(2 * (needed + wanted));
        let hierarchy = if has_room { Contraction::if_it_pays(&kernel.network, control)? } else { None };

        let (survey, threshold) = Survey::new(&kernel, hierarchy.as_ref(), options.unreachable, rows, control)?;
        let routes = Routes::new(&kernel, &survey, threshold, usages, control)?;
        let detours = Detours::new(&kernel.network, &routes, control)?;
        let scan = Plan::new(&kernel, &survey.rows, survey.intact, control)?;
        let eccentricities = if growth::pays(&kernel, &survey, control)? {
            growth::eccentricities(&kernel, control)?
        } else {
            Vec::new()
        };
        Ok(Self { kernel, survey, routes, detours, scan, hierarchy, eccentricities })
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
        let extras =
            self.scan.as_ref().map_or(0, Plan::nbytes) + self.hierarchy.as_ref().map_or(0, Contraction::nbytes);
        extras
            + size_of_val(&self.eccentricities[..])
            + self.kernel.nbytes()
            + self.survey.rows.nbytes()
            + self.routes.nbytes()
            + self.detours.nbytes()
    }
}
