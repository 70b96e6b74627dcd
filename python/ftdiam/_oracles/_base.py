"""What every oracle has."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import collection
from .._core import oracle as native
from .._graph import Failure, Graph
from .._limits import Progress, limits
from .._store.saving import Savable
from .._text import rounded
from ..errors import QueryError


class Oracle(Savable):
    """The base of all oracles. They are immutable, and safe to share between threads."""

    __slots__ = ("__weakref__", "_graph", "_native", "_parts")
    _graph: Graph
    _native: native.Oracle
    _parts: tuple[Any, ...]

    def _adopt(self, graph: Graph, core: native.Oracle, *parts: Any) -> None:
        """`parts` are the resolved DSOs or the oracles that `core` queries. They must live as long as it does.

        Nothing may read them back: a loaded or unpickled oracle has other parts, or none.
        """
        self._graph, self._native, self._parts = graph, core, parts

    @property
    def graph(self) -> Graph:
        return self._graph

    @property
    def intact(self) -> float:
        """The exact value without failures."""
        return self._native.intact

    @property
    def stretch(self) -> float:
        """Every answer lies between the truth and this many times it."""
        return self._native.stretch

    @property
    def sensitivity(self) -> int | None:
        """The most distinct failures that a query may have; `None` for any number."""
        return self._native.sensitivity

    @property
    def nbytes(self) -> int:
        """The size of the index and its DSOs, without the graph."""
        return self._native.nbytes

    def query(self, failures: Iterable[Failure] = ()) -> float:
        """The answer when these edges fail; `inf` exactly when some source cannot reach some target.

        Each failure is an edge id, a `(u, v)` pair of labels or a `Link`. Order and repeats do not matter.
        """
        return self._native.query(self._graph, failures)

    def query_many(
        self,
        scenarios: NDArray[np.integer[Any]] | Iterable[Iterable[Failure]],
        *,
        threads: int | None = None,
        progress: Progress = False,
    ) -> NDArray[np.float64]:
        """The answers to a 2-D integer array of edge ids, padded with -1, or to a sequence of failure lists.

        Runs on all cores without the GIL. A DSO written in Python is asked from the calling thread only.
        """
        with limits(threads, None, progress, QueryError) as allowed:
            return self._native.query_many(self._graph, _batch(scenarios), allowed)

    def __repr__(self) -> str:
        sensitivity = "" if self.sensitivity is None else f", f={self.sensitivity}"
        return (
            f"<ftdiam.{type(self).__name__} on {self._graph.n_vertices:,} vertices: "
            f"intact {rounded(self.intact)}, stretch {self.stretch:g}{sensitivity}>"
        )


def _batch(scenarios: Any) -> object:
    if hasattr(scenarios, "to_numpy"):
        scenarios = scenarios.to_numpy()  # A data frame would iterate over its column names.
    if not isinstance(scenarios, np.ndarray) or scenarios.dtype.kind in "OU" or scenarios.ndim == 3:
        return collection(scenarios, "scenarios", "failure lists", QueryError)
    if scenarios.shape == (0,):
        return ()
    if scenarios.ndim != 2:
        raise QueryError(f"scenarios must have a row of edge ids for each scenario, but has shape {scenarios.shape}")
    if scenarios.size and scenarios.dtype.kind not in "iu":
        raise QueryError(f"scenarios must hold integer edge ids, not {scenarios.dtype}")
    if scenarios.dtype == np.uint64 and scenarios.max(initial=0) >= 2**63:
        raise QueryError(f"there is no edge {scenarios.max()}; pad a signed array with -1")
    table = np.require(scenarios, np.int64, ["C", "A"])
    return np.ma.filled(table, -1)
