"""The oracle that gives the true answer."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from .._checks import one_of
from .._core import exact
from .._geo._mappable import Traced
from .._graph import Failure, Graph, require_graph
from .._limits import Progress, limits
from .._scenario import NO_VERTICES, Lengths, asked
from ..errors import QueryError
from ._base import Oracle

UNREACHABLE = ("inf", "skip")


@dataclass(frozen=True)
class Explanation(Traced):
    """Why an answer is what it is. If no pair is left that counts, `value` is 0 and all about the pair is `None`."""

    value: float
    source: Any
    target: Any
    """With `source`, a pair that is `value` apart."""
    path: list[int] | None
    """The pair's route as edge ids, from the source on; `None` if the pair is cut apart."""
    intact_distance: float | None
    intact_path: list[int] | None
    """The same pair's distance and route without failures."""
    unreachable_pairs: int
    """The ordered (source, target) pairs that have no path. Failed vertices form no pairs."""


class ExactOracle(Oracle):
    """The true ST-diameter under any number of failed edges and vertices, directed or not.

    `sources` and `targets` are labels; `None` is every vertex. With `unreachable="skip"` the answer is the largest
    distance over the pairs that are still connected, and 0 if there are none. Under a tight `max_memory` the index
    shrinks, which makes queries slower but no less exact.

    >>> oracle = ExactOracle(fd.example("geant"))
    >>> oracle.intact, oracle.query([("DE", "CY")]), oracle.query([("SE", "FI")])
    (5597.29, 6928.61, inf)
    """

    __slots__ = ()

    def __init__(
        self,
        graph: Graph,
        sources: Iterable[Hashable] | None = None,
        targets: Iterable[Hashable] | None = None,
        *,
        unreachable: str = "inf",
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        sides = require_graph(graph)._vertex_indices(sources, "sources"), graph._vertex_indices(targets, "targets")
        skip = one_of(unreachable, "unreachable", UNREACHABLE) == "skip"
        with limits(threads, max_memory, progress) as allowed:
            self._adopt(graph, exact.build(graph._native, *sides, skip, allowed))

    @classmethod
    def _like(cls, oracle: Oracle, unreachable: str = "inf") -> ExactOracle:
        """A new one on the graph and the terminals of `oracle`."""
        graph, terminals = oracle.graph, oracle._native.terminals()
        sides = (None if len(side) == graph.n_vertices else graph.labels._take(side.tolist()) for side in terminals)
        return cls(graph, *sides, unreachable=unreachable)

    @property
    def unreachable(self) -> str:
        """`"inf"` or `"skip"`, as given."""
        return "skip" if exact.skips(self._native) else "inf"

    def query(
        self, failures: Iterable[Failure] = (), *, vertices: Iterable[Hashable] = NO_VERTICES, lengths: Lengths = None
    ) -> float:
        """The answer when these edges and vertices fail. A failed vertex loses its edges and leaves both sides.

        `lengths` gives edges or links a greater length for this query; `inf` is a failure. Where that matters to the
        answer, it is recomputed without the index.
        """
        if vertices is NO_VERTICES and lengths is None:
            return self._native.query(self._graph, failures)
        return exact.bounds(self._native, asked(self._graph, failures, vertices, lengths), 0.0)[0]

    def bounds(
        self,
        failures: Iterable[Failure] = (),
        *,
        tolerance: float,
        vertices: Iterable[Hashable] = (),
        lengths: Lengths = None,
    ) -> tuple[float, float]:
        """`(lower, upper)` around the answer. Stops as soon as `upper <= (1 + tolerance) * lower` is proven."""
        if not isinstance(tolerance, numbers.Real):
            raise QueryError(f"tolerance must be a number, not {tolerance!r}")
        return exact.bounds(self._native, asked(self._graph, failures, vertices, lengths), float(tolerance))

    def explain(
        self, failures: Iterable[Failure] = (), *, vertices: Iterable[Hashable] = (), lengths: Lengths = None
    ) -> Explanation:
        """The answer, with the worst pair, its route before and after, and the number of pairs that are cut apart."""
        story = exact.explain(self._native, asked(self._graph, failures, vertices, lengths))
        pair, path = story["pair"], story["path"]
        source, target = (None, None) if pair is None else (self._graph.labels[end] for end in pair)
        intact = story["intact_distance"], story["intact_path"]
        explanation = Explanation(story["value"], source, target, path, *intact, story["unreachable_pairs"])
        return explanation._along(self._graph, path, pair[0] if pair else 0)
