//! Graph files: edge lists and CSV, DIMACS and PACE, METIS, Matrix Market, GML, GraphML, node-link JSON and TNTP,
//! plain or packed with gzip, bzip2 or xz.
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
mod declared;
mod detect;
mod dimacs;
mod draft;
mod encoding;
mod gml;
mod graphml;
mod json;
mod labels;
mod limits;
mod matrix_market;
mod metis;
mod node_link;
mod numbered;
mod numbers;
mod pairing;
mod table;
mod text;
mod tntp;

use std::path::Path;

pub use attributes::LENGTH_NAMES;
#[doc(hidden)]
pub use compression::decompress;
#[doc(hidden)]
pub use draft::{great_circle_km, merge_opposites};
#[doc(hidden)]
pub use encoding::{Decoded, decode};
pub use labels::Labels;
#[doc(hidden)]
pub use table::endpoint_columns;

use crate::{Control, Graph, Result};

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
}

impl Format {
    /// What users call the formats. The first name of each is its own.
    #[doc(hidden)]
    pub const NAMES: [(&str, Self); 12] = [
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
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|&(_, format)| format)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, format)| *format == self).map_or("", |&(name, _)| name)
    }
}

/// A column of a table, or an attribute of the edges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    Name(String),
    /// From 0.
    Position(usize),
}

/// Where the lengths come from.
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

#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// `None` goes by the content, then by the extension.
    pub format: Option<Format>,
    pub weight: Weight,
    /// `None` follows the file; tables are undirected.
    pub directed: Option<bool>,
    /// The columns of a table that hold the tails and the heads.
    pub endpoints: Option<[Column; 2]>,
}

/// A graph, what its file says about the vertices and edges, and how it was read.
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
    /// vertex `n + z` that takes the arcs into zone `z`: use it when the zone is a target. After the file's arcs comes
    /// one of length 0 from each `z` to `n + z`, which makes a zone's distance to itself 0.
    pub zones: usize,
    pub format: Format,
    /// Where the lengths came from; `None` for hops.
    pub length_field: Option<String>,
    /// The pairs of opposite arcs that became one edge each.
    pub merged_pairs: usize,
    /// What had to be assumed, for the user to check.
    pub warnings: Vec<String>,
}

/// Reads a graph file.
///
/// # Errors
/// [`Error::Format`](crate::Error::Format), with the line and the cause, for a file that is malformed, ambiguous or
/// beyond the limits in `docs/files.md`.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions, control: &Control) -> Result<GraphFile> {
    parse(&std::fs::read(&path)?, &path.as_ref().to_string_lossy(), options, control)
}

/// [`read`] for a file's content. Only the extension of `name` matters, and it may be empty.
pub fn parse(bytes: &[u8], name: &str, options: &ReadOptions, control: &Control) -> Result<GraphFile> {
    let bytes = decompress(bytes, control)?;
    let Decoded { text, warning } = decode(&bytes)?;
    if text.trim().is_empty() {
        return Err(text::fault("the file is empty"));
    }
    let extension = detect::extension(name);
    let format = options.format.map_or_else(|| detect::format(&text, &extension, control), Ok)?;
    if options.endpoints.is_some() && !matches!(format, Format::EdgeList | Format::Csv) {
        return Err(text::fault(format!("source and target pick columns of a table, but this is {}", format.name())));
    }
    let weight = &options.weight;
    let mut draft = match format {
        Format::EdgeList | Format::Csv => table::parse(&text, &extension, options, control),
        Format::Dimacs => dimacs::parse(&text, weight, control),
        Format::Metis => metis::parse(&text, weight, control),
        Format::MatrixMarket => matrix_market::parse(&text, weight, control),
        Format::Gml => gml::parse(&text, weight, control),
        Format::GraphMl => graphml::parse(&text, weight, control),
        Format::NodeLink => node_link::parse(&text, weight, control),
        Format::Tntp => tntp::parse(&text, weight, control),
    }?;
    draft.warnings.extend(warning);
    draft.finish(format, options, control)
}
