//! Dijkstra's algorithm over a few *stops*, with look-ups in [`PathTrees`] as the lengths between them.

use super::{PathTrees, Wide, join};
use crate::graph::{Length, Scale};
use crate::search::Heap;
use crate::{Control, Failures, Graph, Result, Vertex};

/// The scratch space of a query.
pub struct Relay {
    scale: Scale,
    distances: Vec<Wide>,
    reached: Vec<Vertex>,
    heap: Heap<Wide>,
    /// By target.
    best: Vec<Wide>,
}

impl Relay {
    pub fn new(graph: &Graph) -> Self {
        let distances = vec![Wide::INFINITE; graph.n_vertices()];
        Self { scale: graph.scale(), distances, reached: Vec::new(), heap: Heap::default(), best: Vec::new() }
    }

    /// Fills the table of an all-pairs session. A vertex may go on to the stops that `onward` lists, or to a target.
    pub fn fill<'a>(
        &mut self,
        trees: &PathTrees,
        onward: &dyn Fn(Vertex) -> &'a [Vertex],
        [from, to]: [&[Vertex]; 2],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        for (&source, row) in from.iter().zip(distances.chunks_mut(to.len().max(1))) {
            self.run(trees, onward, source, to, failures, control)?;
            row.iter_mut().zip(&self.best).for_each(|(distance, &best)| *distance = self.scale.decode(best));
        }
        Ok(())
    }

    fn run<'a>(
        &mut self,
        trees: &PathTrees,
        onward: &dyn Fn(Vertex) -> &'a [Vertex],
        source: Vertex,
        targets: &[Vertex],
        failures: &Failures,
        control: &Control,
    ) -> Result<()> {
        let Self { distances, reached, heap, best, .. } = self;
        reached.drain(..).for_each(|stop| distances[stop] = Wide::INFINITE);
        best.clear();
        best.extend(targets.iter().map(|&target| if target == source { 0 } else { Wide::INFINITE }));
        heap.clear();
        heap.push(0, source);
        distances[source] = 0;
        reached.push(source);
        while let Some((so_far, here)) = heap.pop() {
            if so_far > distances[here] {
                continue;
            }
            let (via_here, mut is_open) = (|there| join(so_far, trees.look_up([here, there], failures)), false);
            for (best, &target) in best.iter_mut().zip(targets).filter(|(best, _)| so_far < **best) {
                (*best, is_open) = (via_here(target).min(*best), true);
            }
            if !is_open {
                break;
            }
            for &stop in onward(here) {
                if so_far < distances[stop]
                    && let distance = via_here(stop)
                    && distance < distances[stop]
                {
                    distances[stop] = distance;
                    reached.push(stop);
                    heap.push(distance, stop);
                }
            }
            control.tick(16 * (targets.len() + onward(here).len()))?;
        }
        Ok(())
    }
}
