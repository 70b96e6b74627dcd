//! The oracles: one file for each of the paper's reductions and for two from its related work, the exact oracle, and
//! that for demands.

mod ask;
mod batch;
mod combined;
#[doc(hidden)]
pub mod demands;
mod diameter;
mod dso_pair;
mod eccentricity;
pub mod exact;
pub(crate) mod kernel;
mod sides;
mod single_source_diameter;
mod single_source_st_diameter;
mod st_diameter;
mod swap_diameter;
mod table;
mod target_tree;
#[cfg(test)]
mod tests;

use std::any::Any;
use std::sync::Arc;

pub use batch::{Lease, Pool, query_many};
pub use combined::CombinedOracle;
pub use diameter::DiameterOracle;
pub use eccentricity::EccentricityOracle;
pub use sides::Layout;
pub use single_source_diameter::SingleSourceDiameterOracle;
pub use single_source_st_diameter::SingleSourceStDiameterOracle;
pub use st_diameter::{StDiameterOptions, StDiameterOracle};
pub use swap_diameter::SwapDiameterOracle;
pub use table::TableOracle;

use crate::codec::{self, Reader, Writer};
pub use crate::search::TieBreak;
use crate::{Control, Error, Failures, Graph, Result, Terminals};

/// An immutable index that reports the ST-diameter of G − F, or at most `stretch` times it, and never less.
///
/// Queries go through a [`Session`]. The [crate's page](crate) has an example, and so has each oracle.
pub trait Oracle: Any + Send + Sync {
    fn graph(&self) -> &Graph;

    fn terminals(&self) -> &Terminals;

    /// The exact value without failures.
    fn intact(&self) -> f64;

    fn stretch(&self) -> f64;

    /// The most failures that a query may have; `None` for any number.
    fn sensitivity(&self) -> Option<usize>;

    /// Whether it leaves out the pairs that are cut apart, where the ST-diameter would be infinite.
    fn skips_unreachable(&self) -> bool {
        false
    }

    /// The size of the index and its DSOs, without the graph.
    fn nbytes(&self) -> usize;

    /// Whether batches should run on several threads.
    fn is_concurrent(&self) -> bool;

    /// Scratch space for one thread's queries.
    fn session(self: Arc<Self>) -> Box<dyn Session>;

    /// Writes a tag and the index, without the graph; see [`codec`].
    #[doc(hidden)]
    fn save(&self, _writer: &mut Writer) -> Result<()> {
        Err(Error::Graph(format!("{} cannot be saved", std::any::type_name::<Self>())))
    }
}

impl Writer<'_> {
    pub(crate) fn oracle(&mut self, oracle: &(impl Oracle + ?Sized)) -> Result<()> {
        self.nested(&|writer| oracle.save(writer))
    }
}

impl Reader<'_> {
    pub(crate) fn oracle(&mut self, graph: &Graph) -> Result<Arc<dyn Oracle>> {
        self.nested(|reader, tag| load(tag, reader, graph))
    }
}

fn load(tag: &str, reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn Oracle>> {
    Ok(match tag {
        "CombinedOracle" => CombinedOracle::load(reader, graph)?,
        "DemandOracle" => demands::DemandOracle::load(reader, graph)?,
        "DiameterOracle" => DiameterOracle::load(reader, graph)?,
        "EccentricityOracle" => EccentricityOracle::load(reader, graph)?,
        "SingleSourceDiameterOracle" => SingleSourceDiameterOracle::load(reader, graph)?,
        "SingleSourceSTDiameterOracle" => SingleSourceStDiameterOracle::load(reader, graph)?,
        "STDiameterOracle" => StDiameterOracle::load(reader, graph)?,
        "SwapDiameterOracle" => SwapDiameterOracle::load(reader, graph)?,
        "TableOracle" => TableOracle::load(reader, graph)?,
        "ExactOracle" => exact::ExactOracle::load(reader, graph, 1)?,
        "ExactOracle2" => exact::ExactOracle::load(reader, graph, 2)?,
        "ExactOracle3" => exact::ExactOracle::load(reader, graph, 3)?,
        _ => return Err(codec::unknown(tag)),
    })
}

/// One thread's scratch space on an [`Oracle`]. Keep it from query to query, or lease one from a [`Pool`].
pub trait Session: Any + Send {
    /// Infinite exactly when some source cannot reach some target. The answer does not depend on earlier queries.
    ///
    /// # Errors
    /// [`Error::Query`] for an unknown edge or too many failures; the errors of the DSO and the observer.
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64>;

    /// The further queries of the exact oracle, if this session belongs to one.
    fn as_exact(&mut self) -> Option<&mut dyn exact::ExactSession> {
        None
    }
}

/// Fails on a directed graph, naming the oracle that cannot take it.
#[doc(hidden)]
pub fn require_undirected(graph: &Graph, oracle: &str) -> Result<()> {
    if !graph.is_directed() {
        return Ok(());
    }
    Err(Error::Graph(format!(
        "{oracle} is proven only for undirected graphs and this one is directed; use ExactOracle, or read the graph as \
         undirected"
    )))
}

/// Fails on a graph with zones, where the triangle inequality does not hold.
#[doc(hidden)]
pub fn require_no_zones(graph: &Graph) -> Result<()> {
    match graph.n_zones() {
        0 => Ok(()),
        _ => {
            Err(Error::Graph("this oracle needs the triangle inequality, which fails at zones; use ExactOracle".into()))
        }
    }
}
