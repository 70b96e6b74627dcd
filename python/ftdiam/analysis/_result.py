"""What the results of sweeps and simulations share."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar

from .._oracles import Oracle
from .._text import number, printable, text_table
from . import _output


class Result(ABC):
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

    def _caveats(self) -> list[str]:
        caveats = []
        if self.upper_bounds:
            caveats.append(f"Values are upper bounds: at most {number(self.oracle.stretch)} times the truth.")
        if getattr(self.oracle, "unreachable", None) == "skip":
            caveats.append("Pairs that are cut apart are skipped, so nothing counts as disconnecting.")
        if self.oracle.intact == math.inf:
            caveats.append("Some source cannot reach some target even without failures.")
        return caveats

    def _json_head(self) -> dict[str, Any]:
        intact = _output.json_value(self.oracle.intact)["value"]
        return {"intact": intact, "stretch": self.oracle.stretch, "upper_bounds": self.upper_bounds}

    def _text(self, most_rows: int = 10, summary: list[str] | None = None) -> str:
        table = self._table(most_rows)
        blocks = ["\n".join(map(printable, summary or self._summary()))]
        return "\n\n".join(blocks + [text_table(table, self._NUMERIC_COLUMNS)] * (len(table) > 1))

    def __repr__(self) -> str:
        return self._text()

    def _repr_html_(self) -> str:
        return _output.html_view(self._summary(), self._table(), self._NUMERIC_COLUMNS)
