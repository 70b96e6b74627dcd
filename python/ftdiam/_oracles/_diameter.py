"""The oracles for the plain diameter."""

from __future__ import annotations

from collections.abc import Hashable

from .._checks import whole_number
from .._core import reductions
from .._graph import Graph
from .._limits import Progress, limits, remaining
from ..dso import _resolve
from ._base import Oracle
from ._inputs import require_vertices


class DiameterOracle(Oracle):
    """The diameter under up to `f` failures, with stretch 1 + σ for a DSO of stretch σ, and no space of its own.

    The answer is `intact` plus the largest DSO answer between endpoints of failed edges. `dso` is an all-pairs DSO or
    a factory of one.

    >>> oracle = DiameterOracle(Graph([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)]), f=1)
    >>> oracle.intact, oracle.query([("b", "c")])
    (2.0, 8.0)
    """

    __slots__ = ()

    def __init__(
        self,
        graph: Graph,
        *,
        f: int,
        dso: _resolve.AllPairsArgument = None,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        graph, f = _require_no_zones(graph), whole_number(f, "f")
        with limits(threads, max_memory, progress):
            resolved = _resolve.all_pairs(dso, graph, f)
            self._adopt(graph, reductions.diameter(resolved.core, f, remaining()), resolved)


class SingleSourceDiameterOracle(Oracle):
    """The diameter under up to `f` failures, with stretch 2 + 2σ for a single-source DSO of stretch σ.

    The factory `dso` is called for `source`, by default the first vertex, and for a directed graph once more on the
    reversed graph. The default is `TreeRepair`. A central `source` gives the best answers. Even without failures the
    answer is an estimate, and may exceed `intact`.

    >>> oracle = SingleSourceDiameterOracle(Graph([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)]), f=1, source="b")
    >>> oracle.intact, oracle.query([("b", "c")])
    (2.0, 14.0)
    """

    __slots__ = ()

    def __init__(
        self,
        graph: Graph,
        *,
        f: int,
        source: Hashable | None = None,
        dso: _resolve.SingleSourceArgument = None,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        graph, f = _require_no_zones(graph), whole_number(f, "f")
        start = 0 if source is None else graph.index(source)
        with limits(threads, max_memory, progress):
            forward, backward = _resolve.both_ways(dso, graph, start, f)
            core = reductions.single_source_diameter(forward.core, backward.core, f, remaining())
        self._adopt(graph, core, forward, backward)


class SwapDiameterOracle(Oracle):
    """The diameter of an undirected graph under up to `f` failures, with stretch `f + 2`, from one tree and no DSO.

    It is after Bilò, Cohen, Friedrich and Schirneck. The tree grows from `source`, by default a central vertex, which
    gives the best answers. Even without failures the answer is an estimate, and may exceed `intact`.

    >>> oracle = SwapDiameterOracle(Graph([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)]), f=1)
    >>> oracle.intact, oracle.query([("b", "c")])
    (2.0, 7.0)
    """

    __slots__ = ()

    def __init__(
        self,
        graph: Graph,
        *,
        f: int,
        source: Hashable | None = None,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        graph, f = require_vertices(graph), whole_number(f, "f")
        start = None if source is None else graph.index(source)
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, reductions.swap_diameter(graph._native, start, f, allowed))


def _require_no_zones(graph: Graph) -> Graph:
    reductions.require_no_zones(require_vertices(graph)._native)
    return graph
