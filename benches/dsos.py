"""The built-in DSOs: build time, size, query time and stretch, and Hierarchy against RoutingKit.

The parts `sizes` and `constant` are timed inside Rust and need cargo. `cargo bench -p ftdiam --no-run` compiles them.
"""

import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import routingkit_cch
from scipy.sparse.csgraph import breadth_first_order

import ftdiam as fd
import workloads
from peers import Peer, RoutingKit, require_equal
from workloads import Workload, duration, print_table, ratio, size, timed

HEADER = ("DSO", "Vertices", "Failures", "Build", "Size", "Query", "Mean stretch", "Worst stretch")
NEAR_LINEAR = ("Search", "Hierarchy", "TreeRepair", "EntryTable=0", "EntryTable=0.1", "TwoStretch", "SpanningForests")
SCENARIOS = 2000


def neighborhood(workload: Workload, count: int) -> fd.Graph:
    """The `count` vertices nearest in hops to the middle one, with the edges among them."""
    n, (tails, heads, lengths) = workload.graph.n_vertices, workload.arrays
    renumbered = np.full(n, -1)
    renumbered[breadth_first_order(workload.matrix(), n // 2, return_predecessors=False)[:count]] = np.arange(count)
    is_inside = (renumbered[tails] >= 0) & (renumbered[heads] >= 0)
    return fd.Graph.from_arrays(renumbered[tails[is_inside]], renumbered[heads[is_inside]], lengths[is_inside])


def in_rust(graph: fd.Graph, dsos: Sequence[str]) -> Iterator[tuple[str, ...]]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "graph.csv"
        np.savetxt(file, np.c_[graph.to_arrays()], "%d,%d,%.15g", header="source,target,length", comments="")
        command = ["cargo", "bench", "--quiet", "-p", "ftdiam", "--bench", "dsos", "--", file, *dsos]
        lines = subprocess.check_output(command, cwd=Path(__file__).parent, text=True).splitlines()
    for name, f, *figures in map(str.split, lines):
        build, n_bytes, query, mean, worst = map(float, figures)
        name, _, epsilon = name.partition("=")
        title = f"`{name}`, ε = {epsilon}" if epsilon else f"`{name}`"
        index = (duration(build), size(n_bytes)) if n_bytes else ("none", "none")
        yield title, f"{graph.n_vertices:,}", f, *index, duration(query), f"{mean:.3f}", f"{worst:.3f}"


def at_two_sizes(roads: Workload) -> Iterator[tuple[str, ...]]:
    n = roads.graph.n_vertices
    for dsos, largest in ((NEAR_LINEAR, n), (("SingleFailure",), n // 100)):
        small, large = (in_rust(neighborhood(roads, count), dsos) for count in (largest // 10, largest))
        for rows in zip(small, large, strict=True):
            yield from rows


def run_pair(search: routingkit_cch.CCHQuery, source: int, target: int) -> int | None:
    return search.run(source, target).distance


def against_routingkit(roads: Workload) -> Iterator[tuple[str, ...]]:
    def row(task: str, ours: float, theirs: float) -> tuple[str, ...]:
        return task, duration(ours), duration(theirs), ratio(theirs / ours)

    seconds, hierarchy = timed(lambda: fd.dso.Hierarchy(roads.graph, threads=1, progress=False))
    peer = RoutingKit(roads)
    yield row("Build, one thread", seconds, peer.build_seconds)

    def our_query(source: int, target: int, failures: list[int]) -> tuple[float, object]:
        """The next query's time includes undoing these failures."""
        return timed(lambda: hierarchy.distance(source, target, failures))

    def their_query(source: int, target: int, failures: list[int]) -> tuple[float, object]:
        """The binding needs a new search object after each update. Making it is not counted."""
        updating = timed(lambda: peer.set_failed(failures, True))[0]
        searching, distance = timed(partial(run_pair, routingkit_cch.CCHQuery(peer.metric), source, target))
        undoing = timed(lambda: peer.set_failed(failures, False))[0]
        return updating + searching + undoing, np.inf if distance is None else distance / peer.scale

    pairs = np.random.default_rng(0).integers(roads.graph.n_vertices, size=(SCENARIOS, 2)).tolist()
    scenarios = {kind: roads.scenarios(kind, SCENARIOS) for kind in ("uniform", "on-path")}
    hierarchy.distance(0, 0)
    for kind, rows in scenarios.items():
        queries = [(*pair, sorted(set(failures))) for pair, failures in zip(pairs, rows.tolist(), strict=True)]
        ours, theirs = (np.array([ask(*query) for query in queries]) for ask in (our_query, their_query))
        require_equal(ours[:, 1], theirs[:, 1], "RoutingKit")
        yield row(f"Three {kind} failures: update, one pair, undo", ours[:, 0].mean(), theirs[:, 0].mean())

    oracle = fd.STDiameterOracle(roads.graph, roads.sources, roads.targets, f=3, dso=hierarchy, progress=False)
    timing, recomputing = workloads.time_oracle(oracle, scenarios["on-path"]), Peer("RoutingKit", peer)
    truth = recomputing.run(scenarios["on-path"], seconds=10)
    answers = timing.answers[: len(truth)]
    assert (truth <= answers).all() and (answers <= oracle.stretch * truth).all()
    stretches = answers[np.isfinite(truth)] / truth[np.isfinite(truth)]
    task = f"`STDiameterOracle`, f=3, on-path (stretch: mean {stretches.mean():.2f}, worst {stretches.max():.2f})"
    yield row(task, timing.mean, recomputing.mean)


def main() -> None:
    arguments = workloads.arguments(__doc__, ("sizes", "constant", "routingkit"))
    roads = workloads.load(arguments.data, "NY", 100)
    if "sizes" in arguments.only:
        print_table("DSOs on NY and on parts of it", HEADER, at_two_sizes(roads))
    if "constant" in arguments.only:
        graph = workloads.load(arguments.data, "caida-7018").graph
        print_table("Constant-time DSOs on caida-7018", HEADER, in_rust(graph, ("SingleFailure", "TwoStretch")))
    if "routingkit" in arguments.only:
        header = ("Task", "`Hierarchy`", "RoutingKit", "Speed-up")
        print_table(f"Hierarchy against RoutingKit on {roads.name}", header, against_routingkit(roads))


if __name__ == "__main__":
    main()
