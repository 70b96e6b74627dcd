from typing import TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from .._scenario import Asked
from .dso import AllPairs
from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = [
    "Router",
    "between",
    "build",
    "impact",
    "intact_distances",
    "longest",
    "numbers",
    "pairs",
    "route",
    "with_limits",
]

_Indices: TypeAlias = NDArray[np.uint32]
_Numbers: TypeAlias = NDArray[np.float64]

@type_check_only
class _Traced(TypedDict):
    distance: float
    edges: list[int] | None
    vertices: list[int] | None

@type_check_only
class _Impact(TypedDict):
    lost: float
    late: float
    delay: float
    changed: _Indices
    distances: _Numbers

@final
class Router:
    def __new__(cls, dso: AllPairs) -> Router: ...
    def distance(self, pair: tuple[int, int], asked: Asked) -> float: ...
    def route(self, pair: tuple[int, int], asked: Asked) -> _Traced: ...
    def table(self, sources: _Indices, targets: _Indices, asked: Asked, limits: Limits) -> _Numbers: ...

def build(graph: Graph, pairs: _Indices, facilities: _Indices, volumes: _Numbers, limits: Limits) -> Oracle: ...
def between(graph: Graph, sources: _Indices, targets: _Indices, limits: Limits) -> Oracle: ...
def with_limits(oracle: Oracle, limits: _Numbers) -> Oracle: ...
def pairs(oracle: Oracle) -> _Indices: ...
def numbers(oracle: Oracle) -> tuple[_Numbers, _Numbers]: ...
def intact_distances(oracle: Oracle) -> _Numbers: ...
def longest(oracle: Oracle, asked: Asked) -> tuple[float, int | None]: ...
def impact(oracle: Oracle, asked: Asked) -> _Impact: ...
def route(oracle: Oracle, demand: int, asked: Asked) -> _Traced: ...
