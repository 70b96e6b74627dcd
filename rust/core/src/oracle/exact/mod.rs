//! The true ST-diameter of G − F, for any number of failed edges and vertices, directed or not.
//!
//! The build simplifies the graph (`oracle/kernel.rs`), stores the distances of the terminals that have long pairs
//! (`survey`), notes which long pairs use each edge (`routes`) and how long the others can be (`cover`), and stores a way
//! round each edge (`detours`). A query bounds what the failures can add to a route (`damage`) and settles the few pairs
//! that this does not dismiss (`suspects`). Where that is faster it measures a small graph anew (`scan`), or falls back
//! on eccentricity bounding, helped by `growth`. `solver` runs these, and `share` chooses among them.
//! `docs/exact.md` proves each bound.

mod cover;
mod damage;
mod detours;
mod explain;
mod growth;
mod index;
mod owners;
mod recompute;
mod routes;
mod saving;
mod scan;
mod session;
mod share;
mod solver;
mod survey;
mod suspects;
mod tier;

use std::sync::Arc;

pub use explain::Explanation;
use index::Index;
#[doc(hidden)]
pub use recompute::Recompute;
use session::Queries;
#[doc(hidden)]
pub use tier::Tier;

use super::{Oracle, Session};
use crate::codec::{Reader, Writer};
use crate::graph::{Length, Scenario};
pub use crate::search::Unreachable;
use crate::{Control, Edge, Failures, Graph, Result, Terminals, Vertex, with_network};

/// How an [`ExactOracle`] counts.
///
/// ```
/// # use ftdiam::oracle::Oracle;
/// # use ftdiam::oracle::exact::{ExactOptions, ExactOracle, Unreachable};
/// # use ftdiam::{Control, Graph, Terminals};
/// let two_parts = Graph::from_edges(4, [(0, 1, 1.0), (2, 3, 5.0)], false)?;
/// let options = ExactOptions { unreachable: Unreachable::Skip, ..ExactOptions::default() };
/// assert_eq!(ExactOracle::build(&two_parts, &Terminals::all(&two_parts)?, &options, &Control::new())?.intact(), 5.0);
/// # Ok::<(), ftdiam::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ExactOptions {
    pub unreachable: Unreachable,
    /// The share of its usual size that the index may take. A smaller one gives the same answers more slowly.
    #[doc(hidden)]
    pub index_share: f64,
}

impl Default for ExactOptions {
    fn default() -> Self {
        Self { unreachable: Unreachable::Infinite, index_share: 1.0 }
    }
}

/// An answer, and a source and a target that are so far apart. There is no pair if none is left that counts.
///
/// [`ExactSession`] has an example.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Worst {
    pub value: f64,
    pub pair: Option<[Vertex; 2]>,
}

/// One thread's questions to an [`ExactOracle`].
///
/// A failed vertex loses its edges and leaves S and T. No result depends on earlier queries.
///
/// # Errors
/// [`Error::Query`](crate::Error::Query) for an edge or a vertex that the graph does not have, or a negative tolerance.
///
/// # Examples
/// ```
/// # use ftdiam::oracle::exact::{ExactOptions, ExactOracle};
/// # use ftdiam::{Control, Edge, Failures, Graph, Terminals, Vertex};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = ExactOracle::build(&graph, &Terminals::all(&graph)?, &ExactOptions::default(), &control)?;
/// let story = oracle.exact_session().explain(&Failures::none(), &[Vertex(1)], &control)?;
/// assert_eq!((story.worst.value, story.path), (5.0, Some(vec![Edge(2)])));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub trait ExactSession: Session {
    /// The answer if it is `floor` or more. Showing that it is less is usually far cheaper than finding it.
    ///
    /// Which of several equally distant pairs is named may depend on `floor`.
    fn worst(
        &mut self,
        failures: &Failures,
        vertices: &[Vertex],
        floor: f64,
        control: &Control,
    ) -> Result<Option<Worst>>;

    /// `(lower, upper)` around the answer, with `upper <= (1 + tolerance) * lower`.
    fn bounds(
        &mut self,
        failures: &Failures,
        vertices: &[Vertex],
        tolerance: f64,
        control: &Control,
    ) -> Result<(f64, f64)>;

    /// The answer, with the worst pair's route before and after. That takes two searches more.
    fn explain(&mut self, failures: &Failures, vertices: &[Vertex], control: &Control) -> Result<Explanation>;

    /// [`Self::worst`], for the analyses and the bindings. So are the next two.
    #[doc(hidden)]
    fn worst_in(&mut self, scenario: &Scenario, floor: f64, control: &Control) -> Result<Option<Worst>>;

    #[doc(hidden)]
    fn bounds_in(&mut self, scenario: &Scenario, tolerance: f64, control: &Control) -> Result<(f64, f64)>;

    #[doc(hidden)]
    fn explain_in(&mut self, scenario: &Scenario, control: &Control) -> Result<Explanation>;

    /// If this returns `true`, the answer is below `floor`, and stays there when any one edge outside `threats` fails
    /// as well, or two opposite arcs outside it. They cut no further pair apart. The threats are listed by rising id.
    #[doc(hidden)]
    fn threats(&mut self, scenario: &Scenario, floor: f64, threats: &mut Vec<Edge>, control: &Control) -> Result<bool>;

    /// How far the last query had to go.
    #[doc(hidden)]
    fn tier(&self) -> Tier;
}

