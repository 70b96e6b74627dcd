//! GraphML. Nested graphs are flattened.

use std::borrow::Cow;

use foldhash::HashMap;
use quick_xml::events::BytesStart;

use super::declared::{Declared, Node, coordinate};
use super::detect::way_in;
use super::draft::{Draft, Orientation};
use super::text::{fault, quote};
use super::xml::{Scanner, name};
use super::{Weight, limits};
use crate::{Control, Result};

struct Parser<'a> {
    scanner: Scanner<'a>,
    graph: Declared<'a>,
    /// The attribute that each key id stands for. Some programs use one id for a node key and an edge key.
    node_keys: HashMap<String, String>,
    edge_keys: HashMap<String, String>,
    /// Names and values; for nodes, of the attributes that we keep.
    node_defaults: HashMap<String, String>,
    edge_defaults: Vec<(String, String)>,
    is_arc: Vec<bool>,
    /// The id of the key under which OSMnx states the coordinate reference system, and what it states.
    crs_key: Option<String>,
    crs: Option<String>,
}

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut parser = Parser {
        scanner: Scanner::new(text, control),
        graph: Declared::new(text, control),
        node_keys: HashMap::default(),
        edge_keys: HashMap::default(),
        node_defaults: HashMap::default(),
        edge_defaults: Vec::new(),
        is_arc: Vec::new(),
        crs_key: None,
        crs: None,
    };
    let root = parser.scanner.child()?.ok_or_else(|| fault("there is no <graphml> element"))?;
    if name(&root) != "graphml" {
        let advice = way_in(name(&root)).map_or(String::new(), |advice| format!("; {advice}"));
        let cause = format!("the root element is {}, so this is not GraphML{advice}", quote(name(&root)));
        return Err(parser.scanner.fault(cause));
    }
    let mut edge_default = None;
    while let Some(element) = parser.scanner.child()? {
        match name(&element) {
            "key" => parser.key(&element)?,
            "graph" if edge_default.is_some() => return Err(parser.scanner.fault("the file holds a second graph")),
            "graph" => edge_default = Some(parser.graph(&element, None)?),
            _ => drop(parser.scanner.content()?),
        }
    }
    if parser.scanner.child()?.is_some() {
        return Err(parser.scanner.fault("there is more after </graphml>"));
    }
    let edge_default = edge_default.ok_or_else(|| fault("there is no <graph> element"))?;
    let orientation = match (parser.is_arc.contains(&true), parser.is_arc.contains(&false), edge_default) {
        (true, true, _) => Orientation::Mixed(parser.is_arc),
        (true, false, _) | (false, false, Some(true)) => Orientation::Directed,
        (false, _, None) => Orientation::Unstated,
        _ => Orientation::Undirected,
    };
    let mut draft = parser.graph.finish(orientation, weight, |labels| labels)?;
    draft.crs = draft.crs.or(parser.crs);
    Ok(draft)
}

impl<'a> Parser<'a> {
    fn key(&mut self, element: &BytesStart) -> Result<()> {
        let [id, domain, attribute] =
            self.scanner.attributes(element, ["id", "for", "attr.name"])?.map(|value| value.map(Cow::into_owned));
        let id = id.ok_or_else(|| self.scanner.fault("the key has no id"))?;
        if self.node_keys.len().max(self.edge_keys.len()).max(self.edge_defaults.len()) >= limits::COLUMNS {
            return Err(self.scanner.fault(format!("there are more keys than the limit of {}", limits::COLUMNS)));
        }
        let attribute = attribute.unwrap_or_else(|| id.clone());
        let mut default = None;
        while let Some(child) = self.scanner.child()? {
            default = Some(self.scanner.content()?.into_owned()).filter(|_| name(&child) == "default").or(default);
        }
        let domain = domain.as_deref().unwrap_or("all");
        let used_default = default.as_ref().filter(|_| Node::keeps(&attribute));
        if attribute.len().max(used_default.map_or(0, String::len)) > limits::KEY_BYTES {
            return Err(self.scanner.fault(format!("the key is longer than the limit of {} bytes", limits::KEY_BYTES)));
        }
        if domain == "graph" && attribute == "crs" {
            self.crs_key = Some(id.clone());
        }
        if matches!(domain, "node" | "all") {
            let default = default.clone().filter(|_| Node::keeps(&attribute));
            self.node_defaults.extend(default.map(|value| (attribute.to_ascii_lowercase(), value)));
            self.node_keys.insert(id.clone(), attribute.clone());
        }
        if matches!(domain, "edge" | "all") {
            // NetworkX declares an attribute once for every type that its values have.
            let is_new = || self.edge_defaults.iter().all(|(known, _)| *known != attribute);
            let default = default.filter(|value| !value.trim().is_empty() && is_new());
            self.edge_defaults.extend(default.map(|value| (attribute.clone(), value)));
            self.edge_keys.insert(id, attribute);
        }
        Ok(())
    }

