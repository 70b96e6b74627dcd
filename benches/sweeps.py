"""Sweeps against recomputing, loading against building, and a Dask cluster against one process."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import distributed
import numpy as np

import ftdiam as fd
from peers import peers_for, race, require_equal
from workloads import Workload, arguments, duration, load, print_table, ratio, rounded, size, timed

PEER_SCENARIOS = 300
TOP = 10


def sweep_row(workload: Workload, k: int) -> list[object]:
    """The fastest peer is found on uniform scenarios, and then checks the ranking."""
    build, oracle = timed(lambda: fd.ExactOracle(workload.graph, workload.sources, workload.targets, progress=False))
    (one, result), (every, same) = (
        timed(lambda threads=threads: fd.sweep(oracle, k, top=TOP, threads=threads, progress=False))
        for threads in (1, None)
    )
    assert result.ranking == same.ranking
    scenarios = workload.scenarios("uniform", PEER_SCENARIOS, k)
    peer = race(peers_for(workload), scenarios, oracle.query_many(scenarios), seconds=2)
    budget = PEER_SCENARIOS * peer.mean
    ranked = np.array([scenario.failures for scenario in result.ranking])
    require_equal(np.array([scenario.value for scenario in result.ranking]), peer.run(ranked, 10), peer.name)
    times = map(duration, (build, one, every))
    return [workload.name, k, f"{result.n_scenarios:,}", *times, f"{peer.name} {duration(budget)}", ratio(budget / one)]


def loading_rows(workload: Workload) -> Iterator[list[object]]:
    """The file is in the page cache."""
    problem, scenarios = (workload.graph, workload.sources, workload.targets), workload.scenarios("uniform", 200)
    builders = {
        "ExactOracle": lambda **limits: fd.ExactOracle(*problem, **limits),
        "STDiameterOracle, f=3": lambda **limits: fd.STDiameterOracle(*problem, f=3, **limits),
    }
    for name, build in builders.items():
        (one, _), (every, oracle) = (timed(lambda n=n, b=build: b(threads=n, progress=False)) for n in (1, None))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "oracle.ftd"
            saving, _ = timed(lambda oracle=oracle, path=path: oracle.save(path))
            loading = np.median([timed(lambda path=path: fd.load(path, progress=False))[0] for _ in range(5)])
            require_equal(oracle.query_many(scenarios), fd.load(path).query_many(scenarios), "the loaded oracle")
            times = map(duration, (one, every, saving, loading))
            yield [name, size(path.stat().st_size), *times, ratio(one / loading), ratio(every / loading)]


def cluster_rows(small: Workload, large: Workload) -> Iterator[list[object]]:
    """One worker process for each core, on loopback."""
    cores = os.cpu_count() or 1
    near, far = (fd.ExactOracle(each.graph, each.sources, each.targets, progress=False) for each in (small, large))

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


def main() -> None:
    options = arguments(__doc__, ["sweeps", "loading", "cluster"])
    caida, new_york = load(options.data, "caida-7018"), load(options.data, "NY", 100)
    if "sweeps" in options.only:
        header = ["Graph, terminals", "k", "Scenarios", "Build", "Sweep, 1 thread", "All threads"]
        header += [f"Fastest peer, {PEER_SCENARIOS} scenarios", "Peer / 1 thread"]
        print_table(f"Sweeps with top={TOP}", header, (sweep_row(*case) for case in ((caida, 2), (new_york, 1))))
    if "loading" in options.only:
        header = ["Oracle", "File", "Build, 1 thread", "All threads", "Save", "Load", "1 thread / load", "All / load"]
        print_table(f"Loading against building: {new_york.name}", header, loading_rows(new_york))
    if "cluster" in options.only:
        header = ["Work", "Scenarios", "Threads", "Cluster", "A second and core: threads", "Cluster"]
        print_table("A local Dask cluster against threads", header, cluster_rows(caida, new_york))


if __name__ == "__main__":
    main()
