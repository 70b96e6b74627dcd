"""Sweeps against recomputing, loading against building, and a Dask cluster against one process."""

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import ftdiam as fd
import suite
from checks import require_equal
from measure import best_of_three, timed
from methods import build
from race import race_on
from scenarios import draw
from tables import Table, duration, ratio, rounded, size
from workloads import Unavailable, Workload, exact_oracle, has, load, timed_exact

PEER_SCENARIOS = 300
TOP = 10
SWEEP_HEADER = ["Graph, terminals", "k", "Scenarios", "Build", "Sweep, 1 thread", "All threads"]
SWEEP_HEADER += [f"Fastest peer, {PEER_SCENARIOS} scenarios", "Peer / 1 thread"]
LOADING_HEADER = ["Oracle", "File", "Build, 1 thread", "All threads", "Save", "Load", "1 thread / load", "All / load"]
CLUSTER_HEADER = ["Work", "Scenarios", "Threads", "Cluster", "A second and core: threads", "Cluster"]


def sweep_row(workload: Workload, k: int) -> list[object]:
    """The fastest peer is found on uniform scenarios, and then checks the ranking."""
    build_seconds, oracle = timed_exact(workload)
    (one, result), (every, same) = (
        best_of_three(lambda threads=threads: fd.sweep(oracle, k, top=TOP, threads=threads, progress=False))
        for threads in (1, None)
    )
    assert result.ranking == same.ranking
    scenarios = draw(workload, "uniform", PEER_SCENARIOS, k)
    peer = race_on(workload).fastest(scenarios, oracle.query_many(scenarios), seconds=1)
    if peer is None:
        raise Unavailable(f"no installed peer is fast enough for {workload.name}")
    budget, values = PEER_SCENARIOS * peer.mean, np.array([scenario.value for scenario in result.ranking])
    require_equal(values, np.array([peer.answer(list(scenario.failures)) for scenario in result.ranking]), peer.name)
    times = map(duration, (build_seconds, one, every))
    return [workload.name, k, f"{result.n_scenarios:,}", *times, f"{peer.name} {duration(budget)}", ratio(budget / one)]


def sweep_rows(data: Path) -> Iterator[list[object]]:
    for name, terminals, k in [("caida-7018", None, 2), ("NY", 100, 1)]:
        if has(data, name):
            yield sweep_row(load(data, name, terminals), k)


def loading_rows(data: Path) -> Iterator[list[object]]:
    """The file is in the page cache."""
    workload = load(data, "NY", 100)
    scenarios = draw(workload, "uniform", 200)
    for name, method in {"ExactOracle": "exact", "STDiameterOracle, f=3": "st"}.items():
        (one, _), (every, oracle) = (timed(partial(build, method, workload, f=3, threads=n)) for n in (1, None))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "oracle.ftd"
            saving, _ = timed(lambda oracle=oracle, path=path: oracle.save(path))
            loading = np.median([timed(lambda path=path: fd.load(path, progress=False))[0] for _ in range(5)])
            require_equal(oracle.query_many(scenarios), fd.load(path).query_many(scenarios), "the loaded oracle")
            times = map(duration, (one, every, saving, loading))
            yield [name, size(path.stat().st_size), *times, ratio(one / loading), ratio(every / loading)]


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
        f"sweep, {small.name}, k=2": lambda c: swept(near, 2, c),
        f"sweep, {small.name}, k=3, 700 candidates": lambda c: swept(near, 3, c, candidates=range(700)),
        f"simulate, {small.name}, 3 failures a sample": lambda c: sampled(near, 3, 3_000_000, c),
    }
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "threads_per_worker": 1}
    starting, cluster = timed(lambda: distributed.LocalCluster(n_workers=cores, processes=True, **options))
    with cluster, distributed.Client(cluster) as client:
        starting += timed(lambda: fd.sweep(fd.ExactOracle(fd.example("abilene")), client=client))[0]
        yield [f"starting {cores} workers", "", "", duration(starting), "", ""]
        for name, job in jobs.items():
            (here, local), (there, remote) = (timed(lambda job=job, c=c: job(c)) for c in (None, client))
            assert local == remote
            rates = (rounded(local[0] / seconds / cores) for seconds in (here, there))
            yield [name, f"{local[0]:,}", duration(here), duration(there), *rates]


PARTS: suite.Parts = {
    "sweeps": [Table(f"Sweeps with top={TOP}", SWEEP_HEADER, sweep_rows)],
    "loading": [Table("Loading against building: NY, 100", LOADING_HEADER, loading_rows)],
    "cluster": [Table("A local Dask cluster against threads", CLUSTER_HEADER, cluster_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
