//! Node-link JSON as NetworkX, D3, rustworkx and Gephi write it: `nodes`, and `edges` or `links`.

use super::declared::{Declared, Node, nested_name};
use super::detect::way_in;
use super::draft::{Draft, Orientation};
use super::json::{Scanner, escape, unescape};
use super::names::is_length_name;
use super::text::{fault, quote};
use super::{Labels, Weight};
use crate::{Control, Result};

/// Objects that hold the attributes of a node or an edge.
const WRAPPERS: [&str; 3] = ["data", "attributes", "properties"];

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut scanner = Scanner::new(text, control);
    let mut graph = Declared::new(text, control);
    let (mut orientation, mut node_list, mut edges, mut advice) = (Orientation::Unstated, None, None, None);
    scanner.object(|scanner, name| {
        match (name, scanner.peek()) {
            ("nodes", _) if node_list.is_some() => return Err(scanner.fault("there is a second list of nodes")),
            ("edges" | "links", _) if edges.is_some() => return Err(scanner.fault("there is a second list of edges")),
            ("nodes", _) => node_list = Some(scanner.clone()),
            ("edges" | "links", _) => edges = Some(scanner.clone()),
            ("directed", _) => {
                orientation = match &*scanner.clone().value()? {
                    "true" | "1" => Orientation::Directed,
                    "false" | "0" => Orientation::Undirected,
                    other => return Err(scanner.fault(format!("directed must be true or false, not {}", quote(other)))),
                }
            }
            ("options", Some('{')) => {
                return scanner.object(|scanner, name| {
                    match (name, scanner.value()?.to_lowercase().trim()) {
                        ("type", "directed" | "mixed") => orientation = Orientation::Directed,
                        ("type", "undirected") => orientation = Orientation::Undirected,
                        // Without a type, such a file is mixed.
                        ("multi" | "allowSelfLoops", _) if matches!(orientation, Orientation::Unstated) => {
                            orientation = Orientation::Directed
                        }
                        _ => {}
                    }
                    Ok(())
                });
            }
            _ => advice = advice.take().or(way_in(name)),
        }
        scanner.value().map(drop)
    })?;
    if scanner.peek().is_some() {
        return Err(scanner.expected("the end of the file"));
    }
    let mut edges = edges.ok_or_else(|| {
        let advice = advice.map_or(String::new(), |advice| format!("; {advice}"));
        fault(format!("there is no list \"edges\" or \"links\", so this is not node-link JSON{advice}"))
    })?;
    let by_key = ends_are_strings(edges.clone());
    let ids = node_list.map(|mut list| nodes(&mut list, by_key, &mut graph)).transpose()?;
    // D3 and NetworkX 1 name a node by its position. That is certain only where no id is a number.
    let by_position = ids.as_deref().filter(|ids| ids.iter().all(|id| id.starts_with(['"', '['])));
    edges.array(|scanner| {
        let (offset, mut ends, mut key) = (scanner.offset(), [None, None], None);
        let (mut own_names, mut wrappers) = (Vec::new(), Vec::new());
        scanner.object(|scanner, name| {
            let slot = match (name, scanner.peek()) {
                ("source", _) => &mut ends[0],
                ("target", _) => &mut ends[1],
                ("key", _) => &mut key,
                (_, Some('{' | 'n')) if WRAPPERS.contains(&name) => {
                    wrappers.extend((scanner.peek() == Some('{')).then(|| (name.to_owned(), scanner.clone())));
                    return scanner.value().map(drop);
                }
                _ => {
                    own_names.push(name.to_owned());
                    return attribute(scanner, name, &mut graph);
                }
            };
            slot.replace(id(scanner)?).map_or(Ok(()), |_| Err(scanner.fault(format!("{} is given twice", quote(name)))))
        })?;
        // What the edge says itself comes first.
        let has_length = own_names.iter().any(|name| is_length_name(name));
        for (wrapper, mut inside) in wrappers {
            inside.object(|inside, name| {
                match own_names.iter().any(|own| own == name) || (has_length && is_length_name(name)) {
                    true => attribute(inside, &nested_name(&wrapper, name), &mut graph),
                    false => attribute(inside, name, &mut graph),
                }
            })?;
        }
        let ends = ends.each_ref().map(|end| {
            let end = end.as_ref()?;
            Some(by_position.and_then(|ids| ids.get(end.parse::<usize>().ok()?)).unwrap_or(end).as_str())
        });
        for end in ends.into_iter().flatten() {
            if ids.is_none() && !graph.is_declared(end) {
                graph.add_vertex(end, Node::default(), offset)?;
            }
        }
        graph.add_edge(ends, key.as_deref(), offset)
    })?;
    graph.finish(orientation, weight, typed)
}

