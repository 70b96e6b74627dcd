"""Distance sensitivity oracles (DSOs): the distance of a pair under failures, which the reductions build on.

DSOs speak vertex indices and edge ids. Subclass `AllPairsDSO` or `SingleSourceDSO` to plug in your own.
"""

from ._adapters import FixedSource as FixedSource  # `load` finds classes here by name.
from ._adapters import from_function, single_source
from ._base import AllPairsDSO, SingleSourceDSO
from ._builtin import EntryTable, Hierarchy, Search, SingleFailure, SpanningForests, TreeRepair, TwoStretch
from ._literature import ClusterTables, DetourTrees, PivotPaths, TreeCovers, WalkSums, WorstFailures

__all__ = [
    "AllPairsDSO",
    "ClusterTables",
    "DetourTrees",
    "EntryTable",
    "Hierarchy",
    "PivotPaths",
    "Search",
    "SingleFailure",
    "SingleSourceDSO",
    "SpanningForests",
    "TreeCovers",
    "TreeRepair",
    "TwoStretch",
    "WalkSums",
    "WorstFailures",
    "from_function",
    "single_source",
]
