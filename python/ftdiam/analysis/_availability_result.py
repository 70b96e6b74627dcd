"""What `availability` found."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _output
from .._graph import Graph
from .._oracles import DemandOracle, Demands
from .._oracles._demands._table import spread
from .._text import counted, rounded
from . import _plots, _report
from ._candidates import Candidates
from ._chances import MINUTES_A_YEAR
from ._result import Result
from ._scenarios import Scenario, maker
from ._statistics import percent

if TYPE_CHECKING:
    from .._core.branching import _Bounds

_CAUSES_SHOWN = 5


class Cause(NamedTuple):
    """A candidate, and the volume that is down, on average, in the scenarios that its failure is part of."""

    name: str
    probability: float
    volume_down: float
    share: float
    """Of all volume that is down. Failures act together, so shares add up to more than 1."""


class AvailabilityResult(Result):
    oracle: DemandOracle
    down_low: NDArray[np.float64]
    down_high: NDArray[np.float64]
    """For each demand, the ends of its chance of being lost or late. Both are 1 if it has no route when intact."""
    within_tolerance: bool
    """False if time or memory ran out first. The intervals hold all the same."""

    _NUMERIC_COLUMNS = 4

    def __init__(
        self,
        oracle: DemandOracle,
        candidates: Candidates,
        probabilities: NDArray[np.float64],
        tolerance: float,
        found: _Bounds,
    ) -> None:
        self.oracle, self.tolerance, self.down_low, self.down_high = oracle, tolerance, found["low"], found["high"]
        self._candidates, self._probabilities = candidates, probabilities
        self._main_causes, self._blame = found["main_causes"], found["blame"]
        self._n_loose = int((~found["is_tight"]).sum())
        self.within_tolerance = not self._n_loose
        self.down_low.flags.writeable = self.down_high.flags.writeable = False

    @cached_property
    def _rows(self) -> _Rows:
        return _Rows(self)

    @cached_property
    def causes(self) -> list[Cause]:
        """The candidates that bring demands down, the worst first."""
        return list(self._causes(len(self._blame)).values())

    def _causes(self, most: int) -> dict[int, Cause]:
        total, order = self._volume_down(self.down_low), np.argsort(-self._blame, kind="stable")[:most].tolist()
        blamed = ((candidate, self._blame.item(candidate)) for candidate in order if self._blame[candidate] > 0)
        return {
            each: Cause(self._name(each), self._probabilities.item(each), volume, volume / total)
            for each, volume in blamed
        }

    def _name(self, candidate: int) -> str:
        return self._candidates.describe(self.oracle.graph, candidate).name

    def _main_cause(self, demand: int) -> int | None:
        cause: int = self._main_causes.item(demand)
        return cause if cause < len(self._candidates) else None

    def _volume_down(self, chances: NDArray[np.float64]) -> float:
        return float((self._rows.volumes * chances)[np.isfinite(self._rows.intact)].sum())

    def _worst(self, most: int) -> list[int]:
        order = np.argsort(-self.down_high, kind="stable")
        return order[np.isfinite(self._rows.intact[order])][:most].tolist()  # type: ignore[no-any-return]

    def to_pandas(self) -> Any:
        """A row for each demand, in order, with both ends; and from the upper one availability, nines and minutes."""
        return self._rows.to_pandas()

    def to_csv(self, path: _output.Destination) -> None:
        """The same, to a path or an open file."""
        self._rows.to_csv(path)

    def to_json(self, path: _output.Destination) -> None:
        """The demands and the causes. `inf` is null."""
        fields = {
            "tolerance": self.tolerance,
            "within_tolerance": self.within_tolerance,
            "demands": self._rows._as_json(),
            "causes": map(Cause._asdict, self.causes),
        }
        _output.write_json(path, fields)

    def plot(self, ax: Any = None) -> Any:
        """Draws the worst 20 demands as bars of minutes a year, and returns the matplotlib axes."""
        name, high = self._rows._columns.name, self.down_high
        bars = [(name(demand), MINUTES_A_YEAR * high[demand], _percent(high[demand])) for demand in self._worst(20)]
        bars = bars or [("no demand has a route", 0, "")]
        return _plots.harms(ax, bars, "minutes down a year, at most", self._counts())

    def to_html(self, path: _output.Destination, *, title: str | None = None, unit: str | None = None) -> None:
        """A self-contained page: the network, shaded by the downtime that links cause, and the worst demands."""
        with _report.opened(path, self.oracle, self._candidates, unit) as page:
            worst, make = self._worst(_report.MOST_LISTED), maker(self.oracle.graph, self._candidates)
            lead = f"None of the routes {page.trips} exists, even when intact."
            if worst:
                minutes = self._minutes(page, self.down_high.item(worst[0]))
                lead = (
                    f"If {self._failing()} at random, the least available of the routes {page.trips} is that of "
                    f"{page.demand_name(worst[0])}: it is cut off{' or late' * page.has_own_limits} for at most "
                    f"{minutes} minutes a year on average."
                )
            demands = [self._demand_row(page, demand, make) for demand in _report.tracing(worst)]
            causes = [
                _report.demand_row(page, make([each], math.nan))
                | {"cells": [percent(self._probabilities.item(each)), percent(min(cause.share, 1))]}
                for each, cause in self._causes(_report.MOST_LISTED).items()
            ]
            n_listed, n_causes = int(np.isfinite(self._rows.intact).sum()), int((self._blame > 0).sum())
            lists = [
                _report.Listing("Least available", ["demand", "available", "min/year"], demands, n_listed),
                _report.Listing("Causes", ["what fails", "chance", "of downtime"], causes, n_causes),
            ]
            title = "How often demands are lost or late" if title is None else title
            page.write(title, lead, self._page_verdict(page), self._caveats(), lists, self._shading(page))

    def _page_verdict(self, page: _report.Page) -> _report.Verdict:
        has_route, noun = np.isfinite(self._rows.intact), page.demand_noun
        if n_late := int(self._rows.late.sum()):
            text = f"The {page.the_limit} does not hold even when intact, for {counted(n_late, noun)}."
            return _report.Verdict("broken", text)
        share = _percent(self.down_high[has_route].max() if has_route.any() else 1)
        promise = f"the {page.the_limit} holds" if page.has_own_limits else "there is a route"
        text = f"Proven: {promise} at least {share} of the time, for each single {noun}"
        if has_route.all():
            return _report.Verdict("unasked", f"{text}.")
        return _report.Verdict("open", f"{text} that has a route when intact.")

    @staticmethod
    def _minutes(page: _report.Page, chance: float) -> str:
        return page.grouped(rounded(MINUTES_A_YEAR * chance, 3))

    def _demand_row(self, page: _report.Page, demand: int, make: Callable[..., Scenario]) -> dict[str, Any]:
        cause, high = self._main_cause(demand), self.down_high.item(demand)
        row = _report.demand_row(page, make([] if cause is None else [cause], math.nan), demand)
        where = "" if cause is None else f"main cause: {row['failed']}"
        cells = [_percent(high), self._minutes(page, high)]
        return row | {"name": page.demand_name(demand), "where": where, "cells": cells}

    def _shading(self, page: _report.Page) -> _report.Shading:
        starts, edges = self._candidates.edges
        minutes = MINUTES_A_YEAR * self._blame / (float(self._rows.volumes.sum()) or 1)
        by_edge = np.bincount(edges, np.repeat(minutes, np.diff(starts).astype(np.intp)), self.oracle.graph.n_edges)
        return _report.Shading(
            "Where a link's failure plays a part", "estimated downtime", "min/year", page.network.by_link(by_edge)
        )

    def _on_map(self) -> tuple[Graph, Any]:
        return self._rows._on_map()

    def _caveats(self) -> list[str]:
        loose = f"Time or memory ran out: wider than the tolerance are {counted(self._n_loose, 'interval')}."
        others = self._rows._columns.caveats() + self._candidates.caveats(self.oracle.graph)
        return [loose, *others] if self._n_loose else others

    def _failing(self) -> str:
        return self._candidates.failing_at_random(self._probabilities)

    def _counts(self) -> str:
        return f"{counted(len(self._rows), 'demand')}; {self._failing()}."

    def _summary(self) -> list[str]:
        largest = self._causes(_CAUSES_SHOWN).values()
        causes = "; ".join(f"{cause.name} {cause.share:.0%}" for cause in largest if cause.share > 0.005)
        return [self._counts(), *[f"Part of the most downtime: {causes}."] * bool(causes), *self._caveats()]

    def _table(self, most_rows: int = 10) -> list[list[str]]:
        rows = [["available", "nines", "min/year", "chance down", "demand", "main cause"]]
        for demand in self._worst(most_rows):
            low, high, cause = self.down_low.item(demand), self.down_high.item(demand), self._main_cause(demand)
            nines = f"{math.floor(10 * abs(math.log10(high))) / 10:.1f}" if high else "all"
            minutes, chance = rounded(MINUTES_A_YEAR * high, 3), f"{rounded(low, 3, down=True)} to {rounded(high, 3)}"
            names = self._rows._columns.name(demand), "" if cause is None else self._name(cause)
            rows.append([_percent(high), nines, minutes, chance, *names])
        if n_more := int(np.isfinite(self._rows.intact).sum()) - len(rows) + 1:
            rows.append(["", "", "", "", f"and {n_more:,} more", ""])
        return rows


def _percent(down: float) -> str:
    return f"{(100 - 100 * Decimal(rounded(down, 3))).normalize():f}%"


class _Rows(Demands):
    def __init__(self, result: AvailabilityResult) -> None:
        super().__init__(result.oracle._columns())
        self._result = result

    def _export(self, rows: slice) -> dict[str, NDArray[Any]]:
        arrays = super()._export(rows)
        del arrays["distance"], arrays["lost"], arrays["late"]
        result, high = self._result, self._result.down_high[rows]
        with np.errstate(divide="ignore"):
            figures = {
                "availability": 1 - high,
                "nines": np.abs(np.log10(high)),
                "minutes_a_year": MINUTES_A_YEAR * high,
            }
        ends = {"down_low": result.down_low[rows], "down_high": high}
        return arrays | ends | figures | {"cause": spread(result._main_causes[rows], result._name)}
