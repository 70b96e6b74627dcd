//! Times DSOs without Python in between: `cargo bench -p ftdiam --bench dsos -- GRAPH_FILE DSO...`.
//!
//! Each DSO gets a line of tab-separated fields: its name, the failures in a query, the seconds to build it on one
//! thread, its bytes, the seconds for a query, and its mean and worst stretch. `benches/dsos.py` makes tables of them.
//! All failures lie on the shortest path of the pair that is asked, because any other answer is a plain look-up.

use std::collections::HashMap;
use std::hint::black_box;
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ftdiam::formats::{self, ReadOptions};
use ftdiam::graph::{Direction, EdgeMask};
use ftdiam::run::Random;
use ftdiam::search::Dijkstra;
use ftdiam::store::Index;
use ftdiam::{Control, Edge, Error, Failures, Graph, Result, Vertex, dso, with_network};

/// Enough to last a tenth of a second on a small graph. On a large one, finding their paths would take too long.
const QUERIES: RangeInclusive<usize> = 20_000..=500_000;
const MOST_SOURCES: usize = 5000;
/// The vertices and edges that the searches for the queries' paths may visit in all.
const PATH_SEARCH_STEPS: usize = 30_000_000;
/// For the timed queries, and again for those that are checked.
const TIME_LIMIT: Duration = Duration::from_secs(1);

struct Query {
    source: Vertex,
    target: Vertex,
    failures: Rc<Failures>,
}

type Ask<'a> = Box<dyn FnMut(&Query) -> Result<f64> + 'a>;

/// The DSO, and how many failures its queries have.
fn build(name: &str, graph: &Graph, source: Vertex, control: &Control) -> Result<(Index, usize)> {
    Ok(match (name, name.strip_prefix("EntryTable=").map(str::parse)) {
        ("Search", _) => (Index::AllPairs(dso::search(graph)), 3),
        ("Hierarchy", _) => (Index::AllPairs(dso::hierarchy(graph, control)?), 3),
        ("SingleFailure", _) => (Index::AllPairs(dso::single_failure(graph, control)?), 1),
        ("TreeRepair", _) => (Index::SingleSource(dso::tree_repair(graph, source, control)?), 3),
        ("TwoStretch", _) => (Index::SingleSource(dso::two_stretch(graph, source, control)?), 1),
        ("SpanningForests", _) => (Index::SingleSource(dso::spanning_forests(graph, source, 3, control)?), 3),
        (_, Some(Ok(epsilon))) => (Index::SingleSource(dso::entry_table(graph, source, epsilon, control)?), 1),
        _ => return Err(Error::Dso(format!("{name} is no DSO; give a class name, or EntryTable=EPSILON"))),
    })
}

/// Bridges do not fail, because they make for cheap answers.
fn queries(graph: &Graph, sources: &[Vertex], f: usize, control: &Control) -> Result<Vec<Query>> {
    let (mut queries, mut random) = (Vec::new(), Random::new(1));
    let count = (10 * PATH_SEARCH_STEPS / graph.n_vertices()).clamp(*QUERIES.start(), *QUERIES.end());
    with_network!(graph, network => {
        let (mut search, bridges) = (Dijkstra::new(network), graph.bridges(control)?);
        for &source in sources {
            search.run(network.adjacency(Direction::Forward), source, &EdgeMask::new(graph.n_edges()), control)?;
            for _ in 0..count / sources.len() {
                let target = search.reached()[random.below(search.reached().len())];
                let path = search.path_to_root(network, target);
                let path: Vec<Edge> = path.filter(|edge| bridges.binary_search(edge).is_err()).collect();
                if !path.is_empty() {
                    let failures = Failures::new(graph, (0..f).map(|_| path[random.below(path.len())].0))?;
                    queries.push((source, target, failures));
                }
            }
        }
    });
    random.shuffle(&mut queries);
    // Equal failures are shared, so that reading a query adds no cache miss to its time.
    let mut shared = HashMap::new();
    let query = |(source, target, failures): &(_, _, Failures)| {
        let failures = shared.entry(failures.edges().to_vec()).or_insert_with(|| Rc::new(failures.clone()));
        Query { source: *source, target: *target, failures: failures.clone() }
    };
    Ok(queries.iter().map(query).collect())
}

