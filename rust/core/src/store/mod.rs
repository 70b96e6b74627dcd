//! Saved oracles and DSOs. A file holds a graph, one index on it, and the caller's attachment.
//!
//! It is versioned and checksummed, and holds data and nothing else. `docs/saved-format.md` has the layout.

#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::Arc;

#[doc(inline)]
pub use crate::codec::{MAGIC, VERSION};
use crate::codec::{Reader, Writer, unknown};
use crate::dso::{AllPairsDso, SingleSourceDso};
use crate::oracle::Oracle;
use crate::{Control, Graph, Result};

/// In version 1, only the labels in Python's attachment show that a graph has zones.
const ZONE_MARK: &[u8] = br#"["ftdiam:arrival","#;
const BYTES_PER_SYNC: usize = 32 << 20;

/// Anything that can be saved. [`save`] has an example.
#[derive(Clone)]
pub enum Index {
    Oracle(Arc<dyn Oracle>),
    AllPairs(Arc<dyn AllPairsDso>),
    SingleSource(Arc<dyn SingleSourceDso>),
}

impl Index {
    pub fn graph(&self) -> &Graph {
        match self {
            Self::Oracle(oracle) => oracle.graph(),
            Self::AllPairs(dso) => dso.graph(),
            Self::SingleSource(dso) => dso.graph(),
        }
    }

    /// Writes it without its graph.
    #[doc(hidden)]
    pub fn write(&self, writer: &mut Writer) -> Result<()> {
        match self {
            Self::Oracle(oracle) => writer.tag("oracle").and_then(|()| writer.oracle(&**oracle)),
            Self::AllPairs(dso) => writer.tag("all-pairs").and_then(|()| writer.dso(&**dso)),
            Self::SingleSource(dso) => writer.tag("single-source").and_then(|()| writer.dso(&**dso)),
        }
    }

    #[doc(hidden)]
    pub fn read(reader: &mut Reader, graph: &Graph) -> Result<Self> {
        // Loaders also derive what is not stored, and the index is of no use without room for a query.
        let scratch = Control::scratch_bytes(graph.n_vertices() + graph.n_edges());
        Control::require_address_space(reader.rest().saturating_add(scratch), "loading it")?;
        match &*reader.tag()? {
            "oracle" => reader.oracle(graph).map(Self::Oracle),
            "all-pairs" => reader.all_pairs(graph).map(Self::AllPairs),
            "single-source" => reader.single_source(graph).map(Self::SingleSource),
            other => Err(unknown(other)),
        }
    }
}

/// What a file holds. [`save`] has an example.
#[non_exhaustive]
pub struct Saved {
    pub index: Index,
    /// The index's type, such as `"Hierarchy"`. A number at its end counts the editions of what the type writes.
    pub tag: String,
    /// Python keeps the labels here.
    pub attachment: Vec<u8>,
}

/// Writes the bytes of a file to `sink`.
///
/// # Errors
/// [`Error::Dso`](crate::Error::Dso) for a DSO that is not built in, and [`Error::Io`](crate::Error::Io) from `sink`.
///
/// # Examples
/// ```
/// # use ftdiam::store::{self, Index};
/// # use ftdiam::{Control, Graph, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let mut bytes = Vec::new();
/// store::write(&mut bytes, &Index::AllPairs(dso::hierarchy(&graph, &control)?), b"labels", &control)?;
/// let saved = store::read(&mut &bytes[..], bytes.len() as u64, &control)?;
/// assert_eq!((&*saved.tag, saved.index.graph()), ("Hierarchy", &graph));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn write(sink: &mut dyn Write, index: &Index, attachment: &[u8], control: &Control) -> Result<()> {
    let mut writer = Writer::new(sink, control)?;
    write_contents(&mut writer, index, attachment)?;
    writer.finish()
}

fn write_contents(writer: &mut Writer, index: &Index, attachment: &[u8]) -> Result<()> {
    writer.array(attachment)?;
    writer.graph(index.graph())?;
    index.write(writer)
}

