"""Time and memory."""

import contextlib
import gc
import multiprocessing
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import numpy as np

import ftdiam as fd

Result = TypeVar("Result")
Run = Callable[[Sequence], tuple[np.ndarray, np.ndarray]]
"""Asks some scenarios once each, and returns their seconds and their answers."""

# A figure from fewer distinct scenarios is not shown.
LEAST_SCENARIOS = 100
# Both are odd, so that the median is one of the runs.
RUNS, RUNS_IF_LONG = 5, 3
LONG_SECONDS = 0.5


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    """The seconds that `work` took, and its result. A collection would charge it for other tables' objects."""
    gc.disable()
    try:
        start = time.perf_counter()
        result = work()
        return time.perf_counter() - start, result
    finally:
        gc.enable()


def count_runs(first_seconds: float) -> int:
    return RUNS if first_seconds < LONG_SECONDS else RUNS_IF_LONG


def median_with(first_seconds: float, work: Callable[[], object]) -> float:
    """The median seconds of a run that has been made and of its repetitions."""
    return float(np.median([first_seconds, *(timed(work)[0] for _ in range(count_runs(first_seconds) - 1))]))


def median_time(work: Callable[[], Result]) -> tuple[float, Result]:
    seconds, result = timed(work)
    return median_with(seconds, work), result


def call_by_call(ask: Callable[..., float]) -> Run:
    """Times each call of `ask` on its own, so that one run gives both the mean and the worst."""

    def ask_all(scenarios: Sequence) -> tuple[np.ndarray, np.ndarray]:
        clock, seconds, answers = time.perf_counter, [], []
        for scenario in scenarios:
            start = clock()
            answer = ask(scenario)
            seconds.append(clock() - start)
            answers.append(answer)
        return np.array(seconds), np.array(answers)

    return lambda scenarios: timed(lambda: ask_all(scenarios))[1]


class Timing:
    """Runs over the same scenarios. The figures all come from the run whose mean is the median.

    The first run is made at once. It asks `least` scenarios, and more until the time is up or none is left.
    `in_turn` makes the other runs.
    """

    def __init__(self, run: Run, scenarios: Sequence, seconds: float, least: int) -> None:
        parts, done, spent, batch = [], 0, 0.0, least
        while batch > 0 and done < len(scenarios):
            took, part = timed(lambda rows=scenarios[done : done + batch]: run(rows))
            parts.append(part)
            done, spent = done + len(part[0]), spent + took
            batch = min(7 * done, int((seconds - spent) / spent * done))
        first, self.answers = map(np.concatenate, zip(*parts, strict=True))
        self._run, self._scenarios, self._runs = run, scenarios[:done], [first]

    def repeat(self) -> None:
        """Makes one more run, if one is due."""
        if len(self._runs) < count_runs(self._runs[0].sum()):
            self._runs.append(self._run(self._scenarios)[0])

    @property
    def _middle_run(self) -> np.ndarray:
        return sorted(self._runs, key=np.sum)[len(self._runs) // 2]

    @property
    def count(self) -> int:
        return len(self.answers)

    @property
    def mean(self) -> float:
        return float(self._middle_run.mean())

    @property
    def worst(self) -> float:
        return float(self._middle_run.max())


def in_turn(*sides: Timing) -> None:
    """Completes the runs. Taking turns spreads a drift in the machine's speed over all sides."""
    for _ in range(RUNS - 1):
        for side in sides:
            side.repeat()


def start_oracle(oracle: fd.Oracle, scenarios: np.ndarray, seconds: float) -> Timing:
    """The first run of `query`."""
    return Timing(call_by_call(oracle.query), scenarios.tolist(), seconds, LEAST_SCENARIOS)


def in_fresh_process(work: Callable[..., Result], *arguments: object) -> Result:
    """So that `peak_memory` tells of this work alone."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_memory() -> int:
    """The most bytes that this process has held, interpreter and graph included. Linux only."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) * 1024


def time_and_growth(work: Callable[[], Result]) -> tuple[float, int, Result]:
    """The seconds that `work` took, the bytes by which it raised the peak, and its result."""
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # Forgets the earlier peak, which could hide a small one.
    before = peak_memory()
    seconds, result = timed(work)
    return seconds, max(peak_memory() - before, 0), result
