//! A hierarchy on any network, in its own integer lengths: what it may cost, and how it is built.

use super::metric::{Arcs, Metric, Overlay};
use super::order;
use super::query::{Climbs, View};
use super::shortcuts::{Below, Forest, Shortcuts, Size};
use crate::codec::{Reader, Writer, invalid};
use crate::graph::{Direction, EdgeMask, Length, MAX_SIZE, Network};
use crate::run::{Random, bytes_of};
use crate::search::Bidirectional;
use crate::{Control, Edge, Error, Result, Vertex};

/// Customizing looks at every triangle of shortcuts. This leaves room for a grid of a million vertices.
const MOST_TRIANGLES_PER_EDGE: u64 = 20_000;
/// So many take seconds, which any graph may have.
const TRIANGLES_ALWAYS_ALLOWED: u64 = 1 << 32;
/// Following a shortcut needs no heap, and is this many times cheaper than a step even after the failures.
const SHORTCUTS_PER_STEP: usize = 4;

/// The most that a hierarchy may cost.
#[derive(Clone, Copy)]
struct Budget {
    triangles: u64,
    /// See [`Size::search`].
    search: usize,
    /// The memory limit must hold the hierarchy this many times.
    headroom: u64,
}

impl Budget {
    fn generous<W: Length>(network: &Network<W>) -> Self {
        let triangles = TRIANGLES_ALWAYS_ALLOWED.max(MOST_TRIANGLES_PER_EDGE * network.n_edges() as u64);
        Self { triangles, search: usize::MAX, headroom: 1 }
    }

    /// From the steps that searching takes for a few random pairs. `None` if that is hard to beat.
    fn to_beat_search<W: Length>(network: &Network<W>, control: &Control) -> Result<Option<Self>> {
        const SAMPLES: usize = 12;
        /// Searching a graph of so few vertices and links takes no time worth saving.
        const TINY: usize = 200;
        /// Up to this size a failed attempt costs little, and small worlds often do have small separators.
        const WORTH_A_TRY: usize = 50_000;
        /// In a small world the two searches meet after seeing less than one part in this many of the graph.
        const SMALL_WORLD: usize = 32;
        /// Keeps the build within the time of a few hundred searches.
        const TRIANGLES_PER_STEP: u64 = 1000;

        let n = network.n_vertices();
        if network.search_cost() < TINY {
            return Ok(None);
        }
        control.require_memory(bytes_of::<[W; 8]>(n), "Hierarchy", "use Search")?;
        let (mut search, mut random, mut steps) = (Bidirectional::new(network), Random::new(0), 0);
        let intact = EdgeMask::new(network.n_edges());
        for _ in 0..SAMPLES {
            search.distance(network, [(); 2].map(|()| Vertex::new(random.below(n))), &intact, control)?;
            steps += search.steps();
        }
        let steps = steps / SAMPLES;
        let budget =
            Self { triangles: TRIANGLES_PER_STEP * steps as u64, search: SHORTCUTS_PER_STEP * steps, headroom: 2 };
        Ok((network.search_cost() <= WORTH_A_TRY.max(SMALL_WORLD * steps)).then_some(budget))
    }

    /// A separator ends up as a clique, so a larger one would break the budget alone.
    fn widest_separator(self) -> usize {
        (6.0 * self.triangles as f64).cbrt().min(2.0 * (self.search as f64).sqrt()) as usize + 2
    }

    fn require_memory(self, bytes: u64, control: &Control) -> Result<()> {
        control.require_memory(bytes.saturating_mul(self.headroom), "Hierarchy", "use Search")
    }
}

pub struct Contraction<W> {
    pub(super) size: Size,
    pub(super) shortcuts: Shortcuts,
    pub(super) metric: Metric<W>,
}

impl<W: Length> Contraction<W> {
    /// `None` if the network has no small separators.
    pub fn new(network: &Network<W>, control: &Control) -> Result<Option<Self>> {
        Self::within(network, Budget::generous(network), control)
    }

    /// `None` also if it would be slow to build, short of memory, or no faster than searching.
    pub fn if_it_pays(network: &Network<W>, control: &Control) -> Result<Option<Self>> {
        let attempt = Budget::to_beat_search(network, control)
            .and_then(|budget| budget.map_or(Ok(None), |budget| Self::within(network, budget, control)));
        if matches!(attempt, Err(Error::Resource(_))) { Ok(None) } else { attempt }
    }

