"""What fails or slows down in one query, packed for the core."""

from __future__ import annotations

import numbers
import reprlib
import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from ._checks import collection
from ._graph import Failure, Graph
from ._text import number
from .errors import QueryError

Lengths: TypeAlias = Mapping[Any, float] | None
"""New lengths for one query, by edge id, `(u, v)` pair or `Link`."""
Asked: TypeAlias = tuple[Graph, Iterable[Failure], tuple[list[int], list[tuple[int, float]]] | None]

NO_VERTICES: Iterable[Hashable] = ()


def asked(graph: Graph, failures: Iterable[Failure], vertices: Iterable[Hashable], lengths: Lengths) -> Asked:
    if vertices is NO_VERTICES and lengths is None:
        return graph, failures, None
    dead = list(map(graph.index, collection(vertices, "vertices", "labels", QueryError)))
    return graph, failures, (dead, [] if lengths is None else _by_edge(graph, lengths))


def _by_edge(graph: Graph, lengths: Mapping[Any, float]) -> list[tuple[int, float]]:
    if not hasattr(lengths, "items") or hasattr(lengths, "columns"):
        raise QueryError(f"lengths must be a dict from edges or links to new lengths, not {reprlib.repr(lengths)}")
    found: list[tuple[int, float]] = []
    for key, given in lengths.items():
        if isinstance(given, bool) or not isinstance(given, numbers.Real) or given != given:
            raise QueryError(f"the new length of {key!r} must be a number, not {reprlib.repr(given)}")
        length = float(max(min(given, sys.float_info.max), -1) if isinstance(given, int) else given)
        for edge in graph._edges_named(key):
            if length < (old := graph._native.edge(edge)[2]):
                raise QueryError(
                    f"the new length of {key!r} is {given}, but edge {edge} is {number(old)} long already; a length "
                    "can only grow, so build the graph with the shortest"
                )
            found.append((edge, length))
    return found
