//! The order of contraction: vertices of low degree first, then nested dissection of the rest.

use super::separator::{self, Neighbors};
use crate::graph::{Length, Lists, Network};
use crate::{Control, Result, Vertex};

/// Peeling ends when a round takes less than one vertex in this many. That keeps the rounds, and with them the height
/// of the hierarchy, logarithmic.
const WORTH_A_ROUND: usize = 40;

/// The scratch space for each vertex and each edge, at most.
pub const BYTES_PER_ITEM: u64 = 64;

/// Some of the vertices, numbered from 0.
struct Part {
    graph: Neighbors,
    names: Vec<Vertex>,
}

/// All vertices, the first to be contracted first. `None` if that takes a separator of more than `widest` vertices.
pub fn contraction_order<W: Length>(
    network: &Network<W>,
    widest: usize,
    control: &Control,
) -> Result<Option<Vec<Vertex>>> {
    let names: Vec<Vertex> = Vertex::range(network.n_vertices()).collect();
    let mut graph = Lists::default();
    let mut neighbors = Vec::new();
    for &vertex in &names {
        neighbors.extend(network.links_at(vertex).map(|link| link.to));
        push_distinct(&mut graph, &mut neighbors, control)?;
    }
    let (mut core, mut order) = (Part { graph, names }, Vec::new());
    // Up to degree 3 this costs no separator a vertex: one of the neighbours can stand in for the one that is gone.
    for degree in [2, 3] {
        loop {
            let before = core.names.len();
            core = core.peel(degree, &mut order, control)?;
            if (before - core.names.len()) * WORTH_A_ROUND <= before {
                break;
            }
        }
    }
    let (mut parts, mut from_top) = (core.split(&[], control)?, Vec::new());
    while !parts.is_empty() {
        let dissect = |_: &mut (), index: usize, control: &Control| parts[index].dissect(widest, control);
        let dissected = control.map("dissecting the graph", parts.len(), || (), dissect)?;
        parts.clear();
        for outcome in dissected {
            let Some((separator, smaller)) = outcome else { return Ok(None) };
            from_top.extend(separator);
            parts.extend(smaller);
        }
    }
    order.extend(from_top.into_iter().rev());
    Ok(Some(order))
}

/// Moves `neighbors` into a new list of `graph`.
fn push_distinct(graph: &mut Neighbors, neighbors: &mut Vec<Vertex>, control: &Control) -> Result<()> {
    control.tick(1 + neighbors.len())?;
    neighbors.sort_unstable();
    neighbors.dedup();
    graph.push(neighbors.drain(..));
    Ok(())
}

impl Part {
    /// Contracts vertices of up to `degree` neighbours, no two of them adjacent, and appends them to `order`.
    fn peel(&self, degree: usize, order: &mut Vec<Vertex>, control: &Control) -> Result<Self> {
        let vertices = Vertex::range(self.names.len());
        let mut renumbered = vec![Vertex(0); self.names.len()];
        for degree in 0..=degree {
            for vertex in vertices.clone().filter(|&vertex| self.graph[vertex].len() == degree) {
                if self.graph[vertex].iter().all(|&neighbor| renumbered[neighbor] != Vertex::NONE) {
                    renumbered[vertex] = Vertex::NONE;
                    order.push(self.names[vertex]);
                }
            }
        }
        let kept: Vec<Vertex> = vertices.filter(|&vertex| renumbered[vertex] != Vertex::NONE).collect();
        kept.iter().enumerate().for_each(|(index, &vertex)| renumbered[vertex] = Vertex::new(index));
        let (mut graph, mut neighbors) = (Lists::default(), Vec::new());
        for &vertex in &kept {
            for &neighbor in &self.graph[vertex] {
                if renumbered[neighbor] == Vertex::NONE {
                    let beyond = self.graph[neighbor].iter().filter(|&&other| other != vertex);
                    neighbors.extend(beyond.map(|&other| renumbered[other]));
                } else {
                    neighbors.push(renumbered[neighbor]);
                }
            }
            push_distinct(&mut graph, &mut neighbors, control)?;
        }
        Ok(Self { graph, names: kept.iter().map(|&vertex| self.names[vertex]).collect() })
    }

    /// A separator of this connected part, and what it leaves.
    fn dissect(&self, widest: usize, control: &Control) -> Result<Option<(Vec<Vertex>, Vec<Self>)>> {
        let n = self.names.len();
        if self.graph.items().len() == n * (n - 1) {
            return Ok(Some((self.names.clone(), Vec::new())));
        }
        let Some(separator) = separator::find(&self.graph, widest, control)? else { return Ok(None) };
        Ok(Some((separator.iter().map(|&vertex| self.names[vertex]).collect(), self.split(&separator, control)?)))
    }

    /// The components without `separator`, each numbered breadth-first.
    fn split(&self, separator: &[Vertex], control: &Control) -> Result<Vec<Self>> {
        const REMOVED: Vertex = Vertex(u32::MAX - 1);
        let (mut renumbered, mut parts) = (vec![Vertex::NONE; self.names.len()], Vec::new());
        separator.iter().for_each(|&vertex| renumbered[vertex] = REMOVED);
        for root in Vertex::range(self.names.len()) {
            if renumbered[root] != Vertex::NONE {
                continue;
            }
            renumbered[root] = Vertex(0);
            let (mut graph, mut members) = (Lists::default(), vec![root]);
            while let Some(&vertex) = members.get(graph.len()) {
                graph.push(self.graph[vertex].iter().filter_map(|&neighbor| {
                    if renumbered[neighbor] == Vertex::NONE {
                        renumbered[neighbor] = Vertex::new(members.len());
                        members.push(neighbor);
                    }
                    Some(renumbered[neighbor]).filter(|&number| number != REMOVED)
                }));
                control.tick(1 + self.graph[vertex].len())?;
            }
            members.iter_mut().for_each(|member| *member = self.names[*member]);
            parts.push(Self { graph, names: members });
        }
        Ok(parts)
    }
}
