//! All pairs, one failure, exact, constant time, O(n² log n) space.
//!
//! The tables are those of Demetrescu, Thorup, Chowdhury and Ramachandran, with the bottleneck values of Bernstein and
//! Karger. Count the edges of a shortest path from 1. For each power of two 2ᵏ, a pair keeps its distance without edge
//! 2ᵏ, and the worst distance without one of the edges 2ᵏ..2ᵏ⁺¹.
//!
//! Let edge p of the path from x to y fail, with 2ᵏ ≤ p < 2ᵏ⁺¹. Seen from some vertex u on the path it is edge 2ᵏ, so
//! the best way through u is stored. Counting from y gives a vertex v in the same manner. A way that passes neither
//! avoids all edges between them. These include the range of edges that p is in, counted from the nearer end, and so
//! the worst distance for that range is the answer.

mod short_paths;

use std::hint::select_unpredictable;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use short_paths::{MOST_EDGES, ShortPath, ShortPaths};

use super::parts::{Detours, Preorder};
use super::{AllPairsDso, AllPairsSession, Dso};
use crate::codec::{Reader, Writer, invalid};
use crate::graph::{Direction, Length, Network};
use crate::run::{Random, bytes_of};
use crate::search::{Perturbation, TieBreak, UniquePaths};
use crate::tree::Interval;
use crate::{Control, Edge, Failures, Graph, Result, Vertex, record, with_network};

const NAME: &str = "SingleFailure";
const ADVICE: &str = "use Hierarchy or Search";

/// The trees whose height stands for that of all, when the size is estimated.
const SAMPLES: usize = 8;

/// Exact, one failure, directed too, O(1) time and O(n² log n) space.
///
/// Each pair keeps its detours round the edges at powers of two along its path (Demetrescu, Thorup, Chowdhury and
/// Ramachandran; Bernstein and Karger). On trees of height h, the build takes O(nhm log n) time.
///
/// # Errors
/// [`Error::Resource`](crate::Error::Resource) if it does not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::single_failure(&graph, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn single_failure(graph: &Graph, control: &Control) -> Result<Arc<dyn AllPairsDso>> {
    with_network!(graph, network => {
        let tables = TieBreak::default().draw(graph.n_vertices(), |keys| build(network, keys, control))?;
        Ok(Arc::new(SingleFailure::new(graph, network, tables, control)?))
    })
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    with_network!(graph, network => {
        let tables = (0..n_tables(network)).map(|_| Table::load(reader, graph.n_vertices())).collect::<Result<_>>()?;
        Ok(Arc::new(SingleFailure::new(graph, network, tables, reader.control())?))
    })
}

/// One from each vertex and, if the graph is directed, then one to each vertex.
fn n_tables<W: Length>(network: &Network<W>) -> usize {
    network.n_vertices() << usize::from(network.is_directed())
}

fn build<W: Length>(network: &Network<W>, keys: &Perturbation, control: &Control) -> Result<Vec<Table<W>>> {
    let (n, count) = (network.n_vertices(), n_tables(network));
    let require_levels = |levels: u64| {
        let tables = bytes_of::<Node<W>>(n).saturating_mul(count as u64);
        let scratch = Detours::bytes_needed(network);
        let bytes = tables.saturating_add(bytes_of::<Cell<W>>(n).saturating_mul(levels)).saturating_add(scratch);
        control.require_memory(bytes, NAME, ADVICE)
    };
    let grow = |paths: &mut UniquePaths<W>, table: usize, control: &Control| {
        let tree = Preorder::of(network, paths.grow(Vertex::new(table % n), Direction::BOTH[table / n], control)?.0)?;
        let mut depths = vec![0u32; tree.len()];
        (1..tree.len()).for_each(|position| depths[position] = depths[tree.parents[position] as usize] + 1);
        let levels = depths.iter().max().and_then(|height| height.checked_ilog2()).map_or(0, |top| top as usize + 1);
        Ok::<_, crate::Error>((tree, depths, levels))
    };
    require_levels(0)?;
    let (mut paths, mut random, mut sampled) = (UniquePaths::new(network, keys), Random::new(0), 0);
    for _ in 0..SAMPLES.min(count) {
        sampled += grow(&mut paths, random.below(count), control)?.2;
    }
    require_levels((sampled * count / SAMPLES) as u64)?;

    // The sample may have missed the tall trees. Free memory shrinks as we go, so the limit is read once.
    let limit = control.memory_limit();
    let taken = AtomicU64::new(bytes_of::<Node<W>>(n) * count as u64);
    let fill = |paths: &mut UniquePaths<W>, table: usize, control: &Control| {
        let (tree, depths, levels) = grow(paths, table, control)?;
        let bytes = bytes_of::<Cell<W>>(n * levels);
        let total = taken.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if total > limit {
            control.require_memory(total, NAME, ADVICE)?;
        }
        Table::new(network, &tree, Direction::BOTH[table / n], &depths, levels, control)
    };
    control.map("finding detours", count, || UniquePaths::new(network, keys), fill)
}

