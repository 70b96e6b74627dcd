"""Files of demands. The core parses them, and the graph tells what their ends name."""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import formats as native
from .._graph import Graph
from .._limits import remaining
from .._model import Labels
from .._source import Source, content_of, errors_in, name_of
from .._text import valid_unicode
from ..errors import FormatError, UnknownVertexError
from ._vocabulary import Vocabulary

_ANOTHER_NETWORK = "is the file for another network?"


class Listed(NamedTuple):
    """Demands by vertex index. There are no `volumes` or `limits` if the input has none."""

    pairs: NDArray[np.uint32]
    volumes: NDArray[np.float64]
    limits: NDArray[np.float64]


def read_demands(source: Source, graph: Graph, encoding: str | None = None) -> Listed:
    """Leaves out the entries of volume 0, and those from a vertex to itself."""
    name = name_of(source)
    with errors_in(name):
        file = native.parse_demands(content_of(source, encoding), valid_unicode(name), remaining())
        zones = graph._rows.stated_zones
        if file["zones"] is not None and zones not in (None, file["zones"]):
            raise FormatError(f"it has {file['zones']:,} zones, but the network has {zones:,}; {_ANOTHER_NETWORK}")
        labels, vocabulary = Labels(file["labels"]), Vocabulary(graph)
        entries = zip(map(str, labels), file["names"] or [None] * len(labels), file["lines"], strict=True)
        indices = _in_order(graph, len(labels)) if file["is_bare"] else [_index(vocabulary, *each) for each in entries]
        pairs = np.array(indices, np.uint32)[file["pairs"]].reshape(-1, 2)
        is_kept = (pairs[:, 0] != pairs[:, 1]) & (file["volumes"] > 0)
        if not is_kept.any():
            raise FormatError("the file lists no demands between two vertices with a volume above 0")
    for doubt in file["warnings"]:
        warnings.warn(f"{name or 'the file'}: {doubt}", stacklevel=4)
    limits = file["limits"]
    return Listed(pairs[is_kept], file["volumes"][is_kept], limits[is_kept] if len(limits) else limits)


def _index(vocabulary: Vocabulary, text: str, name: str | None, line: int) -> int:
    """An id with a name, as in TopoHub's files, must not be taken for another vertex that has the same id."""
    graph = vocabulary.graph
    try:
        if name is None:
            return graph.index(vocabulary.label(text))
        if vocabulary.knows(text):
            index = graph.index(vocabulary.label(text if text in graph.labels else f"id:{text}"))
            if graph.labels._alias(index) == name or not (graph.labels._aliases or vocabulary.knows(name)):
                return index
        return graph.index(vocabulary.label(name))
    except UnknownVertexError as error:
        hint = "" if str(error).endswith("?") or vocabulary.knows(name or text) else f"; {_ANOTHER_NETWORK}"
        raise FormatError(f"{error}{hint}", line=line) from None


def _in_order(graph: Graph, size: int) -> list[int]:
    """A matrix without labels is for vertices, or zones, that are numbered without gaps."""
    first = 0 if 0 in graph.labels else 1
    numbers = range(first, first + size)
    if size not in (graph.n_vertices, graph._rows.stated_zones) or not all(map(graph.labels.__contains__, numbers)):
        raise FormatError(f"the matrix does not say which vertices its {size} rows and columns are; label them")
    return list(map(graph.index, numbers))
