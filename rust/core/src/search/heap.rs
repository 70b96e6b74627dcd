//! A 4-ary min-heap of vertices by length.

use crate::Vertex;
use crate::graph::Length;

const ARITY: usize = 4;

/// There is no decrease-key: searches push again and skip outdated entries.
pub struct Heap<W: Length> {
    /// Padded with `LAST_ENTRY`, so that every node with a child has four and picking the least needs no branch.
    entries: Vec<W::Entry>,
    len: usize,
}

impl<W: Length> Default for Heap<W> {
    fn default() -> Self {
        Self { entries: vec![W::LAST_ENTRY; 2 * ARITY], len: 0 }
    }
}

impl<W: Length> Heap<W> {
    #[inline]
    pub fn clear(&mut self) {
        self.entries[..self.len].fill(W::LAST_ENTRY);
        self.len = 0;
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The least length; infinite if the heap is empty.
    #[inline]
    pub fn least(&self) -> W {
        W::unpack(self.entries[0]).0
    }

    /// All entries, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (W, Vertex)> {
        self.entries[..self.len].iter().map(|&entry| W::unpack(entry))
    }

    #[inline]
    pub fn push(&mut self, length: W, vertex: Vertex) {
        if self.len + ARITY >= self.entries.len() {
            self.entries.resize(2 * self.entries.len(), W::LAST_ENTRY);
        }
        self.len += 1;
        self.sift_up(self.len - 1, length.pack(vertex));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(W, Vertex)> {
        self.len = self.len.checked_sub(1)?;
        let top = self.entries[0];
        let last = std::mem::replace(&mut self.entries[self.len], W::LAST_ENTRY);
        if self.len > 0 {
            // The last entry nearly always belongs at the bottom, so the hole goes all the way down first.
            let mut hole = 0;
            while ARITY * hole + 1 < self.len {
                let first = ARITY * hole + 1;
                let children = &self.entries[first..first + ARITY];
                let (left, right) = (children[0].min(children[1]), children[2].min(children[3]));
                let in_left = usize::from(children[1] < children[0]);
                let in_right = 2 + usize::from(children[3] < children[2]);
                self.entries[hole] = left.min(right);
                hole = first + std::hint::select_unpredictable(right < left, in_right, in_left);
            }
            self.sift_up(hole, last);
        }
        Some(W::unpack(top))
    }

    #[inline]
    fn sift_up(&mut self, mut hole: usize, entry: W::Entry) {
        while hole > 0 && entry < self.entries[(hole - 1) / ARITY] {
            self.entries[hole] = self.entries[(hole - 1) / ARITY];
            hole = (hole - 1) / ARITY;
        }
        self.entries[hole] = entry;
    }
}
