"""Independent random failures."""

from __future__ import annotations

import numbers
import os
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import whole_number
from .._graph import Graph
from .._limits import Progress, limits
from .._oracles import Oracle
from ..errors import QueryError
from . import _extras, _tables
from ._candidates import Candidates, Groups, resolve_groups
from ._jobs import SimulationJob, require_oracle
from ._names import counted
from ._simulation_result import SimulationResult


def simulate(
    oracle: Oracle,
    probability: ArrayLike | Mapping[Any, float] | os.PathLike[str],
    *,
    samples: int,
    seed: int = 0,
    groups: Groups | None = None,
    client: Any = None,
    threads: int | None = None,
    progress: Progress = None,
    max_memory: float | None = None,
) -> SimulationResult:
    """Asks `oracle` about `samples` scenarios in which edges, or whole `groups`, fail independently.

    `probability` is one number for all, a sequence with one for each edge (or each group, in order), a dict, or a CSV
    file. The keys of a dict are all the groups' names, and any edges that also fail by themselves; an edge that is not
    named there and is in no group never fails. `groups` is a dict from names to lists of edges, or a CSV file.

    Sample `i` depends on `seed` and `i` alone. `client` is a `dask.distributed.Client` to run on.

    >>> result = simulate(fd.ExactOracle(fd.example("geant")), 0.01, samples=10_000)
    >>> result.quantile(0.5), round(result.disconnection.probability, 2)
    (5597.29, 0.05)
    """
    samples = whole_number(samples, "samples", least=1, error=QueryError)
    seed = whole_number(seed, "seed", most=2**64 - 1, error=QueryError)
    job = SimulationJob(oracle, *_risks(require_oracle(oracle).graph, probability, groups), seed)
    with limits(threads, max_memory, progress, QueryError) as allowed:
        core = job.open()
        if client is None:
            return SimulationResult(job, job.run(core, (0, samples), allowed))
        core.require_room(samples, allowed)
        values = np.empty(samples)

        def collect(span: tuple[int, int], part: NDArray[np.float64]) -> None:
            values[span[0] : span[1]] = part

        _extras.cluster(client).distribute(client, job, "sampling", samples, collect)
    return SimulationResult(job, values)


def _risks(graph: Graph, probability: Any, groups: Groups | None) -> tuple[Candidates, NDArray[np.float64]]:
    resolved = {} if groups is None else resolve_groups(graph, groups)
    if groups is not None and not resolved:
        raise QueryError("groups is empty, so nothing can fail")
    if isinstance(probability, (str, os.PathLike)):
        if isinstance(probability, str) and not os.path.exists(probability):
            raise QueryError(f"probability must be a number or a file, but there is no file {probability!r}")
        by_group, by_edge = _tables.read_probabilities(probability, graph, list(resolved))
    elif isinstance(probability, Mapping) or hasattr(probability, "to_dict"):
        by_group, by_edge = _by_key(graph, probability, resolved)
    else:
        candidates = Candidates.of(resolved, () if resolved else np.arange(graph.n_edges))
        return candidates, _in_order(graph, probability, candidates)
    if missing := [name for name in resolved if name not in by_group]:
        raise QueryError(f"no probability is given for the group {missing[0]!r}; give 0 if it never fails")
    if not by_group and not by_edge:
        raise QueryError("no probabilities are given, so nothing can fail")
    edges = sorted(by_edge)
    return Candidates.of(resolved, edges), np.array([*map(by_group.get, resolved), *map(by_edge.get, edges)], float)


def _by_key(graph: Graph, given: Any, groups: Mapping[Any, object]) -> tuple[dict[Any, float], dict[int, float]]:
    """A pandas series counts as a dict: taking it by position would ignore its index."""
    by_group, by_edge = {}, {}
    for key, value in given.items():
        if isinstance(value, bool) or not (isinstance(value, numbers.Real) and 0 <= float(value) <= 1):
            raise QueryError(f"the probability of {key!r} must be from 0 to 1, not {reprlib.repr(value)}")
        if key in groups:
            by_group[key] = float(value)
            continue
        if not isinstance(key, (int, np.integer, tuple)):
            raise QueryError(f"there is a probability for {key!r}, which is no edge and none of the groups")
        edge = graph._edge_id(key)
        if edge in by_edge:
            raise QueryError(f"there are two probabilities for edge {edge}, which is also named {key!r}")
        by_edge[edge] = float(value)
    return by_group, by_edge


def _in_order(graph: Graph, given: Any, candidates: Candidates) -> NDArray[np.float64]:
    try:
        values = np.asarray(given, float if isinstance(given, numbers.Real) and not isinstance(given, bool) else None)
    except ValueError:
        values = np.array(None)
    if values.dtype.kind not in "fiu" or np.ma.is_masked(given):
        raise QueryError(f"probability must be a number, numbers, a dict or a file, not {reprlib.repr(given)}")
    if values.shape not in ((), (len(candidates),)):
        wanted = counted(len(candidates), candidates.noun)
        raise QueryError(f"probability must be one number, or one for each of {wanted}, but has shape {values.shape}")
    invalid = np.flatnonzero(~((values >= 0) & (values <= 1)))
    if len(invalid):
        of = f" of {candidates.describe(graph, int(invalid[0]))[0]}" if values.ndim else ""
        raise QueryError(f"the probability{of} must be from 0 to 1, not {values.flat[invalid[0]]}")
    return np.full(len(candidates), values, np.float64)
