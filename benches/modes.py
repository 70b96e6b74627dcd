"""ExactOracle in its other modes and on its worst cases, beside other libraries and our own bounding from scratch."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import suite
from checks import from_scratch, require_equal
from comparison import count_of
from measure import LEAST_SCENARIOS, Timing, time_batches, time_oracle
from race import LEAST_FOR_PEERS, beside, race_on, time_peer
from scenarios import KINDS, draw
from tables import Table, duration, ratio
from workloads import Workload, exact_oracle, from_pairs, grid, has, load

HEADER = ["Graph, terminals", "Failures", "Mean", "Fastest peer", "Speed-up", "Bounding from scratch", "Speed-up"]
# For each side of a row.
SECONDS = 0.5
# A machine's drift can decide a close race, so all sides then run again in turn, and each keeps its best mean.
CLOSE, REMATCHES = 3, 4


def row(
    workload: Workload,
    failures: str,
    time_ours: Callable[[], Timing],
    bound: Callable[[int], Timing],
    scenarios: list[list[int]],
) -> list[str]:
    """`bound` times bounding from scratch on at most so many scenarios."""
    ours = time_ours()
    bounding = bound(len(ours.answers))
    require_equal(ours.answers, bounding.answers, f"bounding from scratch on {workload.title}")
    winner = race_on(workload).fastest(scenarios, ours.answers, SECONDS)
    if winner and winner.mean < CLOSE * ours.mean:
        for _ in range(REMATCHES):
            ours.mean = min(ours.mean, time_ours().mean)
            winner.mean = min(winner.mean, time_peer(winner.name, winner.answer, scenarios, ours.answers, SECONDS))
            bounding.mean = min(bounding.mean, bound(len(ours.answers)).mean)
    own = [duration(bounding.mean), ratio(bounding.mean / ours.mean)]
    return [workload.title, failures, duration(ours.mean), *beside(winner, ours.mean), *own]


def edge_row(workload: Workload, kind: str, f: int, count: int, seconds: float = SECONDS) -> list[str]:
    oracle, scenarios = exact_oracle(workload), draw(workload, kind, count, f)
    recompute = partial(from_scratch, oracle)
    recompute(scenarios[-1:])

    def bound(most: int) -> Timing:
        return time_batches(recompute, scenarios[:most], SECONDS, LEAST_FOR_PEERS)

    return row(workload, f"{f} {kind}", partial(time_oracle, oracle, scenarios, seconds), bound, scenarios.tolist())


def vertex_row(workload: Workload, kind: str) -> list[str]:
    """The peers delete the vertex's edges, which with "skip" comes to the same."""
    oracle, vertices = exact_oracle(workload), workload.arrays[1][draw(workload, kind, 2000, f=1)[:, 0]].tolist()

    def ask(some: list[int]) -> list[float]:
        return [oracle.query(vertices=[vertex]) for vertex in some]

    def recompute(some: list[int]) -> list[float]:
        return [from_scratch(oracle, [[]], [vertex])[0] for vertex in some]

    def bound(most: int) -> Timing:
        return time_batches(recompute, vertices[:most], SECONDS, LEAST_FOR_PEERS)

    ask(vertices[-1:]), recompute(vertices[-1:])
    time_ours = partial(time_batches, ask, vertices, SECONDS, LEAST_SCENARIOS)
    return row(workload, f"1 vertex ({kind})", time_ours, bound, list(map(workload.graph.incident_edges, vertices)))


def mode_rows(data: Path) -> Iterator[list[str]]:
    # With all of NY, a few slow scenarios set the mean, so it takes longer to see enough of them.
    for name, terminals, directed, whole, seconds in [
        ("NY", None, False, False, 6),
        ("rome", None, True, False, 1),
        ("NY", 100, True, False, 1),
        ("Gnutella", None, True, True, 1),
        ("CondMat", None, False, True, 1),
    ]:
        if has(data, name):
            workload = load(data, name, terminals, directed=directed, whole=whole)
            workload = workload.skipping() if whole else workload
            yield from (edge_row(workload, kind, 3, count_of(kind, 2000), seconds) for kind in KINDS)
    for name, terminals in [("caida-7018", None), ("power", None), ("NY", 100)]:
        if has(data, name):
            workload = load(data, name, terminals).skipping()
            yield from (vertex_row(workload, kind) for kind in KINDS[:2])
            yield from (edge_row(workload, "on-path", f, 10_000 // f) for f in (1, 10, 100))


def floor_rows(data: Path) -> Iterator[list[str]]:
    ring, complete = [(v, (v + 1) % 2000) for v in range(2000)], list(itertools.combinations(range(150), 2))
    both_ways = ring + [pair[::-1] for pair in ring]
    chords = np.random.default_rng(0).choice(2000, (3, 2), replace=False).tolist()
    one_way = from_pairs("one-way path with 3 chords", ring[:-1] + chords, directed=True, whole=True)
    back_arcs = [(v + 1, v) for v in range(0, 2000, 2)]
    small_cycles = from_pairs("one-way path with 1,000 arcs back", ring[:-1] + back_arcs, directed=True, whole=True)
    cube = [(v, v | 1 << bit) for v in range(512) for bit in range(9) if not v >> bit & 1]
    squares, roads = grid(100, 100), grid(100, 100, longest=100)
    generated = [
        (from_pairs("cycle of 2,000", ring), None, [("uniform", 1), ("uniform", 2)]),
        (from_pairs("cycle of 2,000", ring, 100), None, [("uniform", 1)]),
        (from_pairs("cycle of 2,000", ring).skipping(), None, [("uniform", 10)]),
        (from_pairs("cycle with 1 chord", ring + chords[:1]), None, [("uniform", 1)]),
        (from_pairs("cycle with 3 chords", ring + chords), None, [("uniform", 2)]),
        (from_pairs("cycle with 3 chords", ring + chords).skipping(), None, [("uniform", 10)]),
        (from_pairs("path of 2,000", ring[:-1]).skipping(), None, [("uniform", 1)]),
        (from_pairs("one-way cycle", ring, directed=True).skipping(), None, [("uniform", 3)]),
        (one_way.skipping(), None, [("uniform", 3)]),
        (small_cycles.skipping(), None, [("uniform", 3)]),
        (from_pairs("two-way cycle", both_ways, 100, directed=True), None, [("uniform", 1)]),
        (from_pairs("clique of 150", complete), None, [("uniform", 3), ("uniform", 300)]),
        (from_pairs("clique of 150", complete, 1000), None, [("critical", 3), ("on-path", 300)]),
        (from_pairs("hypercube of 512", cube), None, [("uniform", 3), ("uniform", 300)]),
        (grid(2, 2000, longest=100), None, [("critical", 3)]),
        (squares, None, [("uniform", 300), ("critical", 100)]),
        (squares, 1, [("uniform", 300), ("critical", 30)]),
        (roads, None, [("uniform", 300), ("critical", 100)]),
        (roads, 1, [("critical", 30)]),
    ]
    real = [("TataNld", None, [("uniform", 3), ("critical", 3)]), ("NY", 100, [("uniform", 500), ("critical", 300)])]
    cases = [(workload.with_terminals(terminals), kinds) for workload, terminals, kinds in generated]
    cases += [(load(data, name, terminals), kinds) for name, terminals, kinds in real if has(data, name)]
    for workload, kinds in cases:
        yield from (edge_row(workload, kind, f, 1000) for kind, f in kinds)


PARTS: suite.Parts = {
    "modes": [Table("Other modes", HEADER, mode_rows)],
    "floor": [Table("Worst cases", HEADER, floor_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
