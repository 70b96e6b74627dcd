from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .graph import Graph
from .oracle import Oracle

__all__ = ["dso_calls", "grow_trees", "recompute"]

def recompute(oracle: Oracle, names: object, scenarios: object, vertices: Sequence[int]) -> list[float]: ...
def grow_trees(graph: Graph, roots: NDArray[np.uint32], seed: int | None) -> list[float]: ...
def dso_calls(oracle: Oracle, names: object, scenarios: object) -> int: ...
