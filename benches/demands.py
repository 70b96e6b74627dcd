"""Demands and routes, beside SciPy, RoutingKit and Gravel."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

import ftdiam as fd
import suite
from checks import require_equal
from measure import RUNS, Result, in_fresh_process, median_time, median_with, peak_memory, time_and_growth, timed
from peers import ROUTINGKIT_INFINITY, with_routingkit
from tables import Table, duration, ratio, size
from workloads import NETWORKS, TRIPS, Unavailable, file_of, load, neighborhood

PEER_SECONDS = 2
QUIET = {"threads": 1, "progress": False}

Build = Callable[[], fd.DemandOracle]


def mean_time(ask: Callable[..., Result], questions: list[tuple]) -> tuple[float, list[Result]]:
    seconds, answers = median_time(lambda: [ask(*question) for question in questions])
    return seconds / len(questions), answers


class SciPy:
    """Searches from each source, or from all facilities at once. A zone's arcs in lead to a vertex of their own."""

    def __init__(self, oracle: fd.DemandOracle) -> None:
        graph, demands = oracle.graph, oracle.demands
        n, (tails, heads, lengths), ids = graph.n_vertices, graph.to_arrays(), np.arange(graph.n_edges)
        sources, targets = demands._columns.pairs.astype(np.int64).T
        self._facilities = oracle._native.terminals()[1] if demands[0].target is None else None
        if not graph.directed:
            tails, heads, lengths, ids = np.r_[tails, heads], np.r_[heads, tails], np.tile(lengths, 2), np.tile(ids, 2)
        if self._facilities is not None:
            tails, heads = heads, tails
        heads, targets = (np.where(ends < graph._n_zones, ends + n, ends) for ends in (heads, targets))
        order, n = np.argsort(tails, kind="stable"), n + graph._n_zones
        starts = np.searchsorted(tails[order], np.arange(n + 1)).astype(np.int32)
        self._matrix = scipy.sparse.csr_array((lengths[order], heads[order].astype(np.int32), starts), shape=(n, n))
        self._ids, self._lengths, self._volumes = ids[order], lengths[order], demands.volumes
        self._roots, rows = np.unique(sources, return_inverse=True)
        self._cells = (rows, targets) if self._facilities is None else sources
        self._intact = self._distances([])[1]

    def _distances(self, failures: list[int]) -> tuple[float, np.ndarray]:
        self._matrix.data[:] = np.where(np.isin(self._ids, failures), np.inf, self._lengths)
        roots = self._roots if self._facilities is None else self._facilities
        seconds, table = timed(lambda: dijkstra(self._matrix, indices=roots, min_only=self._facilities is not None))
        return seconds, table[self._cells]

    def check(self, scenarios: list[tuple[list[int], float, float]]) -> float:
        """Compares the lost volume and the delay of the first scenarios. Returns the median time of the searches."""
        times = []
        for failures, *ours in scenarios:
            seconds, after = self._distances(list(failures))
            kept, routed = np.isfinite(after), np.isfinite(self._intact)
            theirs = self._volumes[routed & ~kept].sum(), self._volumes[kept] @ (after[kept] - self._intact[kept])
            np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-6, err_msg="SciPy differs")
            times.append(seconds)
            if len(times) >= RUNS and sum(times) > PEER_SECONDS:
                break
        return float(np.median(times))


def with_trips(data: Path, name: str) -> Build:
    if not (data / TRIPS[name]).is_file():
        raise Unavailable(f"it needs {TRIPS[name]}")
    graph = fd.read(file_of(data, name), **NETWORKS[name][1])
    rows = fd.DemandOracle(graph, data / TRIPS[name]).demands.to_pandas()[["source", "target", "volume"]].to_numpy()
    return partial(fd.DemandOracle, graph, rows, **QUIET)


def all_zones(data: Path, name: str) -> Build:
    graph = fd.read(file_of(data, name))
    zones = graph.labels[: graph._n_zones]
    return partial(fd.DemandOracle.between, graph, zones, zones, **QUIET)


def nearest_of_100(data: Path, name: str, directed: bool) -> Build:
    workload = load(data, name, 100, directed=directed)
    return partial(fd.DemandOracle.nearest, workload.graph, workload.targets, **QUIET)


