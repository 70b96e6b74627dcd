"""Where a graph's vertices and edges lie: from its coordinates and its column of shapes, whichever it has."""

from __future__ import annotations

import contextlib
import re
import warnings
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from .._model import Column, Parts
from .._model._rows import objects
from ..errors import GraphError
from . import Drawing, _earth
from ._earth import Points

LINES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING, shapely.GeometryType.MULTILINESTRING)
_LINE = re.compile(r"(SRID=\d+;)?\s*((MULTI)?LINE.*)", re.IGNORECASE | re.DOTALL)
_SAMPLE = 1000
_MOST_STRETCH = 1.25
"""Beyond it, a network is too wide for one scale bar."""


def ragged(lines: Any) -> tuple[Points, NDArray[np.int64]]:
    """The points of all lines, and where those of each start."""
    return shapely.get_coordinates(lines), np.concatenate([[0], np.cumsum(shapely.get_num_coordinates(lines))])


def tips(lines: Any) -> Points:
    """By line, its first and its last point as (x, y, z); NaN for what it lacks."""
    counts = shapely.get_num_coordinates(lines)
    points = np.vstack([shapely.get_coordinates(lines, include_z=True), [np.nan] * 3])
    stops = np.cumsum(counts)
    return points[np.where(counts[:, None] > 0, np.column_stack([stops - counts, stops - 1]), -1)]


def places_of(ends: NDArray[np.integer[Any]], points: Points, n_vertices: int) -> Points:
    """From the `tips` of the lines between these `ends`. A line may be drawn backwards: its neighbours tell."""
    is_drawn = ~np.isnan(points[:, 0, 0])
    ends, points = ends[is_drawn].astype(np.int64), points[is_drawn, :, :2]
    spots = np.unique(points[..., 0] + 1j * points[..., 1], return_inverse=True)[1].reshape(-1, 1, 2)
    _, pairing, counts = np.unique(ends[:, :, None] * spots.size + spots, return_inverse=True, return_counts=True)
    votes = counts[pairing].reshape(-1, 4)
    is_backwards = votes[:, 1] + votes[:, 2] > votes[:, 0] + votes[:, 3]
    places = np.full((n_vertices, 2), np.nan)
    places[ends] = np.where(is_backwards[:, None, None], points[:, ::-1], points)
    return places


def offsets_from(places: Points, points: Points) -> Points:
    """By line, how far its `tips` are from its two places: as it is drawn, and turned round."""
    gaps = [np.linalg.norm(points[:, order, :2] - places, axis=2) for order in (slice(None), slice(None, None, -1))]
    return np.asarray(np.nan_to_num(np.stack(gaps)))


def _parsed(column: Column) -> tuple[Any, str | None, int]:
    """The lines in a column of shapes or WKT, the system that PostGIS puts in front, and how many texts are no line."""
    cells = column.texts() if isinstance(column.cells, bytes) else column.cells.tolist()
    stated = next((re.match(r"SRID=(\d+);", cell) for cell in cells if cell and isinstance(cell, str)), None)
    shapes = objects(cell if isinstance(cell, shapely.Geometry) else None for cell in cells)
    # Shapely refuses curves even when it is told to pass over what is invalid.
    texts = objects(found[2] if isinstance(cell, str) and (found := _LINE.match(cell)) else None for cell in cells)
    with np.errstate(invalid="ignore"):
        shapes = np.where(shapely.is_missing(shapes), shapely.from_wkt(texts, on_invalid="ignore"), shapes)
    is_line = np.isin(shapely.get_type_id(shapes), LINES) & np.isfinite(shapely.length(shapes))
    shapes[~is_line | shapely.is_empty(shapes)] = None
    n_unread = sum(isinstance(cells[row], str) and cells[row] != "" for row in np.flatnonzero(~is_line).tolist())
    return shapes, stated and f"EPSG:{stated[1]}", n_unread


