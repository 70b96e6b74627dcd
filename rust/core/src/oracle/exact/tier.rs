//! How far a query had to go. Tests use it to see that they reach every method.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// No route uses a failed edge.
    Untouched,
    /// Looking for a detour showed that a pair is cut apart.
    Cut,
    /// The detour bound of the whole scenario was enough.
    Detours,
    /// The detour bounds of the single pairs were enough.
    Routes,
    /// Pairs were settled by guided searches.
    Searches,
    /// Rows were repaired.
    Repairs,
    /// Pairs were settled by the hierarchy.
    Hierarchy,
    /// Terminals were measured again, 32 at a time.
    Scan,
    /// Eccentricity bounding was needed.
    Bounding,
}
