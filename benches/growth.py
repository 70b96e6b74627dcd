"""How each oracle grows with the network, and STDiameterOracle's queries with the terminals. On pieces of NY."""

import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import suite
from checks import measured_stretch
from comparison import RIVALS_HEADER
from measure import Timing, call_by_call, in_turn, start_oracle
from methods import METHODS, SCENARIOS, SECONDS, build, build_alone, compare_estimates
from scenarios import draw
from tables import Table, duration, mean_and_worst, size
from workloads import Workload, exact_oracle, load, neighborhood

F = 3
TERMINALS = 100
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
SIZE_HEADER = ["Oracle", "Vertices", "Build", "Index", "Growth of peak memory", "Scenarios", "Query"]
SIZE_HEADER += ["Stretch, mean / worst", *RIVALS_HEADER]
TERMINALS_HEADER = ["Layout", "Terminals a side", "Scenarios", "Query", "DSO calls", "`sides` alone"]


@cache
def piece(data: Path, n: int, terminals: int = TERMINALS) -> Workload:
    return neighborhood(load(data, "NY"), n).with_terminals(terminals)


def size_rows(data: Path) -> Iterator[list[str]]:
    for method, (title, *sizes) in ORACLES.items():
        for n in sizes:
            workload = piece(data, n)
            built, oracle = build_alone(method, workload, f=F), build(method, workload, f=F)
            result, stretch = compare_estimates(oracle, METHODS[method].scope(workload), F)
            costs = duration(built.seconds), size(built.nbytes), size(built.peak_growth)
            queries = f"{result.ours.count:,}", duration(result.ours.mean)
            error = mean_and_worst(stretch) if oracle.stretch > 1 else "exact"
            yield [title, f"{n:,}", *costs, *queries, error, *result.rivals]


def terminal_row(workload: Workload, layout: str) -> list[str]:
    """`sides` is a query without its DSO calls, of which there is one for each pair that it names."""
    oracle, scenarios = build(f"st, {layout}", workload, f=F), draw(workload, "on-path", SCENARIOS, F)
    whole = start_oracle(oracle, scenarios, SECONDS)
    measured_stretch(whole.answers, exact_oracle(workload).query_many(scenarios), oracle.stretch)
    count_pairs = call_by_call(lambda row: math.prod(map(len, oracle.sides(row))))
    sides = Timing(count_pairs, scenarios.tolist(), 0, least=whole.count)
    in_turn(whole, sides)
    times = duration(whole.mean), f"{sides.answers.mean():.1f}", duration(sides.mean)
    return [f"`{layout}`", f"{len(workload.sources):,}", f"{whole.count:,}", *times]


def terminal_rows(data: Path) -> Iterator[list[str]]:
    for layout in "full", "compact":
        yield from (terminal_row(piece(data, MEDIUM, terminals), layout) for terminals in (10, 1000))


PARTS: suite.Parts = {
    "size": [Table("Each oracle at ten times the size", SIZE_HEADER, size_rows)],
    "terminals": [Table("STDiameterOracle with more terminals", TERMINALS_HEADER, terminal_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
