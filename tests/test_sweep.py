import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import brute
import ftdiam as fd
from ftdiam.analysis import _scenarios, _sweep


@pytest.fixture(scope="module")
def exact(geant):
    return fd.ExactOracle(geant)


def truth(case, edges=(), vertices=(), skip=False):
    lost = {*edges, *(id for id, (u, v, _) in enumerate(case.edges) if u in vertices or v in vertices)}
    table = brute.distances(case.graph, lost)
    table = np.where(np.isinf(table) & skip, 0, table)
    return brute.largest(table, set(case.sources) - set(vertices), set(case.targets) - set(vertices))


def check(result, values, key, top=None, limit=None):
    """`values` maps each scenario to its value, in the order of enumeration."""
    connected = [(name, value) for name, value in values.items() if value < math.inf]
    ranking = sorted((item for item in connected if limit is None or item[1] > limit), key=lambda item: -item[1])
    cut = [name for name, value in values.items() if value == math.inf]
    assert [(key(scenario), scenario.value) for scenario in result.ranking] == ranking[:top]
    assert [key(scenario) for scenario in result.disconnecting] == cut
    assert (result.n_scenarios, result.n_disconnecting) == (len(values), len(cut))
    assert result.passed == (not cut and (limit is None or not ranking))


KEEPS = st.fixed_dictionaries(
    {"top": st.none() | st.integers(1, 6), "limit": st.sampled_from([None, None, 2, 4.5, 13])}
)


@settings(max_examples=60)
@given(brute.cases(directed=None, most_vertices=6), st.integers(1, 2), KEEPS, st.booleans())
def test_edge_sweeps_equal_brute_force(case, k, keep, skip):
    assume(len(case.edges) >= k)
    oracle = fd.ExactOracle(case.graph, case.sources, case.targets, unreachable="skip" if skip else "inf")
    result = fd.sweep(oracle, k, **keep)
    values = {edges: truth(case, edges, skip=skip) for edges in itertools.combinations(range(len(case.edges)), k)}
    check(result, values, lambda scenario: scenario.failures, **keep)
    for scenario in result.ranking[:5]:
        if scenario.value > 0:
            assert brute.distances(case.graph, scenario.failures)[scenario.source, scenario.target] == scenario.value
            assert scenario.source in case.sources and scenario.target in case.targets


@settings(max_examples=60)
@given(brute.cases(directed=None), st.integers(1, 3), KEEPS)
@pytest.mark.filterwarnings("ignore:.*without pairs")
def test_vertex_sweeps_equal_brute_force(case, k, keep):
    assume(case.n >= k)
    result = fd.sweep(fd.ExactOracle(case.graph, case.sources, case.targets), k, candidates="vertices", **keep)
    values = {vertices: truth(case, (), vertices) for vertices in itertools.combinations(range(case.n), k)}
    check(result, values, lambda scenario: scenario.vertices, **keep)


@settings(max_examples=60)
@given(brute.cases(directed=None), st.integers(1, 2), KEEPS)
def test_group_sweeps_equal_brute_force(case, k, keep):
    groups = {f"duct {i}": edges for i, edges in enumerate(case.scenarios) if edges}
    assume(len(groups) >= k)
    result = fd.sweep(fd.ExactOracle(case.graph, case.sources, case.targets), k, candidates=groups, **keep)
    values = {names: truth(case, [e for n in names for e in groups[n]]) for names in itertools.combinations(groups, k)}
    check(result, values, lambda scenario: scenario.groups, **keep)


def test_geant(exact, geant):
    single, double = fd.sweep(exact), fd.sweep(exact, 2)
    worst = single.ranking[0]
    assert (single.n_disconnecting, worst.value, worst.name) == (5, 6928.61, "DE-CY")
    assert worst.failures == tuple(geant.edge_ids("DE", "CY"))
    assert [scenario.failures[0] for scenario in single.disconnecting] == geant.bridges()
    assert (double.n_scenarios, double.n_disconnecting, double.ranking[0].value) == (1653, 294, 7596.41)
    for threads in (1, 2, 7):
        assert fd.sweep(exact, 2, top=40, threads=threads).ranking == double.ranking[:40]


def test_a_value_at_the_limit_passes(exact, geant):
    meshed = sorted(set(range(geant.n_edges)) - set(geant.bridges()))
    assert fd.sweep(exact, candidates=meshed, limit=6928.61).passed
    assert not fd.sweep(exact, candidates=meshed, limit=6928.60).passed
    assert not fd.sweep(exact, limit=math.inf).passed


def test_ways_to_name_candidates(exact, geant):
    edge = geant.edge_ids("DE", "CY")[0]
    mixed = fd.sweep(exact, 2, candidates=["FR", ("CY", "DE"), edge, np.int64(edge)])
    assert mixed.n_scenarios == 1
    assert mixed.ranking == fd.sweep(exact, 2, candidates=np.array([edge]), vertices=["FR"]).ranking
    assert (mixed.ranking[0].name, mixed.ranking[0].value) == ("DE-CY, FR", exact.query([edge], vertices=["FR"]))
    assert fd.sweep(exact, candidates=geant.labels).ranking == fd.sweep(exact, candidates="vertices").ranking
    site = fd.sweep(exact, candidates={"Paris": ["FR", edge]}).ranking[0]
    assert (site.groups, site.vertices, site.failures) == (("Paris",), ("FR",), (edge,))


