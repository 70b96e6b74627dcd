"""The things that can fail, from the ways in which users name them."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import collection
from .._graph import Graph, Labels
from ..errors import QueryError
from ._names import edge_name, vertex_name
from ._tables import Members, read_groups

Groups: TypeAlias = Mapping[Any, Iterable[Any]] | str | os.PathLike[str]
Ragged: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32]]
"""Where each list starts, and the items."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """Candidate `i` is the `i`-th list of `edges` with the `i`-th of `vertices`. The first ones are named `groups`."""

    edges: Ragged
    vertices: Ragged
    groups: tuple[Hashable, ...]

    @classmethod
    def of(
        cls,
        groups: Mapping[Any, Members] | None = None,
        edges: ArrayLike = (),
        vertices: ArrayLike = (),
    ) -> Candidates:
        """The groups, as edge ids and vertex indices, then each of `edges`, then each of `vertices`."""
        groups, alone = groups or {}, [np.asarray(edges, np.uint32), np.asarray(vertices, np.uint32)]

        def ragged(kind: int) -> Ragged:
            lists = [np.asarray(members[kind], np.uint32) for members in groups.values()]
            sizes: list[Any] = [[0, *map(len, lists)], *(np.full(len(ids), int(ids is alone[kind])) for ids in alone)]
            return np.concatenate(sizes).cumsum().astype(np.uint32), np.concatenate([*lists, alone[kind]])

        return cls(ragged(0), ragged(1), tuple(groups))

    def __len__(self) -> int:
        return len(self.edges[0]) - 1

    @property
    def noun(self) -> str:
        """What to call one of them."""
        if self.groups:
            return "group" if len(self.groups) == len(self) else "candidate"
        return "edge" if not len(self.vertices[1]) else "candidate" if len(self.edges[1]) else "vertex"

    def for_core(self, graph: Graph) -> tuple[Ragged, Ragged]:
        """The core holds a zone as two vertices, and both fail."""
        starts, vertices = self.vertices
        zones = np.flatnonzero(vertices < graph._n_zones)
        shifted = (starts + zones.searchsorted(starts)).astype(np.uint32)
        return self.edges, (shifted, np.insert(vertices, zones, vertices[zones] + graph.n_vertices))

    def describe(self, graph: Graph, candidate: int) -> tuple[str, list[int], list[int]]:
        """Its name, edge ids and vertex indices."""
        edges, vertices = (
            items[starts[candidate] : starts[candidate + 1]].tolist() for starts, items in (self.edges, self.vertices)
        )
        if candidate < len(self.groups):
            return str(self.groups[candidate]), edges, vertices
        return edge_name(graph, edges[0]) if edges else vertex_name(graph, vertices[0]), edges, vertices


def for_sweep(graph: Graph, candidates: Any, vertices: Iterable[Hashable] | None) -> Candidates:
    groups, edges, indices = None, np.empty(0, np.uint32), np.empty(0, np.uint32)
    keyword = candidates if isinstance(candidates, str) else None
    if keyword == "edges" or (candidates is None and vertices is None):
        edges = np.arange(graph.n_edges, dtype=np.uint32)
    elif keyword == "vertices":
        indices = np.arange(graph.n_vertices, dtype=np.uint32)
    elif isinstance(candidates, Labels):
        indices = _vertex_indices(graph, candidates)
    elif keyword is not None and not os.path.exists(keyword):
        raise QueryError(
            f"candidates={keyword!r} is not 'edges', 'vertices' or a file of groups; for one vertex write "
            f"vertices=[{keyword!r}]"
        )
    elif isinstance(candidates, (Mapping, str, os.PathLike)):
        groups = resolve_groups(graph, candidates)
    elif candidates is not None:
        edges, indices = (np.array(ids, np.uint32) for ids in _members(graph, candidates, "candidates"))
    if vertices is not None:
        indices = np.union1d(indices, _vertex_indices(graph, vertices))
    return Candidates.of(groups, edges, indices)


def resolve_groups(graph: Graph, groups: Groups) -> dict[Any, Members]:
    if isinstance(groups, (str, os.PathLike)):
        return read_groups(groups, graph)
    if not isinstance(groups, Mapping):
        raise QueryError(f"groups must be a dict from names to edges, or a CSV file, not {reprlib.repr(groups)}")
    resolved = {}
    for name, members in groups.items():
        try:
            resolved[name] = _members(graph, members, "a group")
        except QueryError as error:
            raise type(error)(f"group {name!r}: {error}") from None
        if not any(resolved[name]):
            raise QueryError(f"group {name!r} is empty")
    return resolved


def _vertex_indices(graph: Graph, labels: Iterable[Hashable]) -> NDArray[np.uint32]:
    if labels is graph.labels:
        return np.arange(graph.n_vertices, dtype=np.uint32)
    return np.unique(np.fromiter(map(graph.index, collection(labels, "vertices", "labels", QueryError)), np.uint32))


def _members(graph: Graph, items: Any, name: str) -> Members:
    if isinstance(items, Members):
        return items
    is_pair = isinstance(items, tuple) and len(items) == 2 and all(_is_vertex(graph, item) for item in items)
    if is_pair and graph.edge_ids(*items):
        raise QueryError(f"{items!r} could be an edge or two vertices; write [{items!r}] or {list(items)!r}")
    edges, vertices = [], set()
    items = items.to_numpy() if hasattr(items, "to_numpy") else items
    items = items.tolist() if isinstance(items, np.ndarray) else items
    for item in collection(items, name, "edge ids, (u, v) pairs or vertex labels", QueryError):
        if _is_vertex(graph, item):
            vertices.add(graph.index(item))
        else:
            edges.append(item)
    return Members(graph._failure_ids(edges), sorted(vertices))


def _is_vertex(graph: Graph, item: object) -> bool:
    """A number is always an edge id, as in a query."""
    if isinstance(item, (int, float, np.number, list, np.ndarray)):
        return False
    if not isinstance(item, tuple):
        return True
    if item not in graph.labels:
        return False
    if len(item) == 2 and all(end in graph.labels for end in item) and graph.edge_ids(*item):
        raise QueryError(f"{item!r} names both a vertex and an edge; give the edge's id, or the vertex in vertices=")
    return True
