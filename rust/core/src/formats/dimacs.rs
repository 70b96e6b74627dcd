//! DIMACS (`p sp` with `a u v length`, `p edge` with `e u v`) and PACE (`p tw` and others, with bare `u v`).

use super::Weight;
use super::draft::{Draft, Orientation};
use super::numbered::{Numbered, count, own_field};
use super::text::{content_lines, fault, fault_on, quote};
use crate::{Control, Result};

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut lines = content_lines(text, 'c', control).peekable();
    let (header_line, header) = lines.next().ok_or_else(|| fault("there is no problem line such as `p sp 5 7`"))??;
    let words: Vec<&str> = header.split_whitespace().take(5).collect();
    let (kind, size) = match words[..] {
        ["p", "aux", ..] => {
            return Err(fault_on(header_line, "this file holds coordinates or queries; the graph is in the .gr file"));
        }
        ["p", kind, n, m] => (kind, [count(n, "vertices", header_line)?, count(m, "edges", header_line)?]),
        _ => {
            let cause = format!("expected a problem line such as `p sp 5 7`, not {}", quote(header));
            return Err(fault_on(header_line, cause));
        }
    };
    let first_width = lines.peek().and_then(|line| line.as_ref().ok()).map(|(_, line)| line.split_whitespace().count());
    let (marker, with_length, orientation) = match kind {
        "sp" => (Some("a"), true, Orientation::Directed),
        "edge" | "edges" | "col" => (Some("e"), first_width == Some(4), Orientation::Rows),
        "tw" | "tdp" | "tww" | "td" | "vc" | "cep" | "ds" => (None, false, Orientation::Undirected),
        _ => {
            let cause =
                format!("the problem {} is not supported; those with lengths or hops are sp, edge and tw", quote(kind));
            return Err(fault_on(header_line, cause));
        }
    };
    let field = own_field(weight, with_length.then_some("weight"))?;
    let mut edges = Numbered::new(size, header_line, orientation, field, control)?;
    for line in lines {
        let (number, line) = line?;
        let mut words = line.split_ascii_whitespace();
        if let Some(marker) = marker.filter(|&marker| words.next() != Some(marker)) {
            return Err(fault_on(number, format!("expected a line that starts with `{marker}`, not {}", quote(line))));
        }
        edges.push_words(words, with_length, number)?;
    }
    edges.finish()
}
