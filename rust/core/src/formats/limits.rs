//! What a file may ask of us. Each limit lies far above real use and is checked before the memory is taken.

/// A packed file may unpack to this many times its size, or to [`UNPACKED_BYTES_ALWAYS_ALLOWED`] if that is more.
pub const COMPRESSION_RATIO: usize = 250;
pub const UNPACKED_BYTES_ALWAYS_ALLOWED: usize = 64 << 20;
/// The memory of the xz decoder. `xz -9` needs 65 MiB.
pub const XZ_MEMORY_KIB: u32 = 256 << 10;
/// In the formats that are made of lines.
pub const LINE_BYTES: usize = 32 << 20;
/// The columns of a table, and the keys of a GraphML file.
pub const COLUMNS: usize = 20_000;
/// Lists, objects or elements inside each other.
pub const NESTING: usize = 100;
/// How many more vertices a header may claim than its edges have ends.
pub const LONE_VERTICES: usize = 1_000_000;
/// The name and the default of a GraphML key that we use, which a small file could repeat for every element.
pub const KEY_BYTES: usize = 10_000;
/// How many times the size of its file the table of attributes may take, unless that is less than is always allowed.
pub const ATTRIBUTE_RATIO: usize = 100;
