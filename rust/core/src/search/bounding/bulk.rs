//! Breadth-first search from 256 roots at once, a bit for each, where all lengths are equal.
//!
//! Every level is one pass over all edges without a branch. That beats single searches where there are few levels and
//! bounds close little: in random and highly symmetric graphs, and in very small ones.

use super::Instance;
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::run::vectorised;
use crate::search::Goal;
use crate::{Control, Edge, Result, Vertex};

pub const BULK_ROOTS: usize = 256;
/// A level costs about this share of one search.
const LEVELS_PER_SEARCH: usize = 2;

/// The roots that have reached a vertex.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(32))]
struct Roots([u64; BULK_ROOTS / 64]);

impl Roots {
    #[inline(always)]
    fn add(&mut self, other: Self) {
        self.0 = std::array::from_fn(|word| self.0[word] | other.0[word]);
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    /// The first root that is here and not in `other`.
    #[inline]
    fn first_beyond(self, other: Self) -> Option<usize> {
        let new = self.without(other).0.into_iter();
        new.enumerate().find(|&(_, word)| word != 0).map(|(index, word)| 64 * index + word.trailing_zeros() as usize)
    }
}

#[derive(Default)]
pub struct BulkSearch {
    pub roots: Vec<Vertex>,
    /// A run leaves those that some root does not reach.
    pub partners: Vec<Vertex>,
    reached: Vec<Roots>,
    before: Vec<Roots>,
    arcs: Vec<[Vertex; 2]>,
}

impl BulkSearch {
    /// The levels out to `distance`. `None` if the lengths differ.
    pub fn levels<W: Length>(network: &Network<W>, distance: W) -> Option<usize> {
        let length = network.uniform_length()?.units();
        Some(distance.units().checked_div(length)?.min(network.n_vertices() as u128) as usize + 1)
    }

    pub fn cost<W: Length>(network: &Network<W>, levels: usize) -> usize {
        (levels + 2).saturating_mul(network.search_cost()) / LEVELS_PER_SEARCH
    }

    /// Offers the farthest pair of a root and a partner. Returns the levels taken, or `None` if `most_levels` were not
    /// enough.
    pub fn run<W: Length>(
        &mut self,
        instance: Instance<W>,
        direction: Direction,
        most_levels: usize,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<Option<usize>> {
        let (network, everyone) = (instance.network, self.start(instance.network, instance.failed, direction));
        let mut distance = W::ZERO;
        for level in 0..most_levels {
            let Self { roots, partners, reached, before, arcs } = self;
            let arrival = |&partner: &Vertex| Some((reached[partner].first_beyond(before[partner])?, partner));
            let arrival = partners.iter().find_map(arrival);
            if let Some((root, partner)) = arrival {
                goal.offer(distance, direction.pair(roots[root], partner));
                partners.retain(|&partner| reached[partner] != everyone);
            }
            if partners.is_empty() || (arrival.is_none() && reached == before) {
                let missed = |&partner: &Vertex| Some((everyone.first_beyond(reached[partner])?, partner));
                if let Some((root, partner)) = partners.iter().find_map(missed) {
                    goal.offer(W::INFINITE, direction.pair(roots[root], partner));
                }
                return Ok(Some(level));
            }
            before.copy_from_slice(reached);
            spread(before, reached, arcs, !network.is_directed());
            distance = distance.plus(network.uniform_length().unwrap_or(W::ZERO));
            control.tick(network.search_cost())?;
        }
        Ok(None)
    }

    /// For each of `terminals`, the distance to the farthest of them that it reaches in the intact graph.
    pub fn eccentricities<W: Length>(network: &Network<W>, terminals: &[Vertex], control: &Control) -> Result<Vec<W>> {
        let (intact, mut found) = (EdgeMask::new(network.n_edges()), vec![W::ZERO; terminals.len()]);
        let chunks = terminals.chunks(BULK_ROOTS).zip(found.chunks_mut(BULK_ROOTS));
        control.for_each("measuring eccentricities", chunks, Self::default, |bulk, (roots, found), control| {
            bulk.roots = roots.to_vec();
            bulk.start(network, &intact, Direction::Forward);
            let (Self { reached, before, arcs, .. }, mut distance) = (bulk, W::ZERO);
            while reached != before {
                let mut arriving = Roots::default();
                terminals.iter().for_each(|&terminal| arriving.add(reached[terminal].without(before[terminal])));
                (0..found.len())
                    .filter(|bit| arriving.0[bit / 64] >> (bit % 64) & 1 == 1)
                    .for_each(|bit| found[bit] = distance);
                before.copy_from_slice(reached);
                spread(before, reached, arcs, !network.is_directed());
                distance = distance.plus(network.uniform_length().unwrap_or(W::ZERO));
                control.tick(network.search_cost())?;
            }
            Ok(())
        })?;
        Ok(found)
    }

    /// Returns the set of all roots.
    fn start<W: Length>(&mut self, network: &Network<W>, failed: &EdgeMask, direction: Direction) -> Roots {
        let oriented = |edge: Edge| direction.pair(network.ends()[edge][0], network.ends()[edge][1]);
        self.arcs.clear();
        self.arcs.extend(network.edges_left(failed).map(oriented));
        for sets in [&mut self.reached, &mut self.before] {
            sets.clear();
            sets.resize(network.n_vertices(), Roots::default());
        }
        let mut everyone = Roots::default();
        for (bit, &root) in self.roots.iter().enumerate() {
            self.reached[root].0[bit / 64] |= 1 << (bit % 64);
            everyone.add(self.reached[root]);
        }
        everyone
    }
}

fn spread(before: &[Roots], reached: &mut [Roots], arcs: &[[Vertex; 2]], both_ways: bool) {
    vectorised(
        #[inline(always)]
        || {
            let reached = &mut reached[..before.len()];
            for &[from, to] in arcs {
                reached[to].add(before[from]);
                if both_ways {
                    reached[from].add(before[to]);
                }
            }
        },
    );
}
