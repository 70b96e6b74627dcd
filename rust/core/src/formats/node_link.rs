//! Node-link JSON as NetworkX and D3 write it: `nodes`, and `edges` or `links` with a `source` and a `target`.

use super::declared::{Declared, Node};
use super::draft::{Draft, Orientation};
use super::json::{Scanner, escape, unescape};
use super::text::{fault, quote};
use super::{Labels, Weight};
use crate::{Control, Result};

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut scanner = Scanner::new(text, control);
    let mut graph = Declared::new(text, weight);
    let (mut orientation, mut ids, mut edges) = (Orientation::Unstated, None, None);
    scanner.object(|scanner, name| {
        match name {
            "nodes" if ids.is_some() => return Err(scanner.fault("there is a second list of nodes")),
            "nodes" => ids = Some(nodes(scanner, &mut graph)?),
            "edges" | "links" if edges.is_some() => return Err(scanner.fault("there is a second list of edges")),
            "edges" | "links" => {
                edges = Some(scanner.clone());
                scanner.value()?;
            }
            "directed" => {
                orientation = match &*scanner.value()? {
                    "true" | "1" => Orientation::Directed,
                    "false" | "0" => Orientation::Undirected,
                    other => return Err(scanner.fault(format!("directed must be true or false, not {}", quote(other)))),
                }
            }
            _ => drop(scanner.value()?),
        }
        Ok(())
    })?;
    if scanner.peek().is_some() {
        return Err(scanner.expected("the end of the file"));
    }
    let mut edges =
        edges.ok_or_else(|| fault("there is no list \"edges\" or \"links\", so this is not node-link JSON"))?;
    // D3 and NetworkX 1 name a node by its position. That is certain only where no id is a number.
    let by_position = ids.as_deref().filter(|ids| ids.iter().all(|id| id.starts_with(['"', '['])));
    edges.array(|scanner| {
        let (offset, mut ends, mut key) = (scanner.offset(), [None, None], None);
        scanner.object(|scanner, name| {
            let slot = match name {
                "source" => &mut ends[0],
                "target" => &mut ends[1],
                "key" => &mut key,
                _ => return scanner.value().map(|value| graph.add_attribute(name, &value)),
            };
            slot.replace(id(scanner)?).map_or(Ok(()), |_| Err(scanner.fault(format!("{} is given twice", quote(name)))))
        })?;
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
    graph.finish(orientation, typed)
}

/// Returns their ids. A node without one has its position.
fn nodes(scanner: &mut Scanner, graph: &mut Declared) -> Result<Vec<String>> {
    let mut ids = Vec::new();
    scanner.array(|scanner| {
        let (offset, mut node, mut own_id) = (scanner.offset(), Node::default(), None);
        if scanner.peek() != Some('{') {
            own_id = Some(id(scanner)?);
        } else {
            scanner.object(|scanner, name| {
                match (name, scanner.peek()) {
                    ("id", _) => own_id = Some(id(scanner)?),
                    ("pos", Some('[')) => {
                        let mut axes = ["x", "y"].into_iter();
                        scanner.array(|scanner| {
                            scanner.value().map(|value| node.add(axes.next().unwrap_or(""), &value))
                        })?;
                    }
                    (_, Some('n' | '[' | '{')) => drop(scanner.value()?),
                    _ => node.add(name, &scanner.value()?),
                }
                Ok(())
            })?;
        }
        let id = own_id.unwrap_or_else(|| ids.len().to_string());
        graph.add_vertex(&id, node, offset)?;
        ids.push(id);
        Ok(())
    })?;
    Ok(ids)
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
