"""Refusing an analysis that would take too long."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextvars import copy_context

from .._limits import format_duration, report
from ..errors import ResourceError

TRIAL_SECONDS = 2.0
"""For so long the pace of an analysis is watched before it is refused."""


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
