//! One source, one failure, stretch 1 + ε: [`Entries`] on the source's shortest-path tree.

use std::sync::Arc;

use super::parts::{Detours, Entries, Excesses, Preorder, Standalone, one_cut};
use super::{SingleSourceDso, safe_epsilon};
use crate::codec::{Reader, Writer};
use crate::graph::Length;
use crate::{Control, Graph, Result, Vertex, with_network};

const NAME: &str = "EntryTable";
const STANDALONE: Option<Standalone> = Some(Standalone { name: NAME, advice: "raise epsilon, or use TreeRepair" });

/// One failure, stretch 1 + `epsilon`, directed too. Exact at 0; otherwise near-linear space.
///
/// It stores where detours enter the subtree below each tree edge (after Bilò, Gualà, Leucci and Proietti). On a tree
/// of height h, the build takes O(hm log n) time and a query O(log³ n).
///
/// # Errors
/// [`Error::Query`](crate::Error::Query) for an unknown `source`, and [`Error::Graph`](crate::Error::Graph) if
/// `epsilon` is negative or not finite. [`Error::Resource`](crate::Error::Resource) if it does not fit in memory.
///
/// # Examples
/// ```
/// # use ftdiam::{Control, Failures, Graph, Vertex, dso};
/// let (graph, control) = (Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)], false)?, Control::new());
/// let (mut session, mut found) = (dso::entry_table(&graph, Vertex(0), 0.0, &control)?.session(), [0.0]);
/// session.distances(&[Vertex(2)], &Failures::new(&graph, [1])?, &mut found, &control)?;
/// assert_eq!(found, [5.0]);
/// # Ok::<(), ftdiam::Error>(())
/// ```
pub fn entry_table(graph: &Graph, source: Vertex, epsilon: f64, control: &Control) -> Result<Arc<dyn SingleSourceDso>> {
    graph.check_vertex(source.0.into())?;
    let tolerance = safe_epsilon(epsilon)?;
    with_network!(graph, network => {
        control.require_memory(Detours::bytes_needed(network), NAME, "use TreeRepair")?;
        let tree = Preorder::grow(network, source, control)?;
        let entries = Entries::find(network, &tree, tolerance, |_, _| Ok(()), STANDALONE, control)?;
        Ok(one_cut(graph, tree, EntryTable { epsilon, entries }))
    })
}

pub(super) fn load(reader: &mut Reader, graph: &Graph) -> Result<Arc<dyn SingleSourceDso>> {
    with_network!(graph, network => {
        let (tree, epsilon) = (Preorder::load(reader, network)?, reader.value()?);
        safe_epsilon(epsilon)?;
        let entries = Entries::load(reader, &tree, |()| true, STANDALONE)?;
        Ok(one_cut(graph, tree, EntryTable { epsilon, entries }))
    })
}

struct EntryTable<W> {
    epsilon: f64,
    entries: Entries<W>,
}

impl<W: Length> Excesses<W> for EntryTable<W> {
    const TAG: &str = NAME;

    fn excess(&self, tree: &Preorder<W>, top: usize, target: usize) -> W {
        self.entries.best(tree, top, target).excess
    }

    fn stretch(&self) -> f64 {
        1.0 + self.epsilon
    }

    fn nbytes(&self) -> usize {
        self.entries.nbytes()
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value(self.epsilon)?;
        self.entries.save(writer)
    }
}
