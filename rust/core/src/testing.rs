//! Random graphs and brute force for the tests. The brute force shares no code with what it checks.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::graph::{Direction, Length, Network};
use crate::run::Random;
use crate::search::{Perturbation, TieBreak, UniquePaths};
use crate::{Control, Edge, Failures, Graph, Result, Terminals, Vertex, with_network};

/// A seeded run of this many cases.
pub fn cases(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..ProptestConfig::default() }
}

/// Multigraphs with ties, zeros, loops, unusable edges and cuts, in all three integer widths. Sums of their lengths
/// are exact in `f64`.
pub fn graphs(max_vertices: u32, directed: bool) -> impl Strategy<Value = Graph> {
    let palette = prop::sample::select(vec![
        &[1.0][..],
        &[0.0, 1.0],
        &[0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, f64::INFINITY],
        &[1.0, 2.0, 3.0, 5.0, 8.0, 13.0, 21.0, 34.0],
    ]);
    let factor = prop::sample::select(vec![1.0, 1.0, 2f64.powi(35), 2f64.powi(70)]);
    (1..=max_vertices, palette, factor).prop_flat_map(move |(n, palette, factor)| {
        let edge = (0..n, 0..n, prop::sample::select(palette).prop_map(move |length| length * factor));
        let most_edges = n as usize * if directed { 5 } else { 3 };
        prop::collection::vec(edge, 0..=most_edges)
            .prop_map(move |edges| Graph::from_edges(n as usize, edges, directed).unwrap())
    })
}

/// A grid whose lengths are drawn from `lengths`.
pub fn grid(rows: u32, columns: u32, lengths: &[f64], seed: u64) -> Graph {
    let mut random = Random::new(seed);
    let across = (0..rows * columns).filter(|v| v % columns + 1 < columns).map(|v| (v, v + 1));
    let down = (0..(rows - 1) * columns).map(|v| (v, v + columns));
    let edges = across.chain(down).map(|(u, v)| (u, v, lengths[random.below(lengths.len())]));
    Graph::from_edges((rows * columns) as usize, edges, false).unwrap()
}

/// Random trees of up to `size` vertices, each with `chords` more edges, under shuffled numbers.
pub fn archipelago(count: u32, size: u32, chords: u32, directed: bool, random: &mut Random) -> Graph {
    let (mut edges, mut n) = (Vec::new(), 0);
    for _ in 0..count {
        let size = 1 + random.below(size as usize);
        edges.extend((1..size).map(|vertex| [n + vertex, n + vertex - 1 - random.below(vertex.min(3))]));
        edges.extend((0..chords).map(|_| [n + random.below(size), n + random.below(size)]));
        n += size;
    }
    let mut numbers: Vec<u32> = (0..n as u32).collect();
    random.shuffle(&mut numbers);
    let palette = [&[1.0][..], &[0.0, 1.0, 2.0], &[3.0, 5.0, 8.0, 40.0]][random.below(3)];
    let edges = edges.into_iter().map(|ends| {
        let tail = usize::from(random.below(4) == 0);
        (numbers[ends[tail]], numbers[ends[1 - tail]], palette[random.below(palette.len())])
    });
    Graph::from_edges(n, edges, directed).unwrap()
}

/// Up to `most` random edges.
pub fn failures(graph: &Graph, most: usize, random: &mut Random) -> Failures {
    let count = if graph.n_edges() == 0 { 0 } else { random.below(most + 1) };
    Failures::new(graph, (0..count).map(|_| random.below(graph.n_edges()) as u32)).unwrap()
}

/// Sides of one vertex, of several, or of all; sometimes the same on both.
pub fn terminals(graph: &Graph, random: &mut Random) -> Terminals {
    let n = graph.n_vertices();
    let same = random.below(4) == 0;
    let mut side = || {
        let count = [0, 1, 3, n.div_ceil(2)][random.below(4)];
        (count > 0).then(|| (0..count).map(|_| Vertex::new(random.below(n))).collect::<Vec<_>>())
    };
    let sources = side();
    let targets = if same { sources.clone() } else { side() };
    Terminals::new(graph, sources.as_deref(), targets.as_deref()).unwrap()
}

