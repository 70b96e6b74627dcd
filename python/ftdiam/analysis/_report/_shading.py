"""What each link does when it fails alone."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._components import components
from ..._limits import remaining
from .._candidates import Candidates, for_sweep
from .._jobs import CriticalityFindings, CriticalityJob, SweepJob
from ._network import Network
from ._subject import Subject


class Shading(NamedTuple):
    heading: str
    measure: str
    unit: str
    values: NDArray[np.float64]
    """By link; `inf` where it disconnects."""
    harmless: float = 0
    is_dead_end: NDArray[np.bool_] | bool = False
    limit: float | None = None


def _little(network: Network) -> float:
    """A link that cuts off less than this share leads to a dead end, and is drawn faintly."""
    return min(0.02, 50 / network.graph.n_vertices)


def _alone(subject: Subject) -> tuple[Candidates, str]:
    """Whole links, unless the analysis was about edges."""
    network, by_edge = subject.network, subject.candidates.noun == "edge"
    candidates = for_sweep(network.graph, None if by_edge else "links", None)
    return candidates, f"If {'one direction of ' * (len(candidates) > len(network.firsts))}a link fails alone"


def by_distance(subject: Subject) -> Shading | None:
    """Bounds dismiss the links that change nothing, as in any sweep."""
    oracle, network = subject.solved, subject.network
    if oracle.intact == math.inf or not network.graph.n_edges:
        return None
    candidates, heading = _alone(subject)
    job = SweepJob(oracle, candidates, k=1, top=None, limit=oracle.intact, listed=None)
    found, values = job.run(job.open(), (0, len(candidates)), remaining()), np.full(len(candidates), oracle.intact)
    values[found.numbers], values[found.disconnecting] = found.values, math.inf
    values = network.by_link(candidates.by_edge(network.graph, values))
    weights = sum(np.bincount(side, minlength=network.graph.n_vertices) / len(side) / 2 for side in subject.terminals)
    is_dead_end = _dead_ends(network, values == math.inf, np.asarray(weights))
    limit = None if subject.limit == math.inf else subject.limit
    return Shading(heading, "longest distance", subject.unit, values, oracle.intact, is_dead_end, limit)


def by_delay(subject: Subject, numbers: NDArray[np.uint64], totals: NDArray[np.float64]) -> Shading | None:
    """`numbers` and `totals` are a ranking of single candidates, which is used if it has every link."""
    network, (candidates, heading) = subject.network, _alone(subject)
    if not len(candidates):
        return None
    if (subject.candidates.noun, len(numbers)) != (candidates.noun, len(candidates)):
        core = CriticalityJob(subject.solved, candidates, k=1, top=None, by="lost").open()  # type: ignore[arg-type]
        core.run_all(remaining())
        found = CriticalityFindings.of(core)
        numbers, totals = found.numbers, found.totals
    by_candidate = totals.reshape(-1, 3)[np.argsort(numbers)].T
    lost, _, delay = (network.by_link(candidates.by_edge(network.graph, each)) for each in by_candidate)
    is_dead_end = lost < _little(network) * subject.demands.volumes.sum()
    return Shading(heading, "total delay", subject.delay_unit, np.where(lost > 0, math.inf, delay), 0, is_dead_end)


def _dead_ends(network: Network, is_cut: NDArray[np.bool_], weights: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Without the links that cut, the heavy parts are the core. Dead ends are the light fringes that hang on one."""
    ends, n = network.ends, len(weights)
    parts = components(ends[~is_cut], n)
    is_core = (np.bincount(parts, weights, n) >= _little(network))[parts]
    fringes = components(ends[~is_core[ends].any(axis=1)], n)
    # Fringe end first.
    outer, inner = np.where(is_core[ends[:, :1]], ends[:, ::-1], ends).T
    holds = np.unique((fringes[outer] * n + parts[inner])[is_core[inner] & ~is_core[outer]]) // n
    is_light = (np.bincount(fringes, weights, n) < _little(network)) & (np.bincount(holds, minlength=n) <= 1) & ~is_core
    is_tip = (np.bincount(ends.ravel(), minlength=n) == 1) & ~is_core
    return is_light[fringes[outer]] | is_tip[ends].any(axis=1)  # type: ignore[no-any-return]
