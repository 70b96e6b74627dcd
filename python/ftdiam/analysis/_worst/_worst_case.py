"""Checks the arguments, and picks the cheaper method."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from typing import Any

from ..._checks import whole_number
from ..._limits import Progress, limits
from ..._oracles import DemandOracle, ExactOracle
from ...errors import QueryError
from .._arguments import checked_seconds, cluster, require_oracle
from .._candidates import Candidates, Groups, for_sweep
from ._branch import branch
from ._enumerate import enumerate_sets
from ._hunt import Hunt
from ._result import WorstCase

_PAIRS_PER_FAMILY = 24
"""A sweep takes about as long for a set of k - 1 links as branching does for so many pairs and one failure."""
_COST_PER_FAILURE = 3


def worst_case(
    oracle: ExactOracle | DemandOracle,
    k: int,
    *,
    candidates: Iterable[Any] | Groups | None = None,
    vertices: Iterable[Hashable] | None = None,
    max_seconds: float | None = None,
    client: Any = None,
    threads: int | None = None,
    progress: Progress = None,
    max_memory: float | None = None,
) -> WorstCase:
    """The largest finite distance that at most `k` failures can give a pair, with a proof, and the smallest cut.

    It reaches values of `k` for which `sweep` would take days. After `max_seconds` it returns the worst that it has
    found, with an upper bound. The other arguments are as for `sweep`.

    >>> worst = worst_case(fd.ExactOracle(fd.example("geant")), 2)
    >>> worst.value, worst.proven, len(worst.cut)
    (7596.41, True, 1)
    """
    if not isinstance(require_oracle(oracle), (ExactOracle, DemandOracle)):
        raise QueryError(
            f"worst_case is exact, so it needs an ExactOracle or a DemandOracle, not {type(oracle).__name__}"
        )
    k, seconds = whole_number(k, "k", least=1, error=QueryError), checked_seconds(max_seconds)
    chosen = for_sweep(oracle.graph, candidates, vertices)
    if not len(chosen):
        raise QueryError("there are no candidates, so nothing can fail")
    if client is not None:
        cluster(client).threads_of(client)
    with limits(threads, max_memory, progress, QueryError):
        hunt = Hunt(oracle, chosen, min(k, len(chosen)), seconds, client)
        (enumerate_sets if _is_enumeration_cheaper(oracle, chosen, hunt.k) else branch)(hunt)
    return WorstCase(hunt, k)


def _is_enumeration_cheaper(oracle: ExactOracle | DemandOracle, candidates: Candidates, k: int) -> bool:
    """By counts alone: the two methods may name different attacks of the same value, so timing must not choose."""
    n, sides = len(candidates), sorted(map(len, oracle._native.terminals()))
    n_sets = sum(math.comb(n, size) for size in range(1, min(k, 64) + 1))
    if isinstance(oracle, DemandOracle):
        n_pairs, cost = len(oracle.demands), n_sets * sides[0]
    elif candidates.noun in ("edge", "link"):
        if k > 1 and not oracle.graph.directed and n == oracle.graph.n_edges:
            return False  # The pivot and the clusters dismiss most pairs.
        n_pairs, cost = math.prod(sides), _PAIRS_PER_FAMILY * (n_sets * k // n)
    else:
        n_pairs, cost = math.prod(sides), _PAIRS_PER_FAMILY * n_sets // 8
    is_one_sweep = k == 1 and isinstance(oracle, ExactOracle)
    return n_sets < 2**62 and (is_one_sweep or cost < n_pairs * _COST_PER_FAILURE ** (min(k, 64) - 1))
