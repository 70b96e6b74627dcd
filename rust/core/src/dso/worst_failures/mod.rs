//! All pairs, f failures, exact, in O(fn⁴) space (after Duan and Ren).
//!
//! An *anchor* of u is a vertex a, flagged or not. A set of edges *fits* it if it misses the shortest path from u to a
//! and, if a is flagged, has no end in the subtree of a in the tree of u. For each pair and an anchor of each end, the
//! index has the fitting set of at most f edges that does the most harm. If the failures fit the same anchors, that
//! harm bounds theirs. Either the bound is exact, or the stored set has an edge of the best route, where the query
//! splits it.

mod query;

use std::cmp::Reverse;
use std::sync::Arc;

use super::parts::{Grove, Lengths, Plan, Preorder, Wide, widen};
use super::{AllPairsDso, AllPairsSession, Dso, detour_trees, require_undirected};
use crate::codec::{Reader, Writer, require};
use crate::graph::{Direction, Length, Lists};
use crate::search::{TieBreak, UniquePaths};
use crate::{Control, Edge, Graph, Result, Vertex};

const NAME: &str = "WorstFailures";
const ADVICE: &str = "it is for a few dozen vertices; use Hierarchy or Search";
const FOR_DIRECTED: &str = "DetourTrees and PivotPaths take directed ones";

/// Up to `f` failures, exact, undirected graphs. It takes 8n⁴ bytes, and a query takes f^O(f) time.
///
/// It stores the most harmful failures of each pair, and splits a query at their edges (after Duan and Ren).
///
/// # Errors
/// [`Error::Graph`](crate::Error::Graph) for a directed graph. [`Error::Resource`](crate::Error::Resource) if it does
/// not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::worst_failures(&graph, 1, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn worst_failures(graph: &Graph, f: usize, control: &Control) -> Result<Arc<dyn AllPairsDso>> {
    require_undirected(graph, NAME, FOR_DIRECTED)?;
    let (n, network) = (graph.n_vertices(), &widen(graph));
    let (n_pairs, n_anchors) = (n as f64 * n.saturating_sub(1) as f64 / 2.0, 2.0 * n as f64);
    let table_bytes = n_pairs * n_anchors.powi(2) * size_of::<u32>() as f64;
    control.require_memory(table_bytes as u64, NAME, ADVICE)?;
    // Every set does the same harm as a part of it that these trees hold, and a part fits wherever the whole does.
    let plan = Plan { graph, f, name: NAME, advice: "lower f, or use Hierarchy or Search" };
    let detours = detour_trees::grow(&plan, 0.0, control)?;
    control.require_memory((table_bytes + 2.0 * detours.nbytes() as f64) as u64, NAME, ADVICE)?;
    let trees = TieBreak::default().draw(n, |perturbation| {
        let mut paths = UniquePaths::new(network, perturbation);
        let tree = |root| Preorder::of(network, paths.grow(root, Direction::Forward, control)?.0);
        Vertex::range(n).map(tree).collect()
    })?;
    let mut index = WorstFailures { graph: graph.clone(), f, trees, tables: Vec::new() };
    let pairs: Vec<[Vertex; 2]> = pairs(n).collect();
    let table =
        |_: &mut (), pair: usize, control: &Control| index.table(pairs[pair], &detours.groves[pairs[pair][0]], control);
    index.tables = control.map("ranking failures", pairs.len(), || (), table)?;
    Ok(Arc::new(index))
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    require_undirected(graph, NAME, FOR_DIRECTED)?;
    let (n, f, network, what) = (graph.n_vertices(), reader.value()?, widen(graph), "the worst failures");
    // Each tree is short in the file if the graph has few edges, but not in memory.
    require((n.saturating_sub(1) as u64).saturating_pow(2) <= reader.rest(), what)?;
    let trees = (0..n).map(|_| Preorder::load(reader, &network)).collect::<Result<_>>()?;
    let table = |_| {
        let sets = reader.lists_where(None, what, |edge: &Edge| edge.index() < graph.n_edges())?;
        let lengths = Lengths::load(reader, graph, sets.len())?;
        let worst = reader.array_where(4 * n * n, what, |&set: &u32| (set as usize) < sets.len())?;
        Ok(Table { sets, lengths, worst })
    };
    let tables = pairs(n).map(table).collect::<Result<_>>()?;
    Ok(Arc::new(WorstFailures { graph: graph.clone(), f, trees, tables }))
}