/// A vertex in the tree of one root.
#[derive(Clone, Copy)]
struct Node<W> {
    distance: W,
    depth: u32,
    parent_edge: Edge,
    subtree: Interval,
}
record!(Node<W> { distance: W, depth: u32, parent_edge: Edge, subtree: Interval });

/// What the path from a root to a vertex keeps for level k.
#[derive(Clone, Copy)]
struct Cell<W> {
    /// The vertex 2ᵏ edges before its end.
    ancestor: Vertex,
    /// The distance without edge 2ᵏ.
    without_first: W,
    /// The largest distance without one of the edges 2ᵏ..2ᵏ⁺¹.
    worst: W,
}
record!(Cell<W> { ancestor: Vertex, without_first: W, worst: W });

struct Table<W> {
    nodes: Vec<Node<W>>,
    levels: usize,
    cells: Vec<Cell<W>>,
}

impl<W: Length> Table<W> {
    fn new(
        network: &Network<W>,
        tree: &Preorder<W>,
        direction: Direction,
        depths: &[u32],
        levels: usize,
        control: &Control,
    ) -> Result<Self> {
        let n = network.n_vertices();
        let outside = Node { distance: W::INFINITE, depth: 0, parent_edge: Edge::NONE, subtree: Interval::default() };
        let unused = Cell { ancestor: tree.root(), without_first: W::INFINITE, worst: W::ZERO };
        let (mut nodes, mut cells) = (vec![outside; n], vec![unused; n * levels]);
        let (mut detours, mut path) = (Detours::new(network, tree, direction), Vec::new());
        for (top, (&vertex, &depth)) in tree.vertices.iter().zip(depths).enumerate() {
            let subtree = Interval { start: top as u32, end: tree.subtree(top).end as u32 };
            nodes[vertex] = Node { distance: tree.distances[top], depth, parent_edge: tree.parent_edges[top], subtree };
            path.truncate(depth as usize);
            path.push(vertex);
            let Some(level) = depth.checked_ilog2().map(|level| level as usize) else { continue };
            for lower in 0..=level {
                cells[vertex.index() * levels + lower].ancestor = path[depth as usize - (1 << lower)];
            }
            for (target, &excess) in (top..).zip(detours.without(top, control)?) {
                let cell = &mut cells[tree.vertices[target].index() * levels + level];
                cell.worst = cell.worst.max(tree.distances[target].plus(excess));
                if depth.is_power_of_two() {
                    cell.without_first = cell.worst;
                }
            }
        }
        Ok(Self { nodes, levels, cells })
    }

    fn load(reader: &mut Reader, n: usize) -> Result<Self> {
        let nodes = reader.array_where(n, "the trees", |node: &Node<W>| node.subtree.start <= node.subtree.end)?;
        let cells = reader.array_where(None, "the detours", |cell: &Cell<W>| cell.ancestor.index() < n)?;
        Ok(Self { nodes, levels: cells.len() / n, cells })
    }

    #[inline]
    fn cell(&self, vertex: Vertex, level: u32) -> Option<&Cell<W>> {
        self.cells.get(vertex.index() * self.levels + level as usize)
    }
}

struct SingleFailure<W> {
    graph: Graph,
    network: Arc<Network<W>>,
    tables: Vec<Table<W>>,
    short_paths: ShortPaths<W>,
}

/// What one end of a path knows about a failed edge on it.
struct Leg<W> {
    /// The edge's number, counted from this end.
    number: u32,
    /// The best way through the vertex from which that number is a power of two.
    through: W,
    worst: W,
}

