"""Cells that name what fails. Tables of scenarios, of groups and of probabilities all do it in these ways."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable
from contextlib import suppress
from typing import NamedTuple

from .._core import formats as native
from .._model import Link
from ..errors import FormatError, QueryError
from ._cells import Row, Table, errors_on
from ._vocabulary import Vocabulary

VERTEX = "node|vertex|vertices|site|city|cities|bus|buses|station|router|zone|pop|location"
EDGE_ID = re.compile(r"(-1|[0-9]{1,18})(\.0+)?")

_VERTEX_COLUMN = re.compile(rf"(fail|failed)?({VERTEX})s?(id)?\d*")
_EDGE_COLUMN = re.compile(r"((fail|failed)?(edge|link)s?(ids?)?|failures?|fail(ed)?(ids?)?)\d*")
_FAILURE_LIKE = re.compile(rf"fail.*|(source|target|from|to|src|dst|u|v|edge|link)({VERTEX})?(\d*|[a-z])")
_AROUND_ID = re.compile(r"^fail(ed)?|s?\d*$")
_VAGUE_IDS = ("id", "name", "key")
_PAIR_MARK = re.compile(r"\s*(?:->|--|[-–>])\s*|\s+")
_LONGEST_PAIR = 1000


class Failed(NamedTuple):
    """What one row names. Each of `units` is an edge, or all edges of a link."""

    units: list[list[int]]
    vertices: list[Hashable]

    @property
    def edges(self) -> list[int]:
        return [edge for unit in self.units for edge in unit]


class EdgeNames:
    """Edges and links in text."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary, self.graph, self.links = vocabulary, vocabulary.graph, vocabulary.graph._links

    def knows(self, text: str) -> bool:
        """Whether it is a vertex or one of the input's own names for links."""
        return self.vocabulary.knows(text) or (self.links.have_own_names and self.links.lookup(text) is not None)

    def is_entry(self, row: Row) -> bool:
        return any(self.knows(cell) or EDGE_ID.fullmatch(cell) or self.pairs_in(cell) for cell in row.filled)

    def pairs_in(self, cell: str) -> list[tuple[str, str]]:
        marks = _PAIR_MARK.finditer(cell) if len(cell) <= _LONGEST_PAIR else ()
        cuts = ((cell[: mark.start()], cell[mark.end() :]) for mark in marks)
        return [(u, v) for u, v in cuts if self.vocabulary.knows(u) and self.vocabulary.knows(v)]

    def pair(self, u: str, v: str) -> tuple[Hashable, Hashable]:
        return self.vocabulary.label(u), self.vocabulary.label(v)

    def edges_in(self, cell: str) -> list[int]:
        """Edge ids, of which -1 is padding, or one pair such as `DE-CY`."""
        ids = [EDGE_ID.fullmatch(word) for word in cell.split()]
        if all(ids):
            return [self.graph._edge_id(int(id[1])) for id in ids if id and id[1] != "-1"]
        match self.pairs_in(cell):
            case [(u, v)]:
                return [self.graph._edge_id(self.pair(u, v))]
            case [] if self.knows(cell) and not self.vocabulary.knows(cell):
                raise QueryError(f"{cell!r} is the name of a link; put it under the header `link`")
            case [] if len(ends := _PAIR_MARK.split(cell)) == 2:
                return [self.graph._edge_id(self.pair(*ends))]
            case []:
                raise QueryError(f"{cell[:60]!r} is neither an edge id nor two vertices, as in A-B")
            case _:
                raise QueryError(f"{cell!r} can be cut into two vertices in several ways; give them a cell each")

    def link(self, text: str) -> list[int]:
        """The edges of the link with this name, or with the ends in `B-A`."""
        if self.links.lookup(text) is None and len(pairs := self.pairs_in(text)) == 1:
            return self.graph._edges_named(Link(*self.pair(*pairs[0])))
        return self.links.edges(self.links.find(text))

    def links_in(self, cell: str, column: str) -> list[list[int]]:
        """Those with one or several ids in this `column` of the input, or with these names if it is `link`."""
        if column == "link" and not self.links.have_own_names and all(map(EDGE_ID.fullmatch, cell.split())):
            return [[edge] for edge in self.edges_in(cell)]
        if column == "link" and not self.links.has_column(column):
            for names in [cell], cell.split(";"), cell.split():
                with suppress(QueryError):
                    return [self.link(name.strip()) for name in names]
            return [self.link(cell)]
        for names in [cell], cell.replace(";", " ").split():
            found = [
                self.links.in_column(column, name)
                for name in names
                if name != "-1" or self.links.in_column(column, name)
            ]
            if all(found):
                return [self.links.edges(first) for firsts in found for first in firsts]
        if column in self.links.name_columns:
            self.links.find(cell)
        raise QueryError(f"no link of the network has {cell!r} in its column {column!r}")


