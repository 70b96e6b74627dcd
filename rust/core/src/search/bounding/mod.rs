//! The ST-diameter from few searches, by eccentricity bounding.
//!
//! A search from a *peripheral* terminal finds long pairs, and retires that terminal. A search from and to a *central*
//! vertex p bounds every pair by d(s,p) + d(p,t). The two take turns until no pair is open. This joins iFUB (Crescenzi,
//! Grossi, Habib, Lanzi, Marino) and BoundingDiameters (Takes, Kosters), for any S and T. Where no bound helps, as on a
//! cycle, central searches become rare and the cost is about one search for each terminal of the smaller side.

mod measure;
mod open;

use measure::{Measure, midpoint};
use open::{Open, Pivot};

use super::{Goal, Row, Rows, Unreachable};
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::{Control, Graph, Result, Terminals, Vertex, with_network};

/// Central pivots are kept, because their bounds tighten as the other side shrinks.
const KEPT_CENTRES: usize = 6;
/// With so few open terminals on a side, searching from each beats looking for a centre.
const FEW_TERMINALS: usize = 3;

/// The graph G − F and its terminals.
#[derive(Clone, Copy)]
pub struct Instance<'a, W> {
    pub network: &'a Network<W>,
    pub terminals: &'a Terminals,
    pub failed: &'a EdgeMask,
    /// Distances in G, which are repaired in place of a search where they exist.
    pub rows: Option<&'a Rows<W>>,
}

/// The distances from (`[0]`) and to (`[1]`) a vertex. An undirected graph uses only the first.
type Distances<W> = [Vec<W>; 2];

#[derive(Clone, Copy, PartialEq)]
enum Turn {
    /// The stored centre at this position.
    Warm(usize),
    Hub,
    Peripheral,
    /// A terminal at the other end, so that the centre has two ends to lie between.
    Opposite,
    Central,
}

pub struct Bounding<W: Length> {
    open: Open<W>,
    measure: Measure<W>,
    latest: Distances<W>,
    centres: Vec<Distances<W>>,
    /// The central pivots so far. The distances of number `i` are in slot `i % KEPT_CENTRES` until that is reused.
    centre_roots: Vec<Vertex>,
    /// For each vertex, its largest distance to a peripheral pivot. A centre makes this small.
    remoteness: Vec<W>,
    midpoint: Vertex,
    stranded: Vec<(Direction, Vertex)>,
    turn: Turn,
    /// Peripheral turns to take before the next centre, and that number after the last centre.
    wait: (usize, usize),
    closed_by_peripheral: usize,
    spent: usize,
    is_directed: bool,
    /// While this is `Some`, the rows that are computed are added to it.
    pub recorded: Option<Vec<Row<W>>>,
}

impl<W: Length> Bounding<W> {
    pub fn new(network: &Network<W>) -> Self {
        Self {
            open: Open::new(network.n_vertices()),
            measure: Measure::new(network),
            latest: Distances::default(),
            centres: Vec::new(),
            centre_roots: Vec::new(),
            remoteness: Vec::new(),
            midpoint: Vertex::NONE,
            stranded: Vec::new(),
            turn: Turn::Hub,
            wait: (0, 0),
            closed_by_peripheral: 0,
            spent: 0,
            is_directed: network.is_directed(),
            recorded: None,
        }
    }

    /// Opens all pairs but those of `dead` vertices, whose edges must all have failed.
    pub fn start(&mut self, instance: Instance<W>, dead: &[Vertex]) {
        self.open.start(instance.terminals, !self.is_directed && instance.terminals.is_symmetric(), dead);
        self.centre_roots.clear();
        self.remoteness.clear();
        self.stranded.clear();
        (self.wait, self.spent) = ((0, 0), 0);
        self.turn = match instance.rows {
            _ if self.open.smaller_side().1 <= FEW_TERMINALS => Turn::Peripheral,
            Some(rows) if !rows.centres.is_empty() => Turn::Warm(0),
            _ => Turn::Hub,
        };
    }

    /// Closes the pairs that a search from `root` in `direction` would settle, because the caller knows them.
    pub fn retire(&mut self, root: Vertex, direction: Direction) {
        self.open.retire(direction.side(), root);
        if !self.is_directed {
            self.open.retire(direction.opposite().side(), root);
        }
    }

    pub fn is_done(&self, goal: &Goal<W>) -> bool {
        self.open.is_empty() || goal.is_disconnected()
    }

    /// Whether the searches so far show that this source and target do not matter.
    pub fn has_closed(&self, pair: [Vertex; 2], goal: &mut Goal<W>) -> bool {
        self.open.is_retired(0, pair[0])
            || self.open.is_retired(1, pair[1])
            || self.kept_centres().any(|pivot| goal.dismisses(pivot.route(pair)))
    }

    pub fn centre_roots(&self) -> &[Vertex] {
        &self.centre_roots
    }

