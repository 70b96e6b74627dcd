import math
import pickle
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import ftdiam as fd
from brute import cases, distances, grid

modes = st.sampled_from(["inf", "skip"])


def pair_distances(case, failures, vertices=()):
    """The distance of every pair that is left."""
    down = {*failures, *(id for id, (u, v, _) in enumerate(case.edges) if u in vertices or v in vertices)}
    table = distances(case.graph, down)
    return {(s, t): table[s, t] for s in case.sources for t in case.targets if s not in vertices and t not in vertices}


def truth(pairs, mode):
    return max((distance for distance in pairs.values() if mode == "inf" or distance < math.inf), default=0)


def end_of(graph, start, path):
    for edge in path:
        u, v, _ = graph.edge(edge)
        assert start == u or (start == v and not graph.directed)
        start = v if start == u else u
    return start


@given(cases(f=6, directed=None), modes)
def test_answers_are_the_truth(case, mode):
    oracle = fd.ExactOracle(case.graph, case.sources, case.targets, unreachable=mode)
    expected = [truth(pair_distances(case, failures), mode) for failures in case.scenarios]
    assert oracle.intact == truth(pair_distances(case, []), mode)
    assert [oracle.query(failures) for failures in case.scenarios] == expected
    assert oracle.query_many(case.scenarios).tolist() == expected
    assert pickle.loads(pickle.dumps(oracle)).query_many(case.scenarios).tolist() == expected


@given(cases(directed=None), modes, st.lists(st.integers(0, 8), max_size=3), st.sampled_from([0, 0.05, 0.5, 3]))
def test_failed_vertices_bounds_and_explanations(case, mode, vertices, tolerance):
    graph, vertices = case.graph, [vertex % case.n for vertex in vertices]
    oracle = fd.ExactOracle(graph, case.sources, case.targets, unreachable=mode)
    for failures in case.scenarios:
        pairs = pair_distances(case, failures, vertices)
        value = truth(pairs, mode)
        assert oracle.query(failures, vertices=vertices) == value
        lower, upper = oracle.bounds(failures, tolerance=tolerance, vertices=vertices)
        assert lower <= value <= upper <= (1 + tolerance) * lower

        story = oracle.explain(failures, vertices=vertices)
        assert (story.value, story.unreachable_pairs) == (value, list(pairs.values()).count(math.inf))
        if story.source is None:
            assert truth(pairs, "skip") == value == 0 and not any(map(math.isfinite, pairs.values()))
            continue
        assert pairs[story.source, story.target] == value
        assert story.intact_distance == distances(graph)[story.source, story.target]
        assert (story.path is None) == (value == math.inf)
        if story.path is not None:
            assert end_of(graph, story.source, story.path) == story.target
            assert sum(graph.edge(edge)[2] for edge in story.path) == value
            assert not set(story.path) & set(failures)


def test_geant(geant):
    oracle = fd.ExactOracle(geant)
    assert (oracle.intact, oracle.stretch, oracle.sensitivity, oracle.unreachable) == (5597.29, 1, None, "inf")
    assert oracle.query([("DE", "CY"), ("NL", "UK")]) == 7029.84
    cut = oracle.explain([("SE", "FI")])
    assert (cut.value, cut.path, cut.unreachable_pairs) == (math.inf, None, 72)
    assert "FI" in (cut.source, cut.target)
    assert fd.ExactOracle(geant, unreachable="skip").query([("SE", "FI")]) == 5597.29


def parse(text):
    edges = [(*ends.split("-"), float(length)) for ends, length in (edge.split(":") for edge in text.split())]
    return fd.Graph(edges)


