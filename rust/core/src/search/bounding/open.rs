//! The pairs that may still be the farthest, and the triangle inequality that closes them.

use std::hint::select_unpredictable;

use crate::graph::Length;
use crate::search::{Goal, Unreachable};
use crate::{Terminals, Vertex};

/// The distances in G − F to and from one vertex. Either may be unknown, and is then empty.
#[derive(Clone, Copy)]
pub(super) struct Pivot<'a, W> {
    pub to: &'a [W],
    pub from: &'a [W],
}

impl<'a, W: Length> Pivot<'a, W> {
    pub const UNKNOWN: Self = Self { to: &[], from: &[] };

    pub fn is_whole(self) -> bool {
        !self.to.is_empty() && !self.from.is_empty()
    }

    /// The leg of a route through the pivot that belongs to a source (side 0) or to a target (side 1).
    fn leg(self, side: usize) -> &'a [W] {
        [self.to, self.from][side]
    }

    #[inline]
    pub fn route(self, [source, target]: [Vertex; 2]) -> W {
        self.to[source].plus(self.from[target])
    }

    /// A source that the pivot reaches cannot reach a target that the pivot does not; likewise backwards.
    #[inline]
    fn separates(self, [source, target]: [Vertex; 2]) -> bool {
        let splits =
            |row: &[W], near: Vertex, far: Vertex| !row.is_empty() && row[near].is_finite() && !row[far].is_finite();
        splits(self.from, source, target) || splits(self.to, target, source)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Bounded<T, W> {
    pub item: T,
    pub bound: W,
}

/// First all pairs of a list of sources and a list of targets; once those are few, the pairs one by one.
pub(super) struct Open<W> {
    /// Sources and targets. If the graph is undirected and they are the same, the first list stands for both.
    sides: [Vec<Bounded<Vertex, W>>; 2],
    pairs: Vec<Bounded<[Vertex; 2], W>>,
    is_symmetric: bool,
    is_listed: bool,
    /// The smaller side when the pairs were listed.
    listed_from: (usize, usize),
    /// For each vertex, a bit for each side on which all its pairs are known. The lists drop them in the next pass.
    retired: Vec<u8>,
}

impl<W: Length> Open<W> {
    pub fn new(n_vertices: usize) -> Self {
        let sides = [Vec::new(), Vec::new()];
        Self {
            sides,
            pairs: Vec::new(),
            is_symmetric: false,
            is_listed: false,
            listed_from: (0, 0),
            retired: vec![0; n_vertices],
        }
    }

    pub fn start(&mut self, terminals: &Terminals, is_symmetric: bool, dead: &[Vertex]) {
        (self.is_symmetric, self.is_listed) = (is_symmetric, false);
        self.close_all();
        self.retired.fill(0);
        dead.iter().for_each(|&vertex| self.retired[vertex] = 0b11);
        for side in 0..self.n_lists() {
            let list = &mut self.sides[side];
            list.extend(terminals.side(side).members().iter().map(|&item| Bounded { item, bound: W::INFINITE }));
            if !dead.is_empty() {
                list.retain(|open| self.retired[open.item] == 0);
            }
        }
    }

    fn list(&self, side: usize) -> &[Bounded<Vertex, W>] {
        &self.sides[if self.is_symmetric { 0 } else { side }]
    }

    /// The sides that have a list of their own.
    pub fn n_lists(&self) -> usize {
        if self.is_symmetric { 1 } else { 2 }
    }

    pub fn close_all(&mut self) {
        self.pairs.clear();
        self.sides.iter_mut().for_each(Vec::clear);
    }

    pub fn is_listed(&self) -> bool {
        self.is_listed
    }

    pub fn is_empty(&self) -> bool {
        self.n_pairs() == 0
    }

    pub fn n_pairs(&self) -> usize {
        if self.is_listed { self.pairs.len() } else { self.list(0).len() * self.list(1).len() }
    }

    /// The steps that one pass takes.
    pub fn size(&self) -> usize {
        self.pairs.len() + self.sides[0].len() + self.sides[1].len()
    }

    /// The side with fewer open terminals, and their number. Listed pairs have no more than there were before.
    pub fn smaller_side(&self) -> (usize, usize) {
        if self.is_listed {
            return (self.listed_from.0, self.listed_from.1.min(self.pairs.len()));
        }
        let side = usize::from(self.list(1).len() < self.list(0).len());
        (side, self.list(side).len())
    }

    pub fn retire(&mut self, side: usize, vertex: Vertex) {
        self.retired[vertex] |= if self.is_symmetric { 0b11 } else { 1 << side };
    }

    #[inline]
    pub fn is_retired(&self, side: usize, vertex: Vertex) -> bool {
        self.retired[vertex] >> side & 1 == 1
    }

    /// Whether `vertex` is a terminal of `side` that has not retired.
    #[inline]
    pub fn is_active(&self, terminals: &Terminals, side: usize, vertex: Vertex) -> bool {
        terminals.side(side).contains(vertex) && !self.is_retired(side, vertex)
    }

    /// The other ends of the open pairs of `terminal`.
    pub fn partners(&self, side: usize, terminal: Vertex) -> impl Iterator<Item = Vertex> {
        let listed = self.pairs.iter().filter_map(move |&Bounded { item, .. }| match item {
            _ if item[side] == terminal => Some(item[1 - side]),
            _ => (self.is_symmetric && item[1 - side] == terminal).then_some(item[side]),
        });
        let partners = self.list(1 - side).iter().map(|open| open.item).chain(listed);
        partners.filter(move |&partner| !self.is_retired(1 - side, partner))
    }

    /// The one of [`Self::partners`] that is farthest by `distances`, among those that count.
    pub fn farthest_partner(&self, side: usize, terminal: Vertex, distances: &[W], goal: &Goal<W>) -> Option<Vertex> {
        let (mut longest, mut farthest) = (W::ZERO, Vertex::NONE);
        self.partners(side, terminal).for_each(|partner| {
            if distances[partner] >= longest && goal.counts(distances[partner]) {
                (longest, farthest) = (distances[partner], partner);
            }
        });
        Some(farthest).filter(|&farthest| farthest != Vertex::NONE)
    }

    /// The listed pair with the highest bound.
    pub fn highest_pair(&self) -> Option<[Vertex; 2]> {
        let open =
            self.pairs.iter().filter(|open| !self.is_retired(0, open.item[0]) && !self.is_retired(1, open.item[1]));
        open.max_by_key(|open| open.bound).map(|open| open.item)
    }

    /// Lists up to `most` open terminals of `side`; those with the highest bounds, unless the pairs are listed.
    pub fn highest_terminals(&mut self, side: usize, most: usize, terminals: &mut Vec<Vertex>) {
        let list = &mut self.sides[if self.is_symmetric { 0 } else { side }];
        if list.len() > most {
            list.select_nth_unstable_by_key(most, |open| (std::cmp::Reverse(open.bound), open.item));
        }
        terminals.clear();
        terminals.extend(list.iter().take(most).map(|open| open.item));
        terminals.extend(self.pairs.iter().map(|open| open.item[side]));
        terminals.sort_unstable();
        terminals.dedup();
        terminals.retain(|&terminal| !self.is_retired(side, terminal));
        terminals.truncate(most);
    }

    /// The terminal with the highest bound, and its side. `side` is a wish.
    pub fn most_promising(&self, side: usize) -> Option<(usize, Vertex)> {
        if !self.is_listed {
            let open = self.list(side).iter().filter(|open| !self.is_retired(side, open.item));
            return open.rev().max_by_key(|open| open.bound).map(|open| (side, open.item));
        }
        let pair = self.highest_pair()?;
        let degree = |side: usize| {
            let is_at =
                |item: [Vertex; 2]| item[side] == pair[side] || (self.is_symmetric && item[1 - side] == pair[side]);
            self.pairs.iter().filter(|open| is_at(open.item)).count()
        };
        let side = usize::from(degree(1) > degree(0));
        Some((side, pair[side]))
    }

    /// Sources that cannot reach `pivot` and targets that it cannot reach, each with its side.
    pub fn cut_off_from(&self, pivot: Pivot<W>) -> impl Iterator<Item = (usize, Vertex)> {
        let all = (0..2).flat_map(|side| self.sides[side].iter().map(move |open| (side, open.item)));
        all.filter(move |&(side, terminal)| !pivot.leg(side)[terminal].is_finite())
    }

    /// Drops what has retired, and closes what `pivot` can.
    pub fn filter(&mut self, pivot: Pivot<W>, goal: &mut Goal<W>) {
        let (retired, skips) = (&self.retired, goal.unreachable == Unreachable::Skip);
        self.pairs.retain_mut(|Bounded { item, bound }| {
            if pivot.is_whole() {
                *bound = pivot.route(*item).min(*bound);
            }
            let has_retired = retired[item[0]] & 0b01 != 0 || retired[item[1]] & 0b10 != 0;
            !(has_retired || (skips && pivot.separates(*item)) || goal.dismisses(*bound))
        });
        for side in 0..self.n_lists() {
            if !pivot.is_whole() {
                self.sides[side].retain(|open| retired[open.item] >> side & 1 == 0 && !goal.dismisses(open.bound));
                continue;
            }
            let (own_leg, other_leg) = (pivot.leg(side), pivot.leg(1 - side));
            let (mut farthest, mut farthest_reached) = (W::ZERO, W::ZERO);
            for open in self.list(1 - side).iter().filter(|open| !self.is_retired(1 - side, open.item)) {
                let leg = other_leg[open.item];
                farthest = farthest.max(leg);
                farthest_reached = farthest_reached.max(if leg.is_finite() { leg } else { W::ZERO });
            }
            let ignores_unreached = skips && farthest != farthest_reached;
            // Whether a terminal stays is hard to foresee, so nothing branches on it.
            let (list, mut n_kept, mut dismissed) = (&mut self.sides[side][..], 0, W::ZERO);
            for position in 0..list.len() {
                let Bounded { item, bound } = list[position];
                // What the pivot does not reach, a terminal that it reaches cannot reach either.
                let rest = if ignores_unreached && other_leg[item].is_finite() { farthest_reached } else { farthest };
                let (bound, is_open) = (own_leg[item].plus(rest).min(bound), retired[item] >> side & 1 == 0);
                list[n_kept] = Bounded { item, bound };
                n_kept += usize::from(is_open & goal.needs(bound));
                dismissed = dismissed.max(select_unpredictable(is_open & !goal.needs(bound), bound, W::ZERO));
            }
            self.sides[side].truncate(n_kept);
            goal.note_dismissed(dismissed);
        }
    }

    /// Goes over to single pairs if there are at most `most`. Each pair can then use the pivot that suits it best.
    pub fn list_pairs<'a>(
        &mut self,
        most: usize,
        pivots: impl Iterator<Item = Pivot<'a, W>> + Clone,
        goal: &mut Goal<W>,
    ) {
        if self.is_listed || self.n_pairs() > most {
            return;
        }
        let skips = goal.unreachable == Unreachable::Skip;
        let targets = &self.sides[usize::from(!self.is_symmetric)];
        for (position, source) in self.sides[0].iter().enumerate() {
            for target in &targets[if self.is_symmetric { position } else { 0 }..] {
                let (item, mut bound) = ([source.item, target.item], source.bound.min(target.bound));
                let is_closed = pivots.clone().any(|pivot| {
                    bound = bound.min(pivot.route(item));
                    goal.dismisses(bound) || (skips && pivot.separates(item))
                });
                if !is_closed {
                    self.pairs.push(Bounded { item, bound });
                }
            }
        }
        self.listed_from = self.smaller_side();
        self.sides.iter_mut().for_each(Vec::clear);
        self.is_listed = true;
    }
}
