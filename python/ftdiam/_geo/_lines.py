"""A GeoDataFrame of lines as a graph. It is read as any table, with ends and lengths added where it has none."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import geopandas
import numpy as np
import pandas
import shapely
from numpy.typing import NDArray

from .._core import formats as native
from .._interop._tables import Table
from .._model import Column, Labels, Parts
from .._model._inputs import Options
from .._model._rows import GREAT_CIRCLE
from .._text import valid_unicode
from ..errors import GraphError
from . import _doubts, _earth
from ._junctions import Junctions
from ._map import LINES, places_of, tips

_MEASURED = "geometry"
_LEVELS = [(f"{a}{word}", f"{b}{word}") for word in ("zlev", "elev", "level") for a, b in ("ft", ("from", "to"))]
"""Road layers that split their lines at every overpass tell the two levels apart in such columns."""


class Lines(NamedTuple):
    parts: Parts
    length_field: str | None
    doubts: list[str]


def from_lines(frame: Any, source: Any, target: Any, weight: Any, directed: Any, crs: Any, snap: Any) -> Lines:
    frame = _checked(frame)
    crs = _earth.system(frame.crs) if crs is None else _earth.stated(crs)
    table = Table(pandas.DataFrame(frame).drop(columns=frame.active_geometry_name))
    lines = _single(frame.geometry.to_numpy(), table)
    doubts = _doubts.unread_tags(table) if directed is None else []

    endpoints = table.endpoints(source, target)
    if endpoints and snap is not None:
        raise GraphError("snap= joins lines by their end points, so it does not go with source= and target=")
    named_ends = None if endpoints else native.endpoint_columns(list(map(valid_unicode, table.names)))
    if endpoints is None and snap is None:
        endpoints = named_ends
    junctions, gaps = None, np.zeros(len(lines))
    if endpoints is None:
        junctions = Junctions(_whole(lines, table, "ends"), _levels(table), crs, table.row)
        gaps = junctions.join(None if snap is None else _earth.distance(snap, "snap"), doubts)
        endpoints = table.add(Column("source", junctions.ends[:, 0])), table.add(Column("target", junctions.ends[:, 1]))

    word = weight if isinstance(weight, str) else None
    options = Options(weight=None if word == _MEASURED else table.weight(weight), endpoints=endpoints)
    ends, length = table.choose(options)
    length_field = GREAT_CIRCLE if length == "geo" else None
    unit: str | None = "km" if length_field else "hops"
    if word == _MEASURED or length == "auto":
        metres = _earth.lengths(_whole(lines, table, "length"), _required(crs, "measuring the lines")) + gaps
        length, length_field, unit = table.add(Column("metres", metres)), _MEASURED, "m"
    elif isinstance(length, int):
        column = table.columns[length]
        length_field = str(column.name)
        unit = crs and _doubts.unit_of(column, lines, crs, doubts if word == "auto" else [])

    if junctions:
        labels, pairs, places = Labels(range(len(junctions.places))), junctions.ends, junctions.places
    else:
        with _advising("has no", "; to join lines by their end points instead, pass snap=0.01"):
            labels, indices = table.numbered(ends)
        pairs, points = indices.reshape(-1, 2).astype(np.int64), tips(lines)
        places = places_of(pairs, points, len(labels))
        if crs is not None and source is None:
            doubts += _doubts.stray_ends(table, ends, places[pairs], points, crs)

    _add_shapes(table, lines)
    globe = _earth.transformed(places, _required(crs, 'weight="geo"')) if length == "geo" else places
    with _advising("to count hops", '; to measure the lines, weight="geometry"'):
        parts = table.assembled((labels, pairs), ends, length, directed, coordinates=globe, crs=crs, doubts=doubts)
    if all(map(table.column, ("u", "v", "from", "to"))):
        # In OSMnx's undirected layers u and v are in any order. Left to itself, the core follows from and to.
        if source is not None:
            advice = "in OSMnx's layers, leave out source= and target="
            doubts += _doubts.drawn_against(table, ends, lines, parts, advice)
    elif named_ends and (junctions or table.column("oneway")):
        advice = (
            f"the {'lines' if junctions else 'columns'} are followed; name the columns with source= and target= if "
            "they are right, or delete them if the lines are"
        )
        doubts += _doubts.drawn_against(table, list(named_ends), lines, parts, advice)
    if junctions and snap != 0:
        doubts += _doubts.drawn_twice(table, lines, parts)
    coordinates = None if parts.coordinates is None else places
    return Lines(parts._replace(rows=parts.rows._replace(unit=unit), coordinates=coordinates), length_field, doubts)


@contextmanager
def _advising(cause: str, advice: str) -> Iterator[None]:
    """Lines offer ways out that a table does not."""
    try:
        yield
    except GraphError as error:
        raise GraphError(str(error) + advice * (cause in str(error))) from None


def _add_shapes(table: Table, lines: Any) -> None:
    """As text with every digit, which is saved and pickled without Shapely."""
    shapes = shapely.to_wkt(lines, rounding_precision=20, trim=True).tolist()
    table.columns = [
        each._replace(name="input_geometry") if each.name == "geometry" else each for each in table.columns
    ]
    table.add(Column("geometry", "".join(f"{shape or ''}{native.CELL_END}" for shape in shapes).encode(), True))


def _checked(frame: Any) -> Any:
    if isinstance(frame, geopandas.GeoSeries):
        frame = geopandas.GeoDataFrame(geometry=frame)
    if not isinstance(frame, geopandas.GeoDataFrame) or frame.active_geometry_name not in frame.columns:
        hint = "of OSMnx's two frames, pass the second" if isinstance(frame, tuple) else "see also from_pandas"
        raise GraphError(f"expected a GeoDataFrame with a geometry, not this {type(frame).__name__}; {hint}")
    if not len(frame):
        raise GraphError("there are no lines: the layer is empty")
    return frame


def _required(crs: Any, purpose: str) -> Any:
    if crs is None:
        raise GraphError(
            f"the lines have no coordinate system (CRS; in a Shapefile, the .prj), which {purpose} needs; name it, as "
            'in crs="EPSG:4326" for longitude and latitude'
        )
    return crs


def _single(shapes: Any, table: Table) -> Any:
    """`None` for an empty shape, and one line for parts that follow on from each other."""
    lines: Any = np.where(shapely.is_empty(shapes), None, shapes)
    kinds = shapely.get_type_id(lines)
    others = np.flatnonzero(~np.isin(kinds, (*LINES, -1))).tolist()
    if others:
        raise GraphError(
            f"{table.row(others[0])} is a {lines[others[0]].geom_type}, not a line ({len(others):,} such in all); "
            "a network's layer must hold only lines"
        )
    points, line = shapely.get_coordinates(lines, return_index=True)
    for row in line[~np.isfinite(points).all(axis=1)][:1].tolist():
        raise GraphError(f"{table.row(row)} has a coordinate that is no finite number")
    multis = np.flatnonzero(kinds == shapely.GeometryType.MULTILINESTRING)
    is_one = shapely.get_num_geometries(lines[multis]) == 1
    lines[multis[is_one]] = shapely.get_geometry(lines[multis[is_one]], 0)
    merged = shapely.line_merge(lines[multis[~is_one]], directed=True)
    is_merged = shapely.get_num_geometries(merged) == 1
    lines[multis[~is_one][is_merged]] = merged[is_merged]
    return lines


def _whole(lines: Any, table: Table, what: str) -> Any:
    """The lines, if each can give its `what`."""
    for row in np.flatnonzero(shapely.is_missing(lines))[:1].tolist():
        raise GraphError(
            f"{table.row(row)} has no valid geometry, and no column gives its {what}; draw it or delete it"
        )
    multis = np.flatnonzero(shapely.get_num_geometries(lines) > 1).tolist()
    if multis:
        raise GraphError(
            f"{table.row(multis[0])} is a multi-part line (MultiLineString) whose parts do not follow on from each "
            f"other, so its {what} cannot be told ({len(multis):,} such in all); make each part a row, with "
            "frame.explode() or QGIS's Multipart to singleparts"
        )
    return lines


def _levels(table: Table) -> NDArray[np.int64] | None:
    """By row, a number for the level of each end."""
    for names in (*_LEVELS, ("startlevel", "endlevel")):
        start, end = (table.column(name) for name in names)
        if start and end:
            cells = pandas.Series(np.concatenate([start.values(None), end.values(None)]).astype(object))
            levels = pandas.to_numeric(cells, errors="coerce").fillna(cells).fillna(0)
            return pandas.factorize(levels)[0].reshape(2, -1).T  # type: ignore[no-any-return]
    return None
