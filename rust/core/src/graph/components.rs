//! Components and bridges, over the usable edges.

use super::{Direction, Edge, EdgeMask, Length, Network, Vertex};
use crate::{Control, Result};

const UNSEEN: u32 = u32::MAX;

/// The components of a graph; the strong ones if it is directed.
pub struct Components {
    /// Each vertex's component. No edge leads to a higher number.
    pub of_vertex: Vec<u32>,
    pub count: usize,
}

impl Components {
    /// Tarjan's algorithm on the graph without the `failed` edges.
    pub fn of<W: Length>(network: &Network<W>, failed: &EdgeMask, control: &Control) -> Result<Self> {
        let (n, adjacency) = (network.n_vertices(), network.adjacency(Direction::Forward));
        let mut components = Self { of_vertex: vec![UNSEEN; n], count: 0 };
        // A vertex's height on the stack of open vertices serves as its discovery time.
        let (mut low, mut open, mut path) = (vec![UNSEEN; n], Vec::new(), Vec::new());
        for root in Vertex::range(n) {
            let mut entering = (low[root] == UNSEEN).then_some(root);
            loop {
                control.tick(1)?;
                if let Some(vertex) = entering.take() {
                    low[vertex] = open.len() as u32;
                    path.push((vertex, low[vertex], adjacency[vertex].iter()));
                    open.push(vertex);
                }
                let Some((vertex, height, links)) = path.last_mut() else { break };
                let (vertex, height) = (*vertex, *height);
                match links.next() {
                    Some(link) if failed.contains(link.edge) || components.of_vertex[link.to] != UNSEEN => {}
                    Some(link) if low[link.to] == UNSEEN => entering = Some(link.to),
                    Some(link) => low[vertex] = low[vertex].min(low[link.to]),
                    None => {
                        path.pop();
                        if low[vertex] == height {
                            let number = components.count as u32;
                            open.drain(height as usize..).for_each(|member| components.of_vertex[member] = number);
                            components.count += 1;
                        } else if let Some(&(parent, ..)) = path.last() {
                            low[parent] = low[parent].min(low[vertex]);
                        }
                    }
                }
            }
        }
        Ok(components)
    }

    /// How many of `vertices` each component holds.
    pub fn tally(&self, vertices: impl Iterator<Item = Vertex>) -> Vec<u64> {
        let mut counts = vec![0; self.count];
        vertices.for_each(|vertex| counts[self.of_vertex[vertex] as usize] += 1);
        counts
    }

    /// The vertices of the largest component; among equals, of the one with the lowest vertex.
    pub fn largest(&self) -> Vec<Vertex> {
        let vertices = Vertex::range(self.of_vertex.len());
        let sizes = self.tally(vertices.clone());
        let largest = self.of_vertex.iter().rev().max_by_key(|&&component| sizes[component as usize]);
        vertices.filter(|&vertex| Some(&self.of_vertex[vertex]) == largest).collect()
    }
}

/// The edges whose failure alone separates their ends, directions ignored, by rising id.
pub fn bridges<W: Length>(network: &Network<W>, control: &Control) -> Result<Vec<Edge>> {
    let n = network.n_vertices();
    let (mut time, mut clock, mut path, mut found) = (vec![UNSEEN; n], 0, Vec::new(), Vec::new());
    for root in Vertex::range(n) {
        let mut entering = (time[root] == UNSEEN).then_some((root, Edge::NONE));
        loop {
            control.tick(1)?;
            if let Some((vertex, via)) = entering.take() {
                time[vertex] = clock;
                path.push((vertex, via, clock, network.links_at(vertex)));
                clock += 1;
            }
            let Some((vertex, via, low, links)) = path.last_mut() else { break };
            match links.next() {
                Some(link) if link.edge == *via => {}
                Some(link) if time[link.to] == UNSEEN => entering = Some((link.to, link.edge)),
                Some(link) => *low = time[link.to].min(*low),
                None => {
                    let (is_bridge, via, low) = (*low == time[*vertex], *via, *low);
                    path.pop();
                    if let Some((_, _, parent_low, _)) = path.last_mut() {
                        *parent_low = low.min(*parent_low);
                        found.extend(is_bridge.then_some(via));
                    }
                }
            }
        }
    }
    found.sort_unstable();
    Ok(found)
}
