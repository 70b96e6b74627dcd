"""The DSOs for everyday use, and the choice among them."""

from __future__ import annotations

from .._checks import non_negative, whole_number
from .._core import dso as native
from .._graph import Graph, require_graph
from .._limits import Progress, limits
from ._literature import ClusterTables, DetourTrees, PivotPaths, TreeCovers, WalkSums, WorstFailures
from ._native import NativeAllPairs, NativeSingleSource, require_one_failure, vertex_index


class Search(NativeAllPairs):
    """Searches the graph for every query: exact, any number of failures, directed too, no preprocessing.

    >>> Search(Graph([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])).distance(0, 2, [1])
    5.0
    """

    def __init__(self, graph: Graph, f: int | None = None) -> None:
        self._adopt(graph, native.search(require_graph(graph)._native))


class Hierarchy(NativeAllPairs):
    """A customizable contraction hierarchy: exact, any number of failures, directed too.

    It suits graphs with small separators, such as roads and power grids, and raises `GraphError` on large graphs
    without them.

    >>> Hierarchy(Graph([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])).distance(0, 2, [1])
    5.0
    """

    def __init__(
        self,
        graph: Graph,
        f: int | None = None,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.hierarchy(require_graph(graph)._native, allowed))


class SingleFailure(NativeAllPairs):
    """Tables for every pair: exact, one failure, directed too, constant time, O(n² log n) space."""

    def __init__(
        self,
        graph: Graph,
        f: int = 1,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        require_one_failure(self, f, "Hierarchy or Search")
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.single_failure(require_graph(graph)._native, allowed))


class TreeRepair(NativeSingleSource):
    """Keeps the intact distances and mends those that failures change: exact, any number of failures, directed too."""

    def __init__(
        self,
        graph: Graph,
        source: int,
        f: int | None = None,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.tree_repair(require_graph(graph)._native, vertex_index(source), allowed))


class EntryTable(NativeSingleSource):
    """Stores where detours enter the shortest-path tree: one failure, stretch `1 + epsilon`, directed too.

    With `epsilon=0` it is exact. Any larger value bounds the space to near-linear.
    """

    def __init__(
        self,
        graph: Graph,
        source: int,
        f: int = 1,
        *,
        epsilon: float = 0.0,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        require_one_failure(self, f, "TreeRepair or SpanningForests")
        epsilon = non_negative(epsilon, "epsilon")
        with limits(threads, max_memory, progress) as allowed:
            core = native.entry_table(require_graph(graph)._native, vertex_index(source), epsilon, allowed)
            self._adopt(graph, core)


class TwoStretch(NativeSingleSource):
    """One failure in an undirected graph, stretch 2, constant time, linear space."""

    def __init__(
        self,
        graph: Graph,
        source: int,
        f: int = 1,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        require_one_failure(self, f, "TreeRepair or SpanningForests")
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.two_stretch(require_graph(graph)._native, vertex_index(source), allowed))


class SpanningForests(NativeSingleSource):
    """Up to `f` failures in an undirected graph, stretch `2f + 1`, O(f² log n) time, O(fn log n) space."""

    def __init__(
        self,
        graph: Graph,
        source: int,
        f: int,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        source, f = vertex_index(source), whole_number(f, "f")
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.spanning_forests(require_graph(graph)._native, source, f, allowed))


def best_all_pairs(graph: Graph, f: int) -> NativeAllPairs:
    """What `dso=None` stands for: `Hierarchy` where it pays and fits in memory, else `Search`."""
    with limits() as allowed:
        core = native.hierarchy_if_it_pays(require_graph(graph)._native, allowed)
    if core is None:
        return Search(graph, f)
    hierarchy: Hierarchy = object.__new__(Hierarchy)
    hierarchy._adopt(graph, core)
    return hierarchy


BY_NAME: dict[str, type[NativeAllPairs] | type[NativeSingleSource]] = {
    "search": Search,
    "hierarchy": Hierarchy,
    "single-failure": SingleFailure,
    "tree-covers": TreeCovers,
    "detour-trees": DetourTrees,
    "walk-sums": WalkSums,
    "cluster-tables": ClusterTables,
    "pivot-paths": PivotPaths,
    "worst-failures": WorstFailures,
    "tree-repair": TreeRepair,
    "entry-table": EntryTable,
    "two-stretch": TwoStretch,
    "spanning-forests": SpanningForests,
}
"""The names of the command line."""
