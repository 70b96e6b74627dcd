"""The building blocks: one shortest-path tree, the paper's main oracle, the call from Python, threads, reading."""

import timeit
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra

import ftdiam as fd
import peers
from ftdiam._core import benchmarks
from workloads import (
    KINDS,
    NETWORKS,
    arguments,
    duration,
    in_fresh_process,
    load,
    peak_memory,
    print_table,
    ratio,
    size,
    time_oracle,
    timed,
)

TREES = 20


def tree_rows(data: Path) -> Iterator[list[str]]:
    workload = load(data, "NY", TREES)
    matrix, roots = workload.matrix(), np.array(workload.sources, np.uint32)
    theirs, (distances, _) = timed(lambda: dijkstra(matrix, indices=roots, return_predecessors=True))
    for tie_break, seed in (("random", 0), ("lexicographic", None)):
        ours, farthest = timed(lambda seed=seed: benchmarks.grow_trees(workload.graph._native, roots, seed))
        peers.require_equal(np.array(farthest), distances.max(axis=1), "SciPy")
        yield [tie_break, duration(ours / TREES), duration(theirs / TREES), ratio(theirs / ours)]


def st_rows(data: Path) -> Iterator[list[str]]:
    for name, terminals, count in [
        ("germany50", None, 5000),
        ("caida-7018", None, 5000),
        ("power", None, 500),
        ("cal", 100, 300),
    ]:
        workload = load(data, name, terminals)
        sides, others = (workload.graph, workload.sources, workload.targets), peers.peers_for(workload)
        oracle, exact = fd.STDiameterOracle(*sides, f=3, dso=fd.dso.Search, progress=False), fd.ExactOracle(*sides)
        for kind in KINDS:
            scenarios = workload.scenarios(kind, count)
            ours, truth = time_oracle(oracle, scenarios), exact.query_many(scenarios)
            fastest, is_finite = peers.race(others, scenarios, truth, seconds=0.5), np.isfinite(truth)
            stretch = ours.answers[is_finite] / truth[is_finite]
            if (
                np.isfinite(ours.answers) != is_finite
            ).any() or not 1 <= stretch.min() <= stretch.max() <= oracle.stretch:
                raise AssertionError(f"an answer on {workload.name} is outside the stretch")
            yield [
                workload.name,
                kind,
                *map(duration, (ours.mean, ours.median, ours.worst)),
                f"{fastest.name}, {duration(fastest.mean)}",
                ratio(fastest.mean / ours.mean),
                f"{stretch.mean():.2f} / {stretch.max():.2f}",
            ]


def measure_st_build(data: Path) -> list[str]:
    workload = load(data, "NY", 100)
    sides = workload.graph, workload.sources, workload.targets
    seconds, oracle = timed(lambda: fd.STDiameterOracle(*sides, f=3, dso=fd.dso.Search, progress=False))
    result = f"{duration(seconds)}, {size(oracle.nbytes)} of index, {size(peak_memory())} peak"
    return [f"Building `STDiameterOracle` on {workload.name} (`{oracle.layout}`, `Search`)", result, "2 GB peak"]


def other_rows(data: Path) -> Iterator[list[str]]:
    yield in_fresh_process(measure_st_build, data)
    reading = min(timed(lambda: fd.read(data / NETWORKS["NY"][0], directed=False))[0] for _ in range(3))
    yield ["Reading NY from `.gr.gz`, as undirected", duration(reading), "0.5 s"]

    workload = load(data, "cal", 100)
    oracle, calls = fd.ExactOracle(workload.graph, workload.sources, workload.targets), 200_000
    rows = workload.scenarios("uniform", 100).tolist()
    immediate = min(rows, key=lambda row: timeit.timeit(lambda: oracle.query(row), number=20))
    seconds = timeit.timeit("oracle.query(immediate)", globals={"oracle": oracle, "immediate": immediate}, number=calls)
    yield ["`query` from Python with three ids, when the answer is immediate", duration(seconds / calls), "1 µs"]

    scenarios = workload.scenarios("on-path", 20_000)
    one, two = (min(timed(lambda n=n: oracle.query_many(scenarios, threads=n))[0] for _ in range(3)) for n in (1, 2))
    yield [f"Two threads against one ({workload.name}, on-path)", ratio(one / two), "1.8×"]


def main() -> None:
    given = arguments(__doc__, ["trees", "st", "other"])
    if "trees" in given.only:
        print_table("One shortest-path tree on NY", ["Tie-break", "Ours", "SciPy", "Speed-up"], tree_rows(given.data))
    if "st" in given.only:
        header = [
            "Graph, terminals",
            "Failures",
            "Mean",
            "Median",
            "Worst",
            "Fastest peer",
            "Speed-up",
            "Stretch, mean / worst",
        ]
        print_table("STDiameterOracle on Search", header, st_rows(given.data))
    if "other" in given.only:
        print_table("Calls, threads and files", ["What", "Measured", "Target"], other_rows(given.data))


if __name__ == "__main__":
    main()
