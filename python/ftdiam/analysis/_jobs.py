"""An analysis as a value that can be sent to a worker, and be run on any range of its scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._core import analysis as native
from .._core import branching
from .._core.run import Limits
from .._limits import remaining
from .._oracles import DemandOracle, Oracle
from ._candidates import Candidates

TOTALS = ("lost", "late", "delay")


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
        return Findings(**core.run(span, self.top, self.limit, before, self.listed, allowed))

    def cutoff(self, found: Findings) -> tuple[int, float] | None:
        """The scenario to beat, once the ranking is full."""
        return (int(found.numbers[-1]), float(found.values[-1])) if len(found.numbers) == self.top else None

    def merge(self, parts: Sequence[Findings]) -> Findings:
        """The findings of the union of disjoint ranges, in whichever order they come."""
        numbers, values, pairs, listed = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("numbers", "values", "pairs", "disconnecting")
        )
        order = native.ranking_order(numbers, values)[: self.top]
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


class CriticalityFindings(NamedTuple):
    numbers: NDArray[np.uint64]
    """The ranking, worst first."""
    totals: NDArray[np.float64]
    """The three `TOTALS` of each in turn."""
    n_losing: int
    worst: NDArray[np.float64]
    causes: NDArray[np.uint64]
    """By demand, its largest distance and the number of the first scenario that causes it."""

    @classmethod
    def of(cls, core: native.Criticality) -> CriticalityFindings:
        """Takes all that `core` has run or absorbed."""
        return cls(**core.finish())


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
        floor: branching._Rank | None,
        tolerance: float,
        seconds: float,
    ) -> branching._Outcome:
        return core.run(span, floor, tolerance, False, seconds, allowed)


Job: TypeAlias = SweepJob | SimulationJob | CriticalityJob | AttackJob
