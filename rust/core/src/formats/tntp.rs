//! The network files of Transportation Networks for Research: `<KEY> value` lines, then a row for every link.

use super::attributes::plain_name;
use super::draft::{Draft, Orientation};
use super::numbered::{Numbered, count};
use super::text::{fault, fault_on, lines, quote, quote_all};
use super::{Column, Weight, limits};
use crate::{Control, Result};

const STANDARD_COLUMNS: [&str; 10] =
    ["init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"];
const LENGTH_COLUMN: usize = 3;

pub fn parse(text: &str, weight: &Weight, control: &Control) -> Result<Draft> {
    let mut lines = lines(text, control).peekable();
    let (mut n_vertices, mut n_links, mut first_thru, mut heading) = (None, None, 1, "");
    let is_preamble = |line: &str| line.is_empty() || line.starts_with(['<', '~']);
    while let Some(line) = lines.next_if(|line| !matches!(line, Ok((_, line)) if !is_preamble(line))) {
        let (number, line) = line?;
        heading = line.strip_prefix('~').unwrap_or(heading);
        let Some((key, value)) = line.strip_prefix('<').and_then(|rest| rest.split_once('>')) else { continue };
        match key.trim().to_ascii_uppercase().as_str() {
            "NUMBER OF NODES" => n_vertices = Some(count(value.trim(), "nodes", number)?),
            "NUMBER OF LINKS" => n_links = Some((count(value.trim(), "links", number)?, number)),
            "FIRST THRU NODE" => first_thru = count(value.trim(), "the first thru node", number)?,
            _ => {}
        }
    }
    let (Some(n_vertices), Some((n_links, header_line))) = (n_vertices, n_links) else {
        return Err(fault("<NUMBER OF NODES> or <NUMBER OF LINKS> is missing; the graph is in the _net.tntp file"));
    };
    if first_thru > n_vertices + 1 {
        return Err(fault(format!("<FIRST THRU NODE> is {first_thru}, but there are {n_vertices} nodes")));
    }

    let column = length_column(heading, weight)?;
    let field = column.as_ref().map(|(_, name)| name.clone());
    let mut links = Numbered::new([n_vertices, n_links], header_line, Orientation::Directed, field)?;
    links.draft.zones = first_thru.saturating_sub(1);
    let mut first_width = None;
    for line in lines {
        let (number, line) = line?;
        if line.is_empty() || line.starts_with('~') {
            continue;
        }
        let cells: Vec<&str> = line.trim_end_matches(';').split_ascii_whitespace().take(limits::COLUMNS).collect();
        let width = *first_width.get_or_insert(cells.len().max(2));
        if cells.len() != width {
            return Err(fault_on(number, format!("expected a link with {width} values, not {}", quote(line))));
        }
        let length = column.as_ref().and_then(|(position, _)| cells.get(*position).copied());
        links.push([links.vertex(cells[0], number)?, links.vertex(cells[1], number)?], length, number)?;
    }
    links.finish()
}

/// Goes by the file's own heading, then by the standard order of the columns.
fn length_column(heading: &str, weight: &Weight) -> Result<Option<(usize, String)>> {
    let separator = if heading.trim().contains('\t') { '\t' } else { ' ' };
    let own = heading.split(separator).map(|name| name.trim_matches([' ', ';'])).filter(|name| !name.is_empty());
    let mut own: Vec<&str> = own.take(limits::COLUMNS).collect();
    // With spaces both between and inside the names, positions cannot be told.
    if separator == ' ' && own.first() != Some(&STANDARD_COLUMNS[0]) {
        own.clear();
    }
    let find = |names: &[&str], name: &str| names.iter().position(|known| plain_name(known) == plain_name(name));
    let position = match weight {
        Weight::Hops | Weight::Geo => return Ok(None),
        Weight::Auto => own.iter().position(|name| plain_name(name).starts_with("length")).unwrap_or(LENGTH_COLUMN),
        Weight::Column(Column::Position(position)) => *position,
        Weight::Column(Column::Name(name)) => find(&own, name).or(find(&STANDARD_COLUMNS, name)).ok_or_else(|| {
            let names = quote_all(if own.is_empty() { &STANDARD_COLUMNS[..] } else { &own });
            fault(format!("there is no column {}; the columns are {names}", quote(name)))
        })?,
    };
    let name = own.get(position).or(STANDARD_COLUMNS.get(position));
    Ok(Some((position, name.map_or_else(|| format!("column {position}"), |name| (*name).to_owned()))))
}