@pytest.mark.parametrize(
    ("edges", "sides", "answers"),
    [
        ("a-b:100 b-c:100", (None, None), {(): 200}),
        ("s-a:0.1 a-t:0.2 s-t:0.3", (["s"], ["t"]), {(): 0.3, (2,): 0.3}),
        ("a-b:0 b-c:0 a-c:0 c-d:4", (None, None), {(): 4, (2,): 4, (1, 2): math.inf}),
        ("a-b:3 a-b:8", (None, None), {(): 3, (0,): 8, (1,): 3, (0, 1): math.inf}),
        ("a-b:inf a-b:8 a-a:1", (None, None), {(): 8, (0, 2): 8, (1,): math.inf}),
        ("a-b:1e-9 b-c:1e12 a-b:3e-9", (["a"], ["b"]), {(): 1e-9, (0,): 3e-9}),
        ("a-b:9007199254740991 b-c:1", (None, None), {(): 2**53}),
        ("1-0:2 2-1:1 3-2:4 4-0:2 5-4:2 6-2:4 0-3:4 3-4:1", (["4"], ["5", "6"]), {(1, 5): math.inf}),
    ],
)
def test_cases_that_are_easy_to_get_wrong(edges, sides, answers):
    oracle = fd.ExactOracle(parse(edges), *sides)
    assert {failures: oracle.query(failures) for failures in answers} == answers


def test_several_components_and_lone_vertices():
    graph = fd.Graph([("a", "b", 1), ("c", "d", 1)], vertices=["e"])
    assert fd.ExactOracle(graph).intact == math.inf
    assert fd.ExactOracle(graph).query(vertices=["c", "d", "e"]) == 1
    assert fd.ExactOracle(graph, ["a"], ["b"]).intact == fd.ExactOracle(graph, unreachable="skip").intact == 1
    assert fd.ExactOracle(graph, ["a"], ["e"], unreachable="skip").explain().source is None
    assert fd.ExactOracle(fd.Graph([], vertices=["only"])).query() == 0


@pytest.mark.parametrize("spread", [1, 21])
def test_lengths_that_are_no_decimals_are_never_answered_too_low(spread):
    generator = np.random.default_rng(0)
    graph = grid(5, 5, lambda count: 10.0 ** generator.uniform(-9, spread - 9, count))
    for failures in generator.integers(0, graph.n_edges, (20, 2)).tolist():
        table = distances(graph, failures)
        for target in (1, 24):
            answer = fd.ExactOracle(graph, [0], [target]).query(failures)
            assert table[0, target] * (1 - 1e-15) <= answer <= table[0, target] * (1 + 1e-9)


def test_results_depend_on_neither_threads_nor_order_nor_memory():
    graph = grid(30, 30, lambda count: np.random.default_rng(1).integers(1, 4, count))
    oracle, lean = fd.ExactOracle(graph, threads=1), fd.ExactOracle(graph, max_memory=900_000)
    scenarios = np.random.default_rng(2).choice(oracle.explain().path, (400, 4))
    answers = oracle.query_many(scenarios, threads=1)
    assert len(set(answers)) > 2 and lean.nbytes < 900_000 < oracle.nbytes
    assert (oracle.query_many(scenarios[::-1], threads=3)[::-1] == answers).all()
    assert (lean.query_many(scenarios) == answers).all()
    other = fd.ExactOracle(graph, threads=3)
    assert [other.explain(row) for row in scenarios[:50]] == [oracle.explain(row) for row in scenarios[49::-1]][::-1]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda g: fd.ExactOracle(fd.Graph([])), fd.GraphError, "no vertices"),
        (lambda g: fd.ExactOracle(g, []), fd.GraphError, "sources is empty"),
        (lambda g: fd.ExactOracle(g, "DE"), fd.GraphError, r"write \['DE'\]"),
        (lambda g: fd.ExactOracle(fd.Graph([(10, 20, 1), (20, 70, 2)]), [5]), fd.GraphError, "no vertex 5"),
        (lambda g: fd.ExactOracle(g, unreachable="drop"), fd.GraphError, "'inf', 'skip'"),
        (lambda g: fd.ExactOracle(g, max_memory=100), fd.ResourceError, "max_memory leaves 100 bytes"),
        (lambda g: fd.ExactOracle(g, threads=0), fd.GraphError, "threads"),
        (lambda g: fd.ExactOracle([("a", "b")]), fd.GraphError, "ftdiam.Graph"),
        (lambda g: fd.ExactOracle(g).query([58]), fd.QueryError, "no edge 58"),
        (lambda g: fd.ExactOracle(g).query(vertices=["XX"]), fd.QueryError, "no vertex 'XX'"),
        (lambda g: fd.ExactOracle(g).query(vertices="DE"), fd.QueryError, r"write \['DE'\]"),
        (lambda g: fd.ExactOracle(g).bounds(tolerance=-1), fd.QueryError, "tolerance"),
        (lambda g: fd.ExactOracle(g).bounds(tolerance=math.nan), fd.QueryError, "tolerance"),
        (lambda g: fd.ExactOracle(g).bounds(tolerance="1%"), fd.QueryError, "tolerance"),
    ],
)
def test_bad_input_names_its_cause(geant, call, error, message):
    with pytest.raises(error, match=message):
        call(geant)


