//! The first of a list of points that lies in a rectangle, in logarithmic time.
//!
//! A wavelet matrix: level 0 has the points by x, and each further level moves those with a 0 in the next bit of y to
//! the front. Points whose y agree so far stay together, so a rectangle falls into a few ranges on each level.

use std::ops::Range;

use crate::tree::RangeMin;
use crate::{Control, Result};

struct Level {
    points: RangeMin,
    /// For every 32 slots: which have a 1 in this level's bit, and how many before them do.
    ones: Vec<(u32, u32)>,
    zeros: usize,
}

impl Level {
    /// Where a range's points with a 0 and with a 1 are on the next level.
    #[inline]
    fn split(&self, slots: Range<usize>) -> [Range<usize>; 2] {
        let [start, end] = [slots.start, slots.end].map(|slot| {
            let (bits, before) = self.ones[slot / 32];
            (before + (bits & ((1 << (slot % 32)) - 1)).count_ones()) as usize
        });
        [slots.start - start..slots.end - end, self.zeros + start..self.zeros + end]
    }
}

pub struct Rectangles {
    /// How many points lie left of each x.
    left_of: Vec<u32>,
    ys: Vec<u32>,
    levels: Vec<Level>,
}

/// The slots of a level whose points have a y from `lowest` on that agrees with it in the bits so far.
pub struct Strip {
    level: usize,
    slots: Range<usize>,
    lowest: usize,
}

impl Rectangles {
    pub fn bytes_needed(n_points: usize, side: usize) -> u64 {
        (n_points as u64 * (RangeMin::BYTES_PER_VALUE as u64) * (bits(side) as u64 + 2)) + 4 * side as u64
    }

    /// Both coordinates of each point are below `side`.
    pub fn new(points: &[[u32; 2]], side: usize, control: &Control) -> Result<Self> {
        let mut left_of = vec![0; side + 1];
        points.iter().for_each(|&[x, _]| left_of[x as usize + 1] += 1);
        (0..side).for_each(|x| left_of[x + 1] += left_of[x]);
        let ys: Vec<u32> = points.iter().map(|&[_, y]| y).collect();
        let mut order: Vec<u32> = (0..points.len() as u32).collect();
        order.sort_by_key(|&point| points[point as usize][0]);
        let mut levels = Vec::new();
        for bits_left in (0..=bits(side)).rev() {
            let is_one = |&point: &u32| (u64::from(ys[point as usize]) << 1) >> bits_left & 1 == 1;
            let (mut ones, mut count) = (Vec::new(), 0);
            for chunk in order.chunks(32).chain([&[][..]]) {
                let bits = chunk.iter().rev().fold(0, |bits, point| bits << 1 | u32::from(is_one(point)));
                ones.push((bits, count));
                count += bits.count_ones();
            }
            let (back, mut next): (Vec<u32>, Vec<u32>) = order.iter().partition(|point| is_one(point));
            let zeros = next.len();
            next.extend(back);
            next.shrink_to_fit();
            levels.push(Level { points: RangeMin::new(std::mem::replace(&mut order, next)), ones, zeros });
            control.tick(points.len())?;
        }
        Ok(Self { left_of, ys, levels })
    }

    /// The lowest-numbered point in `xs` × `ys` that `is_usable`. Each unusable one in there costs as much as the query.
    pub fn first(
        &self,
        [xs, ys]: [Range<usize>; 2],
        is_usable: impl Fn(usize) -> bool,
        stack: &mut Vec<Strip>,
    ) -> Option<usize> {
        let mut best = u32::MAX;
        stack.push(Strip {
            level: 0,
            slots: self.left_of[xs.start] as usize..self.left_of[xs.end] as usize,
            lowest: 0,
        });
        while let Some(Strip { level, slots, lowest }) = stack.pop() {
            let height = 1 << (self.levels.len() - 1 - level);
            if slots.is_empty() || lowest >= ys.end || lowest + height <= ys.start {
                continue;
            }
            let (point, slot) = self.levels[level].points.least(slots.clone());
            if point >= best {
                continue;
            }
            if !ys.contains(&(self.ys[point as usize] as usize)) {
                let halves = self.levels[level].split(slots).into_iter().zip([lowest, lowest + height / 2]);
                stack.extend(halves.map(|(slots, lowest)| Strip { level: level + 1, slots, lowest }));
            } else if is_usable(point as usize) {
                best = point;
            } else {
                stack.extend([slots.start..slot, slot + 1..slots.end].map(|slots| Strip { level, slots, lowest }));
            }
        }
        (best != u32::MAX).then_some(best as usize)
    }

    pub fn nbytes(&self) -> usize {
        let levels = self.levels.iter().map(|level| level.points.nbytes() + size_of_val(&level.ones[..]));
        size_of_val(&self.left_of[..]) + size_of_val(&self.ys[..]) + levels.sum::<usize>()
    }
}

/// How many bits the numbers below `side` have.
fn bits(side: usize) -> u32 {
    side.next_power_of_two().ilog2()
}

#[cfg(test)]
#[test]
fn the_first_usable_point_is_found() {
    let mut random = crate::run::Random::new(0);
    for (count, side) in [(0, 1), (3, 1), (64, 8), (200, 37), (500, 300)] {
        let points: Vec<[u32; 2]> = (0..count).map(|_| [(); 2].map(|()| random.below(side) as u32)).collect();
        let index = Rectangles::new(&points, side, &Control::new()).unwrap();
        for _ in 0..500 {
            let [xs, ys] = [(); 2].map(|()| [(); 2].map(|()| random.below(side + 1))).map(|[a, b]| a.min(b)..a.max(b));
            let is_usable = |point: usize| !point.is_multiple_of(3);
            let is_inside = |[x, y]: [u32; 2]| xs.contains(&(x as usize)) && ys.contains(&(y as usize));
            let expected = (0..count).find(|&point| is_usable(point) && is_inside(points[point]));
            assert_eq!(index.first([xs, ys], is_usable, &mut Vec::new()), expected);
        }
    }
}
