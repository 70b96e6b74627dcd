//! What is kept of the scenarios: their ranking, and the worst case of each demand.

use std::cmp::Reverse;
use std::ops::Range;

use crate::codec::{Reader, Writer};
use crate::oracle::demands::{Harm, Run};
use crate::{Result, record};

/// Which total counts first. The other two follow in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Lost,
    Late,
    Delay,
}

/// The worse scenario sorts first, and of equals the one with the lower number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Graded {
    /// The totals in the [`Order`], with their bits inverted. They are never negative, so that reverses them.
    grades: [u64; 3],
    pub number: u64,
}
record!(Graded { grades: [u64; 3], number: u64 });

impl Graded {
    pub fn new(number: u64, Harm { lost, late, delay }: Harm, order: Order) -> Self {
        let mut grades = [lost, late, delay].map(|total| !total.to_bits());
        grades[..=order as usize].rotate_right(1);
        Self { grades, number }
    }

    pub fn harm(mut self, order: Order) -> Harm {
        self.grades[..=order as usize].rotate_left(1);
        let [lost, late, delay] = self.grades.map(|grade| f64::from_bits(!grade));
        Harm { lost, late, delay }
    }
}

/// For a range of slots, the most that each demand gains, and the first scenario in which it does.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Peaks {
    first_slot: usize,
    pub excesses: Vec<u128>,
    pub numbers: Vec<u64>,
}

impl Peaks {
    pub fn reset(&mut self, slots: Range<usize>) {
        self.first_slot = slots.start;
        self.excesses.clear();
        self.excesses.resize(slots.len(), 0);
        self.numbers.clear();
        self.numbers.resize(slots.len(), u64::MAX);
    }

    #[inline]
    fn raise(&mut self, slots: Range<usize>, offers: impl Iterator<Item = (u128, u64)>) {
        let slots = slots.start - self.first_slot..slots.end - self.first_slot;
        let peaks = self.excesses[slots.clone()].iter_mut().zip(&mut self.numbers[slots]);
        for ((peak, first), (excess, number)) in peaks.zip(offers) {
            if excess >= *peak && (excess, Reverse(number)) > (*peak, Reverse(*first)) {
                (*peak, *first) = (excess, number);
            }
        }
    }

    pub fn offer(&mut self, number: u64, runs: &[Run]) {
        runs.iter().for_each(|run| self.raise(run.range(), std::iter::repeat((run.excess, number))));
    }

    pub fn absorb(&mut self, other: &Self) {
        let offers = other.excesses.iter().copied().zip(other.numbers.iter().copied());
        self.raise(other.first_slot..other.first_slot + other.numbers.len(), offers);
    }
}

/// The findings of a [`Criticality`](super::Criticality), which can tell what they are.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    /// The scenarios that lose some volume.
    pub n_losing: u64,
    pub(super) ranking: Vec<Graded>,
    pub(super) peaks: Peaks,
}

impl Tally {
    pub(super) fn new(n_slots: usize) -> Self {
        let mut tally = Self::default();
        tally.peaks.reset(0..n_slots);
        tally
    }

    /// For the way back from another machine.
    pub fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.value(self.n_losing)?;
        writer.array(&self.ranking)?;
        writer.array(&self.peaks.excesses)?;
        writer.array(&self.peaks.numbers)
    }

    pub fn read(reader: &mut Reader) -> Result<Self> {
        let (n_losing, ranking, excesses): (_, _, Vec<u128>) = (reader.value()?, reader.array()?, reader.array()?);
        let numbers = reader.array_of(excesses.len(), "the worst cases")?;
        Ok(Self { n_losing, ranking, peaks: Peaks { first_slot: 0, excesses, numbers } })
    }
}
