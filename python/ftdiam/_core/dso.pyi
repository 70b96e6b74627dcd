from collections.abc import Sequence
from typing import final, type_check_only

from .graph import Graph
from .run import Limits

__all__ = ["AllPairs", "SingleSource", "search", "tree_repair"]

@type_check_only
class _Dso:
    @property
    def stretch(self) -> float: ...
    @property
    def sensitivity(self) -> int | None: ...
    @property
    def nbytes(self) -> int: ...

@final
class AllPairs(_Dso):
    def distances(self, names: object, us: Sequence[int], vs: Sequence[int], failures: object) -> list[float]: ...

@final
class SingleSource(_Dso):
    @property
    def source(self) -> int: ...
    def distances(self, names: object, vs: Sequence[int], failures: object) -> list[float]: ...

def search(graph: Graph) -> AllPairs: ...
def tree_repair(graph: Graph, source: int, limits: Limits) -> SingleSource: ...
