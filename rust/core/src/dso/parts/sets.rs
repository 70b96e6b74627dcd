//! Union-find.

/// Disjoint sets of the numbers `0..count`, each named by one of its members.
#[derive(Default)]
pub struct Sets(Vec<u32>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// As [`Self::new`], in the memory that it has.
    pub fn reset(&mut self, count: usize) {
        self.0.clear();
        self.0.extend(0..count as u32);
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    /// Merges the set of `joining` into that of `host`, which keeps its name. Whether they were apart.
    pub fn merge(&mut self, joining: usize, host: usize) -> bool {
        let (joining, host) = (self.find(joining), self.find(host));
        self.0[joining] = host as u32;
        joining != host
    }
}
