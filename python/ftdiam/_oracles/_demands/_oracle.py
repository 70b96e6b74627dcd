"""The oracle that knows every demand."""

from __future__ import annotations

import copy
import math
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._checks import collection, one_of, whole_number
from ..._core import demands as native
from ..._core.oracle import Oracle as Core
from ..._graph import Failure, Graph
from ..._limits import Progress, limits
from ..._model import NO_VERTEX
from ..._router import Route
from ..._scenario import NO_VERTICES, Lengths, asked
from ..._text import rounded
from ...errors import GraphError, QueryError
from .._base import Oracle
from .._inputs import require_vertices
from . import _inputs
from ._impact import Impact
from ._table import Columns, Demands

Limit: TypeAlias = ArrayLike | Callable[[NDArray[np.float64]], ArrayLike] | None
Self = TypeVar("Self", bound="DemandOracle")


class DemandOracle(Oracle):
    """The exact distance of every demand, under any failures. A demand is traffic from one vertex to another.

    `demands` holds rows `(source, target[, volume[, limit]])`, or is a data frame or a file: a table, a matrix, TNTP
    trips, SNDlib or TopoHub. A volume that is not given is 1.

    A demand is late if its distance is above its limit. `limit` is a number, one for each demand, or a function of the
    array of intact distances. If the demands bring limits too, the lower one counts.

    In every query, `failures`, `vertices` and `lengths` are as for `ExactOracle.query`, but a demand whose end fails is
    lost. Demands that have no route even when intact count nowhere.

    >>> oracle = DemandOracle(fd.example("geant"), [("UK", "CY", 40), ("PT", "FI", 10)], limit=lambda d: 1.1 * d)
    >>> impact = oracle.impact([("UK", "CY"), ("SE", "FI")])
    >>> impact.lost, impact.late
    (10.0, 0.0)
    """

    __slots__ = ("_shared_columns",)
    _shared_columns: Columns

    def __init__(
        self,
        graph: Graph,
        demands: Any,
        *,
        limit: Limit = None,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> None:
        with limits(threads, max_memory, progress) as allowed:
            pairs, volumes, own_limits = _inputs.listed(require_vertices(graph), demands)
            core = native.build(graph._native, pairs.ravel(), np.empty(0, np.uint32), volumes, allowed)
            self._complete(graph, core, limit, own_limits)

    @classmethod
    def between(
        cls: type[Self],
        graph: Graph,
        sources: Iterable[Hashable] | None = None,
        targets: Iterable[Hashable] | None = None,
        *,
        limit: Limit = None,
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> Self:
        """A demand of volume 1 from each source to each other vertex among the targets. `None` is every vertex."""
        sides = _vertices(graph, sources, "sources"), _vertices(graph, targets, "targets")
        rows, columns = (side[np.sort(np.unique(side, return_index=True)[1])] for side in sides)
        with limits(threads, max_memory, progress) as allowed:
            return cls.__new__(cls)._complete(graph, native.between(graph._native, rows, columns, allowed), limit)

    @classmethod
    def nearest(
        cls: type[Self],
        graph: Graph,
        facilities: Iterable[Hashable],
        places: Iterable[Hashable] | None = None,
        *,
        volumes: ArrayLike | Mapping[Any, float] | None = None,
        limit: Limit | Mapping[Any, float] = None,
        direction: str = "to",
        threads: int | None = None,
        progress: Progress = None,
        max_memory: float | None = None,
    ) -> Self:
        """A demand for each place, in order: `"to"` whichever facility is nearest then, or `"from"` it.

        `volumes` and `limit` can also be dicts by label. Without `places`, those are the keys of `volumes`, or else
        every vertex.
        """
        if not (facilities := list(collection(facilities, "facilities", "labels"))):
            raise GraphError("facilities is empty; give at least one vertex")
        is_to, given = one_of(direction, "direction", ("to", "from")) == "to", {"volume": volumes, "limit": limit}
        by_label: dict[str, Any] = {name: each for name, each in given.items() if _inputs.is_by_label(each, places)}
        if places is None and "volume" in by_label:
            places = list(by_label["volume"].keys())
        ends, hubs = _vertices(graph, places, "places"), _vertices(graph, facilities, "facilities")
        chosen: dict[str, Any] = given | {
            name: _inputs.for_places(graph, each, name, ends) for name, each in by_label.items()
        }
        amounts = _inputs.NONE if volumes is None else _inputs.one_each(chosen["volume"], "volume", len(ends))
        pairs = np.column_stack([ends, np.full_like(ends, NO_VERTEX)][:: 1 if is_to else -1])
        with limits(threads, max_memory, progress) as allowed:
            core = native.build(graph._native, pairs.ravel(), hubs, amounts, allowed)
            return cls.__new__(cls)._complete(graph, core, chosen["limit"])

    def _complete(self: Self, graph: Graph, core: Core, limit: Limit, own: NDArray[np.float64] = _inputs.NONE) -> Self:
        intact = native.intact_distances(core)
        is_apart = np.isinf(intact)
        if callable(limit):
            with np.errstate(invalid="ignore"):
                limit = np.asanyarray(limit(intact))
            limit = np.where(is_apart, math.inf, limit) if limit.shape == is_apart.shape and is_apart.any() else limit
        if limit is not None:
            own = np.minimum(_inputs.one_each(limit, "limit", len(intact)), own if len(own) else math.inf)
        self._adopt(graph, native.with_limits(core, own) if len(own) else core)
        if is_apart.any():
            warnings.warn(
                f"{is_apart.sum():,} of {len(intact):,} demands have no route even without failures, such as "
                f"{Columns(graph, core).name(int(is_apart.argmax()))}; they count nowhere",
                stacklevel=3,
            )
        return self

    def _limited(self: Self, limit: Limit) -> Self:
        """A copy that shares the index."""
        return self.__new__(type(self))._complete(self._graph, self._native, limit, native.numbers(self._native)[1])

    def _columns(self) -> Columns:
        """The arrays leave the core once. The caller may replace them, but not write to them."""
        if not hasattr(self, "_shared_columns"):
            self._shared_columns = Columns(self._graph, self._native)
        return copy.copy(self._shared_columns)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "_shared_columns"}

    @property
    def demands(self) -> Demands:
        """All of them, in order, with their intact distances."""
        return Demands(self._columns())

    def query(
        self, failures: Iterable[Failure] = (), *, vertices: Iterable[Hashable] = NO_VERTICES, lengths: Lengths = None
    ) -> float:
        """The largest distance of a demand; `inf` if one is lost."""
        return native.longest(self._native, asked(self._graph, failures, vertices, lengths))[0]

    def distances(
        self, failures: Iterable[Failure] = (), *, vertices: Iterable[Hashable] = NO_VERTICES, lengths: Lengths = None
    ) -> NDArray[np.float64]:
        """One for each demand, in order; `inf` where there is no route."""
        found = native.impact(self._native, asked(self._graph, failures, vertices, lengths))
        distances = native.intact_distances(self._native)
        distances[found["changed"]] = found["distances"]
        return distances

    def impact(
        self, failures: Iterable[Failure] = (), *, vertices: Iterable[Hashable] = NO_VERTICES, lengths: Lengths = None
    ) -> Impact:
        """The volume that is lost or late, the delay, and the demands whose distance changes."""
        return Impact(self, native.impact(self._native, asked(self._graph, failures, vertices, lengths)))

    def route(
        self,
        demand: int,
        failures: Iterable[Failure] = (),
        *,
        vertices: Iterable[Hashable] = NO_VERTICES,
        lengths: Lengths = None,
    ) -> Route:
        """The route of the demand at this position. For a nearest facility, it shows which one that is."""
        position = whole_number(demand, "demand", error=QueryError)
        scenario = asked(self._graph, failures, vertices, lengths)
        return Route._of(self._graph, native.route(self._native, position, scenario))

    def __repr__(self) -> str:
        return (
            f"<ftdiam.{type(self).__name__} on {self._graph.n_vertices:,} vertices: {len(self.demands):,} demands, "
            f"the longest {rounded(self.intact)} when intact>"
        )


def _vertices(graph: Graph, labels: Iterable[Hashable] | None, name: str) -> NDArray[np.uint32]:
    indices = require_vertices(graph)._vertex_indices(labels, name)
    return np.arange(graph.n_vertices, dtype=np.uint32) if indices is None else indices
