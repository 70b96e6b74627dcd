"""The oracle classes."""

from ._base import Oracle
from ._st_diameter import STDiameterOracle

__all__ = ["Oracle", "STDiameterOracle"]
