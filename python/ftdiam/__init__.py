"""If these links fail, how far apart can my sources and targets get?"""

from . import dso, testing
from ._core import __version__
from ._examples import example
from ._store.loading import load
from .errors import DSOError, FormatError, FtdiamError, GraphError, QueryError, ResourceError
from .files import read
from .graph import Graph
from .oracles import Oracle, STDiameterOracle

__all__ = [
    "DSOError",
    "FormatError",
    "FtdiamError",
    "Graph",
    "GraphError",
    "Oracle",
    "QueryError",
    "ResourceError",
    "STDiameterOracle",
    "__version__",
    "dso",
    "example",
    "read",
    "testing",
    "load",
]
