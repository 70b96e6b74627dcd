"""Vertices, edges and numbers as people read them."""

from __future__ import annotations

import math

from .._graph import Graph


def vertex_name(graph: Graph, index: int) -> str:
    """Its alias where it has one, with the label added if others share it."""
    labels = graph.labels
    alias = labels._alias(index)
    if not alias:
        return str(labels[index])
    return alias if len(labels._by_alias[alias]) == 1 else f"{alias} [{labels[index]}]"


def edge_name(graph: Graph, edge: int) -> str:
    """Such as `DE-CY`, with the id added if the ends do not tell it from another edge."""
    tail, head, _ = graph._native.edge(edge)
    ends = vertex_name(graph, tail), vertex_name(graph, head)
    is_plain = not any(mark in end for end in ends for mark in " -")
    link = ("->" if is_plain else " -> ") if graph.directed else ("-" if is_plain else " -- ")
    return link.join(ends) + (f" #{edge}" if len(graph._native.edges_between(tail, head)) > 1 else "")


def increase(value: float, intact: float) -> str:
    """In per cent, where there is one."""
    return f"{(value - intact) / intact:+.1%}" if 0 < intact < math.inf and value < math.inf else ""


def counted(count: int, noun: str) -> str:
    plural = "vertices" if noun == "vertex" else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"
