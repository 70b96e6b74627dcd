"""An oracle beside the fastest peer and our own recomputation, on the same distinct scenarios."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

import numpy as np

from checks import from_scratch, require_equal
from measure import LEAST_SCENARIOS, Run, Timing, call_by_call, median_time, start_oracle, timed
from race import LEAST_IF_BOUNDING, Winner, beside, race_on
from scenarios import KINDS, draw
from tables import duration, ratio
from workloads import Workload, exact_oracle

# Uniform scenarios are mostly immediate, so it takes more of them for the slow ones to show.
MORE_IF_UNIFORM = 10
# A rival's run may be this many times as long as ours, so that a close race is on the same scenarios.
RIVALS_SHARE = 1.5
RIVALS_HEADER = ["Fastest peer", "Speed-up", "Our recomputation", "Speed-up"]
HEADER = ["Graph, terminals", "Vertices", "Failures", "Scenarios", "Mean", "Worst", *RIVALS_HEADER]


@dataclasses.dataclass(frozen=True)
class Case:
    """`count` scenarios of `f` failures are drawn, and a run of ours asks those that fit into `seconds`."""

    workload: Workload
    count: int = 2000
    seconds: float = 0.1
    f: int = 3


@dataclasses.dataclass(frozen=True)
class Result:
    workload: Workload
    failures: str
    ours: Timing
    recomputed: Timing
    winner: Winner | None

    @property
    def over_peer(self) -> float:
        return self.winner.mean / self.ours.mean if self.winner else np.nan

    @property
    def over_recomputing(self) -> float:
        return self.recomputed.mean / self.ours.mean

    @property
    def rivals(self) -> list[str]:
        """The cells under `RIVALS_HEADER`."""
        return [*beside(self.winner, self.ours.mean), duration(self.recomputed.mean), ratio(self.over_recomputing)]

    @property
    def row(self) -> list[str]:
        """The cells under `HEADER`."""
        what = self.workload.title, f"{self.workload.graph.n_vertices:,}", self.failures, f"{self.ours.count:,}"
        return [*what, duration(self.ours.mean), duration(self.ours.worst), *self.rivals]


def recomputing(workload: Workload, of_vertices: bool = False) -> Run:
    """Our own search without the index. It is set up anew in each call, and the time for that is taken off."""
    recompute = partial(from_scratch, exact_oracle(workload))
    setting_up, _ = median_time(lambda: recompute([]))

    def of_edges(scenarios: Sequence[list[int]]) -> tuple[np.ndarray, np.ndarray]:
        seconds, answers = timed(partial(recompute, np.array(scenarios)))
        return np.full(len(answers), max(seconds - setting_up, 0) / len(answers)), np.array(answers)

    def of_single_vertices(vertices: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        seconds, answers = call_by_call(lambda vertex: recompute([[]], [vertex])[0])(vertices)
        return np.maximum(seconds - setting_up, 0), answers

    return of_single_vertices if of_vertices else of_edges


def against_rivals(
    workload: Workload, failures: str, ours: Timing, scenarios: np.ndarray, truth: np.ndarray, seconds: float
) -> Result:
    """Completes our runs, in turn with those of the recomputation and the peers, which must give the `truth`."""
    rows, seconds = scenarios[: ours.count].tolist(), max(seconds / 2, RIVALS_SHARE * ours.mean * ours.count)
    recomputed = Timing(recomputing(workload), rows, seconds, LEAST_IF_BOUNDING)
    require_equal(truth, recomputed.answers, f"our recomputation on {workload.title}")
    winner = race_on(workload).fastest(rows, truth, seconds, others=(ours, recomputed))
    return Result(workload, failures, ours, recomputed, winner)


def compare_on(workload: Workload, failures: str, scenarios: np.ndarray, seconds: float) -> Result | None:
    """`ExactOracle` on these distinct scenarios. `None` if they are too few."""
    if len(scenarios) < LEAST_SCENARIOS:
        return None
    ours = start_oracle(exact_oracle(workload), scenarios, seconds)
    return against_rivals(workload, failures, ours, scenarios, ours.answers, seconds)


@cache
def compare(case: Case, kind: str) -> Result | None:
    """Kept, so that a figure is the same wherever it is shown."""
    scenarios = draw(case.workload, kind, case.count * (MORE_IF_UNIFORM if kind == "uniform" else 1), case.f)
    return compare_on(case.workload, f"{case.f} {kind}", scenarios, case.seconds)


def results_of(case: Case) -> Iterator[Result]:
    return filter(None, (compare(case, kind) for kind in KINDS))


def rows_of_all_kinds(cases: Iterable[Case]) -> Iterator[list[str]]:
    return (result.row for case in cases for result in results_of(case))


def rows_of_worst_kind(cases: Iterable[Case]) -> Iterator[list[str]]:
    """For each case, the kind of failures with the least speed-up over the peer; without one, over recomputing."""
    for case in cases:
        if results := list(results_of(case)):
            yield min(results, key=lambda each: (0, each.over_peer) if each.winner else (1, each.over_recomputing)).row
