//! A tree of paths for each pair of vertices, in which every path avoids a part of the one above it.
//!
//! A node has *banned* edges, none at the root, and the length of a path that avoids them. Above depth f, each segment
//! of that path has a child that bans it as well. A look-up descends by any failed edge on the node's path. Each step
//! bans another failed edge, so it ends on a path that has survived.

use std::collections::VecDeque;

use super::{Lengths, Wide};
use crate::codec::{Reader, Writer, require};
use crate::graph::{EdgeMask, Length, Lists};
use crate::run::{Allowance, Random};
use crate::{Control, Edge, Error, Failures, Graph, Result, Vertex, record};

/// The random descents from which the size is estimated.
const PROBES: usize = 200;
/// So many are enough for a size that is beyond the limit already.
const PROBES_TO_REFUSE: usize = 10;
/// The nodes that are grown between two looks at the memory limit.
const NODES_PER_CHECK: usize = 1 << 10;

/// A path from the source of a pair to its target.
#[derive(Default)]
pub struct Path {
    pub edges: Vec<Edge>,
    /// Where each segment ends among the edges.
    pub segment_ends: Vec<usize>,
}

impl Path {
    fn clear(&mut self) {
        self.edges.clear();
        self.segment_ends.clear();
    }

    fn segment(&self, index: usize) -> &[Edge] {
        &self.edges[index.checked_sub(1).map_or(0, |before| self.segment_ends[before])..self.segment_ends[index]]
    }
}

/// One thread's way of finding the paths.
pub trait Finder {
    /// The vertices to which `source` gets a tree, in any order.
    fn targets(&mut self, source: Vertex, control: &Control) -> Result<Vec<Vertex>>;

    /// Fills the empty `path` and returns its length; infinite if there is none.
    fn find(&mut self, pair: [Vertex; 2], banned: &EdgeMask, path: &mut Path, control: &Control) -> Result<Wide>;

    /// The bytes that the caller will need for a path that was found.
    fn bytes_kept(&self, _path: &Path) -> usize {
        0
    }
}

/// What to grow, and how to word a refusal.
pub struct Plan<'a> {
    pub graph: &'a Graph,
    pub f: usize,
    pub name: &'static str,
    pub advice: &'static str,
}

#[derive(Clone, Copy)]
pub struct Branch {
    pub edge: Edge,
    pub child: u32,
}
record!(Branch { edge: Edge, child: u32 });

/// Where the tree of a target starts.
#[derive(Clone, Copy)]
pub struct Root {
    pub target: Vertex,
    node: u32,
}
record!(Root { target: Vertex, node: u32 });

/// The trees of one source. Children come after their parents.
pub struct Grove {
    /// By rising target.
    pub roots: Vec<Root>,
    /// By node, each sorted by edge.
    pub branches: Lists<Branch>,
    pub lengths: Lengths,
}

impl Grove {
    pub fn root(&self, target: Vertex) -> Option<usize> {
        self.roots.binary_search_by_key(&target, |root| root.target).ok().map(|slot| self.roots[slot].node as usize)
    }

    fn nbytes(&self) -> usize {
        size_of_val(&self.roots[..]) + self.branches.nbytes() + self.lengths.nbytes()
    }
}

pub struct PathTrees {
    is_directed: bool,
    /// By source. In an undirected graph a pair belongs to its lower vertex.
    pub groves: Vec<Grove>,
}

impl PathTrees {
    pub fn grow<F: Finder>(plan: &Plan, finder: impl Fn() -> F + Sync, control: &Control) -> Result<Self> {
        let Plan { graph, name, advice, .. } = *plan;
        let allowance = Allowance::expecting(plan.estimate(&mut finder(), control)?, name, advice, control)?;
        let grove =
            |finder: &mut F, source, control: &Control| plan.grove(Vertex::new(source), finder, &allowance, control);
        let groves = control.map("growing trees", graph.n_vertices(), &finder, grove)?;
        Ok(Self { is_directed: graph.is_directed(), groves })
    }

    /// Infinite also for a pair without a tree.
    pub fn look_up(&self, [from, to]: [Vertex; 2], failures: &Failures) -> Wide {
        let (source, target) = if self.is_directed || from < to { (from, to) } else { (to, from) };
        let grove @ Grove { branches, lengths, .. } = &self.groves[source];
        let Some(mut node) = grove.root(target) else { return Wide::INFINITE };
        let child = |node: usize| {
            let branches = branches.get(node);
            let slot = failures.edges().iter().find_map(|edge| branches.binary_search_by_key(edge, |b| b.edge).ok())?;
            Some(branches[slot].child as usize)
        };
        while let Some(next) = child(node) {
            node = next;
        }
        lengths.get(node)
    }

    pub fn nbytes(&self) -> usize {
        self.groves.iter().map(Grove::nbytes).sum()
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        self.groves.iter().try_for_each(|grove| {
            writer.lists(&grove.branches)?;
            grove.lengths.save(writer)?;
            writer.array(&grove.roots)
        })
    }

