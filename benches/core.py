"""The building blocks: one shortest-path tree, and batches on several threads."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra

import suite
from checks import require_equal
from ftdiam._core import benchmarks
from measure import median_time
from scenarios import draw
from tables import Table, duration, ratio
from workloads import exact_oracle, load

TREES = 10


def tree_rows(data: Path) -> Iterator[list[str]]:
    workload = load(data, "NY", TREES)
    matrix, roots = workload.matrix(), np.array(workload.sources, np.uint32)
    theirs, (distances, _) = median_time(lambda: dijkstra(matrix, indices=roots, return_predecessors=True))
    for tie_break, seed in (("random", 0), ("lexicographic", None)):
        ours, farthest = median_time(partial(benchmarks.grow_trees, workload.graph._native, roots, seed))
        require_equal(np.array(farthest), distances.max(axis=1), "SciPy")
        yield [tie_break, duration(ours / TREES), duration(theirs / TREES), ratio(theirs / ours)]


def batch_rows(data: Path) -> Iterator[list[str]]:
    workload = load(data, "cal", 100)
    oracle = exact_oracle(workload)
    for kind in "uniform", "on-path":
        scenarios = draw(workload, kind, 20_000)
        (one, answers), (every, same) = (
            median_time(partial(oracle.query_many, scenarios, threads=threads)) for threads in (1, None)
        )
        require_equal(answers, same, "`query_many` on all threads")
        count = len(scenarios)
        yield [f"3 {kind}", f"{count:,}", duration(one / count), duration(every / count), ratio(one / every)]


BATCH_HEADER = ["Failures", "Scenarios", "1 thread", "All threads", "Speed-up"]
PARTS: suite.Parts = {
    "trees": [Table("One shortest-path tree on NY", ["Tie-break", "Ours", "SciPy", "Speed-up"], tree_rows)],
    "batches": [Table("Batches and threads", BATCH_HEADER, batch_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
