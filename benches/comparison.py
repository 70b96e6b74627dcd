"""ExactOracle beside the fastest peer for each kind of failure, as rows and as a picture."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from checks import from_scratch, require_equal
from measure import median_and_worst, time_oracle
from race import LEAST_FOR_PEERS, Winner, beside, pays_after, race_on
from scenarios import KINDS, draw
from tables import duration, ratio
from workloads import Unavailable, Workload, exact_oracle, timed_exact

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Uniform scenarios are mostly immediate, so it takes more of them for the slow ones to show.
MORE_IF_UNIFORM = 10
DETAILED_HEADER = ["Graph, terminals", "Failures", "Mean", "Median", "Worst", "Fastest peer", "Speed-up"]
DETAILED_HEADER += ["Target", "Pays after"]
BRIEF_HEADER = ["Graph, terminals", "Vertices", "Uniform", "On-path", "Critical"]


@dataclasses.dataclass(frozen=True)
class Case:
    """We get `seconds` for up to `count` scenarios of each kind, and each peer half of that."""

    workload: Workload
    count: int
    seconds: float
    f: int = 3
    targets: tuple[int, int, int] | None = None


@dataclasses.dataclass
class Result:
    scenarios: np.ndarray
    mean: float
    winner: Winner | None


def count_of(kind: str, count: int) -> int:
    return count * (MORE_IF_UNIFORM if kind == "uniform" else 1)


@cache
def compare(case: Case, kind: str) -> Result:
    """Kept, so that a picture shows the figures of the table."""
    scenarios = draw(case.workload, kind, count_of(kind, case.count), case.f)
    ours = time_oracle(exact_oracle(case.workload), scenarios, case.seconds)
    winner = race_on(case.workload).fastest(scenarios, ours.answers, case.seconds / 2)
    if winner is None:
        truth = from_scratch(exact_oracle(case.workload), scenarios[:LEAST_FOR_PEERS])
        require_equal(ours.answers, truth, f"bounding from scratch on {case.workload.title}")
    return Result(scenarios[: len(ours.answers)], ours.mean, winner)


def detailed_rows(cases: Sequence[Case]) -> Iterator[list[str]]:
    for case in cases:
        build_seconds, oracle = timed_exact(case.workload)
        for column, kind in enumerate(KINDS):
            result = compare(case, kind)
            yield [
                case.workload.title,
                kind,
                *map(duration, (result.mean, *median_and_worst(oracle, result.scenarios))),
                *beside(result.winner, result.mean),
                ratio(case.targets[column]) if case.targets else "-",
                pays_after(result.winner, build_seconds, result.mean),
            ]


def brief_rows(cases: Sequence[Case]) -> Iterator[list[str]]:
    def cell(result: Result) -> str:
        against = f"{ratio(result.winner.mean / result.mean)} {result.winner.name}" if result.winner else "no peer"
        return f"{against} ({duration(result.mean)})"

    for case in cases:
        cells = [cell(compare(case, kind)) for kind in KINDS]
        yield [case.workload.title, f"{case.workload.graph.n_vertices:,}", *cells]


def plot(cases: Sequence[Case]) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullLocator

    cases = [case for case in cases if any(compare(case, kind).winner for kind in KINDS)]
    if not cases:
        raise Unavailable("no peer was fast enough to be timed")
    figure = Figure(figsize=(9, 1.3 + 0.3 * len(cases)), layout="constrained")
    panel = figure.subplots()
    for column, (kind, marker, color) in enumerate(zip(KINDS, "osD", ("#0072b2", "#e69f00", "#c0392b"), strict=True)):
        # Each kind has its own line within a row, so that equal figures do not hide each other.
        heights = np.arange(len(cases)) + 0.26 * (column - 1)
        results = [compare(case, kind) for case in cases]
        speed_ups = [result.winner.mean / result.mean if result.winner else np.nan for result in results]
        targets = np.array([case.targets[column] if case.targets else np.nan for case in cases])
        panel.plot(speed_ups, heights, marker, color=color, markersize=5, label=kind)
        if np.isfinite(targets).any():
            panel.hlines(heights, targets, speed_ups, color=color, linewidth=0.7)
            panel.plot(targets, heights, "k|", markersize=7, label="target" if kind == KINDS[-1] else None)
    for row in range(0, len(cases), 2):
        panel.axhspan(row - 0.5, row + 0.5, color="0.95", zorder=0)
    panel.axvline(1, color="0.3", linewidth=1)
    panel.set(xscale="log", xlabel="speed-up of ExactOracle over the fastest other library")
    panel.set(ylim=(len(cases) - 0.5, -0.5))
    panel.set_yticks(range(len(cases)), [case.workload.title for case in cases], parse_math=False)
    panel.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}×")
    panel.xaxis.set_minor_locator(NullLocator())
    panel.grid(axis="x", alpha=0.4)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure
