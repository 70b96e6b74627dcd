//! Deleting the edges and recomputing: the baseline that the exact oracle is measured against.

use std::sync::Arc;

use crate::graph::{EdgeMask, Length, Network, Scenario};
use crate::search::{Bounding, Goal, Instance, Unreachable};
use crate::{Control, Graph, Result, Terminals, with_network};

type Run = dyn FnMut(&Scenario, &Control) -> Result<f64> + Send;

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
        self.0(scenario, control)
    }
}

fn recompute<W: Length>(
    graph: Graph,
    network: Arc<Network<W>>,
    terminals: Terminals,
    unreachable: Unreachable,
) -> Box<Run> {
    let (mut bounding, mut failed) = (Bounding::new(&network), EdgeMask::new(graph.n_edges()));
    Box::new(move |scenario, control| {
        failed.assign(scenario.lost_edges(&graph)?);
        let (instance, mut goal) = (
            Instance { network: &network, terminals: &terminals, failed: &failed, rows: None },
            Goal::exact(unreachable),
        );
        bounding.start(instance, scenario.vertices());
        bounding.finish(instance, &mut goal, control)?;
        Ok(graph.scale().decode(goal.best()))
    })
}
