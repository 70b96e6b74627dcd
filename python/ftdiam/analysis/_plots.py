"""The matplotlib views of results."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _extras
from .._oracles import DemandOracle, Oracle
from .._text import printable
from ._scenarios import Scenario

_HARM = "#c2410c"
_LONGEST_NAME = 48


def ranking(
    ax: Any, scenarios: Sequence[Scenario], oracle: Oracle, limit: float | None, title: str, line: str = "limit"
) -> Any:
    ax = _prepared(ax, oracle, title, _height(len(scenarios)))
    _bars(ax, [scenario.name for scenario in scenarios], [scenario.value for scenario in scenarios])
    if limit is not None and limit < math.inf:
        ax.axvline(limit, color="black", linestyle="--", label=line)
    return _with_legend(ax, "lower left")


def harms(ax: Any, bars: Sequence[tuple[str, float, str]], label: str, title: str) -> Any:
    """Each bar has a name, a length and a note."""
    ax, (names, values, notes) = _titled(ax, title, label, _height(len(bars))), zip(*bars, strict=True)
    ax.bar_label(_bars(ax, names, values), notes, padding=4, fontsize="small")
    ax.set_xlim(0, (1.6 if any(notes) else 1.05) * max(values) or 1)
    return ax


def _height(n_bars: int) -> float:
    return 1.8 + 0.25 * max(n_bars, 4)


def _bars(ax: Any, names: Sequence[str], values: Sequence[float]) -> Any:
    shown = [name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…" for name in map(printable, names)]
    bars = ax.barh(range(len(values)), values, color=_HARM)
    ax.set_yticks(range(len(values)), shown, parse_math=False)
    ax.invert_yaxis()
    return bars


def exceedance(ax: Any, rising: NDArray[np.float64], oracle: Oracle, title: str) -> Any:
    ax = _prepared(ax, oracle, title, 4)
    values = np.unique(rising[: rising.searchsorted(math.inf)])
    if len(values):
        above = 1 - rising.searchsorted(values, "right") / len(rising)
        ax.step([values[0], *values], [1, *above], where="post", color=_HARM, label="above, or disconnected")
    if disconnecting := np.isinf(rising).mean():
        ax.axhline(disconnecting, color="black", linestyle="--", label="disconnected")
    ax.set(yscale="log", ylim=((disconnecting or 1 / len(rising)) / 2, 1.2), ylabel="chance")
    return _with_legend(ax, "upper right")


def _titled(ax: Any, title: str, label: str, height: float) -> Any:
    if ax is None:
        _, ax = _extras.require("matplotlib.pyplot", "plot", "plot").subplots(figsize=(7, height), layout="constrained")
    ax.set_title(title.replace(". ", ".\n"), fontsize="medium")
    ax.set_xlabel(label)
    return ax


def _prepared(ax: Any, oracle: Oracle, title: str, height: float) -> Any:
    label = "largest distance of a demand" if isinstance(oracle, DemandOracle) else "ST-diameter"
    ax = _titled(ax, title, label + " (upper bound)" * (oracle.stretch > 1), height)
    if oracle.intact < math.inf:
        ax.axvline(oracle.intact, color="black", linestyle=":", label="intact")
    return ax


def _with_legend(ax: Any, corner: str) -> Any:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc=corner)
    return ax
