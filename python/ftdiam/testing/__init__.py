"""Brute force to test against, and a conformance check for DSOs."""

from ._brute import st_diameter
from ._check import check_dso

__all__ = ["check_dso", "st_diameter"]
