//! Which vertices to eliminate, and the shortcuts and triangles that this makes. Any choice gives the right distances.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use foldhash::HashMap;

use super::{Elimination, FAR, Joint};
use crate::graph::{Length, Network};
use crate::{Control, Result};

/// The passes that a query is expected to make, and the steps that a joint of the core takes in each.
const PASSES: usize = 3;
const STEPS_IN_CORE: usize = 8;
/// The search for the cheapest point to stop ends once the cost is so many times the least.
const MOST_RISE: f64 = 1.25;
/// The height of a vertex that is gone, which no entry of the queue has.
const ELIMINATED: u32 = u32::MAX;

/// The vertices to eliminate, by least degree, each with its neighbours at that time. It stops where a query is cheapest.
fn choose(n: usize, ends: &[Joint], control: &Control) -> Result<Vec<(u16, Vec<u16>)>> {
    let mut neighbours = vec![BTreeSet::new(); n];
    for &[u, v] in ends {
        neighbours[u as usize].insert(v);
        neighbours[v as usize].insert(u);
    }
    let mut in_core = neighbours.iter().map(BTreeSet::len).sum::<usize>() / 2;
    // Among equals, one whose neighbours are untouched comes first. That keeps a pass from waiting for its own results.
    let mut heights = vec![0u32; n];
    let mut queue: BinaryHeap<_> = (0..n).map(|v| Reverse((neighbours[v].len(), 0, v as u16))).collect();
    let (mut order, mut spent) = (Vec::new(), 0);
    let (mut least_cost, mut best_length) = (PASSES * STEPS_IN_CORE * in_core, 0);
    while let Some(Reverse((degree, height, vertex))) = queue.pop() {
        if (degree, height) != (neighbours[vertex as usize].len(), heights[vertex as usize]) {
            continue;
        }
        heights[vertex as usize] = ELIMINATED;
        let around: Vec<u16> = std::mem::take(&mut neighbours[vertex as usize]).into_iter().collect();
        let mut added = 0;
        for &other in &around {
            let (own, own_height) = (&mut neighbours[other as usize], &mut heights[other as usize]);
            own.remove(&vertex);
            added += around.iter().filter(|&&third| third != other && own.insert(third)).count();
            *own_height = (*own_height).max(height + 1);
            queue.push(Reverse((own.len(), *own_height, other)));
        }
        control.tick(8 * degree * degree)?;
        in_core = in_core + added / 2 - degree;
        spent += degree * degree.saturating_sub(1) / 4 + PASSES * degree;
        order.push((vertex, around));
        let cost = spent + PASSES * STEPS_IN_CORE * in_core;
        if cost < least_cost {
            (least_cost, best_length) = (cost, order.len());
        } else if cost as f64 > MOST_RISE * least_cost as f64 {
            break;
        }
    }
    order.truncate(best_length);
    Ok(order)
}

/// `coarse` has the length of each edge in `unit`.
pub(super) fn eliminate<W: Length>(
    network: &Network<W>,
    coarse: &[u16],
    unit: u128,
    is_exact: bool,
    control: &Control,
) -> Result<Elimination> {
    let (n, is_directed) = (network.n_vertices(), network.is_directed());
    let ends: Vec<Joint> = network.ends().iter().map(|ends| ends.map(|end| end.0 as u16)).collect();
    let usable: Vec<Joint> =
        ends.iter().zip(coarse).filter(|&(_, &length)| length != FAR).map(|(&ends, _)| ends).collect();
    let order = choose(n, &usable, control)?;
    let mut joints: Vec<Joint> =
        order.iter().flat_map(|(lower, around)| around.iter().map(|&upper| [*lower, upper])).collect();
    let core_start = joints.len();
    let mut is_core = vec![true; n];
    order.iter().for_each(|&(vertex, _)| is_core[vertex as usize] = false);
    let shortcuts = order.iter().flat_map(|(_, around)| pairs(around));
    let core = usable.iter().copied().chain(shortcuts).filter(|ends| ends.iter().all(|&end| is_core[end as usize]));
    joints.extend(core.map(|[u, v]| [u.min(v), u.max(v)]).collect::<BTreeSet<_>>());

    let down_start = if is_directed { joints.len() } else { 0 };
    let both_ways = |(&[lower, upper], up): (&Joint, usize)| [([lower, upper], up), ([upper, lower], down_start + up)];
    let slot_of: HashMap<Joint, usize> = joints.iter().zip(0..).flat_map(both_ways).collect();
    let zero = down_start + joints.len();
    let (mut lengths, mut slots, mut triangles) = (vec![FAR; zero + 1], Vec::new(), Vec::new());
    lengths[zero] = 0;
    for (ends, &length) in ends.iter().zip(coarse) {
        let shared = slot_of.get(ends).copied().filter(|_| length != FAR);
        let own = shared.filter(|&shared| lengths[shared] == FAR).unwrap_or_else(|| {
            triangles.extend(shared.map(|shared| [lengths.len(), zero, shared].map(|slot| slot as u32)));
            lengths.push(FAR);
            lengths.len() - 1
        });
        lengths[own] = length;
        slots.push(own as u32);
    }
    for (lower, around) in &order {
        for [u, v] in pairs(around) {
            let ways = [[u, v], [v, u]].into_iter().take(1 + usize::from(is_directed));
            triangles.extend(ways.map(|[u, v]| [[u, *lower], [*lower, v], [u, v]].map(|ends| slot_of[&ends] as u32)));
        }
        control.tick(8 * around.len().pow(2))?;
    }
    let longest_edge = coarse.iter().copied().filter(|&length| length != FAR).max().unwrap_or(0);
    Ok(Elimination {
        n_vertices: n,
        joints,
        core_start,
        down_start,
        lengths,
        slots,
        triangles,
        longest_edge,
        unit,
        is_exact,
    })
}

fn pairs(vertices: &[u16]) -> impl Iterator<Item = Joint> {
    vertices.iter().enumerate().flat_map(|(count, &v)| vertices[..count].iter().map(move |&u| [u, v]))
}
