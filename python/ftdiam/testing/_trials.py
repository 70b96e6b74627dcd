"""Random questions for a DSO, and the ways to make one smaller."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .._graph import Graph

_PALETTES: tuple[tuple[float, ...], ...] = (
    (1,),
    (0, 1),
    (1, 2, 3),
    (0, 1, 1, 2, 2, 3, 4, math.inf),
    (1, 2, 3, 5, 8, 13, 21, 34, 55, 89),
    (0.25, 0.5, 1.75, 1000),
)
_MOST_VERTICES = 24
_MOST_SOURCES = 3
_SCENARIOS = 6


@dataclass(frozen=True)
class Trial:
    """A graph, the vertices to measure from, and the failure sets that one DSO is asked about in turn."""

    n: int
    edges: tuple[tuple[int, int, float], ...]
    directed: bool
    sources: tuple[int, ...]
    scenarios: tuple[tuple[int, ...], ...]

    def graph(self) -> Graph:
        return Graph(self.edges, directed=self.directed, vertices=range(self.n))

    def code(self) -> str:
        edges = repr(list(self.edges)).replace("inf", 'float("inf")')
        return f"ftdiam.Graph({edges}, directed={self.directed}, vertices=range({self.n}))"

    def simpler(self) -> Iterator[Trial]:
        """Trials that are one step simpler, the largest steps first."""
        if len(self.sources) > 1:
            yield from (replace(self, sources=(source,)) for source in self.sources)
        for index, failures in enumerate(self.scenarios):
            before, after = self.scenarios[:index], self.scenarios[index + 1 :]
            if before or after:
                yield replace(self, scenarios=(*before, *after))
            for spared in failures:
                yield replace(self, scenarios=(*before, tuple(id for id in failures if id != spared), *after))
        yield from (self._without_edges({id}) for id in range(len(self.edges)))
        yield from (self._merged(vertex, kept) for vertex in range(self.n) for kept in self._neighbours(vertex))
        for id, (u, v, length) in enumerate(self.edges):
            for plainer in _plainer_lengths(length):
                yield replace(self, edges=(*self.edges[:id], (u, v, plainer), *self.edges[id + 1 :]))

    def _neighbours(self, vertex: int) -> list[int]:
        """For a lone vertex, any other one."""
        ends = {end for u, v, _ in self.edges if vertex in (u, v) for end in (u, v)} - {vertex}
        return sorted(ends) or [other for other in range(self.n) if other != vertex][:1]

    def _without_edges(self, gone: set[int]) -> Trial:
        new_ids = {id: new for new, id in enumerate(id for id in range(len(self.edges)) if id not in gone)}
        scenarios = tuple(tuple(new_ids[id] for id in failures if id in new_ids) for failures in self.scenarios)
        return replace(self, edges=tuple(self.edges[id] for id in new_ids), scenarios=scenarios)

    def _merged(self, vertex: int, kept: int) -> Trial:
        index = [other - (other > vertex) for other in range(self.n)]
        index[vertex] = index[kept]
        edges = tuple((index[u], index[v], length) for u, v, length in self.edges)
        return replace(self, n=self.n - 1, edges=edges, sources=tuple(sorted({index[s] for s in self.sources})))


def _plainer_lengths(length: float) -> list[float]:
    if length == 1:
        return []
    return [1, length // 2, length - 1] if 2 < length < math.inf and length == int(length) else [1]


def random_trials(count: int, f: int, directed: bool, seed: int) -> Iterator[Trial]:
    """Multigraphs with ties, zeros, loops, unusable edges and cuts, the small ones first."""
    draw = random.Random(seed)
    for index in range(count):
        n = 1 + round((_MOST_VERTICES - 1) * (index / count) ** 2 + draw.random() * min(index, 3))
        order = draw.sample(range(n), n)
        ring = [(order[v - 1], order[v]) for v in range(n)]
        tree = [(order[draw.randrange(v)], order[v]) for v in range(1, n)]
        chords = [(draw.randrange(n), draw.randrange(n)) for _ in range(draw.randint(0, (3 if directed else 2) * n))]
        pairs = draw.choice([ring, ring, tree, []]) + chords
        draw.shuffle(pairs)
        palette = draw.choice(_PALETTES)
        edges = tuple((u, v, draw.choice(palette)) for u, v in pairs)
        scenarios = [_random_failures(pairs, f, draw) for _ in range(_SCENARIOS - 1)]
        scenarios.insert(draw.randrange(_SCENARIOS), ())
        yield Trial(n, edges, directed, tuple(sorted(draw.sample(order, min(n, _MOST_SOURCES)))), tuple(scenarios))


def _random_failures(pairs: list[tuple[int, int]], f: int, draw: random.Random) -> tuple[int, ...]:
    """Half of the sets lie around one edge, so that they cut something off or block each other's detours."""
    candidates = list(range(len(pairs)))
    if pairs and draw.random() < 0.5:
        centre = set(draw.choice(pairs))
        candidates = [id for id in candidates if centre.intersection(pairs[id])]
    most = min(f, len(candidates))
    return tuple(sorted(draw.sample(candidates, draw.choice([most, draw.randint(min(1, most), most)]))))
