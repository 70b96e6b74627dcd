//! Demands and routes against Floyd and Warshall on a graph that is rebuilt for each scenario.

use proptest::prelude::*;

use super::*;
use crate::graph::{Parts, Scenario};
use crate::oracle::exact::{ExactOptions, ExactOracle, Unreachable};
use crate::run::Random;
use crate::store::{self, Index};
use crate::testing::{self, cases};
use crate::{Edge, Error, Failures, Vertex, dso};

const INF: f64 = f64::INFINITY;

/// Some are full of chains and hanging trees, and some have zones.
pub fn graphs(most_vertices: u32) -> impl Strategy<Value = Graph> {
    let dense = any::<bool>().prop_flat_map(move |directed| testing::graphs(most_vertices, directed));
    let sparse = any::<(bool, u64)>().prop_map(move |(directed, seed)| {
        testing::archipelago(1 + seed as u32 % 2, most_vertices, 4, directed, &mut Random::new(seed))
    });
    (prop_oneof![dense, sparse], 0..4usize).prop_map(|(graph, zones)| {
        let n_zones = if graph.is_directed() { zones.min(graph.n_vertices()) } else { 0 };
        Graph::from_parts(Parts { n_zones, ..graph.to_parts() }).unwrap()
    })
}

fn some_vertices(graph: &Graph, count: usize, random: &mut Random) -> Vec<Vertex> {
    (0..count).map(|_| Vertex::new(random.below(graph.n_shown_vertices()))).collect()
}

pub fn oracle(graph: &Graph, random: &mut Random) -> Arc<DemandOracle> {
    let (count, control) = (1 + random.below(14), Control::new());
    let [sources, targets] = [(); 2].map(|()| some_vertices(graph, count, random));
    let mut demands =
        Demands { pairs: sources.into_iter().zip(targets).map(Into::into).collect(), ..Demands::default() };
    let mut method =
        [Method::Trees(u64::MAX), Method::Trees(u64::MAX), Method::Trees(0), Method::Listed][random.below(4)];
    if let side @ (0 | 1) = random.below(5) {
        demands.pairs.iter_mut().for_each(|pair| pair[side] = Vertex::NONE);
        (demands.facilities, method) = (some_vertices(graph, 1 + random.below(3), random), Method::Trees(0));
    }
    demands.volumes = (0..count * random.below(2)).map(|_| random.below(9) as f64 / 4.0).collect();
    let oracle = DemandOracle::build_with(graph, demands, Some(method), &control).unwrap();
    let limit = |intact: f64| [intact, intact * 1.5, intact * 2.0, intact / 2.0, INF][random.below(5)];
    let limits: Vec<f64> = oracle.intact_distances().into_iter().map(limit).collect();
    oracle.with_limits(if random.below(4) == 0 { Vec::new() } else { limits }, &control).unwrap()
}

/// What is asked, before the code under test has seen it.
#[derive(Debug, Default)]
pub struct Question {
    pub edges: Vec<Edge>,
    pub vertices: Vec<Vertex>,
    pub lengths: Vec<(Edge, f64)>,
}

impl Question {
    fn random(graph: &Graph, random: &mut Random) -> Self {
        let m = graph.n_shown_edges();
        let edges =
            |random: &mut Random| (0..random.below(4).min(m)).map(|_| Edge::new(random.below(m))).collect::<Vec<_>>();
        let unit = graph.lengths().iter().copied().filter(|&length| length > 0.0).fold(INF, f64::min).min(1e22);
        let unit = if unit == 1e22 { 1.0 } else { 2f64.powi(unit.log2() as i32) };
        let (failed, slowed) =
            (edges(random), (0..[1, 1, 6][random.below(3)]).flat_map(|_| edges(random)).collect::<Vec<_>>());
        let slower =
            |edge| (edge, graph.lengths()[edge] + unit * [0.0, 1.0, 2.0, 7.0, 2f64.powi(31), INF][random.below(6)]);
        let lengths = slowed.into_iter().map(slower).collect();
        Self { edges: failed, lengths, vertices: some_vertices(graph, random.below(6).saturating_sub(3), random) }
    }

    fn scenario(&self, graph: &Graph) -> Scenario {
        let mut scenario = Scenario::new(graph, &self.edges, &self.vertices);
        scenario.slow(graph, &self.lengths).unwrap();
        scenario
    }

