//! Demands as a table with a row for each, or as a matrix of volumes with the sources down the side.

use super::columns::LengthColumn;
use super::dialect::Sample;
use super::matrix::Layout;
use super::rows::{Row, SPACES};
use super::{Shape, header, sample};
use crate::formats::attributes::is_missing;
use crate::formats::decimals::is_number;
use crate::formats::demands::{DemandFile, Entries};
use crate::formats::names::{describes_row, endpoint_columns, plain_name};
use crate::formats::text::{fault, fault_on, quote, quote_all};
use crate::formats::{ReadOptions, numbers};
use crate::{Control, Result};

/// Without a header: the source, the target, the volume and the limit.
const WIDEST_ROW: usize = 4;
const VOLUME_WORDS: [&str; 18] = [
    "vol",
    "demand",
    "trip",
    "flow",
    "traffic",
    "value",
    "weight",
    "count",
    "amount",
    "quantity",
    "load",
    "bandwidth",
    "gbps",
    "mbps",
    "passenger",
    "people",
    "population",
    "ton",
];
const LIMIT_WORDS: [&str; 11] =
    ["limit", "sla", "deadline", "threshold", "budget", "maxlat", "maxdelay", "maxdist", "maxlen", "maxtime", "maxkm"];
/// Besides ids, our own exports have these numbers.
const DERIVED: [&str; 3] = ["demand", "intact", "distance"];

#[derive(Debug, Default)]
pub struct DemandColumns {
    pub ends: [usize; 2],
    pub volume: Option<usize>,
    pub limit: Option<usize>,
    pub warnings: Vec<String>,
}

fn named_ends(names: &[&str]) -> Option<[usize; 2]> {
    let spelt_out = |name: &&str| match &*plain_name(name).replace("zone", "").replace("taz", "") {
        "o" | "oid" => "origin".to_owned(),
        "d" | "did" => "destination".to_owned(),
        other => other.to_owned(),
    };
    endpoint_columns(&names.iter().map(spelt_out).collect::<Vec<_>>().iter().map(|name| &**name).collect::<Vec<_>>())
}

/// For files and data frames. A column `is_numeric` if it holds any number.
pub fn demand_columns(names: &[&str], is_numeric: &[bool]) -> Result<DemandColumns> {
    let plain: Vec<String> = names.iter().map(|name| plain_name(name)).collect();
    let is_limit = |name: &str| LIMIT_WORDS.iter().any(|word| name.starts_with(word) || name.ends_with(word));
    let is_id = |at: usize| describes_row(names[at]) || plain[at].ends_with("id") || plain[at].ends_with("name");
    let is_volume =
        |name: &str| !is_limit(name) && VOLUME_WORDS.iter().any(|word| name.starts_with(word) || name.ends_with(word));
    let mut free =
        (0..names.len()).filter(|&at| !describes_row(names[at]) && !is_limit(&plain[at]) && !is_volume(&plain[at]));
    // Ends without telling names are the first two columns, unless a third could be one as well.
    let mut guess = || {
        let ends = [free.next()?, free.next()?];
        let has_volume = plain.iter().any(|name| is_volume(name));
        (!has_volume || free.all(|at| is_numeric[at] != is_numeric[ends[1]])).then_some(ends)
    };
    let ends = named_ends(names).or_else(&mut guess).ok_or_else(|| {
        fault(format!("the columns are {}; call two of them 'source' and 'target'", quote_all(names)))
    })?;
    let numeric = (0..names.len()).filter(|&at| is_numeric[at] && !ends.contains(&at) && !is_id(at));
    let pick = |role: &str, fits: &dyn Fn(&str) -> bool| {
        let mut found: Vec<usize> = (0..names.len()).filter(|&at| plain[at] == role).collect();
        if found.is_empty() {
            found.extend(numeric.clone().filter(|&at| fits(&plain[at])));
        }
        let choices = quote_all(found.iter().map(|&at| names[at]));
        let refusal = || fault(format!("each of {choices} could hold the {role}; call just one of them '{role}'"));
        if found.len() > 1 { Err(refusal()) } else { Ok(found.pop()) }
    };
    let (volume, limit) = (pick("volume", &is_volume)?, pick("limit", &is_limit)?);
    let unused = numeric.filter(|&at| ![volume, limit].contains(&Some(at)) && !DERIVED.contains(&&*plain[at]));
    let unused = quote_all(unused.map(|at| names[at]));
    let open = [("'volume'", volume), ("'limit'", limit)].into_iter().filter(|(_, at)| at.is_none());
    let open = open.map(|(role, _)| role).collect::<Vec<_>>().join(" or ");
    let mut warnings = Vec::new();
    if !unused.is_empty() && !open.is_empty() {
        warnings.push(format!("the numbers under {unused} are not used; if they should be, call their column {open}"));
    }
    if plain[ends[0]] == "ozoneid" {
        warnings.push(
            "the zones' ids are taken for ids of vertices; if they are, call the columns 'source' and 'target'".into(),
        );
    }
    Ok(DemandColumns { ends, volume, limit, warnings })
}