    /// Steps until all is closed. Returns the work done, in the unit of [`Network::search_cost`].
    pub fn finish(&mut self, instance: Instance<W>, goal: &mut Goal<W>, control: &Control) -> Result<usize> {
        let mut steps = 0;
        while !self.is_done(goal) {
            steps += self.step(instance, goal, control)?;
        }
        Ok(steps)
    }

    /// Uses one more pivot. Returns the work done.
    pub fn step(&mut self, instance: Instance<W>, goal: &mut Goal<W>, control: &Control) -> Result<usize> {
        let overhead = self.open.size() + self.retire_stranded(instance, goal, control)?;
        let before = self.open.n_pairs();
        let (smaller_side, _) = self.open.smaller_side();
        let steps = match self.turn {
            Turn::Warm(position) => {
                self.use_centre(instance, instance.rows.map_or(Vertex(0), |rows| rows.centres[position]), goal, control)
            }
            Turn::Hub => self.use_centre(instance, self.hub(instance.network), goal, control),
            Turn::Peripheral => self.use_terminal(instance, smaller_side, goal, control),
            Turn::Opposite => self.use_terminal(instance, 1 - smaller_side, goal, control),
            Turn::Central => self.use_centre(instance, self.next_centre(), goal, control),
        }?;
        self.spent += steps;
        self.turn = self.next_turn(instance, before, before - self.open.n_pairs());
        self.refilter(steps, goal);
        control.tick(self.open.size())?;
        Ok(overhead + steps)
    }

    fn next_turn(&mut self, instance: Instance<W>, before: usize, closed: usize) -> Turn {
        let n_stored = instance.rows.map_or(0, |rows| rows.centres.len());
        // Where the failures change little, the stored centres are cheap to repair and close what they closed before.
        let is_cheap = self.spent < instance.network.search_cost();
        match self.turn {
            _ if self.open.smaller_side().1 <= FEW_TERMINALS => Turn::Peripheral,
            Turn::Warm(_) | Turn::Hub => Turn::Peripheral,
            Turn::Peripheral if is_cheap && self.centre_roots.len() < n_stored => Turn::Warm(self.centre_roots.len()),
            Turn::Peripheral if self.wait.0 > 0 => {
                self.wait.0 -= 1;
                Turn::Peripheral
            }
            Turn::Peripheral => {
                self.closed_by_peripheral = closed;
                Turn::Opposite
            }
            Turn::Opposite => Turn::Central,
            Turn::Central => {
                let paid_off = closed > 2 * self.closed_by_peripheral || closed > before / 4;
                let wait = if paid_off { 0 } else { 2 * self.wait.1 + 1 };
                self.wait = (wait, wait);
                Turn::Peripheral
            }
        }
    }

    /// The vertex of highest degree: central in small-world graphs, and likely in the largest component.
    fn hub(&self, network: &Network<W>) -> Vertex {
        let degree = |vertex: Vertex| Direction::BOTH.map(|direction| network.adjacency(direction)[vertex].len());
        let alive = Vertex::range(network.n_vertices()).filter(|&vertex| !self.open.is_retired(0, vertex));
        alive.max_by_key(|&vertex| degree(vertex)[0].min(degree(vertex)[1])).unwrap_or_default()
    }

    /// The least remote vertex; if that was used, the middle of the longest open route of the last terminal.
    fn next_centre(&self) -> Vertex {
        let vertices = Vertex::range(self.remoteness.len());
        let is_reached = |vertex: &Vertex| self.latest.iter().all(|row| row.is_empty() || row[*vertex].is_finite());
        let least_remote = vertices.filter(is_reached).min_by_key(|&vertex| self.remoteness[vertex]);
        least_remote.filter(|vertex| !self.centre_roots.contains(vertex)).unwrap_or(self.midpoint)
    }