    fn lengths(&self, graph: &Graph) -> Vec<f64> {
        let mut lengths = graph.lengths().to_vec();
        self.lengths.iter().for_each(|&(edge, length)| lengths[edge] = lengths[edge].max(length));
        let is_lost = |edge: &Edge| {
            self.edges.contains(edge) || graph.shown_ends(*edge).iter().any(|end| self.vertices.contains(end))
        };
        Edge::range(lengths.len()).filter(is_lost).for_each(|edge| lengths[edge] = INF);
        lengths
    }

    /// Between shown vertices.
    pub fn table(&self, graph: &Graph) -> Vec<Vec<f64>> {
        let rebuilt = Graph::new(graph.n_vertices(), graph.ends().to_vec(), self.lengths(graph), graph.is_directed());
        let (all, shown) =
            (testing::all_distances(&rebuilt.unwrap(), &Failures::none()), Vertex::range(graph.n_shown_vertices()));
        let distance = |s, t| if self.vertices.contains(&s) { INF } else { all[s][graph.arrival(t)] };
        shown.clone().map(|s| shown.clone().map(|t| distance(s, t)).collect()).collect()
    }

    /// By demand.
    pub fn distances(&self, oracle: &DemandOracle) -> Vec<f64> {
        let (table, Demands { pairs, facilities, .. }) = (self.table(oracle.graph()), oracle.demands());
        let distance = |pair: &[Vertex; 2]| {
            let with = |facility| pair.map(|end| if end == Vertex::NONE { facility } else { end });
            facilities
                .iter()
                .copied()
                .map(with)
                .chain(facilities.is_empty().then_some(*pair))
                .map(|[s, t]| table[s][t])
                .fold(INF, f64::min)
        };
        pairs.iter().map(distance).collect()
    }

    fn check_route(&self, graph: &Graph, route: &dso::Route, expected: f64) -> Option<[Vertex; 2]> {
        assert_eq!((route.distance, route.edges.is_some()), (expected, expected < INF));
        let (edges, visited, lengths) = (route.edges.as_ref()?, route.vertices(graph)?, self.lengths(graph));
        let plain = Graph::from_parts(Parts { n_zones: 0, ..graph.to_parts() }).unwrap();
        assert_eq!(testing::walk(&plain, route.source, edges), visited);
        assert_eq!(edges.iter().map(|&edge| lengths[edge]).sum::<f64>(), expected);
        let stops = visited.get(1..edges.len()).unwrap_or_default();
        assert!(stops.iter().all(|stop| stop.index() >= graph.n_zones()), "it passes through a zone");
        assert!(stops.iter().all(|stop| visited.iter().filter(|&other| other == stop).count() == 1), "it has a cycle");
        Some([visited[0], visited[edges.len()]])
    }
}

