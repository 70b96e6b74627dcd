//! Bounds handed back along the arcs, for the parts of a directed graph that have no centre.
//!
//! A route starts with some link. So the bound of a vertex is the largest, over its links, of the length plus the bound
//! at the other end. A depth-first search gives each vertex its bound after those that it leads to.

use super::Instance;
use super::open::Open;
use crate::graph::{Direction, Length};
use crate::search::Goal;
use crate::{Control, Result, Vertex};

#[derive(Default)]
pub(super) struct Onward<W> {
    /// For each side and vertex, no open partner that it reaches is farther. Infinite while it is on the path.
    bounds: [Vec<Option<W>>; 2],
    /// Each vertex with the number of links that it has followed.
    path: Vec<(Vertex, u32)>,
    side: usize,
}

impl<W: Length> Onward<W> {
    pub fn clear(&mut self) {
        self.bounds.iter_mut().for_each(Vec::clear);
        self.path.clear();
    }

    /// Call this only after [`Self::advance`] has come to an end.
    pub fn start(&mut self, instance: Instance<W>, side: usize, terminal: Vertex) {
        self.bounds[side].resize(instance.network.n_vertices(), None);
        self.bounds[side][terminal] = Some(W::INFINITE);
        self.path.push((terminal, 0));
        self.side = side;
    }

    /// Retires terminals until it meets one that needs a search, and returns that with its side. Adds to `steps`.
    pub fn advance(
        &mut self,
        instance: Instance<W>,
        open: &mut Open<W>,
        steps: &mut usize,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<Option<(usize, Vertex)>> {
        let (side, bounds) = (self.side, &mut self.bounds[self.side]);
        let adjacency = instance.network.adjacency(Direction::BOTH[side]);
        while let Some((vertex, n_followed)) = self.path.last_mut() {
            let (vertex, links) = (*vertex, &adjacency[*vertex]);
            if let Some(link) = links.get(*n_followed as usize) {
                *n_followed += 1;
                if bounds[link.to].is_none() && !instance.failed.contains(link.edge) {
                    bounds[link.to] = Some(W::INFINITE);
                    self.path.push((link.to, 0));
                }
                continue;
            }
            self.path.pop();
            let usable = links.iter().filter(|link| !instance.failed.contains(link.edge));
            let through = usable.map(|link| link.length.plus(bounds[link.to].unwrap_or(W::INFINITE)));
            let bound = through.max().unwrap_or(W::ZERO);
            bounds[vertex] = Some(bound);
            *steps += 1 + links.len();
            control.tick(1 + links.len())?;
            if open.is_active(instance.terminals, side, vertex) {
                if !goal.dismisses(bound) {
                    return Ok(Some((side, vertex)));
                }
                open.retire(side, vertex);
            }
        }
        Ok(None)
    }

    /// Takes note of the `distance` from a vertex to the farthest open partner that it reaches.
    pub fn tighten(&mut self, side: usize, vertex: Vertex, distance: W) {
        if let Some(bound) = self.bounds[side].get_mut(vertex.index()) {
            *bound = Some(distance);
        }
    }
}