    /// Only the order is saved. It takes most of the build, and no order can make an answer wrong.
    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.array(&self.shortcuts.order)
    }

    pub fn load(reader: &mut Reader, network: &Network<W>) -> Result<Self> {
        let (mut unseen, what) = (vec![true; network.n_vertices()], "the order of the hierarchy");
        let is_new = |vertex: &Vertex| unseen.get_mut(vertex.index()).is_some_and(std::mem::take);
        let order = reader.array_where(network.n_vertices(), what, is_new)?;
        Self::in_order(network, order, Budget::generous(network), reader.control())?.ok_or_else(|| invalid(what))
    }

    fn within(network: &Network<W>, budget: Budget, control: &Control) -> Result<Option<Self>> {
        budget.require_memory(order::BYTES_PER_ITEM * (network.n_vertices() + network.n_edges()) as u64, control)?;
        let order = order::contraction_order(network, budget.widest_separator(), control)?;
        order.map_or(Ok(None), |order| Self::in_order(network, order, budget, control))
    }

    /// Any order gives exact answers. A good one gives few shortcuts.
    fn in_order(network: &Network<W>, order: Vec<Vertex>, budget: Budget, control: &Control) -> Result<Option<Self>> {
        control.report("contracting the graph", 0, 0)?;
        let forest = Forest::new(network, order, control)?;
        let Some((size, degrees)) = forest.measure(budget.triangles, control)? else { return Ok(None) };
        let n_arcs = size.shortcuts * Arcs::of(network).per_shortcut;
        if size.search > budget.search || n_arcs > MAX_SIZE {
            return Ok(None);
        }
        let shape = bytes_of::<([u32; 3], Below)>(size.shortcuts) + bytes_of::<([u32; 10], W)>(network.n_vertices());
        budget.require_memory(shape + (n_arcs * Metric::<W>::BYTES_PER_ARC) as u64, control)?;
        let shortcuts = forest.contract(&degrees, control)?;
        Ok(Some(Self { size, metric: Metric::customize(network, &shortcuts, control)?, shortcuts }))
    }

    /// The steps of a climb from one vertex, in the unit of [`Network::search_cost`].
    pub fn climb_cost(&self) -> usize {
        self.size.search / SHORTCUTS_PER_STEP
    }

    /// The intact distances from `root` (to it, going backward).
    pub fn row(&self, network: &Network<W>, root: Vertex, direction: Direction, control: &Control) -> Result<Vec<W>> {
        let view = View { shortcuts: &self.shortcuts, arcs: Arcs::of(network), lengths: &self.metric.lengths };
        let by_rank = Climbs::default().sweep(view, root, direction, control)?;
        Ok(self.shortcuts.ranks.iter().map(|&rank| by_rank[rank as usize]).collect())
    }

    pub fn nbytes(&self) -> usize {
        self.shortcuts.nbytes() + self.metric.nbytes()
    }
}

/// One thread's distances under one set of failures. Each vertex costs a climb the first time that it is an end.
pub struct Climber<W> {
    overlay: Overlay<W>,
    climbs: Climbs<W>,
}

impl<W: Length> Climber<W> {
    /// The climbs that are kept at a time.
    const MOST_CLIMBS: usize = 512;

    pub fn new(network: &Network<W>, index: &Contraction<W>) -> Self {
        Self { overlay: Overlay::new(network, &index.metric), climbs: Climbs::default() }
    }

    pub fn fail(
        &mut self,
        network: &Network<W>,
        index: &Contraction<W>,
        edges: &[Edge],
        control: &Control,
    ) -> Result<()> {
        self.climbs.clear();
        self.overlay.apply(network, &index.shortcuts, &index.metric, edges, control)
    }

    /// The distance, and the steps that it took.
    pub fn distance(
        &mut self,
        network: &Network<W>,
        index: &Contraction<W>,
        [source, target]: [Vertex; 2],
        control: &Control,
    ) -> Result<(W, usize)> {
        let view = View { shortcuts: &index.shortcuts, arcs: Arcs::of(network), lengths: &self.overlay.lengths };
        if self.climbs.len() >= Self::MOST_CLIMBS {
            self.climbs.clear();
        }
        let known = self.climbs.len();
        let up = self.climbs.climb(view, source, Direction::Forward, control)?;
        let down = self.climbs.climb(view, target, Direction::Backward, control)?;
        let steps = (self.climbs.len() - known) * index.climb_cost() + up.len() / SHORTCUTS_PER_STEP;
        Ok((self.climbs.meet(up, down), steps))
    }
}