pub fn harm(oracle: &DemandOracle, intact: &[f64], distances: &[f64]) -> Harm {
    let mut harm = Harm::default();
    for (demand, (&before, &after)) in
        intact.iter().zip(distances).enumerate().filter(|(_, (before, _))| **before < INF)
    {
        let volume = oracle.demands().volumes.get(demand).copied().unwrap_or(1.0);
        if after == INF {
            harm.lost += volume;
        } else {
            harm.late += volume * f64::from(oracle.limits().get(demand).is_some_and(|&limit| after > limit));
            harm.delay += volume * (after - before);
        }
    }
    harm
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn demands_match_brute_force(graph in graphs(12), seed: u64) {
        let (mut random, control) = (Random::new(seed), Control::new());
        let oracle = oracle(&graph, &mut random);
        let (intact, mut session) = (Question::default().distances(&oracle), oracle.clone().demand_session());
        prop_assert_eq!(&oracle.intact_distances(), &intact);
        for _ in 0..12 {
            let question = Question::random(&graph, &mut random);
            let (scenario, expected) = (question.scenario(&graph), question.distances(&oracle));
            let (impact, mut distances) = (session.impact(&scenario, &control).unwrap(), intact.clone());
            for (&demand, &distance) in impact.demands.iter().zip(&impact.distances) {
                prop_assert!(std::mem::replace(&mut distances[demand as usize], distance) < distance);
            }
            prop_assert_eq!(&distances, &expected, "{:?}", question);
            prop_assert_eq!(impact.harm, harm(&oracle, &intact, &expected));

            let routed = (0..intact.len()).filter(|&demand| intact[demand] < INF);
            let first_longest = routed.rev().max_by(|&a, &b| expected[a].total_cmp(&expected[b]));
            let longest = (first_longest.map_or(0.0, |demand| expected[demand]), first_longest.map(|demand| demand as u32));
            prop_assert_eq!(session.longest(&scenario, &control).unwrap(), longest);

            let demand = random.below(intact.len());
            let route = session.route(demand, &scenario, &control).unwrap();
            let Demands { pairs, facilities, .. } = oracle.demands();
            for (end, asked) in question.check_route(&graph, &route, expected[demand]).into_iter().flatten().zip(pairs[demand]) {
                prop_assert!(end == asked || (asked == Vertex::NONE && facilities.contains(&end)));
            }
        }
    }

    #[test]
    fn routes_match_brute_force(graph in graphs(16), seed: u64) {
        let (mut random, control) = (Random::new(seed), Control::new());
        let dsos = [dso::search(&graph), dso::hierarchy(&graph, &control).unwrap()];
        let (mut routings, all) = (dsos.map(dso::Routing::new), Vertex::range(graph.n_shown_vertices()).collect::<Vec<_>>());
        for _ in 0..8 {
            let question = Question::random(&graph, &mut random);
            let (scenario, table) = (question.scenario(&graph), question.table(&graph));
            for routing in &mut routings {
                prop_assert_eq!(routing.table(&scenario, &all, &all, &control).unwrap(), table.concat());
                for pair in some_vertices(&graph, 16, &mut random).as_chunks().0 {
                    let route = routing.route(&scenario, *pair, &control).unwrap();
                    let ends = question.check_route(&graph, &route, table[pair[0]][pair[1]]);
                    prop_assert!(ends.is_none_or(|ends| ends == *pair));
                }
            }
        }
    }

    #[test]
    fn the_exact_oracle_heeds_new_lengths(graph in graphs(10), seed: u64, skips: bool) {
        let (mut random, control) = (Random::new(seed), Control::new());
        let [sources, targets] = [(); 2].map(|()| some_vertices(&graph, 1 + random.below(6), &mut random));
        let unreachable = if skips { Unreachable::Skip } else { Unreachable::Infinite };
        let terminals = Terminals::new(&graph, Some(&sources), Some(&targets)).unwrap();
        let options = ExactOptions { unreachable, ..ExactOptions::default() };
        let mut session = ExactOracle::build(&graph, &terminals, &options, &control).unwrap().exact_session();
        for _ in 0..10 {
            let question = Question::random(&graph, &mut random);
            let (scenario, table) = (question.scenario(&graph), question.table(&graph));
            let pairs = sources.iter().flat_map(|&s| targets.iter().map(move |&t| [s, t]));
            let alive = pairs.filter(|pair| !pair.iter().any(|end| question.vertices.contains(end)));
            let truth = alive.map(|[s, t]| table[s][t]).filter(|&distance| !skips || distance < INF).fold(0.0, f64::max);
            let story = session.explain_in(&scenario, &control).unwrap();
            prop_assert_eq!(story.worst.value, truth, "{:?}", question);
            if let Some([source, _]) = story.worst.pair {
                let ends = question.check_route(&graph, &dso::Route { distance: truth, edges: story.path, source }, truth);
                prop_assert!(ends.is_none_or(|ends| Some(ends) == story.worst.pair));
            }
            let (lower, upper) = session.bounds_in(&scenario, 0.3, &control).unwrap();
            prop_assert!(lower <= truth && truth <= upper && upper <= 1.3 * lower);
        }
    }
}

proptest! {
    #![proptest_config(cases(25))]

    #[test]
    fn it_is_saved_and_forged_copies_do_no_harm(graph in graphs(8), seed: u64) {
        store::testing::check(&Index::Oracle(oracle(&graph, &mut Random::new(seed))), 40, seed);
    }
}

#[test]
fn a_bad_new_length_is_refused() {
    let graph = Graph::from_edges(2, [(0, 1, 2.0)], false).unwrap();
    for length in [1.9, f64::NAN, -INF, 1e300] {
        assert!(matches!(Scenario::default().slow(&graph, &[(Edge(0), length)]), Err(Error::Query(_))));
    }
}

#[test]
fn edges_that_slow_down_on_one_chain_add_up() {
    let (path, control) =
        (Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 2.0), (2, 3, 4.0)], false).unwrap(), Control::new());
    let demands = Demands { pairs: vec![[Vertex(0), Vertex(3)]], ..Demands::default() };
    let scenario = Question { lengths: vec![(Edge(0), 10.0), (Edge(2), 100.0)], ..Question::default() }.scenario(&path);
    let mut session = DemandOracle::build(&path, demands, &control).unwrap().demand_session();
    assert_eq!(session.impact(&scenario, &control).unwrap().distances, [112.0]);
}
