"""Scenarios as objects, made when they are looked at."""

from __future__ import annotations

import functools
import math
import operator
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from .._graph import Graph
from .._limits import limits
from .._text import number, printable
from . import _extras, _output
from ._candidates import Candidates
from ._jobs import NO_VERTEX, Findings, SweepJob

_COLUMNS = ("value", "name", "failures", "source", "target")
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
    """The worst pair. Only the ranking of an `ExactOracle` has one."""

    def _as_json(self) -> dict[str, Any]:
        lists = {name: _output.json_label(getattr(self, name)) for name in ("vertices", "groups", "source", "target")}
        return {"name": self.name, **_output.json_value(self.value), "failures": self.failures, **lists}


def maker(graph: Graph, candidates: Candidates) -> Callable[..., Scenario]:
    """Makes scenarios from their candidates, value and pair of vertex indices."""
    describe = functools.lru_cache(1 << 16)(functools.partial(candidates.describe, graph))
    labels, groups = graph.labels, candidates.groups

    def make(members: Sequence[int], value: float, pair: Sequence[int] = ()) -> Scenario:
        parts = [describe(member) for member in members]
        return Scenario(
            ", ".join(name for name, _, _ in parts),
            value,
            tuple(sorted({edge for _, edges, _ in parts for edge in edges})),
            tuple(labels[index] for index in sorted({index for _, _, indices in parts for index in indices})),
            tuple(groups[member] for member in members if member < len(groups)),
            *(labels[index] for index in pair if index != NO_VERTEX),
        )

    return make


class Scenarios(Sequence[Scenario]):
    """A read-only list of a sweep's scenarios."""

    def __init__(self, job: SweepJob, length: int) -> None:
        self._job, self._length = job, length

    @abstractmethod
    def _at(self, indices: range, make: Callable[..., Scenario]) -> Iterator[Scenario]: ...

    def _select(self, indices: range) -> Iterator[Scenario]:
        return self._at(indices, maker(self._job.oracle.graph, self._job.candidates))

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Scenario: ...
    @overload
    def __getitem__(self, index: slice) -> list[Scenario]: ...
    def __getitem__(self, index: int | slice) -> Scenario | list[Scenario]:
        if isinstance(index, slice):
            return list(self._select(range(len(self))[index]))
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no scenario {index} among {len(self)}")
        return next(self._select(range(len(self))[index:][:1]))

    def __iter__(self) -> Iterator[Scenario]:
        return self._select(range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Scenarios, list, tuple)):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        shown = [f"{printable(scenario.name)}: {number(scenario.value)}" for scenario in self[:3]]
        return f"<{len(self):,} scenarios{''.join('; ' + text for text in shown)}{'; ...' * (len(self) > 3)}>"

    def to_pandas(self) -> Any:
        """A data frame with the columns value, name, failures, source and target."""
        rows = map(operator.attrgetter(*_COLUMNS), self)
        return (
            _extras.require("pandas", "to_pandas", "pandas").DataFrame(rows, columns=_COLUMNS).astype({"value": float})
        )

    def to_csv(self, path: _output.Destination) -> None:
        """The same columns. Text that a spreadsheet would take for a formula gets an apostrophe in front."""
        rows = ((s.value, s.name, " ".join(map(str, s.failures)), s.source, s.target) for s in self)
        _output.write_csv(path, _COLUMNS, rows)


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
        job, core, page = replace(self._job, top=0, listed=None), None, self._last_used
        for index in indices:
            if index < page[0]:
                page = self._first_page
            while index >= page[0] + len(page[1]):
                core = core or job.open()
                span = page[2], min(page[2] + _PAGE, self._n_scenarios)
                if span[0] == span[1]:
                    raise RuntimeError("the oracle's answers have changed since the sweep")
                with limits(progress=False) as allowed:
                    numbers: NDArray[np.uint64] = job.run(core, span, allowed).disconnecting
                page = self._last_used = page[0] + len(page[1]), numbers, span[1]
            yield make(job.members(page[1].item(index - page[0])), math.inf)
