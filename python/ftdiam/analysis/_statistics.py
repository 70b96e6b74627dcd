"""A share of samples, with its exact confidence interval."""

from __future__ import annotations

import math
import numbers
from typing import Any, NamedTuple

import numpy as np

from .._text import rounded
from ..errors import QueryError


class Estimate(NamedTuple):
    """A probability as the samples show it, and the ends of its Clopper-Pearson confidence interval."""

    probability: float
    low: float
    high: float

    def __float__(self) -> float:
        return self.probability

    def __str__(self) -> str:
        return f"{percent(self.probability)} ({percent(self.low, down=True)} to {percent(self.high)})"


def percent(share: float, *, down: bool = False) -> str:
    """Only what never happens is 0%, and only what always does is 100%."""
    return f"{rounded(100 * share, 4, down=down, beside=100)}%"


def checked_limit(limit: Any) -> float:
    if isinstance(limit, bool) or not (isinstance(limit, numbers.Real) and float(limit) >= 0):
        raise QueryError(f"limit must be a length of zero or more, not {limit!r}")
    return float(limit)


def estimate(hits: int, samples: int, confidence: Any = 0.95) -> Estimate:
    """Unlike the normal approximation, the interval holds for rare events, and says something without hits."""
    if not (isinstance(confidence, numbers.Real) and 0 < float(confidence) < 1):
        raise QueryError(f"confidence must be between 0 and 1, such as 0.95, not {confidence!r}")
    tail = (1 - float(confidence)) / 2
    return Estimate(hits / samples, _lower_end(hits, samples, tail), 1 - _lower_end(samples - hits, samples, tail))


def _lower_end(hits: int, samples: int, tail: float) -> float:
    """The probability under which `hits` or more have the chance `tail`."""
    if hits in (0, samples):
        return float(tail ** (1 / samples)) if hits else 0.0
    # The mean is below `hits`, so the terms beyond some standard deviations above it add nothing.
    counts = np.arange(hits, min(samples, hits + 40 + 10 * math.isqrt(min(hits, samples - hits))) + 1, dtype=float)
    first = math.lgamma(samples + 1) - math.lgamma(hits + 1) - math.lgamma(samples - hits + 1)
    log_ways = first + np.concatenate([[0], np.log((samples - counts[:-1]) / counts[1:]).cumsum()])
    low, high = 0.0, hits / samples
    for _ in range(52):
        middle = (low + high) / 2
        chance = np.exp(log_ways + counts * math.log(middle) + (samples - counts) * math.log1p(-middle)).sum()
        low, high = (middle, high) if chance < tail else (low, middle)
    return low
