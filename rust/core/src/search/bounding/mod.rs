//! The ST-diameter from few searches, by eccentricity bounding.
//!
//! A search from a *peripheral* terminal finds long pairs, and retires that terminal. A search from and to a *central*
//! vertex p bounds every pair by d(s,p) + d(p,t). The two take turns until no pair is open. This joins iFUB (Crescenzi,
//! Grossi, Habib, Lanzi, Marino) and BoundingDiameters (Takes, Kosters), for any S and T. Where no bound helps, as on a
//! cycle, central searches become rare and the cost is about one search for each terminal of the smaller side; less where
//! many terminals can share one, in `bulk`.

mod bulk;
mod centres;
mod forest;
mod measure;
mod onward;
mod open;
mod stranded;
mod turns;

pub use bulk::{BULK_ROOTS, BulkSearch};
use centres::{CentreGuess, hub};
use forest::Forest;
use measure::Measure;
use open::{Open, Pivot};
use stranded::Stranded;
use turns::{Outlook, Turn, Turns};

use super::{Goal, Row, Rows, Unreachable};
use crate::graph::{Direction, EdgeMask, Length, Network};
use crate::{Control, Graph, Result, Terminals, Vertex, with_network};

/// Central pivots are kept, because their bounds tighten as the other side shrinks.
const KEPT_CENTRES: usize = 6;
/// While it waits for the next centre, it applies the kept ones again once in so many turns.
const TURNS_PER_REFILTER: usize = 8;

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

