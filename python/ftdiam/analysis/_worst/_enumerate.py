"""The worst case by sweeps of every size. A larger set counts only if it is worse, so none has a needless failure."""

from __future__ import annotations

import numpy as np

from ..._core import demands as native
from ..._core.run import Limits
from ..._oracles import DemandOracle, ExactOracle
from ..._scenario import asked
from .._jobs import Findings, SweepJob
from .._report._page import sides
from ._hunt import Best, Hunt

_FIRST_LENGTH = 1 << 14


def enumerate_sets(hunt: Hunt) -> None:
    oracle = _start(hunt)
    is_apart = hunt.is_cut_known
    # Where the worst set cuts nothing off, one sweep finds both it and the cut.
    is_once = not is_apart and _leaves_all_connected(hunt)
    with hunt.within(hunt.seconds) as allowed:
        for size in range(1, hunt.k + 1):
            if not (hunt.is_cut_known or is_once):
                _sweep(hunt, SweepJob(oracle, hunt.candidates, size, 0, None, 1, False), allowed)
            skips = None if is_apart else not is_once
            _sweep(hunt, SweepJob(oracle, hunt.candidates, size, 1, hunt.best.value, 1, skips), allowed)
        hunt.is_cut_known = True
        hunt.prove()


def _start(hunt: Hunt) -> ExactOracle | DemandOracle:
    """Takes the intact graph for the first attack. Returns an oracle whose intact answer is finite."""
    oracle, graph = hunt.oracle, hunt.oracle.graph
    if isinstance(oracle, DemandOracle):
        value, demand = native.longest(oracle._native, asked(graph, (), (), None))
        hunt.best = (
            Best()
            if demand is None
            else Best(value, None, native.pairs(oracle._native).reshape(-1, 2)[demand].tolist())
        )
        return oracle
    story = oracle.explain()
    if story.unreachable_pairs:
        hunt.cut, hunt.is_cut_known = (), True
    if story.value == np.inf:
        oracle = ExactOracle(graph, *(side and graph.labels._take(side) for side in sides(oracle)), unreachable="skip")
        story = oracle.explain()
    if story.intact_distance is not None:
        hunt.best = Best(story.value, None, [graph.index(story.source), graph.index(story.target)])
    return oracle


def _leaves_all_connected(hunt: Hunt) -> bool:
    """If single two-way links fail, one that cuts a part off is needless for every pair that stays connected."""
    graph, noun = hunt.oracle.graph, hunt.candidates.noun
    if graph.directed:
        return noun == "link" and not graph._n_zones and bool((graph._native.twins() != np.arange(graph.n_edges)).all())
    return noun in ("edge", "link")


def _sweep(hunt: Hunt, job: SweepJob, allowed: Limits) -> None:
    core = job.open()
    found = job.run(core, (0, 0), allowed)

    def collect(part: Findings) -> None:
        nonlocal found
        found = job.merge([found, part])
        if len(found.numbers):
            hunt.best = Best(found.values.item(0), None, found.pairs[0].tolist(), job.members(found.numbers.item(0)))
        if len(found.disconnecting) and not hunt.is_cut_known:
            hunt.cut = job.members(found.disconnecting.item(0))

    hunt.run(job, core, allowed, _FIRST_LENGTH, collect, lambda: (job.cutoff(found) if job.top else None,))
    hunt.is_cut_known |= hunt.cut is not None
