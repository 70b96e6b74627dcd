//! GML: nested lists of `key value`. Repeated edges, and labels that are missing or repeated, are all accepted.

use std::borrow::Cow;

use super::declared::{Declared, Node, coordinate, nested_name};
use super::draft::{Draft, Orientation};
use super::names::is_length_name;
use super::text::{fault, fault_at, quote, too_deep};
use super::{Weight, limits};
use crate::{Control, Error, Result};

/// The names of HTML for the letters from U+00C0 on, which GML uses for everything beyond ASCII.
const LETTERS: &str = "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute \
    Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig \
    agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde \
    ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

enum Value<'a> {
    Text(Cow<'a, str>),
    /// Its entries come next.
    List,
}

struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
    control: &'a Control<'a>,
}

impl<'a> Scanner<'a> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn fault(&self, cause: impl Into<String>) -> Error {
        fault_at(self.text, self.offset(), cause)
    }

    fn skip_space(&mut self) {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|letter: char| letter.is_whitespace() || matches!(letter, '[' | ']' | '"'));
        let word;
        (word, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        word
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    /// The next entry of the current list; `None` closes the list.
    fn entry(&mut self) -> Result<Option<(&'a str, Value<'a>)>> {
        self.control.tick(32)?;
        self.skip_space();
        if self.rest.is_empty() {
            return if self.depth == 0 {
                Ok(None)
            } else {
                Err(self.fault("a `]` is missing; is the file cut short?"))
            };
        }
        if self.depth > 0 && self.eat(']') {
            self.depth -= 1;
            return Ok(None);
        }
        if !self.rest.starts_with(|letter: char| letter.is_alphabetic() || letter == '_') {
            return Err(self.fault(format!("expected a key, not {}", quote(self.rest.lines().next().unwrap_or("")))));
        }
        let key = self.word();
        self.skip_space();
        let value = if self.eat('[') {
            self.depth += 1;
            if self.depth > limits::NESTING {
                return Err(self.fault(too_deep()));
            }
            Value::List
        } else if self.eat('"') {
            let text;
            (text, self.rest) = self.rest.split_once('"').ok_or_else(|| self.fault("this string is never closed"))?;
            Value::Text(unescape(text))
        } else {
            match self.word() {
                "" => return Err(self.fault(format!("the key {} has no value", quote(key)))),
                word => Value::Text(word.into()),
            }
        };
        Ok(Some((key, value)))
    }

    fn skip_list(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth {
            self.entry()?;
        }
        Ok(())
    }

    /// Fills `slot`, which a second `key` must not overwrite.
    fn once(&self, slot: &mut Option<Cow<'a, str>>, key: &str, value: Cow<'a, str>) -> Result<()> {
        slot.replace(value).map_or(Ok(()), |_| Err(self.fault(format!("{} is given twice", quote(key)))))
    }
}

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut scanner = Scanner { text, rest: text, depth: 0, control };
    let mut draft = None;
    while let Some((key, value)) = scanner.entry()? {
        match (key, value) {
            ("graph", Value::List) if draft.is_some() => return Err(scanner.fault("the file holds a second graph")),
            ("graph", Value::List) => draft = Some(graph(&mut scanner, weight)?),
            (_, Value::List) => scanner.skip_list()?,
            _ => {}
        }
    }
    draft.ok_or_else(|| fault("there is no `graph [ ... ]`"))
}

fn graph(scanner: &mut Scanner, weight: &Weight) -> Result<Draft> {
    let mut graph = Declared::new(scanner.text, scanner.control);
    let mut orientation = Orientation::Unstated;
    while let Some((key, value)) = scanner.entry()? {
        match (key, value) {
            ("node", Value::List) => node(scanner, &mut graph)?,
            ("edge", Value::List) => edge(scanner, &mut graph)?,
            ("directed", Value::Text(flag)) => {
                orientation = match &*flag {
                    "0" => Orientation::Undirected,
                    "1" => Orientation::Directed,
                    _ => return Err(scanner.fault(format!("directed must be 0 or 1, not {}", quote(&flag)))),
                }
            }
            (_, Value::List) => scanner.skip_list()?,
            _ => {}
        }
    }
    graph.finish(orientation, weight, |labels| labels)
}

