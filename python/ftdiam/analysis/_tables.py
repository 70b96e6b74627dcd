"""Tables of shared-risk groups and of probabilities. Their rows name edges as those of a table of scenarios do."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, NamedTuple
from unicodedata import normalize

from .._files._cells import Row, Table, errors_on, read_table
from .._files._failures import EdgeNames, Failed, FailureColumns
from .._files._scenarios import GROUP_FIRST, GROUP_ONLY, joined, name_columns
from .._files._vocabulary import Vocabulary
from .._graph import Graph
from .._interop._tables import is_frame
from .._text import valid_unicode
from ..errors import FormatError, QueryError
from ._chances import chance_columns, chance_reader

_EDGE_COLUMNS = "source and target, link or edge"


class Members(NamedTuple):
    """What is in a group: edge ids and vertex indices, rising."""

    edges: list[int]
    vertices: list[int]


class Chances(NamedTuple):
    by_group: dict[Any, float]
    by_edges: dict[tuple[int, ...], float]
    """Of one edge, or of the edges of a link."""


def has_groups(frame: Any) -> bool:
    """Whether it is a data frame with a column that names groups."""
    names = getattr(frame, "column_names", frame.columns) if is_frame(frame) else ()
    return bool(name_columns(Row(0, list(map(valid_unicode, names)))))


def read_groups(source: Any, graph: Graph, encoding: str | None = None) -> dict[Any, Members]:
    """In a table that also has probabilities, a row that leaves `group` empty is in none."""
    names = EdgeNames(Vocabulary(graph))

    def interpret(table: Table) -> dict[Any, Members]:
        header, below = _header(table, names, name_columns, f"group, and {_EDGE_COLUMNS}, or vertex")
        named, chances = name_columns(header, GROUP_FIRST), chance_columns(header)
        columns = FailureColumns(names, header, [named[0], *chances])
        body = table.entries(header, below, columns.is_entry)
        members = [row for row in body if row.cell(named[0])]
        if not members:
            raise FormatError("the file lists no groups")
        for row in body:
            if not row.cell(named[0]) and not any(map(row.cell, chances)):
                raise FormatError("this row names no group; if cells were merged, repeat the name", line=row.line)
        failed = _failures(table, columns, members, [*named, *chances])
        return {
            group.name: Members(graph._failure_ids(group.edges), sorted(set(map(graph.index, group.vertices))))
            for group in joined(table, header, members, failed, named[0], [])
        }

    return read_table(source, encoding, names.knows, interpret)


def read_probabilities(source: Any, graph: Graph, groups: Collection[Any], encoding: str | None = None) -> Chances:
    """A row is about its `group` if it names one, and otherwise about its edges or links."""
    names, by_text = EdgeNames(Vocabulary(graph)), {normalize("NFC", str(name)): name for name in groups}

    def interpret(table: Table) -> Chances:
        wanted = f"probability (or availability, or mtbf and mttr), and group, or {_EDGE_COLUMNS}"
        header, below = _header(table, names, chance_columns, wanted)
        chances, chance_in = chance_columns(header), chance_reader(table, header)
        named = _group_column(header, below, by_text)
        columns, found = FailureColumns(names, header, [*chances, *named]), Chances({}, {})
        body = table.entries(header, below, lambda row: row.cells[0] in by_text or columns.is_entry(row))

        def note(known: dict[Any, float], key: Any, name: str, row: Row) -> None:
            value = chance_in(row, name)
            # The two arcs of a link can each have an id and a row.
            may_differ = columns.links and known is found.by_edges and names.links.has_two_ids(key[0])
            if known.setdefault(key, value) != value and not may_differ:
                raise QueryError(f"{name} has the probability {value:g} here and {known[key]:g} above")
            known[key] = max(known[key], value)

        for row in (row for row in body if any(map(row.cell, named))):
            with errors_on(row):
                if (name := normalize("NFC", row.cell(named[0]))) not in by_text:
                    raise QueryError(f"there is no group {name!r}{'' if groups else '; no groups were given'}")
                note(found.by_group, by_text[name], f"the group {name!r}", row)
        alone = [row for row in body if not any(map(row.cell, named))]
        failed = _failures(table, columns, alone, [*chances, *name_columns(header)]) if alone else []
        for row, (units, vertices) in zip(alone, failed, strict=True):
            with errors_on(row):
                if vertices:
                    raise QueryError("a vertex can only fail in a group; name one")
                for edges in units:
                    name = f"the link {names.links.name(edges[0])!r}" if columns.links else f"edge {edges[0]}"
                    note(found.by_edges, tuple(edges), name, row)
        return found

    return read_table(source, encoding, names.knows, interpret)


def _group_column(header: Row, rows: list[Row], groups: Collection[str]) -> list[int]:
    """One or none. A column that is not called `group` or the like counts only if it holds nothing but `groups`."""
    named = name_columns(header, GROUP_FIRST if groups else GROUP_ONLY)
    first = [at for at in named if header.names[at] != "name" or _all_in(rows, at, groups)][:1]
    return [at for at in first if at in name_columns(header, GROUP_ONLY) or _all_in(rows, at, groups)]


def _all_in(rows: list[Row], column: int, known: Collection[str]) -> bool:
    cells = {normalize("NFC", row.cell(column)) for row in rows if not row.is_comment} - {""}
    return bool(cells) and cells <= set(known)


def _header(table: Table, names: EdgeNames, columns: Callable[[Row], object], wanted: str) -> tuple[Row, list[Row]]:
    """The header, and the rows below it. A vertex may be called `group`, so only an edge ends the search."""

    def is_entry(row: Row) -> bool:
        return not columns(row) and sum(map(names.knows, row.filled)) > 1

    for header, below in table.headers(is_entry):
        if len(header.filled) > 1 and columns(header):
            return header, below
    raise FormatError(f"the file needs a header with the columns {wanted}", line=1)


def _failures(table: Table, columns: FailureColumns, body: list[Row], others: list[int]) -> list[Failed]:
    """What each row names, which must be something."""
    if not columns.used:
        raise FormatError(f"no column names an edge; add {_EDGE_COLUMNS}", line=columns.header.line)
    failed = columns.read(table, body, others)
    for row, (units, vertices) in zip(body, failed, strict=True):
        if not units and not vertices:
            raise FormatError("the row names no edge or vertex", line=row.line)
    return failed
