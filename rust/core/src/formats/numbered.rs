//! What the formats share whose header counts the edges and whose vertices are `1..=n`.

use super::draft::{Draft, Orientation, make_room};
use super::text::{fault, fault_on, quote};
use super::{Column, Labels, Weight, limits, numbers};
use crate::graph::MAX_SIZE;
use crate::{Control, Result, Vertex};

pub struct Numbered<'a> {
    pub draft: Draft,
    n_edges: usize,
    header_line: u64,
    control: &'a Control<'a>,
}

pub fn count(word: &str, of: &str, line: u64) -> Result<usize> {
    match word.parse() {
        Ok(count) if count <= MAX_SIZE => Ok(count),
        _ => Err(fault_on(line, format!("the number of {of} must be from 0 to {MAX_SIZE}, not {}", quote(word)))),
    }
}

/// The format's one length field, if the file has it and the user wants it.
pub fn own_field(weight: &Weight, field: Option<&str>) -> Result<Option<String>> {
    let asked = match weight {
        Weight::Hops | Weight::Geo => return Ok(None),
        Weight::Auto => return Ok(field.map(str::to_owned)),
        Weight::Column(Column::Position(position)) => format!("column {position}"),
        Weight::Column(Column::Name(name)) => {
            if field.is_some() && ["weight", "length"].iter().any(|own| name.eq_ignore_ascii_case(own)) {
                return Ok(field.map(str::to_owned));
            }
            format!("attribute {}", quote(name))
        }
    };
    let instead = if field.is_some() { "they have only 'weight'" } else { "the file holds no lengths" };
    Err(fault(format!("the edges have no {asked}: {instead}")))
}

impl<'a> Numbered<'a> {
    /// Takes no memory on the header's word.
    pub fn new(
        [n_vertices, n_edges]: [usize; 2],
        header_line: u64,
        orientation: Orientation,
        length_field: Option<String>,
        control: &'a Control<'a>,
    ) -> Result<Self> {
        if n_vertices.saturating_sub(n_edges.saturating_mul(2)) > limits::LONE_VERTICES {
            let limit = limits::LONE_VERTICES;
            let cause = format!(
                "the header claims {n_vertices} vertices for {n_edges} edges; the limit is {limit} vertices with no edge"
            );
            return Err(fault_on(header_line, cause));
        }
        let draft = Draft { labels: Labels::Numbered(n_vertices), orientation, length_field, ..Draft::default() };
        Ok(Self { draft, n_edges, header_line, control })
    }

    #[inline]
    pub fn vertex(&self, word: &str, line: u64) -> Result<Vertex> {
        let n_vertices = self.draft.labels.len();
        match word.parse::<usize>() {
            Ok(id) if (1..=n_vertices).contains(&id) => Ok(Vertex::new(id - 1)),
            _ => Err(fault_on(line, format!("{} is no vertex: the ids run from 1 to {n_vertices}", quote(word)))),
        }
    }

    /// `length` is read only if there is a length field.
    #[inline]
    pub fn push(&mut self, ends: [Vertex; 2], length: Option<&str>, line: u64) -> Result<()> {
        make_room(self.draft.ends.len(), &self.draft.attributes, self.control)?;
        if self.draft.length_field.is_some() {
            let text = length.unwrap_or("");
            self.draft.lengths.push(numbers::length(text).ok_or_else(|| {
                let [tail, head] = ends.map(|end| self.draft.labels.show(end));
                fault_on(line, numbers::bad_length(&format!("the edge ({tail}, {head})"), text))
            })?);
        }
        self.draft.ends.push(ends);
        Ok(())
    }

    /// From the words `tail head`, then a length if `with_length`.
    #[inline]
    pub fn push_words<'w>(
        &mut self,
        mut words: impl Iterator<Item = &'w str>,
        with_length: bool,
        line: u64,
    ) -> Result<()> {
        match (words.next(), words.next(), words.next(), words.next()) {
            (Some(tail), Some(head), length, None) if length.is_some() == with_length => {
                self.push([self.vertex(tail, line)?, self.vertex(head, line)?], length, line)
            }
            _ if with_length => Err(fault_on(line, "expected two vertices and a length")),
            _ => Err(fault_on(line, "expected two vertices and nothing else")),
        }
    }

    pub fn finish(self) -> Result<Draft> {
        let (claimed, found) = (self.n_edges, self.draft.ends.len());
        if claimed == found {
            return Ok(self.draft);
        }
        let hint = if found < claimed { "; is it cut short?" } else { "" };
        Err(fault_on(self.header_line, format!("the header claims {claimed} edges, but the file holds {found}{hint}")))
    }
}
