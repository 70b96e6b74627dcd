//! Opposite arcs that are one road, paired off one to one in passes of falling certainty.

use super::Lists;
use crate::{Control, Edge, Result, Vertex};

/// Programs add up a road's segments in the order of travel, so its two directions can differ in the last digits.
const ROUNDING: f64 = 1e-12;

pub fn are_equally_long(a: f64, b: f64) -> bool {
    a.max(b) <= a.min(b) * (1.0 + ROUNDING)
}

pub struct Pairing<'a> {
    ends: &'a [[Vertex; 2]],
    /// The arcs without a twin. Those between the same two vertices stand together.
    open: Vec<Edge>,
    /// For every arc, its opposite or [`Edge::NONE`].
    pub twins: Vec<Edge>,
    control: &'a Control<'a>,
}

impl<'a> Pairing<'a> {
    pub fn new(n_vertices: usize, ends: &'a [[Vertex; 2]], control: &'a Control<'a>) -> Result<Self> {
        let by_lower_end = Edge::range(ends.len()).map(|arc| (unordered(ends[arc])[0].index(), arc));
        let mut groups = Lists::group(n_vertices, by_lower_end);
        for vertex in 0..n_vertices {
            groups.get_mut(vertex).sort_unstable_by_key(|&arc| unordered(ends[arc])[1]);
            control.tick(8 * groups.get(vertex).len() + 1)?;
        }
        Ok(Self { ends, open: groups.items().to_vec(), twins: vec![Edge::NONE; ends.len()], control })
    }

    /// Pairs off opposite arcs of one `kind`, in order; with `lengths`, only those that are equally long.
    ///
    /// An arc without a kind stays open. So does a loop, unless `loops` makes every other one the way back.
    pub fn pass(&mut self, kind: impl Fn(Edge) -> Option<u64>, lengths: Option<&[f64]>, loops: bool) -> Result<()> {
        let Self { ends, open, twins, control } = self;
        let length = |arc: Edge| lengths.map_or(0.0, |lengths| lengths[arc].abs());
        let descends = |arc: Edge| ends[arc][0] > ends[arc][1];
        for parallel in open.chunk_by_mut(|&a, &b| unordered(ends[a]) == unordered(ends[b])) {
            control.tick(8 * parallel.len())?;
            parallel.sort_unstable_by_key(|&arc| (kind(arc), descends(arc), length(arc).to_bits(), arc));
            for alike in parallel.chunk_by(|&a, &b| kind(a) == kind(b)).filter(|alike| kind(alike[0]).is_some()) {
                let is_loop = loops && ends[alike[0]][0] == ends[alike[0]][1];
                let (mut up, mut down) = alike.split_at(alike.partition_point(|&arc| !descends(arc)));
                while let (&[a, ..], &[b, ..]) = (up, if is_loop { up.get(1..).unwrap_or(up) } else { down }) {
                    if are_equally_long(length(a), length(b)) {
                        (twins[a], twins[b]) = (b, a);
                        (up, down) = if is_loop { (&up[2..], down) } else { (&up[1..], &down[1..]) };
                    } else if length(a) < length(b) {
                        up = &up[1..];
                    } else {
                        down = &down[1..];
                    }
                }
            }
        }
        open.retain(|&arc| twins[arc] == Edge::NONE);
        Ok(())
    }

    /// Of the open arcs, equally long ones pair off first, then the others in order.
    pub fn finish(mut self, lengths: &[f64]) -> Result<Vec<Edge>> {
        self.pass(|_| Some(0), Some(lengths), false)?;
        self.pass(|_| Some(0), None, false)?;
        Ok(self.twins)
    }
}

#[inline]
fn unordered([tail, head]: [Vertex; 2]) -> [Vertex; 2] {
    [tail.min(head), tail.max(head)]
}

/// For every arc its *mirror*, an opposite arc of equal length, or [`Edge::NONE`].
pub fn mirrors(n_vertices: usize, ends: &[[Vertex; 2]], lengths: &[f64], control: &Control) -> Result<Vec<Edge>> {
    let mut pairing = Pairing::new(n_vertices, ends, control)?;
    pairing.pass(|_| Some(0), Some(lengths), false)?;
    Ok(pairing.twins)
}

/// The ends of the first arc that is no loop and has no twin.
pub fn without_twin(ends: &[[Vertex; 2]], twins: &[Edge]) -> Option<[Vertex; 2]> {
    ends.iter().zip(twins).find(|&([u, v], &twin)| twin == Edge::NONE && u != v).map(|(&ends, _)| ends)
}