    /// Returns whether edges are directed by default, if that is stated.
    fn graph(&mut self, element: &BytesStart, outer: Option<bool>) -> Result<Option<bool>> {
        let [default] = self.scanner.attributes(element, ["edgedefault"])?;
        let directed = self.scanner.flag(default, &["directed"], &["undirected"])?.or(outer);
        while let Some(child) = self.scanner.child()? {
            match name(&child) {
                "node" => self.node(&child, directed)?,
                "edge" => self.edge(&child, directed)?,
                "data" if self.scanner.attributes(&child, ["key"])?[0].as_deref() == self.crs_key.as_deref() => {
                    self.crs = Some(self.scanner.content()?.trim().to_owned()).filter(|_| self.crs_key.is_some());
                }
                "hyperedge" => return Err(self.scanner.fault("hyperedges are not supported")),
                "locator" => return Err(self.scanner.fault("the graph lies in another file, and none is ever opened")),
                _ => drop(self.scanner.content()?),
            }
        }
        Ok(directed)
    }

    fn node(&mut self, element: &BytesStart, directed: Option<bool>) -> Result<()> {
        let (offset, mut node) = (self.scanner.offset(), Node::default());
        let [id] = self.scanner.attributes(element, ["id"])?;
        let id = id.ok_or_else(|| self.scanner.fault("the node has no id"))?;
        self.node_defaults.iter().for_each(|(name, value)| node.add(name, value));
        while let Some(child) = self.scanner.child()? {
            if name(&child) == "graph" {
                self.graph(&child, directed)?;
                continue;
            }
            let [key] = self.scanner.attributes(&child, ["key"])?;
            let (label, value) = self.data(|scanner, inner| {
                if name(inner) == "Geometry" {
                    node.drawing = scanner.attributes(inner, ["x", "y"])?.map(|value| coordinate(&value?));
                }
                Ok(())
            })?;
            let attribute = key.as_deref().map_or("", |key| self.node_keys.get(key).map_or(key, String::as_str));
            match label {
                Some(label) => node.add("label", &label),
                None => node.add(attribute, &value),
            }
        }
        self.graph.add_vertex(&id, node, offset)
    }

    /// Closes a `<data>`. Returns the first label that yEd has put in it, and the rest of its text.
    fn data(
        &mut self,
        mut visit: impl FnMut(&Scanner, &BytesStart) -> Result<()>,
    ) -> Result<(Option<Cow<'a, str>>, Cow<'a, str>)> {
        let mut label = None;
        let rest = self.scanner.content_with(|scanner, inner| {
            if matches!(name(inner), "NodeLabel" | "EdgeLabel") {
                let text = scanner.content()?;
                label = label.take().or((!text.trim().is_empty()).then_some(text));
            }
            visit(scanner, inner)
        })?;
        Ok((label, rest))
    }

    fn edge(&mut self, element: &BytesStart, by_default: Option<bool>) -> Result<()> {
        let offset = self.scanner.offset();
        let [tail, head, mut key, directed] =
            self.scanner.attributes(element, ["source", "target", "id", "directed"])?;
        self.is_arc.push(self.scanner.flag(directed, &["true", "1"], &["false", "0"])?.or(by_default) == Some(true));
        let mut given = Vec::new();
        while let Some(child) = self.scanner.child()? {
            if name(&child) == "graph" {
                return Err(self.scanner.fault("a graph inside an edge is not supported"));
            }
            let [id] = self.scanner.attributes(&child, ["key"])?;
            let (label, value) = self.data(|_, _| Ok(()))?;
            let Some(id) = id else { continue };
            let attribute = self.edge_keys.get(&*id).or_else(|| self.node_keys.get(&*id)).map_or(&*id, String::as_str);
            given.extend(self.edge_defaults.iter().position(|(name, _)| name == attribute));
            match label {
                Some(label) => self.graph.add_attribute("label", &label)?,
                None if attribute == "key" => key = Some(value.trim().to_owned().into()),
                None => self.graph.add_attribute(attribute, &value)?,
            }
        }
        let mut defaults = self.edge_defaults.iter().enumerate().filter(|(default, _)| !given.contains(default));
        defaults.try_for_each(|(_, (name, value))| self.graph.add_attribute(name, value))?;
        self.graph.add_edge([tail.as_deref(), head.as_deref()], key.as_deref(), offset)
    }
}
