"""Graph families from the paper."""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._graph import Graph, Labels
from .errors import GraphError

__all__ = ["LowerBound", "lower_bound"]


class LowerBound(NamedTuple):
    """`failures` maps the index of a bit to two edge ids. If those fail, the ST-diameter is 3 for a set bit, else 5."""

    graph: Graph
    sources: list[tuple[Any, ...]]
    targets: list[tuple[Any, ...]]
    failures: dict[Any, tuple[int, int]]


def lower_bound(bits: ArrayLike) -> LowerBound:
    """A graph on n vertices that hides Θ(n^(3/2)) bits in its answers to two failures (Theorem 6).

    `bits` is the paper's r × r × r tensor M, with r ≥ 2, and the graph has 6r² vertices. The entry `(i, j, l)` can be
    read back if `i != j` and `j != l`. Or it is a flat sequence, which fills those entries of the smallest tensor that
    has enough, and is read back by position. Labels are `("a", i, j)`, `("b", i, j, k)` and so on, counted from 0.

    >>> graph, sources, targets, failures = lower_bound([1, 0, 1])
    >>> [fd.testing.st_diameter(graph, sources, targets, failures[index]) for index in range(3)]
    [3.0, 5.0, 3.0]
    """
    given = _as_bits(bits)
    r = len(given) if given.ndim == 3 else next(r for r in itertools.count(2) if r * (r - 1) ** 2 >= len(given))
    i, j, other = np.indices((r, r, r)).reshape(3, -1)
    readable = np.flatnonzero((i != j) & (j != other))
    if given.ndim == 3:
        is_set, indices = given.ravel(), list(map(tuple, np.column_stack([i, j, other])[readable].tolist()))
        positions: dict[Any, int] = dict(zip(indices, readable.tolist(), strict=True))
    else:
        is_set, positions = np.zeros(r**3, dtype=bool), dict(enumerate(readable[: len(given)].tolist()))
        is_set[readable[: len(given)]] = given

    a, b, c, d = np.split(np.arange(6 * r * r), [r * r, 3 * r * r, 5 * r * r])
    a, b, c, d = a.reshape(r, r), b.reshape(r, r, 2), c.reshape(r, r, 2), d.reshape(r, r)
    # Entry p of the tensor has the edges p and r³ + p, and their twins through k = 1 if it is set.
    spokes = [np.array([[a[i, j], b[i, other, k]], [c[i, other, k], d[j, other]]]) for k in (0, 1)]
    edges = [*spokes[0]]
    first, second = j[j < other], other[j < other]
    line = i[j < other]
    for k, z in itertools.product((0, 1), repeat=2):
        edges.append(np.array([b[..., k].ravel(), c[..., z].ravel()]))
        for layer in (b, c):
            edges.append(np.array([layer[line, first, k], layer[line, second, z]]))
            edges.append(np.array([layer[first, line, k], layer[second, line, z]]))
    tails, heads = np.concatenate([*edges, *spokes[1][..., is_set]], axis=1)

    layers = {"a": a, "b": b, "c": c, "d": d}
    labels = [(name, *index) for name, layer in layers.items() for index in np.ndindex(layer.shape)]
    graph = Graph._assemble(Graph.from_arrays(tails, heads)._native, Labels(labels))
    failures = {index: (position, r**3 + position) for index, position in positions.items()}
    return LowerBound(graph, labels[: r * r], labels[-r * r :], failures)


def _as_bits(bits: ArrayLike) -> NDArray[np.bool_]:
    forms = "bits must be a flat sequence, or an r × r × r array with r at least 2"
    try:
        array = np.asarray(bits)
    except ValueError:
        raise GraphError(f"{forms}, but its rows differ in length") from None
    if array.ndim != 1 and not (array.shape == array.shape[:1] * 3 and array.size > 1):
        raise GraphError(f"{forms}, but it has shape {array.shape}")
    if wrong := [bit for bit in array.ravel().tolist() if bit not in (0, 1)][:1]:
        raise GraphError(f"a bit is 0 or 1, not {wrong[0]!r}")
    return array.astype(bool)
