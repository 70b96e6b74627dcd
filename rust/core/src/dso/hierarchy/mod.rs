//! A customizable contraction hierarchy (Dibbelt, Strasser and Wagner) whose failures are applied thread by thread.
//!
//! [`order`] ranks the vertices, [`shortcuts`] contracts them, [`metric`] gives the shortcuts their lengths and mends
//! them after failures, [`query`] searches them, and [`paths`] turns them back into edges.

mod metric;
mod order;
mod paths;
mod query;
mod separator;
mod shortcuts;

use std::sync::Arc;

use self::metric::{Arcs, Metric, Overlay};
use self::query::{Climbs, View};
use self::shortcuts::{Below, Forest, Shortcuts, Size};
use super::{AllPairsDso, AllPairsSession, Dso, Paths};
use crate::codec::{Reader, Writer, invalid};
use crate::graph::{Direction, EdgeMask, Length, MAX_SIZE, Network};
use crate::run::{Random, bytes_of};
use crate::search::Bidirectional;
use crate::{Control, Error, Failures, Graph, Result, Vertex, with_network};

/// Customizing looks at every triangle of shortcuts. This leaves room for a grid of a million vertices.
const MOST_TRIANGLES_PER_EDGE: u64 = 20_000;
/// So many take seconds, which any graph may have.
const TRIANGLES_ALWAYS_ALLOWED: u64 = 1 << 32;
/// The climbs of this many targets are kept at a time.
const TARGETS_PER_BLOCK: usize = 256;

/// Exact, any number of failures, directed too. For graphs with small separators, such as roads and power grids.
///
/// It is a customizable contraction hierarchy (Dibbelt, Strasser and Wagner), and each session mends its own copy of
/// the lengths. With separators of O(√n) vertices it takes O(n log n) space, and a query O(n) time after the mending.
///
/// # Errors
/// [`Error::Graph`] if the graph has no small separators, and [`Error::Resource`] if the shortcuts do not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::hierarchy(&graph, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn hierarchy(graph: &Graph, control: &Control) -> Result<Arc<dyn AllPairsDso>> {
    with_network!(graph, network => build(graph, network, Budget::generous(graph), control))?.ok_or_else(|| {
        Error::Graph("Hierarchy needs a graph with small separators, and this one has none; use Search".into())
    })
}

/// A [`hierarchy`], unless it would be slow to build, short of memory, or no faster than [`search`](super::search).
///
/// # Errors
/// Those of the observer.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Graph, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let best = dso::hierarchy_if_it_pays(&graph, &control)?.unwrap_or_else(|| dso::search(&graph));
/// assert_eq!(best.stretch(), 1.0);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn hierarchy_if_it_pays(graph: &Graph, control: &Control) -> Result<Option<Arc<dyn AllPairsDso>>> {
    let attempt = with_network!(graph, network => {
        Budget::to_beat_search(network, control)
            .and_then(|budget| budget.map_or(Ok(None), |budget| build(graph, network, budget, control)))
    });
    if matches!(attempt, Err(Error::Resource(_))) { Ok(None) } else { attempt }
}

