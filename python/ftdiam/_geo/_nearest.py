"""The vertices nearest to some points."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..errors import QueryError
from . import _earth
from ._map import LINES, Map
from ._shapes import MIX_UP, given_shapes, warn

_NEAR, _IN_THE_REGION = 250, 10_000
"""Metres within which a point always counts as that."""
_COLLECTIONS = (shapely.GeometryType.MULTIPOINT, shapely.GeometryType.GEOMETRYCOLLECTION)


def nearest_vertices(places: Map, given: Any, max_distance: Any) -> tuple[NDArray[np.intp], str]:
    """The index of each point's vertex, and in words how far away the farthest is."""
    shapes, crs = given_shapes(given, "Point", places)
    points = as_given = _one_point_each(shapes)
    known = np.flatnonzero(~np.isnan(places.places[:, 0]))
    if len(known) < len(places.places):
        warn(f"{len(places.places) - len(known):,} vertices have no coordinates, so no point is given to them")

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
        x, y = as_given[at]
        return f"point {at} at ({x:.9g}, {y:.9g}) is {_amount(distance, on_earth)} from the nearest vertex"

    if max_distance is None and reach.max(initial=0) > max(np.hypot(*np.ptp(flat, axis=0)), _IN_THE_REGION * on_earth):
        raise QueryError(f"{away(reach.argmax(), reach.max())}; {MIX_UP}. If all is right, pass max_distance=")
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
            warn(
                f"{away(worst, apart[worst])} ({len(far):,} such in all), and that way is not counted; leave such "
                "points out, or allow them with max_distance="
            )
    return found, _amount(apart.max(initial=0), on_earth)


def _one_point_each(shapes: Any) -> _earth.Points:
    is_several = np.isin(shapely.get_type_id(shapes), _COLLECTIONS) & (shapely.get_num_geometries(shapes) > 1)
    for at in np.flatnonzero(is_several | np.isin(shapely.get_type_id(shapes), LINES))[:1].tolist():
        raise QueryError(f"shape {at} is a {shapes[at].geom_type}, not one point or a building's outline")
    with np.errstate(invalid="ignore"):
        is_there = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    for at in np.flatnonzero(~is_there)[:1].tolist():
        raise QueryError(f"point {at} has no coordinates")
    return np.asarray(shapely.get_coordinates(shapely.point_on_surface(shapes)))


def _amount(distance: float, in_metres: bool) -> str:
    return f"{distance:,.0f} m" if in_metres else f"{distance:.3g}"
