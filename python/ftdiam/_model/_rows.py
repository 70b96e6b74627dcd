"""What the input holds for each row besides its ends and length. Subgraphs share it whole, and look rows up in it."""

from __future__ import annotations

import pickle
import re
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import formats as native

GREAT_CIRCLE = "great-circle km"
LON_LAT = "EPSG:4326"
LON_LAT_NAMES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]
_SHAPES = r"geometry|(the_?)?geom|wkt(_srid_\d+)?"
_FLAGS = {"true": True, "false": False}


def objects(values: Iterable[Any]) -> NDArray[np.object_]:
    """Also where the values are lists, of which `np.array` would make a second axis."""
    return np.fromiter(values, object)


class Column(NamedTuple):
    name: Hashable
    cells: bytes | NDArray[Any]
    """From a file, the text of the cells, each followed by a zero byte. It is given a type when someone looks."""
    holds_strings: bool = False

    def texts(self) -> list[str]:
        if isinstance(self.cells, bytes):
            return self.cells.decode().split(native.CELL_END)[:-1]
        return ["" if value is None else str(value) for value in self.cells.tolist()]

    def values(self, delimiter: int | None) -> NDArray[Any]:
        """Integers, numbers or flags where all cells are that; else text, with `None` for an empty cell."""
        if not isinstance(self.cells, bytes):
            return self.cells
        if not self.holds_strings and (typed := native.typed(self.cells, delimiter)) is not None:
            return typed
        texts = self.texts()
        if self.holds_strings or not {text.lower() for text in set(texts)} <= {*_FLAGS, ""}:
            return objects(text or None for text in texts)
        flags = objects(_FLAGS.get(text.lower()) for text in texts)
        return flags if "" in texts else flags.astype(bool)

    def __reduce__(self) -> tuple[Any, ...]:
        """An attribute that does not pickle must not keep its graph from a cluster."""
        try:
            if not isinstance(self.cells, bytes) and self.cells.dtype.hasobject:
                pickle.dumps(tuple(self))
        except Exception:
            return Column, (str(self.name), objects(text or None for text in self.texts()))
        return Column, tuple(self)


class Rows(NamedTuple):
    keys: tuple[Hashable, ...] | None = None
    """A multigraph's."""
    columns: tuple[Column, ...] = ()
    naming: int | str | None = None
    """Where the input's own names for the links are: the position of a column, or "key"."""
    delimiter: int | None = None
    """Of a table in text, whose numbers may have decimal commas."""
    stated_zones: int | None = None
    """A TNTP file's, which its trips must share."""
    crs: str | None = None
    """The coordinate reference system of the shapes and of the vertices' coordinates."""
    unit: str | None = None
    """Of the lengths, where it is certain: "m", "km" or "hops"."""

    @property
    def shapes(self) -> Column | None:
        """The column of the rows' geometry, as WKT or as objects of Shapely."""
        named = (each for each in self.columns if re.fullmatch(_SHAPES, str(each.name), re.IGNORECASE))
        return min(named, key=lambda each: each.name != "geometry", default=None)

    def measured_in(self, length_field: str | None) -> Rows:
        """With the unit that goes with the core's name for the source of the lengths."""
        is_osmnx = length_field == "length" and {"osmid", "oneway"} <= {each.name for each in self.columns}
        unit = "m" if is_osmnx else {None: "hops", GREAT_CIRCLE: "km"}.get(length_field)
        return self._replace(unit=unit, crs=self.crs or (LON_LAT if unit == "km" else None))

    def own_names(self) -> list[Any] | None:
        """By row. As with labels, they are integers only if all are."""
        if not isinstance(self.naming, int):
            return None if self.naming is None else list(self.keys or ())
        column = self.columns[self.naming]
        values = column.values(self.delimiter)
        if values.dtype.kind == "f" and all(re.fullmatch(r"\d{1,15}\.0", text) for text in column.texts()):
            values = values.astype(np.int64)
        is_usable = values.dtype.kind == "i" or not isinstance(column.cells, bytes)
        names = values.tolist()
        return names if is_usable and all(isinstance(name, Hashable) for name in names) else column.texts()
