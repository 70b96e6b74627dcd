"""What fails at random, and how likely that is, from the ways in which users say it."""

from __future__ import annotations

import numbers
import os
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import one_of
from .._core.formats import plain_name
from .._graph import Graph
from .._interop._tables import is_frame
from .._model import Link
from ..errors import QueryError
from ._candidates import Candidates, Groups, resolve_groups
from ._tables import Chances, Members, read_probabilities


def risks(graph: Graph, probability: Any, groups: Groups | None, kind: Any) -> tuple[Candidates, NDArray[np.float64]]:
    if isinstance(kind, Mapping) and groups is None:
        groups, kind = kind, None
    by_link = kind is not None and one_of(kind, "candidates", ("edges", "links"), QueryError) == "links"
    resolved = {} if groups is None else resolve_groups(graph, groups)
    if groups is not None and not resolved:
        raise QueryError("groups is empty, so nothing can fail")
    if isinstance(probability, str) and not os.path.exists(probability):
        raise QueryError(f"probability must be a number or a file, but there is no file {probability!r}")
    if isinstance(probability, (str, os.PathLike)) or is_frame(probability):
        probability = read_probabilities(probability, graph, list(resolved))
    elif isinstance(probability, Mapping) or hasattr(probability, "to_dict"):
        probability = _by_key(graph, probability, resolved, by_link)
    if isinstance(probability, Chances):
        return _of_named(graph, probability, resolved, by_link)
    edges = () if by_link or (resolved and kind is None) else graph._native.first_of_rows()
    candidates = Candidates.of(graph, resolved, edges, graph._links.firsts() if by_link else ())
    return candidates, _in_order(graph, probability, candidates)


def _of_named(
    graph: Graph, given: Chances, groups: Mapping[Any, Members], by_link: bool
) -> tuple[Candidates, NDArray[np.float64]]:
    if missing := [name for name in groups if name not in given.by_group]:
        raise QueryError(f"no probability is given for the group {missing[0]!r}; give 0 if it never fails")
    if not any(given):
        raise QueryError("no probabilities are given, so nothing can fail")
    # Two arcs that can only fail together count once, with the greater of their chances.
    chances: dict[tuple[int, bool], float] = {}
    for edges, chance in given.by_edges.items():
        failed = graph._links.edges(edges[0]) if by_link else graph._failure_ids(edges)
        key = failed[0], by_link or failed != graph._failure_ids(failed[:1])
        chances[key] = max(chance, chances.get(key, 0))
    edges, links = (tuple(first for first, is_link in chances if is_link == kind) for kind in (False, True))
    in_order = [*map(given.by_group.get, groups), *map(chances.get, sorted(chances))]
    return Candidates.of(graph, groups, edges, links), np.array(in_order, float)


def _by_key(graph: Graph, given: Any, groups: Mapping[Any, object], by_link: bool) -> Chances:
    """A pandas series counts as a dict: taking it by position would ignore its index."""
    found, index_name = Chances({}, {}), getattr(getattr(given, "index", None), "name", None)
    are_names = by_link or (
        index_name is not None and plain_name(str(index_name)) in ("link", *graph._links.name_columns)
    )
    has_numbers = are_names and graph.n_edges > 0 and not isinstance(graph._links.name(0), str)
    for key, value in given.items():
        if isinstance(value, bool) or not (isinstance(value, numbers.Real) and 0 <= float(value) <= 1):
            raise QueryError(f"the probability of {key!r} must be from 0 to 1, not {reprlib.repr(value)}")
        if key in groups:
            if (first := found.by_group.setdefault(key, float(value))) != float(value):
                raise QueryError(f"there are two probabilities for the group {key!r}: {first:g} and {float(value):g}")
            continue
        if are_names and not isinstance(key, (tuple, Link)) and (has_numbers or graph._links.lookup(key) is not None):
            key = Link(key)
        if not isinstance(key, (int, np.integer, tuple, Link)):
            raise QueryError(f"there is a probability for {key!r}, which is no edge and none of the groups")
        edges = tuple(graph._edges_named(key))
        if edges in found.by_edges and not isinstance(key, Link):
            raise QueryError(f"there are two probabilities for edge {edges[0]}, which is also named {key!r}")
        found.by_edges[edges] = max(float(value), found.by_edges.get(edges, 0))
    return found


def _in_order(graph: Graph, given: Any, candidates: Candidates) -> NDArray[np.float64]:
    try:
        values = np.asarray(given, float if isinstance(given, numbers.Real) and not isinstance(given, bool) else None)
    except ValueError:
        values = np.array(None)
    if values.dtype.kind not in "fiu" or np.ma.is_masked(given):
        raise QueryError(f"probability must be a number, numbers, a dict or a file, not {reprlib.repr(given)}")
    if candidates.noun == "edge" and values.shape == (graph.n_edges,) != (len(candidates),):
        firsts = graph._native.first_of_rows()
        seconds = np.where((twins := graph._native.twins()[firsts]) >= len(firsts), twins, firsts)
        values = np.where(values[firsts] < 0, values[firsts], np.maximum(values[firsts], values[seconds]))
    if values.shape not in ((), (len(candidates),)):
        wanted = candidates.counted
        raise QueryError(f"probability must be one number, or one for each of {wanted}, but has shape {values.shape}")
    invalid = np.flatnonzero(~((values >= 0) & (values <= 1)))
    if len(invalid):
        of = f" of {candidates.describe(graph, int(invalid[0])).name}" if values.ndim else ""
        raise QueryError(f"the probability{of} must be from 0 to 1, not {values.flat[invalid[0]]}")
    return np.full(len(candidates), values, np.float64)
