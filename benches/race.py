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
from measure import Timing, call_by_call, in_turn, median_time
from peers import PEERS, Answer, Peer
from tables import duration, ratio
from workloads import Workload

# A peer that needs longer for one scenario is stopped.
MOST_SECONDS = 6.0
# What a first call may take beyond its due, for being cold.
COLD_SECONDS = 0.1
CHEAP_SECONDS = 0.3
# The scenarios of a run. Searching from every source costs much the same in each.
LEAST_IF_SEARCHING, LEAST_IF_BOUNDING, MOST_FOR_PEERS = 3, 5, 5000
# A peer whose first run is within this factor of the best makes all its runs.
CLOSE = 1.5
# A peer stays in while it is behind the best by at most this factor and these seconds a scenario: long calls are
# the least noisy, and the dearest to repeat. Bounding depends far more on the scenario than searching does.
MARGIN_IF_SEARCHING, MARGIN_IF_BOUNDING = (1.5, 0.05), (5.0, 0.5)
# No library's search is more than so many times faster than SciPy's Dijkstra.
LEAD_BY_HOPS, LEAD_BY_LENGTHS = 10, 2


@dataclasses.dataclass
class Winner:
    name: str
    mean: float


def beside(winner: Winner | None, mean: float) -> list[str]:
    """The cells "Fastest peer" and "Speed-up"."""
    if winner is None:
        return [f"none within {MOST_SECONDS:g} s", "-"]
    return [f"{winner.name}, {duration(winner.mean)}", ratio(winner.mean / mean)]


def pays_after(winner: Winner | None, build_seconds: float, mean: float) -> str:
    """The number of scenarios at which building and asking has caught up with the peer."""
    if winner is None:
        return f"at most {math.ceil(build_seconds / (MOST_SECONDS - mean)):,}" if mean < MOST_SECONDS else "-"
    return f"{math.ceil(build_seconds / (winner.mean - mean)):,}" if winner.mean > mean else "never"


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
        self._searching = median_time(lambda: dijkstra(matrix, indices=sample))[0] / len(sample) * len(sources)

    def fastest(
        self, scenarios: Sequence[list[int]], truth: np.ndarray, seconds: float, others: Sequence[Timing] = ()
    ) -> Winner | None:
        """A run of a peer takes about `seconds`, in turn with those of the `others`. `None` if all peers are too slow.

        `truth` may cover only the first scenarios.
        """
        f, timings, best = len(scenarios[0]), {}, math.inf
        contenders, asked = self._contenders.get(f, []), scenarios[: min(len(truth), MOST_FOR_PEERS)]
        newcomers = [peer for peer in self._peers if peer not in contenders and (peer, f) not in self._out]
        for peer in contenders + newcomers:
            if (peer in contenders and peer in self._answers) or self._warm(peer, scenarios[0], best):
                least = LEAST_IF_SEARCHING if peer.searches(self._workload) else LEAST_IF_BOUNDING
                timings[peer] = Timing(call_by_call(self._answers[peer]), asked, seconds, least)
                require_equal(truth, timings[peer].answers, f"{peer.name} on {self._workload.title}")
                best = min(best, timings[peer].mean)
        ranking = sorted(timings, key=lambda peer: timings[peer].mean)
        self._contenders[f] = [peer for peer in ranking if timings[peer].mean <= self._allowed(peer, best)]
        # Bounding may have met a bad scenario, so it gets another chance wherever that is cheap.
        self._out |= {(peer, f) for peer in self._peers if peer.searches(self._workload) or best > CHEAP_SECONDS}
        finalists = {peer.name: timing for peer, timing in timings.items() if timing.mean <= CLOSE * best}
        in_turn(*others, *finalists.values())
        winners = (Winner(name, timing.mean) for name, timing in finalists.items())
        return min(winners, key=lambda winner: winner.mean, default=None)

    def _allowed(self, peer: Peer, best: float) -> float:
        factor, seconds = MARGIN_IF_SEARCHING if peer.searches(self._workload) else MARGIN_IF_BOUNDING
        return min(factor * best, best + seconds)

    def _warm(self, peer: Peer, failures: list[int], best: float) -> bool:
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
                answer(failures)
        except _TooSlow:
            del self._answers[peer]  # It was stopped with the edges still deleted.
            return False
        return True


@cache
def race_on(workload: Workload) -> Race:
    """Shared among the tables, so that no peer is built or found hopeless twice."""
    return Race(workload)
