from . import analysis as analysis
from . import benchmarks as benchmarks
from . import branching as branching
from . import demands as demands
from . import dso as dso
from . import exact as exact
from . import formats as formats
from . import graph as graph
from . import oracle as oracle
from . import python_dso as python_dso
from . import reductions as reductions
from . import run as run
from . import store as store

__all__ = [
    "__version__",
    "analysis",
    "benchmarks",
    "branching",
    "demands",
    "dso",
    "exact",
    "formats",
    "graph",
    "oracle",
    "python_dso",
    "reductions",
    "run",
    "store",
]
__version__: str
