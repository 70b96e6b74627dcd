//! Distances from a root under one failure, within 1 + ε (after Bilò, Gualà, Leucci and Proietti).
//!
//! A detour that reaches a vertex z around the edge above `top` also avoids every tree edge from there down to z, and
//! serves all of z's subtree. Such an *entry* is stored only where those before it are more than 1 + ε too long. A
//! query takes the best entry on the tree path from the failed edge to the target that starts at or above that edge.

use super::{Detours, Preorder};
use crate::codec::{Reader, Record, Writer};
use crate::graph::{Direction, Length, Lists, Network};
use crate::run::bytes_of;
use crate::{Control, Error, Result, record};

const EDGES_PER_REPORT: usize = 256;

/// For entries that are all there is to an index: how to word a refusal. Their build also reports its progress.
#[derive(Clone, Copy)]
pub struct Standalone {
    pub name: &'static str,
    pub advice: &'static str,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Entry<W, T> {
    top: u32,
    excess: W,
    origin: T,
}
record!(Entry<W, T> { top: u32, excess: W, origin: T });

/// What an entry answers. The shorter one sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Detour<W, T> {
    pub excess: W,
    origin: T,
}

/// Each entry may keep a `T` that tells where its detour starts.
pub struct Entries<W, T = ()> {
    /// Where the run of consecutive positions starts that leads down to each position.
    run_starts: Vec<u32>,
    /// A segment tree. List `i` of level `k` has the entries at the positions `i·2ᵏ..(i + 1)·2ᵏ` that no other one
    /// there beats in both respects; or none, if those positions are no run. Each is by rising `top`.
    levels: Vec<Lists<Entry<W, T>>>,
}

impl<W: Length, T: Record + Ord + Default> Entries<W, T> {
    /// `origin` gets the `top` and the position of each entry.
    pub fn find(
        network: &Network<W>,
        tree: &Preorder<W>,
        epsilon: f64,
        mut origin: impl FnMut(usize, usize) -> Result<T>,
        standalone: Option<Standalone>,
        control: &Control,
    ) -> Result<Self> {
        let mut detours = Detours::new(network, tree, Direction::Forward);
        // By position: the excess of its last entry, and the least of those on the path from the failed edge.
        let (mut own, mut best) = (vec![W::INFINITE; tree.len()], vec![W::INFINITE; tree.len()]);
        let mut entries: Vec<(u32, Entry<W, T>)> = Vec::new();
        for top in 1..tree.len() {
            if standalone.is_some() && top.is_multiple_of(EDGES_PER_REPORT) {
                control.report("finding detours", top as u64, tree.len() as u64)?;
            }
            best[tree.parents[top] as usize] = W::INFINITE;
            for (target, &excess) in (top..).zip(detours.without(top, control)?) {
                best[target] = own[target].min(best[tree.parents[target] as usize]);
                if excess >= best[target] {
                    continue;
                }
                let error = (best[target] - excess).units() as f64;
                if best[target].is_finite() && error <= epsilon * (tree.distances[target] + excess).units() as f64 {
                    continue;
                }
                if entries.len() == entries.capacity() {
                    let room = (entries.len() * 3 / 2).max(tree.len());
                    require_room::<(u32, [Entry<W, T>; 2])>(room, Detours::bytes_needed(network), standalone, control)?;
                    entries.reserve_exact(room - entries.len());
                }
                entries.push((target as u32, Entry { top: top as u32, excess, origin: origin(top, target)? }));
                (own[target], best[target]) = (excess, excess);
            }
        }
        let lists = Lists::group(tree.len(), entries.iter().map(|&(target, entry)| (target as usize, entry)));
        drop((entries, detours));
        Self::new(tree, lists, standalone, control)
    }

