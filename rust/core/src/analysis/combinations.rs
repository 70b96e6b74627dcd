//! The sets of k out of n, numbered in lexicographic order.

use std::ops::Range;

use crate::{Error, Result};

/// The number of sets of `k` out of `n`, unless that is 2⁶³ or more.
pub(super) fn count(n: usize, k: usize) -> Option<u64> {
    let Some(others) = n.checked_sub(k) else { return Some(0) };
    // The partial products only grow, so none overflows unless the result does.
    (0..k.min(others)).try_fold(1, |count, taken| {
        let next = u128::from(count) * (n - taken) as u128 / (taken + 1) as u128;
        (next < 1 << 63).then_some(next as u64)
    })
}

/// The same for a user's `k` and `n` candidates.
pub(super) fn checked_count(n: usize, k: usize) -> Result<u64> {
    if !(1..=n).contains(&k) {
        return Err(Error::Query(format!("k must be from 1 to the number of candidates, which is {n}, not {k}")));
    }
    count(n, k).ok_or_else(|| {
        Error::Resource(format!(
            "{k} of {n} candidates make more than 9e18 scenarios, which is too many to finish; lower k, give fewer \
             candidates, or sample them with simulate"
        ))
    })
}

pub(super) fn check_range(range: &Range<u64>, count: u64) -> Result<()> {
    if range.start <= range.end && range.end <= count {
        return Ok(());
    }
    Err(Error::Query(format!("there are no scenarios {range:?} among {count}")))
}

/// The number of the set of two whose `first` member is below its `second`.
#[inline]
pub(super) fn rank_pair(n: usize, first: u32, second: u32) -> u64 {
    let (n, first, second) = (n as u64, u64::from(first), u64::from(second));
    first * (2 * n - first - 1) / 2 + second - first - 1
}

/// Fills `members` with the set that has this `number`, which is below the count.
pub(super) fn unrank(n: usize, number: u64, members: &mut [u32]) {
    let k = members.len();
    let sets = |n, k| count(n, k).unwrap_or(u64::MAX);
    // The sets after this one are, for each position, those that first differ there by a later member.
    let (mut after, mut later) = (sets(n, k) - 1 - number, n);
    for (position, member) in members.iter_mut().enumerate() {
        let (mut low, mut high) = (k - position - 1, later);
        while high - low > 1 {
            let middle = low.midpoint(high);
            if sets(middle, k - position) <= after { low = middle } else { high = middle }
        }
        later = low;
        after -= sets(later, k - position);
        *member = (n - 1 - later) as u32;
    }
}

/// Moves on to the next set, if there is one.
#[inline]
pub(super) fn next(n: usize, members: &mut [u32]) {
    match members.last_mut() {
        Some(last) if (*last as usize) < n - 1 => *last += 1,
        _ => next_family(n, members),
    }
}

/// Moves on to the first set whose members before the last one differ, if there is such a set.
pub(super) fn next_family(n: usize, members: &mut [u32]) {
    let k = members.len();
    if let Some(position) = (0..k - 1).rfind(|&position| (members[position] as usize) < n - k + position) {
        let first = members[position] + 1;
        members[position..].iter_mut().zip(first..).for_each(|(member, next)| *member = next);
    }
}
