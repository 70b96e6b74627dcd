"""SciPy's sparse matrices, and the data frames of pandas, polars and Arrow."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import flag, require_both_or_neither
from .._core import formats as native
from .._model import Column, Labels, Parts, _inputs
from .._model._rows import objects
from .._text import valid_unicode
from ..errors import GraphError
from ._assembly import as_graph_errors, assemble, field, given_lengths, is_array, plain, require_kind

_ROWS_LOOKED_AT = slice(500)


def from_scipy(matrix: Any, directed: bool | None) -> Parts:
    if isinstance(matrix, np.ndarray):
        raise GraphError("a dense array cannot tell a length of 0 from no edge; pass scipy.sparse.coo_array(array)")
    require_kind(matrix, "a SciPy sparse matrix", "tocoo", "shape", "format")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphError(f"a graph's matrix is square, but this one has shape {matrix.shape}")
    entries = matrix.tocoo()
    if matrix.format == "bsr" and matrix.blocksize != (1, 1) and not entries.data.all():
        raise GraphError("the zeros that fill BSR blocks would be edges of length 0; use tocsr and eliminate_zeros")
    stored = entries.data if entries.dtype == bool else slice(None)
    labels, *ends, _ = _inputs.from_arrays(entries.row[stored], entries.col[stored], None, matrix.shape[0])
    options = _inputs.Options(weight=0, directed=None if directed is None else flag(directed, "directed"))
    return assemble(labels, np.column_stack(ends), [Column("weight", entries.data[stored])], "matrix", options)


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "shape")


def columns_of(frame: Any) -> tuple[list[Column], int]:
    """Copies of the columns, and after them the levels of a pandas index that says something; and how many those are.

    Where NumPy has no such type, or no gaps in it, the values are objects and a missing one is `None`.
    """
    if hasattr(frame, "iloc"):
        index = frame.index
        has_index = index.nlevels > 1 or index.name is not None or not np.array_equal(index, range(len(index)))
        levels = [index.get_level_values(level) for level in range(index.nlevels if has_index else 0)]
        named = [
            *((name, frame.iloc[:, at]) for at, name in enumerate(frame.columns)),
            *((level.name, level) for level in levels),
        ]
        return [Column(name, _of_pandas(values)) for name, values in named], len(levels)
    if hasattr(frame, "get_columns"):
        return [Column(each.name, _of_arrow(each.to_list, each, each.null_count())) for each in frame.get_columns()], 0
    require_kind(frame, "a pandas DataFrame, or a table of polars or Arrow", "column_names", "columns")
    pairs = zip(frame.column_names, frame.columns, strict=True)
    return [Column(name, _of_arrow(each.to_pylist, each, each.null_count)) for name, each in pairs], 0


def _of_pandas(values: Any) -> NDArray[Any]:
    if isinstance(values.dtype, np.dtype) and values.dtype != object:
        return np.array(values)
    column = objects(values.to_numpy(dtype=object))
    column[np.asarray(values.isna())] = None
    return column


def _of_arrow(as_list: Any, values: Any, n_missing: int) -> NDArray[Any]:
    column = None if n_missing else np.asarray(values)
    return (
        objects(as_list()) if column is None or column.ndim > 1 or column.dtype.kind not in "biufmM" else column.copy()
    )


class Table:
    """A frame's columns, to which more can be added, on their way to a graph."""

    def __init__(self, frame: Any) -> None:
        self.columns, n_levels = columns_of(frame)
        self.names, self.n_columns = [column.name for column in self.columns], len(self.columns) - n_levels
        self._index = getattr(frame, "index", range(len(frame)))
        self._index_column = self.n_columns if n_levels == 1 and self.names[-1] is not None else None

    def add(self, column: Column) -> int:
        self.columns.append(column)
        return len(self.columns) - 1

    def column(self, name: str) -> Column | None:
        """By its name in lower case, with only letters and digits."""
        return next((each for each in self.columns if native.plain_name(valid_unicode(each.name)) == name), None)

    def row(self, row: int) -> str:
        """For a message."""
        if len(self.names) == self.n_columns:
            return f"row {row}"
        key = self._index[row]
        return f"row {row} (index {tuple(map(plain, key)) if isinstance(key, tuple) else key})"

    def endpoints(self, source: Any, target: Any) -> tuple[str | int, str | int] | None:
        require_both_or_neither(source, target)
        return None if source is None else (_picked(self.names, source), _picked(self.names, target))

    def weight(self, weight: Any) -> str | int | None:
        if is_array(weight):
            return self.add(given_lengths(weight, len(self._index)))
        return weight if weight in (None, "auto") else _picked(self.names, weight)

    def choose(self, options: _inputs.Options, has_header: bool = True) -> tuple[list[int], str | int | None]:
        """The positions of the ends, and that of the lengths; if no column has those, `options.weight`."""
        with as_graph_errors():
            sample = [field(column, at, _ROWS_LOOKED_AT) for at, column in enumerate(self.columns)]
            ends, length = native.frame_columns(sample, has_header, options)
        return ends, options.weight if length is None else length

    def numbered(self, ends: list[int]) -> tuple[Labels, NDArray[np.uint32]]:
        return _number_the_ends([self._named(at) for at in ends], self._index)

    def assembled(
        self, numbered: tuple[Labels, Any], ends: list[int], weight: str | int | None, directed: Any, **more: Any
    ) -> Parts:
        others = [at for at in range(len(self.columns)) if at not in ends]
        options = _inputs.Options(
            weight=others.index(weight) if isinstance(weight, int) else weight,
            directed=None if directed is None else flag(directed, "directed"),
        )
        columns = list(map(self._named, others))
        return assemble(*numbered, columns, "rows", options, positions=others, index_column=self._index_column, **more)

    def _named(self, at: int) -> Column:
        column = self.columns[at]
        return Column("index", column.cells) if column.name is None else column


