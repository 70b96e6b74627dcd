"""`to_geopandas` and `to_geojson`, for the classes that have them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar

from .. import _output
from ..errors import QueryError
from . import require

if TYPE_CHECKING:
    from .._graph import Graph

_Traced = TypeVar("_Traced", bound="Traced")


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
