//! The networks of SNDlib, in its native format and in XML. Links are undirected, and have costs but no length.

use quick_xml::events::BytesStart;

use super::Weight;
use super::declared::{Declared, LON_LAT, Node, coordinate};
use super::draft::{Draft, Orientation};
use super::text::{fault, fault_at, quote};
use super::xml::{Scanner, name};
use crate::{Control, Error, Result};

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
    let draft = graph.finish(Orientation::Undirected, weight, |labels| labels)?;
    Ok(Draft { crs: (!draft.is_drawing).then(|| LON_LAT.into()), ..draft })
}

/// Walks through sections such as `LINKS ( ... )`, and returns their titles. `visit` gets the title, the words of each
/// line below it, and the line's offset.
pub fn each_entry(
    text: &str,
    control: &Control,
    mut visit: impl FnMut(&str, &[&str], usize) -> Result<()>,
) -> Result<Vec<String>> {
    let (mut sections, mut depth, mut end) = (Vec::new(), 0, 0);
    for line in text.split_inclusive('\n') {
        control.tick(line.len())?;
        let offset = end;
        end += line.len();
        let spaced = line.split('#').next().unwrap_or("").replace('(', " ( ").replace(')', " ) ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        match (depth, &words[..]) {
            (_, []) | (1, [")"]) | (0, ["?SNDlib", ..]) => {}
            (0, [title, "("] | [title, "(", ")"]) => sections.push(title.to_ascii_uppercase()),
            (0, _) => return Err(expected(text, offset, "a section such as `LINKS (`")),
            _ => visit(sections.last().map_or("", String::as_str), &words, offset)?,
        }
        depth += words.iter().map(|&word| i64::from(word == "(") - i64::from(word == ")")).sum::<i64>();
    }
    if depth != 0 {
        let section = quote(sections.last().map_or("", String::as_str));
        return Err(fault_at(text, end, format!("the section {section} is never closed; is the file cut short?")));
    }
    Ok(sections)
}

fn expected(text: &str, offset: usize, what: &str) -> Error {
    let line = text[offset..].lines().next().unwrap_or("");
    fault_at(text, offset, format!("expected {what}, not {}", quote(line.trim())))
}

/// Returns whether there was a section of links.
fn native(text: &str, graph: &mut Declared, control: &Control) -> Result<bool> {
    let sections = each_entry(text, control, |section, words, offset| match (section, words) {
        ("NODES", [id]) => graph.add_vertex(id, Node::default(), offset),
        ("NODES", [id, "(", x, y, ")"]) => {
            let mut node = Node::default();
            [("x", x), ("y", y)].into_iter().for_each(|(axis, value)| node.add(axis, value));
            graph.add_vertex(id, node, offset)
        }
        ("NODES", _) => Err(expected(text, offset, "a node such as `Bonn ( 7.1 50.7 )`")),
        ("LINKS", [id, "(", tail, head, ")", values @ ..]) => {
            graph.add_attribute("id", id)?;
            let values = values.iter().take_while(|&&word| word != "(");
            LINK_VALUES.iter().zip(values).try_for_each(|(name, value)| graph.add_attribute(name, value))?;
            graph.add_edge([Some(tail), Some(head)], None, offset)
        }
        ("LINKS", _) => Err(expected(text, offset, "a link such as `L1 ( Bonn Trier ) 0 0 0 0 ( )`")),
        _ => Ok(()),
    })?;
    Ok(sections.iter().any(|title| title == "LINKS"))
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
