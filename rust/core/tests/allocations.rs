//! What the paper's oracles ask of the allocator: nothing in a warm query, and little to build the compact layout.

use std::alloc::{GlobalAlloc, Layout as Allocation, System};
use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::Arc;

use ftdiam::graph::Lists;
use ftdiam::oracle::{
    CombinedOracle, DiameterOracle, EccentricityOracle, Layout, Oracle, Pool, SingleSourceDiameterOracle,
    SingleSourceStDiameterOracle, StDiameterOptions, StDiameterOracle, SwapDiameterOracle, query_many,
};
use ftdiam::run::Random;
use ftdiam::{Control, Edge, Failures, Graph, Result, Terminals, Vertex, dso};

#[derive(Clone, Copy, Default)]
struct Usage {
    allocations: usize,
    bytes: isize,
    peak_bytes: isize,
}

thread_local! {
    /// For each thread, so that tests can run side by side.
    static USAGE: Cell<Usage> = const { Cell::new(Usage { allocations: 0, bytes: 0, peak_bytes: 0 }) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: both methods pass their arguments on to `System`, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Allocation) -> *mut u8 {
        let Usage { allocations, bytes, peak_bytes } = USAGE.get();
        let bytes = bytes + layout.size() as isize;
        USAGE.set(Usage { allocations: allocations + 1, bytes, peak_bytes: peak_bytes.max(bytes) });
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Allocation) {
        USAGE.set(Usage { bytes: USAGE.get().bytes - layout.size() as isize, ..USAGE.get() });
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.take();
    (work(), USAGE.get())
}

fn one_thread<'a>() -> Control<'a> {
    Control::new().with_threads(Some(NonZeroUsize::MIN))
}

/// With the first column as sources and the last as targets.
fn grid(rows: u32, columns: u32) -> Result<(Graph, Terminals)> {
    let mut random = Random::new(0);
    let across = (0..rows * columns).filter(|v| v % columns + 1 < columns).map(|v| (v, v + 1));
    let down = (0..(rows - 1) * columns).map(|v| (v, v + columns));
    let edges = across.chain(down).map(|(u, v)| (u, v, (1 + random.below(30)) as f64 / 10.0));
    let graph = Graph::from_edges((rows * columns) as usize, edges, false)?;
    let column = |column| (0..rows).map(|row| Vertex(row * columns + column)).collect::<Vec<_>>();
    let terminals = Terminals::new(&graph, Some(&column(0)), Some(&column(columns - 1)))?;
    Ok((graph, terminals))
}

fn st_oracle(graph: &Graph, terminals: &Terminals, layout: Layout, control: &Control) -> Result<Arc<dyn Oracle>> {
    let options = StDiameterOptions { layout: Some(layout), ..StDiameterOptions::new(3) };
    Ok(StDiameterOracle::build(dso::search(graph), terminals, &options, control)?)
}

fn every_oracle(graph: &Graph, terminals: &Terminals, control: &Control) -> Result<Vec<Arc<dyn Oracle>>> {
    let (sources, targets) = (terminals.sources.members(), terminals.targets.members());
    let (from_s, from_t) =
        (dso::tree_repair(graph, sources[0], control)?, dso::fix_source(dso::search(graph), targets[0])?);
    let first = EccentricityOracle::build(from_s.clone(), Some(targets), 3, control)?;
    let second = EccentricityOracle::build(from_t.clone(), Some(sources), 3, control)?;
    let forests = dso::spanning_forests(graph, sources[0], 3, control)?;
    Ok(vec![
        EccentricityOracle::build(forests, Some(targets), 3, control)?,
        DiameterOracle::build(dso::tree_covers(graph, 3, 2, control)?, 3, control)?,
        DiameterOracle::build(dso::pivot_paths(graph, 3, 3, control)?, 3, control)?,
        SwapDiameterOracle::build(graph, None, 3, control)?,
        st_oracle(graph, terminals, Layout::Full, control)?,
        st_oracle(graph, terminals, Layout::Compact, control)?,
        st_oracle(graph, terminals, Layout::Terminal, control)?,
        first.clone(),
        CombinedOracle::build(first, second, control)?,
        SingleSourceStDiameterOracle::build(from_s.clone(), from_t, terminals, 3, control)?,
        DiameterOracle::build(dso::search(graph), 3, control)?,
        SingleSourceDiameterOracle::build(from_s.clone(), from_s, 3, control)?,
    ])
}

#[test]
fn warm_queries_do_not_allocate() -> Result<()> {
    let ((graph, terminals), control, mut random) = (grid(4, 80)?, one_thread(), Random::new(1));
    let mut scenarios = Lists::default();
    (0..300).for_each(|_| scenarios.push([(); 3].map(|()| Edge::new(random.below(graph.n_edges())))));
    let failures: Vec<Failures> = scenarios.iter().map(|edges| edges.to_vec().into()).collect();

    for (index, oracle) in every_oracle(&graph, &terminals, &control)?.into_iter().enumerate() {
        let mut session = oracle.clone().session();
        let mut ask_all = || failures.iter().try_for_each(|failures| session.query(failures, &control).map(drop));
        let ((cold, first), (warm, second)) = (measure(&mut ask_all), measure(&mut ask_all));
        cold.and(warm)?;
        assert!(first.allocations > 0 && second.allocations == 0, "oracle {index}: {}", second.allocations);

        let shared = oracle.clone();
        let sessions = Pool::new(move || shared.clone().session());
        query_many(&*oracle, &sessions, &scenarios, &control)?;
        let (answers, batch) = measure(|| query_many(&*oracle, &sessions, &scenarios, &control));
        assert!(batch.allocations < answers?.len() / 20, "oracle {index}: {} for a batch", batch.allocations);
    }
    Ok(())
}

#[test]
fn the_compact_build_peaks_far_below_quadratic_memory() -> Result<()> {
    let peak = |rows, columns, layout| -> Result<f64> {
        let (graph, terminals) = grid(rows, columns)?;
        let (oracle, usage) = measure(|| st_oracle(&graph, &terminals, layout, &one_thread()));
        oracle.map(|_| usage.peak_bytes as f64)
    };
    // Square grids keep their chains whole. Ladders have critical ones.
    for (small, large) in [((20, 20), (40, 40)), ((2, 200), (2, 800))] {
        let (low, high) = (peak(small.0, small.1, Layout::Compact)?, peak(large.0, large.1, Layout::Compact)?);
        assert!((high / low).log(4.0) < 1.7, "from {low} to {high} bytes");
        assert!(high < peak(large.0, large.1, Layout::Full)? / 5.0);
    }
    Ok(())
}

#[test]
fn a_compact_build_that_is_allowed_stays_within_max_memory() -> Result<()> {
    let (graph, terminals) = grid(2, 300)?;
    let mut outcomes = Vec::new();
    for limit in (1..12).map(|step| step * 200_000) {
        let control = one_thread().with_max_memory(Some(limit));
        let (oracle, usage) = measure(|| st_oracle(&graph, &terminals, Layout::Compact, &control));
        assert!(usage.peak_bytes as u64 <= limit, "{} bytes under a limit of {limit}", usage.peak_bytes);
        outcomes.push(oracle.is_ok());
    }
    assert!(outcomes.is_sorted() && outcomes.contains(&true) && outcomes.contains(&false), "{outcomes:?}");
    Ok(())
}
