//! How much farther each vertex is from some roots after the failures, in an undirected graph of equal lengths.
//!
//! A root with a stored row is repaired while that is cheap. For the others, eight at a time, Bellman–Ford counts the
//! hops with and without the failures side by side in one vector register. In a small world that takes a few sweeps
//! over the edges, and about as long as three of the sixteen searches that it replaces.

use super::{Damaged, Instance, Repair, Unreachable};
use crate::graph::{Direction, Length, Network};
use crate::run::vectorised;
use crate::{Control, Edge, Result, Vertex};

const ROOTS: usize = 8;
const SEARCHES_PER_BLOCK: usize = 3;
/// A repair is given up once more than one in so many vertices has lost its distance.
const VERTICES_PER_LOST: usize = 32;
/// Edges in a row share an end, and each would wait for the one before. So a sweep goes through so many parts in turn.
const STREAMS: usize = 8;
/// No path, or one that is too long to count.
const FAR: u16 = u16::MAX;

/// From each root before the failures, and then from each after them.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(32))]
struct Hops([u16; 2 * ROOTS]);

pub struct Growth<W: Length> {
    repair: Repair<W>,
    hops: Vec<Hops>,
    most: Vec<W>,
}

impl<W: Length> Growth<W> {
    pub fn new(network: &Network<W>) -> Self {
        Self { repair: Repair::new(network), hops: Vec::new(), most: Vec::new() }
    }

    /// The steps that [`Self::most`] is expected to take.
    pub fn cost(network: &Network<W>, n_roots: usize) -> usize {
        (n_roots.div_ceil(ROOTS) * SEARCHES_PER_BLOCK).saturating_mul(network.search_cost())
    }

    /// By vertex, a bound on how much its distance from any of `roots` grew. With [`Unreachable::Skip`], a root that
    /// no longer reaches the vertex does not count.
    pub fn most(
        &mut self,
        instance: Instance<W>,
        mut roots: &[Vertex],
        unreachable: Unreachable,
        control: &Control,
    ) -> Result<&[W]> {
        let (Instance { network, failed, rows, .. }, direction) = (instance, Direction::Forward);
        let (n, length) = (network.n_vertices(), network.uniform_length().unwrap_or(W::INFINITE));
        let if_cut_off = if unreachable == Unreachable::Skip { W::ZERO } else { W::INFINITE };
        self.most.clear();
        self.most.resize(n, W::ZERO);
        while let Some(&root) = roots.first() {
            if let Some(row) = rows.and_then(|rows| rows.find(root, direction))
                && let damaged = (Damaged { network, direction, root, before: &row.distances, failed })
                && self.repair.run(damaged, n / VERTICES_PER_LOST, control)?
            {
                for (vertex, excess) in self.repair.excesses() {
                    self.most[vertex] = self.most[vertex].max(if excess.is_finite() { excess } else { if_cut_off });
                }
                roots = &roots[1..];
                continue;
            }
            let block = roots.split_off(..ROOTS.min(roots.len())).unwrap_or_default();
            self.count_hops(instance, block, control)?;
            // A path that is too long to count has a last vertex that still counts.
            let is_complete = n < usize::from(FAR) || self.hops.iter().all(|hops| !hops.0.contains(&(FAR - 1)));
            let if_far = if is_complete { if_cut_off } else { W::INFINITE };
            for (most, Hops(hops)) in self.most.iter_mut().zip(&self.hops) {
                let (mut grown, mut is_lost) = (0, !is_complete);
                for (&before, &after) in hops[..ROOTS].iter().zip(&hops[ROOTS..]) {
                    grown = grown.max(if after == FAR { 0 } else { after - before });
                    is_lost |= (after == FAR) & (before != FAR);
                }
                let grown = W::from_units(length.units().saturating_mul(grown.into()));
                *most = (*most).max(grown).max(if is_lost { if_far } else { W::ZERO });
            }
        }
        Ok(&self.most)
    }

    fn count_hops(&mut self, instance: Instance<W>, roots: &[Vertex], control: &Control) -> Result<()> {
        self.hops.clear();
        self.hops.resize(instance.network.n_vertices(), Hops([FAR; 2 * ROOTS]));
        for (lane, &root) in roots.iter().enumerate() {
            (self.hops[root].0[lane], self.hops[root].0[ROOTS + lane]) = (0, 0);
        }
        let mut in_reverse = false;
        while vectorised(
            #[inline(always)]
            || sweep(&mut self.hops, instance, in_reverse),
        ) {
            in_reverse = !in_reverse;
            control.tick(instance.network.n_edges())?;
        }
        Ok(())
    }
}

/// Whether any count fell.
#[inline(always)]
fn sweep<W: Length>(hops: &mut [Hops], Instance { network, failed, .. }: Instance<W>, in_reverse: bool) -> bool {
    let over_failed = Hops(std::array::from_fn(|lane| if lane < ROOTS { 1 } else { FAR }));
    let (ends, stream, mut changes) = (network.ends(), network.n_edges().div_ceil(STREAMS), [0; 2 * ROOTS]);
    for position in 0..stream {
        let mut edge = if in_reverse { stream - 1 - position } else { position };
        while let Some(&[tail, head]) = ends.get(edge) {
            let Hops(step) = if failed.contains(Edge::new(edge)) { over_failed } else { Hops([1; 2 * ROOTS]) };
            let (Hops(near), Hops(far)) = (hops[tail], hops[head]);
            let (mut new_near, mut new_far) = (near, far);
            for lane in 0..2 * ROOTS {
                new_near[lane] = near[lane].min(far[lane].saturating_add(step[lane]));
                new_far[lane] = far[lane].min(near[lane].saturating_add(step[lane]));
                changes[lane] |= (near[lane] ^ new_near[lane]) | (far[lane] ^ new_far[lane]);
            }
            (hops[tail], hops[head]) = (Hops(new_near), Hops(new_far));
            edge += stream;
        }
    }
    changes != [0; 2 * ROOTS]
}
