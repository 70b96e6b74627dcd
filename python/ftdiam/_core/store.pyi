from collections.abc import Sequence
from typing import Any, TypedDict, type_check_only

from .dso import AllPairs, SingleSource
from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = ["MAGIC", "from_bytes", "load", "save", "to_bytes"]

MAGIC: bytes

@type_check_only
class _Saved(TypedDict):
    graph: Graph
    core: Oracle | AllPairs | SingleSource
    tag: str
    attachment: bytes

def save(path: str, core: Oracle | AllPairs | SingleSource, attachment: bytes, limits: Limits) -> None: ...
def load(path: str, limits: Limits) -> _Saved: ...
def to_bytes(core: Oracle | AllPairs | SingleSource) -> tuple[bytes, list[tuple[Any, int]]]: ...
def from_bytes(graph: Graph, bytes: bytes, handles: Sequence[tuple[Any, int]]) -> Oracle | AllPairs | SingleSource: ...