pub fn demands(text: &str, delimiter: Option<u8>, extension: &str, control: &Control) -> Result<DemandFile> {
    let sample = sample(text, delimiter, None, extension, control)?;
    let mut entries = Entries::default();
    if !sample.rows.is_empty() {
        match top_of_matrix(&sample)? {
            Some(top) => matrix(&sample, top, &mut entries, control),
            None => table(&sample, &mut entries, control),
        }?;
    }
    entries.finish(sample.reader.delimiter)
}

fn table(sample: &Sample, entries: &mut Entries, control: &Control) -> Result<()> {
    let (header, rows) = header::find(sample, &ReadOptions::default())?;
    let width = header.as_ref().map_or_else(|| rows[0].width(), |header| header.names.len());
    let DemandColumns { ends, volume, limit, warnings } = match &header {
        Some(header) => {
            let is_numeric = |at| rows.iter().any(|row| is_number(row.cell(at)));
            demand_columns(&header.names, &(0..width).map(is_numeric).collect::<Vec<_>>())?
        }
        None if width > WIDEST_ROW => {
            return Err(fault_on(rows[0].line, "so many columns need a header with 'source', 'target' and 'volume'"));
        }
        None => DemandColumns {
            ends: [0, 1],
            volume: (width > 2).then_some(2),
            limit: (width > 3).then_some(3),
            warnings: Vec::new(),
        },
    };
    entries.file.warnings = warnings;
    let (mut reader, mut row) = (sample.reader.clone(), Row::default());
    let first_line = header.as_ref().map_or_else(|| rows[0].line, |header| header.line + 1);
    let has_empty_cells = reader.delimiter != SPACES;
    let shape = Shape { header: header.as_ref(), first_line, width, has_empty_cells, ignores_the_rest: false };
    while reader.read(&mut row)? {
        control.tick(16 * row.cells.len())?;
        if shape.is_edge(&row, &volume.map_or(LengthColumn::None, LengthColumn::Numbers))? {
            let pair = [entries.vertex(row.cell(ends[0]), row.line)?, entries.vertex(row.cell(ends[1]), row.line)?];
            entries.push(
                pair,
                volume.map_or("1", |at| row.cell(at)),
                limit.map(|at| row.cell(at)),
                row.line,
                control,
            )?;
        }
    }
    Ok(())
}

