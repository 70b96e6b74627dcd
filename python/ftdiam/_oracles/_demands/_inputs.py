"""Demands, volumes and limits, from the ways in which users give them."""

from __future__ import annotations

import math
import numbers
import os
import reprlib
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import collection
from ..._core import formats as native
from ..._files._demands import Listed, read_demands
from ..._graph import Graph
from ..._interop._assembly import as_graph_errors
from ..._interop._tables import columns_of, is_frame
from ..._model._rows import objects
from ..._text import valid_unicode
from ...errors import GraphError, UnknownVertexError

NONE = np.empty(0)
_SHAPE = "a demand is (source, target), with or without a volume and a limit"


def listed(graph: Graph, demands: Any) -> Listed:
    if isinstance(demands, Listed):
        return demands
    if isinstance(demands, (str, bytes, os.PathLike)) or hasattr(demands, "read"):
        return read_demands(demands, graph)
    if is_frame(demands):
        return _of_frame(graph, demands)
    if isinstance(demands, np.ndarray) and demands.ndim == 2:
        if not 2 <= demands.shape[1] <= 4:
            raise GraphError(f"{_SHAPE}, but the array has {demands.shape[1]} columns; give a matrix as a data frame")
        return _of_columns(graph, *demands.T)
    if isinstance(demands, Mapping) or getattr(getattr(demands, "index", None), "nlevels", 0) == 2:
        demands = _entries(demands)
    rows = [_padded(at, row) for at, row in enumerate(collection(demands, "demands", "(source, target) rows"))]
    source, target, volume, limit = (objects(row[column] for row in rows) for column in range(4))
    return _of_columns(graph, source, target, volume, limit if any(each != math.inf for each in limit) else None)


def _entries(volumes: Any) -> Iterable[Any]:
    """Of `{(source, target): volume}` or `{source: {target: volume}}`."""
    for key, value in volumes.items():
        if isinstance(value, Mapping):
            yield from ((key, *entry) for entry in value.items())
        elif isinstance(key, tuple) and len(key) == 2:
            yield *key, value
        else:
            raise GraphError(f"a dict of demands has (source, target) for its keys, not {reprlib.repr(key)}")


def _padded(at: int, row: Any) -> tuple[Any, ...]:
    if not isinstance(row, (tuple, list, np.ndarray)) or not 2 <= len(row) <= 4:
        raise GraphError(f"{_SHAPE}, but demand {at} is {reprlib.repr(row)}")
    source, target, volume, limit = tuple(row) + (1, None)[len(row) - 2 :]
    return source, target, volume, math.inf if limit is None else limit


def _of_frame(graph: Graph, frame: Any) -> Listed:
    columns, n_levels = columns_of(frame)
    names, cells = [column.name for column in columns], [column.values(None) for column in columns]
    width = len(columns) - n_levels
    is_unnamed = names[:width] == list(range(width))
    if is_unnamed and 2 <= width <= 4:
        if len(frame) == width > 2 and not any(cells[at][at] for at in range(width)):
            raise GraphError(
                "the data frame could be a matrix or a list; label its rows and columns, or name the columns"
            )
        return _of_columns(graph, *cells[:width])
    if hasattr(frame, "iloc") and n_levels < 2 and width and all(_is_vertex(graph, name) for name in names[:width]):
        return _of_matrix(graph, frame)
    described = [(valid_unicode(name or ""), _has_numbers(values)) for name, values in zip(names, cells, strict=True)]
    with as_graph_errors():
        found = native.demand_columns(described)
    for doubt in found["warnings"]:
        warnings.warn(f"the demands: {doubt}", stacklevel=4)
    positions = *found["ends"], found["volume"], found["limit"]
    return _of_columns(graph, *(None if at is None else cells[at] for at in positions))


def _is_vertex(graph: Graph, name: Hashable) -> bool:
    return name in graph.labels or name in graph.labels._by_alias


def _has_numbers(values: NDArray[Any]) -> bool:
    return values.dtype.kind in "iuf" or any(map(_is_number, values[:500].tolist()))


def _is_number(value: object) -> bool:
    """Decimals from databases are no `numbers.Real`."""
    return isinstance(value, numbers.Number) and not isinstance(value, (bool, complex))


