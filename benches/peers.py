"""Deleting the edges and recomputing with other libraries, each in the cheapest way that it offers.

A peer is a function of a workload that returns `answer(failures)`, or `None` if the library cannot do that workload.
Each imports its own package, so that the others run without it.
"""

import dataclasses
import importlib.util
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from scipy.sparse.csgraph import dijkstra

from measure import Run, timed
from workloads import Workload

Answer = Callable[[list[int]], float]

# So many distances are held at a time.
MOST_DISTANCES = 2_000_000
# Beyond these, a peer would take minutes or gigabytes.
MOST_NETWORKX_EDGES = 100_000
MOST_PAIRS = 50_000_000
ROUTINGKIT_INFINITY = 2**31 - 1
NETWORKX = "NetworkX (pure Python)"


def _is_diameter(workload: Workload) -> bool:
    return workload.sources is None and workload.targets is None


def _is_plain_diameter(workload: Workload) -> bool:
    return _is_diameter(workload) and not workload.graph.directed


def _source_blocks(workload: Workload) -> list[np.ndarray]:
    sources, step = workload.side(workload.sources), max(MOST_DISTANCES // workload.graph.n_vertices, 1)
    return [sources[start : start + step] for start in range(0, len(sources), step)]


def _largest(workload: Workload, distances: np.ndarray) -> float:
    return float(distances.max(initial=0, where=np.isfinite(distances)) if workload.skips else distances.max())


def _integer_scale(workload: Workload, limit: int = 2**53) -> int | None:
    """For libraries that count in integers: the power of ten that makes the lengths whole, with a sum below `limit`."""
    lengths = workload.arrays[2]
    scales = (10**places for places in range(19) if lengths.sum() * 10**places < limit)
    return next((scale for scale in scales if np.allclose(np.round(lengths * scale), lengths * scale, 1e-10, 0)), None)


def _integer_lengths(workload: Workload, scale: int) -> list[int]:
    return np.round(workload.arrays[2] * scale).astype(np.int64).tolist()


class _SimpleGraph:
    """Keeps a library's undirected graph at the shortest edge that is left between any two vertices."""

    def __init__(
        self, workload: Workload, scale: int, add: Callable[..., object], remove: Callable[..., object]
    ) -> None:
        self._ends = list(map(tuple, np.sort(np.c_[workload.arrays[:2]]).tolist()))
        self._lengths, self._add, self._remove = _integer_lengths(workload, scale), add, remove
        self._edges: dict[tuple[int, int], list[int]] = defaultdict(list)
        for edge, (u, v) in enumerate(self._ends):
            if u != v:
                self._edges[u, v].append(edge)
        for pair in self._edges:
            self._join(pair, [])

    def _join(self, pair: tuple[int, int], failures: list[int]) -> bool:
        lengths = [self._lengths[edge] for edge in self._edges[pair] if edge not in failures]
        if lengths:
            self._add(*pair, min(lengths))
        return bool(lengths)

    @contextmanager
    def without(self, failures: list[int]) -> Iterator[None]:
        pairs = {self._ends[edge] for edge in failures if self._ends[edge] in self._edges}
        for pair in pairs:
            self._remove(*pair)
        replaced = [pair for pair in pairs if self._join(pair, failures)]
        yield
        for pair in replaced:
            self._remove(*pair)
        for pair in pairs:
            self._join(pair, [])


def with_scipy(workload: Workload) -> Answer | None:
    blocks, targets = _source_blocks(workload), slice(None) if workload.targets is None else workload.targets
    matrix, (ids, _, _, lengths) = workload.matrix(), workload.arcs
    places = np.argsort(ids).reshape(workload.graph.n_edges, -1)

    def answer(failures: list[int]) -> float:
        failed = places[failures]
        matrix.data[failed] = math.inf
        largest = max(_largest(workload, dijkstra(matrix, indices=block)[:, targets]) for block in blocks)
        matrix.data[failed] = lengths[failed]
        return largest

    return answer


def with_igraph(workload: Workload) -> Answer | None:
    import igraph

    tails, heads, lengths = workload.arrays
    whole = igraph.Graph(workload.graph.n_vertices, np.c_[tails, heads], directed=workload.graph.directed)
    weights = None if workload.counts_hops else "length"
    if weights:
        whole.es[weights] = lengths.tolist()

    def answer(failures: list[int]) -> float:
        graph = whole.copy()
        graph.delete_edges(failures)
        if _is_diameter(workload):
            return graph.diameter(unconn=workload.skips, weights=weights)
        return _largest(workload, np.array(graph.distances(workload.sources, workload.targets, weights=weights)))

    return answer


def with_networkit(workload: Workload) -> Answer | None:
    import networkit

    by_hops, scale = workload.counts_hops, _integer_scale(workload)  # NetworKit truncates the diameter.
    if not _is_plain_diameter(workload) or scale is None or (workload.skips and not by_hops):
        return None
    networkit.setNumberOfThreads(1)
    graph = networkit.Graph(workload.graph.n_vertices, weighted=not by_hops)
    simple = _SimpleGraph(workload, scale, graph.addEdge, graph.removeEdge)

    def answer(failures: list[int]) -> float:
        with simple.without(failures):
            # By hops it reports the largest diameter of a component, which is what "skip" asks for.
            if not workload.skips and networkit.components.ConnectedComponents(graph).run().numberOfComponents() > 1:
                return math.inf
            return (
                networkit.distance.Diameter(graph, networkit.distance.DiameterAlgo.EXACT).run().getDiameter()[0] / scale
            )

    return answer


def networkit_call_alone(workload: Workload) -> Run:
    """By hops, for scenarios that stay connected. Only `Diameter` is timed, not deleting and restoring the edges."""
    import networkit

    networkit.setNumberOfThreads(1)
    graph, diameter = networkit.Graph(workload.graph.n_vertices), networkit.distance.Diameter
    simple, exact = _SimpleGraph(workload, 1, graph.addEdge, graph.removeEdge), networkit.distance.DiameterAlgo.EXACT

    def ask(failures: list[int]) -> tuple[float, float]:
        with simple.without(failures):
            return timed(lambda: diameter(graph, exact).run().getDiameter()[0])

    return lambda scenarios: tuple(np.array([ask(failures) for failures in scenarios]).T)


def with_networkx(workload: Workload) -> Answer | None:
    import networkx

    if not workload.counts_hops and tuple(map(int, networkx.__version__.split(".")[:2])) < (3, 5):
        return None  # Its bounding with lengths gives wrong answers there.
    scale = _integer_scale(workload)  # Its bounds must meet exactly.
    if not _is_plain_diameter(workload) or scale is None or workload.graph.n_edges > MOST_NETWORKX_EDGES:
        return None
    graph, weight = networkx.empty_graph(workload.graph.n_vertices), None if workload.counts_hops else "weight"
    simple = _SimpleGraph(workload, scale, lambda u, v, length: graph.add_edge(u, v, weight=length), graph.remove_edge)

    def diameter(part: networkx.Graph) -> float:
        return networkx.diameter(part, usebounds=True, weight=weight) / scale

    def answer(failures: list[int]) -> float:
        with simple.without(failures):
            try:
                return diameter(graph)
            except networkx.NetworkXError:
                if not workload.skips:
                    return math.inf
                parts = (part for part in networkx.connected_components(graph) if len(part) > 1)
                return max((diameter(graph.subgraph(part).copy()) for part in parts), default=0)

    return answer


def with_rustworkx(workload: Workload) -> Answer | None:
    import rustworkx

    whole = rustworkx.PyDiGraph() if workload.graph.directed else rustworkx.PyGraph()
    whole.add_nodes_from(range(workload.graph.n_vertices))
    whole.add_edges_from(list(zip(*(column.tolist() for column in workload.arrays), strict=True)))
    sources, targets = workload.side(workload.sources).tolist(), workload.side(workload.targets).tolist()
    by_matrix = workload.counts_hops and _is_diameter(workload) and len(sources) ** 2 <= MOST_PAIRS
    unreached = 0 if workload.skips else math.inf
    # Its first array loads NumPy, and it panics if a deadline strikes then.
    rustworkx.distance_matrix(rustworkx.PyGraph())

    def farthest(graph: object, source: int) -> float:
        lengths = rustworkx.dijkstra_shortest_path_lengths(graph, source, float)
        found = (lengths[target] if target in lengths else unreached for target in targets if target != source)  # noqa: SIM401 (it has no `get`)
        return max(found, default=0)

    def answer(failures: list[int]) -> float:
        graph = whole.copy()
        for edge in failures:
            graph.remove_edge_from_index(edge)
        if by_matrix:
            return float(rustworkx.distance_matrix(graph, parallel_threshold=2**31, null_value=unreached).max())
        return max(farthest(graph, source) for source in sources)

    return answer


@cache
def _dissection_order(pairs: bytes, coordinates: bytes) -> list[int]:
    """The slow part of RoutingKit's build. Bytes are keys, so all modes of one network share it."""
    import routingkit_cch

    tails, heads = np.frombuffer(pairs, np.int64).reshape(-1, 2).T.tolist()
    longitudes, latitudes = np.frombuffer(coordinates).reshape(-1, 2).T.tolist()
    return routingkit_cch.compute_order_inertial(len(latitudes), tails, heads, latitudes, longitudes)


class RoutingKit:
    """A customizable contraction hierarchy: update the failed edges, search one to many from each source, undo."""

    def __init__(self, workload: Workload, scale: int) -> None:
        import routingkit_cch

        # Its ordering ignores directions, and is faster with each pair of vertices given once.
        pairs = np.unique(np.sort(np.c_[workload.arrays[:2]]).astype(np.int64), axis=0)
        self._layout = pairs.tobytes(), workload.coordinates.tobytes()
        tails, heads = (ends.tolist() for ends in workload.arrays[:2])
        self._lengths, self.scale, self._skips = _integer_lengths(workload, scale), scale, workload.skips
        self._copies = (0,) if workload.graph.directed else (0, len(tails))
        if not workload.graph.directed:
            tails, heads, self._lengths = tails + heads, heads + tails, self._lengths * 2
        self._arcs = tails, heads
        hierarchy, self.metric = self._build(_dissection_order(*self._layout))
        self._updater, self._search = routingkit_cch.CCHMetricPartialUpdater(hierarchy), routingkit_cch.CCHOneToMany
        self._sources, self._targets = (workload.side(side).tolist() for side in (workload.sources, workload.targets))

    def _build(self, order: list[int]) -> tuple[object, object]:
        import routingkit_cch

        hierarchy = routingkit_cch.CCH(order, *self._arcs, False)
        return hierarchy, routingkit_cch.CCHMetric(hierarchy, self._lengths)

    def build_anew(self) -> None:
        """Orders, contracts and customizes once more, to be timed."""
        self._build(_dissection_order.__wrapped__(*self._layout))

    def set_failed(self, failures: list[int], failed: bool) -> None:
        arcs = [edge + offset for edge in failures for offset in self._copies]
        self._updater.apply(self.metric, {arc: ROUTINGKIT_INFINITY if failed else self._lengths[arc] for arc in arcs})

    def _farthest(self, row: list[int | None]) -> float:
        try:
            return float(max(row))
        except TypeError:  # None stands for an unreachable target.
            return max(filter(None, row), default=0) if self._skips else math.inf

    def __call__(self, failures: list[int]) -> float:
        self.set_failed(failures, True)
        search, farthest = self._search(self.metric, self._targets), 0.0
        for source in self._sources:
            farthest = max(farthest, self._farthest(search.distances_from(source)))
            if farthest == math.inf:
                break
        del search  # The metric cannot change while a search holds it.
        self.set_failed(failures, False)
        return farthest / self.scale


def with_routingkit(workload: Workload) -> RoutingKit | None:
    scale = _integer_scale(workload, ROUTINGKIT_INFINITY)
    n_pairs = len(workload.side(workload.sources)) * len(workload.side(workload.targets))
    return RoutingKit(workload, scale) if workload.coordinates is not None and scale and n_pairs <= MOST_PAIRS else None


@dataclasses.dataclass(frozen=True)
class Peer:
    """A peer that `searches` does so from every source, at much the same cost in every scenario."""

    name: str
    package: str
    make: Callable[[Workload], Answer | None]
    searches: Callable[[Workload], bool] = lambda _: True

    @property
    def is_installed(self) -> bool:
        return importlib.util.find_spec(self.package) is not None


PEERS = [
    Peer("RoutingKit", "routingkit_cch", with_routingkit, lambda _: False),
    Peer("igraph", "igraph", with_igraph),
    Peer("SciPy", "scipy", with_scipy),
    Peer("NetworKit", "networkit", with_networkit, lambda workload: not workload.counts_hops),
    Peer(NETWORKX, "networkx", with_networkx, lambda _: False),
    Peer("rustworkx", "rustworkx", with_rustworkx),
]
