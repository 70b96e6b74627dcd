//! The format of saved oracles and DSOs: versioned, checksummed, and holding data and nothing else.
//!
//! A file is a header and then a stream of *values*, each followed by the XXH3 of all bytes so far, so a [`Reader`]
//! hands out nothing that it has not checked. Each type writes and checks its own fields, and
//! [`store`](crate::store) handles whole files. `docs/saved-format.md` has the layout.
//!
//! # Making a type savable
//!
//! This is for the types of this crate; what it uses is not part of the stable interface.
//!
//! 1. Override `save` of [`Oracle`](crate::oracle::Oracle) or [`Dso`](crate::dso::Dso). Write a tag, which is the name
//!    of the Python class, and then the fields. Leave out the graph: the loader is handed it.
//! 2. Write a loader that reads the same values in the same order.
//! 3. Add an arm for the tag to `Reader::oracle` in `oracle/mod.rs`, or to its two likes in `dso/mod.rs`.
//! 4. Test it with `store::testing`, which compares answers after a round trip and then queries forged copies.
//! 5. Add it to `tests/saved/write.py`, and commit the file that this writes.
//!
//! Python needs nothing more. It loads an instance by calling `_adopt` in place of `__init__`, so whatever else a class
//! tells must come from the core.
//!
//! ```
//! use ftdiam::codec::{Reader, Writer, require};
//! use ftdiam::graph::{Length, Lists};
//! use ftdiam::{Graph, Result, Vertex, record};
//!
//! #[derive(Clone, Copy)]
//! struct Shortcut<W> {
//!     to: Vertex,
//!     length: W,
//! }
//! record!(Shortcut<W> { to: Vertex, length: W });
//!
//! struct Index<W> {
//!     f: usize,
//!     shortcuts: Lists<Shortcut<W>>,
//! }
//!
//! impl<W: Length> Index<W> {
//!     fn save(&self, writer: &mut Writer) -> Result<()> {
//!         writer.tag("Index")?;
//!         writer.value(self.f)?;
//!         writer.lists(&self.shortcuts)
//!     }
//!
//!     /// The tag has been read. The caller picks `W` by `with_network!(graph, ...)`, as for a build.
//!     fn load(reader: &mut Reader, graph: &Graph) -> Result<Self> {
//!         let n = graph.n_vertices();
//!         let f = reader.value()?;
//!         let shortcuts = reader.lists_where(n, "shortcuts", |shortcut: &Shortcut<W>| shortcut.to.index() < n)?;
//!         require(f > 0, "the sensitivity")?;
//!         Ok(Self { f, shortcuts })
//!     }
//! }
//! ```
//!
//! | To store | [`Writer`] | [`Reader`] |
//! |---|---|---|
//! | a [`Record`]: a number, id, array, pair, `Option`, or struct under `record!` | `value` | `value` |
//! | a slice of records | `array` | `array`, `array_of`, `array_where` |
//! | [`Lists`](crate::graph::Lists) of records | `lists` | `lists`, `lists_where` |
//! | a name, such as that of a variant | `tag` | `tag` |
//! | a vertex; a distance in the user's terms | `value` | `vertex`; `distance` |
//! | the distances of one search | `array` | `distances` |
//! | terminals | `terminals`, `vertex_set` | the same |
//! | a nested oracle or DSO | `oracle`, `dso` | `oracle`, `all_pairs`, `single_source` |
//!
//! A nested loader takes the graph that its index is on: `reader.single_source(&graph.reversed()?)`. Where one DSO
//! serves twice, write it once. For a list of structs that own arrays, write the count and loop, without reserving.
//!
//! # What a loader must check
//!
//! Checksums catch damage, but anyone can forge them. A forged file may give wrong answers; it must never make a query
//! panic, hang or exhaust memory. So [`require`] that arrays have their lengths, that whatever is used as an index is in
//! range, that whatever is followed in a loop leads one way (parents before children, say), and that lengths cannot
//! overflow (or add them with `plus`). What is cheap to derive is better derived than stored and checked. The `_where`
//! methods check records while they are in the cache, which costs next to nothing.

mod reader;
mod writer;

pub use reader::Reader;
pub use writer::Writer;

pub use crate::record::Record;
use crate::{Edge, Error, Result, Vertex, record};

record!(Vertex { 0: u32 });
record!(Edge { 0: u32 });

/// How every file starts. The high byte and the line ends show up a transfer in text mode.
pub const MAGIC: [u8; 8] = *b"\x89FTD\r\n\x1a\n";
/// The format that is written, and the newest that is read.
pub const VERSION: u32 = 2;

/// Bytes that are hashed and converted at a time; few enough to stay in the cache.
const BLOCK: usize = 1 << 16;
/// Indexes within indexes. Loading them recurses.
const MAX_DEPTH: usize = 32;
const MAX_TAG: usize = 64;
/// Stands for a DSO that the caller keeps by other means.
const OUTSIDE: &str = "Outside";

/// Fails unless `holds`. `what` names the part of the index that is checked.
pub fn require(holds: bool, what: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(invalid(what)) }
}

/// The error for checksummed data that no [`Writer`] wrote.
pub fn invalid(what: &str) -> Error {
    format_error(format!("the checksums hold but the contents are invalid ({what}); ftdiam did not write this"))
}

/// The error for a tag that has no loader.
pub(crate) fn unknown(tag: &str) -> Error {
    format_error(format!("it holds a {tag:?}, which this version of ftdiam does not know here; upgrade ftdiam"))
}

fn format_error(cause: impl Into<String>) -> Error {
    Error::Format { line: None, cause: cause.into() }
}

/// The bytes of the integers that the graph's lengths have.
pub(crate) fn length_bytes(graph: &crate::Graph) -> usize {
    fn width<W>(_: &crate::graph::Network<W>) -> usize {
        size_of::<W>()
    }
    crate::with_network!(graph, network => width(network))
}

/// The scale and integer width that an index on this graph counts in.
fn units(graph: &crate::Graph) -> (u8, i32, u8) {
    let width = length_bytes(graph) as u8;
    match graph.scale() {
        crate::graph::Scale::Decimal(places) => (10, places.into(), width),
        crate::graph::Scale::Binary(exponent) => (2, exponent, width),
    }
}
