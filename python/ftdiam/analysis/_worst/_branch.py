"""The rounds of the branching search."""

from __future__ import annotations

import math
from typing import Any

from ..._core import branching as native
from ..._core.run import Limits
from .._jobs import AttackJob
from ._hunt import Best, Hunt, TimeIsUp

_SCOUTED_PAIRS = 8
_SCOUTING_TOLERANCE = 0.1
_QUICK_SECONDS = 2.0
"""A search that takes longer starts again with rough rounds, each of which proves an upper bound."""
_ROUGH_TOLERANCES = (1.0, 0.25)
_GRACE_SECONDS = 1.0


def branch(hunt: Hunt) -> None:
    job, seconds = AttackJob(hunt.oracle, hunt.candidates, hunt.k), hunt.seconds
    core = job.open()
    with hunt.within(seconds / 4, math.inf) as allowed:
        span = 0, min(_SCOUTED_PAIRS, core.count)
        _adopt(hunt, core.run(span, None, _SCOUTING_TOLERANCE, True, hunt.seconds_left(), allowed)[0])
    _find_cut(hunt, core, seconds / 2)
    # On a cluster a round is repeated in full, and sends the oracle again.
    rounds = [(0.0, min(_QUICK_SECONDS, seconds / 2))] * (hunt.client is None)
    rounds += [(tolerance, seconds) for tolerance in _ROUGH_TOLERANCES if hunt.client is None or seconds < math.inf]
    for tolerance, until in [*rounds, (0.0, seconds)]:
        if not hunt.is_value_proven and (tolerance == 0 or hunt.upper > (1 + tolerance) * hunt.best.value):
            with hunt.within(until, _GRACE_SECONDS) as allowed:
                _round(hunt, job, core, tolerance, allowed)
    _find_cut(hunt, core, seconds)
    if hunt.is_value_proven and hunt.best.rank is not None:
        with hunt.within(seconds) as allowed:
            hunt.best = Best(*core.settle(hunt.best.rank, allowed))


def _find_cut(hunt: Hunt, core: native.Attack, seconds: float) -> None:
    if not hunt.is_cut_known:
        with hunt.within(seconds) as allowed:
            hunt.cut, hunt.is_cut_known = core.cut(allowed), True


def _adopt(hunt: Hunt, found: Any) -> None:
    known = hunt.best.rank
    if found is not None and (known is None or (found[1][0], -found[1][1]) > (known[0], -known[1])):
        hunt.best = Best(*found)


def _round(hunt: Hunt, job: AttackJob, core: native.Attack, tolerance: float, allowed: Limits) -> None:
    uppers = [0.0]

    def collect(part: tuple[Any, float | None]) -> None:
        _adopt(hunt, part[0])
        if part[1] is None:
            raise TimeIsUp
        uppers.append(part[1])

    hunt.run(job, core, allowed, 4, collect, lambda: (hunt.best.rank, tolerance, hunt.seconds_left()))
    hunt.upper = min(hunt.upper, max(hunt.best.value, *uppers))
    if tolerance == 0:
        hunt.prove()
