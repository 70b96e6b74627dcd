//! Graphs and failures on which the parts of the all-pairs DSOs act, and the check that they share.

use std::sync::Arc;

use super::AllPairsDso;
use crate::run::Random;
use crate::store::Index;
use crate::testing::{all_distances, arcs};
use crate::{Control, Edge, Failures, Graph, Vertex};

/// With ties, zeros and unusable edges, and in all three integer widths. Sums of them are exact in `f64`.
pub const ANY_LENGTHS: [&[f64]; 7] = [
    &[1.0],
    &[0.0, 1.0],
    &[1.0, 2.0, 3.0],
    &[0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, f64::INFINITY],
    &[1.0, 2.0, 3.0, 5.0, 8.0, 13.0, 100.0, 1000.0],
    &[(1u64 << 35) as f64, (3u64 << 35) as f64],
    &[0.0, (1u128 << 70) as f64, (5u128 << 70) as f64],
];

/// `count` seeded multigraphs of up to `most` vertices, each with a stream of its own. Half are long and thin.
pub fn graphs(count: u64, most: usize, directed: bool, palettes: &[&[f64]]) -> impl Iterator<Item = (Graph, Random)> {
    (0..count).map(move |seed| {
        let mut random = Random::new(seed);
        let (n, palette) = (1 + random.below(most), palettes[random.below(palettes.len())]);
        let reach = if seed % 2 == 0 { 2 + random.below(5) } else { n };
        let mut ends: Vec<_> = (0..n - random.below(2)).map(|v| [v, (v + 1) % n]).filter(|_| seed % 4 != 1).collect();
        for _ in 0..random.below(if reach == n { 3 * n } else { n }) + n * usize::from(directed) {
            let (u, step) = (random.below(n), random.below(reach));
            ends.push(if random.below(2) == 0 { [u, (u + step) % n] } else { [(u + step) % n, u] });
        }
        let mut numbers: Vec<u32> = (0..n as u32).collect();
        random.shuffle(&mut numbers);
        random.shuffle(&mut ends);
        let edges = ends.into_iter().map(|[u, v]| (numbers[u], numbers[v], palette[random.below(palette.len())]));
        (Graph::from_edges(n, edges, directed).unwrap(), random)
    })
}

/// No failure, and then one more at a time up to `f`, each with the true distances. Most lie on one pair's best route.
pub fn attack(graph: &Graph, f: usize, random: &mut Random) -> Vec<(Failures, Vec<Vec<f64>>)> {
    let [s, t] = [(); 2].map(|()| random.below(graph.n_vertices()));
    let mut steps = vec![(Failures::none(), all_distances(graph, &Failures::none()))];
    for _ in 0..f.min(graph.n_edges()) {
        let (failures, truth) = &steps[steps.len() - 1];
        let is_on_route = |&(edge, x, y): &(Edge, Vertex, Vertex)| {
            !failures.contains(edge) && truth[s][x] + graph.lengths()[edge] + truth[y][t] == truth[s][t]
        };
        let route: Vec<_> = arcs(graph).filter(is_on_route).collect();
        let aimed = route.get(random.below(route.len())).filter(|_| random.below(6) > 0);
        let edge = aimed.map_or_else(|| Edge::new(random.below(graph.n_edges())), |&(edge, ..)| edge);
        let failures = Failures::from([failures.edges(), &[edge]].concat());
        let truth = all_distances(graph, &failures);
        steps.push((failures, truth));
    }
    steps
}

/// Holds a DSO to its stretch for all pairs under a few attacks. Returns how many answers were above the truth.
pub fn check(dso: &Arc<dyn AllPairsDso>, f: usize, random: &mut Random) -> usize {
    let (graph, mut session, mut inexact) = (dso.graph(), dso.clone().session(), 0);
    let vertices: Vec<Vertex> = Vertex::range(graph.n_vertices()).collect();
    let attacks: Vec<_> = (0..4).flat_map(|round| attack(graph, f, random).into_iter().skip(round.min(1))).collect();
    for (failures, truth) in attacks {
        let mut answers = vec![-1.0; vertices.len().pow(2)];
        session.distances(&vertices, &vertices, &failures, &mut answers, &Control::new()).unwrap();
        for (index, (&answer, &truth)) in answers.iter().zip(truth.iter().flatten()).enumerate() {
            let (pair, is_right) = ((index / vertices.len(), index % vertices.len()), answer <= dso.stretch() * truth);
            assert!(truth <= answer && is_right, "{answer} for {truth}, {pair:?} under {failures:?} in {graph:?}");
            inexact += usize::from(answer > truth);
        }
    }
    if vertices.len() <= 12 {
        crate::store::testing::check(&Index::AllPairs(dso.clone()), 40, random.bits());
    }
    inexact
}
