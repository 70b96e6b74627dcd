//! Preorder intervals: a subtree as a range of numbers.

use super::Tree;
use crate::{Vertex, record};

/// The numbers `start..end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Interval {
    pub start: u32,
    pub end: u32,
}
record!(Interval { start: u32, end: u32 });

impl Interval {
    #[inline]
    pub fn contains(self, number: u32) -> bool {
        number.wrapping_sub(self.start) < self.len()
    }

    #[inline]
    pub fn len(self) -> u32 {
        self.end - self.start
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Whether `intervals` together hold all of `0..end`. Sorts them.
    #[inline]
    pub fn cover(intervals: &mut [Self], end: u32) -> bool {
        intervals.sort_unstable();
        intervals.iter().fold(0, |covered, next| if next.start <= covered { next.end.max(covered) } else { covered })
            >= end
    }
}

/// Numbers the marked vertices of a tree in preorder, and gives every vertex the numbers in its subtree.
///
/// A marked vertex has the first number of its interval.
pub struct Intervals(Vec<Interval>);

impl Intervals {
    pub fn new(n_vertices: usize) -> Self {
        Self(vec![Interval::default(); n_vertices])
    }

    /// Returns the intervals by vertex. Those of vertices outside the tree mean nothing.
    pub fn number(&mut self, tree: &Tree, is_marked: impl Fn(Vertex) -> bool) -> &[Interval] {
        // On the way up `start` counts the marks in a subtree. On the way down `end` is its next free number.
        for &vertex in tree.order() {
            let own = u32::from(is_marked(vertex));
            self.0[vertex] = Interval { start: own, end: own };
        }
        for (vertex, parent, _) in tree.edges().rev() {
            self.0[parent].start += self.0[vertex].start;
        }
        self.0[tree.root()].start = 0;
        for (vertex, parent, _) in tree.edges() {
            let (Interval { start: marks, end: own }, start) = (self.0[vertex], self.0[parent].end);
            self.0[parent].end += marks;
            self.0[vertex] = Interval { start, end: start + own };
        }
        &self.0
    }
}