def test_tuples_that_label_vertices_are_vertices_unless_they_are_edges_too():
    oracle = fd.ExactOracle(fd.Graph([((0, 0), (0, 1)), ((0, 1), "x"), ("x", "y"), ("y", ("x", "y"))]))
    assert fd.sweep(oracle, candidates=[(0, 0)]).ranking[0].vertices == ((0, 0),)
    with pytest.raises(fd.QueryError, match="both a vertex and an edge"):
        fd.sweep(oracle, candidates=[("x", "y")])


def test_disconnecting_scenarios_beyond_those_held_are_found_again(exact, monkeypatch):
    everything = list(fd.sweep(exact, 2).disconnecting)
    monkeypatch.setattr(_sweep, "LISTED", 7)
    monkeypatch.setattr(_scenarios, "_PAGE", 100)
    result = fd.sweep(exact, 2, top=1)
    assert len(result._found.disconnecting) == 7
    assert result.disconnecting == everything
    assert [result.disconnecting[i] for i in (-1, 3, 200, 7, 6)] == [everything[i] for i in (-1, 3, 200, 7, 6)]
    assert result.disconnecting[250:5:-9] == everything[250:5:-9]
    assert pickle.loads(pickle.dumps(result)).disconnecting[-2:] == everything[-2:]
    with pytest.raises(IndexError):
        result.disconnecting[294]


@pytest.mark.parametrize("dso", [None, brute.TableDSO])
def test_an_approximate_oracle_gives_upper_bounds_and_says_so(dso):
    graph = fd.example("abilene")
    oracle = fd.STDiameterOracle(graph, None, None, f=2, dso=dso)
    result = fd.sweep(oracle, 2, top=9)
    values = {edges: oracle.query(edges) for edges in itertools.combinations(range(graph.n_edges), 2)}
    check(result, values, lambda scenario: scenario.failures, top=9)
    assert result.upper_bounds and "upper bounds" in repr(result)
    assert "upper bounds" not in repr(fd.sweep(fd.ExactOracle(graph)))


def test_what_an_approximate_oracle_cannot_answer_is_refused(geant):
    oracle = fd.STDiameterOracle(geant, None, None, f=2)
    for arguments in ({"k": 3}, {"candidates": {"a": [1], "b": [2, 3, 4]}}):
        with pytest.raises(fd.QueryError, match=r"3 edges can fail at once.*f=2"):
            fd.sweep(oracle, **arguments)
    with pytest.raises(fd.QueryError, match="only ExactOracle"):
        fd.sweep(oracle, candidates="vertices")


def test_a_sweep_too_large_says_so_before_it_starts(monkeypatch):
    monkeypatch.setattr(_sweep, "TRIAL_SECONDS", 0.2)
    oracle = fd.ExactOracle(brute.grid(20, 20))
    with pytest.raises(fd.ResourceError, match="too many to finish"):
        fd.sweep(oracle, 30, top=1)
    with pytest.raises(fd.ResourceError, match=r"scenarios would take about .* max_hours is 24"):
        fd.sweep(oracle, 7, top=1)
    with pytest.raises(fd.ResourceError, match="keep fewer with top or limit"):
        fd.sweep(oracle, 6)


def test_a_limit_that_lets_too_many_through_stops_at_max_memory(exact):
    with pytest.raises(fd.ResourceError, match="max_memory"):
        fd.sweep(exact, 2, limit=0, max_memory=20_000)
    assert fd.sweep(exact, 2, limit=7500, max_memory=20_000).ranking[0].value == 7596.41


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"k": 0}, "at least 1"),
        ({"k": 59}, "which is 58, not 59"),
        ({"k": 1.5}, "whole number"),
        ({"top": 0}, "top must be at least 1"),
        ({"limit": math.nan}, "limit must be"),
        ({"limit": "7000"}, "limit must be"),
        ({"max_hours": 0}, "max_hours"),
        ({"candidates": []}, "no candidates"),
        ({"candidates": "DE"}, r"write vertices=\['DE'\]"),
        ({"candidates": [58]}, "no edge 58"),
        ({"candidates": ["Atlantis"]}, "no vertex 'Atlantis'"),
        ({"candidates": {"duct": []}}, "'duct' is empty"),
        ({"candidates": {"duct": [("DE", "PT")]}}, "group 'duct': there is no edge"),
        ({"candidates": {"duct": 3}}, "group 'duct'"),
        ({"client": "localhost"}, "must be a dask.distributed.Client"),
    ],
)
def test_bad_arguments(exact, arguments, cause):
    with pytest.raises(fd.QueryError, match=cause):
        fd.sweep(exact, **arguments)


def test_a_graph_is_no_oracle(geant):
    with pytest.raises(fd.QueryError, match="ExactOracle"):
        fd.sweep(geant)
