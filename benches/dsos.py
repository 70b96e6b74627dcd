"""The built-in DSOs: build time, size, query time and stretch, and Hierarchy against RoutingKit.

The parts `sizes` and `constant` are timed inside Rust and need cargo. `cargo bench -p ftdiam --no-run` compiles them.
"""

import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

import ftdiam as fd
import suite
from checks import require_equal
from measure import RUNS_IF_LONG, Run, Timing, in_turn, median_time, timed
from peers import with_routingkit
from scenarios import draw
from tables import Table, duration, ratio, size
from workloads import Unavailable, load, neighborhood

HEADER = ("DSO", "Vertices", "Failures", "Build", "Size", "Query", "Mean stretch", "Worst stretch")
RACE_HEADER = ("Task", "`Hierarchy`", "RoutingKit", "Speed-up")
NEAR_LINEAR = ("Search", "Hierarchy", "TreeRepair", "EntryTable=0", "EntryTable=0.1", "TwoStretch", "SpanningForests")
SCENARIOS = 2000


def in_rust(graph: fd.Graph, dsos: Sequence[str]) -> Iterator[tuple[str, ...]]:
    if shutil.which("cargo") is None:
        raise Unavailable("it needs cargo")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "graph.csv"
        np.savetxt(file, np.c_[graph.to_arrays()], "%d,%d,%.15g", header="source,target,length", comments="")
        command = ["cargo", "bench", "--quiet", "-p", "ftdiam", "--bench", "dsos", "--", file, *dsos]
        runs = [subprocess.check_output(command, cwd=Path(__file__).parent, text=True) for _ in range(RUNS_IF_LONG)]
    for lines in zip(*map(str.splitlines, runs), strict=True):
        name, f = lines[0].split()[:2]
        figures = np.array([line.split()[2:] for line in lines], float)
        (build, n_bytes, query, mean, _), worst = np.median(figures, axis=0), figures[:, -1].max()
        name, _, epsilon = name.partition("=")
        title = f"`{name}`, ε = {epsilon}" if epsilon else f"`{name}`"
        index = (duration(build), size(n_bytes)) if n_bytes else ("none", "none")
        yield title, f"{graph.n_vertices:,}", f, *index, duration(query), f"{mean:.3f}", f"{worst:.3f}"


def at_two_sizes(data: Path) -> Iterator[tuple[str, ...]]:
    roads = load(data, "NY")
    n = roads.graph.n_vertices

    def without_second_build(row: tuple[str, ...]) -> tuple[str, ...]:
        """The table with RoutingKit has this figure."""
        return (*row[:3], "see below", *row[4:]) if row[:2] == ("`Hierarchy`", f"{n:,}") else row

    for dsos, largest in ((NEAR_LINEAR, n), (("SingleFailure",), n // 100)):
        small, large = (in_rust(neighborhood(roads, count).graph, dsos) for count in (largest // 10, largest))
        for rows in zip(small, large, strict=True):
            yield from map(without_second_build, rows)


def constant_time(data: Path) -> Iterator[tuple[str, ...]]:
    return in_rust(load(data, "caida-7018").graph, ("SingleFailure", "TwoStretch"))


def against_routingkit(data: Path) -> Iterator[tuple[str, ...]]:
    import routingkit_cch

    roads = load(data, "NY", 100)
    if (peer := with_routingkit(roads)) is None:
        raise Unavailable("it needs the coordinates of NY")

    def row(task: str, ours: float, theirs: float) -> tuple[str, ...]:
        return task, duration(ours), duration(theirs), ratio(theirs / ours)

    seconds, hierarchy = median_time(lambda: fd.dso.Hierarchy(roads.graph, threads=1, progress=False))
    yield row("Build, one thread", seconds, median_time(peer.build_anew)[0])

    def our_query(source: int, target: int, failures: list[int]) -> tuple[float, object]:
        """The next query's time includes undoing these failures."""
        return timed(lambda: hierarchy.distance(source, target, failures))

    def time_pair(search: routingkit_cch.CCHQuery, source: int, target: int) -> tuple[float, int | None]:
        return timed(lambda: search.run(source, target).distance)

    def their_query(source: int, target: int, failures: list[int]) -> tuple[float, object]:
        """The binding needs a new search object after each update. Making it is not counted."""
        updating = timed(lambda: peer.set_failed(failures, True))[0]
        searching, distance = time_pair(routingkit_cch.CCHQuery(peer.metric), source, target)
        undoing = timed(lambda: peer.set_failed(failures, False))[0]
        return updating + searching + undoing, np.inf if distance is None else distance / peer.scale

    def timed_by(ask: Callable[..., tuple[float, object]]) -> Run:
        return lambda queries: tuple(np.array([ask(*query) for query in queries]).T)

    pairs = np.random.default_rng(0).integers(roads.graph.n_vertices, size=(SCENARIOS, 2)).tolist()
    for kind in "uniform", "on-path":
        queries = [(*pair, row) for pair, row in zip(pairs, draw(roads, kind, SCENARIOS).tolist(), strict=False)]
        ours, theirs = (Timing(timed_by(ask), queries, 0, least=len(queries)) for ask in (our_query, their_query))
        require_equal(ours.answers, theirs.answers, "RoutingKit")
        in_turn(ours, theirs)
        yield row(f"Three {kind} failures: update, one pair, undo ({ours.count:,} scenarios)", ours.mean, theirs.mean)


PARTS: suite.Parts = {
    "sizes": [Table("DSOs on NY and on parts of it", HEADER, at_two_sizes)],
    "constant": [Table("Constant-time DSOs on caida-7018", HEADER, constant_time)],
    "routingkit": [Table("Hierarchy against RoutingKit on NY, 100", RACE_HEADER, against_routingkit)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
