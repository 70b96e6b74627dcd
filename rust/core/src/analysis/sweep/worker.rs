//! One thread's walk through the families of its chunks.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use super::{Sweep, Tally};
use crate::analysis::evaluator::Evaluation;
use crate::analysis::{Findings, Keep, Ranked, combinations};
use crate::oracle::exact::Worst;
use crate::{Control, Edge, Result};

/// A family is asked about one by one if no more than this is left of it. Also the length of its first stint.
const FEW: usize = 8;
/// Findings that a thread collects before it hands them in.
const BATCH: usize = 1024;

pub(super) struct Worker<'a> {
    sweep: &'a Sweep,
    tally: &'a Mutex<Tally>,
    done: &'a AtomicU64,
    evaluation: Evaluation<'a>,
    /// `before` follows the tally.
    keep: Keep,
    members: Vec<u32>,
    found: Findings,
    /// Disconnecting scenarios from this number on are only counted.
    listed_below: u64,
    threats: Vec<Edge>,
    /// The candidates that can take the `proven` family to its floor, rising.
    suspects: Vec<u32>,
    proven: Option<Proven>,
}

struct Proven {
    family: Vec<u32>,
    floor: f64,
}

impl<'a> Worker<'a> {
    pub fn new(sweep: &'a Sweep, keep: Keep, tally: &'a Mutex<Tally>, done: &'a AtomicU64) -> Self {
        Self {
            sweep,
            tally,
            done,
            evaluation: sweep.evaluator.start(),
            keep,
            members: vec![0; sweep.k],
            found: Findings::default(),
            listed_below: if keep.disconnecting == Some(0) { 0 } else { u64::MAX },
            threats: Vec::new(),
            suspects: Vec::new(),
            proven: None,
        }
    }

    pub fn chunk(&mut self, numbers: Range<u64>, control: &Control) -> Result<()> {
        let (n, mut number) = (self.sweep.evaluator.candidates.len(), numbers.start);
        combinations::unrank(n, number, &mut self.members);
        self.hand_in()?;
        while number < numbers.end {
            let first = self.members[self.sweep.k - 1];
            let length = (n as u64 - u64::from(first)).min(numbers.end - number);
            self.family(number, first..first + length as u32, control)?;
            self.hand_in()?;
            control.tick(self.sweep.k)?;
            number += length;
            combinations::next_family(n, &mut self.members);
        }
        Ok(())
    }

    /// The scenarios from `number` on, which end in each of `lasts`.
    fn family(&mut self, number: u64, lasts: Range<u32>, control: &Control) -> Result<()> {
        if self.is_doomed(lasts.len(), control)? {
            self.done.fetch_add(lasts.len() as u64, Ordering::Relaxed);
            self.note_disconnecting(number..number + lasts.len() as u64);
            return Ok(());
        }
        let number_of = |last: u32| number + u64::from(last - lasts.start);
        // The floor rises along the way and clears more candidates, so they are sifted again after ever longer stints.
        let (mut next, mut stint) = (lasts.start, FEW);
        while next < lasts.end {
            let is_sifted = self.sift(self.keep.floor(number_of(next)), (lasts.end - next) as usize, control)?;
            let first_suspect = self.suspects.partition_point(|&suspect| suspect < next);
            for step in 0..stint {
                let suspect = if is_sifted { self.suspects.get(first_suspect + step).copied() } else { Some(next) };
                let last = suspect.filter(|&last| last < lasts.end);
                if let Some(last) = last {
                    self.scenario(number_of(last), last, control)?;
                }
                let reached = last.map_or(lasts.end, |last| last + 1);
                self.done.fetch_add(u64::from(reached - next), Ordering::Relaxed);
                next = reached;
                if next == lasts.end {
                    break;
                }
            }
            stint *= 2;
        }
        Ok(())
    }

