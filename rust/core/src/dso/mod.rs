//! Distance sensitivity oracles (DSOs): the distances in G − F, which the reductions treat as a black box.
//!
//! A DSO is an immutable index. Queries go through a session, which owns one thread's scratch space. Answers are in
//! the graph's own lengths, between the truth and `stretch` times it, and infinite where there is no path.

mod cluster_tables;
mod detour_trees;
mod entry_table;
mod fixed_source;
mod hierarchy;
pub(crate) mod parts;
mod pivot_paths;
mod router;
mod search;
mod single_failure;
mod spanning_forests;
mod tree_covers;
mod tree_repair;
mod two_stretch;
mod walk_sums;
mod worst_failures;

use std::any::Any;
use std::sync::Arc;

pub use cluster_tables::cluster_tables;
pub use detour_trees::detour_trees;
pub use entry_table::entry_table;
pub use fixed_source::fix_source;
pub(crate) use hierarchy::{Climber, Contraction};
pub use hierarchy::{hierarchy, hierarchy_if_it_pays};
pub use pivot_paths::pivot_paths;
#[doc(hidden)]
pub use router::{Paths, Route, Routing};
pub use search::search;
pub use single_failure::single_failure;
pub use spanning_forests::spanning_forests;
pub use tree_covers::tree_covers;
pub use tree_repair::tree_repair;
pub use two_stretch::two_stretch;
pub use walk_sums::{WalkLayout, walk_sums};
pub use worst_failures::worst_failures;

use crate::codec::{Reader, Writer};
use crate::{Control, Error, Failures, Graph, Result, Vertex};

/// What both kinds of DSO tell about themselves.
///
/// To write your own, implement this and [`AllPairsDso`] or [`SingleSourceDso`]. Its answers must never be below the
/// truth. This one keeps the index of another, and rounds its answers up to powers of two:
///
/// ```
/// # use std::sync::Arc;
/// # use ftdiam::dso::{self, AllPairsDso, AllPairsSession, Dso};
/// # use ftdiam::oracle::{DiameterOracle, Oracle};
/// # use ftdiam::{Control, Failures, Graph, Result, Vertex};
/// struct Rounded(Arc<dyn AllPairsDso>);
/// struct Rounding(Box<dyn AllPairsSession>);
///
/// impl Dso for Rounded {
///     fn graph(&self) -> &Graph { self.0.graph() }
///     fn stretch(&self) -> f64 { 2.0 * self.0.stretch() }
///     fn sensitivity(&self) -> Option<usize> { self.0.sensitivity() }
///     fn nbytes(&self) -> usize { self.0.nbytes() }
/// }
///
/// impl AllPairsDso for Rounded {
///     fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
///         Box::new(Rounding(self.0.clone().session()))
///     }
/// }
///
/// impl AllPairsSession for Rounding {
///     fn distances(
///         &mut self, from: &[Vertex], to: &[Vertex], failures: &Failures, distances: &mut [f64], control: &Control,
///     ) -> Result<()> {
///         self.0.distances(from, to, failures, distances, control)?;
///         for distance in distances {
///             *distance = distance.log2().ceil().exp2().max(*distance);
///         }
///         Ok(())
///     }
/// }
///
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = DiameterOracle::build(Arc::new(Rounded(dso::search(&graph))), 1, &control)?;
/// assert_eq!(oracle.stretch(), 3.0);
/// assert_eq!(oracle.session().query(&Failures::new(&graph, [1])?, &control)?, 2.0 + 8.0);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub trait Dso: Any + Send + Sync {
    fn graph(&self) -> &Graph;

    fn stretch(&self) -> f64 {
        1.0
    }

    /// The most failures that a query may have; `None` for any number.
    fn sensitivity(&self) -> Option<usize> {
        None
    }

    /// The size of the index, without the graph.
    fn nbytes(&self) -> usize;

    /// Whether batches should call it from several threads.
    fn is_concurrent(&self) -> bool {
        true
    }

    /// Writes a tag and the index, without the graph; see [`codec`](crate::codec).
    #[doc(hidden)]
    fn save(&self, _writer: &mut Writer) -> Result<()> {
        Err(Error::Dso(format!("{} cannot be saved: only built-in DSOs can", std::any::type_name::<Self>())))
    }

    /// # Errors
    /// [`Error::Dso`] unless it takes `f` failures.
    fn require_sensitivity(&self, f: usize) -> Result<()> {
        match self.sensitivity() {
            Some(most) if most < f => {
                Err(Error::Dso(format!("the DSO has sensitivity {most}, but the oracle needs f={f}")))
            }
            _ => Ok(()),
        }
    }
}

