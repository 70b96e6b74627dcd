"""`worst_case` beside `sweep`, and `availability` beside SciPy."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra

import ftdiam as fd
import suite
from ftdiam._limits import format_duration
from ftdiam.analysis._candidates import for_sweep
from ftdiam.analysis._jobs import SweepJob
from ftdiam.analysis._sweep import _estimate
from measure import median_time
from peers import with_scipy
from tables import Table, duration, ratio, rounded
from workloads import Workload, exact_oracle, file_of, from_graph, load

LONGEST_SWEEP_SECONDS = 30
SAMPLES = 200_000
ATTACKS = [("germany50", None, 6), ("TataNld", None, 4), ("caida-7018", None, 3), ("cal", 10, 3), ("NY", 100, 2)]
ATTACKS += [("Cogentco", None, 4), ("Kdl", None, 3), ("rome", 100, 3), ("power", None, 1), ("cal", 100, 1)]


def attack_row(workload: Workload, k: int) -> list[object]:
    """SciPy checks the attack, and a sweep that finishes checks that none is worse."""
    oracle = exact_oracle(workload)
    (one, worst), (every, same) = (
        median_time(partial(fd.worst_case, oracle, k, threads=n, progress=False)) for n in (1, None)
    )
    assert worst.proven and (worst.value, worst.failures, worst.cut) == (same.value, same.failures, same.cut)
    np.testing.assert_allclose(with_scipy(workload)(list(worst.failures)), worst.value, rtol=1e-9)

    job = SweepJob(oracle, for_sweep(oracle.graph, None, None), k, 1, None, 1)
    theirs = _estimate(job, job.open(), 0)
    shown = f"about {format_duration(theirs)}"
    if theirs < LONGEST_SWEEP_SECONDS:
        theirs, swept = median_time(lambda: fd.sweep(oracle, k, top=1, threads=1, progress=False))
        assert swept.ranking[0].value == worst.value
        shown = duration(theirs)
    speed_up = "about " * shown.startswith("about") + ratio(theirs / one)
    return [workload.name, k, f"{worst.value:,.7g}", duration(one), duration(every), shown, speed_up]


def availability_row(name: str, oracle: fd.DemandOracle, probability: float) -> list[object]:
    """Samples check the chance that any demand is lost, which lies between the largest and the sum."""
    (one, result), (every, same) = (
        median_time(partial(fd.availability, oracle, probability, threads=n, progress=False)) for n in (1, None)
    )
    assert result.within_tolerance and np.array_equal(result.down_high, same.down_high)
    assert fd.simulate(oracle, probability, samples=SAMPLES, progress=False).disconnection.low <= result.down_high.sum()
    matrix = from_graph(name, oracle.graph).matrix()
    scipy = median_time(lambda: [dijkstra(matrix) for _ in range(20)])[0] / 20
    span = f"{result.down_high.min():.0e} to {result.down_high.max():.0e}"
    return [name, f"{len(oracle.demands):,}", probability, span, duration(one), duration(every), rounded(one / scipy)]


def availability_rows(data: Path) -> Iterator[list[object]]:
    def limit(intact: np.ndarray) -> np.ndarray:
        return np.maximum(1.5 * intact, intact + 300)

    path = file_of(data, "germany50")
    own = fd.DemandOracle(fd.read(path), path, limit=limit)
    yield availability_row("germany50, its demands", own, 0.001)
    yield availability_row("germany50, its demands", own, 0.01)
    for name in "TataNld", "caida-7018":
        graph = load(data, name).graph
        yield availability_row(
            f"{name}, from 10 sources", fd.DemandOracle.between(graph, range(10), limit=limit), 0.001
        )


ATTACK_HEADER = ["Graph, terminals", "k", "Value", "1 thread", "All threads", "`sweep`, 1 thread", "Speed-up"]
AVAILABILITY_HEADER = [
    "Graph",
    "Demands",
    "p",
    "Chance of being down",
    "1 thread",
    "All threads",
    "In all-pairs runs of SciPy",
]
PARTS: suite.Parts = {
    "worst": [
        Table(
            "The worst k failures",
            ATTACK_HEADER,
            lambda data: (attack_row(load(data, name, count), k) for name, count, k in ATTACKS),
        )
    ],
    "availability": [Table("Availability", AVAILABILITY_HEADER, availability_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
