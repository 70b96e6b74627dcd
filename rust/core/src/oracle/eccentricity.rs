//! The reduction of Theorem 3.

use std::sync::Arc;

use super::target_tree::{Roots, TargetTree};
use super::{Oracle, Session, ask, require_undirected};
use crate::codec::{Reader, Writer};
use crate::dso::{SingleSourceDso, SingleSourceSession};
use crate::{Control, Failures, Graph, Result, Terminals, Vertex};

/// The sT-diameter from a single-source DSO, with stretch 1 + 2σ (Theorem 3).
///
/// Failures break the shortest-path tree of s into pieces. R_F holds the roots of those that keep a target, and the
/// answer is diam(G, s, T) plus the largest DSO answer over R_F.
///
/// It takes O(n) space beside the DSO, and a query asks that for O(f) distances.
///
/// ```
/// # use ftdiam::oracle::{EccentricityOracle, Oracle};
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let dso = dso::tree_repair(&graph, Vertex(1), &control)?;
/// let oracle = EccentricityOracle::build(dso, None, 1, &control)?;
/// let answer = oracle.clone().session().query(&Failures::new(&graph, [1])?, &control)?;
/// assert!((6.0..=6.0 * oracle.stretch()).contains(&answer));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct EccentricityOracle<D: ?Sized = dyn SingleSourceDso> {
    terminals: Terminals,
    f: usize,
    tree: TargetTree,
    dso: Arc<D>,
}

impl<D: SingleSourceDso + ?Sized> EccentricityOracle<D> {
    /// Builds on the graph and the source of `dso`. The graph must be undirected. `None` is every vertex.
    ///
    /// # Errors
    /// [`Error::Dso`](crate::Error::Dso) if the DSO takes fewer than `f` failures, and
    /// [`Error::Graph`](crate::Error::Graph) for a directed graph, or empty or unknown `targets`.
    pub fn build(dso: Arc<D>, targets: Option<&[Vertex]>, f: usize, control: &Control) -> Result<Arc<Self>> {
        require_undirected(dso.graph(), "EccentricityOracle")?;
        dso.require_sensitivity(f)?;
        let terminals = Terminals::new(dso.graph(), Some(&[dso.source()]), targets)?;
        let tree = TargetTree::build(dso.graph(), dso.source(), &terminals.targets, control)?;
        Ok(Arc::new(Self { terminals, f, tree, dso }))
    }
}

impl EccentricityOracle {
    pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        require_undirected(graph, "EccentricityOracle")?;
        let (dso, targets, f) = (reader.single_source(graph)?, reader.vertex_set(graph)?, reader.value()?);
        dso.require_sensitivity(f)?;
        let terminals = Terminals::new(graph, Some(&[dso.source()]), Some(targets.members()))?;
        Ok(Arc::new(Self { terminals, f, tree: TargetTree::load(reader, graph)?, dso }))
    }
}

impl<D: SingleSourceDso + ?Sized> Oracle for EccentricityOracle<D> {
    fn graph(&self) -> &Graph {
        self.dso.graph()
    }

    fn terminals(&self) -> &Terminals {
        &self.terminals
    }

    fn intact(&self) -> f64 {
        self.tree.eccentricity()
    }

    fn stretch(&self) -> f64 {
        1.0 + 2.0 * self.dso.stretch()
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        self.tree.nbytes() + self.terminals.nbytes() + self.dso.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        self.dso.is_concurrent()
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        let dso = self.dso.clone().session();
        Box::new(Queries { oracle: self, dso, roots: Roots::default(), distances: Vec::new() })
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("EccentricityOracle")?;
        writer.dso(&*self.dso)?;
        writer.vertex_set(&self.terminals.targets)?;
        writer.value(self.f)?;
        self.tree.save(writer)
    }
}

struct Queries<D: ?Sized> {
    oracle: Arc<EccentricityOracle<D>>,
    dso: Box<dyn SingleSourceSession>,
    roots: Roots,
    distances: Vec<f64>,
}

impl<D: SingleSourceDso + ?Sized> Session for Queries<D> {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let (oracle, graph) = (&self.oracle, self.oracle.graph());
        failures.check(graph, Some(oracle.f))?;
        if oracle.intact().is_infinite() {
            return Ok(f64::INFINITY);
        }
        let roots = oracle.tree.roots(graph, failures, &mut self.roots);
        let farthest = ask::farthest_from_source(&mut *self.dso, roots, failures, &mut self.distances, control)?;
        Ok(graph.scale().sum(&[oracle.intact(), farthest]))
    }
}
