//! Bounds on many pairs at once, where single links fail and distances are the same both ways.
//!
//! There, an attack without needless failures disconnects nothing. So the worst distance W obeys the triangle
//! inequality, and one *hub* bounds every pair. And moving an end along a chain, or into a hanging tree, changes W by
//! no more than the way it moves, so one pair of *anchors* bounds all pairs of two *clusters*.

use std::sync::{Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::problem::Problem;
use super::prover::{Goal, Prover, Question};
use crate::graph::{EdgeMask, Length, Step};
use crate::oracle::kernel::Role;
use crate::search::Dijkstra;
use crate::{Control, Result, Vertex};

/// With fewer pairs for each root, the bounds would cost more than they save.
const PAIRS_PER_ROOT: u64 = 16;
/// The worst distance to the hub is only bounded to within this share.
const HUB_TOLERANCE: f64 = 0.25;
/// The roots, farthest out first, by which the hub is chosen.
const SAMPLED_ROOTS: usize = 8;
/// Two clusters share a bound only if they have so many pairs.
const LEAST_PAIRS_TO_SHARE: u32 = 3;
const MOST_CLUSTER_PAIRS: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Place<W> {
    anchor: Vertex,
    offset: W,
}

#[derive(Clone, Copy)]
struct Cluster<W> {
    n_vertices: u32,
    /// The largest offset.
    radius: W,
}

struct ToHub<W> {
    intact: W,
    /// An upper bound, once it was needed.
    worst: OnceLock<W>,
}

pub struct Shortcuts<W> {
    k: usize,
    hub: Vertex,
    /// By vertex, as are the places.
    to_hub: Vec<ToHub<W>>,
    places: Vec<Place<W>>,
    /// By anchor.
    clusters: Vec<Cluster<W>>,
    between_anchors: Mutex<HashMap<[Vertex; 2], W>>,
}

/// One thread's provers, which keep their rows from pair to pair.
pub struct Helpers<'a, W: Length> {
    to_hub: Prover<'a, W>,
    to_anchor: Prover<'a, W>,
}

impl<'a, W: Length> Helpers<'a, W> {
    pub fn new(problem: &'a Problem<W>) -> Self {
        Self { to_hub: Prover::new(problem), to_anchor: Prover::new(problem) }
    }
}

fn upper_bound<W: Length>(
    prover: &mut Prover<W>,
    root: Vertex,
    question: &Question<W>,
    control: &Control,
) -> Result<W> {
    let Problem { network, direction, .. } = prover.brancher.problem;
    if prover.brancher.row.root != root {
        prover.brancher.row.aim(network, *direction, root, &[], control)?;
    }
    if !prover.brancher.row.distance(question.start).is_finite() {
        return Ok(W::INFINITE);
    }
    let answer = prover.prove(question, control)?;
    Ok(if question.goal == Goal::Above && answer.found.is_some() { W::INFINITE } else { answer.upper })
}

impl<W: Length> Shortcuts<W> {
    /// `None` where they do not hold, or do not pay.
    pub fn new(problem: &Problem<W>, k: usize, is_forced: bool, control: &Control) -> Result<Option<Self>> {
        let Problem { network, kinds, pairs, link_sizes, direction, .. } = problem;
        let are_links = kinds.parts.iter().flatten().all(|part| link_sizes.get(part.index()) > Some(&0));
        let pays = is_forced || pairs.count() >= PAIRS_PER_ROOT * pairs.roots.len() as u64;
        if !(problem.is_symmetric && are_links && pays && pairs.roots.len() > 1) {
            return Ok(None);
        }
        let (mut search, intact) = (Dijkstra::new(network), EdgeMask::new(network.n_edges()));
        let (adjacency, mut reach) = (network.adjacency(*direction), vec![W::ZERO; network.n_vertices()]);
        for &root in pairs.roots.iter().step_by(pairs.roots.len().div_ceil(SAMPLED_ROOTS)) {
            search.run(adjacency, root, &intact, control)?;
            reach.iter_mut().zip(search.distances()).for_each(|(reach, &distance)| *reach = distance.max(*reach));
        }
        // Failures next to a hub with few links would spoil all its bounds.
        let weakness =
            |&vertex: &Vertex| reach[vertex].units() as f64 * (1.0 + k as f64 / adjacency[vertex].len().max(1) as f64);
        let hub = Vertex::range(reach.len()).min_by(|a, b| weakness(a).total_cmp(&weakness(b))).unwrap_or_default();
        search.run(adjacency, hub, &intact, control)?;
        let to_hub = search.distances().iter().map(|&intact| ToHub { intact, worst: OnceLock::new() }).collect();

        let (places, mut clusters) =
            (places(problem), vec![Cluster { n_vertices: 0, radius: W::ZERO }; network.n_vertices()]);
        for &Place { anchor, offset } in &places {
            let cluster = &mut clusters[anchor];
            cluster.n_vertices += 1;
            cluster.radius = cluster.radius.max(offset);
        }
        Ok(Some(Self { k, hub, to_hub, places, clusters, between_anchors: Mutex::default() }))
    }

