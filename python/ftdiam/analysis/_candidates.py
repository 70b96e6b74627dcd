"""The things that can fail, from the ways in which users name them."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import collection
from .._graph import Graph
from .._interop._tables import is_frame
from .._model import Labels, Link
from .._oracles import DemandOracle, Oracle
from .._text import counted
from ..errors import QueryError
from ._names import edge_name, vertex_name
from ._tables import Members, has_groups, read_groups

Groups: TypeAlias = Mapping[Any, Iterable[Any]] | str | os.PathLike[str]
Ragged: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32]]
"""Where each list starts, and the items."""


class Described(NamedTuple):
    name: str
    caption: str
    """The name, with what else helps people to find it: the ends of a link, or the input's own id for an edge."""
    edges: list[int]
    vertices: list[int]
    links: list[int]
    """The first edges of those that lose one."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """Candidate `i` is the `i`-th list of `edges` with the `i`-th of `vertices`. The first ones are named `groups`."""

    edges: Ragged
    vertices: Ragged
    groups: tuple[Hashable, ...]
    is_link: NDArray[np.bool_]

    @classmethod
    def of(
        cls,
        graph: Graph,
        groups: Mapping[Any, Members] | None = None,
        edges: ArrayLike = (),
        links: ArrayLike = (),
        vertices: ArrayLike = (),
    ) -> Candidates:
        """The groups, then `edges` and `links` together by their first edge, then `vertices`. All are distinct."""
        groups, alone = groups or {}, np.asarray(vertices, np.int64)
        firsts = np.concatenate([np.asarray(edges, np.int64), np.asarray(links, np.int64)])
        order = np.argsort(firsts, kind="stable")
        firsts, is_link = firsts[order], order >= np.size(edges)
        seconds = np.where(is_link, graph._native.twins()[firsts], firsts) if is_link.any() else firsts
        arcs = np.column_stack([firsts, seconds])[np.column_stack([firsts >= 0, firsts != seconds])]

        def ragged(lists: list[list[int]], sizes: list[Any], items: NDArray[np.int64]) -> Ragged:
            starts = np.concatenate([[0, *map(len, lists)], *sizes]).cumsum()
            return starts.astype(np.uint32), np.concatenate([*lists, items]).astype(np.uint32)

        return cls(
            ragged([group.edges for group in groups.values()], [1 + (firsts != seconds), 0 * alone], arcs),
            ragged([group.vertices for group in groups.values()], [0 * firsts, 1 + 0 * alone], alone),
            tuple(groups),
            np.concatenate([np.zeros(len(groups), bool), is_link, np.zeros(len(alone), bool)]),
        )

    def __len__(self) -> int:
        return len(self.edges[0]) - 1

    @property
    def noun(self) -> str:
        """What to call one of them."""
        if self.groups:
            return "group" if len(self.groups) == len(self) else "candidate"
        if self.is_link.any():
            return "link" if self.is_link.all() else "candidate"
        return "edge" if not len(self.vertices[1]) else "candidate" if len(self.edges[1]) else "vertex"

    @property
    def counted(self) -> str:
        """Such as "58 edges"."""
        return counted(len(self), self.noun)

    def failing_at_random(self, probabilities: NDArray[np.float64]) -> str:
        return f"on average {probabilities.sum():.3g} of {self.counted} fail"

    def failing(self, k: int) -> str:
        return f"any one {self.noun} fails" if k == 1 else f"any {counted(k, self.noun)} fail"

    def caveats(self, graph: Graph) -> list[str]:
        is_half = self.noun == "edge" and graph._native.is_mirrored()
        return ['Every arc has its mirror, but fails alone; candidates="links" closes both.'] * is_half

    def by_edge(self, graph: Graph, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """If these are all edges or all links, the value of each edge's candidate."""
        (starts, edges), spread = self.edges, np.full(graph.n_edges, np.nan)
        spread[edges] = np.repeat(values, np.diff(starts).astype(np.intp))
        # The second arc of a two-way row is not listed.
        return np.where(np.isnan(spread), spread[graph._native.twins()], spread) if len(edges) < len(spread) else spread

    def describe(self, graph: Graph, candidate: int) -> Described:
        edges, vertices = (
            items[starts[candidate] : starts[candidate + 1]].tolist() for starts, items in (self.edges, self.vertices)
        )
        links = graph._links
        if candidate < len(self.groups):
            name = caption = str(self.groups[candidate])
        elif not edges:
            name = caption = vertex_name(graph, vertices[0])
        elif self.is_link[candidate]:
            name = str(links.name(edges[0]))
            caption = f"{name} ({links.by_ends(edges[0], plain=True)})" if links.have_own_names else name
        else:
            name = edge_name(graph, edges[0])
            caption = f"{name} (link {links.name(edges[0])})" if links.have_own_names else name
        return Described(name, caption, graph._failure_ids(edges), vertices, [links.edges(edge)[0] for edge in edges])

    def without_pairs(self, oracle: Oracle, k: int | None, can_fail: Any = True) -> str | None:
        """Says so if at most `k` candidates can take away all sources or all targets, which makes the value 0."""
        if isinstance(oracle, DemandOracle):
            return None  # There, a failed end loses its demands.
        starts, vertices = self.vertices
        if not len(vertices):
            return None
        owners = np.repeat(np.arange(len(self)), np.diff(starts).astype(np.intp))
        for noun, side in zip(("source", "target"), oracle._native.terminals(), strict=True):
            matters = np.isin(vertices, side) & np.broadcast_to(can_fail, len(self))[owners]
            if len(np.unique(vertices[matters])) < len(side):
                continue
            taken: dict[int, set[int]] = {}
            for owner, vertex in zip(owners[matters].tolist(), vertices[matters].tolist(), strict=True):
                taken.setdefault(owner, set()).add(vertex)
            if k is None or _can_cover(set(side.tolist()), list(taken.values()), k):
                return f"Some scenarios are left without pairs, because every {noun} fails; their value is 0."
        return None


