"""Handing out ranges of scenarios to the workers of a Dask cluster. Imported only when there is a client.

The job travels in a worker plugin. The scheduler keeps that and gives it once to every worker, also to one that joins
or restarts later, whereas scattered data is lost with the workers that hold it.
"""

from __future__ import annotations

import contextlib
import logging
import pickle
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

import cloudpickle
import distributed

from .._core import analysis as native
from .._core.run import Limits
from .._limits import report
from ..errors import QueryError
from ._jobs import Job

_TASK_SECONDS = 0.5
"""Long enough to hide the scheduler, and short enough to keep the workers level and the cutoff fresh."""
_FIRST_LENGTH = 64
_POLL_SECONDS = 0.2


class _Shipment(distributed.WorkerPlugin):  # type: ignore[misc]
    def __init__(self, job: Job) -> None:
        self._pickled = cloudpickle.dumps(job)

    def setup(self, worker: Any) -> None:
        self._lock = threading.Lock()
        self._opened: tuple[Any, Any] | None = None
        self._is_withdrawn = False

    def teardown(self, worker: Any) -> None:
        self._is_withdrawn = True

    def run(self, span: tuple[int, int], *arguments: object) -> Any:
        # Unpickled by the first task, because setup runs on the worker's event loop and must not block it.
        with self._lock:
            if self._opened is None:
                job = pickle.loads(self._pickled)
                self._opened, self._pickled = (job, job.open()), b""
        job, core = self._opened
        with contextlib.nullcontext() if native.is_concurrent(job.oracle._native) else self._lock:
            return job.run(core, span, Limits(1, None, self._stop_if_withdrawn), *arguments)

    def _stop_if_withdrawn(self, stage: str, done: int, total: int) -> None:
        if self._is_withdrawn:
            raise QueryError("the analysis was stopped")


def _run(name: str, span: tuple[int, int], *arguments: object) -> tuple[tuple[int, int], Any, float]:
    started = time.perf_counter()
    part = distributed.get_worker().plugins[name].run(span, *arguments)
    return span, part, time.perf_counter() - started


def threads_of(client: Any) -> int:
    if not isinstance(client, distributed.Client) or client.asynchronous:
        raise QueryError(f"client must be a dask.distributed.Client that is not asynchronous, not {client!r}")
    if client.status != "running":
        raise QueryError(f"the Dask client is {client.status}")
    return max(1, sum(client.nthreads().values()))


def _wait_for(outcome: Future[Any], client: Any, stage: str, done: int, total: int) -> None:
    """Goes on reporting progress, as that is how a caller cancels."""
    had_workers = True
    while not wait([outcome], _POLL_SECONDS).done:
        if client.nthreads():
            had_workers = True
            report(stage, done, total)
            continue
        if had_workers:  # Not a warning, which a filter could make an error: clusters may start empty.
            logging.getLogger("ftdiam").warning("the Dask cluster has no workers; waiting for one to join")
        had_workers = False
        report("waiting for Dask workers", 0, total)


def distribute(
    client: Any,
    job: Job,
    stage: str,
    total: int,
    collect: Callable[[tuple[int, int], Any], object],
    arguments: Callable[[], tuple[object, ...]] = tuple,
    shortest: int = 1,
) -> None:
    """Calls `collect(span, part)` once for each of some ranges that cover `total` scenarios, in any order.

    Each task gets the `arguments()` of the moment when it is handed out. Only the last is below `shortest`.
    """
    window, counted_at = 2 * threads_of(client), time.monotonic()
    name, shipment = f"ftdiam-{uuid.uuid4().hex}", _Shipment(job)
    finished = distributed.as_completed(loop=client.loop)
    running: set[Any] = set()
    handed_out, done, length = 0, 0, _FIRST_LENGTH
    # Fetching blocks too, if the result was lost with its worker. Cancelling the futures frees this thread.
    fetcher = ThreadPoolExecutor(1, "ftdiam")

    def fetch() -> tuple[Any, Any]:
        future = next(finished)
        return future, future.result()

    try:
        client.register_plugin(shipment, name=name)
        while done < total:
            while handed_out < total and len(running) < window:
                # Ranges shrink towards the end, so that the workers finish together.
                share = max(total - handed_out, total // 16) // (2 * window)
                end = min(total, handed_out + max(1, shortest, min(length, share)))
                future = client.submit(_run, name, (handed_out, end), *arguments(), key=f"{name}-{handed_out}")
                running.add(future)
                finished.add(future)
                handed_out = end
            fetched = fetcher.submit(fetch)
            _wait_for(fetched, client, stage, done, total)
            future, (span, part, seconds) = fetched.result()
            running.remove(future)
            collect(span, part)
            done += span[1] - span[0]
            length = max(1, int((span[1] - span[0]) * min(8, _TASK_SECONDS / max(seconds, 1e-6))))
            report(stage, done, total)
            if time.monotonic() > counted_at + 2:
                window, counted_at = 2 * threads_of(client), time.monotonic()
    finally:
        fetcher.shutdown(wait=False)
        # If the cluster is gone there is nothing to tidy, and the error that says so is already on its way.
        with contextlib.suppress(Exception):
            client.cancel(list(running))
            client.unregister_worker_plugin(name)
