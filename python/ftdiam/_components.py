"""Connected components, for pairs that are no `Graph`."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray


def components(ends: NDArray[np.int64], n: int) -> NDArray[np.int64]:
    """For each of `n` vertices, the least one that these pairs connect it to."""
    roots = np.arange(n)
    while len(ends := ends[roots[ends[:, 0]] != roots[ends[:, 1]]]):
        np.minimum.at(roots, roots[ends].max(axis=1), roots[ends].min(axis=1))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return roots
