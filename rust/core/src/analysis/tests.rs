use std::num::NonZeroUsize;
use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::graph::{Lists, Parts, Scenario};
use crate::oracle::exact::{ExactOptions, ExactOracle, Unreachable};
use crate::run::Random;
use crate::testing::{all_distances, cases, graphs, grid, terminals};
use crate::{Edge, Failures, Graph, Terminals, Vertex};

fn subsets(n: u32, k: usize) -> Vec<Vec<u32>> {
    let longer =
        |set: Vec<u32>| (set.last().map_or(0, |last| last + 1)..n).map(move |last| [&set[..], &[last]].concat());
    (0..k).fold(vec![Vec::new()], |sets, _| sets.into_iter().flat_map(longer).collect())
}

fn exact(graph: &Graph, terminals: &Terminals, unreachable: Unreachable) -> Arc<ExactOracle> {
    let options = ExactOptions { unreachable, ..ExactOptions::default() };
    ExactOracle::build(graph, terminals, &options, &Control::new()).unwrap()
}

/// Every edge or street, and perhaps some groups and vertices among them.
fn mixed_candidates(graph: &Graph, random: &mut Random) -> Candidates {
    let (mut edges, mut vertices, extras) = (Lists::default(), Lists::default(), random.below(4));
    for edge in Edge::range(graph.n_edges()) {
        let extra = if random.below(6) == 0 { random.below(extras + 1) } else { 0 };
        let other = Edge::new(random.below(graph.n_edges()));
        let opposite = Edge::range(graph.n_edges()).find(|&other| extra == 0 && graph.are_opposite(edge, other));
        edges.push([&[edge][..], &[edge, other], &[other], &[]][extra].iter().copied().chain(opposite));
        vertices.push((extra == 3).then(|| Vertex::new(random.below(graph.n_vertices()))));
    }
    Candidates::new(edges, vertices).unwrap()
}

fn brute_force(graph: &Graph, terminals: &Terminals, scenario: &Scenario, skip: bool) -> f64 {
    let is_lost = |edge: &Edge| graph.ends()[*edge].iter().any(|end| scenario.vertices().contains(end));
    let lost = Edge::range(graph.n_edges()).filter(is_lost).chain(scenario.failures().edges().iter().copied());
    let table = all_distances(graph, &Failures::from(lost.collect::<Vec<_>>()));
    let left = |side: &[Vertex]| side.iter().copied().filter(|v| !scenario.vertices().contains(v)).collect::<Vec<_>>();
    let (sources, targets) = (left(terminals.sources.members()), left(terminals.targets.members()));
    let distances = sources.iter().flat_map(|&s| targets.iter().map(move |&t| (s, t))).map(|(s, t)| table[s][t]);
    distances.filter(|distance| !skip || distance.is_finite()).fold(0.0, f64::max)
}

fn check_sweep(graph: &Graph, k: usize, seed: u64) {
    let random = &mut Random::new(seed);
    let (terminals, candidates) = (terminals(graph, random), mixed_candidates(graph, random));
    let skip = random.below(4) == 0;
    let oracle = exact(graph, &terminals, if skip { Unreachable::Skip } else { Unreachable::Infinite });
    let sweep = Sweep::new(oracle, candidates.clone(), k).unwrap();

    let mut scenario = Scenario::default();
    let value_of = |members: &Vec<u32>| {
        candidates.fill(graph, members, &mut scenario);
        brute_force(graph, &terminals, &scenario, skip)
    };
    let values: Vec<f64> = subsets(candidates.len() as u32, k).iter().map(value_of).collect();
    assert_eq!(sweep.count(), values.len() as u64);
    let everything = sweep.run(0..sweep.count(), Keep::default(), &Control::new()).unwrap();
    for round in 0..5 {
        let start = if round < 3 { 0 } else { random.below(values.len()) };
        let end = if round < 3 { values.len() } else { start + random.below(values.len() - start + 1) };
        let keep = Keep {
            top: [None, Some(0), Some(1), Some(3), Some(12)][random.below(5)],
            limit: (random.below(2) == 0).then(|| values[random.below(values.len())]),
            before: everything.ranking.get(random.below(3 * values.len())).copied(),
            disconnecting: [None, Some(0), Some(4)][random.below(3)],
        };
        let (cut, mut whole): (Vec<usize>, Vec<usize>) = (start..end).partition(|&i| values[i].is_infinite());
        whole.retain(|&i| keep.limit.is_none_or(|limit| values[i] > limit));
        whole.retain(|&i| keep.before.is_none_or(|last| (-values[i], i as u64) < (-last.value, last.number)));
        whole.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        whole.truncate(keep.top.unwrap_or(usize::MAX));

        let control = Control::new().with_threads(NonZeroUsize::new(1 + round % 3));
        // One long chunk has whole families; short ones split them.
        let length = if round % 2 == 0 { u64::MAX >> 1 } else { 1 + random.below(30) as u64 };
        let found = sweep.run_in_chunks(start as u64..end as u64, length, keep, &control).unwrap();
        let ranking: Vec<_> = found.ranking.iter().map(|ranked| (ranked.number as usize, ranked.value)).collect();
        assert_eq!(ranking, whole.iter().map(|&i| (i, values[i])).collect::<Vec<_>>(), "{keep:?}");
        assert_eq!(found.n_disconnecting, cut.len() as u64);
        let listed = cut.iter().take(keep.disconnecting.unwrap_or(usize::MAX)).map(|&i| i as u64);
        assert_eq!(found.disconnecting, listed.collect::<Vec<_>>());
        for ranked in &found.ranking {
            assert_eq!(ranked.pair, everything.ranking[everything.ranking.binary_search(ranked).unwrap()].pair);
        }
    }
}

