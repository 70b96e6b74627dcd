"""Where the vertices are drawn, and the bends of the links between them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _geo
from ..._core import analysis as native
from ..._core.run import Limits
from ..._graph import Graph
from ..._text import counted

_MOST_ROUNDS = 30
_ALONG_A_CURVE = np.linspace(0, 1, 7)[1:-1, None]


class Places(NamedTuple):
    points: NDArray[np.float64]
    """In the unit square, with y downwards: the vertices, then each link's bends from its tail on."""
    n_bends: NDArray[np.int64]
    metres: float | None
    """The side of that square, where it is certain."""
    method: str


def places(graph: Graph, firsts: NDArray[np.int64], ends: NDArray[np.int64], allowed: Limits) -> Places:
    """For the links with these first edges and these ends."""
    drawing = _geo.drawing(graph)
    given = graph._coordinates if drawing is None else drawing.vertices
    is_known = np.zeros(graph.n_vertices, bool) if given is None else np.asarray(np.isfinite(given).all(axis=1))
    bends, owners, in_metres = np.empty((0, 2)), np.empty(0, np.int64), False
    if given is None or is_known.mean() < 0.5 or (given[is_known] == given[is_known][0]).all():
        vertices, method = native.layout(graph._native, allowed).reshape(-1, 2), "Placed by a layout; not a map"
    else:
        in_metres, n_guessed = drawing is not None and drawing.in_metres, int((~is_known).sum())
        stretch = np.ones(2) if in_metres else _proportions(given[is_known])
        vertices = _completed(graph, given * stretch, is_known)
        method = "Placed by coordinates" + f"; {counted(n_guessed, 'vertex')} by guess" * (n_guessed > 0)
        if drawing is not None:
            bends, owners = _shapes(drawing._replace(points=drawing.points * stretch), firsts)
    curves, curved = _apart(vertices, ends, np.bincount(owners, minlength=len(ends)) == 0)
    owners = np.concatenate([owners, curved])
    points = np.concatenate([vertices, np.concatenate([bends, curves])[np.argsort(owners, kind="stable")]]) * (1, -1)
    points -= points.min(axis=0)
    side = float(points.max()) or 1
    return Places(points / side, np.bincount(owners, minlength=len(ends)), side if in_metres else None, method)


def _proportions(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """What looks like longitude and latitude keeps its proportions."""
    x, y = points.T
    if abs(x).max() <= 180 and abs(y).max() <= 85:
        return np.array([math.cos(math.radians((y.min() + y.max()) / 2)), 1])
    return np.full(2, 1 / float(abs(points).max()))


def _shapes(drawing: _geo.Drawing, edges: NDArray[np.int64]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The inner points of these edges' lines, and whose each is."""
    starts = drawing.offsets[edges] + 1
    sizes = np.maximum(drawing.offsets[edges + 1] - 1 - starts, 0)
    owners = np.repeat(np.arange(len(edges)), sizes)
    inner = drawing.points[np.arange(len(owners)) + (starts - sizes.cumsum() + sizes)[owners]]
    is_finite = np.isfinite(inner).all(axis=1)
    return inner[is_finite], owners[is_finite]


def _apart(
    vertices: NDArray[np.float64], ends: NDArray[np.int64], is_straight: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Curves for the straight links that would hide an earlier one, and whose each point is."""
    links = np.flatnonzero(is_straight)
    keys = ends[links].min(axis=1) * len(vertices) + ends[links].max(axis=1)
    order = np.argsort(keys, kind="stable")
    earlier = np.arange(len(keys)) - keys[order].searchsorted(keys[order])
    links, earlier = links[order][earlier > 0], earlier[earlier > 0]
    tails, heads = ends[links].T
    bulge = np.minimum((earlier + 1) // 2, 4) * np.where((earlier % 2 == 0) == (tails < heads), 0.3, -0.3)
    start, span = vertices[tails, None], (vertices[heads] - vertices[tails])[:, None]
    aside = span[..., ::-1] * (1, -1) * bulge[:, None, None]
    curves = start + _ALONG_A_CURVE * (span + (1 - _ALONG_A_CURVE) * aside)
    return curves.reshape(-1, 2), np.repeat(links, len(_ALONG_A_CURVE))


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
