use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::graph::Network;
use crate::run::Random;
use crate::testing;

const MODES: [Unreachable; 2] = [Unreachable::Infinite, Unreachable::Skip];

/// What an oracle has beyond its rows, routes and detours. Left to itself, it gives every small graph only a scan.
#[derive(Clone, Copy, PartialEq)]
enum Aid {
    AsChosen,
    None,
    Hierarchy,
    Growth,
}
const AIDS: [Aid; 4] = [Aid::AsChosen, Aid::None, Aid::Hierarchy, Aid::Growth];

fn build_with(aid: Aid, graph: &Graph, terminals: &Terminals, options: &ExactOptions) -> Arc<ExactOracle> {
    fn index<W: Length>(aid: Aid, mut index: Index<W>) -> Arc<dyn AnyIndex> {
        index.scan.take_if(|_| aid != Aid::AsChosen);
        if aid == Aid::Hierarchy {
            index.hierarchy = crate::dso::Contraction::new(&index.kernel.network, &Control::new()).unwrap();
        }
        if aid == Aid::Growth && growth::applies(&index.kernel) && index.survey.intact.is_finite() {
            // Growth is then worth it for up to four edges, and bounding starts in bulk for more.
            index.survey.recompute_cost = 2 * crate::search::Growth::cost(&index.kernel.network, 8);
            index.eccentricities = growth::eccentricities(&index.kernel, &Control::new()).unwrap();
        }
        Arc::new(index)
    }
    let index =
        with_network!(graph, network => index(aid, Index::new(network, terminals, options, &Control::new()).unwrap()));
    Arc::new(ExactOracle {
        graph: graph.clone(),
        terminals: terminals.clone(),
        unreachable: options.unreachable,
        index,
    })
}

struct Truth {
    distances: Vec<Vec<f64>>,
    value: f64,
    has_pair: bool,
    unreachable_pairs: u64,
}

fn brute_force(oracle: &ExactOracle, failures: &Failures, vertices: &[Vertex]) -> Truth {
    let is_down =
        |edge: &Edge| failures.contains(*edge) || oracle.graph.ends()[*edge].iter().any(|end| vertices.contains(end));
    let failures = Failures::from(Edge::range(oracle.graph.n_edges()).filter(is_down).collect::<Vec<_>>());
    let distances = testing::all_distances(&oracle.graph, &failures);
    let alive = |side: usize| oracle.terminals.side(side).members().iter().filter(|end| !vertices.contains(end));
    let mut pairs: Vec<f64> =
        alive(0).flat_map(|&s| alive(1).map(move |&t| (s, t))).map(|(s, t)| distances[s][t]).collect();
    let unreachable_pairs = pairs.iter().filter(|distance| distance.is_infinite()).count() as u64;
    pairs.retain(|distance| distance.is_finite() || oracle.unreachable == Unreachable::Infinite);
    Truth { has_pair: !pairs.is_empty(), value: pairs.into_iter().fold(0.0, f64::max), unreachable_pairs, distances }
}

fn assert_explained(
    oracle: &ExactOracle,
    explanation: &Explanation,
    truth: &Truth,
    failures: &Failures,
    vertices: &[Vertex],
) {
    let Worst { value, pair } = explanation.worst;
    assert_eq!((value, pair.is_some()), (truth.value, truth.has_pair), "{failures:?} {vertices:?}");
    assert_eq!(explanation.unreachable_pairs, truth.unreachable_pairs);
    let Some([source, target]) = pair else { return };
    assert!(oracle.terminals.sources.contains(source) && oracle.terminals.targets.contains(target));
    assert!(!vertices.contains(&source) && !vertices.contains(&target));
    assert_eq!(truth.distances[source][target], value);
    assert_eq!(explanation.path.is_some(), value.is_finite());
    let routes = [(&explanation.path, value), (&explanation.intact_path, explanation.intact_distance.unwrap())];
    for (path, length) in routes.into_iter().filter_map(|(path, length)| Some((path.as_ref()?, length))) {
        assert_eq!(testing::walk(&oracle.graph, source, path).last(), Some(&target));
        assert_eq!(path.iter().fold(0.0, |sum, &edge| sum + oracle.graph.lengths()[edge]), length);
    }
    assert!(!explanation.path.iter().flatten().any(|&edge| failures.contains(edge)));
}

