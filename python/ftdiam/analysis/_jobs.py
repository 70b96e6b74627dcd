"""An analysis as a value that can be sent to a worker, and be run on any range of its scenarios."""

from __future__ import annotations

import importlib
import math
import numbers
import time
from collections.abc import Callable, Sequence
from contextvars import copy_context
from dataclasses import dataclass
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _extras
from .._core import analysis as native
from .._core import branching
from .._core.run import Limits
from .._limits import format_duration, remaining, report
from .._oracles import DemandOracle, Oracle
from ..errors import QueryError, ResourceError
from ._candidates import Candidates

TOTALS = ("lost", "late", "delay")
TRIAL_SECONDS = 2.0
"""For so long the pace of an analysis is watched before it is refused."""


def require_oracle(oracle: Any) -> Oracle:
    if not isinstance(oracle, Oracle):
        raise QueryError(f"expected an oracle, such as ftdiam.ExactOracle(graph), not {type(oracle).__name__}")
    return oracle


def require_demands(oracle: Any, analysis: str) -> DemandOracle:
    if not isinstance(oracle, DemandOracle):
        kind = type(oracle).__name__
        raise QueryError(f"{analysis} needs a DemandOracle, such as DemandOracle.between(graph), not {kind}")
    return oracle


def checked_hours(value: Any, name: str = "max_hours") -> float:
    if isinstance(value, bool) or not (isinstance(value, numbers.Real) and float(value) > 0):
        raise QueryError(f"{name} must be a number above 0, or inf, not {value!r}")
    return float(value)


def checked_seconds(max_seconds: Any) -> float:
    return math.inf if max_seconds is None else checked_hours(max_seconds, "max_seconds")


def too_long(work: str, seconds: float, max_hours: float, advice: str, where: str = "") -> ResourceError:
    needed = f"{work} would take about {format_duration(seconds)}{where}"
    return ResourceError(f"{needed}, but max_hours is {max_hours:g}; {advice}")


def pace_watcher(
    watched: str, noun: str, max_hours: float, advice: str, speed_up: int = 1, passed: Callable[[], None] = lambda: None
) -> Callable[[str, int, int], None]:
    """Passes progress on, and refuses the `watched` stage unless its pace is good enough at some time in the trial."""
    outer, started, is_on_trial = copy_context(), time.perf_counter(), True

    def watch(stage: str, done: int, total: int) -> None:
        nonlocal is_on_trial, started
        if stage != watched:
            started = time.perf_counter()
        elif is_on_trial:
            elapsed = time.perf_counter() - started
            needed = elapsed * total / max(done, 1) / speed_up
            if needed <= 3600 * max_hours and done:
                is_on_trial = False
                passed()
            elif needed > 3600 * max_hours and elapsed > TRIAL_SECONDS:
                raise too_long(f"{total:,} {noun}", needed, max_hours, advice)
        outer.run(report, stage, done, total)

    return watch


def cluster(client: object) -> ModuleType:
    if isinstance(client, str):
        raise QueryError(f"client must be a dask.distributed.Client; for an address write Client({client!r})")
    _extras.require("distributed", "running on a cluster", "cluster")
    return importlib.import_module("ftdiam.analysis._cluster")


@dataclass(frozen=True, eq=False)
class Findings:
    """The ranking, worst first, and the disconnecting scenarios, by rising number."""

    numbers: NDArray[np.uint64]
    values: NDArray[np.float64]
    pairs: NDArray[np.uint32]
    n_disconnecting: int
    disconnecting: NDArray[np.uint64]


@dataclass(frozen=True, eq=False)
class SweepJob:
    """`listed` is how many of the disconnecting scenarios are kept; `None` for all."""

    oracle: Oracle
    candidates: Candidates
    k: int
    top: int | None
    limit: float | None
    listed: int | None
    skips: bool | None = None
    """Whether to leave out the pairs that are cut apart, if not as the oracle does. None may be so when intact."""

    def open(self) -> native.Sweep:
        """It holds scratch space as large as the graph, so results do not keep it."""
        core = self.oracle._native if self.skips is None else branching.skipping(self.oracle._native, self.skips)
        return native.Sweep(core, self.candidates.edges, self.candidates.vertices, self.k)

    def run(self, core: native.Sweep, span: tuple[int, int], allowed: Limits, before: Any = None) -> Findings:
        """`before` is the `cutoff` of other ranges."""
        numbers, values, pairs, count, listed = core.run(span, self.top, self.limit, before, self.listed, allowed)
        return Findings(numbers, values, pairs.reshape(-1, 2), count, listed)

    def cutoff(self, found: Findings) -> tuple[int, float] | None:
        """The scenario to beat, once the ranking is full."""
        return (int(found.numbers[-1]), float(found.values[-1])) if len(found.numbers) == self.top else None

    def merge(self, parts: Sequence[Findings]) -> Findings:
        """The findings of the union of disjoint ranges, in whichever order they come."""
        numbers, values, pairs, listed = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("numbers", "values", "pairs", "disconnecting")
        )
        order = np.lexsort((numbers, -values))[: self.top]
        count = sum(part.n_disconnecting for part in parts)
        return Findings(numbers[order], values[order], pairs[order], count, np.sort(listed)[: self.listed].copy())

    def members(self, number: int) -> list[int]:
        return native.Sweep.members(len(self.candidates), self.k, number)


@dataclass(frozen=True, eq=False)
class SimulationJob:
    oracle: Oracle
    candidates: Candidates
    probabilities: NDArray[np.float64]
    seed: int

    def open(self) -> native.Simulation:
        edges, vertices = self.candidates.edges, self.candidates.vertices
        return native.Simulation(self.oracle._native, edges, vertices, self.probabilities, self.seed)

    def run(self, core: native.Simulation, span: tuple[int, int], allowed: Limits) -> NDArray[np.float64]:
        return core.run(span, allowed)


@dataclass(frozen=True, eq=False)
class CriticalityJob:
    oracle: DemandOracle
    candidates: Candidates
    k: int
    top: int | None
    by: str

    def open(self) -> native.Criticality:
        edges, vertices = self.candidates.edges, self.candidates.vertices
        return native.Criticality(self.oracle._native, edges, vertices, self.k, TOTALS.index(self.by), self.top)

    def run(self, core: native.Criticality, span: tuple[int, int], allowed: Limits) -> bytes:
        return core.run(span, allowed)


@dataclass(frozen=True, eq=False)
class AttackJob:
    oracle: Oracle
    candidates: Candidates
    k: int

    def open(self) -> branching.Attack:
        edges, vertices = self.candidates.edges, self.candidates.vertices
        return branching.Attack(self.oracle._native, edges, vertices, self.k, remaining())

    def run(
        self,
        core: branching.Attack,
        span: tuple[int, int],
        allowed: Limits,
        floor: Any,
        tolerance: float,
        seconds: float,
    ) -> Any:
        return core.run(span, floor, tolerance, False, seconds, allowed)


Job: TypeAlias = SweepJob | SimulationJob | CriticalityJob | AttackJob
