from typing import TypeAlias, TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from .graph import Graph

__all__ = [
    "FORMATS",
    "LENGTH_NAMES",
    "decode",
    "decompress",
    "endpoint_columns",
    "great_circle_km",
    "merge_opposites",
    "parse",
]

FORMATS: list[str]
LENGTH_NAMES: list[str]

_Labels: TypeAlias = range | NDArray[np.int64] | list[str] | str

@type_check_only
class _GraphFile(TypedDict):
    graph: Graph
    labels: _Labels
    aliases: list[str | None]
    coordinates: NDArray[np.float64]
    keys: _Labels | None
    zones: int
    format: str
    length_field: str | None
    merged_pairs: int
    warnings: list[str]

def parse(
    content: bytes,
    name: str,
    format: str | None,
    weight: str | int | None,
    directed: bool | None,
    endpoints: tuple[str | int, str | int] | None,
) -> _GraphFile: ...
def decompress(content: bytes) -> bytes: ...
def decode(content: bytes) -> tuple[str, str | None]: ...
def endpoint_columns(names: list[str]) -> tuple[int, int] | None: ...
def great_circle_km(start: list[float], end: list[float]) -> float: ...
def merge_opposites(graph: Graph) -> tuple[Graph, bool]: ...
