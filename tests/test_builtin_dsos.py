import contextlib
import pickle
from functools import partial

import numpy as np
import pytest

import ftdiam as fd
from brute import grid
from ftdiam.dso import EntryTable, Hierarchy, Search, SingleFailure, SpanningForests, TwoStretch
from ftdiam.dso._builtin import BY_NAME, best_all_pairs

loose_entry_table = partial(EntryTable, epsilon=0.5)

ALL_PAIRS = {"Hierarchy": (Hierarchy, 3), "SingleFailure": (SingleFailure, 1)}
SINGLE_SOURCE = {
    "EntryTable": (EntryTable, 1),
    "loose EntryTable": (loose_entry_table, 1),
    "TwoStretch": (TwoStretch, 1),
    "SpanningForests": (SpanningForests, 3),
}
EVERY = ALL_PAIRS | SINGLE_SOURCE
UNDIRECTED_ONLY = ["TwoStretch", "SpanningForests"]


def build(name, graph, **limits):
    factory, f = EVERY[name]
    return factory(graph, f, **limits) if name in ALL_PAIRS else factory(graph, 0, f, **limits)


def row(dso, failures):
    targets = range(dso.graph.n_vertices)
    return dso.distances(targets, failures) if hasattr(dso, "source") else dso.distances([0], targets, failures)[0]


def streets(rows, columns):
    return grid(rows, columns, lambda count: np.random.default_rng(0).integers(1, 100, count))


def expander(n):
    rng = np.random.default_rng(0)
    return fd.Graph.from_arrays(np.tile(np.arange(n), 3), np.concatenate([rng.permutation(n) for _ in range(3)]))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("name", EVERY)
def test_the_contract_holds(name, directed):
    factory, f = EVERY[name]
    check = partial(fd.testing.check_dso, factory, f=f, single_source=name in SINGLE_SOURCE, trials=60)
    if directed and name in UNDIRECTED_ONLY:
        with pytest.raises(fd.GraphError, match=f"{name} needs an undirected graph"):
            check(directed=True)
    else:
        check(directed=directed)


def test_each_tells_its_stretch_and_sensitivity(geant):
    dsos = [build(name, geant) for name in EVERY]
    assert [(dso.stretch, dso.sensitivity) for dso in dsos] == [(1, None), (1, 1), (1, 1), (1.5, 1), (2, 1), (7, 3)]
    assert all(dso.nbytes > 0 for dso in dsos)


def test_the_command_line_knows_each():
    public = {vars(fd.dso)[name] for name in fd.dso.__all__}
    assert {dso for dso in public if hasattr(dso, "save")} == set(BY_NAME.values())


@pytest.mark.parametrize("name", EVERY)
def test_a_grid_against_search(name):
    graph, rng = streets(12, 40), np.random.default_rng(1)
    dso, search = build(name, graph), Search(graph)
    for failures in [*rng.integers(0, graph.n_edges, (60, EVERY[name][1])).tolist(), *([e] for e in range(39))]:
        answers, truth = row(dso, failures), row(search, failures)
        assert (truth <= answers).all() and (answers <= dso.stretch * truth).all()


@pytest.mark.parametrize("name", EVERY)
def test_saved_and_pickled_copies_answer_alike(name, geant, tmp_path):
    dso = build(name, geant)
    dso.save(tmp_path / "dso")
    for copy in (fd.load(tmp_path / "dso"), pickle.loads(pickle.dumps(dso))):
        assert (type(copy), copy.stretch, copy.sensitivity) == (type(dso), dso.stretch, dso.sensitivity)
        assert all(np.array_equal(row(copy, [edge]), row(dso, [edge])) for edge in range(geant.n_edges))


@pytest.mark.parametrize("name", EVERY)
def test_the_memory_limit_is_kept(name):
    graph = streets(15, 15)
    nbytes = build(name, graph).nbytes
    with pytest.raises(fd.ResourceError, match=f"{name.split()[-1]} needs about .* use "):
        build(name, graph, max_memory=nbytes)
    assert build(name, graph, max_memory=20 * nbytes).nbytes == nbytes