/// In the order of the tables, each with its lower vertex first.
fn pairs(n: usize) -> impl Iterator<Item = [Vertex; 2]> {
    Vertex::range(n).flat_map(|v| Vertex::range(v.index()).map(move |u| [u, v]))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Anchor {
    vertex: Vertex,
    is_flagged: bool,
}

/// A set of edges, and a pair's distance without them.
struct Candidate {
    edges: Vec<Edge>,
    length: Wide,
}

/// For one pair.
struct Table {
    sets: Lists<Edge>,
    /// The pair's distance without each set.
    lengths: Lengths,
    /// The number of a set: a row for each anchor of the lower vertex, and a column for each of the higher one.
    worst: Vec<u32>,
}

struct WorstFailures {
    graph: Graph,
    f: usize,
    /// By root. They agree on every shortest path.
    trees: Vec<Preorder<Wide>>,
    tables: Vec<Table>,
}

impl WorstFailures {
    /// Whether `edges` fit the `anchor` of `root`. None fit one that the root does not reach.
    fn fits(&self, root: Vertex, anchor: Anchor, edges: &[Edge]) -> bool {
        let (tree, ends) = (&self.trees[root], self.graph.ends());
        let Some(position) = tree.position(anchor.vertex) else { return false };
        let is_above = |edge| tree.below(ends, edge).is_some_and(|top| tree.subtree(top).contains(&position));
        let is_below = |&end| tree.position(end).is_some_and(|end| tree.subtree(position).contains(&end));
        !edges.iter().any(|&edge| is_above(edge) || (anchor.is_flagged && ends[edge].iter().any(is_below)))
    }

    /// The most harmful set that fits an anchor of each end of `pair`, and the distance without it.
    fn worst(&self, pair: [Vertex; 2], anchors: [Anchor; 2]) -> (&[Edge], Wide) {
        let (low, high) = if pair[0] < pair[1] { (0, 1) } else { (1, 0) };
        let table = &self.tables[pair[high].index() * (pair[high].index() - 1) / 2 + pair[low].index()];
        let [row, column] = [anchors[low], anchors[high]].map(|a| 2 * a.vertex.index() + usize::from(a.is_flagged));
        let set = table.worst[row * 2 * self.trees.len() + column] as usize;
        (table.sets.get(set), table.lengths.get(set))
    }

    fn table(&self, pair: [Vertex; 2], grove: &Grove, control: &Control) -> Result<Table> {
        let candidates = by_falling_harm(grove, pair[1]);
        let anchors = Vertex::range(self.trees.len())
            .flat_map(|vertex| [false, true].map(|is_flagged| Anchor { vertex, is_flagged }));
        // For each end and each of its anchors, a bit for every candidate that fits.
        let mut fitting = [Lists::default(), Lists::default()];
        for (anchor, side) in anchors.flat_map(|anchor| [(anchor, 0), (anchor, 1)]) {
            let fits = |set: &Candidate| u64::from(self.fits(pair[side], anchor, &set.edges));
            fitting[side]
                .push(candidates.chunks(64).map(|some| some.iter().rev().fold(0, |bits, set| bits << 1 | fits(set))));
            control.tick(4 * candidates.len())?;
        }
        let mut table = Table { sets: Lists::default(), lengths: Lengths::new(&self.graph), worst: Vec::new() };
        table.worst.reserve_exact(fitting[0].len().pow(2));
        let mut numbers = vec![None; candidates.len()];
        for row in fitting[0].iter() {
            for column in fitting[1].iter() {
                let both =
                    row.iter().zip(column).map(|(a, b): (&u64, &u64)| a & b).zip(0..).find(|&(bits, _)| bits != 0);
                // Nothing fits an anchor out of reach, and no query asks for one.
                let first = both.map_or(0, |(bits, word)| 64 * word + bits.trailing_zeros() as usize);
                table.worst.push(*numbers[first].get_or_insert_with(|| {
                    table.sets.push(candidates[first].edges.iter().copied());
                    table.lengths.push(candidates[first].length);
                    table.sets.len() as u32 - 1
                }));
            }
            control.tick(fitting[1].items().len())?;
        }
        Ok(table)
    }
}

/// One for every node in the tree of `target`. A pair without a tree gets the empty set.
fn by_falling_harm(grove: &Grove, target: Vertex) -> Vec<Candidate> {
    let Some(root) = grove.root(target) else { return vec![Candidate { edges: Vec::new(), length: Wide::INFINITE }] };
    let (mut sets, mut open) = (Vec::new(), vec![(root, Vec::new())]);
    while let Some((node, banned)) = open.pop() {
        let branches = grove.branches.get(node).iter();
        open.extend(branches.map(|branch| (branch.child as usize, [&banned[..], &[branch.edge]].concat())));
        sets.push(Candidate { edges: banned, length: grove.lengths.get(node) });
    }
    sets.sort_by_key(|set| (Reverse(set.length), set.edges.len()));
    sets
}

impl Dso for WorstFailures {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        let table = |table: &Table| table.sets.nbytes() + table.lengths.nbytes() + size_of_val(&table.worst[..]);
        self.trees.iter().map(Preorder::nbytes).chain(self.tables.iter().map(table)).sum()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value(self.f)?;
        self.trees.iter().try_for_each(|tree| tree.save(writer))?;
        self.tables.iter().try_for_each(|table| {
            writer.lists(&table.sets)?;
            table.lengths.save(writer)?;
            writer.array(&table.worst)
        })
    }
}

impl AllPairsDso for WorstFailures {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        Box::new(query::Session::new(self))
    }
}
