//! Reading values. None is handed out before its checksum holds, and none may be larger than the rest of the file.

use std::any::Any;
use std::io::{BufReader, ErrorKind, Read};

use xxhash_rust::xxh3::Xxh3Default;

use super::{
    BLOCK, MAGIC, MAX_DEPTH, MAX_TAG, OUTSIDE, Record, VERSION, format_error, invalid, require, units, unknown,
};
use crate::graph::{Direction, Length, Lists, Network, Parts, VertexSet};
use crate::{Control, Error, Graph, Result, Terminals, Vertex};

/// Gives back what [`Writer::outside`](super::Writer::outside) left out, by its position.
type Outside<'a> = &'a dyn Fn(usize, &Graph) -> Result<Box<dyn Any>>;

pub struct Reader<'a> {
    source: BufReader<&'a mut dyn Read>,
    hash: Xxh3Default,
    block: Vec<u8>,
    version: u32,
    size: u64,
    position: u64,
    depth: usize,
    outermost: String,
    outside: Option<Outside<'a>>,
    control: &'a Control<'a>,
}

impl<'a> Reader<'a> {
    /// Checks the header of a `source` that holds `size` bytes.
    pub fn new(source: &'a mut dyn Read, size: u64, control: &'a Control<'a>) -> Result<Self> {
        let (source, hash) = (BufReader::with_capacity(BLOCK / 2, source), Xxh3Default::new());
        let (block, outermost) = (Vec::new(), String::new());
        let mut reader =
            Self { source, hash, block, version: 0, size, position: 0, depth: 0, outermost, outside: None, control };
        reader.read_block(size.min(MAGIC.len() as u64) as usize)?;
        if size == 0 {
            return Err(format_error("the file is empty"));
        }
        if !MAGIC.starts_with(&reader.block) {
            return Err(format_error(
                "this is no saved oracle or DSO: it does not start like a file that `save` wrote",
            ));
        }
        match reader.value()? {
            version @ 1..=VERSION => Ok(Self { version, ..reader }),
            0 => Err(invalid("the version")),
            newer => Err(format_error(format!(
                "it has format version {newer}, but this ftdiam reads up to version {VERSION}; upgrade ftdiam"
            ))),
        }
    }

    pub fn with_outside(self, outside: Outside<'a>) -> Self {
        Self { outside: Some(outside), ..self }
    }

    /// For whatever a loader computes.
    pub fn control(&self) -> &'a Control<'a> {
        self.control
    }

    /// The bytes that are still to be read.
    pub fn rest(&self) -> u64 {
        self.size - self.position
    }

    pub fn value<T: Record>(&mut self) -> Result<T> {
        self.read_block(T::SIZE)?;
        let value = T::decode(&self.block);
        self.check_seal().map(|()| value)
    }

    /// An array of any length.
    pub fn array<T: Record>(&mut self) -> Result<Vec<T>> {
        self.array_where(None, "", |_| true)
    }

    /// An array that must have this length. `what` names it in the error.
    pub fn array_of<T: Record>(&mut self, len: usize, what: &str) -> Result<Vec<T>> {
        self.array_where(len, what, |_| true)
    }

    /// An array whose items must all be valid, and that must have length `len` unless that is `None`.
    ///
    /// `is_valid` sees the items in order, before their checksum. It must not panic on any value.
    pub fn array_where<T: Record>(
        &mut self,
        len: impl Into<Option<usize>>,
        what: &str,
        mut is_valid: impl FnMut(&T) -> bool,
    ) -> Result<Vec<T>> {
        let count = self.count(len.into(), T::SIZE, what)?;
        let (mut items, mut all_valid) = (Vec::new(), true);
        items.try_reserve_exact(count).map_err(|_| Error::Resource("there is not enough memory to load it".into()))?;
        while items.len() < count {
            let start = items.len();
            self.read_block((count - start).min(BLOCK.div_ceil(T::SIZE)) * T::SIZE)?;
            items.extend(self.block.chunks_exact(T::SIZE).map(T::decode));
            all_valid = items[start..].iter().fold(all_valid, |valid, item| valid & is_valid(item));
        }
        self.check_seal()?;
        require(all_valid, what).map(|()| items)
    }

    /// `len` lists, or any number if that is `None`.
    pub fn lists<T: Record>(&mut self, len: impl Into<Option<usize>>, what: &str) -> Result<Lists<T>> {
        self.lists_where(len, what, |_| true)
    }

    /// As [`Self::array_where`].
    pub fn lists_where<T: Record>(
        &mut self,
        len: impl Into<Option<usize>>,
        what: &str,
        is_valid: impl FnMut(&T) -> bool,
    ) -> Result<Lists<T>> {
        let starts = self.array_where(len.into().map(|len| len.saturating_add(1)), what, |_| true)?;
        Lists::from_parts(starts, self.array_where(None, what, is_valid)?).ok_or_else(|| invalid(what))
    }

    pub fn tag(&mut self) -> Result<String> {
        String::from_utf8(self.array()?).ok().filter(|tag| tag.len() <= MAX_TAG).ok_or_else(|| invalid("a tag"))
    }

    pub fn vertex(&mut self, graph: &Graph) -> Result<Vertex> {
        let vertex: Vertex = self.value()?;
        require(vertex.index() < graph.n_vertices(), "a vertex").map(|()| vertex)
    }

