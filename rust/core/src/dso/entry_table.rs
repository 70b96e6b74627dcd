//! One source, one failure, stretch 1 + ε (after Bilò, Gualà, Leucci and Proietti).
//!
//! A detour that reaches a vertex z around the edge above `top` also avoids every tree edge from there down to z, and
//! serves all of z's subtree. Such an *entry* is stored only where those before it are more than 1 + ε too long. A
//! query takes the best entry on the tree path from the failed edge to the target that starts at or above that edge.

use std::sync::Arc;

use super::SingleSourceDso;
use super::parts::{Detours, Excesses, Preorder, one_cut};
use crate::codec::{Reader, Writer, require};
use crate::graph::{Direction, Length, Lists, Network};
use crate::run::bytes_of;
use crate::{Control, Error, Graph, Result, Vertex, record, with_network};

const NAME: &str = "EntryTable";
const ADVICE: &str = "raise epsilon, or use TreeRepair";

/// Taken off ε, so that rounding cannot carry an answer past the stretch.
const ROUNDING: f64 = 2e-9;

/// One failure, stretch 1 + `epsilon`, directed too. Exact at 0; otherwise near-linear space.
pub fn entry_table(graph: &Graph, source: Vertex, epsilon: f64, control: &Control) -> Result<Arc<dyn SingleSourceDso>> {
    graph.check_vertex(source.0.into())?;
    if !is_valid(epsilon) {
        return Err(Error::Graph(format!("epsilon must be finite and zero or more, not {epsilon}")));
    }
    with_network!(graph, network => {
        control.require_memory(Detours::bytes_needed(network), NAME, "use TreeRepair")?;
        let tree = Preorder::grow(network, source, control)?;
        let table = EntryTable::new(&tree, epsilon, find_entries(network, &tree, epsilon, control)?, control)?;
        Ok(one_cut(graph, tree, table))
    })
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn SingleSourceDso>> {
    with_network!(graph, network => {
        let (tree, epsilon) = (Preorder::load(reader, network)?, reader.value()?);
        require(is_valid(epsilon), "epsilon")?;
        let table = EntryTable::new(&tree, epsilon, reader.lists(tree.len(), "the entries")?, reader.control())?;
        Ok(one_cut(graph, tree, table))
    })
}

fn is_valid(epsilon: f64) -> bool {
    epsilon.is_finite() && epsilon >= 0.0
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Entry<W> {
    top: u32,
    excess: W,
}
record!(Entry<W> { top: u32, excess: W });

/// The entries at each position, by rising `top` and so by falling excess.
fn find_entries<W: Length>(
    network: &Network<W>,
    tree: &Preorder<W>,
    epsilon: f64,
    control: &Control,
) -> Result<Lists<Entry<W>>> {
    let tolerance = (epsilon - ROUNDING * (1.0 + epsilon)).max(0.0);
    let mut detours = Detours::new(network, tree, Direction::Forward);
    // By position: the excess of its last entry, and the least of those on the path from the failed edge.
    let (mut own, mut best) = (vec![W::INFINITE; tree.len()], vec![W::INFINITE; tree.len()]);
    let mut entries: Vec<(u32, Entry<W>)> = Vec::new();
    for top in 1..tree.len() {
        if top.is_multiple_of(256) {
            control.report("finding detours", top as u64, tree.len() as u64)?;
        }
        best[tree.parents[top] as usize] = W::INFINITE;
        for (target, &excess) in (top..).zip(detours.without(top, control)?) {
            best[target] = own[target].min(best[tree.parents[target] as usize]);
            if excess >= best[target] {
                continue;
            }
            let error = (best[target] - excess).units() as f64;
            if best[target].is_finite() && error <= tolerance * (tree.distances[target] + excess).units() as f64 {
                continue;
            }
            if entries.len() == entries.capacity() {
                let room = (entries.len() * 3 / 2).max(tree.len());
                require_room::<(u32, [Entry<W>; 2])>(room, Detours::bytes_needed(network), control)?;
                entries.reserve_exact(room - entries.len());
            }
            entries.push((target as u32, Entry { top: top as u32, excess }));
            (own[target], best[target]) = (excess, excess);
        }
    }
    Ok(Lists::group(tree.len(), entries.iter().map(|&(target, entry)| (target as usize, entry))))
}

fn require_room<T>(count: usize, used: u64, control: &Control) -> Result<()> {
    if count > Lists::<T>::MAX_ITEMS {
        return Err(Error::Resource(format!("{NAME} would have more than 2**32 entries; {ADVICE}")));
    }
    control.require_memory(used + bytes_of::<T>(count), NAME, ADVICE)
}

struct EntryTable<W> {
    epsilon: f64,
    /// Where the run of consecutive positions starts that leads down to each position.
    run_starts: Vec<u32>,
    /// A segment tree. List `i` of level `k` has the entries at the positions `i·2ᵏ..(i + 1)·2ᵏ` that no other one
    /// there beats in both respects; or none, if those positions are no run.
    levels: Vec<Lists<Entry<W>>>,
}

impl<W: Length> EntryTable<W> {
    fn new(tree: &Preorder<W>, epsilon: f64, entries: Lists<Entry<W>>, control: &Control) -> Result<Self> {
        let mut run_starts: Vec<u32> = (0..tree.len() as u32).collect();
        for position in (1..tree.len()).filter(|&position| tree.parents[position] as usize == position - 1) {
            run_starts[position] = run_starts[position - 1];
        }
        let longest_run = run_starts.iter().zip(1u32..).map(|(start, end)| end - start).max().unwrap_or(1);
        let (mut table, mut merged) = (Self { epsilon, run_starts, levels: vec![entries] }, Vec::new());
        for level in 1..=longest_run.ilog2() as usize {
            let (below, mut lists) = (&table.levels[level - 1], Lists::default());
            require_room::<Entry<W>>(below.items().len(), (tree.nbytes() + table.nbytes()) as u64, control)?;
            for list in 0..below.len() / 2 {
                if table.run_starts[((list + 1) << level) - 1] as usize <= list << level {
                    merged.extend(below.get(2 * list).iter().chain(below.get(2 * list + 1)));
                    merged.sort();
                    merged.dedup_by(|later: &mut Entry<W>, earlier| later.excess >= earlier.excess);
                }
                control.tick(1 + merged.len())?;
                lists.push(merged.drain(..));
            }
            table.levels.push(lists);
        }
        Ok(table)
    }

    /// The best entry in the run `start..end` that holds for the edge above `top`.
    fn best_in(&self, mut start: usize, mut end: usize, top: usize) -> W {
        let mut best = W::INFINITE;
        for lists in &self.levels {
            if start >= end {
                break;
            }
            for list in [(start % 2 == 1).then_some(start), (end % 2 == 1).then(|| end - 1)].into_iter().flatten() {
                let entries = lists.get(list);
                let valid = &entries[..entries.partition_point(|entry| entry.top as usize <= top)];
                best = valid.last().map_or(best, |entry| best.min(entry.excess));
            }
            (start, end) = (start.div_ceil(2), end / 2);
        }
        best
    }
}

impl<W: Length> Excesses<W> for EntryTable<W> {
    const TAG: &str = NAME;

    fn excess(&self, tree: &Preorder<W>, top: usize, mut target: usize) -> W {
        let mut best = W::INFINITE;
        while target >= top {
            let start = top.max(self.run_starts[target] as usize);
            best = best.min(self.best_in(start, target + 1, top));
            target = tree.parents[start] as usize;
        }
        best
    }

    fn stretch(&self) -> f64 {
        1.0 + self.epsilon
    }

    fn nbytes(&self) -> usize {
        size_of_val(&self.run_starts[..]) + self.levels.iter().map(Lists::nbytes).sum::<usize>()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value(self.epsilon)?;
        writer.lists(&self.levels[0])
    }
}
