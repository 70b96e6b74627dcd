//! The reduction of Theorem 4.

use std::sync::{Arc, OnceLock};

use super::{Oracle, Session, ask};
use crate::codec::{Reader, Writer, require};
use crate::dso::{AllPairsDso, AllPairsSession};
use crate::{Control, Failures, Graph, Result, Terminals, Vertex, search};

/// The diameter from an all-pairs DSO, with stretch 1 + σ (Theorem 4). The graph may be directed.
///
/// The answer is diam(G) plus the largest DSO answer over the ordered pairs of endpoints of failed edges.
///
/// It takes O(1) space beside the DSO, and a query asks that for O(f²) distances.
///
/// ```
/// # use ftdiam::oracle::{DiameterOracle, Oracle};
/// # use ftdiam::{Control, Failures, Graph, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = DiameterOracle::build(dso::search(&graph), 1, &control)?;
/// let answer = oracle.clone().session().query(&Failures::new(&graph, [1])?, &control)?;
/// assert!((6.0..=6.0 * oracle.stretch()).contains(&answer));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct DiameterOracle<D: ?Sized = dyn AllPairsDso> {
    /// Listed only on request, which keeps the space at O(1) beyond the DSO.
    terminals: OnceLock<Terminals>,
    f: usize,
    intact: f64,
    dso: Arc<D>,
}

impl<D: AllPairsDso + ?Sized> DiameterOracle<D> {
    /// Builds on the graph of `dso`.
    ///
    /// # Errors
    /// [`Error::Dso`](crate::Error::Dso) if the DSO takes fewer than `f` failures, and
    /// [`Error::Graph`](crate::Error::Graph) for a graph with zones or without vertices.
    pub fn build(dso: Arc<D>, f: usize, control: &Control) -> Result<Arc<Self>> {
        dso.require_sensitivity(f)?;
        super::require_no_zones(dso.graph())?;
        let intact = search::st_diameter(dso.graph(), &Terminals::all(dso.graph())?, control)?;
        Ok(Arc::new(Self { terminals: OnceLock::new(), f, intact, dso }))
    }
}

impl DiameterOracle {
    pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        require(graph.n_vertices() > 0, "the number of vertices")?;
        let (dso, f, intact) = (reader.all_pairs(graph)?, reader.value()?, reader.distance()?);
        dso.require_sensitivity(f)?;
        Ok(Arc::new(Self { terminals: OnceLock::new(), f, intact, dso }))
    }
}

impl<D: AllPairsDso + ?Sized> Oracle for DiameterOracle<D> {
    fn graph(&self) -> &Graph {
        self.dso.graph()
    }

    fn terminals(&self) -> &Terminals {
        self.terminals.get_or_init(|| Terminals::all(self.graph()).expect("the graph has a vertex"))
    }

    fn intact(&self) -> f64 {
        self.intact
    }

    fn stretch(&self) -> f64 {
        1.0 + self.dso.stretch()
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        size_of_val(&self.intact) + self.dso.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        self.dso.is_concurrent()
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        let dso = self.dso.clone().session();
        Box::new(Queries { oracle: self, dso, endpoints: Vec::new(), distances: Vec::new() })
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("DiameterOracle")?;
        writer.dso(&*self.dso)?;
        writer.value(self.f)?;
        writer.value(self.intact)
    }
}

struct Queries<D: ?Sized> {
    oracle: Arc<DiameterOracle<D>>,
    dso: Box<dyn AllPairsSession>,
    endpoints: Vec<Vertex>,
    distances: Vec<f64>,
}

impl<D: AllPairsDso + ?Sized> Session for Queries<D> {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let Self { oracle, dso, endpoints, distances } = self;
        let graph = oracle.graph();
        failures.check(graph, Some(oracle.f))?;
        if oracle.intact.is_infinite() {
            return Ok(f64::INFINITY);
        }
        failures.endpoints_into(graph, endpoints);
        let farthest = ask::farthest_pair(&mut **dso, [endpoints, endpoints], failures, distances, control)?;
        Ok(graph.scale().sum(&[oracle.intact, farthest]))
    }
}
