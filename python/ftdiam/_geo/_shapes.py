"""Points and areas, from the ways in which users give them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import geopandas
import numpy as np
import shapely

from .._model._rows import objects
from .._source import content_of, errors_in, name_of
from ..errors import FormatError, QueryError
from . import _earth
from ._gis import layers_in
from ._layers import read_layer
from ._map import Map

MIX_UP = "are the axes swapped, or in another coordinate system (CRS)? Bare x and y are taken in the graph's"


def warn(message: str) -> None:
    """At the caller of a method of `Graph`, from the function that it calls."""
    warnings.warn(message, stacklevel=4)


def given_shapes(value: Any, kind: str, places: Map) -> tuple[Any, Any]:
    """The shapes, and their system: `None` if they have none, and so are in the graph's."""
    if isinstance(value, (str, os.PathLike)):
        with errors_in(name_of(value)):
            if (layers := layers_in(value, content_of(value, None), None)) is None:
                raise FormatError("this is no GeoJSON file, GeoPackage or Shapefile")
            value = read_layer(layers, kind)
    if isinstance(value, (geopandas.GeoDataFrame, geopandas.GeoSeries, geopandas.array.GeometryArray)):
        crs = _earth.system(value.crs)
        if crs is None and places.crs is not None:
            message = f"the shapes have no coordinate system (CRS), so the graph's is assumed: {places.crs.name}"
            warnings.warn(f"{message}; set it with set_crs, or in a .prj file", stacklevel=4)
        return np.asarray(getattr(value, "geometry", value), object), crs
    if isinstance(value, shapely.Geometry):
        return objects([value]), None
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, Mapping) else [value]
    if all(isinstance(item, shapely.Geometry) for item in items):
        return objects(items), None
    try:
        pairs = np.array(items, float, ndmin=2)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if kind == "Point" and pairs.shape[1:] == (2,):
        return shapely.points(pairs), None
    others = "Shapely points or (x, y) pairs" if kind == "Point" else "Shapely shapes, such as shapely.box(...)"
    raise QueryError(f"expected a GIS file, a GeoDataFrame, a GeoSeries, or {others}; not this {type(value).__name__}")
