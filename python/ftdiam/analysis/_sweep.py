"""Every set of exactly k failures."""

from __future__ import annotations

import math
import os
import random
import time
import warnings
from collections.abc import Hashable, Iterable
from typing import Any

from .._checks import whole_number
from .._core import analysis as native
from .._core.run import Limits
from .._limits import Progress, limits
from .._oracles import Oracle
from ..errors import QueryError
from ._arguments import checked_hours, cluster, require_oracle
from ._candidates import Groups, for_sweep
from ._jobs import Findings, SweepJob
from ._pace import TRIAL_SECONDS, too_long
from ._statistics import checked_limit
from ._sweep_result import SweepResult

LISTED = 1000
"""The disconnecting scenarios that a sweep with `top` or `limit` holds in memory."""

_TRIAL_PLACES = 8


def sweep(
    oracle: Oracle,
    k: int = 1,
    *,
    candidates: Iterable[Any] | Groups | None = None,
    vertices: Iterable[Hashable] | None = None,
    top: int | None = None,
    limit: float | None = None,
    client: Any = None,
    max_hours: float = 24,
    threads: int | None = None,
    progress: Progress = None,
    max_memory: float | None = None,
) -> SweepResult:
    """Asks `oracle` about every set of exactly `k` candidates, and ranks those that stay connected, worst first.

    `candidates` is `"edges"` (the default), `"links"`, `"vertices"`, a list of edges, links and vertex labels, or
    shared-risk groups: a dict from names to such lists, or a table. In a list a number is an edge id, so give vertices
    that are labelled by numbers in `vertices`.

    `top` keeps the first so many of the ranking and `limit` those above it; with either,
    memory does not grow with the number of scenarios, and an `ExactOracle` skips those that cannot matter.

    `client` is a `dask.distributed.Client` to run on. A sweep that a short trial puts above `max_hours` is refused.

    >>> result = sweep(fd.ExactOracle(fd.example("geant")), 2, top=3)
    >>> result.n_scenarios, result.n_disconnecting, result.ranking[0].value
    (1653, 294, 7596.41)
    """
    k = whole_number(k, "k", least=1, error=QueryError)
    top = None if top is None else whole_number(top, "top", least=1, error=QueryError)
    limit = None if limit is None else checked_limit(limit)
    max_hours = checked_hours(max_hours)
    chosen = for_sweep(require_oracle(oracle).graph, candidates, vertices)
    if not len(chosen):
        raise QueryError("there are no candidates, so there is nothing to sweep")
    job = SweepJob(oracle, chosen, k, top, limit, None if top is None and limit is None else LISTED)
    with limits(threads, max_memory, progress, QueryError) as allowed:
        core = job.open()
        if limit is None:
            core.require_room(min(core.count, top or core.count), allowed)
        if client is None:
            _require_time(job, core, max_hours, _local_threads(oracle, threads))
            found = job.run(core, (0, core.count), allowed)
        else:
            _require_time(job, core, max_hours, cluster(client).threads_of(client))
            found = _on_cluster(client, job, core, allowed)
    if limit is not None and (doubt := chosen.without_pairs(oracle, k)):
        warnings.warn(doubt, stacklevel=2)
    return SweepResult(job, core.count, found)


def _local_threads(oracle: Oracle, threads: int | None) -> int:
    cores = os.cpu_count() or 1
    return min(threads or cores, cores) if native.is_concurrent(oracle._native) else 1


def _require_time(job: SweepJob, core: native.Sweep, max_hours: float, threads: int) -> None:
    budget = max_hours * 3600
    # No scenario takes much more than a second.
    if core.count > budget and (needed := _estimate(job, core, budget * threads) / threads) > budget:
        advice = "lower k, give fewer candidates, sample them with simulate, or use a cluster"
        advice = f"for the worst alone use worst_case; else {'' if job.listed else 'give top or limit, '}{advice}"
        raise too_long(f"{core.count:,} scenarios", needed, max_hours, advice, f" on {threads} threads")


def _estimate(job: SweepJob, core: native.Sweep, enough: float) -> float:
    """One thread's seconds. Times ever longer stretches at random places, until they promise `enough` or time is up."""
    total = core.count
    places, one_thread = random.Random(0), Limits(1)
    found = job.run(core, (0, 1), one_thread)
    deadline, length, needed = time.perf_counter() + TRIAL_SECONDS, 1, math.inf
    while time.perf_counter() < deadline and length <= total:
        started, tried = time.perf_counter(), 0
        while tried < _TRIAL_PLACES * length and time.perf_counter() < deadline + TRIAL_SECONDS:
            start = places.randrange(total - length + 1)
            part = job.run(core, (start, start + length), one_thread, job.cutoff(found))
            found = job.merge([found, part]) if job.top else part
            tried += length
        needed = min(needed, (time.perf_counter() - started) / max(tried, 1) * total)
        if needed <= enough:
            break
        length *= 2
    return needed


def _on_cluster(client: Any, job: SweepJob, core: native.Sweep, allowed: Limits) -> Findings:
    parts = [job.run(core, (0, 0), allowed)]
    ranked = 0

    def collect(span: tuple[int, int], part: Findings) -> None:
        nonlocal ranked
        parts.append(part)
        ranked += len(part.numbers)
        # Merging when the parts have doubled keeps both the memory and the sorting in proportion to the ranking.
        if ranked >= 2 * len(parts[0].numbers) or len(parts) > 64 or (job.top and job.top <= LISTED):
            parts[:] = [job.merge(parts)]
            ranked = len(parts[0].numbers)
            core.require_room(ranked, allowed)

    cluster(client).distribute(client, job, "sweeping", core.count, collect, lambda: (job.cutoff(parts[0]),))
    return job.merge(parts)
