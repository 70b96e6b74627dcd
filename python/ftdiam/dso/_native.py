"""What the built-in DSOs share: they live in the core, and oracles query them without entering Python."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._checks import collection, whole_number
from .._core import dso as native
from .._graph import Failure, Graph
from .._store.saving import Savable
from ..errors import DSOError, QueryError
from ._base import AllPairsDSO, SingleSourceDSO


def vertex_index(index: object) -> int:
    return whole_number(index, "a vertex index (DSOs take no labels: see Graph.index)", error=QueryError)


def require_one_failure(dso: object, f: int, instead: str) -> None:
    if whole_number(f, "f") > 1:
        raise DSOError(f"{type(dso).__name__} has sensitivity 1, but f={f} is asked for; use {instead}")


def _vertex_indices(indices: Iterable[int], name: str) -> list[int]:
    return [vertex_index(index) for index in collection(indices, name, "vertex indices", QueryError)]


class _Native(Savable):
    graph: Graph
    stretch: float
    sensitivity: int | None
    nbytes: int

    def _describe(self, graph: Graph, core: native.AllPairs | native.SingleSource) -> None:
        self.graph = graph
        self.stretch, self.sensitivity, self.nbytes = core.stretch, core.sensitivity, core.nbytes

    def __repr__(self) -> str:
        return f"<ftdiam.dso.{type(self).__name__}: stretch {self.stretch:g}, {self.nbytes:,} bytes>"


class NativeAllPairs(_Native, AllPairsDSO):
    def _adopt(self, graph: Graph, core: native.AllPairs) -> None:
        self._native = core
        self._describe(graph, core)

    def distance(self, u: int, v: int, failures: Iterable[Failure] = ()) -> float:
        """From vertex index `u` to `v`; `inf` if there is no path."""
        return self._native.distances(self.graph, [vertex_index(u)], [vertex_index(v)], failures)[0]

    def distances(self, us: Iterable[int], vs: Iterable[int], failures: Iterable[Failure] = ()) -> NDArray[np.float64]:
        """From each of `us` to each of `vs`, as an array of shape `(len(us), len(vs))`."""
        us, vs = _vertex_indices(us, "us"), _vertex_indices(vs, "vs")
        return np.array(self._native.distances(self.graph, us, vs, failures)).reshape(len(us), len(vs))


class NativeSingleSource(_Native, SingleSourceDSO):
    def _adopt(self, graph: Graph, core: native.SingleSource) -> None:
        self._native = core
        self.source = core.source
        self._describe(graph, core)

    def distance(self, v: int, failures: Iterable[Failure] = ()) -> float:
        """From the source to vertex index `v`; `inf` if there is no path."""
        return self._native.distances(self.graph, [vertex_index(v)], failures)[0]

    def distances(self, vs: Iterable[int], failures: Iterable[Failure] = ()) -> NDArray[np.float64]:
        """From the source to each of `vs`."""
        return np.array(self._native.distances(self.graph, _vertex_indices(vs, "vs"), failures))
