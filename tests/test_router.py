"""`Router`, and `lengths=` wherever it is taken."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute
import ftdiam as fd
from saved.write import streets, zoned

TRIANGLE = fd.Graph([("a", "b", 1.5), ("b", "c", 1), ("a", "c", 9)])


@given(brute.cases(directed=None), st.data())
def test_every_query_matches_a_rebuilt_graph(case, data):
    router, exact = fd.Router(case.graph), fd.ExactOracle(case.graph, case.sources, case.targets)
    for failures in case.scenarios:
        dead, lengths = data.draw(brute.troubles(case))
        table, now = brute.troubled_distances(case, failures, dead, lengths)
        trouble = {"vertices": dead, "lengths": lengths}
        found = router.distances(case.sources, case.targets, failures, **trouble)
        np.testing.assert_equal(found, table[np.ix_(case.sources, case.targets)])
        source, target = case.sources[0], case.targets[-1]
        assert router.distance(source, target, failures, **trouble) == table[source, target]
        route = router.route(source, target, failures, **trouble)
        assert brute.ends_of(case, now, route, table[source, target]) in (None, (source, target))

        truth = brute.largest(table, set(case.sources) - set(dead), set(case.targets) - set(dead))
        assert exact.query(failures, **trouble) == exact.explain(failures, **trouble).value == truth
        lower, upper = exact.bounds(failures, tolerance=0.5, **trouble)
        assert lower <= truth <= upper <= 1.5 * lower


def test_a_hierarchy_routes_round_what_fails_or_slows_on_the_route():
    rng = np.random.default_rng(0)
    graph = brute.grid(18, 18, lambda count: rng.integers(1, 6, count))
    router, case = fd.Router(graph), brute.Case(324, [graph.edge(id) for id in range(graph.n_edges)], False, [], [], [])
    assert router.nbytes > 0
    for source, target in [(0, 323), (17, 306), (150, 169)]:
        on_route = router.route(source, target).edges
        failures, lengths = on_route[::9], {edge: graph.edge(edge)[2] + 2 for edge in on_route[1::2]}
        table, now = brute.troubled_distances(case, failures, [], lengths)
        for twin in router, pickle.loads(pickle.dumps(router)):
            route = twin.route(source, target, failures, lengths=lengths)
            assert brute.ends_of(case, now, route, table[source, target]) == (source, target)
            np.testing.assert_equal(twin.distances([source], None, failures, lengths=lengths)[0], table[source])
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(router.distance, [0] * 324, range(324))) == router.distances([0])[0].tolist()


def test_no_route_passes_through_a_zone():
    router = fd.Router(zoned())
    assert router.route(3, 4) == fd.Route(9, [4], [3, 4])
    assert router.route(1, 1) == fd.Route(0, [], [1])
    assert router.route(1, 2, vertices=[3]) == fd.Route(3, [6, 3], [1, 4, 2])
    assert router.route(1, 1, vertices=[1]) == fd.Route(math.inf, None, None)


def test_a_link_slows_both_arcs_and_inf_closes_a_whole_row():
    router = fd.Router(streets())
    both = [("a", "b"), ("b", "a")]
    assert [router.distance(*pair, lengths={fd.Link("s7"): 3}) for pair in both] == [3, 3]
    assert [router.distance(*pair, lengths={("a", "b"): 3}) for pair in both] == [3, 2]
    assert [router.distance(*pair, lengths={("a", "b"): math.inf}) for pair in both] == [math.inf, 7.5]
    assert router.distance("a", "b", lengths={fd.Link("s7"): 5, ("a", "b"): 3}) == 5


@pytest.mark.parametrize(("length", "used"), [(1.5, 1.5), (1.51, 1.6), (2, 2), (1e12, 1e12), (2**70, 2.0**70)])
def test_a_new_length_is_rounded_up_to_the_unit_and_may_be_huge(length, used):
    trouble = {"failures": [2], "lengths": {("a", "b"): length}}
    assert fd.Router(TRIANGLE).distance("a", "b", **trouble) == used
    assert fd.ExactOracle(TRIANGLE, ["a"], ["b"]).query(**trouble) == used
    assert fd.DemandOracle(TRIANGLE, [("a", "b", 2)]).impact(**trouble).delay == pytest.approx(2 * (used - 1.5))


@pytest.mark.parametrize(
    ("lengths", "cause"),
    [
        ({("a", "b"): 1.4}, r"\('a', 'b'\) is 1.4, but edge 0 is 1.5 long"),
        ({0: -(10**400)}, "can only grow"),
        ({0: math.nan}, "must be a number, not nan"),
        ({0: "7"}, "must be a number"),
        ({0: True}, "must be a number"),
        ({0: 1e300}, "too large to add.*give inf"),
        ({7: 2}, "no edge 7"),
        ({fd.Link("x"): 2}, "no link 'x'"),
        ([2, 3, 10], "must be a dict"),
    ],
)
def test_a_bad_length_is_named(lengths, cause):
    router, demands = fd.Router(TRIANGLE), fd.DemandOracle.between(TRIANGLE)
    for ask in lambda **more: router.route("a", "c", **more), demands.impact, fd.ExactOracle(TRIANGLE).query:
        with pytest.raises(fd.QueryError, match=cause):
            ask(lengths=lengths)


def test_lengths_in_place_of_failures_still_fail_and_warn():
    with pytest.warns(UserWarning, match="lengths="):
        assert fd.ExactOracle(TRIANGLE).query({("a", "b"): 2}) == 10


def test_bad_arguments():
    with pytest.raises(fd.GraphError, match=r"expected an ftdiam\.Graph"):
        fd.Router([("a", "b")])
    with pytest.raises(fd.QueryError, match="no vertex 'z'"):
        fd.Router(TRIANGLE).distance("a", "z")
    with pytest.raises(fd.QueryError, match=r"write \['a'\]"):
        fd.Router(TRIANGLE).distances("a", ["b"])
    with pytest.raises(fd.ResourceError, match="fewer pairs"):
        fd.Router(TRIANGLE).distances(max_memory=8)
    assert fd.Router(TRIANGLE).distances([], ["a"]).shape == (0, 1)
