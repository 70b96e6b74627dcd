"""What is known so far about the worst case, and the running of work under a deadline."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextvars import copy_context
from typing import Any, NamedTuple

import numpy as np

from ..._core import branching
from ..._core.run import Limits
from ..._limits import limits, report
from ..._model import NO_VERTEX
from ..._oracles import DemandOracle, ExactOracle
from ..._text import rounded
from .._arguments import cluster
from .._candidates import Candidates
from .._jobs import Job

_SPAN_SECONDS = 0.5


class Best(NamedTuple):
    value: float = 0.0
    rank: branching._Rank | None = None
    """Only the branching gives one."""
    pair: Sequence[int] = (NO_VERTEX, NO_VERTEX)
    members: Sequence[int] = ()


class TimeIsUp(Exception):
    pass


class Hunt:
    def __init__(
        self, oracle: ExactOracle | DemandOracle, candidates: Candidates, k: int, seconds: float, client: Any
    ) -> None:
        self.oracle, self.candidates, self.k, self.seconds, self.client = oracle, candidates, k, seconds, client
        self.started, self.deadline = time.monotonic(), math.inf
        self.best, self.upper, self.is_value_proven = Best(), _longest_path(oracle), False
        self.cut: Sequence[int] | None = None
        self.is_cut_known = False
        self._done, self._total = 0, 0

    def prove(self) -> None:
        self.upper, self.is_value_proven = self.best.value, True

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @contextlib.contextmanager
    def within(self, seconds: float, grace: float = 0) -> Iterator[Limits]:
        """Runs the block for at most so long from the start, and shows the bounds meanwhile.

        Work that minds the deadline itself gets some `grace` to hand in what it has.
        """
        outer, self.deadline = copy_context(), self.started + seconds

        def watch(stage: str, done: int, total: int) -> None:
            if self.seconds_left() + grace <= 0:
                raise TimeIsUp
            bounds = f"the worst is from {rounded(self.best.value, down=True)} to {rounded(self.upper)}"
            outer.run(report, bounds, self._done, self._total)

        with contextlib.suppress(TimeIsUp), limits(progress=watch) as allowed:
            yield allowed

    def run(
        self,
        job: Job,
        core: Any,
        allowed: Limits,
        length: int,
        collect: Callable[[Any], object],
        arguments: Callable[[], tuple[Any, ...]],
    ) -> None:
        """Over all of a job, in ranges that start at `length` and are short enough to keep the bounds fresh."""
        self._done, self._total = 0, core.count

        def count(span: tuple[int, int], part: Any) -> None:
            self._done += span[1] - span[0]
            collect(part)
            report("", 0, 0)

        if self.client is not None:
            cluster(self.client).distribute(self.client, job, "", core.count, count, arguments)
        while self._done < core.count:
            started, span = time.perf_counter(), (self._done, min(core.count, self._done + length))
            count(span, job.run(core, span, allowed, *arguments()))
            length = max(1, int(length * min(16, _SPAN_SECONDS / max(time.perf_counter() - started, 1e-6))))


def _longest_path(oracle: ExactOracle | DemandOracle) -> float:
    """No route has as many edges as there are vertices. The factor covers the rounding of lengths and of the sum."""
    lengths = oracle.graph.to_arrays()[2]
    usable, spare = lengths[np.isfinite(lengths)], max(np.isfinite(lengths).sum() - oracle.graph.n_vertices + 1, 0)
    return float(np.partition(usable, spare - 1)[spare:].sum() if spare else usable.sum()) * (1 + 1e-8)
