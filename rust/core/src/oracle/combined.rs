//! The reduction of Lemma 8.

use std::sync::Arc;

use super::{Oracle, Session, require_undirected};
use crate::codec::{Reader, Writer};
use crate::graph::VertexSet;
use crate::{Control, Error, Failures, Graph, Result, Terminals, Vertex, search};

/// The ST-diameter from any sT-oracle and any tS-oracle, with stretch σ₁ + σ₂ + min(σ₁, σ₂) (Lemma 8).
///
/// Every source reaches every target by way of t and s, so the answer is the sum of both answers, plus the smaller.
///
/// It stores only its parts, and a query asks each once.
///
/// ```
/// # use ftdiam::oracle::{CombinedOracle, EccentricityOracle, Oracle};
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let part = |source| EccentricityOracle::build(dso::tree_repair(&graph, Vertex(source), &control)?, None, 1, &control);
/// let oracle = CombinedOracle::build(part(0)?, part(2)?, &control)?;
/// let answer = oracle.clone().session().query(&Failures::new(&graph, [1])?, &control)?;
/// assert!((6.0..=6.0 * oracle.stretch()).contains(&answer));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct CombinedOracle {
    terminals: Terminals,
    intact: f64,
    parts: [Arc<dyn Oracle>; 2],
}

impl CombinedOracle {
    /// `from_source` measures from one vertex s to a set T, and `from_target` from one t in T to a set S that holds s.
    ///
    /// The graph is undirected, so it does not matter on which side a part has its single vertex.
    ///
    /// # Errors
    /// [`Error::Graph`] if the parts are on different graphs, or their graph or terminals are not as above.
    pub fn build(from_source: Arc<dyn Oracle>, from_target: Arc<dyn Oracle>, control: &Control) -> Result<Arc<Self>> {
        let parts = [from_source, from_target];
        let terminals = joint_terminals(&parts)?;
        let intact = search::st_diameter(parts[0].graph(), &terminals, control)?;
        Ok(Arc::new(Self { terminals, intact, parts }))
    }

    pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        let parts = [reader.oracle(graph)?, reader.oracle(graph)?];
        Ok(Arc::new(Self { terminals: joint_terminals(&parts)?, intact: reader.distance()?, parts }))
    }
}

fn joint_terminals([from_source, from_target]: &[Arc<dyn Oracle>; 2]) -> Result<Terminals> {
    if from_source.graph() != from_target.graph() {
        return Err(Error::Graph("from_source and from_target were built on different graphs".into()));
    }
    require_undirected(from_source.graph(), "CombinedOracle")?;
    let (first, second) = (stars(&**from_source, "from_source")?, stars(&**from_target, "from_target")?);
    let mut pairs = first.iter().flat_map(|first| second.iter().map(move |second| (*first, *second)));
    match pairs.find(|&((s, targets), (t, sources))| sources.contains(s) && targets.contains(t)) {
        Some(((_, targets), (_, sources))) => Ok(Terminals { sources: sources.clone(), targets: targets.clone() }),
        None => {
            let (s, sources) = (first[0].0, second[0].1);
            let (own, other) =
                if sources.contains(s) { ("from_target", "from_source") } else { ("from_source", "from_target") };
            Err(Error::Graph(format!(
                "the source of {own} is not among the targets of {other}; combine an oracle from s to T with one \
                 from t to S, where s is in S and t in T"
            )))
        }
    }
}

/// The ways to see `oracle` as measuring between one vertex and a set. There is at least one.
fn stars<'a>(oracle: &'a dyn Oracle, name: &str) -> Result<Vec<(Vertex, &'a VertexSet)>> {
    if oracle.skips_unreachable() {
        return Err(Error::Graph(format!(
            "{name} was built with unreachable=\"skip\", so its answers do not bound the distances of all its pairs"
        )));
    }
    let Terminals { sources, targets } = oracle.terminals();
    let singles = [(sources, targets), (targets, sources)].into_iter().filter(|(one, _)| one.members().len() == 1);
    let stars: Vec<_> = singles.map(|(one, set)| (one.members()[0], set)).collect();
    if stars.is_empty() {
        let (sources, targets) = (sources.members().len(), targets.members().len());
        return Err(Error::Graph(format!(
            "{name} must measure from a single vertex, but has {sources} sources and {targets} targets"
        )));
    }
    Ok(stars)
}

impl Oracle for CombinedOracle {
    fn graph(&self) -> &Graph {
        self.parts[0].graph()
    }

    fn terminals(&self) -> &Terminals {
        &self.terminals
    }

    fn intact(&self) -> f64 {
        self.intact
    }

    fn stretch(&self) -> f64 {
        let [first, second] = self.parts.each_ref().map(|part| part.stretch());
        first + second + first.min(second)
    }

    fn sensitivity(&self) -> Option<usize> {
        self.parts.iter().filter_map(|part| part.sensitivity()).min()
    }

    fn nbytes(&self) -> usize {
        self.parts.iter().map(|part| part.nbytes()).sum::<usize>() + self.terminals.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        self.parts.iter().all(|part| part.is_concurrent())
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        let parts = self.parts.clone().map(|part| part.session());
        Box::new(Queries { graph: self.graph().clone(), sensitivity: self.sensitivity(), parts })
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("CombinedOracle")?;
        self.parts.iter().try_for_each(|part| writer.oracle(&**part))?;
        writer.value(self.intact)
    }
}

struct Queries {
    graph: Graph,
    sensitivity: Option<usize>,
    parts: [Box<dyn Session>; 2],
}

impl Session for Queries {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        failures.check(&self.graph, self.sensitivity)?;
        let (first, second) = (self.parts[0].query(failures, control)?, self.parts[1].query(failures, control)?);
        Ok(self.graph.scale().sum(&[first, second, first.min(second)]))
    }
}
