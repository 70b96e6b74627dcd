"""Sweeps against recomputing, sweeps of links against sweeps of arcs, and a Dask cluster against one process."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import ftdiam as fd
import suite
from checks import require_equal
from comparison import Case, compare
from measure import median_time
from peers import with_scipy
from tables import Table, duration, ratio, rounded, size
from workloads import Unavailable, Workload, exact_oracle, has, load

TOP = 10
# So many of the worst scenarios are recomputed by SciPy.
CHECKED = 3
SWEEP_HEADER = ["Graph, terminals", "k", "Scenarios", "1 thread", "All threads", "Fastest peer, a scenario"]
SWEEP_HEADER += ["Our recomputation, a scenario"]
LINKS_HEADER = ["Graph, terminals", "Pairs of arcs", "Time", "Pairs of links", "Time", "Arcs / links"]
CLUSTER_HEADER = ["Work", "Scenarios", "Threads", "Cluster", "A second and core: threads", "Cluster"]


def time_sweep(workload: Workload, k: int, **options: object) -> tuple[float, fd.analysis.SweepResult]:
    seconds, result = median_time(partial(fd.sweep, exact_oracle(workload), k, top=TOP, progress=False, **options))
    worst, scipy = result.ranking[:CHECKED], with_scipy(workload)
    theirs = [scipy(list(scenario.failures)) for scenario in worst]
    require_equal(np.array([scenario.value for scenario in worst]), np.array(theirs), f"SciPy on {workload.title}")
    return seconds, result


def sweep_row(workload: Workload, k: int) -> list[object]:
    """The rivals are timed on uniform scenarios."""
    (one, result), (every, same) = (time_sweep(workload, k, threads=threads) for threads in (1, None))
    assert result.ranking == same.ranking
    if (rivals := compare(Case(workload, f=k), "uniform")) is None:
        raise Unavailable(f"{workload.name} has too few scenarios")
    peer, _, own, _ = rivals.rivals
    return [workload.name, k, f"{result.n_scenarios:,}", duration(one), duration(every), peer, own]


def sweep_rows(data: Path) -> Iterator[list[object]]:
    for name, terminals, k in [("caida-7018", None, 2), ("NY", 100, 1)]:
        if has(data, name):
            yield sweep_row(load(data, name, terminals), k)


def both_ways(workload: Workload) -> Workload:
    """Each edge as two arcs."""
    _, tails, heads, lengths = workload.arcs
    return Workload(workload.name, fd.Graph.from_arrays(tails, heads, lengths, directed=True))


def link_rows(data: Path) -> Iterator[list[object]]:
    for name in "germany50", "TataNld", "caida-7018", "ChicagoSketch":
        if has(data, name):
            workload = both_ways(load(data, name))
            (by_arcs, arcs), (by_links, links) = (
                time_sweep(workload, 2, candidates=candidates, threads=1) for candidates in ("edges", "links")
            )
            cells = f"{arcs.n_scenarios:,}", duration(by_arcs), f"{links.n_scenarios:,}", duration(by_links)
            yield [workload.title, *cells, ratio(by_arcs / by_links)]


def cluster_rows(data: Path) -> Iterator[list[object]]:
    """One worker process for each core, on loopback."""
    import distributed

    small, large = load(data, "caida-7018"), load(data, "NY", 100)
    cores = os.cpu_count() or 1
    near, far = exact_oracle(small), exact_oracle(large)

    def swept(oracle: fd.Oracle, k: int, client: object, **options: object) -> tuple[int, object]:
        result = fd.sweep(oracle, k, top=TOP, client=client, progress=False, **options)
        return result.n_scenarios, (list(result.ranking), result.n_disconnecting)

    def sampled(oracle: fd.Oracle, failures: float, samples: int, client: object) -> tuple[int, object]:
        result = fd.simulate(oracle, failures / oracle.graph.n_edges, samples=samples, client=client, progress=False)
        return samples, result.values.tobytes()

    jobs = {
        f"fixed cost, {small.name} ({size(near.nbytes)})": lambda c: swept(near, 1, c, candidates=range(64)),
        f"fixed cost, {large.name} ({size(far.nbytes)})": lambda c: swept(far, 1, c, candidates=range(64)),
        f"sweep, {small.name}, k=3, 700 candidates": lambda c: swept(near, 3, c, candidates=range(700)),
        f"simulate, {small.name}, 3 failures a sample": lambda c: sampled(near, 3, 3_000_000, c),
    }
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "threads_per_worker": 1}
    cluster = distributed.LocalCluster(n_workers=cores, processes=True, **options)
    with cluster, distributed.Client(cluster) as client:
        fd.sweep(fd.ExactOracle(fd.example("abilene")), client=client)  # The workers import the package.
        for name, job in jobs.items():
            (here, local), (there, remote) = (median_time(partial(job, c)) for c in (None, client))
            assert local == remote
            rates = (rounded(local[0] / seconds / cores) for seconds in (here, there))
            yield [name, f"{local[0]:,}", duration(here), duration(there), *rates]


PARTS: suite.Parts = {
    "sweeps": [Table(f"Sweeps with top={TOP}", SWEEP_HEADER, sweep_rows)],
    "links": [Table("Sweeps of links and of arcs", LINKS_HEADER, link_rows)],
    "cluster": [Table("A local Dask cluster against threads", CLUSTER_HEADER, cluster_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
