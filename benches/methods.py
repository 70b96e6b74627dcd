"""Every oracle under one signature, and the cost of building one."""

import dataclasses
from collections.abc import Callable
from functools import cache

import numpy as np

import ftdiam as fd
from measure import Timing, in_fresh_process, time_and_growth, time_oracle
from workloads import Workload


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
    stretch: float
    timing: Timing | None


def build_alone(method: str, workload: Workload, scenarios: np.ndarray | None = None, **options: object) -> Build:
    """Builds in a fresh process, and times the `scenarios` there."""
    return in_fresh_process(_build_here, method, Workload(workload.name, *workload.problem), scenarios, options)


def _build_here(method: str, workload: Workload, scenarios: np.ndarray | None, options: dict[str, object]) -> Build:
    seconds, growth, oracle = time_and_growth(lambda: build(method, workload, **options))
    timing = None if scenarios is None else time_oracle(oracle, scenarios, seconds=0.5)
    return Build(seconds, growth, oracle.nbytes, oracle.stretch, timing)
