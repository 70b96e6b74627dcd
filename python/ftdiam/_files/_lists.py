"""Files that list terminals or failure scenarios. An entry that is not understood is an error, never left out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable
from dataclasses import dataclass

from .._core import formats as native
from ..errors import FormatError, QueryError
from ._cells import TITLE_ROWS, Row, errors_on, plain_name, read_cells
from ._source import Source
from ._vocabulary import Vocabulary

_VERTEX = "node|vertex|vertices|site|city|cities|bus|buses|station|router|zone|pop|location"
_TERMINAL_COLUMN = re.compile(rf"(({_VERTEX}|terminal|source|target)s?(id|name|label)?|id|name|label)s?")
_VERTEX_COLUMN = re.compile(rf"(fail|failed)?({_VERTEX})s?(id)?\d*")
_EDGE_COLUMN = re.compile(r"((fail|failed)?(edge|link)s?(ids?)?|failures?|fail(ed)?(ids?)?)\d*")
_FAILURE_LIKE = re.compile(rf"fail.*|(source|target|from|to|src|dst|u|v|edge|link)({_VERTEX})?(\d*|[a-z])")
_NAME_COLUMN = re.compile(r"(scenario|case|group|contingency)(id|name)?|name")
_EDGE_ID = re.compile(r"(-1|[0-9]{1,18})(\.0+)?")
_PAIR_MARK = re.compile(r"\s*(?:->|--|[-–>])\s*|\s+")
_LONGEST_PAIR = 1000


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

    def column_of(rows: list[Row], column: int) -> list[Row]:
        return [Row(row.line, [row.cell(column)]) for row in rows]

    def interpret(rows: list[Row]) -> list[Hashable]:
        for index, header in enumerate(rows[:TITLE_ROWS]):
            if any(map(vocabulary.knows, header.filled)):
                break
            names = [plain_name(cell) for cell in header.cells]
            columns = [column for column, name in enumerate(names) if name in (role, role.removesuffix("s"))]
            columns = columns or [column for column, name in enumerate(names) if _TERMINAL_COLUMN.fullmatch(name)]
            if not columns:
                continue
            body = rows[index + 1 :]
            _check_widths(header, body)
            fitting = [c for c in columns if all(vocabulary.knows(row.cell(c)) for row in body)] or columns[:1]
            first, *others = (labels(column_of(body, column)) for column in fitting)
            if any(other != first for other in others):
                choices = ", ".join(repr(header.cells[column]) for column in fitting)
                raise FormatError(f"each of {choices} could hold the {role}; name one {role!r}", line=header.line)
            return first
        return labels(rows)

    return read_cells(source, encoding, vocabulary.knows, interpret)


def _check_widths(header: Row, body: list[Row]) -> None:
    for row in body:
        if any(row.cells[len(header.cells) :]):
            raise FormatError(f"the header has {len(header.cells)} cells, but this row has more", line=row.line)


@dataclass(frozen=True)
class Scenario:
    name: str
    edges: list[int]
    vertices: list[Hashable]

    def together_with(self, other: Scenario) -> Scenario:
        vertices = list(dict.fromkeys(self.vertices + other.vertices))
        return Scenario(self.name, sorted({*self.edges, *other.edges}), vertices)


def read_scenarios(source: Source, vocabulary: Vocabulary, encoding: str | None = None) -> list[Scenario]:
    """A scenario on each line, or a table whose rows are grouped by the column `scenario`."""
    return read_cells(source, encoding, vocabulary.knows, _ScenarioReader(vocabulary).interpret)


class _ScenarioReader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._graph = vocabulary.graph

    def interpret(self, rows: list[Row]) -> list[Scenario]:
        scenarios = None
        for index, row in enumerate(rows[:TITLE_ROWS]):
            if any(map(self._vocabulary.knows, row.filled)) or self._is_scenario(row):
                break
            if (scenarios := self._table(row, rows[index + 1 :])) is not None:
                break
        if scenarios is None:
            scenarios = self._lines(rows)
        if not scenarios:
            raise FormatError("the file lists no scenarios")
        return scenarios

    def _is_scenario(self, row: Row) -> bool:
        """Rows above a header are dropped as titles, so none may name an edge."""
        return any(_EDGE_ID.fullmatch(cell) or self._pairs_in(cell) for cell in row.filled)

    def _table(self, header: Row, body: list[Row]) -> list[Scenario] | None:
        def named(pattern: re.Pattern[str]) -> list[int]:
            return [c for c, name in enumerate(header.cells) if pattern.fullmatch(plain_name(name)) and c not in ends]

        ends = native.endpoint_columns(header.cells) or ()
        edge_columns, vertex_columns, name_columns = map(named, (_EDGE_COLUMN, _VERTEX_COLUMN, _NAME_COLUMN))
        if not (ends or edge_columns or vertex_columns):
            return None
        _check_widths(header, body)
        for column, name in enumerate(header.cells):
            is_used = column in (*ends, *edge_columns, *vertex_columns, *name_columns)
            if not is_used and _FAILURE_LIKE.fullmatch(plain_name(name)):
                cause = f"the column {name!r} would be ignored; give each failure a row, and name its scenario"
                raise FormatError(cause, line=header.line)

        scenarios: dict[str, Scenario] = {}
        spellings: dict[str, str] = {}
        for row in body:
            name = unicodedata.normalize("NFC", row.cell(name_columns[0])) if name_columns else f"line {row.line}"
            with errors_on(row):
                if not name:
                    raise QueryError(f"the row has no {header.cells[name_columns[0]]!r}")
                if len(row.cells) <= min((*ends, *edge_columns, *vertex_columns)):
                    raise QueryError("the row ends before its first failure")
                # Split in two by a typo, a scenario would look milder than it is.
                first = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
                if first != name:
                    raise QueryError(f"{first!r} and {name!r} could be one scenario or two; spell them alike, or apart")
                edges = [id for column in edge_columns for id in self._edges_in(row.cell(column))]
                if any(row.cell(column) for column in ends):
                    edges = self._with_pair(edges, *(row.cell(column) for column in ends))
                vertices = [self._vocabulary.label(row.cell(c)) for c in vertex_columns if row.cell(c)]
            scenario = scenarios.setdefault(name, Scenario(name, [], []))
            scenario.edges.extend(edges)
            scenario.vertices.extend(vertices)
        return list(scenarios.values())

    def _with_pair(self, ids: list[int], u: str, v: str) -> list[int]:
        """An id beside the two ends says which of their parallel edges is meant."""
        pair = self._vocabulary.label(u), self._vocabulary.label(v)
        if not ids:
            return self._graph._failure_ids([pair])
        if not set(ids) <= set(self._graph.edge_ids(*pair)):
            raise QueryError(f"the edge id {', '.join(map(str, ids))} does not join {pair[0]!r} and {pair[1]!r}")
        return ids

    def _lines(self, rows: list[Row]) -> list[Scenario]:
        if rows and all(self._could_be_ids_or_ends(row) for row in rows):
            cause = (
                "the numbers could be edge ids or the ends of edges; write ends as 3-7, "
                "or add the header `edges` or `source,target`"
            )
            raise FormatError(cause, line=rows[0].line)
        scenarios = []
        for row in rows:
            with errors_on(row):
                scenarios.append(Scenario(f"line {row.line}", self._edges_of(row.filled), []))
        return scenarios

    def _could_be_ids_or_ends(self, row: Row) -> bool:
        words = " ".join(row.filled).split()
        if len(words) % 2 or not all(_EDGE_ID.fullmatch(word) and self._vocabulary.knows(word) for word in words):
            return False
        labels = [self._vocabulary.label(word) for word in words]
        return all(map(self._graph.edge_ids, labels[::2], labels[1::2]))

    def _edges_of(self, cells: list[str]) -> list[int]:
        """A cell that names a vertex forms a pair with the next one, unless both are numbers."""
        edges: list[int] = []
        rest = cells[::-1]
        while rest:
            cell = rest.pop()
            starts_pair = rest and self._vocabulary.knows(cell) and not self._are_ids(cell, rest[-1])
            edges += self._with_pair([], cell, rest.pop()) if starts_pair else self._edges_in(cell)
        return edges

    def _are_ids(self, cell: str, following: str) -> bool:
        is_followed_by_name = self._vocabulary.knows(following) and not _EDGE_ID.fullmatch(following)
        return bool(_EDGE_ID.fullmatch(cell)) and not is_followed_by_name

    def _edges_in(self, cell: str) -> list[int]:
        """Edge ids, of which -1 is padding, or one pair such as `DE-CY`."""
        ids = [_EDGE_ID.fullmatch(word) for word in cell.split()]
        if all(ids):
            return self._graph._failure_ids([int(id[1]) for id in ids if id and id[1] != "-1"])
        match self._pairs_in(cell):
            case [(u, v)]:
                return self._with_pair([], u, v)
            case [] if len(ends := _PAIR_MARK.split(cell)) == 2:
                return self._with_pair([], *ends)
            case []:
                raise QueryError(f"{cell[:60]!r} is neither an edge id nor two vertices, as in A-B")
            case _:
                raise QueryError(f"{cell!r} can be cut into two vertices in several ways; give them a cell each")

    def _pairs_in(self, cell: str) -> list[tuple[str, str]]:
        marks = _PAIR_MARK.finditer(cell) if len(cell) <= _LONGEST_PAIR else ()
        cuts = ((cell[: mark.start()], cell[mark.end() :]) for mark in marks)
        return [(u, v) for u, v in cuts if self._vocabulary.knows(u) and self._vocabulary.knows(v)]
