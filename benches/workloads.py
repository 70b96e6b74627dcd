"""The graphs and terminals of the benchmarks."""

import copy
import dataclasses
import gzip
from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import breadth_first_order, dijkstra

import ftdiam as fd

# The file under the data folder, and how to read it.
NETWORKS: dict[str, tuple[str, dict[str, object]]] = {
    "germany50": ("isp/topohub/sndlib-germany50.json", {}),
    "caida-7018": ("isp/topohub/caida-7018.json", {}),
    "power": ("power/power.graph", {}),
    "as-caida": ("smallworld/as-caida20071105.txt.gz", {"weight": None}),
    "cal": ("road/cedge/cal.cedge", {"source": 1, "target": 2, "weight": 3}),
    "NY": ("road/dimacs/USA-road-d.NY.gr.gz", {}),
    "FLA": ("road/pace/FLA.gr.xz", {}),
    "rome": ("road/dimacs/rome99.gr", {}),
    "TataNld": ("isp/topohub/topozoo-TataNld.json", {}),
    "CondMat": ("smallworld/CA-CondMat.txt.gz", {}),
    "Gnutella": ("smallworld/p2p-Gnutella08.txt", {}),
    "Abilene": ("isp/topohub/topozoo-Abilene.json", {}),
    "lesmis": ("formats/metis/lesmis.graph", {}),
    "Rocketfuel 1221": ("isp/rocketfuel/1221/latencies.intra", {}),
    "Cogentco": ("isp/topology-zoo/Cogentco.gml", {}),
    "Interoute": ("isp/topology-zoo/Interoute.gml", {}),
    "scigrid-de": ("power/scigrid-de/lines.csv", {}),
    "piedmont": ("road/osmnx/piedmont.graphml", {}),
    "Kdl": ("isp/topology-zoo/Kdl.gml", {}),
    "ChicagoSketch": ("road/tntp/ChicagoSketch_net.tntp", {}),
    "as20000102": ("smallworld/as20000102.txt", {}),
    "ChicagoRegional": ("road/tntp/ChicagoRegional_net.tntp.gz", {}),
    "Anaheim": ("formats/tntp/Anaheim_net.tntp", {"weight": "free_flow_time"}),
}
TRIPS = {"Anaheim": "demands/Anaheim_trips.tntp", "ChicagoSketch": "demands/ChicagoSketch_trips.tntp.gz"}
COORDINATES = {"NY": "road/dimacs/USA-road-d.NY.co.gz", "cal": "road/cedge/cal.cnode"}


class Unavailable(Exception):
    """A measurement lacks a file or a program."""


@dataclasses.dataclass(eq=False)
class Workload:
    """A graph whose labels are its indices. `None` for a side is every vertex. Only roads have coordinates."""

    name: str
    graph: fd.Graph
    sources: list[int] | None = None
    targets: list[int] | None = None
    coordinates: np.ndarray | None = None
    unreachable: str = "inf"

    @property
    def title(self) -> str:
        return self.name + ", directed" * self.graph.directed + ", skip" * self.skips

    @property
    def skips(self) -> bool:
        return self.unreachable == "skip"

    @property
    def problem(self) -> tuple[fd.Graph, list[int] | None, list[int] | None]:
        """The first arguments of most oracles."""
        return self.graph, self.sources, self.targets

    @cached_property
    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.graph.to_arrays()

    @property
    def counts_hops(self) -> bool:
        return bool((self.arrays[2] == 1).all())

    def side(self, side: list[int] | None) -> np.ndarray:
        return np.arange(self.graph.n_vertices) if side is None else np.array(side)

    def with_terminals(self, count: int | None, seed: int = 0) -> "Workload":
        """`count` random vertices a side, or all."""
        if count is None:
            return dataclasses.replace(self, name=f"{self.name}, all")
        random = np.random.default_rng(seed)
        sources, targets = (random.choice(self.graph.n_vertices, count, replace=False).tolist() for _ in range(2))
        name = f"{self.name}, {count}" + f", seed {seed}" * (seed != 0)
        return dataclasses.replace(self, name=name, sources=sources, targets=targets)

    def by_hops(self) -> "Workload":
        graph = fd.Graph.from_arrays(*self.arrays[:2], n_vertices=self.graph.n_vertices, directed=self.graph.directed)
        return dataclasses.replace(self, graph=graph)

    def skipping(self) -> "Workload":
        """The same with `unreachable="skip"`."""
        other = copy.copy(self)
        other.unreachable = "skip"
        return other

    def matrix(self) -> scipy.sparse.csr_array:
        """For SciPy's searches: an entry for each of `arcs`. Given row by row, parallel ones are not added up."""
        (_, tails, heads, lengths), n = self.arcs, self.graph.n_vertices
        starts = np.searchsorted(tails, np.arange(n + 1)).astype(np.int32)
        return scipy.sparse.csr_array((lengths.copy(), heads.astype(np.int32), starts), shape=(n, n))

    @cached_property
    def arcs(self) -> tuple[np.ndarray, ...]:
        """Edge ids, tails, heads and lengths of every way to cross an edge, by tail, head and length."""
        ids, (tails, heads, lengths) = np.arange(self.graph.n_edges), self.arrays
        if not self.graph.directed:
            ids, lengths = np.r_[ids, ids], np.r_[lengths, lengths]
            tails, heads = np.r_[tails, heads], np.r_[heads, tails]
        order = np.lexsort((lengths, heads, tails))
        return ids[order], tails[order], heads[order], lengths[order]