/// Random edges, or edges on and beside the worst route; now and then vertices.
fn scenario(oracle: &ExactOracle, route: &[Edge], random: &mut Random) -> (Failures, Vec<Vertex>) {
    let graph = &oracle.graph;
    let mut edges = testing::failures(graph, [1, 3, 8][random.below(3)], random).edges().to_vec();
    let mut vertices: Vec<Vertex> =
        (0..random.below(8).saturating_sub(5)).map(|_| Vertex::new(random.below(graph.n_vertices()))).collect();
    for _ in 0..if route.is_empty() { 0 } else { random.below(4) } {
        let edge = route[[0, route.len() - 1, random.below(route.len()), random.below(route.len())][random.below(4)]];
        let end = graph.ends()[edge][random.below(2)];
        match random.below(8) {
            0 => vertices.push(end),
            1 => edges.extend(graph.incident_edges(end).iter().take(2)),
            _ => edges.push(edge),
        }
    }
    (Failures::from(edges), vertices)
}

/// Checks every kind of query against brute force, and returns the tiers that were reached.
fn assert_exact(graph: &Graph, seed: u64, unreachable: Unreachable, rounds: usize) -> BTreeSet<Tier> {
    let (mut random, control) = (Random::new(seed), Control::new());
    let terminals = testing::terminals(graph, &mut random);
    let options = ExactOptions { unreachable, index_share: [1.0, 1.0, 0.25, 0.1, 0.0][random.below(5)] };
    let oracle = build_with(AIDS[random.below(AIDS.len())], graph, &terminals, &options);
    assert_eq!(oracle.intact(), brute_force(&oracle, &Failures::none(), &[]).value);
    let (mut session, mut tiers) = (oracle.clone().exact_session(), BTreeSet::new());
    let route = session.explain(&Failures::none(), &[], &control).unwrap().path.unwrap_or_default();
    for _ in 0..rounds {
        let (failures, vertices) = scenario(&oracle, &route, &mut random);
        let truth = brute_force(&oracle, &failures, &vertices);
        let explanation = session.explain(&failures, &vertices, &control).unwrap();
        tiers.insert(session.tier());
        assert_explained(&oracle, &explanation, &truth, &failures, &vertices);

        for tolerance in [0.0, 0.1, 1.0, f64::INFINITY] {
            let (lower, upper) = session.bounds(&failures, &vertices, tolerance, &control).unwrap();
            assert!(lower <= truth.value && truth.value <= upper, "{lower} {upper} for {}", truth.value);
            assert!(upper == lower || upper <= (1.0 + tolerance) * lower);
        }
        for floor in [truth.value, truth.value.next_up(), truth.value * 0.8, truth.value * 1.3] {
            let worst = session.worst(&failures, &vertices, floor, &control).unwrap();
            assert_eq!(worst.map(|worst| worst.value), Some(truth.value).filter(|&value| value >= floor));
        }
        assert_eq!(oracle.clone().exact_session().explain(&failures, &vertices, &control).unwrap(), explanation);
    }
    tiers
}

/// A ring or a grid with chords, subdivided edges and hanging paths; if directed, most streets go both ways.
pub(super) fn network(seed: u64, directed: bool) -> Graph {
    let mut random = Random::new(seed);
    // The last lengths are too fine for the lanes of a scan, which must round them.
    let palettes = [&[1.0][..], &[0.0, 1.0, 2.0], &[3.0, 5.0, 8.0, 13.0, 40.0], &[0.0, 70_001.0, 70_002.0, 140_005.0]];
    let palette = palettes[random.below(4)];
    let base = testing::grid([2, 4, 7][random.below(3)], 8 + random.below(6) as u32, &[1.0], 0);
    let mut n = base.n_vertices() as u32;
    let mut pairs: Vec<[u32; 2]> = base.ends().iter().map(|ends| ends.map(|end| end.0)).collect();
    pairs.retain(|_| random.below(12) > 0);
    for _ in 0..25 {
        let (slot, vertex) = (random.below(pairs.len()), random.below(n as usize) as u32);
        match random.below(12) {
            0 => pairs.push([pairs[slot][0], vertex]),
            1 => pairs.push(pairs[slot]),
            kind => {
                let end = if kind < 5 { vertex } else { std::mem::replace(&mut pairs[slot][1], n) };
                pairs.push([n, end]);
                n += 1;
            }
        }
    }
    let mut edges = Vec::new();
    for [u, v] in pairs {
        let ways = if directed && (random.below(12) > 0 || seed.is_multiple_of(2)) { 2 } else { 1 };
        edges
            .extend([(u, v), (v, u)].into_iter().take(ways).map(|(u, v)| (u, v, palette[random.below(palette.len())])));
    }
    Graph::from_edges(n as usize, edges, directed).unwrap()
}

