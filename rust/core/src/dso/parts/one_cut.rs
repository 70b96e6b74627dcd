//! What the single-source DSOs for one failure share: only the subtree below a failed tree edge needs an index.

use std::sync::Arc;

use super::Preorder;
use crate::codec::Writer;
use crate::dso::{Dso, SingleSourceDso, SingleSourceSession};
use crate::graph::Length;
use crate::{Control, Failures, Graph, Result, Vertex};

/// An index of how much farther the vertices below a failed tree edge get.
pub trait Excesses<W>: Send + Sync + 'static {
    /// The name of the DSO.
    const TAG: &str;

    /// For `target` in the subtree of `top`, without the edge above `top`. Never too low.
    fn excess(&self, tree: &Preorder<W>, top: usize, target: usize) -> W;

    fn stretch(&self) -> f64;

    fn nbytes(&self) -> usize;

    fn save(&self, writer: &mut Writer) -> Result<()>;
}

pub fn one_cut<W: Length>(graph: &Graph, tree: Preorder<W>, excesses: impl Excesses<W>) -> Arc<dyn SingleSourceDso> {
    Arc::new(OneCut { graph: graph.clone(), tree, excesses })
}

struct OneCut<W, E> {
    graph: Graph,
    tree: Preorder<W>,
    excesses: E,
}

impl<W: Length, E: Excesses<W>> Dso for OneCut<W, E> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn stretch(&self) -> f64 {
        self.excesses.stretch()
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(1)
    }

    fn nbytes(&self) -> usize {
        self.tree.nbytes() + self.excesses.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(E::TAG)?;
        self.tree.save(writer)?;
        self.excesses.save(writer)
    }
}

impl<W: Length, E: Excesses<W>> SingleSourceDso for OneCut<W, E> {
    fn source(&self) -> Vertex {
        self.tree.root()
    }

    fn session(self: Arc<Self>) -> Box<dyn SingleSourceSession> {
        Box::new(self)
    }
}

impl<W: Length, E: Excesses<W>> SingleSourceSession for Arc<OneCut<W, E>> {
    fn distances(
        &mut self,
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let OneCut { graph, tree, excesses } = &**self;
        let top = failures.edges().first().and_then(|&edge| tree.below(graph.ends(), edge));
        let cut_off = top.map_or(0..0, |top| tree.subtree(top));
        for (&target, distance) in to.iter().zip(distances) {
            *distance = graph.scale().decode(match tree.position(target) {
                Some(target) if cut_off.contains(&target) => {
                    tree.distances[target].plus(excesses.excess(tree, cut_off.start, target))
                }
                _ => tree.distance(target),
            });
            control.tick(1)?;
        }
        Ok(())
    }
}
