//! For each edge, the long pairs whose route uses it.
//!
//! Each pair that is farther apart than a threshold belongs to one row, and its route is the path in that row's tree.
//! The row lists its partners in preorder, so the pairs that use an edge are an interval of that list.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::kernel::Kernel;
use super::survey::Survey;
use crate::graph::{Direction, Length, Lists};
use crate::search::Row;
use crate::tree::{Interval, Intervals, Tree};
use crate::{Control, Edge, Result, Vertex};

/// The other end of one of a row's pairs.
#[derive(Clone, Copy, Default)]
pub(super) struct Partner<W> {
    pub distance: W,
    pub vertex: Vertex,
}

/// The pairs of one row that use an edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage<W> {
    pub longest: W,
    pub row: u32,
    pub partners: Interval,
    /// The vertices below the edge in the row's tree: what a repair would have to visit.
    pub subtree: u32,
}

pub(super) struct Routes<W> {
    /// By row.
    pub partners: Lists<Partner<W>>,
    /// By edge, the longest first.
    pub usages: Lists<Usage<W>>,
    /// The rows that have pairs, with their longest, the longest first.
    pub rows_by_length: Vec<(W, u32)>,
    /// No pair that is missing here is farther apart. `None` if none is missing.
    pub rest: Option<W>,
}

/// One row's share of [`Routes`].
type Traced<W> = (Vec<Partner<W>>, Vec<(Edge, Usage<W>)>);

impl<W: Length> Routes<W> {
    /// While the usages are sorted by edge, each is held twice. A row has no more partners than usages, plus one.
    pub const PEAK_PER_USAGE: usize =
        size_of::<(Edge, Usage<W>)>() + size_of::<Usage<W>>() + 2 * size_of::<Partner<W>>();

    /// Takes in as many pairs as `most_usages` allows, the longest first.
    pub fn new(kernel: &Kernel<W>, survey: &Survey<W>, most_usages: usize, control: &Control) -> Result<Self> {
        let (rows, mut rest) = (survey.rows.all(), survey.threshold);
        let order = claim_order(kernel, rows);
        loop {
            let total = AtomicUsize::new(0);
            let traced = control.map(
                "tracing routes",
                rows.len(),
                || Tracer::new(kernel),
                |tracer, row, control| {
                    if rest == Some(survey.intact) || total.load(Ordering::Relaxed) > most_usages {
                        return Ok(Traced::default());
                    }
                    let Row { root, direction, distances } = &rows[row];
                    let is_partner = |vertex: Vertex| {
                        let is_long = distances[vertex].is_finite() && rest.is_none_or(|rest| distances[vertex] > rest);
                        let other_row = || survey.rows.position(vertex, direction.opposite());
                        is_long
                            && kernel.pair(*direction, *root, vertex).is_some()
                            && other_row().is_none_or(|other| order[row] <= order[other])
                    };
                    let traced = tracer.trace(row as u32, &rows[row], is_partner, control)?;
                    total.fetch_add(traced.1.len(), Ordering::Relaxed);
                    Ok(traced)
                },
            )?;
            if total.into_inner() <= most_usages {
                return Self::assemble(kernel.network.n_edges(), &traced, rest, control);
            }
            let old = rest.unwrap_or(W::ZERO);
            rest = Some(old + W::from_units((survey.intact - old).units().div_ceil(3)));
        }
    }

    fn assemble(n_edges: usize, traced: &[Traced<W>], rest: Option<W>, control: &Control) -> Result<Self> {
        let mut partners = Lists::default();
        traced.iter().for_each(|(list, _)| partners.push(list.iter().copied()));
        let usages = traced.iter().flat_map(|(_, usages)| usages).map(|&(edge, usage)| (edge.index(), usage));
        let mut usages = Lists::group(n_edges, usages);
        for edge in 0..n_edges {
            usages.get_mut(edge).sort_unstable_by_key(|usage| (Reverse(usage.longest), usage.row));
            control.tick(1 + usages.get(edge).len())?;
        }
        Ok(Self::from_lists(partners, usages, rest))
    }

