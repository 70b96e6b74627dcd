"""Deleting the edges and recomputing with other libraries, each in the cheapest way that it offers.

A peer is a function of a workload that returns `answer(failures)`, or `None` if the library cannot do that workload.
"""

import dataclasses
import math
import time
from collections.abc import Callable

import igraph
import networkit
import networkx
import numpy as np
import routingkit_cch
import rustworkx
from scipy.sparse.csgraph import dijkstra

from workloads import Workload, timed

Answer = Callable[[list[int]], float]

# A peer that searches from every source is not run beyond this many sources times edges: it would take minutes.
MOST_WORK = 40_000_000
ROUTINGKIT_INFINITY = 2**31 - 1


def _searches_fit(workload: Workload) -> bool:
    return len(workload.side(workload.sources)) * workload.graph.n_edges <= MOST_WORK


def _is_plain_diameter(workload: Workload) -> bool:
    return workload.sources is None and workload.targets is None and not workload.graph.directed


def _is_simple(workload: Workload) -> bool:
    return len(np.unique(np.sort(np.c_[workload.arrays[:2]]), axis=0)) == workload.graph.n_edges


def _integer_lengths(workload: Workload) -> tuple[list[int], int]:
    """For libraries that count in integers: the lengths, and the power of ten that they were multiplied by."""
    lengths = workload.arrays[2]
    scale = next(
        (10**places for places in range(9) if np.allclose(np.round(lengths, places), lengths, 1e-12, 0)), 10**9
    )
    return np.round(lengths * scale).astype(int).tolist(), scale


def with_scipy(workload: Workload) -> Answer | None:
    sources, targets = workload.side(workload.sources), workload.side(workload.targets)

    def answer(failures: list[int]) -> float:
        return float(dijkstra(workload.matrix(failures), indices=sources)[:, targets].max())

    return answer if _searches_fit(workload) else None


def with_igraph(workload: Workload) -> Answer | None:
    tails, heads, lengths = workload.arrays
    whole = igraph.Graph(workload.graph.n_vertices, np.c_[tails, heads], directed=workload.graph.directed)
    weights = None if workload.counts_hops else "length"
    if weights:
        whole.es[weights] = lengths.tolist()

    def answer(failures: list[int]) -> float:
        graph = whole.copy()
        graph.delete_edges(failures)
        if workload.sources is None and workload.targets is None:
            return graph.diameter(unconn=False, weights=weights)
        return float(np.max(graph.distances(workload.sources, workload.targets, weights=weights)))

    return answer if _searches_fit(workload) else None


def with_networkit(workload: Workload) -> Answer | None:
    if not (
        _is_plain_diameter(workload) and _is_simple(workload) and (workload.counts_hops or _searches_fit(workload))
    ):
        return None
    networkit.setNumberOfThreads(1)
    lengths, scale = _integer_lengths(workload)  # NetworKit truncates the diameter.
    edges = list(zip(workload.arrays[0].tolist(), workload.arrays[1].tolist(), lengths, strict=True))
    graph = networkit.Graph(workload.graph.n_vertices, weighted=not workload.counts_hops)
    for edge in edges:
        graph.addEdge(*edge)

    def answer(failures: list[int]) -> float:
        for edge in failures:
            graph.removeEdge(*edges[edge][:2])
        try:
            # By hops it would report the largest diameter of a component.
            if (
                not graph.isWeighted()
                and networkit.components.ConnectedComponents(graph).run().numberOfComponents() > 1
            ):
                return math.inf
            diameter = networkit.distance.Diameter(graph, networkit.distance.DiameterAlgo.EXACT)
            return diameter.run().getDiameter()[0] / scale
        except RuntimeError:
            return math.inf
        finally:
            for edge in failures:
                graph.addEdge(*edges[edge])

    return answer


def with_networkx(workload: Workload) -> Answer | None:
    if not (_is_plain_diameter(workload) and _is_simple(workload)) or workload.graph.n_edges > 100_000:
        return None
    lengths, scale = _integer_lengths(workload)  # Its bounds must meet exactly.
    edges = list(zip(workload.arrays[0].tolist(), workload.arrays[1].tolist(), lengths, strict=True))
    graph, weight = networkx.Graph(), None if workload.counts_hops else "weight"
    graph.add_weighted_edges_from(edges)

    def answer(failures: list[int]) -> float:
        graph.remove_edges_from(edges[edge][:2] for edge in failures)
        try:
            return networkx.diameter(graph, usebounds=True, weight=weight) / scale
        except networkx.NetworkXError:
            return math.inf
        finally:
            graph.add_weighted_edges_from(edges[edge] for edge in failures)

    return answer


