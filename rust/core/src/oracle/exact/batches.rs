//! Settling 16 rows at once, which on a small graph is cheaper than looking at their suspects.

use super::damage::Damage;
use super::index::Index;
use crate::graph::{Direction, EdgeMask, Length};
use crate::search::{Goal, LANES, Lanes};
use crate::{Control, Result};

const MOST_SWEEPS: usize = 64;

pub(super) struct Batches<W> {
    lanes: Lanes<W>,
    /// What a batch takes in the intact graph; `None` if it is too much.
    sweeps: Option<usize>,
}

impl<W: Length> Batches<W> {
    pub fn new(index: &Index<W>) -> Self {
        let (network, rows, mut lanes) = (&index.kernel.network, index.survey.rows.all(), Lanes::default());
        let roots = index.routes.rows_by_length.iter().map(|&(_, row)| rows[row as usize].root);
        let trial = || {
            lanes.run(
                network,
                Direction::Forward,
                roots,
                &EdgeMask::new(network.n_edges()),
                MOST_SWEEPS,
                &Control::new(),
            )
        };
        let sweeps = Lanes::fits(network).then(trial).and_then(|sweeps| sweeps.ok()?);
        Self { lanes, sweeps }
    }

    /// The steps that a batch is expected to take.
    pub fn cost(&self, index: &Index<W>) -> usize {
        self.sweeps.map_or(usize::MAX, |sweeps| Lanes::cost(&index.kernel.network, sweeps))
    }

    /// Settles all pairs of up to [`LANES`] rows of one direction. Returns `false` if it gave up.
    pub fn settle(
        &mut self,
        index: &Index<W>,
        damage: &Damage<W>,
        batch: &[usize],
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<bool> {
        let (rows, most_sweeps) = (index.survey.rows.all(), 3 * self.sweeps.unwrap_or(0));
        let (roots, direction) = (batch.iter().map(|&row| rows[row].root), rows[batch[0]].direction);
        if self.lanes.run(&index.kernel.network, direction, roots, &damage.failed, most_sweeps, control)?.is_none() {
            return Ok(false);
        }
        let eccentricities: [W; LANES] = self.lanes.eccentricities();
        for (lane, &row) in batch.iter().enumerate() {
            if goal.dismisses(eccentricities[lane]) {
                continue;
            }
            let partners = index.routes.partners.get(row).iter().filter(|partner| !damage.has_moved(partner.vertex));
            let distances = partners.map(|partner| (self.lanes.distance(lane, partner.vertex), partner.vertex));
            index.offer_farthest(&rows[row], distances, goal);
        }
        Ok(true)
    }
}
