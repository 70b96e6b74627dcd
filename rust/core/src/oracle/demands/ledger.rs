//! Volumes and limits by slot, and the totals of a scenario.

use std::cmp::Reverse;
use std::ops::{Add, Neg, Range};

use crate::graph::{Length, Scale};
use crate::{Control, Result};

/// The demand in each slot, and its intact distance in units.
pub(super) struct Slots {
    pub demands: Vec<u32>,
    pub intact: Vec<u128>,
}

/// Slots whose demands all gain the same distance.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub slots: Range<u32>,
    /// In units, and more than zero. Infinite if they are lost.
    pub excess: u128,
}

impl Run {
    /// For one slot, if its distance has grown.
    pub fn of(slot: u32, before: u128, after: u128) -> Option<Self> {
        (after > before)
            .then(|| Self { slots: slot..slot + 1, excess: if after.is_finite() { after - before } else { after } })
    }

    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.slots.start as usize..self.slots.end as usize
    }
}

/// What a scenario does to all demands.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Harm {
    /// The volume that had a route and has none.
    pub lost: f64,
    /// The volume that keeps a route, but one above its limit.
    pub late: f64,
    /// The sum of volume times added distance, over the demands that keep a route.
    pub delay: f64,
}

/// A change of [`Harm`], in units. Sums wrap, so a change may be negative as long as the total is not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Toll {
    lost: u64,
    late: u64,
    /// For the low and the high 64 bits of the distances.
    delay: [u128; 2],
}

impl Add for Toll {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let delay = [0, 1].map(|half| self.delay[half].wrapping_add(other.delay[half]));
        Self { lost: self.lost.wrapping_add(other.lost), late: self.late.wrapping_add(other.late), delay }
    }
}

impl Neg for Toll {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self {
            lost: self.lost.wrapping_neg(),
            late: self.late.wrapping_neg(),
            delay: self.delay.map(u128::wrapping_neg),
        }
    }
}

#[derive(Default)]
pub struct Limits {
    /// By demand.
    pub given: Vec<f64>,
    /// By slot, the least excess that is late.
    slack: Vec<u128>,
    late_when_intact: u64,
}

impl Limits {
    pub fn nbytes(&self) -> usize {
        size_of_val(&self.given[..]) + size_of_val(&self.slack[..])
    }
}

pub(super) struct Ledger {
    pub slots: Slots,
    /// The volume of all slots before each.
    volume_before: Vec<u64>,
    volume_scale: Scale,
    length_scale: Scale,
    longest: Option<(u128, Reverse<u32>)>,
}

impl Ledger {
    pub fn new(length_scale: Scale, slots: Slots, volumes: &[f64], control: &Control) -> Result<Self> {
        let (volume_scale, mut total) = (Scale::fit_amounts(volumes), 0);
        let mut volume_before = Vec::with_capacity(slots.demands.len() + 1);
        volume_before.push(0);
        for &demand in &slots.demands {
            total += volumes.get(demand as usize).map_or(1, |&volume| volume_scale.encode(volume) as u64);
            volume_before.push(total);
            control.tick(4)?;
        }
        let routed = slots.intact.iter().zip(&slots.demands).filter(|(distance, _)| distance.is_finite());
        let longest = routed.map(|(&distance, &demand)| (distance, Reverse(demand))).max();
        Ok(Self { slots, volume_before, volume_scale, length_scale, longest })
    }

    pub fn limits(&self, given: Vec<f64>, control: &Control) -> Result<Limits> {
        let mut limits = Limits { slack: Vec::with_capacity(given.len()), given, late_when_intact: 0 };
        for (slot, (&demand, &intact)) in self.slots.demands.iter().zip(&self.slots.intact).enumerate() {
            let Some(&limit) = limits.given.get(demand as usize) else { break };
            let slack = self.length_scale.least_above(limit).minus(intact);
            limits.late_when_intact += if slack == 0 && intact.is_finite() { self.volume(slot..slot + 1) } else { 0 };
            limits.slack.push(slack);
            control.tick(16)?;
        }
        Ok(limits)
    }

    #[inline]
    fn volume(&self, slots: Range<usize>) -> u64 {
        self.volume_before[slots.end] - self.volume_before[slots.start]
    }

    /// The volume of the slots in `run` whose slack passes `test`.
    #[inline]
    fn volume_where(&self, run: &Run, limits: &Limits, test: impl Fn(u128) -> bool) -> u64 {
        let slacks = limits.slack.get(run.range()).unwrap_or_default();
        let volumes = self.volume_before[run.range().start..].windows(2);
        slacks.iter().zip(volumes).map(|(&slack, ends)| u64::from(test(slack)) * (ends[1] - ends[0])).sum()
    }

    pub fn toll(&self, runs: &[Run], limits: &Limits) -> Toll {
        let mut toll = Toll::default();
        for run in runs {
            let volume = self.volume(run.range());
            if run.excess.is_finite() {
                let newly_late = self.volume_where(run, limits, |slack| slack.wrapping_sub(1) < run.excess);
                toll.late = toll.late.wrapping_add(newly_late);
                toll.delay[0] += u128::from(volume) * u128::from(run.excess as u64);
                toll.delay[1] += u128::from(volume) * (run.excess >> 64);
            } else {
                toll.lost += volume;
                toll.late = toll.late.wrapping_sub(self.volume_where(run, limits, |slack| slack == 0));
            }
        }
        toll
    }

    #[inline]
    pub fn harm(&self, Toll { lost, late, delay: [low, high] }: Toll, limits: &Limits) -> Harm {
        let product = |units| self.length_scale.decode_product(self.volume_scale, units);
        let whole = high.checked_mul(1 << 64).and_then(|high| high.checked_add(low));
        Harm {
            lost: self.volume_scale.decode(lost),
            late: self.volume_scale.decode(late.wrapping_add(limits.late_when_intact)),
            delay: whole.map_or_else(|| product(high + (low >> 64)) * 2f64.powi(64), product),
        }
    }

    /// The largest distance after `runs`, and the first demand that has it.
    pub fn longest(&self, runs: &[Run]) -> Option<(u128, u32)> {
        let Slots { demands, intact } = &self.slots;
        let changed = runs.iter().flat_map(|run| run.range().map(|slot| (slot, run.excess)));
        let changed = changed.map(|(slot, excess)| (intact[slot].plus(excess), Reverse(demands[slot])));
        changed.max().max(self.longest).map(|(distance, demand)| (distance, demand.0))
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.slots.demands[..])
            + size_of_val(&self.slots.intact[..])
            + size_of_val(&self.volume_before[..])
    }
}
