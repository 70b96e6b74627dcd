"""The core's way into a DSO written in Python: one call a query, and no answer that cannot be a distance."""

from __future__ import annotations

import itertools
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
        self.stretch = checked_stretch(getattr(dso, "stretch", None), f"{self._name}.stretch")
        self.sensitivity = getattr(dso, "sensitivity", None)
        if self.sensitivity is not None:
            self.sensitivity = whole_number(self.sensitivity, f"{self._name}.sensitivity", error=DSOError)
        self.nbytes = whole_number(getattr(dso, "nbytes", 0), f"{self._name}.nbytes", most=2**60, error=DSOError)

    @property
    def is_batched(self) -> bool:
        return self._distances is not None

    def __call__(self, us: list[int], vs: list[int], failures: tuple[int, ...]) -> list[float]:
        if not self.is_batched:
            return self.one_by_one(us, vs, failures)
        return self._checked(self._table(us, vs, failures), us, vs, failures)

    def one_by_one(self, us: list[int], vs: list[int], failures: tuple[int, ...]) -> list[float]:
        if self._single_source:
            answers = [self.dso.distance(v, failures) for v in vs]
        else:
            answers = [self.dso.distance(u, v, failures) for u in us for v in vs]
        return self._checked(answers, us, vs, failures)

    def _checked(self, answers: list[Any], us: list[int], vs: list[int], failures: tuple[int, ...]) -> list[float]:
        for (u, v), answer in zip(itertools.product(us, vs), answers, strict=True):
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


def checked_stretch(stretch: Any, name: str) -> float:
    if not (_is_distance(stretch) and 1 <= float(stretch) < math.inf):
        raise DSOError(f"{name} must be a finite number of at least 1, not {reprlib.repr(stretch)}")
    return float(stretch)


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
