"""Files of shared-risk groups and of probabilities. Their rows name edges as those of a table of scenarios do."""

from __future__ import annotations

import os
import re
from collections.abc import Collection
from typing import Any, NamedTuple, TypeAlias
from unicodedata import normalize

from .._files._cells import TITLE_ROWS, Row, errors_on, plain_name, read_cells
from .._files._lists import Scenario, _ScenarioReader
from .._files._vocabulary import Vocabulary
from .._graph import Graph
from ..errors import FormatError, QueryError

Path: TypeAlias = str | os.PathLike[str]

_GROUP_COLUMN = re.compile(r"(group|srlg)(id|name)?")
_NAME_COLUMN = re.compile(r"(scenario|case|group|srlg|contingency)(id|name)?|name")
_PROBABILITY_COLUMN = re.compile(r"(fail|failure)?(p|prob|probability|chance)")
_PROBABILITY = re.compile(r"((?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(%?)")
_EDGE_COLUMNS = "source and target, or edge"


class Members(NamedTuple):
    """What is in a group: edge ids and vertex indices, rising."""

    edges: list[int]
    vertices: list[int]


def read_groups(path: Path, graph: Graph, encoding: str | None = None) -> dict[Any, Members]:
    """In a file that also has probabilities, a row that leaves `group` empty is in none."""
    vocabulary = Vocabulary(graph)

    def interpret(rows: list[Row]) -> dict[Any, Members]:
        header, body = _split(rows, _NAME_COLUMN, f"group, and {_EDGE_COLUMNS}, or vertex")
        column = (_columns(header, _GROUP_COLUMN) or _columns(header, _NAME_COLUMN))[0]
        members = [row for row in body if row.cell(column)]
        if not members:
            raise FormatError("the file lists no groups")
        has_probabilities = _columns(header, _PROBABILITY_COLUMN)
        for row in body:
            if not row.cell(column) and not (has_probabilities and row.cell(has_probabilities[0])):
                raise FormatError("this row names no group; if cells were merged, repeat the name", line=row.line)
        _failures(vocabulary, header, members)
        return {
            group.name: Members(sorted(set(group.edges)), sorted(set(map(graph.index, group.vertices))))
            for group in _scenarios(vocabulary, header, members, column)
        }

    return read_cells(path, encoding, vocabulary.knows, interpret)


def read_probabilities(
    path: Path, graph: Graph, groups: Collection[Any], encoding: str | None = None
) -> tuple[dict[Any, float], dict[int, float]]:
    """By group and by edge. A row is about its `group` if it names one, and otherwise about its edges."""
    vocabulary, by_text = Vocabulary(graph), {normalize("NFC", str(name)): name for name in groups}

    def interpret(rows: list[Row]) -> tuple[dict[Any, float], dict[int, float]]:
        header, body = _split(rows, _PROBABILITY_COLUMN, f"probability, and group, or {_EDGE_COLUMNS}")
        column, *others = _columns(header, _PROBABILITY_COLUMN)
        if others:
            raise FormatError("several columns could hold the probability; keep one", line=header.line)
        named = _columns(header, _GROUP_COLUMN)[:1]
        by_group: dict[Any, float] = {}
        by_edge: dict[int, float] = {}
        for row in (row for row in body if any(map(row.cell, named))):
            with errors_on(row):
                if (name := normalize("NFC", row.cell(named[0]))) not in by_text:
                    raise QueryError(f"there is no group {name!r}{'' if groups else '; no groups were given'}")
                _note(by_group, by_text[name], f"the group {name!r}", header, row, column)
        alone = [row for row in body if not any(map(row.cell, named))]
        for row, failed in zip(alone, _failures(vocabulary, header, alone) if alone else (), strict=True):
            with errors_on(row):
                if failed.vertices:
                    raise QueryError("a vertex can only fail in a group; name one")
                for edge in failed.edges:
                    _note(by_edge, edge, f"edge {edge}", header, row, column)
        return by_group, by_edge

    return read_cells(path, encoding, vocabulary.knows, interpret)


def parse_probability(text: str) -> float | None:
    """`0.01`, `0,01`, `1e-2` and `1%` are the same. `None` for anything else, and above 1."""
    match = _PROBABILITY.fullmatch(text)
    value = float(match[1].replace(",", ".")) / (100 if match[2] else 1) if match else None
    return value if value is not None and value <= 1 else None


def _note(found: dict[Any, float], key: Any, name: str, header: Row, row: Row, column: int) -> None:
    if any(row.cells[len(header.cells) :]):
        raise QueryError(f"the header has {len(header.cells)} cells, but this row has more")
    value = parse_probability(row.cell(column))
    if value is None:
        raise QueryError(f"the probability of {name} must be from 0 to 1, or to 100%, not {row.cell(column)!r}")
    if found.setdefault(key, value) != value:
        raise QueryError(f"{name} has the probability {value:g} here and {found[key]:g} above")


def _columns(header: Row, pattern: re.Pattern[str]) -> list[int]:
    return [column for column, name in enumerate(header.cells) if pattern.fullmatch(plain_name(name))]


def _split(rows: list[Row], pattern: re.Pattern[str], wanted: str) -> tuple[Row, list[Row]]:
    """The header, and the rows below it."""
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if len(row.filled) > 1 and _columns(row, pattern):
            return row, rows[index + 1 :]
    raise FormatError(f"the file needs a header with the columns {wanted}", line=1)


def _scenarios(vocabulary: Vocabulary, header: Row, body: list[Row], name_column: int | None) -> list[Scenario]:
    """A scenario for each name in that column; without one, for each row."""
    hidden = _columns(header, _NAME_COLUMN) + _columns(header, _PROBABILITY_COLUMN)
    cells = ["group" if at == name_column else "" if at in hidden else cell for at, cell in enumerate(header.cells)]
    scenarios = _ScenarioReader(vocabulary)._table(Row(header.line, cells), body)
    if scenarios is None:
        raise FormatError(f"no column names an edge; add {_EDGE_COLUMNS}", line=header.line)
    return scenarios


def _failures(vocabulary: Vocabulary, header: Row, body: list[Row]) -> list[Scenario]:
    """What each row names, which must be something."""
    scenarios = _scenarios(vocabulary, header, body, None)
    for row, scenario in zip(body, scenarios, strict=True):
        if not scenario.edges and not scenario.vertices:
            raise FormatError("the row names no edge or vertex", line=row.line)
    return scenarios
