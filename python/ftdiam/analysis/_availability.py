"""Each demand's chance of being lost or late, with a proof."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from .._core import branching as native
from .._limits import Progress, limits
from .._oracles import DemandOracle
from .._text import rounded
from ..errors import QueryError, ResourceError
from ._arguments import checked_hours, checked_seconds, require_demands
from ._availability_result import AvailabilityResult
from ._candidates import Groups
from ._pace import pace_watcher
from ._risks import risks

_ADVICE = "raise tolerance, take wider intervals with max_seconds, or estimate the risk with simulate"


def availability(
    oracle: DemandOracle,
    probability: ArrayLike | Mapping[Any, float] | os.PathLike[str],
    *,
    groups: Groups | None = None,
    candidates: str | Groups | None = None,
    tolerance: float = 0.01,
    max_seconds: float | None = None,
    max_hours: float = 24,
    threads: int | None = None,
    progress: Progress = None,
    max_memory: float | None = None,
) -> AvailabilityResult:
    """Proves an interval for each demand's chance of being lost or late, when things fail independently.

    `probability`, `groups` and `candidates` are as for `simulate`. The upper end exceeds the lower by at most the share
    `tolerance`, or by 1e-12, unless `max_seconds` run out first. It suits rare failures, which samples would miss.

    >>> oracle = fd.DemandOracle(fd.example("geant"), [("UK", "CY")])
    >>> [f"{chance:.1e}" for chance in availability(oracle, 0.001).down_high]
    ['1.0e-06']
    """
    graph = require_demands(oracle, "availability").graph
    seconds, hours = checked_seconds(max_seconds), checked_hours(max_hours)
    if isinstance(tolerance, bool) or not (isinstance(tolerance, numbers.Real) and 0 <= float(tolerance) < math.inf):
        raise QueryError(f"tolerance must be a share of zero or more, such as 0.01, not {tolerance!r}")
    chosen, chances = risks(graph, probability, groups, candidates)
    with limits(threads, max_memory, progress, QueryError):
        watch = pace_watcher("bounding", "demands", hours if max_seconds is None else math.inf, _ADVICE)
        with limits(progress=watch) as allowed:
            found = native.availability(
                oracle._native, chosen.edges, chosen.vertices, chances, float(tolerance), seconds, allowed
            )
    result = AvailabilityResult(oracle, chosen, chances, float(tolerance), found)
    if (hopeless := found["hopeless"]) is not None:
        name, low, high = result._rows._columns.name(hopeless), result.down_low[hopeless], result.down_high[hopeless]
        raise ResourceError(
            f"failures are too likely for a tolerance of {tolerance:g}: the chance that {name} is down is from "
            f"{rounded(low, 3, down=True)} to {rounded(high, 3)}, and narrowing that would take too long, or too much "
            f"memory; {_ADVICE}"
        )
    return result
