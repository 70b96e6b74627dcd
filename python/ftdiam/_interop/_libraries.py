"""NetworkX, igraph and rustworkx."""

from __future__ import annotations

import math
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._graph import Graph
from ._attributes import assemble, attribute_values, require_kind


def from_networkx(graph: Any, weight: Any) -> Graph:
    require_kind(graph, "a NetworkX graph", "adj", "nodes", "is_multigraph")
    if any(zone is True for _, zone in graph.nodes(data="zone")):
        warnings.warn("routes will pass through the nodes marked zone=True; only read keeps TNTP zones", stacklevel=3)
    index = {node: position for position, node in enumerate(graph)}
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    if callable(weight):
        lengths: Any = "length", [_unless_hidden(weight(edge[0], edge[1], edge[-1])) for edge in edges]
    else:
        lengths = None if weight == "geo" else attribute_values([edge[-1] for edge in edges], weight)
    return assemble(
        [_plain(node) for node in index],
        [attributes for _, attributes in graph.nodes(data=True)],
        [(index[edge[0]], index[edge[1]]) for edge in edges],
        lengths,
        geo=weight == "geo",
        directed=graph.is_directed(),
        keys=[edge[2] for edge in edges] if graph.is_multigraph() else None,
    )


def _unless_hidden(length: Any) -> Any:
    """A weight function of NetworkX hides an edge by returning None."""
    return math.inf if length is None else length


def _plain(label: Any) -> Any:
    return label.item() if isinstance(label, (np.number, np.str_)) else label


def _as_labels(names: Sequence[Any]) -> list[Hashable] | None:
    """The names, if they tell all vertices apart."""
    try:
        are_distinct = len(set(names) - {None}) == len(names)
    except TypeError:
        return None
    return [_plain(name) for name in names] if are_distinct else None


def from_igraph(graph: Any, weight: Any) -> Graph:
    require_kind(graph, "an igraph graph", "vs", "es", "get_edgelist")
    names = _as_labels(graph.vs["name"]) if "name" in graph.vs.attributes() else None
    return assemble(
        names or range(graph.vcount()),
        [vertex.attributes() for vertex in graph.vs],
        graph.get_edgelist(),
        None if weight == "geo" else attribute_values([edge.attributes() for edge in graph.es], weight),
        geo=weight == "geo",
        directed=graph.is_directed(),
    )


def from_rustworkx(graph: Any, weight: Any) -> Graph:
    require_kind(graph, "a rustworkx graph", "node_indices", "weighted_edge_list")
    indices, payloads = list(graph.node_indices()), list(graph.nodes())
    position = {index: position for position, index in enumerate(indices)}
    edges = list(graph.weighted_edge_list())
    data = [payload for _, _, payload in edges]
    if callable(weight):
        lengths: Any = "length", [weight(payload) for payload in data]
    else:
        lengths = None if weight == "geo" else attribute_values([_attributes(own, "weight") for own in data], weight)
    return assemble(
        _as_labels(payloads) or indices,
        [_attributes(payload, "name") for payload in payloads],
        [(position[tail], position[head]) for tail, head, _ in edges],
        lengths,
        geo=weight == "geo",
        directed=hasattr(graph, "in_degree"),
    )


def _attributes(payload: Any, name: str) -> Mapping[Any, Any]:
    return payload if isinstance(payload, Mapping) else {} if payload is None else {name: payload}


def to_networkx(graph: Graph) -> Any:
    try:
        import networkx
    except ImportError as error:
        raise ImportError("to_networkx needs NetworkX: pip install networkx") from error

    labels = graph.labels
    tails, heads, lengths = (array.tolist() for array in graph.to_arrays())
    pairs = [pair if graph.directed else frozenset(pair) for pair in zip(tails, heads, strict=True)]
    # Arcs that were read as undirected can share their key.
    keys = graph._keys if graph._keys and len(set(zip(pairs, graph._keys, strict=True))) == len(pairs) else None
    is_multigraph = keys is not None or len(set(pairs)) < len(pairs)
    result = getattr(networkx, "Multi" * is_multigraph + "Di" * graph.directed + "Graph")()

    for index, label in enumerate(labels):
        attributes: dict[str, Any] = {"zone": True} if index < graph._n_zones else {}
        if (alias := labels._alias(index)) is not None:
            attributes["name"] = alias
        if graph._coordinates is not None and not np.isnan(graph._coordinates[index]).any():
            attributes["pos"] = tuple(graph._coordinates[index].tolist())
        result.add_node(label, **attributes)
    for id, (tail, head, length) in enumerate(zip(tails, heads, lengths, strict=True)):
        key = () if keys is None else (keys[id],)
        result.add_edge(labels[tail], labels[head], *key, weight=length, id=id)
    return result
