"""Files that list terminals or failure scenarios. An entry that is not understood is an error, never left out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._source import Source
from ..errors import FormatError, QueryError
from ._cells import Row, Table, errors_on, read_table
from ._failures import EDGE_ID, VERTEX, EdgeNames, Failed, FailureColumns
from ._vocabulary import Vocabulary

_TERMINAL_COLUMN = re.compile(rf"(({VERTEX}|terminal|source|target)s?(id|name|label)?|id|name|label)s?")
_AXES = [("longitude", "latitude"), *((x, "lat") for x in ("lon", "lng", "long")), ("x", "y"), ("easting", "northing")]
_NAME_WORDS = ("scenario|szenario|escenario", "case|contingency|event|outage|incident", "group|srlg|srg|riskgroup")


def name_columns(header: Row, order: Sequence[int] = (0, 1, 2)) -> list[int]:
    """Those that could say which rows fail together, the most telling first."""
    patterns = [rf"(fail|failure)?({_NAME_WORDS[rank]})s?(id|name|no|nr|num|number|label|code)?" for rank in order]
    return [
        at for pattern in (*patterns, "name") for at, name in enumerate(header.names) if re.fullmatch(pattern, name)
    ]


def read_terminals(source: Source, vocabulary: Vocabulary, role: str, encoding: str | None = None) -> list[Hashable]:
    """Every cell is a vertex. Under a header, one column is: that named like `role`, else the only one that fits."""

    def labels(rows: list[Row]) -> list[Hashable]:
        found: list[Hashable] = []
        for row in rows:
            with errors_on(row):
                found += map(vocabulary.label, row.filled)
        if not found:
            raise FormatError("the file lists no vertices")
        return found

    def names_vertex(row: Row) -> bool:
        return any(map(vocabulary.knows, row.filled))

    def interpret(table: Table) -> list[Hashable]:
        for header, below in table.headers(names_vertex):
            columns = [
                at
                for at, name in enumerate(header.names)
                if name in (role, re.sub("ies$", "y", role).removesuffix("s"))
            ]
            columns = columns or [at for at, name in enumerate(header.names) if _TERMINAL_COLUMN.fullmatch(name)]
            if not columns:
                continue
            body = table.entries(header, below, lambda row: names_vertex(Row(0, row.cells[1:])) and columns != [0])  # noqa: B023
            fitting = [at for at in columns if all(vocabulary.knows(row.cell(at)) for row in body if row.cell(at))]
            fitting = [at for at in fitting if all(row.cell(at) for row in body)] or fitting[:1] or columns[:1]
            first, *others = (labels([Row(row.line, [row.cell(at)]) for row in body]) for at in fitting)
            if any(other != first for other in others):
                choices = ", ".join(repr(header.cells[column]) for column in fitting)
                raise FormatError(f"each of {choices} could hold the {role}; name one {role!r}", line=header.line)
            if header.names[fitting[0]] not in ("source", "sources", "target", "targets"):
                gaps = (row for row in body if not row.cell(fitting[0]))
                table.doubts += [
                    f"line {row.line} has no {header.cells[fitting[0]]!r} and is left out" for row in gaps
                ][:1]
            return first
        return labels(table.rows)

    return read_table(source, encoding, vocabulary.knows, interpret)


class Coordinates(NamedTuple):
    points: list[list[float]]
    are_degrees: bool
    """Else they are in the graph's system."""
    names_vertices: bool
    """Whether another column says that it holds vertices."""


def read_coordinates(source: Source, encoding: str | None = None) -> Coordinates | None:
    """The points of a table with columns such as `lon` and `lat`; `None` if it has no such header."""
    has_header = False

    def interpret(table: Table) -> Coordinates:
        nonlocal has_header
        for header, below in table.headers(lambda _: False):
            names = header.names
            for x, y in (axes for axes in _AXES if {*axes} <= {*names}):
                has_header, rows = True, table.entries(header, below, lambda _: True)
                points = [[_coordinate(row, header, names.index(axis)) for axis in (x, y)] for row in rows]
                is_named = any(re.fullmatch(r"(node|vertex)(id)?", name) for name in names)
                return Coordinates(points, y.startswith("lat"), is_named)
        raise FormatError("there are no coordinates", line=-1)  # Any other reading gets further.

    try:
        return read_table(source, encoding, lambda _: False, interpret)
    except FormatError:
        if has_header:
            raise
        return None


