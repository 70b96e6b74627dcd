//! The longest distance found so far, and which bounds it makes irrelevant.

use crate::Vertex;
use crate::graph::Length;

/// What to make of a source that cannot reach a target. [`ExactOptions`](crate::oracle::exact::ExactOptions) has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unreachable {
    /// The answer is infinite.
    #[default]
    Infinite,
    /// The pair does not count.
    Skip,
}

/// Every pruning rule asks [`Goal::dismisses`], so the answer always lies between `best` and [`Goal::upper`].
#[derive(Clone, Debug)]
pub struct Goal<W> {
    pub unreachable: Unreachable,
    best: W,
    pair: Option<[Vertex; 2]>,
    /// Bounds below this are of no interest.
    needed: W,
    highest_dismissed: W,
    /// `None` keeps `needed` where it is.
    tolerance: Option<f64>,
}

impl<W: Length> Goal<W> {
    pub fn exact(unreachable: Unreachable) -> Self {
        Self::new(unreachable, W::ZERO, 0.0)
    }

    /// Ignores distances below `floor`, and those within a factor 1 + `tolerance` of the best.
    pub fn new(unreachable: Unreachable, floor: W, tolerance: f64) -> Self {
        // The margin keeps the promise true after both ends have become floats.
        let tolerance = Some(tolerance * (1.0 - 1e-9) - 1e-15);
        Self { unreachable, best: W::ZERO, pair: None, needed: floor, highest_dismissed: W::ZERO, tolerance }
    }

    /// Looks for every pair that is farther apart than `threshold`, not only for the farthest.
    pub fn all_above(unreachable: Unreachable, threshold: W) -> Self {
        Self { tolerance: None, ..Self::new(unreachable, threshold.plus(W::from_units(1)), 0.0) }
    }

    /// Takes note that this source and target are at least `distance` apart.
    #[inline]
    pub fn offer(&mut self, distance: W, pair: [Vertex; 2]) {
        if (distance > self.best || self.pair.is_none()) && self.counts(distance) {
            (self.best, self.pair) = (distance, Some(pair));
            if let Some(tolerance) = self.tolerance {
                let slack = if tolerance > 0.0 { (distance.units() as f64 * tolerance) as u128 } else { 0 };
                self.needed = self.needed.max(distance.plus(W::from_units(slack.saturating_add(1))));
            }
        }
    }

    #[inline]
    pub fn counts(&self, distance: W) -> bool {
        distance.is_finite() || self.unreachable == Unreachable::Infinite
    }

    /// Whether pairs that are at most `bound` apart can be forgotten; if so, it takes note. An infinite bound never is.
    #[inline]
    pub fn dismisses(&mut self, bound: W) -> bool {
        let dismissed = !self.needs(bound);
        if dismissed {
            self.note_dismissed(bound);
        }
        dismissed
    }

    /// For callers that have forgotten pairs up to this `bound`, which they know not to be needed.
    #[inline]
    pub fn note_dismissed(&mut self, bound: W) {
        self.highest_dismissed = self.highest_dismissed.max(bound);
    }

    /// The opposite of [`Self::dismisses`], for callers that forget nothing.
    #[inline]
    pub fn needs(&self, bound: W) -> bool {
        bound >= self.needed
    }

    /// The least distance that is still of interest.
    pub fn needed(&self) -> W {
        self.needed
    }

    /// Takes the result of a guided search: the distance of `pair`, or an upper bound that is not needed.
    pub fn offer_if_needed(&mut self, distance: W, pair: [Vertex; 2]) {
        if !self.dismisses(distance) {
            self.offer(distance, pair);
        }
    }

    /// Whether some source is known not to reach some target, which ends the search.
    #[inline]
    pub fn is_disconnected(&self) -> bool {
        !self.best.is_finite()
    }

    pub fn best(&self) -> W {
        self.best
    }

    pub fn pair(&self) -> Option<[Vertex; 2]> {
        self.pair
    }

    /// Once every pair was offered or dismissed, none is farther apart than this.
    pub fn upper(&self) -> W {
        self.best.max(self.highest_dismissed)
    }
}
