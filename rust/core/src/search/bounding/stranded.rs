//! The terminals that a centre does not bound, when unreachable pairs are skipped.
//!
//! Their searches tend to be small, and cost no pass over the graph or the open pairs. So thousands of small components
//! stay cheap.

use super::Instance;
use super::onward::Onward;
use super::open::{Open, Pivot};
use crate::graph::{Direction, Length};
use crate::search::{Dijkstra, Goal, Row};
use crate::{Control, Result, Vertex};

/// A search is small while it covers one in so many parts of the graph.
const SMALL: usize = 8;

#[derive(Default)]
pub(super) struct Stranded<W> {
    /// Each with its side.
    terminals: Vec<(usize, Vertex)>,
    /// The root that the last search suggests.
    next: Option<Root>,
    onward: Onward<W>,
}

#[derive(Clone, Copy)]
struct Root {
    vertex: Vertex,
    direction: Direction,
    kind: Kind,
}

/// As in the whole graph, peripheral terminals and centres take turns while the centres pay.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    First,
    Peripheral,
    Central,
    PeripheralOnly,
}

impl<W: Length> Stranded<W> {
    pub fn clear(&mut self) {
        self.terminals.clear();
        self.next = None;
        self.onward.clear();
    }

    /// Sources that cannot reach `centre`, and targets that it cannot reach.
    pub fn collect(&mut self, open: &Open<W>, centre: Pivot<W>) {
        self.terminals.clear();
        self.terminals.extend(open.cut_off_from(centre));
    }

    /// Searches from them until one search is not small. Returns the steps taken.
    pub fn retire(
        &mut self,
        instance: Instance<W>,
        (open, search): (&mut Open<W>, &mut Dijkstra<W>),
        recorded: &mut Option<Vec<Row<W>>>,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<usize> {
        let (network, mut total) = (instance.network, 0);
        while let Some(root) = self.next_root(instance, open, &mut total, goal, control)? {
            let steps = search.run(network.adjacency(root.direction), root.vertex, instance.failed, control)?;
            let (mut reach, best_before) = (Reach::new(instance, open, search, root), goal.best());
            if let Some(distance) = reach.retire_root(goal)
                && let Some(recorded) = recorded.as_mut().filter(|_| goal.needs(distance))
            {
                let distances = search.distances().to_vec();
                recorded.push(Row { root: root.vertex, direction: root.direction, distances });
            }
            if network.is_directed() {
                let (side, direction) = (root.direction.side(), root.direction.opposite());
                let far_end = reach.farthest[side];
                self.onward.tighten(side, root.vertex, far_end.map_or(W::ZERO, |end| search.distances()[end]));
                // Going upstream, each terminal would beat the one before. A search back finds the last of them.
                let is_record = root.kind == Kind::First && goal.best() > best_before;
                self.next =
                    far_end.filter(|_| is_record).map(|vertex| Root { vertex, direction, kind: Kind::Peripheral });
            } else {
                self.next = reach.retire_others(goal);
            }
            total += steps;
            // The recorder gets a chance to stop before its rows fill the memory.
            if SMALL * steps > network.search_cost() || recorded.as_ref().is_some_and(|rows| !rows.is_empty()) {
                break;
            }
        }
        Ok(total)
    }

    fn next_root(
        &mut self,
        instance: Instance<W>,
        open: &mut Open<W>,
        steps: &mut usize,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<Option<Root>> {
        let first =
            |(side, vertex): (usize, Vertex)| Root { vertex, direction: Direction::BOTH[side], kind: Kind::First };
        if let Some(root) = self.next.take() {
            return Ok(Some(root));
        }
        loop {
            if let Some(terminal) = self.onward.advance(instance, open, steps, goal, control)? {
                return Ok(Some(first(terminal)));
            }
            match self.terminals.pop() {
                Some((side, terminal)) if open.is_retired(side, terminal) => {}
                Some((side, terminal)) if instance.network.is_directed() => self.onward.start(instance, side, terminal),
                terminal => return Ok(terminal.map(first)),
            }
        }
    }
}

/// What the search from one root has reached.
struct Reach<'a, W: Length> {
    instance: Instance<'a, W>,
    open: &'a mut Open<W>,
    search: &'a Dijkstra<W>,
    root: Root,
    /// For each side that the search can settle pairs of, the farthest partner.
    farthest: [Option<Vertex>; 2],
}

impl<'a, W: Length> Reach<'a, W> {
    fn new(instance: Instance<'a, W>, open: &'a mut Open<W>, search: &'a Dijkstra<W>, root: Root) -> Self {
        let mut reach = Self { instance, open, search, root, farthest: [None; 2] };
        for side in reach.sides() {
            let partners = search.reached().iter().copied().filter(|&vertex| reach.is_open(1 - side, vertex));
            reach.farthest[side] = partners.max_by_key(|&vertex| search.distances()[vertex]);
        }
        reach
    }

    fn sides(&self) -> std::ops::Range<usize> {
        let side = self.root.direction.side();
        match self.instance.network.is_directed() {
            true => side..side + 1,
            false => 0..self.open.n_lists(),
        }
    }

    #[inline]
    fn is_open(&self, side: usize, vertex: Vertex) -> bool {
        self.instance.terminals.side(side).contains(vertex) && !self.open.is_retired(side, vertex)
    }

    /// Settles the root's own pairs, and returns the longest distance among them.
    fn retire_root(&mut self, goal: &mut Goal<W>) -> Option<W> {
        let (root, mut longest) = (self.root.vertex, None);
        for side in self.sides() {
            if let Some(partner) = self.farthest[side].filter(|_| self.is_open(side, root)) {
                let distance = self.search.distances()[partner];
                goal.offer(distance, Direction::BOTH[side].pair(root, partner));
                longest = longest.max(Some(distance));
            }
            self.open.retire(side, root);
        }
        longest
    }

    /// Without directions the search has covered a component, whose pairs all have a route through the root. Returns
    /// the next root, if some are still open.
    fn retire_others(&mut self, goal: &mut Goal<W>) -> Option<Root> {
        let (distances, mut outermost, mut counts) = (self.search.distances(), None, [0; 2]);
        for side in self.sides() {
            let rest = self.farthest[side].map(|partner| distances[partner]);
            for &vertex in self.search.reached() {
                if !self.is_open(side, vertex) {
                    continue;
                }
                let stays = rest.is_some_and(|rest| !goal.dismisses(distances[vertex].plus(rest)));
                counts[usize::from(stays)] += 1;
                if stays {
                    outermost = outermost.max(Some((distances[vertex], vertex)));
                } else {
                    self.open.retire(side, vertex);
                }
            }
        }
        let ((distance, outermost), [n_closed, n_left]) = (outermost?, counts);
        let (vertex, kind) = match self.root.kind {
            Kind::Peripheral => {
                let network = self.instance.network;
                let path = self.search.path_to_root(network, outermost).scan(outermost, |vertex, edge| {
                    *vertex = network.other_end(edge, *vertex);
                    Some(*vertex)
                });
                let midpoint = path.take_while(|&vertex| distances[vertex].plus(distances[vertex]) >= distance).last();
                (midpoint.unwrap_or(outermost), Kind::Central)
            }
            Kind::Central if 4 * n_closed < n_left => (outermost, Kind::PeripheralOnly),
            Kind::First | Kind::Central => (outermost, Kind::Peripheral),
            Kind::PeripheralOnly => (outermost, Kind::PeripheralOnly),
        };
        Some(Root { vertex, direction: Direction::Forward, kind })
    }
}