/// The first row of a matrix, and the column of the sources' labels if it has any. It need not be square.
fn top_of_matrix<'s>(sample: &'s Sample) -> Result<Option<(&'s Row<'s>, Option<usize>)>> {
    let at = sample.rows.iter().position(|row| row.filled().count() > 1 && row.cells.len() + 1 >= sample.cells);
    let Some((top, below)) = at.and_then(|at| sample.rows[at..].split_first()) else { return Ok(None) };
    let Some(side) = below.first().and_then(|row| row.cells.iter().position(|cell| !cell.is_empty())) else {
        return Ok(None);
    };
    let names: Vec<&str> = top.filled().collect();
    let is_entry = |cell: &str| is_number(cell) || is_missing(cell);
    let is_header = |name: &&str| ["volume", "limit"].contains(&&*plain_name(name));
    if named_ends(&names).is_some()
        || names.iter().any(is_header)
        || !below.iter().any(|row| row.cells.iter().skip(side + 1).all(|cell| is_entry(cell)))
    {
        return Ok(None);
    }
    let is_square = sample.rows.len() == sample.cells || (!sample.is_whole && sample.rows.len() < sample.cells);
    if top.filled().all(is_number) && !top.cell(side).is_empty() && top.cells.len() == sample.cells {
        let has_no_loops = sample.rows.iter().enumerate().all(|(at, row)| numbers::number(row.cell(at)) == Some(0.0));
        return match is_square {
            true if sample.cells > WIDEST_ROW => Ok(Some((top, None))),
            true if has_no_loops => {
                Err(fault("this could be a matrix or a list; label its rows and columns, or add a header"))
            }
            _ => Ok(None),
        };
    }
    // pandas writes a list with unnamed columns like this too.
    if top.cell(0).is_empty() && ["0", "1", "2", "3"].starts_with(&names) && below.len() != names.len() {
        return Err(fault_on(top.line, "this could be a matrix or a list; call two columns 'source' and 'target'"));
    }
    let has_corner =
        top.cell(side).is_empty() || top.cell(side).contains(['/', '\\']) || top.cells.len() < sample.cells;
    // In `zone,1,2` above `1,0,40`, a word heads numbers. In `a,1,2` above `b,2,3`, it is a source.
    let heads_numbers = !is_number(top.cell(side))
        && top.filled().skip(1).all(is_number)
        && below.iter().all(|row| is_number(row.cell(side)));
    let is_matrix =
        has_corner || heads_numbers || top.width() > side + WIDEST_ROW || Layout::find(sample, false).is_some();
    Ok(is_matrix.then_some((top, Some(side))))
}

/// Empty cells are no demands.
fn matrix(sample: &Sample, (top, side): (&Row, Option<usize>), entries: &mut Entries, control: &Control) -> Result<()> {
    let first = side.map_or(0, |side| side + 1);
    // R leaves out the corner.
    let labels = top.cells[..top.width()].iter().skip(if top.cells.len() < sample.cells { 0 } else { first });
    let label =
        |(at, label): (usize, &std::borrow::Cow<str>)| side.map_or_else(|| at.to_string(), |_| label.to_string());
    let targets = labels.enumerate().map(|cell| entries.vertex(&label(cell), top.line)).collect::<Result<Vec<_>>>()?;
    let (mut reader, mut row, mut n_rows) = (sample.reader.clone(), Row::default(), 0);
    while reader.read(&mut row)? {
        control.tick(16 * row.cells.len())?;
        if row.line < top.line + u64::from(side.is_some()) || row.comment.is_some_and(|mark| mark.len() > 1) {
            continue;
        }
        let is_short = reader.delimiter == SPACES && row.width() < first + targets.len();
        if row.width() > first + targets.len() || is_short || row.comment.is_some() {
            let cause = format!("this row does not fit a matrix of {} columns: {}", targets.len(), quote(row.cell(0)));
            return Err(fault_on(row.line, cause));
        }
        let source =
            entries.vertex(&side.map_or_else(|| n_rows.to_string(), |side| row.cell(side).to_owned()), row.line)?;
        for (&target, volume) in targets.iter().zip(&row.cells[first.min(row.cells.len())..]) {
            if !volume.is_empty() && (source != target || !is_missing(volume)) && volume != "-" {
                entries.push([source, target], volume, None, row.line, control)?;
            }
        }
        n_rows += 1;
    }
    entries.file.is_bare = side.is_none();
    if side.is_none() && n_rows != targets.len() {
        return Err(fault(format!("the matrix has {} columns but {n_rows} rows; label them", targets.len())));
    }
    Ok(())
}
