//! A shortest-path tree that mends itself after up to f failures (Bilò, Gualà, Leucci and Proietti).
//!
//! Tree edges rank first, and the others by their round trip from the root. Under f failures the minimum spanning
//! forest of what survives lies within the tree and the next f successive forests. Failed tree edges cut the preorder
//! into ranges, so the best *swap edge* between two of them is the first point in a rectangle.

use super::{Chord, Preorder, Rectangles, Sets, Strip};
use crate::graph::{Length, Network};
use crate::run::bytes_of;
use crate::tree::Lca;
use crate::{Control, Failures, Result};

pub struct Forests<W> {
    pub tree: Preorder<W>,
    lca: Lca,
    /// By rank, which is also their number in `rectangles`.
    pub chords: Vec<Chord<W>>,
    rectangles: Rectangles,
}

impl<W: Length> Forests<W> {
    /// For finding the tree and the chords.
    pub fn scratch_bytes(network: &Network<W>) -> u64 {
        let per_vertex = Preorder::<W>::BYTES_PER_VERTEX + Lca::BYTES_PER_NODE;
        (network.n_vertices() * per_vertex) as u64 + bytes_of::<[Chord<W>; 2]>(network.n_edges())
    }

    /// `require` is asked for the bytes of the rectangles, once those are known.
    pub fn new(
        network: &Network<W>,
        tree: Preorder<W>,
        f: usize,
        require: &dyn Fn(u64) -> Result<()>,
        control: &Control,
    ) -> Result<Self> {
        let chords = successive_forests(tree.chords(network, control)?, tree.len(), f, control)?;
        require(Rectangles::bytes_needed(chords.len(), tree.len()))?;
        let points: Vec<[u32; 2]> = chords.iter().map(|chord| chord.ends).collect();
        let (rectangles, lca) = (Rectangles::new(&points, tree.len(), control)?, Lca::new(tree.parents.clone()));
        Ok(Self { tree, lca, chords, rectangles })
    }

    /// The length of the tree path between two positions.
    fn between(&self, a: usize, b: usize) -> W {
        let (fork, distances) = (self.lca.of(a, b), &self.tree.distances);
        (distances[a] - distances[fork]) + (distances[b] - distances[fork])
    }

    pub fn nbytes(&self) -> usize {
        self.tree.nbytes() + self.lca.nbytes() + size_of_val(&self.chords[..]) + self.rectangles.nbytes()
    }
}

