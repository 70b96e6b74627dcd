//! Distances in a hierarchy. Some shortest path climbs from its start to a common ancestor and descends to its end.

use std::cmp::Reverse;
use std::ops::Range;

use super::metric::Arcs;
use super::shortcuts::Shortcuts;
use crate::graph::{Direction, Length};
use crate::{Control, Result, Vertex};

/// A shortcut, and the way along it: `Forward` leads up.
pub type Hop = (usize, Direction);

/// The hierarchy under one set of failures.
#[derive(Clone, Copy)]
pub struct View<'a, W> {
    pub shortcuts: &'a Shortcuts,
    pub arcs: Arcs,
    pub lengths: &'a [W],
}

impl<'a, W: Length> View<'a, W> {
    /// The depth of the upper end and the length of each arc at `rank`.
    #[inline]
    fn arcs_above(self, rank: u32, direction: Direction) -> impl Iterator<Item = (usize, W)> + 'a {
        let (above, width, offset) =
            (self.shortcuts.above(rank), self.arcs.per_shortcut, self.arcs.number(0, direction));
        let lengths = &self.lengths[above.start * width..above.end * width];
        let depths = self.shortcuts.upper_depths[above].iter().enumerate();
        depths.map(move |(index, &depth)| (depth as usize, lengths[index * width + offset]))
    }
}

/// For some vertices, the ancestors and the length of the best climb to each (from each, going backward), by depth.
#[derive(Default)]
pub struct Climbs<W> {
    known: Vec<(Vertex, Direction, Range<usize>)>,
    ancestors: Vec<u32>,
    lengths: Vec<W>,
}

impl<W: Length> Climbs<W> {
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    /// Forgets all but the first `count` climbs.
    pub fn truncate(&mut self, count: usize) {
        self.known.truncate(count);
        let end = self.known.last().map_or(0, |(.., range)| range.end);
        self.ancestors.truncate(end);
        self.lengths.truncate(end);
    }

    /// Where the climb from `vertex` is kept.
    pub fn climb(
        &mut self,
        view: View<W>,
        vertex: Vertex,
        direction: Direction,
        control: &Control,
    ) -> Result<Range<usize>> {
        let direction = Direction::BOTH[view.arcs.number(0, direction)];
        if let Some((.., range)) = self.known.iter().find(|known| (known.0, known.1) == (vertex, direction)) {
            return Ok(range.clone());
        }
        let rank = view.shortcuts.ranks[vertex];
        let range = self.lengths.len()..self.lengths.len() + view.shortcuts.depths[rank as usize] as usize + 1;
        self.ancestors.resize(range.end, 0);
        self.lengths.resize(range.end, W::INFINITE);
        self.lengths[range.end - 1] = W::ZERO;
        let (ancestors, lengths) = (&mut self.ancestors[range.clone()], &mut self.lengths[range.clone()]);
        for (depth, rank) in (0..range.len()).rev().zip(view.shortcuts.path(rank)) {
            ancestors[depth] = rank;
            let base = lengths[depth];
            if base.is_finite() {
                for (upper, length) in view.arcs_above(rank, direction) {
                    lengths[upper] = lengths[upper].min(base.plus(length));
                }
            }
            control.tick(1 + view.shortcuts.above(rank).len())?;
        }
        self.known.push((vertex, direction, range.clone()));
        Ok(range)
    }

    /// The distance between the starts of a forward and a backward climb.
    pub fn meet(&self, up: Range<usize>, down: Range<usize>) -> W {
        self.through_ancestors(up, down).fold(W::INFINITE, W::min)
    }

    /// The length of the way over each common ancestor, by depth.
    #[inline]
    fn through_ancestors(&self, up: Range<usize>, down: Range<usize>) -> impl Iterator<Item = W> {
        let ancestors = self.ancestors[up.clone()].iter().zip(&self.ancestors[down.clone()]);
        let common = ancestors.take_while(|(ours, theirs)| ours == theirs).count();
        self.lengths[up][..common].iter().zip(&self.lengths[down]).map(|(&up, &down)| up.plus(down))
    }

    /// The arcs of a shortest way between the starts of two climbs that meet, the last one first.
    ///
    /// Among ties it takes the lowest ranks, as unpacking does, so that cycles of length zero are left out.
    pub fn arcs_between(&self, view: View<W>, up: Range<usize>, down: Range<usize>) -> Vec<Hop> {
        let ways = self.through_ancestors(up.clone(), down.clone()).enumerate();
        let top = ways.min_by_key(|&(depth, length)| (length, Reverse(depth))).map_or(0, |(depth, _)| depth);
        let mut hops = Vec::new();
        for (climb, direction) in [(down, Direction::Backward), (up, Direction::Forward)] {
            let (ancestors, lengths, mut depth) = (&self.ancestors[climb.clone()], &self.lengths[climb], top);
            let hop_from = |lower: usize, upper: usize| {
                let shortcut = view.shortcuts.between(ancestors[lower], ancestors[upper]);
                let exists = view.shortcuts.ends.get(shortcut) == Some(&[ancestors[lower], ancestors[upper]]);
                let length = || view.lengths[view.arcs.number(shortcut, direction)];
                (exists && lengths[lower].plus(length()) == lengths[upper]).then_some((lower, (shortcut, direction)))
            };
            while let Some((lower, hop)) = (depth + 1..lengths.len())
                .rev()
                .filter(|&lower| lengths[lower] <= lengths[depth])
                .find_map(|lower| hop_from(lower, depth))
            {
                hops.push(hop);
                depth = lower;
            }
            if direction == Direction::Backward {
                hops.reverse();
            }
        }
        hops
    }

    /// The distances from `vertex` (to it, going backward) by rank, in one pass over all shortcuts.
    pub fn sweep(&mut self, view: View<W>, vertex: Vertex, direction: Direction, control: &Control) -> Result<Vec<W>> {
        self.clear();
        self.climb(view, vertex, direction, control)?;
        let depths = &view.shortcuts.depths;
        let (mut distances, mut by_depth) = (vec![W::INFINITE; depths.len()], Vec::new());
        self.ancestors.iter().zip(&self.lengths).for_each(|(&rank, &length)| distances[rank as usize] = length);
        for (rank, distance) in distances.iter_mut().enumerate().rev() {
            let descents = view.arcs_above(rank as u32, direction.opposite());
            *distance = descents.fold(*distance, |best, (upper, length)| best.min(length.plus(by_depth[upper])));
            by_depth.truncate(depths[rank] as usize);
            by_depth.push(*distance);
            control.tick(1 + view.shortcuts.above(rank as u32).len())?;
        }
        Ok(distances)
    }
}