    /// A distance in the user's terms: zero or more, and perhaps infinite.
    pub fn distance(&mut self) -> Result<f64> {
        let distance: f64 = self.value()?;
        require(distance >= 0.0, "a distance").map(|()| distance)
    }

    /// The distances from `root` (to it, going backward), checked as far as repairs and guided searches rely on them:
    /// none is too long to add, and no link is a short cut. That takes a pass over the graph.
    pub fn distances<W: Length>(&mut self, network: &Network<W>, direction: Direction, root: Vertex) -> Result<Vec<W>> {
        let (what, longest) = ("the distances of a search", W::from_units(W::INFINITE.units() / 4));
        let distances = self.array_where(network.n_vertices(), what, |&d: &W| d <= longest || !d.is_finite())?;
        require(distances.get(root.index()) == Some(&W::ZERO), what)?;
        for (links, &here) in network.adjacency(direction).iter().zip(&distances) {
            require(links.iter().all(|link| distances[link.to] <= here.plus(link.length)), what)?;
            self.control.tick(1 + links.len())?;
        }
        Ok(distances)
    }

    /// Version 1 holds the hidden halves of zones as ordinary vertices. Only the caller can know that it `has_zones`.
    pub fn graph(&mut self, has_zones: bool) -> Result<Graph> {
        let (n_vertices, directed): (usize, bool) = self.value()?;
        let mut parts = Parts { n_vertices, directed, ends: self.array()?, lengths: self.array()?, ..Parts::default() };
        self.array_of::<u8>(n_vertices.saturating_sub(2 * parts.ends.len()), "the number of vertices")?;
        if self.version > 1 {
            let links = &mut parts.links;
            (parts.n_zones, links.ties_rows, links.is_reversed) = self.value()?;
            (links.rows, links.merged_rows, links.twins) = (self.array()?, self.array()?, self.array()?);
        } else if let Some([last_zone, _]) = parts.ends.last().filter(|_| has_zones) {
            parts.n_zones = last_zone.index() + 1;
            parts.join_zones();
        }
        let graph = Graph::from_parts(parts).map_err(as_invalid)?;
        require(self.value::<(u8, i32, u8)>()? == units(&graph), "the unit of length").map(|()| graph)
    }

    pub fn vertex_set(&mut self, graph: &Graph) -> Result<VertexSet> {
        VertexSet::new(graph.n_vertices(), Some(&self.array()?), "a set of terminals").map_err(as_invalid)
    }

    pub fn terminals(&mut self, graph: &Graph) -> Result<Terminals> {
        Ok(Terminals { sources: self.vertex_set(graph)?, targets: self.vertex_set(graph)? })
    }

    /// Fails unless everything has been read. Returns the tag of the outermost oracle or DSO.
    pub fn finish(self) -> Result<String> {
        match self.rest() {
            0 => Ok(self.outermost),
            extra => Err(format_error(format!("the file is damaged: {extra} bytes follow its end"))),
        }
    }

    /// What the caller kept by other means. Fails if `tag` does not stand for such a thing.
    pub(crate) fn outside<T: Any>(&mut self, tag: &str, graph: &Graph) -> Result<Box<T>> {
        let outside = self.outside.filter(|_| tag == OUTSIDE).ok_or_else(|| unknown(tag))?;
        outside(self.value()?, graph)?.downcast().map_err(|_| invalid("a DSO that is kept outside"))
    }

    /// Reads the tag of an oracle or DSO, and has `load` read the rest. That may use the checks of a build, whose
    /// errors here mean that the file is invalid.
    pub(crate) fn nested<T>(&mut self, load: impl FnOnce(&mut Self, &str) -> Result<T>) -> Result<T> {
        require(self.depth < MAX_DEPTH, "the nesting")?;
        let tag = self.tag()?;
        self.depth += 1;
        let loaded = load(self, &tag).map_err(as_invalid)?;
        self.depth -= 1;
        self.outermost = tag;
        Ok(loaded)
    }

    fn count(&mut self, expected: Option<usize>, record_size: usize, what: &str) -> Result<usize> {
        let count: usize = self.value()?;
        require(expected.is_none_or(|expected| expected == count), what)?;
        if (count as u64).saturating_mul(record_size as u64) > self.rest() {
            return Err(self.cut_short());
        }
        Ok(count)
    }

    fn read_block(&mut self, len: usize) -> Result<()> {
        if len as u64 > self.rest() {
            return Err(self.cut_short());
        }
        self.block.resize(len, 0);
        match self.source.read_exact(&mut self.block) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Err(self.cut_short()),
            outcome => outcome?,
        }
        self.hash.update(&self.block);
        self.position += len as u64;
        if len >= BLOCK { self.control.report("loading", self.position, self.size) } else { self.control.tick(len) }
    }

    fn check_seal(&mut self) -> Result<()> {
        let expected = self.hash.digest();
        self.read_block(u64::SIZE)?;
        if u64::decode(&self.block) == expected {
            return Ok(());
        }
        Err(format_error(format!("the file is damaged: the checksum before byte {} does not hold", self.position)))
    }

    fn cut_short(&self) -> Error {
        format_error(format!("the file is cut short: it ends after {} bytes", self.size))
    }
}

fn as_invalid(error: Error) -> Error {
    match error {
        Error::Graph(_) | Error::Length { .. } | Error::Query(_) | Error::Dso(_) => invalid(&error.to_string()),
        other => other,
    }
}
