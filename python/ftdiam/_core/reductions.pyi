import numpy as np
from numpy.typing import NDArray

from .dso import AllPairs, SingleSource
from .graph import Graph
from .oracle import Oracle
from .run import Limits

__all__ = [
    "combined",
    "diameter",
    "eccentricity",
    "fix_source",
    "layout",
    "require_full_fits",
    "require_no_zones",
    "require_undirected",
    "sides",
    "single_source_diameter",
    "single_source_st_diameter",
    "st_diameter",
    "swap_diameter",
    "table",
]

def require_no_zones(graph: Graph) -> None: ...
def require_undirected(graph: Graph, oracle: str) -> None: ...
def fix_source(dso: AllPairs, source: int) -> SingleSource: ...
def require_full_fits(
    graph: Graph, sources: NDArray[np.uint32] | None, targets: NDArray[np.uint32] | None, limits: Limits
) -> None: ...
def st_diameter(
    dso: AllPairs,
    sources: NDArray[np.uint32] | None,
    targets: NDArray[np.uint32] | None,
    f: int,
    layout: str,
    seed: int | None,
    limits: Limits,
) -> Oracle: ...
def layout(oracle: Oracle) -> str: ...
def sides(oracle: Oracle, names: object, failures: object) -> tuple[list[int], list[int]]: ...
def eccentricity(dso: SingleSource, targets: NDArray[np.uint32] | None, f: int, limits: Limits) -> Oracle: ...
def single_source_st_diameter(
    from_source: SingleSource,
    from_target: SingleSource,
    sources: NDArray[np.uint32] | None,
    targets: NDArray[np.uint32] | None,
    f: int,
    limits: Limits,
) -> Oracle: ...
def combined(from_source: Oracle, from_target: Oracle, limits: Limits) -> Oracle: ...
def diameter(dso: AllPairs, f: int, limits: Limits) -> Oracle: ...
def single_source_diameter(forward: SingleSource, backward: SingleSource, f: int, limits: Limits) -> Oracle: ...
def swap_diameter(graph: Graph, source: int | None, f: int, limits: Limits) -> Oracle: ...
def table(
    graph: Graph, sources: NDArray[np.uint32] | None, targets: NDArray[np.uint32] | None, limits: Limits
) -> Oracle: ...