class Map:
    _by_row: Any
    places: Points
    """By vertex, NaN where unknown."""
    crs: Any
    """`None` unless the input states it, or its lengths prove it."""

    def __init__(self, parts: Parts, purpose: str) -> None:
        self._core, (tails, heads, self._lengths) = parts.core, parts.core.to_arrays()
        self.ends = np.column_stack([tails, heads])
        self._row, self._merged_row = parts.core.rows()
        column, n_rows = parts.rows.shapes, 1 + int(np.max([self._row, self._merged_row], initial=-1))
        self._by_row, stated, self.n_unread = (np.full(n_rows, None), None, 0) if column is None else _parsed(column)
        self._tips = tips(self._by_row)[self._row]
        self.places = self._placed(parts.coordinates, purpose)
        self.crs = _earth.system(parts.rows.crs or stated)
        if self.crs is not None and self.crs.is_geographic and not _earth.could_be_degrees(self.places):
            self.crs = None
        elif self.crs is None and _earth.could_be_degrees(self.places) and self._lengths_fit_degrees():
            self.crs = _earth.LON_LAT

    def _placed(self, given: Points | None, purpose: str) -> Points:
        places = np.full((self._core.n_vertices, 2), np.nan) if given is None else given
        places = np.where(np.isfinite(places).all(axis=1, keepdims=True), places, np.nan)
        is_known, drawn = ~np.isnan(places[:, 0]), self._tips[~np.isnan(self._tips[:, 0, 0]), :, :2].reshape(-1, 2)
        if is_known.any() and len(drawn):
            boxes = (shapely.box(*each.min(axis=0), *each.max(axis=0)) for each in (places[is_known], drawn))
            if shapely.distance(*boxes) > np.ptp(places[is_known], axis=0).max():
                raise GraphError(f"{purpose} needs the edges' shapes and the vertices' coordinates in one system")
        if not is_known.all():
            firsts = np.unique(self._row, return_index=True)[1]
            ends = self.ends[firsts, :: -1 if self._core.is_reversed else 1]
            places = np.where(is_known[:, None], places, places_of(ends, self._tips[firsts], len(places)))
        if np.isnan(places).all():
            raise GraphError(f"{purpose} needs to know where the graph lies, but its geometry holds no lines")
        return places

    def _lengths_fit_degrees(self) -> bool:
        """Whether the edges have the metres or the kilometres that they would have on the globe."""
        sample = slice(None, None, 1 + len(self.ends) // _SAMPLE)
        with contextlib.suppress(GraphError):
            metres = _earth.lengths(self.lines[sample], _earth.LON_LAT)
            ratios = self._lengths[sample][metres > 0] / metres[metres > 0]
            return any(2 * (abs(ratios / unit - 1) < 0.02).sum() > len(ratios) for unit in (1, 1e-3))
        return False

    def located(self) -> Any:
        """The system, for work that cannot do without one."""
        if self.crs is not None:
            return self.crs
        missing, advice = "the graph has no coordinate system (CRS)", 'name it as you read it, as in crs="EPSG:4326"'
        if not _earth.could_be_degrees(self.places):
            raise GraphError(f"{missing}, and its places are no longitudes and latitudes; {advice}")
        warnings.warn(f"{missing}, so its places are taken for longitudes and latitudes; {advice}", stacklevel=4)
        return _earth.LON_LAT

    @cached_property
    def shapes(self) -> Any:
        """By edge, from tail to head; `None` where the input has none."""
        shapes = self._by_row[self._row]
        ahead, back = offsets_from(self.places[self.ends], self._tips).sum(axis=2)
        shapes[back < ahead] = shapely.reverse(shapes[back < ahead])
        return shapes

    @cached_property
    def lines(self) -> Any:
        """The same, with a straight line for a missing shape if both ends have a place."""
        lines, ends = self.shapes.copy(), self.places[self.ends]
        is_straight = shapely.is_missing(lines) & ~np.isnan(ends).any(axis=(1, 2))
        lines[is_straight] = shapely.linestrings(ends[is_straight])
        return lines

    @cached_property
    def tree(self) -> Any:
        """Of the `lines`, and after them by edge the shape of the opposite arc that was merged into it."""
        merged = self._by_row[self._merged_row]
        merged[self._row == self._merged_row] = None
        return shapely.STRtree(np.concatenate([self.lines, merged]))

    @cached_property
    def bounds(self) -> Any:
        corners = np.vstack([self.places, shapely.bounds(self.tree.geometries).reshape(-1, 2)])
        return np.concatenate([np.nanmin(corners, axis=0), np.nanmax(corners, axis=0)])

    def points(self, vertices: Any) -> Any:
        places = self.places[vertices]
        return np.where(np.isnan(places[:, 0]), None, shapely.points(places))

    def drawing(self) -> Drawing:
        points, offsets = ragged(self.shapes)
        if self.crs is None:
            return Drawing(self.places, points, offsets, False)
        places, points = (_earth.transformed(each, self.crs) for each in (self.places, points))
        plane = _earth.Plane(places)
        if plane.stretch(vertices := plane(places)) > _MOST_STRETCH:
            return Drawing(places, points, offsets, False)
        return Drawing(vertices, plane(points), offsets, True)
