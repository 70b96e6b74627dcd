"""Tables of points, which stand for the vertices nearest to them."""

from __future__ import annotations

import re
from typing import NamedTuple

from .._model._rows import LON_LAT_NAMES
from .._source import Source
from ..errors import FormatError
from ._cells import Row, Table, read_table

_AXES = [*LON_LAT_NAMES, ("x", "y"), ("easting", "northing")]


class Coordinates(NamedTuple):
    points: list[list[float]]
    are_degrees: bool
    """Else they are in the graph's system."""
    names_vertices: bool
    """Whether another column says that it holds vertices."""


def read_coordinates(source: Source, encoding: str | None = None) -> Coordinates | None:
    """The points of a table with columns such as `lon` and `lat`; `None` if it has no such header."""
    has_header = False

    def interpret(table: Table) -> Coordinates:
        nonlocal has_header
        for header, below in table.headers(lambda _: False):
            names = header.names
            for x, y in (axes for axes in _AXES if {*axes} <= {*names}):
                has_header, rows = True, table.entries(header, below, lambda _: True)
                points = [[_coordinate(row, header, names.index(axis)) for axis in (x, y)] for row in rows]
                is_named = any(re.fullmatch(r"(node|vertex)(id)?", name) for name in names)
                return Coordinates(points, (x, y) in LON_LAT_NAMES, is_named)
        raise FormatError("there are no coordinates", line=-1)  # Any other reading gets further.

    try:
        return read_table(source, encoding, lambda _: False, interpret)
    except FormatError:
        if has_header:
            raise
        return None


def _coordinate(row: Row, header: Row, column: int) -> float:
    try:
        return float(row.cell(column).replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise FormatError(f"{header.cells[column]!r} is {row.cell(column)!r}, not a number", line=row.line) from None
