"""Edge lists and arrays as users give them, in the form that the core takes."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Set
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import collection, whole_number
from .._core import graph as native
from ..errors import GraphError, LengthError
from ._labels import Labels

MAX_SIZE = 2**31 - 1


class Options(NamedTuple):
    """How the core is to read a file or a table. A column or a sheet is a name, or a position from 0."""

    format: str | None = None
    weight: str | int | None = "auto"
    directed: bool | None = None
    endpoints: tuple[str | int, str | int] | None = None
    sheet: str | int | None = None


def describe_edge(edge: int, tail: object, head: object) -> str:
    return f"edge {edge} ({tail!r}, {head!r})"


def as_length(value: Any) -> float | None:
    """The length that a number, or a number in text, stands for, rounded up; `None` if it is neither."""
    if type(value) is float:
        return value
    if isinstance(value, (complex, np.complexfloating)) or (isinstance(value, str) and "_" in value):
        return None
    try:
        length = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    is_whole = isinstance(value, (int, np.integer, Decimal)) or (isinstance(value, str) and value.strip().isdecimal())
    is_rounded_down = is_whole and 2**53 <= length < math.inf and int(length) < int(value)
    return math.nextafter(length, math.inf) if is_rounded_down else length


def build(
    labels: Labels, tails: ArrayLike, heads: ArrayLike, lengths: ArrayLike | None, directed: bool
) -> native.Graph:
    """From checked indices into `labels`. Without `lengths`, hops are counted."""
    tails, heads = (np.require(ends, np.uint32, ["C", "A"]) for ends in (tails, heads))
    lengths = np.ones(len(tails)) if lengths is None else np.require(lengths, np.float64, ["C", "A"])
    try:
        return native.Graph(len(labels), tails, heads, lengths, directed)
    except LengthError as error:
        edge = describe_edge(error.edge, labels[tails[error.edge]], labels[heads[error.edge]])
        raise GraphError(f"{edge} has length {error.length:g}; a length must be zero or more") from None


def from_edges(
    edges: Iterable[Any], vertices: Iterable[Hashable] | None
) -> tuple[Labels, list[int], list[int], list[float] | None]:
    indices: dict[Hashable, int] = {}

    def index(label: Any) -> int:
        try:
            found = indices.get(label)
        except TypeError:
            raise GraphError(f"the label {label!r} is not hashable") from None
        if found is None:
            if isinstance(label, (float, np.floating)) and math.isnan(label):
                raise GraphError("NaN cannot be a label: is a value missing?")
            label = label.item() if isinstance(label, (np.number, np.str_)) else label
            found = indices[label] = len(indices)
        return found

    for label in () if vertices is None else collection(vertices, "vertices", "labels"):
        index(label)
    if isinstance(edges, Mapping):
        raise GraphError("edges must be (u, v) or (u, v, length) tuples, not a mapping: its values would be lost")
    tails, heads, lengths = [], [], []
    for id, edge in enumerate(collection(edges, "edges", "(u, v) or (u, v, length) tuples")):
        is_ordered = isinstance(edge, Iterable) and not isinstance(edge, (str, bytes, Mapping, Set))
        parts = tuple(edge) if is_ordered else ()
        if len(parts) not in (2, 3):
            raise GraphError(f"edge {id} must be (u, v) or (u, v, length), not {reprlib.repr(edge)}")
        tails.append(index(parts[0]))
        heads.append(index(parts[1]))
        length = as_length(parts[2]) if len(parts) == 3 else 1.0
        if length is None:
            raise GraphError(f"{describe_edge(id, *parts[:2])} has length {reprlib.repr(parts[2])}, which is no number")
        lengths.append(length)
    return Labels(tuple(indices)), tails, heads, lengths


def from_arrays(
    tails: ArrayLike, heads: ArrayLike, lengths: ArrayLike | None, n_vertices: int | None
) -> tuple[Labels, NDArray[Any], NDArray[Any], NDArray[np.float64] | None]:
    given = {"tails": tails, "heads": heads} | ({} if lengths is None else {"lengths": lengths})
    columns = {name: _column(values, name) for name, values in given.items()}
    if len({len(column) for column in columns.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise GraphError(f"the arrays must have the same length, but {sizes}")

    limit = MAX_SIZE if n_vertices is None else whole_number(n_vertices, "n_vertices", most=MAX_SIZE)
    ends = [_indices(columns[name], name, limit) for name in ("tails", "heads")]
    if n_vertices is None:
        limit = max((int(column.max()) + 1 for column in ends if len(column)), default=0)
    return Labels(range(limit)), ends[0], ends[1], None if lengths is None else _as_lengths(columns["lengths"], *ends)


def _column(values: ArrayLike, name: str) -> NDArray[Any]:
    if np.ma.is_masked(values):
        raise GraphError(f"{name} has masked entries; fill or drop them first")
    try:
        column = np.asarray(values)
    except ValueError as error:
        raise GraphError(f"{name} must be a one-dimensional array: {error}") from None
    if column.ndim != 1:
        raise GraphError(f"{name} must be one-dimensional, but has shape {column.shape}")
    return column


def _indices(column: NDArray[Any], name: str, limit: int) -> NDArray[Any]:
    if len(column) and column.dtype.kind not in "iuf":
        raise GraphError(f"{name} must hold vertex indices, not {column.dtype}; Graph(edges) takes any labels")
    column = column.astype(np.float64 if column.dtype.kind == "f" else column.dtype, copy=False)
    valid = (column >= 0) & (column < limit) & (column == np.floor(column) if column.dtype.kind == "f" else True)
    if not valid.all():
        edge = int(valid.argmin())
        raise GraphError(f"{name}[{edge}] is {column[edge]}, but vertex indices are whole numbers in range({limit})")
    return column.astype(np.uint32)


def _as_lengths(column: NDArray[Any], tails: NDArray[Any], heads: NDArray[Any]) -> NDArray[np.float64]:
    if column.dtype.kind in "bf" or (column.dtype.kind in "iu" and int(column.max(initial=0)) <= 2**53):
        return column.astype(np.float64)
    if column.dtype.kind in "mM":
        raise GraphError(f"lengths must be numbers, not {column.dtype}; divide by a unit of time")
    lengths = [as_length(value) for value in column.tolist()]
    if None in lengths:
        edge = lengths.index(None)
        name = describe_edge(edge, int(tails[edge]), int(heads[edge]))
        raise GraphError(f"{name} has length {column[edge : edge + 1].tolist()[0]!r}, which is no number")
    return np.array(lengths, dtype=np.float64)
