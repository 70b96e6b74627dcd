//! The value of a set of candidates, asked in the cheapest way that the oracle offers.

use std::any::Any;
use std::sync::Arc;

use super::Candidates;
use crate::graph::Scenario;
use crate::oracle::demands::{DemandOracle, DemandSession};
use crate::oracle::exact::{ExactOracle, ExactSession, Worst};
use crate::oracle::{Lease, Oracle, Pool, Session};
use crate::{Control, Edge, Error, Graph, Result};

/// A DSO written in Python counts no steps of its own.
const STEPS_PER_QUERY: usize = 1 << 8;

/// The candidates, and the idle sessions of the oracle that is asked about them.
pub(super) struct Evaluator {
    pub oracle: Arc<dyn Oracle>,
    pub candidates: Candidates,
    sessions: Either<Pool<Exact>, Pool<Other>>,
}

type Exact = Box<dyn ExactSession>;
type Other = Box<dyn Session>;

enum Either<E, O> {
    Exact(E),
    Other(O),
}

impl Evaluator {
    /// Fails unless `oracle` understands these candidates.
    pub fn new(oracle: Arc<dyn Oracle>, candidates: Candidates) -> Result<Self> {
        let candidates = candidates.checked(oracle.graph())?;
        let (any, other): (Arc<dyn Any + Send + Sync>, _) = (oracle.clone(), oracle.clone());
        let sessions = match any.downcast::<ExactOracle>() {
            Ok(exact) => Either::Exact(Pool::new(move || exact.clone().exact_session())),
            Err(any) if candidates.has_vertices() && !any.is::<DemandOracle>() => {
                let cause = "only ExactOracle and DemandOracle let vertices fail; the other oracles take edges";
                return Err(Error::Query(cause.into()));
            }
            Err(_) => Either::Other(Pool::new(move || other.clone().session())),
        };
        Ok(Self { oracle, candidates, sessions })
    }

    pub fn start(&self) -> Evaluation<'_> {
        let session = match &self.sessions {
            Either::Exact(pool) => Either::Exact(pool.lease()),
            Either::Other(pool) => Either::Other(pool.lease()),
        };
        Evaluation { session, graph: self.oracle.graph(), candidates: &self.candidates, scenario: Scenario::default() }
    }
}

/// One thread's use of an [`Evaluator`].
pub(super) struct Evaluation<'a> {
    session: Either<Lease<'a, Exact>, Lease<'a, Other>>,
    graph: &'a Graph,
    candidates: &'a Candidates,
    scenario: Scenario,
}

impl Evaluation<'_> {
    /// The value when `members` fail, unless it is below `floor`.
    pub fn worst(&mut self, members: &[u32], floor: f64, control: &Control) -> Result<Option<Worst>> {
        control.tick(STEPS_PER_QUERY)?;
        self.candidates.fill(self.graph, members, &mut self.scenario);
        let worst = match &mut self.session {
            Either::Exact(session) => session.worst_in(&self.scenario, floor, control)?,
            Either::Other(session) => Some(match (&mut ***session as &mut dyn Any).downcast_mut::<DemandSession>() {
                Some(session) => session.worst(&self.scenario, control)?,
                None => Worst { value: session.query(self.scenario.failures(), control)?, pair: None },
            }),
        };
        Ok(worst.filter(|worst| worst.value >= floor))
    }

    pub fn value(&mut self, members: &[u32], control: &Control) -> Result<f64> {
        Ok(self.worst(members, 0.0, control)?.map_or(0.0, |worst| worst.value))
    }

    pub fn disconnects(&mut self, members: &[u32], control: &Control) -> Result<bool> {
        Ok(self.worst(members, f64::INFINITY, control)?.is_some())
    }

    /// Whether it is proven that `members` and any one link outside `threats` stay connected and below `floor`.
    pub fn threats(&mut self, members: &[u32], floor: f64, threats: &mut Vec<Edge>, control: &Control) -> Result<bool> {
        let Either::Exact(session) = &mut self.session else { return Ok(false) };
        self.candidates.fill(self.graph, members, &mut self.scenario);
        session.threats(&self.scenario, floor, threats, control)
    }
}
