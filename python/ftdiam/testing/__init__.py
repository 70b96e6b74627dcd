"""Brute force to test against, a conformance check for DSOs, and a comparison of oracles."""

from ._brute import st_diameter
from ._check import check_dso
from ._compare import Comparison, Measurement, compare

__all__ = ["Comparison", "Measurement", "check_dso", "compare", "st_diameter"]
