//! The shape of the hierarchy, which lengths and failures do not change.
//!
//! Contracting a vertex joins its remaining neighbours pairwise. Vertices are known here by *rank*, their position in
//! the order. A rank's *parent* is its lowest upper neighbour, and all its upper neighbours are ancestors in that
//! forest. Ranks are a postorder of the forest, so a subtree is a range of ranks.

use std::ops::Range;

use crate::graph::{Length, Lists, Network};
use crate::{Control, Result, Vertex};

const ROOT: u32 = u32::MAX;

/// A shortcut as seen from its upper end.
#[derive(Clone, Copy, Default)]
pub struct Below {
    pub rank: u32,
    pub shortcut: u32,
}

/// Shortcuts are numbered by their lower end, then by their upper end. Every usable edge has one.
pub struct Shortcuts {
    pub order: Vec<Vertex>,
    pub ranks: Vec<u32>,
    pub depths: Vec<u32>,
    starts: Vec<u32>,
    /// The lower and upper rank of each shortcut.
    pub ends: Vec<[u32; 2]>,
    /// The depth of each shortcut's upper end, which names it among the ancestors of the lower one.
    pub upper_depths: Vec<u32>,
    /// By rising rank.
    pub below: Lists<Below>,
}

/// The elimination forest of an order: enough to count the shortcuts before any is stored.
pub struct Forest {
    order: Vec<Vertex>,
    ranks: Vec<u32>,
    parents: Vec<u32>,
    /// The lower ends of each rank's edges.
    edges: Lists<u32>,
}

/// What a hierarchy will cost.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub shortcuts: usize,
    /// The shortcuts that a search from one vertex follows, on average.
    pub search: usize,
}

impl Forest {
    /// `order` holds every vertex once. It is rearranged into a postorder, which has the same shortcuts.
    pub fn new<W: Length>(network: &Network<W>, order: Vec<Vertex>, control: &Control) -> Result<Self> {
        let Self { order, parents, .. } = Self::in_order(network, order, control)?;
        let n = order.len();
        let mut sizes = vec![1; n];
        (0..n).filter(|&rank| parents[rank] != ROOT).for_each(|rank| sizes[parents[rank] as usize] += sizes[rank]);
        // Each subtree fills its range from the end. Slot `n` stands for the parent of the roots.
        let (mut free_ends, mut postorder) = (vec![n; n + 1], vec![Vertex::NONE; n]);
        for rank in (0..n).rev() {
            let parent = n.min(parents[rank] as usize);
            free_ends[rank] = free_ends[parent] - 1;
            free_ends[parent] -= sizes[rank];
            postorder[free_ends[rank]] = order[rank];
        }
        Self::in_order(network, postorder, control)
    }

    /// Liu's algorithm.
    fn in_order<W: Length>(network: &Network<W>, order: Vec<Vertex>, control: &Control) -> Result<Self> {
        let mut ranks = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex] = rank);
        let (mut parents, mut skips, mut edges) = (vec![ROOT; order.len()], vec![ROOT; order.len()], Lists::default());
        for (&vertex, rank) in order.iter().zip(0..) {
            edges.push(network.links_at(vertex).map(|link| ranks[link.to]).filter(|&lower| lower < rank));
            for &(mut lower) in edges.get(rank as usize) {
                while lower < rank {
                    let next = std::mem::replace(&mut skips[lower as usize], rank);
                    if next == ROOT {
                        parents[lower as usize] = rank;
                    }
                    lower = next;
                }
                control.tick(4)?;
            }
        }
        Ok(Self { order, ranks, parents, edges })
    }

    /// Tells `visit` the lower and upper rank of each shortcut, by rising upper rank, until it says stop.
    fn each_shortcut(&self, control: &Control, mut visit: impl FnMut(usize, u32) -> bool) -> Result<bool> {
        let mut joined = vec![ROOT; self.order.len()];
        for (edges, upper) in self.edges.iter().zip(0..) {
            for &(mut lower) in edges {
                while lower < upper && std::mem::replace(&mut joined[lower as usize], upper) != upper {
                    if !visit(lower as usize, upper) {
                        return Ok(false);
                    }
                    lower = self.parents[lower as usize];
                    control.tick(1)?;
                }
            }
        }
        Ok(true)
    }

    /// The size, and each rank's number of upper neighbours. `None` if there are more than `most_triangles`.
    pub fn measure(&self, most_triangles: u64, control: &Control) -> Result<Option<(Size, Vec<u32>)>> {
        let n = self.order.len();
        let (mut degrees, mut triangles) = (vec![0; n], 0);
        let is_small = self.each_shortcut(control, |lower, _| {
            triangles += u64::from(degrees[lower]);
            degrees[lower] += 1;
            triangles <= most_triangles
        })?;
        let mut searches = vec![0; n];
        for rank in (0..n).rev() {
            searches[rank] = u64::from(degrees[rank]) + searches.get(self.parents[rank] as usize).unwrap_or(&0);
        }
        let search = (searches.iter().sum::<u64>() / n.max(1) as u64) as usize;
        let shortcuts = degrees.iter().map(|&degree| degree as usize).sum();
        Ok(is_small.then_some((Size { shortcuts, search }, degrees)))
    }

    /// `degrees` are those that [`Self::measure`] found.
    pub fn contract(self, degrees: &[u32], control: &Control) -> Result<Shortcuts> {
        let n = self.order.len();
        let (mut starts, mut depths) = (vec![0; n + 1], vec![0; n]);
        (0..n).for_each(|rank| starts[rank + 1] = starts[rank] + degrees[rank]);
        for rank in (0..n).rev() {
            depths[rank] = depths.get(self.parents[rank] as usize).map_or(0, |depth| depth + 1);
        }
        let (mut ends, mut free) = (vec![[0; 2]; starts[n] as usize], starts.clone());
        self.each_shortcut(control, |lower, upper| {
            ends[free[lower] as usize] = [lower as u32, upper];
            free[lower] += 1;
            true
        })?;
        let upper_depths = ends.iter().map(|&[_, upper]| depths[upper as usize]).collect();
        let by_upper =
            ends.iter().zip(0..).map(|(&[rank, upper], shortcut)| (upper as usize, Below { rank, shortcut }));
        let below = Lists::group(n, by_upper);
        Ok(Shortcuts { order: self.order, ranks: self.ranks, depths, starts, ends, upper_depths, below })
    }
}

impl Shortcuts {
    /// The shortcuts whose lower end is `rank`.
    #[inline]
    pub fn above(&self, rank: u32) -> Range<usize> {
        self.starts[rank as usize] as usize..self.starts[rank as usize + 1] as usize
    }

    /// `rank` and its ancestors, from the bottom up.
    #[inline]
    pub fn path(&self, rank: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(rank), |&rank| self.above(rank).next().map(|first| self.ends[first][1]))
    }

    /// The shortcut between two ranks that have one.
    pub fn between(&self, lower: u32, upper: u32) -> usize {
        let above = self.above(lower);
        above.start + self.ends[above].partition_point(|ends| ends[1] < upper)
    }

    pub fn nbytes(&self) -> usize {
        let by_rank = size_of_val(&self.order[..]) + size_of_val(&self.ranks[..]) + size_of_val(&self.depths[..]);
        let by_shortcut = size_of_val(&self.ends[..]) + size_of_val(&self.upper_depths[..]) + self.below.nbytes();
        by_rank + size_of_val(&self.starts[..]) + by_shortcut
    }
}
