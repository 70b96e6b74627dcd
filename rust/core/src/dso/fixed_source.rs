//! A single-source DSO that asks an all-pairs one.

use std::sync::Arc;

use super::{AllPairsDso, AllPairsSession, Dso, SingleSourceDso, SingleSourceSession};
use crate::codec::{Reader, Writer};
use crate::{Control, Failures, Graph, Result, Vertex};

/// The distances of `all_pairs` from `source`, with its stretch and sensitivity.
///
/// It stores nothing, and a query is one row of `all_pairs`.
///
/// # Errors
/// [`Error::Query`](crate::Error::Query) for an unknown `source`.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::fix_source(dso::search(&graph), Vertex(0))?.session(), [0.0]);
/// session.distances(&[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn fix_source(all_pairs: Arc<dyn AllPairsDso>, source: Vertex) -> Result<Arc<dyn SingleSourceDso>> {
    all_pairs.graph().check_vertex(source.0.into())?;
    Ok(Arc::new(FixedSource { all_pairs, source }))
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn SingleSourceDso>> {
    fix_source(reader.all_pairs(graph)?, reader.vertex(graph)?)
}

struct FixedSource {
    all_pairs: Arc<dyn AllPairsDso>,
    source: Vertex,
}

impl Dso for FixedSource {
    fn graph(&self) -> &Graph {
        self.all_pairs.graph()
    }

    fn stretch(&self) -> f64 {
        self.all_pairs.stretch()
    }

    fn sensitivity(&self) -> Option<usize> {
        self.all_pairs.sensitivity()
    }

    fn nbytes(&self) -> usize {
        self.all_pairs.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        self.all_pairs.is_concurrent()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("FixedSource")?;
        writer.dso(&*self.all_pairs)?;
        writer.value(self.source)
    }
}

impl SingleSourceDso for FixedSource {
    fn source(&self) -> Vertex {
        self.source
    }

    fn session(self: Arc<Self>) -> Box<dyn SingleSourceSession> {
        Box::new(Session { all_pairs: self.all_pairs.clone().session(), source: self.source })
    }
}

struct Session {
    all_pairs: Box<dyn AllPairsSession>,
    source: Vertex,
}

impl SingleSourceSession for Session {
    fn distances(
        &mut self,
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        if to.is_empty() { Ok(()) } else { self.all_pairs.distances(&[self.source], to, failures, distances, control) }
    }
}