@cache
def exact_oracle(workload: Workload) -> fd.ExactOracle:
    """Built once, for all the tables that ask it or take the truth from it."""
    return fd.ExactOracle(*workload.problem, unreachable=workload.unreachable, progress=False)


def missing_files(data: Path) -> list[str]:
    files = [file for file, _ in NETWORKS.values()] + [*COORDINATES.values(), *TRIPS.values()]
    return [file for file in files if not (data / file).is_file()]


def has(data: Path, name: str) -> bool:
    return (data / NETWORKS[name][0]).is_file()


def file_of(data: Path, name: str) -> Path:
    if not has(data, name):
        raise Unavailable(f"it needs {NETWORKS[name][0]}")
    return data / NETWORKS[name][0]


def load(
    data: Path, name: str, terminals: int | None = None, *, directed: bool = False, whole: bool = False
) -> Workload:
    """One of `NETWORKS`: its largest component, unless `whole`. Equal arguments give the same object."""
    return _load(data, name, terminals, directed, whole)


@cache
def _load(data: Path, name: str, terminals: int | None, directed: bool, whole: bool) -> Workload:
    return network(data, name, directed, whole).with_terminals(terminals)


@cache
def network(data: Path, name: str, directed: bool = False, whole: bool = False) -> Workload:
    file, options = NETWORKS[name]
    graph = fd.read(file_of(data, name), directed=directed, **options)
    graph = graph if whole else graph.largest_component()
    workload = from_graph(name, graph)
    if name in COORDINATES and (data / COORDINATES[name]).is_file():
        workload.coordinates = _read_coordinates(data / COORDINATES[name], list(graph.labels))
    elif file.startswith("road/") and graph.n_vertices < 100_000:
        workload.coordinates = _guess_coordinates(workload)
    return workload


def from_graph(name: str, graph: fd.Graph) -> Workload:
    """Without labels, zones and unusable edges, which the peers do not know."""
    tails, heads, lengths = graph.to_arrays()
    columns = (column[np.isfinite(lengths)] for column in (tails, heads, lengths))
    return Workload(name, fd.Graph.from_arrays(*columns, n_vertices=graph.n_vertices, directed=graph.directed))


def from_pairs(
    name: str, pairs: Sequence[Sequence[int]], longest: int = 1, directed: bool = False, whole: bool = False
) -> Workload:
    """The largest component, unless `whole`. Lengths are drawn from 1 to `longest`."""
    lengths = np.random.default_rng(0).integers(1, longest + 1, len(pairs))
    graph = fd.Graph.from_arrays(*np.array(pairs).T, lengths, directed=directed)
    return from_graph(name + ", lengths" * (longest > 1), graph if whole else graph.largest_component())


def grid(rows: int, columns: int, longest: int = 1) -> Workload:
    index = np.arange(rows * columns).reshape(rows, columns)
    tails, heads = np.r_[index[:, :-1].ravel(), index[:-1].ravel()], np.r_[index[:, 1:].ravel(), index[1:].ravel()]
    workload = from_pairs(f"grid {rows}×{columns}", np.c_[tails, heads], longest)
    workload.coordinates = np.c_[index.ravel() % columns, index.ravel() // columns] / max(rows, columns)
    return workload


def neighborhood(workload: Workload, count: int) -> Workload:
    """The `count` vertices nearest in hops to the middle one, with the edges among them."""
    n, (tails, heads, lengths) = workload.graph.n_vertices, workload.arrays
    kept = breadth_first_order(workload.matrix(), n // 2, return_predecessors=False)[:count]
    renumbered = np.full(n, -1)
    renumbered[kept] = np.arange(count)
    is_inside = (renumbered[tails] >= 0) & (renumbered[heads] >= 0)
    graph = fd.Graph.from_arrays(renumbered[tails[is_inside]], renumbered[heads[is_inside]], lengths[is_inside])
    coordinates = None if workload.coordinates is None else workload.coordinates[kept]
    return Workload(f"{count:,} vertices", graph, coordinates=coordinates)


def _read_coordinates(file: Path, labels: list[int]) -> np.ndarray:
    """Longitude and latitude, which RoutingKit's ordering needs."""
    if file.suffix == ".cnode":
        return np.loadtxt(file, skiprows=1, usecols=(1, 2))[labels]
    with gzip.open(file, "rt") as lines:
        table = np.loadtxt((line for line in lines if line.startswith("v")), usecols=(2, 3)) / 1e6
    return table[np.array(labels) - 1]


def _guess_coordinates(workload: Workload) -> np.ndarray:
    """Two axes between four far-apart vertices, so that RoutingKit can race on roads that come without a map."""
    matrix = workload.matrix()
    distances = [dijkstra(matrix, directed=False, indices=0)]
    for _ in range(4):
        farthest = np.min(distances[1:] or distances, axis=0).argmax()
        distances.append(dijkstra(matrix, directed=False, indices=farthest))
    return np.c_[distances[1] - distances[2], distances[3] - distances[4]] / distances[1].max()
