"""A graph as one of NetworkX, or as a data frame."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _extras
from .._model import Links, Parts
from .._model._rows import objects


def to_networkx(parts: Parts) -> Any:
    try:
        import networkx
    except ImportError as error:
        raise ImportError("to_networkx needs NetworkX: pip install networkx") from error

    core, labels, rows, coordinates = parts
    tails, heads, lengths = (array.tolist() for array in core.to_arrays())
    pairs = [pair if core.directed else frozenset(pair) for pair in zip(tails, heads, strict=True)]
    keys = rows.keys and [rows.keys[row] for row in core.rows()[0].tolist()]
    # Arcs that were read as undirected can share their key.
    keys = keys if keys and len(set(zip(pairs, keys, strict=True))) == len(pairs) else None
    is_multigraph = keys is not None or len(set(pairs)) < len(pairs)
    result = getattr(networkx, "Multi" * is_multigraph + "Di" * core.directed + "Graph")()

    for index, label in enumerate(labels):
        attributes: dict[str, Any] = {"zone": True} if index < core.n_zones else {}
        if (alias := labels._alias(index)) is not None:
            attributes["name"] = alias
        if coordinates is not None and not np.isnan(coordinates[index]).any():
            attributes["pos"] = tuple(coordinates[index].tolist())
        result.add_node(label, **attributes)
    links = Links(parts)
    for id, (tail, head, length) in enumerate(zip(tails, heads, lengths, strict=True)):
        key, name = () if keys is None else (keys[id],), {"link": links.name(id)} if links.have_own_names else {}
        result.add_edge(labels[tail], labels[head], *key, weight=length, id=id, **name)
    return result


def to_pandas(parts: Parts, links: Links, edges: NDArray[np.int64] | None = None) -> Any:
    pandas = _extras.require("pandas", "to_pandas", "pandas")
    edges = np.arange(parts.core.n_edges) if edges is None else edges
    arrays: tuple[Any, ...] = (*parts.core.to_arrays(), parts.core.rows()[0], parts.core.twins())
    tails, heads, lengths, rows, twins = (array[edges] for array in arrays)
    firsts, link = np.unique(np.minimum(edges, twins), return_inverse=True)
    names, labels = objects(map(links.name, firsts.tolist()))[link], objects(parts.labels)
    columns: dict[Hashable, Any] = {"edge": edges, "row": rows, "link": names}
    columns |= {"source": labels[tails], "target": labels[heads]}
    if parts.rows.keys is not None:
        columns["key"] = objects(parts.rows.keys)[rows]
    columns["length"] = lengths
    for position, column in enumerate(parts.rows.columns):
        name = column.name
        while name in columns:
            name = f"input_{name}"
        own_names = parts.rows.own_names() if position == parts.rows.naming else None  # "1 100" is no number here
        columns[name] = (objects(own_names) if own_names else column.values(parts.rows.delimiter))[rows]
    return pandas.DataFrame(columns).infer_objects()
