//! GraphML. Nested graphs are flattened. No DTD is read, so only XML's own five entities are ever expanded.

use std::borrow::Cow;

use foldhash::HashMap;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::declared::{Declared, Node, coordinate};
use super::draft::{Draft, Orientation};
use super::text::{fault, fault_at, quote, too_deep};
use super::{Weight, limits};
use crate::{Control, Error, Result};

struct Scanner<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    depth: usize,
    control: &'a Control<'a>,
}

impl<'a> Scanner<'a> {
    fn offset(&self) -> usize {
        self.reader.buffer_position() as usize
    }

    fn fault(&self, cause: impl Into<String>) -> Error {
        fault_at(self.text, self.offset(), cause)
    }

    fn event(&mut self) -> Result<Event<'a>> {
        self.control.tick(64)?;
        let event = self.reader.read_event();
        let position = self.reader.error_position() as usize;
        let event =
            event.map_err(|error| fault_at(self.text, position, format!("bad XML: {}", quote(&error.to_string()))))?;
        match event {
            Event::Start(_) if self.depth == limits::NESTING => return Err(self.fault(too_deep())),
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => {
                return Err(self.fault("an element is never closed; is the file cut short?"));
            }
            _ => {}
        }
        Ok(event)
    }

    /// The next child of the current element; `None` closes the element.
    fn child(&mut self) -> Result<Option<BytesStart<'a>>> {
        loop {
            match self.event()? {
                Event::Start(element) => return Ok(Some(element)),
                Event::End(_) | Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// Closes the current element and returns the text in it. `visit` sees the elements inside.
    fn content_with(&mut self, mut visit: impl FnMut(&Self, &BytesStart) -> Result<()>) -> Result<Cow<'a, str>> {
        let (depth, mut content) = (self.depth, Cow::Borrowed(""));
        while self.depth >= depth {
            match self.event()? {
                Event::Start(element) => visit(self, &element)?,
                Event::Text(text) => content += text.xml10_content(),
                Event::CData(text) => content += text.xml10_content(),
                Event::GeneralRef(reference) => {
                    let name = reference.xml10_content();
                    let own = || quick_xml::escape::resolve_xml_entity(&name)?.chars().next();
                    content.to_mut().push(reference.resolve_char_ref().ok().flatten().or_else(own).ok_or_else(
                        || {
                            self.fault(format!(
                                "the entity {} is not one of XML's own, and no other is expanded",
                                quote(&name)
                            ))
                        },
                    )?);
                }
                _ => {}
            }
        }
        Ok(content)
    }

    fn content(&mut self) -> Result<Cow<'a, str>> {
        self.content_with(|_, _| Ok(()))
    }

    fn attributes<'e, const N: usize>(
        &self,
        element: &'e BytesStart,
        names: [&str; N],
    ) -> Result<[Option<Cow<'e, str>>; N]> {
        let malformed =
            |error: &dyn std::fmt::Display| self.fault(format!("bad XML attribute: {}", quote(&error.to_string())));
        let mut values = [const { None }; N];
        for attribute in element.attributes() {
            let attribute = attribute.map_err(|error| malformed(&error))?;
            if let Some(position) = names.iter().position(|&name| name == attribute.key.0) {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| malformed(&error))?;
                values[position] =
                    Some(if value.trim().len() < value.len() { value.trim().to_owned().into() } else { value });
            }
        }
        Ok(values)
    }

    /// Whether `value` is one of the words for yes, or one of those for no.
    fn flag(&self, value: Option<Cow<str>>, yes: &[&str], no: &[&str]) -> Result<Option<bool>> {
        let Some(value) = value else { return Ok(None) };
        let is_among = |words: &[&str]| words.iter().any(|word| value.eq_ignore_ascii_case(word));
        if is_among(yes) || is_among(no) {
            return Ok(Some(is_among(yes)));
        }
        Err(self.fault(format!("expected '{}' or '{}', not {}", yes[0], no[0], quote(&value))))
    }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    graph: Declared<'a>,
    /// The attribute that each key id stands for. Some programs use one id for a node key and an edge key.
    node_keys: HashMap<String, String>,
    edge_keys: HashMap<String, String>,
    /// Names and values, of the attributes that we keep.
    node_defaults: HashMap<String, String>,
    edge_defaults: Vec<(String, String)>,
    is_arc: Vec<bool>,
}

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser {
        scanner: Scanner { text, reader, depth: 0, control },
        graph: Declared::new(text, weight),
        node_keys: HashMap::default(),
        edge_keys: HashMap::default(),
        node_defaults: HashMap::default(),
        edge_defaults: Vec::new(),
        is_arc: Vec::new(),
    };
    let root = parser.scanner.child()?.ok_or_else(|| fault("there is no <graphml> element"))?;
    if name(&root) != "graphml" {
        return Err(parser
            .scanner
            .fault(format!("the root element is {}, so this is not GraphML", quote(name(&root)))));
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
    parser.graph.finish(orientation, |labels| labels)
}

