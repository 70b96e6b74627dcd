use proptest::prelude::*;

use super::*;
use crate::run::Random;
use crate::testing::{self, all_distances};

fn some_vertices(graph: &Graph, random: &mut Random) -> Vec<Vertex> {
    (0..random.below(6)).map(|_| Vertex::new(random.below(graph.n_vertices()))).collect()
}

fn assert_within(answer: f64, truth: f64, stretch: f64, failures: &Failures) {
    assert!(truth <= answer && answer <= stretch * truth, "{answer} for {truth} under {failures:?}");
}

/// Holds an all-pairs DSO to its stretch, on one session, under up to `f` failures.
pub fn assert_all_pairs(dso: Arc<dyn AllPairsDso>, f: usize, seed: u64) {
    let (graph, mut session, mut random) = (dso.graph(), dso.clone().session(), Random::new(seed));
    for round in 0..12 {
        let failures = testing::failures(graph, f, &mut random);
        let from = some_vertices(graph, &mut random);
        let to = if round % 3 == 0 { from.clone() } else { some_vertices(graph, &mut random) };
        let (truth, mut answers) = (all_distances(graph, &failures), vec![-1.0; from.len() * to.len()]);
        session.distances(&from, &to, &failures, &mut answers, &Control::new()).unwrap();
        for (index, answer) in answers.into_iter().enumerate() {
            assert_within(answer, truth[from[index / to.len()]][to[index % to.len()]], dso.stretch(), &failures);
        }
    }
}

/// Holds a single-source DSO to its stretch, on one session, under up to `f` failures.
pub fn assert_single_source(dso: Arc<dyn SingleSourceDso>, f: usize, seed: u64) {
    let (graph, mut session, mut random) = (dso.graph(), dso.clone().session(), Random::new(seed));
    for round in 0..12 {
        let failures = testing::failures(graph, f, &mut random);
        let to = if round % 2 == 0 {
            Vertex::range(graph.n_vertices()).collect()
        } else {
            some_vertices(graph, &mut random)
        };
        let (truth, mut answers) = (all_distances(graph, &failures), vec![-1.0; to.len()]);
        session.distances(&to, &failures, &mut answers, &Control::new()).unwrap();
        for (&target, answer) in to.iter().zip(answers) {
            assert_within(answer, truth[dso.source()][target], dso.stretch(), &failures);
        }
    }
}

fn graphs() -> impl Strategy<Value = Graph> {
    any::<bool>().prop_flat_map(|directed| testing::graphs(20, directed))
}

proptest! {
    #![proptest_config(testing::cases(400))]

    #[test]
    fn search_is_exact(graph in graphs(), seed: u64) {
        assert_all_pairs(search(&graph), 5, seed);
    }

    #[test]
    fn tree_repair_is_exact(graph in graphs(), seed: u64) {
        assert_single_source(tree_repair(&graph, Vertex(0), &Control::new()).unwrap(), 5, seed);
    }
}

#[test]
fn tree_repair_is_exact_when_too_much_is_lost_to_repair() {
    let grid = testing::grid(2, 300, &[0.0, 1.0, 5.0, 9.0], 1);
    let mut repaired = tree_repair(&grid, Vertex(0), &Control::new()).unwrap().session();
    let (mut searched, mut random) = (search(&grid).session(), Random::new(0));
    for _ in 0..500 {
        let (failures, to) = (testing::failures(&grid, 30, &mut random), some_vertices(&grid, &mut random));
        let (mut answers, mut truth) = (vec![0.0; to.len()], vec![0.0; to.len()]);
        repaired.distances(&to, &failures, &mut answers, &Control::new()).unwrap();
        searched.distances(&[Vertex(0)], &to, &failures, &mut truth, &Control::new()).unwrap();
        assert_eq!(answers, truth);
    }
}
