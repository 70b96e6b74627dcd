"""ExactOracle beside other libraries, on the networks that have targets and on others, and as it is built."""

from collections.abc import Iterator
from pathlib import Path

import suite
from comparison import BRIEF_HEADER, DETAILED_HEADER, Case, brief_rows, detailed_rows, plot
from families import families
from measure import in_fresh_process, peak_memory, timed
from tables import Picture, Table, duration, size
from workloads import build_exact, has, load

# The network, the terminals a side, the scenarios of each kind, and the targets for the three kinds.
MAIN = [
    ("germany50", None, 20_000, (15, 10, 8)),
    ("caida-7018", None, 20_000, (1000, 500, 300)),
    ("power", None, 2000, (20, 3, 2)),
    ("as-caida", None, 5000, (200, 10, 2)),
    ("cal", 100, 5000, (50, 10, 5)),
    ("NY", 100, 3000, (1000, 30, 10)),
]
# The network, the terminals a side, and whether it is read as directed.
OTHERS = [
    ("Abilene", None, False),
    ("lesmis", None, False),
    ("Rocketfuel 1221", None, False),
    ("TataNld", None, False),
    ("Cogentco", None, False),
    ("scigrid-de", None, False),
    ("piedmont", None, True),
    ("Kdl", None, False),
    ("ChicagoSketch", None, False),
    ("rome", None, True),
    ("as20000102", None, False),
    ("ChicagoRegional", 100, True),
]


def main_cases(data: Path) -> list[Case]:
    return [
        Case(load(data, name, terminals), count, seconds=2, targets=targets)
        for name, terminals, count, targets in MAIN
        if has(data, name)
    ]


def other_cases(data: Path) -> list[Case]:
    real = [load(data, name, terminals, directed=directed) for name, terminals, directed in OTHERS if has(data, name)]
    return [Case(workload, 2000, seconds=0.5) for workload in real + families()]


def measure_build(data: Path, name: str, terminals: int | None) -> list[str]:
    workload = load(data, name, terminals)
    seconds, oracle = timed(lambda: build_exact(workload))
    vertices = f"{workload.graph.n_vertices:,}"
    return [workload.name, vertices, duration(seconds), size(oracle.nbytes), size(peak_memory())]


def build_rows(data: Path) -> Iterator[list[str]]:
    for name, terminals, *_ in [*MAIN, ("NY", None), ("FLA", 100)]:
        if has(data, name):
            yield in_fresh_process(measure_build, data, name, terminals)


PARTS: suite.Parts = {
    "peers": [
        Table("ExactOracle beside other libraries", DETAILED_HEADER, lambda data: detailed_rows(main_cases(data)))
    ],
    "others": [Table("Networks without a target", BRIEF_HEADER, lambda data: brief_rows(other_cases(data)))],
    "picture": [Picture("speed-ups.png", lambda data: plot(main_cases(data) + other_cases(data)))],
    "builds": [Table("Builds", ["Graph, terminals", "Vertices", "Time", "Index", "Peak of the process"], build_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
