//! A customizable contraction hierarchy (Dibbelt, Strasser and Wagner) whose failures are applied thread by thread.
//!
//! [`order`] ranks the vertices, [`shortcuts`] contracts them, [`metric`] gives the shortcuts their lengths and mends
//! them after failures, [`query`] searches them, and [`paths`] turns them back into edges.

mod contraction;
mod metric;
mod order;
mod paths;
mod query;
mod separator;
mod shortcuts;

use std::sync::Arc;

pub(crate) use self::contraction::{Climber, Contraction};
use self::metric::{Arcs, Overlay};
use self::query::{Climbs, View};
use super::{AllPairsDso, AllPairsSession, Dso, Paths};
use crate::codec::{Reader, Writer};
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::search::Bidirectional;
use crate::{Control, Error, Failures, Graph, Result, Vertex, with_network};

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
    with_network!(graph, network => Contraction::new(network, control)?.map(|built| on(graph, network, built)))
        .ok_or_else(|| {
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
    Ok(
        with_network!(graph, network => Contraction::if_it_pays(network, control)?.map(|built| on(graph, network, built))),
    )
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    Ok(with_network!(graph, network => on(graph, network, Contraction::load(reader, network)?)))
}

fn on<W: Length>(graph: &Graph, network: &Arc<Network<W>>, contraction: Contraction<W>) -> Arc<dyn AllPairsDso> {
    Arc::new(Hierarchy { graph: graph.clone(), network: network.clone(), contraction })
}

struct Hierarchy<W> {
    graph: Graph,
    network: Arc<Network<W>>,
    contraction: Contraction<W>,
}

impl<W: Length> Dso for Hierarchy<W> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn nbytes(&self) -> usize {
        self.contraction.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("Hierarchy")?;
        self.contraction.save(writer)
    }
}

impl<W: Length> AllPairsDso for Hierarchy<W> {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        let overlay = Overlay::new(&self.network, &self.contraction.metric);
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
        let Hierarchy { graph, network, contraction: Contraction { size, shortcuts, metric } } = &*self.index;
        self.overlay.apply(network, shortcuts, metric, failures.edges(), control)?;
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
