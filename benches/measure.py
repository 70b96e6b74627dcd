"""Time and memory."""

import contextlib
import dataclasses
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

LEAST_SECONDS = 0.1
LEAST_SCENARIOS = 30
RUNS = 5
LONG_SECONDS = 10


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    """The seconds that `work` took, and its result. A collection would charge it for other tables' objects."""
    gc.disable()
    try:
        start = time.perf_counter()
        result = work()
        return time.perf_counter() - start, result
    finally:
        gc.enable()


def best_of_three(work: Callable[[], Result]) -> tuple[float, Result]:
    return min((timed(work) for _ in range(3)), key=lambda run: run[0])


def median_time(work: Callable[[], Result]) -> tuple[float, Result]:
    """Of five runs, or of one that is long."""
    seconds, result = timed(work)
    again = [timed(work)[0] for _ in range(RUNS - 1 if seconds < LONG_SECONDS else 0)]
    return float(np.median([seconds, *again])), result


@dataclasses.dataclass
class Timing:
    """The mean seconds for a scenario, and the answers to the first scenarios, as many as there was time for."""

    mean: float
    answers: np.ndarray


def time_batches(ask: Callable[[Sequence], Sequence[float]], scenarios: Sequence, seconds: float, least: int) -> Timing:
    """Asks `least` scenarios, and more in growing batches until the time is up or none is left."""
    answers, done, spent, batch = [], 0, 0.0, least
    while batch > 0 and done < len(scenarios):
        took, part = timed(lambda rows=scenarios[done : done + batch]: ask(rows))
        answers.append(part)
        done, spent = done + len(part), spent + took
        batch = min(7 * done, int((seconds - spent) / spent * done))
    passes = 1
    while spent < min(seconds, LEAST_SECONDS):  # One interruption would spoil so short a measurement.
        passes, spent = passes + 1, spent + timed(lambda: ask(scenarios[:done]))[0]
    return Timing(spent / passes / done, np.concatenate(answers))


def time_oracle(oracle: fd.Oracle, scenarios: np.ndarray, seconds: float = 2.0) -> Timing:
    """Times `query_many(threads=1)`, after a call that warms it."""
    oracle.query_many(scenarios[-3:], threads=1)
    return time_batches(lambda rows: oracle.query_many(rows, threads=1), scenarios, seconds, LEAST_SCENARIOS)


def median_and_worst(oracle: fd.Oracle, scenarios: np.ndarray) -> tuple[float, float]:
    """The seconds of single calls of `query`."""
    singles = [timed(lambda row=row: oracle.query(row))[0] for row in scenarios.tolist()]
    return float(np.median(singles)), max(singles)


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
