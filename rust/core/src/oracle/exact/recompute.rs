//! Deleting the edges and recomputing: the baseline that the exact oracle is measured against, and what it falls back
//! on when edges slow down.

use std::sync::Arc;

use super::Worst;
use crate::graph::{EdgeMask, Length, Network, Scenario};
use crate::search::{Bounding, Goal, Instance, Unreachable};
use crate::{Control, Graph, Result, Terminals, with_network};

type Run = dyn FnMut(&Scenario, f64, &Control) -> Result<(Worst, f64)> + Send;

/// Eccentricity bounding from scratch for each scenario. Only scratch space is kept between them.
pub struct Recompute(Box<Run>);

impl Recompute {
    pub fn new(graph: &Graph, terminals: &Terminals, unreachable: Unreachable) -> Result<Self> {
        terminals.check(graph)?;
        Ok(Self(
            with_network!(graph, network => recompute(graph.clone(), network.clone(), terminals.clone(), unreachable)),
        ))
    }

    pub fn query(&mut self, scenario: &Scenario, control: &Control) -> Result<f64> {
        Ok(self.bounds(scenario, 0.0, control)?.0.value)
    }

    /// A pair that is at most the answer apart, and an upper bound. Edges that slow down are the caller's business.
    pub(super) fn bounds(&mut self, scenario: &Scenario, tolerance: f64, control: &Control) -> Result<(Worst, f64)> {
        self.0(scenario, tolerance, control)
    }
}

fn recompute<W: Length>(
    graph: Graph,
    network: Arc<Network<W>>,
    terminals: Terminals,
    unreachable: Unreachable,
) -> Box<Run> {
    let (mut bounding, mut failed) = (Bounding::new(&network), EdgeMask::new(graph.n_edges()));
    Box::new(move |scenario, tolerance, control| {
        failed.assign(scenario.lost_edges(&graph)?);
        let (instance, mut goal) = (
            Instance { network: &network, terminals: &terminals, failed: &failed, rows: None },
            Goal::new(unreachable, W::ZERO, tolerance),
        );
        bounding.start(instance, scenario.vertices());
        bounding.finish(instance, &mut goal, control)?;
        let pair = goal.pair().map(|pair| pair.map(|end| graph.shown(end)));
        Ok((Worst { value: graph.scale().decode(goal.best()), pair }, graph.scale().decode(goal.upper())))
    })
}
