//! What the formats share that declare their vertices, in any order with the edges: GML, GraphML, JSON, SNDlib.

use super::attributes::Attributes;
use super::draft::{Draft, Orientation, make_room};
use super::labels::Interner;
use super::text::{fault_at, fault_on, quote};
use super::{Labels, Weight, numbers};
use crate::{Control, Result, Vertex};

pub const LON_LAT: &str = "EPSG:4326";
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
    is_zone: bool,
}

impl Node {
    pub fn keeps(name: &str) -> bool {
        let kept = ["label", "name", "longitude", "lon", "lng", "long", "latitude", "lat", "x", "y", "zone"];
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
            "zone" => self.is_zone = value.eq_ignore_ascii_case("true"),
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

/// The outer name is cut, or a long one would be repeated for every entry inside.
pub fn nested_name(outer: &str, inner: &str) -> String {
    outer.chars().take(200).chain(['.']).chain(inner.chars()).collect()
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
    /// Of the last edge, as is the line.
    offset: usize,
    line: u64,
    keys: Vec<String>,
    attributes: Attributes,
    has_zones: bool,
    control: &'a Control<'a>,
}

impl<'a> Declared<'a> {
    pub fn new(text: &'a str, control: &'a Control<'a>) -> Self {
        Self {
            text,
            ids: Interner::default(),
            vertex_of: Vec::new(),
            aliases: Vec::new(),
            places: Default::default(),
            ends: Vec::new(),
            offset: 0,
            line: 1,
            keys: Vec::new(),
            attributes: Attributes::for_file(text.len()),
            has_zones: false,
            control,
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
        make_room(self.n_vertices(), &self.attributes, self.control)?;
        self.has_zones |= node.is_zone;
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

    /// For the edge that is added next.
    pub fn add_attribute(&mut self, name: &str, value: &str) -> Result<()> {
        self.attributes.set_named(name, value, false)
    }

    /// The same for a value that the format calls a string.
    pub fn add_string(&mut self, name: &str, value: &str) -> Result<()> {
        self.attributes.set_named(name, value, true)
    }

    /// Offsets rise from one edge to the next.
    pub fn add_edge(&mut self, ends: [Option<&str>; 2], key: Option<&str>, offset: usize) -> Result<()> {
        let [Some(tail), Some(head)] = ends else {
            let missing = if ends[0].is_none() { "source" } else { "target" };
            return Err(fault_at(self.text, offset, format!("the edge has no {missing}")));
        };
        make_room(self.ends.len(), &self.attributes, self.control)?;
        let ends = [self.meet(tail), self.meet(head)];
        self.ends.push(ends);
        let passed = self.text.as_bytes().get(self.offset..offset).unwrap_or_default();
        self.offset = offset;
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.attributes.end_row(self.line);
        self.keys.extend(key.map(str::to_owned));
        Ok(())
    }

    /// `typed` turns ids and keys, as they were given here, into labels.
    pub fn finish(mut self, orientation: Orientation, weight: &Weight, typed: fn(Labels) -> Labels) -> Result<Draft> {
        let n_vertices = self.n_vertices();
        let ids = typed(self.ids.into_labels());
        for (ends, &line) in self.ends.iter_mut().zip(&self.attributes.lines) {
            if let Some(&end) = ends.iter().find(|&&end| self.vertex_of[end] == Vertex::NONE) {
                return Err(fault_on(line, format!("the edge ends at {}, but no node has that id", ids.show(end))));
            }
            *ends = ends.map(|end| self.vertex_of[end]);
        }
        let mut order = vec![0; n_vertices];
        self.vertex_of.iter().enumerate().for_each(|(met, &vertex)| order[vertex] = met);

        self.attributes.close()?;
        let (labels, ends, attributes) = (ids.select(order.into_iter()), self.ends, self.attributes);
        let mut draft = Draft { labels, ends, attributes, orientation, is_file: true, ..Draft::default() };
        draft.measure_by_name(weight)?;
        if self.has_zones {
            draft.warnings.push("routes will pass through the nodes marked zone; only a TNTP file keeps zones".into());
        }
        if !self.keys.is_empty() && self.keys.len() == draft.ends.len() {
            draft.keys = Some(typed(Labels::from_untyped(self.keys)));
        }
        if self.aliases.iter().any(Option::is_some) {
            draft.aliases = self.aliases;
        }
        let [globe, plane, drawing] = self.places;
        draft.crs = (!globe.is_empty()).then(|| LON_LAT.into());
        draft.is_drawing = globe.is_empty() && plane.is_empty() && !drawing.is_empty();
        if let Some(places) = [globe, plane, drawing].into_iter().find(|places| !places.is_empty()) {
            draft.coordinates = places;
            draft.coordinates.resize(n_vertices, UNKNOWN);
        }
        Ok(draft)
    }
}