    fn use_terminal(
        &mut self,
        instance: Instance<W>,
        side: usize,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<usize> {
        let Some((side, terminal)) = self.open.most_promising(side) else {
            self.open.filter(Pivot { to: &[], from: &[] }, goal);
            return Ok(0);
        };
        let (direction, slot) = (Direction::BOTH[side], if self.is_directed { side } else { 0 });
        let (steps, partner) = self.measure_and_retire(instance, terminal, direction, goal, control)?;
        let distances = &self.latest[slot];
        if self.wait.0 == 0 {
            self.midpoint = midpoint(instance, direction, distances, partner.unwrap_or(terminal));
            self.remoteness.resize(distances.len(), W::ZERO);
            for (remoteness, &distance) in self.remoteness.iter_mut().zip(distances) {
                *remoteness = (*remoteness).max(if distance.is_finite() { distance } else { W::ZERO });
            }
        }
        let [from, to] = [0, 1].map(|leg| if leg == side || !self.is_directed { &distances[..] } else { &[] });
        self.open.filter(Pivot { to, from }, goal);
        Ok(steps)
    }

    fn use_centre(
        &mut self,
        instance: Instance<W>,
        centre: Vertex,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<usize> {
        let mut steps = 0;
        for direction in Direction::BOTH.into_iter().take(1 + usize::from(self.is_directed)) {
            steps += self.measure_and_retire(instance, centre, direction, goal, control)?.0;
        }
        let slot = self.centre_roots.len() % KEPT_CENTRES;
        self.centre_roots.push(centre);
        self.centres.resize_with(self.centres.len().max(slot + 1), Distances::default);
        std::mem::swap(&mut self.centres[slot], &mut self.latest);
        self.latest.iter_mut().for_each(Vec::clear);
        let pivot = as_pivot(&self.centres[slot], self.is_directed);
        self.open.filter(pivot, goal);
        if goal.unreachable == Unreachable::Skip {
            self.open.stranded_into(pivot, &mut self.stranded);
        }
        Ok(steps)
    }

    /// Fills one half of `latest`. If `root` is an open terminal, this settles its pairs and returns the farthest.
    fn measure_and_retire(
        &mut self,
        instance: Instance<W>,
        root: Vertex,
        direction: Direction,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<(usize, Option<Vertex>)> {
        let distances = &mut self.latest[if self.is_directed { direction.side() } else { 0 }];
        let steps = self.measure.run(instance, root, direction, distances, control)?;
        if let Some(recorded) = &mut self.recorded
            && instance.rows.is_none_or(|rows| rows.find(root, direction).is_none())
        {
            recorded.push(Row { root, direction, distances: distances.clone() });
        }
        let mut farthest = None;
        for direction in [direction, direction.opposite()].into_iter().take(if self.is_directed { 1 } else { 2 }) {
            let side = direction.side();
            if instance.terminals.side(side).contains(root) && !self.open.is_retired(side, root) {
                let partner = self.open.farthest_partner(side, root, distances, goal);
                partner.inspect(|&partner| goal.offer(distances[partner], direction.pair(root, partner)));
                farthest = farthest.or(partner);
                self.open.retire(side, root);
            }
        }
        Ok((steps, farthest))
    }

    /// Searches from terminals that the last centre does not bound, while those searches stay small. They cost no pass
    /// over the graph or the open pairs, so thousands of small components stay cheap.
    fn retire_stranded(&mut self, instance: Instance<W>, goal: &mut Goal<W>, control: &Control) -> Result<usize> {
        let (Instance { network, terminals, failed, .. }, mut total) = (instance, 0);
        while let Some((direction, root)) = self.stranded.pop() {
            let (search, side) = (&mut self.measure.search, direction.side());
            if self.open.is_retired(side, root) {
                continue;
            }
            let steps = search.run(network.adjacency(direction), root, failed, control)?;
            let partners = search.reached().iter().filter(|&&vertex| terminals.side(1 - side).contains(vertex));
            if let Some(&partner) = partners.max_by_key(|&&vertex| search.distances()[vertex]) {
                let distance = search.distances()[partner];
                if let Some(recorded) = self.recorded.as_mut().filter(|_| goal.needs(distance)) {
                    recorded.push(Row { root, direction, distances: search.distances().to_vec() });
                }
                goal.offer(distance, direction.pair(root, partner));
            }
            self.open.retire(side, root);
            total += steps;
            // The recorder gets a chance to stop before its rows fill the memory.
            if 8 * steps > network.search_cost() || self.recorded.as_ref().is_some_and(|rows| !rows.is_empty()) {
                break;
            }
        }
        Ok(total)
    }

    fn kept_centres(&self) -> impl Iterator<Item = Pivot<'_, W>> + Clone {
        self.centres.iter().take(self.centre_roots.len()).map(|distances| as_pivot(distances, self.is_directed))
    }

    /// Applies the kept centres again, and lists the pairs, as far as that costs less than the last pivot did.
    fn refilter(&mut self, pivot_cost: usize, goal: &mut Goal<W>) {
        let kept = self.centres.iter().take(self.centre_roots.len());
        let kept = kept.map(|distances| as_pivot(distances, self.is_directed));
        if !self.open.is_listed() && self.wait.0.is_multiple_of(8) && self.open.size() * kept.len() <= pivot_cost {
            kept.clone().for_each(|pivot| self.open.filter(pivot, goal));
        }
        if kept.len() > 0 {
            self.open.list_pairs(pivot_cost / 2, kept, goal);
        }
    }
}

fn as_pivot<W>(distances: &Distances<W>, is_directed: bool) -> Pivot<'_, W> {
    Pivot { from: &distances[0], to: &distances[usize::from(is_directed)] }
}

/// The ST-diameter of the intact graph.
pub fn st_diameter(graph: &Graph, terminals: &Terminals, control: &Control) -> Result<f64> {
    terminals.check(graph)?;
    control.report("measuring the diameter", 0, 0)?;
    with_network!(graph, network => {
        let instance = Instance { network, terminals, failed: &EdgeMask::new(graph.n_edges()), rows: None };
        let (mut bounding, mut goal) = (Bounding::new(network), Goal::exact(Unreachable::Infinite));
        bounding.start(instance, &[]);
        bounding.finish(instance, &mut goal, control)?;
        Ok(graph.scale().decode(goal.best()))
    })
}

#[cfg(test)]
mod tests;
