//! The reductions other than Theorem 1, against their formulas. The Python tests add DSOs that stretch.

use proptest::prelude::*;

use super::*;
use crate::dso::{self, SingleSourceDso};
use crate::run::Random;
use crate::search::TieBreak;
use crate::store::Index;
use crate::testing::{self, all_distances, largest};
use crate::{Vertex, store};

const F: usize = 4;

fn repair(graph: &Graph, source: Vertex) -> Arc<dyn SingleSourceDso> {
    dso::tree_repair(graph, source, &Control::new()).unwrap()
}

/// Theorem 3: the root of a target's piece is the lower end of the last failed edge on its path.
fn eccentricity_formula(graph: &Graph, source: Vertex, targets: &[Vertex], failures: &Failures) -> f64 {
    let paths = &testing::unique_paths(graph, TieBreak::Lexicographic)[source];
    let root = |path: &Vec<_>| {
        let cut = path.iter().rposition(|&edge| failures.contains(edge));
        testing::walk(graph, source, path)[cut.map_or(0, |cut| cut + 1)]
    };
    let roots: Vec<_> = targets.iter().filter_map(|&target| paths[target].as_ref()).map(root).collect();
    largest(&all_distances(graph, &Failures::none()), &[source], targets)
        + largest(&all_distances(graph, failures), &[source], &roots)
}

fn assert_follows(oracle: Arc<dyn Oracle>, stretch: f64, seed: u64, formula: impl Fn(&Failures) -> f64) {
    let (graph, mut session, mut random) = (oracle.graph(), oracle.clone().session(), Random::new(seed));
    assert_eq!(oracle.intact(), testing::st_diameter(graph, oracle.terminals(), &Failures::none()));
    assert_eq!(oracle.stretch(), stretch);
    for _ in 0..6 {
        let failures = testing::failures(graph, F, &mut random);
        let answer = session.query(&failures, &Control::new()).unwrap();
        let truth = testing::st_diameter(graph, oracle.terminals(), &failures);
        assert_eq!(answer, formula(&failures), "under {failures:?}");
        assert!(truth <= answer && answer <= stretch * truth, "{answer} for {truth}");
    }
    store::testing::check(&Index::Oracle(oracle.clone()), 6, seed);
}

proptest! {
    #![proptest_config(testing::cases(200))]

    #[test]
    fn st_reductions_follow_the_paper(graph in testing::graphs(12, false), seed: u64) {
        let (control, terminals) = (Control::new(), testing::terminals(&graph, &mut Random::new(seed)));
        let (sources, targets) = (terminals.sources.members(), terminals.targets.members());
        let (s, t) = (sources[0], targets[0]);
        let from_s = |failures: &Failures| eccentricity_formula(&graph, s, targets, failures);
        let from_t = |failures: &Failures| eccentricity_formula(&graph, t, sources, failures);

        let first = EccentricityOracle::build(repair(&graph, s), Some(targets), F, &control).unwrap();
        assert_follows(first.clone(), 3.0, seed, from_s);

        let fixed = dso::fix_source(dso::search(&graph), t).unwrap();
        let second = EccentricityOracle::build(fixed.clone(), Some(sources), F, &control).unwrap();
        let combined = CombinedOracle::build(first, second, &control).unwrap();
        assert_eq!(combined.terminals(), &terminals);
        assert_follows(combined, 9.0, seed, |f| from_s(f) + from_t(f) + from_s(f).min(from_t(f)));

        let oracle = SingleSourceStDiameterOracle::build(repair(&graph, s), fixed, &terminals, F, &control).unwrap();
        assert_follows(oracle, 7.0, seed, |f| from_s(f) + from_t(f) + all_distances(&graph, f)[s][t]);
    }

    #[test]
    fn diameter_reductions_follow_the_paper(
        graph in any::<bool>().prop_flat_map(|directed| testing::graphs(10, directed)),
        seed: u64,
    ) {
        let (control, all) = (Control::new(), Vertex::range(graph.n_vertices()).collect::<Vec<_>>());
        let (before, s) = (all_distances(&graph, &Failures::none()), [all[Random::new(seed).below(all.len())]]);
        let ends = |failures: &Failures| failures.edges().iter().flat_map(|&e| graph.ends()[e]).collect::<Vec<_>>();

        assert_follows(DiameterOracle::build(dso::search(&graph), F, &control).unwrap(), 2.0, seed, |failures| {
            largest(&before, &all, &all) + largest(&all_distances(&graph, failures), &ends(failures), &ends(failures))
        });

        let forward = repair(&graph, s[0]);
        let backward = if graph.is_directed() { repair(&graph.reversed().unwrap(), s[0]) } else { forward.clone() };
        assert_follows(SingleSourceDiameterOracle::build(forward, backward, F, &control).unwrap(), 4.0, seed, |failures| {
            let both_ways = |table: &[Vec<f64>], set: &[Vertex]| largest(table, &s, set) + largest(table, set, &s);
            both_ways(&before, &all) + both_ways(&all_distances(&graph, failures), &ends(failures))
        });
    }
}

#[test]
fn dsos_that_do_not_belong_together_are_refused() {
    let control = Control::new();
    let ring = |directed, last| Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (2, 0, last)], directed).unwrap();
    let (one_way, two_way, other) = (ring(true, 1.0), ring(false, 1.0), ring(false, 2.0));
    let [a, b] = [Vertex(0), Vertex(1)];
    for (forward, backward) in [
        (repair(&one_way, a), repair(&one_way, a)),
        (repair(&two_way, a), repair(&other, a)),
        (repair(&two_way, a), repair(&two_way, b)),
    ] {
        assert!(matches!(SingleSourceDiameterOracle::build(forward, backward, 1, &control), Err(Error::Dso(_))));
    }
    let terminals = Terminals::new(&two_way, Some(&[a]), Some(&[b])).unwrap();
    let swapped =
        SingleSourceStDiameterOracle::build(repair(&two_way, b), repair(&two_way, a), &terminals, 1, &control);
    assert!(matches!(swapped, Err(Error::Dso(_))));
}
