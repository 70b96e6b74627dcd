//! For each edge, the long pairs whose route uses it.
//!
//! Each pair that is farther apart than a threshold belongs to one row, and its route is the path in that row's tree.
//! The row lists its partners in preorder, so the pairs that use an edge are an interval of that list.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::cover::longest_unlisted;
use super::owners::Owners;
use super::survey::Survey;
use crate::graph::{Length, Lists};
use crate::oracle::kernel::Kernel;
use crate::search::{Row, RowTree};
use crate::tree::{Interval, Intervals};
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
    /// By edge, the same for the missing pairs whose route uses it. Empty if none is missing.
    pub unlisted: Vec<Option<W>>,
}

/// One row's share of [`Routes`].
type Traced<W> = (Vec<Partner<W>>, Vec<(Edge, Usage<W>)>);

impl<W: Length> Routes<W> {
    /// While the usages are sorted by edge, each is held twice. A row has no more partners than usages, plus one.
    pub const PEAK_PER_USAGE: usize =
        size_of::<(Edge, Usage<W>)>() + size_of::<Usage<W>>() + 2 * size_of::<Partner<W>>();

    /// Takes in as many pairs as `most_usages` allows, the longest first. Those beyond `threshold` all have a row.
    pub fn new(
        kernel: &Kernel<W>,
        survey: &Survey<W>,
        threshold: Option<W>,
        most_usages: usize,
        control: &Control,
    ) -> Result<Self> {
        let (rows, owners, mut rest) = (survey.rows.all(), Owners::new(kernel, &survey.rows), threshold);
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
                    let is_partner = |vertex: Vertex| {
                        rest.is_none_or(|rest| rows[row].distances[vertex] > rest) && owners.has(row, vertex)
                    };
                    let traced = tracer.trace(row as u32, &rows[row], is_partner, control)?;
                    total.fetch_add(traced.1.len(), Ordering::Relaxed);
                    Ok(traced)
                },
            )?;
            if total.into_inner() <= most_usages {
                let mut partners = Lists::default();
                traced.iter().for_each(|(list, _)| partners.push(list.iter().copied()));
                let usages = by_edge(kernel.network.n_edges(), traced, control)?;
                let unlisted = match rest {
                    None => Vec::new(),
                    Some(rest) if rest.is_finite() => longest_unlisted(kernel, &survey.rows, &owners, rest, control)?,
                    Some(_) => vec![rest; kernel.network.n_edges()],
                };
                return Ok(Self::from_lists(partners, usages, rest, unlisted));
            }
            let old = rest.unwrap_or(W::ZERO);
            rest = Some(old + W::from_units((survey.intact - old).units().div_ceil(3)));
        }
    }

    pub fn from_lists(
        partners: Lists<Partner<W>>,
        usages: Lists<Usage<W>>,
        rest: Option<W>,
        unlisted: Vec<Option<W>>,
    ) -> Self {
        let longest =
            |(list, row): (&[Partner<W>], u32)| Some((list.iter().map(|partner| partner.distance).max()?, row));
        let mut rows_by_length: Vec<(W, u32)> = partners.iter().zip(0..).filter_map(longest).collect();
        rows_by_length.sort_unstable_by_key(|&entry| Reverse(entry));
        Self { partners, usages, rows_by_length, rest, unlisted }
    }

    /// No route that uses `edge` is longer. `None` if there is no such route.
    #[inline]
    pub fn through(&self, edge: Edge) -> Option<W> {
        self.usages[edge].first().map(|usage| usage.longest).or_else(|| self.through_unlisted(edge))
    }

    /// The same for the pairs that are missing from the lists.
    #[inline]
    pub fn through_unlisted(&self, edge: Edge) -> Option<W> {
        *self.unlisted.get(edge.index())?
    }

    pub fn nbytes(&self) -> usize {
        let lists = self.partners.nbytes() + self.usages.nbytes();
        lists + size_of_val(&self.rows_by_length[..]) + size_of_val(&self.unlisted[..])
    }
}

fn by_edge<W: Length>(n_edges: usize, traced: Vec<Traced<W>>, control: &Control) -> Result<Lists<Usage<W>>> {
    let usages = traced.iter().flat_map(|(_, usages)| usages).map(|&(edge, usage)| (edge.index(), usage));
    let mut usages = Lists::group(n_edges, usages);
    for edge in 0..n_edges {
        usages.get_mut(edge).sort_unstable_by_key(|usage| (Reverse(usage.longest), usage.row));
        control.tick(1 + usages.get(edge).len())?;
    }
    Ok(usages)
}

struct Tracer<'a, W> {
    kernel: &'a Kernel<W>,
    trees: RowTree,
    intervals: Intervals,
    /// For each vertex, the longest pair and the number of vertices in its subtree.
    below: Vec<(W, u32)>,
}

impl<'a, W: Length> Tracer<'a, W> {
    fn new(kernel: &'a Kernel<W>) -> Self {
        let n = kernel.network.n_vertices();
        Self {
            kernel,
            trees: RowTree::new(&kernel.network),
            intervals: Intervals::new(n),
            below: vec![(W::ZERO, 0); n],
        }
    }

    fn trace(
        &mut self,
        position: u32,
        row: &Row<W>,
        is_partner: impl Fn(Vertex) -> bool,
        control: &Control,
    ) -> Result<Traced<W>> {
        let tree = self.trees.grow(&self.kernel.network, row, control)?;
        self.below.fill((W::ZERO, 1));
        let intervals = self.intervals.number(tree, &is_partner);
        let mut partners = vec![Partner::default(); intervals[row.root].len() as usize];
        let mut usages = Vec::new();
        for &vertex in tree.order().iter().rev() {
            let (mut longest, subtree) = self.below[vertex];
            if !intervals[vertex].is_empty() && is_partner(vertex) {
                partners[intervals[vertex].start as usize] = Partner { distance: row.distances[vertex], vertex };
                longest = longest.max(row.distances[vertex]);
            }
            let (parent, edge) = tree.parent(vertex);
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
}
