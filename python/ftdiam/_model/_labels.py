"""Vertex labels, and the way from a label back to its index."""

from __future__ import annotations

import difflib
import numbers
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ..errors import UnknownVertexError

NO_VERTEX = 2**32 - 1
"""In a pair of indices, the nearest facility; or for both ends, that there is no pair."""
_FLAGS = (bool, np.bool_)
_SHOWN = 8
_MOST_LABELS_TO_SUGGEST_FROM = 20_000


class Labels(Sequence[Any]):
    """The labels of a graph's vertices, by index. Equal to any sequence of the same labels.

    Integer labels are held as a range or an array, so that a large graph has no Python object for each vertex.
    """

    def __init__(
        self,
        values: range | NDArray[np.int64] | Sequence[Hashable],
        aliases: Sequence[str | None] | None = None,
        shared: Collection[str] = (),
    ) -> None:
        """`values` are distinct. `aliases` are second names, one for each vertex, and may repeat.

        Those in `shared` did so in a larger graph, whose names for vertices and links must stay.
        """
        self._shared = frozenset(shared)
        self._values = values if isinstance(values, (range, np.ndarray)) else tuple(values)
        self._aliases = None if aliases is None else tuple(aliases)

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self._values, self._aliases, self._shared)

    def __len__(self) -> int:
        return len(self._values)

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(self._values, np.ndarray):
            return self._values[index].tolist()
        return list(self._values[index]) if isinstance(index, slice) else self._values[index]

    def __iter__(self) -> Iterator[Any]:
        return map(int, self._values) if isinstance(self._values, np.ndarray) else iter(self._values)

    def __contains__(self, label: object) -> bool:
        return self._find(label) is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence) or isinstance(other, (str, bytes)):
            return NotImplemented
        return self is other or (len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True)))

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        more = f", ... {len(self) - _SHOWN:,} more" if len(self) > _SHOWN else ""
        return f"Labels([{', '.join(map(repr, self[:_SHOWN]))}{more}])"

    def index(self, label: Any, start: int = 0, stop: int | None = None) -> int:
        """The index of the vertex with this label, else of the only one with this alias."""
        values = self._values
        if type(label) is int and type(values) is range and not start and stop is None and label in values:
            return values.index(label)  # The usual case on large graphs, in every query of a `Router`.
        index = self._find(label)
        if index is None:
            matches = self._by_alias.get(label, []) if isinstance(label, str) else []
            if len(matches) > 1:
                ids = ", ".join(repr(self[match]) for match in matches)
                raise UnknownVertexError(f"{len(matches)} vertices are named {label!r}; use one of their ids: {ids}")
            index = matches[0] if matches else None
        if index is None or ((start or stop is not None) and index not in range(len(self))[start:stop]):
            raise UnknownVertexError(f"there is no vertex {label!r}{self._suggestion(label)}")
        return index

    def _take(self, indices: list[int]) -> list[Any]:
        values = self._values
        return values[indices].tolist() if isinstance(values, np.ndarray) else list(map(values.__getitem__, indices))

    def _alias(self, index: int) -> str | None:
        return self._aliases[index] if self._aliases else None

    def _name(self, index: int) -> str:
        """For people: its alias where it has one, with the label added if others share it."""
        alias = self._alias(index)
        if not alias:
            return str(self[index])
        return alias if len(self._by_alias[alias]) == 1 and alias not in self._shared else f"{alias} [{self[index]}]"

    def _pair_name(self, tail: int, head: int, is_one_way: bool) -> str:
        ends = self._name(tail), self._name(head)
        is_plain = not any(mark in end for end in ends for mark in " -")
        return (("->" if is_plain else " -> ") if is_one_way else ("-" if is_plain else " -- ")).join(ends)

    def _trip_name(self, pair: Sequence[int]) -> str:
        ends = ("the nearest facility" if end == NO_VERTEX else self._name(end) for end in pair)
        return "" if min(pair) == NO_VERTEX else " to ".join(ends)

    def _subset(self, indices: NDArray[np.int64]) -> Labels:
        if len(indices) == len(self):
            return self
        aliases = self._aliases and [self._aliases[index] for index in indices.tolist()]
        shared = self._shared | {alias for alias, owners in self._by_alias.items() if len(owners) > 1}
        if isinstance(self._values, range):
            return Labels(self._values.start + self._values.step * indices, aliases, shared)
        if isinstance(self._values, np.ndarray):
            return Labels(self._values[indices], aliases, shared)
        return Labels([self._values[index] for index in indices.tolist()], aliases, shared)

    def _find(self, label: Any) -> int | None:
        """`True` equals 1, but a mask taken for labels would name the wrong vertices."""
        if isinstance(label, _FLAGS):
            index = self._by_label.get(label) if isinstance(self._values, tuple) else None
            return index if index is not None and isinstance(self._values[index], _FLAGS) else None
        if isinstance(self._values, tuple):
            try:
                return self._by_label.get(label)
            except TypeError:
                return None
        if type(label) is not int:
            if not (isinstance(label, numbers.Real) and float(label).is_integer()):
                return None
            label = int(float(label)) if not isinstance(label, numbers.Integral) else int(label)
        if isinstance(self._values, range):
            return self._values.index(label) if label in self._values else None
        rising, indices = self._sorted
        position = int(rising.searchsorted(label)) if abs(label) < 2**63 else len(rising)
        return int(indices[position]) if position < len(rising) and int(rising[position]) == label else None

    @cached_property
    def _by_label(self) -> Mapping[Hashable, int]:
        return {label: index for index, label in enumerate(self._values)}

    @cached_property
    def _sorted(self) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
        values = np.asarray(self._values, dtype=np.int64)
        indices = np.argsort(values, kind="stable")
        return values[indices], indices

    @cached_property
    def _by_alias(self) -> Mapping[str, list[int]]:
        by_alias: dict[str, list[int]] = {}
        for index, alias in enumerate(self._aliases or ()):
            if alias is not None:
                by_alias.setdefault(alias, []).append(index)
        return by_alias

    def _suggestion(self, label: Any) -> str:
        if not len(self):
            return ": the graph has no vertices"
        if isinstance(label, _FLAGS):
            return "; give the labels themselves, not a mask"
        if isinstance(label, str) and label.isdecimal() and len(label) < 20 and int(label) in self:
            return f"; did you mean the number {int(label)}?"
        if isinstance(self._values, range):
            return f": labels run from {self._values[0]} to {self._values[-1]}"
        if len(self) > _MOST_LABELS_TO_SUGGEST_FROM:
            return ""
        names = {name.casefold(): name for name in (*self, *self._by_alias) if isinstance(name, str)}
        close = difflib.get_close_matches(str(label).casefold(), names, n=1)
        return f"; did you mean {names[close[0]]!r}?" if close else ""
