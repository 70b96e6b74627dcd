"""Graphs with zones, as in TNTP files: vertices where routes start and end, but which none passes through.

The core holds a zone as two vertices. Its own index has the arcs out, and an *arrival* after the last vertex has the
arcs in. An arc of length 0 from the one to the other, after the last edge, makes a zone's distance to itself 0.
Users see the graph of the file; only sources, targets and failures are translated.
"""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import whole_number
from .._core import graph as native
from ..errors import QueryError
from . import _inputs
from ._base import Failure, Graph, _unpickle
from ._labels import ARRIVAL, Labels


def with_arrivals(labels: Sequence[Hashable], n_zones: int) -> Labels:
    """Labels for all of the core's vertices. They are plain data, so pickles and saved oracles keep the zones."""
    return Labels([*labels, *((ARRIVAL, zone) for zone in labels[:n_zones])])


class ZonedLabels(Labels):
    """Hides the arrivals. The index of one, as the core may report it, gives the label of its zone."""

    def __init__(self, labels: Labels) -> None:
        super().__init__(labels._values)
        self._n_zones = labels._n_arrivals()

    def __reduce__(self) -> tuple[Any, ...]:
        return ZonedLabels, (Labels(self._values),)

    def __len__(self) -> int:
        return len(self._values) - self._n_zones

    def __iter__(self) -> Iterator[Any]:
        return itertools.islice(self._values, len(self))

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self._values[position] for position in range(len(self))[index]]
        is_arrival = len(self) <= index < len(self._values)
        return self._values[index - len(self) if is_arrival else range(len(self))[index]]


class ZonedGraph(Graph):
    """A directed graph whose first vertices are zones."""

    __slots__ = ()
    _labels: ZonedLabels

    @classmethod
    def _around(cls, core: native.Graph, labels: Labels) -> ZonedGraph:
        graph = cls.__new__(cls)
        graph._native, graph._labels, graph._keys, graph._coordinates = core, ZonedLabels(labels), None, None
        return graph

    @property
    def _n_zones(self) -> int:
        return self._labels._n_zones

    @property
    def n_vertices(self) -> int:
        return len(self._labels)

    @property
    def n_edges(self) -> int:
        return self._native.n_edges - self._n_zones

    def edge(self, id: int) -> tuple[Any, Any, float]:
        return super().edge(self._edge_id(whole_number(id, "an edge id", error=QueryError)))

    def edge_ids(self, u: Hashable, v: Hashable) -> list[int]:
        return self._of_the_file(self._native.edges_between(self.index(u), self._arrival(self.index(v))))

    def incident_edges(self, v: Hashable) -> list[int]:
        halves = self.index(v), self._arrival(self.index(v))
        return self._of_the_file({id for half in halves for id in self._native.incident_edges(half)})

    def to_arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
        tails, heads, lengths = (array[: self.n_edges] for array in self._native.to_arrays())
        return tails, heads % self.n_vertices, lengths  # type: ignore[return-value]

    def reversed(self) -> Graph:
        tails, heads, lengths = self.to_arrays()
        return _split(list(self._labels), self._n_zones, heads, tails, lengths)

    def largest_component(self) -> Graph:
        """The largest strong component without zones, and the zones that have arcs both to and from it."""
        tails, heads, lengths = self.to_arrays()
        inside = np.zeros(self.n_vertices, dtype=bool)
        inside[self._native.largest_component()[1] % self.n_vertices] = True
        usable = np.isfinite(lengths)
        joined = np.intersect1d(tails[usable & inside[heads]], heads[usable & inside[tails]])
        inside[joined[joined < self._n_zones]] = True
        kept, index = inside[tails] & inside[heads], np.cumsum(inside) - 1
        labels, n_zones = list(itertools.compress(self._labels, inside)), int(inside[: self._n_zones].sum())
        return _split(labels, n_zones, index[tails[kept]], index[heads[kept]], lengths[kept])

    def bridges(self) -> list[int]:
        return self._without_zones().bridges()

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, {self._n_zones:,} zones>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (Labels(self._labels._values), *self._native.to_arrays(), True, None, None)

    def _n_components(self) -> int:
        return self._without_zones()._n_components()

    def _vertex_indices(self, labels: Iterable[Hashable] | None, name: str) -> NDArray[np.uint32]:
        """A source is where a zone's routes start, a target where they end, and a failed vertex is both."""
        given = super()._vertex_indices(labels, name)
        starts = np.arange(self.n_vertices, dtype=np.uint32) if given is None else given
        ends = np.where(starts < self._n_zones, starts + self.n_vertices, starts).astype(np.uint32)
        return starts if name == "sources" else ends if name == "targets" else np.union1d(starts, ends)

    def _failure_ids(self, failures: Iterable[Failure]) -> list[int]:
        return [self._edge_id(id) for id in super()._failure_ids(failures)]

    def _arrival(self, index: int) -> int:
        return index + self.n_vertices if index < self._n_zones else index

    def _of_the_file(self, ids: Iterable[int]) -> list[int]:
        return sorted(id for id in ids if id < self.n_edges)

    def _without_zones(self) -> Graph:
        return Graph.from_arrays(*self.to_arrays(), n_vertices=self.n_vertices, directed=True)


def _split(
    labels: list[Hashable], n_zones: int, tails: NDArray[Any], heads: NDArray[Any], lengths: NDArray[Any]
) -> Graph:
    zones, all_labels = np.arange(n_zones), with_arrivals(labels, n_zones)
    tails, heads = np.append(tails, zones), np.append(heads, zones)
    heads[heads < n_zones] += len(labels)
    core = _inputs.build(all_labels, tails, heads, np.append(lengths, np.zeros(n_zones)), True)
    return Graph._assemble(core, all_labels)
