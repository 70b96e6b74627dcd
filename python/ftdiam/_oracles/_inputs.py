"""Checks that come before a DSO is built, which would otherwise fail with an error of its own."""

from __future__ import annotations

from .._graph import Graph, require_graph
from ..errors import GraphError


def require_vertices(graph: object) -> Graph:
    checked = require_graph(graph)
    if not checked.n_vertices:
        raise GraphError("the graph has no vertices, so there are no distances to measure")
    return checked
