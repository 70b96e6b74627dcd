from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = ["Simulation", "Sweep", "is_concurrent", "layout"]

_Ragged: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32]]

@final
class Sweep:
    def __new__(cls, oracle: Oracle, edges: _Ragged, vertices: _Ragged, k: int) -> Sweep: ...
    @property
    def count(self) -> int: ...
    @staticmethod
    def members(n: int, k: int, number: int) -> list[int]: ...
    @staticmethod
    def require_room(count: int, limits: Limits) -> None: ...
    def run(
        self,
        range: tuple[int, int],
        top: int | None,
        limit: float | None,
        before: tuple[int, float] | None,
        disconnecting: int | None,
        limits: Limits,
    ) -> tuple[NDArray[np.uint64], NDArray[np.float64], NDArray[np.uint32], int, NDArray[np.uint64]]: ...

@final
class Simulation:
    def __new__(
        cls, oracle: Oracle, edges: _Ragged, vertices: _Ragged, probabilities: NDArray[np.float64], seed: int
    ) -> Simulation: ...
    def members(self, number: int) -> list[int]: ...
    @staticmethod
    def require_room(count: int, limits: Limits) -> None: ...
    def run(self, range: tuple[int, int], limits: Limits) -> NDArray[np.float64]: ...

def is_concurrent(oracle: Oracle) -> bool: ...
def layout(graph: Graph, limits: Limits) -> NDArray[np.float64]: ...
