"""Maps. Only this file, `_gis` and `_mappable` work without the extra `geo`; the others are imported when needed."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _extras
from ..errors import GraphError

if TYPE_CHECKING:
    from .._graph import Graph


def require(purpose: str) -> None:
    """GeoPandas brings the other three along."""
    for package in ("geopandas", "shapely", "pyproj", "pyogrio"):
        _extras.require(package, purpose, "geo")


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
