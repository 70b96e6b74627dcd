//! Graph files: edge lists, CSV, matrices and workbooks; DIMACS and PACE, METIS, Matrix Market, GML, GraphML, node-link
//! JSON, SNDlib and TNTP; plain or packed with gzip, bzip2 or xz.
//!
//! Each parser yields a `Draft`: the ends of the rows, and their other columns or attributes. So do the bindings, for
//! data frames and other libraries' graphs. One set of rules then finds the lengths, the directions and the links.
//!
//! ```
//! use ftdiam::Control;
//! use ftdiam::formats::{Labels, ReadOptions, parse};
//!
//! let file = parse(b"from;to;length\nBonn;Trier;1,5\n", "roads.csv", &ReadOptions::default(), &Control::new())?;
//! assert_eq!(file.graph.lengths(), [1.5]);
//! assert_eq!(file.labels, Labels::Texts(vec!["Bonn".into(), "Trier".into()]));
//! # Ok::<(), ftdiam::Error>(())
//! ```

mod attributes;
mod compression;
mod decimals;
mod declared;
mod demands;
mod detect;
mod dimacs;
mod direction;
mod doubts;
mod draft;
mod encoding;
mod gml;
mod graphml;
mod json;
mod labels;
mod lengths;
mod limits;
mod matrix_market;
mod metis;
mod names;
mod node_link;
mod numbered;
mod numbers;
mod orientation;
mod sndlib;
mod table;
mod text;
mod tntp;
mod workbook;
mod xml;

use std::path::Path;

use compression::decompress;
use draft::Draft;
use encoding::{Decoded, decode};
pub use labels::Labels;
pub use names::LENGTH_NAMES;

/// What the bindings need to read demands, and to read data frames, lists and other libraries' graphs by the same rules.
#[doc(hidden)]
pub mod parts {
    pub use super::attributes::{Attributes, CELL_END, Cells, Field};
    pub use super::compression::decompress;
    pub use super::demands::{DemandFile, parse_demands};
    pub use super::draft::{Draft, Orientation};
    pub use super::names::{ID_NAMES, WAY_NAMES, endpoint_columns, plain_name};
    pub use super::table::{DemandColumns, ListFile, ListRow, demand_columns, frame_columns};
    pub use super::workbook::is_workbook;
}

use crate::{Control, Graph, Result};

/// The kinds of graph file. [`ReadOptions::format`] forces one, and [`GraphFile::format`] tells which was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table. Where spaces and commas could both separate the cells, spaces do.
    EdgeList,
    /// A table. Where spaces and commas could both separate the cells, commas do.
    Csv,
    /// PACE too.
    Dimacs,
    Metis,
    MatrixMarket,
    Gml,
    GraphMl,
    NodeLink,
    Tntp,
    /// Native or XML.
    Sndlib,
    /// A table with a row and a column for each vertex.
    Matrix,
    /// Excel's or OpenDocument's.
    Workbook,
}

impl Format {
    /// What users call the formats. The first name of each is its own.
    #[doc(hidden)]
    pub const NAMES: [(&str, Self); 15] = [
        ("edgelist", Self::EdgeList),
        ("csv", Self::Csv),
        ("tsv", Self::Csv),
        ("dimacs", Self::Dimacs),
        ("pace", Self::Dimacs),
        ("metis", Self::Metis),
        ("mtx", Self::MatrixMarket),
        ("gml", Self::Gml),
        ("graphml", Self::GraphMl),
        ("json", Self::NodeLink),
        ("node-link", Self::NodeLink),
        ("tntp", Self::Tntp),
        ("sndlib", Self::Sndlib),
        ("matrix", Self::Matrix),
        ("excel", Self::Workbook),
    ];

    /// By a name as on the command line, such as `"csv"` or `"graphml"`.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|&(_, format)| format)
    }

    /// One that [`Self::named`] takes.
    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, format)| *format == self).map_or("", |&(name, _)| name)
    }
}

/// A column of a table, or an attribute of the edges. [`ReadOptions`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    Name(String),
    /// From 0.
    Position(usize),
}

/// Where the lengths come from. [`ReadOptions`] has an example.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weight {
    /// The format's own length field, else the one attribute with a name in [`LENGTH_NAMES`], else hops.
    #[default]
    Auto,
    Hops,
    /// Great-circle kilometres between the vertices' coordinates.
    Geo,
    Column(Column),
}

/// What is not set here is found out from the file.
///
/// ```
/// # use ftdiam::Control;
/// # use ftdiam::formats::{Column, Format, ReadOptions, Weight, parse};
/// let weight = Weight::Column(Column::Name("minutes".into()));
/// let options = ReadOptions { weight, directed: Some(true), ..ReadOptions::default() };
/// let file = parse(b"from,to,km,minutes\nBonn,Trier,140,95\n", "roads.csv", &options, &Control::new())?;
/// assert_eq!((file.format, file.graph.lengths()), (Format::Csv, &[95.0][..]));
/// # Ok::<(), ftdiam::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// `None` goes by the content, then by the extension.
    pub format: Option<Format>,
    pub weight: Weight,
    /// `None` follows the file. A table is undirected unless a column such as `oneway` says otherwise.
    pub directed: Option<bool>,
    /// The columns of a table that hold the tails and the heads.
    pub endpoints: Option<[Column; 2]>,
    /// The sheet of a workbook. `None` takes the only one that could list edges.
    pub sheet: Option<Column>,
}