class FailureColumns:
    """The columns of a header that name what fails. Those `taken` are for something else."""

    def __init__(self, names: EdgeNames, header: Row, taken: Collection[int] = ()) -> None:
        self._names, self.header = names, header
        self.ends = native.endpoint_columns(header.cells) or ()
        self.links: dict[int, str] = {}
        self.edges: list[int] = []
        self.vertices: list[int] = []
        self.keys: list[int] = []
        for column, name in enumerate(header.names):
            stem = name if names.links.has_column(name) else _AROUND_ID.sub("", name)
            if column in (*self.ends, *taken):
                continue
            if name == "key" and self.ends and names.graph._rows.keys is not None:
                self.keys.append(column)
            elif names.links.has_column(stem) or re.fullmatch(r"(fail|failed)?link(names?)?\d*", name):
                self.links[column] = stem if names.links.has_column(stem) else "link"
            elif _EDGE_COLUMN.fullmatch(name):
                self.edges.append(column)
            elif _VERTEX_COLUMN.fullmatch(name):
                self.vertices.append(column)

    @property
    def used(self) -> list[int]:
        return [*self.ends, *self.links, *self.edges, *self.vertices, *self.keys]

    def is_entry(self, row: Row) -> bool:
        """For a row that starts like a comment: only a free column can hold the mark."""
        return 0 not in self.used and self._names.is_entry(Row(row.line, [row.cell(column) for column in self.used]))

    def read(self, table: Table, body: list[Row], others: Collection[int]) -> list[Failed]:
        """What each row names. Columns that are neither used nor among `others` must not look as if they should be."""
        vague = [column for column, name in self.links.items() if name in _VAGUE_IDS and len(self.used) > 1]
        try:
            failed = [self._row(row) for row in body]
        except FormatError as error:
            if not vague:
                raise
            # Beside other columns of failures, `id` may just number the rows.
            name = self.links.pop(vague[0])
            failed, others = self.read(table, body, [*others, vague[0]]), range(len(self.header.cells))
            if name != "name":
                table.doubts.append(
                    f"the column {self.header.cells[vague[0]]!r} is ignored ({error}); mend or rename it"
                )
        self._check_others(table, body, others)
        return failed

    def _check_others(self, table: Table, body: list[Row], others: Collection[int]) -> None:
        for column, (cell, name) in enumerate(zip(self.header.cells, self.header.names, strict=True)):
            words = [row.cell(column) for row in body if row.cell(column) and not EDGE_ID.fullmatch(row.cell(column))]
            if column in self.edges and self._names.links.have_own_names and not name.startswith("edge"):
                table.doubts.append(
                    f"the column {cell!r} is read as positions from 0, although the network has its own ids; "
                    "call it 'link' for those, or 'edge' for positions"
                )
            elif column in (*self.used, *others):
                continue
            elif _FAILURE_LIKE.fullmatch(name):
                cause = f"the column {cell!r} would be ignored; give each failure a row, and name its scenario"
                raise FormatError(cause, line=self.header.line)
            elif (
                words
                and not name.endswith(("name", "label"))
                and all(self._names.is_entry(Row(0, [word])) for word in words)
            ):
                table.doubts.append(
                    f"the column {cell!r} is ignored, although it names parts of the network; if they fail too, "
                    "call it 'vertex', 'link' or 'edge'"
                )

    def _row(self, row: Row) -> Failed:
        names, graph = self._names, self._names.graph
        with errors_on(row):
            if len(row.cells) <= min(self.used) and not names.is_entry(row) and len(self.used) < len(self.header.cells):
                raise QueryError("the row ends before its first failure")
            units = [[edge] for column in self.edges for edge in names.edges_in(row.cell(column))]
            units += [
                link for at, name in self.links.items() if row.cell(at) for link in names.links_in(row.cell(at), name)
            ]
            if any(map(row.cell, self.ends)):
                # An id beside the two ends says which of their parallel edges is meant.
                u, v = names.pair(*map(row.cell, self.ends))
                joining = {*graph.edge_ids(u, v), *graph.edge_ids(v, u)} if self.links else set(graph.edge_ids(u, v))
                for unit in (unit for unit in units if joining.isdisjoint(unit)):
                    what = f"link {names.links.name(unit[0])!r}" if self.links else f"edge id {unit[0]}"
                    raise QueryError(f"the {what} does not join {u!r} and {v!r}")
                key = [self._key(u, v, row.cell(column)) for column in self.keys[:1] if row.cell(column)]
                units = units or [[graph._edge_id((u, v, *key))]]
            return Failed(units, [names.vocabulary.label(row.cell(at)) for at in self.vertices if row.cell(at)])

    def _key(self, u: Hashable, v: Hashable, text: str) -> Hashable:
        keys = map(self._names.graph._key, self._names.graph.edge_ids(u, v))
        return next((key for key in keys if text in (str(key), f"{key}.0")), text)
