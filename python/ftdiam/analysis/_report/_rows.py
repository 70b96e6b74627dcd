"""The scenarios that a page lists: what fails, a route before and after, and who suffers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ..._core import demands as native
from ..._limits import report
from ..._model import NO_VERTEX
from ..._oracles import DemandOracle, Demands
from ..._router import Route, Router
from ..._scenario import asked
from ..._text import counted
from .._names import increase
from .._scenarios import Scenario
from ._network import packed
from ._subject import Subject

T = TypeVar("T")
Row: TypeAlias = dict[str, Any]

MOST_LISTED = 100
_MOST_NAMED = 25
_MOST_MARKED = 5000
_LOST, _LATE, _SLOWER = range(3)  # As `STATES` in drawing.js.
_NO_ROUTE = Route(math.inf, None, None)


def tracing(scenarios: Sequence[T]) -> Iterator[T]:
    for done, scenario in enumerate(scenarios):
        report("tracing routes", done, len(scenarios))
        yield scenario


def distance_row(subject: Subject, scenario: Scenario, *, own_pair: bool = False) -> Row:
    """With the routes of the oracle's worst pair, or of the one that the scenario names."""
    oracle, graph, value = subject.solved, subject.network.graph, scenario.value
    failed: dict[str, Any] = {"failures": scenario.failures, "vertices": scenario.vertices}
    pair = [NO_VERTEX if end is None else graph.index(end) for end in (scenario.source, scenario.target)]
    if isinstance(oracle, DemandOracle):
        demand = native.longest(oracle._native, asked(graph, scenario.failures, scenario.vertices, None))[1]
        if own_pair:
            demand = next(iter(np.flatnonzero((subject.demands._columns.pairs == pair).all(axis=1)).tolist()), None)
        row = demand_row(subject, scenario, demand)
    elif own_pair and scenario.source is not None:
        route, ends = Router._without_index(graph).route, (scenario.source, scenario.target)
        row = _traced(subject, scenario, pair, route(*ends), route(*ends, **failed))
    else:
        story = oracle.explain(**failed)
        stops = [] if story.intact_distance is None else [story.source, story.target]
        routes = Route(story.intact_distance or 0, story.intact_path, stops), Route(story.value, story.path, stops)
        row = _traced(subject, scenario, list(map(graph.index, stops)), *routes) | {"cutOff": story.unreachable_pairs}
        if story.unreachable_pairs:
            row["facts"].append(f"Cut apart: {counted(story.unreachable_pairs, 'pair')}.")
    if value == math.inf:
        return row | {"cells": [subject.figure(row["cutOff"])], "isOver": True}
    cells = [subject.figure(value, subject.limit), increase(value, subject.oracle.intact)]
    return row | {"cells": cells, "isOver": subject.limit is not None and bool(value > subject.limit)}


def demand_row(subject: Subject, scenario: Scenario, demand: int | None = None) -> Row:
    """With the routes of this demand, or of the one that suffers most. They may lead to different facilities."""
    oracle, columns = subject.solved, subject.demands._columns
    assert isinstance(oracle, DemandOracle)
    impact = oracle.impact(scenario.failures, vertices=scenario.vertices)
    changed = Demands(columns, impact._distances, impact._changed)
    order = changed._by_harm(len(changed))
    worst = Demands(columns, changed.distances[order], changed.indices[order])
    if demand is None and len(worst):
        demand = worst.indices.item(0)
    if demand is None:
        row = _traced(subject, scenario, [], _NO_ROUTE, _NO_ROUTE)
    else:
        before, after = oracle.route(demand), oracle.route(demand, scenario.failures, vertices=scenario.vertices)
        stops = after.vertices or before.vertices or []
        pair = list(map(oracle.graph.index, stops[:1] + stops[-1:]))
        row = _traced(subject, scenario, pair, before, after, columns.limits.item(demand))
    row["facts"] += _totals(subject, worst, impact.delay)
    return row | {"cutOff": impact.lost, "victims": _victims(subject, worst), "marks": _marks(worst)}


def _totals(subject: Subject, changed: Demands, delay: float) -> list[str]:
    def among(chosen: Any) -> str:
        volume = f" (volume {subject.figure(changed.volumes[chosen].sum())})" * subject.has_volumes
        return counted(int(chosen.sum()), subject.demand_noun) + volume

    states = {"Lost": changed.lost, "Late": changed.late, "Only slower": ~(changed.lost | changed.late)}
    facts = [f"{state}: {among(chosen)}." for state, chosen in states.items() if chosen.any()]
    if n_late := int(subject.demands.late.sum() - (changed.intact > changed.limits).sum()):
        facts.append(f"Unchanged, but late anyway: {n_late:,}.")
    if delay > 0:
        facts.append(f"Total delay: {subject.delay(delay)}.")
    return facts or [f"No {subject.demand_noun} is any worse off."]


def _victims(subject: Subject, worst: Demands) -> Row:
    rows = []
    for demand in worst[:_MOST_NAMED]:
        intact, distance, _ = map(subject.grouped, demand._lengths())
        ends = [end for end in worst._columns.pairs[demand.index].tolist() if end != NO_VERTEX]
        volume = [subject.figure(demand.volume)] if subject.has_volumes else []
        cells = [*volume, intact, "no route" if demand.lost else distance]
        state = "lost" if demand.lost else "late" if demand.late else "slower"
        rows.append({"name": subject.demand_name(demand.index), "state": state, "cells": cells, "ends": ends})
    columns = [subject.demand_noun, *["volume"] * subject.has_volumes, *map(subject.headed, ("before", "after"))]
    return {"columns": columns, "rows": rows, "total": len(worst)}


def _marks(worst: Demands) -> Row:
    """The ends of the demands, each in the worst state of any of its own, and sized by the volume in that state."""
    ends = worst._columns.pairs[worst.indices].ravel()
    is_place = ends != NO_VERTEX
    states = np.repeat(np.where(worst.lost, _LOST, np.where(worst.late, _LATE, _SLOWER)), 2)[is_place]
    vertices, firsts, owners = np.unique(ends[is_place], return_index=True, return_inverse=True)
    volumes = np.bincount(owners, np.repeat(worst.volumes, 2)[is_place] * (states == states[firsts][owners]))
    kept = np.argsort(firsts)[:_MOST_MARKED]
    # Equal volumes get small marks, so that a whole district of them stays legible.
    sizes = np.sqrt(volumes[kept] / (volumes.max() or 1)) * 255 if len(set(volumes.tolist())) > 1 else 0 * kept + 64
    marks = {"vertices": vertices[kept], "states": states[firsts][kept], "sizes": sizes.astype(np.uint8)}
    return {name: packed(values) for name, values in marks.items()} | {"total": len(vertices)}


def _traced(
    subject: Subject, scenario: Scenario, pair: list[int], before: Route, after: Route, limit: float | None = None
) -> Row:
    network = subject.network

    def drawn(route: Route) -> Row | None:
        if route.edges is None or not route.vertices:
            return None
        start, links = network.graph.index(route.vertices[0]), packed(network.link_of[route.edges])
        return {"length": subject.length(route.distance, limit), "links": links, "start": start}

    parts = [network.describe(subject.candidates, member) for member in scenario._members]
    return {
        "name": ", ".join(name for name, _ in parts) or "nothing fails",
        "where": "; ".join(where for _, where in parts if where),
        "failed": subject.name(scenario),
        "links": np.unique(network.link_of[list(scenario.failures)]).tolist(),
        "vertices": list(map(network.graph.index, scenario.vertices)),
        "pair": pair,
        "before": drawn(before),
        "after": drawn(after),
        "facts": [],
    }