fn name<'a>(element: &'a BytesStart) -> &'a str {
    element.local_name().into_inner()
}

impl Parser<'_> {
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
        let used_default =
            default.as_ref().filter(|_| Node::keeps(&attribute) || self.graph.could_be_length(&attribute));
        if attribute.len().max(used_default.map_or(0, String::len)) > limits::KEY_BYTES {
            return Err(self.scanner.fault(format!("the key is longer than the limit of {} bytes", limits::KEY_BYTES)));
        }
        let domain = domain.as_deref().unwrap_or("all");
        if matches!(domain, "node" | "all") {
            let default = default.clone().filter(|_| Node::keeps(&attribute));
            self.node_defaults.extend(default.map(|value| (attribute.to_ascii_lowercase(), value)));
            self.node_keys.insert(id.clone(), attribute.clone());
        }
        if matches!(domain, "edge" | "all") {
            // NetworkX declares an attribute once for every type that its values have.
            let is_new = || self.edge_defaults.iter().all(|(known, _)| *known != attribute);
            let default = default.filter(|_| self.graph.could_be_length(&attribute) && is_new());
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
            // yEd keeps the place in <y:Geometry> and the name in <y:NodeLabel>, the only text there.
            let mut is_labelled_shape = false;
            let value = self.scanner.content_with(|scanner, inner| {
                is_labelled_shape |= name(inner) == "NodeLabel";
                if name(inner) == "Geometry" {
                    node.drawing = scanner.attributes(inner, ["x", "y"])?.map(|value| coordinate(&value?));
                }
                Ok(())
            })?;
            let attribute = key.as_deref().map_or("", |key| self.node_keys.get(key).map_or(key, String::as_str));
            node.add(if is_labelled_shape { "label" } else { attribute }, &value);
        }
        self.graph.add_vertex(&id, node, offset)
    }

    fn edge(&mut self, element: &BytesStart, by_default: Option<bool>) -> Result<()> {
        let offset = self.scanner.offset();
        let [tail, head, mut key, directed] =
            self.scanner.attributes(element, ["source", "target", "id", "directed"])?;
        self.is_arc.push(self.scanner.flag(directed, &["true", "1"], &["false", "0"])?.or(by_default) == Some(true));
        let mut unused_defaults: Vec<_> = self.edge_defaults.iter().collect();
        while let Some(child) = self.scanner.child()? {
            if name(&child) == "graph" {
                return Err(self.scanner.fault("a graph inside an edge is not supported"));
            }
            let [id] = self.scanner.attributes(&child, ["key"])?;
            let value = self.scanner.content()?;
            let Some(id) = id else { continue };
            let attribute = self.edge_keys.get(&*id).or_else(|| self.node_keys.get(&*id)).map_or(&*id, String::as_str);
            unused_defaults.retain(|(name, _)| name != attribute);
            self.graph.add_attribute(attribute, &value);
            if attribute == "key" {
                key = Some(value.trim().to_owned().into());
            }
        }
        unused_defaults.into_iter().for_each(|(name, value)| self.graph.add_attribute(name, value));
        self.graph.add_edge([tail.as_deref(), head.as_deref()], key.as_deref(), offset)
    }
}
