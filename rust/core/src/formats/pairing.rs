//! Opposite arcs that are one road.

use crate::graph::Lists;
use crate::{Control, Edge, Result, Vertex};

/// Programs add up a road's segments in the order of travel, so its two directions can differ in the last digits.
const ROUNDING: f64 = 1e-12;

/// For every arc, an opposite one of equal length or [`Edge::NONE`]. Parallel arcs pair off in order; loops never do.
pub fn twins(n_vertices: usize, ends: &[[Vertex; 2]], lengths: &[f64], control: &Control) -> Result<Vec<Edge>> {
    let by_lower_end = Edge::range(ends.len()).map(|arc| (ends[arc][0].min(ends[arc][1]).index(), arc));
    let mut groups = Lists::group(n_vertices, by_lower_end);
    let mut twins = vec![Edge::NONE; ends.len()];
    let higher_end = |arc: Edge| ends[arc][0].max(ends[arc][1]);
    let descends = |arc: Edge| ends[arc][0] > ends[arc][1];
    for vertex in 0..n_vertices {
        let arcs = groups.get_mut(vertex);
        control.tick(8 * arcs.len() + 1)?;
        arcs.sort_unstable_by_key(|&arc| (higher_end(arc), descends(arc), lengths[arc].abs().to_bits(), arc));
        for parallel in arcs.chunk_by(|&a, &b| higher_end(a) == higher_end(b)) {
            let (mut up, mut down) = parallel.split_at(parallel.partition_point(|&arc| !descends(arc)));
            while let (&[a, ..], &[b, ..]) = (up, down) {
                if lengths[a].max(lengths[b]) <= lengths[a].min(lengths[b]) * (1.0 + ROUNDING) {
                    (twins[a], twins[b]) = (b, a);
                    (up, down) = (&up[1..], &down[1..]);
                } else if lengths[a] < lengths[b] {
                    up = &up[1..];
                } else {
                    down = &down[1..];
                }
            }
        }
    }
    Ok(twins)
}
