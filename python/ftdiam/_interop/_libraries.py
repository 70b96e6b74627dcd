"""NetworkX, igraph and rustworkx."""

from __future__ import annotations

import math
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._model import Column, Labels, Parts
from .._model._inputs import Options, as_length
from .._model._rows import LON_LAT, LON_LAT_NAMES, objects
from .._text import valid_unicode
from ._assembly import assemble, given_lengths, is_array, plain, require_kind

Attributes = Mapping[Any, Any]

_AXES = [*LON_LAT_NAMES, ("x", "y")]


def from_networkx(graph: Any, weight: Any) -> Parts:
    require_kind(graph, "a NetworkX graph", "adj", "nodes", "is_multigraph")
    if any(zone is True for _, zone in graph.nodes(data="zone")):
        warnings.warn("routes will pass through the nodes marked zone=True; only read keeps TNTP zones", stacklevel=3)
    index = {node: position for position, node in enumerate(graph)}
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    if callable(weight):
        weight = objects(_unless_hidden(weight(edge[0], edge[1], edge[-1])) for edge in edges)
    keys = [Column("key", objects(edge[2] for edge in edges))] if graph.is_multigraph() else []
    columns, options = _measured(keys + _columns([edge[-1] for edge in edges]), weight, len(edges))
    nodes = [attributes for _, attributes in graph.nodes(data=True)]
    labels, places = _vertices(list(map(plain, index)), nodes, graph.graph.get("crs"))
    ends = [(index[edge[0]], index[edge[1]]) for edge in edges]
    return assemble(labels, ends, columns, "arcs" if graph.is_directed() else "edges", options, **places)


def _unless_hidden(length: Any) -> Any:
    """A weight function of NetworkX hides an edge by returning None."""
    return math.inf if length is None else length


def from_igraph(graph: Any, weight: Any) -> Parts:
    require_kind(graph, "an igraph graph", "vs", "es", "get_edgelist")
    names = _as_labels(graph.vs["name"]) if "name" in graph.vs.attributes() else None
    labels, places = _vertices(names or range(graph.vcount()), [vertex.attributes() for vertex in graph.vs])
    columns = [_column(name, graph.es[name]) for name in graph.es.attributes()]
    columns, options = _measured(columns, weight, graph.ecount())
    orientation = "arcs" if graph.is_directed() else "edges"
    return assemble(labels, graph.get_edgelist(), columns, orientation, options, **places)


def from_rustworkx(graph: Any, weight: Any) -> Parts:
    require_kind(graph, "a rustworkx graph", "node_indices", "weighted_edge_list")
    indices, payloads = list(graph.node_indices()), list(graph.nodes())
    position = {index: position for position, index in enumerate(indices)}
    edges = list(graph.weighted_edge_list())
    if callable(weight):
        weight = objects(weight(payload) for _, _, payload in edges)
    columns, options = _measured(_columns([_attributes(edge[2], "weight") for edge in edges]), weight, len(edges))
    labels, places = _vertices(_as_labels(payloads) or indices, [_attributes(payload, "name") for payload in payloads])
    ends = [(position[tail], position[head]) for tail, head, _ in edges]
    return assemble(labels, ends, columns, "arcs" if hasattr(graph, "in_degree") else "edges", options, **places)


def _attributes(payload: Any, name: str) -> Attributes:
    return payload if isinstance(payload, Mapping) else {} if payload is None else {name: payload}


def _as_labels(names: Sequence[Any]) -> list[Hashable] | None:
    """The names, if they tell all vertices apart."""
    try:
        are_distinct = len(set(names) - {None}) == len(names)
    except TypeError:
        return None
    return list(map(plain, names)) if are_distinct else None


def _column(name: Hashable, values: list[Any]) -> Column:
    return Column(name, np.array(values) if set(map(type, values)) in ({float}, {bool}) else objects(values))


def _columns(edges: Sequence[Attributes]) -> list[Column]:
    names = dict.fromkeys(name for edge in edges for name in edge)
    return [_column(name, [edge.get(name) for edge in edges]) for name in names]


def _measured(columns: list[Column], weight: Any, n_edges: int) -> tuple[list[Column], Options]:
    """With the lengths among the columns, if they were given as such."""
    if is_array(weight):
        return [*columns, given_lengths(weight, n_edges)], Options(weight=len(columns))
    names = [column.name for column in columns]
    if weight not in (None, "auto", "geo") and weight in names:
        return columns, Options(weight=names.index(weight))
    return columns, Options(weight=None if weight is None else valid_unicode(weight))


def _vertices(
    labels: Sequence[Hashable], vertices: Sequence[Attributes], crs: Any = None
) -> tuple[Labels, dict[str, Any]]:
    """The labels with their aliases, and the coordinates with their system."""
    lowered = [{name.lower(): value for name, value in own.items() if isinstance(name, str)} for own in vertices]
    aliases = [next((own[key] for key in ("label", "name") if isinstance(own.get(key), str)), None) for own in lowered]
    places = np.array([_place(own) for own in lowered], dtype=np.float64).reshape(-1, 2)
    is_globe = any(x in own and y in own for own in lowered for x, y in LON_LAT_NAMES)
    placement = {"coordinates": places, "crs": LON_LAT if is_globe else crs}
    return Labels(labels, aliases if any(aliases) else None), placement


def _place(attributes: Attributes) -> tuple[float, float]:
    candidates = [(attributes[x], attributes[y]) for x, y in _AXES if x in attributes and y in attributes]
    if isinstance(position := attributes.get("pos"), (tuple, list, np.ndarray)) and len(position) >= 2:
        candidates.append((position[0], position[1]))
    for candidate in candidates:
        x, y = map(as_length, candidate)
        if x is not None and y is not None and math.isfinite(x + y):
            return x, y
    return math.nan, math.nan