    /// Whether the members that the family shares are known to disconnect all of it.
    fn is_doomed(&mut self, family_size: usize, control: &Control) -> Result<bool> {
        let shared = self.sweep.k - 1;
        for position in 0..shared {
            if self.is_fatal(self.members[position], control)? {
                return Ok(true);
            }
        }
        let is_worth_asking = shared > 1 && family_size > FEW && !self.sweep.is_fatal.is_empty();
        Ok(is_worth_asking && self.evaluation.disconnects(&self.members[..shared], control)?)
    }

    fn is_fatal(&mut self, candidate: u32, control: &Control) -> Result<bool> {
        let Some(known) = self.sweep.is_fatal.get(candidate as usize) else { return Ok(false) };
        if let Some(&is_fatal) = known.get() {
            return Ok(is_fatal);
        }
        let is_fatal = self.evaluation.disconnects(&[candidate], control)?;
        Ok(*known.get_or_init(|| is_fatal))
    }

    /// Whether only `suspects` can take this family to `floor`.
    fn sift(&mut self, floor: f64, left: usize, control: &Control) -> Result<bool> {
        let (sweep, shared) = (self.sweep, &self.members[..self.sweep.k - 1]);
        let proven = self.proven.as_ref().filter(|proven| proven.family == shared).map(|proven| proven.floor);
        let is_hopeless = floor == 0.0 || sweep.compound.len() == sweep.evaluator.candidates.len();
        if proven == Some(floor) || left <= FEW || is_hopeless {
            return Ok(proven.is_some_and(|proven| proven <= floor));
        }
        self.proven = None;
        if !self.evaluation.threats(shared, floor, &mut self.threats, control)? {
            return Ok(false);
        }
        self.suspects.clone_from(&sweep.compound);
        self.suspects.extend(self.threats.iter().flat_map(|&edge| &sweep.by_edge[edge]));
        self.suspects.sort_unstable();
        self.suspects.dedup();
        self.proven = Some(Proven { family: shared.to_vec(), floor });
        Ok(true)
    }

    fn scenario(&mut self, number: u64, last: u32, control: &Control) -> Result<()> {
        self.members[self.sweep.k - 1] = last;
        let floor = self.keep.floor(number);
        let verdict = match self.is_fatal(last, control)? {
            true => Some(Worst { value: f64::INFINITY, pair: None }),
            false => self.evaluation.worst(&self.members, floor, control)?,
        };
        match verdict {
            Some(Worst { value: f64::INFINITY, .. }) => self.note_disconnecting(number..number + 1),
            Some(Worst { value, pair }) => self.found.ranking.push(Ranked { number, value, pair }),
            None => {}
        }
        let raises_floor = self.keep.top.is_some() && !self.found.ranking.is_empty();
        if raises_floor || self.found.ranking.len() + self.found.disconnecting.len() >= BATCH {
            self.hand_in()?;
        }
        Ok(())
    }

    fn note_disconnecting(&mut self, numbers: Range<u64>) {
        self.found.n_disconnecting += numbers.end - numbers.start;
        self.found.disconnecting.extend(numbers.start..numbers.end.min(self.listed_below));
    }

    /// Adds this thread's findings to the tally, and learns from it what is still worth keeping.
    fn hand_in(&mut self) -> Result<()> {
        let mut tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
        self.found.ranking.drain(..).for_each(|ranked| tally.ranking.offer(ranked));
        self.found.disconnecting.drain(..).for_each(|number| tally.disconnecting.offer(number));
        tally.n_disconnecting += std::mem::take(&mut self.found.n_disconnecting);
        self.keep.before = tally.ranking.last().or(self.keep.before);
        self.listed_below = tally.disconnecting.last().unwrap_or(self.listed_below);
        match tally.max_memory {
            Some(_) => {
                Sweep::require_room(tally.ranking.len() as u64, &Control::new().with_max_memory(tally.max_memory))
            }
            None => Ok(()),
        }
    }
}
