"""Files that list failure scenarios. An entry that is not understood is an error, never left out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import FormatError, QueryError
from ._cells import Row, Table, errors_on, read_table
from ._failures import EDGE_ID, EdgeNames, Failed, FailureColumns
from ._vocabulary import Vocabulary

_SCENARIO = "scenario|szenario|escenario"
_EVENT = "case|contingency|event|outage|incident"
_GROUP = "group|srlg|srg|riskgroup"
SCENARIO_FIRST, GROUP_FIRST, GROUP_ONLY = (_SCENARIO, _EVENT, _GROUP), (_GROUP, _SCENARIO, _EVENT), (_GROUP,)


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
            scenarios = _one_on_each_line(table, names)
        if not scenarios:
            raise FormatError("the file lists no scenarios")
        return [Scenario(each.name, names.graph._failure_ids(each.edges), each.vertices) for each in scenarios]

    return read_table(source, encoding, names.knows, interpret)


def name_columns(header: Row, words: Sequence[str] = SCENARIO_FIRST) -> list[int]:
    """Those that could say which rows fail together, in the order of these `words`, and then `name`."""
    patterns = [*(rf"(fail|failure)?({word})s?(id|name|no|nr|num|number|label|code)?" for word in words), "name"]
    return [at for pattern in patterns for at, name in enumerate(header.names) if re.fullmatch(pattern, name)]


def joined(
    table: Table, header: Row, body: list[Row], failed: list[Failed], column: int | None, rivals: Sequence[int]
) -> list[Scenario]:
    """A scenario for each name in `column`; without one, for each row. `rivals` must not join more rows than it."""
    scenarios: dict[str, Scenario] = {}
    spellings: dict[str, str] = {}
    first_scenario: dict[tuple[int, str], str] = {}  # By a rival and its cell.
    doubted = []
    for row, failures in zip(body, failed, strict=True):
        name = f"line {row.line}" if column is None else unicodedata.normalize("NFC", row.cell(column))
        with errors_on(row):
            if not name:
                raise QueryError(f"the row has no {header.cells[column or 0]!r}")
            # Split in two by a typo, a scenario would look milder than it is.
            first = spellings.setdefault(_folded(name), name)
            if first != name:
                raise QueryError(f"{first!r} and {name!r} could be one scenario or two; spell them alike, or apart")
        for rival in filter(row.cell, rivals):
            if first_scenario.setdefault((rival, row.cell(rival)), name) != name:
                doubted.append(rival)
        scenario = scenarios.setdefault(name, Scenario(name, [], []))
        scenario.edges.extend(failures.edges)
        scenario.vertices.extend(failures.vertices)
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


def _one_on_each_line(table: Table, names: EdgeNames) -> list[Scenario]:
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