fn case(seed: u64, index_shares: &[f64]) -> (Graph, Terminals, ExactOptions, Random) {
    let (graph, mut random) = (network(seed, seed.is_multiple_of(3)), Random::new(seed));
    let terminals = testing::terminals(&graph, &mut random);
    let (unreachable, index_share) = (MODES[random.below(2)], index_shares[random.below(index_shares.len())]);
    (graph, terminals, ExactOptions { unreachable, index_share }, random)
}

fn small_graphs() -> impl Strategy<Value = Graph> {
    any::<bool>().prop_flat_map(|directed| testing::graphs(14, directed))
}

proptest! {
    #![proptest_config(testing::cases(2500))]

    #[test]
    fn small_multigraphs_are_exact(graph in small_graphs(), seed: u64) {
        for unreachable in MODES {
            assert_exact(&graph, seed, unreachable, 6);
        }
    }
}

#[test]
fn every_tier_is_reached_and_exact_on_larger_graphs() {
    for (directed, unreachable) in [false, true].into_iter().flat_map(|directed| MODES.map(|mode| (directed, mode))) {
        let tiers: BTreeSet<Tier> =
            (0..200).flat_map(|seed| assert_exact(&network(seed, directed), seed, unreachable, 12)).collect();
        let mut expected = BTreeSet::from([
            Tier::Untouched,
            Tier::Detours,
            Tier::Routes,
            Tier::Searches,
            Tier::Repairs,
            Tier::Hierarchy,
            Tier::Scan,
            Tier::Bounding,
        ]);
        expected.extend((unreachable == Unreachable::Infinite).then_some(Tier::Cut));
        assert_eq!(tiers, expected, "directed: {directed}, {unreachable:?}");
    }
}

#[test]
fn forests_and_many_components_are_exact() {
    for seed in 0..240 {
        let ((count, size), mut random) = ([(1, 70), (8, 14)][seed as usize % 2], Random::new(seed));
        let graph = testing::archipelago(count, size, random.below(3) as u32, seed % 5 == 0, &mut random);
        assert_exact(&graph, seed, MODES[usize::from(seed % 3 > 0)], 8);
    }
}

/// Each connected pair must have a path on which no edge claims that its routes are shorter than that path.
fn assert_routes_exist<W: Length>(network: &Network<W>, terminals: &Terminals, options: &ExactOptions) -> usize {
    let Index { kernel, routes, .. } = Index::new(network, terminals, options, &Control::new()).unwrap();
    let (Some(rest), network) = (routes.rest.filter(|rest| rest.is_finite()), &kernel.network) else { return 0 };
    let edges = Edge::range(network.n_edges());
    let distances_within = |is_kept: &dyn Fn(Edge) -> bool| {
        let arc =
            |edge: Edge| (network.ends()[edge][0].0, network.ends()[edge][1].0, network.length(edge).units() as f64);
        let kept = edges.clone().filter(|&edge| is_kept(edge)).map(arc);
        let graph = Graph::from_edges(network.n_vertices(), kept, network.is_directed()).unwrap();
        testing::all_distances(&graph, &Failures::none())
    };
    let (distances, sides) = (distances_within(&|_| true), [0, 1].map(|side| kernel.terminals.side(side).members()));
    let mut left: Vec<_> = sides[0].iter().flat_map(|&s| sides[1].iter().map(move |&t| (s, t))).collect();
    left.retain(|&(s, t)| s != t && distances[s][t] <= rest.units() as f64);
    for limit in edges.clone().filter_map(|edge| routes.through_unlisted(edge)).collect::<BTreeSet<W>>() {
        assert!(limit <= rest);
        let distances = distances_within(&|edge| routes.through_unlisted(edge) >= Some(limit));
        left.retain(|&(s, t)| distances[s][t] > limit.units() as f64);
    }
    assert_eq!(left, []);
    edges.filter(|&edge| routes.through_unlisted(edge) < Some(rest)).count()
}

