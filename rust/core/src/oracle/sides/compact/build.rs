//! Building the compact layout without ever holding more than one whole tree a thread, pivots aside.

use super::contract::{Contracted, Contractor};
use super::{Compact, Representative, Shape};
use crate::graph::{Direction, Length, Lists};
use crate::oracle::sides::Problem;
use crate::oracle::sides::marks::Marks;
use crate::run::Allowance;
use crate::run::bytes_of;
use crate::tree::{Ancestors, HittingSet};
use crate::{Control, Result, Vertex};

/// What an allocator adds to the four arrays of a contracted tree, and the tree's share of the finished lists.
const OVERHEAD_PER_TREE: usize = size_of::<Contracted>() + 4 * 16 + 3 * 4;

impl Compact {
    pub(in crate::oracle::sides) fn build<W: Length>(
        problem: &Problem<W>,
        shape: &Shape,
        control: &Control,
    ) -> Result<Self> {
        let (n, n_sides) = (problem.network.n_vertices(), problem.sides.len());
        let inner = problem.inner_vertices();
        let marks: u64 = problem.sides.iter().map(|&side| Marks::bytes(side, n, inner.len().min(shape.block))).sum();
        let per_vertex = control.threads().min(n) * Contractor::BYTES_PER_VERTEX + (n_sides + 1) * OVERHEAD_PER_TREE;
        let allowance = Allowance::new(
            problem.scratch_bytes(control) + marks + n as u64 * per_vertex as u64,
            bytes_of::<[u8; 160]>(n).saturating_mul(n as u64),
            format!("layout \"compact\" on {n} vertices"),
            "use a smaller f, layout \"terminal\" with few sources and targets, or ExactOracle",
            control,
        )?;

        let mut trees: Vec<Contracted> = std::iter::repeat_with(Contracted::default).take(n * n_sides).collect();
        // The trees of terminals need no table of marks, so they go with the first block, even if that is empty.
        let mut roots: Vec<Vertex> = Vertex::range(n).filter(|&vertex| problem.is_terminal(vertex)).collect();
        for block in inner.chunks(shape.block).chain(inner.is_empty().then_some(&[][..])) {
            roots.extend(block);
            let contracted = contract_trees(problem, shape, &roots, block, &allowance, control)?;
            for (root, sides) in roots.drain(..).zip(contracted) {
                trees[root.index() * n_sides..].iter_mut().zip(sides).for_each(|(slot, tree)| *slot = tree);
            }
        }

        let pivots = choose_pivots(n, &mut trees, shape, control)?;
        allowance.take((pivots.len() * n * Ancestors::BYTES_PER_VERTEX) as u64)?;
        let pivots = control.map(
            "growing the pivots' trees",
            pivots.len(),
            || problem.scratch(),
            |(trees, intervals), index, control| {
                Ok(Ancestors::new(n, trees.grow(pivots[index], Direction::Forward, control)?.0, intervals))
            },
        )?;
        Ok(Self {
            n_sides,
            leaves_below: flatten(&trees, |tree| &tree.leaves_below),
            chain_of_edge: flatten(&trees, |tree| &tree.chain_of_edge),
            representatives: flatten(&trees, |tree| &tree.representatives),
            pivots,
        })
    }
}

/// Each root's tree for each side. `block` holds those roots that are no terminals.
fn contract_trees<W: Length>(
    problem: &Problem<W>,
    shape: &Shape,
    roots: &[Vertex],
    block: &[Vertex],
    allowance: &Allowance,
    control: &Control,
) -> Result<Vec<Vec<Contracted>>> {
    let marks = Marks::of_sides(problem, block, control)?;
    let scratch = || (problem.scratch(), Contractor::new(problem.network.n_vertices()));
    control.map("compressing trees", roots.len(), scratch, |((trees, intervals), contractor), index, control| {
        let root = roots[index];
        let needs_tree = |marks: &Marks| marks.has_any(root) && !marks.is_marked(root, root);
        let tree = marks.iter().any(needs_tree).then(|| trees.grow(root, Direction::Forward, control)).transpose()?;
        let contract = |marks: &Marks| {
            let contracted = match tree {
                Some((tree, _)) if needs_tree(marks) => {
                    contractor.contract(tree, |vertex| marks.is_marked(root, vertex), shape, intervals)
                }
                _ if marks.has_any(root) => Contracted::marked_root(),
                _ => Contracted::default(),
            };
            // Everything is held twice while it is copied into flat lists.
            allowance.take_listed(2 * contracted.nbytes() as u64, contracted.nbytes() as u64 / 4).map(|()| contracted)
        };
        marks.iter().map(contract).collect()
    })
}

/// Hits every critical chain, and points its representative edge to the pivot.
fn choose_pivots(n_vertices: usize, trees: &mut [Contracted], shape: &Shape, control: &Control) -> Result<Vec<Vertex>> {
    let chains = trees.iter().flat_map(|tree| tree.candidates.chunks(shape.critical_length));
    let numbered = chains.clone().enumerate().flat_map(|(chain, vertices)| vertices.iter().map(move |&v| (chain, v)));
    let candidates = Lists::group(chains.count(), numbered);
    trees.iter_mut().for_each(|tree| tree.candidates = Vec::new());
    control.report("choosing pivots", 0, 0)?;
    let HittingSet { members, hit_by } = HittingSet::greedy(n_vertices, &candidates, control)?;
    let representatives = trees.iter_mut().flat_map(|tree| &mut tree.representatives);
    representatives.zip(hit_by).for_each(|(edge, pivot)| *edge = Representative { pivot, ..*edge });
    Ok(members)
}

fn flatten<T: Copy + Default>(trees: &[Contracted], part: fn(&Contracted) -> &Vec<T>) -> Lists<T> {
    let items = trees.iter().enumerate().flat_map(|(index, tree)| part(tree).iter().map(move |&item| (index, item)));
    Lists::group(trees.len(), items)
}
