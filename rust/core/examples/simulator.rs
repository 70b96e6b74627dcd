//! The crate inside a simulator: build once, save and load, then give each thread a session of its own.
//!
//! Usage: cargo run --release -p ftdiam --example simulator

use std::sync::Arc;

use ftdiam::oracle::Oracle;
use ftdiam::oracle::exact::{ExactOptions, ExactOracle};
use ftdiam::run::Random;
use ftdiam::store::{self, Index};
use ftdiam::{Control, Edge, Error, Failures, Graph, Result, Terminals};

const SITES: u32 = 60;
const STEPS: usize = 5000;
const MOST_DOWN: usize = 3;

/// A ring of sites, with an express link from every fifth to the tenth after it.
fn network() -> Result<Graph> {
    let ring = (0..SITES).map(|site| (site, (site + 1) % SITES, 10.0));
    let express = (0..SITES).step_by(5).map(|site| (site, (site + 10) % SITES, 45.0));
    Graph::from_edges(SITES as usize, ring.chain(express), false)
}

/// At each step a link breaks and the oldest fault is mended. Returns the worst finite value, and the steps with a cut.
fn simulate(oracle: Arc<dyn Oracle>, seed: u64) -> Result<(f64, usize)> {
    let (mut random, n_edges) = (Random::new(seed), oracle.graph().n_edges());
    let (mut session, control) = (oracle.session(), Control::new());
    let (mut down, mut failures) = ([Edge(0); MOST_DOWN], Failures::none());
    let (mut worst, mut cuts) = (0.0, 0);
    for step in 0..STEPS {
        down[step % MOST_DOWN] = Edge::new(random.below(n_edges));
        failures.assign(down);
        match session.query(&failures, &control)? {
            f64::INFINITY => cuts += 1,
            value => worst = value.max(worst),
        }
    }
    Ok((worst, cuts))
}

/// The intact value, and the outcome of each run.
fn run() -> Result<(f64, Vec<(f64, usize)>)> {
    let (graph, control) = (network()?, Control::new());
    let built = ExactOracle::build(&graph, &Terminals::all(&graph)?, &ExactOptions::default(), &control)?;

    let path = std::env::temp_dir().join(format!("ring-{}.ftd", std::process::id()));
    store::save(&path, &Index::Oracle(built), &[], &control)?;
    let loaded = store::load(&path, &control)?;
    std::fs::remove_file(&path)?;
    let Index::Oracle(oracle) = loaded.index else { return Err(Error::Graph("the file holds no oracle".into())) };

    let runs = std::thread::scope(|scope| {
        let threads = [1, 2].map(|seed| {
            let oracle = oracle.clone();
            scope.spawn(move || simulate(oracle, seed))
        });
        threads.into_iter().map(|thread| thread.join().expect("queries do not panic")).collect::<Result<_>>()
    })?;
    Ok((oracle.intact(), runs))
}

fn main() -> Result<()> {
    let (intact, runs) = run()?;
    println!("intact: {intact}");
    for (worst, cuts) in runs {
        println!("worst: {worst}; cut in {cuts} of {STEPS} steps");
    }
    Ok(())
}

#[test]
fn failures_lengthen_some_routes_and_cut_others() {
    let (intact, runs) = run().unwrap();
    assert!(runs.len() == 2 && runs.iter().all(|&(worst, cuts)| worst > intact && (1..STEPS / 2).contains(&cuts)));
}
