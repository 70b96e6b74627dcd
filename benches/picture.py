"""The speed-ups of ExactOracle, as a picture."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from comparison import Case, compare, results_of
from scenarios import KINDS
from workloads import Unavailable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(cases: Sequence[Case]) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullLocator

    cases = [case for case in cases if any(result.winner for result in results_of(case))]
    if not cases:
        raise Unavailable("no peer was timed")
    figure = Figure(figsize=(12.5, 1.3 + 0.27 * len(cases)), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=(1, 1))
    for column, (kind, marker, color) in enumerate(zip(KINDS, "osD", ("#0072b2", "#e69f00", "#c0392b"), strict=True)):
        # Each kind has its own line within a row, so that equal figures do not hide each other.
        heights = np.arange(len(cases)) + 0.26 * (column - 1)
        results = [compare(case, kind) for case in cases]
        style = {"marker": marker, "color": color, "markersize": 5, "linestyle": ""}
        left.plot([each.over_peer if each else np.nan for each in results], heights, label=kind, **style)
        right.plot([each.over_recomputing if each else np.nan for each in results], heights, **style)
    for panel, rival in (left, "the fastest other library"), (right, "our recomputation"):
        for row in range(0, len(cases), 2):
            panel.axhspan(row - 0.5, row + 0.5, color="0.95", zorder=0)
        panel.axvline(1, color="0.3", linewidth=1)
        panel.set(xscale="log", xlabel=f"speed-up over {rival}", ylim=(len(cases) - 0.5, -0.5))
        panel.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}×")
        panel.xaxis.set_minor_locator(NullLocator())
        panel.tick_params(axis="x", labelsize=8)
        panel.grid(axis="x", alpha=0.4)
    left.set_yticks(range(len(cases)), list(map(_label, cases)), parse_math=False, fontsize=9)
    figure.legend(loc="outside upper center", ncols=len(KINDS), frameon=False)
    return figure


def _label(case: Case) -> str:
    peers = sorted({result.winner.name for result in results_of(case) if result.winner})
    return f"{case.workload.title} ({case.workload.graph.n_vertices:,}): {' / '.join(peers)}"
