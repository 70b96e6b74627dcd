//! The distances from 32 roots at once, in 16-bit lanes, by Gaussian elimination with sums and minima.
//!
//! Vertices of low degree are *eliminated* one by one, and shortcuts join the neighbours of each. That does not depend
//! on the lengths. A query gives the shortcuts their lengths, passes once up the order of elimination and once down, and
//! in between runs Bellman–Ford on the *core* that was left. Sparse networks have no core.
//!
//! Lengths are rounded up to a coarse unit, so the results are upper bounds; they are exact if no length had to be
//! rounded. A pass costs about a nanosecond for each edge and shortcut, and has no branch that depends on the data.

mod order;

use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::run::vectorised;
use crate::{Control, Result, Vertex};

pub const ROOTS: usize = 32;
/// In the coarse unit: no path, or one that is too long to count.
pub const FAR: u16 = u16::MAX;

/// One number for each root.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub struct Block(pub [u16; ROOTS]);

impl Block {
    #[inline(always)]
    pub fn zip(self, other: Self, combine: impl Fn(u16, u16) -> u16) -> Self {
        let mut result = self;
        for lane in 0..ROOTS {
            result.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        result
    }

    #[inline(always)]
    pub fn least(self) -> u16 {
        self.0.into_iter().fold(FAR, u16::min)
    }

    #[inline(always)]
    pub fn most(self) -> u16 {
        self.0.into_iter().fold(0, u16::max)
    }

    #[inline(always)]
    fn relaxed(self, neighbour: Self, length: u16) -> Self {
        self.zip(neighbour, |own, other| own.min(other.saturating_add(length)))
    }
}

/// Two vertices that an edge or a shortcut joins: the one that is eliminated first, and the other.
type Joint = [u16; 2];

pub struct Elimination {
    n_vertices: usize,
    /// Those of the eliminated vertices in their order, and then those of the core.
    joints: Vec<Joint>,
    core_start: usize,
    /// A *slot* holds a length. First comes one for each joint going up; in a directed graph, then one for each going
    /// down, which start here. Then there is a zero, and a slot for each edge that has a parallel one before it.
    down_start: usize,
    /// By slot, without failures and shortcuts.
    lengths: Vec<u16>,
    /// By edge.
    slots: Vec<u32>,
    /// In this order, the third slot is at most the sum of the other two.
    triangles: Vec<[u32; 3]>,
    longest_edge: u16,
    pub unit: u128,
    pub is_exact: bool,
}

impl Elimination {
    /// Beyond this the blocks leave the cache.
    pub const MOST_VERTICES: usize = 8192;
    const MOST_EDGES: usize = 16 * Self::MOST_VERTICES;
    /// Distances may grow to so many times the longest intact one before they are too long to count.
    const HEADROOM: u128 = 4;

    /// `None` if the graph is too large. `reach` is about its longest finite distance.
    pub fn new<W: Length>(network: &Network<W>, reach: W, control: &Control) -> Result<Option<Self>> {
        if network.n_vertices() > Self::MOST_VERTICES || network.n_edges() > Self::MOST_EDGES {
            return Ok(None);
        }
        let lengths: Vec<u128> =
            crate::Edge::range(network.n_edges()).map(|edge| network.length(edge).widened()).collect();
        let usable = lengths.iter().copied().filter(|length| length.is_finite());
        let (divisor, longest) = (usable.clone().fold(0, gcd).max(1), usable.max().unwrap_or(0));
        let span = reach.units().saturating_mul(Self::HEADROOM).max(2 * longest);
        let unit = divisor * (span / divisor).div_ceil(u128::from(FAR) - 2).max(1);
        let in_unit = |length: &u128| if length.is_finite() { length.div_ceil(unit) as u16 } else { FAR };
        let coarse: Vec<u16> = lengths.iter().map(in_unit).collect();
        order::eliminate(network, &coarse, unit, unit == divisor, control).map(Some)
    }

    /// The steps of [`Passes::fail`], in the unit of [`Network::search_cost`].
    pub fn cost_of_failing(&self) -> usize {
        self.triangles.len() / 2
    }

