"""DSOs that answer anywhere between the truth and their stretch times it. They are at module level, so they pickle."""

import functools
import math

import numpy as np

import brute
import ftdiam as fd

STRETCH = 3


@functools.lru_cache(maxsize=4)
def _table(graph, failures):
    factors = np.random.default_rng([0, *failures]).choice([1, 1.5, 2.25, STRETCH], (graph.n_vertices,) * 2)
    return brute.distances(graph, failures) * factors


def table(graph, failures):
    """All their answers. The factors keep sums exact."""
    return _table(graph, tuple(sorted(set(failures))))


def assert_estimates(answer, formula, truth, stretch):
    """Sums of 14 digits or more may be rounded, but never to below the truth."""
    assert answer == formula or (formula > 1e10 and math.isclose(answer, formula, rel_tol=1e-13))
    assert truth <= answer and formula <= stretch * truth


class AllPairs(fd.dso.AllPairsDSO):
    stretch = STRETCH

    def distance(self, u, v, failures):
        return table(self.graph, failures)[u, v]


class SingleSource(fd.dso.SingleSourceDSO):
    stretch = STRETCH

    def distance(self, v, failures):
        return table(self.graph, failures)[self.source, v]
