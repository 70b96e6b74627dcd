//! The ST-diameter from an all-pairs DSO, with stretch 1 + 3σ (Theorem 1).
//!
//! The answer is diam(G, S, T) plus the largest DSO answer over S_F × T_F; see [`super::sides`] for those sets.

use std::sync::Arc;

use super::sides::{Layout, Sides, SidesIndex};
use super::{Oracle, Session, ask, require_undirected};
use crate::codec::{Reader, Writer};
use crate::dso::{AllPairsDso, AllPairsSession};
use crate::search::TieBreak;
use crate::{Control, Failures, Graph, Result, Terminals, Vertex};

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

pub struct StDiameterOracle<D: ?Sized = dyn AllPairsDso> {
    terminals: Terminals,
    f: usize,
    intact: f64,
    index: SidesIndex,
    dso: Arc<D>,
}

impl<D: AllPairsDso + ?Sized> StDiameterOracle<D> {
    /// Builds on the graph of `dso`, which must be undirected.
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