/// A graph, what its file says about the vertices and edges, and how it was read.
///
/// The [module](self) has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphFile {
    pub graph: Graph,
    /// The file's vertex ids, by vertex index.
    pub labels: Labels,
    /// Each vertex's `label` or `name`; empty if none has one.
    pub aliases: Vec<Option<String>>,
    /// Each vertex's (x, y) or (longitude, latitude), NaN where unknown; empty if none has any.
    pub coordinates: Vec<[f64; 2]>,
    /// The multigraph keys, by edge id.
    pub keys: Option<Labels>,
    /// The first so many vertices are TNTP zones, which no route passes through. With `n` labels, `graph` then has a
    /// vertex `n + z` that takes the arcs into zone `z`: ask a DSO for that one when the zone is a target. After the
    /// file's arcs comes one of length 0 from each `z` to `n + z`, which makes a zone's distance to itself 0.
    pub zones: usize,
    pub format: Format,
    /// Where the lengths came from; `None` for hops.
    pub length_field: Option<String>,
    /// The pairs of opposite arcs that became one edge each.
    pub merged_pairs: usize,
    /// What had to be assumed, for the user to check.
    pub warnings: Vec<String>,
    #[doc(hidden)]
    pub rows: RowData,
}

/// What the input holds for each row besides its ends and its length.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct RowData {
    pub fields: Vec<attributes::Field>,
    /// Of a table in text, whose numbers may have decimal commas.
    pub delimiter: Option<u8>,
    pub keys: Option<Labels>,
    /// Which of the draft's fields became the keys, and which the lengths. They are not in `fields`.
    pub key_field: Option<usize>,
    pub length_field: Option<usize>,
    pub naming: Option<Naming>,
    /// A TNTP file's `<NUMBER OF ZONES>`, which its trips must share.
    pub stated_zones: Option<usize>,
    /// The coordinate reference system, if the input states one or speaks of longitude and latitude.
    pub crs: Option<String>,
}

/// Where the input's own names for the links are.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Naming {
    Field(usize),
    Keys,
}

/// Reads a graph file, whole, into memory. [`ReadOptions`] has an example with [`parse`].
///
/// # Errors
/// [`Error::Format`](crate::Error::Format), with the line and the cause, for a file that is malformed, ambiguous or
/// beyond the limits in `docs/files.md`. [`Error::Io`](crate::Error::Io) if it cannot be opened, and
/// [`Error::Resource`](crate::Error::Resource) if it does not fit in memory.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions, control: &Control) -> Result<GraphFile> {
    parse(&std::fs::read(&path)?, &path.as_ref().to_string_lossy(), options, control)
}

/// [`read`] for a file's content. Only the extension of `name` matters, and it may be empty.
///
/// # Errors
/// Those of [`read`].
pub fn parse(bytes: &[u8], name: &str, options: &ReadOptions, control: &Control) -> Result<GraphFile> {
    let bytes = decompress(bytes, control)?;
    control.require_memory(2 * bytes.len() as u64, "reading the file", "use a larger machine")?;
    detect::refuse_known_binary(&bytes)?;
    if workbook::is_workbook(&bytes) {
        return parse_workbook(&bytes, options, control);
    }
    let Decoded { text, warning } = decode(&bytes)?;
    if text.trim().is_empty() {
        return Err(text::fault("the file is empty"));
    }
    let extension = detect::extension(name);
    let mut format = options.format.map_or_else(|| detect::format(&text, &extension, control), Ok)?;
    if options.endpoints.is_some() && !matches!(format, Format::EdgeList | Format::Csv) {
        return Err(text::fault(format!("source and target pick columns of a table, but this is {}", format.name())));
    }
    let weight = &options.weight;
    let mut draft = match format {
        _ if options.sheet.is_some() => Err(text::fault("sheet picks a sheet of a workbook, but this is a text file")),
        Format::Workbook => Err(text::fault("this is a text file, not a workbook")),
        Format::EdgeList | Format::Csv | Format::Matrix => {
            table::parse(&text, None, &extension, &mut format, options, control)
        }
        Format::Dimacs => dimacs::parse(&text, weight, control),
        Format::Metis => metis::parse(&text, weight, control),
        Format::MatrixMarket => matrix_market::parse(&text, weight, control),
        Format::Gml => gml::parse(&text, weight, control),
        Format::GraphMl => graphml::parse(&text, weight, control),
        Format::NodeLink => node_link::parse(&text, weight, control),
        Format::Sndlib => sndlib::parse(&text, weight, control),
        Format::Tntp => tntp::parse(&text, weight, control),
    }?;
    draft.warnings.extend(warning);
    draft.is_file = true;
    draft.finish(format, options, control)
}

fn parse_workbook(bytes: &[u8], options: &ReadOptions, control: &Control) -> Result<GraphFile> {
    let mut format = options.format.unwrap_or(Format::Workbook);
    if !matches!(format, Format::Workbook | Format::Matrix) {
        return Err(text::fault(format!("this is a workbook or a zip archive, not {}", format.name())));
    }
    let could_list_edges = |sheet: &workbook::Sheet| table::could_list_edges(&sheet.text, control);
    let sheets = workbook::sheets(bytes, options.sheet.as_ref(), control)?;
    let sheet = workbook::choose(sheets, could_list_edges, "pick one with sheet=")?;
    let draft = table::parse(&sheet.text, Some(b','), "", &mut format, options, control)?;
    Draft { is_file: true, ..draft }.finish(format, options, control)
}