pub fn pairs(graph: &Graph) -> impl Iterator<Item = (Vertex, Vertex)> + use<> {
    let vertices = Vertex::range(graph.n_vertices());
    vertices.clone().flat_map(move |s| vertices.clone().map(move |t| (s, t)))
}

/// `(edge, from, to)` for each way that an edge can be crossed.
pub fn arcs(graph: &Graph) -> impl Iterator<Item = (Edge, Vertex, Vertex)> {
    let ways = if graph.is_directed() { 1 } else { 2 };
    let edges = Edge::range(graph.n_edges()).zip(graph.ends());
    edges.flat_map(move |(edge, &[u, v])| [(edge, u, v), (edge, v, u)].into_iter().take(ways))
}

/// The distances in G − F, by Floyd and Warshall.
pub fn all_distances(graph: &Graph, failures: &Failures) -> Vec<Vec<f64>> {
    let n = graph.n_vertices();
    let mut distances = vec![vec![f64::INFINITY; n]; n];
    Vertex::range(n).for_each(|vertex| distances[vertex][vertex] = 0.0);
    for (edge, from, to) in arcs(graph).filter(|&(edge, ..)| !failures.edges().contains(&edge)) {
        distances[from][to] = distances[from][to].min(graph.lengths()[edge]);
    }
    for middle in 0..n {
        let onward = distances[middle].clone();
        for row in &mut distances {
            let first = row[middle];
            row.iter_mut().zip(&onward).for_each(|(distance, rest)| *distance = distance.min(first + rest));
        }
    }
    distances
}

/// The largest of `distances` over `sources` × `targets`; 0 over no pairs.
pub fn largest(distances: &[Vec<f64>], sources: &[Vertex], targets: &[Vertex]) -> f64 {
    sources.iter().flat_map(|&s| targets.iter().map(move |&t| distances[s][t])).fold(0.0, f64::max)
}

pub fn st_diameter(graph: &Graph, terminals: &Terminals, failures: &Failures) -> f64 {
    largest(&all_distances(graph, failures), terminals.sources.members(), terminals.targets.members())
}

/// The vertices that `path` visits from `start` on.
pub fn walk(graph: &Graph, start: Vertex, path: &[Edge]) -> Vec<Vertex> {
    let mut visited = vec![start];
    for &edge in path {
        let ([tail, head], here) = (graph.ends()[edge], visited[visited.len() - 1]);
        assert!(here == tail || (here == head && !graph.is_directed()), "edge {edge} does not leave {here}");
        visited.push(if here == tail { head } else { tail });
    }
    visited
}

pub type Paths = Vec<Vec<Option<Vec<Edge>>>>;

/// π(s,t) for every pair, as the tree of s has it.
pub fn unique_paths(graph: &Graph, tie_break: TieBreak) -> Paths {
    let paths = |perturbation: &_| with_network!(graph, network => paths_under(network, perturbation));
    tie_break.draw(graph.n_vertices(), paths).unwrap()
}

pub fn paths_under<W: Length>(network: &Network<W>, perturbation: &Perturbation) -> Result<Paths> {
    let mut trees = UniquePaths::new(network, perturbation);
    let paths_from = |root| {
        let (tree, _) = trees.grow(root, Direction::Forward, &Control::new())?;
        let mut paths = vec![None; network.n_vertices()];
        paths[root] = Some(Vec::new());
        for (vertex, parent, edge) in tree.edges() {
            paths[vertex] = paths[parent].as_ref().map(|path| [path, &[edge][..]].concat());
        }
        Ok(paths)
    };
    Vertex::range(network.n_vertices()).map(paths_from).collect()
}