proptest! {
    #![proptest_config(cases(120))]

    #[test]
    fn sweeps_equal_full_enumeration(graph in any::<bool>().prop_flat_map(|d| graphs(7, d)), k in 1..=3usize, seed: u64) {
        prop_assume!(graph.n_edges() >= k);
        check_sweep(&graph, k, seed);
    }

    #[test]
    fn sweeps_of_grids_equal_full_enumeration(k in 1..=2usize, seed: u64) {
        check_sweep(&grid(4, 5, [&[1.0][..], &[1.0, 2.0, 7.0]][seed as usize % 2], seed), k, seed);
    }

    #[test]
    fn sweeps_of_streets_equal_full_enumeration(k in 1..=2usize, n_zones in 0..3usize, seed: u64) {
        let mut parts = grid(3, 4, &[0.0, 1.0, 2.0, 7.0], seed).to_parts();
        let back = parts.clone().reversed();
        parts.ends.extend(&back.ends[2..]);
        parts.lengths.extend(back.lengths.iter().rev().skip(2));
        check_sweep(&Graph::from_parts(Parts { directed: true, n_zones, ..parts }).unwrap(), k, seed);
    }

    #[test]
    fn any_graph_gets_a_finite_layout(graph in graphs(12, true)) {
        let points = layout(&graph, &Control::new()).unwrap();
        prop_assert!(points.len() == graph.n_vertices() && points.iter().flatten().all(|place| place.is_finite()));
    }
}

#[test]
fn sets_are_numbered_in_lexicographic_order() {
    for (n, k) in (1..9).flat_map(|n| (1..=n).map(move |k| (n, k))) {
        let sets = subsets(n as u32, k);
        assert_eq!(combinations::count(n, k), Some(sets.len() as u64));
        for (number, set) in sets.iter().enumerate() {
            assert_eq!(&Sweep::members_among(n, k, number as u64).unwrap(), set);
        }
    }
    assert_eq!(combinations::count(66, 33), Some(7_219_428_434_016_265_740));
    assert_eq!(combinations::count(67, 33), None);
    assert_eq!(Sweep::members_among(66, 33, 7_219_428_434_016_265_739).unwrap(), (33..66).collect::<Vec<_>>());
}

#[test]
fn candidates_fail_independently_with_their_own_probabilities() {
    let graph = grid(2, 3, &[1.0], 0);
    let (probabilities, samples) = ([0.3, 0.0, 0.999, 1.0, 0.01, 0.3, 0.6], 200_000);
    let oracle = exact(&graph, &Terminals::all(&graph).unwrap(), Unreachable::Infinite);
    let simulation = Simulation::new(oracle, Candidates::every_edge(&graph), &probabilities, 5).unwrap();
    let mut counts = [0; 1 << 7];
    for number in 0..samples {
        counts[simulation.members(number).iter().map(|member| 1 << member).sum::<usize>()] += 1;
    }
    for (set, count) in counts.into_iter().enumerate() {
        let chance: f64 =
            (0..7).map(|i| if set >> i & 1 == 1 { probabilities[i] } else { 1.0 - probabilities[i] }).product();
        let expected = chance * samples as f64;
        let slack = if chance == 0.0 { 0.0 } else { 2.0 + 4.5 * expected.sqrt() };
        assert!((f64::from(count) - expected).abs() <= slack, "set {set:07b}: {count} times, not {expected}");
    }
}

#[test]
fn layouts_unfold_small_and_large_grids() {
    for (rows, columns) in [(6, 9), (40, 60)] {
        let points = layout(&grid(rows, columns, &[1.0], 0), &Control::new()).unwrap();
        let apart = |a: u32, b: u32| {
            let (a, b) = (points[a as usize], points[b as usize]);
            (a[0] - b[0]).hypot(a[1] - b[1])
        };
        let (width, height) = (apart(0, columns - 1), apart(0, (rows - 1) * columns));
        assert!((1.1..2.0).contains(&(width / height)), "{width} by {height}");
        assert!((apart(0, rows * columns - 1) / width.hypot(height) - 1.0).abs() < 0.1);
    }
}
