"""All-pairs DSOs that fill the rows of the paper's tables. Each is a reconstruction, after its authors."""

from __future__ import annotations

from .._checks import non_negative, one_of, seed_number, whole_number
from .._core import dso as native
from .._graph import Graph, require_graph
from .._limits import Progress, limits
from ._native import NativeAllPairs, require_one_failure


class TreeCovers(NativeAllPairs):
    """After Chechik, Langberg, Peleg and Roditty: `f` failures, stretch `(8k - 2)(f + 1)`, subquadratic space.

    The graph must be undirected. A larger `k` saves space.

    >>> covers = TreeCovers(Graph([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)]), 1)
    >>> covers.stretch, covers.distance(0, 2, [1])
    (28.0, 5.0)
    """

    def __init__(
        self,
        graph: Graph,
        f: int,
        k: int = 2,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        f, k = whole_number(f, "f"), whole_number(k, "k", least=1)
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.tree_covers(require_graph(graph)._native, f, k, allowed))


class DetourTrees(NativeAllPairs):
    """After Chechik, Cohen, Fiat and Kaplan: `f` failures, stretch `1 + epsilon`, a tree of detours for every pair.

    With `epsilon=0` it is exact and takes directed graphs too. It suits a few hundred vertices.
    """

    def __init__(
        self,
        graph: Graph,
        f: int,
        epsilon: float = 0.0,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        f, epsilon = whole_number(f, "f"), non_negative(epsilon, "epsilon")
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.detour_trees(require_graph(graph)._native, f, epsilon, allowed))


class WalkSums(NativeAllPairs):
    """After van den Brand and Saranurak: any number of failures, directed too, lengths that are small whole numbers.

    No answer is too low. One is too high with a chance of at most n / 2⁶¹, if the query does not depend on `seed`. It
    stores what `f` failures need in an undirected graph; a query that finds no route in there searches the graph.
    `layout="krylov"`, after Karczmarz and Sankowski, is smaller and slower, and needs every length to be 1.
    """

    def __init__(
        self,
        graph: Graph,
        f: int,
        seed: int = 0,
        *,
        layout: str = "full",
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        f, is_krylov = whole_number(f, "f"), one_of(layout, "layout", ("full", "krylov")) == "krylov"
        with limits(threads, max_memory, progress) as allowed:
            core = native.walk_sums(require_graph(graph)._native, f, is_krylov, seed_number(seed), allowed)
            self._adopt(graph, core)


class ClusterTables(NativeAllPairs):
    """After Baswana and Khanna: one failure, stretch `(2k - 1)(1 + epsilon)` for every `seed`, undirected graphs."""

    def __init__(
        self,
        graph: Graph,
        f: int = 1,
        k: int = 2,
        epsilon: float = 0.5,
        seed: int = 0,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        require_one_failure(self, f, "TreeCovers, Hierarchy or Search")
        k, epsilon = whole_number(k, "k", least=1), non_negative(epsilon, "epsilon")
        with limits(threads, max_memory, progress) as allowed:
            core = native.cluster_tables(require_graph(graph)._native, k, epsilon, seed_number(seed), allowed)
            self._adopt(graph, core)


class PivotPaths(NativeAllPairs):
    """After Weimann and Yuster: `f` failures, exact, directed too.

    It stores detours of up to `hops` edges, and a query joins them by a search over some vertices, the pivots.
    """

    def __init__(
        self,
        graph: Graph,
        f: int,
        hops: int = 6,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        f, hops = whole_number(f, "f"), whole_number(hops, "hops", least=2)
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.pivot_paths(require_graph(graph)._native, f, hops, allowed))


class WorstFailures(NativeAllPairs):
    """After Duan and Ren: `f` failures, exact, undirected graphs. It takes 8n⁴ bytes, so it is for tiny graphs only."""

    def __init__(
        self,
        graph: Graph,
        f: int,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, native.worst_failures(require_graph(graph)._native, whole_number(f, "f"), allowed))
