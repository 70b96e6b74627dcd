use proptest::prelude::*;

use super::*;
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::run::Random;
use crate::{Control, Failures, Graph, Vertex, testing, with_network};

fn graphs() -> impl Strategy<Value = Graph> {
    any::<bool>().prop_flat_map(|directed| testing::graphs(16, directed))
}

/// Each search is used again and again, as in a session.
fn assert_searches_agree<W: Length>(graph: &Graph, network: &Network<W>, seed: u64) {
    let (mut random, control, n) = (Random::new(seed), Control::new(), graph.n_vertices());
    let (mut plain, mut by_hops, mut guided) = (Dijkstra::new(network), BreadthFirst::default(), Guided::new(network));
    let (mut failed, mut row) = (EdgeMask::new(graph.n_edges()), Vec::new());
    for failures in
        [testing::failures(graph, 4, &mut random), Failures::none(), testing::failures(graph, 2, &mut random)]
    {
        let distances = testing::all_distances(graph, &failures);
        guided.forget_trail();
        for _ in 0..3 {
            let (root, direction) = (Vertex::new(random.below(n.min(3))), Direction::BOTH[random.below(2)]);
            let truth = |vertex| {
                let [source, target] = direction.pair(root, vertex);
                distances[source][target]
            };
            let (adjacency, decode) = (network.adjacency(direction), |distance: W| graph.scale().decode(distance));
            failed.assign([]);
            plain.run(adjacency, root, &failed, &control).unwrap();
            let before = plain.distances().to_vec();
            failed.assign(failures.edges().iter().copied());

            let targets: Vec<Vertex> = (0..=random.below(3)).map(|_| Vertex::new(random.below(n))).collect();
            plain.run_to(adjacency, root, &targets, &failed, &control).unwrap();
            targets.iter().for_each(|&target| assert_eq!(decode(plain.distances()[target]), truth(target)));
            if network.is_uniform() {
                by_hops.run(network, direction, root, &failed, &mut row, &control).unwrap();
                Vertex::range(n).for_each(|vertex| assert_eq!(decode(row[vertex]), truth(vertex)));
            }

            let damaged = Damaged { network, direction, root, before: &before, failed: &failed };
            for start in Vertex::range(n) {
                let needed = [W::ZERO, before[random.below(n)], W::INFINITE][random.below(3)];
                // Some searches are left unfinished, and the others go on in short stretches.
                let mut attempts = (0..[1, usize::MAX][random.below(4).min(1)])
                    .map(|_| guided.run(damaged, start, needed, random.below(6), &control).unwrap());
                let Some(found) = attempts.find_map(|found| found) else { continue };
                assert!(decode(found) == truth(start) || (decode(found) > truth(start) && found < needed));
            }
        }
    }
}

proptest! {
    #![proptest_config(testing::cases(2000))]

    #[test]
    fn searches_agree_with_brute_force(graph in graphs(), seed: u64) {
        with_network!(graph, network => assert_searches_agree(&graph, network, seed));
    }
}