pub struct Bounding<W: Length> {
    open: Open<W>,
    measure: Measure<W>,
    latest: Distances<W>,
    centres: Vec<Distances<W>>,
    /// The central pivots so far. The distances of number `i` are in slot `i % KEPT_CENTRES` until that is reused.
    centre_roots: Vec<Vertex>,
    /// The stored centres that come before any that has failed. The later ones were chosen to go with that.
    n_centres_stored: usize,
    guess: CentreGuess<W>,
    /// The side and the far end of the longest open route of the last peripheral pivot.
    far_end: Option<(usize, Vertex)>,
    stranded: Stranded<W>,
    forest: Forest<W>,
    may_be_forest: bool,
    partners: Vec<Vertex>,
    bulk: BulkSearch,
    turns: Turns,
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
            n_centres_stored: 0,
            guess: CentreGuess::default(),
            far_end: None,
            stranded: Stranded::default(),
            forest: Forest::default(),
            may_be_forest: false,
            partners: Vec::new(),
            bulk: BulkSearch::default(),
            turns: Turns::new(Outlook::default()),
            is_directed: network.is_directed(),
            recorded: None,
        }
    }

    /// Opens all pairs but those of `dead` vertices, whose edges must all have failed.
    pub fn start(&mut self, instance: Instance<W>, dead: &[Vertex]) {
        self.open.start(instance.terminals, !self.is_directed && instance.terminals.is_symmetric(), dead);
        self.centre_roots.clear();
        let stored = instance.rows.map_or(&[][..], |rows| &rows.centres);
        self.n_centres_stored = stored.iter().take_while(|&&centre| !self.open.is_retired(0, centre)).count();
        self.guess.clear();
        self.stranded.clear();
        self.may_be_forest = instance.network.least_components(instance.failed) > 0;
        self.measure.start(instance.network);
        self.turns = Turns::new(self.outlook(instance, W::ZERO));
    }

    /// For a small world by hops, right after [`Self::start`]: there the hub closes nearly all terminals once those
    /// farthest from it are measured.
    pub fn start_in_bulk(&mut self) {
        self.turns.start_in_bulk();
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

    /// Whether so little is open that guided searches promise to close it.
    pub fn is_closing(&self) -> bool {
        self.turns.current == Turn::Probe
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

    /// Takes one more turn. Returns the work done.
    pub fn step(&mut self, instance: Instance<W>, goal: &mut Goal<W>, control: &Control) -> Result<usize> {
        // A forest yields no rows.
        if std::mem::take(&mut self.may_be_forest) && self.recorded.is_none() {
            if self.forest.settle(instance, &self.open, goal, control)? {
                self.open.close_all();
            }
            return Ok(instance.network.search_cost());
        }
        let searcher = (&mut self.open, &mut self.measure.search);
        let on_stranded = self.stranded.retire(instance, searcher, &mut self.recorded, goal, control)?;
        if on_stranded > 0 {
            self.open.filter(Pivot::UNKNOWN, goal);
            if self.open.is_empty() {
                return Ok(on_stranded);
            }
        }
        // A turn passes over what is open about twice.
        let overhead = 2 * self.open.size() + on_stranded;
        let (smaller_side, _) = self.open.smaller_side();
        let steps = match self.turns.current {
            Turn::Warm(position) => {
                let centre = instance.rows.map_or(Vertex(0), |rows| rows.centres[position]);
                self.use_centre(instance, centre, goal, control)
            }
            Turn::Hub => {
                let vertices = Vertex::range(instance.network.n_vertices());
                let centre = hub(instance.network, vertices.filter(|&vertex| !self.open.is_retired(0, vertex)));
                self.use_centre(instance, centre, goal, control)
            }
            Turn::Central { is_midpoint } => {
                let is_reached =
                    |&vertex: &Vertex| self.latest.iter().all(|row| row.is_empty() || row[vertex].is_finite());
                let centre = self.guess.next(is_midpoint, &self.centre_roots, is_reached);
                self.use_centre(instance, centre, goal, control)
            }
            Turn::Peripheral => self.use_terminal(instance, self.open.most_promising(smaller_side), goal, control),
            Turn::Opposite => {
                let terminal = self.far_end.or_else(|| self.open.most_promising(1 - smaller_side));
                self.use_terminal(instance, terminal, goal, control)
            }
            Turn::Probe => self.probe(instance, goal, control),
            Turn::Bulk => self.search_in_bulk(instance, smaller_side, goal, control),
        }?;
        self.refilter(steps, goal);
        self.turns.advance(overhead + steps, self.outlook(instance, goal.best()));
        control.tick(self.open.size())?;
        Ok(overhead + steps)
    }

    fn outlook(&self, instance: Instance<W>, longest: W) -> Outlook {
        // Probes and bulk searches yield no rows.
        let (network, needs_rows) = (instance.network, self.recorded.is_some());
        Outlook {
            n_pairs: self.open.n_pairs(),
            n_terminals: self.open.smaller_side().1,
            n_centres_used: self.centre_roots.len(),
            n_centres_stored: self.n_centres_stored,
            search_cost: network.search_cost(),
            bulk_cost: BulkSearch::levels(network, longest)
                .filter(|_| !needs_rows)
                .map(|levels| BulkSearch::cost(network, levels)),
            can_probe: !needs_rows && self.end_to_probe(instance).is_some(),
        }
    }

    /// An end of the listed pair with the highest bound that has a stored row, and its side.
    fn end_to_probe<'a>(&self, instance: Instance<'a, W>) -> Option<(usize, &'a Row<W>)> {
        let (rows, pair) = (instance.rows?, self.open.highest_pair()?);
        (0..2).find_map(|side| Some((side, rows.find(pair[side], Direction::BOTH[side])?)))
    }

    /// Settles the open pairs of one terminal without a pass over the graph.
    fn probe(&mut self, instance: Instance<W>, goal: &mut Goal<W>, control: &Control) -> Result<usize> {
        let Some((side, row)) = self.end_to_probe(instance) else { return Ok(1) };
        self.partners.clear();
        self.partners.extend(self.open.partners(side, row.root));
        let (is_settled, steps) =
            self.measure.few(instance, (row, Direction::BOTH[side]), &mut self.partners, goal, control)?;
        if is_settled {
            self.open.retire(side, row.root);
        }
        self.open.filter(Pivot::UNKNOWN, goal);
        Ok(steps)
    }

    fn search_in_bulk(
        &mut self,
        instance: Instance<W>,
        side: usize,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<usize> {
        let (Self { open, bulk, .. }, network) = (self, instance.network);
        open.highest_terminals(side, BULK_ROOTS, &mut bulk.roots);
        bulk.partners.clear();
        let partners = instance.terminals.side(1 - side).members();
        bulk.partners.extend(partners.iter().filter(|&&partner| !open.is_retired(1 - side, partner)));
        let most_levels = 2 * BulkSearch::levels(network, goal.best()).unwrap_or(0) + 4;
        let levels = bulk.run(instance, Direction::BOTH[side], most_levels, goal, control)?;
        if levels.is_some() {
            bulk.roots.iter().for_each(|&root| open.retire(side, root));
            open.filter(Pivot::UNKNOWN, goal);
        }
        Ok(BulkSearch::cost(network, levels.unwrap_or(most_levels)))
    }

    fn use_terminal(
        &mut self,
        instance: Instance<W>,
        terminal: Option<(usize, Vertex)>,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<usize> {
        let Some((side, terminal)) = terminal else {
            self.open.filter(Pivot::UNKNOWN, goal);
            return Ok(0);
        };
        let (direction, slot) = (Direction::BOTH[side], if self.is_directed { side } else { 0 });
        let (steps, partner) = self.measure_and_retire(instance, terminal, direction, goal, control)?;
        let distances = &self.latest[slot];
        self.far_end = partner.map(|partner| (1 - side, partner));
        if self.turns.wait() == 0 {
            self.guess.add(instance, direction, distances, partner.unwrap_or(terminal));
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
            self.stranded.collect(&self.open, pivot);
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
        let steps = self.measure.all(instance, root, direction, distances, control)?;
        if let Some(recorded) = &mut self.recorded
            && instance.rows.is_none_or(|rows| rows.find(root, direction).is_none())
        {
            recorded.push(Row { root, direction, distances: distances.clone() });
        }
        let mut farthest = None;
        for direction in [direction, direction.opposite()].into_iter().take(if self.is_directed { 1 } else { 2 }) {
            let side = direction.side();
            if self.open.is_active(instance.terminals, side, root) {
                let partner = self.open.farthest_partner(side, root, distances, goal);
                if let Some(partner) = partner {
                    goal.offer(distances[partner], direction.pair(root, partner));
                }
                farthest = farthest.or(partner);
                self.open.retire(side, root);
            }
        }
        Ok((steps, farthest))
    }

    fn kept_centres(&self) -> impl Iterator<Item = Pivot<'_, W>> + Clone {
        self.centres.iter().take(self.centre_roots.len()).map(|distances| as_pivot(distances, self.is_directed))
    }

    /// Applies the kept centres again, and lists the pairs, as far as that costs less than the last pivot did.
    fn refilter(&mut self, pivot_cost: usize, goal: &mut Goal<W>) {
        let kept = self.centres.iter().take(self.centre_roots.len());
        let kept = kept.map(|distances| as_pivot(distances, self.is_directed));
        if !self.open.is_listed()
            && self.turns.wait().is_multiple_of(TURNS_PER_REFILTER)
            && self.open.size() * kept.len() <= pivot_cost
        {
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
    control.require_scratch(graph.n_vertices() + graph.n_edges())?;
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