    pub fn load(reader: &mut Reader, graph: &Graph) -> Result<Self> {
        let (n, what) = (graph.n_vertices(), "the trees of paths");
        let load_grove = |_| {
            let branches: Lists<Branch> = reader.lists(None, what)?;
            let count = branches.len();
            let leads_down =
                |(list, node): (&[Branch], usize)| list.iter().all(|b| (node + 1..count).contains(&(b.child as usize)));
            require(branches.iter().zip(0..).all(leads_down), what)?;
            let lengths = Lengths::load(reader, graph, count)?;
            let is_root = |root: &Root| root.target.index() < n && (root.node as usize) < count;
            Ok(Grove { roots: reader.array_where(None, what, is_root)?, branches, lengths })
        };
        Ok(Self { is_directed: graph.is_directed(), groves: (0..n).map(load_grove).collect::<Result<_>>()? })
    }
}

impl Plan<'_> {
    fn targets(&self, source: Vertex, finder: &mut dyn Finder, control: &Control) -> Result<Vec<Vertex>> {
        let mut targets = finder.targets(source, control)?;
        targets.retain(|&target| target > source || (self.graph.is_directed() && target < source));
        targets.sort_unstable();
        Ok(targets)
    }

    /// Finds the path of a node. Returns its length and the node's bytes, and leaves only the segments that get a child.
    fn node(
        &self,
        finder: &mut dyn Finder,
        pair: [Vertex; 2],
        depth: usize,
        banned: &EdgeMask,
        path: &mut Path,
        control: &Control,
    ) -> Result<(Wide, usize)> {
        path.clear();
        let length = finder.find(pair, banned, path, control)?;
        let bytes = size_of::<u32>() + Lengths::bytes_each(self.graph) + finder.bytes_kept(path);
        if depth == self.f {
            path.clear();
        }
        Ok((length, bytes + path.edges.len() * size_of::<Branch>()))
    }

    /// The bytes of all trees, by Knuth's method: a node on a random descent stands for as many as the choices above it.
    fn estimate(&self, finder: &mut dyn Finder, control: &Control) -> Result<u64> {
        let (n, mut random, mut bytes) = (self.graph.n_vertices(), Random::new(0), 0.0);
        let (mut banned, mut path) = (EdgeMask::new(self.graph.n_edges()), Path::default());
        let limit = control.memory_limit() as f64;
        if n == 0 {
            return Ok(0);
        }
        for probe in 1..=PROBES {
            let source = Vertex::new(random.below(n));
            let targets = self.targets(source, finder, control)?;
            let Some(&target) = targets.get(random.below(targets.len())) else { continue };
            let mut alike = (n * targets.len()) as f64;
            bytes += alike * size_of::<Root>() as f64;
            banned.assign([]);
            for depth in 0.. {
                let (_, node_bytes) = self.node(finder, [source, target], depth, &banned, &mut path, control)?;
                bytes += alike * node_bytes as f64;
                if path.edges.is_empty() || alike > u64::MAX as f64 {
                    break;
                }
                alike *= path.segment_ends.len() as f64;
                path.segment(random.below(path.segment_ends.len())).iter().for_each(|&edge| banned.insert(edge));
            }
            // Further probes could only add to this, and on a large graph they are slow.
            if bytes / PROBES as f64 > limit && probe >= PROBES_TO_REFUSE {
                return Ok((bytes / probe as f64) as u64);
            }
        }
        Ok((bytes / PROBES as f64) as u64)
    }

    fn grove(
        &self,
        source: Vertex,
        finder: &mut dyn Finder,
        allowance: &Allowance,
        control: &Control,
    ) -> Result<Grove> {
        let targets = self.targets(source, finder, control)?;
        let (mut branches, mut lengths) = (Lists::default(), Lengths::new(self.graph));
        let (mut mask, mut path, mut list) = (EdgeMask::new(self.graph.n_edges()), Path::default(), Vec::new());
        let (mut roots, mut untaken) = (Vec::with_capacity(targets.len()), size_of::<Root>() * targets.len());
        // The depth and the banned edges of the nodes that have their number, but no path yet.
        let mut waiting = VecDeque::new();
        for target in targets {
            roots.push(Root { target, node: lengths.len() as u32 });
            waiting.push_back((0, Vec::new()));
            while let Some((depth, banned)) = waiting.pop_front() {
                mask.assign(banned.iter().copied());
                let (length, bytes) = self.node(finder, [source, target], depth, &mask, &mut path, control)?;
                lengths.push(length);
                for segment in (0..path.segment_ends.len()).map(|index| path.segment(index)) {
                    let child = (lengths.len() + waiting.len()) as u32;
                    list.extend(segment.iter().map(|&edge| Branch { edge, child }));
                    waiting.push_back((depth + 1, [&banned, segment].concat()));
                }
                list.sort_unstable_by_key(|branch| branch.edge);
                if branches.items().len() + list.len() + roots.len() > Lists::<Branch>::MAX_ITEMS {
                    return Err(Error::Resource(format!("{} has too many nodes; {}", self.name, self.advice)));
                }
                untaken += bytes;
                branches.push(list.drain(..));
                if lengths.len().is_multiple_of(NODES_PER_CHECK) {
                    allowance.take(std::mem::take(&mut untaken) as u64)?;
                }
            }
        }
        allowance.take(untaken as u64)?;
        branches.shrink_to_fit();
        lengths.shrink_to_fit();
        Ok(Grove { roots, branches, lengths })
    }
}
