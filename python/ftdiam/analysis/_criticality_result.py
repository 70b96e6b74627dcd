"""What `criticality` found."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _extras, _output
from .._core.analysis import Sweep
from .._geo._mappable import Mappable
from .._graph import Graph
from .._oracles import DemandOracle, Demands
from .._oracles._demands._table import Causes
from .._sequences import LazyList
from .._text import counted, printable, rounded
from . import _plots, _report
from ._jobs import TOTALS, CriticalityFindings, CriticalityJob
from ._result import Result
from ._scenarios import Scenario, maker

_COLUMNS = (*TOTALS, "name", "failures", "links", "ends")
_NO_SCENARIO = 2**64 - 1


@dataclass(frozen=True, slots=True)
class Harm:
    """What fails, as in a `Scenario`, and the totals of `oracle.impact(failures, vertices=vertices)`."""

    name: str
    lost: float
    late: float
    delay: float
    failures: tuple[int, ...]
    vertices: tuple[Any, ...]
    groups: tuple[Any, ...]
    links: tuple[Any, ...] = field(compare=False)
    _scenario: Scenario = field(compare=False, repr=False)

    def _row(self) -> tuple[Any, ...]:
        return self.lost, self.late, self.delay, self.name, self.failures, self.links, self._scenario._ends

    def _as_json(self) -> dict[str, Any]:
        fields = dict(zip(_COLUMNS, self._row(), strict=True)) | {"vertices": self.vertices, "groups": self.groups}
        return {name: _output.json_label(value) for name, value in fields.items()}


class Harms(LazyList[Harm], Mappable):
    """A read-only list of ranked scenarios."""

    _NOUN = "scenario"

    def __init__(self, job: CriticalityJob, numbers: NDArray[np.uint64], totals: NDArray[np.float64]) -> None:
        self._job, self._numbers, self._totals = job, numbers, totals.reshape(-1, 3)

    def __len__(self) -> int:
        return len(self._numbers)

    def _select(self, indices: range) -> Iterator[Harm]:
        make = maker(self._job.oracle.graph, self._job.candidates)
        for index in indices:
            made = make(Sweep.members(len(self._job.candidates), self._job.k, self._numbers.item(index)), math.nan)
            lost, late, delay = self._totals[index].tolist()
            yield Harm(made.name, lost, late, delay, made.failures, made.vertices, made.groups, made.links, made)

    def __repr__(self) -> str:
        names = "".join(f"; {printable(harm.name)}" for harm in self[:3])
        return f"<{len(self):,} scenarios{names}{'; ...' * (len(self) > 3)}>"

    def to_pandas(self) -> Any:
        """A data frame: lost, late, delay, name, failures, links, and their ends."""
        return _extras.require("pandas", "to_pandas", "pandas").DataFrame(map(Harm._row, self), columns=_COLUMNS)

    def to_csv(self, path: _output.Destination) -> None:
        """The same columns, to a path or an open file."""
        _output.write_csv(path, _COLUMNS, ((*harm._row()[:4], *harm._scenario._as_text()) for harm in self))

    def _on_map(self) -> tuple[Graph, Any]:
        return self._job.oracle.graph, (harm._scenario for harm in self)


class CriticalityResult(Result):
    oracle: DemandOracle
    n_scenarios: int
    n_losing: int
    """The scenarios that lose some volume, whether `top` keeps them or not."""
    ranking: Harms
    """Worst first. Equals come in the order of their candidates."""

    _NUMERIC_COLUMNS = 4

    def __init__(self, job: CriticalityJob, n_scenarios: int, found: CriticalityFindings) -> None:
        self._job, self._worst, self._causes = job, found.worst, found.causes
        self.oracle, self.k, self.top, self.by = job.oracle, job.k, job.top, job.by
        self.n_scenarios, self.n_losing = n_scenarios, found.n_losing
        self.ranking = Harms(job, found.numbers, found.totals)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "demands"}

    @cached_property
    def demands(self) -> Demands:
        """Every demand with its worst `distance`, and the first `scenario` that causes it."""
        graph, candidates, k = self.oracle.graph, self._job.candidates, self.k
        make = maker(graph, candidates)

        def cause(number: int, distance: float) -> Scenario | None:
            return None if number == _NO_SCENARIO else make(Sweep.members(len(candidates), k, number), distance)

        return Demands(self.oracle._columns(), self._worst, causes=Causes(self._causes, cause))

    @property
    def passed(self) -> bool:
        """Whether no demand is lost or late in any scenario."""
        return not (self.demands.lost.any() or self.demands.late.any())

    def to_pandas(self) -> Any:
        """The ranking as a data frame. `demands` has the same method."""
        return self.ranking.to_pandas()

    def to_csv(self, path: _output.Destination) -> None:
        """The ranking, to a path or an open file. `demands` has the same method."""
        self.ranking.to_csv(path)

    def to_json(self, path: _output.Destination) -> None:
        """The counts, the ranking, and the worst case of each demand. `inf` is null."""
        fields = {name: getattr(self, name) for name in ("k", "n_scenarios", "n_losing", "top", "by", "passed")}
        fields |= {"ranking": map(Harm._as_json, self.ranking), "demands": self.demands._as_json()}
        _output.write_json(path, {"n_candidates": len(self._job.candidates), **fields})

    def plot(self, ax: Any = None) -> Any:
        """Draws the worst 20 as bars of the first total that tells them apart, and returns the matplotlib axes."""
        worst, totals = self.ranking[:20], (self.by, *TOTALS)
        shown = next((name for name in totals if any(getattr(harm, name) for harm in worst)), self.by)
        notes = [", ".join(self._totals_of(harm, shown)) for harm in worst]
        bars = [(harm.name, getattr(harm, shown), note) for harm, note in zip(worst, notes, strict=True)]
        measure = "delay (volume × added distance)" if shown == "delay" else f"{shown} volume"
        return _plots.harms(ax, bars, measure, self._counts())

    @staticmethod
    def _totals_of(harm: Harm, but: str) -> list[str]:
        return [f"{name} {rounded(getattr(harm, name))}" for name in TOTALS if name != but and getattr(harm, name)]

    def to_html(self, path: _output.Destination, *, title: str | None = None, unit: str | None = None) -> None:
        """A self-contained page: the verdict, the network shaded by delay, and who suffers in each scenario."""
        with _report.opened(path, self.oracle, self._job.candidates, unit) as page:
            ranking, worst = self.ranking, self.ranking[0]
            harm = page.harm(worst.lost, worst.late, worst.delay)
            by = {"lost": "most", "late": "the most lateness", "delay": "the most delay"}[self.by]
            by = by if getattr(worst, self.by) > 0 else "most"
            outcome = f"suffer {by} {page.when(worst._scenario)}: {harm}" if harm else "do not suffer"
            lead = f"If {page.failing(self.k)}, the routes {page.trips} {outcome}. {self._page_outcome(page)}"
            lists = [self._listing(page, "Worst", np.arange(len(ranking)), self.n_scenarios)]
            # Dead ends lose a little volume each, and can fill the whole first list.
            keeping = np.flatnonzero(ranking._totals[:, TOTALS.index("lost")] == 0)
            if self.by == "lost" and self.n_losing and len(keeping):
                lists.append(self._listing(page, "Worst without loss", keeping, self.n_scenarios - self.n_losing))
            shading = _report.by_delay(page, ranking._numbers[: len(ranking) * (self.k == 1)], ranking._totals)
            title = f"Who is hurt if {self._job.candidates.failing(self.k)}" if title is None else title
            page.write(title, lead, self._page_verdict(page), self._caveats(), lists, shading)

    def _listing(self, page: _report.Page, heading: str, ranks: NDArray[np.intp], total: int) -> _report.Listing:
        shown, rows = [name for name in TOTALS if name != "late" or page.has_own_limits], []
        for rank in _report.tracing(ranks[: _report.MOST_LISTED].tolist()):
            harm = self.ranking[rank]
            cells = [page.figure(getattr(harm, name)) for name in shown]
            row = _report.demand_row(page, harm._scenario)
            rows.append(row | {"cells": cells, "isOver": harm.lost + harm.late > 0})
        columns = [*shown[:-1], "delay" if page.has_volumes else page.headed("delay")]
        return _report.Listing(heading, ["what fails", *columns], rows, total)

    def _page_outcome(self, page: _report.Page) -> str:
        """Those that can be cut off may also be late, in other scenarios."""
        n_all, n_lost, n_late = len(self.demands), int(self.demands.lost.sum()), int(self.demands.late.sum())
        late = f", and {n_late:,} of the others can be late" if n_lost else f", but {n_late:,} can be late"
        lost = "each" if n_lost == n_all else f"{n_lost:,}" if n_lost else "none"
        return f"Over all scenarios, {lost} of {counted(n_all, page.demand_noun)} can be cut off{late * (n_late > 0)}."

    def _page_verdict(self, page: _report.Page) -> _report.Verdict:
        if not page.has_own_limits:
            return _report.NO_LIMIT
        if self.passed:
            return page.holds_in_all(self.n_scenarios)
        n_hurt = int((self.demands.lost | self.demands.late).sum())
        hurt = f"{n_hurt:,} of {counted(len(self.demands), page.demand_noun)}"
        return _report.Verdict("broken", f"The {page.the_limit} does not always hold: {hurt} can be lost or late.")

    def _on_map(self) -> tuple[Graph, Any]:
        return self.ranking._on_map()

    def _caveats(self) -> list[str]:
        n_late = int(Demands(self.demands._columns).late.sum())
        return [
            *[f"Late even when intact, and so in every scenario: {counted(n_late, 'demand')}."] * (n_late > 0),
            *self.demands._columns.caveats(),
            *self._job.candidates.caveats(self.oracle.graph),
        ]

    def _counts(self) -> str:
        among = self._job.candidates.counted
        return f"{counted(self.n_scenarios, 'scenario')} ({self.k} of {among}); {self.n_losing:,} of them lose volume."

    def _verdict(self) -> str:
        demands = self.demands
        size = f"{counted(len(demands), 'demand')}, volume {rounded(demands.volumes.sum())}"
        if self.passed:
            return f"{size}: none is ever lost{' or late' * demands._columns.has_limits}."
        n_lost, n_late = int(demands.lost.sum()), int(demands.late.sum())
        late = f", and {n_late:,}{' more' * (n_lost > 0)} can be late" * demands._columns.has_limits
        return f"{size}: {f'{n_lost:,}' if n_lost else 'none'} can be lost{late}."

    def _summary(self) -> list[str]:
        return [self._counts(), self._verdict(), *self._caveats()]

    def _table(self, most_rows: int = 10) -> list[list[str]]:
        rows = [["rank", *TOTALS, "failed"]]
        for rank, harm in enumerate(self.ranking[:most_rows], 1):
            rows.append([str(rank), *map(rounded, (harm.lost, harm.late, harm.delay)), harm._scenario._caption])
        if len(self.ranking) > most_rows:
            rows.append(["", "", "", "", f"and {len(self.ranking) - most_rows:,} more"])
        return rows
