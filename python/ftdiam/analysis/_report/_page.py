"""Gathers what the page shows. All of it goes in as JSON, which the script only ever sets as text."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import math
from collections.abc import Sequence
from importlib import resources
from string import Template
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._core.run import Limits
from ..._limits import limits, report
from ..._oracles import ExactOracle, Oracle
from ..._text import number
from .. import _output
from .._candidates import for_sweep
from .._jobs import SweepJob
from .._names import increase, vertex_name
from .._scenarios import Scenario
from ._places import places

MOST_LISTED = 100


class Listing(NamedTuple):
    """The first `scenarios` of `total`, where that is known."""

    heading: str
    scenarios: Sequence[Scenario]
    total: int | None


def write(
    path: _output.Destination,
    oracle: Oracle,
    title: str,
    lines: Sequence[str],
    lists: Sequence[Listing],
    limit: float | None,
) -> None:
    with _output.writing(path) as file, limits() as allowed:
        solved = exact(oracle)
        data = {
            "lines": lines,
            **_network(oracle, allowed),
            "harm": _harm(solved, allowed),
            "lists": [_listing(solved, listing, limit) for listing in lists],
        }
        text = json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
        style, script, page = (_asset(name) for name in ("page.css", "page.js", "page.html"))
        # The page may load nothing, and run nothing but its own script.
        policy = f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'; img-src data:"
        parts = {"policy": policy, "title": html.escape(str(title)), "style": style, "data": text, "script": script}
        file.write(Template(page).substitute(parts))


def _asset(name: str) -> str:
    return (resources.files("ftdiam.analysis._report") / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _packed(values: ArrayLike, dtype: str) -> str:
    return base64.b64encode(np.asarray(values).astype("<" + dtype).tobytes()).decode()


def exact(oracle: Oracle) -> ExactOracle:
    """Routes and harm are always exact."""
    if isinstance(oracle, ExactOracle):
        return oracle
    labels = oracle.graph.labels
    return ExactOracle(oracle.graph, *(side and [labels[index] for index in side] for side in _sides(oracle)))


def _sides(oracle: Oracle) -> list[list[int] | None]:
    """The indices of the sources and targets; `None` for all."""
    n = oracle.graph.n_vertices
    return [None if len(side) == n else side.tolist() for side in oracle._native.terminals()]


def _network(oracle: Oracle, allowed: Limits) -> dict[str, Any]:
    graph = oracle.graph
    (tails, heads, lengths), (points, is_map) = graph.to_arrays(), places(graph, allowed)
    sources, targets = (side or [] for side in _sides(oracle))
    return {
        "names": [vertex_name(graph, index) for index in range(graph.n_vertices)],
        "points": _packed(points, "f4"),
        "isMap": is_map,
        "directed": graph.directed,
        "ends": _packed(np.column_stack([tails, heads]), "u4"),
        "lengths": _packed(lengths, "f8"),
        "sources": sources,
        "targets": targets,
    }


def _harm(exact: ExactOracle, allowed: Limits) -> dict[str, Any]:
    """The edges whose failure alone raises the value or disconnects. Bounds dismiss the others, as in any sweep."""
    if exact.intact == math.inf or not exact.graph.n_edges:
        return {"intact": 0, "edges": "", "values": "", "cuts": ""}
    job = SweepJob(exact, for_sweep(exact.graph, None, None), 1, None, exact.intact, None)
    found = job.run(job.open(), (0, len(job.candidates)), allowed)
    # The second arc of a two-way row comes after all rows, and takes the shade of its first.
    value_of_row = np.zeros(exact.graph.n_edges)
    value_of_row[found.numbers], value_of_row[found.disconnecting] = found.values, math.inf
    is_second = np.arange(exact.graph.n_edges) >= len(job.candidates)
    values = (
        np.where(is_second, value_of_row[exact.graph._native.twins()], value_of_row)
        if is_second.any()
        else value_of_row
    )
    raising = np.flatnonzero((values > 0) & (values < math.inf))
    raising = raising[np.argsort(-values[raising], kind="stable")]
    return {
        "intact": exact.intact,
        "edges": _packed(raising, "u4"),
        "values": _packed(values[raising], "f8"),
        "cuts": _packed(np.flatnonzero(values == math.inf), "u4"),
    }


def _listing(exact: ExactOracle, listing: Listing, limit: float | None) -> dict[str, Any]:
    rows = []
    for done, scenario in enumerate(listing.scenarios):
        report("tracing routes", done, len(listing.scenarios))
        rows.append(_row(exact, scenario, limit))
    return {"heading": listing.heading, "total": listing.total, "rows": rows}


def _row(exact: ExactOracle, scenario: Scenario, limit: float | None) -> dict[str, Any]:
    graph, explained = exact.graph, exact.explain(scenario.failures, vertices=scenario.vertices)
    has_pair = explained.intact_distance is not None
    return {
        "name": scenario._caption or "nothing fails",
        "value": number(scenario.value) if scenario.value < math.inf else "cut",
        "increase": increase(scenario.value, exact.intact),
        "isOver": limit is not None and bool(scenario.value > limit),
        "edges": scenario.failures,
        "vertices": [graph.index(label) for label in scenario.vertices],
        "pair": [graph.index(explained.source), graph.index(explained.target)] if has_pair else [],
        "before": {"length": number(explained.intact_distance or 0), "edges": explained.intact_path},
        "after": {"length": number(explained.value), "edges": explained.path},
        "pairsCut": explained.unreachable_pairs,
    }