def _as_float(value: Any) -> float:
    try:
        return float(value) if _is_number(value) else math.nan
    except OverflowError:
        return math.nan


def _of_matrix(graph: Graph, frame: Any) -> Listed:
    """As in a file, gaps, zeros and the diagonal are no demands."""
    sources, targets = (
        indices(graph, objects(axis), noun) for axis, noun in ((frame.index, "row"), (frame.columns, "column"))
    )
    width, filled = len(targets), np.where(frame.isna(), 0, frame.to_numpy())
    volumes = amounts(filled.ravel(), "volume", lambda at: f"row {at // width}, column {at % width}")
    rows, columns = np.nonzero((volumes.reshape(-1, width) > 0) & (sources[:, None] != targets))
    return Listed(np.column_stack([sources[rows], targets[columns]]), volumes[rows * width + columns], NONE)


def _of_columns(graph: Graph, sources: Any, targets: Any, volumes: Any = None, limits: Any = None) -> Listed:
    return Listed(
        np.column_stack([indices(graph, sources, "demand"), indices(graph, targets, "demand")]),
        NONE if volumes is None else amounts(volumes, "volume"),
        NONE if limits is None else amounts(limits, "limit"),
    )


def indices(graph: Graph, labels: NDArray[Any], noun: str) -> NDArray[np.uint32]:
    """Numbers are looked up once each."""
    distinct, firsts, positions = labels, range(len(labels)), slice(None)
    if labels.dtype.kind in "iuf":
        distinct, firsts, positions = np.unique(labels, return_index=True, return_inverse=True)  # type: ignore[assignment]
    found = np.empty(len(distinct), np.uint32)
    for at, label in enumerate(distinct.tolist()):
        try:
            found[at] = graph.index(label)
        except UnknownVertexError as error:
            raise UnknownVertexError(f"{noun} {firsts[at]}: {error}") from None
    return found[positions]


def amounts(given: NDArray[Any], name: str, place: Callable[[int], str] = "demand {}".format) -> NDArray[np.float64]:
    """Numbers that are zero or more. Only a limit can be infinite."""
    if given.dtype.kind in "iuf":
        values = np.ma.filled(given.astype(np.float64), np.nan)
    else:
        values = np.array(list(map(_as_float, given.tolist())), float)
    for at in np.flatnonzero(~(values >= 0) | (np.isinf(values) & (name != "limit")))[:1].tolist():
        otherwise = ", or inf for none" if name == "limit" else ""
        shown = reprlib.repr(given[at : at + 1].tolist()[0])
        raise GraphError(f"{place(at)}: the {name} must be a number, zero or more{otherwise}, not {shown}")
    return values


def one_each(given: Any, name: str, count: int) -> NDArray[np.float64]:
    """From one number for all demands, or one for each."""
    is_several = isinstance(given, Iterable) and not isinstance(given, (str, bytes)) and getattr(given, "ndim", 1) > 0
    if not is_several:
        return np.full(count, amounts(objects([np.asarray(given).tolist()]), name, lambda _: "every demand")[0])
    if isinstance(given, (Mapping, set, frozenset)) or is_frame(given):
        raise GraphError(f"give one {name} for all demands, or a list with one for each, not a {type(given).__name__}")
    values = np.asanyarray(given) if hasattr(given, "__array__") else objects(given)
    if values.shape != (count,):
        raise GraphError(f"there are {count:,} demands, so each needs a {name}, but these have shape {values.shape}")
    return amounts(values, name)


def is_by_label(given: Any, places: Any) -> bool:
    """A pandas series is, unless its index only counts its rows or is that of the places."""
    index = getattr(given, "index", None)
    if not hasattr(index, "equals"):
        return isinstance(given, Mapping)
    return not (np.array_equal(given.index, range(len(given))) or given.index.equals(getattr(places, "index", None)))


def for_places(graph: Graph, given: Any, name: str, places: NDArray[np.uint32]) -> NDArray[Any]:
    """From a dict or a series by label."""
    by_index = {graph.index(label): value for label, value in given.items()}
    if len(by_index) < len(given):
        raise GraphError(f"a place has two {name}s; add them up, or give a list with one for each place")
    for place in (place for place in places.tolist() if place not in by_index):
        raise GraphError(f"no {name} is given for the place {graph.labels[place]!r}")
    return objects(map(by_index.get, places.tolist()))
