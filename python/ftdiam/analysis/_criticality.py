"""Which failures hurt the demands most."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from .._checks import one_of, whole_number
from .._limits import Progress, limits
from .._oracles import DemandOracle
from ..errors import QueryError
from ._arguments import checked_hours, cluster, require_demands
from ._candidates import Groups, for_sweep
from ._criticality_result import CriticalityResult
from ._jobs import TOTALS, CriticalityFindings, CriticalityJob
from ._pace import pace_watcher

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
    require_demands(oracle, "criticality")
    k, hours = whole_number(k, "k", least=1, error=QueryError), checked_hours(max_hours)
    top = None if top is None else whole_number(top, "top", least=1, error=QueryError)
    by = one_of("lost" if by is None else by, "by", TOTALS, QueryError)
    job = CriticalityJob(oracle, for_sweep(oracle.graph, candidates, vertices), k, top, by)
    if not len(job.candidates):
        raise QueryError("there are no candidates, so there is nothing to rank")
    with limits(threads, max_memory, progress, QueryError) as allowed:
        core = job.open()
        if client is None:
            with limits(progress=_watcher(hours)) as watched:
                core.run_all(watched)
        else:
            core.require_room(allowed)
            n_threads = cluster(client).threads_of(client)
            if core.count > 3600 * hours:  # No scenario takes much more than a second.
                with (
                    contextlib.suppress(_TrialPassed),
                    limits(1, progress=_watcher(hours, n_threads, _stop)) as trial,
                ):
                    core.run((0, core.count), trial)
            # A task goes through every tree and returns every demand, however few its scenarios.
            shortest = min(core.count // (_TASKS_PER_THREAD * n_threads), _LONGEST_TASK)
            cluster(client).distribute(
                client, job, "ranking", core.count, lambda _, part: core.absorb(part), shortest=shortest
            )
        return CriticalityResult(job, core.count, CriticalityFindings.of(core))


class _TrialPassed(Exception):
    pass


def _stop() -> None:
    raise _TrialPassed


def _watcher(hours: float, *on_cluster: Any) -> Callable[[str, int, int], None]:
    return pace_watcher("ranking", "scenarios", hours, "lower k, give fewer candidates, or use a cluster", *on_cluster)
