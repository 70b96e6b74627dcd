"""Which failures hurt the demands most."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Hashable, Iterable
from contextvars import copy_context
from typing import Any

from .._checks import one_of, whole_number
from .._limits import Progress, limits, report
from .._oracles import DemandOracle
from ..errors import QueryError
from ._candidates import Groups, for_sweep
from ._criticality_result import CriticalityResult
from ._jobs import TOTALS, TRIAL_SECONDS, CriticalityJob, checked_hours, cluster, too_long

_TASKS_PER_THREAD = 8
_LONGEST_TASK = 1 << 21


def criticality(
    oracle: DemandOracle,
    k: int = 1,
    *,
    candidates: Iterable[Any] | Groups | None = None,
    vertices: Iterable[Hashable] | None = None,
    top: int | None = None,
    by: str | None = None,
    client: Any = None,
    max_hours: float = 24,
    threads: int | None = None,
    progress: Progress = None,
    max_memory: float | None = None,
) -> CriticalityResult:
    """Ranks every set of exactly `k` candidates by what it does to the demands, and finds each demand's worst case.

    The order is by lost volume, then late volume, then delay; `by` puts `"late"` or `"delay"` first. `top` keeps the
    first so many. The other arguments are as for `sweep`.

    >>> worst = criticality(fd.DemandOracle.between(fd.example("geant")), by="delay").ranking[0]
    >>> worst.name, worst.lost
    ('HU-SK', 0.0)
    """
    if not isinstance(oracle, DemandOracle):
        raise QueryError(
            f"criticality needs a DemandOracle, such as DemandOracle.between(graph), not {type(oracle).__name__}"
        )
    k, budget = whole_number(k, "k", least=1, error=QueryError), 3600 * checked_hours(max_hours)
    top = None if top is None else whole_number(top, "top", least=1, error=QueryError)
    by = one_of("lost" if by is None else by, "by", TOTALS, QueryError)
    job = CriticalityJob(oracle, for_sweep(oracle.graph, candidates, vertices), k, top, by)
    if not len(job.candidates):
        raise QueryError("there are no candidates, so there is nothing to rank")
    with limits(threads, max_memory, progress, QueryError) as allowed:
        core = job.open()
        if client is None:
            with limits(progress=_watch(core.count, budget, 1, lambda: None)) as watched:
                core.run_all(watched)
        else:
            core.require_room(allowed)
            n_threads = cluster(client).threads_of(client)
            if core.count > budget:  # No scenario takes much more than a second.
                with (
                    contextlib.suppress(_TrialPassed),
                    limits(1, progress=_watch(core.count, budget, n_threads, _stop)) as trial,
                ):
                    core.run((0, core.count), trial)
            # A task goes through every tree and returns every demand, however few its scenarios.
            shortest = min(core.count // (_TASKS_PER_THREAD * n_threads), _LONGEST_TASK)
            cluster(client).distribute(
                client, job, "ranking", core.count, lambda _, part: core.absorb(part), shortest=shortest
            )
        return CriticalityResult(job, core.count, *core.finish())


class _TrialPassed(Exception):
    pass


def _stop() -> None:
    raise _TrialPassed


def _watch(total: int, budget: float, speed_up: int, passed: Callable[[], None]) -> Callable[[str, int, int], None]:
    """Passes progress on, and refuses the work unless its pace is good enough at some time during the trial."""
    outer, started, is_on_trial = copy_context(), time.perf_counter(), True

    def watch(stage: str, done: int, of: int) -> None:
        nonlocal is_on_trial
        elapsed = time.perf_counter() - started
        needed = elapsed * total / max(done, 1) / speed_up
        if is_on_trial and needed <= budget:
            is_on_trial = False
            passed()
        if is_on_trial and elapsed > TRIAL_SECONDS:
            raise too_long(total, needed, budget / 3600, "lower k, give fewer candidates, or use a cluster")
        outer.run(report, stage, done, of)

    return watch
