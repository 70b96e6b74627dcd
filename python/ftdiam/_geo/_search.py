"""The vertices nearest to some points, and the edges that an area touches."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import geopandas
import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from .._model._rows import objects
from .._source import content_of, errors_in, name_of
from ..errors import FormatError, QueryError
from . import _earth
from ._gis import layers_in
from ._layers import read_layer
from ._map import LINES, Map

_NEAR, _IN_THE_REGION = 250, 10_000
"""Metres within which a point always counts as that."""
_MIX_UP = "are the axes swapped, or in another coordinate system (CRS)? Bare x and y are taken in the graph's"
_STEPS, _LEAST_STEP = 500, 100
"""Straight sides bend in another system. So an area gets so many points across, at least so many metres apart."""


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=4)


def _given(value: Any, kind: str, places: Map) -> tuple[Any, Any]:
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


def nearest_vertices(places: Map, given: Any, max_distance: Any) -> tuple[NDArray[np.intp], str]:
    """The index of each point's vertex, and in words how far away the farthest is."""
    shapes, crs = _given(given, "Point", places)
    is_several = np.isin(shapely.get_type_id(shapes), (4, 7)) & (shapely.get_num_geometries(shapes) > 1)
    for at in np.flatnonzero(is_several | np.isin(shapely.get_type_id(shapes), LINES))[:1].tolist():
        raise QueryError(f"shape {at} is a {shapes[at].geom_type}, not one point or a building's outline")
    with np.errstate(invalid="ignore"):
        is_there = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    for at in np.flatnonzero(~is_there)[:1].tolist():
        raise QueryError(f"point {at} has no coordinates")
    points = given = shapely.get_coordinates(shapely.point_on_surface(shapes))
    known = np.flatnonzero(~np.isnan(places.places[:, 0]))
    if len(known) < len(places.places):
        _warn(f"{len(places.places) - len(known):,} vertices have no coordinates, so no point is given to them")

    vertices, links = places.places[known], places.places[places.ends]
    if on_earth := crs is not None or places.crs is not None:
        own = places.located()
        points, vertices = _earth.transformed(points, crs or own), _earth.transformed(vertices, own)
        links = _earth.transformed(links.reshape(-1, 2), own).reshape(-1, 2, 2)
    measure = _earth.metres if on_earth else lambda starts, stops: np.linalg.norm(starts - stops, axis=1)
    plane = _earth.Plane(vertices) if on_earth else np.asarray
    flat, marks = plane(vertices), shapely.points(plane(points))
    tree = shapely.STRtree(shapely.points(flat))
    (_, nearest), reach = tree.query_nearest(marks, return_distance=True, all_matches=False)

    def away(at: int, distance: float) -> str:
        x, y = given[at]
        return f"point {at} at ({x:.9g}, {y:.9g}) is {_amount(distance, on_earth)} from the nearest vertex"

    if max_distance is None and reach.max(initial=0) > max(np.hypot(*np.ptp(flat, axis=0)), _IN_THE_REGION * on_earth):
        raise QueryError(f"{away(reach.argmax(), reach.max())}; {_MIX_UP}. If all is right, pass max_distance=")
    if on_earth:  # The plane may put another vertex first than the globe does.
        stretch = 1.02 * _earth.Plane.stretch(np.vstack([flat, plane(points)]))
        point, rival = tree.query(marks, "dwithin", stretch * reach + 1e-6)
        order = np.lexsort((rival, measure(points[point], vertices[rival]), point))
        nearest = rival[order][np.unique(point[order], return_index=True)[1]]
    found, apart = known[nearest], measure(points, vertices[nearest])

    if max_distance is not None:
        if apart.max(initial=0) > _earth.distance(max_distance, "max_distance"):
            raise QueryError(f"{away(int(apart.argmax()), apart.max())}; raise max_distance=, or leave the point out")
    elif on_earth and (apart > _NEAR).any():
        longest = np.full(len(places.places), float(_NEAR))  # Beside a long road, a point is far from both its ends.
        np.fmax.at(longest, places.ends, measure(links[:, 0], links[:, 1])[:, None])
        if far := np.flatnonzero(apart > longest[found]).tolist():
            worst = max(far, key=apart.item)
            _warn(
                f"{away(worst, apart[worst])} ({len(far):,} such in all), and that way is not counted; leave such "
                "points out, or allow them with max_distance="
            )
    return found, _amount(apart.max(initial=0), on_earth)


def _amount(distance: float, in_metres: bool) -> str:
    return f"{distance:,.0f} m" if in_metres else f"{distance:.3g}"


def edges_in(places: Map, given: Any) -> list[int]:
    shapes, crs = _given(given, "Polygon", places)
    is_blank = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if is_blank.any() and not is_blank.all():
        _warn(f"shape {is_blank.argmax()} of the area is missing or malformed ({is_blank.sum():,} such in all)")
    shapes = shapes[~is_blank]
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise QueryError("the area has a coordinate that is no finite number")
    # Mending leaves a hole where parts overlap or an outline winds twice. Taking it apart and the buffer fill those.
    shapes = shapely.get_parts(shapely.get_parts(shapes))
    shapes = np.concatenate([shapely.make_valid(shapes), shapely.buffer(shapes[~shapely.is_valid(shapes)], 0)])
    if len(shapes) and crs is not None and crs != (own := places.located()):
        shapes = _carried(shapes, crs, own, places.bounds)

    is_in = np.zeros(len(places.ends), bool)
    is_in[places.tree.query(shapes, "intersects")[1] % max(len(is_in), 1)] = True
    if len(lost := np.flatnonzero(shapely.is_missing(places.lines))):
        ends = places.points(places.ends[lost].ravel())
        is_in[lost[shapely.STRtree(ends).query(shapes, "intersects")[1] // 2]] = True
    if n_lost := int((~is_in[lost]).sum()):
        _warn(f"{n_lost:,} edges have no shape and an end without coordinates, so they may be in the area unnoticed")
    if places.n_unread:
        _warn(f"{places.n_unread:,} shapes of the graph are curves or no WKT of a line, and are taken as straight")
    n_round = int((np.ptp(places.places[places.ends[~is_in], 0], axis=1) > 180).sum())
    if n_round and places.crs is not None and places.crs.is_geographic:
        _warn(f"{n_round:,} edges may cross the date line, so they may be in the area unnoticed")
    if not len(shapes):
        _warn("the area is empty")
    elif not shapely.intersects(shapely.box(*places.bounds), shapes).any():
        _warn(f"the area lies outside the graph, and closes nothing; {_MIX_UP}")
    return np.flatnonzero(is_in).tolist()


def _carried(shapes: Any, crs: Any, own: Any, bounds: Any) -> Any:
    """An area in the graph's system."""
    if crs.is_geographic and own.is_projected:  # A projection tears what lies on the far side of the Earth.
        west, south, east, north = pyproj.Transformer.from_crs(own, crs, always_xy=True).transform_bounds(*bounds)
        if -179 < west <= east < 179:
            _earth.transformed(shapely.get_coordinates(shapes), crs)  # Refuses swapped axes.
            shapes = shapely.intersection(shapes, shapely.box(west - 1, south - 1, east + 1, north + 1))
    west, south, east, north = np.nan_to_num(shapely.bounds(shapes)).T
    steps = np.maximum(np.hypot(east - west, north - south) / _STEPS, _LEAST_STEP / (1e5 if crs.is_geographic else 1))
    return shapely.make_valid(_earth.moved(shapely.segmentize(shapes, steps), crs, own))
