//! METIS: the header `n m [fmt [ncon]]`, then the neighbours of each vertex on a line of their own.

use super::Weight;
use super::draft::{Draft, Orientation};
use super::numbered::{Numbered, count, own_field};
use super::text::{fault, fault_on, lines, quote};
use crate::graph::pairing::{mirrors, without_twin};
use crate::{Control, Error, Result, Vertex};

/// METIS has no mark of its own, and its first lines can pass for an edge list.
pub fn is_likely(text: &str, by_extension: bool, control: &Control) -> Result<bool> {
    let rows =
        || text.lines().filter(|line| !line.trim_start().starts_with('%')).skip_while(|line| line.trim().is_empty());
    let width = |line: &str| line.split_ascii_whitespace().count();
    let Some(header) = rows().next() else { return Ok(false) };
    if !(2..=4).contains(&width(header)) || header.split_ascii_whitespace().any(|word| word.parse::<u64>().is_err()) {
        return Ok(false);
    }
    let is_ragged = rows().take(1000).any(|line| ![0, width(header)].contains(&width(line)));
    match (by_extension, is_ragged) {
        (true, true) => Ok(true),
        (false, false) => Ok(false),
        _ => match parse(text, &Weight::Hops, control) {
            Err(Error::Format { .. }) => Ok(by_extension && agrees_so_far(rows().take(1000))),
            outcome => outcome.map(|_| true),
        },
    }
}

/// Whether the vertices whose lines are there list each other, as in a METIS file that was cut short.
fn agrees_so_far<'a>(rows: impl Iterator<Item = &'a str>) -> bool {
    let numbers =
        |line: &str| line.split_ascii_whitespace().map(|word| word.parse().unwrap_or(0)).collect::<Vec<usize>>();
    let rows: Vec<Vec<usize>> = rows.map(numbers).collect();
    let lists_back =
        |u: usize, v: usize| v != u && (1..=rows[0][0]).contains(&v) && rows.get(v).is_none_or(|row| row.contains(&u));
    rows.len() > 2 && (1..rows.len()).all(|u| rows[u].iter().all(|&v| lists_back(u, v)))
}

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut rows = lines(text, control)
        .filter(|row| !matches!(row, Ok((_, row)) if row.starts_with('%')))
        .skip_while(|row| matches!(row, Ok((_, ""))));
    let (header_line, header) = rows.next().ok_or_else(|| fault("there is no header `vertices edges`"))??;
    let words: Vec<&str> = header.split_whitespace().take(5).collect();
    let flags = words.get(2).map_or(Ok(0), |flags| u8::from_str_radix(flags, 2));
    let (2..=4, Ok(flags @ 0..8)) = (words.len(), flags) else {
        return Err(fault_on(
            header_line,
            format!("expected the header `vertices edges [fmt [ncon]]`, not {}", quote(header)),
        ));
    };
    let [n_vertices, n_edges] = [count(words[0], "vertices", header_line)?, count(words[1], "edges", header_line)?];
    let [has_lengths, has_weights, has_size] = [1, 2, 4].map(|bit| flags & bit != 0);
    let n_weights = words.get(3).map_or(Ok(1), |word| count(word, "vertex weights", header_line))?;
    let skipped = usize::from(has_size) + if has_weights { n_weights.max(1) } else { 0 };

    let field = own_field(weight, has_lengths.then_some("weight"))?;
    let mut arcs = Numbered::new([n_vertices, n_edges], header_line, Orientation::Undirected, field, control)?;
    let mut line_of = Vec::new();
    for row in rows {
        let (number, row) = row?;
        if line_of.len() == n_vertices {
            if row.is_empty() {
                continue;
            }
            return Err(fault_on(number, format!("the header claims {n_vertices} vertices, but here is one more")));
        }
        let tail = Vertex::new(line_of.len());
        line_of.push(number);
        let mut words = row.split_ascii_whitespace().skip(skipped);
        while let Some(head) = words.next() {
            let length =
                has_lengths.then(|| words.next().ok_or_else(|| fault_on(number, "the last neighbour has no weight")));
            arcs.push([tail, arcs.vertex(head, number)?], length.transpose()?, number)?;
        }
    }
    // Editors drop the empty lines of lone vertices at the end, but never those of vertices with edges.
    if line_of.len() < n_vertices && arcs.draft.ends.len() < 2 * n_edges {
        let cause =
            format!("the header claims {n_vertices} vertices, but the file holds {}; is it cut short?", line_of.len());
        return Err(fault_on(header_line, cause));
    }

    let draft = &mut arcs.draft;
    draft.lengths.resize(draft.ends.len(), 1.0);
    let twins = mirrors(n_vertices, &draft.ends, &draft.lengths, control)?;
    if let Some([tail, head]) = without_twin(&draft.ends, &twins) {
        let [u, v] = [tail, head].map(|end| draft.labels.show(end));
        let same = if has_lengths { " with the same weight" } else { "" };
        return Err(fault_on(line_of[tail], format!("vertex {u} lists {v}, but {v} does not list {u}{same}")));
    }
    draft.merge(&twins);
    draft.links.rows.clear();
    arcs.finish()
}
