"""If these links fail, how far apart can my sources and targets get?"""

from . import analysis, dso, generators, testing
from ._core import __version__
from ._examples import example
from ._files import read
from ._graph import Graph
from ._loading import load
from ._model import Link
from ._oracles import (
    CombinedOracle,
    Demand,
    DemandOracle,
    Demands,
    DiameterOracle,
    EccentricityOracle,
    ExactOracle,
    Explanation,
    Impact,
    Oracle,
    SingleSourceDiameterOracle,
    SingleSourceSTDiameterOracle,
    STDiameterOracle,
    SwapDiameterOracle,
    TableOracle,
)
from ._router import Route, Router
from .analysis import availability, criticality, simulate, sweep, worst_case
from .errors import DSOError, FormatError, FtdiamError, GraphError, QueryError, ResourceError

__all__ = [
    "CombinedOracle",
    "DSOError",
    "Demand",
    "DemandOracle",
    "Demands",
    "DiameterOracle",
    "EccentricityOracle",
    "ExactOracle",
    "Explanation",
    "FormatError",
    "FtdiamError",
    "Graph",
    "GraphError",
    "Impact",
    "Link",
    "Oracle",
    "QueryError",
    "ResourceError",
    "Route",
    "Router",
    "STDiameterOracle",
    "SingleSourceDiameterOracle",
    "SingleSourceSTDiameterOracle",
    "SwapDiameterOracle",
    "TableOracle",
    "__version__",
    "analysis",
    "availability",
    "criticality",
    "dso",
    "example",
    "generators",
    "load",
    "read",
    "simulate",
    "sweep",
    "testing",
    "worst_case",
]
