"""Every oracle under one signature, and the cost of building and asking one."""

import dataclasses
from collections.abc import Callable
from functools import cache, partial

import numpy as np

import ftdiam as fd
from checks import measured_stretch
from comparison import Result, against_rivals
from measure import RUNS_IF_LONG, in_fresh_process, median_with, start_oracle, time_and_growth
from scenarios import draw
from workloads import Workload, exact_oracle

SCENARIOS, SECONDS = 2000, 0.1


@dataclasses.dataclass(frozen=True)
class Method:
    """`scope` gives the workload whose diameter the oracle estimates, from the one that it was given."""

    build: Callable[..., fd.Oracle]
    scope: Callable[[Workload], Workload] = lambda workload: workload
    needs_all_pairs: bool = False


@cache
def first_source(w: Workload) -> Workload:
    return dataclasses.replace(w, sources=[int(w.side(w.sources)[0])])


@cache
def all_vertices(w: Workload) -> Workload:
    return w if w.sources is None and w.targets is None else dataclasses.replace(w, sources=None, targets=None)


def st(layout: str) -> Method:
    return Method(lambda w, **o: fd.STDiameterOracle(*w.problem, layout=layout, **o), needs_all_pairs=True)


def eccentricity(w: Workload, **options: object) -> fd.Oracle:
    return fd.EccentricityOracle(w.graph, first_source(w).sources[0], w.targets, **options)


def combined(w: Workload, **options: object) -> fd.Oracle:
    turned = dataclasses.replace(w, sources=w.targets, targets=w.sources)
    return fd.CombinedOracle(eccentricity(w, **options), eccentricity(turned, **options))


PAPER = {
    "st, full": st("full"),
    "st, compact": st("compact"),
    "st, terminal": st("terminal"),
    "single-source-st": Method(lambda w, **o: fd.SingleSourceSTDiameterOracle(*w.problem, **o)),
    "eccentricity": Method(eccentricity, first_source),
    "combined": Method(combined),
    "diameter": Method(lambda w, **o: fd.DiameterOracle(w.graph, **o), all_vertices, needs_all_pairs=True),
    "single-source-diameter": Method(lambda w, **o: fd.SingleSourceDiameterOracle(w.graph, **o), all_vertices),
}
METHODS = PAPER | {
    "st": st("auto"),
    "exact": Method(lambda w, f, **o: fd.ExactOracle(*w.problem, **o)),
    "exact, all": Method(lambda w, f, **o: fd.ExactOracle(w.graph, **o), all_vertices),
}


def build(method: str, workload: Workload, **options: object) -> fd.Oracle:
    return METHODS[method].build(workload, progress=False, **options)


@dataclasses.dataclass
class Build:
    seconds: float
    peak_growth: int
    nbytes: int


def build_alone(method: str, workload: Workload, **options: object) -> Build:
    """Builds on one thread, in a fresh process."""
    return in_fresh_process(_build_here, method, Workload(workload.name, *workload.problem), options)


def _build_here(method: str, workload: Workload, options: dict[str, object]) -> Build:
    work = partial(build, method, workload, threads=1, **options)
    first, growth, oracle = time_and_growth(work)
    return Build(median_with(first, work), growth, oracle.nbytes)


def compare_estimates(oracle: fd.Oracle, scope: Workload, f: int) -> tuple[Result, tuple[float, float]]:
    """`oracle` and its rivals on on-path failures, with its measured stretch. The rivals' answers are exact."""
    scenarios = draw(scope, "on-path", SCENARIOS, f)
    ours = start_oracle(oracle, scenarios, SECONDS)
    truth = exact_oracle(scope).query_many(scenarios[: ours.count])
    stretch = measured_stretch(ours.answers, truth, oracle.stretch)
    return against_rivals(scope, f"{f} on-path", ours, scenarios, truth, SECONDS), stretch


def median_measurement(make: Callable[[], fd.Oracle], scenarios: np.ndarray) -> fd.testing.Measurement:
    """What `fd.testing.compare` finds, with the median times of several builds and runs."""
    runs = fd.testing.compare([make] * RUNS_IF_LONG, scenarios, threads=1, progress=False)
    building, asking = np.median([(run.build_seconds, run.query_seconds) for run in runs], axis=0)
    return runs[0]._replace(build_seconds=building, query_seconds=asking)
