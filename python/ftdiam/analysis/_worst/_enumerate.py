"""The worst case by sweeps of every size. A larger set counts only if it is worse, so none has a needless failure."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._core import demands as native
from ..._core.run import Limits
from ..._model import NO_VERTEX
from ..._oracles import DemandOracle, ExactOracle
from ..._scenario import asked
from .._candidates import Candidates
from .._jobs import Findings, SweepJob
from ._branch import bound_roughly
from ._hunt import Best, Hunt

_FIRST_LENGTH = 1 << 14


def enumerate_sets(hunt: Hunt) -> None:
    oracle, everything = _start(hunt), np.arange(len(hunt.candidates))
    is_apart = hunt.is_cut_known
    # Where the worst set cuts nothing off, one sweep finds both it and the cut.
    is_once = not is_apart and _leaves_all_connected(hunt)
    useful, positions = (hunt.candidates, everything) if is_once else _without_bridges(hunt)
    rough: Hunt | None = None

    def mind_the_time() -> None:
        """A sweep bounds nothing before its end. So half way to the deadline, some time goes to the branching."""
        nonlocal rough
        if rough is None and hunt.seconds_left() < hunt.seconds / 2:
            rough = Hunt(hunt.oracle, hunt.candidates, hunt.k, hunt.seconds / 4, None)
            bound_roughly(rough)
            hunt.upper = rough.upper

    with hunt.within(hunt.seconds) as allowed:
        for size in range(1, hunt.k + 1):
            if not (hunt.is_cut_known or is_once):
                job = SweepJob(oracle, hunt.candidates, size, top=0, limit=None, listed=1, skips=False)
                _sweep(hunt, job, everything, allowed, mind_the_time)
            if size <= len(useful):
                skips = None if is_apart else not is_once
                job = SweepJob(oracle, useful, size, top=1, limit=hunt.best.value, listed=1, skips=skips)
                _sweep(hunt, job, positions, allowed, mind_the_time)
        hunt.is_cut_known = True
        hunt.prove()
    if rough is not None and rough.best.value > hunt.best.value:
        hunt.best = rough.best


def _without_bridges(hunt: Hunt) -> tuple[Candidates, NDArray[np.intp]]:
    """With their positions. A pair that keeps a route does not use a failed link whose ends nothing else joins."""
    oracle, graph, candidates = hunt.oracle, hunt.oracle.graph, hunt.candidates
    # But a place may lose the bridge to its nearest facility, and keep a route to another.
    has_facilities = isinstance(oracle, DemandOracle) and NO_VERTEX in oracle._columns().pairs[:1]
    if has_facilities or candidates.noun not in ("edge", "link"):
        return candidates, np.arange(len(candidates))
    starts, edges = candidates.edges
    firsts = edges[starts[:-1]]
    positions = np.flatnonzero(~graph._native.on_bridges()[firsts])
    if candidates.noun == "edge":
        return Candidates.of(graph, edges=firsts[positions]), positions
    return Candidates.of(graph, links=firsts[positions]), positions


def _start(hunt: Hunt) -> ExactOracle | DemandOracle:
    """Takes the intact graph for the first attack. Returns an oracle whose intact answer is finite."""
    oracle, graph = hunt.oracle, hunt.oracle.graph
    if isinstance(oracle, DemandOracle):
        value, demand = native.longest(oracle._native, asked(graph, (), (), None))
        if demand is not None:
            hunt.best = Best(value, pair=oracle._columns().pairs[demand].tolist())
        return oracle
    story = oracle.explain()
    if story.unreachable_pairs:
        hunt.cut, hunt.is_cut_known = (), True
    if story.value == np.inf:
        oracle = ExactOracle._like(oracle, "skip")
        story = oracle.explain()
    if story.intact_distance is not None:
        hunt.best = Best(story.value, pair=[graph.index(story.source), graph.index(story.target)])
    return oracle


def _leaves_all_connected(hunt: Hunt) -> bool:
    """If single two-way links fail, one that cuts a part off is needless for every pair that stays connected."""
    graph, noun = hunt.oracle.graph, hunt.candidates.noun
    if graph.directed:
        return noun == "link" and not graph._n_zones and graph._native.is_two_way()
    return noun in ("edge", "link")


def _sweep(
    hunt: Hunt, job: SweepJob, positions: NDArray[np.intp], allowed: Limits, between: Callable[[], None]
) -> None:
    """`positions` are those of the job's candidates among all."""
    core = job.open()
    found = job.run(core, (0, 0), allowed)

    def collect(part: Findings) -> None:
        nonlocal found
        found = job.merge([found, part])
        if len(found.numbers):
            members = positions[job.members(found.numbers.item(0))].tolist()
            hunt.best = Best(found.values.item(0), pair=found.pairs[0].tolist(), members=members)
        if len(found.disconnecting) and not hunt.is_cut_known:
            hunt.cut = job.members(found.disconnecting.item(0))
        between()

    hunt.run(job, core, allowed, _FIRST_LENGTH, collect, lambda: (job.cutoff(found) if job.top else None,))
    hunt.is_cut_known |= hunt.cut is not None
