//! One source, one failure, stretch 2, linear space, constant time (Bilò, Gualà, Leucci and Proietti).
//!
//! The plain answer goes round to the lower end of the failed edge and on down the tree. Where that is more than twice
//! too long, the graph being undirected, twice the intact distance is enough. The highest such vertices get the failed
//! edge as their *label*, which then holds for their subtrees and for all tree edges from that edge down to them.

use std::cmp::Reverse;
use std::sync::Arc;

use super::parts::{Chord, Detours, Excesses, Preorder, Sets, one_cut};
use super::{SINGLE_SOURCE_FOR_DIRECTED, SingleSourceDso, require_undirected};
use crate::codec::{Reader, Writer};
use crate::graph::{Direction, Length, Network};
use crate::run::bytes_of;
use crate::tree::RangeMin;
use crate::{Control, Graph, Result, Vertex, with_network};

const NAME: &str = "TwoStretch";
const NO_LABEL: u32 = u32::MAX;

/// One failure, stretch 2, undirected graphs, O(n) space and O(1) time.
///
/// It answers with the way round the failed edge, or with twice the intact distance (Bilò, Gualà, Leucci and Proietti).
/// On a tree of height h, the build takes O(hm log n) time.
///
/// # Errors
/// [`Error::Query`](crate::Error::Query) for an unknown `source`, and [`Error::Graph`](crate::Error::Graph) for a
/// directed graph. [`Error::Resource`](crate::Error::Resource) if it does not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::two_stretch(&graph, Vertex(0), &control)?.session(), [0.0]);
/// session.distances(&[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert!((5.0..=10.0).contains(&found[0]));
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn two_stretch(graph: &Graph, source: Vertex, control: &Control) -> Result<Arc<dyn SingleSourceDso>> {
    graph.check_vertex(source.0.into())?;
    require_undirected(graph, NAME, SINGLE_SOURCE_FOR_DIRECTED)?;
    with_network!(graph, network => build(graph, network, source, control))
}

fn build<W: Length>(
    graph: &Graph,
    network: &Network<W>,
    source: Vertex,
    control: &Control,
) -> Result<Arc<dyn SingleSourceDso>> {
    let bytes = Detours::bytes_needed(network) + bytes_of::<Chord<W>>(network.n_edges());
    control.require_memory(bytes, NAME, "use TreeRepair")?;
    let tree = Preorder::grow(network, source, control)?;
    let own_excesses = own_excesses(&tree, &tree.chords(network, control)?, control)?;
    let labels = find_labels(network, &tree, &own_excesses, control)?;
    let index = TwoStretch::new(&tree, own_excesses, labels);
    Ok(one_cut(graph, tree, index))
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn SingleSourceDso>> {
    require_undirected(graph, NAME, SINGLE_SOURCE_FOR_DIRECTED)?;
    with_network!(graph, network => {
        let tree = Preorder::load(reader, network)?;
        let own_excesses = reader.array_of(tree.len(), "the detours")?;
        let index = TwoStretch::new(&tree, own_excesses, reader.array_of(tree.len(), "the labels")?);
        Ok(one_cut(graph, tree, index))
    })
}

/// How much farther each vertex gets without the edge above it. The shortest round trip through that edge decides.
fn own_excesses<W: Length>(tree: &Preorder<W>, chords: &[Chord<W>], control: &Control) -> Result<Vec<W>> {
    let (mut excesses, mut done) = (vec![W::INFINITE; tree.len()], Sets::new(tree.len()));
    for &Chord { round_trip, ends: [a, b], .. } in chords {
        for (start, other) in [(a, b), (b, a)] {
            let mut open = done.find(start as usize);
            while !tree.subtree(open).contains(&(other as usize)) {
                excesses[open] = round_trip - tree.distances[open] - tree.distances[open];
                done.merge(open, tree.parents[open] as usize);
                open = done.find(open);
            }
        }
        control.tick(8)?;
    }
    Ok(excesses)
}

fn find_labels<W: Length>(
    network: &Network<W>,
    tree: &Preorder<W>,
    own_excesses: &[W],
    control: &Control,
) -> Result<Vec<u32>> {
    let (mut labels, mut detours) = (vec![NO_LABEL; tree.len()], Detours::new(network, tree, Direction::Forward));
    for (top, &plain) in own_excesses.iter().enumerate() {
        // The plain answer is good enough for targets that are at least as far as its excess.
        if !plain.is_finite() || plain <= tree.distances[top] || labels[top] != NO_LABEL {
            continue;
        }
        control.report("finding detours", top as u64, tree.len() as u64)?;
        let (excesses, mut target) = (detours.without(top, control)?, top);
        while let Some(&excess) = excesses.get(target - top) {
            if labels[target] == NO_LABEL && plain > tree.distances[target].plus(excess).plus(excess) {
                labels[target] = top as u32;
            }
            target = if labels[target] == NO_LABEL { target + 1 } else { tree.subtree(target).end };
        }
    }
    Ok(labels)
}

struct TwoStretch<W> {
    own_excesses: Vec<W>,
    labels: Vec<u32>,
    /// The positions stand in a row in which the least label on a tree path is the least gap between its ends.
    places: Vec<u32>,
    gaps: RangeMin,
}

impl<W: Length> TwoStretch<W> {
    /// Joins rows along the tree edges, highest label first, with that label in the gap.
    fn new(tree: &Preorder<W>, own_excesses: Vec<W>, labels: Vec<u32>) -> Self {
        let n = tree.len();
        let mut edges: Vec<usize> = (1..n).collect();
        edges.sort_by_key(|&position| Reverse(labels[position]));
        // A row starts with the position that names its set.
        let (mut rows, mut lasts, mut next) = (Sets::new(n), (0..n).collect::<Vec<_>>(), vec![0; n]);
        for position in edges {
            let host = rows.find(tree.parents[position] as usize);
            rows.merge(position, host);
            next[lasts[host]] = position;
            lasts[host] = lasts[position];
        }
        let (mut places, mut gaps, mut position) = (vec![0; n], Vec::with_capacity(n - 1), 0);
        for place in 1..n as u32 {
            position = next[position];
            places[position] = place;
            gaps.push(labels[position]);
        }
        Self { own_excesses, labels, places, gaps: RangeMin::new(gaps) }
    }
}

impl<W: Length> Excesses<W> for TwoStretch<W> {
    const TAG: &str = NAME;

    #[inline]
    fn excess(&self, tree: &Preorder<W>, top: usize, target: usize) -> W {
        let (plain, doubled) = (self.own_excesses[top], tree.distances[target]);
        let is_labelled = || {
            let [a, b] = [tree.parents[top] as usize, target].map(|position| self.places[position] as usize);
            self.gaps.least(a.min(b)..a.max(b)).0 as usize <= top
        };
        if plain > doubled && is_labelled() { doubled } else { plain }
    }

    fn stretch(&self) -> f64 {
        2.0
    }

    fn nbytes(&self) -> usize {
        size_of_val(&self.own_excesses[..]) + 2 * size_of_val(&self.labels[..]) + self.gaps.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.array(&self.own_excesses)?;
        writer.array(&self.labels)
    }
}
