"""Random questions for a DSO, and the ways to make one smaller."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from .._graph import Graph
from ..errors import GraphError
from ._brute import BruteForce

_PALETTES: tuple[tuple[float, ...], ...] = (
    (1,),
    (0, 1),
    (1, 2, 3),
    (0, 1, 1, 2, 2, 3, 4, math.inf),
    (1, 2, 3, 5, 8, 13, 21, 34, 55, 89),
    (0.25, 0.5, 1.75, 1000),
)
LENGTHS = (_PALETTES, ((1, 2, 3),), ((1,),))
"""The palettes to draw from, and then plainer and plainer ones for a built-in DSO that refuses those."""
SCENARIOS = 6
_MOST_SOURCES = 3
# Most faults show on small graphs, which are also quick to ask and to shrink. Every tenth graph is larger.
_SMALL, _LARGEST, _LARGEST_PER_TRIAL = 24, 300, 2


class Questions(NamedTuple):
    """The vertices to measure from, and the failure sets that one DSO is asked about in turn."""

    sources: tuple[int, ...]
    scenarios: tuple[tuple[int, ...], ...]

    def simpler(self) -> Iterator[Questions]:
        if len(self.sources) > 1:
            yield from (self._replace(sources=(source,)) for source in self.sources)
        for index, failures in enumerate(self.scenarios):
            before, after = self.scenarios[:index], self.scenarios[index + 1 :]
            if before or after:
                yield self._replace(scenarios=(*before, *after))
            for spared in failures:
                yield self._replace(scenarios=(*before, tuple(id for id in failures if id != spared), *after))


@dataclass(frozen=True)
class Trial:
    n: int
    edges: tuple[tuple[int, int, float], ...]
    directed: bool
    questions: Questions

    def graph(self) -> Graph:
        return Graph(self.edges, directed=self.directed, vertices=range(self.n))

    def code(self) -> str:
        edges = repr(list(self.edges)).replace("inf", 'float("inf")')
        return f"ftdiam.Graph({edges}, directed={self.directed}, vertices=range({self.n}))"

    def simpler(self) -> Iterator[Trial]:
        """Trials that are one step simpler, the largest steps first."""
        yield from (replace(self, questions=questions) for questions in self.questions.simpler())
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
        scenarios = tuple(tuple(new_ids[id] for id in ids if id in new_ids) for ids in self.questions.scenarios)
        edges = tuple(self.edges[id] for id in new_ids)
        return replace(self, edges=edges, questions=self.questions._replace(scenarios=scenarios))

    def _merged(self, vertex: int, kept: int) -> Trial:
        index = [other - (other > vertex) for other in range(self.n)]
        index[vertex] = index[kept]
        edges = tuple((index[u], index[v], length) for u, v, length in self.edges)
        sources = tuple(sorted({index[source] for source in self.questions.sources}))
        return replace(self, n=self.n - 1, edges=edges, questions=self.questions._replace(sources=sources))


def _plainer_lengths(length: float) -> list[float]:
    if length == 1:
        return []
    return [1, length // 2, length - 1] if 2 < length < math.inf and length == int(length) else [1]


def trial_sizes(count: int, draw: random.Random) -> Iterator[int]:
    """The numbers of vertices, the small ones first."""
    n_large, largest = math.ceil(count / 10), max(min(_LARGEST, _LARGEST_PER_TRIAL * count), _SMALL)
    for index in range(count - n_large):
        yield 1 + round((_SMALL - 1) * (index / (count - n_large)) ** 2 + draw.random() * min(index, 3))
    yield from (round(_SMALL * (largest / _SMALL) ** (step / n_large)) for step in range(1, n_large + 1))


def random_trial(n: int, f: int, directed: bool, palettes: Sequence[Sequence[float]], draw: random.Random) -> Trial:
    """A multigraph with loops and cuts. Half of them are long and thin."""
    order = draw.sample(range(n), n)
    ring = [(order[v - 1], order[v]) for v in range(n)]
    tree = [(order[draw.randrange(v)], order[v]) for v in range(1, n)]
    reach, starts = draw.choice([n, 5]), draw.choices(range(n), k=draw.randint(0, (3 if directed else 2) * n))
    chords = [(order[v], order[(v + draw.randrange(reach) - reach // 2) % n]) for v in starts]
    pairs = draw.choice([ring, ring, tree, ring if n > _SMALL else []]) + chords
    draw.shuffle(pairs)
    palette = draw.choice(palettes)
    trial = Trial(n, tuple((u, v, draw.choice(palette)) for u, v in pairs), directed, Questions((), ()))
    return replace(trial, questions=random_questions(BruteForce(trial.graph()), f, draw))


def random_questions(truth: BruteForce, f: int, draw: random.Random) -> Questions:
    n = truth.graph.n_vertices
    sources = tuple(draw.sample(range(n), min(n, _MOST_SOURCES)))
    scenarios = [_random_failures(truth, sources[0], f, draw) for _ in range(SCENARIOS - 1)]
    scenarios.insert(draw.randrange(SCENARIOS), ())
    return Questions(sources, tuple(scenarios))


def _random_failures(truth: BruteForce, source: int, f: int, draw: random.Random) -> tuple[int, ...]:
    """Each on the best route that the others leave; or all around one edge, to cut something off; or anywhere."""
    graph, ends = truth.graph, truth.ends
    target, kind = draw.randrange(graph.n_vertices), draw.choice(["route", "route", "around", "anywhere"])
    candidates: Sequence[int] = range(len(ends))
    if ends and kind == "around":
        centre = set(draw.choice(ends))
        candidates = [id for id in candidates if not centre.isdisjoint(ends[id])]
    most, failed = min(f, len(candidates)), list[int]()
    for _ in range(draw.choice([most, draw.randint(min(1, most), most)])):
        route = truth.route(source, target, failed) if kind == "route" else []
        choices = route or [id for id in candidates if id not in failed] or failed
        more = graph._failure_ids([*failed, draw.choice(choices)])
        failed = more if len(more) <= f else failed  # A two-way row is two edges.
    return tuple(failed)


def require_failures(graph: Graph, f: int, scenarios: Iterable[Sequence[int]]) -> None:
    """Otherwise a check would pass without having asked anything."""
    if f and graph.n_edges and not any(scenarios):
        raise GraphError(f"nothing can fail with f={f}, because a two-way row is two edges; use f=2")
