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
    let (ends, mut changes) = (network.ends(), [0; 2 * ROOTS]);
    for position in 0..ends.len() {
        let edge = Edge::new(if in_reverse { ends.len() - 1 - position } else { position });
        let Hops(step) = if failed.contains(edge) { over_failed } else { Hops([1; 2 * ROOTS]) };
        let [tail, head] = ends[edge];
        let (Hops(near), Hops(far)) = (hops[tail], hops[head]);
        let (mut new_near, mut new_far) = (near, far);
        for lane in 0..2 * ROOTS {
            new_near[lane] = near[lane].min(far[lane].saturating_add(step[lane]));
            new_far[lane] = far[lane].min(near[lane].saturating_add(step[lane]));
            changes[lane] |= (near[lane] ^ new_near[lane]) | (far[lane] ^ new_far[lane]);
        }
        (hops[tail], hops[head]) = (Hops(new_near), Hops(new_far));
    }
    changes != [0; 2 * ROOTS]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::EdgeMask;
    use crate::run::Random;
    use crate::search::{Row, Rows};
    use crate::{Failures, Graph, Terminals, testing, with_network};

    fn assert_growth<W: Length>(graph: &Graph, network: &Network<W>, random: &mut Random) {
        let (n, failures) = (graph.n_vertices(), testing::failures(graph, 6, random));
        let [before, after] = [&Failures::none(), &failures].map(|failures| testing::all_distances(graph, failures));
        let roots: Vec<Vertex> =
            (0..[1, 2, 2 * ROOTS + 3][random.below(3)]).map(|_| Vertex::new(random.below(n))).collect();
        let units = |distance: f64| W::from_units(distance as u128);
        let (mut rows, mut failed) = (Rows::new(network), EdgeMask::new(graph.n_edges()));
        for &root in roots.iter().filter(|_| random.below(4) > 0) {
            let distances = before[root].iter().copied().map(units).collect();
            rows.insert(Row { root, direction: Direction::Forward, distances });
        }
        failed.assign(failures.edges().iter().copied());
        let instance =
            Instance { network, terminals: &Terminals::all(graph).unwrap(), failed: &failed, rows: Some(&rows) };
        for unreachable in [Unreachable::Infinite, Unreachable::Skip] {
            let grown = |vertex: Vertex| {
                let growths = roots.iter().map(|&root| after[root][vertex] - before[root][vertex]);
                let counts = |growth: &f64| growth.is_finite() || unreachable == Unreachable::Infinite;
                units(growths.filter(counts).fold(0.0, f64::max))
            };
            let mut growth = Growth::new(network);
            let most = growth.most(instance, &roots, unreachable, &Control::new()).unwrap();
            assert!(most.iter().copied().eq(Vertex::range(n).map(grown)));
        }
    }

    #[test]
    fn growth_is_that_of_brute_force() {
        for seed in 0..400 {
            let (mut random, n) = (Random::new(seed), 20 + seed as usize % 4 * 30);
            let edges: Vec<_> = (0..3 * n / 2).map(|_| (random.below(n) as u32, random.below(n) as u32, 3.0)).collect();
            let graph = Graph::from_edges(n, edges, false).unwrap();
            with_network!(graph, network => assert_growth(&graph, network, &mut random));
        }
    }

    #[test]
    fn a_detour_too_long_to_count_is_not_taken_for_a_cut() {
        fn growth_at_end<W: Length>(graph: &Graph, network: &Network<W>) -> u128 {
            let mut failed = EdgeMask::new(graph.n_edges());
            failed.insert(Edge::new(graph.n_edges() - 1));
            let instance =
                Instance { network, terminals: &Terminals::all(graph).unwrap(), failed: &failed, rows: None };
            let mut growth = Growth::new(network);
            growth.most(instance, &[Vertex(0)], Unreachable::Skip, &Control::new()).unwrap().last().unwrap().widened()
        }
        let n = 70_000;
        let ring = Graph::from_edges(n as usize, (0..n).map(|vertex| (vertex, (vertex + 1) % n, 1.0)), false).unwrap();
        assert!(with_network!(ring, network => growth_at_end(&ring, network)) >= u128::from(n) - 2);
    }
}
