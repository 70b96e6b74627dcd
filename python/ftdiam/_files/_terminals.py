"""Files that list vertices. An entry that is not understood is an error, never left out."""

from __future__ import annotations

import re
from collections.abc import Hashable
from contextlib import suppress
from functools import partial

from .._source import Source
from ..errors import FormatError, UnknownVertexError
from ._cells import Row, Table, errors_on, read_table
from ._failures import VERTEX
from ._vocabulary import Vocabulary

_VAGUE = "id|name|label"
_TERMINAL_COLUMN = re.compile(rf"(({VERTEX}|terminal|source|target)s?({_VAGUE})?|{_VAGUE})s?")
_SIDES = ("source", "sources", "target", "targets")
"""Side by side, one of these columns may be shorter than the other."""


def read_terminals(source: Source, vocabulary: Vocabulary, role: str, encoding: str | None = None) -> list[Hashable]:
    """Every cell is a vertex. Under a header, one column is: that named like `role`, else the only one that fits."""
    return read_table(source, encoding, vocabulary.knows, partial(_interpret, vocabulary, role))


def _interpret(vocabulary: Vocabulary, role: str, table: Table) -> list[Hashable]:
    for header, below in table.headers(lambda row: any(map(vocabulary.knows, row.filled))):
        if columns := _columns_for(role, header):
            return _under_header(vocabulary, role, table, header, below, columns)
    return _labels(vocabulary, table.rows)


def _columns_for(role: str, header: Row) -> list[int]:
    singular = re.sub("ies$", "y", role).removesuffix("s")
    own = [at for at, name in enumerate(header.names) if name in (role, singular)]
    return own or [at for at, name in enumerate(header.names) if _TERMINAL_COLUMN.fullmatch(name)]


def _under_header(
    vocabulary: Vocabulary, role: str, table: Table, header: Row, below: list[Row], columns: list[int]
) -> list[Hashable]:
    def is_entry(row: Row) -> bool:
        return any(map(vocabulary.knows, filter(None, row.cells[1:]))) and columns != [0]

    body = table.entries(header, below, is_entry)
    known = [at for at in columns if all(vocabulary.knows(row.cell(at)) for row in body if row.cell(at))]
    complete = [at for at in known if all(row.cell(at) for row in body)]
    fitting = complete or known[:1] or columns[:1]
    labels, *others = (_labels(vocabulary, [Row(row.line, [row.cell(at)]) for row in body]) for at in fitting)
    if any(other != labels for other in others):
        choices = ", ".join(repr(header.cells[column]) for column in fitting)
        raise FormatError(f"each of {choices} could hold the {role}; name one {role!r}", line=header.line)
    chosen = fitting[0]
    gaps = [row.line for row in body if not row.cell(chosen)]
    if gaps and header.names[chosen] not in _SIDES:
        table.doubts.append(f"line {gaps[0]} has no {header.cells[chosen]!r} and is left out")
    # One gap or typo in `node` must not quietly make vertices of the row numbers in `id`.
    rivals = [at for at in columns if at != chosen and (_is_vague(header, chosen) or not _is_vague(header, at))]
    for rival in rivals:
        if not _vertices_in(vocabulary, body, rival) <= set(labels):
            table.doubts.append(
                f"the {role} are taken from the column {header.cells[chosen]!r}, although {header.cells[rival]!r} "
                f"names other vertices; make the one you mean the only column called {role!r}"
            )
    return labels


def _is_vague(header: Row, column: int) -> bool:
    return bool(re.fullmatch(f"({_VAGUE})s?", header.names[column]))


def _vertices_in(vocabulary: Vocabulary, rows: list[Row], column: int) -> set[Hashable]:
    """Passes over the cells that name none."""
    found = set()
    for cell in {row.cell(column) for row in rows} - {""}:
        with suppress(UnknownVertexError):
            if vocabulary.knows(cell):
                found.add(vocabulary.label(cell))
    return found


def _labels(vocabulary: Vocabulary, rows: list[Row]) -> list[Hashable]:
    found: list[Hashable] = []
    for row in rows:
        with errors_on(row):
            found += map(vocabulary.label, row.filled)
    if not found:
        raise FormatError("the file lists no vertices")
    return found
