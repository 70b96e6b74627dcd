import itertools
import math

import numpy as np
import pytest

import brute
import ftdiam as fd
from ftdiam.analysis._statistics import estimate

EDGES = [("a", "b", 1), ("b", "c", 2), ("c", "d", 1), ("d", "a", 4), ("a", "c", 7), ("b", "d", 9), ("a", "b", 3)]
GRAPH = fd.Graph(EDGES)
CHANCES = [0.3, 0.05, 0.5, 0.2, 0.0, 0.6, 0.9]
GROUPS = {"east": [0, 1], "west": [1, 3, 6], "north": [2]}


@pytest.fixture(scope="module")
def oracle():
    return fd.ExactOracle(GRAPH)


def distribution(risks):
    """The chance of every value, from all combinations of `(edges, probability)`."""
    chances = {}
    for fails in itertools.product([False, True], repeat=len(risks)):
        failed = {edge for (edges, _), has in zip(risks, fails, strict=True) if has for edge in edges}
        value = brute.distances(GRAPH, failed).max()
        chance = math.prod(p if has else 1 - p for (_, p), has in zip(risks, fails, strict=True))
        chances[value] = chances.get(value, 0) + chance
    return {value: chance for value, chance in sorted(chances.items()) if chance}


@pytest.mark.parametrize(
    ("probability", "groups", "risks"),
    [
        (0.25, None, [([edge], 0.25) for edge in range(7)]),
        (CHANCES, None, [([edge], p) for edge, p in enumerate(CHANCES)]),
        ({("c", "d"): 0.4, 0: 1, 3: 0.1}, None, [([2], 0.4), ([0], 1), ([3], 0.1)]),
        (0.3, GROUPS, [(edges, 0.3) for edges in GROUPS.values()]),
        ([0.1, 0.2, 0.7], GROUPS, list(zip(GROUPS.values(), [0.1, 0.2, 0.7], strict=True))),
        (
            {"north": 0.7, 4: 0.5, "east": 0.1, "west": 0.2},
            GROUPS,
            [*zip(GROUPS.values(), [0.1, 0.2, 0.7], strict=True), ([4], 0.5)],
        ),
    ],
)
def test_samples_follow_the_exact_distribution(oracle, probability, groups, risks):
    result, exact = fd.simulate(oracle, probability, samples=30_000, groups=groups), distribution(risks)
    assert set(result.values.tolist()) <= set(exact)
    for limit in set(exact) - {math.inf}:
        found = result.exceedance(limit, confidence=0.9999)
        assert found.low <= sum(chance for value, chance in exact.items() if value > limit) <= found.high
        assert found.high - found.low < 0.025
    assert result.disconnection.probability == pytest.approx(exact.get(math.inf, 0), abs=0.01)
    reached = np.cumsum(list(exact.values()))
    for value, below, upto in zip(exact, [0, *reached], reached, strict=False):
        if upto - below > 0.03:
            assert result.quantile((below + upto) / 2) == value


def test_a_sample_depends_on_the_seed_and_its_number_alone(oracle):
    values = fd.simulate(oracle, 0.3, samples=3000, seed=4, threads=1).values
    assert np.array_equal(fd.simulate(oracle, 0.3, samples=5000, seed=4, threads=3).values[:3000], values)
    assert not np.array_equal(fd.simulate(oracle, 0.3, samples=3000, seed=5).values, values)


def test_each_sample_can_be_looked_at(oracle):
    result = fd.simulate(oracle, 0.3, samples=50, groups=GROUPS)
    for sample, value in enumerate(result.values):
        scenario = result.scenario(sample)
        assert set(scenario.failures) == {edge for name in scenario.groups for edge in GROUPS[name]}
        assert brute.distances(GRAPH, scenario.failures).max() == value == scenario.value


def test_quantiles_are_sample_values_even_among_infinities(oracle):
    result = fd.simulate(oracle, 0.5, samples=100)
    rising = np.sort(result.values)
    assert result.quantile(np.arange(101) / 100).tolist() == [rising[0], *rising]
    assert result.quantile(1) == math.inf > result.quantile(0.2)
    assert result.exceedance(math.inf) == result.disconnection