def from_frame(frame: Any, source: Any, target: Any, weight: Any, directed: bool | None) -> Parts:
    table = Table(frame)
    names, levels = table.names[: table.n_columns], table.names[table.n_columns :]
    if (endpoints := table.endpoints(source, target)) is None:
        _refuse_unclear_index(frame, names, levels)
    options = _inputs.Options(weight=table.weight(weight), endpoints=endpoints)
    ends, length = table.choose(options, has_header=names != list(range(len(names))))
    crs = frame.active_geometry_name and frame.crs if hasattr(type(frame), "active_geometry_name") else None
    return table.assembled(table.numbered(ends), ends, length, directed, crs=crs)


def _refuse_unclear_index(frame: Any, names: list[Hashable], levels: list[Hashable]) -> None:
    if native.endpoint_columns([valid_unicode(name) for name in (*names, *levels)]):
        return
    if len(levels) > 1:
        advice = f"pick them with source= and target=, as in source={len(names)}, target={len(names) + 1} for the index"
        raise GraphError(f"the ends of the edges could be in the index or in the columns; {advice}")
    if levels and len(names) == len(frame) > 1 and set(names) == set(frame.index):
        raise GraphError(
            "this is a matrix, with the same labels on rows and columns; write it with to_csv, and read that"
        )


def _picked(names: list[Hashable], column: Any) -> str | int:
    """An integer is a position only where it is no name."""
    if names.count(column) == 1:
        return names.index(column)
    is_position = isinstance(column, (int, np.integer)) and not isinstance(column, bool) and column >= 0
    return min(int(column), 2**31) if is_position and column not in names else valid_unicode(column)


def _number_the_ends(ends: list[Column], index: Any) -> tuple[Labels, NDArray[np.uint32]]:
    """The labels in the order of their first appearance, and the two indices of every row."""
    both: list[Any] = [None] * (2 * len(ends[0].cells))
    for side, column in enumerate(ends):
        both[side::2] = _checked_ends(column, index)
    try:
        indices = {label: index for index, label in enumerate(dict.fromkeys(both))}
    except TypeError as error:
        raise GraphError(f"a label is not hashable: {error}") from None
    labels = list(map(plain, indices))
    _refuse_two_spellings(labels)
    are_integers = all(column.values(None).dtype.kind in "iu" for column in ends) and max(labels, default=0) < 2**63
    numbers = np.fromiter(map(indices.__getitem__, both), np.uint32)
    return Labels(np.array(labels, np.int64) if are_integers else labels), numbers


def _checked_ends(column: Column, index: Any) -> list[Any]:
    values = column.values(None)
    is_missing = [value is None for value in values] if values.dtype.kind == "O" else values != values
    for row in np.flatnonzero(is_missing)[:1].tolist():
        raise GraphError(f"edge {row} (index {index[row]}) has no {column.name!r}")
    labels: list[Any] = (values.astype("M8[us]") if values.dtype.kind == "M" else values).tolist()
    exact_below = 2.0 ** (np.finfo(values.dtype).nmant + 1) if values.dtype.kind == "f" else 2.0**53
    floats = () if values.dtype.kind in "iub" else (label for label in labels if isinstance(label, float))
    for label in (label for label in floats if abs(label) >= exact_below):
        raise GraphError(
            f"{column.name!r} holds the id {label:.0f} as a float, which has too few digits, so several vertices may "
            "have become one; read the ids as integers or text"
        )
    return labels


def _refuse_two_spellings(labels: list[Hashable]) -> None:
    """`read_csv` makes numbers of one column and text of the other if only that has a label such as `2_220kV`."""
    texts = {label for label in labels if isinstance(label, str)}
    for label in labels if texts else ():
        if isinstance(label, (int, float)) and (text := str(label).removesuffix(".0")) in texts:
            raise GraphError(f"{label!r} and {text!r} could be one vertex or two; give both columns the same dtype")
