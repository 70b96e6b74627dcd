"""Finds the fastest peer for some scenarios and checks its answers, with little time spent on hopeless ones."""

import dataclasses
import math
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache

import numpy as np
from scipy.sparse.csgraph import dijkstra

from checks import require_equal
from measure import best_of_three, time_batches
from peers import PEERS, Answer, Peer
from tables import duration, ratio
from workloads import Workload

# A peer that needs longer for one scenario is stopped.
MOST_SECONDS = 6.0
# What a first call may take beyond its due, for being cold.
COLD_SECONDS = 0.1
CHEAP_SECONDS = 0.3
LEAST_FOR_PEERS, MOST_FOR_PEERS = 3, 5000
# A peer stays in while it is behind the best by at most this factor and these seconds a scenario: long calls are
# the least noisy, and the dearest to repeat. Bounding depends far more on the scenario than searching does.
MARGIN_IF_SEARCHING, MARGIN_IF_BOUNDING = (1.5, 0.05), (5.0, 0.5)
# No library's search is more than so many times faster than SciPy's Dijkstra.
LEAD_BY_HOPS, LEAD_BY_LENGTHS = 10, 2


@dataclasses.dataclass
class Winner:
    name: str
    mean: float
    answer: Answer

    def __str__(self) -> str:
        return f"{self.name}, {duration(self.mean)}"


def beside(winner: Winner | None, mean: float) -> list[str]:
    """The cells "Fastest peer" and "Speed-up"."""
    return [str(winner), ratio(winner.mean / mean)] if winner else [f"none within {MOST_SECONDS:g} s", "-"]


def pays_after(winner: Winner | None, build_seconds: float, mean: float) -> str:
    """The number of scenarios at which building and asking has caught up with the peer."""
    if winner is None:
        return f"at most {math.ceil(build_seconds / (MOST_SECONDS - mean)):,}" if mean < MOST_SECONDS else "-"
    return f"{math.ceil(build_seconds / (winner.mean - mean)):,}" if winner.mean > mean else "never"


def time_peer(who: str, answer: Answer, scenarios: Sequence[Sequence[int]], truth: np.ndarray, seconds: float) -> float:
    """The mean of a warm peer, over a few scenarios at least. `truth` may cover only the first ones."""
    rows = list(map(_distinct, scenarios[: min(len(truth), MOST_FOR_PEERS)]))
    timing = time_batches(lambda batch: list(map(answer, batch)), rows, seconds, LEAST_FOR_PEERS)
    require_equal(truth, timing.answers, who)
    return timing.mean


def _distinct(failures: Sequence[int]) -> list[int]:
    return np.unique(failures).tolist()


class _TooSlow(Exception):
    pass


@contextmanager
def _deadline(seconds: float) -> Iterator[None]:
    """Raises `_TooSlow` as soon as the library lets Python run again. Windows has no such timer, and waits."""
    if not hasattr(signal, "setitimer"):
        yield
        return

    def stop(*_: object) -> None:
        raise _TooSlow

    previous = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


class Race:
    """The peers of one workload, and who has lost for good with each number of failures."""

    def __init__(self, workload: Workload, peers: Sequence[Peer] = PEERS) -> None:
        self._workload = workload
        self._peers = sorted((peer for peer in peers if peer.is_installed), key=lambda peer: peer.searches(workload))
        self._answers: dict[Peer, Answer | None] = {}
        self._contenders: dict[int, list[Peer]] = {}
        self._out: set[tuple[Peer, int]] = set()
        # What SciPy would take for a scenario, judging by four sources.
        matrix, sources = workload.matrix(), workload.side(workload.sources)
        sample = sources[:: -(-len(sources) // 4)]
        self._searching = best_of_three(lambda: dijkstra(matrix, indices=sample))[0] / len(sample) * len(sources)

    def fastest(self, scenarios: Sequence[Sequence[int]], truth: np.ndarray, seconds: float = 0.5) -> Winner | None:
        """Each peer that has a chance gets `seconds`. `None` if all are too slow."""
        f, means = len(scenarios[0]), {}
        contenders = self._contenders.get(f, [])
        for peer in contenders + [
            peer for peer in self._peers if peer not in contenders and (peer, f) not in self._out
        ]:
            is_warm = peer in contenders and peer in self._answers
            if is_warm or self._warm(peer, scenarios[0], min(means.values(), default=math.inf)):
                who = f"{peer.name} on {self._workload.title}"
                means[peer] = time_peer(who, self._answers[peer], scenarios, truth, seconds)
        ranking, best = sorted(means, key=means.__getitem__), min(means.values(), default=math.inf)
        self._contenders[f] = [peer for peer in ranking if means[peer] <= self._allowed(peer, best)]
        # Bounding may have met a bad scenario, so it gets another chance wherever that is cheap.
        self._out |= {(peer, f) for peer in self._peers if peer.searches(self._workload) or best > CHEAP_SECONDS}
        return Winner(ranking[0].name, best, self._answers[ranking[0]]) if ranking else None

    def _allowed(self, peer: Peer, best: float) -> float:
        factor, seconds = MARGIN_IF_SEARCHING if peer.searches(self._workload) else MARGIN_IF_BOUNDING
        return min(factor * best, best + seconds)

    def _warm(self, peer: Peer, failures: Sequence[int], best: float) -> bool:
        """Makes a first call that is not counted, and tells whether the peer has a chance."""
        if peer.searches(self._workload):
            lead = LEAD_BY_HOPS if self._workload.counts_hops else LEAD_BY_LENGTHS
            if self._searching / lead > min(best, MOST_SECONDS):
                return False
        else:
            best = min(best, self._searching)
        if peer not in self._answers:
            self._answers[peer] = peer.make(self._workload)
        if (answer := self._answers[peer]) is None:
            return False
        try:
            with _deadline(min(self._allowed(peer, best) + COLD_SECONDS, MOST_SECONDS)):
                answer(_distinct(failures))
        except _TooSlow:
            del self._answers[peer]  # It was stopped with the edges still deleted.
            return False
        return True


@cache
def race_on(workload: Workload) -> Race:
    """Shared among the tables, so that no peer is built or found hopeless twice."""
    return Race(workload)
