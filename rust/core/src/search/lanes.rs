//! The distances from 16 roots at once, by Bellman and Ford in vector registers.
//!
//! A sweep over the edges has no branch and no heap. On a small graph a few sweeps for 16 roots cost about as much as
//! one search from a single root.

use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::run::vectorised;
use crate::{Control, Result, Vertex};

pub const LANES: usize = 16;
/// Beyond this the blocks leave the cache, and paths get too winding for a few sweeps.
const MOST_VERTICES: usize = 8192;

/// One vertex's distance from each root.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block<W>([W; LANES]);

#[derive(Default)]
pub struct Lanes<W> {
    blocks: Vec<Block<W>>,
    /// The usable edges, each as `(from, to, length)`.
    arcs: Vec<(Vertex, Vertex, W)>,
}

impl<W: Length> Lanes<W> {
    /// Stands for infinity, and leaves room to add a length.
    fn unreached() -> W {
        W::from_units(W::INFINITE.units() / 2)
    }

    pub fn fits(network: &Network<W>) -> bool {
        network.n_vertices() <= MOST_VERTICES && network.n_edges() <= 16 * MOST_VERTICES
    }

    /// What `sweeps` sweeps cost, in the unit of [`Network::search_cost`]. Wide integers have few vector instructions.
    pub fn cost(network: &Network<W>, sweeps: usize) -> usize {
        (sweeps + 2).saturating_mul(network.n_edges() * (size_of::<W>() / 4).pow(2)) / 2
    }

    /// Measures from up to [`LANES`] roots. Returns the sweeps taken, or `None` if `most_sweeps` were not enough.
    pub fn run(
        &mut self,
        network: &Network<W>,
        direction: Direction,
        roots: impl Iterator<Item = Vertex>,
        failed: &EdgeMask,
        most_sweeps: usize,
        control: &Control,
    ) -> Result<Option<usize>> {
        self.blocks.clear();
        self.blocks.resize(network.n_vertices(), Block([Self::unreached(); LANES]));
        roots.zip(0..LANES).for_each(|(root, lane)| self.blocks[root].0[lane] = W::ZERO);
        self.arcs.clear();
        self.arcs.extend(network.edges_left(failed).map(|edge| {
            let ends = network.ends()[edge];
            (ends[direction.side()], ends[1 - direction.side()], network.length(edge))
        }));
        for sweeps in 1..=most_sweeps {
            if !vectorised(
                #[inline(always)]
                || sweep(&mut self.blocks, &self.arcs, !network.is_directed(), sweeps % 2 == 0),
            ) {
                return Ok(Some(sweeps));
            }
            control.tick(self.arcs.len())?;
        }
        Ok(None)
    }

    #[inline]
    pub fn distance(&self, lane: usize, vertex: Vertex) -> W {
        Some(self.blocks[vertex].0[lane]).filter(|&distance| distance != Self::unreached()).unwrap_or(W::INFINITE)
    }
}

/// Whether any distance fell.
#[inline(always)]
fn sweep<W: Length>(blocks: &mut [Block<W>], arcs: &[(Vertex, Vertex, W)], both_ways: bool, in_reverse: bool) -> bool {
    let mut largest_fall = [W::ZERO; LANES];
    for position in 0..arcs.len() {
        let (from, to, length) = arcs[if in_reverse { arcs.len() - 1 - position } else { position }];
        let (near, far) = (blocks[from].0, blocks[to].0);
        blocks[to].0 = relax(far, near, length, &mut largest_fall);
        if both_ways {
            blocks[from].0 = relax(near, far, length, &mut largest_fall);
        }
    }
    largest_fall != [W::ZERO; LANES]
}

#[inline(always)]
fn relax<W: Length>(old: [W; LANES], neighbour: [W; LANES], length: W, largest_fall: &mut [W; LANES]) -> [W; LANES] {
    let mut new = old;
    for lane in 0..LANES {
        new[lane] = old[lane].min(neighbour[lane] + length);
        largest_fall[lane] = largest_fall[lane].max(old[lane] - new[lane]);
    }
    new
}
