"""The oracle classes."""

from ._base import Oracle
from ._diameter import DiameterOracle, SingleSourceDiameterOracle
from ._exact import ExactOracle, Explanation
from ._single_source import CombinedOracle, EccentricityOracle, SingleSourceSTDiameterOracle
from ._st_diameter import STDiameterOracle

__all__ = [
    "CombinedOracle",
    "DiameterOracle",
    "EccentricityOracle",
    "ExactOracle",
    "Explanation",
    "Oracle",
    "STDiameterOracle",
    "SingleSourceDiameterOracle",
    "SingleSourceSTDiameterOracle",
]
