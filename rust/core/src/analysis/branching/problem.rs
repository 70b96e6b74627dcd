//! An oracle's graph, pairs and candidates, simplified for the branching.

use std::any::Any;

use super::pairs::Pairs;
use crate::analysis::Candidates;
use crate::analysis::kinds::Kinds;
use crate::graph::{Direction, Length, Network, Scale, Step};
use crate::oracle::Oracle;
use crate::oracle::demands::DemandOracle;
use crate::oracle::kernel::{Kernel, Role, roles_without_terminals};
use crate::run::bytes_of;
use crate::{Control, Edge, Result, Vertex};

pub struct Problem<W> {
    /// The kernel. For nearest facilities it has one more vertex, the *hub*, and the part into each facility is an edge
    /// of length zero to that.
    pub network: Network<W>,
    pub scale: Scale,
    /// From the starts to the roots.
    pub direction: Direction,
    /// By vertex, the shown one that it stands for; `NONE` for the hub.
    pub shown: Vec<Vertex>,
    pub kinds: Kinds,
    pub pairs: Pairs,
    pub roles: Vec<Role>,
    /// By edge: if it fails with one kind alone, which is one link and shares it with no other, that link's arcs; else 0.
    pub link_sizes: Vec<u8>,
    /// Whether every scenario leaves each distance the same both ways.
    pub is_symmetric: bool,
    pub has_vertices: bool,
    n_kernel_edges: usize,
}

impl<W: Length> Problem<W> {
    pub fn new(oracle: &dyn Oracle, whole: &Network<W>, candidates: Candidates, control: &Control) -> Result<Self> {
        let (graph, terminals) = (oracle.graph(), oracle.terminals());
        let (candidates, demands) = (candidates.checked(graph)?, (oracle as &dyn Any).downcast_ref::<DemandOracle>());
        let per_thread = bytes_of::<[W; 24]>(graph.n_vertices()) + bytes_of::<[u32; 8]>(graph.n_edges());
        let shared = bytes_of::<[Step<W>; 8]>(graph.n_edges()) + bytes_of::<[u32; 16]>(candidates.len());
        let bytes = shared + per_thread * control.threads() as u64;
        control.require_memory(bytes, "the search", "use fewer threads, or raise the limit")?;
        control.require_scratch(graph.n_vertices() + graph.n_edges())?;
        control.report("simplifying the graph", 0, 0)?;
        let kernel = Kernel::new(whole, terminals, control)?;
        let parts_of = |scenario: &_, parts: &mut _| kernel.parts(graph, scenario, parts);
        let kinds = Kinds::new(graph, &candidates, kernel.n_parts(), &parts_of, control)?;
        let link_sizes = link_sizes(&kernel.network, &kinds);
        let is_symmetric = !graph.is_directed() || is_mirrored(&kernel.network, &kinds, &link_sizes);

        let from_facilities = demands.and_then(|oracle| oracle.demands().direction_from_facilities());
        let count = |from: &Direction| terminals.side(from.side()).members().len();
        let from_roots =
            from_facilities.unwrap_or(std::cmp::min_by_key(Direction::Forward, Direction::Backward, count));
        let (direction, hub) = (from_roots.opposite(), Vertex::new(kernel.network.n_vertices()));
        let pairs = match demands {
            Some(oracle) => Pairs::of_demands(oracle, &kernel, direction, hub),
            None => Pairs::all(&kernel, direction, is_symmetric, control)?,
        };
        let shown = kernel.originals.iter().map(|&vertex| graph.shown(vertex)).chain([Vertex::NONE]).collect();
        let n_kernel_edges = kernel.network.n_edges();
        let network = if from_facilities.is_some() { with_hub(&kernel, from_roots) } else { kernel.network };
        let (roles, has_vertices) = (roles_without_terminals(&network, control)?, candidates.has_vertices());
        let scale = graph.scale();
        Ok(Self {
            network,
            scale,
            direction,
            shown,
            kinds,
            pairs,
            roles,
            link_sizes,
            is_symmetric,
            has_vertices,
            n_kernel_edges,
        })
    }

    /// The kinds with which this vertex itself fails.
    #[inline]
    pub fn killers(&self, vertex: Vertex) -> &[u32] {
        let part = self.n_kernel_edges + vertex.index();
        if self.has_vertices && part < self.kinds.by_part.len() { self.kinds.by_part.get(part) } else { &[] }
    }

    /// Whether two edges of a path, from `before` to `via` and on to `after`, are links that no path has just one of.
    #[inline]
    pub fn are_in_series(&self, edges: [Edge; 2], [before, via, after]: [Vertex; 3]) -> bool {
        let [first, second] = edges.map(|edge| self.link_sizes.get(edge.index()).copied().unwrap_or(0));
        self.roles[via] == Role::OnChain
            && first > 0
            && first == second
            && self.roles[before] != Role::Dropped
            && self.roles[after] != Role::Dropped
    }

    /// The first candidate of each kind, rising.
    pub fn candidates(&self, kinds: &[u32]) -> Vec<u32> {
        let mut candidates: Vec<u32> = kinds.iter().map(|&kind| self.kinds.members.get(kind as usize)[0]).collect();
        candidates.sort_unstable();
        candidates
    }
}

fn link_sizes<W: Length>(network: &Network<W>, kinds: &Kinds) -> Vec<u8> {
    let (mut sizes, ends) = (vec![0; network.n_edges()], network.ends());
    for parts in kinds.parts.iter() {
        let is_own = |part: &Edge| part.index() < ends.len() && kinds.by_part[*part].len() == 1;
        let is_link = parts.iter().all(is_own)
            && match *parts {
                [a, b] => network.is_directed() && ends[a] == [ends[b][1], ends[b][0]],
                _ => parts.len() == 1,
            };
        parts.iter().filter(|_| is_link).for_each(|&edge| sizes[edge] = parts.len() as u8);
    }
    sizes
}

fn is_mirrored<W: Length>(network: &Network<W>, kinds: &Kinds, link_sizes: &[u8]) -> bool {
    Edge::range(network.n_edges()).all(|arc| {
        let twins = || kinds.parts.get(kinds.by_part[arc][0] as usize);
        link_sizes[arc] == 2 && twins().iter().all(|&twin| network.length(twin) == network.length(arc))
    })
}

fn with_hub<W: Length>(Kernel { network, terminals, .. }: &Kernel<W>, from_hub: Direction) -> Network<W> {
    let (hub, facilities) = (Vertex::new(network.n_vertices()), terminals.side(from_hub.side()));
    let (mut ends, mut lengths): (Vec<_>, Vec<_>) = (network.ends().to_vec(), Vec::new());
    lengths.extend(Edge::range(network.n_edges()).map(|edge| network.length(edge)));
    for vertex in Vertex::range(network.n_vertices()) {
        ends.push(from_hub.pair(hub, vertex));
        lengths.push(if facilities.contains(vertex) { W::ZERO } else { W::INFINITE });
    }
    Network::new(network.n_vertices() + 1, ends, lengths, network.is_directed())
}
