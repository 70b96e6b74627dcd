"""The oracles for undirected graphs that measure from single vertices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from .._checks import whole_number
from .._core import reductions
from .._graph import Graph, require_graph
from .._limits import Progress, limits, remaining
from ..dso import _resolve
from ..errors import GraphError
from ._base import Oracle
from ._inputs import require_vertices


class EccentricityOracle(Oracle):
    """The largest distance between `source` and `targets` in an undirected graph under up to `f` failures.

    The stretch is 1 + 2σ for a single-source DSO of stretch σ. `dso` is a factory of one; the default is `TreeRepair`.

    >>> g = Graph([("s", "a", 1), ("a", "t", 1), ("s", "t", 5)])
    >>> oracle = EccentricityOracle(g, "s", ["t"], f=1)
    >>> oracle.intact, oracle.query([("a", "t")])
    (2.0, 7.0)
    """

    __slots__ = ()

    def __init__(
        self,
        graph: Graph,
        source: Hashable,
        targets: Iterable[Hashable] | None = None,
        *,
        f: int,
        dso: _resolve.SingleSourceArgument = None,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        reductions.require_undirected(require_graph(graph)._native, type(self).__name__)
        start, far, f = graph.index(source), graph._vertex_indices(targets, "targets"), whole_number(f, "f")
        with limits(threads, max_memory, progress):
            resolved = _resolve.single_source(dso, graph, start, f)
            self._adopt(graph, reductions.eccentricity(resolved.core, far, f, remaining()), resolved)


class SingleSourceSTDiameterOracle(Oracle):
    """The ST-diameter of an undirected graph under up to `f` failures, in O(n) space beyond two single-source DSOs.

    The stretch is 2 + 5σ for DSOs of stretch σ. The factory `dso` is called for the first source and the first target;
    the default is `TreeRepair`. Even without failures the answer is an estimate, and may exceed `intact`.

    >>> g = Graph([("s", "a", 1), ("a", "t", 1), ("s", "t", 5)])
    >>> oracle = SingleSourceSTDiameterOracle(g, ["s", "a"], ["t"], f=1)
    >>> oracle.intact, oracle.query(), oracle.query([("a", "t")])
    (2.0, 6.0, 20.0)
    """

    __slots__ = ()

    def __init__(
        self,
        graph: Graph,
        sources: Iterable[Hashable] | None,
        targets: Iterable[Hashable] | None,
        *,
        f: int,
        dso: _resolve.SingleSourceArgument = None,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        reductions.require_undirected(require_vertices(graph)._native, type(self).__name__)
        sides = graph._vertex_indices(sources, "sources"), graph._vertex_indices(targets, "targets")
        s, t = (0 if side is None else int(side[0]) for side in sides)
        f = whole_number(f, "f")
        with limits(threads, max_memory, progress):
            from_s = _resolve.single_source(dso, graph, s, f)
            from_t = from_s if t == s else _resolve.single_source(dso, graph, t, f)
            core = reductions.single_source_st_diameter(from_s.core, from_t.core, *sides, f, remaining())
        self._adopt(graph, core, from_s, from_t)


class CombinedOracle(Oracle):
    """The ST-diameter of an undirected graph, from an oracle for s and T and one for t and S, with s in S and t in T.

    Any oracle with a single source, or a single target, can be a part. The answer is the sum of both answers plus the
    smaller one, so the stretch is σ₁ + σ₂ + min(σ₁, σ₂). The sensitivity is the smaller of the two.

    >>> g = Graph([("s", "a", 1), ("a", "t", 1), ("s", "t", 5)])
    >>> oracle = CombinedOracle(EccentricityOracle(g, "s", ["t"], f=1), EccentricityOracle(g, "t", ["s", "a"], f=1))
    >>> oracle.stretch, oracle.query([("a", "t")])
    (9.0, 22.0)
    """

    __slots__ = ()

    def __init__(
        self,
        from_source: Oracle,
        from_target: Oracle,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        for name, part in ("from_source", from_source), ("from_target", from_target):
            if not isinstance(part, Oracle):
                raise GraphError(f"{name} must be a built oracle, such as an EccentricityOracle, not {part!r}")
        if from_source.graph.labels != from_target.graph.labels:
            raise GraphError("from_source and from_target were built on different graphs")
        with limits(threads, max_memory, progress) as allowed:
            core = reductions.combined(from_source._native, from_target._native, allowed)
        self._adopt(from_source.graph, core, from_source, from_target)