    pub fn from_lists(partners: Lists<Partner<W>>, usages: Lists<Usage<W>>, rest: Option<W>) -> Self {
        let longest =
            |(list, row): (&[Partner<W>], u32)| Some((list.iter().map(|partner| partner.distance).max()?, row));
        let mut rows_by_length: Vec<(W, u32)> = partners.iter().zip(0..).filter_map(longest).collect();
        rows_by_length.sort_unstable_by_key(|&entry| Reverse(entry));
        Self { partners, usages, rows_by_length, rest }
    }

    /// No pair whose route uses `edge` is farther apart. `None` if there is no such pair.
    #[inline]
    pub fn through(&self, edge: Edge) -> Option<W> {
        self.usages[edge].first().map(|usage| usage.longest).or(self.rest)
    }

    pub fn nbytes(&self) -> usize {
        self.partners.nbytes() + self.usages.nbytes() + size_of_val(&self.rows_by_length[..])
    }
}

/// A pair with a row at both ends belongs to the lower in this order. With the most eccentric rows first, the pairs
/// that matter in a query gather in few rows.
fn claim_order<W: Length>(kernel: &Kernel<W>, rows: &[Row<W>]) -> Vec<(Reverse<W>, usize)> {
    let eccentricity = |row: &Row<W>| {
        let ends = kernel.terminals.side(row.direction.opposite().side()).members();
        ends.iter().map(|&end| row.distances[end]).filter(|distance| distance.is_finite()).max().unwrap_or(W::ZERO)
    };
    rows.iter().enumerate().map(|(position, row)| (Reverse(eccentricity(row)), position)).collect()
}

struct Tracer<'a, W> {
    kernel: &'a Kernel<W>,
    tree: Tree,
    intervals: Intervals,
    /// For each vertex, the longest pair and the number of vertices in its subtree. None, until it joins the tree.
    below: Vec<(W, u32)>,
}

impl<'a, W: Length> Tracer<'a, W> {
    fn new(kernel: &'a Kernel<W>) -> Self {
        let n = kernel.network.n_vertices();
        Self { kernel, tree: Tree::new(n), intervals: Intervals::new(n), below: vec![(W::ZERO, 0); n] }
    }

    fn trace(
        &mut self,
        position: u32,
        row: &Row<W>,
        is_partner: impl Fn(Vertex) -> bool,
        control: &Control,
    ) -> Result<Traced<W>> {
        self.grow_tree(row.root, row.direction, &row.distances, control)?;
        let intervals = self.intervals.number(&self.tree, &is_partner);
        let mut partners = vec![Partner::default(); intervals[row.root].len() as usize];
        let mut usages = Vec::new();
        for &vertex in self.tree.order().iter().rev() {
            let (mut longest, subtree) = self.below[vertex];
            if !intervals[vertex].is_empty() && is_partner(vertex) {
                partners[intervals[vertex].start as usize] = Partner { distance: row.distances[vertex], vertex };
                longest = longest.max(row.distances[vertex]);
            }
            let (parent, edge) = self.tree.parent(vertex);
            if vertex != row.root {
                self.below[parent] = (self.below[parent].0.max(longest), self.below[parent].1 + subtree);
                if !intervals[vertex].is_empty() {
                    usages.push((edge, Usage { longest, row: position, partners: intervals[vertex], subtree }));
                }
            }
        }
        usages.shrink_to_fit();
        Ok((partners, usages))
    }

    /// Breadth first along the links that lie on shortest paths. Any such tree will do.
    fn grow_tree(&mut self, root: Vertex, direction: Direction, distances: &[W], control: &Control) -> Result<()> {
        self.below.fill((W::ZERO, 0));
        self.below[root].1 = 1;
        self.tree.start(root);
        let mut next = 0;
        while let Some(&vertex) = self.tree.order().get(next) {
            let links = &self.kernel.network.adjacency(direction)[vertex];
            for link in links {
                if distances[vertex] + link.length == distances[link.to] && self.below[link.to].1 == 0 {
                    self.below[link.to].1 = 1;
                    self.tree.attach(link.to, vertex, link.edge);
                    self.tree.settle(link.to);
                }
            }
            next += 1;
            control.tick(1 + links.len())?;
        }
        Ok(())
    }
}
