use proptest::prelude::*;

use super::*;
use crate::run::Random;
use crate::search::Dijkstra;
use crate::{Failures, testing};

/// The answer, and the work in full searches.
fn bound(graph: &Graph, terminals: &Terminals, failures: &Failures, unreachable: Unreachable) -> (f64, usize) {
    let mut failed = EdgeMask::new(graph.n_edges());
    failed.assign(failures.edges().iter().copied());
    with_network!(graph, network => {
        let instance = Instance { network, terminals, failed: &failed, rows: None };
        let (mut bounding, mut goal) = (Bounding::new(network), Goal::exact(unreachable));
        bounding.start(instance, &[]);
        let steps = bounding.finish(instance, &mut goal, &Control::new()).unwrap();
        (graph.scale().decode(goal.best()), steps / network.search_cost())
    })
}

fn assert_exact(graph: &Graph, seed: u64) {
    let mut random = Random::new(seed);
    let (terminals, failures) = (testing::terminals(graph, &mut random), testing::failures(graph, 4, &mut random));
    let mut distances = testing::all_distances(graph, &failures);
    for unreachable in [Unreachable::Infinite, Unreachable::Skip] {
        let truth = testing::largest(&distances, terminals.sources.members(), terminals.targets.members());
        assert_eq!(bound(graph, &terminals, &failures, unreachable).0, truth, "{unreachable:?}");
        distances.iter_mut().flatten().filter(|distance| distance.is_infinite()).for_each(|distance| *distance = 0.0);
    }
}

proptest! {
    #![proptest_config(testing::cases(3000))]

    #[test]
    fn bounding_is_exact(graph in any::<bool>().prop_flat_map(|directed| testing::graphs(40, directed)), seed: u64) {
        assert_exact(&graph, seed);
    }
}

#[test]
fn bounding_is_exact_on_grids() {
    for seed in 0..60 {
        assert_exact(&testing::grid(9, 14, [&[1.0][..], &[0.0, 1.0, 7.0]][seed as usize % 2], seed), seed);
    }
}

/// One `Bounding` for many scenarios, with a stored row for each source, as in a session of the exact oracle.
fn assert_exact_from_rows<W: Length>(graph: &Graph, network: &Network<W>, terminals: &Terminals, seed: u64) {
    let (mut search, mut failed) = (Dijkstra::new(network), EdgeMask::new(graph.n_edges()));
    let (mut rows, control, mut random) = (Rows::new(network), Control::new(), Random::new(seed));
    rows.centres.push(Vertex::new(graph.n_vertices() / 2));
    for &root in terminals.sources.members().iter().chain(&rows.centres.clone()) {
        search.run(network.adjacency(Direction::Forward), root, &failed, &control).unwrap();
        rows.insert(Row { root, direction: Direction::Forward, distances: search.distances().to_vec() });
    }
    let mut bounding = Bounding::new(network);
    for _ in 0..10 {
        let failures = testing::failures(graph, 12, &mut random);
        failed.assign(failures.edges().iter().copied());
        let instance = Instance { network, terminals, failed: &failed, rows: Some(&rows) };
        let mut goal = Goal::exact(Unreachable::Infinite);
        bounding.start(instance, &[]);
        bounding.finish(instance, &mut goal, &control).unwrap();
        assert_eq!(graph.scale().decode(goal.best()), testing::st_diameter(graph, terminals, &failures));
    }
}

#[test]
fn probes_are_exact() {
    for seed in 0..60 {
        let grid = testing::grid(8, 12, &[5.0, 6.0, 9.0, 30.0], seed);
        let column = |column: u32| (0..8).map(|row| Vertex(12 * row + column)).collect::<Vec<_>>();
        let terminals = Terminals::new(&grid, Some(&column(0)), Some(&column(11))).unwrap();
        with_network!(grid, network => assert_exact_from_rows(&grid, network, &terminals, seed));
    }
}

#[test]
fn forests_and_many_components_are_exact() {
    for seed in 0..1200 {
        let (count, size) = [(1, 40), (3, 20), (12, 14)][seed as usize % 3];
        let mut random = Random::new(seed);
        assert_exact(&testing::archipelago(count, size, random.below(3) as u32, seed % 2 == 0, &mut random), seed);
    }
}

