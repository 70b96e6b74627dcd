//! The networks of SNDlib, in its native format and in XML. Links are undirected, and have costs but no length.

use quick_xml::events::BytesStart;

use super::Weight;
use super::declared::{Declared, Node, coordinate};
use super::draft::{Draft, Orientation};
use super::text::{fault, fault_at, quote};
use super::xml::{Scanner, name};
use crate::{Control, Result};

/// What follows a link's ends in the native format, and the same in XML.
const LINK_VALUES: [&str; 4] = ["pre_installed_capacity", "pre_installed_capacity_cost", "routing_cost", "setup_cost"];
const NO_LINKS: &str = "there are no links; this may be SNDlib's file of a model or a solution, not of a network";

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut graph = Declared::new(text, control);
    let has_links = if text.trim_start().starts_with('<') {
        xml(text, &mut graph, control)
    } else {
        native(text, &mut graph, control)
    };
    if !has_links? {
        return Err(fault(NO_LINKS));
    }
    graph.finish(Orientation::Undirected, weight, |labels| labels)
}

/// Sections such as `LINKS ( ... )`, with an entry on each line. Returns whether there was one of links.
fn native(text: &str, graph: &mut Declared, control: &Control) -> Result<bool> {
    let (mut section, mut depth, mut has_links, mut end) = (String::new(), 0, false, 0);
    for line in text.split_inclusive('\n') {
        control.tick(line.len())?;
        let offset = end;
        end += line.len();
        let spaced = line.split('#').next().unwrap_or("").replace('(', " ( ").replace(')', " ) ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let expected = |what: &str| fault_at(text, offset, format!("expected {what}, not {}", quote(line.trim())));
        match (depth, section.as_str(), &words[..]) {
            (_, _, []) | (1, _, [")"]) | (0, _, ["?SNDlib", ..]) => {}
            (0, _, [title, "("] | [title, "(", ")"]) => {
                section = title.to_ascii_uppercase();
                has_links |= section == "LINKS";
            }
            (0, ..) => return Err(expected("a section such as `LINKS (`")),
            (_, "NODES", [id]) => graph.add_vertex(id, Node::default(), offset)?,
            (_, "NODES", [id, "(", x, y, ")"]) => {
                let mut node = Node::default();
                [("x", x), ("y", y)].into_iter().for_each(|(axis, value)| node.add(axis, value));
                graph.add_vertex(id, node, offset)?;
            }
            (_, "NODES", _) => return Err(expected("a node such as `Bonn ( 7.1 50.7 )`")),
            (_, "LINKS", [id, "(", tail, head, ")", values @ ..]) => {
                graph.add_attribute("id", id)?;
                let values = values.iter().take_while(|&&word| word != "(");
                LINK_VALUES.iter().zip(values).try_for_each(|(name, value)| graph.add_attribute(name, value))?;
                graph.add_edge([Some(tail), Some(head)], None, offset)?;
            }
            (_, "LINKS", _) => return Err(expected("a link such as `L1 ( Bonn Trier ) 0 0 0 0 ( )`")),
            _ => {}
        }
        depth += words.iter().map(|&word| i64::from(word == "(") - i64::from(word == ")")).sum::<i64>();
    }
    if depth != 0 {
        return Err(fault_at(
            text,
            end,
            format!("the section {} is never closed; is the file cut short?", quote(&section)),
        ));
    }
    Ok(has_links)
}

fn xml(text: &str, graph: &mut Declared, control: &Control) -> Result<bool> {
    let (mut scanner, mut has_links, mut in_pixels) = (Scanner::new(text, control), false, false);
    // The elements that hold others are entered and never left, so their ends pass as gaps.
    while let Some(child) = scanner.next_element()? {
        match name(&child) {
            "network" | "networkStructure" => {}
            "nodes" => in_pixels = scanner.attributes(&child, ["coordinatesType"])?[0].as_deref() == Some("pixel"),
            "links" => has_links = true,
            "node" => node(&mut scanner, &child, in_pixels, graph)?,
            "link" => link(&mut scanner, &child, graph)?,
            _ => drop(scanner.content()?),
        }
    }
    Ok(has_links)
}

fn node(scanner: &mut Scanner, element: &BytesStart, in_pixels: bool, graph: &mut Declared) -> Result<()> {
    let (offset, mut node) = (scanner.offset(), Node::default());
    let [id] = scanner.attributes(element, ["id"])?;
    while scanner.child()?.is_some() {
        while let Some(axis) = scanner.child()? {
            let value = scanner.content()?;
            match name(&axis) {
                "x" | "y" if in_pixels => node.drawing[usize::from(name(&axis) == "y")] = coordinate(value.trim()),
                axis => node.add(axis, &value),
            }
        }
    }
    graph.add_vertex(&id.ok_or_else(|| scanner.fault("the node has no id"))?, node, offset)
}

fn link(scanner: &mut Scanner, element: &BytesStart, graph: &mut Declared) -> Result<()> {
    let (offset, mut ends) = (scanner.offset(), [None, None]);
    scanner.attributes(element, ["id"])?.into_iter().flatten().try_for_each(|id| graph.add_attribute("id", &id))?;
    while let Some(child) = scanner.child()? {
        match name(&child) {
            "source" => ends[0] = Some(scanner.content()?),
            "target" => ends[1] = Some(scanner.content()?),
            "routingCost" => graph.add_attribute(LINK_VALUES[2], &scanner.content()?)?,
            "setupCost" => graph.add_attribute(LINK_VALUES[3], &scanner.content()?)?,
            "preInstalledModule" => {
                while let Some(part) = scanner.child()? {
                    graph.add_attribute(LINK_VALUES[usize::from(name(&part) == "cost")], &scanner.content()?)?;
                }
            }
            "additionalModules" => drop(scanner.content()?),
            other => graph.add_attribute(other, &scanner.content()?)?,
        }
    }
    graph.add_edge(ends.each_ref().map(|end| end.as_deref().map(str::trim)), None, offset)
}
