"""The graph as a page knows it: a line for each link, and the names that people use."""

from __future__ import annotations

import base64
import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._core.formats import plain_name
from ..._core.run import Limits
from ..._graph import Graph
from ..._model._rows import objects
from ..._text import valid_unicode
from .._candidates import Candidates
from ._places import places

_STREET_COLUMNS = ("name", "streetname", "roadname", "street", "fullname", "ref")
_QUOTED = re.compile(r"""(['"])(.+?)\1""")


def packed(values: ArrayLike) -> list[str]:
    """For the page's `unpack`: the smallest type that holds the values exactly, and their bytes."""
    array = np.asarray(values)
    with np.errstate(invalid="ignore", over="ignore"):
        kind = next((kind for kind in ("u1", "u2", "u4", "f4") if (array.astype(kind) == array).all()), "f8")
    return [kind, base64.b64encode(array.astype("<" + kind).tobytes()).decode()]


class Network:
    """Links are numbered in the order of their first edges."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.firsts, self.twins = graph, graph._links.firsts(), graph._native.twins()
        self.link_of = self.firsts.searchsorted(np.minimum(self.twins, np.arange(graph.n_edges)))
        tails, heads, self._lengths = graph.to_arrays()
        self.ends = np.column_stack([tails, heads])[self.firsts]
        self._streets, by_edge = _streets(graph)
        self._street_of = self.by_link(by_edge)
        self._labels = objects(map(graph.labels._name, range(graph.n_vertices)))
        self.names = self._labels
        if len(self._streets) > 1:
            self._name_junctions()

    def by_link(self, values: NDArray[Any]) -> NDArray[Any]:
        """From a value for each edge, the greater of each link's."""
        return np.maximum(values[self.firsts], values[self.twins[self.firsts]])  # type: ignore[no-any-return]

    def _name_junctions(self) -> None:
        """A vertex that has only a number is named after the streets that meet there."""
        labels, n, n_streets = self.graph.labels, self.graph.n_vertices, len(self._streets)
        is_named = self._street_of > 0
        keys = np.unique(self.ends[is_named] * n_streets + self._street_of[is_named, None])
        vertices, streets = np.divmod(keys, n_streets)
        place = np.arange(len(keys)) - vertices.searchsorted(vertices)
        self._meeting = np.zeros((n, 2), np.intp)
        self._meeting[vertices[place < 2], place[place < 2]] = streets[place < 2]
        self._is_dead_end = np.bincount(self.ends.ravel(), minlength=n) == 1
        has_name = [isinstance(label, str) or bool(labels._alias(index)) for index, label in enumerate(labels)]
        self._meeting[has_name] = 0
        one, other = self._streets[self._meeting.T]
        alone = np.where(self._is_dead_end, "end of " + one, one + " [" + self._labels + "]")
        self.names = np.where(other != "", one + " & " + other, np.where(one != "", alone, self._labels))

    def describe(self, candidates: Candidates, candidate: int) -> tuple[str, str]:
        """What it is called, and where it is if that does not say."""
        described = candidates.describe(self.graph, candidate)
        if candidate < len(candidates.groups) or len(self._streets) == 1:
            return described.caption, ""
        if not described.edges:
            return self.names[described.vertices[0]], ""
        edge = described.edges[0]
        street = self._street_of[self.link_of[edge]]
        start, end = (self._crossing(vertex, street) for vertex in self.graph._native.edge(edge)[:2])
        is_one_way = self.graph.directed and len(described.edges) == 1
        where = f"one way from {start} to {end}" if is_one_way else f"between {start} and {end}"
        return self._streets[street] or "unnamed link", f"at {start}" if start == end and not is_one_way else where

    def _crossing(self, vertex: int, street: int) -> str:
        meeting = [each for each in self._meeting[vertex].tolist() if each]
        if others := [each for each in meeting if each != street]:
            return str(self._streets[others[0]])
        if not meeting:
            return str(self._labels[vertex])
        return "its end" if self._is_dead_end[vertex] else f"junction {self._labels[vertex]}"

    def as_json(self, allowed: Limits) -> dict[str, Any]:
        graph, links, placed = self.graph, self.graph._links, places(self.graph, self.firsts, self.ends, allowed)
        return {
            "names": self.names.tolist(),
            "labels": None if self.names is self._labels else self._labels.tolist(),
            "points": packed(placed.points.astype(np.float32)),
            "bends": packed(placed.n_bends),
            "metres": placed.metres,
            "placement": placed.method,
            "ends": packed(self.ends),
            "isOneWay": packed(graph.directed & (self.twins[self.firsts] == self.firsts)),
            "lengths": packed(self.by_link(self._lengths)),
            "streets": self._streets.tolist(),
            "streetOf": packed(self._street_of),
            "ids": [str(links.name(first)) for first in self.firsts.tolist()] if links.have_own_names else None,
        }


def _streets(graph: Graph) -> tuple[NDArray[np.object_], NDArray[np.intp]]:
    """The distinct names, with "" first, and the position of each edge's."""
    columns = {plain_name(valid_unicode(column.name)): column for column in graph._rows.columns}
    known, by_edge = {"": 0}, np.zeros(graph.n_edges, np.intp)
    for column in (columns[name] for name in _STREET_COLUMNS if name in columns):
        texts = column.texts()
        numbers = {text: known.setdefault(_street(text), len(known)) for text in dict.fromkeys(texts)}
        by_row = np.fromiter(map(numbers.__getitem__, texts), np.intp)
        by_edge = np.where(by_edge, by_edge, by_row[graph._native.rows()[0]])
    used, by_edge = np.unique(np.append(by_edge, 0), return_inverse=True)
    return objects(known)[used], by_edge[:-1]


def _street(text: str) -> str:
    """OSMnx lists the names of the ways that it has merged."""
    if text.startswith("[") and text.endswith("]") and (names := _QUOTED.findall(text)):
        return " / ".join(sorted(name for _, name in names))
    return "" if text in ("nan", "<NA>") else text.strip()
