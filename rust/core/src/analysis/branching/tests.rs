//! The branching against every set of failures.

use std::num::NonZeroUsize;
use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::analysis::Candidates;
use crate::graph::{Lists, Parts};
use crate::oracle::Oracle;
use crate::oracle::demands::tests::{Question, graphs, oracle};
use crate::oracle::exact::{ExactOptions, ExactOracle};
use crate::run::Random;
use crate::testing::cases;
use crate::{Control, Edge, Graph, Terminals, Vertex};

const INF: f64 = f64::INFINITY;

type Listed = Vec<(Vec<Edge>, Vec<Vertex>)>;

/// A few junctions with chains between them and trees on them. Half of the directed ones have every arc both ways.
fn backbone(seed: u64) -> Graph {
    let mut random = Random::new(seed);
    let (junctions, mut edges) = (2 + random.below(3), Vec::new());
    let mut n = junctions;
    for _ in 0..3 + random.below(4) {
        let (mut last, count) = (random.below(junctions), random.below(4));
        for vertex in (n..n + count).chain([random.below(junctions)]) {
            edges.push((std::mem::replace(&mut last, vertex), vertex));
        }
        n += count;
    }
    for _ in 0..random.below(4) {
        edges.extend([(random.below(n), n)].repeat(1 + random.below(5) / 4));
        n += 1;
    }
    let palette = [&[1.0][..], &[0.0, 1.0, 2.0], &[1.0, 3.0, 8.0, 20.0]][random.below(3)];
    let mut edges: Vec<_> =
        edges.into_iter().map(|(u, v)| (u as u32, v as u32, palette[random.below(palette.len())])).collect();
    let (directed, is_mirrored) = (random.below(3) == 0, random.below(2) == 0);
    for (u, v, length) in if directed { edges.clone() } else { Vec::new() } {
        edges.extend((is_mirrored || random.below(5) > 0).then_some((
            v,
            u,
            length + f64::from(!is_mirrored && u % 2 == 0),
        )));
    }
    Graph::from_edges(n, edges, directed).unwrap()
}

fn any_graph() -> impl Strategy<Value = Graph> {
    prop_oneof![1 => graphs(7), 2 => any::<u64>().prop_map(backbone)]
}

/// Edges, links, vertices, or a mix with groups.
fn candidates(graph: &Graph, most: usize, random: &mut Random) -> (Listed, Candidates) {
    let (n, m, twins) = (graph.n_shown_vertices(), graph.n_shown_edges(), graph.twins(&Control::new()).unwrap());
    let edges = Edge::range(m).map(|edge| (vec![edge], Vec::new()));
    let twin = |edge: Edge| twins.get(edge.index()).copied().filter(|&twin| twin != Edge::NONE);
    let links = Edge::range(m).filter(|&edge| twin(edge).is_none_or(|twin| edge < twin));
    let mut listed: Listed = match random.below(7) {
        0 => edges.collect(),
        1 => Vertex::range(n).map(|vertex| (Vec::new(), vec![vertex])).collect(),
        2 => {
            let mut group = |_| {
                let members = (0..random.below(4).min(m)).map(|_| Edge::new(random.below(m))).collect();
                (members, (0..random.below(3) / 2).map(|_| Vertex::new(random.below(n))).collect())
            };
            (0..6).map(&mut group).chain(edges).collect()
        }
        _ => links.map(|edge| ([edge].into_iter().chain(twin(edge)).collect(), Vec::new())).collect(),
    };
    random.shuffle(&mut listed);
    listed.truncate(most.min(listed.len().saturating_sub(random.below(4) / 3 * 2)));
    let (mut edges, mut vertices) = (Lists::default(), Lists::default());
    for candidate in &listed {
        edges.push(candidate.0.iter().copied());
        vertices.push(candidate.1.iter().copied());
    }
    (listed, Candidates::new(edges, vertices).unwrap())
}

fn question(listed: &Listed, members: impl IntoIterator<Item = u32>) -> Question {
    let mut question = Question::default();
    for (edges, vertices) in members.into_iter().map(|member| &listed[member as usize]) {
        question.edges.extend(edges);
        question.vertices.extend(vertices);
    }
    question
}

fn subsets(n: u32, k: usize) -> Vec<Vec<u32>> {
    let mut all = vec![Vec::new()];
    for member in 0..n {
        all.extend(all.clone().into_iter().filter(|set| set.len() < k).map(|set| [set, vec![member]].concat()));
    }
    all
}

/// The distance of each pair that counts.
type Truth = Box<dyn Fn(&Question) -> Vec<([Vertex; 2], f64)>>;

fn problem(graph: &Graph, random: &mut Random) -> (Arc<dyn Oracle>, Truth) {
    if random.below(3) == 0 {
        let oracle = oracle(graph, random);
        let (shared, intact) = (oracle.clone(), oracle.intact_distances());
        let truth = move |question: &Question| {
            let pairs = shared.demands().pairs.iter().copied().zip(question.distances(&shared));
            pairs.zip(&intact).filter(|(_, intact)| **intact < INF).map(|(pair, _)| pair).collect()
        };
        return (oracle, Box::new(truth));
    }
    let plain = Graph::from_parts(Parts { n_zones: 0, ..graph.to_parts() }).unwrap();
    let sides =
        if random.below(2) == 0 { Terminals::all(&plain).unwrap() } else { crate::testing::terminals(&plain, random) };
    let terminals = Terminals::new(graph, Some(sides.sources.members()), Some(sides.targets.members())).unwrap();
    let oracle = ExactOracle::build(graph, &terminals, &ExactOptions::default(), &Control::new()).unwrap();
    let graph = graph.clone();
    let truth = move |question: &Question| {
        let (table, alive) = (question.table(&graph), |end: &&Vertex| !question.vertices.contains(end));
        let pairs = sides
            .sources
            .members()
            .iter()
            .filter(alive)
            .flat_map(|&s| sides.targets.members().iter().filter(alive).map(move |&t| [s, t]));
        pairs.map(|[s, t]| ([s, t], table[s][t])).collect()
    };
    (oracle, Box::new(truth))
}

