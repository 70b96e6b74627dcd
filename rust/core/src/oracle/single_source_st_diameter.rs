//! The reduction of Theorem 2.

use std::sync::Arc;

use super::dso_pair::DsoPair;
use super::target_tree::{Roots, TargetTree};
use super::{Oracle, Session, ask, require_undirected};
use crate::codec::{Reader, Writer};
use crate::dso::{SingleSourceDso, SingleSourceSession};
use crate::{Control, Error, Failures, Graph, Result, Terminals, search};

const NAME: &str = "SingleSourceSTDiameterOracle";

/// The ST-diameter from two single-source DSOs, with stretch 2 + 5σ (Theorem 2).
///
/// For one source s and one target t, the answer is the sT-estimate of Theorem 3, plus the tS-estimate, plus the DSO's
/// answer from s to t.
///
/// It takes O(n) space beside the DSOs, and a query asks them for O(f) distances.
///
/// ```
/// # use ftdiam::oracle::{Oracle, SingleSourceStDiameterOracle};
/// # use ftdiam::{Control, Failures, Graph, Terminals, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let repair = |source| dso::tree_repair(&graph, Vertex(source), &control);
/// let oracle = SingleSourceStDiameterOracle::build(repair(0)?, repair(2)?, &Terminals::all(&graph)?, 1, &control)?;
/// let answer = oracle.clone().session().query(&Failures::new(&graph, [1])?, &control)?;
/// assert!((6.0..=6.0 * oracle.stretch()).contains(&answer));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct SingleSourceStDiameterOracle<D: ?Sized = dyn SingleSourceDso> {
    terminals: Terminals,
    f: usize,
    intact: f64,
    /// From s, then from t.
    trees: [TargetTree; 2],
    dsos: DsoPair<D>,
}

impl<D: SingleSourceDso + ?Sized> SingleSourceStDiameterOracle<D> {
    /// `from_source` starts at a source and `from_target` at a target, in one undirected graph. They may be one DSO.
    ///
    /// # Errors
    /// [`Error::Dso`] if the DSOs are not as above or take fewer than `f` failures, and [`Error::Graph`] for a directed
    /// graph or the terminals of another.
    pub fn build(
        from_source: Arc<D>,
        from_target: Arc<D>,
        terminals: &Terminals,
        f: usize,
        control: &Control,
    ) -> Result<Arc<Self>> {
        let dsos = DsoPair([from_source, from_target]);
        Self::check(&dsos, terminals, f)?;
        let (graph, [s, t]) = (dsos.graph(), dsos.sources());
        let trees = [
            TargetTree::build(graph, s, &terminals.targets, control)?,
            TargetTree::build(graph, t, &terminals.sources, control)?,
        ];
        let intact = search::st_diameter(graph, terminals, control)?;
        Ok(Arc::new(Self { terminals: terminals.clone(), f, intact, trees, dsos }))
    }

    fn check(dsos: &DsoPair<D>, terminals: &Terminals, f: usize) -> Result<()> {
        require_undirected(dsos.graph(), NAME)?;
        terminals.check(dsos.graph())?;
        dsos.check(f)?;
        let [s, t] = dsos.sources();
        if terminals.sources.contains(s) && terminals.targets.contains(t) {
            return Ok(());
        }
        Err(Error::Dso(format!("the DSOs must start at a source and at a target, not at vertices {s} and {t}")))
    }
}

impl SingleSourceStDiameterOracle {
    pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        let (dsos, terminals, f) = (DsoPair::load(reader, graph)?, reader.terminals(graph)?, reader.value()?);
        Self::check(&dsos, &terminals, f)?;
        let intact = reader.distance()?;
        let trees = [TargetTree::load(reader, graph)?, TargetTree::load(reader, graph)?];
        Ok(Arc::new(Self { terminals, f, intact, trees, dsos }))
    }
}

impl<D: SingleSourceDso + ?Sized> Oracle for SingleSourceStDiameterOracle<D> {
    fn graph(&self) -> &Graph {
        self.dsos.graph()
    }

    fn terminals(&self) -> &Terminals {
        &self.terminals
    }

    fn intact(&self) -> f64 {
        self.intact
    }

    fn stretch(&self) -> f64 {
        let [from_source, from_target] = self.dsos.stretches();
        2.0 + (3.0 * from_source + 2.0 * from_target)
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        self.trees.iter().map(TargetTree::nbytes).sum::<usize>() + self.terminals.nbytes() + self.dsos.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        self.dsos.is_concurrent()
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        let dsos = self.dsos.0.clone().map(D::session);
        Box::new(Queries { oracle: self, dsos, roots: Roots::default(), distances: Vec::new() })
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        self.dsos.save(writer)?;
        writer.terminals(&self.terminals)?;
        writer.value(self.f)?;
        writer.value(self.intact)?;
        self.trees.iter().try_for_each(|tree| tree.save(writer))
    }
}

struct Queries<D: ?Sized> {
    oracle: Arc<SingleSourceStDiameterOracle<D>>,
    dsos: [Box<dyn SingleSourceSession>; 2],
    roots: Roots,
    distances: Vec<f64>,
}

impl<D: SingleSourceDso + ?Sized> Session for Queries<D> {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let Self { oracle, dsos: [from_s, from_t], roots, distances } = self;
        let (graph, [s_tree, t_tree], [_, t]) = (oracle.graph(), &oracle.trees, oracle.dsos.sources());
        failures.check(graph, Some(oracle.f))?;
        if oracle.intact.is_infinite() {
            return Ok(f64::INFINITY);
        }
        let t_roots = t_tree.roots(graph, failures, roots);
        let t_farthest = ask::farthest_from_source(&mut **from_t, t_roots, failures, distances, control)?;

        let asked = s_tree.roots(graph, failures, roots);
        let n_roots = asked.len();
        asked.push(t);
        ask::farthest_from_source(&mut **from_s, asked, failures, distances, control)?;
        let (s_farthest, s_to_t) = (ask::largest(&distances[..n_roots]), distances[n_roots]);
        Ok(graph.scale().sum(&[s_tree.eccentricity(), s_farthest, s_to_t, t_tree.eccentricity(), t_farthest]))
    }
}
