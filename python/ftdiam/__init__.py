"""If these links fail, how far apart can my sources and targets get?"""

from . import dso, generators, testing
from ._core import __version__
from ._examples import example
from ._store.loading import load
from .analysis import simulate, sweep
from .errors import DSOError, FormatError, FtdiamError, GraphError, QueryError, ResourceError
from .files import read
from .graph import Graph
from .oracles import (
    CombinedOracle,
    DiameterOracle,
    EccentricityOracle,
    ExactOracle,
    Oracle,
    SingleSourceDiameterOracle,
    SingleSourceSTDiameterOracle,
    STDiameterOracle,
)

__all__ = [
    "CombinedOracle",
    "DSOError",
    "DiameterOracle",
    "EccentricityOracle",
    "ExactOracle",
    "FormatError",
    "FtdiamError",
    "Graph",
    "GraphError",
    "Oracle",
    "QueryError",
    "ResourceError",
    "STDiameterOracle",
    "SingleSourceDiameterOracle",
    "SingleSourceSTDiameterOracle",
    "__version__",
    "dso",
    "example",
    "generators",
    "load",
    "read",
    "simulate",
    "sweep",
    "testing",
]
