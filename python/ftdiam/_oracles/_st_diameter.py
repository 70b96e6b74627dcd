"""The paper's main oracle."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from .._checks import one_of, seed_number, whole_number
from .._core import reductions
from .._graph import Failure, Graph
from .._limits import Progress, limits, remaining
from ..dso import _resolve
from ._base import Oracle
from ._inputs import require_vertices

LAYOUTS = ("auto", "full", "compact", "terminal")
TIE_BREAKS = ("random", "lexicographic")


class STDiameterOracle(Oracle):
    """The ST-diameter of an undirected graph under up to `f` failures, with stretch 1 + 3σ for a DSO of stretch σ.

    The answer is `intact` plus the largest DSO answer between the two `sides`. `sources` and `targets` are labels;
    `None` is every vertex. `dso` is an all-pairs DSO or a factory of one. All layouts give the same answers: `"full"`
    keeps a tree for every vertex, `"compact"` a compressed one, `"terminal"` a tree for every terminal. `tie_break`
    and `seed` decide which of several shortest paths counts.

    >>> g = Graph([("s", "a", 1), ("a", "t", 1), ("s", "t", 5)])
    >>> oracle = STDiameterOracle(g, ["s"], ["t"], f=1)
    >>> oracle.intact, oracle.sides([("a", "t")]), oracle.query([("a", "t")])
    (2.0, ({'a'}, {'t'}), 8.0)
    """

    __slots__ = ()

    def __init__(
        self,
        graph: Graph,
        sources: Iterable[Hashable] | None,
        targets: Iterable[Hashable] | None,
        *,
        f: int,
        dso: _resolve.AllPairsArgument = None,
        layout: str = "auto",
        tie_break: str = "random",
        seed: int = 0,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        reductions.require_undirected(require_vertices(graph)._native, type(self).__name__)
        sides = graph._vertex_indices(sources, "sources"), graph._vertex_indices(targets, "targets")
        f = whole_number(f, "f")
        one_of(layout, "layout", LAYOUTS)
        seed = seed_number(seed)
        keys = seed if one_of(tie_break, "tie_break", TIE_BREAKS) == "random" else None
        with limits(threads, max_memory, progress) as allowed:
            if layout == "full":
                reductions.require_full_fits(graph._native, *sides, allowed)  # Before the DSO, which may take long.
            resolved = _resolve.all_pairs(dso, graph, f)
            self._adopt(graph, reductions.st_diameter(resolved.core, *sides, f, layout, keys, remaining()), resolved)

    @property
    def layout(self) -> str:
        """The layout in use; never `"auto"`."""
        return reductions.layout(self._native)

    def sides(self, failures: Iterable[Failure] = ()) -> tuple[set[Any], set[Any]]:
        """The sets S_F and T_F, as labels.

        An endpoint of a failed edge is in S_F if a shortest path from a source to a target reaches it before any
        failed edge. T_F is the same from the targets' side.
        """
        sources, targets = reductions.sides(self._native, self._graph, failures)
        labels = self._graph.labels
        return {labels[index] for index in sources}, {labels[index] for index in targets}
