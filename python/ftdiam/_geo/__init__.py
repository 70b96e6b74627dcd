"""Maps. Only this file and `_gis` work without the extra `geo`, so the others are imported when needed."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _extras, _output
from ..errors import GraphError, QueryError

if TYPE_CHECKING:
    from .._graph import Graph

_Traced = TypeVar("_Traced", bound="Traced")


def require(purpose: str) -> None:
    """GeoPandas brings the other three along."""
    for package in ("geopandas", "shapely", "pyproj", "pyogrio"):
        _extras.require(package, purpose, "geo")


def components(ends: NDArray[np.int64], n: int) -> NDArray[np.int64]:
    """For each of `n` vertices, the least one that these pairs connect it to."""
    roots = np.arange(n)
    while len(ends := ends[roots[ends[:, 0]] != roots[ends[:, 1]]]):
        np.minimum.at(roots, roots[ends].max(axis=1), roots[ends].min(axis=1))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return roots


class Drawing(NamedTuple):
    vertices: NDArray[np.float64]
    """(x, y) by vertex, NaN where unknown."""
    points: NDArray[np.float64]
    offsets: NDArray[np.int64]
    """`points[offsets[e] : offsets[e + 1]]` is the shape of edge `e` from tail to head, if it has one."""
    in_metres: bool


def drawing(graph: Graph) -> Drawing | None:
    """`None` if the graph has no places that make sense, or the extra is missing."""
    with contextlib.suppress(ImportError, GraphError):
        return graph._map("drawing").drawing()
    return None


class Mappable:
    """What has rows that lie somewhere."""

    __slots__ = ()

    def to_geopandas(self) -> Any:
        """A GeoDataFrame in the graph's coordinate system: the rows of `to_pandas()`, each with its geometry."""
        require("to_geopandas")
        return self._features().frame()

    def to_geojson(self, path: _output.Destination) -> None:
        """The same in longitude and latitude, to a path or an open file. `inf` is null."""
        require("to_geojson")
        self._features().write(path)

    def _features(self) -> Any:
        from ._features import of_rows

        return of_rows(*self._on_map(), self.to_pandas())  # type: ignore[attr-defined]

    def _on_map(self) -> tuple[Graph, Any]:
        """The graph, and by row a `Scenario` or, in an array, a pair of vertex indices."""
        raise NotImplementedError


class Traced(Mappable):
    """A dataclass with a route. Its graph is no field, so that it stays out of comparisons, `asdict` and pickles."""

    def _along(self: _Traced, graph: Graph, edges: list[int] | None, start: int) -> _Traced:
        vars(self)["_trace"] = graph, edges or [], start
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_trace"}

    def _features(self) -> Any:
        from ._features import of_route

        if "_trace" not in vars(self):
            raise QueryError("a copy of a route has no graph; pick its edges from graph.to_geopandas()")
        return of_route(*vars(self)["_trace"])
