//! What several DSOs are built from.

mod cluster;
mod detours;
mod entries;
mod forests;
mod one_cut;
mod path_trees;
mod preorder;
mod rectangles;
mod relay;
mod sets;
mod wide;

pub use cluster::{Cluster, Subgraph};
pub use detours::Detours;
pub use entries::{Entries, Standalone};
pub use forests::{Forests, Pieces};
pub use one_cut::{Excesses, one_cut};
pub use path_trees::{Finder, Grove, Path, PathTrees, Plan};
pub use preorder::{Chord, Preorder};
pub use rectangles::{Rectangles, Strip};
pub use relay::Relay;
pub use sets::Sets;
pub use wide::{Lengths, Wide, join, length_of, pair_by_pair, widen};
