use proptest::prelude::*;

use super::super::{Problem, Sides, SidesIndex};
use super::*;
use crate::oracle::{Layout, StDiameterOptions, StDiameterOracle};
use crate::run::Random;
use crate::search::TieBreak;
use crate::store::{self, Index};
use crate::{Control, dso, testing, with_network};

fn build(graph: &Graph, terminals: &Terminals, shape: &Shape, tie_break: TieBreak) -> Compact {
    let build = |perturbation: &_| {
        with_network!(graph, network => {
            Compact::build(&Problem::new(network, terminals, perturbation), shape, &Control::new())
        })
    };
    tie_break.draw(graph.n_vertices(), build).unwrap()
}

/// The terminal layout shares neither marks nor trees with this one. Returns how often an endpoint was left out.
fn assert_same_sides(graph: &Graph, terminals: &Terminals, shape: &Shape, seed: u64, rounds: usize) -> usize {
    let mut random = Random::new(seed);
    let tie_break = [TieBreak::Random { seed }, TieBreak::Lexicographic][random.below(2)];
    let options = StDiameterOptions { f: shape.f, layout: Some(Layout::Terminal), tie_break };
    let (reference, _) = SidesIndex::build(graph, terminals, &options, &Control::new()).unwrap();
    let compact = SidesIndex::Compact(build(graph, terminals, shape, tie_break));
    let (mut expected, mut found, mut left_out) = (Sides::default(), Sides::default(), 0);
    for _ in 0..rounds {
        let failures = testing::failures(graph, shape.f, &mut random);
        reference.find(graph, &failures, &mut expected);
        compact.find(graph, &failures, &mut found);
        assert_eq!((&found.sources, &found.targets), (&expected.sources, &expected.targets), "under {failures:?}");
        left_out += found.endpoints.len() - found.sources.len();
    }
    left_out
}

proptest! {
    #![proptest_config(testing::cases(500))]

    /// The paper's L would leave graphs this small without critical chains, and with all marks in one block.
    #[test]
    fn any_shape_gives_the_same_sides(
        graph in testing::graphs(24, false),
        (f, critical_length, block) in (0..6usize, 1..4usize, 1..20usize),
        seed: u64,
    ) {
        let terminals = testing::terminals(&graph, &mut Random::new(seed));
        assert_same_sides(&graph, &terminals, &Shape { f, critical_length, block }, seed, 30);
    }
}

/// A random cubic-like graph whose edges are long roads, with some lanes doubled and some chords along them.
fn roads(seed: u64) -> (Graph, Terminals) {
    let (mut random, junctions) = (Random::new(seed), 6);
    let (mut edges, mut n) = (Vec::new(), junctions);
    for road in 0..junctions + 3 {
        let (mut here, end) = (road % junctions, (road + if road < junctions { 1 } else { 3 }) % junctions);
        for step in 0..40 + random.below(80) {
            edges.push((here, n, random.below(3) as f64));
            match random.below(12) {
                0 => edges.push((n, here, 1.0)),
                1 if step > 1 => edges.push((n - 2, n, 3.0)),
                _ => {}
            }
            (here, n) = (n, n + 1);
        }
        edges.push((here, end, 1.0));
    }
    let graph = Graph::from_edges(n as usize, edges, false).unwrap();
    let mut side = || (0..4).map(|_| Vertex::new(random.below(n as usize))).collect::<Vec<_>>();
    let terminals = Terminals::new(&graph, Some(&side()), Some(&side())).unwrap();
    (graph, terminals)
}

#[test]
fn long_roads_get_critical_chains_and_pivots_within_the_papers_bounds() {
    for (seed, f) in (0..6).zip([1, 2, 3, 4].into_iter().cycle()) {
        let (graph, terminals) = roads(seed);
        let (n, shape) = (graph.n_vertices(), Shape::new(graph.n_vertices(), &terminals, f));
        let compact = build(&graph, &terminals, &shape, TieBreak::default());
        let (critical, leaves) = (compact.representatives.items().len(), FaultEquivalent::most_leaves(f).min(4));
        assert!(critical > 100 && compact.pivots.len() > 1, "{critical} chains, {} pivots", compact.pivots.len());
        assert!(compact.pivots.len() as f64 <= 1.0 + (n / shape.critical_length) as f64 * (critical as f64).ln());
        for (below, dictionary) in compact.leaves_below.iter().zip(compact.chain_of_edge.iter()) {
            assert!(below.len() <= 2 * leaves && below.first().is_none_or(|all| all.end as usize <= leaves));
            let real_edges = dictionary.iter().flatten().filter(|(edge, _)| *edge != Edge::NONE).count();
            assert!(real_edges <= below.len().saturating_sub(1) * (shape.critical_length - 1));
        }
        assert!(assert_same_sides(&graph, &terminals, &shape, seed, 4000) > 1000);
    }
}

#[test]
fn pivots_survive_saving_and_forgeries_cause_no_panic() {
    let ring = Graph::from_edges(60, (0..60).map(|v| (v, (v + 1) % 60, 1.0)), false).unwrap();
    let terminals = Terminals::new(&ring, Some(&[Vertex(0), Vertex(2)]), Some(&[Vertex(29), Vertex(33)])).unwrap();
    assert!(!build(&ring, &terminals, &Shape::new(60, &terminals, 3), TieBreak::default()).pivots.is_empty());
    let options = StDiameterOptions { layout: Some(Layout::Compact), ..StDiameterOptions::new(3) };
    let oracle = StDiameterOracle::build(dso::search(&ring), &terminals, &options, &Control::new()).unwrap();
    store::testing::check(&Index::Oracle(oracle), 1500, 0);
}
