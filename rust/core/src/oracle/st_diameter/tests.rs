use proptest::prelude::*;

use super::*;
use crate::run::Random;
use crate::testing::{self, Paths};
use crate::{Error, dso};

const LAYOUTS: [Layout; 3] = [Layout::Full, Layout::Compact, Layout::Terminal];

/// The endpoints of failed edges that some path from `near` to `far` reaches before it meets a failed edge.
fn side_by_definition(
    graph: &Graph,
    paths: &Paths,
    near: &[Vertex],
    far: &[Vertex],
    failures: &Failures,
) -> Vec<Vertex> {
    let mut reached = Vec::new();
    for (&s, &t) in near.iter().flat_map(|s| far.iter().map(move |t| (s, t))) {
        if let Some(path) = &paths[s][t] {
            let intact = path.iter().take_while(|edge| !failures.edges().contains(edge)).count();
            reached.extend(testing::walk(graph, s, &path[..intact]));
        }
    }
    let is_endpoint = |vertex: &Vertex| failures.edges().iter().any(|&edge| graph.ends()[edge].contains(vertex));
    Vertex::range(graph.n_vertices()).filter(|vertex| is_endpoint(vertex) && reached.contains(vertex)).collect()
}

fn assert_follows_the_paper(graph: &Graph, seed: u64) {
    let mut random = Random::new(seed);
    let terminals = testing::terminals(graph, &mut random);
    let (sources, targets) = (terminals.sources.members(), terminals.targets.members());
    let tie_break = [TieBreak::Random { seed }, TieBreak::Lexicographic][random.below(2)];
    let (f, paths) = (1 + random.below(4), testing::unique_paths(graph, tie_break));
    let intact = testing::st_diameter(graph, &terminals, &Failures::none());
    for layout in LAYOUTS {
        let options = StDiameterOptions { f, layout: Some(layout), tie_break };
        let oracle = StDiameterOracle::build(dso::search(graph), &terminals, &options, &Control::new()).unwrap();
        assert_eq!((oracle.intact(), oracle.layout()), (intact, layout));
        let mut session = oracle.clone().session();
        for _ in 0..10 {
            let failures = testing::failures(graph, f, &mut random);
            let near = side_by_definition(graph, &paths, sources, targets, &failures);
            let far = side_by_definition(graph, &paths, targets, sources, &failures);
            let distances = testing::all_distances(graph, &failures);
            let answer = session.query(&failures, &Control::new()).unwrap();
            assert_eq!(answer, intact + testing::largest(&distances, &near, &far));
            assert_eq!(oracle.sides(&failures).unwrap(), (near, far), "{layout:?} under {failures:?}");
            let truth = testing::largest(&distances, sources, targets);
            assert!(truth <= answer && answer <= 4.0 * truth, "{answer} for {truth}");
        }
    }
}

proptest! {
    #![proptest_config(testing::cases(600))]

    #[test]
    fn sides_and_answers_follow_the_paper(graph in testing::graphs(12, false), seed: u64) {
        assert_follows_the_paper(&graph, seed);
    }
}

#[test]
fn sides_and_answers_follow_the_paper_on_grids() {
    for seed in 0..30 {
        assert_follows_the_paper(&testing::grid(5, 7, [&[1.0][..], &[0.0, 1.0, 2.0]][seed as usize % 2], seed), seed);
    }
}

#[test]
fn a_layout_that_does_not_fit_is_refused_and_auto_takes_one_that_does() {
    let grid = testing::grid(20, 20, &[1.0], 0);
    let terminals = Terminals::new(&grid, Some(&[Vertex(0)]), Some(&[Vertex(399)])).unwrap();
    let control = Control::new().with_max_memory(Some(500_000));
    let build = |layout| {
        let options = StDiameterOptions { layout, ..StDiameterOptions::new(2) };
        StDiameterOracle::build(dso::search(&grid), &terminals, &options, &control)
    };
    assert!(matches!(build(Some(Layout::Full)), Err(Error::Resource(_))));
    assert_eq!(build(None).unwrap().layout(), Layout::Terminal);
}
