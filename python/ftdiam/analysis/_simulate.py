"""Independent random failures."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import whole_number
from .._limits import Progress, limits
from .._oracles import Oracle
from ..errors import QueryError
from ._arguments import cluster, require_oracle
from ._candidates import Groups
from ._jobs import SimulationJob
from ._risks import risks
from ._simulation_result import SimulationResult


def simulate(
    oracle: Oracle,
    probability: ArrayLike | Mapping[Any, float] | os.PathLike[str],
    *,
    samples: int,
    seed: int = 0,
    groups: Groups | None = None,
    candidates: str | Groups | None = None,
    client: Any = None,
    threads: int | None = None,
    progress: Progress = None,
    max_memory: float | None = None,
) -> SimulationResult:
    """Asks `oracle` about `samples` scenarios in which edges, or whole `groups`, fail independently.

    `probability` is one number for all, a sequence with one for each edge (or each group, in order), a dict, or a
    table. The keys of a dict are all the groups' names, and any edges or links that also fail by themselves; an edge
    that is not named there and is in no group never fails. `groups` is a dict from names to lists of edges, or a table.
    With `candidates="links"`, links take the place of edges throughout, and their names can be the keys.

    Sample `i` depends on `seed` and `i` alone. `client` is a `dask.distributed.Client` to run on.

    >>> result = simulate(fd.ExactOracle(fd.example("geant")), 0.01, samples=10_000)
    >>> result.quantile(0.5), round(result.disconnection.probability, 2)
    (5597.29, 0.05)
    """
    samples = whole_number(samples, "samples", least=1, error=QueryError)
    seed = whole_number(seed, "seed", most=2**64 - 1, error=QueryError)
    job = SimulationJob(oracle, *risks(require_oracle(oracle).graph, probability, groups, candidates), seed)
    with limits(threads, max_memory, progress, QueryError) as allowed:
        core = job.open()
        if client is None:
            return SimulationResult(job, job.run(core, (0, samples), allowed))
        core.require_room(samples, allowed)
        values = np.empty(samples)

        def collect(span: tuple[int, int], part: NDArray[np.float64]) -> None:
            values[span[0] : span[1]] = part

        cluster(client).distribute(client, job, "sampling", samples, collect)
    return SimulationResult(job, values)
