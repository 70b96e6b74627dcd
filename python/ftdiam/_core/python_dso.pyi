from .dso import AllPairs, SingleSource
from .graph import Graph

__all__ = ["all_pairs", "single_source"]

def all_pairs(graph: Graph, bridge: object) -> AllPairs: ...
def single_source(graph: Graph, source: int, bridge: object) -> SingleSource: ...
