"""Text for terminals and JSON for programs."""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .._graph import Graph
from .._oracles import Oracle
from .._text import printable, text_table

_OPTIONS = [
    (r"\bweight=None\b", "--weight none"),
    (r"\bdirected=True\b", "--directed"),
    (r"\bdirected=False\b", "--undirected"),
    (r'\b(weight|format|encoding|unreachable)="([\w-]+)"', r"--\1 \2"),
    (r"\bweight=(?=['\d])", "--weight "),
    (r'\bcandidates="links"', "--candidates links"),
    (r"\bUse largest_component\(\)", "Use --largest-component"),
    (r"\b(source|target)=(\d)", r"--\1-column \2"),
    (r"\b(source|target)=(?=[ ,]|$)", r"--\1-column"),
    (r"\b(weight|sheet)=(?=[ ,]|$)", r"--\1"),
    (r"\b(layer|crs|snap)=(?=[ ,;]|$)", r"--\1"),
    (r"\b(layer|crs|snap)=(?=[\"'\d])", r"--\1 "),
    (r"\bmax_distance=", "--max-distance"),
    (r"\bmax_(memory|hours|seconds)\b", r"--max-\1"),
    (r"\braise tolerance\b", "raise --tolerance"),
    (r"\buse ExactOracle\b", "use --method exact"),
]


def in_shell_terms(message: str) -> str:
    """The library's advice names keyword arguments."""
    for keyword, option in _OPTIONS:
        message = re.sub(keyword, option, message)
    return message


def note(message: str) -> None:
    if sys.stderr is not None:
        print(f"ftdiam: {printable(message)}", file=sys.stderr)


def vertex_name(graph: Graph, label: Any) -> str:
    name = graph.labels._alias(graph.index(label))
    return str(label) if name in (None, str(label)) else f"{name} [{label}]"


def edge_name(graph: Graph, id: int) -> str:
    tail, head, _ = graph.edge(id)
    return f"{vertex_name(graph, tail)} {'->' if graph.directed else '--'} {vertex_name(graph, head)}"


def link_names(graph: Graph, edges: Iterable[int]) -> list[Any]:
    """The names of the links that lose one of these edges."""
    return [graph._links.name(first) for first in sorted({graph._links.edges(edge)[0] for edge in edges})]


def alias(graph: Graph, label: Any) -> str | None:
    return None if label is None else graph.labels._alias(graph.index(label))


def print_table(rows: Iterable[Sequence[object]]) -> None:
    print(text_table(rows))


def distance_fields(value: float) -> dict[str, Any]:
    return {"value": value, "disconnected": math.isinf(value)}


def oracle_fields(oracle: Oracle) -> dict[str, Any]:
    facts = {name: getattr(oracle, name) for name in ("intact", "stretch", "sensitivity", "nbytes")}
    return {"oracle": type(oracle).__name__, **facts}


def print_json(fields: Mapping[str, Any]) -> None:
    """Strict JSON in ASCII: infinity is null."""
    print(json.dumps(_strict(fields), allow_nan=False, default=str))


def _strict(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {name: _strict(member) for name, member in value.items()}
    return list(map(_strict, value)) if isinstance(value, (list, tuple)) else value
