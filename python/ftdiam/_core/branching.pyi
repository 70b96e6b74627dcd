from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .oracle import Oracle
from .run import Limits

__all__ = ["Attack", "availability", "skipping"]

_Ragged: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32]]
_Rank: TypeAlias = tuple[int, int]
_Best: TypeAlias = tuple[float, _Rank, list[int], list[int]]
_Numbers: TypeAlias = NDArray[np.float64]

@final
class Attack:
    def __new__(cls, oracle: Oracle, edges: _Ragged, vertices: _Ragged, k: int, limits: Limits) -> Attack: ...
    @property
    def count(self) -> int: ...
    def run(
        self,
        range: tuple[int, int],
        floor: _Rank | None,
        tolerance: float,
        is_scouting: bool,
        seconds: float,
        limits: Limits,
    ) -> tuple[_Best | None, float | None]: ...
    def settle(self, rank: _Rank, limits: Limits) -> _Best: ...
    def cut(self, limits: Limits) -> list[int] | None: ...

def skipping(oracle: Oracle, skips: bool) -> Oracle: ...
def availability(
    oracle: Oracle,
    edges: _Ragged,
    vertices: _Ragged,
    probabilities: _Numbers,
    tolerance: float,
    seconds: float,
    limits: Limits,
) -> tuple[list[_Numbers], NDArray[np.bool_], NDArray[np.uint32], _Numbers, int | None]: ...
