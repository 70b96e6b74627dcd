//! Every scenario against brute force, however the work is split.

use std::num::NonZeroUsize;

use proptest::prelude::*;

use super::*;
use crate::graph::Lists;
use crate::oracle::demands::tests::{Question, graphs, harm, oracle};
use crate::run::Random;
use crate::testing::cases;
use crate::{Edge, Graph, Vertex};

/// Edges, vertices and groups of both, some of them alike.
fn candidates(graph: &Graph, most: usize, random: &mut Random) -> Vec<(Vec<Edge>, Vec<Vertex>)> {
    let (n, m, is_mixed) = (graph.n_shown_vertices(), graph.n_shown_edges(), random.below(2) == 0);
    let mut all: Vec<_> = Edge::range(m).map(|edge| (vec![edge], Vec::new())).collect();
    for _ in 0..if is_mixed { 8 } else { 3usize.saturating_sub(m) } {
        let edges = (0..random.below(4).min(m)).map(|_| Edge::new(random.below(m))).collect();
        all.push((edges, (0..random.below(2)).map(|_| Vertex::new(random.below(n))).collect()));
    }
    random.shuffle(&mut all);
    all.truncate(most);
    all
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn criticality_matches_brute_force(graph in graphs(11), k in 1..=3usize, seed: u64) {
        let mut random = Random::new(seed);
        let (oracle, listed) = (oracle(&graph, &mut random), candidates(&graph, [60, 24, 8][k - 1], &mut random));
        let (mut edges, mut vertices) = (Lists::default(), Lists::default());
        for candidate in &listed {
            edges.push(candidate.0.iter().copied());
            vertices.push(candidate.1.iter().copied());
        }
        let (order, top) = ([Order::Lost, Order::Late, Order::Delay][random.below(3)], [None, Some(5)][random.below(2)]);
        let control = Control::new().with_threads(NonZeroUsize::new(1 + random.below(3)));
        let study = Criticality::new(oracle.clone(), Candidates::new(edges, vertices).unwrap(), k, order, top, &control).unwrap();

        let intact = oracle.intact_distances();
        let (mut ranking, mut worst, mut causes) = (Vec::new(), intact.clone(), vec![u64::MAX; intact.len()]);
        for number in 0..study.count() {
            let mut question = Question::default();
            for member in crate::analysis::Sweep::members_among(listed.len(), k, number).unwrap() {
                question.edges.extend(&listed[member as usize].0);
                question.vertices.extend(&listed[member as usize].1);
            }
            let distances = question.distances(&oracle);
            ranking.push((number, harm(&oracle, &intact, &distances)));
            for demand in (0..intact.len()).filter(|&demand| intact[demand] < distances[demand]) {
                if distances[demand] > worst[demand] {
                    (worst[demand], causes[demand]) = (distances[demand], number);
                }
            }
        }
        let n_losing = ranking.iter().filter(|(_, harm)| harm.lost > 0.0).count() as u64;
        let key = |&Harm { lost, late, delay }: &Harm| [[lost, late, delay], [late, lost, delay], [delay, lost, late]][order as usize];
        ranking.sort_by(|a, b| key(&b.1).partial_cmp(&key(&a.1)).unwrap());
        ranking.truncate(top.unwrap_or(usize::MAX));

        let tally = study.run(0..study.count(), &control).unwrap();
        prop_assert_eq!(study.ranking(&tally).collect::<Vec<_>>(), ranking);
        prop_assert_eq!((study.worst_cases(&tally), tally.n_losing), ((worst, causes), n_losing));

        let (middle, small_batches) = (random.below(study.count() as usize) as u64, Control::new().with_max_memory(Some(60_000)));
        let parts = [middle..study.count(), 0..middle].map(|range| study.run(range, &small_batches).unwrap());
        prop_assert_eq!(parts.into_iter().reduce(|a, b| study.merge(a, b)), Some(tally));
    }
}
