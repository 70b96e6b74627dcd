"""SciPy's sparse matrices and pandas' data frames."""

from __future__ import annotations

import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import flag
from .._core import formats as native
from .._graph import Graph, Labels, _inputs
from ..errors import GraphError
from ._attributes import checked_lengths, find_name, pick_length, require_kind


def from_scipy(matrix: Any, directed: bool | None) -> Graph:
    if isinstance(matrix, np.ndarray):
        raise GraphError("a dense array cannot tell a length of 0 from no edge; pass scipy.sparse.coo_array(array)")
    require_kind(matrix, "a SciPy sparse matrix", "tocoo", "shape", "format")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphError(f"a graph's matrix is square, but this one has shape {matrix.shape}")
    entries = matrix.tocoo()
    if matrix.format == "bsr" and matrix.blocksize != (1, 1) and not entries.data.all():
        raise GraphError("the zeros that fill BSR blocks would be edges of length 0; use tocsr and eliminate_zeros")
    stored = entries.data if entries.dtype == bool else slice(None)
    arcs = Graph.from_arrays(
        entries.row[stored], entries.col[stored], entries.data[stored], n_vertices=matrix.shape[0], directed=True
    )
    if directed is not None and flag(directed, "directed"):
        return arcs
    merged, is_symmetric = native.merge_opposites(arcs._native)
    return Graph._assemble(merged, arcs.labels) if is_symmetric or directed is not None else arcs


def from_pandas(frame: Any, source: Any, target: Any, weight: Any, directed: bool) -> Graph:
    require_kind(frame, "a pandas DataFrame", "columns", "iloc")
    names = list(frame.columns)
    length = None if weight is None or weight == "auto" else _position(names, weight)
    tail, head = _endpoints(names, source, target, length)
    if weight == "auto":
        others = [name for column, name in enumerate(names) if column not in (tail, head)]
        usual = pick_length(others, weight, "column")
        length = None if usual is None else names.index(usual)
        numeric = [
            name for name, kind in zip(names, frame.dtypes, strict=True) if name in others and kind.kind in "iuf"
        ]
        if usual is None and numeric:
            advice = f"pass weight=None, or one of {', '.join(map(repr, numeric))}"
            warnings.warn(f"no column has a usual name for lengths, so hops are counted; {advice}", stacklevel=3)
    if len({tail, head, length}) < 3:
        raise GraphError("the source, the target and the length must be different columns")

    labels, ends = _number_the_ends(frame.iloc[:, tail], frame.iloc[:, head])
    lengths = None if length is None else _lengths(frame.iloc[:, length], labels, ends)
    core = _inputs.build(labels, ends[:, 0], ends[:, 1], lengths, flag(directed, "directed"))
    if not directed:
        merged, all_mirrored = native.merge_opposites(core)
        if not all_mirrored and 4 * (core.n_edges - merged.n_edges) > core.n_edges:
            cause = (
                "most rows have a mirror, but not all, so none are merged and a failed edge leaves its twin standing"
            )
            warnings.warn(f"{cause}; if the rows are arcs, pass directed=True", stacklevel=3)
        core = merged if all_mirrored else core
    return Graph._assemble(core, labels)


def _position(names: list[Hashable], column: Any) -> int:
    """An integer is a position only where it is no name."""
    if isinstance(column, (int, np.integer)) and not isinstance(column, bool) and column not in names:
        if not 0 <= column < len(names):
            raise GraphError(f"there is no column {column}: the frame has {len(names)}")
        return int(column)
    return names.index(find_name(names, column, "column"))


def _endpoints(names: list[Hashable], source: Any, target: Any, length: int | None) -> tuple[int, int]:
    if source is not None and target is not None:
        return _position(names, source), _position(names, target)
    if source is not None or target is not None:
        raise GraphError("source and target pick the two columns of an edge's ends: give both or neither")
    if found := native.endpoint_columns([ascii(name) for name in names]):
        return found
    is_length = [column == length or str(name).lower() in native.LENGTH_NAMES for column, name in enumerate(names)]
    others = [column for column in range(len(names)) if not is_length[column]]
    if len(others) != 2:
        raise GraphError(f"cannot tell the two ends of an edge among {names}; pick them with source= and target=")
    return others[0], others[1]


def _number_the_ends(tails: Any, heads: Any) -> tuple[Labels, NDArray[np.intp]]:
    """The labels in the order of their first appearance, and the two indices of every row."""
    import pandas

    for column in (tails, heads):
        for row in np.flatnonzero(column.isna().to_numpy())[:1].tolist():
            raise GraphError(f"edge {row} (index {column.index[row]}) has no {column.name!r}")
    columns = [column.to_numpy() for column in (tails, heads)]
    are_integers = all(column.dtype.kind in "iu" and np.can_cast(column.dtype, np.int64) for column in columns)
    both = np.empty((len(tails), 2), dtype=np.int64 if are_integers else object)
    both[:, 0], both[:, 1] = columns if are_integers else (column.to_numpy(dtype=object) for column in (tails, heads))
    try:
        indices, labels = pandas.factorize(both.ravel())
    except TypeError as error:
        raise GraphError(f"a label is not hashable: {error}") from None
    if not are_integers:
        labels = [label.item() if isinstance(label, (np.number, np.str_)) else label for label in labels]
        _refuse_two_spellings(labels)
    return Labels(labels), indices.reshape(-1, 2)


def _refuse_two_spellings(labels: list[Hashable]) -> None:
    """`read_csv` makes numbers of one column and text of the other if only that has a label such as `2_220kV`."""
    texts = {label for label in labels if isinstance(label, str)}
    for label in labels if texts else ():
        if isinstance(label, (int, float)) and (text := str(label).removesuffix(".0")) in texts:
            raise GraphError(f"{label!r} and {text!r} could be one vertex or two; give both columns the same dtype")


def _lengths(column: Any, labels: Labels, ends: NDArray[np.intp]) -> Any:
    if column.dtype.kind in "mM":
        raise GraphError(f"lengths must be numbers, not {column.dtype}; divide by a unit of time")
    values = column.to_numpy()
    is_missing = column.isna().to_numpy()
    if values.dtype.kind in "biuf" and not is_missing.any():
        return _inputs.as_lengths(values, ends[:, 0], ends[:, 1])
    given = [None if missing else value for value, missing in zip(values.tolist(), is_missing, strict=True)]
    return checked_lengths(labels, ends, column.name, given)
