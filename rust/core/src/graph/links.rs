//! Links: what breaks. A link is one edge, or the two opposite arcs of a two-way street, which are *twins*.

use super::pairing::{Pairing, are_equally_long};
use super::{Edge, Graph, Vertex};
use crate::{Control, Result};

/// What the input says about the edges beyond their ends and lengths. Each array is by edge, or empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Links {
    /// The position in the input. Empty where that is the edge's id.
    pub rows: Vec<u32>,
    /// The row of the opposite arc that was merged into the edge; its own if there was none.
    pub merged_rows: Vec<u32>,
    /// The other arc of the link, or `NONE`. If this is empty, arcs pair off by length when that is first needed.
    pub twins: Vec<Edge>,
    /// Whether twins from one row are *tied*: neither ever fails without the other.
    pub ties_rows: bool,
    /// Whether the edges point against the input's, which names made from the ends must undo.
    pub is_reversed: bool,
}

impl Links {
    #[inline]
    pub fn row(&self, edge: Edge) -> u32 {
        self.rows.get(edge.index()).copied().unwrap_or(edge.0)
    }

    /// The arc that always fails with this one.
    #[inline]
    pub fn tied_to(&self, edge: Edge) -> Option<Edge> {
        let twin = *self.twins.get(edge.index()).filter(|_| self.ties_rows)?;
        (twin != Edge::NONE && self.row(twin) == self.row(edge)).then_some(twin)
    }

    pub(super) fn fit(&self, ends: &[[Vertex; 2]]) -> bool {
        let is_mutual = |(arc, &twin): (Edge, &Edge)| {
            let is_opposite = || twin != arc && ends[twin] == [ends[arc][1], ends[arc][0]];
            twin == Edge::NONE || (self.twins.get(twin.index()) == Some(&arc) && is_opposite())
        };
        [self.rows.len(), self.merged_rows.len(), self.twins.len()].iter().all(|len| [0, ends.len()].contains(len))
            && Edge::range(ends.len()).zip(&self.twins).all(is_mutual)
    }

    /// For a graph of only `edges`, which rise and hold the twin of each.
    pub(super) fn select(&self, edges: &[Edge]) -> Self {
        let renumbered = |&twin: &Edge| edges.binary_search(&twin).map_or(Edge::NONE, Edge::new);
        Self {
            rows: edges.iter().map(|&edge| self.row(edge)).collect(),
            merged_rows: edges.iter().filter_map(|edge| self.merged_rows.get(edge.index()).copied()).collect(),
            twins: edges.iter().filter_map(|edge| self.twins.get(edge.index()).map(renumbered)).collect(),
            ..*self
        }
    }
}

impl Graph {
    #[inline]
    #[doc(hidden)]
    pub fn links(&self) -> &Links {
        &self.0.links
    }

    /// For every shown edge, the other arc of its link or [`Edge::NONE`]. Empty if the graph is undirected.
    #[doc(hidden)]
    pub fn twins(&self, control: &Control) -> Result<&[Edge]> {
        if !self.is_directed() || !self.links().twins.is_empty() {
            return Ok(&self.links().twins);
        }
        if let Some(twins) = self.0.twins_by_length.get() {
            return Ok(twins);
        }
        let parts = self.to_parts();
        let twins = Pairing::new(parts.n_vertices, &parts.ends, control)?.finish(&parts.lengths)?;
        Ok(self.0.twins_by_length.get_or_init(|| twins))
    }

    /// The edges that can fail by themselves, and the first of every two tied arcs.
    #[doc(hidden)]
    pub fn first_of_rows(&self) -> impl Iterator<Item = Edge> + Clone {
        Edge::range(self.n_shown_edges()).filter(|&edge| self.links().tied_to(edge).is_none_or(|twin| edge < twin))
    }

    /// Whether the graph is directed, and every arc has an equally long twin that can fail without it.
    #[doc(hidden)]
    pub fn is_mirrored(&self, control: &Control) -> Result<bool> {
        let (twins, lengths) = (self.twins(control)?, self.lengths());
        let is_mirrored = |(arc, &twin): (Edge, &Edge)| match twin {
            Edge::NONE => self.ends()[arc][0] == self.ends()[arc][1],
            _ => are_equally_long(lengths[arc], lengths[twin]) && self.links().tied_to(arc).is_none(),
        };
        Ok(twins.iter().any(|&twin| twin != Edge::NONE) && Edge::range(twins.len()).zip(twins).all(is_mirrored))
    }

    /// Whether every link can be used both ways or not at all. An arc of infinite length is no way back.
    #[doc(hidden)]
    pub fn is_two_way(&self, control: &Control) -> Result<bool> {
        let (twins, is_usable) = (self.twins(control)?, |arc: Edge| self.lengths()[arc].is_finite());
        let is_two_way = |(arc, &twin): (Edge, &Edge)| twin != Edge::NONE && is_usable(arc) == is_usable(twin);
        Ok(Edge::range(self.n_shown_edges()).zip(twins).all(is_two_way))
    }

    /// By shown edge, whether nothing but its link joins its ends. Directions, lengths and zones are ignored.
    #[doc(hidden)]
    pub fn on_bridges(&self, control: &Control) -> Result<Vec<bool>> {
        let twins = self.twins(control)?;
        let twin = |edge: Edge| twins.get(edge.index()).copied().filter(|&twin| twin != Edge::NONE).unwrap_or(edge);
        let links: Vec<Edge> = Edge::range(self.n_shown_edges()).filter(|&edge| edge <= twin(edge)).collect();
        let ends = links.iter().map(|&link| self.shown_ends(link)).collect();
        let mut on_bridges = vec![false; self.n_shown_edges()];
        for bridge in Self::new(self.n_shown_vertices(), ends, vec![1.0; links.len()], false)?.bridges(control)? {
            (on_bridges[links[bridge]], on_bridges[twin(links[bridge])]) = (true, true);
        }
        Ok(on_bridges)
    }

    /// Whether these two run opposite ways between the same vertices, so that no path uses both.
    pub(crate) fn are_opposite(&self, a: Edge, b: Edge) -> bool {
        let [tail, head] = self.shown_ends(a);
        self.is_directed() && self.shown_ends(b) == [head, tail]
    }
}
