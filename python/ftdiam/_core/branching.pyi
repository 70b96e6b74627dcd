from typing import TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from .oracle import Oracle
from .run import Limits

__all__ = ["Attack", "availability", "beats", "skipping"]

_Ragged: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32]]
_Numbers: TypeAlias = NDArray[np.float64]

@type_check_only
class _Rank(TypedDict):
    distance: int
    number: int

@type_check_only
class _Best(TypedDict):
    value: float
    rank: _Rank
    pair: list[int]
    members: list[int]

@type_check_only
class _Outcome(TypedDict):
    best: _Best | None
    upper: float | None

@type_check_only
class _Bounds(TypedDict):
    low: _Numbers
    high: _Numbers
    is_tight: NDArray[np.bool_]
    main_causes: NDArray[np.uint32]
    blame: _Numbers
    hopeless: int | None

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
    ) -> _Outcome: ...
    def settle(self, rank: _Rank, limits: Limits) -> _Best: ...
    def cut(self, limits: Limits) -> list[int] | None: ...

def beats(rank: _Rank, other: _Rank) -> bool: ...
def skipping(oracle: Oracle, skips: bool) -> Oracle: ...
def availability(
    oracle: Oracle,
    edges: _Ragged,
    vertices: _Ragged,
    probabilities: _Numbers,
    tolerance: float,
    seconds: float,
    limits: Limits,
) -> _Bounds: ...
