//! The reduction of Theorem 1.

use std::sync::Arc;

use super::sides::{Layout, Sides, SidesIndex};
use super::{Oracle, Session, ask, require_undirected};
use crate::codec::{Reader, Writer};
use crate::dso::{AllPairsDso, AllPairsSession};
use crate::search::TieBreak;
use crate::{Control, Failures, Graph, Result, Terminals, Vertex};

/// How an [`StDiameterOracle`] is built.
///
/// ```
/// # use ftdiam::oracle::{Layout, StDiameterOptions};
/// let options = StDiameterOptions { layout: Some(Layout::Compact), ..StDiameterOptions::new(2) };
/// ```
#[derive(Clone, Copy, Debug)]
pub struct StDiameterOptions {
    /// The most failures that a query may have.
    pub f: usize,
    /// `None` chooses by size.
    pub layout: Option<Layout>,
    pub tie_break: TieBreak,
}

impl StDiameterOptions {
    pub fn new(f: usize) -> Self {
        Self { f, layout: None, tie_break: TieBreak::default() }
    }
}

/// The ST-diameter from an all-pairs DSO, with stretch 1 + 3σ (Theorem 1).
///
/// The answer is diam(G, S, T) plus the largest DSO answer over S_F × T_F. Those are the ends of failed edges that a
/// shortest path from a source, or to a target, reaches intact.
///
/// A query asks the DSO for O(f²) distances. [`Layout`] has the space, and the time to find the sets.
///
/// ```
/// # use ftdiam::oracle::{Oracle, StDiameterOptions, StDiameterOracle};
/// # use ftdiam::{Control, Failures, Graph, Terminals, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (terminals, options) = (Terminals::all(&graph)?, StDiameterOptions::new(1));
/// let oracle = StDiameterOracle::build(dso::search(&graph), &terminals, &options, &control)?;
/// let answer = oracle.clone().session().query(&Failures::new(&graph, [1])?, &control)?;
/// assert!((6.0..=6.0 * oracle.stretch()).contains(&answer));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct StDiameterOracle<D: ?Sized = dyn AllPairsDso> {
    terminals: Terminals,
    f: usize,
    intact: f64,
    index: SidesIndex,
    dso: Arc<D>,
}

impl<D: AllPairsDso + ?Sized> StDiameterOracle<D> {
    /// Builds on the graph of `dso`, which must be undirected.
    ///
    /// # Errors
    /// [`Error::Dso`](crate::Error::Dso) if the DSO takes fewer than `f` failures, and
    /// [`Error::Graph`](crate::Error::Graph) for a directed graph or the terminals of another.
    /// [`Error::Resource`](crate::Error::Resource) if it does not fit in memory.
    pub fn build(
        dso: Arc<D>,
        terminals: &Terminals,
        options: &StDiameterOptions,
        control: &Control,
    ) -> Result<Arc<Self>> {
        require_undirected(dso.graph(), "STDiameterOracle")?;
        terminals.check(dso.graph())?;
        dso.require_sensitivity(options.f)?;
        let (index, intact) = SidesIndex::build(dso.graph(), terminals, options, control)?;
        Ok(Arc::new(Self { terminals: terminals.clone(), f: options.f, intact, index, dso }))
    }

    pub fn layout(&self) -> Layout {
        self.index.layout()
    }

    /// S_F and T_F, by rising index.
    pub fn sides(&self, failures: &Failures) -> Result<(Vec<Vertex>, Vec<Vertex>)> {
        failures.check(self.graph(), Some(self.f))?;
        let mut sides = Sides::default();
        self.index.find(self.graph(), failures, &mut sides);
        Ok((sides.sources, sides.targets))
    }
}

impl StDiameterOracle {
    pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<Self>> {
        let dso = reader.all_pairs(graph)?;
        let (terminals, f, intact) = (reader.terminals(graph)?, reader.value()?, reader.distance()?);
        dso.require_sensitivity(f)?;
        let index = SidesIndex::load(reader, graph, &terminals)?;
        Ok(Arc::new(Self { terminals, f, intact, index, dso }))
    }
}

impl<D: AllPairsDso + ?Sized> Oracle for StDiameterOracle<D> {
    fn graph(&self) -> &Graph {
        self.dso.graph()
    }

    fn terminals(&self) -> &Terminals {
        &self.terminals
    }

    fn intact(&self) -> f64 {
        self.intact
    }

    fn stretch(&self) -> f64 {
        1.0 + 3.0 * self.dso.stretch()
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        self.index.nbytes() + self.terminals.nbytes() + self.dso.nbytes()
    }

    fn is_concurrent(&self) -> bool {
        self.dso.is_concurrent()
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        let dso = self.dso.clone().session();
        Box::new(Queries { oracle: self, dso, sides: Sides::default(), distances: Vec::new() })
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag("STDiameterOracle")?;
        writer.dso(&*self.dso)?;
        writer.terminals(&self.terminals)?;
        writer.value(self.f)?;
        writer.value(self.intact)?;
        self.index.save(writer)
    }
}

struct Queries<D: ?Sized> {
    oracle: Arc<StDiameterOracle<D>>,
    dso: Box<dyn AllPairsSession>,
    sides: Sides,
    distances: Vec<f64>,
}

impl<D: AllPairsDso + ?Sized> Session for Queries<D> {
    fn query(&mut self, failures: &Failures, control: &Control) -> Result<f64> {
        let (oracle, graph) = (&self.oracle, self.oracle.graph());
        failures.check(graph, Some(oracle.f))?;
        if oracle.intact.is_infinite() {
            return Ok(f64::INFINITY);
        }
        oracle.index.find(graph, failures, &mut self.sides);
        let Sides { sources, targets, .. } = &self.sides;
        if sources.is_empty() || targets.is_empty() {
            return Ok(oracle.intact);
        }
        let farthest = ask::farthest_pair(&mut *self.dso, [sources, targets], failures, &mut self.distances, control)?;
        Ok(graph.scale().sum(&[oracle.intact, farthest]))
    }
}

#[cfg(test)]
mod tests;
