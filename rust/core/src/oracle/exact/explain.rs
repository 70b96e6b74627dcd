//! The story behind an answer.

use super::Worst;
use crate::dso::Route;
use crate::graph::{Components, Direction, EdgeMask, Length, Lists, Network, Scenario};
use crate::{Control, Edge, Result, Terminals, Vertex};

/// An answer with its routes. [`ExactSession`](super::ExactSession) has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    pub worst: Worst,
    /// The worst pair's route, from the source on. `None` if the pair is cut apart, or there is no pair.
    pub path: Option<Vec<Edge>>,
    /// The same pair's distance and route without failures.
    pub intact_distance: Option<f64>,
    pub intact_path: Option<Vec<Edge>>,
    /// The (source, target) pairs with no path, failed vertices aside.
    pub unreachable_pairs: u64,
}

impl Explanation {
    /// With the routes of the worst pair, and no pairs counted as cut apart yet.
    pub(super) fn of(
        worst: Worst,
        scenario: &Scenario,
        mut route: impl FnMut(&Scenario, [Vertex; 2]) -> Result<Route>,
    ) -> Result<Self> {
        let mut story = Self { worst, path: None, intact_distance: None, intact_path: None, unreachable_pairs: 0 };
        if let Some(pair) = worst.pair {
            let intact = route(&Scenario::default(), pair)?;
            (story.intact_distance, story.intact_path) = (Some(intact.distance), intact.edges);
            story.path = route(scenario, pair)?.edges;
        }
        Ok(story)
    }
}

pub(super) fn count_unreachable_pairs<W: Length>(
    network: &Network<W>,
    terminals: &Terminals,
    failed: &EdgeMask,
    dead: &[Vertex],
    control: &Control,
) -> Result<u64> {
    let components = Components::of(network, failed, control)?;
    let alive = |side: usize| terminals.side(side).members().iter().copied().filter(|v| dead.binary_search(v).is_err());
    let [sources, targets] = [0, 1].map(|side| components.tally(alive(side)));
    let all = sources.iter().sum::<u64>() * targets.iter().sum::<u64>();
    if !network.is_directed() {
        return Ok(all - sources.iter().zip(&targets).map(|(sources, targets)| sources * targets).sum::<u64>());
    }
    let component = |vertex: Vertex| components.of_vertex[vertex];
    let between = Vertex::range(network.n_vertices()).flat_map(|tail| {
        let links = network.adjacency(Direction::Forward)[tail].iter().filter(|link| !failed.contains(link.edge));
        links.map(move |link| (component(tail) as usize, component(link.to))).filter(|&(from, to)| from != to as usize)
    });
    Ok(all - count_reachable(&Lists::group(components.count, between), &sources, &targets, control)?)
}

/// In an acyclic graph whose edges lead to lower numbers. Each pass follows 64 components with sources, one bit each.
fn count_reachable(successors: &Lists<u32>, sources: &[u64], targets: &[u64], control: &Control) -> Result<u64> {
    let with_sources: Vec<usize> = (0..sources.len()).filter(|&component| sources[component] > 0).collect();
    let (mut reached_by, mut reachable) = (vec![0u64; sources.len()], 0);
    for batch in with_sources.chunks(64) {
        // Bit b of plane p is bit p of the number of sources in the batch's component b.
        let mut planes = [0u64; 32];
        for (bit, &component) in batch.iter().enumerate() {
            reached_by[component] = 1 << bit;
            (0..32).for_each(|plane| planes[plane] |= (sources[component] >> plane & 1) << bit);
        }
        let planes = &planes[..planes.iter().rposition(|&plane| plane != 0).map_or(0, |last| last + 1)];
        for component in (0..=batch[batch.len() - 1]).rev() {
            let bits = std::mem::take(&mut reached_by[component]);
            if bits != 0 {
                let n_sources: u64 =
                    planes.iter().zip(0..).map(|(plane, shift)| u64::from((bits & plane).count_ones()) << shift).sum();
                reachable += n_sources * targets[component];
                successors.get(component).iter().for_each(|&next| reached_by[next as usize] |= bits);
            }
        }
        control.tick(sources.len())?;
    }
    Ok(reachable)
}