def test_an_oracle_and_its_dso_share_max_memory():
    graph, sizes = grid(7, 7), set()
    for limit in range(50_000, 900_000, 10_000):
        with contextlib.suppress(fd.ResourceError):
            oracle = fd.STDiameterOracle(graph, None, None, f=1, layout="full", dso=SingleFailure, max_memory=limit)
            assert oracle.nbytes <= limit
            sizes.add(oracle.nbytes)
    assert len(sizes) == 2  # Without and with the short paths.


def test_quadratic_tables_are_refused_before_they_are_built():
    with pytest.raises(fd.ResourceError, match=r"TB.*use Hierarchy"):
        SingleFailure(grid(600, 600), max_memory=1e10)


@pytest.mark.parametrize("name", ALL_PAIRS)
def test_threads_do_not_change_the_index(name):
    graph = streets(15, 20)
    assert pickle.dumps(build(name, graph, threads=1)) == pickle.dumps(build(name, graph, threads=3))


@pytest.mark.parametrize("name", ALL_PAIRS)
def test_graphs_without_vertices_or_edges(name):
    assert build(name, fd.Graph.from_arrays([], [], n_vertices=0)).distances([], []).shape == (0, 0)
    assert row(build(name, fd.Graph([], vertices=["a", "b"])), []).tolist() == [0, np.inf]


def test_too_many_failures_are_refused(geant):
    for factory in (SingleFailure, partial(EntryTable, source=0), partial(TwoStretch, source=0)):
        with pytest.raises(fd.DSOError, match="sensitivity 1, but f=2"):
            factory(geant, f=2)
        with pytest.raises(fd.QueryError, match="at most f=1"):
            row(factory(geant), [0, 1])
    with pytest.raises(fd.QueryError, match="at most f=2"):
        SpanningForests(geant, 0, 2).distance(1, [0, 1, 2])


@pytest.mark.parametrize("epsilon", [-0.1, float("nan"), float("inf"), 10**400, "0.1", None, True])
def test_a_bad_epsilon_is_named(geant, epsilon):
    with pytest.raises(fd.GraphError, match="epsilon must be"):
        EntryTable(geant, 0, epsilon=epsilon)


@pytest.mark.parametrize("name", SINGLE_SOURCE)
def test_an_unknown_source_is_named(name, geant):
    with pytest.raises(fd.QueryError, match="no vertex with index 37"):
        SINGLE_SOURCE[name][0](geant, 37, 1)


def test_epsilon_saves_space():
    graph = streets(30, 30)
    assert EntryTable(graph, 0, epsilon=0.1).nbytes < EntryTable(graph, 0).nbytes


def test_forests_keep_only_the_edges_that_f_failures_can_need():
    bundle = fd.Graph([(0, 1, length) for length in range(1, 1001)])
    assert SpanningForests(bundle, 0, 3).nbytes < 1000
    assert SpanningForests(bundle, 0, 3).distance(1, range(3)) == 4
    assert SpanningForests(bundle, 0, 2**62).distance(1, range(999)) == 1000


def test_the_default_is_a_hierarchy_only_where_it_pays(geant):
    roads = streets(10, 400)
    assert type(best_all_pairs(roads, 3)) is Hierarchy
    assert type(best_all_pairs(geant, 3)) is Search
    assert type(best_all_pairs(expander(30_000), 3)) is Search


def test_the_default_gives_way_when_memory_is_short():
    build_oracle = partial(fd.STDiameterOracle, streets(10, 400), [0], [3999], f=2)
    roomy, searching = build_oracle(), build_oracle(dso=Search)
    tight = build_oracle(max_memory=roomy.nbytes)
    assert tight.nbytes == searching.nbytes < roomy.nbytes
    scenarios = np.random.default_rng(0).integers(0, 7000, (200, 2))
    assert np.array_equal(roomy.query_many(scenarios), tight.query_many(scenarios))


def test_a_hierarchy_refuses_a_graph_without_separators():
    with pytest.raises(fd.GraphError, match=r"small separators.*use Search"):
        Hierarchy(expander(30_000))
