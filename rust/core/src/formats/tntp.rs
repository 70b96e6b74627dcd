//! The network files of Transportation Networks for Research: `<KEY> value` lines, then a row for every link.

use super::attributes::{Attributes, Field};
use super::draft::{Draft, Orientation};
use super::names::plain_name;
use super::numbered::{Numbered, count};
use super::numbers::COUNT_HOPS;
use super::text::{fault, fault_on, lines, quote, quote_all};
use super::{Column, Labels, Weight, limits};
use crate::{Control, Result, Vertex};

const STANDARD_COLUMNS: [&str; 10] =
    ["init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"];
const LENGTH_COLUMN: usize = 3;

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut lines = lines(text, control).peekable();
    let (mut n_vertices, mut n_links, mut first_thru, mut heading) = (None, None, 1, "");
    let mut stated_zones = None;
    let is_preamble = |line: &str| line.is_empty() || line.starts_with(['<', '~']);
    while let Some(line) = lines.next_if(|line| !matches!(line, Ok((_, line)) if !is_preamble(line))) {
        let (number, line) = line?;
        heading = line.strip_prefix('~').unwrap_or(heading);
        let Some((key, value)) = line.strip_prefix('<').and_then(|rest| rest.split_once('>')) else { continue };
        match key.trim().to_ascii_uppercase().as_str() {
            "NUMBER OF NODES" => n_vertices = Some(count(value.trim(), "nodes", number)?),
            "NUMBER OF LINKS" => n_links = Some((count(value.trim(), "links", number)?, number)),
            "NUMBER OF ZONES" => stated_zones = value.trim().parse().ok(),
            "FIRST THRU NODE" => first_thru = count(value.trim(), "the first thru node", number)?,
            _ => {}
        }
    }
    let (Some(n_vertices), Some((n_links, header_line))) = (n_vertices, n_links) else {
        return Err(fault("<NUMBER OF NODES> or <NUMBER OF LINKS> is missing; the graph is in the _net.tntp file"));
    };
    let names = column_names(heading);
    let length = length_column(&names, weight)?;
    let mut links = Numbered::new([n_vertices, n_links], header_line, Orientation::Directed, None, control)?;
    links.draft.attributes = Attributes::for_file(text.len());
    for line in lines {
        let (number, line) = line?;
        if line.is_empty() || line.starts_with('~') {
            continue;
        }
        let cells: Vec<&str> = line.trim_end_matches(';').split_ascii_whitespace().take(limits::COLUMNS).collect();
        let attributes = &mut links.draft.attributes;
        if attributes.lines.is_empty() {
            let name = |at: usize| {
                names.get(at).or(STANDARD_COLUMNS.get(at)).map_or(format!("column {at}"), ToString::to_string)
            };
            attributes.fields = (2..cells.len()).map(|at| Field::empty(&name(at), Some(at))).collect();
        }
        let width = attributes.fields.len() + 2;
        if cells.len() != width {
            return Err(fault_on(number, format!("expected a link with {width} values, not {}", quote(line))));
        }
        if let Some(length) = length.filter(|length| !(2..width).contains(length)) {
            return Err(fault_on(number, format!("the link has no length in column {length}; {COUNT_HOPS}")));
        }
        cells[2..].iter().enumerate().try_for_each(|(field, cell)| attributes.set(field, cell))?;
        attributes.end_row(number);
        let id = |cell: &str| {
            cell.parse().map(Vertex).map_err(|_| fault_on(number, format!("{} is no node id", quote(cell))))
        };
        links.push([id(cells[0])?, id(cells[1])?], None, number)?;
    }
    let mut draft = Draft { stated_zones, ..links.finish()? };
    number_vertices(&mut draft, n_vertices, first_thru)?;
    draft.measure_column(length).map(|()| draft)
}

/// The ends hold the file's ids. If those are not from 1 to `claimed`, the vertices are the ids that occur, rising.
fn number_vertices(draft: &mut Draft, claimed: usize, first_thru: usize) -> Result<()> {
    if draft.ends.as_flattened().iter().all(|id| (1..=claimed).contains(&id.index())) {
        if first_thru > claimed + 1 {
            return Err(fault(format!("<FIRST THRU NODE> is {first_thru}, but there are {claimed} nodes")));
        }
        draft.ends.iter_mut().flatten().for_each(|id| id.0 -= 1);
        draft.zones = first_thru.saturating_sub(1);
        return Ok(());
    }
    let mut ids = draft.ends.as_flattened().to_vec();
    ids.sort_unstable();
    ids.dedup();
    let counts = format!("<NUMBER OF NODES> is {claimed}, but the links have {} different ends", ids.len());
    if ids.len() > claimed {
        return Err(fault(counts + "; is an id mistyped?"));
    }
    draft
        .warnings
        .extend((ids.len() < claimed).then(|| counts + "; the other nodes have no known id, and are left out"));
    draft.ends.iter_mut().flatten().for_each(|id| *id = Vertex::new(ids.partition_point(|known| known < id)));
    draft.zones = if first_thru > 1 { ids.partition_point(|id| id.index() < first_thru) } else { 0 };
    draft.labels = Labels::Integers(ids.iter().map(|id| id.0.into()).collect());
    Ok(())
}

/// Empty if the heading does not tell them.
fn column_names(heading: &str) -> Vec<&str> {
    let separator = if heading.trim().contains('\t') { '\t' } else { ' ' };
    let own = heading.split(separator).map(|name| name.trim_matches([' ', ';'])).filter(|name| !name.is_empty());
    let mut own: Vec<&str> = own.take(limits::COLUMNS).collect();
    // With spaces both between and inside the names, positions cannot be told.
    if separator == ' ' && own.first() != Some(&STANDARD_COLUMNS[0]) {
        own.clear();
    }
    own
}

/// Goes by the file's `own` heading, then by the standard order of the columns.
fn length_column(own: &[&str], weight: &Weight) -> Result<Option<usize>> {
    let find = |names: &[&str], name: &str| names.iter().position(|known| plain_name(known) == plain_name(name));
    let position = match weight {
        Weight::Hops | Weight::Geo => return Ok(None),
        Weight::Auto => own.iter().position(|name| plain_name(name).starts_with("length")).unwrap_or(LENGTH_COLUMN),
        Weight::Column(Column::Position(position)) => *position,
        Weight::Column(Column::Name(name)) => find(own, name).or(find(&STANDARD_COLUMNS, name)).ok_or_else(|| {
            let names = quote_all(if own.is_empty() { &STANDARD_COLUMNS[..] } else { own });
            fault(format!("there is no column {}; the columns are {names}", quote(name)))
        })?,
    };
    Ok(Some(position))
}
