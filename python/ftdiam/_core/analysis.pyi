from typing import TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = ["Criticality", "Simulation", "Sweep", "is_concurrent", "layout", "ranking_order"]

_Ragged: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32]]

@type_check_only
class _Findings(TypedDict):
    numbers: NDArray[np.uint64]
    values: NDArray[np.float64]
    pairs: NDArray[np.uint32]
    n_disconnecting: int
    disconnecting: NDArray[np.uint64]

@type_check_only
class _Harms(TypedDict):
    numbers: NDArray[np.uint64]
    totals: NDArray[np.float64]
    n_losing: int
    worst: NDArray[np.float64]
    causes: NDArray[np.uint64]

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
    ) -> _Findings: ...

@final
class Simulation:
    def __new__(
        cls, oracle: Oracle, edges: _Ragged, vertices: _Ragged, probabilities: NDArray[np.float64], seed: int
    ) -> Simulation: ...
    def members(self, number: int) -> list[int]: ...
    @staticmethod
    def require_room(count: int, limits: Limits) -> None: ...
    def run(self, range: tuple[int, int], limits: Limits) -> NDArray[np.float64]: ...

@final
class Criticality:
    def __new__(
        cls, oracle: Oracle, edges: _Ragged, vertices: _Ragged, k: int, first: int, top: int | None
    ) -> Criticality: ...
    @property
    def count(self) -> int: ...
    def require_room(self, limits: Limits) -> None: ...
    def run_all(self, limits: Limits) -> None: ...
    def run(self, range: tuple[int, int], limits: Limits) -> bytes: ...
    def absorb(self, part: bytes) -> None: ...
    def finish(self) -> _Harms: ...

def ranking_order(numbers: NDArray[np.uint64], values: NDArray[np.float64]) -> NDArray[np.int64]: ...
def is_concurrent(oracle: Oracle) -> bool: ...
def layout(graph: Graph, limits: Limits) -> NDArray[np.float64]: ...
