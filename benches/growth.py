"""How each oracle grows with the network, and STDiameterOracle's queries with the terminals. On pieces of NY."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

import ftdiam as fd
import suite
from checks import measured_stretch
from measure import LEAST_SCENARIOS, time_batches, time_oracle
from methods import METHODS, build, build_alone
from race import Winner, beside, pays_after, race_on
from scenarios import draw
from tables import Table, duration, mean_and_worst, ratio, size
from workloads import Workload, exact_oracle, load, neighborhood

F = 3
TERMINALS = 100
SCENARIOS = 2000
# `full` and `compact` search from nearly every vertex, so they start ten times smaller.
SMALL, MEDIUM, LARGE = 400, 4000, 40_000
ORACLES = {
    "exact, all": ("`ExactOracle`, all", MEDIUM, LARGE),
    "exact": (f"`ExactOracle`, {TERMINALS}", MEDIUM, LARGE),
    "st, full": ("`STDiameterOracle`, `full`", SMALL, MEDIUM),
    "st, compact": ("`STDiameterOracle`, `compact`", SMALL, MEDIUM),
    "st, terminal": ("`STDiameterOracle`, `terminal`", MEDIUM, LARGE),
    "single-source-st": ("`SingleSourceSTDiameterOracle`", MEDIUM, LARGE),
    "eccentricity": ("`EccentricityOracle`", MEDIUM, LARGE),
    "combined": ("`CombinedOracle`", MEDIUM, LARGE),
    "diameter": ("`DiameterOracle`", MEDIUM, LARGE),
    "single-source-diameter": ("`SingleSourceDiameterOracle`", MEDIUM, LARGE),
}
SIZE_HEADER = ["Oracle", "Vertices", "Build", "Index", "Growth of peak memory", "Query", "Stretch, mean / worst"]
SIZE_HEADER += ["Fastest peer", "Speed-up", "Pays after"]
TERMINALS_HEADER = ["Layout", "Terminals a side", "Query", "DSO calls", "`sides` alone", "Against the row above"]


@cache
def piece(data: Path, n: int, terminals: int = TERMINALS) -> Workload:
    return neighborhood(load(data, "NY"), n).with_terminals(terminals)


@cache
def reference(workload: Workload) -> tuple[np.ndarray, np.ndarray, Winner | None]:
    """On-path scenarios, their true answers, and the fastest peer: the same for all oracles of one workload."""
    scenarios = draw(workload, "on-path", SCENARIOS, F)
    truth = time_oracle(exact_oracle(workload), scenarios, seconds=3).answers
    return scenarios[: len(truth)], truth, race_on(workload).fastest(scenarios, truth)


def size_rows(data: Path) -> Iterator[list[str]]:
    for method, (title, *sizes) in ORACLES.items():
        for n in sizes:
            scenarios, truth, winner = reference(METHODS[method].scope(piece(data, n)))
            built = build_alone(method, piece(data, n), scenarios, f=F)
            stretch = measured_stretch(built.timing.answers, truth, built.stretch)
            yield [
                title,
                f"{n:,}",
                duration(built.seconds),
                size(built.nbytes),
                size(built.peak_growth),
                duration(built.timing.mean),
                mean_and_worst(stretch) if built.stretch > 1 else "exact",
                *beside(winner, built.timing.mean),
                pays_after(winner, built.seconds, built.timing.mean),
            ]


def terminal_rows(data: Path) -> Iterator[list[str]]:
    """`sides` is a query without its DSO calls, of which there is one for each pair that it names."""
    for layout in ("full", "compact"):
        previous = None
        for terminals in (10, 100, 1000):
            workload = piece(data, MEDIUM, terminals)
            oracle, scenarios = build(f"st, {layout}", workload, f=F), draw(workload, "on-path", SCENARIOS, F)
            whole = time_oracle(oracle, scenarios, seconds=0.5)
            measured_stretch(whole.answers, exact_oracle(workload).query_many(scenarios), oracle.stretch)
            calls, seconds = time_sides(oracle, scenarios)
            change = ratio(seconds / previous) if previous else "-"
            yield [f"`{layout}`", f"{terminals:,}", duration(whole.mean), f"{calls:.1f}", duration(seconds), change]
            previous = seconds


def time_sides(oracle: fd.STDiameterOracle, scenarios: np.ndarray) -> tuple[float, float]:
    """The mean number of pairs that `sides` names, and its seconds from Python."""
    rows = scenarios.tolist()
    pairs = [len(sources) * len(targets) for sources, targets in map(oracle.sides, rows)]
    timing = time_batches(lambda some: [len(oracle.sides(row)) for row in some], rows, 0.5, LEAST_SCENARIOS)
    return float(np.mean(pairs)), timing.mean


PARTS: suite.Parts = {
    "size": [Table("Each oracle at ten times the size", SIZE_HEADER, size_rows)],
    "terminals": [Table("STDiameterOracle at ten times the terminals", TERMINALS_HEADER, terminal_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
