"""What a sweep found."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .. import _output
from .._graph import Graph
from .._limits import remaining
from .._text import counted, number, rounded
from . import _plots, _report
from ._jobs import Findings, SweepJob
from ._names import increase
from ._result import Result
from ._scenarios import Disconnecting, Ranking, Scenario, Scenarios

_NAMED = 5
_ROOM_FOR_NAMES = 75
_MOST_SWEPT_AGAIN = 1_000_000


class SweepResult(Result):
    """The scenarios of a sweep. Those whose value is infinite are `disconnecting`, and stay out of the `ranking`."""

    n_scenarios: int
    n_disconnecting: int
    ranking: Scenarios
    """Worst first. Equals come in the order of their candidates; for edges, by rising ids."""
    disconnecting: Scenarios
    """All of them, in the order of their candidates. With `top` or `limit`, those past the 1,000th are found anew."""

    _NUMERIC_COLUMNS = 3

    def __init__(self, job: SweepJob, n_scenarios: int, found: Findings) -> None:
        self._job, self._found = job, found
        self.oracle, self.k, self.top, self.limit = job.oracle, job.k, job.top, job.limit
        self.n_scenarios, self.n_disconnecting = n_scenarios, found.n_disconnecting
        self.ranking, self.disconnecting = Ranking(job, found), Disconnecting(job, n_scenarios, found)

    @property
    def passed(self) -> bool:
        """Whether no scenario disconnects and, if there is a `limit`, none exceeds it."""
        return not self.n_disconnecting and not (self.limit is not None and len(self.ranking))

    def to_pandas(self) -> Any:
        """The ranking as a data frame. `disconnecting` has the same method."""
        return self.ranking.to_pandas()

    def to_csv(self, path: _output.Destination) -> None:
        """The ranking, to a path or an open file. `disconnecting` has the same method."""
        self.ranking.to_csv(path)

    def to_json(self, path: _output.Destination) -> None:
        """The counts, the ranking and the disconnecting scenarios; with `top` or `limit`, the first 1,000 of those."""
        listed = self.disconnecting._select(range(len(self._found.disconnecting)))
        fields = {
            "k": self.k,
            "n_candidates": len(self._job.candidates),
            "n_scenarios": self.n_scenarios,
            "n_disconnecting": self.n_disconnecting,
            **self._json_head(),
            "top": self.top,
            "limit": None if self.limit is None else _output.json_value(self.limit)["value"],
            "passed": self.passed,
            "ranking": (scenario._as_json() for scenario in self.ranking),
            "disconnecting": (scenario._as_json() for scenario in listed),
        }
        _output.write_json(path, fields)

    def plot(self, ax: Any = None) -> Any:
        """Draws the worst 20 as bars, and returns the matplotlib axes."""
        return _plots.ranking(ax, self.ranking[:20], self.oracle, self.limit, self._counts())

    def to_html(self, path: _output.Destination, *, title: str | None = None, unit: str | None = None) -> None:
        """A self-contained page: the verdict, the network, and the routes of the worst scenarios, in this `unit`."""
        with _report.opened(path, self.oracle, self._job.candidates, unit, self.limit) as page:
            worst = self.ranking[: _report.MOST_LISTED] or self._worst_within_limit()
            lead = f"If {page.failing(self.k)}, the longest distance {page.trips} "
            if self.n_disconnecting == self.n_scenarios:
                lead = f"If {page.failing(self.k)}, some pair is always left without a route."
            else:
                lead += f"{page.growth(worst[0])}." if worst else f"stays within the {page.the_limit}."
                cuts = f"{self.n_disconnecting:,} of {counted(self.n_scenarios, 'scenario')}"
                lead += f" That leaves out the {cuts} in which some pair has no route." * (self.n_disconnecting > 0)
            listed = page.worst(worst, self.n_scenarios - self.n_disconnecting)
            if self.limit is not None and self.ranking:
                n_above = None if len(self.ranking) == self.top else len(self.ranking)
                listed = listed._replace(heading="Above the limit", total=n_above)
            lists = [listed, page.disconnecting(self.disconnecting[: _report.MOST_LISTED], self.n_disconnecting)]
            title = f"If {self._job.candidates.failing(self.k)}" if title is None else title
            page.write(title, lead, self._page_verdict(page), self._caveats(), lists, _report.by_distance(page))

    def _worst_within_limit(self) -> list[Scenario]:
        """A limit that holds has kept no scenario to show. They are found again, unless that could take long."""
        if self.n_disconnecting == self.n_scenarios or (self.k > 1 and self.n_scenarios > _MOST_SWEPT_AGAIN):
            return []
        job = replace(self._job, top=self.top or _report.MOST_LISTED, limit=None, listed=0)
        return Ranking(job, job.run(job.open(), (0, self.n_scenarios), remaining()))[: _report.MOST_LISTED]

    def _page_verdict(self, page: _report.Page) -> _report.Verdict:
        if self.limit is None:
            return _report.NO_LIMIT
        if self.passed:
            return page.holds_in_all(self.n_scenarios)
        among, faults = counted(self.n_scenarios, "scenario"), []
        if self.ranking:
            verb = "may be" if self.upper_bounds else "is" if len(self.ranking) == 1 else "are"
            faults.append(f"{self._n_above()} {verb} above it")
        if self.n_disconnecting:
            faults.append(f"{self.n_disconnecting:,} {'cuts' if self.n_disconnecting == 1 else 'cut'} a pair apart")
        is_open = self.upper_bounds and not self.n_disconnecting
        text = f"The {page.the_limit} is {'not proven' if is_open else 'broken'}: of {among}, {' and '.join(faults)}."
        return _report.Verdict("open" if is_open else "broken", text)

    def _n_above(self) -> str:
        return f"{'at least ' * (len(self.ranking) == self.top)}{len(self.ranking):,}"

    def _on_map(self) -> tuple[Graph, Any]:
        return self.ranking._on_map()

    def _without_pairs(self) -> str | None:
        return self._job.candidates.without_pairs(self.oracle, self.k)

    def _caveats(self) -> list[str]:
        return [*super()._caveats(), *self._job.candidates.caveats(self.oracle.graph)]

    def _counts(self) -> str:
        among = self._job.candidates.counted
        return (
            f"{counted(self.n_scenarios, 'scenario')} ({self.k} of {among}), {self.n_disconnecting:,} disconnecting. "
            f"Intact: {rounded(self.oracle.intact, beside=self.limit)}."
        )

    def _verdict(self) -> list[str]:
        if self.limit is None:
            return []
        if self.passed:
            return [f"Limit {number(self.limit)}: passed."]
        above = self._n_above()
        verdict = "not proven" if self.upper_bounds and not self.n_disconnecting else "violated"
        return [f"Limit {number(self.limit)}: {verdict}; {above} above it, {self.n_disconnecting:,} disconnecting."]

    def _summary(self) -> list[str]:
        names = [scenario._caption for scenario in self.disconnecting[:_NAMED]]
        while len(names) > 1 and len("; ".join(names)) > _ROOM_FOR_NAMES:
            names.pop()
        if self.n_disconnecting > len(names):
            names.append(f"and {self.n_disconnecting - len(names):,} more")
        cuts = [f"Disconnecting: {'; '.join(names)}"] if names else []
        return [self._counts(), *cuts, *self._verdict(), *self._caveats()]

    def _table(self, most_rows: int = 10) -> list[list[str]]:
        graph, pairs = self.oracle.graph, self._found.pairs[:most_rows].tolist()
        rows = [["rank", "at most" if self.upper_bounds else "value", "increase", "failed", "worst pair"]]
        for rank, (scenario, pair) in enumerate(zip(self.ranking[:most_rows], pairs, strict=True), 1):
            ends = graph.labels._trip_name(pair)
            growth = increase(scenario.value, self.oracle.intact)
            rows.append([str(rank), rounded(scenario.value, beside=self.limit), growth, scenario._caption, ends])
        if len(self.ranking) > most_rows:
            rows.append(["", "", "", f"and {len(self.ranking) - most_rows:,} more", ""])
        return [row[:-1] for row in rows] if self.upper_bounds else rows