fn open<'a>(index: Index, control: &'a Control) -> Ask<'a> {
    let mut answer = [0.0];
    match index {
        Index::AllPairs(dso) => {
            let mut session = dso.session();
            Box::new(move |query| {
                session.distances(&[query.source], &[query.target], &query.failures, &mut answer, control)?;
                Ok(answer[0])
            })
        }
        Index::SingleSource(dso) => {
            let mut session = dso.session();
            Box::new(move |query| {
                session.distances(&[query.target], &query.failures, &mut answer, control).map(|()| answer[0])
            })
        }
        Index::Oracle(_) => unreachable!("only DSOs are built here"),
    }
}

fn measure(name: &str, graph: &Graph, control: &Control) -> Result<()> {
    let mut random = Random::new(0);
    let n_sources = (PATH_SEARCH_STEPS / (graph.n_vertices() + graph.n_edges())).clamp(2, MOST_SOURCES);
    let mut sources: Vec<Vertex> = (0..n_sources).map(|_| Vertex::new(random.below(graph.n_vertices()))).collect();
    let start = Instant::now();
    let (index, f) = build(name, graph, sources[0], control)?;
    let build_seconds = start.elapsed().as_secs_f64();
    let about: &dyn dso::Dso = match &index {
        Index::AllPairs(dso) => &**dso,
        Index::SingleSource(dso) => {
            sources.truncate(1);
            &**dso
        }
        Index::Oracle(_) => unreachable!("only DSOs are built here"),
    };
    let queries = queries(graph, &sources, f, control)?;
    if queries.is_empty() {
        return Err(Error::Graph("the sampled paths have only bridges, so there is no failure to time".into()));
    }
    let mut ask = open(index.clone(), control);

    // Written once before, so that its pages exist.
    let mut answers = vec![f64::NAN; queries.len()];
    answers.clear();
    let start = Instant::now();
    for batch in queries.chunks(64).take_while(|_| start.elapsed() < TIME_LIMIT) {
        batch.iter().try_for_each(|query| ask(black_box(query)).map(|answer| answers.push(answer)))?;
    }
    let query_seconds = start.elapsed().as_secs_f64() / answers.len() as f64;

    // Each exact DSO is held to another one.
    let referee = match (sources.len(), name) {
        (_, "Search") => "Hierarchy",
        (1, name) if name != "TreeRepair" => "TreeRepair",
        _ => "Search",
    };
    let mut truth = open(build(referee, graph, sources[0], control)?.0, control);
    let (start, mut stretches) = (Instant::now(), Vec::new());
    for (query, &answer) in queries.iter().zip(&answers).take_while(|_| start.elapsed() < TIME_LIMIT) {
        let truth = truth(query)?;
        assert!(truth <= answer && answer <= about.stretch() * truth, "{name} answers {answer} for {truth}");
        stretches.push(if answer == truth { 1.0 } else { answer / truth });
    }
    let (mean, worst) =
        (stretches.iter().sum::<f64>() / stretches.len() as f64, stretches.iter().copied().fold(1.0, f64::max));
    println!("{name}\t{f}\t{build_seconds}\t{}\t{query_seconds}\t{mean}\t{worst}", about.nbytes());
    Ok(())
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let Some(file) = arguments.next() else {
        eprintln!("usage: cargo bench -p ftdiam --bench dsos -- GRAPH_FILE DSO...");
        return Ok(());
    };
    let control = Control::new().with_threads(Some(NonZeroUsize::MIN));
    let graph = formats::read(file, &ReadOptions::default(), &control)?.graph;
    arguments.try_for_each(|name| measure(&name, &graph, &control))
}
