"""Lengths, aliases and coordinates from the attributes that graph libraries keep, by the rules of `read`."""

from __future__ import annotations

import math
import reprlib
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import formats as native
from .._graph import Graph, Labels, _inputs
from ..errors import GraphError

Attributes = Mapping[Any, Any]

_COUNT_HOPS = "to count hops, pass weight=None"
_AXES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("x", "y")]


def require_kind(value: object, what: str, *members: str) -> None:
    """By its members, so that the library need not be imported."""
    if not all(hasattr(value, member) for member in members):
        raise GraphError(f"expected {what}, not a {type(value).__module__}.{type(value).__qualname__}")


def pick_length(names: Iterable[Hashable], weight: Any, kind: str) -> Hashable | None:
    """The name that `weight` stands for; `None` for hops."""
    names = list(names)
    if weight is None:
        return None
    if weight != "auto":
        return find_name(names, weight, kind)
    usual = [name for name in names if isinstance(name, str) and name.strip().lower() in native.LENGTH_NAMES]
    if len(usual) > 1:
        raise GraphError(f"several {kind}s could be the length: {_listed(usual)}; pick one with weight=")
    return usual[0] if usual else None


def find_name(names: Sequence[Hashable], name: Any, kind: str) -> Hashable:
    """The exact name, else the only one that differs in case alone."""
    found = [known for known in names if known == name]
    if not found and isinstance(name, str):
        found = [known for known in names if isinstance(known, str) and known.strip().lower() == name.lower()]
    if len(found) > 1:
        raise GraphError(f"{len(found)} {kind}s are named {name!r}")
    if not found:
        others = f"; there are {_listed(names)}" if names else ", nor any other"
        raise GraphError(f"there is no {kind} {name!r}{others}")
    return found[0]


def _listed(names: Sequence[Hashable]) -> str:
    return ", ".join(map(repr, names[:30])) + (", ..." if len(names) > 30 else "")


def attribute_values(edges: Sequence[Attributes], weight: Any) -> tuple[Hashable, list[Any]] | None:
    """The name of the length and its value on every edge, `None` where it is missing."""
    names = dict.fromkeys(name for edge in edges for name in edge)
    name = pick_length(names, weight, "edge attribute") if edges else None
    alike = [known for known in names if any(usual in str(known).lower() for usual in native.LENGTH_NAMES)]
    if name is None and weight == "auto" and alike:
        advice = f"pass weight=None or weight={alike[0]!r}"
        warnings.warn(f"no edge attribute has a usual name for lengths, so hops are counted; {advice}", stacklevel=4)
    return None if name is None else (name, [edge.get(name) for edge in edges])


def checked_lengths(labels: Labels, ends: NDArray[Any], name: Hashable, values: Sequence[Any]) -> list[float]:
    lengths = []
    for id, value in enumerate(values):
        length = _inputs.as_length(value)
        if length is None:
            edge = _inputs.describe_edge(id, *(labels[end] for end in ends[id]))
            fault = f"no {name!r}" if value is None else f"length {reprlib.repr(value)}, which is no number"
            raise GraphError(f"{edge} has {fault}; {_COUNT_HOPS}")
        lengths.append(length)
    return lengths


def assemble(
    labels: Sequence[Hashable],
    vertices: Sequence[Attributes],
    ends: Sequence[Sequence[int]],
    lengths: tuple[Hashable, Sequence[Any]] | None,
    *,
    geo: bool,
    directed: bool,
    keys: Sequence[Hashable] | None = None,
) -> Graph:
    """`vertices` are the attributes by vertex, and `lengths` is what `attribute_values` gives."""
    lowered = [{name.lower(): value for name, value in own.items() if isinstance(name, str)} for own in vertices]
    aliases = [next((own[key] for key in ("label", "name") if isinstance(own.get(key), str)), None) for own in lowered]
    named = Labels(labels, aliases if any(aliases) else None)
    places = np.array([_place(own) for own in lowered], dtype=np.float64).reshape(-1, 2)
    pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
    if geo:
        values = _great_circles(named, places, pairs)
    else:
        values = None if lengths is None else checked_lengths(named, pairs, *lengths)
    core = _inputs.build(named, pairs[:, 0], pairs[:, 1], values, directed)
    return Graph._assemble(core, named, keys, None if np.isnan(places).all() else places)


def _place(attributes: Attributes) -> tuple[float, float]:
    candidates = [(attributes[x], attributes[y]) for x, y in _AXES if x in attributes and y in attributes]
    if isinstance(position := attributes.get("pos"), (tuple, list, np.ndarray)) and len(position) >= 2:
        candidates.append((position[0], position[1]))
    for candidate in candidates:
        x, y = map(_inputs.as_length, candidate)
        if x is not None and y is not None and math.isfinite(x + y):
            return x, y
    return math.nan, math.nan


def _great_circles(labels: Labels, places: NDArray[np.float64], pairs: NDArray[np.int64]) -> list[float] | None:
    is_on_globe = (np.abs(places[:, 0]) <= 360) & (np.abs(places[:, 1]) <= 90)
    for vertex in pairs[~is_on_globe[pairs]][:1].tolist():
        raise GraphError(f'weight="geo" needs a longitude and a latitude, but vertex {labels[vertex]!r} has none')
    return [native.great_circle_km(tail, head) for tail, head in places[pairs].tolist()]
