"""The building blocks: one shortest-path tree, the paper's main oracle, the call from Python, threads, reading."""

import timeit
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra

import ftdiam as fd
import suite
from checks import measured_stretch, require_equal
from ftdiam._core import benchmarks
from measure import best_of_three, in_fresh_process, median_and_worst, peak_memory, time_oracle, timed
from methods import build
from race import beside, race_on
from scenarios import KINDS, draw
from tables import Table, duration, mean_and_worst, ratio, size
from workloads import exact_oracle, file_of, has, load

TREES = 10
ST_HEADER = ["Graph, terminals", "Failures", "Mean", "Median", "Worst", "Fastest peer", "Speed-up"]
ST_HEADER += ["Stretch, mean / worst"]


def tree_rows(data: Path) -> Iterator[list[str]]:
    workload = load(data, "NY", TREES)
    matrix, roots = workload.matrix(), np.array(workload.sources, np.uint32)
    theirs, (distances, _) = best_of_three(lambda: dijkstra(matrix, indices=roots, return_predecessors=True))
    for tie_break, seed in (("random", 0), ("lexicographic", None)):
        ours, farthest = best_of_three(lambda seed=seed: benchmarks.grow_trees(workload.graph._native, roots, seed))
        require_equal(np.array(farthest), distances.max(axis=1), "SciPy")
        yield [tie_break, duration(ours / TREES), duration(theirs / TREES), ratio(theirs / ours)]


def st_rows(data: Path) -> Iterator[list[str]]:
    for name, terminals, count in [
        ("germany50", None, 5000),
        ("caida-7018", None, 5000),
        ("power", None, 500),
        ("cal", 100, 300),
    ]:
        if not has(data, name):
            continue
        workload = load(data, name, terminals)
        oracle = build("st", workload, f=3, dso=fd.dso.Search)
        for kind in KINDS:
            scenarios = draw(workload, kind, count)
            ours, truth = time_oracle(oracle, scenarios, seconds=0.7), exact_oracle(workload).query_many(scenarios)
            yield [
                workload.name,
                kind,
                *map(duration, (ours.mean, *median_and_worst(oracle, scenarios[: len(ours.answers)]))),
                *beside(race_on(workload).fastest(scenarios, truth), ours.mean),
                mean_and_worst(measured_stretch(ours.answers, truth, oracle.stretch)),
            ]


def measure_st_build(data: Path) -> list[str]:
    workload = load(data, "NY", 100)
    seconds, oracle = timed(lambda: build("st", workload, f=3, dso=fd.dso.Hierarchy))
    result = f"{duration(seconds)}, {size(oracle.nbytes)} of index, {size(peak_memory())} peak"
    return [f"Building `STDiameterOracle` on {workload.name} (`{oracle.layout}`, `Hierarchy`)", result, "2 GB peak"]


def other_rows(data: Path) -> Iterator[list[str]]:
    yield in_fresh_process(measure_st_build, data)
    reading, _ = best_of_three(lambda: fd.read(file_of(data, "NY"), directed=False))
    yield ["Reading NY from `.gr.gz`, as undirected", duration(reading), "0.5 s"]

    workload = load(data, "cal", 100)
    oracle, calls = exact_oracle(workload), 200_000
    rows = draw(workload, "uniform", 100).tolist()
    immediate = min(rows, key=lambda row: timeit.timeit(lambda: oracle.query(row), number=20))
    timer = timeit.Timer("oracle.query(immediate)", globals={"oracle": oracle, "immediate": immediate})
    seconds, _ = best_of_three(lambda: timer.timeit(calls))
    yield ["`query` from Python with three ids, when the answer is immediate", duration(seconds / calls), "1 µs"]

    scenarios = draw(workload, "on-path", 20_000)
    one, two = (best_of_three(lambda n=n: oracle.query_many(scenarios, threads=n))[0] for n in (1, 2))
    yield [f"Two threads against one ({workload.name}, on-path)", ratio(one / two), "1.8×"]


PARTS: suite.Parts = {
    "trees": [Table("One shortest-path tree on NY", ["Tie-break", "Ours", "SciPy", "Speed-up"], tree_rows)],
    "st": [Table("STDiameterOracle on Search", ST_HEADER, st_rows)],
    "other": [Table("Calls, threads and files", ["What", "Measured", "Target"], other_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
