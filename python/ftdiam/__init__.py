"""If these links fail, how far apart can my sources and targets get?"""

from . import analysis, dso, generators, testing
from ._core import __version__
from ._examples import example
from ._files import read
from ._graph import Graph
from ._model import Link
from ._oracles import (
    CombinedOracle,
    DiameterOracle,
    EccentricityOracle,
    ExactOracle,
    Explanation,
    Oracle,
    SingleSourceDiameterOracle,
    SingleSourceSTDiameterOracle,
    STDiameterOracle,
)
from ._store.loading import load
from .analysis import simulate, sweep
from .errors import DSOError, FormatError, FtdiamError, GraphError, QueryError, ResourceError

__all__ = [
    "CombinedOracle",
    "DSOError",
    "DiameterOracle",
    "EccentricityOracle",
    "ExactOracle",
    "Explanation",
    "FormatError",
    "FtdiamError",
    "Graph",
    "GraphError",
    "Link",
    "Oracle",
    "QueryError",
    "ResourceError",
    "STDiameterOracle",
    "SingleSourceDiameterOracle",
    "SingleSourceSTDiameterOracle",
    "__version__",
    "analysis",
    "dso",
    "example",
    "generators",
    "load",
    "read",
    "simulate",
    "sweep",
    "testing",
]
