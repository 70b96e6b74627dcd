//! One thread's work on the trees: a scenario on all of them, or many scenarios on one.

use std::ops::Range;
use std::sync::Arc;

use super::repair::{Damage, Repair};
use super::trees::{Grower, Kept, Tree, TreeIndex};
use super::view::{Flat, View};
use super::{Cutter, Index, Run, Solver, Trace, Trees};
use crate::graph::{EdgeMask, Length, Scenario};
use crate::{Control, Edge, Result, Vertex};

pub struct TreeSolver<W: Length> {
    index: Arc<TreeIndex<W>>,
    selected: usize,
    /// The selected tree, if the index does not store it.
    grown: Option<Tree<W>>,
    grower: Option<Grower<W>>,
    repair: Repair<W>,
    /// The vertices of the selected tree that were searched again. Once they outnumber it, `flat` is filled.
    repaired: usize,
    flat: Flat<W>,
    damage: Damage<W>,
    parts: Vec<Edge>,
    /// By vertex, the part that leads into it in the selected tree. Empty until a trace needs it.
    parents: Vec<Edge>,
    /// By part, while it is traced.
    is_traced: EdgeMask,
}

impl<W: Length> Index for TreeIndex<W> {
    fn nbytes(&self) -> usize {
        let size = |kept: &Kept<W>| match kept {
            Kept::Whole(_) => self.bytes_per_tree(),
            Kept::Parts(bits) => size_of_val(&bits[..]),
        };
        self.kernel.nbytes() + self.members.nbytes() + self.kept.iter().map(size).sum::<usize>()
    }

    fn solver(self: Arc<Self>) -> Box<dyn Solver> {
        Box::new(TreeSolver::new(self))
    }

    fn as_trees(self: Arc<Self>) -> Option<Arc<dyn Trees>> {
        Some(self)
    }
}

impl<W: Length> Trees for TreeIndex<W> {
    fn n_trees(&self) -> usize {
        self.roots.len()
    }

    fn n_parts(&self) -> usize {
        self.kernel.n_parts()
    }

    fn slots(&self, tree: usize) -> Range<usize> {
        self.members.starts()[tree] as usize..self.members.starts()[tree + 1] as usize
    }

    fn parts(&self, scenario: &Scenario, parts: &mut Vec<Edge>) -> Result<()> {
        self.kernel.parts(&self.graph, scenario, parts)
    }

    fn cutter(self: Arc<Self>) -> Box<dyn Cutter> {
        Box::new(TreeSolver::new(self))
    }
}

fn view<'a, W>(index: &'a TreeIndex<W>, selected: usize, grown: &'a Option<Tree<W>>) -> View<'a, W> {
    let tree = match &index.kept[selected] {
        Kept::Whole(tree) => tree,
        Kept::Parts(_) => grown.as_ref().expect("selecting it grew it"),
    };
    View { network: &index.kernel.network, direction: index.direction, tree, flat: None }
}

impl<W: Length> TreeSolver<W> {
    pub fn new(index: Arc<TreeIndex<W>>) -> Self {
        let (repair, is_traced) = (Repair::new(&index.kernel.network), EdgeMask::new(index.n_parts()));
        let (damage, parts, parents) =
            (Damage { changed: is_traced.clone(), slowed: Vec::new() }, Vec::new(), Vec::new());
        Self {
            index,
            selected: 0,
            grown: None,
            grower: None,
            repair,
            repaired: 0,
            flat: Flat::default(),
            damage,
            parts,
            parents,
            is_traced,
        }
    }

    /// Edges that slow down on one chain add up, unless it fails.
    fn assign(&mut self, scenario: &Scenario) -> Result<()> {
        self.index.parts(scenario, &mut self.parts)?;
        let Damage { changed, slowed } = &mut self.damage;
        changed.assign(self.parts.iter().copied());
        slowed.clear();
        slowed.extend(scenario.slowed().iter().map(|&(edge, by)| (self.index.kernel.edges[edge], W::from_units(by))));
        slowed.retain(|&(part, _)| part != Edge::NONE && !changed.contains(part));
        slowed.sort_unstable();
        slowed.dedup_by(|later, first| (later.0 == first.0).then(|| first.1 = first.1 + later.1).is_some());
        slowed.iter().for_each(|&(part, _)| changed.insert(part));
        Ok(())
    }

