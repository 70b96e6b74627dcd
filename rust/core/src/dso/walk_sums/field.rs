//! Arithmetic modulo the Mersenne prime 2^`BITS` − 1.

use crate::run::mix;
use crate::{Control, Result};

pub struct Field<const BITS: u32>;

impl<const BITS: u32> Field<BITS> {
    pub const PRIME: u64 = (1 << BITS) - 1;

    #[inline]
    fn reduce(mut value: u128) -> u64 {
        let prime = u128::from(Self::PRIME);
        while value > prime {
            value = (value & prime) + (value >> BITS);
        }
        if value == prime { 0 } else { value as u64 }
    }

    #[inline]
    pub fn product(a: u64, b: u64) -> u64 {
        Self::add_product(0, a, b)
    }

    #[inline]
    pub fn difference(a: u64, b: u64) -> u64 {
        Self::reduce(u128::from(a) + u128::from(Self::negated(b)))
    }

    /// `sum` + `a` · `b`.
    #[inline]
    pub fn add_product(sum: u64, a: u64, b: u64) -> u64 {
        Self::reduce(u128::from(sum) + u128::from(a) * u128::from(b))
    }

    #[inline]
    fn negated(value: u64) -> u64 {
        Self::PRIME - value
    }

    /// The sum of the products.
    #[inline]
    pub fn dot(pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        let folded = |product: u128| (product & u128::from(Self::PRIME)) + (product >> BITS);
        Self::reduce(pairs.map(|(a, b)| folded(u128::from(a) * u128::from(b))).sum())
    }

    /// The `index`-th value of the stream `seed`, which is never zero.
    pub fn random(seed: u64, index: usize) -> u64 {
        1 + mix(seed, index as u64) % (Self::PRIME - 1)
    }

    /// By Fermat's little theorem.
    fn inverse(value: u64) -> u64 {
        (0..BITS).rev().fold(1, |power, bit| {
            let squared = Self::product(power, power);
            if (Self::PRIME - 2) >> bit & 1 == 1 { Self::product(squared, value) } else { squared }
        })
    }

    /// Inverts the `n` × `n` matrix in place, by Gauss and Jordan. Returns whether it has an inverse.
    pub fn invert(matrix: &mut [u64], n: usize, control: &Control) -> Result<bool> {
        let mut swaps = Vec::new();
        for step in 0..n {
            control.report("inverting", step as u64, n as u64)?;
            let Some(lead) = (step..n).find(|&row| matrix[row * n + step] != 0) else { return Ok(false) };
            (0..n).for_each(|column| matrix.swap(step * n + column, lead * n + column));
            swaps.push(lead);
            let mut scaled_row = matrix[step * n..][..n].to_vec();
            let scale = Self::inverse(std::mem::replace(&mut scaled_row[step], 1));
            scaled_row.iter_mut().for_each(|value| *value = Self::product(*value, scale));
            for row in matrix.chunks_mut(n) {
                let factor = Self::negated(std::mem::take(&mut row[step]));
                row.iter_mut().zip(&scaled_row).for_each(|(value, &by)| *value = Self::add_product(*value, factor, by));
                control.tick(n)?;
            }
            matrix[step * n..][..n].copy_from_slice(&scaled_row);
        }
        // Swapping rows of a matrix swaps the columns of its inverse.
        for (step, &lead) in swaps.iter().enumerate().rev() {
            matrix.chunks_mut(n).for_each(|row| row.swap(step, lead));
        }
        Ok(true)
    }
}