#[test]
fn a_ring_with_a_gap_takes_one_pass() {
    for directed in [false, true] {
        let ring = Graph::from_edges(500, (0..500).map(|vertex| (vertex, (vertex + 1) % 500, 1.0)), directed).unwrap();
        let gap = Failures::new(&ring, [7]).unwrap();
        assert_eq!(bound(&ring, &Terminals::all(&ring).unwrap(), &gap, Unreachable::Skip), (499.0, 1));
    }
}

#[test]
fn a_one_way_path_with_chords_takes_few_searches() {
    let arcs = (1..2000).map(|vertex| (vertex - 1, vertex)).chain([(300, 500), (900, 950), (1500, 1400)]);
    let path = Graph::from_edges(2000, arcs.map(|(tail, head)| (tail, head, 1.0)), true).unwrap();
    let (longest, searches) = bound(&path, &Terminals::all(&path).unwrap(), &Failures::none(), Unreachable::Skip);
    assert_eq!(longest, 1751.0);
    assert!(searches <= 50, "{searches} searches");
}

#[test]
fn a_component_whose_midpoints_mislead_finds_its_hub() {
    let rim = (0..3000).filter(|vertex| vertex % 300 > 1);
    let edges = rim.flat_map(|vertex| [(vertex - vertex % 300, vertex, 1.0), (vertex - 1, vertex, 2.0)]);
    let spokes = (0..10).map(|fan| (300 * fan, 300 * fan + 1, 1.0));
    let fans = Graph::from_edges(3000, edges.chain(spokes), false).unwrap();
    let (diameter, searches) = bound(&fans, &Terminals::all(&fans).unwrap(), &Failures::none(), Unreachable::Skip);
    assert_eq!(diameter, 2.0);
    assert!(searches <= 20, "{searches} searches");
}

#[test]
fn a_component_takes_few_searches_of_its_own() {
    let graph = testing::archipelago(100, 200, 3, false, &mut Random::new(0));
    let (_, searches) = bound(&graph, &Terminals::all(&graph).unwrap(), &Failures::none(), Unreachable::Skip);
    assert!(searches <= 15, "{searches} searches");
}

/// Two random cycles through all vertices, and a few stray edges and vertices. Nearly all eccentricities are equal.
fn expander(n: u32, directed: bool, random: &mut Random) -> Graph {
    let (mut order, mut edges): (Vec<u32>, _) = ((0..n).collect(), Vec::new());
    for _ in 0..2 {
        random.shuffle(&mut order);
        edges.extend((0..order.len()).map(|index| (order[index], order[(index + 1) % order.len()], 2.5)));
    }
    let n = n + random.below(2) as u32;
    edges.extend((0..random.below(3)).map(|_| (random.below(n as usize) as u32, n - 1, 2.5)));
    Graph::from_edges(n as usize, edges, directed).unwrap()
}

#[test]
fn bulk_searches_are_exact() {
    for seed in 0..120 {
        let n = if seed % 20 < 2 { 300 } else { 70 };
        assert_exact(&expander(n, seed % 2 == 0, &mut Random::new(seed)), seed / 3);
    }
}

#[test]
fn bulk_searches_settle_a_random_graph() {
    let graph = expander(2000, false, &mut Random::new(1));
    let (_, searches) = bound(&graph, &Terminals::all(&graph).unwrap(), &Failures::none(), Unreachable::Skip);
    assert!(searches <= 100, "{searches} searches");
}

#[test]
fn few_searches_settle_a_grid() {
    let grid = testing::grid(41, 41, &[1.0], 0);
    let (diameter, searches) = bound(&grid, &Terminals::all(&grid).unwrap(), &Failures::none(), Unreachable::Infinite);
    assert_eq!(diameter, 80.0);
    assert!(searches <= 15, "{searches} searches");
}

#[test]
fn many_small_components_do_not_cost_a_search_each() {
    let twice = (0..10_000).flat_map(|i| [(2 * i, 2 * i + 1, f64::from(i % 97)); 2]);
    let pairs = Graph::from_edges(20_000, twice, false).unwrap();
    let (diameter, searches) = bound(&pairs, &Terminals::all(&pairs).unwrap(), &Failures::none(), Unreachable::Skip);
    assert_eq!(diameter, 96.0);
    assert!(searches <= 15, "{searches} searches");
}