    /// Any tied edge from the parent serves: if it fails, there is a cut.
    fn find_parents(&mut self) {
        let View { network, direction, tree, .. } = view(&self.index, self.selected, &self.grown);
        self.parents.extend(Vertex::range(network.n_vertices()).map(|vertex| self.index.kernel.part_into(vertex)));
        for (position, node) in (0..).zip(&tree.nodes[..tree.nodes.len() - 1]) {
            // Deeper ancestors come later, and overwrite.
            for step in &network.adjacency(direction)[node.vertex] {
                let is_below = (position + 1..node.end).contains(&tree.positions[step.to]);
                if is_below && tree.distances[node.vertex] + step.length == tree.distances[step.to] {
                    self.parents[step.to] = step.edge;
                }
            }
        }
    }
}

impl<W: Length> Solver for TreeSolver<W> {
    fn solve(&mut self, scenario: &Scenario, runs: &mut Vec<Run>, control: &Control) -> Result<bool> {
        if !scenario.fits::<W>() {
            return Ok(false);
        }
        self.assign(scenario)?;
        for number in 0..if self.damage.changed.edges().is_empty() { 0 } else { self.index.n_trees() } {
            let parts = self.damage.changed.edges();
            control.tick(parts.len())?;
            if let Kept::Parts(bits) = &self.index.kept[number]
                && parts.iter().all(|part| bits[part.index() / 64] >> (part.0 % 64) & 1 == 0)
            {
                continue;
            }
            self.select(number, control)?;
            let view = view(&self.index, number, &self.grown);
            if self.repair.find_cuts(view, self.damage.changed.edges()) {
                self.repair.run(view, &self.damage, runs, control)?;
            }
        }
        Ok(true)
    }
}

impl<W: Length> Cutter for TreeSolver<W> {
    #[inline]
    fn select(&mut self, tree: usize, control: &Control) -> Result<()> {
        if tree != self.selected && matches!(self.index.kept[tree], Kept::Parts(_)) {
            let grower = self.grower.get_or_insert_with(|| Grower::new(&self.index.kernel.network));
            self.grown = Some(grower.grow(&self.index, tree, control)?);
        }
        (self.selected, self.repaired) = (tree, 0);
        self.parents.clear();
        Ok(())
    }

    fn fail(&mut self, parts: &[Edge], runs: &mut Vec<Run>, control: &Control) -> Result<bool> {
        let view = view(&self.index, self.selected, &self.grown);
        runs.clear();
        if !self.repair.find_cuts(view, parts) {
            return Ok(false);
        }
        self.damage.changed.assign(parts.iter().copied());
        let is_flat = self.repaired > view.tree.nodes.len();
        self.repair.run(View { flat: is_flat.then_some(&self.flat), ..view }, &self.damage, runs, control)?;
        self.repaired += self.repair.subtrees.iter().map(Range::len).sum::<usize>();
        if !is_flat && self.repaired > view.tree.nodes.len() {
            self.flat.fill(view, &mut self.repair.keys);
        }
        Ok(true)
    }

    fn trace(&mut self, Trace { slots, above, detours }: &mut Trace) {
        if self.parents.is_empty() {
            self.find_parents();
        }
        let (View { network, tree, .. }, repair) = (view(&self.index, self.selected, &self.grown), &mut self.repair);
        slots.clear();
        slots.extend(repair.subtrees.iter().map(|subtree| tree.slots(subtree)).filter(|slots| !slots.is_empty()));
        slots.dedup_by(|later, first| (later.start == first.end).then(|| first.end = later.end).is_some());

        let mut follow = |parents: &[Edge], starts: &mut dyn Iterator<Item = usize>, parts: &mut Vec<Edge>| {
            self.is_traced.assign([]);
            for mut vertex in starts.map(|position| tree.nodes[position].vertex) {
                while !self.is_traced.contains(parents[vertex]) {
                    self.is_traced.insert(parents[vertex]);
                    if parents[vertex].index() < network.n_edges() {
                        vertex = network.other_end(parents[vertex], vertex);
                    }
                }
            }
            self.is_traced.edges().clone_into(parts);
        };
        follow(&self.parents, &mut repair.cuts.iter().map(|&cut| cut as usize), above);
        // With the tops hung from where they were entered, the tree holds the new routes.
        let mut swap = |parents: &mut [Edge]| {
            repair
                .tops
                .iter()
                .for_each(|&top| std::mem::swap(&mut parents[tree.nodes[top].vertex], &mut repair.queue.entries[top]));
        };
        swap(&mut self.parents);
        let has_demands = |&position: &usize| !tree.slots(&(position..position + 1)).is_empty();
        follow(&self.parents, &mut repair.settled.iter().flat_map(Clone::clone).filter(has_demands), detours);
        swap(&mut self.parents);
    }
}