/// Reads a file of `size` bytes from `source`. [`write()`] has an example.
///
/// # Errors
/// Those of [`load`].
pub fn read(source: &mut dyn Read, size: u64, control: &Control) -> Result<Saved> {
    let mut reader = Reader::new(source, size, control)?;
    let attachment: Vec<u8> = reader.array()?;
    let graph = reader.graph(attachment.windows(ZONE_MARK.len()).any(|bytes| bytes == ZONE_MARK))?;
    let index = Index::read(&mut reader, &graph)?;
    reader.finish().map(|tag| Saved { index, tag, attachment })
}

/// Replaces the file at `path` in one step. After an error, an interrupt or a crash, the old file is whole.
///
/// # Errors
/// Those of [`write()`].
///
/// # Examples
/// ```
/// # use ftdiam::oracle::TableOracle;
/// # use ftdiam::store::{self, Index};
/// # use ftdiam::{Control, Failures, Graph, Terminals};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("triangle.ftd");
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let oracle = TableOracle::build(&graph, &Terminals::all(&graph)?, &control)?;
/// store::save(&path, &Index::Oracle(oracle), b"", &control)?;
/// let Index::Oracle(loaded) = store::load(&path, &control)?.index else { panic!("the file holds a DSO") };
/// assert_eq!(loaded.session().query(&Failures::new(&graph, [1])?, &control)?, 6.0);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn save(path: impl AsRef<Path>, index: &Index, attachment: &[u8], control: &Control) -> Result<()> {
    if path.as_ref().to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::Error::new(ErrorKind::IsADirectory, "this names a folder, not a file").into());
    }
    // Renaming onto a link would replace the link, and leave the file that it names as it was.
    let path = fs::canonicalize(&path).unwrap_or_else(|_| path.as_ref().into());
    let old = fs::metadata(&path).ok();
    if let Some(old) = &old {
        require_regular(old)?;
        // Renaming would replace a read-only file too.
        File::options().write(true).open(&path)?;
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| File::create_new(path);
    let mut draft = tempfile::Builder::new().prefix(".ftdiam-").suffix(".part").make_in(folder, create)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    write(&mut Synced { file: draft.as_file_mut(), pending: 0 }, index, attachment, control)?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map_err(io::Error::from)?;
    Ok(())
}

/// Reads what [`save`] wrote, and checks every field. That has an example.
///
/// # Errors
/// [`Error::Format`](crate::Error::Format) for a file that is cut short, altered, newer or of another kind.
/// [`Error::Io`](crate::Error::Io) if it cannot be opened, and [`Error::Resource`](crate::Error::Resource) if it does
/// not fit in memory.
pub fn load(path: impl AsRef<Path>, control: &Control) -> Result<Saved> {
    // Before opening, which would wait for ever on a pipe.
    require_regular(&fs::metadata(&path)?)?;
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    let mut start = Vec::new();
    (&mut file).take(MAGIC.len() as u64).read_to_end(&mut start)?;
    if start == MAGIC {
        control.require_memory(size, "loading it", "use a machine with more memory")?;
    }
    read(&mut start.chain(file), size, control)
}

fn require_regular(metadata: &fs::Metadata) -> io::Result<()> {
    match metadata.file_type() {
        kind if kind.is_file() => Ok(()),
        kind if kind.is_dir() => Err(io::Error::new(ErrorKind::IsADirectory, "this is a folder, not a file")),
        _ => Err(io::Error::new(ErrorKind::InvalidInput, "this is a device or a pipe, not a regular file")),
    }
}

/// Syncs as it goes, because one sync of gigabytes at the end could not be interrupted.
struct Synced<'a> {
    file: &'a mut File,
    pending: usize,
}

impl Write for Synced<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.pending >= BYTES_PER_SYNC {
            self.file.sync_data()?;
            self.pending = 0;
        }
        self.file.write(bytes).inspect(|written| self.pending += written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
