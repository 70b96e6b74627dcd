"""The scenarios that a page lists, with their routes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ... import _output
from ..._core import demands as native
from ..._graph import Graph
from ..._limits import remaining, report
from ..._oracles import DemandOracle, ExactOracle, Oracle
from ..._router import Route, Router
from ..._scenario import asked
from ..._text import number
from .._candidates import for_sweep
from .._jobs import SweepJob
from .._names import increase
from .._scenarios import Scenario
from ._page import sides, write_page

T = TypeVar("T")

MOST_LISTED = 100


class Listing(NamedTuple):
    """The first `scenarios` of `total`, where that is known."""

    heading: str
    scenarios: Sequence[Scenario]
    total: int | None
    trace: Callable[[], dict[str, Any]] | None = None
    """Gives the routes to show, if not those of the oracle's worst pair."""


def write(
    path: _output.Destination,
    oracle: Oracle,
    title: str,
    lines: Sequence[str],
    lists: Sequence[Listing],
    limit: float | None,
) -> None:
    """The page of a sweep or a simulation."""

    def gather() -> tuple[NDArray[np.float64], float, list[dict[str, Any]]]:
        solved = oracle if isinstance(oracle, DemandOracle) else exact(oracle)
        listed = [
            {
                "heading": heading,
                "total": total,
                "rows": [_row(solved, each, limit, trace) for each in tracing(scenarios)],
            }
            for heading, scenarios, total, trace in lists
        ]
        if solved.intact == math.inf or not solved.graph.n_edges:
            return np.empty(0), 0, listed
        return _values_alone(solved), solved.intact, listed

    write_page(path, oracle, title, lines, gather)


def exact(oracle: Oracle) -> ExactOracle:
    """Routes and harm are always exact."""
    if isinstance(oracle, ExactOracle):
        return oracle
    return ExactOracle(oracle.graph, *(side and oracle.graph.labels._take(side) for side in sides(oracle)))


def tracing(scenarios: Sequence[T]) -> Iterator[T]:
    for done, scenario in enumerate(scenarios):
        report("tracing routes", done, len(scenarios))
        yield scenario


def _values_alone(oracle: Oracle) -> NDArray[np.float64]:
    """By edge. Bounds dismiss those that change nothing, as in any sweep."""
    job = SweepJob(oracle, for_sweep(oracle.graph, None, None), 1, None, oracle.intact, None)
    found, values = job.run(job.open(), (0, len(job.candidates)), remaining()), np.zeros(len(job.candidates))
    values[found.numbers], values[found.disconnecting] = found.values, math.inf
    return job.candidates.by_edge(oracle.graph, values)


def _row(oracle: ExactOracle | DemandOracle, scenario: Scenario, limit: float | None, trace: Any) -> dict[str, Any]:
    graph = oracle.graph
    if trace is not None:
        row: dict[str, Any] = trace()
    elif isinstance(oracle, DemandOracle):
        demand = native.longest(oracle._native, asked(graph, scenario.failures, scenario.vertices, None))[1]
        row = demand_row(oracle, scenario, demand)
    else:
        story = oracle.explain(scenario.failures, vertices=scenario.vertices)
        pair = [] if story.intact_distance is None else [story.source, story.target]
        routes = Route(story.intact_distance or 0, story.intact_path, pair), Route(story.value, story.path, pair)
        row = _traced(graph, scenario, pair, *routes) | {"pairsCut": story.unreachable_pairs}
    return row | {
        "value": number(scenario.value) if scenario.value < math.inf else "cut",
        "increase": increase(scenario.value, oracle.intact),
        "isOver": limit is not None and bool(scenario.value > limit),
    }


def pair_row(graph: Graph, scenario: Scenario) -> dict[str, Any]:
    """With the routes of the scenario's own pair."""
    if scenario.source is None:
        return _traced(graph, scenario, [], Route(0, None, None), Route(0, None, None))
    route, pair = Router._without_index(graph).route, (scenario.source, scenario.target)
    return _traced(
        graph, scenario, list(pair), route(*pair), route(*pair, scenario.failures, vertices=scenario.vertices)
    )


def demand_row(oracle: DemandOracle, scenario: Scenario, demand: int | None) -> dict[str, Any]:
    """The two routes of a demand may start or end at different facilities."""
    before = after = Route(0, None, None)
    if demand is not None:
        before, after = oracle.route(demand), oracle.route(demand, scenario.failures, vertices=scenario.vertices)
    stops = after.vertices or before.vertices or []
    return _traced(oracle.graph, scenario, stops[:1] + stops[-1:], before, after)


def _traced(graph: Graph, scenario: Scenario, pair: list[Any], before: Route, after: Route) -> dict[str, Any]:
    def drawn(route: Route) -> dict[str, Any]:
        start = graph.index(route.vertices[0]) if route.vertices else None
        return {"length": number(route.distance), "edges": route.edges, "start": start}

    return {
        "name": scenario._caption or "nothing fails",
        "edges": scenario.failures,
        "vertices": list(map(graph.index, scenario.vertices)),
        "pair": list(map(graph.index, pair)),
        "before": drawn(before),
        "after": drawn(after),
    }
