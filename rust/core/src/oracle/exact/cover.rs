//! For each edge, how long a route can be that uses it and is too short to be listed.
//!
//! These pairs are far too many to trace. But the survey showed that each has a row at one end, or a short enough walk
//! through the root of some row. Such a walk can serve as the pair's route, and it lies in the rows' trees.

use std::sync::{Mutex, PoisonError};

use super::owners::Owners;
use crate::graph::{Direction, Length};
use crate::oracle::kernel::Kernel;
use crate::search::{RowTree, Rows};
use crate::{Control, Result, Vertex};

/// Later rounds over the pivots close little, and cost as much.
const MOST_ROUNDS: usize = 4;

/// The rows that hold the sources' distances to one vertex, and the targets' distances from it.
type Pivot = [usize; 2];

/// Some terminals take the way through one pivot to all partners that are still open.
struct Stage<W> {
    pivot: Pivot,
    side: usize,
    /// The longest leg of a partner, and of one of these terminals.
    longest: [W; 2],
}

struct Cover<'a, W> {
    kernel: &'a Kernel<W>,
    rows: &'a Rows<W>,
    limit: W,
    /// If the graph is undirected and the sides are the same, the first stands for both.
    n_sides: usize,
    open: [Vec<Vertex>; 2],
    stages: Vec<Stage<W>>,
    /// For each side and vertex, the number of stages that it took part in, its own last.
    n_stages: [Vec<u32>; 2],
    /// For each row, the ends of the single pairs that pass its root, each with the length of its walk.
    single: Vec<Vec<(Vertex, W)>>,
    /// Terminals for whose pairs no walk was found.
    abandoned: [Vec<Vertex>; 2],
}

/// By edge; `None` where there is no such route. No pair that is missing from the lists is more than `limit` apart.
pub(super) fn longest_unlisted<W: Length>(
    kernel: &Kernel<W>,
    rows: &Rows<W>,
    owners: &Owners<W>,
    limit: W,
    control: &Control,
) -> Result<Vec<Option<W>>> {
    let (network, mut cover) = (&kernel.network, Cover::new(kernel, rows, limit));
    cover.plan(control)?;
    let through = Mutex::new(cover.within_reach_of_abandoned(control)?);
    let scratch = || (RowTree::new(network), Vec::new());
    control.for_each(
        "covering the shorter routes",
        0..rows.all().len(),
        scratch,
        |(tree, longest), row, control| {
            let distances = &rows.all()[row].distances;
            longest.clear();
            longest.extend(Vertex::range(distances.len()).map(|vertex| {
                Some(distances[vertex]).filter(|&distance| distance <= limit && owners.has(row, vertex))
            }));
            cover.add_walks(row, longest, control)?;
            let tree = tree.grow(network, &rows.all()[row], control)?;
            let mut through = through.lock().unwrap_or_else(PoisonError::into_inner);
            for (vertex, parent, edge) in tree.edges().rev() {
                longest[parent] = longest[parent].max(longest[vertex]);
                through[edge] = through[edge].max(longest[vertex]);
            }
            Ok(())
        },
    )?;
    Ok(through.into_inner().unwrap_or_else(PoisonError::into_inner))
}

impl<'a, W: Length> Cover<'a, W> {
    fn new(kernel: &'a Kernel<W>, rows: &'a Rows<W>, limit: W) -> Self {
        let n_sides = if !kernel.network.is_directed() && kernel.terminals.is_symmetric() { 1 } else { 2 };
        let without_row = |side: usize| {
            let terminals = kernel.terminals.side(side).members().iter().copied();
            terminals.filter(|&end| side < n_sides && rows.find(end, Direction::BOTH[side]).is_none()).collect()
        };
        Self {
            kernel,
            rows,
            limit,
            n_sides,
            open: [0, 1].map(without_row),
            stages: Vec::new(),
            n_stages: [0, 1].map(|_| vec![0; kernel.network.n_vertices()]),
            single: vec![Vec::new(); rows.all().len()],
            abandoned: Default::default(),
        }
    }

    fn partner_side(&self, side: usize) -> usize {
        (1 - side) % self.n_sides
    }

    fn n_open_pairs(&self) -> usize {
        self.open[0].len().saturating_mul(self.open[self.partner_side(0)].len())
    }

    fn legs(&self, pivot: Pivot) -> [&'a [W]; 2] {
        pivot.map(|row| &self.rows.all()[row].distances[..])
    }

