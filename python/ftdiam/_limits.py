"""The `threads`, `max_memory` and `progress` arguments of every long call."""

from __future__ import annotations

import math
import numbers
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from ._checks import whole_number
from ._core.run import Limits
from .errors import FtdiamError, GraphError

Progress: TypeAlias = bool | Callable[[str, int, int], object] | None

_QUIET_SECONDS = 0.5
_BAR_WIDTH = 24
_MOST_THREADS = 1024

# A DSO factory takes no limits, so a built-in DSO finds those of the oracle that is being built here.
_enclosing: ContextVar[tuple[int | None, float | None, Progress]] = ContextVar("limits", default=(None, None, None))


class _Bar:
    """One line on stderr that appears once the work has proved long, and is wiped at the end."""

    def __init__(self, delay: float) -> None:
        self._stage = ""
        self._stage_started = time.monotonic()
        self._show_from = self._stage_started + delay
        self._width = 0

    def __call__(self, stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        if stage != self._stage:
            self._stage, self._stage_started = stage, now
        if now < self._show_from or not stage:
            return
        self._show_from = now + 0.1
        line = f"{stage} {done:,}" if done else stage
        if total:
            filled = _BAR_WIDTH * min(done, total) // total
            line = f"{stage} [{'#' * filled:.<{_BAR_WIDTH}}] {done:,}/{total:,}"
            if 0 < done < total:
                line += f", {format_duration((now - self._stage_started) * (total - done) / done)} left"
        self._write(line)

    def close(self) -> None:
        if self._width:
            self._write("", end="\r")

    def _write(self, line: str, end: str = "") -> None:
        print(f"\r{line:<{self._width}}", end=end, file=sys.stderr, flush=True)
        self._width = len(line)


def format_duration(seconds: float) -> str:
    for unit, size in (("years", 31_557_600), ("days", 86_400), ("h", 3_600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{math.ceil(seconds)} s"


def _someone_is_watching() -> bool:
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


def report(stage: str, done: int, total: int) -> None:
    """Tells the enclosing call's bar or function of work that is done in Python."""
    progress = _enclosing.get()[2]
    if callable(progress):
        progress(stage, done, total)


def charge(n_bytes: int) -> None:
    """Takes a part that is built, and stays, off the enclosing call's `max_memory`."""
    threads, max_memory, progress = _enclosing.get()
    if max_memory is not None:
        _enclosing.set((threads, max(max_memory - n_bytes, 0), progress))


def remaining() -> Limits:
    """The enclosing call's limits, in the core's form."""
    threads, max_memory, progress = _enclosing.get()
    return Limits(
        threads and min(threads, _MOST_THREADS),
        None if max_memory is None else int(min(max_memory, 2**63)),
        progress if callable(progress) else None,
    )


@contextmanager
def limits(
    threads: int | None = None,
    max_memory: float | None = None,
    progress: Progress = None,
    error: type[FtdiamError] = GraphError,
) -> Iterator[Limits]:
    """Checks the arguments, and yields them in the core's form. One that is `None` follows the enclosing call."""
    outer_threads, outer_memory, outer_progress = _enclosing.get()
    threads = outer_threads if threads is None else whole_number(threads, "threads", least=1, error=error)
    max_memory = outer_memory if max_memory is None else max_memory
    progress = outer_progress if progress is None else progress
    if max_memory is not None and not (isinstance(max_memory, numbers.Real) and max_memory >= 0):
        raise error(f"max_memory must be a number of bytes, not {max_memory!r}")
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise error(f"progress must be True, False, None or a function of (stage, done, total), not {progress!r}")

    bar = None
    if progress is True or (progress is None and _someone_is_watching()):
        progress = bar = _Bar(0 if progress else _QUIET_SECONDS)
    token = _enclosing.set((threads, max_memory, progress))
    try:
        yield remaining()
    finally:
        _enclosing.reset(token)
        if bar:
            bar.close()