    /// A bound on the worst distance of `pair`, a start and a root, if one of at most `threshold` is to be had.
    pub fn bound(
        &self,
        helpers: &mut Helpers<W>,
        pair: [Vertex; 2],
        threshold: W,
        control: &Control,
    ) -> Result<Option<W>> {
        let mut bound = self.by_hub(&mut helpers.to_hub, pair, threshold, control)?;
        if bound > threshold {
            bound = self.by_anchors(&mut helpers.to_anchor, pair, threshold, control)?;
        }
        Ok((bound <= threshold).then_some(bound))
    }

    fn by_hub(&self, prover: &mut Prover<W>, [start, root]: [Vertex; 2], threshold: W, control: &Control) -> Result<W> {
        let known = |end: Vertex| *self.to_hub[end].worst.get().unwrap_or(&self.to_hub[end].intact);
        for end in [root, start] {
            if known(start).plus(known(root)) > threshold {
                return Ok(W::INFINITE);
            }
            if self.to_hub[end].worst.get().is_none() {
                // A bound below half of the threshold would seldom be of more use.
                let question =
                    Question::alone(end, self.k, Goal::Worst(HUB_TOLERANCE), W::from_units(threshold.units() / 2));
                let bound = upper_bound(prover, self.hub, &question, control)?;
                self.to_hub[end].worst.get_or_init(|| bound);
            }
        }
        Ok(known(start).plus(known(root)))
    }

    fn by_anchors(&self, prover: &mut Prover<W>, pair: [Vertex; 2], threshold: W, control: &Control) -> Result<W> {
        let [start, root] = pair.map(|end| self.places[end]);
        let [starts, roots] = [start, root].map(|place| self.clusters[place.anchor]);
        if start.anchor == root.anchor || starts.n_vertices.saturating_mul(roots.n_vertices) < LEAST_PAIRS_TO_SHARE {
            return Ok(W::INFINITE);
        }
        let key = [start.anchor.min(root.anchor), start.anchor.max(root.anchor)];
        let known = || self.between_anchors.lock().unwrap_or_else(PoisonError::into_inner);
        let (bound, is_full) = {
            let known = known();
            (known.get(&key).copied(), known.len() >= MOST_CLUSTER_PAIRS)
        };
        let bound = match bound {
            None if !is_full => {
                let question = Question::alone(
                    start.anchor,
                    self.k,
                    Goal::Above,
                    threshold.minus(starts.radius.plus(roots.radius)),
                );
                let bound = upper_bound(prover, root.anchor, &question, control)?;
                *known().entry(key).or_insert(bound)
            }
            _ => bound.unwrap_or(W::INFINITE),
        };
        Ok(bound.plus(start.offset).plus(root.offset))
    }
}

/// The anchor of a chain is its middle, and the junctions at its ends may join it. A hanging tree goes with its root.
fn places<W: Length>(problem: &Problem<W>) -> Vec<Place<W>> {
    let Problem { network, direction, roles, link_sizes, .. } = problem;
    let (adjacency, vertices) = (network.adjacency(*direction), Vertex::range(network.n_vertices()));
    let mut places: Vec<Place<W>> = vertices.clone().map(|anchor| Place { anchor, offset: W::ZERO }).collect();
    let mut is_placed = vec![false; places.len()];
    for junction in vertices.clone().filter(|&vertex| roles[vertex] == Role::Junction) {
        for first in &adjacency[junction] {
            if roles[first.to] != Role::OnChain || is_placed[first.to] {
                continue;
            }
            let onward = |&(from, step): &(Vertex, &Step<W>)| {
                let next = adjacency[step.to].iter().find(|next| next.to != from && roles[next.to] != Role::Dropped);
                Some((step.to, next.filter(|_| roles[step.to] == Role::OnChain)?))
            };
            let (mut chain, mut can_all_fail) = (vec![(junction, W::ZERO)], true);
            for (_, step) in std::iter::successors(Some((junction, first)), onward) {
                chain.push((step.to, chain[chain.len() - 1].1 + step.length));
                can_all_fail &= link_sizes[step.edge] > 0;
            }
            let (inner, length) = (&chain[1..chain.len() - 1], chain[chain.len() - 1].1);
            inner.iter().for_each(|&(vertex, _)| is_placed[vertex] = true);
            let middle = inner.iter().min_by_key(|&&(_, along)| along.max(length - along)).filter(|_| can_all_fail);
            let Some(&(anchor, middle)) = middle else { continue };
            for &(vertex, along) in &chain {
                let offset = along.max(middle) - along.min(middle);
                if places[vertex].anchor == vertex || offset < places[vertex].offset {
                    places[vertex] = Place { anchor, offset };
                }
            }
        }
    }
    let mut open: Vec<Vertex> = vertices.filter(|&vertex| roles[vertex] != Role::Dropped).collect();
    while let Some(vertex) = open.pop() {
        // Of parallel links, the longest may be the one that is left.
        for step in adjacency[vertex].iter().filter(|step| roles[step.to] == Role::Dropped) {
            let Place { anchor, offset } = places[vertex];
            let is_new = places[step.to].anchor == step.to;
            open.extend(is_new.then_some(step.to));
            if is_new || !is_placed[step.to] {
                places[step.to] = Place { anchor, offset: places[step.to].offset.max(offset + step.length) };
            }
        }
        is_placed[vertex] = true;
    }
    places
}