    /// Finds a walk for every pair without a row, or abandons one of its ends.
    fn plan(&mut self, control: &Control) -> Result<()> {
        let rows = self.rows;
        let roots = rows.centres.iter().copied().chain(rows.all().iter().map(|row| row.root));
        let both_ways =
            |root| Some([rows.position(root, Direction::Backward)?, rows.position(root, Direction::Forward)?]);
        let pivots: Vec<Pivot> = roots.filter_map(both_ways).collect();
        if let Some(&centre) = pivots.first() {
            for (side, leg) in self.legs(centre).into_iter().enumerate() {
                self.abandoned[side].extend(self.open[side].extract_if(.., |end| !leg[*end].is_finite()));
            }
        }
        for _ in 0..MOST_ROUNDS {
            let before = self.stages.len();
            for &pivot in &pivots {
                (0..self.n_sides).for_each(|side| self.add_stage(pivot, side));
                control.tick(self.open[0].len() + self.open[1].len())?;
            }
            if self.stages.len() == before {
                break;
            }
        }
        for side in 0..self.n_sides {
            self.open[side].iter().for_each(|&end| self.n_stages[side][end] = u32::MAX);
        }
        if self.n_open_pairs() > self.kernel.network.search_cost() {
            self.abandoned[0].append(&mut self.open[0]);
        }
        self.cover_single_pairs(&pivots, control)
    }

    fn add_stage(&mut self, pivot: Pivot, side: usize) {
        let (legs, partners) = (self.legs(pivot), &self.open[self.partner_side(side)]);
        let Some(of_partner) = partners.iter().map(|&partner| legs[1 - side][partner]).max() else { return };
        let (mut own, limit) = (None, self.limit);
        for end in self.open[side].extract_if(.., |end| legs[side][*end].plus(of_partner) <= limit) {
            own = own.max(Some(legs[side][end]));
            self.n_stages[side][end] = self.stages.len() as u32 + 1;
        }
        self.stages.extend(own.map(|own| Stage { pivot, side, longest: [of_partner, own] }));
    }

    fn cover_single_pairs(&mut self, pivots: &[Pivot], control: &Control) -> Result<()> {
        for &source in &self.open[0] {
            for &target in &self.open[self.partner_side(0)] {
                let walk = |&pivot: &Pivot| (pivot, self.legs(pivot)[0][source].plus(self.legs(pivot)[1][target]));
                let Some((pivot, length)) = pivots.iter().map(walk).find(|&(_, length)| length <= self.limit) else {
                    self.abandoned[0].push(source);
                    break;
                };
                self.single[pivot[0]].push((source, length));
                self.single[pivot[1]].push((target, length));
                control.tick(pivots.len())?;
            }
        }
        Ok(())
    }

    /// Raises `longest` at each vertex to the longest walk that ends there and has a leg in `row`.
    fn add_walks(&self, row: usize, longest: &mut [Option<W>], control: &Control) -> Result<()> {
        let distances = &self.rows.all()[row].distances;
        let mut raise = |end: Vertex, length: W| longest[end] = longest[end].max(Some(length));
        self.single[row].iter().for_each(|&(end, length)| raise(end, length));
        for (number, stage) in (1..).zip(&self.stages) {
            let (own_side, partner_side) = (stage.side, self.partner_side(stage.side));
            if stage.pivot[own_side] == row {
                let own = Vertex::range(distances.len()).filter(|&end| self.n_stages[own_side][end] == number);
                own.for_each(|end| raise(end, distances[end].plus(stage.longest[0])));
            }
            if stage.pivot[1 - own_side] == row {
                let partners = Vertex::range(distances.len()).filter(|&end| self.n_stages[partner_side][end] > number);
                partners.for_each(|end| raise(end, distances[end].plus(stage.longest[1])));
            }
            control.tick(if stage.pivot.contains(&row) { distances.len() } else { 1 })?;
        }
        Ok(())
    }

    /// The limit, for each edge that the route of an abandoned terminal might use.
    fn within_reach_of_abandoned(&self, control: &Control) -> Result<Vec<Option<W>>> {
        let network = &self.kernel.network;
        let mut through = vec![None; network.n_edges()];
        for (direction, abandoned) in Direction::BOTH.into_iter().zip(&self.abandoned) {
            let (mut stack, mut is_reached) = (abandoned.clone(), vec![false; network.n_vertices()]);
            while let Some(vertex) = stack.pop() {
                if !std::mem::replace(&mut is_reached[vertex], true) {
                    let links = &network.adjacency(direction)[vertex];
                    links.iter().for_each(|link| through[link.edge] = Some(self.limit));
                    stack.extend(links.iter().map(|link| link.to));
                    control.tick(1 + links.len())?;
                }
            }
        }
        Ok(through)
    }
}
