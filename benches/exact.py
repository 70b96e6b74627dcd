"""ExactOracle beside other libraries, in its other modes, on its worst cases, and as it is built."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ftdiam as fd
import peers
from ftdiam._core import benchmarks
from workloads import (
    KINDS,
    Workload,
    arguments,
    duration,
    grid,
    in_fresh_process,
    load,
    peak_memory,
    print_table,
    ratio,
    size,
    time_oracle,
    timed,
)

# The network, the terminals a side, the scenarios of each kind, and the targets for the three kinds.
MAIN = [
    ("germany50", None, 20_000, (15, 10, 8)),
    ("caida-7018", None, 20_000, (1000, 500, 300)),
    ("power", None, 2000, (20, 3, 2)),
    ("as-caida", None, 2000, (200, 10, 2)),
    ("cal", 100, 2000, (50, 10, 5)),
    ("NY", 100, 1000, (1000, 30, 10)),
]
# Uniform scenarios are mostly immediate, so it takes more of them for the slow ones to show.
MORE_IF_UNIFORM = 10


def build(workload: Workload, unreachable: str = "inf") -> fd.ExactOracle:
    return fd.ExactOracle(workload.graph, workload.sources, workload.targets, unreachable=unreachable, progress=False)


def beside_peers(workload: Workload, count: int, targets: tuple[int, ...] | None = None) -> Iterator[list[str]]:
    (build_seconds, oracle), others = timed(lambda: build(workload)), peers.peers_for(workload)
    for column, kind in enumerate(KINDS):
        scenarios = workload.scenarios(kind, count * (MORE_IF_UNIFORM if kind == "uniform" else 1))
        ours = time_oracle(oracle, scenarios)
        fastest = peers.race(others, scenarios, ours.answers)
        yield [
            workload.name,
            kind,
            *map(duration, (ours.mean, ours.median, ours.worst)),
            f"{fastest.name}, {duration(fastest.mean)}",
            ratio(fastest.mean / ours.mean),
            ratio(targets[column]) if targets else "",
            f"{np.ceil(build_seconds / (fastest.mean - ours.mean)):,.0f}" if fastest.mean > ours.mean else "never",
        ]


PEER_HEADER = [
    "Graph, terminals",
    "Failures",
    "Mean",
    "Median",
    "Worst",
    "Fastest peer",
    "Speed-up",
    "Target",
    "Pays after",
]


def main_table(data: Path) -> None:
    rows = (beside_peers(load(data, name, terminals), count, targets) for name, terminals, count, targets in MAIN)
    print_table("ExactOracle beside other libraries", PEER_HEADER, itertools.chain.from_iterable(rows))


def beside_recomputing(oracle: fd.ExactOracle, scenarios: np.ndarray, vertices: list[int] | None = None) -> list[str]:
    """Our mean, that of bounding from scratch on as many of the scenarios as it does in a second, and the ratio."""
    oracle.query()
    if vertices is None:
        seconds, answers = timed(lambda: oracle.query_many(scenarios, threads=1))
    else:
        cases = list(zip(scenarios.tolist(), vertices, strict=True))
        seconds, answers = timed(lambda: np.array([oracle.query(row, vertices=[vertex]) for row, vertex in cases]))
    done, spent = 0, 0.0
    while done < len(scenarios) and (spent < 1 or done < 3):
        batch, dead = (
            (scenarios[done : 2 * done + 1], []) if vertices is None else (scenarios[[done]], [vertices[done]])
        )
        took, truth = timed(
            lambda batch=batch, dead=dead: benchmarks.recompute(oracle._native, oracle.graph, batch, dead)
        )
        peers.require_equal(answers[done:], np.array(truth), "bounding from scratch")
        done, spent = done + len(batch), spent + took
    return [
        duration(seconds / len(scenarios)),
        duration(spent / done),
        ratio(spent / done / (seconds / len(scenarios))),
    ]


RECOMPUTING_HEADER = ["Graph, terminals", "Failures", "Mean", "Bounding from scratch", "Speed-up"]


def mode_rows(data: Path) -> Iterator[list[str]]:
    for workload, unreachable, count in [
        (load(data, "NY"), "inf", 200),
        (load(data, "rome", directed=True), "inf", 500),
        (load(data, "NY", 100, directed=True), "inf", 300),
        (load(data, "Gnutella", directed=True, whole=True), "skip", 100),
        (load(data, "CondMat", whole=True), "skip", 100),
    ]:
        oracle = build(workload, unreachable)
        notes = ", directed" * workload.graph.directed + ", skip" * (unreachable == "skip")
        for kind in KINDS:
            scenarios = workload.scenarios(kind, count * (MORE_IF_UNIFORM if kind == "uniform" else 1))
            yield [workload.name + notes, f"3 {kind}", *beside_recomputing(oracle, scenarios)]
    for workload in (load(data, "caida-7018"), load(data, "power"), load(data, "NY", 100)):
        oracle = build(workload, "skip")
        for kind in KINDS[:2]:
            vertices = workload.arrays[1][workload.scenarios(kind, 500, f=1)[:, 0]].tolist()
            no_edges = np.empty((len(vertices), 0), int)
            yield [f"{workload.name}, skip", f"1 vertex ({kind})", *beside_recomputing(oracle, no_edges, vertices)]
        for f, count in ((1, 2000), (10, 200), (100, 20)):
            yield [
                f"{workload.name}, skip",
                f"{f} on-path",
                *beside_recomputing(oracle, workload.scenarios("on-path", count, f)),
            ]


def from_pairs(name: str, pairs: list[tuple[int, int]], longest: int = 1, directed: bool = False) -> Workload:
    lengths = np.random.default_rng(0).integers(1, longest + 1, len(pairs))
    return Workload(name, fd.Graph.from_arrays(*np.array(pairs).T, lengths, directed=directed))


def floor_rows(data: Path) -> Iterator[list[str]]:
    ring, complete = [(v, (v + 1) % 2000) for v in range(2000)], list(itertools.combinations(range(150), 2))
    cube = [(v, v | 1 << bit) for v in range(512) for bit in range(9) if not v >> bit & 1]
    squares, roads = grid(100, 100), grid(100, 100, longest=100)
    families = [
        (from_pairs("cycle of 2,000", ring).with_terminals(None), [("uniform", 1), ("uniform", 2)]),
        (from_pairs("cycle of 2,000, lengths", ring, 100).with_terminals(None), [("uniform", 1)]),
        (
            from_pairs("two-way cycle", ring + [pair[::-1] for pair in ring], 100, True).with_terminals(None),
            [("uniform", 1)],
        ),
        (from_pairs("clique of 150", complete).with_terminals(None), [("uniform", 3), ("uniform", 300)]),
        (
            from_pairs("clique of 150, lengths", complete, 1000).with_terminals(None),
            [("critical", 3), ("on-path", 300)],
        ),
        (from_pairs("hypercube of 512", cube).with_terminals(None), [("uniform", 3), ("uniform", 300)]),
        (grid(2, 2000, longest=100).with_terminals(None), [("critical", 3)]),
        (squares.with_terminals(None), [("uniform", 300), ("critical", 100)]),
        (squares.with_terminals(1), [("uniform", 300), ("critical", 30)]),
        (Workload("grid 100×100, lengths", roads.graph).with_terminals(None), [("uniform", 300), ("critical", 100)]),
        (Workload("grid 100×100, lengths", roads.graph).with_terminals(1), [("critical", 30)]),
        (load(data, "TataNld"), [("uniform", 3), ("critical", 3)]),
        (load(data, "NY", 100), [("uniform", 500), ("critical", 300)]),
    ]
    for workload, kinds in families:
        oracle = build(workload)
        for kind, f in kinds:
            scenarios = workload.scenarios(kind, 100 if workload.graph.n_vertices < 100_000 else 8, f)
            yield [workload.name, f"{f} {kind}", *beside_recomputing(oracle, scenarios)]


def measure_build(data: Path, name: str, terminals: int | None) -> list[str]:
    workload = load(data, name, terminals)
    seconds, oracle = timed(lambda: build(workload))
    return [
        workload.name,
        f"{workload.graph.n_vertices:,}",
        duration(seconds),
        size(oracle.nbytes),
        size(peak_memory()),
    ]


def build_rows(data: Path) -> Iterator[list[str]]:
    for case in [(name, terminals) for name, terminals, *_ in MAIN] + [("NY", None), ("FLA", 100)]:
        yield in_fresh_process(measure_build, data, *case)


def main() -> None:
    given = arguments(__doc__, ["peers", "modes", "floor", "builds"])
    if "peers" in given.only:
        main_table(given.data)
    if "modes" in given.only:
        print_table("Other modes", RECOMPUTING_HEADER, mode_rows(given.data))
    if "floor" in given.only:
        print_table("Worst cases", RECOMPUTING_HEADER, floor_rows(given.data))
    if "builds" in given.only:
        print_table(
            "Builds", ["Graph, terminals", "Vertices", "Time", "Index", "Peak of the process"], build_rows(given.data)
        )


if __name__ == "__main__":
    main()
