"""The vertices of lines that come without any: where their ends meet, and where they only nearly do."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas
import shapely
from numpy.typing import NDArray

from .._components import components
from ..errors import GraphError
from . import _earth
from ._map import tips

_NEAR, _TOUCHING = 1.0, 0.01
"""Metres."""


class Junctions:
    """Ends are one vertex only if their heights and levels agree too, or an overpass would become a crossing."""

    ends: NDArray[np.int64]
    """By row. Vertices are numbered as they first appear."""
    places: _earth.Points

    def __init__(self, lines: Any, levels: NDArray[np.int64] | None, crs: Any, row: Callable[[int], str]) -> None:
        points = np.nan_to_num(tips(lines).reshape(-1, 3)) + 0.0  # The sum has no -0.
        keys: Any = np.column_stack([points, np.zeros(len(points)) if levels is None else levels.ravel()])
        vertices = pandas.DataFrame(keys).groupby([0, 1, 2, 3], sort=False).ngroup().to_numpy()
        keys = keys[np.unique(vertices, return_index=True)[1]]
        self.ends, self.places, self._levels = vertices.reshape(-1, 2), keys[:, :2], keys[:, 3]
        self._heights, self._crs, self._row = keys[:, 2] * (_earth.height_unit(crs) if crs else 1), crs, row
        self._points, self._lines = self.places, lines
        # Without a system this only decides what is near enough for a warning.
        if crs := crs or (_earth.LON_LAT if _earth.could_be_degrees(self.places) else None):
            plane = _earth.Plane(globe := _earth.transformed(self.places, crs))
            self._points = plane(globe)
            self._lines = shapely.transform(lines, lambda each: plane(_earth.transformed(each, crs)))

    def join(self, snap: float | None, doubts: list[str]) -> NDArray[np.float64]:
        """Joins ends that are up to `snap` metres apart. Returns how many metres that adds to each line."""
        gaps = self._snap(snap, doubts) if snap else np.zeros(len(self.ends))
        if snap != 0:
            doubts += self._near_misses()
        return gaps

    def _snap(self, snap: float, doubts: list[str]) -> NDArray[np.float64]:
        if self._crs is None:
            raise GraphError(
                'snap= is in metres, but the lines have no coordinate system; name it, as in crs="EPSG:4326"'
            )
        if snap > np.median(shapely.length(self._lines)):
            raise GraphError(
                f"snap={snap:g} is longer than most lines, and would shrink them to points; it is in metres"
            )
        points = shapely.points(self._points)
        one, other = pairs = shapely.STRtree(points).query(points, "dwithin", snap)
        is_level = (self._levels[one] == self._levels[other]) & (abs(self._heights[one] - self._heights[other]) <= snap)
        first = components(pairs.T[is_level], len(points))
        globe = _earth.transformed(self.places, self._crs)
        gaps = np.hypot(_earth.metres(globe, globe[first]), self._heights - self._heights[first])[self.ends].sum(axis=1)
        kept, vertices = np.unique(first, return_inverse=True)
        before, self.ends = self.ends, vertices[self.ends]
        self.places, self._points, self._levels, self._heights = (
            each[kept] for each in (self.places, self._points, self._levels, self._heights)
        )
        is_new_loop = (before[:, 0] != before[:, 1]) & (self.ends[:, 0] == self.ends[:, 1])
        if shrunk := np.flatnonzero(is_new_loop & (shapely.length(self._lines) < 3 * snap)).tolist():
            doubts.append(
                f"snap={snap:g} joins the two ends of the short line in {self._row(shrunk[0])} ({len(shrunk):,} such "
                "in all), so closing it changes nothing; pass less to keep them apart"
            )
        return gaps  # type: ignore[no-any-return]

    def _near_misses(self) -> list[str]:
        n, points = len(self.places), shapely.points(self._points)
        # The ends of a very short line are near each other's lines, and rightly so.
        group = components(self.ends[shapely.length(self._lines) <= 2 * _NEAR], n)
        boxes = shapely.box(*(self._points - _NEAR).T, *(self._points + _NEAR).T)
        vertex, line = shapely.STRtree(self._lines).query(boxes)
        is_apart = (group[self.ends[line]] != group[vertex, None]).all(axis=1)
        vertex, line = vertex[is_apart], line[is_apart]
        to_line = shapely.distance(points[vertex], self._lines[line])
        to_ends = np.linalg.norm(self._points[self.ends[line]] - self._points[vertex, None], axis=2)
        to_end, end = to_ends.min(axis=1), self.ends[line, to_ends.argmin(axis=1)]

        streets = np.unique(self.ends.min(axis=1) * n + self.ends.max(axis=1))
        is_dead_end = np.bincount(np.concatenate(np.divmod(streets, n)), minlength=n)[vertex] == 1
        climb = abs(self._heights[vertex] - self._heights[end])
        is_flat = not self._heights.any() and not self._levels.any()
        is_level = self._levels[vertex] == self._levels[end]
        at_end = (to_end <= _NEAR) & is_level & (is_dead_end | (climb <= _NEAR))
        off_level = (to_end <= _NEAR) & ~is_level & is_dead_end
        in_middle = (to_end > _NEAR) & (to_line <= np.where(is_dead_end, _NEAR, _TOUCHING if is_flat else -1))

        def example(found: NDArray[np.bool_]) -> tuple[str, str, str]:
            at = int(found.argmax())
            own, (x, y) = int((self.ends == vertex[at]).any(axis=1).argmax()), self.places[vertex[at]]
            count = len(np.unique(vertex[found]))
            return self._row(own), self._row(int(line[at])), f"at ({x:.9g}, {y:.9g}; {count:,} such ends in all)"

        doubts = []
        if at_end.any():
            (own, other, where), gaps = example(at_end), np.hypot(to_end, climb)[at_end]
            least = max(1.01 * gaps.max(), _TOUCHING)
            power = 10.0 ** math.ceil(math.log10(least))
            enough = next(step for step in (power / 5, power / 2, power) if step >= least)
            doubts.append(
                f"{own} and {other} nearly meet but are not joined: their ends are {gaps[0]:.2g} m apart {where}; pass "
                f"snap={enough:g} to join ends that are up to so many metres apart, or snap=0 if they do not meet"
            )
        if off_level.any():
            own, other, where = example(off_level)
            doubts.append(
                f"{own} and {other} are not joined, because they end on different levels {where}; correct the "
                "columns of levels, or pass snap=0 if they do not meet"
            )
        if in_middle.any():
            own, other, where = example(in_middle)
            doubts.append(
                f"{own} ends on or near the middle of {other} {where}, but lines are joined only end to end; split "
                "them there, as with QGIS's Split with lines, or pass snap=0 if they do not meet"
            )
        return doubts
