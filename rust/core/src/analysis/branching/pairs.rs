//! The pairs of a problem, numbered root by root. One end of each is its *root*; searches *start* at the other.

use std::cmp::Reverse;
use std::ops::Range;

use crate::graph::{Direction, EdgeMask, Length, Lists, Network};
use crate::oracle::Oracle;
use crate::oracle::demands::DemandOracle;
use crate::oracle::kernel::Kernel;
use crate::search::Dijkstra;
use crate::{Control, Result, Vertex};

/// Searches back and forth that find out which roots lie far out.
const SWEEPS: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
pub struct Partner {
    pub start: Vertex,
    /// Where the pairs are demands, which one this is.
    pub demand: u32,
}

enum Partners {
    /// By root.
    Demands(Lists<Partner>),
    /// The same for every root.
    All(Vec<Vertex>),
    /// The root and all later ones, where a pair is as good as its mirror.
    LaterRoots,
}

pub struct Pairs {
    /// Those that are likely to have the longest pairs come first.
    pub roots: Vec<Vertex>,
    partners: Partners,
    /// The number of each root's first pair, and then the number of all.
    firsts: Vec<u64>,
}

impl Pairs {
    /// Every source with every target. `direction` leads from the starts to the roots.
    pub fn all<W: Length>(
        kernel: &Kernel<W>,
        direction: Direction,
        is_symmetric: bool,
        control: &Control,
    ) -> Result<Self> {
        let Kernel { network, terminals, .. } = kernel;
        let [starts, roots] = [direction, direction.opposite()].map(|from| terminals.side(from.side()).members());
        let (mut search, intact) = (Dijkstra::new(network), EdgeMask::new(network.n_edges()));
        let (mut reach, mut root) = (vec![W::ZERO; network.n_vertices()], roots[0]);
        let farthest = |among: &[Vertex], distances: &[W]| {
            among.iter().copied().max_by_key(|&end| distances[end].is_finite().then_some(distances[end]))
        };
        for _ in 0..SWEEPS {
            search.run(network.adjacency(direction.opposite()), root, &intact, control)?;
            let start = farthest(starts, search.distances()).unwrap_or(root);
            search.run(network.adjacency(direction), start, &intact, control)?;
            search.reached().iter().for_each(|&end| reach[end] = reach[end].max(search.distances()[end]));
            root = farthest(roots, search.distances()).unwrap_or(root);
        }
        let mut roots = roots.to_vec();
        roots.sort_by_key(|&root| Reverse(reach[root]));
        let is_mirrored = is_symmetric && terminals.is_symmetric();
        Ok(Self::numbered(roots, if is_mirrored { Partners::LaterRoots } else { Partners::All(starts.to_vec()) }))
    }

    /// The demands that have a route. `hub` is the root that stands for the nearest facility.
    pub fn of_demands<W>(oracle: &DemandOracle, kernel: &Kernel<W>, direction: Direction, hub: Vertex) -> Self {
        let (graph, intact) = (oracle.graph(), oracle.intact_distances());
        let in_kernel = |[source, target]: [Vertex; 2], from: Direction| {
            let end = [source, graph.arrival(target)][from.side()];
            kernel.vertices.get(end.index()).copied().unwrap_or(hub)
        };
        let routed = oracle.demands().pairs.iter().zip(0..).filter(|&(_, demand)| intact[demand as usize].is_finite());
        let routed = routed.map(|(&pair, demand)| {
            (in_kernel(pair, direction.opposite()), Partner { start: in_kernel(pair, direction), demand })
        });
        let mut reach = vec![-1f64; hub.index() + 1];
        routed.clone().for_each(|(root, partner)| reach[root] = reach[root].max(intact[partner.demand as usize]));
        let mut roots: Vec<Vertex> = Vertex::range(reach.len()).filter(|&root| reach[root] >= 0.0).collect();
        roots.sort_by(|&a, &b| reach[b].total_cmp(&reach[a]));
        let mut ranks = vec![0; reach.len()];
        roots.iter().enumerate().for_each(|(rank, &root)| ranks[root] = rank);
        let partners = Lists::group(roots.len(), routed.map(|(root, partner)| (ranks[root], partner)));
        Self::numbered(roots, Partners::Demands(partners))
    }

