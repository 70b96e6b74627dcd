//! Candidates are of one *kind* if the same parts of a simplified graph fail with them, as with the edges of a chain.

use foldhash::HashMap;

use super::Candidates;
use crate::graph::{Lists, Scenario};
use crate::{Control, Edge, Graph, Result};

pub struct Kinds {
    pub of_candidate: Vec<u32>,
    /// Rising, as are the kinds' first members.
    pub members: Lists<u32>,
    pub parts: Lists<Edge>,
    pub by_part: Lists<u32>,
}

impl Kinds {
    /// `parts_of` lists the parts that fail in a scenario, rising.
    pub fn new(
        graph: &Graph,
        candidates: &Candidates,
        n_parts: usize,
        parts_of: &dyn Fn(&Scenario, &mut Vec<Edge>) -> Result<()>,
        control: &Control,
    ) -> Result<Self> {
        let (mut by_candidate, mut scenario, mut failed) = (Lists::default(), Scenario::default(), Vec::new());
        for candidate in 0..candidates.len() as u32 {
            candidates.fill(graph, &[candidate], &mut scenario);
            parts_of(&scenario, &mut failed)?;
            by_candidate.push(failed.iter().copied());
            control.tick(16)?;
        }
        let (mut known, mut parts) = (HashMap::<&[Edge], u32>::default(), Lists::default());
        known.reserve(candidates.len());
        let kind_of = |failed| {
            *known.entry(failed).or_insert_with(|| {
                parts.push(failed.iter().copied());
                parts.len() as u32 - 1
            })
        };
        let of_candidate: Vec<u32> = by_candidate.iter().map(kind_of).collect();
        let members = Lists::group(parts.len(), of_candidate.iter().map(|&kind| kind as usize).zip(0..));
        let with_kinds =
            parts.iter().zip(0..).flat_map(|(parts, kind)| parts.iter().map(move |part| (part.index(), kind)));
        let by_part = Lists::group(n_parts, with_kinds);
        Ok(Self { of_candidate, members, parts, by_part })
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }
}
