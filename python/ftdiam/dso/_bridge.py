"""The core's way into a DSO written in Python: one call a query, and no answer that cannot be a distance."""

from __future__ import annotations

import math
import numbers
import reprlib
from decimal import Decimal
from typing import Any

import numpy as np

from .._checks import whole_number
from ..errors import DSOError


class Bridge:
    """The core reads `stretch`, `sensitivity` and `nbytes` once, then calls this object. It holds it only weakly."""

    def __init__(self, dso: Any, *, single_source: bool) -> None:
        self.dso = dso
        self._name = type(dso).__name__
        self._single_source = single_source
        self._distances = _batch_method(dso)
        stretch = getattr(dso, "stretch", None)
        if not (isinstance(stretch, numbers.Real) and 1 <= float(stretch) < math.inf):
            raise DSOError(f"{self._name}.stretch must be a finite number of at least 1, not {stretch!r}")
        self.stretch = float(stretch)
        self.sensitivity = getattr(dso, "sensitivity", None)
        if self.sensitivity is not None:
            self.sensitivity = whole_number(self.sensitivity, f"{self._name}.sensitivity", error=DSOError)
        self.nbytes = whole_number(getattr(dso, "nbytes", 0), f"{self._name}.nbytes", most=2**60, error=DSOError)

    def __call__(self, us: list[int], vs: list[int], failures: tuple[int, ...]) -> list[float]:
        pairs = [(u, v) for u in us for v in vs]
        if self._distances:
            answers = self._table(us, vs, failures)
        elif self._single_source:
            answers = [self.dso.distance(v, failures) for v in vs]
        else:
            answers = [self.dso.distance(u, v, failures) for u, v in pairs]
        for (u, v), answer in zip(pairs, answers, strict=True):
            if not _is_distance(answer):
                raise DSOError(
                    f"{self._name} answered {reprlib.repr(answer)} for the distance from {u} to {v} under failures "
                    f"{failures}; a distance is a number that is zero or more, or inf"
                )
        return [float(answer) for answer in answers]

    def _table(self, us: list[int], vs: list[int], failures: tuple[int, ...]) -> list[Any]:
        lists = (vs,) if self._single_source else (us, vs)
        shape = tuple(map(len, lists))
        answer = self._distances(*map(list, lists), failures)
        try:
            table = np.asanyarray(answer, dtype=object)
        except ValueError:
            table = np.empty(0)
        if table.shape != shape:
            raise DSOError(f"{self._name}.distances must return shape {shape}, not {reprlib.repr(answer)}")
        return list(np.asarray(np.ma.filled(table, math.nan)).flat)


def _is_distance(answer: Any) -> bool:
    if type(answer) is float:
        return answer >= 0
    try:
        return isinstance(answer, (numbers.Real, Decimal)) and not isinstance(answer, bool) and float(answer) >= 0
    except (OverflowError, ValueError):
        return False


def _batch_method(dso: Any) -> Any:
    """`distances`, unless a subclass changed `distance` and the inherited `distances` would bypass that."""
    for owner in (dso, *type(dso).__mro__):
        members = getattr(owner, "__dict__", {})
        if "distances" in members:
            return dso.distances
        if "distance" in members:
            break
    return None