/// The true ST-diameter under any failures, from bounds that dismiss nearly every pair without a search.
///
/// The build takes a search for each of a few hundred terminals, and as many rows of distances. Most queries take
/// constant time for each failure, and none much more than twice as long as recomputing by eccentricity bounding.
///
/// ```
/// use ftdiam::oracle::Oracle;
/// use ftdiam::oracle::exact::{ExactOptions, ExactOracle};
/// use ftdiam::{Control, Failures, Graph, Terminals};
///
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = ExactOracle::build(&graph, &Terminals::all(&graph)?, &ExactOptions::default(), &control)?;
/// assert_eq!(oracle.session().query(&Failures::new(&graph, [0])?, &control)?, 6.0);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct ExactOracle {
    graph: Graph,
    terminals: Terminals,
    unreachable: Unreachable,
    index: Arc<dyn AnyIndex>,
}

/// An [`Index`] of any integer type.
trait AnyIndex: Send + Sync {
    fn intact(&self, graph: &Graph) -> f64;
    fn nbytes(&self) -> usize;
    fn session(self: Arc<Self>, oracle: Arc<ExactOracle>) -> Box<dyn ExactSession>;
    fn save(&self, writer: &mut Writer) -> Result<()>;
}

impl<W: Length> AnyIndex for Index<W> {
    fn intact(&self, graph: &Graph) -> f64 {
        graph.scale().decode(self.survey.intact)
    }

    fn nbytes(&self) -> usize {
        self.nbytes()
    }

    fn session(self: Arc<Self>, oracle: Arc<ExactOracle>) -> Box<dyn ExactSession> {
        Box::new(Queries::new(oracle, self))
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        self.save(writer)
    }
}

impl ExactOracle {
    /// The index shrinks to the memory that `control` allows.
    ///
    /// # Errors
    /// [`Error::Resource`](crate::Error::Resource) if even the least does not fit, and [`Error::Graph`](crate::Error::Graph)
    /// for the terminals of another graph.
    pub fn build(graph: &Graph, terminals: &Terminals, options: &ExactOptions, control: &Control) -> Result<Arc<Self>> {
        terminals.check(graph)?;
        let index: Arc<dyn AnyIndex> = with_network!(graph, network => {
            Arc::new(Index::new(network, terminals, options, control)?)
        });
        Ok(Arc::new(Self {
            graph: graph.clone(),
            terminals: terminals.clone(),
            unreachable: options.unreachable,
            index,
        }))
    }

    pub(crate) fn load(reader: &mut Reader, graph: &Graph, edition: u8) -> Result<Arc<Self>> {
        let terminals = reader.terminals(graph)?;
        let unreachable = if reader.value()? { Unreachable::Skip } else { Unreachable::Infinite };
        let index: Arc<dyn AnyIndex> = with_network!(graph, network => {
            Arc::new(Index::load(reader, network, &terminals, edition)?)
        });
        Ok(Arc::new(Self { graph: graph.clone(), terminals, unreachable, index }))
    }

    pub fn unreachable(&self) -> Unreachable {
        self.unreachable
    }

    /// The same index under the other rule. That is right only if every source reaches every target when intact.
    #[doc(hidden)]
    pub fn skipping(&self, skips: bool) -> Arc<Self> {
        let unreachable = if skips { Unreachable::Skip } else { Unreachable::Infinite };
        Arc::new(Self {
            graph: self.graph.clone(),
            terminals: self.terminals.clone(),
            unreachable,
            index: self.index.clone(),
        })
    }

    /// A session that can do more than [`Session::query`].
    pub fn exact_session(self: Arc<Self>) -> Box<dyn ExactSession> {
        self.index.clone().session(self)
    }
}

impl Oracle for ExactOracle {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn terminals(&self) -> &Terminals {
        &self.terminals
    }

    fn intact(&self) -> f64 {
        self.index.intact(&self.graph)
    }

    fn stretch(&self) -> f64 {
        1.0
    }

    fn sensitivity(&self) -> Option<usize> {
        None
    }

    fn skips_unreachable(&self) -> bool {
        self.unreachable == Unreachable::Skip
    }

    fn nbytes(&self) -> usize {
        self.index.nbytes() + self.terminals.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        true
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        self.exact_session()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("ExactOracle3")?;
        writer.terminals(&self.terminals)?;
        writer.value(self.unreachable == Unreachable::Skip)?;
        self.index.save(writer)
    }
}

#[cfg(test)]
mod tests;
