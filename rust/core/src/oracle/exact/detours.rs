//! For each edge, the shortest way round it when it fails alone.

use super::routes::Routes;
use crate::graph::{EdgeMask, Length, Lists, Network};
use crate::search::{Bidirectional, Meeting};
use crate::{Control, Edge, Result};

const BLOCK: usize = 256;
/// What a block of edges may spend on each, on average. An edge whose detour is harder to find gets none.
const STEPS_PER_EDGE: usize = 2048;
/// On a ring every detour is the whole graph, so the stored edges need a limit too.
pub(super) const STORED_PER_EDGE: usize = 24;

pub(super) struct Detours<W> {
    /// How much longer than the edge its detour is. Infinite where none is stored.
    pub excesses: Vec<W>,
    pub paths: Lists<Edge>,
}

impl<W: Length> Detours<W> {
    pub fn new(network: &Network<W>, routes: &Routes<W>, control: &Control) -> Result<Self> {
        let scratch = || (Bidirectional::new(network), EdgeMask::new(network.n_edges()), Vec::new());
        let blocks = control.map(
            "finding detours",
            network.n_edges().div_ceil(BLOCK),
            scratch,
            |(search, failed, path), block, control| {
                let (mut excesses, mut paths) = (Vec::new(), Lists::default());
                let mut steps_left = BLOCK * STEPS_PER_EDGE;
                for edge in (block * BLOCK..network.n_edges().min((block + 1) * BLOCK)).map(Edge::new) {
                    let mut excess = W::INFINITE;
                    path.clear();
                    if routes.through(edge).is_some() {
                        failed.assign([edge]);
                        let meeting = search.run(network, network.ends()[edge], failed, steps_left / 4, control)?;
                        steps_left -= search.steps();
                        if let Meeting::At(distance) = meeting {
                            search.path_into(network, path);
                            excess = distance.minus(network.length(edge));
                        }
                    }
                    if paths.items().len() + path.len() > BLOCK * STORED_PER_EDGE {
                        excess = W::INFINITE;
                        path.clear();
                    }
                    excesses.push(excess);
                    paths.push(path.iter().copied());
                }
                Ok((excesses, paths))
            },
        )?;
        let mut detours = Self { excesses: Vec::with_capacity(network.n_edges()), paths: Lists::default() };
        for (excesses, paths) in blocks {
            let has_room = detours.paths.items().len() + paths.items().len() <= Lists::<Edge>::MAX_ITEMS;
            detours.excesses.extend(excesses.into_iter().map(|excess| if has_room { excess } else { W::INFINITE }));
            paths.iter().for_each(|path| detours.paths.push(path.iter().copied().filter(|_| has_room)));
        }
        Ok(detours)
    }

    /// The excess of the stored detour, if there is one and it avoids the `failed` edges.
    #[inline]
    pub fn surviving(&self, edge: Edge, failed: &EdgeMask) -> Option<W> {
        let survives = |excess: &W| excess.is_finite() && !self.paths[edge].iter().any(|&part| failed.contains(part));
        Some(self.excesses[edge]).filter(survives)
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.excesses[..]) + self.paths.nbytes()
    }
}
