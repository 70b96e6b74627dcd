"""Scenarios as objects, made when they are looked at."""

from __future__ import annotations

import functools
import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .. import _extras, _output
from .._geo._mappable import Mappable
from .._graph import Graph
from .._limits import limits
from .._model import NO_VERTEX
from .._sequences import LazyList
from .._text import printable, rounded
from ._candidates import Candidates
from ._jobs import Findings, SweepJob

_COLUMNS = ("value", "name", "failures", "source", "target", "links", "ends", "source_name", "target_name")
_PAGE = 1 << 20
"""Scenarios that are swept at a time to find more of those that disconnect."""


@dataclass(frozen=True, slots=True)
class Scenario:
    """What fails, and the answer: `oracle.query(failures, vertices=vertices) == value`."""

    name: str
    """What fails, in words."""
    value: float
    failures: tuple[int, ...]
    """Edge ids, rising. The edges of failed vertices are not listed."""
    vertices: tuple[Any, ...] = ()
    groups: tuple[Any, ...] = ()
    source: Any = None
    target: Any = None
    """The worst pair. Only the ranking of an `ExactOracle` or a `DemandOracle` has one."""
    links: tuple[Any, ...] = field(default=(), compare=False)
    """The names of the links that lose an edge."""
    _ends: tuple[tuple[Any, Any], ...] = field(default=(), compare=False, repr=False)
    _aliases: tuple[str | None, str | None] = field(default=(None, None), compare=False, repr=False)
    _caption: str = field(default="", compare=False, repr=False)
    _members: tuple[int, ...] = field(default=(), compare=False, repr=False)

    def _row(self) -> tuple[Any, ...]:
        return self.value, self.name, self.failures, self.source, self.target, self.links, self._ends, *self._aliases

    def _as_text(self) -> tuple[str, str, str]:
        """The failures, the links and their ends."""
        ends = (f"{u} -- {v}" for u, v in self._ends)
        return " ".join(map(str, self.failures)), "; ".join(map(str, self.links)), "; ".join(ends)

    def _as_json(self) -> dict[str, Any]:
        rest = dict(zip(_COLUMNS[3:], self._row()[3:], strict=True))
        lists = {"vertices": self.vertices, "groups": self.groups} | rest
        lists = {name: _output.json_label(value) for name, value in lists.items()}
        return {"name": self.name, **_output.json_value(self.value), "failures": self.failures, **lists}


def maker(graph: Graph, candidates: Candidates) -> Callable[..., Scenario]:
    """Makes scenarios from their candidates, value and pair of vertex indices."""
    describe = functools.lru_cache(1 << 16)(functools.partial(candidates.describe, graph))
    labels, groups = graph.labels, candidates.groups

    @functools.lru_cache(1 << 16)
    def link(first: int) -> tuple[Any, tuple[Any, Any]]:
        return graph._links.name(first), graph.edge(first)[:2]

    def make(members: Sequence[int], value: float, pair: Sequence[int] = (NO_VERTEX, NO_VERTEX)) -> Scenario:
        parts = [describe(member) for member in members]
        links = [link(first) for first in sorted({first for part in parts for first in part.links})]
        source, target = (None if index == NO_VERTEX else labels[index] for index in pair)
        source_name, target_name = (None if index == NO_VERTEX else labels._alias(index) for index in pair)
        return Scenario(
            ", ".join(part.name for part in parts),
            value,
            tuple(sorted({edge for part in parts for edge in part.edges})),
            tuple(labels[index] for index in sorted({index for part in parts for index in part.vertices})),
            tuple(groups[member] for member in members if member < len(groups)),
            source,
            target,
            tuple(name for name, _ in links),
            tuple(ends for _, ends in links),
            (source_name, target_name),
            ", ".join(part.caption for part in parts),
            tuple(members),
        )

    return make


def scenario_frame(scenarios: Iterable[Scenario]) -> Any:
    pandas = _extras.require("pandas", "to_pandas", "pandas")
    return pandas.DataFrame(map(Scenario._row, scenarios), columns=_COLUMNS).astype({"value": float})


def write_scenarios(path: _output.Destination, scenarios: Iterable[Scenario]) -> None:
    def cells(s: Scenario) -> tuple[Any, ...]:
        failures, links, ends = s._as_text()
        return s.value, s.name, failures, s.source, s.target, links, ends, *s._aliases

    _output.write_csv(path, _COLUMNS, map(cells, scenarios))


class Scenarios(LazyList[Scenario], Mappable):
    """A read-only list of a sweep's scenarios."""

    _NOUN = "scenario"

    def __init__(self, job: SweepJob, length: int) -> None:
        self._job, self._length = job, length

    @abstractmethod
    def _at(self, indices: range, make: Callable[..., Scenario]) -> Iterator[Scenario]: ...

    def _select(self, indices: range) -> Iterator[Scenario]:
        return self._at(indices, maker(self._job.oracle.graph, self._job.candidates))

    def __len__(self) -> int:
        return self._length

    def __repr__(self) -> str:
        shown = [
            f"{printable(scenario.name)}: {rounded(scenario.value, beside=self._job.limit)}" for scenario in self[:3]
        ]
        return f"<{len(self):,} scenarios{''.join('; ' + text for text in shown)}{'; ...' * (len(self) > 3)}>"

    def to_pandas(self) -> Any:
        """A data frame: value, name, failures, source, target, links, their ends, and the pair's aliases."""
        return scenario_frame(self)

    def to_csv(self, path: _output.Destination) -> None:
        """The same columns. Text that a spreadsheet would take for a formula gets an apostrophe in front."""
        write_scenarios(path, self)

    def _on_map(self) -> tuple[Graph, Any]:
        return self._job.oracle.graph, self


class Ranking(Scenarios):
    def __init__(self, job: SweepJob, found: Findings) -> None:
        super().__init__(job, len(found.numbers))
        self._found = found

    def _at(self, indices: range, make: Callable[..., Scenario]) -> Iterator[Scenario]:
        numbers, values, pairs = self._found.numbers, self._found.values, self._found.pairs
        for index in indices:
            yield make(self._job.members(numbers.item(index)), values.item(index), pairs[index].tolist())


class Disconnecting(Scenarios):
    """Holds the first ones. The others are found again, a page at a time, when someone asks for them."""

    def __init__(self, job: SweepJob, n_scenarios: int, found: Findings) -> None:
        super().__init__(job, found.n_disconnecting)
        self._n_scenarios = n_scenarios
        # A page: the index of its first scenario, their numbers, and the number from which the next page is swept.
        self._first_page = 0, found.disconnecting, int(found.disconnecting.max(initial=0)) + 1
        self._last_used = self._first_page

    def _at(self, indices: range, make: Callable[..., Scenario]) -> Iterator[Scenario]:
        job, core = replace(self._job, top=0, listed=None), None
        first, numbers, swept = self._last_used
        for index in indices:
            if index < first:
                first, numbers, swept = self._first_page
            while index >= first + len(numbers):
                core = core or job.open()
                stop = min(swept + _PAGE, self._n_scenarios)
                if stop == swept:
                    raise RuntimeError("the oracle's answers have changed since the sweep")
                with limits(progress=False) as allowed:
                    found = job.run(core, (swept, stop), allowed)
                first, numbers, swept = self._last_used = first + len(numbers), found.disconnecting, stop
            yield make(job.members(numbers.item(index - first)), math.inf)
