//! Many queries on one oracle: sessions that are kept for reuse, and batches on all cores.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use super::{Oracle, Session};
use crate::graph::Lists;
use crate::{Control, Edge, Error, Failures, Result};

/// Long enough to hide the cost of handing it out.
const LONGEST_CHUNK: usize = 256;
/// Slow scenarios are rare and very slow, so threads only finish together if there are many chunks.
const CHUNKS_PER_THREAD: usize = 64;

/// Idle sessions. A session is as large as the graph, so making one for each call would dwarf a fast query.
///
/// It keeps as many as were ever leased at the same time.
///
/// ```
/// # use ftdiam::oracle::{DiameterOracle, Oracle, Pool};
/// # use ftdiam::{Control, Failures, Graph, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = DiameterOracle::build(dso::search(&graph), 1, &control)?;
/// let sessions = Pool::new(move || oracle.clone().session());
/// // Any thread may do this.
/// assert_eq!(sessions.lease().query(&Failures::none(), &control)?, 2.0);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub struct Pool<S> {
    idle: Mutex<Vec<S>>,
    open: Box<dyn Fn() -> S + Send + Sync>,
}

impl<S> Pool<S> {
    pub fn new(open: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self { idle: Mutex::default(), open: Box::new(open) }
    }

    /// A session, which comes back when the lease is dropped.
    pub fn lease(&self) -> Lease<'_, S> {
        let session = self.with_idle(Vec::pop).flatten().unwrap_or_else(&self.open);
        Lease { pool: self, session: Some(session) }
    }

    /// Never waits for long: in a forked child, the thread that holds the lock may not exist.
    fn with_idle<T>(&self, action: impl FnOnce(&mut Vec<S>) -> T) -> Option<T> {
        const TRIES: usize = 100;
        let mut idle = (0..TRIES).find_map(|_| self.idle.try_lock().inspect_err(|_| std::thread::yield_now()).ok())?;
        Some(action(&mut idle))
    }
}

/// A session that is borrowed from a [`Pool`], which has an example.
pub struct Lease<'a, S> {
    pool: &'a Pool<S>,
    session: Option<S>,
}

impl<S> Deref for Lease<'_, S> {
    type Target = S;

    fn deref(&self) -> &S {
        self.session.as_ref().expect("held until the drop")
    }
}

impl<S> DerefMut for Lease<'_, S> {
    fn deref_mut(&mut self) -> &mut S {
        self.session.as_mut().expect("held until the drop")
    }
}

impl<S> Drop for Lease<'_, S> {
    fn drop(&mut self) {
        self.pool.with_idle(|idle| idle.extend(self.session.take()));
    }
}

/// The answers to all `scenarios`, from sessions of `oracle`. No query allocates once the sessions are warm.
///
/// All scenarios are checked before any is answered.
///
/// # Errors
/// [`Error::Query`], with the number of the scenario, for an unknown edge or too many failures.
///
/// # Examples
/// ```
/// # use ftdiam::oracle::{Oracle, Pool, TableOracle, query_many};
/// # use ftdiam::{Control, Edge, Graph, Terminals, graph::Lists};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = TableOracle::build(&graph, &Terminals::all(&graph)?, &control)?;
/// let (shared, mut scenarios) = (oracle.clone(), Lists::default());
/// scenarios.push([Edge(1)]);
/// scenarios.push([]);
/// let sessions = Pool::new(move || shared.clone().session());
/// assert_eq!(query_many(&*oracle, &sessions, &scenarios, &control)?, [6.0, 2.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn query_many(
    oracle: &dyn Oracle,
    sessions: &Pool<Box<dyn Session>>,
    scenarios: &Lists<Edge>,
    control: &Control,
) -> Result<Vec<f64>> {
    let (graph, sensitivity, mut failures) = (oracle.graph(), oracle.sensitivity(), Failures::none());
    for (index, edges) in scenarios.iter().enumerate() {
        let most = edges.len() << u8::from(graph.links().ties_rows);
        if most > sensitivity.unwrap_or(usize::MAX) || edges.iter().any(|edge| edge.index() >= graph.n_edges()) {
            failures.assign(edges.iter().copied());
            failures.add_tied(graph);
            failures.check(graph, sensitivity).map_err(|error| Error::Query(format!("scenario {index}: {error}")))?;
        }
        control.tick(1)?;
    }

    control.require_scratch(graph.n_vertices() + graph.n_edges())?;
    let mut answers = vec![0.0; scenarios.len()];
    let chunk = (scenarios.len() / control.threads().saturating_mul(CHUNKS_PER_THREAD)).clamp(1, LONGEST_CHUNK);
    let scratch = || (sessions.lease(), Failures::none());
    let answer_chunk =
        |scratch: &mut (Lease<Box<dyn Session>>, Failures), chunk_at: (usize, &mut [f64]), control: &Control| {
            let ((session, failures), (index, answers)) = (scratch, chunk_at);
            for (scenario, answer) in (index * chunk..).zip(answers) {
                failures.assign(scenarios.get(scenario).iter().copied());
                failures.add_tied(graph);
                *answer = session.query(failures, control)?;
            }
            Ok(())
        };
    let chunks = answers.chunks_mut(chunk).enumerate();
    if oracle.is_concurrent() {
        control.for_each("answering", chunks, scratch, answer_chunk)?;
    } else {
        let mut scratch = scratch();
        let total = chunks.len() as u64;
        for chunk in chunks {
            control.report("answering", chunk.0 as u64, total)?;
            answer_chunk(&mut scratch, chunk, control)?;
        }
    }
    Ok(answers)
}
