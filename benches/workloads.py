"""The graphs, terminals and scenarios of the benchmarks, and how they are timed and printed."""

import argparse
import dataclasses
import gzip
import itertools
import multiprocessing
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

import ftdiam as fd

Result = TypeVar("Result")

KINDS = ("uniform", "on-path", "critical")
MOST_PATH_SOURCES = 100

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
}


@dataclasses.dataclass
class Workload:
    """A graph whose labels are its indices. `None` for a side is every vertex."""

    name: str
    graph: fd.Graph
    sources: list[int] | None = None
    targets: list[int] | None = None
    coordinates: np.ndarray | None = None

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
        return dataclasses.replace(self, name=f"{self.name}, {count}", sources=sources, targets=targets)

    def matrix(self, failures: Iterable[int] = ()) -> scipy.sparse.csr_array:
        """G - F for SciPy, with the shortest of parallel edges and both directions of undirected ones."""
        ids, tails, heads, lengths = self.arcs
        alive = ~np.isin(ids, list(failures))
        tails, heads, lengths = tails[alive], heads[alive], lengths[alive]
        is_first = np.r_[True, (np.diff(tails) != 0) | (np.diff(heads) != 0)]
        n = self.graph.n_vertices
        starts = np.searchsorted(tails[is_first], np.arange(n + 1)).astype(np.int32)
        return scipy.sparse.csr_array((lengths[is_first], heads[is_first].astype(np.int32), starts), shape=(n, n))

    @cached_property
    def arcs(self) -> tuple[np.ndarray, ...]:
        """Edge ids, tails, heads and lengths of every way to cross an edge, by tail, head and length."""
        ids, (tails, heads, lengths) = np.arange(self.graph.n_edges), self.arrays
        if not self.graph.directed:
            ids, lengths = np.r_[ids, ids], np.r_[lengths, lengths]
            tails, heads = np.r_[tails, heads], np.r_[heads, tails]
        order = np.lexsort((lengths, heads, tails))
        return ids[order], tails[order], heads[order], lengths[order]

    def scenarios(self, kind: str, count: int, f: int = 3, seed: int = 0) -> np.ndarray:
        """`count` rows of `f` edge ids. Bridges are left out, because they make for cheap answers."""
        random = np.random.default_rng(seed)
        is_allowed = np.ones(self.graph.n_edges, bool)
        is_allowed[self.graph.bridges()] = False
        if kind == "uniform":
            return random.choice(np.flatnonzero(is_allowed), (count, f))
        if kind == "critical":
            oracle = fd.ExactOracle(self.graph, self.sources, self.targets, unreachable="skip", progress=False)
            path = oracle.explain().path
            path = [edge for edge in path if is_allowed[edge]] or path
            return np.array([random.choice(path, f, replace=len(path) < f) for _ in range(count)])
        edges = self._edges_on_random_paths(count * f, is_allowed, random)
        return random.permutation(edges).reshape(count, f)

    def _edges_on_random_paths(self, count: int, is_allowed: np.ndarray, random: np.random.Generator) -> list[int]:
        matrix, edges = self.matrix(), []
        sources, targets, lengths = self.side(self.sources), self.side(self.targets), self.arrays[2]
        for source in itertools.cycle(random.permutation(sources)):
            parents = dijkstra(matrix, indices=source, return_predecessors=True)[1].tolist()
            for target in random.choice(targets, count // min(len(sources), MOST_PATH_SOURCES) + 1).tolist():
                path = [target]
                while parents[path[-1]] >= 0:
                    path.append(parents[path[-1]])
                for step in random.permutation(len(path) - 1):
                    edge = min(self.graph.edge_ids(path[step + 1], path[step]), key=lengths.__getitem__)
                    if is_allowed[edge]:
                        edges.append(edge)
                        break
            if len(edges) >= count:
                break
        return edges[:count]


def load(
    data: Path, name: str, terminals: int | None = None, *, directed: bool = False, whole: bool = False
) -> Workload:
    """One of `NETWORKS`: its largest component, unless `whole`."""
    file, options = NETWORKS[name]
    graph = fd.read(data / file, directed=directed, **options)
    graph = graph if whole else graph.largest_component()
    return from_graph(name, graph, _coordinates(data, name, graph)).with_terminals(terminals)


def from_graph(name: str, graph: fd.Graph, coordinates: np.ndarray | None = None) -> Workload:
    indexed = fd.Graph.from_arrays(*graph.to_arrays(), n_vertices=graph.n_vertices, directed=graph.directed)
    return Workload(name, indexed, coordinates=coordinates)


def grid(rows: int, columns: int, longest: int = 1, seed: int = 0) -> Workload:
    """Lengths are drawn from 1 to `longest`."""
    index = np.arange(rows * columns).reshape(rows, columns)
    tails, heads = np.r_[index[:, :-1].ravel(), index[:-1].ravel()], np.r_[index[:, 1:].ravel(), index[1:].ravel()]
    lengths = np.random.default_rng(seed).integers(1, longest + 1, len(tails))
    coordinates = np.c_[index.ravel() % columns, index.ravel() // columns] / max(rows, columns)
    return Workload(f"grid {rows}×{columns}", fd.Graph.from_arrays(tails, heads, lengths), coordinates=coordinates)


def _coordinates(data: Path, name: str, graph: fd.Graph) -> np.ndarray | None:
    """Longitude and latitude, which RoutingKit's ordering needs."""
    if name == "NY":
        with gzip.open(data / "road/dimacs/USA-road-d.NY.co.gz", "rt") as file:
            table = np.loadtxt((line for line in file if line.startswith("v")), usecols=(2, 3)) / 1e6
        return table[np.array(list(graph.labels)) - 1]
    if name == "cal":
        return np.loadtxt(data / "road/cedge/cal.cnode", skiprows=1, usecols=(1, 2))[list(graph.labels)]
    return None


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    """The seconds that `work` took, and its result."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def in_fresh_process(work: Callable[..., Result], *arguments: object) -> Result:
    """So that `peak_memory` tells of this work alone."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def peak_memory() -> int:
    """The most bytes that this process has held, interpreter and graph included. Linux only."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) * 1024


@dataclasses.dataclass
class Timing:
    """Seconds for a scenario."""

    mean: float
    median: float
    worst: float
    answers: np.ndarray


def time_oracle(oracle: fd.Oracle, scenarios: np.ndarray) -> Timing:
    """The mean is that of one `query_many(threads=1)`. The median and the worst come from single calls of `query`."""
    oracle.query()
    seconds, answers = timed(lambda: oracle.query_many(scenarios, threads=1))
    singles = [timed(lambda row=row: oracle.query(row))[0] for row in scenarios.tolist()]
    return Timing(seconds / len(scenarios), float(np.median(singles)), max(singles), answers)


def duration(seconds: float) -> str:
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
    scale, unit = next(((scale, unit) for scale, unit in units if seconds >= scale), (1e-9, "ns"))
    return f"{rounded(seconds / scale)} {unit}"


def size(n_bytes: float) -> str:
    scale, unit = next(((scale, unit) for scale, unit in ((1e9, "GB"), (1e6, "MB")) if n_bytes >= scale), (1e3, "kB"))
    return f"{rounded(n_bytes / scale)} {unit}"


def ratio(value: float) -> str:
    return f"{rounded(value)}×"


def rounded(value: float) -> str:
    """Two or three digits: more would be noise."""
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 10 else f"{value:.{1 if value >= 1 else 2}f}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, each row as soon as it is there."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def arguments(description: str | None, parts: Sequence[str] = ()) -> argparse.Namespace:
    """The data folder, and which of a benchmark's `parts` to run."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder of networks; see docs/performance.md")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="run only these parts")
    return parser.parse_args()
