"""Distances by plain Dijkstra on Python integers. No algorithm of the core is used."""

from __future__ import annotations

import heapq
import math
from collections.abc import Collection, Hashable, Iterable
from fractions import Fraction

from .._graph import Failure, Graph
from .._oracles._inputs import require_vertices


class BruteForce:
    """G − F, with its lengths as exact multiples of one unit."""

    def __init__(self, graph: Graph, failed: Collection[int]) -> None:
        tails, heads, lengths = (array.tolist() for array in graph.to_arrays())
        exact = _as_fractions(set(lengths) - {math.inf})
        self._per_length = math.lcm(*(length.denominator for length in exact.values()))
        units = {length: int(fraction * self._per_length) for length, fraction in exact.items()}
        self._links: list[list[tuple[int, int]]] = [[] for _ in range(graph.n_vertices)]
        self._n_zones = graph._n_zones
        for id, (tail, head, length) in enumerate(zip(tails, heads, lengths, strict=True)):
            if id not in failed and length in units:
                self._links[tail].append((head, units[length]))
                if not graph.directed:
                    self._links[head].append((tail, units[length]))

    def distances(self, source: int) -> list[float]:
        settled: dict[int, int] = {}
        heap = [(0, source)]
        while heap:
            distance, vertex = heapq.heappop(heap)
            if vertex not in settled:
                settled[vertex] = distance
                for neighbour, length in self._links[vertex] if vertex == source or vertex >= self._n_zones else ():
                    if neighbour not in settled:
                        heapq.heappush(heap, (distance + length, neighbour))
        return [settled[v] / self._per_length if v in settled else math.inf for v in range(len(self._links))]


def _as_fractions(lengths: set[float]) -> dict[float, Fraction]:
    """Short decimals mean what they say, so that 0.1 + 0.2 is 0.3."""
    are_decimals = all(length.is_integer() or float(f"{length:.15g}") == length for length in lengths)
    return {x: Fraction(repr(x) if are_decimals and not x.is_integer() else x) for x in lengths}


def st_diameter(
    graph: Graph,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    failures: Iterable[Failure] = (),
) -> float:
    """The ST-diameter of G − F by one search from every source, in plain Python. Arguments are as for the oracles.

    >>> g = Graph([("s", "a", 0.1), ("a", "t", 0.2), ("s", "t", 5)])
    >>> st_diameter(g, ["s"], ["t"]), st_diameter(g, ["s"], ["t"], [("a", "t")])
    (0.3, 5.0)
    """
    require_vertices(graph)
    sides = graph._vertex_indices(sources, "sources"), graph._vertex_indices(targets, "targets")
    near, far = (range(graph.n_vertices) if side is None else side.tolist() for side in sides)
    damaged = BruteForce(graph, set(graph._failure_ids(failures)))
    return max(max(map(damaged.distances(source).__getitem__, far)) for source in near)
