//! All distances from one vertex where the lengths are equal.
//!
//! [`Dijkstra`](super::Dijkstra) can stop anywhere and knows paths, but mispredicts a branch or two for each vertex. This
//! search first copies a level's neighbours into one list and then visits that, with hardly a branch in either loop.

use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::{Control, Result, Vertex};

/// Neighbours are copied so many at a time, whatever the degree. The next vertex overwrites the surplus.
const BLOCK: usize = 8;

#[derive(Default)]
pub struct BreadthFirst {
    /// For each direction in use, where each link leads. During a run a failed link leads back to where it starts.
    heads: [Vec<Vertex>; 2],
    level: Vec<Vertex>,
    neighbours: Vec<Vertex>,
}

impl BreadthFirst {
    /// Fills `distances`, and returns the steps taken.
    pub fn run<W: Length>(
        &mut self,
        network: &Network<W>,
        direction: Direction,
        root: Vertex,
        failed: &EdgeMask,
        distances: &mut Vec<W>,
        control: &Control,
    ) -> Result<usize> {
        let adjacency = network.adjacency(direction);
        let (links, starts) = (adjacency.items(), adjacency.starts());
        let heads = &mut self.heads[if network.is_directed() { direction.side() } else { 0 }];
        if heads.is_empty() {
            heads.extend(links.iter().map(|link| link.to).chain([root; BLOCK]));
            self.level.resize(network.n_vertices() + 1, root);
            self.neighbours.resize(heads.len(), root);
        }
        let failed_links = || {
            let ends = failed.edges().iter().flat_map(|&edge| network.ends()[edge].map(|end| (edge, end)));
            ends.filter_map(|(edge, end)| {
                Some((starts[end] as usize + adjacency[end].binary_search_by_key(&edge, |link| link.edge).ok()?, end))
            })
        };
        failed_links().for_each(|(position, end)| heads[position] = end);
        distances.clear();
        distances.resize(network.n_vertices(), W::INFINITE);
        (distances[root], self.level[0]) = (W::ZERO, root);
        let length = network.uniform_length().unwrap_or(W::ZERO);
        let steps = visit_levels(starts, heads, length, &mut self.level, &mut self.neighbours, distances, control);
        failed_links().for_each(|(position, _)| heads[position] = links[position].to);
        steps
    }
}

fn visit_levels<W: Length>(
    starts: &[u32],
    heads: &[Vertex],
    length: W,
    level: &mut [Vertex],
    neighbours: &mut [Vertex],
    distances: &mut [W],
    control: &Control,
) -> Result<usize> {
    let (mut in_level, mut distance, mut steps) = (1, W::ZERO, 0);
    while in_level > 0 {
        let mut count = 0;
        distance = distance + length;
        if in_level <= 2 {
            // Along a path or a ring the branches are easy to foresee, and copying would only add to the wait.
            let (narrow, width) = ([level[0], level[1]], std::mem::take(&mut in_level));
            for vertex in &narrow[..width] {
                for &neighbour in &heads[starts[vertex.index()] as usize..starts[vertex.index() + 1] as usize] {
                    if !distances[neighbour].is_finite() {
                        (distances[neighbour], level[in_level]) = (distance, neighbour);
                        in_level += 1;
                    }
                    count += 1;
                }
            }
            steps += width + count;
            control.tick(width + count)?;
            continue;
        }
        for &vertex in &level[..in_level] {
            let (start, end) = (starts[vertex.index()] as usize, starts[vertex.index() + 1] as usize);
            neighbours[count..][..BLOCK].copy_from_slice(&heads[start..][..BLOCK]);
            if end - start > BLOCK {
                neighbours[count..][..end - start].copy_from_slice(&heads[start..end]);
            }
            count += end - start;
        }
        steps += in_level + count;
        control.tick(in_level + count)?;
        in_level = 0;
        for &neighbour in &neighbours[..count] {
            let known = distances[neighbour];
            distances[neighbour] = known.min(distance);
            level[in_level] = neighbour;
            in_level += usize::from(!known.is_finite());
        }
    }
    Ok(steps)
}
