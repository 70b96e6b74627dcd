"""The DSOs that come with ftdiam."""

from __future__ import annotations

from .._core import dso as native
from .._limits import Progress, limits
from ..graph import Graph
from ..graph._graph import require_graph
from ._native import NativeAllPairs, NativeSingleSource, vertex_index


class Search(NativeAllPairs):
    """Searches the graph for every query: exact, any number of failures, directed too, no preprocessing.

    >>> Search(Graph([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])).distance(0, 2, [1])
    5.0
    """

    def __init__(self, graph: Graph, f: int | None = None) -> None:
        self._adopt(graph, native.search(require_graph(graph)._native))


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


def best_all_pairs(graph: Graph, f: int) -> NativeAllPairs:
    """What `dso=None` stands for."""
    return Search(graph, f)


BY_NAME: dict[str, type[NativeAllPairs] | type[NativeSingleSource]] = {"search": Search, "tree-repair": TreeRepair}
"""The names of the command line."""
