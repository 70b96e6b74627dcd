//! The least value in a range, in constant time and linear space.

use std::ops::Range;

const BLOCK: usize = u32::BITS as usize;

pub struct RangeMin {
    values: Vec<u32>,
    /// The slots of a block, up to each slot, whose value no later one up to there undercuts.
    leaders: Vec<u32>,
    /// `spans[k][b]` is the best slot in the 2ᵏ blocks from `b` on.
    spans: Vec<Vec<u32>>,
}

impl RangeMin {
    /// At most.
    pub const BYTES_PER_VALUE: usize = 12;

    pub fn new(values: Vec<u32>) -> Self {
        let (mut leaders, mut blocks) = (Vec::with_capacity(values.len()), Vec::new());
        for (block, start) in values.chunks(BLOCK).zip((0..).step_by(BLOCK)) {
            let mut mask = 0u32;
            for (slot, &value) in block.iter().enumerate() {
                while let Some(last) = mask.checked_ilog2().filter(|&last| block[last as usize] > value) {
                    mask ^= 1 << last;
                }
                mask |= 1 << slot;
                leaders.push(mask);
            }
            blocks.push(start + mask.trailing_zeros());
        }
        let mut spans = vec![blocks];
        while let (below, half) = (&spans[spans.len() - 1], 1 << (spans.len() - 1))
            && below.len() > half
        {
            let better = |(&left, &right)| std::cmp::min_by_key(left, right, |&slot: &u32| values[slot as usize]);
            spans.push(below.iter().zip(&below[half..]).map(better).collect());
        }
        Self { values, leaders, spans }
    }

    /// The least value in a range that is not empty, and a slot that holds it.
    #[inline]
    pub fn least(&self, range: Range<usize>) -> (u32, usize) {
        let entry = |slot: usize| (self.values[slot], slot);
        let in_block = |first: usize, last: usize| {
            entry(first + (self.leaders[last] >> (first % BLOCK)).trailing_zeros() as usize)
        };
        let (first, last) = (range.start, range.end - 1);
        let (first_block, last_block) = (first / BLOCK, last / BLOCK);
        if first_block == last_block {
            return in_block(first, last);
        }
        let fringes = in_block(first, first | (BLOCK - 1)).min(in_block(last_block * BLOCK, last));
        let Some(level) = (last_block - first_block - 1).checked_ilog2() else { return fringes };
        let spans = &self.spans[level as usize];
        fringes.min(entry(spans[first_block + 1] as usize)).min(entry(spans[last_block - (1 << level)] as usize))
    }

    pub fn nbytes(&self) -> usize {
        2 * size_of_val(&self.values[..]) + self.spans.iter().map(|spans| size_of_val(&spans[..])).sum::<usize>()
    }
}

#[cfg(test)]
#[test]
fn every_range_has_its_least_value() {
    let mut random = crate::run::Random::new(0);
    for (len, bound) in [(0, 1), (1, 1), (32, 5), (97, 1000), (160, 3), (330, 1000)] {
        let values: Vec<u32> = (0..len).map(|_| random.below(bound) as u32).collect();
        let index = RangeMin::new(values.clone());
        for range in (0..len).flat_map(|start| (start + 1..=len).map(move |end| start..end)) {
            let (value, slot) = index.least(range.clone());
            assert!(range.contains(&slot) && values[slot] == value);
            assert_eq!(Some(&value), values[range].iter().min());
        }
    }
}