def _can_cover(left: set[int], sets: list[set[int]], k: int) -> bool:
    """Whether `k` of `sets` hold all that are `left`. It tries no more combinations than the sweep did."""
    if not left or len(left) > k * max(map(len, sets)):
        return not left
    vertex = min(left)
    return k >= len(left) or any(_can_cover(left - taken, sets, k - 1) for taken in sets if vertex in taken)


def for_sweep(graph: Graph, candidates: Any, vertices: Iterable[Hashable] | None) -> Candidates:
    chosen: dict[str, Any] = {}
    keyword = candidates if isinstance(candidates, str) else None
    if keyword == "edges" or (candidates is None and vertices is None):
        chosen["edges"] = graph._native.first_of_rows()
    elif keyword == "links":
        chosen["links"] = graph._links.firsts()
    elif keyword == "vertices":
        chosen["vertices"] = np.arange(graph.n_vertices)
    elif isinstance(candidates, Labels):
        chosen["vertices"] = _vertex_indices(graph, candidates)
    elif keyword is not None and not os.path.exists(keyword):
        raise QueryError(
            f"candidates={keyword!r} is not 'edges', 'vertices', 'links' or a file of groups; for one vertex write "
            f"vertices=[{keyword!r}]"
        )
    elif isinstance(candidates, (Mapping, str, os.PathLike)) or has_groups(candidates):
        chosen["groups"] = resolve_groups(graph, candidates)
    elif candidates is not None:
        failures, chosen["vertices"] = _split(graph, candidates, "candidates")
        links = {graph._edges_named(failure)[0] for failure in failures if isinstance(failure, Link)}
        edges = graph._failure_ids([failure for failure in failures if not isinstance(failure, Link)])
        is_same = [first for first in links if graph._failure_ids([first]) == graph._links.edges(first)]
        chosen["links"] = sorted(links)
        rows = np.intersect1d(edges, graph._native.first_of_rows(), assume_unique=True)
        chosen["edges"] = np.setdiff1d(rows, is_same, assume_unique=True)
    if vertices is not None:
        chosen["vertices"] = np.union1d(chosen.get("vertices", []), _vertex_indices(graph, vertices))
    return Candidates.of(graph, **chosen)


def resolve_groups(graph: Graph, groups: Groups) -> dict[Any, Members]:
    if isinstance(groups, (str, os.PathLike)) or is_frame(groups):
        return read_groups(groups, graph)
    if not isinstance(groups, Mapping):
        raise QueryError(f"groups must be a dict from names to edges, or a CSV file, not {reprlib.repr(groups)}")
    resolved = {}
    for name, members in groups.items():
        try:
            failures, vertices = members if isinstance(members, Members) else _split(graph, members, "a group")
            resolved[name] = Members(graph._failure_ids(failures), vertices)
        except QueryError as error:
            raise type(error)(f"group {name!r}: {error}") from None
        if not any(resolved[name]):
            raise QueryError(f"group {name!r} is empty")
    return resolved


def _vertex_indices(graph: Graph, labels: Iterable[Hashable]) -> NDArray[np.uint32]:
    if labels is graph.labels:
        return np.arange(graph.n_vertices, dtype=np.uint32)
    return np.unique(np.fromiter(map(graph.index, collection(labels, "vertices", "labels", QueryError)), np.uint32))


def _split(graph: Graph, items: Any, name: str) -> tuple[list[Any], list[int]]:
    """The edges and links as they are named, and the indices of the vertices."""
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
    return edges, sorted(vertices)


def _is_vertex(graph: Graph, item: object) -> bool:
    """A number is always an edge id, as in a query."""
    if isinstance(item, (int, float, np.number, list, np.ndarray, Link)):
        return False
    if not isinstance(item, tuple):
        return True
    if item not in graph.labels:
        return False
    if len(item) == 2 and all(end in graph.labels for end in item) and graph.edge_ids(*item):
        raise QueryError(f"{item!r} names both a vertex and an edge; give the edge's id, or the vertex in vertices=")
    return True
