"""Distances by plain Dijkstra on Python integers. No algorithm of the core is used."""

from __future__ import annotations

import heapq
import math
from collections.abc import Hashable, Iterable
from fractions import Fraction

from .._graph import Failure, Graph
from .._oracles._inputs import require_vertices


class BruteForce:
    """A graph with its lengths as exact multiples of one unit."""

    def __init__(self, graph: Graph) -> None:
        tails, heads, lengths = (array.tolist() for array in graph.to_arrays())
        exact = _as_fractions(set(lengths) - {math.inf})
        self._per_length = math.lcm(*(length.denominator for length in exact.values()))
        units = {length: int(fraction * self._per_length) for length, fraction in exact.items()}
        self.graph, self.ends = graph, list(zip(tails, heads, strict=True))
        self._steps: list[list[tuple[int, int, int]]] = [[] for _ in range(graph.n_vertices)]
        for id, (tail, head, length) in enumerate(zip(tails, heads, lengths, strict=True)):
            if length in units:
                self._steps[tail].append((id, head, units[length]))
                if not graph.directed:
                    self._steps[head].append((id, tail, units[length]))

    def _search(self, source: int, failures: Iterable[int]) -> dict[int, tuple[int, int]]:
        """The distance of each vertex that is reached, and the last edge of its route."""
        settled: dict[int, tuple[int, int]] = {}
        heap, failed, n_zones = [(0, source, -1)], set(failures), self.graph._n_zones
        while heap:
            distance, vertex, last = heapq.heappop(heap)
            if vertex not in settled:
                settled[vertex] = distance, last
                for id, neighbour, length in self._steps[vertex] if vertex == source or vertex >= n_zones else ():
                    if neighbour not in settled and id not in failed:
                        heapq.heappush(heap, (distance + length, neighbour, id))
        return settled

    def distances(self, source: int, failures: Iterable[int] = ()) -> list[float]:
        settled = self._search(source, failures)
        return [settled[v][0] / self._per_length if v in settled else math.inf for v in range(len(self._steps))]

    def route(self, source: int, target: int, failures: Iterable[int]) -> list[int]:
        """Its edges from the target back; none if there is no route."""
        settled, edges = self._search(source, failures), []
        while target != source and target in settled:
            edges.append(settled[target][1])
            target = sum(self.ends[edges[-1]]) - target
        return edges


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
    truth, failed = BruteForce(graph), graph._failure_ids(failures)
    return max(max(map(truth.distances(source, failed).__getitem__, far)) for source in near)
