use proptest::prelude::*;

use super::*;
use crate::Edge;
use crate::run::Random;
use crate::store::Index;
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

/// A ring with a few more edges: long paths with long detours, which small random graphs lack.
fn rings(directed: bool) -> impl Strategy<Value = Graph> {
    (3..28u32, prop::sample::select(vec![2, 9, 200])).prop_flat_map(move |(n, longest)| {
        let chords = prop::collection::vec((0..n, 0..n, 0..3 * longest), 0..n as usize);
        (prop::collection::vec(0..longest, n as usize), chords).prop_map(move |(ring, chords)| {
            let edges = (0..n).zip(ring).map(|(v, length)| (v, (v + 1) % n, length)).chain(chords);
            Graph::from_edges(n as usize, edges.map(|(u, v, length)| (u, v, f64::from(length))), directed).unwrap()
        })
    })
}

fn undirected_graphs() -> impl Strategy<Value = Graph> {
    prop_oneof![testing::graphs(20, false), rings(false)]
}

fn any_graphs() -> impl Strategy<Value = Graph> {
    prop_oneof![undirected_graphs(), testing::graphs(20, true), rings(true)]
}

/// Holds a DSO to its stretch for every target and every failed edge.
fn assert_each_failure(dsos: impl IntoIterator<Item = Arc<dyn SingleSourceDso>>, graph: &Graph) {
    let (to, dsos): (Vec<_>, Vec<_>) = (Vertex::range(graph.n_vertices()).collect(), dsos.into_iter().collect());
    for failures in Edge::range(graph.n_edges()).map(|edge| Failures::from(vec![edge])).chain([Failures::none()]) {
        let (truth, mut answers) = (all_distances(graph, &failures), vec![-1.0; to.len()]);
        for dso in &dsos {
            dso.clone().session().distances(&to, &failures, &mut answers, &Control::new()).unwrap();
            for (&answer, &truth) in answers.iter().zip(&truth[dso.source()]) {
                assert_within(answer, truth, dso.stretch(), &failures);
            }
        }
    }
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

    #[test]
    fn hierarchy_is_exact(graph in any_graphs(), seed: u64) {
        assert_all_pairs(hierarchy(&graph, &Control::new()).unwrap(), 5, seed);
    }

    #[test]
    fn single_failure_is_exact(graph in any_graphs()) {
        let dso = single_failure(&graph, &Control::new()).unwrap();
        let rows = Vertex::range(graph.n_vertices()).map(|source| fix_source(dso.clone(), source).unwrap());
        assert_each_failure(rows, &graph);
    }

    #[test]
    fn entry_table_keeps_its_stretch(graph in any_graphs()) {
        let build = |epsilon| entry_table(&graph, Vertex(0), epsilon, &Control::new()).unwrap();
        assert_each_failure([0.0, 0.1, 0.5, 3.0].map(build), &graph);
    }

    #[test]
    fn two_stretch_keeps_its_stretch(graph in undirected_graphs()) {
        let build = |source| two_stretch(&graph, source, &Control::new()).unwrap();
        assert_each_failure(Vertex::range(graph.n_vertices()).map(build), &graph);
    }

    #[test]
    fn spanning_forests_keep_their_stretch(graph in undirected_graphs(), f in 0..7usize, seed: u64) {
        let dso = spanning_forests(&graph, Vertex(0), f, &Control::new()).unwrap();
        assert_single_source(dso.clone(), f, seed);
        assert_each_failure((f > 0).then_some(dso), &graph);
    }
}

proptest! {
    #![proptest_config(testing::cases(40))]

    #[test]
    fn indexes_survive_round_trips_and_forgeries(graph in any_graphs(), seed: u64) {
        let (source, control) = (Vertex(0), &Control::new());
        let mut indexes = vec![
            hierarchy(&graph, control).map(Index::AllPairs),
            single_failure(&graph, control).map(Index::AllPairs),
            entry_table(&graph, source, 0.25, control).map(Index::SingleSource),
        ];
        if !graph.is_directed() {
            indexes.push(two_stretch(&graph, source, control).map(Index::SingleSource));
            indexes.push(spanning_forests(&graph, source, 2, control).map(Index::SingleSource));
        }
        indexes.into_iter().for_each(|index| crate::store::testing::check(&index.unwrap(), 60, seed));
    }
}

/// A grid with diagonals, of which peeling leaves nearly all to the dissection. If directed, most edges go both ways.
fn mesh(side: u32, directed: bool) -> Graph {
    let mut random = Random::new(side.into());
    let inner = (0..side * (side - 1)).filter(|v| v % side + 1 < side);
    let pairs = inner.flat_map(|v| [(v, v + 1), (v, v + side), (v, v + side + 1)]);
    let arcs = pairs.flat_map(|(u, v)| [(u, v), (v, u)].into_iter().take(1 + usize::from(directed)));
    let edges = arcs.map(|(u, v)| (u, v, [0.0, 1.0, 2.0, 3.0, 7.0, 20.0, 21.0, f64::INFINITY][random.below(8)]));
    Graph::from_edges((side * side) as usize, edges, directed).unwrap()
}

fn table(session: &mut dyn AllPairsSession, from: &[Vertex], to: &[Vertex], failures: &Failures) -> Vec<f64> {
    let mut distances = vec![-1.0; from.len() * to.len()];
    session.distances(from, to, failures, &mut distances, &Control::new()).unwrap();
    distances
}

#[test]
fn hierarchy_answers_tables_of_every_shape_on_a_dissected_graph() {
    for graph in [mesh(30, false), mesh(28, true)] {
        let (mut ours, mut searched) =
            (hierarchy(&graph, &Control::new()).unwrap().session(), search(&graph).session());
        let mut random = Random::new(0);
        for counts in [[4, 5]; 60].into_iter().chain([[1, 900], [900, 2], [120, 300], [300, 120], [0, 3], [3, 0]]) {
            let failures = testing::failures(&graph, 200, &mut random);
            let [from, to] = counts
                .map(|count| (0..count).map(|_| Vertex::new(random.below(graph.n_vertices()))).collect::<Vec<_>>());
            assert!(
                table(&mut *ours, &from, &to, &failures) == table(&mut *searched, &from, &to, &failures),
                "{counts:?}"
            );
        }
    }
}

#[test]
fn a_hierarchy_session_recovers_from_an_interrupt() {
    let (graph, stop) = (mesh(40, false), |_| Err(Error::Interrupted));
    let (mut ours, mut searched) = (hierarchy(&graph, &Control::new()).unwrap().session(), search(&graph).session());
    let failures = Failures::new(&graph, (0..graph.n_edges() as u32).step_by(4)).unwrap();
    let vertices: Vec<Vertex> = Vertex::range(graph.n_vertices()).step_by(97).collect();
    for next in [failures.clone(), Failures::none()] {
        table(&mut *ours, &[], &[], &Failures::none());
        // The observer is due at the first check of the query.
        let control = Control::new().with_observer(&stop);
        control.check().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(60));
        assert!(matches!(ours.distances(&[], &[], &failures, &mut [], &control), Err(Error::Interrupted)));
        assert_eq!(table(&mut *ours, &vertices, &vertices, &next), table(&mut *searched, &vertices, &vertices, &next));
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
