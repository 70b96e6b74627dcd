from typing import TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from .._scenario import Asked
from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = ["bounds", "build", "explain", "skips"]

@type_check_only
class _Explained(TypedDict):
    value: float
    pair: list[int] | None
    path: list[int] | None
    intact_distance: float | None
    intact_path: list[int] | None
    unreachable_pairs: int

def build(
    graph: Graph, sources: NDArray[np.uint32] | None, targets: NDArray[np.uint32] | None, skip: bool, limits: Limits
) -> Oracle: ...
def skips(oracle: Oracle) -> bool: ...
def bounds(oracle: Oracle, asked: Asked, tolerance: float) -> tuple[float, float]: ...
def explain(oracle: Oracle, asked: Asked) -> _Explained: ...
