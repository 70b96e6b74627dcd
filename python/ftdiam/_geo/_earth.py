"""Coordinate systems and metres, all by pyproj. Points are arrays of (x, y), with the longitude first."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from ..errors import GraphError

Points = NDArray[np.float64]

LON_LAT = pyproj.CRS("EPSG:4326")
_WGS84 = LON_LAT.get_geod()
_RADIUS = 6_371_008.8


def system(crs: Any) -> Any:
    """`None` for none, and for one that is not tied to the Earth, such as a GeoPackage's "undefined"."""
    try:
        found = None if crs is None else pyproj.CRS(crs.removeprefix("+init=") if isinstance(crs, str) else crs)
    except pyproj.exceptions.CRSError:
        raise GraphError(f'{str(crs)[:80]!r} is no coordinate system; name one as in crs="EPSG:4326"') from None
    is_known = found and (found.is_geographic or found.is_projected) and not found.name.lower().startswith("undefined")
    return found if is_known else None


def stated(crs: Any) -> Any:
    """The argument `crs`."""
    if (found := system(crs)) is None:
        raise GraphError(f'{str(crs)[:80]!r} is not tied to the Earth; name a system as in crs="EPSG:4326"')
    return found


def distance(value: Any, name: str) -> float:
    """An argument in metres."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise GraphError(f"{name} must be a number of metres, zero or more, not {value!r}")
    return float(value)


def could_be_degrees(points: Points) -> bool:
    return not (np.abs(points) > (360, 90)).any()


def _axes(points: Points) -> Any:
    """pyproj takes an array of one number for that number, but not so a list."""
    return points.T.tolist() if len(points) == 1 else points.T


def transformed(points: Points, source: Any, target: Any = LON_LAT) -> Points:
    """NaN stays NaN."""
    result = points
    if source != target:
        result = np.column_stack(pyproj.Transformer.from_crs(source, target, always_xy=True).transform(*_axes(points)))
    is_known = np.asarray(~np.isnan(points).any(axis=1))
    is_off = (np.abs(points) > (400, 90)) if source.is_geographic else np.isinf(result)
    for x, y in points[is_known & is_off.any(axis=1)][:1].tolist():
        cause = "are its axes swapped, or is it in another coordinate system (CRS)? Name that of a graph with crs="
        raise GraphError(f"the point ({x:.9g}, {y:.9g}) is not on the Earth in {source.name}; {cause}")
    return np.where(is_known[:, None], result, np.nan)


def moved(shapes: Any, source: Any, target: Any = LON_LAT) -> Any:
    """Shapes in another system, without their heights."""
    return shapely.transform(shapes, lambda points: transformed(points, source, target))


def metres(starts: Points, stops: Points) -> NDArray[np.float64]:
    """On the ellipsoid, between longitudes and latitudes."""
    return np.asarray(_WGS84.inv(*_axes(starts), *_axes(stops))[2])


def lengths(lines: Any, crs: Any) -> NDArray[np.float64]:
    """In metres along each line, with its climbs; 0 for `None`."""
    points, line = shapely.get_coordinates(lines, include_z=True, return_index=True)
    places, is_step = transformed(points[:, :2], crs), line[1:] == line[:-1]
    climbs = np.nan_to_num(np.diff(points[:, 2])[is_step]) * height_unit(crs)
    steps = np.hypot(metres(places[:-1][is_step], places[1:][is_step]), climbs)
    return np.bincount(line[1:][is_step], steps, len(lines)).astype(float)


def height_unit(crs: Any) -> float:
    """In metres: the unit of the vertical axis, else that of a projection's."""
    return float(crs.axis_info[-1].unit_conversion_factor) if crs.is_projected or len(crs.axis_info) > 2 else 1.0


class Plane:
    """Metres east and north of the middle of some longitudes and latitudes. It never shrinks a distance by 1%."""

    def __init__(self, places: Points) -> None:
        known = places[~np.isnan(places).any(axis=1)]
        longitude = np.angle(np.exp(1j * np.radians(known[:, 0])).sum(), deg=True)  # Right across the date line too.
        self._projection = pyproj.Proj(proj="aeqd", lon_0=longitude, lat_0=known[:, 1].mean(), R=_RADIUS)

    def __call__(self, places: Points) -> Points:
        points = np.column_stack(self._projection(*_axes(places)))
        return np.where(np.isnan(places), np.nan, points)

    @staticmethod
    def stretch(points: Points) -> float:
        """The most that it lengthens a distance near these of its points."""
        return 1 / float(np.sinc(min(np.nanmax(np.hypot(*points.T)) / _RADIUS, 3.1) / np.pi))
