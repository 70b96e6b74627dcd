"""Several oracles on the same scenarios."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _output
from .._checks import collection, seed_number, whole_number
from .._core import benchmarks, exact
from .._extras import require
from .._graph import Failure, Graph
from .._limits import Progress, limits, remaining
from .._oracles import DemandOracle, Oracle
from .._oracles._base import _batch
from .._text import text_table
from ..errors import GraphError, QueryError
from ._trials import require_failures

Contestant: TypeAlias = Oracle | Callable[[], Oracle]

_DEFAULT_FAILURES = 3
# One interruption would spoil a shorter measurement.
_LEAST_SECONDS = 0.05
# Forgives the rounding in a sum of distances.
_ROUNDING = 1e-9


class Measurement(NamedTuple):
    name: str
    build_seconds: float | None
    """`None` for an oracle that came built."""
    nbytes: int
    dso_calls: float
    """The distances that a query asks of its DSOs, on average."""
    query_seconds: float
    """The mean, on one thread."""
    mean_stretch: float
    worst_stretch: float
    """With `mean_stretch`, of the answer over the truth where that is finite and above 0; NaN if it never is."""
    proven_stretch: float


class Comparison(tuple[Measurement, ...]):
    """A `Measurement` for each oracle, in order. It prints as a table."""

    __slots__ = ()

    def to_pandas(self) -> Any:
        return require("pandas", "to_pandas", "pandas").DataFrame(list(self), columns=Measurement._fields)

    def to_csv(self, destination: _output.Destination) -> None:
        _output.write_csv(destination, Measurement._fields, self)

    def _table(self) -> list[list[str]]:
        rows = [["build", "size", "DSO calls", "query", "mean stretch", "worst", "proven", "oracle"]]
        for row in self:
            build, query = (_scaled(time, _TIMES) for time in (row.build_seconds, row.query_seconds))
            stretches = [f"{row.mean_stretch:.2f}", f"{row.worst_stretch:.2f}", f"{row.proven_stretch:g}"]
            rows.append([build, _scaled(row.nbytes, _SIZES), f"{row.dso_calls:.1f}", query, *stretches, row.name])
        return rows

    def __repr__(self) -> str:
        return text_table(self._table(), numeric=len(Measurement._fields) - 1)

    def _repr_html_(self) -> str:
        return _output.html_view([], self._table(), numeric=len(Measurement._fields) - 1)


_TIMES = {"s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
_SIZES = {"GB": 1e9, "MB": 1e6, "kB": 1e3, "B": 1}


def _scaled(value: float | None, units: Mapping[str, float]) -> str:
    if value is None:
        return "-"
    unit = next((unit for unit, size in units.items() if value >= size), list(units)[-1])
    return f"{float(f'{value / units[unit]:.3g}'):g} {unit}"


def compare(
    oracles: Mapping[str, Contestant] | Iterable[Contestant],
    scenarios: int | NDArray[np.integer[Any]] | Iterable[Iterable[Failure]] = 1000,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = None,
    max_memory: float | None = None,
) -> Comparison:
    """Build time, size, DSO calls, query time and measured stretch of several oracles on one graph.

    `oracles` maps names to functions that build an oracle, or to built ones; without names, a list will do. `scenarios`
    is as for `query_many`, or a number of random ones, each with as many failures as all the oracles take, and three at
    most. The truth comes from an `ExactOracle` on each oracle's own terminals, and an answer below it or beyond the
    proven stretch raises `AssertionError`. `threads` and `max_memory` hold for each build.

    >>> g = fd.example("geant")
    >>> rows = compare({"covers": lambda: fd.DiameterOracle(g, f=2, dso=fd.dso.TreeCovers), "exact": fd.ExactOracle(g)})
    >>> [(row.name, row.proven_stretch, row.worst_stretch < 3) for row in rows]
    [('covers', 43.0, True), ('exact', 1.0, True)]
    """
    given = oracles if isinstance(oracles, Mapping) else collection(oracles, "oracles", "oracles or functions")
    named = list(given.items()) if isinstance(given, Mapping) else [(None, each) for each in given]
    if not named:
        raise GraphError("oracles is empty; give at least one")
    with limits(threads, max_memory, progress):
        built = [_build(contestant, name) for name, contestant in named]
        graph = built[0].oracle.graph
        if others := [each.name for each in built if each.oracle.graph._native != graph._native]:
            raise GraphError(f"{others[0]} and {built[0].name} are on different graphs, so they share no scenarios")
        if isinstance(scenarios, (int, np.integer)):
            sensitivities = [each.oracle.sensitivity for each in built]
            f = min([_DEFAULT_FAILURES, *(most for most in sensitivities if most is not None)])
            scenarios = _draw(graph, whole_number(scenarios, "scenarios", least=1), f, seed_number(seed))
        batch: Any = _batch(scenarios)
        if not isinstance(batch, np.ndarray):
            batch = [graph._failure_ids(failures) for failures in batch]
        if not len(batch):
            raise QueryError("scenarios is empty; give at least one")
        return Comparison(_measure(each, _padded(batch)) for each in built)


class _Built(NamedTuple):
    name: str
    oracle: Oracle
    seconds: float | None


def _build(contestant: Contestant, name: object) -> _Built:
    start = time.perf_counter()
    oracle = contestant() if callable(contestant) else contestant
    seconds = time.perf_counter() - start if callable(contestant) else None
    if not isinstance(oracle, Oracle) or isinstance(oracle, DemandOracle):
        raise GraphError(f"compare takes oracles for the ST-diameter, or functions that build one, not {oracle!r}")
    return _Built(type(oracle).__name__ if name is None else str(name), oracle, seconds)


def _draw(graph: Graph, count: int, f: int, seed: int) -> list[list[int]]:
    """Bridges make for cheap answers, so they fail only where nothing else can."""
    others = np.delete(np.arange(graph.n_edges), np.array(graph.bridges(), int))
    edges = others if len(others) else np.arange(graph.n_edges)
    random, most = np.random.default_rng(seed), min(f, len(edges))
    drawn = (edges[random.choice(len(edges), most, replace=False)].tolist() for _ in range(count))
    # Both arcs of a two-way row fail together, and count as two.
    fitting = ((graph._failure_ids(row[:size]) for size in range(most, -1, -1)) for row in drawn)
    scenarios = [next(ids for ids in choices if len(ids) <= f) for choices in fitting]
    require_failures(graph, f, scenarios)
    return scenarios


def _padded(batch: NDArray[np.int64] | Sequence[Sequence[int]]) -> NDArray[np.int64]:
    """So that reading the scenarios is no part of the time."""
    if isinstance(batch, np.ndarray):
        return batch
    width = max(map(len, batch))
    return np.array([[*row, *[-1] * (width - len(row))] for row in batch], np.int64)


def _measure(built: _Built, scenarios: NDArray[np.int64]) -> Measurement:
    name, oracle, core = built.name, built.oracle, built.oracle._native
    calls = benchmarks.dso_calls(core, oracle.graph, scenarios) / len(scenarios)  # This also warms it.
    start, passes = time.perf_counter(), 0
    while (seconds := time.perf_counter() - start) < _LEAST_SECONDS or not passes:
        answers, passes = oracle.query_many(scenarios, threads=1), passes + 1
    skips = getattr(oracle, "unreachable", None) == "skip"
    sources, targets = (side.astype(np.uint32) for side in core.terminals())
    referee = exact.build(oracle.graph._native, sources, targets, skips, remaining())
    truth = referee.query_many(oracle.graph, scenarios, remaining())
    is_wrong = (answers < truth * (1 - _ROUNDING)) | (answers > oracle.stretch * truth * (1 + _ROUNDING))
    if is_wrong.any():
        at = is_wrong.argmax()
        raise AssertionError(
            f"{name} answered {answers[at]:.15g} under failures {[id for id in scenarios[at].tolist() if id >= 0]}, "
            f"but the truth is {truth[at]:.15g} and the proven stretch {oracle.stretch:g}"
        )
    has_factor = np.isfinite(truth) & (truth > 0)
    factors = answers[has_factor] / truth[has_factor] if has_factor.any() else np.array([math.nan])
    query_seconds = seconds / passes / len(scenarios)
    stretches = float(factors.mean()), float(factors.max()), oracle.stretch
    return Measurement(name, built.seconds, oracle.nbytes, calls, query_seconds, *stretches)
