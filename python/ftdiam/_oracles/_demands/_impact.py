"""What one scenario does to the demands."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _output
from ..._geo._mappable import Mappable
from ..._graph import Graph
from ..._text import rounded, text_view
from ._table import Demands

if TYPE_CHECKING:
    from ..._core.demands import _Impact
    from ._oracle import DemandOracle


class Impact(Mappable):
    lost: float
    """The volume that had a route and has none."""
    late: float
    """The volume that has a route above its limit, also where it was late before."""
    delay: float
    """The sum of volume times added distance, over the demands that keep a route."""

    def __init__(self, oracle: DemandOracle, found: _Impact) -> None:
        self.lost, self.late, self.delay = found["lost"], found["late"], found["delay"]
        self._oracle, self._changed, self._distances = oracle, found["changed"], found["distances"]

    @cached_property
    def demands(self) -> Demands:
        """Those whose distance has changed."""
        order = np.argsort(self._changed)
        return Demands(self._oracle._columns(), self._distances[order], self._changed[order])

    def to_pandas(self) -> Any:
        """The demands that changed, as a data frame."""
        return self.demands.to_pandas()

    def to_csv(self, path: _output.Destination) -> None:
        """The same, to a path or an open file."""
        self.demands.to_csv(path)

    def to_json(self, path: _output.Destination) -> None:
        """The totals, and the demands that changed. `inf` is null."""
        fields = {"lost": self.lost, "late": self.late, "delay": self.delay, "demands": self.demands._as_json()}
        _output.write_json(path, fields)

    def _on_map(self) -> tuple[Graph, Any]:
        return self.demands._on_map()

    def _view(self) -> tuple[list[str], list[list[str]], int]:
        changed, columns = self.demands, self.demands._columns
        lines = [
            f"{len(changed):,} of {len(columns.intact):,} demands change. Volume lost: {rounded(self.lost)}, late: "
            f"{rounded(self.late)}. Delay: {rounded(self.delay)}."
        ]
        if n_late := int(Demands(columns).late.sum()):
            lines.append(f"Late even when intact: {n_late:,} of the demands.")
        return changed._view(lines, changed._by_harm(10))

    def __repr__(self) -> str:
        return text_view(*self._view())

    def _repr_html_(self) -> str:
        return _output.html_view(*self._view())