#[test]
fn every_unlisted_pair_has_a_route_within_the_bounds_of_its_edges() {
    let mut n_tightened = 0;
    for seed in 0..400 {
        let (graph, terminals, options, _) = case(seed, &[0.25, 0.1, 0.05]);
        n_tightened += with_network!(graph, network => assert_routes_exist(network, &terminals, &options));
    }
    // On a ring no pivot suits all partners of a terminal, so the last pairs choose one by one.
    for seed in 0..300 {
        let (mut random, n) = (Random::new(seed), 12 + seed as u32 % 20);
        let edges = (0..n).map(|vertex| (vertex, (vertex + 1) % n, (1 + random.below(9)) as f64));
        let ring = Graph::from_edges(n as usize, edges, false).unwrap();
        let side = |parity| Vertex::range(n as usize).filter(|vertex| vertex.0 % 2 == parity).collect::<Vec<_>>();
        let terminals = Terminals::new(&ring, Some(&side(0)), Some(&side(1))).unwrap();
        let options = ExactOptions { index_share: [0.1, 0.15, 0.2, 0.25][random.below(4)], ..Default::default() };
        n_tightened += with_network!(ring, network => assert_routes_exist(network, &terminals, &options));
    }
    assert!(n_tightened > 3000, "{n_tightened}");
}

#[test]
fn edges_that_are_no_threat_change_nothing_that_matters() {
    let (control, mut threats, mut n_cleared, mut n_streets) = (Control::new(), Vec::new(), 0, 0);
    for seed in 0..200 {
        let (graph, terminals, options, mut random) = case(seed, &[1.0, 0.1]);
        let oracle = build_with(AIDS[random.below(AIDS.len())], &graph, &terminals, &options);
        let mut session = oracle.clone().exact_session();
        for _ in 0..6 {
            let (failures, vertices) = scenario(&oracle, &[], &mut random);
            let floor = oracle.intact() * [1.01, 1.2, 1.6][random.below(3)];
            if !session
                .threats(&Scenario::new(&graph, failures.edges(), &vertices), floor, &mut threats, &control)
                .unwrap()
            {
                continue;
            }
            let cut_apart = session.explain(&failures, &vertices, &control).unwrap().unreachable_pairs;
            for edge in Edge::range(graph.n_edges()).filter(|edge| !threats.contains(edge)) {
                let is_opposite = |other: &Edge| graph.are_opposite(edge, *other) && !threats.contains(other);
                let opposite = Vec::from_iter(Edge::range(graph.n_edges()).find(is_opposite));
                n_streets += opposite.len();
                let more = Failures::from([failures.edges(), &[edge], &opposite].concat());
                let explanation = session.explain(&more, &vertices, &control).unwrap();
                assert!(explanation.worst.value < floor, "seed {seed}, edge {edge}");
                assert_eq!(explanation.unreachable_pairs, cut_apart, "seed {seed}, edge {edge}");
                n_cleared += 1;
            }
        }
    }
    assert!(n_cleared > 10_000 && n_streets > 1_000, "{n_cleared}, {n_streets}");
}

#[test]
fn saved_oracles_answer_alike_and_forged_ones_do_not_panic() {
    for seed in 0..24 {
        let (graph, terminals, options, _) = case(seed, &[1.0, 0.1]);
        let oracle = build_with(AIDS[seed as usize % 4], &graph, &terminals, &options);
        crate::store::testing::check(&crate::store::Index::Oracle(oracle), 150, seed);
    }
}

#[test]
fn growth_never_closes_the_farthest_pair_of_a_random_graph() {
    let (control, mut n_bounded) = (Control::new(), 0);
    for seed in 0..200 {
        let (mut random, n) = (Random::new(seed), 30 + seed as usize % 3 * 25);
        let ends = (1..n).map(|v| (v, random.below(v))).collect::<Vec<_>>();
        let ends = ends.into_iter().chain((0..n).map(|v| (v, (v * v + seed as usize) % n)));
        let edges = ends.map(|(u, v)| (u as u32, v as u32, 3.0));
        let graph = Graph::from_edges(n, edges, false).unwrap();
        let options =
            ExactOptions { unreachable: MODES[random.below(2)], index_share: [1.0, 0.3, 0.1, 0.0][random.below(4)] };
        let oracle = build_with(Aid::Growth, &graph, &Terminals::all(&graph).unwrap(), &options);
        let mut session = oracle.clone().exact_session();
        for _ in 0..40 {
            let (failures, vertices) = scenario(&oracle, &[], &mut random);
            let worst = session.worst(&failures, &vertices, 0.0, &control).unwrap().unwrap();
            assert_eq!(worst.value, brute_force(&oracle, &failures, &vertices).value, "seed {seed}");
            n_bounded += usize::from(session.tier() == Tier::Bounding);
        }
    }
    assert!(n_bounded > 300, "{n_bounded}");
}
