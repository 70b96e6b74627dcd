//! The sets S_F and T_F.
//!
//! A vertex v is in S_F if it is an endpoint of a failed edge, lies on some shortest path π(s,t), and π(s,v) has no
//! failed edge. T_F is the same from the other side. Every layout computes the same sets.

mod compact;
mod full;
mod marks;
mod terminal;

use compact::{Compact, Shape};
use full::Full;
use terminal::Terminal;

use super::StDiameterOptions;
use crate::codec::{self, Reader, Writer};
use crate::graph::{Length, Network, VertexSet};
use crate::search::{Perturbation, TieBreak, UniquePaths};
use crate::tree::{Interval, Intervals};
use crate::{Control, Error, Failures, Graph, Result, Terminals, Vertex, search, with_network};

/// Up to this size the fastest layout is taken whatever the others would need.
const SMALL_INDEX: u64 = 64 << 20;
/// With a terminal among this many vertices, a tree for every vertex is not much more work than one for each terminal.
const VERTICES_PER_TERMINAL: usize = 8;

/// How an [`StDiameterOracle`](super::StDiameterOracle) stores its shortest paths. The answers do not depend on it.
///
/// [`StDiameterOptions`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// A marked tree for every vertex: O(n²) space, O(f² log f) time.
    Full,
    /// Compressed trees: O(n^(3/2) √(K log n)) space, O(K f²) time, where K = min(2^(f−1), max(|S|, |T|)).
    Compact,
    /// The trees of the terminals only: O((|S| + |T|) n) space, O(f² (|S| + |T|)) time at worst.
    Terminal,
}

impl Layout {
    /// Fails if this layout is known in advance not to fit, so that no DSO need be built first. The size of all but
    /// [`Layout::Full`] shows only during the build.
    #[doc(hidden)]
    pub fn require_memory(self, graph: &Graph, terminals: &Terminals, control: &Control) -> Result<()> {
        terminals.check(graph)?;
        if self != Self::Full {
            return Ok(());
        }
        TieBreak::default().draw(graph.n_vertices(), |perturbation| {
            with_network!(graph, network => Full::require_memory(&Problem::new(network, terminals, perturbation), control))
        })
    }
}

/// The answer to a query, and the scratch space for finding it.
#[derive(Default)]
pub(super) struct Sides {
    pub sources: Vec<Vertex>,
    pub targets: Vec<Vertex>,
    endpoints: Vec<Vertex>,
    cuts: Vec<Interval>,
    cursors: Vec<usize>,
}

pub(super) enum SidesIndex {
    Full(Full),
    Compact(Compact),
    Terminal(Terminal),
}

impl SidesIndex {
    /// The index, and the intact ST-diameter.
    pub fn build(
        graph: &Graph,
        terminals: &Terminals,
        options: &StDiameterOptions,
        control: &Control,
    ) -> Result<(Self, f64)> {
        options.tie_break.draw(graph.n_vertices(), |perturbation| {
            with_network!(graph, network => {
                let problem = Problem::new(network, terminals, perturbation);
                let build = |layout| Self::build_layout(layout, graph, &problem, options.f, control);
                match (options.layout, options.layout.unwrap_or_else(|| choose_layout(&problem, control))) {
                    (None, Layout::Terminal) => build(Layout::Terminal).or_else(|error| match error {
                        Error::Resource(_) => build(Layout::Compact),
                        _ => Err(error),
                    }),
                    (_, layout) => build(layout),
                }
            })
        })
    }

    fn build_layout<W: Length>(
        layout: Layout,
        graph: &Graph,
        problem: &Problem<W>,
        f: usize,
        control: &Control,
    ) -> Result<(Self, f64)> {
        let scale = graph.scale();
        match layout {
            Layout::Full => {
                Full::build(problem, control).map(|(index, intact)| (Self::Full(index), scale.decode(intact)))
            }
            Layout::Compact => {
                // It grows only the trees that it needs, so the diameter does not come with them.
                let index = Compact::build(problem, &Shape::new(graph.n_vertices(), problem.terminals, f), control)?;
                Ok((Self::Compact(index), search::st_diameter(graph, problem.terminals, control)?))
            }
            Layout::Terminal => {
                Terminal::build(problem, control).map(|(index, intact)| (Self::Terminal(index), scale.decode(intact)))
            }
        }
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        match self {
            Self::Full(index) => writer.tag("full").and_then(|()| index.save(writer)),
            Self::Compact(index) => writer.tag("compact").and_then(|()| index.save(writer)),
            Self::Terminal(index) => writer.tag("terminal").and_then(|()| index.save(writer)),
        }
    }