/// The `chords` that Kruskal's algorithm takes in `f` rounds, each on what those before it left. Their order stays.
fn successive_forests<W>(mut chords: Vec<Chord<W>>, n: usize, f: usize, control: &Control) -> Result<Vec<Chord<W>>> {
    let mut left: Vec<u32> = (0..chords.len() as u32).collect();
    for rounds_left in (1..=f).rev() {
        if left.len() <= rounds_left {
            left.clear();
            break;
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

/// Where the path from the start enters a piece.
#[derive(Clone, Copy)]
pub struct Gate<W> {
    position: usize,
    /// Of the path so far.
    length: W,
    /// Of the swap edge that leads here; zero in the piece of the start.
    pub round_trip: W,
}

/// The scratch space of a query. Failed tree edges cut the tree into *pieces*; piece 0 has the root.
#[derive(Default)]
pub struct Pieces<W> {
    /// The highest position of each piece.
    pub tops: Vec<usize>,
    /// For each piece; `None` if the start does not reach it, or not without [`Self::reconnect`].
    pub gates: Vec<Option<Gate<W>>>,
    /// In order, and then one at the end of the last range.
    ranges: Vec<RangeStart>,
    /// The ranges that follow the subtrees that `cut` is in.
    open: Vec<RangeStart>,
    /// The rank of each swap edge, and the pieces of its ends.
    swaps: Vec<(usize, [usize; 2])>,
    reached: Vec<(usize, Gate<W>)>,
    joined: Sets,
    strips: Vec<Strip>,
}

/// From this position on, the preorder is in this piece.
#[derive(Clone, Copy)]
struct RangeStart {
    position: usize,
    piece: usize,
}

impl<W: Length> Pieces<W> {
    /// Cuts the edges above the positions `tops`. Paths will begin at the position `start`.
    pub fn cut(&mut self, tree: &Preorder<W>, tops: impl Iterator<Item = usize>, start: usize) {
        self.tops.clear();
        self.tops.extend(tops.chain([0]));
        self.tops.sort_unstable();
        self.ranges.clear();
        self.ranges.push(RangeStart { position: 0, piece: 0 });
        let mut current = 0;
        for (&top, piece) in self.tops[1..].iter().chain([&tree.len()]).zip(1..) {
            while let Some(outer) = self.open.pop_if(|outer| outer.position <= top) {
                self.ranges.push(outer);
                current = outer.piece;
            }
            self.ranges.push(RangeStart { position: top, piece });
            if top < tree.len() {
                self.open.push(RangeStart { position: tree.subtree(top).end, piece: current });
                current = piece;
            }
        }
        let (first, gate) = (self.piece(start), Gate { position: start, length: W::ZERO, round_trip: W::ZERO });
        self.gates.clear();
        self.gates.resize(self.tops.len(), None);
        self.gates[first] = Some(gate);
        self.reached.clear();
        self.reached.push((first, gate));
    }

    fn piece(&self, position: usize) -> usize {
        self.ranges[self.ranges.partition_point(|start| start.position <= position) - 1].piece
    }

    /// The length of the path from the start to `target` in the mended forest; infinite if there is none.
    pub fn length_to(
        &mut self,
        forests: &Forests<W>,
        target: usize,
        failures: &Failures,
        control: &Control,
    ) -> Result<W> {
        let piece = self.piece(target);
        if self.gates[piece].is_none() {
            self.reconnect(forests, failures, control)?;
        }
        Ok(self.gates[piece].map_or(W::INFINITE, |gate| gate.length + forests.between(gate.position, target)))
    }

    /// Kruskal's algorithm on the pieces, and then a walk from the start. A second call does nothing.
    pub fn reconnect(&mut self, forests: &Forests<W>, failures: &Failures, control: &Control) -> Result<()> {
        let Self { gates, ranges, swaps, reached, joined, strips, .. } = self;
        if reached.is_empty() {
            return Ok(());
        }
        let ranges = ranges.windows(2).map(|pair| (pair[0].position..pair[1].position, pair[0].piece));
        let ranges = ranges.filter(|(range, _)| !range.is_empty());
        let survives = |rank: usize| !failures.contains(forests.chords[rank].edge);
        swaps.clear();
        for (count, (ys, second)) in ranges.clone().enumerate() {
            for (xs, first) in ranges.clone().take(count).filter(|&(_, first)| first != second) {
                let best = forests.rectangles.first([xs, ys.clone()], survives, strips);
                swaps.extend(best.map(|rank| (rank, [first, second])));
                control.tick(64)?;
            }
        }
        swaps.sort_unstable();
        joined.reset(gates.len());
        swaps.retain(|&(_, [first, second])| joined.merge(first, second));

        while let Some((piece, gate)) = reached.pop() {
            for &(rank, pieces) in swaps.iter().filter(|(_, pieces)| pieces.contains(&piece)) {
                let (Chord { round_trip, ends, .. }, side) = (forests.chords[rank], usize::from(pieces[1] == piece));
                let (beyond, near, far) = (pieces[1 - side], ends[side] as usize, ends[1 - side] as usize);
                if gates[beyond].is_none() {
                    let across = round_trip - forests.tree.distances[near] - forests.tree.distances[far];
                    let length = gate.length + forests.between(gate.position, near) + across;
                    let gate = Gate { position: far, length, round_trip };
                    gates[beyond] = Some(gate);
                    reached.push((beyond, gate));
                }
            }
            control.tick(swaps.len())?;
        }
        Ok(())
    }
}
