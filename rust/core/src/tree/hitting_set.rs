//! A deterministic hitting set.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::Lists;
use crate::{Control, Result, Vertex};

/// Few vertices such that every set holds one.
pub struct HittingSet {
    pub members: Vec<Vertex>,
    /// For each set, the position of a member that it holds.
    pub hit_by: Vec<u32>,
}

impl HittingSet {
    /// Keeps taking the vertex in the most sets that are not yet hit, the lowest among equals. For q sets of L distinct
    /// vertices each, that gives at most 1 + (n / L) ln q members, in O(qL log n) time. No set may be empty.
    pub fn greedy(n_vertices: usize, sets: &Lists<Vertex>, control: &Control) -> Result<Self> {
        let memberships = sets.iter().zip(0u32..).flat_map(|(set, index)| set.iter().map(move |v| (v.index(), index)));
        let sets_of = Lists::group(n_vertices, memberships);
        let mut open: Vec<usize> = sets_of.iter().map(<[u32]>::len).collect();
        let mut queue: BinaryHeap<_> =
            Vertex::range(n_vertices).filter(|&v| open[v] > 0).map(|v| (open[v], Reverse(v))).collect();
        let (mut members, mut hit_by) = (Vec::new(), vec![u32::MAX; sets.len()]);
        while let Some((count, Reverse(vertex))) = queue.pop() {
            control.tick(1)?;
            if count > open[vertex] {
                queue.extend((open[vertex] > 0).then_some((open[vertex], Reverse(vertex))));
                continue;
            }
            for index in sets_of[vertex].iter().map(|&index| index as usize) {
                if hit_by[index] == u32::MAX {
                    hit_by[index] = members.len() as u32;
                    sets.get(index).iter().for_each(|&other| open[other] -= 1);
                    control.tick(sets.get(index).len())?;
                }
            }
            members.push(vertex);
        }
        Ok(Self { members, hit_by })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Random;

    #[test]
    fn every_set_is_hit_by_few_vertices() {
        let (n, mut random) = (500, Random::new(0));
        for (count, size) in [(0, 5), (1, 1), (300, 10), (2000, 100)] {
            let mut sets = Lists::default();
            for _ in 0..count {
                let start = random.below(n);
                sets.push((0..size).map(|step| Vertex::new((start + step * 7) % n)));
            }
            let HittingSet { members, hit_by } = HittingSet::greedy(n, &sets, &Control::new()).unwrap();
            assert_eq!(hit_by.len(), count);
            assert!(sets.iter().zip(hit_by).all(|(set, member)| set.contains(&members[member as usize])));
            assert!(members.len() as f64 <= 1.0 + (n / size) as f64 * (count.max(1) as f64).ln());
        }
    }
}