def with_rustworkx(workload: Workload) -> Answer | None:
    if workload.graph.directed or not _searches_fit(workload):
        return None
    whole = rustworkx.PyGraph()
    whole.add_nodes_from(range(workload.graph.n_vertices))
    whole.add_edges_from(list(zip(*(column.tolist() for column in workload.arrays), strict=True)))
    sources, targets = workload.side(workload.sources).tolist(), workload.side(workload.targets).tolist()
    by_matrix = workload.counts_hops and _is_plain_diameter(workload)

    def farthest(graph: rustworkx.PyGraph, source: int) -> float:
        lengths = rustworkx.dijkstra_shortest_path_lengths(graph, source, float)
        try:
            return max((lengths[target] for target in targets if target != source), default=0)
        except IndexError:
            return math.inf

    def answer(failures: list[int]) -> float:
        graph = whole.copy()
        for edge in failures:
            graph.remove_edge_from_index(edge)
        if by_matrix:
            return float(rustworkx.distance_matrix(graph, parallel_threshold=2**31, null_value=math.inf).max())
        return max(farthest(graph, source) for source in sources)

    return answer


class RoutingKit:
    """A customizable contraction hierarchy: update the failed edges, search one to many from each source, undo."""

    def __init__(self, workload: Workload) -> None:
        tails, heads = (ends.tolist() for ends in workload.arrays[:2])
        self._lengths, self.scale = _integer_lengths(workload)
        self._copies = (0,) if workload.graph.directed else (0, len(tails))
        if not workload.graph.directed:
            tails, heads, self._lengths = tails + heads, heads + tails, self._lengths * 2
        longitudes, latitudes = workload.coordinates.T.tolist()
        start = time.perf_counter()
        order = routingkit_cch.compute_order_inertial(workload.graph.n_vertices, tails, heads, latitudes, longitudes)
        hierarchy = routingkit_cch.CCH(order, tails, heads, False)
        self.metric = routingkit_cch.CCHMetric(hierarchy, self._lengths)
        self._updater = routingkit_cch.CCHMetricPartialUpdater(hierarchy)
        self.build_seconds = time.perf_counter() - start
        self._sources, self._targets = (workload.side(side).tolist() for side in (workload.sources, workload.targets))

    def set_failed(self, failures: list[int], failed: bool) -> None:
        arcs = [edge + offset for edge in failures for offset in self._copies]
        self._updater.apply(self.metric, {arc: ROUTINGKIT_INFINITY if failed else self._lengths[arc] for arc in arcs})

    def __call__(self, failures: list[int]) -> float:
        self.set_failed(failures, True)
        search = routingkit_cch.CCHOneToMany(self.metric, self._targets)
        rows = [search.distances_from(source) for source in self._sources]
        del search  # The metric cannot change while a search holds it.
        self.set_failed(failures, False)
        try:
            return max(map(max, rows)) / self.scale
        except TypeError:  # None stands for an unreachable target.
            return math.inf


def with_routingkit(workload: Workload) -> Answer | None:
    return RoutingKit(workload) if workload.coordinates is not None and workload.sources is not None else None


PEERS: dict[str, Callable[[Workload], Answer | None]] = {
    "SciPy": with_scipy,
    "igraph": with_igraph,
    "NetworKit": with_networkit,
    "NetworkX": with_networkx,
    "rustworkx": with_rustworkx,
    "RoutingKit": with_routingkit,
}


@dataclasses.dataclass
class Peer:
    name: str
    answer: Answer
    mean: float = math.nan

    def run(self, scenarios: np.ndarray, seconds: float) -> np.ndarray:
        """Answers the first scenarios until the time is up, one at least, and notes the mean."""
        answers, spent = [], 0.0
        for row in scenarios.tolist():
            failures = sorted(set(row) - {-1})
            took, answer = timed(lambda failures=failures: self.answer(failures))
            answers.append(answer)
            spent += took
            if spent > seconds:
                break
        self.mean = spent / len(answers)
        return np.array(answers)


def peers_for(workload: Workload) -> list[Peer]:
    found = [Peer(name, answer) for name, make in PEERS.items() if (answer := make(workload))]
    if not found:
        raise SystemExit(
            f"every other library would take minutes for one scenario on {workload.name}; use fewer terminals"
        )
    return found


def require_equal(ours: np.ndarray, theirs: np.ndarray, who: str) -> None:
    """`theirs` may cover only the first scenarios."""
    np.testing.assert_allclose(ours[: len(theirs)], theirs, rtol=1e-9, err_msg=f"{who} answers otherwise")


def race(peers: list[Peer], scenarios: np.ndarray, truth: np.ndarray, seconds: float = 1.0) -> Peer:
    """Times the peers and checks their answers. Returns the fastest; one that is ten times slower leaves `peers`."""
    for peer in peers:
        require_equal(truth, peer.run(scenarios, seconds), peer.name)
    fastest = min(peers, key=lambda peer: peer.mean)
    peers[:] = [peer for peer in peers if peer.mean < 10 * fastest.mean]
    return fastest
