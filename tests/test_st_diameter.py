"""`STDiameterOracle`: its sides against their definition, its answers against the formula, and bad input."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute
import ftdiam as fd
import stretched

LAYOUTS = ["full", "compact", "terminal"]


def side_by_definition(case, near, far, failures):
    reached = set()
    for start in near:
        paths = brute.lexicographic_paths(case, start)
        for vertices, edges in (paths[end] for end in far if end in paths):
            intact = next((step for step, edge in enumerate(edges) if edge in failures), len(edges))
            reached.update(vertices[: intact + 1])
    return reached & {end for edge in failures for end in case.edges[edge][:2]}


@given(brute.cases(f=4))
def test_sides_follow_their_definition(case):
    options = {"f": 4, "tie_break": "lexicographic"}
    oracles = [fd.STDiameterOracle(case.graph, case.sources, case.targets, layout=x, **options) for x in LAYOUTS]
    assert [oracle.layout for oracle in oracles] == LAYOUTS
    for failures in case.scenarios:
        near = side_by_definition(case, case.sources, case.targets, failures)
        far = side_by_definition(case, case.targets, case.sources, failures)
        assert [oracle.sides(failures) for oracle in oracles] == [(near, far)] * 3


@given(brute.cases(), st.sampled_from(LAYOUTS), st.integers(0, 2**64 - 1), st.booleans())
def test_answers_follow_the_formula_and_keep_the_stretch(case, layout, seed, stretches):
    graph, sides = case.graph, (case.sources, case.targets)
    dso, answers, stretch = (stretched.AllPairs, stretched.table, 10) if stretches else (None, brute.distances, 4)
    oracle = fd.STDiameterOracle(graph, *sides, f=3, dso=dso, layout=layout, seed=seed)
    assert (oracle.intact, oracle.stretch) == (brute.largest(brute.distances(graph), *sides), stretch)
    for failures, in_batch in zip(case.scenarios, oracle.query_many(case.scenarios), strict=True):
        answer, truth = oracle.query(failures), brute.largest(brute.distances(graph, failures), *sides)
        assert answer == in_batch
        formula = oracle.intact + brute.largest(answers(graph, failures), *oracle.sides(failures))
        stretched.assert_estimates(answer, formula, truth, stretch)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_trees_from_both_sides_agree_on_tied_paths(layout):
    """With plain Dijkstra trees this answer is finite."""
    graph = fd.Graph([(1, 0, 2), (2, 1, 1), (3, 2, 4), (4, 0, 2), (5, 4, 2), (6, 2, 4), (0, 3, 4), (3, 4, 1)])
    for options in [{"tie_break": "lexicographic"}, *({"seed": seed} for seed in range(20))]:
        assert (
            fd.STDiameterOracle(graph, [4], [5, 6], f=2, layout=layout, **options).query([(2, 1), (6, 2)]) == math.inf
        )


@pytest.mark.parametrize("f", [1, 2, 4])
def test_layouts_agree_on_a_ladder_long_enough_for_pivots(f, tmp_path):
    random = np.random.default_rng(f)
    graph = brute.grid(2, 300, lambda count: random.integers(3, size=count))
    options = {"f": f, "dso": fd.dso.Search}
    full, compact, terminal = (
        fd.STDiameterOracle(graph, [0, 300, 7], [299, 580], layout=x, **options) for x in LAYOUTS
    )
    compact.save(tmp_path / "compact.ftd")
    twins = [compact, terminal, fd.load(tmp_path / "compact.ftd"), pickle.loads(pickle.dumps(compact))]
    assert [twin.layout for twin in twins[2:]] == ["compact"] * 2
    # Without contraction, a tree on the way would store about 150 edges on each side.
    assert compact.nbytes < 600 * 800 < full.nbytes / 10
    for failures in random.integers(graph.n_edges, size=(500, f)):
        assert [twin.sides(failures) for twin in twins] == [full.sides(failures)] * 4


def test_compact_grows_like_n_to_the_three_halves_on_grids():
    def nbytes(side):
        graph, left = brute.grid(side, side), range(0, side * side, side)
        right = [vertex + side - 1 for vertex in left]
        return fd.STDiameterOracle(graph, left, right, f=2, layout="compact", dso=fd.dso.Search).nbytes

    assert 1.2 < math.log(nbytes(40) / nbytes(20), 4) < 1.6


@pytest.mark.parametrize(
    ("side", "terminals", "layout"), [(10, 5, "full"), (45, 5, "terminal"), (45, 300, "compact"), (45, None, "compact")]
)
def test_auto_chooses_by_size(side, terminals, layout):
    sides = (range(terminals), range(terminals, 2 * terminals)) if terminals else (None, None)
    assert fd.STDiameterOracle(brute.grid(side, side), *sides, f=2, dso=fd.dso.Search).layout == layout


def test_auto_falls_back_on_compact_where_the_terminals_trees_do_not_fit():
    ring = fd.Graph.from_arrays(np.arange(4000), (np.arange(4000) + 1) % 4000)
    sides, options = (
        (range(0, 4000, 20), range(10, 4000, 20)),
        {"f": 2, "max_memory": 8e6, "threads": 2, "dso": fd.dso.Search},
    )
    with pytest.raises(fd.ResourceError, match="compact"):
        fd.STDiameterOracle(ring, *sides, layout="terminal", **options)
    assert fd.STDiameterOracle(ring, *sides, **options).layout == "compact"


def test_quadratic_memory_is_refused_before_the_dso_is_built():
    with pytest.raises(fd.ResourceError, match=r'"full" on 130000 vertices needs about 3\d\d\.\d GB.*"terminal"'):
        fd.STDiameterOracle(brute.grid(325, 400), [0], [1], f=2, layout="full", max_memory=100e9, dso=lambda *_: 1 / 0)


@pytest.mark.parametrize("max_memory", [1000, 600_000])
def test_compact_keeps_to_max_memory(max_memory):
    options = {"f": 2, "layout": "compact", "dso": fd.dso.Search, "threads": 1}
    with pytest.raises(fd.ResourceError, match='"compact" on 600 vertices'):
        fd.STDiameterOracle(brute.grid(1, 600), [0], [599], max_memory=max_memory, **options)


def test_threads_change_nothing(tmp_path):
    graph = brute.grid(3, 150)
    for threads in 1, 3:
        oracle = fd.STDiameterOracle(graph, [0, 150], [449], f=2, layout="compact", threads=threads)
        oracle.save(tmp_path / str(threads))
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("f", "failures", "answer"), [(0, [], 2), (2**40, [0, 0], 8), (2**40, [0, 1, 2], math.inf)])
def test_extreme_sensitivities(layout, f, failures, answer):
    graph = fd.Graph([("s", "a", 1), ("a", "t", 1), ("s", "t", 5)])
    assert fd.STDiameterOracle(graph, ["s"], ["t"], f=f, layout=layout).query(failures) == answer


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sources": ["XX"]}, "no vertex 'XX'"),
        ({"sources": []}, "sources is empty"),
        ({"targets": "DE"}, r"write \['DE'\]"),
        ({"f": -1}, "f must be at least 0"),
        ({"f": 1.5}, "f must be a whole number"),
        ({"layout": "small"}, "layout must be one of .*'compact'"),
        ({"tie_break": "first"}, "tie_break must be one of"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"graph": fd.Graph([("DE", "FR")], directed=True)}, "directed; use ExactOracle"),
        ({"graph": fd.Graph([])}, "no vertices"),
        ({"graph": [("DE", "FR")]}, "expected an ftdiam.Graph"),
    ],
)
def test_bad_builds_name_their_cause(geant, arguments, message):
    with pytest.raises(fd.GraphError, match=message):
        fd.STDiameterOracle(**{"graph": geant, "sources": None, "targets": None, "f": 1, **arguments})


@pytest.mark.parametrize(
    ("failures", "message"),
    [
        ([3], "no edge 3"),
        ([("a", "c")], "no edge between 'a' and 'c'"),
        ([("a", "z")], "no vertex 'z'"),
        ([("a", "b")], "name them by id: 0, 1"),
        ([0, 1, 2], "3 distinct edges fail.*f=2"),
    ],
)
def test_bad_queries_name_their_cause(failures, message):
    oracle = fd.STDiameterOracle(fd.Graph([("a", "b", 3), ("a", "b", 8), ("b", "c", 1)]), ["a"], ["b"], f=2)
    for ask in oracle.query, oracle.sides, lambda failures: oracle.query_many([[], failures]):
        with pytest.raises(fd.QueryError, match=message):
            ask(failures)
    assert oracle.query([0, 0, 0]) == 3 + 8
