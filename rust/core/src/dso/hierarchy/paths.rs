//! The path of one pair. A shortcut is unpacked into whichever of its candidates has its present length.

use super::metric::Arcs;
use super::query::{Hop, View};
use super::{Contraction, Hierarchy, Session};
use crate::dso::Paths;
use crate::graph::{Direction, EdgeMask, Length, Scenario};
use crate::search::{Bidirectional, Meeting};
use crate::{Control, Edge, Failures, Result, Vertex};

/// A close pair is found sooner in the graph itself. That is tried for this share of the shortcuts on one climb.
const CLIMB_PER_SEARCH: usize = 8;

impl<W: Length> Paths for Session<W> {
    fn slow(&mut self, scenario: &Scenario) -> bool {
        let fits = scenario.fits::<W>();
        if fits {
            self.overlay.slow(scenario.slowed().iter().map(|&(edge, growth)| (edge, W::from_units(growth))));
        }
        fits
    }

    fn path(
        &mut self,
        pair: [Vertex; 2],
        failures: &Failures,
        path: Option<&mut Vec<Edge>>,
        control: &Control,
    ) -> Result<u128> {
        let Hierarchy { network, contraction: Contraction { size, shortcuts, metric }, .. } = &*self.index;
        if !self.overlay.is_slowed() {
            let (search, failed) =
                self.nearby.get_or_insert_with(|| (Bidirectional::new(network), EdgeMask::new(network.n_edges())));
            failed.assign(failures.edges().iter().copied());
            match search.run(network, pair, failed, size.search / CLIMB_PER_SEARCH, control)? {
                Meeting::At(distance) => {
                    path.into_iter().for_each(|path| search.path_into(network, path));
                    return Ok(distance.widened());
                }
                Meeting::Exhausted(_) => return Ok(u128::INFINITE),
                Meeting::OverBudget => {}
            }
        }
        self.overlay.apply(network, shortcuts, metric, failures.edges(), control)?;
        let view = View { shortcuts, arcs: Arcs::of(network), lengths: &self.overlay.lengths };
        self.climbs.clear();
        let up = self.climbs.climb(view, pair[0], Direction::Forward, control)?;
        let down = self.climbs.climb(view, pair[1], Direction::Backward, control)?;
        let distance = self.climbs.meet(up.clone(), down.clone());
        if let Some(path) = path.filter(|_| distance.is_finite()) {
            let mut hops = self.climbs.arcs_between(view, up, down);
            while let Some(hop) = hops.pop() {
                let arc = view.arcs.number(hop.0, hop.1);
                match self.overlay.best_edge(network, shortcuts, arc) {
                    Some((length, edge)) if length == view.lengths[arc] => path.push(edge),
                    _ => hops.extend(halves(view, hop).expect("a finite arc has a candidate of its length")),
                }
                control.tick(64)?;
            }
        }
        Ok(distance.widened())
    }
}

/// The two hops over the lowest rank that add up to `hop`, the second one first.
fn halves<W: Length>(view: View<W>, (shortcut, direction): Hop) -> Option<[Hop; 2]> {
    let length = |(shortcut, direction): Hop| view.lengths[view.arcs.number(shortcut, direction)];
    let [lower, upper] = view.shortcuts.ends[shortcut];
    view.shortcuts.below.get(lower as usize).iter().find_map(|middle| {
        let near = (middle.shortcut as usize, direction.opposite());
        if length(near) > length((shortcut, direction)) {
            return None;
        }
        let far = (view.shortcuts.between(middle.rank, upper), direction);
        let exists = view.shortcuts.ends.get(far.0) == Some(&[middle.rank, upper]);
        let hops = if direction == Direction::Forward { [far, near] } else { [near, far] };
        (exists && length(near).plus(length(far)) == length((shortcut, direction))).then_some(hops)
    })
}
