use proptest::prelude::*;

use super::*;
use crate::testing::{self, all_distances, unique_paths};
use crate::{Edge, Failures, Graph, with_network};

const TIE_BREAKS: [TieBreak; 2] = [TieBreak::Random { seed: 7 }, TieBreak::Lexicographic];

fn assert_consistent(graph: &Graph, paths: &[Vec<Option<Vec<Edge>>>]) {
    let distances = all_distances(graph, &Failures::none());
    for (s, t) in testing::pairs(graph) {
        let Some(path) = &paths[s][t] else {
            assert_eq!(distances[s][t], f64::INFINITY);
            continue;
        };
        assert_eq!(path.iter().map(|&edge| graph.lengths()[edge]).sum::<f64>(), distances[s][t]);
        if !graph.is_directed() {
            assert_eq!(paths[t][s], Some(path.iter().rev().copied().collect()), "{t} to {s} is not the reverse");
        }
        for (steps, middle) in testing::walk(graph, s, path).into_iter().enumerate() {
            assert_eq!(paths[s][middle].as_deref(), Some(&path[..steps]));
            assert_eq!(paths[middle][t].as_deref(), Some(&path[steps..]), "{middle} to {t} leaves the path from {s}");
        }
    }
}

/// The least (length, Σ 2^id) from `source` to each vertex, by Bellman and Ford.
fn least_labels(graph: &Graph, source: Vertex) -> Vec<(f64, u128)> {
    let mut labels = vec![(f64::INFINITY, 0); graph.n_vertices()];
    labels[source] = (0.0, 0);
    for _ in 0..graph.n_vertices() {
        for (edge, from, to) in testing::arcs(graph) {
            let label = (labels[from].0 + graph.lengths()[edge], labels[from].1 + (1 << edge.0));
            if label.0.is_finite() && label < labels[to] {
                labels[to] = label;
            }
        }
    }
    labels
}

proptest! {
    #![proptest_config(testing::cases(400))]

    #[test]
    fn trees_agree_on_every_path(graph in any::<bool>().prop_flat_map(|directed| testing::graphs(12, directed))) {
        for tie_break in TIE_BREAKS {
            assert_consistent(&graph, &unique_paths(&graph, tie_break));
        }
    }

    #[test]
    fn lexicographic_paths_weigh_least_in_powers_of_two(graph in testing::graphs(24, false)) {
        let paths = unique_paths(&graph, TieBreak::Lexicographic);
        for source in Vertex::range(graph.n_vertices()) {
            for (path, (_, key)) in paths[source].iter().zip(least_labels(&graph, source)) {
                prop_assert_eq!(path.iter().flatten().map(|edge| 1u128 << edge.0).sum::<u128>(), key);
            }
        }
    }
}

#[test]
fn trees_agree_on_grids() {
    for lengths in [&[1.0][..], &[0.0], &[0.0, 1.0], &[0.0, 1.0, 2.0]] {
        let grid = testing::grid(7, 9, lengths, 3);
        for tie_break in TIE_BREAKS {
            assert_consistent(&grid, &unique_paths(&grid, tie_break));
        }
    }
}

#[test]
fn a_tie_that_remains_draws_again() {
    let (grid, mut draws) = (testing::grid(3, 4, &[1.0], 0), 0);
    for seed in 0..20 {
        let paths = TieBreak::Random { seed }.draw_keys(4, |perturbation| {
            draws += 1;
            with_network!(grid, network => testing::paths_under(network, perturbation))
        });
        assert_consistent(&grid, &paths.unwrap());
    }
    assert!(draws > 20, "keys of four bits should tie now and then");
}