def by_scipy(graph, sources, targets, failures, vertices, mode):
    tails, heads, lengths = graph.to_arrays()
    alive = ~(np.isin(np.arange(graph.n_edges), failures) | np.isin(tails, vertices) | np.isin(heads, vertices))
    order = np.flatnonzero(alive)[np.argsort(lengths[alive], kind="stable")]
    order = order[np.unique(tails[order] * graph.n_vertices + heads[order], return_index=True)[1]]
    matrix = csr_array((lengths[order], (tails[order], heads[order])), shape=(graph.n_vertices,) * 2)
    table = dijkstra(matrix, graph.directed, np.setdiff1d(sources, vertices))[:, np.setdiff1d(targets, vertices)]
    return table.max() if mode == "inf" else table[np.isfinite(table)].max(initial=0)


@pytest.mark.parametrize(
    ("file", "options", "count", "mode", "rounds"),
    [
        ("isp/topohub/sndlib-germany50.json", {}, None, "inf", 150),
        ("isp/topohub/topozoo-TataNld.json", {}, None, "skip", 150),
        ("isp/topohub/caida-7018.json", {}, None, "inf", 15),
        ("isp/topology-zoo/Kdl.gml", {}, None, "skip", 12),
        ("power/power.graph", {}, 60, "inf", 24),
        ("road/osmnx/piedmont.graphml", {}, None, "skip", 45),
        ("road/dimacs/rome99.gr", {}, 60, "inf", 30),
        ("road/cedge/cal.cedge", {"source": 1, "target": 2, "weight": 3}, 20, "inf", 24),
        ("smallworld/p2p-Gnutella08.txt", {"directed": True}, 100, "skip", 15),
        ("road/dimacs/USA-road-d.NY.gr.gz", {"directed": False}, 4, "inf", 6),
    ],
)
def test_real_networks_under_failures_on_their_routes(data, file, options, count, mode, rounds):
    read = fd.read(data / file, **options)
    graph = fd.Graph.from_arrays(*read.to_arrays(), n_vertices=read.n_vertices, directed=read.directed)
    draw, everything = random.Random(0), list(range(graph.n_vertices))
    sources, targets = (draw.sample(everything, count) if count else everything for _ in range(2))
    oracle, bridges = fd.ExactOracle(graph, sources, targets, unreachable=mode), set(graph.bridges())
    other_routes = fd.ExactOracle(graph, draw.sample(sources, 3), draw.sample(targets, 3), unreachable="skip")
    routes = [[edge for edge in each.explain().path if edge not in bridges] for each in (oracle, other_routes)]
    answers = set()
    for round in range(rounds):
        failures = draw.choices(routes[round % 3 // 2] or routes[0], k=draw.randint(1, 4))
        vertices = [graph.edge(failures.pop())[1]] if round % 4 == 3 else []
        answer = oracle.query(failures, vertices=vertices)
        assert answer == pytest.approx(by_scipy(graph, sources, targets, failures, vertices, mode), rel=1e-9)
        answers.add(answer)
    assert len(answers) > 1
