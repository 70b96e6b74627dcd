//! The terminals that a centre does not bound, when unreachable pairs are skipped.
//!
//! Their searches tend to be small, and cost no pass over the graph or the open pairs. So thousands of small components
//! stay cheap.

use super::Instance;
use super::open::{Open, Pivot};
use crate::graph::{Direction, Length};
use crate::search::{Dijkstra, Goal, Row};
use crate::{Control, Result, Vertex};

/// A search is small while it covers one in so many parts of the graph.
const SMALL: usize = 8;

#[derive(Default)]
pub(super) struct Stranded {
    /// Each with its side.
    terminals: Vec<(usize, Vertex)>,
    /// The next root in the component that was searched last.
    next: Option<Root>,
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

impl Stranded {
    pub fn clear(&mut self) {
        self.terminals.clear();
        self.next = None;
    }

    /// Sources that cannot reach `centre`, and targets that it cannot reach.
    pub fn collect<W: Length>(&mut self, open: &Open<W>, centre: Pivot<W>) {
        self.terminals.clear();
        self.terminals.extend(open.cut_off_from(centre));
    }

    /// Searches from them until one search is not small. Returns the steps taken.
    pub fn retire<W: Length>(
        &mut self,
        instance: Instance<W>,
        (open, search): (&mut Open<W>, &mut Dijkstra<W>),
        recorded: &mut Option<Vec<Row<W>>>,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<usize> {
        let (network, mut total) = (instance.network, 0);
        while let Some(root) = self.next.take().or_else(|| self.pop(open)) {
            let steps = search.run(network.adjacency(root.direction), root.vertex, instance.failed, control)?;
            let mut reach = Reach::new(instance, open, search, root);
            if let Some(distance) = reach.retire_root(goal)
                && let Some(recorded) = recorded.as_mut().filter(|_| goal.needs(distance))
            {
                let distances = search.distances().to_vec();
                recorded.push(Row { root: root.vertex, direction: root.direction, distances });
            }
            if !network.is_directed() {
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

    fn pop<W: Length>(&mut self, open: &Open<W>) -> Option<Root> {
        let mut terminals = std::iter::from_fn(|| self.terminals.pop());
        let (side, vertex) = terminals.find(|&(side, vertex)| !open.is_retired(side, vertex))?;
        Some(Root { vertex, direction: Direction::BOTH[side], kind: Kind::First })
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
