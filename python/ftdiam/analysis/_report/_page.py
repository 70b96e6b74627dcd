"""Words the figures, and writes the page. Names go in escaped, or as JSON that the scripts only ever set as text."""

from __future__ import annotations

import base64
import contextlib
import hashlib
import html
import json
import math
from collections.abc import Iterator, Sequence
from importlib import resources
from string import Template
from typing import Any, Literal, NamedTuple, TextIO

import numpy as np

from ... import _output
from ..._limits import limits, remaining
from ..._oracles import DemandOracle, Oracle
from ..._text import counted, printable
from ...errors import QueryError
from .._candidates import Candidates
from .._scenarios import Scenario
from .._statistics import checked_limit
from . import _rows
from ._network import packed
from ._shading import Shading
from ._subject import Subject, sides

_SCRIPTS = ("network.js", "view.js", "drawing.js", "panel.js")


class Listing(NamedTuple):
    """The first `rows` of `total`, where that is known. `columns` head their names and cells."""

    heading: str
    columns: list[str]
    rows: list[_rows.Row]
    total: int | None = None
    remark: str = ""


class Verdict(NamedTuple):
    """Only a proof that covers all that was asked `holds`. What is neither that nor `broken` is `open`."""

    state: Literal["holds", "broken", "open", "unasked"]
    text: str


NO_LIMIT = Verdict("unasked", "No limit was given.")


@contextlib.contextmanager
def opened(
    path: _output.Destination, oracle: Oracle, candidates: Candidates, unit: str | None, limit: float | None = None
) -> Iterator[Page]:
    """The file comes first, so that a slip in its path does not cost the work."""
    if unit is not None and not isinstance(unit, str):
        raise QueryError(f"unit must be the name of the lengths' unit, such as 'km' or 'min', not {unit!r}")
    unit = (oracle.graph._unit or "") if unit is None else unit.strip()
    with _output.writing(path) as file, limits():
        yield Page(file, oracle, candidates, unit, None if limit is None else checked_limit(limit))


class Page(Subject):
    def __init__(self, file: TextIO, oracle: Oracle, candidates: Candidates, unit: str, limit: float | None) -> None:
        super().__init__(oracle, candidates, unit, limit)
        self._file = file

    def _qualified(self, verdict: Verdict) -> Verdict:
        """A limit does not simply hold if some of what was asked about is left out."""
        if verdict == NO_LIMIT and isinstance(self.oracle, DemandOracle) and self.has_own_limits:
            return Verdict("open", f"The {self.the_limit} was not checked; criticality does that.")
        if verdict.state != "holds":
            return verdict
        reservation = self._reservation()
        return verdict if reservation is None else Verdict("open", f"{verdict.text} But {reservation}.")

    def _reservation(self) -> str | None:
        if self.limit is not None and self.oracle.intact > self.limit:
            return f"without failures the value is {self.length(self.oracle.intact)}"
        if getattr(self.oracle, "unreachable", None) == "skip":
            return "that is only for the pairs that stay connected"
        if isinstance(self.oracle, DemandOracle) and np.isinf(self.demands.intact).any():
            return f"that is only for the {self.demand_noun}s that have a route"
        if isinstance(self.oracle, DemandOracle) and self.limit is not None and self.has_own_limits:
            return "the demands' own limits were not checked"
        return None

    def holds_in_all(self, n_scenarios: int) -> Verdict:
        return Verdict("holds", f"The {self.the_limit} holds in {n_scenarios:,} of {counted(n_scenarios, 'scenario')}.")

    def worst(self, scenarios: Sequence[Scenario], total: int | None = None, *, own_pairs: bool = False) -> Listing:
        rows = [_rows.distance_row(self, each, own_pair=own_pairs) for each in _rows.tracing(scenarios)]
        value = self.headed("at most" if self.oracle.stretch > 1 else "longest")
        return Listing("Worst", ["what fails", value, "increase"], rows, total)

    def disconnecting(self, scenarios: Sequence[Scenario], total: int | None = None) -> Listing:
        """Those that cut off most come first, so that dead ends do not hide them."""
        rows = sorted((_rows.distance_row(self, each) for each in _rows.tracing(scenarios)), key=lambda r: -r["cutOff"])
        column = "lost" if isinstance(self.oracle, DemandOracle) else "pairs cut"
        is_part = len(rows) == _rows.MOST_LISTED and len(rows) != total
        remark = "Others may cut off more than these." if is_part else ""
        return Listing("Disconnecting", ["what fails", column], rows, total, remark)

    def write(
        self,
        title: str,
        lead: str,
        verdict: Verdict,
        notes: Sequence[str],
        lists: Sequence[Listing],
        shading: Shading | None,
    ) -> None:
        data: dict[str, Any] = {
            "network": self.network.as_json(remaining()),
            "unit": self.unit,
            "terminals": self._marked_terminals(),
            "shading": shading and _shading(shading),
            "lists": [listing._asdict() for listing in lists],
        }
        verdict = self._qualified(verdict)
        words = {
            "title": title,
            "lead": lead,
            "verdict": verdict.text,
            "state": verdict.state,
            "notes": " ".join(notes),
        }
        style, script = _asset("page.css"), "\n".join(map(_asset, _SCRIPTS))
        # The page may load nothing, and run nothing but its own script.
        policy = f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'; img-src data:"
        parts = {name: html.escape(printable(text)) for name, text in words.items()} | {"policy": policy}
        parts["data"] = json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
        self._file.write(Template(_asset("page.html")).substitute(parts, style=style, script=script))

    def _marked_terminals(self) -> dict[str, list[int]]:
        if self.facility_side is not None:
            return {"facility": self.terminals[self.facility_side].tolist()}
        if isinstance(self.oracle, DemandOracle):
            return {}
        return {kind: side for kind, side in zip(("source", "target"), sides(self.oracle), strict=True) if side}


def _shading(shading: Shading) -> dict[str, Any]:
    is_cut = shading.values == math.inf
    raising = np.flatnonzero((shading.values > shading.harmless) & ~is_cut)
    arrays = {
        "raising": raising,
        "values": shading.values[raising],
        "cut": np.flatnonzero(is_cut & np.logical_not(shading.is_dead_end)),
        "deadEnd": np.flatnonzero(is_cut & shading.is_dead_end),
    }
    words = {name: getattr(shading, name) for name in ("heading", "measure", "unit", "harmless", "limit")}
    return words | {name: packed(values) for name, values in arrays.items()}


def _asset(name: str) -> str:
    return (resources.files("ftdiam.analysis._report") / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
