//! Static dictionaries from edges to numbers, with a constant worst-case look-up (cuckoo hashing).
//!
//! An edge lives in one of two buckets of two slots. The hash depends on the table's size alone, so a table is a plain
//! slice, and a build that gets stuck starts again with a slightly larger one.

use crate::Edge;
use crate::run::mix;

pub(super) type Bucket = [(Edge, u32); 2];

const FREE: (Edge, u32) = (Edge::NONE, 0);
/// Such tables can be filled to 89%.
const PERCENT_FULL: usize = 80;
const MOST_EVICTIONS: u64 = 500;

pub(super) fn build(entries: &[(Edge, u32)]) -> Vec<Bucket> {
    let mut size = if entries.len() <= 2 { entries.len().min(1) } else { (50 * entries.len()).div_ceil(PERCENT_FULL) };
    loop {
        let mut table = vec![[FREE; 2]; size];
        if entries.iter().all(|&entry| insert(&mut table, entry)) {
            return table;
        }
        size += 1 + size / 64;
    }
}

#[inline]
pub(super) fn get(table: &[Bucket], edge: Edge) -> Option<u32> {
    let mut slots = buckets(table.len(), edge).into_iter().filter_map(|bucket| table.get(bucket)).flatten();
    slots.find(|slot| slot.0 == edge).map(|slot| slot.1)
}

#[inline]
fn buckets(size: usize, edge: Edge) -> [usize; 2] {
    let hash = mix(size as u64, edge.0.into());
    [hash >> 32, hash & 0xffff_ffff].map(|half| ((half * size as u64) >> 32) as usize)
}

fn insert(table: &mut [Bucket], mut entry: (Edge, u32)) -> bool {
    for eviction in 0..MOST_EVICTIONS {
        let homes = buckets(table.len(), entry.0);
        let slots = [(homes[0], 0), (homes[0], 1), (homes[1], 0), (homes[1], 1)];
        let free = slots.into_iter().find(|&(bucket, slot)| table[bucket][slot] == FREE);
        let (bucket, slot) = free.unwrap_or(slots[mix(entry.0.0.into(), eviction) as usize % 4]);
        entry = std::mem::replace(&mut table[bucket][slot], entry);
        if entry == FREE {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_entries_are_found_in_a_table_that_is_mostly_full() {
        for count in (0..70).chain([1000, 30_000]) {
            let entries: Vec<_> = (0..count).map(|index| (Edge(3 * index), index)).collect();
            let table = build(&entries);
            for id in 0..3 * count + 3 {
                assert_eq!(get(&table, Edge(id)), (id % 3 == 0 && id / 3 < count).then_some(id / 3));
            }
            assert!(2 * table.len() <= 8 + entries.len() * 3 / 2);
        }
    }
}
