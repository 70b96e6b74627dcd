"""Where a layer's columns and its lines do not agree, or may not mean what they seem to. Each doubt is a warning."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas
import shapely
from numpy.typing import NDArray

from .._interop._tables import Table
from .._model import Column, Parts
from ..errors import GraphError
from . import _earth
from ._earth import Points
from ._map import offsets_from, places_of, tips

_FARTHEST_END = 25
"""Metres between a line's end and the vertex that a column gives it."""
_ONE_WAY_TAG = r"""oneway['"]\W+(yes|true|1|reverse)|(^|junction\W+)(roundabout|circular)"""
_SAYS_LENGTH = r"len|dist|meter|metre|km|feet|(^|_)(m|ft)$"
"""Fitting the lines is not enough for a unit: at 60 km/h, minutes fit them as well as kilometres do."""


def unread_tags(table: Table) -> list[str]:
    """Most of OpenStreetMap's tags may be in one column, and a roundabout is one-way without saying so."""
    names = () if table.column("oneway") else ("othertags", "alltags", "tags", "junction")
    return [
        f"the one-way streets in {tags.name!r} are read as two-way; give them a column 'oneway'"
        for tags in filter(None, (table.column(name) for name in names))
        if any(re.search(_ONE_WAY_TAG, text) for text in set(tags.texts()))
    ]


def drawn_against(table: Table, ends: list[int], lines: Any, parts: Parts, advice: str) -> list[str]:
    """A one-way mark may be about the order of the columns, or about the way in which the line is drawn."""
    if not parts.core.directed:
        return []
    with suppress(GraphError):  # Columns that `snap` sets aside may hold anything.
        (labels, indices), points = table.numbered(ends), tips(lines)
        pairs = indices.reshape(-1, 2)
        ahead, back = offsets_from(places_of(pairs, points, len(labels))[pairs], points).sum(axis=2)
        one_way = parts.core.rows()[0][parts.core.twins() == np.arange(parts.core.n_edges)]
        if rows := one_way[(back < ahead)[one_way]].tolist():
            return [
                f"{table.row(rows[0])} is one-way, but drawn from its {table.names[ends[1]]!r} to its "
                f"{table.names[ends[0]]!r} ({len(rows):,} such in all); {advice}"
            ]
    return []


def drawn_twice(table: Table, lines: Any, parts: Parts) -> list[str]:
    """A copy of a line is a way round it that does not exist."""
    rows, edges = parts.core.rows()[0], np.arange(parts.core.n_edges)
    rows = rows[(parts.core.twins() >= edges) & ~shapely.is_closed(lines[rows])]
    shapes = pandas.Series(shapely.to_wkb(shapely.normalize(lines[rows])), rows)
    copies = shapes[shapes.duplicated()]
    return [
        f"{table.row(row)} lies exactly on {table.row(rows[shapes.tolist().index(shape)])} ({len(copies):,} such in "
        "all), so closing one leaves the other open; delete the copies, or pass snap=0 if they are different links"
        for row, shape in copies.head(1).items()
    ]


def unit_of(column: Column, lines: Any, crs: Any, doubts: list[str]) -> str | None:
    """Compares some of a column's lengths with the lines."""
    sample = slice(None, None, 1 + len(lines) // 1000)
    given = pandas.to_numeric(pandas.Series(column.values(None)[sample]), errors="coerce").to_numpy(float)

    def fits(lengths: NDArray[np.float64], slack: float) -> bool:
        agrees = (abs(given - lengths) <= slack * lengths)[lengths > 0]
        return bool(agrees.sum() > 0.9 * len(agrees))

    metres = _earth.lengths(lines[sample], crs)
    units = [name for name, size in {"m": 1, "km": 1000, "ft": 0.3048}.items() if fits(metres / size, 0.05)]
    if not units and fits(shapely.length(lines[sample]), 1e-3):
        doubts.append(
            f"{column.name!r} holds {'degrees' if crs.is_geographic else f'the map units of {crs.name}'}, which are "
            'no lengths on the ground; pass weight="geometry" to measure the lines in metres'
        )
    return units[0] if units and re.search(_SAYS_LENGTH, str(column.name), re.IGNORECASE) else None


def stray_ends(table: Table, ends: list[int], places: Points, points: Points, crs: Any) -> list[str]:
    """Columns called `from` and `to` may hold the names of cross streets, which would join lines far apart."""
    ahead, back = offsets_from(places, points).sum(axis=2)
    drawn = np.where((back < ahead)[:, None, None], points[:, ::-1, :2], points[..., :2])
    apart = _earth.metres(*(_earth.transformed(each.reshape(-1, 2), crs) for each in (places, drawn)))
    if not (apart > _FARTHEST_END).any():
        return []
    worst, (tail, head) = int(np.nanargmax(apart)), (table.names[at] for at in ends)
    return [
        f"{tail!r} and {head!r} are taken as the ends, but join {table.row(worst // 2)} to a line that ends "
        f"{apart[worst]:,.0f} m away; pass snap=0.01 to join lines by their end points, or name the columns with "
        "source= and target="
    ]
