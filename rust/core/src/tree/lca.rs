//! Lowest common ancestors (LCAs) in constant time and linear space.
//!
//! In preorder, the nodes after the earlier of two and up to the later one all lie below their LCA, and one of them is
//! its child. So the LCA is the least parent in that range.

use super::RangeMin;

/// For a tree whose nodes are numbered in preorder.
pub struct Lca(RangeMin);

impl Lca {
    /// At most.
    pub const BYTES_PER_NODE: usize = RangeMin::BYTES_PER_VALUE;

    /// From the parent of each node. That of the root is not read.
    pub fn new(parents: Vec<u32>) -> Self {
        Self(RangeMin::new(parents))
    }

    #[inline]
    pub fn of(&self, a: usize, b: usize) -> usize {
        if a == b { a } else { self.0.least(a.min(b) + 1..a.max(b) + 1).0 as usize }
    }

    pub fn nbytes(&self) -> usize {
        self.0.nbytes()
    }
}

#[cfg(test)]
#[test]
fn every_pair_meets_where_climbing_does() {
    let mut random = crate::run::Random::new(0);
    for (count, most_steps_up) in [(1, 1), (40, 1), (150, 2), (150, 3), (150, 50)] {
        let mut parents = vec![0u32];
        for node in 1..count {
            parents.push((0..random.below(most_steps_up)).fold(node - 1, |above, _| parents[above as usize]));
        }
        let lca = Lca::new(parents.clone());
        for pair in (0..parents.len()).flat_map(|a| (0..parents.len()).map(move |b| (a, b))) {
            let (mut a, mut b) = pair;
            while a != b {
                (a, b) = (a.min(b), parents[a.max(b)] as usize);
            }
            assert_eq!(lca.of(pair.0, pair.1), a);
        }
    }
}