/// Only the order is saved. It takes most of the build, and no order can make an answer wrong.
pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    let (mut unseen, what) = (vec![true; graph.n_vertices()], "the order of the hierarchy");
    let is_new = |vertex: &Vertex| unseen.get_mut(vertex.index()).is_some_and(std::mem::take);
    let order = reader.array_where(graph.n_vertices(), what, is_new)?;
    with_network!(graph, network => contract(graph, network, order, Budget::generous(graph), reader.control()))?
        .ok_or_else(|| invalid(what))
}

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
    fn generous(graph: &Graph) -> Self {
        let triangles = TRIANGLES_ALWAYS_ALLOWED.max(MOST_TRIANGLES_PER_EDGE * graph.n_edges() as u64);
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
        /// Following a shortcut needs no heap, and is this many times cheaper than a step even after the failures.
        const SHORTCUTS_PER_STEP: usize = 4;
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

fn build<W: Length>(
    graph: &Graph,
    network: &Arc<Network<W>>,
    budget: Budget,
    control: &Control,
) -> Result<Option<Arc<dyn AllPairsDso>>> {
    budget.require_memory(order::BYTES_PER_ITEM * (graph.n_vertices() + graph.n_edges()) as u64, control)?;
    let order = order::contraction_order(network, budget.widest_separator(), control)?;
    order.map_or(Ok(None), |order| contract(graph, network, order, budget, control))
}

/// Any order gives exact answers. A good one gives few shortcuts.
fn contract<W: Length>(
    graph: &Graph,
    network: &Arc<Network<W>>,
    order: Vec<Vertex>,
    budget: Budget,
    control: &Control,
) -> Result<Option<Arc<dyn AllPairsDso>>> {
    control.report("contracting the graph", 0, 0)?;
    let forest = Forest::new(network, order, control)?;
    let Some((size, degrees)) = forest.measure(budget.triangles, control)? else { return Ok(None) };
    let n_arcs = size.shortcuts * Arcs::of(network).per_shortcut;
    if size.search > budget.search || n_arcs > MAX_SIZE {
        return Ok(None);
    }
    let shape = bytes_of::<([u32; 3], Below)>(size.shortcuts) + bytes_of::<([u32; 10], W)>(graph.n_vertices());
    budget.require_memory(shape + (n_arcs * Metric::<W>::BYTES_PER_ARC) as u64, control)?;
    let shortcuts = forest.contract(&degrees, control)?;
    let metric = Metric::customize(network, &shortcuts, control)?;
    Ok(Some(Arc::new(Hierarchy { graph: graph.clone(), network: network.clone(), size, shortcuts, metric })))
}

struct Hierarchy<W> {
    graph: Graph,
    network: Arc<Network<W>>,
    size: Size,
    shortcuts: Shortcuts,
    metric: Metric<W>,
}

impl<W: Length> Dso for Hierarchy<W> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn nbytes(&self) -> usize {
        self.shortcuts.nbytes() + self.metric.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("Hierarchy")?;
        writer.array(&self.shortcuts.order)
    }
}

impl<W: Length> AllPairsDso for Hierarchy<W> {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        let overlay = Overlay::new(&self.network, &self.metric);
        Box::new(Session { index: self, overlay, climbs: Climbs::default(), descents: Vec::new(), nearby: None })
    }
}

struct Session<W: Length> {
    index: Arc<Hierarchy<W>>,
    overlay: Overlay<W>,
    climbs: Climbs<W>,
    descents: Vec<std::ops::Range<usize>>,
    /// For the paths of close pairs.
    nearby: Option<(Bidirectional<W>, EdgeMask)>,
}

impl<W: Length> AllPairsSession for Session<W> {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let Hierarchy { graph, network, size, shortcuts, metric } = &*self.index;
        self.overlay.apply(network, shortcuts, metric, failures, control)?;
        let (view, scale) =
            (View { shortcuts, arcs: Arcs::of(network), lengths: &self.overlay.lengths }, graph.scale());

        let (few, many, direction, strides) = match from.len() <= to.len() {
            true => (from, to, Direction::Forward, [to.len(), 1]),
            false => (to, from, Direction::Backward, [1, to.len()]),
        };
        let mut write = |one: usize, other: usize, distance: W| {
            distances[one * strides[0] + other * strides[1]] = scale.decode(distance);
        };
        if few.len().saturating_mul(size.shortcuts + graph.n_vertices()) < many.len().saturating_mul(size.search) {
            for (one, &vertex) in few.iter().enumerate() {
                let by_rank = self.climbs.sweep(view, vertex, direction, control)?;
                for (other, &vertex) in many.iter().enumerate() {
                    write(one, other, by_rank[shortcuts.ranks[vertex] as usize]);
                }
            }
            return Ok(());
        }
        for (block, vertices) in many.chunks(TARGETS_PER_BLOCK).enumerate() {
            self.climbs.clear();
            self.descents.clear();
            for &vertex in vertices {
                self.descents.push(self.climbs.climb(view, vertex, direction.opposite(), control)?);
            }
            let kept = self.climbs.len();
            for (one, &vertex) in few.iter().enumerate() {
                let climb = self.climbs.climb(view, vertex, direction, control)?;
                for (other, descent) in (block * TARGETS_PER_BLOCK..).zip(&self.descents) {
                    write(one, other, self.climbs.meet(climb.clone(), descent.clone()));
                }
                control.tick(climb.len() * vertices.len())?;
                self.climbs.truncate(kept);
            }
        }
        Ok(())
    }

    fn as_paths(&mut self) -> Option<&mut dyn Paths> {
        Some(self)
    }
}
