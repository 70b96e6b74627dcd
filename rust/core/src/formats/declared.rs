//! What the formats share that declare their vertices, in any order with the edges: GML, GraphML, node-link JSON.

use super::attributes::EdgeAttributes;
use super::draft::{Draft, Orientation};
use super::labels::Interner;
use super::text::{fault_at, quote};
use super::{Labels, Weight, numbers};
use crate::{Result, Vertex};

const UNKNOWN: [f64; 2] = [f64::NAN; 2];

/// The attributes of a vertex that we keep.
#[derive(Default)]
pub struct Node {
    label: Option<String>,
    name: Option<String>,
    /// Longitude and latitude.
    globe: [Option<f64>; 2],
    /// `x` and `y`, which are degrees in OSMnx and TopoHub.
    plane: [Option<f64>; 2],
    pub drawing: [Option<f64>; 2],
}

impl Node {
    pub fn keeps(name: &str) -> bool {
        let kept = ["label", "name", "longitude", "lon", "lng", "long", "latitude", "lat", "x", "y"];
        kept.iter().any(|known| name.eq_ignore_ascii_case(known))
    }

    pub fn add(&mut self, name: &str, value: &str) {
        if !Self::keeps(name) {
            return;
        }
        let value = value.trim();
        let text = || (!value.is_empty()).then(|| value.to_owned());
        match name.to_ascii_lowercase().as_str() {
            "label" => self.label = text(),
            "name" => self.name = text(),
            "x" => self.plane[0] = coordinate(value),
            "y" => self.plane[1] = coordinate(value),
            "latitude" | "lat" => self.globe[1] = coordinate(value),
            _ => self.globe[0] = coordinate(value),
        }
    }
}

pub fn coordinate(text: &str) -> Option<f64> {
    numbers::number(text).filter(|value| value.is_finite())
}

pub struct Declared<'a> {
    text: &'a str,
    /// Every id that was met, in a declaration or in an edge.
    ids: Interner,
    /// The vertex that each of those ids was declared as.
    vertex_of: Vec<Vertex>,
    aliases: Vec<Option<String>>,
    /// On the globe, in the plane and on the drawing.
    places: [Vec<[f64; 2]>; 3],
    ends: Vec<[Vertex; 2]>,
    edge_offsets: Vec<usize>,
    keys: Vec<String>,
    attributes: EdgeAttributes<'a>,
}

impl<'a> Declared<'a> {
    pub fn new(text: &'a str, weight: &'a Weight) -> Self {
        Self {
            text,
            ids: Interner::default(),
            vertex_of: Vec::new(),
            aliases: Vec::new(),
            places: Default::default(),
            ends: Vec::new(),
            edge_offsets: Vec::new(),
            keys: Vec::new(),
            attributes: EdgeAttributes::new(weight),
        }
    }

    pub fn n_vertices(&self) -> usize {
        self.aliases.len()
    }

    pub fn is_declared(&self, id: &str) -> bool {
        self.ids.get(id).is_some_and(|met| self.vertex_of[met] != Vertex::NONE)
    }

    fn meet(&mut self, id: &str) -> Vertex {
        let met = self.ids.intern(id);
        self.vertex_of.resize(self.ids.len(), Vertex::NONE);
        met
    }

    pub fn add_vertex(&mut self, id: &str, node: Node, offset: usize) -> Result<()> {
        let (met, vertex) = (self.meet(id), self.n_vertices());
        if std::mem::replace(&mut self.vertex_of[met], Vertex::new(vertex)) != Vertex::NONE {
            return Err(fault_at(self.text, offset, format!("two nodes have the id {}", quote(id))));
        }
        self.aliases.push(node.label.or(node.name));
        for (places, place) in self.places.iter_mut().zip([node.globe, node.plane, node.drawing]) {
            if let [Some(x), Some(y)] = place {
                places.resize(vertex, UNKNOWN);
                places.push([x, y]);
            }
        }
        Ok(())
    }

    pub fn could_be_length(&self, name: &str) -> bool {
        self.attributes.could_be_length(name)
    }

    /// For the edge that is added next.
    pub fn add_attribute(&mut self, name: &str, value: &str) {
        self.attributes.add(self.ends.len(), name, value);
    }

    pub fn add_edge(&mut self, ends: [Option<&str>; 2], key: Option<&str>, offset: usize) -> Result<()> {
        let [Some(tail), Some(head)] = ends else {
            let missing = if ends[0].is_none() { "source" } else { "target" };
            return Err(fault_at(self.text, offset, format!("the edge has no {missing}")));
        };
        let ends = [self.meet(tail), self.meet(head)];
        self.ends.push(ends);
        self.edge_offsets.push(offset);
        self.keys.extend(key.map(str::to_owned));
        Ok(())
    }

    /// `typed` turns ids and keys, as they were given here, into labels.
    pub fn finish(mut self, orientation: Orientation, typed: fn(Labels) -> Labels) -> Result<Draft> {
        let n_vertices = self.n_vertices();
        let ids = typed(self.ids.into_labels());
        for (ends, &offset) in self.ends.iter_mut().zip(&self.edge_offsets) {
            if let Some(&end) = ends.iter().find(|&&end| self.vertex_of[end] == Vertex::NONE) {
                return Err(fault_at(
                    self.text,
                    offset,
                    format!("the edge ends at {}, but no node has that id", ids.show(end)),
                ));
            }
            *ends = ends.map(|end| self.vertex_of[end]);
        }
        let mut order = vec![0; n_vertices];
        self.vertex_of.iter().enumerate().for_each(|(met, &vertex)| order[vertex] = met);

        let mut draft =
            Draft { labels: ids.select(order.into_iter()), ends: self.ends, orientation, ..Draft::default() };
        draft.warnings.extend(self.attributes.warning());
        if let Some(picked) = self.attributes.finish(draft.ends.len())? {
            let (name, lengths) = picked.map_err(|bad| {
                let [tail, head] = draft.ends[bad.edge].map(|end| draft.labels.show(end));
                fault_at(self.text, self.edge_offsets[bad.edge], bad.cause([&tail, &head]))
            })?;
            (draft.length_field, draft.lengths) = (Some(name), lengths);
        }
        if !self.keys.is_empty() && self.keys.len() == draft.ends.len() {
            draft.keys = Some(typed(Labels::from_untyped(self.keys)));
        }
        if self.aliases.iter().any(Option::is_some) {
            draft.aliases = self.aliases;
        }
        if let Some((kind, mut places)) = self.places.into_iter().enumerate().find(|(_, places)| !places.is_empty()) {
            places.resize(n_vertices, UNKNOWN);
            (draft.coordinates, draft.is_drawing) = (places, kind == 2);
        }
        Ok(draft)
    }
}
