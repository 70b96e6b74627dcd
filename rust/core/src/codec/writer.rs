//! Writing values, each followed by the checksum of the file so far.

use std::any::Any;
use std::io::{BufWriter, Write};

use xxhash_rust::xxh3::Xxh3Default;

use super::{BLOCK, MAGIC, MAX_DEPTH, MAX_TAG, OUTSIDE, Record, VERSION, units};
use crate::graph::{Lists, Parts, VertexSet};
use crate::{Control, Error, Graph, Result, Terminals};

pub struct Writer<'a> {
    sink: BufWriter<&'a mut dyn Write>,
    hash: Xxh3Default,
    block: Vec<u8>,
    written: u64,
    depth: usize,
    outside: Option<&'a mut Vec<Box<dyn Any + Send>>>,
    control: &'a Control<'a>,
    /// Where each value's checksum is, so that tests can forge them.
    #[cfg(test)]
    pub(crate) seals: Vec<usize>,
}

impl<'a> Writer<'a> {
    /// Writes the header.
    pub fn new(sink: &'a mut dyn Write, control: &'a Control<'a>) -> Result<Self> {
        let mut writer = Self {
            sink: BufWriter::with_capacity(BLOCK / 2, sink),
            hash: Xxh3Default::new(),
            block: Vec::new(),
            written: 0,
            depth: 0,
            outside: None,
            control,
            #[cfg(test)]
            seals: Vec::new(),
        };
        writer.value((MAGIC, VERSION))?;
        Ok(writer)
    }

    /// Lets DSOs that cannot be written leave a handle in `handles`; see [`Self::outside`].
    pub fn with_outside(self, handles: &'a mut Vec<Box<dyn Any + Send>>) -> Self {
        Self { outside: Some(handles), ..self }
    }

    pub fn value<T: Record>(&mut self, value: T) -> Result<()> {
        self.records(&[value])
    }

    pub fn array<T: Record>(&mut self, items: &[T]) -> Result<()> {
        self.value(items.len())?;
        self.records(items)
    }

    pub fn lists<T: Record>(&mut self, lists: &Lists<T>) -> Result<()> {
        self.array(lists.starts())?;
        self.array(lists.items())
    }

    pub fn tag(&mut self, tag: &str) -> Result<()> {
        debug_assert!(tag.len() <= MAX_TAG);
        self.array(tag.as_bytes())
    }

    pub fn graph(&mut self, graph: &Graph) -> Result<()> {
        let Parts { n_vertices, ends, lengths, directed, n_zones, links } = graph.to_parts();
        self.value((n_vertices, directed))?;
        self.array(&ends)?;
        self.array(&lengths)?;
        // A byte for each vertex that no edge can account for, so that a small file cannot claim a huge graph.
        self.array(&vec![0u8; n_vertices.saturating_sub(2 * ends.len())])?;
        self.value((n_zones, links.ties_rows, links.is_reversed))?;
        self.array(&links.rows)?;
        self.array(&links.merged_rows)?;
        self.array(&links.twins)?;
        self.value(units(graph))
    }

    pub fn vertex_set(&mut self, set: &VertexSet) -> Result<()> {
        self.array(set.members())
    }

    pub fn terminals(&mut self, terminals: &Terminals) -> Result<()> {
        self.vertex_set(&terminals.sources)?;
        self.vertex_set(&terminals.targets)
    }

    /// In place of a DSO, writes the position of its `handle` among those that the caller keeps by other means.
    /// Fails with `refusal` if the caller keeps none.
    pub fn outside(&mut self, handle: Box<dyn Any + Send>, refusal: impl FnOnce() -> Error) -> Result<()> {
        let handles = self.outside.as_mut().ok_or_else(refusal)?;
        let position = handles.len();
        handles.push(handle);
        self.tag(OUTSIDE)?;
        self.value(position)
    }

    pub fn finish(mut self) -> Result<()> {
        Ok(self.sink.flush()?)
    }

    /// Has `save` write an oracle or DSO.
    pub(crate) fn nested(&mut self, save: &dyn Fn(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth == MAX_DEPTH {
            return Err(Error::Graph(format!("oracles and DSOs nested more than {MAX_DEPTH} deep cannot be saved")));
        }
        self.depth += 1;
        save(self)?;
        self.depth -= 1;
        Ok(())
    }

    fn records<T: Record>(&mut self, items: &[T]) -> Result<()> {
        for items in items.chunks(BLOCK.div_ceil(T::SIZE)) {
            self.block.resize(items.len() * T::SIZE, 0);
            self.block.chunks_exact_mut(T::SIZE).zip(items).for_each(|(bytes, item)| item.encode(bytes));
            self.write_block()?;
        }
        self.seal()
    }

    fn seal(&mut self) -> Result<()> {
        #[cfg(test)]
        self.seals.push(self.written as usize);
        self.block.clear();
        self.block.extend(self.hash.digest().to_le_bytes());
        self.write_block()
    }

    fn write_block(&mut self) -> Result<()> {
        self.hash.update(&self.block);
        self.sink.write_all(&self.block)?;
        self.written += self.block.len() as u64;
        self.control.tick(self.block.len())
    }
}
