//! All pairs, f failures, exact: short paths, joined at pivots (after Weimann and Yuster, in the deterministic form of
//! Alon, Chechik and Cohen).
//!
//! Each pair within L hops has a tree of shortest paths *of at most L edges*; see [`PathTrees`]. Every stored path of
//! exactly L edges has a pivot inside. Among the best routes take one with the fewest edges. Any L of them can be
//! swapped for the stored path between their ends, which then has L edges too. So some best route meets a pivot at
//! least every L edges, and a search over the pivots finds it.

use std::sync::{Arc, Mutex, PoisonError};

use super::parts::{Finder, Path, PathTrees, Plan, Relay, Wide, widen};
use super::{AllPairsDso, AllPairsSession, Dso};
use crate::codec::{Reader, Writer};
use crate::graph::{Direction, EdgeMask, Length, Lists, Network};
use crate::tree::HittingSet;
use crate::{Control, Edge, Error, Failures, Graph, Result, Vertex};

const NAME: &str = "PivotPaths";
const ADVICE: &str = "lower f or hops, or use Hierarchy or Search";

/// Up to `f` failures, exact, directed too.
///
/// Each pair within L = `hops` edges takes O(Lᶠ) space. A query is a search over O(fn log n / L) pivots.
///
/// Pivots are vertices that meet every stored path of L edges, so they join short paths into long ones (after Weimann
/// and Yuster, and Alon, Chechik and Cohen).
///
/// # Errors
/// [`Error::Graph`] if `hops` is below 2. [`Error::Resource`] if it does not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::pivot_paths(&graph, 1, 2, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(0)], &[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn pivot_paths(graph: &Graph, f: usize, hops: usize, control: &Control) -> Result<Arc<dyn AllPairsDso>> {
    if hops < 2 {
        return Err(Error::Graph(format!("hops must be at least 2, not {hops}")));
    }
    let (network, long_paths) = (&widen(graph), Mutex::new(Lists::default()));
    let plan = Plan { graph, f, name: NAME, advice: ADVICE };
    let trees = PathTrees::grow(&plan, || Limited::new(network, hops, &long_paths), control)?;
    let long_paths = long_paths.into_inner().unwrap_or_else(PoisonError::into_inner);
    let pivots = HittingSet::greedy(graph.n_vertices(), &long_paths, control)?.members;
    Ok(PivotPaths::new(graph, f, trees, pivots))
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn AllPairsDso>> {
    let (f, trees) = (reader.value()?, PathTrees::load(reader, graph)?);
    let pivots = reader.array_where(None, "the pivots", |pivot: &Vertex| pivot.index() < graph.n_vertices())?;
    Ok(PivotPaths::new(graph, f, trees, pivots))
}

/// A path, as its last edge and the label of what comes before.
#[derive(Clone, Copy)]
struct Label {
    vertex: Vertex,
    length: Wide,
    edge: Edge,
    before: usize,
}

/// Bellman–Ford for a limited number of rounds. Taking only strict gains makes it prefer fewer edges.
struct Limited<'a> {
    network: &'a Network<Wide>,
    hops: usize,
    /// Round by round.
    labels: Vec<Label>,
    /// The number of each vertex's latest label.
    latest: Vec<Option<usize>>,
    /// The inner vertices of the paths that have `hops` edges.
    long_paths: &'a Mutex<Lists<Vertex>>,
}

impl<'a> Limited<'a> {
    fn new(network: &'a Network<Wide>, hops: usize, long_paths: &'a Mutex<Lists<Vertex>>) -> Self {
        Self { network, hops, labels: Vec::new(), latest: vec![None; network.n_vertices()], long_paths }
    }

