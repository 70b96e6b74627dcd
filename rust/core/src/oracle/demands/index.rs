//! What the oracle and the analyses ask of an index, whichever its kind and its type of length.

use std::ops::Range;
use std::sync::Arc;

use super::ledger::Run;
use crate::dso::Routing;
use crate::graph::Scenario;
use crate::{Control, Edge, Result};

/// What finds the demands that change.
pub(super) trait Index: Send + Sync {
    fn nbytes(&self) -> usize;

    fn solver(self: Arc<Self>) -> Box<dyn Solver>;

    fn as_trees(self: Arc<Self>) -> Option<Arc<dyn Trees>> {
        None
    }
}

/// One thread's use of an [`Index`].
pub(super) trait Solver: Send {
    /// Appends the runs that gain distance. Returns `false`, with nothing done, if the new lengths are too large for it.
    fn solve(&mut self, scenario: &Scenario, runs: &mut Vec<Run>, control: &Control) -> Result<bool>;

    fn routing(&mut self) -> Option<&mut Routing> {
        None
    }
}

/// An index of trees, for going through many scenarios one tree at a time.
///
/// What fails is given as the *parts* of a kernel.
pub(crate) trait Trees: Send + Sync {
    fn n_trees(&self) -> usize;

    fn n_parts(&self) -> usize;

    fn slots(&self, tree: usize) -> Range<usize>;

    /// Makes `parts` those that fail in `scenario`, rising.
    fn parts(&self, scenario: &Scenario, parts: &mut Vec<Edge>) -> Result<()>;

    fn cutter(self: Arc<Self>) -> Box<dyn Cutter>;
}

/// One thread's use of [`Trees`].
pub(crate) trait Cutter: Send {
    fn select(&mut self, tree: usize, control: &Control) -> Result<()>;

    /// Makes `runs` those of the selected tree. Returns `false` if no route of it has one of `parts`.
    fn fail(&mut self, parts: &[Edge], runs: &mut Vec<Run>, control: &Control) -> Result<bool>;

    /// After [`Self::fail`], what became of the routes that it hit.
    fn trace(&mut self, trace: &mut Trace);
}

#[derive(Default)]
pub(crate) struct Trace {
    /// Hold all demands whose route was hit, and perhaps some with a tied one. Rising, and apart.
    pub slots: Vec<Range<u32>>,
    /// The parts from each failure back to its root.
    pub above: Vec<Edge>,
    /// The parts of the new routes of `slots`.
    pub detours: Vec<Edge>,
}