    fn new(
        tree: &Preorder<W>,
        entries: Lists<Entry<W, T>>,
        standalone: Option<Standalone>,
        control: &Control,
    ) -> Result<Self> {
        let mut run_starts: Vec<u32> = (0..tree.len() as u32).collect();
        for position in (1..tree.len()).filter(|&position| tree.parents[position] as usize == position - 1) {
            run_starts[position] = run_starts[position - 1];
        }
        let longest_run = run_starts.iter().zip(1u32..).map(|(start, end)| end - start).max().unwrap_or(1);
        let (mut table, mut merged) = (Self { run_starts, levels: vec![entries] }, Vec::new());
        for level in 1..=longest_run.ilog2() as usize {
            let (below, mut lists) = (&table.levels[level - 1], Lists::default());
            let used = (tree.nbytes() + table.nbytes()) as u64;
            require_room::<Entry<W, T>>(below.items().len(), used, standalone, control)?;
            for list in 0..below.len() / 2 {
                if table.run_starts[((list + 1) << level) - 1] as usize <= list << level {
                    merged.extend(below.get(2 * list).iter().chain(below.get(2 * list + 1)));
                    merged.sort();
                    merged.dedup_by(|later: &mut Entry<W, T>, earlier| later.excess >= earlier.excess);
                }
                control.tick(1 + merged.len())?;
                lists.push(merged.drain(..));
            }
            lists.shrink_to_fit();
            table.levels.push(lists);
        }
        Ok(table)
    }

    /// The best entry in the run `start..end` that holds for the edge above `top`.
    fn best_in(&self, mut start: usize, mut end: usize, top: usize) -> Detour<W, T> {
        let mut best = Detour { excess: W::INFINITE, origin: T::default() };
        for lists in &self.levels {
            if start >= end {
                break;
            }
            for list in [(start % 2 == 1).then_some(start), (end % 2 == 1).then(|| end - 1)].into_iter().flatten() {
                let entries = lists.get(list);
                let valid = &entries[..entries.partition_point(|entry| entry.top as usize <= top)];
                best = valid.last().map_or(best, |&Entry { excess, origin, .. }| best.min(Detour { excess, origin }));
            }
            (start, end) = (start.div_ceil(2), end / 2);
        }
        best
    }

    /// That of the best entry for `target`, which is in the subtree of `top`.
    pub fn best(&self, tree: &Preorder<W>, top: usize, mut target: usize) -> Detour<W, T> {
        let mut best = Detour { excess: W::INFINITE, origin: T::default() };
        while target >= top {
            let start = top.max(self.run_starts[target] as usize);
            best = best.min(self.best_in(start, target + 1, top));
            target = tree.parents[start] as usize;
        }
        best
    }

    /// The length to any `target` without the edge above `top`, and the origin of the detour if it needs one.
    pub fn look_up(&self, tree: &Preorder<W>, top: Option<usize>, target: usize) -> (W, Option<T>) {
        let detour = top.filter(|&top| tree.subtree(top).contains(&target)).map(|top| self.best(tree, top, target));
        let excess = detour.map_or(W::ZERO, |detour| detour.excess);
        (tree.distances[target].plus(excess), detour.map(|detour| detour.origin))
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.run_starts[..]) + self.levels.iter().map(Lists::nbytes).sum::<usize>()
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.lists(&self.levels[0])
    }

    pub fn load(
        reader: &mut Reader,
        tree: &Preorder<W>,
        is_origin: impl Fn(&T) -> bool,
        standalone: Option<Standalone>,
    ) -> Result<Self> {
        let entries = reader.lists_where(tree.len(), "the entries", |entry: &Entry<W, T>| is_origin(&entry.origin))?;
        Self::new(tree, entries, standalone, reader.control())
    }
}

fn require_room<T>(count: usize, used: u64, standalone: Option<Standalone>, control: &Control) -> Result<()> {
    if count > Lists::<T>::MAX_ITEMS {
        return Err(Error::Resource("a table of detours would have more than 2**32 entries; raise epsilon".into()));
    }
    let Some(Standalone { name, advice }) = standalone else { return Ok(()) };
    control.require_memory(used + bytes_of::<T>(count), name, advice)
}
