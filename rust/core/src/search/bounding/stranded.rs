//! The terminals that a centre does not bound, when unreachable pairs are skipped.
//!
//! Their searches tend to be small, and cost no pass over the graph or the open pairs. So thousands of small components
//! stay cheap.

use super::Instance;
use super::centres::{hub, midpoint};
use super::onward::Onward;
use super::open::{Open, Pivot};
use crate::graph::{Direction, Length};
use crate::search::{Dijkstra, Goal, Row};
use crate::{Control, Result, Vertex};

/// A search is small while it covers one in so many parts of the graph.
const SMALL: usize = 8;
/// In a component every second root is a guess at its centre. After so many turns the guesses thin out.
const TURNS_WITH_CENTRES: usize = 16;
/// This guess is the vertex of highest degree; the others are midpoints.
const HUB_TURN: usize = 4;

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
    /// The searches that led to this one.
    turn: usize,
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
            if reach.retire_root(goal)
                && let Some(recorded) = recorded
            {
                let distances = search.distances().to_vec();
                recorded.push(Row { root: root.vertex, direction: root.direction, distances });
            }
            if network.is_directed() {
                let (side, direction) = (root.direction.side(), root.direction.opposite());
                let far_end = reach.farthest[side];
                self.onward.tighten(side, root.vertex, far_end.map_or(W::ZERO, |end| search.distances()[end]));
                // Going upstream, each terminal would beat the one before. A search back finds the last of them.
                let is_record = root.turn == 0 && goal.best() > best_before;
                self.next = far_end.filter(|_| is_record).map(|vertex| Root { vertex, direction, turn: 1 });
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
        let first = |(side, vertex): (usize, Vertex)| Root { vertex, direction: Direction::BOTH[side], turn: 0 };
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
        self.open.is_active(self.instance.terminals, side, vertex)
    }

    /// Settles the root's own pairs, and returns whether `goal` needed one of them.
    fn retire_root(&mut self, goal: &mut Goal<W>) -> bool {
        let (root, mut is_needed) = (self.root.vertex, false);
        for side in self.sides() {
            if let Some(partner) = self.farthest[side].filter(|_| self.is_open(side, root)) {
                let distance = self.search.distances()[partner];
                is_needed |= goal.needs(distance);
                goal.offer(distance, Direction::BOTH[side].pair(root, partner));
            }
            self.open.retire(side, root);
        }
        is_needed
    }

    /// Without directions the search has covered a component, whose pairs all have a route through the root. Returns
    /// the next root, if some are still open.
    fn retire_others(&mut self, goal: &mut Goal<W>) -> Option<Root> {
        let (distances, mut outermost) = (self.search.distances(), None);
        for side in self.sides() {
            let rest = self.farthest[side].map(|partner| distances[partner]);
            for &vertex in self.search.reached() {
                if !self.is_open(side, vertex) {
                    continue;
                }
                if rest.is_some_and(|rest| !goal.dismisses(distances[vertex].plus(rest))) {
                    outermost = outermost.max(Some((distances[vertex], vertex)));
                } else {
                    self.open.retire(side, vertex);
                }
            }
        }
        let ((_, outermost), turn) = (outermost?, self.root.turn + 1);
        let is_central = turn.is_multiple_of(2) && (turn <= TURNS_WITH_CENTRES || turn.is_power_of_two());
        let vertex = match turn {
            _ if !is_central => outermost,
            HUB_TURN => hub(self.instance.network, self.search.reached().iter().copied()),
            _ => midpoint(self.instance, Direction::Forward, distances, outermost),
        };
        Some(Root { vertex, direction: Direction::Forward, turn })
    }
}
