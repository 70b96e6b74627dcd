"""Checks that come before a DSO is built, which would otherwise fail with an error of its own."""

from __future__ import annotations

from ..errors import GraphError
from ..graph import Graph
from ..graph._graph import require_graph


def require_vertices(graph: object) -> Graph:
    checked = require_graph(graph)
    if not checked.n_vertices:
        raise GraphError("the graph has no vertices, so there are no distances to measure")
    return checked