    /// With a `target`, it leaves out what is no nearer than that.
    fn run(&mut self, source: Vertex, target: Option<Vertex>, banned: &EdgeMask, control: &Control) -> Result<()> {
        let Self { network, labels, latest, .. } = self;
        labels.drain(..).for_each(|label| latest[label.vertex] = None);
        labels.push(Label { vertex: source, length: 0, edge: Edge::NONE, before: 0 });
        latest[source] = Some(0);
        let (mut round, mut bound) = (0..1, Wide::INFINITE);
        for _ in 0..self.hops {
            for before in round.clone() {
                let (base, steps) =
                    (labels[before].length, &network.adjacency(Direction::Forward)[labels[before].vertex]);
                for step in steps {
                    let label = Label { vertex: step.to, length: base + step.length, edge: step.edge, before };
                    let known = latest[step.to].map_or(Wide::INFINITE, |known| labels[known].length);
                    if label.length >= known.min(bound) || banned.contains(step.edge) {
                        continue;
                    }
                    match latest[step.to] {
                        Some(own) if own >= round.end => labels[own] = label,
                        _ => {
                            latest[step.to] = Some(labels.len());
                            labels.push(label);
                        }
                    }
                    if Some(step.to) == target {
                        bound = label.length;
                    }
                }
                control.tick(1 + steps.len())?;
            }
            round = round.end..labels.len();
            if round.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

impl Finder for Limited<'_> {
    fn targets(&mut self, source: Vertex, control: &Control) -> Result<Vec<Vertex>> {
        self.run(source, None, &EdgeMask::new(self.network.n_edges()), control)?;
        let is_latest = |&(number, label): &(usize, &Label)| self.latest[label.vertex] == Some(number);
        Ok(self.labels.iter().enumerate().filter(is_latest).map(|(_, label)| label.vertex).collect())
    }

    fn find(&mut self, pair: [Vertex; 2], banned: &EdgeMask, path: &mut Path, control: &Control) -> Result<Wide> {
        self.run(pair[0], Some(pair[1]), banned, control)?;
        let Some(last) = self.latest[pair[1]].map(|last| self.labels[last]) else { return Ok(Wide::INFINITE) };
        let backwards =
            std::iter::successors(Some(last), |label| (label.before > 0).then(|| self.labels[label.before]));
        path.edges.extend(backwards.clone().map(|label| label.edge));
        path.segment_ends.extend(1..=path.edges.len());
        if path.edges.len() == self.hops {
            let mut long_paths = self.long_paths.lock().unwrap_or_else(PoisonError::into_inner);
            if long_paths.items().len() + self.hops > Lists::<Vertex>::MAX_ITEMS {
                return Err(Error::Resource(format!("{NAME} has too many paths; {ADVICE}")));
            }
            long_paths.push(backwards.skip(1).map(|label| label.vertex));
        }
        Ok(last.length)
    }

    /// A long path is listed by its inner vertices, and the hitting set lists it again at each of them.
    fn bytes_kept(&self, path: &Path) -> usize {
        if path.edges.len() == self.hops { 2 * size_of_val(&path.edges[..]) } else { 0 }
    }
}

struct PivotPaths {
    graph: Graph,
    f: usize,
    trees: PathTrees,
    pivots: Vec<Vertex>,
    /// The pivots that each vertex has a tree to.
    near_pivots: Lists<Vertex>,
}

impl PivotPaths {
    fn new(graph: &Graph, f: usize, trees: PathTrees, pivots: Vec<Vertex>) -> Arc<Self> {
        let (n, ways) = (graph.n_vertices(), if graph.is_directed() { 1 } else { 2 });
        let mut is_pivot = vec![false; n];
        pivots.iter().for_each(|&pivot| is_pivot[pivot] = true);
        let pairs = Vertex::range(n).zip(&trees.groves).flat_map(|(u, grove)| {
            let targets = grove.roots.iter().map(|root| root.target);
            targets.flat_map(move |v| [(u.index(), v), (v.index(), u)].into_iter().take(ways))
        });
        let near_pivots = Lists::group(n, pairs.filter(|&(_, stop)| is_pivot[stop]));
        Arc::new(Self { graph: graph.clone(), f, trees, pivots, near_pivots })
    }
}

impl Dso for PivotPaths {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        self.trees.nbytes() + size_of_val(&self.pivots[..]) + self.near_pivots.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value(self.f)?;
        self.trees.save(writer)?;
        writer.array(&self.pivots)
    }
}

impl AllPairsDso for PivotPaths {
    fn session(self: Arc<Self>) -> Box<dyn AllPairsSession> {
        Box::new(Session { relay: Relay::new(&self.graph), index: self })
    }
}

struct Session {
    index: Arc<PivotPaths>,
    relay: Relay,
}

impl AllPairsSession for Session {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let PivotPaths { trees, near_pivots, .. } = &*self.index;
        self.relay.fill(trees, &|here| &near_pivots[here], [from, to], failures, distances, control)
    }
}

#[cfg(test)]
#[test]
fn routes_longer_than_the_hops_are_joined_at_pivots() {
    use crate::dso::testing::{ANY_LENGTHS, attack, check, graphs};
    let (mut joined, mut pivots, mut vertices) = (0, 0, 0);
    for (graph, mut random) in graphs(100, 40, false, &ANY_LENGTHS).chain(graphs(100, 40, true, &ANY_LENGTHS)) {
        let (f, hops) = (random.below(4), 2 + random.below(4));
        let dso = pivot_paths(&graph, f, hops, &Control::new()).unwrap();
        check(&dso, f, &mut random);
        let index = (&*dso as &dyn std::any::Any).downcast_ref::<PivotPaths>().unwrap();
        let (failures, truth) = attack(&graph, f, &mut random).pop().unwrap();
        let one_look_up = |u, v| graph.scale().decode(index.trees.look_up([u, v], &failures));
        joined += crate::testing::pairs(&graph).filter(|&(u, v)| u != v && one_look_up(u, v) > truth[u][v]).count();
        (pivots, vertices) = (pivots + index.pivots.len(), vertices + graph.n_vertices());
    }
    assert!(joined > 10_000 && pivots > 0 && 4 * pivots < 3 * vertices, "{joined} {pivots} {vertices}");
}
