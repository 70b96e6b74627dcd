//! One source, f failures, stretch 2f + 1: the length of the path in the mended tree of [`Forests`].

use std::sync::Arc;

use super::parts::{Forests, Pieces, Preorder};
use super::{Dso, SINGLE_SOURCE_FOR_DIRECTED, SingleSourceDso, SingleSourceSession, require_undirected};
use crate::codec::{Reader, Writer};
use crate::graph::{Length, Network};
use crate::{Control, Failures, Graph, Result, Vertex, with_network};

const NAME: &str = "SpanningForests";

/// Up to `f` failures, stretch 2f + 1, undirected graphs, O(fn log n) space and O(f² log n) time.
///
/// It mends the shortest-path tree with the best edges that join its pieces (Bilò, Gualà, Leucci and Proietti).
///
/// # Errors
/// [`Error::Query`](crate::Error::Query) for an unknown `source`, and [`Error::Graph`](crate::Error::Graph) for a
/// directed graph. [`Error::Resource`](crate::Error::Resource) if it does not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::spanning_forests(&graph, Vertex(0), 1, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert!((5.0..=15.0).contains(&found[0]));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn spanning_forests(
    graph: &Graph,
    source: Vertex,
    f: usize,
    control: &Control,
) -> Result<Arc<dyn SingleSourceDso>> {
    graph.check_vertex(source.0.into())?;
    require_undirected(graph, NAME, SINGLE_SOURCE_FOR_DIRECTED)?;
    with_network!(graph, network => {
        control.require_memory(Forests::scratch_bytes(network), NAME, "use TreeRepair")?;
        build(graph, network, Preorder::grow(network, source, control)?, f, control)
    })
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn SingleSourceDso>> {
    require_undirected(graph, NAME, SINGLE_SOURCE_FOR_DIRECTED)?;
    let f = reader.value()?;
    with_network!(graph, network => build(graph, network, Preorder::load(reader, network)?, f, reader.control()))
}

fn build<W: Length>(
    graph: &Graph,
    network: &Network<W>,
    tree: Preorder<W>,
    f: usize,
    control: &Control,
) -> Result<Arc<dyn SingleSourceDso>> {
    let require =
        |bytes| control.require_memory(Forests::scratch_bytes(network) + bytes, NAME, "lower f, or use TreeRepair");
    Ok(Arc::new(SpanningForests {
        graph: graph.clone(),
        f,
        forests: Forests::new(network, tree, f, &require, control)?,
    }))
}

struct SpanningForests<W> {
    graph: Graph,
    f: usize,
    forests: Forests<W>,
}

impl<W: Length> Dso for SpanningForests<W> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn stretch(&self) -> f64 {
        2.0 * self.f as f64 + 1.0
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        self.forests.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value(self.f)?;
        self.forests.tree.save(writer)
    }
}

impl<W: Length> SingleSourceDso for SpanningForests<W> {
    fn source(&self) -> Vertex {
        self.forests.tree.root()
    }

    fn session(self: Arc<Self>) -> Box<dyn SingleSourceSession> {
        Box::new(Session { index: self, pieces: Pieces::default() })
    }
}

struct Session<W> {
    index: Arc<SpanningForests<W>>,
    pieces: Pieces<W>,
}

impl<W: Length> SingleSourceSession for Session<W> {
    fn distances(
        &mut self,
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let (SpanningForests { graph, forests, .. }, pieces) = (&*self.index, &mut self.pieces);
        let tree = &forests.tree;
        pieces.cut(tree, failures.edges().iter().filter_map(|&edge| tree.below(graph.ends(), edge)), 0);
        for (&target, distance) in to.iter().zip(distances) {
            let length = tree.position(target).map(|target| pieces.length_to(forests, target, failures, control));
            *distance = graph.scale().decode(length.transpose()?.unwrap_or(W::INFINITE));
            control.tick(4)?;
        }
        Ok(())
    }
}
