"""What a simulation found."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _extras, _output
from .._checks import whole_number
from .._graph import Graph
from .._text import counted, number, plural, rounded
from ..errors import QueryError
from . import _plots, _report
from ._jobs import SimulationJob
from ._names import increase
from ._result import Result
from ._scenarios import Scenario, maker
from ._statistics import Estimate, checked_limit, estimate, percent

_QUANTILES = (0.5, 0.9, 0.95, 0.99, 0.999, 1.0)
_MOST_REDRAWN = 20_000


class SimulationResult(Result):
    """The values of random scenarios. One that disconnects has the value `inf`, and so exceeds every limit."""

    values: NDArray[np.float64]
    """By sample; read-only."""

    _NUMERIC_COLUMNS = 3

    def __init__(self, job: SimulationJob, values: NDArray[np.float64]) -> None:
        values.flags.writeable = False
        self._job, self.oracle, self.seed, self.values = job, job.oracle, job.seed, values
        self.n_samples, self.n_disconnecting = len(values), int(np.isinf(values).sum())

    @property
    def disconnection(self) -> Estimate:
        """The chance that some source cannot reach some target, with its 95% confidence interval."""
        return estimate(self.n_disconnecting, self.n_samples)

    def exceedance(self, limit: float, *, confidence: float = 0.95) -> Estimate:
        """The chance of a value above `limit`, or of a disconnection, with its confidence interval."""
        within = int(self._sorted.searchsorted(checked_limit(limit), "right"))
        return estimate(max(self.n_samples - within, self.n_disconnecting), self.n_samples, confidence)

    @overload
    def quantile(self, q: float) -> float: ...
    @overload
    def quantile(self, q: ArrayLike) -> NDArray[np.float64]: ...
    def quantile(self, q: Any) -> Any:
        """The least value that a share `q` of the samples do not exceed; `inf` if more than `1 - q` disconnect."""
        shares = np.asarray(q)
        if shares.dtype.kind not in "fiu" or not ((shares >= 0) & (shares <= 1)).all():
            raise QueryError(f"q must be from 0 to 1, not {q!r}")
        # 0.07 * 100 is a little over 7.
        counts = np.ceil(shares.astype(float) * self.n_samples * (1 - 2**-50)).astype(np.int64)
        found = self._sorted[np.maximum(counts, 1) - 1]
        return found if shares.ndim else float(found)

    def scenario(self, sample: int) -> Scenario:
        """What failed in one sample, which is drawn again."""
        return next(self._scenarios([whole_number(sample, "sample", most=self.n_samples - 1, error=QueryError)]))

    def to_pandas(self) -> Any:
        """A data frame with a row for each sample, and the columns value and disconnected."""
        columns = {"value": self.values, "disconnected": np.isinf(self.values)}
        return _extras.require("pandas", "to_pandas", "pandas").DataFrame(columns).rename_axis("sample")

    def to_csv(self, path: _output.Destination) -> None:
        """The columns sample and value, to a path or an open file."""
        _output.write_csv(path, ("sample", "value"), enumerate(map(float, self.values)))

    def to_json(self, path: _output.Destination, *, limit: float | None = None, values: bool = True) -> None:
        """The statistics, the chance of exceeding a `limit`, and unless told not to all `values`. `inf` is null."""
        fields: dict[str, Any] = {
            "n_samples": self.n_samples,
            "n_disconnecting": self.n_disconnecting,
            "seed": self.seed,
            **self._json_head(),
            "disconnection": self.disconnection._asdict(),
            "quantiles": ({"q": q, **_output.json_value(self.quantile(q))} for q in _QUANTILES),
        }
        if limit is not None:
            fields["exceedance"] = self.exceedance(limit)._asdict()
            fields["limit"] = _output.json_value(float(limit))["value"]
        if values:
            fields["values"] = (value if value < math.inf else None for value in map(float, self.values))
        _output.write_json(path, fields)

    def plot(self, ax: Any = None) -> Any:
        """Draws the chance of exceeding each value, and returns the matplotlib axes."""
        return _plots.exceedance(ax, self._sorted, self.oracle, self._counts())

    def to_html(
        self,
        path: _output.Destination,
        *,
        title: str | None = None,
        limit: float | None = None,
        unit: str | None = None,
    ) -> None:
        """A self-contained page: the chance of a breach, the network, and the routes of the worst samples."""
        candidates, order = self._job.candidates, np.argsort(-self.values, kind="stable")
        with _report.opened(path, self.oracle, candidates, unit, limit) as page:
            worst, cuts = self._distinct(order[self.n_disconnecting :]), self._distinct(order[: self.n_disconnecting])
            lead = f"In {counted(self.n_samples, 'sample')} where {self._failing()} at random, "
            if worst:
                lead += f"the longest distance {page.trips} {page.growth(worst[0])}."
                share = percent(self.disconnection.probability)
                lead += f" That leaves out the {share} in which some pair has no route." * bool(cuts)
            else:
                lead += "some pair is always left without a route."
            quantiles = ", ".join(f"{100 * q:g}% {page.length(self.quantile(q))}" for q in _QUANTILES)
            notes = [f"Quantiles: {quantiles}.", self._disconnection_line(), f"Seed {self.seed}.", *self._caveats()]
            title = f"If {plural(candidates.noun)} fail at random" if title is None else title
            lists = [page.worst(worst), page.disconnecting(cuts)]
            page.write(title, lead, self._page_verdict(page), notes, lists, _report.by_distance(page))

    def _page_verdict(self, page: _report.Page) -> _report.Verdict:
        if page.limit is None:
            return _report.NO_LIMIT
        chance = self.exceedance(page.limit)
        if not chance.probability:
            risk = f"with 95% confidence, the chance of a breach is at most {percent(chance.high)}"
            return _report.Verdict("open", f"No sample broke the {page.the_limit}. That is no proof: {risk}.")
        text = (
            f"The {page.the_limit} {'may be' if self.upper_bounds else 'is'} broken in {percent(chance.probability)} "
            f"of the samples (95% interval: {percent(chance.low, down=True)} to {percent(chance.high)})."
        )
        return _report.Verdict("open" if self.upper_bounds and not self.n_disconnecting else "broken", text)

    def _on_map(self) -> tuple[Graph, Any]:
        return self.oracle.graph, self._scenarios(range(self.n_samples))

    def _without_pairs(self) -> str | None:
        return self._job.candidates.without_pairs(self.oracle, None, self._job.probabilities > 0)

    @cached_property
    def _sorted(self) -> NDArray[np.float64]:
        return np.sort(self.values)

    def _scenarios(self, samples: Iterable[int]) -> Iterator[Scenario]:
        core, make = self._job.open(), maker(self.oracle.graph, self._job.candidates)
        return (make(core.members(sample), self.values.item(sample)) for sample in samples)

    def _distinct(self, samples: NDArray[np.intp]) -> list[Scenario]:
        found: dict[Scenario, None] = {}
        for scenario in self._scenarios(samples[:_MOST_REDRAWN].tolist()):
            found[scenario] = None
            if len(found) == _report.MOST_LISTED:
                break
        return list(found)

    def _failing(self) -> str:
        return self._job.candidates.failing_at_random(self._job.probabilities)

    def _counts(self, limit: float | None = None) -> str:
        intact = rounded(self.oracle.intact, beside=limit)
        return f"{counted(self.n_samples, 'sample')} (seed {self.seed}); {self._failing()}. Intact: {intact}."

    def _disconnection_line(self) -> str:
        return f"Chance of disconnection, with 95% interval: {self.disconnection}."

    def _summary(self, limit: float | None = None) -> list[str]:
        lines = [self._counts(limit), self._disconnection_line()]
        if limit is not None:
            chance = self.exceedance(limit)
            lines.append(f"Chance of that or of a value above {number(float(limit))}: {chance}.")
        return lines + self._caveats()

    def _table(self, most_rows: int = 10, limit: float | None = None) -> list[list[str]]:
        rows = [["quantile", "at most" if self.upper_bounds else "value", "increase"]]
        for q in _QUANTILES:
            value = self.quantile(q)
            rows.append([f"{100 * q:g}%", rounded(value, beside=limit), increase(value, self.oracle.intact)])
        return rows
