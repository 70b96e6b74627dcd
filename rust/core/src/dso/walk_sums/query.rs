//! Taking the walks over failed arcs out of the sums.
//!
//! Y_d[v] sums the walks of length d from the source to v that use no failed arc. Any other walk has a first failed arc
//! (a, b) of length w and factor r, so Y_d[v] = Z_d[source, v] − Σ Y_i[a] · r · Z_(d−w−i)[b, v], over those arcs and all i.

use std::sync::Arc;

use super::{Crossing, Field, NAME, WalkSums, crossings};
use crate::dso::{AllPairsSession, search};
use crate::run::bytes_of;
use crate::{Control, Failures, Result, Vertex};

pub(super) struct Session<const BITS: u32> {
    index: Arc<WalkSums<BITS>>,
    failed: Vec<Crossing>,
    /// Y_i[a] · r, by i and failed arc.
    into_failed: Vec<u64>,
    /// Z_i[b, v] by i, then by v among the tails of the failed arcs and the target, then by failed arc.
    from_failed: Vec<u64>,
    /// For pairs without a walk of any stored length.
    search: Box<dyn AllPairsSession>,
}

impl<const BITS: u32> Session<BITS> {
    pub fn new(index: Arc<WalkSums<BITS>>) -> Self {
        let search = search(&index.graph).session();
        Self { index, failed: Vec::new(), into_failed: Vec::new(), from_failed: Vec::new(), search }
    }

    pub fn fail(&mut self, failures: &Failures) {
        let WalkSums { graph, seed, .. } = &*self.index;
        self.failed.clear();
        self.failed.extend(failures.edges().iter().flat_map(|&edge| crossings::<BITS>(graph, *seed, edge)));
    }

    /// The least stored length for which Y is not zero.
    pub fn first_length(&mut self, [source, target]: [Vertex; 2], control: &Control) -> Result<Option<usize>> {
        let Self { index, failed, into_failed, from_failed, .. } = self;
        let (sums, count) = (&index.sums, failed.len());
        let per_length = (count + 1) * count;
        into_failed.clear();
        from_failed.clear();
        for d in 0..sums.n_lengths {
            if from_failed.len() + per_length > from_failed.capacity() {
                let bytes = bytes_of::<[u64; 2]>(from_failed.len() + per_length);
                control.require_memory(bytes, &format!("a query of {NAME} with so many failures"), "use Search")?;
            }
            for (column, v) in failed.iter().map(|arc| arc.tail).chain([target]).enumerate() {
                from_failed.extend(failed.iter().map(|arc| sums.get(d, arc.head, v)));
                let mut left = sums.get(d, source, v);
                for (slot, arc) in failed.iter().enumerate() {
                    let Some(rest) = d.checked_sub(arc.length) else { continue };
                    let term = |i| {
                        (into_failed[i * count + slot], from_failed[(rest - i) * per_length + column * count + slot])
                    };
                    left = Field::<BITS>::difference(left, Field::<BITS>::dot((0..=rest).map(term)));
                }
                match failed.get(column) {
                    Some(arc) => into_failed.push(Field::<BITS>::product(left, arc.factor)),
                    None if left != 0 => return Ok(Some(d)),
                    None => {}
                }
                control.tick((1 + count) * (d + sums.cost()))?;
            }
        }
        Ok(None)
    }
}

impl<const BITS: u32> AllPairsSession for Session<BITS> {
    fn distances(
        &mut self,
        from: &[Vertex],
        to: &[Vertex],
        failures: &Failures,
        distances: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        self.fail(failures);
        let pairs = from.iter().flat_map(|&u| to.iter().map(move |&v| [u, v]));
        for (pair, distance) in pairs.zip(distances.chunks_mut(1)) {
            match self.first_length(pair, control)? {
                Some(length) => distance[0] = length as f64,
                None => self.search.distances(&pair[..1], &pair[1..], failures, distance, control)?,
            }
        }
        Ok(())
    }
}
