"""The oracle classes."""

from ._base import Oracle
from ._demands import Demand, DemandOracle, Demands, Impact
from ._diameter import DiameterOracle, SingleSourceDiameterOracle, SwapDiameterOracle
from ._exact import ExactOracle, Explanation
from ._single_source import CombinedOracle, EccentricityOracle, SingleSourceSTDiameterOracle
from ._st_diameter import STDiameterOracle
from ._table import TableOracle

__all__ = [
    "CombinedOracle",
    "Demand",
    "DemandOracle",
    "Demands",
    "DiameterOracle",
    "EccentricityOracle",
    "ExactOracle",
    "Explanation",
    "Impact",
    "Oracle",
    "STDiameterOracle",
    "SingleSourceDiameterOracle",
    "SingleSourceSTDiameterOracle",
    "SwapDiameterOracle",
    "TableOracle",
]