impl<W: Length> SingleFailure<W> {
    fn new(graph: &Graph, network: &Arc<Network<W>>, tables: Vec<Table<W>>, control: &Control) -> Result<Self> {
        let mut dso = Self { graph: graph.clone(), network: network.clone(), tables, short_paths: ShortPaths::NONE };
        let (n, is_short) = (graph.n_vertices(), |node: &&Node<W>| (1..=MOST_EDGES as u32).contains(&node.depth));
        let n_short: usize = dso.tables[..n].iter().map(|table| table.nodes.iter().filter(is_short).count()).sum();
        // They are optional, so half of the memory stays for the oracle that this may be part of.
        let bytes = ShortPaths::<W>::bytes_needed(network).saturating_add(dso.nbytes() as u64);
        if 2 * n_short >= n * n && control.fits(bytes.saturating_mul(2)) {
            dso.short_paths = ShortPaths::new(network, |from, to| dso.short_path(from, to), control)?;
        }
        Ok(dso)
    }

    fn short_path(&self, from: Vertex, to: Vertex) -> Option<ShortPath<W>> {
        let (nodes, mut vertex) = (&self.tables[from].nodes, to);
        let path = (0..nodes[to].depth).map(|_| {
            let edge = nodes.get(vertex.index())?.parent_edge;
            vertex = self.network.ends().get(edge.index()).map(|_| self.network.other_end(edge, vertex))?;
            Some((edge, self.distance(from, to, Some(edge))?))
        });
        ShortPath::new(nodes[to].distance, path)
    }

    /// `None` only if the tables contradict each other.
    #[inline]
    fn distance(&self, from: Vertex, to: Vertex, failed: Option<Edge>) -> Option<W> {
        let nodes = &self.tables[from].nodes;
        let Some(edge) = failed else { return Some(nodes[to].distance) };
        // No branch comes between the three nodes, so that their cache misses overlap.
        let [tail, head] = self.network.ends()[edge];
        let after = select_unpredictable(nodes[tail].depth > nodes[head].depth, tail, head);
        let Node { depth: number, parent_edge, subtree, .. } = nodes[after];
        if !(subtree.contains(nodes[to].subtree.start) & (parent_edge == edge)) {
            return Some(nodes[to].distance);
        }
        if number.is_power_of_two() {
            return Some(self.tables[from].cell(to, number.ilog2())?.without_first);
        }
        let backward = &self.tables[self.tables.len() - nodes.len()..];
        let from_end = nodes[to].depth.checked_sub(number)?.checked_add(1)?;
        if from_end.is_power_of_two() {
            return Some(backward[to].cell(from, from_end.ilog2())?.without_first);
        }
        let ahead = leg(&self.tables, [from, after, to])?;
        let behind = leg(backward, [to, self.network.other_end(edge, after), from])?;
        let around = if ahead.number <= behind.number { ahead.worst } else { behind.worst };
        Some(around.min(ahead.through).min(behind.through))
    }
}

/// The failed edge leads to `after` on the path from `start` to `end`.
#[inline]
fn leg<W: Length>(tables: &[Table<W>], [start, after, end]: [Vertex; 3]) -> Option<Leg<W>> {
    let table = &tables[start];
    let number = table.nodes[after].depth;
    let level = number.checked_ilog2()?;
    let via = table.cell(after, level)?.ancestor;
    let through = table.nodes[via].distance.plus(tables[via].cell(end, level)?.without_first);
    Some(Leg { number, through, worst: table.cell(end, level)?.worst })
}

impl<W: Length> Dso for SingleFailure<W> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(1)
    }

    fn nbytes(&self) -> usize {
        let tables = self.tables.iter().map(|table| size_of_val(&table.nodes[..]) + size_of_val(&table.cells[..]));
        tables.sum::<usize>() + self.short_paths.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        self.tables.iter().try_for_each(|table| writer.array(&table.nodes).and_then(|()| writer.array(&table.cells)))
    }
}

impl<W: Length> AllPairsDso for SingleFailure<W> {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        Box::new(self)
    }
}

impl<W: Length> AllPairsSession for Arc<SingleFailure<W>> {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let (failed, scale) = (failures.edges().first().copied(), self.graph.scale());
        for (row, &source) in from.iter().enumerate() {
            for (&target, distance) in to.iter().zip(&mut distances[row * to.len()..]) {
                let short = failed.and_then(|edge| self.short_paths.distance(source, target, edge));
                let found = short.or_else(|| self.distance(source, target, failed));
                *distance = scale.decode(found.ok_or_else(|| invalid("the tables"))?);
            }
            control.tick(to.len())?;
        }
        Ok(())
    }
}
