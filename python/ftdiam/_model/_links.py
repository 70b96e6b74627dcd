"""Links by name. The core knows which arcs are one link; the names are the input's own, or are made from the ends."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import formats as native
from .._text import valid_unicode
from ..errors import QueryError
from ._parts import Parts

_EXAMPLES = 3


class Link:
    """A whole link as a failure: `Link(name)`, `Link(u, v)` by its ends, or `Link(u, v, key)`. All its arcs fail.

    >>> g = fd.Graph([("a", "b", 1), ("b", "a", 1), ("b", "c", 2), ("c", "a", 4)], directed=True)
    >>> g.links()
    {'a-b': [0, 1], 'b->c': [2], 'c->a': [3]}
    >>> fd.ExactOracle(g, ["b"], ["a"]).query([fd.Link("a", "b")])
    6.0
    """

    __slots__ = ("_given",)

    def __init__(self, *name_or_ends: Hashable) -> None:
        if not 1 <= len(name_or_ends) <= 3 or not all(isinstance(part, Hashable) for part in name_or_ends):
            raise QueryError(f"Link takes a name or two ends, not {list(name_or_ends)!r}")
        self._given = name_or_ends

    def __eq__(self, other: object) -> bool:
        return self._given == other._given if isinstance(other, Link) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._given)

    def __repr__(self) -> str:
        return f"Link({', '.join(map(repr, self._given))})"


def _as_text(name: object) -> str:
    """The same for `3`, `"3"` and the `3.0` that pandas makes of it."""
    return unicodedata.normalize("NFC", str(name)).strip().removesuffix(".0")


class Links:
    """Here a link is known by its first edge. Nothing is computed before it is needed."""

    def __init__(self, parts: Parts) -> None:
        self._core, self._labels, self._rows = parts.core, parts.labels, parts.rows
        self._by_column: dict[str, dict[str, list[int]]] = {}

    @property
    def have_own_names(self) -> bool:
        return self._rows.naming is not None

    @property
    def name_columns(self) -> list[str]:
        """The plain names under which the input has its own names for the links."""
        if isinstance(self._rows.naming, int):
            return [native.plain_name(valid_unicode(self._rows.columns[self._rows.naming].name))]
        return ["key", "id"] if self.have_own_names else []

    def firsts(self) -> NDArray[np.int64]:
        twins = self._core.twins()
        return np.flatnonzero(twins >= np.arange(len(twins)))

    def edges(self, edge: int) -> list[int]:
        """Those of this edge's link, rising."""
        return sorted({edge, self._core.twin(edge)})

    def name(self, edge: int) -> Any:
        first = self.edges(edge)[0]
        if self._own is not None:
            return self._own[self._core.row(first)]
        name = self.by_ends(first)
        return f"{name} #{self._core.row(first)}" if name in self._clashing else name

    def has_two_ids(self, first: int) -> bool:
        return self._n_ids[first] > 1

    def by_ends(self, first: int, *, plain: bool = False) -> str:
        """Such as `DE-CY`, with the row added if other links join the same vertices."""
        tail, head, _ = self._core.edge(first)
        is_one_way = self._core.directed and self._core.twin(first) == first
        name = self._labels._pair_name(*((head, tail) if self._core.is_reversed else (tail, head)), is_one_way)
        ways = ((tail, head), (head, tail)) if self._core.directed and not is_one_way else ((tail, head),)
        has_parallel = any(len(self._core.edges_between(*way)) > 1 for way in ways)
        return f"{name} #{self._core.row(first)}" if has_parallel and not plain else name

    def as_dict(self) -> dict[Any, list[int]]:
        twins = self._core.twins().tolist()
        return {self.name(first): sorted({first, twins[first]}) for first in self.firsts().tolist()}

    def lookup(self, name: Any) -> int | None:
        """The link with this name, else the only one whose name prints like it."""
        if isinstance(name, (bool, np.bool_)):
            return None
        first = self._by_name.get(name)
        alike = self._by_text.get(_as_text(name), []) if first is None else [first]
        return alike[0] if len(alike) == 1 else None

    def find(self, name: Any) -> int:
        if (first := self.lookup(name)) is not None:
            return first
        if _as_text(name) in set(map(_as_text, self._own or ())):
            raise QueryError(f"the link {name!r} is in the input, but not in this part of the graph")
        examples = ", ".join(repr(self.name(first)) for first in self.firsts()[:_EXAMPLES].tolist())
        origin = "names such as" if self.have_own_names else "no ids that are complete and distinct, so names such as"
        raise QueryError(f"there is no link {name!r}" + (examples and f"; the input gave them {origin} {examples}"))

    def among(self, edges: Iterable[int], what: str) -> int:
        """The one link that `edges` belong to."""
        firsts = sorted({self.edges(edge)[0] for edge in edges})
        if len(firsts) == 1:
            return firsts[0]
        names = ", ".join(repr(self.name(first)) for first in firsts[:30])
        raise QueryError(
            f"there are {len(firsts)} links {what}; name one: {names}" if firsts else f"there is no link {what}"
        )

    def has_column(self, name: str) -> bool:
        """Whether the input has a column of ids with this plain name."""
        return name in self.name_columns or (name in native.ID_NAMES and self._column(name) is not None)

    def in_column(self, name: str, text: str) -> list[int]:
        """The links of all rows that have `text` in that column."""
        if name not in self._by_column:
            cells = self._own if name in self.name_columns else self._column(name)
            self._by_column[name] = self._grouped(map(_as_text, cells or ()))
        return self._by_column[name].get(_as_text(text), [])

    def _column(self, name: str) -> list[str] | None:
        columns = (column for column in self._rows.columns if native.plain_name(valid_unicode(column.name)) == name)
        return next((column.texts() for column in columns), None)

    def _grouped(self, by_row: Iterable[Any]) -> dict[Any, list[int]]:
        values, grouped = list(by_row), dict[Any, dict[int, None]]()
        firsts = np.minimum(self._core.twins(), np.arange(self._core.n_edges)).tolist()
        for rows in self._core.rows():
            for row, first in zip(rows.tolist(), firsts, strict=True):
                grouped.setdefault(values[row], {})[first] = None
        return {value: list(firsts) for value, firsts in grouped.items()}

    @cached_property
    def _own(self) -> list[Any] | None:
        return self._rows.own_names()

    @cached_property
    def _by_name(self) -> dict[Any, int]:
        """Where the two arcs of a link have an id each, either names it."""
        if self._own is None:
            return {name: edges[0] for name, edges in self.as_dict().items()}
        return {name: firsts[0] for name, firsts in self._grouped(self._own).items()}

    @cached_property
    def _n_ids(self) -> Counter[int]:
        return Counter(self._by_name.values())

    @cached_property
    def _by_text(self) -> dict[str, list[int]]:
        by_text: dict[str, list[int]] = {}
        for name, first in self._by_name.items():
            by_text.setdefault(_as_text(name), []).append(first)
        return by_text

    @cached_property
    def _clashing(self) -> set[str]:
        """Labels such as `1` and `"1"` print alike. Plain numbers never do."""
        if not isinstance(self._labels._values, tuple) and not self._labels._aliases:
            return set()
        return {name for name, count in Counter(map(self.by_ends, self.firsts().tolist())).items() if count > 1}
