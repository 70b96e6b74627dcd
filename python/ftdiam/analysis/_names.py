"""Vertices, edges and numbers as people read them."""

from __future__ import annotations

import math

from .._graph import Graph


def vertex_name(graph: Graph, index: int) -> str:
    return graph.labels._name(index)


def edge_name(graph: Graph, edge: int) -> str:
    """Such as `DE-CY`, with the id added if the ends do not tell it from another edge."""
    tail, head, _ = graph._native.edge(edge)
    name = graph.labels._pair_name(tail, head, graph.directed and len(graph._failure_ids([edge])) == 1)
    return name + (f" #{edge}" if len(graph._native.edges_between(tail, head)) > 1 else "")


def increase(value: float, intact: float) -> str:
    """In per cent, where there is one."""
    if not (0 < intact < math.inf and value < math.inf):
        return ""
    share = (value - intact) / intact
    return "<0.1%" if 0 < share < 0.001 else f"{share:+.1%}"