/// A DSO for any two vertices. [`search`](fn@search) shows how to ask one, and [`Dso`] how to write one.
pub trait AllPairsDso: Dso {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession>;
}

/// One thread's scratch space on an [`AllPairsDso`].
pub trait AllPairsSession: Send {
    /// Writes the distance from `from[i]` to `to[j]` to `distances[i * to.len() + j]`.
    ///
    /// The caller has checked the vertices and the failures against the graph and the sensitivity.
    ///
    /// # Errors
    /// Those of the observer. A DSO of your own can pass on any other as [`Error::External`].
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()>;

    /// What a [`Routing`] needs beyond distances, if this DSO has it.
    #[doc(hidden)]
    fn as_paths(&mut self) -> Option<&mut dyn Paths> {
        None
    }
}

/// A DSO for the distances from one vertex. [`tree_repair`](fn@tree_repair) has an example.
pub trait SingleSourceDso: Dso {
    fn source(&self) -> Vertex;

    fn session(self: Arc<Self>) -> Box<dyn SingleSourceSession>;
}

/// One thread's scratch space on a [`SingleSourceDso`].
pub trait SingleSourceSession: Send {
    /// Writes the distance from the source to `to[j]` to `distances[j]`.
    ///
    /// The caller has checked the vertices and the failures against the graph and the sensitivity.
    ///
    /// # Errors
    /// Those of the observer. A DSO of your own can pass on any other as [`Error::External`].
    fn distances(&mut self, to: &[Vertex], failures: &Failures, distances: &mut [f64], control: &Control)
    -> Result<()>;
}

/// A DSO that a [`Reader`]'s caller kept by other means, as either kind.
#[doc(hidden)]
pub struct Outside {
    pub all_pairs: Arc<dyn AllPairsDso>,
    pub single_source: Arc<dyn SingleSourceDso>,
}

impl Writer<'_> {
    /// A DSO of either kind.
    pub(crate) fn dso(&mut self, dso: &(impl Dso + ?Sized)) -> Result<()> {
        self.nested(&|writer| dso.save(writer))
    }
}

impl Reader<'_> {
    pub(crate) fn all_pairs(&mut self, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
        self.nested(|reader, tag| match tag {
            "ClusterTables" => cluster_tables::load(reader, graph),
            "DetourTrees" => detour_trees::load(reader, graph),
            "Hierarchy" => hierarchy::load(reader, graph),
            "PivotPaths" => pivot_paths::load(reader, graph),
            "Search" => Ok(search(graph)),
            "SingleFailure" => single_failure::load(reader, graph),
            "TreeCovers" => tree_covers::load(reader, graph),
            "WalkSums" => walk_sums::load(reader, graph),
            "WorstFailures" => worst_failures::load(reader, graph),
            _ => Ok(reader.outside::<Outside>(tag, graph)?.all_pairs),
        })
    }

    pub(crate) fn single_source(&mut self, graph: &Graph) -> Result<Arc<dyn SingleSourceDso>> {
        self.nested(|reader, tag| match tag {
            "EntryTable" => entry_table::load(reader, graph),
            "FixedSource" => fixed_source::load(reader, graph),
            "SpanningForests" => spanning_forests::load(reader, graph),
            "TreeRepair" => tree_repair::load(reader, graph),
            "TwoStretch" => two_stretch::load(reader, graph),
            _ => Ok(reader.outside::<Outside>(tag, graph)?.single_source),
        })
    }
}

const SINGLE_SOURCE_FOR_DIRECTED: &str = "TreeRepair and EntryTable take directed ones";

fn require_undirected(graph: &Graph, name: &str, advice: &str) -> Result<()> {
    if graph.is_directed() { Err(Error::Graph(format!("{name} needs an undirected graph; {advice}"))) } else { Ok(()) }
}

/// A little less than a valid `epsilon`, so that rounding cannot carry an answer past the stretch.
fn safe_epsilon(epsilon: f64) -> Result<f64> {
    const ROUNDING: f64 = 2e-9;
    if !(epsilon.is_finite() && epsilon >= 0.0) {
        return Err(Error::Graph(format!("epsilon must be finite and zero or more, not {epsilon}")));
    }
    Ok((epsilon - ROUNDING * (1.0 + epsilon)).max(0.0))
}

#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
