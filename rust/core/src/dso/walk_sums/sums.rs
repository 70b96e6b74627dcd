//! The sums Z_d[u, v] of the intact graph, in either layout.

use super::{Crossing, Field, WalkLayout};
use crate::codec::{Reader, Writer, require};
use crate::run::mix;
use crate::{Control, Error, Graph, Result, Vertex};

/// A draw fails with a chance of about n² / p.
const MOST_DRAWS: u64 = 64;

pub struct Sums<const BITS: u32> {
    n: usize,
    /// The lengths d run from 0 to one less.
    pub n_lengths: usize,
    /// In the full layout, Z_d[u, v] by u, v and d. In the other, entry u of Aⁱx by u and i, for the matrix A of the
    /// factors and a random vector x.
    values: Vec<u64>,
    /// In the Krylov layout: the inverse of the matrix whose rows are the first n of the Aⁱx.
    inverse: Option<Vec<u64>>,
}

impl<const BITS: u32> Sums<BITS> {
    pub fn bytes_needed(n: usize, n_lengths: usize, layout: WalkLayout) -> u64 {
        let (n, n_lengths) = (n as f64, n_lengths as f64);
        (8.0 * if layout == WalkLayout::Full { n * n * n_lengths } else { n * (2.0 * n + n_lengths) }) as u64
    }

    pub fn full(n: usize, n_lengths: usize, arcs: &[Crossing], control: &Control) -> Result<Self> {
        let mut values = vec![0; n * n * n_lengths];
        let rows = values.chunks_mut((n * n_lengths).max(1)).enumerate();
        control.for_each(
            "summing walks",
            rows,
            || (),
            |(), (source, row), control| {
                row[source * n_lengths] = 1;
                for d in 1..n_lengths {
                    for arc in arcs.iter().filter(|arc| arc.length <= d) {
                        let before = row[arc.tail.index() * n_lengths + d - arc.length];
                        let sum = &mut row[arc.head.index() * n_lengths + d];
                        *sum = Field::<BITS>::add_product(*sum, before, arc.factor);
                    }
                    control.tick(arcs.len())?;
                }
                Ok(())
            },
        )?;
        Ok(Self { n, n_lengths, values, inverse: None })
    }

    /// A gets a random diagonal, without which the Aⁱx of some graphs never span the space. Loops shorten no walk.
    pub fn krylov(n: usize, n_lengths: usize, arcs: &[Crossing], seed: u64, control: &Control) -> Result<Self> {
        let width = n + n_lengths;
        for stream in (0..MOST_DRAWS).map(|draw| mix(!seed, draw)) {
            let (mut values, mut inverse) = (vec![0; n * width], Vec::with_capacity(n * n));
            let mut power: Vec<u64> = (0..n).map(|u| Field::<BITS>::random(stream, n + u)).collect();
            for i in 0..width {
                power.iter().enumerate().for_each(|(u, &value)| values[u * width + i] = value);
                inverse.extend(power.iter().filter(|_| i < n));
                let stay = |u| Field::<BITS>::product(Field::<BITS>::random(stream, u), power[u]);
                let mut next: Vec<u64> = (0..n).map(stay).collect();
                for arc in arcs {
                    next[arc.tail] = Field::<BITS>::add_product(next[arc.tail], arc.factor, power[arc.head]);
                }
                power = next;
                control.tick(n + arcs.len())?;
            }
            if Field::<BITS>::invert(&mut inverse, n, control)? {
                return Ok(Self { n, n_lengths, values, inverse: Some(inverse) });
            }
        }
        Err(Error::Graph("no random vector gave a basis; use another seed, or the layout full".into()))
    }

    pub fn layout(&self) -> WalkLayout {
        if self.inverse.is_some() { WalkLayout::Krylov } else { WalkLayout::Full }
    }

    /// The steps that [`Self::get`] takes.
    pub fn cost(&self) -> usize {
        if self.inverse.is_some() { self.n } else { 1 }
    }

    #[inline]
    pub fn get(&self, d: usize, u: Vertex, v: Vertex) -> u64 {
        let (n, u, v) = (self.n, u.index(), v.index());
        let Some(inverse) = &self.inverse else { return self.values[(u * n + v) * self.n_lengths + d] };
        // Aᵈ takes the basis x, Ax, … to Aᵈx, Aᵈ⁺¹x, ….
        let shifted = &self.values[u * (n + self.n_lengths) + d..][..n];
        Field::<BITS>::dot(shifted.iter().copied().zip(inverse[v * n..][..n].iter().copied()))
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.values[..]) + self.inverse.as_deref().map_or(0, size_of_val)
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value((self.n_lengths, self.inverse.is_some()))?;
        [&self.values].into_iter().chain(&self.inverse).try_for_each(|values| writer.array(values))
    }

    pub fn load(reader: &mut Reader, graph: &Graph) -> Result<Self> {
        let ((n_lengths, is_krylov), n, what): ((usize, bool), _, _) =
            (reader.value()?, graph.n_vertices(), "the sums");
        require(n_lengths as u64 <= reader.rest(), what)?;
        let mut array = |len: usize| reader.array_where(len, what, |&value: &u64| value < Field::<BITS>::PRIME);
        let values = array(n.saturating_mul(if is_krylov { n + n_lengths } else { n.saturating_mul(n_lengths) }))?;
        Ok(Self { n, n_lengths, values, inverse: is_krylov.then(|| array(n.saturating_mul(n))).transpose()? })
    }
}
