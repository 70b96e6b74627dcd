//! Drawing the pivots, and finding who belongs to whose cluster.

use super::{ADVICE, NAME, NearestPivots, Table, Tables};
use crate::dso::parts::{Cluster, Entries, Preorder, Subgraph, Wide};
use crate::graph::{Direction, EdgeMask, Length, Lists, Network};
use crate::run::{Allowance, Random};
use crate::search::Dijkstra;
use crate::{Control, Edge, Result, Vertex};

/// The vertices from whose memberships the size is estimated.
const SAMPLE: usize = 16;
/// A member's position in the tree, a typical share of the entries, and its place in the lists of the build.
const BYTES_PER_MEMBER: usize = Cluster::BYTES_PER_MEMBER + 32;

/// A vertex's *level* is how often in a row it was kept, each time with the chance n^(−1/k), and at most k − 1.
fn draw_levels(n: usize, k: usize, seed: u64) -> Vec<usize> {
    let (mut random, chance) = (Random::new(seed), (n.max(2) as f64).powf(-1.0 / k as f64));
    let mut level = || (1..k).take_while(|_| (random.bits() as f64) < chance * u64::MAX as f64).count();
    (0..n).map(|_| level()).collect()
}

/// The graph and one more vertex, the *hub*, with an edge of length zero to each of `pivots`.
pub fn with_hub(network: &Network<Wide>, pivots: &[Vertex]) -> Network<Wide> {
    let hub = Vertex::new(network.n_vertices());
    let ends = network.ends().iter().copied().chain(pivots.iter().map(|&pivot| [hub, pivot]));
    let lengths = Edge::range(network.n_edges()).map(|edge| network.length(edge)).chain(pivots.iter().map(|_| 0));
    Network::new(hub.index() + 1, ends.collect(), lengths.collect(), false)
}

pub struct Builder<'a> {
    network: &'a Network<Wide>,
    levels: Vec<usize>,
    delta: f64,
}

struct Ball {
    search: Dijkstra<Wide>,
    failed: EdgeMask,
}

impl Ball {
    fn new(network: &Network<Wide>) -> Self {
        Self { search: Dijkstra::new(network), failed: EdgeMask::new(network.n_edges()) }
    }
}

impl<'a> Builder<'a> {
    pub fn new(network: &'a Network<Wide>, k: usize, delta: f64, seed: u64) -> Self {
        Self { network, levels: draw_levels(network.n_vertices(), k, seed), delta }
    }

    /// The tables of the levels from 1 on, and those of the clusters.
    pub fn build(&self, control: &Control) -> Result<(Vec<NearestPivots>, Tables)> {
        let (n, top) = (self.levels.len(), self.levels.iter().copied().max().unwrap_or(0));
        let allowance = Allowance::expecting(self.estimate(top, control)?, NAME, ADVICE, control)?;
        let nearest =
            control.map("finding pivots", top, || (), |_, below, control| self.nearest(below + 1, control))?;
        allowance.take(nearest.iter().map(NearestPivots::nbytes).sum::<usize>() as u64)?;

        // Where no higher pivot is in reach, a cluster is a whole component. One search finds that, not one a member.
        let is_bounded = |vertex: Vertex, level: usize| nearest.get(level).is_some_and(|next| next.reaches(vertex));
        let ball = || Ball::new(self.network);
        let joined = control.map("finding clusters", n, ball, |ball, vertex, control| {
            let (vertex, mut centres) = (Vertex::new(vertex), Vec::new());
            for level in (0..top).filter(|&level| is_bounded(vertex, level)) {
                centres.extend(self.clusters_of(vertex, level, ball, control)?);
            }
            allowance.take_listed((3 * size_of_val(&centres[..])) as u64, centres.len() as u64).map(|()| centres)
        })?;
        let memberships = joined.iter().zip(Vertex::range(n));
        let members = Lists::group(n, memberships.flat_map(|(centres, v)| centres.iter().map(move |w| (w.index(), v))));
        drop(joined);

        let tables = control.map("finding detours", n, ball, |ball, centre, control| {
            let (centre, adjacency) = (Vertex::new(centre), self.network.adjacency(Direction::Forward));
            let members = if is_bounded(centre, self.levels[centre]) {
                &members[centre]
            } else {
                ball.search.run(adjacency, centre, &ball.failed, control)?;
                ball.search.reached()
            };
            let Some(table) = self.table(centre, members, control)? else { return Ok(None) };
            allowance.take(table.nbytes() as u64).map(|()| Some(Box::new(table)))
        })?;
        Ok((nearest, tables))
    }

