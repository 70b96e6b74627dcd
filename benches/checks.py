"""What stops a run: an answer that differs from a peer's, or lies outside the proven stretch."""

from collections.abc import Sequence

import numpy as np

import ftdiam as fd
from ftdiam._core import benchmarks


def from_scratch(oracle: fd.ExactOracle, scenarios: Sequence, vertices: Sequence[int] = ()) -> list[float]:
    """Our own eccentricity bounding, which does not use the oracle's index."""
    return benchmarks.recompute(oracle._native, oracle.graph, scenarios, vertices)


def require_equal(ours: np.ndarray, theirs: np.ndarray, who: str) -> None:
    """`theirs` may cover only the first scenarios."""
    np.testing.assert_allclose(ours[: len(theirs)], theirs, rtol=1e-9, equal_nan=False, err_msg=f"{who} differs")


def measured_stretch(answers: np.ndarray, truth: np.ndarray, proven: float) -> tuple[float, float]:
    """The mean and the worst, over those of the first scenarios that leave the terminals connected and apart."""
    truth = truth[: len(answers)]
    if not ((truth <= answers) & (answers <= proven * truth * (1 + 1e-12))).all():
        raise AssertionError(f"an answer is below the truth, or more than {proven:g} times it")
    counts = np.isfinite(truth) & (truth > 0)
    factors = answers[counts] / truth[counts]
    return (float(factors.mean()), float(factors.max())) if counts.any() else (1.0, 1.0)
