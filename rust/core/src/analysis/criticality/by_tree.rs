//! All single candidates, and all pairs of them, on one tree at a time.
//!
//! A demand changes under two candidates only if one of them is on its route. It then fares as under that one alone,
//! unless the other is on its route too, or on its detour. So the toll of a pair is the sum of its members' tolls, and
//! only the few pairs that meet on a route or a detour need a correction.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::{Batch, Clerk, PIECES_PER_THREAD};
use crate::analysis::combinations;
use crate::analysis::kinds::Kinds;
use crate::graph::Lists;
use crate::oracle::demands::{Cutter, Run, Toll, Trace, Trees};
use crate::{Control, Result};

/// Where the trees are too few for the threads, each is shared between several.
pub fn run(trees: &Arc<dyn Trees>, kinds: &Kinds, batch: &Batch, control: &Control) -> Result<()> {
    let (n_trees, threads) = (trees.n_trees(), control.threads());
    let n_shares = if threads == 1 { 1 } else { (PIECES_PER_THREAD / batch.study.k * threads).div_ceil(n_trees) };
    let (n_pieces, worker) = (n_trees * n_shares, || Worker::new(trees.clone().cutter(), kinds, batch));
    control.for_each("", 0..n_pieces, worker, |worker, piece, control| {
        let [before, after] = [piece, piece + 1].map(|piece| (batch.len() * piece / n_pieces) as u64);
        (worker.quota, worker.counted) = (after - before, 0);
        worker.cutter.select(piece / n_shares, control)?;
        worker.clerk.peaks.reset(trees.slots(piece / n_shares));
        let share = Share { index: piece % n_shares, count: n_shares };
        if batch.study.k == 1 { worker.singles(share, control) } else { worker.pairs(share, control) }?;
        worker.clerk.finish();
        worker.count(1.0);
        Ok(())
    })
}

#[derive(Clone, Copy)]
struct Share {
    index: usize,
    count: usize,
}

/// Two kinds that meet, the lower first, and whether each is on the other's detours.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    kinds: [u32; 2],
    is_on_detour: [bool; 2],
}

struct Worker<'a, 'b> {
    kinds: &'a Kinds,
    clerk: Clerk<'a, 'b>,
    cutter: Box<dyn Cutter>,
    runs: Vec<Run>,
    /// This piece's part of the progress, and how much of it is counted.
    quota: u64,
    counted: u64,
}

impl<'a, 'b> Worker<'a, 'b> {
    fn new(cutter: Box<dyn Cutter>, kinds: &'a Kinds, batch: &'a Batch<'a, 'b>) -> Self {
        Self { kinds, clerk: Clerk::new(batch), cutter, runs: Vec::new(), quota: 0, counted: 0 }
    }

    #[inline]
    fn count(&mut self, fraction: f64) {
        let counted = (self.quota as f64 * fraction) as u64;
        if counted > self.counted {
            self.clerk.batch.done.fetch_add(counted - std::mem::replace(&mut self.counted, counted), Ordering::Relaxed);
        }
    }

    fn singles(&mut self, share: Share, control: &Control) -> Result<()> {
        let (kinds, batch) = (self.kinds, self.clerk.batch);
        for kind in (share.index..kinds.len()).step_by(share.count) {
            let mut members = kinds.members.get(kind).iter().map(|&member| u64::from(member));
            let Some(number) = members.find(|number| batch.numbers.contains(number)) else { continue };
            if self.cutter.fail(kinds.parts.get(kind), &mut self.runs, control)? {
                let toll = self.clerk.note(number, &self.runs);
                self.clerk.add(batch.len() + kind, toll);
                self.count(kind as f64 / kinds.len() as f64);
            }
        }
        control.tick(kinds.len())
    }

    fn pairs(&mut self, share: Share, control: &Control) -> Result<()> {
        let (kinds, batch) = (self.kinds, self.clerk.batch);
        let (mut alone, mut hit_slots) = (vec![Toll::default(); kinds.len()], Lists::default());
        let (mut meetings, mut trace, mut parts) = (Vec::new(), Trace::default(), Vec::new());
        for (kind, toll) in (0..kinds.len() as u32).zip(&mut alone) {
            if !self.cutter.fail(kinds.parts.get(kind as usize), &mut self.runs, control)? {
                hit_slots.push([]);
                continue;
            }
            // No second failure makes a demand better off, so this is a worst case in the kind's first pair too.
            let first_pair = u64::from(kinds.members.get(kind as usize)[0]).saturating_sub(1);
            *toll = self.clerk.note(first_pair, &self.runs);
            self.clerk.add(batch.len() + kind as usize, if share.index == 0 { *toll } else { Toll::default() });
            self.count(0.5 * f64::from(kind) / kinds.len() as f64);
            self.cutter.trace(&mut trace);
            hit_slots.push(trace.slots.iter().cloned());
            for (parts, on_detour) in [(&trace.above, false), (&trace.detours, true)] {
                for &other in parts.iter().flat_map(|&part| &kinds.by_part[part]) {
                    let pair = [kind.min(other), kind.max(other)];
                    if (kind + other) as usize % share.count == share.index && self.scenarios(pair).next().is_some() {
                        meetings
                            .push(Meeting { kinds: pair, is_on_detour: pair.map(|each| on_detour && each == other) });
                    }
                }
                control.tick(8 * parts.len())?;
            }
        }
        meetings.sort_unstable();
        let mut met = 0;
        for same in meetings.chunk_by(|a, b| a.kinds == b.kinds) {
            let (pair, [a, b]) = (same[0].kinds, same[0].kinds.map(|kind| kind as usize));
            // It only hits demands that the other hits as well, and none of their detours.
            let adds_nothing = |side: usize, own: usize, other: usize| {
                !same.iter().any(|meeting| meeting.is_on_detour[side])
                    && is_within(hit_slots.get(own), hit_slots.get(other))
            };
            let correction = if adds_nothing(0, a, b) {
                -alone[a]
            } else if adds_nothing(1, b, a) {
                -alone[b]
            } else {
                parts.clear();
                parts.extend(kinds.parts.get(a).iter().chain(kinds.parts.get(b)));
                self.cutter.fail(&parts, &mut self.runs, control)?;
                let first = self.scenarios(pair).min().unwrap_or(u64::MAX);
                self.clerk.note(first, &self.runs) + -(alone[a] + alone[b])
            };
            self.scenarios(pair).for_each(|number| self.clerk.add((number - batch.numbers.start) as usize, correction));
            met += same.len();
            self.count(0.5 + 0.5 * met as f64 / meetings.len() as f64);
        }
        Ok(())
    }

    /// Those of the batch that have a candidate of each of two kinds.
    fn scenarios(&self, [a, b]: [u32; 2]) -> impl Iterator<Item = u64> + use<'a> {
        let (members, n, numbers) = (&self.kinds.members, self.kinds.of_candidate.len(), &self.clerk.batch.numbers);
        let with = move |&one: &u32| {
            let others = members.get(b as usize).iter().filter(move |&&other| a != b || one < other);
            others.map(move |&other| combinations::rank_pair(n, one.min(other), one.max(other)))
        };
        members.get(a as usize).iter().flat_map(with).filter(|number| numbers.contains(number))
    }
}

fn is_within(inner: &[Range<u32>], outer: &[Range<u32>]) -> bool {
    inner.iter().all(|inner| {
        let last_before = outer.partition_point(|outer| outer.start <= inner.start).checked_sub(1);
        last_before.is_some_and(|at| inner.end <= outer[at].end)
    })
}
