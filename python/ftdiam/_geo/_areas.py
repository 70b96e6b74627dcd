"""The edges that an area touches."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyproj
import shapely

from ..errors import QueryError
from . import _earth
from ._map import Map
from ._shapes import MIX_UP, given_shapes, warn

_STEPS, _LEAST_STEP = 500, 100
"""Straight sides bend in another system. So an area gets so many points across, at least so many metres apart."""


def edges_in(places: Map, given: Any) -> list[int]:
    shapes, crs = given_shapes(given, "Polygon", places)
    is_blank = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if is_blank.any() and not is_blank.all():
        warn(f"shape {is_blank.argmax()} of the area is missing or malformed ({is_blank.sum():,} such in all)")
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
        warn(f"{n_lost:,} edges have no shape and an end without coordinates, so they may be in the area unnoticed")
    if places.n_unread:
        warn(f"{places.n_unread:,} shapes of the graph are curves or no WKT of a line, and are taken as straight")
    n_round = int((np.ptp(places.places[places.ends[~is_in], 0], axis=1) > 180).sum())
    if n_round and places.crs is not None and places.crs.is_geographic:
        warn(f"{n_round:,} edges may cross the date line, so they may be in the area unnoticed")
    if not len(shapes):
        warn("the area is empty")
    elif not shapely.intersects(shapely.box(*places.bounds), shapes).any():
        warn(f"the area lies outside the graph, and closes nothing; {MIX_UP}")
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
