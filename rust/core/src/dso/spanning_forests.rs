//! One source, f failures, stretch 2f + 1 (Bilò, Gualà, Leucci and Proietti).
//!
//! Tree edges rank first, and the others by their round trip from the source. The answer is the length of the path in
//! the minimum spanning forest of what survives. Under f failures that forest lies within the tree and the next f
//! successive forests. Failed tree edges cut the preorder into ranges, so the best edge between two of them is the
//! first point in a rectangle.

use std::sync::Arc;

use super::parts::{Chord, Preorder, RangeMin, Rectangles, Sets, Strip};
use super::{Dso, SingleSourceDso, SingleSourceSession, require_undirected};
use crate::codec::{Reader, Writer};
use crate::graph::{Length, Network};
use crate::run::bytes_of;
use crate::{Control, Failures, Graph, Result, Vertex, with_network};

const NAME: &str = "SpanningForests";

/// Up to `f` failures, stretch 2f + 1, undirected graphs, O(fn log n) space and O(f² log n) time.
pub fn spanning_forests(
    graph: &Graph,
    source: Vertex,
    f: usize,
    control: &Control,
) -> Result<Arc<dyn SingleSourceDso>> {
    graph.check_vertex(source.0.into())?;
    require_undirected(graph, NAME)?;
    with_network!(graph, network => {
        control.require_memory(scratch_bytes(network), NAME, "use TreeRepair")?;
        build(graph, network, Preorder::grow(network, source, control)?, f, control)
    })
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn SingleSourceDso>> {
    require_undirected(graph, NAME)?;
    let f = reader.value()?;
    with_network!(graph, network => build(graph, network, Preorder::load(reader, network)?, f, reader.control()))
}

fn scratch_bytes<W: Length>(network: &Network<W>) -> u64 {
    (network.n_vertices() * Preorder::<W>::BYTES_PER_VERTEX) as u64 + bytes_of::<[Chord<W>; 2]>(network.n_edges())
}

fn build<W: Length>(
    graph: &Graph,
    network: &Network<W>,
    tree: Preorder<W>,
    f: usize,
    control: &Control,
) -> Result<Arc<dyn SingleSourceDso>> {
    let chords = successive_forests(tree.chords(network, control)?, tree.len(), f, control)?;
    let bytes = scratch_bytes(network) + Rectangles::bytes_needed(chords.len(), tree.len());
    control.require_memory(bytes, NAME, "lower f, or use TreeRepair")?;
    let points: Vec<[u32; 2]> = chords.iter().map(|chord| chord.ends).collect();
    let (rectangles, parents) = (Rectangles::new(&points, tree.len(), control)?, RangeMin::new(tree.parents.clone()));
    Ok(Arc::new(SpanningForests { graph: graph.clone(), f, tree, parents, chords, rectangles }))
}

/// The `chords` that Kruskal's algorithm takes in `f` rounds, each on what those before it left. Their order stays.
fn successive_forests<W>(mut chords: Vec<Chord<W>>, n: usize, f: usize, control: &Control) -> Result<Vec<Chord<W>>> {
    let mut left: Vec<u32> = (0..chords.len() as u32).collect();
    for rounds_left in (1..=f).rev() {
        if left.len() <= rounds_left {
            return Ok(chords);
        }
        let mut forest = Sets::new(n);
        control.tick(n + left.len())?;
        left.retain(|&rank| {
            let [a, b] = chords[rank as usize].ends;
            !forest.merge(b as usize, a as usize)
        });
    }
    let (mut ranks, mut left) = (0.., left.into_iter().peekable());
    chords.retain(|_| ranks.next().is_some_and(|rank| left.next_if_eq(&rank).is_none()));
    chords.shrink_to_fit();
    Ok(chords)
}

struct SpanningForests<W> {
    graph: Graph,
    f: usize,
    tree: Preorder<W>,
    parents: RangeMin,
    /// By rank, which is also their number in `rectangles`.
    chords: Vec<Chord<W>>,
    rectangles: Rectangles,
}

impl<W: Length> SpanningForests<W> {
    /// The length of the tree path between two positions.
    fn between(&self, a: usize, b: usize) -> W {
        let fork = if a == b { a } else { self.parents.least(a.min(b) + 1..a.max(b) + 1).0 as usize };
        let distances = &self.tree.distances;
        (distances[a] - distances[fork]) + (distances[b] - distances[fork])
    }
}

impl<W: Length> Dso for SpanningForests<W> {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn stretch(&self) -> f64 {
        2.0 * self.f as f64 + 1.0
    }

    fn sensitivity(&self) -> Option<usize> {
        Some(self.f)
    }

    fn nbytes(&self) -> usize {
        self.tree.nbytes() + self.parents.nbytes() + size_of_val(&self.chords[..]) + self.rectangles.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.tag(NAME)?;
        writer.value(self.f)?;
        self.tree.save(writer)
    }
}

impl<W: Length> SingleSourceDso for SpanningForests<W> {
    fn source(&self) -> Vertex {
        self.tree.root()
    }

    fn session(self: Arc<Self>) -> Box<dyn SingleSourceSession> {
        Box::new(Session { index: self, ranges: Vec::new(), gates: Vec::new(), strips: Vec::new() })
    }
}

/// The failed tree edges cut the tree into *pieces*. Piece 0 has the source.
struct Session<W> {
    index: Arc<SpanningForests<W>>,
    /// The first position and the piece of each range, in order, and then the end of the last range.
    ranges: Vec<(usize, usize)>,
    /// For each piece, where the path from the source enters it, and how long it is by then.
    gates: Vec<Option<(usize, W)>>,
    strips: Vec<Strip>,
}

impl<W: Length> Session<W> {
    fn cut(&mut self, failures: &Failures) {
        let SpanningForests { graph, tree, .. } = &*self.index;
        let mut tops: Vec<usize> = failures.edges().iter().filter_map(|&edge| tree.below(graph.ends(), edge)).collect();
        tops.sort_unstable();
        self.gates.clear();
        self.gates.resize(tops.len() + 1, None);
        self.gates[0] = Some((0, W::ZERO));
        self.ranges.clear();
        self.ranges.push((0, 0));
        // Where each subtree that we are in ends, and which piece goes on there.
        let (mut open, mut current) = (Vec::<(usize, usize)>::new(), 0);
        for (top, piece) in tops.into_iter().chain([tree.len()]).zip(1..) {
            while let Some((end, outer)) = open.pop_if(|(end, _)| *end <= top) {
                self.ranges.push((end, outer));
                current = outer;
            }
            self.ranges.push((top, piece));
            if top < tree.len() {
                open.push((tree.subtree(top).end, std::mem::replace(&mut current, piece)));
            }
        }
    }

    fn piece(&self, position: usize) -> usize {
        self.ranges[self.ranges.partition_point(|&(start, _)| start <= position) - 1].1
    }

    /// Kruskal's algorithm on the pieces, and then a walk from the source.
    fn reconnect(&mut self, failures: &Failures, control: &Control) -> Result<()> {
        let index = &*self.index;
        let ranges = self.ranges.windows(2).map(|pair| (pair[0].0..pair[1].0, pair[0].1));
        let ranges = ranges.filter(|(range, _)| !range.is_empty());
        let survives = |rank: usize| !failures.contains(index.chords[rank].edge);
        let mut links = Vec::new();
        for (count, (ys, second)) in ranges.clone().enumerate() {
            for (xs, first) in ranges.clone().take(count).filter(|&(_, first)| first != second) {
                let best = index.rectangles.first([xs, ys.clone()], survives, &mut self.strips);
                links.extend(best.map(|rank| (rank, [first, second])));
                control.tick(64)?;
            }
        }
        links.sort_unstable();
        let mut joined = Sets::new(self.gates.len());
        links.retain(|&(_, [first, second])| joined.merge(first, second));

        let mut reached = vec![(0, 0, W::ZERO)];
        while let Some((piece, gate, length)) = reached.pop() {
            for &(rank, pieces) in links.iter().filter(|(_, pieces)| pieces.contains(&piece)) {
                let (Chord { round_trip, ends, .. }, side) = (index.chords[rank], usize::from(pieces[1] == piece));
                let (beyond, near, far) = (pieces[1 - side], ends[side] as usize, ends[1 - side] as usize);
                if self.gates[beyond].is_none() {
                    let across = round_trip - index.tree.distances[near] - index.tree.distances[far];
                    let length = length + index.between(gate, near) + across;
                    self.gates[beyond] = Some((far, length));
                    reached.push((beyond, far, length));
                }
            }
            control.tick(links.len())?;
        }
        Ok(())
    }
}

impl<W: Length> SingleSourceSession for Session<W> {
    fn distances(
        &mut self,
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        self.cut(failures);
        let is_cut_off =
            |&target: &Vertex| self.index.tree.position(target).is_some_and(|target| self.piece(target) != 0);
        if to.iter().any(is_cut_off) {
            self.reconnect(failures, control)?;
        }
        let index = &*self.index;
        for (&target, distance) in to.iter().zip(distances) {
            let length = index.tree.position(target).and_then(|target| {
                self.gates[self.piece(target)].map(|(gate, length)| length + index.between(gate, target))
            });
            *distance = index.graph.scale().decode(length.unwrap_or(W::INFINITE));
            control.tick(4)?;
        }
        Ok(())
    }
}