/// After a rough round, in ranges that come in the wrong order.
fn best_of(attack: &Attack, pieces: u64, truth: Option<f64>, control: &Control) -> Option<Best> {
    let (mut best, length) = (None::<Best>, attack.count().div_ceil(pieces).max(1));
    for (tolerance, is_scouting) in
        [(0.1, true), (0.5, false), (0.0, false)].into_iter().skip(if pieces == 1 { 2 } else { 0 })
    {
        let mut upper = 0.0f64;
        for first in (0..attack.count() as usize).step_by(length as usize).rev() {
            let round = Round { floor: best.as_ref().map(|best| best.rank), tolerance, is_scouting, deadline: None };
            let outcome = attack.run(first as u64..attack.count().min(first as u64 + length), round, control).unwrap();
            (best, upper) = (outcome.best.or(best), upper.max(outcome.upper.unwrap()));
        }
        let value = best.as_ref().map_or(0.0, |best| best.value);
        assert!(
            is_scouting
                || (upper.max(value) >= truth.unwrap_or(0.0) && upper <= (1.0 + tolerance) * truth.unwrap_or(0.0))
        );
    }
    best.map(|best| attack.settle(best.rank, control).unwrap())
}

proptest! {
    #![proptest_config(cases(700))]

    #[test]
    fn the_worst_attack_matches_every_set(graph in any_graph(), k in 1..=4usize, seed: u64) {
        let mut random = Random::new(seed);
        let ((oracle, truth), (listed, candidates)) = (problem(&graph, &mut random), candidates(&graph, [40, 30, 16, 11][k - 1], &mut random));
        let distances = |members: &[u32]| truth(&question(&listed, members.iter().copied()));
        let (mut truth, mut smallest_cut) = (None::<f64>, None::<usize>);
        for members in subsets(listed.len() as u32, k) {
            for (_, distance) in distances(&members) {
                match distance {
                    INF => smallest_cut = Some(smallest_cut.unwrap_or(k).min(members.len())),
                    _ => truth = Some(truth.unwrap_or(0.0).max(distance)),
                }
            }
        }
        let results = [(1, 1, false), (3, 2, true), (3, 1000, false), (1, 1, true)].map(|(threads, pieces, is_forced)| {
            let control = Control::new().with_threads(NonZeroUsize::new(threads));
            let attack = Attack::with_shortcuts(&*oracle, candidates.clone(), k, is_forced, &control).unwrap();
            (best_of(&attack, pieces, truth, &control), attack.cut(&control).unwrap())
        });
        prop_assert!(results.iter().all(|result| *result == results[0]), "{:?}", results);
        let [(best, cut), ..] = results;
        prop_assert_eq!((best.as_ref().map(|best| best.value), cut.as_ref().map(Vec::len)), (truth, smallest_cut));
        prop_assert!(cut.is_none_or(|cut| distances(&cut).iter().any(|&(_, distance)| distance == INF)));
        if let Some(Best { value, pair, candidates, .. }) = best {
            prop_assert!(candidates.len() <= k && distances(&candidates).contains(&(pair, value)));
            for position in 0..candidates.len() {
                prop_assert!(!distances(&[&candidates[..position], &candidates[position + 1..]].concat()).contains(&(pair, value)));
            }
        }
    }

    #[test]
    fn availability_holds_the_sum_over_every_set(graph in any_graph(), seed: u64) {
        let mut random = Random::new(seed);
        let (oracle, (listed, candidates)) = (oracle(&graph, &mut random), candidates(&graph, 8, &mut random));
        let palette = [&[0.001][..], &[0.3, 0.05], &[0.0, 1.0, 0.5, 1e-7, 0.01, 0.01]][random.below(3)];
        let probabilities: Vec<f64> = listed.iter().map(|_| palette[random.below(palette.len())]).collect();
        let mut truths = vec![0.0; oracle.demands().pairs.len()];
        for members in subsets(listed.len() as u32, listed.len()) {
            let mass: f64 = probabilities.iter().zip(0..).map(|(&p, member)| if members.contains(&member) { p } else { 1.0 - p }).product();
            for (demand, distance) in question(&listed, members).distances(&oracle).into_iter().enumerate() {
                truths[demand] += mass * f64::from(distance == INF || oracle.limits().get(demand).is_some_and(|&limit| distance > limit));
            }
        }
        let tolerance = [0.0, 0.01, 3.0][random.below(3)];
        let later = std::time::Instant::now() + std::time::Duration::from_secs(600);
        let [found, same] = [(1, None), (3, Some(later))].map(|(threads, deadline)| {
            let control = Control::new().with_threads(NonZeroUsize::new(threads));
            Availability::new(&oracle, candidates.clone(), &probabilities, Effort { tolerance, deadline }, &control).unwrap()
        });
        prop_assert_eq!(&found, &same);
        for (&Downtime { low, high, is_tight, .. }, truth) in found.demands.iter().zip(truths) {
            // The sum above has rounding errors of its own.
            prop_assert!(low <= truth * (1.0 + 1e-13) && truth * (1.0 - 1e-13) <= high, "{} is not in {}..{}", truth, low, high);
            prop_assert!(is_tight && high - low <= (tolerance * low).max(1e-12));
        }
    }
}
