"""Hands a graph or a table in memory to the core, which reads it by the rules for files."""

from __future__ import annotations

import math
import warnings
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import formats as native
from .._model import Column, Labels, Parts, Rows
from .._model._inputs import Options, as_length
from .._model._rows import GREAT_CIRCLE
from .._text import valid_unicode
from ..errors import FormatError, GraphError


class Field(NamedTuple):
    """A column as the core takes it. An attribute has no position."""

    name: str
    position: int | None
    cells: bytes | NDArray[Any]


class _Given(NamedTuple):
    labels: bytes | NDArray[Any]
    tails: NDArray[np.uint32]
    heads: NDArray[np.uint32]
    fields: list[Field]
    orientation: str
    aliases: list[str | None]
    coordinates: NDArray[np.float64]
    index_column: int | None


def require_kind(value: object, what: str, *members: str) -> None:
    """By its members, so that the library need not be imported."""
    if not all(hasattr(value, member) for member in members):
        raise GraphError(f"expected {what}, not a {type(value).__module__}.{type(value).__qualname__}")


@contextmanager
def as_graph_errors() -> Iterator[None]:
    try:
        yield
    except FormatError as error:
        raise GraphError(error.cause) from None


def is_array(weight: object) -> bool:
    return isinstance(weight, list) or getattr(weight, "ndim", 0) > 0


def given_lengths(weight: Any, n_edges: int) -> Column:
    if np.ma.is_masked(weight) or np.ndim(weight) != 1 or len(weight) != n_edges:
        raise GraphError(f"as an array, weight needs a length for each of the {n_edges} edges, and no mask")
    return Column("weight", np.asarray(weight))


def plain(label: Any) -> Any:
    return label.item() if isinstance(label, (np.number, np.str_)) else label


def _as_text(values: Sequence[Any]) -> bytes:
    end = native.CELL_END
    texts = ["" if value is None else str(value).replace(end, "\ufffd") for value in values]
    return end.join([*texts, ""]).encode(errors="replace")


def _cells(values: NDArray[Any]) -> bytes | NDArray[Any]:
    """Integers, numbers or text."""
    if values.dtype.kind == "f":
        return values.astype(np.float64)
    if values.dtype.kind in "bi":
        return values.astype(np.int64)
    items = values.astype(str).tolist() if values.dtype.kind in "mM" else values.tolist()
    types = set(map(type, items))
    if types <= {int, bool} and min(items, default=0) >= -(2**63) and max(items, default=0) < 2**63:
        return np.array(items, np.int64)
    if any(issubclass(kind, (str, list, tuple)) for kind in types) or any(
        as_length(x) is None for x in items[:9] if x is not None
    ):
        return _as_text(items)
    numbers = [math.nan if item is None else as_length(item) for item in items]
    return _as_text(items) if None in numbers else np.array(numbers, np.float64)


def field(column: Column, position: int | None, rows: slice = slice(None)) -> Field:
    cells = column.cells if isinstance(column.cells, bytes) else _cells(column.cells[rows])
    return Field("" if column.name is None else valid_unicode(column.name), position, cells)


def assemble(
    labels: Labels,
    ends: ArrayLike,
    columns: Sequence[Column],
    orientation: str,
    options: Options,
    *,
    positions: Sequence[int] | None = None,
    index_column: int | None = None,
    coordinates: NDArray[np.float64] | None = None,
    crs: Any = None,
    doubts: list[str] | None = None,
) -> Parts:
    """`ends` are pairs of indices. A position in `options.weight` is one among `columns`.

    Warnings are added to `doubts`, if that is given.
    """
    if isinstance(options.weight, int) and (lengths := columns[options.weight].values(None)).dtype.kind in "mM":
        raise GraphError(f"lengths must be numbers, not {lengths.dtype}; divide by a unit of time")
    values, pairs = labels._values, np.asarray(ends, np.uint32).reshape(-1, 2)
    are_integers = not isinstance(values, tuple) or all(type(label) is int and abs(label) < 2**63 for label in values)
    given = _Given(
        np.asarray(values, np.int64) if are_integers else _as_text(list(values)),
        pairs[:, 0],
        pairs[:, 1],
        [field(column, None if positions is None else positions[at]) for at, column in enumerate(columns)],
        orientation,
        [alias and valid_unicode(alias) for alias in labels._aliases or ()],
        np.empty(0) if coordinates is None else coordinates.ravel(),
        index_column,
    )
    with as_graph_errors():
        found = native.assemble(given, options)
    for warning in found["warnings"]:
        if doubts is None:
            warnings.warn(warning, stacklevel=4 + (orientation == "rows"))
        else:
            doubts.append(warning)

    key_field, keys = found["key_field"], None
    if key_field is not None:
        keys = tuple(key if isinstance(key, Hashable) else str(key) for key in columns[key_field].values(None).tolist())
    others = tuple(column for at, column in enumerate(columns) if at not in (key_field, found["measured_field"]))
    has_places = coordinates is not None and not np.isnan(coordinates).all()
    length_field = GREAT_CIRCLE if options.weight == "geo" else None
    if found["measured_field"] is not None:
        length_field = str(columns[found["measured_field"]].name)
    rows = Rows(keys, others, found["naming"], crs=None if crs is None else str(crs)).measured_in(length_field)
    return Parts(found["graph"], labels, rows, coordinates if has_places else None)
