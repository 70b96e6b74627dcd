"""The oracle that looks its answers up."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from .._core import reductions
from .._graph import Graph, require_graph
from .._limits import Progress, limits
from ._base import Oracle


class TableOracle(Oracle):
    """The true ST-diameter under any one failed edge, directed or not, from a table with a number for each edge.

    `sources` and `targets` are labels; `None` is every vertex. The build asks an `ExactOracle` about every edge.

    >>> TableOracle(fd.example("geant")).query([("DE", "CY")])
    6928.61
    """

    __slots__ = ()

    def __init__(
        self,
        graph: Graph,
        sources: Iterable[Hashable] | None = None,
        targets: Iterable[Hashable] | None = None,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        sides = require_graph(graph)._vertex_indices(sources, "sources"), graph._vertex_indices(targets, "targets")
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, reductions.table(graph._native, *sides, allowed))