fn node(scanner: &mut Scanner, graph: &mut Declared) -> Result<()> {
    let (offset, mut id, mut node) = (scanner.offset(), None, Node::default());
    // NetworkX writes the pair `pos` as the same key twice.
    let mut axes = ["x", "y"].into_iter();
    while let Some((key, value)) = scanner.entry()? {
        match (key, value) {
            ("id", Value::Text(value)) => scanner.once(&mut id, key, value)?,
            ("pos", Value::Text(value)) => node.add(axes.next().unwrap_or(key), &value),
            (_, Value::Text(value)) => node.add(key, &value),
            ("graphics", Value::List) => {
                while let Some(entry) = scanner.entry()? {
                    match entry {
                        ("x", Value::Text(x)) => node.drawing[0] = coordinate(&x),
                        ("y", Value::Text(y)) => node.drawing[1] = coordinate(&y),
                        (_, Value::List) => scanner.skip_list()?,
                        _ => {}
                    }
                }
            }
            (_, Value::List) => scanner.skip_list()?,
        }
    }
    graph.add_vertex(&id.ok_or_else(|| fault_at(scanner.text, offset, "the node has no id"))?, node, offset)
}

fn edge(scanner: &mut Scanner, graph: &mut Declared) -> Result<()> {
    let (offset, mut tail, mut head, mut multigraph_key) = (scanner.offset(), None, None, None);
    while let Some((key, value)) = scanner.entry()? {
        match (key, value) {
            ("source", Value::Text(value)) => scanner.once(&mut tail, key, value)?,
            ("target", Value::Text(value)) => scanner.once(&mut head, key, value)?,
            ("key", Value::Text(value)) => multigraph_key = Some(value),
            (_, value) => attribute(scanner, graph, key, value)?,
        }
    }
    graph.add_edge([tail.as_deref(), head.as_deref()], multigraph_key.as_deref(), offset)
}

/// The entries of a list get names such as `data.length`. Those that only say how to draw the edge are left out.
fn attribute(scanner: &mut Scanner, graph: &mut Declared, name: &str, value: Value) -> Result<()> {
    match value {
        Value::Text(text) => return graph.add_attribute(name, &text),
        Value::List if name.to_ascii_lowercase().ends_with("graphics") || name == "edgeAnchor" => {
            return scanner.skip_list();
        }
        Value::List if is_length_name(name) => graph.add_attribute(name, "[...]")?,
        Value::List => {}
    }
    while let Some((key, value)) = scanner.entry()? {
        attribute(scanner, graph, &nested_name(name, key), value)?;
    }
    Ok(())
}

/// An `&` that starts no known entity stays, as in `AT&T`.
fn unescape(text: &str) -> Cow<'_, str> {
    let Some((start, rest)) = text.split_once('&') else { return text.into() };
    let mut plain = start.to_owned();
    for piece in rest.split('&') {
        let (letter, rest) =
            piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))).unwrap_or(('&', piece));
        plain.push(letter);
        plain.push_str(rest);
    }
    plain.into()
}

fn entity(name: &str) -> Option<char> {
    let code = match name.strip_prefix('#') {
        Some(number) => {
            number.strip_prefix(['x', 'X']).map_or(number.parse(), |hex| u32::from_str_radix(hex, 16)).ok()?
        }
        None => match quick_xml::escape::resolve_xml_entity(name) {
            Some(mark) => return mark.chars().next(),
            None => 0xc0 + LETTERS.split(' ').position(|letter| letter == name)? as u32,
        },
    };
    char::from_u32(code)
}
