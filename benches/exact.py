"""ExactOracle beside other libraries and our own recomputation, network by network, and as it is built."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import ftdiam as fd
import suite
from checks import require_equal
from comparison import HEADER, Case, compare, rows_of_all_kinds, rows_of_worst_kind
from families import LONGEST_EDGE, families
from measure import median_time
from methods import build_alone
from picture import plot
from race import pays_after
from scenarios import draw
from tables import Picture, Table, duration, size
from workloads import Workload, exact_oracle, has, load

# The network, and the terminals a side.
MAIN = {"germany50": None, "caida-7018": None, "power": None, "as-caida": None, "cal": 100, "NY": 100}
# The network, the terminals a side, and whether it is read as directed.
OTHERS = [
    ("Abilene", None, False),
    ("lesmis", None, False),
    ("Rocketfuel 1221", None, False),
    ("TataNld", None, False),
    ("scigrid-de", None, False),
    ("piedmont", None, True),
    ("Kdl", None, False),
    ("ChicagoSketch", None, False),
    ("rome", None, True),
    ("as20000102", None, False),
    ("ChicagoRegional", 100, True),
]
LARGE = 20_000
BUILD_HEADER = ["Graph, terminals", "Vertices", "Build", "Index", "Growth of peak memory", "Load", "Pays after"]


def main_case(data: Path, name: str) -> Case:
    return Case(load(data, name, MAIN[name]), count=5000, seconds=0.4)


def main_cases(data: Path) -> list[Case]:
    return [main_case(data, name) for name in MAIN if has(data, name)]


def other_cases(data: Path) -> list[Case]:
    real = [load(data, name, terminals, directed=directed) for name, terminals, directed in OTHERS if has(data, name)]
    return list(map(Case, real + families(longest=LONGEST_EDGE)))


def random_cases(data: Path) -> list[Case]:
    real = [load(data, "Gnutella")] if has(data, "Gnutella") else []
    return list(map(Case, real + families() + families(LARGE)))


def time_loading(workload: Workload) -> float:
    """The file is in the page cache."""
    oracle, scenarios = exact_oracle(workload), draw(workload, "uniform", 100, f=1)
    with tempfile.TemporaryDirectory() as folder:
        oracle.save(path := Path(folder) / "oracle.ftd")
        seconds, loaded = median_time(lambda: fd.load(path, progress=False))
    require_equal(oracle.query_many(scenarios), loaded.query_many(scenarios), "the loaded oracle")
    return seconds


def build_row(workload: Workload, case: Case | None = None) -> list[str]:
    """With a `case`, also the number of its on-path scenarios after which the build has paid."""
    built, result = build_alone("exact", workload, f=None), case and compare(case, "on-path")
    costs = duration(built.seconds), size(built.nbytes), size(built.peak_growth), duration(time_loading(workload))
    pays = pays_after(result.winner, built.seconds, result.ours.mean) if result else "-"
    return [workload.title, f"{workload.graph.n_vertices:,}", *costs, pays]


def build_rows(data: Path) -> Iterator[list[str]]:
    yield from (build_row(case.workload, case) for case in main_cases(data))
    yield from (build_row(load(data, name, count)) for name, count in [("NY", None), ("FLA", 100)] if has(data, name))


PARTS: suite.Parts = {
    "peers": [Table("ExactOracle beside other libraries", HEADER, lambda data: rows_of_all_kinds(main_cases(data)))],
    "others": [Table("More networks", HEADER, lambda data: rows_of_worst_kind(other_cases(data)))],
    "random": [Table("Peer-to-peer and random graphs", HEADER, lambda data: rows_of_worst_kind(random_cases(data)))],
    "picture": [Picture("speed-ups.png", lambda data: plot(main_cases(data) + other_cases(data) + random_cases(data)))],
    "builds": [Table("Builds", BUILD_HEADER, build_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
