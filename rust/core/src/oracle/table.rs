//! A stored answer for each single failure.

use std::sync::Arc;

use super::exact::{ExactOptions, ExactOracle};
use super::{Oracle, Pool, Session, query_many};
use crate::codec::{Reader, Writer};
use crate::graph::Lists;
use crate::run::bytes_of;
use crate::{Control, Edge, Error, Failures, Graph, Result, Terminals};

const NAME: &str = "TableOracle";

/// The exact ST-diameter under each single failure, in a table.
///
/// That is the space and the query time of the 1 + ε oracle of Henzinger, Lincoln, Neumann and Vassilevska Williams,
/// without their bound on the build.
///
/// It takes O(m) space, and O(1) time for a query. The graph may be directed.
///
/// ```
/// # use ftdiam::oracle::{Oracle, TableOracle};
/// # use ftdiam::{Control, Failures, Graph, Terminals};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = TableOracle::build(&graph, &Terminals::all(&graph)?, &control)?;
/// let answer = oracle.clone().session().query(&Failures::new(&graph, [1])?, &control)?;
/// assert_eq!(answer, 6.0);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct TableOracle {
    graph: Graph,
    terminals: Terminals,
    intact: f64,
    /// By failed edge.
    answers: Vec<f64>,
}

impl TableOracle {
    /// Asks an [`ExactOracle`] about every edge.
    ///
    /// # Errors
    /// [`Error::Graph`] for the terminals of another graph. [`Error::Resource`] if it does not fit in memory.
    pub fn build(graph: &Graph, terminals: &Terminals, control: &Control) -> Result<Arc<Self>> {
        control.require_memory(bytes_of::<[f64; 2]>(graph.n_edges()), NAME, "use ExactOracle")?;
        let exact = ExactOracle::build(graph, terminals, &ExactOptions::default(), control)?;
        let scenarios = Lists::group(graph.n_edges(), Edge::range(graph.n_edges()).map(|edge| (edge.index(), edge)));
        let shared = exact.clone();
        let answers = query_many(&*exact, &Pool::new(move || shared.clone().session()), &scenarios, control)?;
        Ok(Arc::new(Self { graph: graph.clone(), terminals: terminals.clone(), intact: exact.intact(), answers }))
    }

    pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        let (terminals, intact) = (reader.terminals(graph)?, reader.distance()?);
        let answers = reader.array_where(graph.n_edges(), "the answers", |&answer: &f64| answer >= 0.0)?;
        Ok(Arc::new(Self { graph: graph.clone(), terminals, intact, answers }))
    }
}

impl Oracle for TableOracle {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn terminals(&self) -> &Terminals {
        &self.terminals
    }

    fn intact(&self) -> f64 {
        self.intact
    }

    fn stretch(&self) -> f64 {
        1.0
    }

    /// The two arcs of a two-way row count as two, and have one answer.
    fn sensitivity(&self) -> Option<usize> {
        Some(1 + usize::from(self.graph.links().ties_rows))
    }

    fn nbytes(&self) -> usize {
        size_of_val(&self.answers[..]) + self.terminals.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        true
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        Box::new(self)
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.terminals(&self.terminals)?;
        writer.value(self.intact)?;
        writer.array(&self.answers)
    }
}

impl Session for Arc<TableOracle> {
    fn query(&mut self, failures: &Failures, _: &Control) -> Result<f64> {
        failures.check(&self.graph, self.sensitivity())?;
        match *failures.edges() {
            [] => Ok(self.intact),
            [edge] => Ok(self.answers[edge]),
            [edge, twin] if self.graph.links().tied_to(edge) == Some(twin) => Ok(self.answers[edge]),
            _ => Err(Error::Query(format!("two rows fail, but a {NAME} answers for one; use ExactOracle"))),
        }
    }
}

#[cfg(test)]
#[test]
fn every_single_failure_is_exact() {
    use crate::dso::testing::{ANY_LENGTHS, graphs};
    for (graph, mut random) in graphs(60, 14, false, &ANY_LENGTHS).chain(graphs(60, 14, true, &ANY_LENGTHS)) {
        let (terminals, control) = (crate::testing::terminals(&graph, &mut random), Control::new());
        let mut oracle = TableOracle::build(&graph, &terminals, &control).unwrap();
        for failures in Edge::range(graph.n_edges()).map(|edge| vec![edge].into()).chain([Failures::none()]) {
            let truth = crate::testing::st_diameter(&graph, &terminals, &failures);
            assert_eq!(oracle.query(&failures, &control).unwrap(), truth);
        }
        crate::store::testing::check(&crate::store::Index::Oracle(oracle), 4, random.bits());
    }
}
