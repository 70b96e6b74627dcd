"""Distances and routes between any vertices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._checks import collection
from ._core import demands as native
from ._core import dso as native_dso
from ._geo._mappable import Traced
from ._graph import Failure, Graph, require_graph
from ._limits import Progress, limits
from ._scenario import NO_VERTICES, Lengths, asked
from ._store.saving import Savable
from .dso._builtin import best_all_pairs
from .errors import QueryError


@dataclass(frozen=True)
class Route(Traced):
    """A shortest route. If there is none, `distance` is `inf` and the others are `None`."""

    distance: float
    edges: list[int] | None
    """Edge ids, from the source on."""
    vertices: list[Any] | None
    """Labels, from the source to the target."""

    @classmethod
    def _of(cls, graph: Graph, traced: native._Traced) -> Route:
        edges, indices = traced["edges"], traced["vertices"]
        route = cls(traced["distance"], edges, None if indices is None else graph.labels._take(indices))
        return route._along(graph, edges, indices[0] if indices else 0)


class Router(Savable):
    """Exact distances and routes by label, under any failures. It is immutable, and safe to share between threads.

    It builds a `Hierarchy` where that pays, as on roads, and otherwise searches the graph. In every query, `failures`
    and `vertices` are as for `ExactOracle.query`, and `lengths` gives edges or links a greater length. A vertex that
    fails has no route, not even to itself.

    >>> router = Router(fd.example("geant"))
    >>> router.route("NL", "UK", [("NL", "UK")]).vertices
    ['NL', 'DE', 'LU', 'FR', 'UK']
    """

    __slots__ = ("__weakref__", "_graph", "_native", "_parts", "_routes")

    def __init__(
        self, graph: Graph, *, threads: int | None = None, progress: Progress = None, max_memory: float | None = None
    ) -> None:
        with limits(threads, max_memory, progress):
            self._adopt(graph, best_all_pairs(require_graph(graph), 0)._native)

    @classmethod
    def _without_index(cls, graph: Graph) -> Router:
        router = cls.__new__(cls)
        router._adopt(graph, native_dso.search(graph._native))
        return router

    def _adopt(self, graph: Graph, core: native_dso.AllPairs) -> None:
        self._graph, self._native, self._routes = graph, core, native.Router(core)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_routes": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._adopt(self._graph, self._native)

    @property
    def graph(self) -> Graph:
        return self._graph

    @property
    def nbytes(self) -> int:
        """The size of the index, without the graph."""
        return self._native.nbytes

    def distance(
        self,
        source: Hashable,
        target: Hashable,
        failures: Iterable[Failure] = (),
        *,
        vertices: Iterable[Hashable] = NO_VERTICES,
        lengths: Lengths = None,
    ) -> float:
        """`inf` if there is no route."""
        graph, index = self._graph, self._graph._labels.index
        return self._routes.distance((index(source), index(target)), asked(graph, failures, vertices, lengths))

    def route(
        self,
        source: Hashable,
        target: Hashable,
        failures: Iterable[Failure] = (),
        *,
        vertices: Iterable[Hashable] = NO_VERTICES,
        lengths: Lengths = None,
    ) -> Route:
        """The distance, with the edges and the vertices of one shortest route."""
        graph, pair = self._graph, (self._graph.index(source), self._graph.index(target))
        return Route._of(graph, self._routes.route(pair, asked(graph, failures, vertices, lengths)))

    def distances(
        self,
        sources: Iterable[Hashable] | None = None,
        targets: Iterable[Hashable] | None = None,
        failures: Iterable[Failure] = (),
        *,
        vertices: Iterable[Hashable] = NO_VERTICES,
        lengths: Lengths = None,
        max_memory: float | None = None,
    ) -> NDArray[np.float64]:
        """A matrix with a row for each source and a column for each target. `None` is every vertex."""
        rows, columns = self._indices(sources, "sources"), self._indices(targets, "targets")
        with limits(None, max_memory, False, QueryError) as allowed:
            table = self._routes.table(rows, columns, asked(self._graph, failures, vertices, lengths), allowed)
        return table.reshape(len(rows), len(columns))

    def _indices(self, labels: Iterable[Hashable] | None, name: str) -> NDArray[np.uint32]:
        if labels is None or labels is self._graph.labels:
            return np.arange(self._graph.n_vertices, dtype=np.uint32)
        return np.fromiter(map(self._graph.index, collection(labels, name, "labels", QueryError)), np.uint32)

    def __repr__(self) -> str:
        return f"<ftdiam.Router on {self._graph.n_vertices:,} vertices: an index of {self.nbytes:,} bytes>"
