"""What the results of all analyses share."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

from .. import _output
from .._geo._mappable import Mappable
from .._oracles import Oracle
from .._text import number, text_view
from . import _report
from ._names import vertex_name


def apart_when_intact(oracle: Oracle) -> str | None:
    """If every scenario disconnects because the graph does, names a pair and the ways out."""
    if oracle.intact < math.inf:
        return None
    graph, found = oracle.graph, _report.exact(oracle).explain()
    source, target = (vertex_name(graph, graph.index(end)) for end in (found.source, found.target))
    return (
        f"{source} cannot reach {target} even without failures. Use largest_component(), choose other sources and "
        'targets, or leave such pairs out with unreachable="skip".'
    )


class Result(Mappable, ABC):
    oracle: Oracle
    _NUMERIC_COLUMNS: ClassVar[int]

    @property
    def upper_bounds(self) -> bool:
        """Whether the values come from an approximate oracle: up to `oracle.stretch` times the truth, never less."""
        return self.oracle.stretch > 1

    @abstractmethod
    def _summary(self) -> list[str]: ...

    @abstractmethod
    def _table(self, most_rows: int = 10) -> list[list[str]]:
        """The header and the rows."""

    def _without_pairs(self) -> str | None:
        return None

    @cached_property
    def _apart(self) -> str | None:
        return apart_when_intact(self.oracle)

    def _caveats(self) -> list[str]:
        caveats = []
        if self.upper_bounds:
            caveats.append(f"Values are upper bounds: at most {number(self.oracle.stretch)} times the truth.")
        if getattr(self.oracle, "unreachable", None) == "skip":
            caveats.append("Pairs that are cut apart are skipped, so nothing counts as disconnecting.")
        return caveats + [caveat for caveat in (self._apart, self._without_pairs()) if caveat]

    def _json_head(self) -> dict[str, Any]:
        intact = _output.json_value(self.oracle.intact)["value"]
        return {"intact": intact, "stretch": self.oracle.stretch, "upper_bounds": self.upper_bounds}

    def _text(self, most_rows: int = 10, summary: list[str] | None = None, **options: Any) -> str:
        return text_view(summary or self._summary(), self._table(most_rows, **options), self._NUMERIC_COLUMNS)

    def __repr__(self) -> str:
        return self._text()

    def _repr_html_(self) -> str:
        return _output.html_view(self._summary(), self._table(), self._NUMERIC_COLUMNS)
