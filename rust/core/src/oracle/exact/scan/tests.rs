use super::*;
use crate::graph::Network;
use crate::oracle::exact::index::Index;
use crate::oracle::exact::tests::network;
use crate::oracle::exact::{ExactOptions, Unreachable};
use crate::run::Random;
use crate::{Edge, Failures, Graph, Terminals, testing, with_network};

/// Scans under a few sets of failures, from all terminals or from some rows. Returns how many scans gave up.
fn assert_scans<W: Length>(graph: &Network<W>, terminals: &Terminals, random: &mut Random) -> usize {
    let options = ExactOptions { index_share: [1.0, 0.2][random.below(2)], ..Default::default() };
    let Index { kernel, survey, scan: plan, .. } = Index::new(graph, terminals, &options, &Control::new()).unwrap();
    let (Some(plan), network, rows) = (plan, &kernel.network, &survey.rows) else { return 1 };
    let arc = |edge: Edge| (network.ends()[edge][0].0, network.ends()[edge][1].0, network.length(edge).units() as f64);
    let arcs = Edge::range(network.n_edges()).map(arc);
    let graph = Graph::from_edges(network.n_vertices(), arcs, network.is_directed()).unwrap();
    let (mut scan, mut failed, mut n_given_up) = (Scan::new(&kernel), EdgeMask::new(network.n_edges()), 0);
    for _ in 0..8 {
        let dead = Vec::from_iter((random.below(4) == 0).then(|| Vertex::new(random.below(graph.n_vertices()))));
        let at_dead = dead.iter().flat_map(|&vertex| graph.incident_edges(vertex));
        let edges = Failures::from(
            testing::failures(&graph, 12, random).edges().iter().chain(at_dead).copied().collect::<Vec<_>>(),
        );
        failed.assign(edges.edges().iter().copied());
        let only =
            (random.below(2) == 0).then(|| (0..rows.all().len()).filter(|_| random.below(4) > 0).collect::<Vec<_>>());
        let (unreachable, tolerance) =
            ([Unreachable::Infinite, Unreachable::Skip][random.below(2)], [0.0, 0.0, 0.2][random.below(3)]);
        let (input, mut goal) = (
            Input { kernel: &kernel, rows, plan: &plan, failed: &failed, dead: &dead },
            Goal::new(unreachable, W::ZERO, tolerance),
        );
        if !scan.run(input, only.as_deref(), usize::MAX, &mut goal, &Control::new()).unwrap() {
            n_given_up += 1;
            continue;
        }
        let (distances, as_float) =
            (
                testing::all_distances(&graph, &edges),
                |d: W| if d.is_finite() { d.units() as f64 } else { f64::INFINITY },
            );
        let has_row = |end, direction| {
            only.as_ref().is_none_or(|only| rows.position(end, direction).is_some_and(|row| only.contains(&row)))
        };
        let is_pair = |s, t| {
            kernel.terminals.sources.contains(s)
                && kernel.terminals.targets.contains(t)
                && !dead.contains(&s)
                && !dead.contains(&t)
        };
        for (s, t) in testing::pairs(&graph).filter(|&(s, t)| is_pair(s, t)) {
            let is_covered = has_row(s, Direction::Forward) || has_row(t, Direction::Backward);
            let counts = distances[s][t].is_finite() || unreachable == Unreachable::Infinite;
            assert!(!(is_covered && counts) || distances[s][t] <= as_float(goal.upper()));
        }
        assert!(goal.pair().is_none_or(|[s, t]| is_pair(s, t) && distances[s][t] == as_float(goal.best())));
        assert!(as_float(goal.upper()) <= (1.0 + tolerance) * as_float(goal.best()));
    }
    n_given_up
}

#[test]
fn a_scan_bounds_every_pair_that_it_covers() {
    let mut n_given_up = 0;
    for seed in 0..500 {
        let (graph, mut random) = (network(seed, seed % 3 == 0), Random::new(seed));
        let terminals =
            if seed % 2 == 0 { Terminals::all(&graph).unwrap() } else { testing::terminals(&graph, &mut random) };
        n_given_up += with_network!(graph, network => assert_scans(network, &terminals, &mut random));
    }
    assert!(n_given_up < 100, "{n_given_up}");
}

#[test]
fn a_dense_core_is_swept_and_detours_too_long_for_the_lanes_are_noticed() {
    let (mut n_given_up, lengths) = (0, [70_001.0, 70_002.0, 90_007.0]);
    for seed in 0..60 {
        let (mut random, n) = (Random::new(seed), 90);
        // Without its hub, a wheel is a long way round.
        let wheel = (1..n)
            .flat_map(|v| [(0, v), (v, 0), (v, v % (n - 1) + 1)])
            .map(|(u, v)| (u, v, lengths[(u + v) as usize % 3]));
        let dense: Vec<_> =
            (0..12 * n).map(|_| (random.below(90) as u32, random.below(90) as u32, lengths[random.below(3)])).collect();
        let small_wheel: Vec<_> = wheel.filter(|&(u, v, _)| u.max(v) < 24 || seed % 4 == 1).collect();
        let (n, edges) = if seed % 2 == 0 { (n, dense) } else { (if seed % 4 == 1 { n } else { 24 }, small_wheel) };
        let graph = Graph::from_edges(n as usize, edges, seed % 3 == 0).unwrap();
        for _ in 0..1 + 10 * (seed % 4 / 3) {
            n_given_up +=
                with_network!(graph, network => assert_scans(network, &Terminals::all(&graph).unwrap(), &mut random));
        }
    }
    assert!(n_given_up > 0);
}

/// A pivot says nothing about the partners of a terminal that reaches it, but that it does not reach.
#[test]
fn pivots_are_sound_in_a_graph_of_many_strong_components() {
    for seed in 0..40 {
        let (mut random, n) = (Random::new(seed), 130);
        // Ways into a ring, each of which also has a long way of its own out to a dead end.
        let mut arcs: Vec<[u32; 2]> = (0..40).flat_map(|v| [[v, (v + 1) % 40], [v, (v * 7) % 40]]).collect();
        arcs.extend((40..n).map(|v| [v, random.below(40) as u32]));
        let mut edges: Vec<_> = arcs.into_iter().map(|[u, v]| (u, v, 1.0)).collect();
        edges.extend((0..3).map(|end| (40 + random.below(90) as u32, n + end, 30.0 + f64::from(end))));
        let graph = Graph::from_edges(n as usize + 3, edges, true).unwrap();
        with_network!(graph, network => assert_scans(network, &Terminals::all(&graph).unwrap(), &mut random));
    }
}
