//! Clusters of a small radius, few at each vertex, such that every ball lies in one (after Awerbuch and Peleg).

use crate::dso::parts::Wide;
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::search::Dijkstra;
use crate::{Control, Result, Vertex};

/// The home of a vertex whose ball holds nothing else.
pub const NO_HOME: u32 = u32::MAX;

pub struct Cover {
    pub radius: Wide,
    /// Each with its root first. No member is farther from that than 2k − 1 times the radius.
    pub clusters: Vec<Vec<Vertex>>,
    /// For each vertex, a cluster that holds all that is within the radius of it.
    pub homes: Vec<u32>,
}

/// The covers of the radii 0, w, 2w, 4w and so on, where w is the shortest positive length. The last one has whole
/// components, with all their edges. `count` is told the size of each cluster, and can stop the work.
pub fn covers(
    network: &Network<Wide>,
    k: usize,
    count: &mut dyn FnMut(usize) -> Result<()>,
    control: &Control,
) -> Result<Vec<Cover>> {
    let adjacency = network.adjacency(Direction::Forward);
    let lengths = adjacency.items().iter().map(|step| step.length);
    let (shortest, longest) = (lengths.clone().filter(|&length| length > 0).min(), lengths.max().unwrap_or(0));
    let mut balls =
        Balls { network, search: Dijkstra::new(network), intact: EdgeMask::new(network.n_edges()), control };
    let (mut covers, mut radius) = (Vec::new(), 0);
    loop {
        control.report("covering", covers.len() as u64, 0)?;
        let (cover, are_whole) = balls.cover(radius, k, count)?;
        covers.push(cover);
        if are_whole && radius >= longest {
            return Ok(covers);
        }
        radius = radius.plus(radius).max(shortest.unwrap_or(1));
    }
}

struct Ball {
    members: Vec<Vertex>,
    /// Whether those are all that the centres reach.
    is_whole: bool,
}

struct Balls<'a> {
    network: &'a Network<Wide>,
    search: Dijkstra<Wide>,
    intact: EdgeMask,
    control: &'a Control<'a>,
}

impl Balls<'_> {
    /// The vertices within `radius` of `centres`.
    fn around(&mut self, centres: &[Vertex], radius: Wide) -> Result<Ball> {
        self.search.start(centres[0]);
        centres[1..].iter().for_each(|&centre| self.search.add_root(centre));
        let mut members = Vec::new();
        while let Some(vertex) = self.search.settle() {
            if self.search.distances()[vertex] > radius {
                return Ok(Ball { members, is_whole: false });
            }
            members.push(vertex);
            let steps = &self.network.adjacency(Direction::Forward)[vertex];
            self.search.relax(vertex, steps, &self.intact, |_, _| {});
            self.control.tick(1 + steps.len())?;
        }
        Ok(Ball { members, is_whole: true })
    }

    /// Also whether every cluster is a whole component.
    fn cover(&mut self, radius: Wide, k: usize, count: &mut dyn FnMut(usize) -> Result<()>) -> Result<(Cover, bool)> {
        let n = self.network.n_vertices();
        let (mut cover, mut are_whole) = (Cover { radius, clusters: Vec::new(), homes: vec![NO_HOME; n] }, true);
        let mut homeless: Vec<_> = Vertex::range(n).collect();
        let (mut is_free, mut has_home) = (vec![false; n], vec![false; n]);
        // The clusters of one phase are disjoint, and each phase houses a share of about n^(−1/k) of those who wait.
        while !homeless.is_empty() {
            homeless.iter().for_each(|&vertex| is_free[vertex] = true);
            for &root in &homeless {
                if !is_free[root] {
                    continue;
                }
                let (mut core, mut rounds) = (vec![root], 1);
                let (Ball { mut members, is_whole }, touching) = loop {
                    let ball = self.around(&core, radius)?;
                    let mut touching = self.around(&ball.members, radius)?.members;
                    touching.retain(|&vertex| is_free[vertex]);
                    let growth = touching.len() as f64 / core.len() as f64;
                    if rounds == k || growth.powf(k as f64) <= homeless.len() as f64 {
                        break (ball, touching);
                    }
                    (core, rounds) = (touching, rounds + 1);
                };
                touching.iter().for_each(|&vertex| is_free[vertex] = false);
                core.iter().for_each(|&vertex| has_home[vertex] = true);
                are_whole &= is_whole;
                if members.len() > 1 {
                    count(members.len())?;
                    core.iter().for_each(|&vertex| cover.homes[vertex] = cover.clusters.len() as u32);
                    members.sort_unstable_by_key(|&member| (member != root, member));
                    cover.clusters.push(members);
                }
            }
            homeless.retain(|&vertex| !has_home[vertex]);
        }
        Ok((cover, are_whole))
    }
}
