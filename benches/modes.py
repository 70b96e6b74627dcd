"""ExactOracle in its other modes and on its worst cases, beside other libraries and our own recomputation."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import suite
from checks import require_equal
from comparison import HEADER, Case, Result, compare, recomputing, rows_of_all_kinds
from measure import Timing, call_by_call
from race import race_on
from scenarios import hubs
from tables import Table
from workloads import Workload, exact_oracle, from_pairs, grid, has, load

SECONDS = 0.1
HUBS = (10, 100)


def rows_with(workload: Workload, failures: list[tuple[str, int]], count: int = 1000) -> Iterator[list[str]]:
    """For each kind and number of failures that has enough distinct scenarios."""
    results = (compare(Case(workload, count, SECONDS, f), kind) for kind, f in failures)
    return (result.row for result in results if result)


def mode_rows(data: Path) -> Iterator[list[str]]:
    # With all of NY, a few slow scenarios set the mean, so it takes longer to see enough of them.
    for name, terminals, directed, whole, seconds in [
        ("NY", None, False, False, 2),
        ("NY", 100, True, False, 0.4),
        ("Gnutella", None, True, True, 0.4),
        ("CondMat", None, False, True, 0.4),
    ]:
        if has(data, name):
            workload = load(data, name, terminals, directed=directed, whole=whole)
            yield from rows_of_all_kinds([Case(workload.skipping() if whole else workload, seconds=seconds)])
    for name, terminals in [("caida-7018", None), ("power", None), ("NY", 100)]:
        if has(data, name):
            yield from rows_with(load(data, name, terminals).skipping(), [("on-path", f) for f in (1, 10, 100)])


def compare_hubs(workload: Workload, count: int) -> Result:
    """Each hub fails alone. The peers delete its edges, which with "skip" comes to the same."""
    oracle, vertices = exact_oracle(workload), hubs(workload, count)
    runs = call_by_call(lambda vertex: oracle.query(vertices=[vertex])), recomputing(workload, of_vertices=True)
    ours, recomputed = (Timing(run, vertices, seconds=0, least=count) for run in runs)
    require_equal(ours.answers, recomputed.answers, f"our recomputation on {workload.title}")
    edges = [sorted(set(workload.graph.incident_edges(vertex))) for vertex in vertices]
    winner = race_on(workload).fastest(edges, ours.answers, SECONDS, others=(ours, recomputed))
    return Result(workload, f"1 of the {count} largest hubs", ours, recomputed, winner)


def hub_rows(data: Path) -> Iterator[list[str]]:
    for name in "caida-7018", "power", "as-caida":
        if has(data, name):
            workload = load(data, name).skipping()
            yield from (compare_hubs(workload, count).row for count in HUBS)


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
        (from_pairs("cycle", ring), None, [("uniform", 1), ("uniform", 2)]),
        (from_pairs("cycle", ring, 100), None, [("uniform", 1)]),
        (from_pairs("cycle with 3 chords", ring + chords), None, [("uniform", 2)]),
        (from_pairs("cycle with 3 chords", ring + chords).skipping(), None, [("uniform", 10)]),
        (from_pairs("path", ring[:-1]).skipping(), None, [("uniform", 1)]),
        (from_pairs("one-way cycle", ring, directed=True).skipping(), None, [("uniform", 3)]),
        (one_way.skipping(), None, [("uniform", 3)]),
        (small_cycles.skipping(), None, [("uniform", 3)]),
        (from_pairs("two-way cycle", both_ways, 100, directed=True), None, [("uniform", 1)]),
        (from_pairs("clique", complete), None, [("uniform", 3), ("uniform", 300)]),
        (from_pairs("clique", complete, 1000), None, [("on-path", 3), ("on-path", 300)]),
        (from_pairs("hypercube", cube), None, [("uniform", 3), ("uniform", 300)]),
        (grid(2, 2000, longest=100), None, [("critical", 3)]),
        (squares, None, [("uniform", 300), ("critical", 100)]),
        (squares, 1, [("uniform", 300), ("critical", 30)]),
        (roads, None, [("uniform", 300), ("critical", 100)]),
        (roads, 1, [("critical", 30)]),
    ]
    real = [("NY", 100, [("uniform", 500), ("critical", 300)])]
    cases = [(workload.with_terminals(terminals), kinds) for workload, terminals, kinds in generated]
    cases += [(load(data, name, terminals), kinds) for name, terminals, kinds in real if has(data, name)]
    for workload, kinds in cases:
        yield from rows_with(workload, kinds, count=300)


PARTS: suite.Parts = {
    "modes": [Table("Other modes", HEADER, mode_rows)],
    "hubs": [Table("A failed hub", HEADER, hub_rows)],
    "floor": [Table("Worst cases", HEADER, floor_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
