//! Two single-source DSOs, which may be one and the same.

use std::sync::Arc;

use crate::codec::{Reader, Writer};
use crate::dso::SingleSourceDso;
use crate::{Error, Graph, Result, Vertex};

/// The second is on the reversed graph, which is the graph itself if that is undirected.
pub(super) struct DsoPair<D: ?Sized>(pub [Arc<D>; 2]);

impl<D: SingleSourceDso + ?Sized> DsoPair<D> {
    pub fn graph(&self) -> &Graph {
        self.0[0].graph()
    }

    pub fn sources(&self) -> [Vertex; 2] {
        self.0.each_ref().map(|dso| dso.source())
    }

    pub fn stretches(&self) -> [f64; 2] {
        self.0.each_ref().map(|dso| dso.stretch())
    }

    pub fn distinct(&self) -> &[Arc<D>] {
        &self.0[..if Arc::ptr_eq(&self.0[0], &self.0[1]) { 1 } else { 2 }]
    }

    pub fn nbytes(&self) -> usize {
        self.distinct().iter().map(|dso| dso.nbytes()).sum()
    }

    pub fn is_concurrent(&self) -> bool {
        self.0.iter().all(|dso| dso.is_concurrent())
    }

    /// Fails unless both take `f` failures, and their graphs belong together.
    pub fn check(&self, f: usize) -> Result<()> {
        self.0.iter().try_for_each(|dso| dso.require_sensitivity(f))?;
        match (self.graph(), self.0[1].graph()) {
            (graph, other) if !graph.is_directed() && graph != other => {
                Err(Error::Dso("the two DSOs were built on different graphs".into()))
            }
            (graph, other) if graph.is_directed() && !is_reverse(graph, other) => {
                Err(Error::Dso("the second DSO must be built on the reverse of the first one's graph".into()))
            }
            _ => Ok(()),
        }
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value(self.distinct().len() == 1)?;
        self.distinct().iter().try_for_each(|dso| writer.dso(&**dso))
    }
}

impl DsoPair<dyn SingleSourceDso> {
    pub fn load(reader: &mut Reader, graph: &Graph) -> Result<Self> {
        let (is_one, first) = (reader.value()?, reader.single_source(graph)?);
        let second = match (is_one, graph.is_directed()) {
            (true, _) => first.clone(),
            (false, false) => reader.single_source(graph)?,
            (false, true) => reader.single_source(&graph.reversed()?)?,
        };
        Ok(Self([first, second]))
    }
}

fn is_reverse(graph: &Graph, other: &Graph) -> bool {
    other.is_directed()
        && graph.n_vertices() == other.n_vertices()
        && graph.lengths() == other.lengths()
        && graph.ends().iter().zip(other.ends()).all(|(&[tail, head], &ends)| ends == [head, tail])
}
