//! The reduction of Theorem 5.

use std::sync::{Arc, OnceLock};

use super::dso_pair::DsoPair;
use super::{Oracle, Session, ask};
use crate::codec::{Reader, Writer};
use crate::dso::{SingleSourceDso, SingleSourceSession};
use crate::{Control, Error, Failures, Graph, Result, Terminals, Vertex, search};

/// The diameter from single-source DSOs, with stretch 2 + 2σ (Theorem 5). The graph may be directed.
///
/// For one vertex s, the answer is its eccentricity plus the largest DSO answer over the endpoints of failed edges,
/// once away from s and once towards it.
///
/// It takes O(1) space beside the DSOs, and a query asks them for O(f) distances.
///
/// ```
/// # use ftdiam::oracle::{Oracle, SingleSourceDiameterOracle};
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let dso = dso::tree_repair(&graph, Vertex(0), &control)?;
/// let oracle = SingleSourceDiameterOracle::build(dso.clone(), dso, 1, &control)?;
/// let answer = oracle.clone().session().query(&Failures::new(&graph, [1])?, &control)?;
/// assert!((6.0..=6.0 * oracle.stretch()).contains(&answer));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct SingleSourceDiameterOracle<D: ?Sized = dyn SingleSourceDso> {
    /// Listed only on request, which keeps the space at O(1) beyond the DSOs.
    terminals: OnceLock<Terminals>,
    f: usize,
    intact: f64,
    /// Away from s, then towards it.
    eccentricities: [f64; 2],
    dsos: DsoPair<D>,
}

impl<D: SingleSourceDso + ?Sized> SingleSourceDiameterOracle<D> {
    /// `backward` has the source of `forward`, on the reversed graph. If that is undirected, pass one DSO twice.
    ///
    /// # Errors
    /// [`Error::Dso`] if the DSOs are not as above or take fewer than `f` failures, and [`Error::Graph`] for a graph
    /// with zones.
    pub fn build(forward: Arc<D>, backward: Arc<D>, f: usize, control: &Control) -> Result<Arc<Self>> {
        let dsos = DsoPair([forward, backward]);
        super::require_no_zones(dsos.graph())?;
        Self::check(&dsos, f)?;
        let (graph, sources) = (dsos.graph(), dsos.sources());
        let source = Some(&sources[..1]);
        let diameter = |from, to| search::st_diameter(graph, &Terminals::new(graph, from, to)?, control);
        let away = diameter(source, None)?;
        let eccentricities = [away, if graph.is_directed() { diameter(None, source)? } else { away }];
        let intact = diameter(None, None)?;
        Ok(Arc::new(Self { terminals: OnceLock::new(), f, intact, eccentricities, dsos }))
    }

    fn check(dsos: &DsoPair<D>, f: usize) -> Result<()> {
        match dsos.sources() {
            [forward, backward] if forward == backward => dsos.check(f),
            [forward, backward] => {
                Err(Error::Dso(format!("the DSOs must have one source, not vertices {forward} and {backward}")))
            }
        }
    }
}

impl SingleSourceDiameterOracle {
    pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        let (dsos, f, intact) = (DsoPair::load(reader, graph)?, reader.value()?, reader.distance()?);
        Self::check(&dsos, f)?;
        let eccentricities = [reader.distance()?, reader.distance()?];
        Ok(Arc::new(Self { terminals: OnceLock::new(), f, intact, eccentricities, dsos }))
    }
}

impl<D: SingleSourceDso + ?Sized> Oracle for SingleSourceDiameterOracle<D> {
    fn graph(&self) -> &Graph {
        self.dsos.graph()
    }

    fn terminals(&self) -> &Terminals {
        self.terminals.get_or_init(|| Terminals::all(self.graph()).expect("the graph has the DSOs' source"))
    }

    fn intact(&self) -> f64 {
        self.intact
    }

    fn stretch(&self) -> f64 {
        2.0 + self.dsos.stretches().iter().sum::<f64>()
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        size_of_val(&self.intact) + size_of_val(&self.eccentricities) + self.dsos.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        self.dsos.is_concurrent()
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        let dsos = self.dsos.distinct().iter().cloned().map(D::session).collect();
        Box::new(Queries { oracle: self, dsos, endpoints: Vec::new(), distances: Vec::new() })
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("SingleSourceDiameterOracle")?;
        self.dsos.save(writer)?;
        writer.value(self.f)?;
        [self.intact].iter().chain(&self.eccentricities).try_for_each(|&distance| writer.value(distance))
    }
}

struct Queries<D: ?Sized> {
    oracle: Arc<SingleSourceDiameterOracle<D>>,
    /// One session, if one DSO serves both directions.
    dsos: Vec<Box<dyn SingleSourceSession>>,
    endpoints: Vec<Vertex>,
    distances: Vec<f64>,
}

impl<D: SingleSourceDso + ?Sized> Session for Queries<D> {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let Self { oracle, dsos, endpoints, distances } = self;
        let (graph, [outward, inward]) = (oracle.graph(), oracle.eccentricities);
        failures.check(graph, Some(oracle.f))?;
        if oracle.intact.is_infinite() {
            return Ok(f64::INFINITY);
        }
        failures.endpoints_into(graph, endpoints);
        let away = ask::farthest_from_source(&mut *dsos[0], endpoints, failures, distances, control)?;
        let towards = match dsos.get_mut(1) {
            Some(backward) => ask::farthest_from_source(&mut **backward, endpoints, failures, distances, control)?,
            None => away,
        };
        Ok(graph.scale().sum(&[outward, inward, away, towards]))
    }
}
