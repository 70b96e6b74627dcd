"""Checks of plain arguments, with errors that name them."""

from __future__ import annotations

import numbers
import operator
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from .errors import FtdiamError, GraphError

T = TypeVar("T")

_LARGEST_COUNT = 2**63 - 1


def whole_number(
    value: Any, name: str, *, least: int = 0, most: int = _LARGEST_COUNT, error: type[FtdiamError] = GraphError
) -> int:
    if isinstance(value, (bool, np.bool_)) or not isinstance(value, (int, np.integer)):
        raise error(f"{name} must be a whole number, not {value!r}")
    if value < least:
        raise error(f"{name} must be at least {least}, not {value}")
    if value > most:
        raise error(f"{name} must be at most {most}, not {value}")
    return operator.index(value)


def seed_number(value: Any) -> int:
    return whole_number(value, "seed", most=2**64 - 1)


def non_negative(value: Any, name: str) -> float:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and 0 <= value <= sys.float_info.max):
        raise GraphError(f"{name} must be a finite number, zero or more, not {value!r}")
    return float(value)


def one_of(value: T, name: str, choices: Sequence[str], error: type[FtdiamError] = GraphError) -> T:
    if not isinstance(value, str) or value not in choices:
        raise error(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def flag(value: Any, name: str) -> bool:
    """`directed="no"` would be true."""
    if not isinstance(value, (int, np.bool_, np.integer)) or value not in (0, 1):
        raise GraphError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def require_both_or_neither(source: object, target: object) -> None:
    if (source is None) != (target is None):
        raise GraphError("source and target pick the two columns of an edge's ends: give both or neither")


def collection(value: Iterable[T], name: str, of: str, error: type[FtdiamError] = GraphError) -> Iterable[T]:
    """Refuses a lone item. A string would otherwise be taken letter by letter."""
    if hasattr(value, "columns"):
        raise error(f"{name} must be an iterable of {of}, but a table iterates over its column names; pass its values")
    try:
        if not isinstance(value, (str, bytes)):
            return value if isinstance(value, (list, tuple)) else iter(value)
    except TypeError:
        pass
    hint = "" if value is None else f"; for a single one write [{value!r}]"
    raise error(f"{name} must be an iterable of {of}, not {value!r}{hint}")
