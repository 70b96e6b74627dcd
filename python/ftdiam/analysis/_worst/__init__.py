"""The worst that k failures can do, by branching or by enumeration."""

from ._result import WorstCase
from ._worst_case import worst_case

__all__ = ["WorstCase", "worst_case"]