    pub fn load(reader: &mut Reader, graph: &Graph, terminals: &Terminals) -> Result<Self> {
        let n_sides = if terminals.is_symmetric() { 1 } else { 2 };
        match &*reader.tag()? {
            "full" => Full::load(reader, graph, n_sides).map(Self::Full),
            "compact" => Compact::load(reader, graph, n_sides).map(Self::Compact),
            "terminal" => Terminal::load(reader, graph, n_sides).map(Self::Terminal),
            other => Err(codec::unknown(other)),
        }
    }

    pub fn layout(&self) -> Layout {
        match self {
            Self::Full(_) => Layout::Full,
            Self::Compact(_) => Layout::Compact,
            Self::Terminal(_) => Layout::Terminal,
        }
    }

    pub fn nbytes(&self) -> usize {
        match self {
            Self::Full(index) => index.nbytes(),
            Self::Compact(index) => index.nbytes(),
            Self::Terminal(index) => index.nbytes(),
        }
    }

    pub fn find(&self, graph: &Graph, failures: &Failures, sides: &mut Sides) {
        let Sides { sources, targets, endpoints, cuts, cursors } = sides;
        failures.endpoints_into(graph, endpoints);
        let mut fill = |side: usize, members: &mut Vec<Vertex>| {
            members.clear();
            members.extend(endpoints.iter().filter(|&&vertex| match self {
                Self::Full(index) => index.contains(side, vertex, graph, failures, cuts),
                Self::Compact(index) => index.contains(side, vertex, graph, failures, cuts),
                Self::Terminal(index) => index.contains(side, vertex, endpoints, failures, cursors),
            }));
        };
        fill(0, sources);
        let n_sides = match self {
            Self::Full(index) => index.n_sides(),
            Self::Compact(index) => index.n_sides(),
            Self::Terminal(index) => index.n_sides(),
        };
        if n_sides == 1 { targets.clone_from(sources) } else { fill(1, targets) }
    }
}

/// `full` where it is small. Otherwise `terminal` for few terminals, as it grows only their trees, and `compact` for
/// many. Where every vertex is on both sides, `compact` needs no tree at all.
fn choose_layout<W: Length>(problem: &Problem<W>, control: &Control) -> Layout {
    let full = Full::peak_bytes(problem, control);
    if problem.sides.iter().all(|side| side.near.is_everything()) {
        Layout::Compact
    } else if full <= SMALL_INDEX && control.fits(full) {
        Layout::Full
    } else if problem.n_terminals() * VERTICES_PER_TERMINAL >= problem.network.n_vertices() {
        Layout::Compact
    } else {
        Layout::Terminal
    }
}

/// One side's terminals, and those that its paths lead to.
#[derive(Clone, Copy)]
struct Side<'a> {
    near: &'a VertexSet,
    far: &'a VertexSet,
}

/// What every layout is built from.
struct Problem<'a, W> {
    network: &'a Network<W>,
    terminals: &'a Terminals,
    perturbation: &'a Perturbation,
    /// S, then T. If they are the same set, so are S_F and T_F, and there is one side only.
    sides: Vec<Side<'a>>,
}

impl<'a, W: Length> Problem<'a, W> {
    fn new(network: &'a Network<W>, terminals: &'a Terminals, perturbation: &'a Perturbation) -> Self {
        let (sources, targets) = (&terminals.sources, &terminals.targets);
        let mut sides = vec![Side { near: sources, far: targets }, Side { near: targets, far: sources }];
        sides.truncate(if terminals.is_symmetric() { 1 } else { 2 });
        Self { network, terminals, perturbation, sides }
    }

    fn is_terminal(&self, vertex: Vertex) -> bool {
        self.terminals.sources.contains(vertex) || self.terminals.targets.contains(vertex)
    }

    fn inner_vertices(&self) -> Vec<Vertex> {
        Vertex::range(self.network.n_vertices()).filter(|&vertex| !self.is_terminal(vertex)).collect()
    }

    fn n_terminals(&self) -> usize {
        self.sides.iter().map(|side| side.near.members().len()).sum()
    }

    /// One thread's scratch space for growing and numbering trees.
    fn scratch(&self) -> (UniquePaths<'a, W>, Intervals) {
        (UniquePaths::new(self.network, self.perturbation), Intervals::new(self.network.n_vertices()))
    }

    fn scratch_bytes(&self, control: &Control) -> u64 {
        let (n, per_vertex) =
            (self.network.n_vertices(), UniquePaths::<W>::BYTES_PER_VERTEX + 2 * size_of::<Interval>());
        (control.threads().min(n) as u64).saturating_mul((n * per_vertex) as u64)
    }
}

/// The largest of `distances` over `vertices`.
pub(super) fn farthest<W: Length>(distances: &[W], vertices: &VertexSet) -> W {
    vertices.members().iter().map(|&vertex| distances[vertex]).max().unwrap_or(W::ZERO)
}
