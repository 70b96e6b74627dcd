import numpy as np
from numpy.typing import NDArray

from .dso import AllPairs, SingleSource
from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = ["fix_source", "layout", "require_undirected", "sides", "st_diameter"]

def require_undirected(graph: Graph, oracle: str) -> None: ...
def fix_source(dso: AllPairs, source: int) -> SingleSource: ...
def st_diameter(
    dso: AllPairs,
    sources: NDArray[np.uint32] | None,
    targets: NDArray[np.uint32] | None,
    f: int,
    layout: str,
    seed: int | None,
    limits: Limits,
) -> Oracle: ...
def layout(oracle: Oracle) -> str: ...
def sides(oracle: Oracle, names: object, failures: object) -> tuple[list[int], list[int]]: ...
