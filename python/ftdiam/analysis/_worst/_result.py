"""What `worst_case` found."""

from __future__ import annotations

import math
from typing import Any

from ... import _output
from ..._graph import Graph
from ..._model import Link
from ..._oracles import DemandOracle
from ..._text import counted, rounded
from .. import _plots, _report
from .._names import increase
from .._result import Result
from .._scenarios import maker, scenario_frame, write_scenarios
from ._hunt import Hunt


class WorstCase(Result):
    """An attack: what fails, as in a `Scenario`, and the pair that it puts `value` apart."""

    value: float
    """The largest finite distance that was found; 0 if no pair has a route."""
    failures: tuple[int, ...]
    """Edge ids, rising. Without any one of the candidates that fail, the pair would be closer."""
    proven: bool
    """Whether the search came to its end. Then no attack is worse, and no cut is smaller."""
    upper_bound: float
    """No attack gives a finite distance above this."""
    cut: tuple[Any, ...] | None
    """A smallest set of at most `k` candidates that leaves a pair without a route: edge ids, `Link`s, vertices or
    the names of groups. It is empty if a pair has none when intact, and `None` if there is no such set."""

    _NUMERIC_COLUMNS = 2

    def __init__(self, hunt: Hunt, k: int) -> None:
        self.oracle, self.k, self._candidates, self._pair = hunt.oracle, k, hunt.candidates, list(hunt.best.pair)
        self.proven, self._is_value_proven = hunt.is_value_proven and hunt.is_cut_known, hunt.is_value_proven
        make, self.upper_bound = maker(self.oracle.graph, hunt.candidates), hunt.upper
        worst = make(hunt.best.members, hunt.best.value, hunt.best.pair)
        self.value, self.name, self.source, self.target = worst.value, worst.name, worst.source, worst.target
        self.failures, self.vertices = worst.failures, worst.vertices
        self.groups, self.links = worst.groups, worst.links
        self.cut = None if hunt.cut is None else tuple(map(self._named, hunt.cut))
        self._scenarios = [worst] if hunt.cut is None else [worst, make(hunt.cut, math.inf)]
        self._is_cut_known = hunt.is_cut_known

    def _named(self, candidate: int) -> Any:
        graph, candidates = self.oracle.graph, self._candidates
        described = candidates.describe(graph, candidate)
        if candidate < len(candidates.groups):
            return candidates.groups[candidate]
        if not described.edges:
            return graph.labels[described.vertices[0]]
        return Link(graph._links.name(described.edges[0])) if candidates.is_link[candidate] else described.edges[0]

    def to_pandas(self) -> Any:
        """A row for the attack, and one with the value `inf` for the cut, in the columns of a sweep's ranking."""
        return scenario_frame(self._scenarios)

    def to_csv(self, path: _output.Destination) -> None:
        """The same, to a path or an open file."""
        write_scenarios(path, self._scenarios)

    def to_json(self, path: _output.Destination) -> None:
        """The fields of the attack and the bound; and under `cut`, null or the same fields for the cut."""
        worst, *cut = (scenario._as_json() for scenario in self._scenarios)
        facts = {"k": self.k, "n_candidates": len(self._candidates), "intact": self._json_head()["intact"]}
        facts |= {"proven": self.proven, "upper_bound": self.upper_bound}
        _output.write_json(path, worst | facts | {"cut": cut[0] if cut else None})

    def plot(self, ax: Any = None) -> Any:
        """Draws the attack as a bar, beside the intact value and an unproven bound, and returns the matplotlib axes."""
        limit = None if self._is_value_proven else self.upper_bound
        return _plots.ranking(ax, self._scenarios[:1], self.oracle, limit, self._summary()[0], "upper bound")

    def to_html(
        self,
        path: _output.Destination,
        *,
        title: str | None = None,
        limit: float | None = None,
        unit: str | None = None,
    ) -> None:
        """A self-contained page: whether `limit` is proven, the network, the attack with its routes, and the cut."""
        with _report.opened(path, self.oracle, self._candidates, unit, limit) as page:
            (worst, *cuts), noun = self._scenarios, self._candidates.noun
            proof = "It is proven that no route that is left is longer."
            if not self._is_value_proven:
                proof = f"Time ran out, so the worst may be up to {page.length(self.upper_bound)}."
            lead = (
                f"If {page.failing(self.k, 'up to')}, the longest distance {page.trips} "
                f"{page.growth(worst, self._is_value_proven)}. {proof} {self._cut_line()}"
            )
            lists = [page.worst([worst], own_pairs=True), page.disconnecting(cuts)]
            title = f"The worst of up to {counted(self.k, noun)}" if title is None else title
            page.write(title, lead, self._page_verdict(page), self._caveats(), lists, _report.by_distance(page))

    def _breaks(self, limit: float) -> bool:
        return self.cut is not None or self.value > limit

    def _proves(self, limit: float) -> bool:
        return self._is_cut_known and self.cut is None and self.upper_bound <= limit

    def _page_verdict(self, page: _report.Page) -> _report.Verdict:
        if page.limit is None:
            return _report.NO_LIMIT
        if self._breaks(page.limit):
            fault = "the worst case is above it" if self.value > page.limit else "a pair can be left without a route"
            return _report.Verdict("broken", f"The {page.the_limit} is broken: {fault}.")
        if self._proves(page.limit):
            return _report.Verdict("holds", f"The {page.the_limit} holds in every such scenario.")
        return _report.Verdict("open", f"The {page.the_limit} is not proven: time ran out.")

    def _on_map(self) -> tuple[Graph, Any]:
        return self.oracle.graph, self._scenarios

    def _caveats(self) -> list[str]:
        apart = self.oracle.demands._columns.caveats() if isinstance(self.oracle, DemandOracle) else []
        return apart + self._candidates.caveats(self.oracle.graph)

    def _summary(self, limit: float | None = None) -> list[str]:
        among, value = self._candidates.counted, rounded(self.value, beside=limit)
        verdict = (
            f"is {value}, proven"
            if self._is_value_proven
            else f"is from {value} to {rounded(self.upper_bound, beside=limit)}; time ran out"
        )
        lead = f"Under up to {self.k:,} of {among}, the largest finite distance {verdict}."
        return [lead, self._cut_line(), *self._caveats()]

    def _cut_line(self) -> str:
        noun = self._candidates.noun
        if self.cut:
            return f"It takes {counted(len(self.cut), noun)} to cut a pair apart."
        if self.cut is not None:
            return "A pair has no route even when intact."
        if self._is_cut_known:
            return f"It takes more than {counted(self.k, noun)} to cut a pair apart."
        return "Time ran out before a cut was found or ruled out."

    def _table(self, most_rows: int = 10, limit: float | None = None) -> list[list[str]]:
        graph, (worst, *cuts) = self.oracle.graph, self._scenarios
        pair = graph.labels._trip_name(self._pair)
        value, growth = rounded(self.value, beside=limit), increase(self.value, self.oracle.intact)
        return [
            ["value", "increase", "failed", "worst pair"],
            [value, growth, worst._caption or "nothing", pair],
            *(["inf", "", cut._caption, ""] for cut in cuts if self.cut),
        ]