def test_certainties(oracle):
    never, always = (fd.simulate(oracle, p, samples=1000) for p in (0, 1))
    assert set(never.values) == {oracle.intact} and set(always.values) == {math.inf}
    assert never.exceedance(oracle.intact) == (0, 0, pytest.approx(1 - 0.025**0.001))
    assert float(always.disconnection) == always.disconnection.high == 1


@pytest.mark.parametrize(("hits", "samples"), [(0, 1), (1, 2), (3, 10), (1, 10**7), (999, 1000), (400_000, 10**6)])
def test_the_interval_is_clopper_and_pearsons(hits, samples):
    expected = pytest.importorskip("scipy.stats").binomtest(hits, samples).proportion_ci(0.99)
    assert estimate(hits, samples, 0.99)[1:] == pytest.approx(tuple(expected), rel=1e-5, abs=1e-11)


def test_a_series_is_read_by_its_index(oracle):
    series = pytest.importorskip("pandas").Series(CHANCES)[::-1]
    expected = fd.simulate(oracle, CHANCES, samples=200).values
    assert np.array_equal(fd.simulate(oracle, series, samples=200).values, expected)


def test_a_series_may_repeat_a_group_only_with_the_same_probability(oracle):
    series, groups = pytest.importorskip("pandas").Series, {"a": [2, 3, 5]}
    assert fd.simulate(oracle, series([1, 1], ["a", "a"]), groups=groups, samples=9).n_disconnecting == 9
    with pytest.raises(fd.QueryError, match="two probabilities for the group 'a': 1 and 0"):
        fd.simulate(oracle, series([1, 0], ["a", "a"]), groups=groups, samples=9)


def test_an_approximate_oracle_needs_enough_sensitivity(oracle):
    bounds = fd.simulate(fd.STDiameterOracle(GRAPH, None, None, f=7), 0.3, samples=500)
    truths = fd.simulate(oracle, 0.3, samples=500).values
    assert bounds.upper_bounds and (truths <= bounds.values).all() and (bounds.values <= 4 * truths).all()
    with pytest.raises(fd.QueryError, match=r"edges fail in sample \d+, .* f=1; raise f, or use ExactOracle"):
        fd.simulate(fd.STDiameterOracle(GRAPH, None, None, f=1), 0.3, samples=500)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"probability": 5}, "from 0 to 1, not 5"),
        ({"probability": True}, "must be a number"),
        ({"probability": None}, "must be a number"),
        ({"probability": "0.1"}, "no file '0.1'"),
        ({"probability": [0.1] * 6}, "each of 7 edges"),
        ({"probability": [0.1, math.nan, 0, 0, 0, 0, 0]}, "of b-c must be"),
        ({"probability": {}}, "no probabilities"),
        ({"probability": {2: 0.1, ("c", "d"): 0.2}}, "two probabilities for edge 2"),
        ({"probability": {2: -0.1}}, "from 0 to 1"),
        ({"probability": {"east": 0.1}, "groups": GROUPS}, "for the group 'west'"),
        ({"probability": {"south": 0.1}, "groups": GROUPS}, "'south', which is no edge"),
        ({"groups": {}}, "groups is empty"),
        ({"groups": [[0, 1]]}, "must be a dict"),
        ({"samples": 0}, "at least 1"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments(oracle, arguments, cause):
    with pytest.raises(fd.QueryError, match=cause):
        fd.simulate(oracle, **{"probability": 0.1, "samples": 10} | arguments)


def test_bad_questions(oracle):
    result = fd.simulate(oracle, 0.1, samples=10)
    for question in (
        lambda: result.quantile(95),
        lambda: result.exceedance(5, confidence=95),
        lambda: result.scenario(10),
    ):
        with pytest.raises(fd.QueryError):
            question()
    with pytest.raises(fd.ResourceError, match="samples"):
        fd.simulate(oracle, 0.1, samples=10**15)
