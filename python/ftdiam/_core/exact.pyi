from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = ["bounds", "build", "explain", "skips"]

def build(
    graph: Graph, sources: NDArray[np.uint32] | None, targets: NDArray[np.uint32] | None, skip: bool, limits: Limits
) -> Oracle: ...
def skips(oracle: Oracle) -> bool: ...
def bounds(
    oracle: Oracle, names: object, failures: object, vertices: Sequence[int], tolerance: float
) -> tuple[float, float]: ...
def explain(
    oracle: Oracle, names: object, failures: object, vertices: Sequence[int]
) -> tuple[float, list[int] | None, list[int] | None, float | None, list[int] | None, int]: ...