def _coordinate(row: Row, header: Row, column: int) -> float:
    try:
        return float(row.cell(column).replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise FormatError(f"{header.cells[column]!r} is {row.cell(column)!r}, not a number", line=row.line) from None


@dataclass(frozen=True)
class Scenario:
    name: str
    edges: list[int]
    vertices: list[Hashable]

    def together_with(self, other: Scenario) -> Scenario:
        vertices = list(dict.fromkeys(self.vertices + other.vertices))
        return Scenario(self.name, sorted({*self.edges, *other.edges}), vertices)


def read_scenarios(source: Any, vocabulary: Vocabulary, encoding: str | None = None) -> list[Scenario]:
    """A scenario on each line, or a table whose rows are grouped by the column `scenario`."""
    names = EdgeNames(vocabulary)

    def interpret(table: Table) -> list[Scenario]:
        for header, below in table.headers(names.is_entry):
            if (columns := FailureColumns(names, header)).used:
                body = table.entries(header, below, columns.is_entry)
                failed = columns.read(table, body, name_columns(header))
                named = [column for column in name_columns(header) if column not in columns.used]
                free = [column for column in range(len(header.cells)) if column not in columns.used]
                scenarios = joined(table, header, body, failed, named[0] if named else None, named or free)
                break
        else:
            scenarios = _lines(table, names)
        if not scenarios:
            raise FormatError("the file lists no scenarios")
        return [Scenario(each.name, names.graph._failure_ids(each.edges), each.vertices) for each in scenarios]

    return read_table(source, encoding, names.knows, interpret)


def joined(
    table: Table, header: Row, body: list[Row], failed: list[Failed], column: int | None, rivals: Sequence[int]
) -> list[Scenario]:
    """A scenario for each name in `column`; without one, for each row. `rivals` must not join more rows than it."""
    scenarios: dict[str, Scenario] = {}
    spellings: dict[str, str] = {}
    joined_by: dict[tuple[int, str], str] = {}
    doubted = []
    for row, (edges, vertices) in zip(body, ((each.edges, each.vertices) for each in failed), strict=True):
        name = f"line {row.line}" if column is None else unicodedata.normalize("NFC", row.cell(column))
        with errors_on(row):
            if not name:
                raise QueryError(f"the row has no {header.cells[column or 0]!r}")
            # Split in two by a typo, a scenario would look milder than it is.
            first = spellings.setdefault(_folded(name), name)
            if first != name:
                raise QueryError(f"{first!r} and {name!r} could be one scenario or two; spell them alike, or apart")
        doubted += [at for at in rivals if row.cell(at) and joined_by.setdefault((at, row.cell(at)), name) != name]
        scenario = scenarios.setdefault(name, Scenario(name, [], []))
        scenario.edges.extend(edges)
        scenario.vertices.extend(vertices)
    if doubted and (column is None or header.names[doubted[0]] != "name"):
        kept = "each row fails by itself" if column is None else f"rows are joined by {header.cells[column]!r}"
        title = "scenario" if column is None else header.cells[column]
        table.doubts.append(
            f"{kept}, although several share their {header.cells[doubted[0]]!r}; if those fail together, "
            f"make that the only column called {title!r}"
        )
    return list(scenarios.values())


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().removesuffix(".0").rstrip(".").split())


def _lines(table: Table, names: EdgeNames) -> list[Scenario]:
    rows = table.rows
    if rows and all(_could_be_ids_or_ends(row, names.vocabulary) for row in rows):
        cause = (
            "the numbers could be edge ids or the ends of edges; write ends as 3-7, "
            "or add the header `edges` or `source,target`"
        )
        raise FormatError(cause, line=rows[0].line)
    scenarios, ids = [], list[str]()
    for row in rows:
        edges, rest = [], row.filled[::-1]
        with errors_on(row):
            while rest:
                cell = rest.pop()
                if rest and _starts_pair(cell, rest[-1], names.vocabulary):
                    edges.append(names.graph._edge_id(names.pair(cell, rest.pop())))
                else:
                    edges += names.edges_in(cell)
                    ids += filter(EDGE_ID.fullmatch, cell.split())
        scenarios.append(Scenario(f"line {row.line}", edges, []))
    for id in ids if names.links.have_own_names else ():
        if names.links.lookup(id) is not None and int(float(id)) not in names.link(id):
            table.doubts.append(
                f"{id} is read as a position from 0, but is another link's id; add the header `link` or `edge`"
            )
            break
    return scenarios


def _could_be_ids_or_ends(row: Row, vocabulary: Vocabulary) -> bool:
    words = " ".join(row.filled).split()
    if len(words) % 2 or not all(EDGE_ID.fullmatch(word) and vocabulary.knows(word) for word in words):
        return False
    labels = [vocabulary.label(word) for word in words]
    return all(map(vocabulary.graph.edge_ids, labels[::2], labels[1::2]))


def _starts_pair(cell: str, following: str, vocabulary: Vocabulary) -> bool:
    """A cell that names a vertex forms a pair with the next one, unless both are numbers."""
    is_followed_by_name = vocabulary.knows(following) and not EDGE_ID.fullmatch(following)
    return vocabulary.knows(cell) and (is_followed_by_name or not EDGE_ID.fullmatch(cell))