RANKINGS = {
    "ChicagoSketch, its trips": (partial(with_trips, name="ChicagoSketch"), 1, None),
    "ChicagoRegional, all pairs of zones": (partial(all_zones, name="ChicagoRegional"), 1, None),
    "NY, nearest of 100": (partial(nearest_of_100, name="NY", directed=False), 1, None),
    "NY, nearest of 100, directed": (partial(nearest_of_100, name="NY", directed=True), 1, None),
    "Anaheim, its trips, top=20": (partial(with_trips, name="Anaheim"), 2, 20),
}


def ranking_row(data: Path, name: str) -> list[object]:
    """SciPy checks the worst scenarios in turn with random ones."""
    problem, k, top = RANKINGS[name]
    build = problem(data)
    first, result = timed(lambda: fd.criticality(build(), k, top=top, **QUIET))
    peak, rank = peak_memory(), partial(fd.criticality, k=k, top=top, progress=False)
    ours = median_with(first, lambda: rank(build(), threads=1))
    every, same = median_time(lambda: rank(build(threads=None)))
    assert np.array_equal(same.ranking._totals, result.ranking._totals)
    positions = np.c_[np.arange(20), np.random.default_rng(0).choice(len(result.ranking), 20)].ravel().tolist()
    harms = map(result.ranking.__getitem__, positions)
    theirs = SciPy(result.oracle).check([(harm.failures, harm.lost, harm.delay) for harm in harms])
    counts = f"{len(result.demands):,}", k, f"{result.n_scenarios:,}"
    return [
        name,
        *counts,
        *map(duration, (ours, every)),
        size(peak),
        duration(theirs),
        ratio(theirs * result.n_scenarios / ours),
    ]


def on_route(edges: list[int], random: np.random.Generator) -> list[int]:
    return random.choice(edges, min(3, len(edges)), replace=False).tolist()


def on_routes(oracle: fd.DemandOracle, count: int) -> list[tuple[list[int]]]:
    """The distinct scenarios that come of `count` random demands, as arguments of `impact`."""
    random = np.random.default_rng(0)
    routes = (oracle.route(demand).edges for demand in random.choice(len(oracle.demands), count))
    distinct = dict.fromkeys(tuple(sorted(on_route(edges, random))) for edges in routes if edges)
    return [(list(failures),) for failures in distinct]


def impact_row(data: Path) -> list[object]:
    oracle = with_trips(data, "ChicagoSketch")()
    scenarios = on_routes(oracle, 500)
    ours, impacts = mean_time(oracle.impact, scenarios)
    theirs = SciPy(oracle).check(
        [(*asked, each.lost, each.delay) for asked, each in zip(scenarios, impacts, strict=True)]
    )
    return [
        "`impact`, ChicagoSketch with its trips",
        len(scenarios),
        duration(ours),
        f"SciPy, {duration(theirs)}",
        ratio(theirs / ours),
    ]


def route_row(data: Path) -> list[object]:
    import routingkit_cch

    workload, random = load(data, "NY", 100), np.random.default_rng(0)
    router, peer = fd.Router(workload.graph, progress=False), with_routingkit(workload)
    pairs = random.choice(workload.graph.n_vertices, (300, 2), replace=False).tolist()
    questions = [(*pair, on_route(router.route(*pair).edges, random)) for pair in pairs]

    def by_routingkit(source: int, target: int, failures: list[int]) -> float:
        peer.set_failed(failures, True)
        found = routingkit_cch.CCHQuery(peer.metric).run(source, target)
        distance, _ = found.distance, found.arc_path
        del found  # The metric cannot change while a result holds it.
        peer.set_failed(failures, False)
        return np.inf if distance in (None, ROUTINGKIT_INFINITY) else distance / peer.scale

    (ours, routes), (theirs, distances) = (mean_time(ask, questions) for ask in (router.route, by_routingkit))
    require_equal(np.array([route.distance for route in routes]), np.array(distances), "RoutingKit")
    # Its Python binding makes the search's arrays anew after each update, which RoutingKit itself need not.
    theirs -= mean_time(lambda: routingkit_cch.CCHQuery(peer.metric) and None, [()] * 100)[0]
    return [
        "`Router.route`, NY",
        len(questions),
        duration(ours),
        f"RoutingKit, {duration(theirs)}",
        ratio(theirs / ours),
    ]


