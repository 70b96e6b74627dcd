"""Where the vertices are drawn."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..._core import analysis as native
from ..._core.run import Limits
from ..._graph import Graph

_MOST_ROUNDS = 30


def places(graph: Graph, allowed: Limits) -> tuple[NDArray[np.float64], bool]:
    """Points in the unit square with y downwards, and whether they come from the graph's coordinates."""
    given = graph._coordinates
    is_known = np.zeros(graph.n_vertices, bool) if given is None else np.asarray(np.isfinite(given).all(axis=1))
    if given is not None and is_known.mean() >= 0.5 and (given[is_known] != given[is_known][0]).any():
        return _fitted(_completed(graph, _projected(given, is_known), is_known)), True
    return _fitted(native.layout(graph._native, allowed).reshape(-1, 2)), False


def _projected(points: NDArray[np.float64], is_known: NDArray[np.bool_]) -> NDArray[np.float64]:
    """What looks like longitude and latitude keeps its proportions."""
    x, y = points[is_known].T
    if abs(x).max() <= 180 and abs(y).max() <= 85:
        return points * (math.cos(math.radians((y.min() + y.max()) / 2)), 1)
    return points / float(abs(points[is_known]).max())


def _completed(graph: Graph, points: NDArray[np.float64], is_known: NDArray[np.bool_]) -> NDArray[np.float64]:
    """A vertex without coordinates goes among its neighbours, and a little aside in case there is only one."""
    n, (tails, heads, _) = graph.n_vertices, graph.to_arrays()
    here, there = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    turns = np.arange(n) * math.pi * (3 - math.sqrt(5))
    aside = np.column_stack([np.cos(turns), np.sin(turns)]) * np.ptp(points[is_known], axis=0).max() / (8 * n**0.5)
    points, is_known = np.where(is_known[:, None], points, points[is_known].min(axis=0) + aside), is_known.copy()
    for _ in range(_MOST_ROUNDS):
        here, there = here[~is_known[here]], there[~is_known[here]]
        ends, neighbours = here[is_known[there]], there[is_known[there]]
        if not len(ends):
            break
        counts = np.bincount(ends, minlength=n)
        sums = np.column_stack([np.bincount(ends, points[neighbours, axis], n) for axis in (0, 1)])
        points[ends] = sums[ends] / counts[ends, None] + aside[ends]
        is_known[ends] = True
    return points


def _fitted(points: NDArray[np.float64]) -> NDArray[np.float64]:
    points = points * (1, -1)
    points -= points.min(axis=0)
    return points / (points.max() or 1)