    fn numbered(roots: Vec<Vertex>, partners: Partners) -> Self {
        let mut firsts = vec![0];
        for rank in 0..roots.len() {
            let count = match &partners {
                Partners::Demands(lists) => lists.get(rank).len(),
                Partners::All(starts) => starts.len(),
                Partners::LaterRoots => roots.len() - rank,
            };
            firsts.push(firsts[rank] + count as u64);
        }
        Self { roots, partners, firsts }
    }

    pub fn count(&self) -> u64 {
        self.firsts[self.roots.len()]
    }

    pub fn are_demands(&self) -> bool {
        matches!(self.partners, Partners::Demands(_))
    }

    /// Those of the root with this rank.
    pub fn numbers(&self, rank: usize) -> Range<u64> {
        self.firsts[rank]..self.firsts[rank + 1]
    }

    pub fn partners(&self, rank: usize) -> Vec<Partner> {
        let plain = |starts: &[Vertex]| starts.iter().map(|&start| Partner { start, demand: u32::MAX }).collect();
        match &self.partners {
            Partners::Demands(lists) => lists.get(rank).to_vec(),
            Partners::All(starts) => plain(starts),
            Partners::LaterRoots => plain(&self.roots[rank..]),
        }
    }
}

/// The intact distances to one root, which guide the searches, and the root's partners from far to near.
pub struct Row<W: Length> {
    pub root: Vertex,
    search: Dijkstra<W>,
    intact: EdgeMask,
    /// The search stopped here, so greater distances count as this.
    radius: W,
    rank: Option<usize>,
    partners: Vec<Partner>,
}

impl<W: Length> Row<W> {
    pub fn new(network: &Network<W>) -> Self {
        let (search, intact) = (Dijkstra::new(network), EdgeMask::new(network.n_edges()));
        Self { root: Vertex::NONE, search, intact, radius: W::ZERO, rank: None, partners: Vec::new() }
    }

    /// Exact for `starts`, or for all vertices if there are none.
    pub fn aim(
        &mut self,
        network: &Network<W>,
        towards: Direction,
        root: Vertex,
        starts: &[Vertex],
        control: &Control,
    ) -> Result<()> {
        (self.root, self.rank) = (Vertex::NONE, None);
        self.search.run_to(network.adjacency(towards.opposite()), root, starts, &self.intact, control)?;
        let farthest = starts.iter().map(|&start| self.search.distances()[start]).max();
        (self.root, self.radius) = (root, farthest.unwrap_or(W::INFINITE));
        Ok(())
    }

    /// Aims at the root of the pair with this number, and returns the pair's other end.
    pub fn select(
        &mut self,
        network: &Network<W>,
        towards: Direction,
        pairs: &Pairs,
        number: u64,
        control: &Control,
    ) -> Result<Partner> {
        if !self.rank.is_some_and(|rank| pairs.numbers(rank).contains(&number)) {
            let rank = pairs.firsts.partition_point(|&first| first <= number) - 1;
            let mut partners = pairs.partners(rank);
            let starts: Vec<Vertex> = partners.iter().map(|partner| partner.start).collect();
            self.aim(network, towards, pairs.roots[rank], &starts, control)?;
            partners.sort_by_key(|partner| Reverse(Some(self.distance(partner.start)).filter(|far| far.is_finite())));
            (self.rank, self.partners) = (Some(rank), partners);
        }
        Ok(self.partners[(number - pairs.firsts[self.rank.unwrap_or(0)]) as usize])
    }

    /// Never above the truth, and across an edge it falls by no more than the edge's length.
    #[inline]
    pub fn distance(&self, vertex: Vertex) -> W {
        self.search.distances()[vertex].min(self.radius)
    }
}