def detour_row(data: Path) -> list[object]:
    """Both sides include their builds. Gravel knows an arc by its ends, so parallel ones are left out."""
    os.environ["OMP_NUM_THREADS"] = "1"
    import gravel

    part = neighborhood(load(data, "NY"), 20_000)
    (_, tails, heads, lengths), n = part.arcs, part.graph.n_vertices
    firsts = np.unique(tails * n + heads, return_index=True)[1]
    firsts = firsts[tails[firsts] != heads[firsts]]
    network = gravel.Graph.from_coo(n, *(ends[firsts].astype(np.uint32) for ends in (tails, heads)), lengths[firsts])
    arcs = network.to_coo()
    graph, options = fd.Graph.from_arrays(*arcs, directed=True), gravel.EdgeFragilityConfig()
    options.compute_stranded = False

    def by_gravel() -> np.ndarray:
        index = gravel.build_ch(network)
        return np.array(
            gravel.edge_fragility(index, gravel.ShortcutIndex(index), network, options).replacement_distance
        )

    def by_router() -> np.ndarray:
        distance, ends = fd.Router(graph, **QUIET).distance, zip(arcs[0].tolist(), arcs[1].tolist(), strict=True)
        return np.array([distance(tail, head, [arc]) for arc, (tail, head) in enumerate(ends)])

    (ours, found), (theirs, expected) = median_time(by_router), median_time(by_gravel)
    require_equal(found, expected, "Gravel")
    work = "`Router.distance` round every arc of 20,000 vertices of NY, in all"
    return [work, f"{graph.n_edges:,}", duration(ours), f"Gravel, {duration(theirs)}", ratio(theirs / ours)]


def growth_row(graph: fd.Graph, kind: str, count: int) -> list[object]:
    n_vertices, random = graph.n_vertices, np.random.default_rng(0)
    ends = random.choice(n_vertices, (count, 2))
    build = {
        "sources, 1,000 targets": partial(
            fd.DemandOracle.between, graph, ends[:, 0], range(0, n_vertices, n_vertices // 1000)
        ),
        "facilities": partial(fd.DemandOracle.nearest, graph, ends[:, 0]),
        "random pairs": partial(fd.DemandOracle, graph, ends),
    }[kind]

    def rank(oracle: fd.DemandOracle) -> float:
        return timed(lambda: fd.criticality(oracle, **QUIET))[0]

    _, growth, first = time_and_growth(lambda: rank(build(**QUIET)))
    building, oracle = median_time(lambda: build(**QUIET))
    ranking = median_with(first, lambda: rank(oracle))
    asking = mean_time(oracle.impact, on_routes(oracle, 150))[0]
    times = duration(building), size(oracle.nbytes), duration(asking), duration(ranking), size(growth)
    return [f"{count:,} {kind}", f"{n_vertices:,}", f"{len(oracle.demands):,}", *times]


def growth_rows(data: Path) -> Iterator[list[object]]:
    def part(n_vertices: int) -> fd.Graph:
        return neighborhood(load(data, "NY"), n_vertices).graph

    for kind, count in ("sources, 1,000 targets", 20), ("random pairs", 2000):
        for n_vertices, factor in (10_000, 1), (10_000, 10), (100_000, 1):
            yield in_fresh_process(growth_row, part(n_vertices), kind, factor * count)
    for n_vertices in 20_000, 200_000:
        yield in_fresh_process(growth_row, part(n_vertices), "facilities", n_vertices // 2000)


RANKING_HEADER = ["Graph, demands", "Demands", "k", "Scenarios", "1 thread", "All threads", "Peak memory"]
RANKING_HEADER += ["SciPy, a scenario", "SciPy, all / 1 thread"]
GROWTH_HEADER = ["Demands", "Vertices", "Count", "Build", "Index", "`impact`", "`criticality`", "Growth of peak memory"]
PARTS: suite.Parts = {
    "ranking": [
        Table(
            "Criticality", RANKING_HEADER, lambda data: (in_fresh_process(ranking_row, data, name) for name in RANKINGS)
        )
    ],
    "queries": [
        Table(
            "Single queries",
            ["Work", "Scenarios", "ftdiam", "Peer", "Speed-up"],
            lambda data: (in_fresh_process(row, data) for row in (impact_row, route_row, detour_row)),
        )
    ],
    "growth": [Table("Ten times the demands, and ten times the graph", GROWTH_HEADER, growth_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