    /// Whether [`FAR`] in `blocks` always means that there is no path. A path that is too long to count has a last
    /// vertex that still counts, and that is within an edge of the limit.
    pub fn is_complete(&self, blocks: &[Block]) -> bool {
        // One more than `FAR` is zero. A `fold` would not be inlined.
        let mut widest = Block([0; ROOTS]);
        vectorised(
            #[inline(always)]
            || {
                for &block in blocks {
                    widest = widest.zip(block, |most, own| most.max(own.wrapping_add(1)));
                }
            },
        );
        widest.0.iter().all(|&beyond| beyond.checked_add(self.longest_edge).is_some())
    }

    pub fn nbytes(&self) -> usize {
        let slots = size_of_val(&self.lengths[..]) + size_of_val(&self.slots[..]);
        size_of_val(&self.joints[..]) + slots + size_of_val(&self.triangles[..])
    }
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// One thread's lengths.
#[derive(Default)]
pub struct Passes {
    lengths: Vec<u16>,
}

impl Passes {
    pub fn fail(&mut self, index: &Elimination, failed: &EdgeMask) {
        self.lengths.clone_from(&index.lengths);
        let lengths = &mut self.lengths[..];
        failed.edges().iter().for_each(|&edge| lengths[index.slots[edge] as usize] = FAR);
        for &[first, second, whole] in &index.triangles {
            let sum = lengths[first as usize].saturating_add(lengths[second as usize]);
            lengths[whole as usize] = lengths[whole as usize].min(sum);
        }
    }

    /// Fills `blocks` with each vertex's distances from `roots` (to them, going backward). Returns the steps taken.
    pub fn run(
        &self,
        index: &Elimination,
        roots: &[Vertex],
        direction: Direction,
        blocks: &mut Vec<Block>,
        control: &Control,
    ) -> Result<usize> {
        let [up, down] = [direction, direction.opposite()].map(|way| &self.lengths[way.side() * index.down_start..]);
        let (eliminated, core) = index.joints.split_at(index.core_start);
        blocks.resize(index.n_vertices, Block([FAR; ROOTS]));
        vectorised(
            #[inline(always)]
            || {
                let blocks = &mut blocks[..];
                blocks.fill(Block([FAR; ROOTS]));
                roots.iter().zip(0..ROOTS).for_each(|(&root, lane)| blocks[root].0[lane] = 0);
                for (&[lower, upper], &length) in eliminated.iter().zip(up) {
                    blocks[upper as usize] = blocks[upper as usize].relaxed(blocks[lower as usize], length);
                }
                let mut steps = eliminated.len() + blocks.len() / 2;
                let core = core.iter().zip(&up[eliminated.len()..]).zip(&down[eliminated.len()..]);
                while core.len() > 0 {
                    steps += 2 * core.len();
                    if !sweep(blocks, core.clone()) {
                        break;
                    }
                    steps += 2 * core.len();
                    if !sweep(blocks, core.clone().rev()) {
                        break;
                    }
                    control.tick(core.len())?;
                }
                for (&[lower, upper], &length) in eliminated.iter().zip(down).rev() {
                    blocks[lower as usize] = blocks[lower as usize].relaxed(blocks[upper as usize], length);
                }
                control.tick(steps).map(|()| steps)
            },
        )
    }
}

/// Whether any distance fell.
#[inline(always)]
fn sweep<'a>(blocks: &mut [Block], joints: impl Iterator<Item = ((&'a Joint, &'a u16), &'a u16)>) -> bool {
    let mut changes = Block([0; ROOTS]);
    for ((&[lower, upper], &up), &down) in joints {
        let (low, high) = (blocks[lower as usize], blocks[upper as usize]);
        let (new_low, new_high) = (low.relaxed(high, down), high.relaxed(low, up));
        changes = changes.zip(low.zip(new_low, |a, b| a ^ b), |a, b| a | b);
        changes = changes.zip(high.zip(new_high, |a, b| a ^ b), |a, b| a | b);
        (blocks[lower as usize], blocks[upper as usize]) = (new_low, new_high);
    }
    changes != Block([0; ROOTS])
}