    /// `None` if `centre` is the only member.
    fn table(&self, centre: Vertex, members: &[Vertex], control: &Control) -> Result<Option<Table>> {
        let members: Vec<_> = [centre].into_iter().chain(members.iter().copied().filter(|&v| v != centre)).collect();
        if members.len() == 1 {
            return Ok(None);
        }
        let subgraph = Subgraph::induced(self.network, members, Wide::INFINITE, control)?;
        let tree = Preorder::grow(&subgraph.network, Vertex(0), control)?;
        let entries = Entries::find(&subgraph.network, &tree, self.delta, |_, _| Ok(()), None, control)?;
        Ok(Some(Table { cluster: Cluster::new(subgraph, &tree), tree, entries }))
    }

    fn estimate(&self, top: usize, control: &Control) -> Result<u64> {
        let (n, mut ball, mut memberships) = (self.levels.len(), Ball::new(self.network), 0);
        let sample = Vertex::range(n).step_by(n.div_ceil(SAMPLE).max(1));
        for (vertex, level) in sample.clone().flat_map(|vertex| (0..=top).map(move |level| (vertex, level))) {
            memberships += self.clusters_of(vertex, level, &mut ball, control)?.len();
        }
        Ok(((top as f64 + memberships as f64 / sample.len().max(1) as f64) * (n * BYTES_PER_MEMBER) as f64) as u64)
    }

    fn nearest(&self, level: usize, control: &Control) -> Result<NearestPivots> {
        let pivots: Vec<Vertex> = Vertex::range(self.levels.len()).filter(|&v| self.levels[v] >= level).collect();
        let (network, hub) = (with_hub(self.network, &pivots), Vertex::new(self.levels.len()));
        let (tree, mut ball) = (Preorder::grow(&network, hub, control)?, Ball::new(&network));
        // A vertex gets an entry only if no shortest detour comes down the tree to it, so any of them will do.
        let origin = |top: usize, position: usize| {
            ball.failed.assign([tree.parent_edges[top]]);
            let adjacency = network.adjacency(Direction::Forward);
            ball.search.run_to(adjacency, tree.vertices[position], &[hub], &ball.failed, control)?;
            Ok(network.other_end(ball.search.parent_edge(hub), hub))
        };
        let entries = Entries::find(&network, &tree, self.delta, origin, None, control)?;
        Ok(NearestPivots::new(pivots, tree, entries))
    }

    /// The vertices of `level` that are nearer to `vertex` than any higher one, by a factor of more than 1 + δ, without
    /// failures or under some one. Only a failure on its way to such a higher one can add any.
    fn clusters_of(
        &self,
        vertex: Vertex,
        level: usize,
        Ball { search, failed }: &mut Ball,
        control: &Control,
    ) -> Result<Vec<Vertex>> {
        let (mut centres, mut near, mut failures) = (Vec::new(), Vec::new(), vec![None]);
        while let Some(failure) = failures.pop() {
            failed.assign(failure);
            search.start(vertex);
            let mut radius = Wide::INFINITE;
            while let Some(settled) = search.settle() {
                if self.levels[settled] > level {
                    radius = search.distances()[settled];
                    failures
                        .extend(search.path_to_root(self.network, settled).take_while(|_| failure.is_none()).map(Some));
                    break;
                }
                near.extend((self.levels[settled] == level).then_some(settled));
                let steps = &self.network.adjacency(Direction::Forward)[settled];
                search.relax(settled, steps, failed, |_, _| {});
                control.tick(1 + steps.len())?;
            }
            // This rises at least as fast as the distance, so the way from a member to the centre has only members.
            let stretched = |distance: Wide| distance.plus((distance as f64 * self.delta) as Wide);
            let is_inside = |&centre: &Vertex| !radius.is_finite() || stretched(search.distances()[centre]) < radius;
            centres.extend(near.drain(..).filter(is_inside));
        }
        failed.assign([]);
        centres.sort_unstable();
        centres.dedup();
        Ok(centres)
    }
}
