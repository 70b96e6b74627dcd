"""The two kinds of DSO that users subclass."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from .._graph import Graph


class _DSO:
    stretch: float = 1.0
    """Every answer lies between the true distance and this many times it."""

    sensitivity: int | None = None
    """The most failures that a query may have; `None` for any number."""

    nbytes: int = 0
    """The size of the index, which oracles add to their own."""

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        dso = super().__new__(cls)
        # Noted here so that an instance built on another graph is caught even if its __init__ keeps nothing.
        graphs = [argument for argument in (*args, *kwargs.values()) if isinstance(argument, Graph)]
        if graphs:
            object.__setattr__(dso, "_built_on", graphs[0])
        return dso


class AllPairsDSO(_DSO, ABC):
    """The distance between any two vertices in G − F. Oracles build one as `cls(graph, f)`.

    A subclass may also define `distances(us, vs, failures)`, which returns an array of shape `(len(us), len(vs))`.
    A query then makes that one call.
    """

    def __init__(self, graph: Graph, f: int) -> None:
        self.graph = graph
        self.f = f

    @abstractmethod
    def distance(self, u: int, v: int, failures: tuple[int, ...]) -> float:
        """From vertex index `u` to `v`; `inf` if there is no path. `failures` is a sorted tuple of edge ids."""


class SingleSourceDSO(_DSO, ABC):
    """The distance from one vertex to any other in G − F. Oracles build one as `cls(graph, source, f)`.

    A subclass may also define `distances(vs, failures)`, which returns an array of shape `(len(vs),)`.
    """

    def __init__(self, graph: Graph, source: int, f: int) -> None:
        self.graph = graph
        self.source = source
        self.f = f

    @abstractmethod
    def distance(self, v: int, failures: tuple[int, ...]) -> float:
        """From the source to vertex index `v`; `inf` if there is no path. `failures` is a sorted tuple of edge ids."""
