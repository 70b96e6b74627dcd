//! The sets of k out of n, numbered in lexicographic order.

/// The number of sets of `k` out of `n`, unless that is 2⁶³ or more.
pub(super) fn count(n: usize, k: usize) -> Option<u64> {
    let Some(others) = n.checked_sub(k) else { return Some(0) };
    // The partial products only grow, so none overflows unless the result does.
    (0..k.min(others)).try_fold(1, |count, taken| {
        let next = u128::from(count) * (n - taken) as u128 / (taken + 1) as u128;
        (next < 1 << 63).then_some(next as u64)
    })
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

/// Moves on to the first set whose members before the last one differ, if there is such a set.
pub(super) fn next_family(n: usize, members: &mut [u32]) {
    let k = members.len();
    if let Some(position) = (0..k - 1).rfind(|&position| (members[position] as usize) < n - k + position) {
        let first = members[position] + 1;
        members[position..].iter_mut().zip(first..).for_each(|(member, next)| *member = next);
    }
}
