//! A graph as its user knows it, and the vertices and arcs that are hidden behind that.
//!
//! A *zone* is a vertex where routes start and end, but which none passes through. It is stored as two: its own index
//! has the arcs out, and a hidden *arrival* has the arcs in. A hidden arc of length 0 from the one to the other makes a
//! zone's distance to itself 0. Hidden vertices and arcs are numbered after the *shown* ones.

use super::{Edge, Graph, Links, Vertex, components};
use crate::{Control, Result, with_network};

/// What a [`Graph`] is made from. Nothing hidden is in it.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    pub n_vertices: usize,
    pub ends: Vec<[Vertex; 2]>,
    pub lengths: Vec<f64>,
    pub directed: bool,
    /// The first so many vertices are zones.
    pub n_zones: usize,
    pub links: Links,
}

impl Parts {
    /// Adds the hidden vertices and arcs.
    pub(super) fn split_zones(&mut self) {
        let arrival = |zone: Vertex| Vertex::new(self.n_vertices + zone.index());
        for [_, head] in self.ends.iter_mut().filter(|[_, head]| head.index() < self.n_zones) {
            *head = arrival(*head);
        }
        self.ends.extend(Vertex::range(self.n_zones).map(|zone| [zone, arrival(zone)]));
        self.lengths.resize(self.ends.len(), 0.0);
        self.n_vertices += self.n_zones;
    }

    /// Undoes that.
    pub(crate) fn join_zones(&mut self) {
        let (n, m) = (self.n_vertices.saturating_sub(self.n_zones), self.ends.len().saturating_sub(self.n_zones));
        self.ends.truncate(m);
        self.lengths.truncate(m);
        self.ends.iter_mut().filter(|[_, head]| head.index() >= n).for_each(|[_, head]| head.0 -= n as u32);
        self.n_vertices = n;
    }

    pub fn reversed(mut self) -> Self {
        self.ends.iter_mut().for_each(|ends| ends.reverse());
        self.links.is_reversed ^= true;
        self
    }

    /// Only `vertices`, which rise, and the edges between them. Also returns those edges.
    pub(super) fn restricted(&self, vertices: &[Vertex]) -> (Self, Vec<Edge>) {
        let mut renumbered = vec![Vertex::NONE; self.n_vertices];
        vertices.iter().enumerate().for_each(|(index, &vertex)| renumbered[vertex] = Vertex::new(index));
        let new_ends = |edge: Edge| self.ends[edge].map(|end| renumbered[end]);
        let edges: Vec<Edge> = Edge::range(self.ends.len()).filter(|&e| !new_ends(e).contains(&Vertex::NONE)).collect();
        let (ends, lengths) = edges.iter().map(|&edge| (new_ends(edge), self.lengths[edge])).unzip();
        let n_zones = vertices.partition_point(|vertex| vertex.index() < self.n_zones);
        let links = if edges.len() == self.ends.len() { self.links.clone() } else { self.links.select(&edges) };
        (Self { n_vertices: vertices.len(), ends, lengths, directed: self.directed, n_zones, links }, edges)
    }
}

#[doc(hidden)]
impl Graph {
    pub fn to_parts(&self) -> Parts {
        let mut parts = Parts { n_zones: self.n_zones(), links: self.links().clone(), ..self.stored_parts() };
        parts.join_zones();
        parts
    }

    /// With the hidden vertices and arcs as ordinary ones, as the stable interface shows them.
    pub(super) fn stored_parts(&self) -> Parts {
        let (ends, lengths) = (self.ends().to_vec(), self.lengths().to_vec());
        let links = if self.n_zones() == 0 { self.links().clone() } else { Links::default() };
        Parts { n_vertices: self.n_vertices(), ends, lengths, directed: self.is_directed(), n_zones: 0, links }
    }

    #[inline]
    pub fn n_zones(&self) -> usize {
        self.0.n_zones
    }

    #[inline]
    pub fn n_shown_vertices(&self) -> usize {
        self.n_vertices() - self.n_zones()
    }

    #[inline]
    pub fn n_shown_edges(&self) -> usize {
        self.n_edges() - self.n_zones()
    }

    /// Where the routes to `vertex` end.
    #[inline]
    pub fn arrival(&self, vertex: Vertex) -> Vertex {
        if vertex.index() < self.n_zones() { Vertex::new(self.n_shown_vertices() + vertex.index()) } else { vertex }
    }

    /// The zone of an arrival; any other vertex itself.
    #[inline]
    pub fn shown(&self, vertex: Vertex) -> Vertex {
        vertex.index().checked_sub(self.n_shown_vertices()).map_or(vertex, Vertex::new)
    }

    #[inline]
    pub fn shown_ends(&self, edge: Edge) -> [Vertex; 2] {
        self.ends()[edge].map(|end| self.shown(end))
    }

    pub fn shown_edges_between(&self, tail: Vertex, head: Vertex) -> impl Iterator<Item = Edge> {
        self.edges_between(tail, self.arrival(head)).filter(|edge| edge.index() < self.n_shown_edges())
    }

    /// By rising id.
    pub fn shown_edges_at(&self, vertex: Vertex) -> Vec<Edge> {
        let mut edges = [self.incident_edges(vertex), self.incident_edges(self.arrival(vertex))].concat();
        edges.retain(|edge| edge.index() < self.n_shown_edges());
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// The largest component without zones and the zones with arcs to and from it; and its vertices as known here.
    pub fn largest_shown_component(&self, control: &Control) -> Result<(Self, Vec<Vertex>)> {
        let (parts, mut vertices) = (self.to_parts(), self.components(control)?.largest());
        vertices.iter_mut().for_each(|vertex| *vertex = self.shown(*vertex));
        let touches = |half: Vertex| {
            let mut usable = self.incident_edges(half).iter().filter(|&&edge| self.lengths()[edge].is_finite());
            usable.any(|&edge| self.ends()[edge].iter().any(|end| vertices.binary_search(end).is_ok()))
        };
        let is_joined =
            |zone: &Vertex| vertices.binary_search(zone).is_err() && touches(*zone) && touches(self.arrival(*zone));
        let zones: Vec<Vertex> = Vertex::range(self.n_zones()).filter(is_joined).collect();
        vertices.extend(zones);
        vertices.sort_unstable();
        Ok((Self::from_parts(parts.restricted(&vertices).0)?, vertices))
    }

    /// As if routes could pass through zones.
    pub fn n_shown_components(&self, control: &Control) -> Result<usize> {
        let open = || Self::from_parts(Parts { n_zones: 0, ..self.to_parts() });
        Ok(if self.n_zones() == 0 { self.components(control) } else { open()?.components(control) }?.count)
    }

    /// The edges whose failure alone separates their ends, directions and zones ignored, by rising id.
    pub fn bridges(&self, control: &Control) -> Result<Vec<Edge>> {
        if self.n_zones() == 0 && !self.links().ties_rows {
            return with_network!(self, network => components::bridges(network, control));
        }
        let mut parts = Parts { n_zones: 0, ..self.to_parts() };
        for edge in self.first_of_rows().filter(|&edge| self.lengths()[edge].is_finite()) {
            self.links().tied_to(edge).into_iter().for_each(|twin| parts.lengths[twin] = f64::INFINITY);
        }
        with_network!(Self::from_parts(parts)?, network => components::bridges(network, control))
    }
}
