import numpy as np
from numpy.typing import NDArray

from .._scenario import Asked
from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = ["bounds", "build", "explain", "skips"]

def build(
    graph: Graph, sources: NDArray[np.uint32] | None, targets: NDArray[np.uint32] | None, skip: bool, limits: Limits
) -> Oracle: ...
def skips(oracle: Oracle) -> bool: ...
def bounds(oracle: Oracle, asked: Asked, tolerance: float) -> tuple[float, float]: ...
def explain(
    oracle: Oracle, asked: Asked
) -> tuple[float, list[int] | None, list[int] | None, float | None, list[int] | None, int]: ...
