"""Gathers what the page shows. All of it goes in as JSON, which the script only ever sets as text."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import math
from collections.abc import Callable, Sequence
from importlib import resources
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _output
from ..._core.run import Limits
from ..._limits import limits
from ..._oracles import Oracle
from .._names import vertex_name
from ._places import places


def write_page(
    path: _output.Destination,
    oracle: Oracle,
    title: str,
    lines: Sequence[str],
    gather: Callable[[], tuple[NDArray[np.float64], float, list[dict[str, Any]]]],
) -> None:
    """`gather` gives the value when each edge fails alone, the value without failures, and the lists of scenarios."""
    with _output.writing(path) as file, limits() as allowed:
        values, intact, lists = gather()
        data = {"lines": lines, **_network(oracle, allowed), "harm": _harm(values, intact), "lists": lists}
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


def sides(oracle: Oracle) -> list[list[int] | None]:
    """The indices of the sources and targets; `None` for all."""
    n = oracle.graph.n_vertices
    return [None if len(side) == n else side.tolist() for side in oracle._native.terminals()]


def _network(oracle: Oracle, allowed: Limits) -> dict[str, Any]:
    graph = oracle.graph
    (tails, heads, lengths), (points, is_map) = graph.to_arrays(), places(graph, allowed)
    sources, targets = (side or [] for side in sides(oracle))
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


def _harm(values: NDArray[np.float64], intact: float) -> dict[str, Any]:
    raising = np.flatnonzero((values > intact) & (values < math.inf))
    raising = raising[np.argsort(-values[raising], kind="stable")]
    return {
        "intact": intact,
        "edges": _packed(raising, "u4"),
        "values": _packed(values[raising], "f8"),
        "cuts": _packed(np.flatnonzero(values == math.inf), "u4"),
    }
