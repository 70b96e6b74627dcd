//! What the DSOs on shortest-path trees are built from.

mod detours;
mod one_cut;
mod preorder;
mod range_min;
mod rectangles;
mod sets;

pub use detours::Detours;
pub use one_cut::{Excesses, one_cut};
pub use preorder::{Chord, Preorder};
pub use range_min::RangeMin;
pub use rectangles::{Rectangles, Strip};
pub use sets::Sets;
