"""The rounds of the branching search."""

from __future__ import annotations

import math

from ..._core import branching as native
from .._jobs import AttackJob
from ._hunt import Best, Hunt, TimeIsUp

_SCOUTED_PAIRS = 8
_SCOUTING_TOLERANCE = 0.1
_QUICK_SECONDS = 2.0
"""A search that takes longer starts again with rough rounds, each of which proves an upper bound."""
_ROUGH_TOLERANCES = (1.0, 0.25)
_GRACE_SECONDS = 1.0
_FIRST_LENGTH = 4


def branch(hunt: Hunt) -> None:
    (job, core), seconds = _scout(hunt), hunt.seconds
    _find_cut(hunt, core, seconds / 2)
    if hunt.client is None:
        _round(hunt, job, core, 0, min(_QUICK_SECONDS, seconds / 2))
    # On a cluster a round is repeated in full, and sends the oracle again.
    for tolerance in _ROUGH_TOLERANCES if hunt.client is None or seconds < math.inf else ():
        _round(hunt, job, core, tolerance, seconds)
    _round(hunt, job, core, 0, seconds)
    _find_cut(hunt, core, seconds)
    if hunt.is_value_proven and hunt.best.rank is not None:
        with hunt.within(seconds) as allowed:
            hunt.best = Best(**core.settle(hunt.best.rank, allowed))


def bound_roughly(hunt: Hunt) -> None:
    """Finds a good attack and an upper bound, and proves nothing more."""
    job, core = _scout(hunt)
    for tolerance in _ROUGH_TOLERANCES:
        _round(hunt, job, core, tolerance, hunt.seconds)


def _scout(hunt: Hunt) -> tuple[AttackJob, native.Attack]:
    job = AttackJob(hunt.oracle, hunt.candidates, hunt.k)
    core = job.open()
    with hunt.within(hunt.seconds / 4, math.inf) as allowed:
        span = 0, min(_SCOUTED_PAIRS, core.count)
        _adopt(hunt, core.run(span, None, _SCOUTING_TOLERANCE, True, hunt.seconds_left(), allowed)["best"])
    return job, core


def _find_cut(hunt: Hunt, core: native.Attack, seconds: float) -> None:
    if not hunt.is_cut_known:
        with hunt.within(seconds) as allowed:
            hunt.cut, hunt.is_cut_known = core.cut(allowed), True


def _adopt(hunt: Hunt, found: native._Best | None) -> None:
    known = hunt.best.rank
    if found is not None and (known is None or native.beats(found["rank"], known)):
        hunt.best = Best(**found)


def _round(hunt: Hunt, job: AttackJob, core: native.Attack, tolerance: float, seconds: float) -> None:
    if hunt.is_value_proven or (tolerance and hunt.upper <= (1 + tolerance) * hunt.best.value):
        return
    uppers = [0.0]

    def collect(part: native._Outcome) -> None:
        _adopt(hunt, part["best"])
        if part["upper"] is None:
            raise TimeIsUp
        uppers.append(part["upper"])

    with hunt.within(seconds, _GRACE_SECONDS) as allowed:
        hunt.run(job, core, allowed, _FIRST_LENGTH, collect, lambda: (hunt.best.rank, tolerance, hunt.seconds_left()))
        hunt.upper = min(hunt.upper, max(hunt.best.value, *uppers))
        if tolerance == 0:
            hunt.prove()