/// The members of an object get names such as `physical.length`.
fn attribute(scanner: &mut Scanner, name: &str, graph: &mut Declared) -> Result<()> {
    match scanner.peek() {
        Some('{') if !is_length_name(name) => {
            scanner.object(|inside, inner| attribute(inside, &nested_name(name, inner), graph))
        }
        Some('"') => graph.add_string(name, &scanner.value()?),
        _ => graph.add_attribute(name, &scanner.value()?),
    }
}

/// Whether the first edge names its source by a string. Gephi's nodes then have that as their `key`.
fn ends_are_strings(mut edges: Scanner) -> bool {
    let mut is_string = false;
    // The error only ends the walk.
    let _ = edges.array(|edge| {
        edge.object(|member, name| {
            is_string |= name == "source" && member.peek() == Some('"');
            member.value().map(drop)
        })?;
        Err(fault(""))
    });
    is_string
}

/// Returns their ids. A node without one has its position.
fn nodes(scanner: &mut Scanner, by_key: bool, graph: &mut Declared) -> Result<Vec<String>> {
    let mut ids = Vec::new();
    scanner.array(|scanner| {
        let (offset, mut node, mut own_id) = (scanner.offset(), Node::default(), None);
        if scanner.peek() != Some('{') {
            own_id = Some(id(scanner)?);
        } else {
            scanner.object(|scanner, name| match (name, scanner.peek()) {
                ("id", _) => id(scanner).map(|id| own_id = Some(id)),
                ("key", Some('"')) if by_key && own_id.is_none() => id(scanner).map(|id| own_id = Some(id)),
                (_, Some('{')) if WRAPPERS.contains(&name) => {
                    scanner.object(|inside, name| describe(inside, name, &mut node))
                }
                _ => describe(scanner, name, &mut node),
            })?;
        }
        let id = own_id.unwrap_or_else(|| ids.len().to_string());
        graph.add_vertex(&id, node, offset)?;
        ids.push(id);
        Ok(())
    })?;
    Ok(ids)
}

fn describe(scanner: &mut Scanner, name: &str, node: &mut Node) -> Result<()> {
    match (name, scanner.peek()) {
        ("pos", Some('[')) => {
            let mut axes = ["x", "y"].into_iter();
            scanner.array(|scanner| scanner.value().map(|value| node.add(axes.next().unwrap_or(""), &value)))
        }
        (_, Some('n' | '[' | '{')) => scanner.value().map(drop),
        _ => scanner.value().map(|value| node.add(name, &value)),
    }
}

/// As JSON text, written the same way for values that Python holds equal. Lists are NetworkX's tuples.
fn id(scanner: &mut Scanner) -> Result<String> {
    match scanner.peek() {
        Some('"') => Ok(escape(&scanner.value()?)),
        Some('[') => {
            let mut parts = Vec::new();
            scanner.array(|scanner| id(scanner).map(|part| parts.push(part)))?;
            Ok(format!("[{}]", parts.join(",")))
        }
        Some('-' | '0'..='9') => {
            let written = scanner.value()?;
            match (written.parse::<i128>(), written.parse::<f64>()) {
                (Ok(integer), _) => Ok(integer.to_string()),
                (_, Ok(number)) if number.abs() < 1e15 => Ok((number + 0.0).to_string()),
                _ => Err(scanner.fault(format!("{} is too large for an id; write it as a string", quote(&written)))),
            }
        }
        _ => Err(scanner.expected("a string, a number or a list as an id")),
    }
}

fn typed(ids: Labels) -> Labels {
    let Labels::Texts(ids) = ids else { return ids };
    let content = |id: &String| Some(unescape(id.strip_prefix('"')?.strip_suffix('"')?)?.into_owned());
    let strings: Option<Vec<String>> = ids.iter().map(content).collect();
    strings.map_or(Labels::Json(ids), Labels::Texts)
}
