//! One integer width for every graph, so that the DSOs which use it are compiled once and not three times.

use crate::codec::{Reader, Writer};
use crate::graph::{Length, Network};
use crate::{Control, Edge, Graph, Result, Vertex, with_network};

/// The widest length. [`Lengths`] stores it no wider than the graph needs.
pub type Wide = u128;

/// The graph's network, with the same ids and units.
pub fn widen(graph: &Graph) -> Network<Wide> {
    let lengths = Edge::range(graph.n_edges()).map(|edge| length_of(graph, edge)).collect();
    Network::new(graph.n_vertices(), graph.ends().to_vec(), lengths, graph.is_directed())
}

#[inline]
pub fn length_of(graph: &Graph, edge: Edge) -> Wide {
    with_network!(graph, network => network.length(edge).widened())
}

/// The length of two walks in a row. Finite ones stay finite: what overflows is still longer than every simple path.
#[inline]
pub fn join(a: Wide, b: Wide) -> Wide {
    if a.is_finite() && b.is_finite() { a.plus(b).min(Wide::INFINITE - 1) } else { Wide::INFINITE }
}

/// Fills the table of an all-pairs session, for a DSO that answers one pair of different vertices at a time.
pub fn pair_by_pair(
    graph: &Graph,
    [from, to]: [&[Vertex]; 2],
    distances: &mut [f64],
    control: &Control,
    mut distance: impl FnMut([Vertex; 2]) -> Result<Wide>,
) -> Result<()> {
    for ((&source, &target), slot) in from.iter().flat_map(|u| to.iter().map(move |v| (u, v))).zip(distances) {
        *slot = if source == target { 0.0 } else { graph.scale().decode(distance([source, target])?) };
        control.tick(32)?;
    }
    Ok(())
}

/// Lengths of simple paths, or infinity.
pub struct Lengths {
    words_each: usize,
    /// The lowest first.
    words: Vec<u32>,
}

impl Lengths {
    pub fn new(graph: &Graph) -> Self {
        Self { words_each: Self::bytes_each(graph) / size_of::<u32>(), words: Vec::new() }
    }

    pub fn bytes_each(graph: &Graph) -> usize {
        crate::codec::length_bytes(graph)
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.words_each
    }

    pub fn push(&mut self, length: Wide) {
        self.words.extend((0..self.words_each).map(|word| (length >> (32 * word)) as u32));
    }

    #[inline]
    pub fn get(&self, index: usize) -> Wide {
        let words = &self.words[index * self.words_each..][..self.words_each];
        if words[words.len() - 1] == u32::MAX {
            return Wide::INFINITE;
        }
        words.iter().rev().fold(0, |length, &word| length << 32 | Wide::from(word))
    }

    pub fn shrink_to_fit(&mut self) {
        self.words.shrink_to_fit();
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.array(&self.words)
    }

    pub fn load(reader: &mut Reader, graph: &Graph, count: usize) -> Result<Self> {
        let Self { words_each, .. } = Self::new(graph);
        Ok(Self { words_each, words: reader.array_of(count * words_each, "the lengths")? })
    }
}
