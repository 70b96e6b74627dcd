import math
import pickle

import numpy as np
import pytest
from hypothesis import given

import ftdiam as fd
from brute import cases, distances


def test_ids_are_positions_and_everything_is_kept():
    edges = [("a", "b", 3), ("b", "a", 8), ("c", "c", 1), ("b", (1, 2), 0), ("a", "c", math.inf)]
    graph = fd.Graph(iter(edges), vertices=["lone", "c"])
    assert graph.labels == ["lone", "c", "a", "b", (1, 2)]
    assert (graph.n_vertices, graph.n_edges, graph.directed, graph.index((1, 2))) == (5, 5, False, 4)
    assert [graph.edge(id) for id in range(5)] == edges
    assert (graph.edge_ids("a", "b"), graph.edge_ids("c", "c"), graph.edge_ids("lone", "a")) == ([0, 1], [2], [])
    assert (graph.incident_edges("c"), graph.incident_edges("lone")) == ([2, 4], [])
    assert [column.tolist() for column in graph.to_arrays()] == [
        [2, 3, 1, 3, 2],
        [3, 2, 1, 4, 1],
        [3, 8, 1, 0, math.inf],
    ]
    copy = pickle.loads(pickle.dumps(graph))
    assert copy.labels == graph.labels and [copy.edge(id) for id in range(5)] == edges


def test_directions():
    graph = fd.Graph([("a", "b"), ("b", "c", 2)], directed=True)
    assert (graph.edge_ids("a", "b"), graph.edge_ids("b", "a"), graph.edge(0)) == ([0], [], ("a", "b", 1))
    assert graph.reversed().edge(1) == ("c", "b", 2)
    with pytest.raises(fd.QueryError, match="no edge from 'b' to 'a'; the other way round: id 0"):
        fd.ExactOracle(graph).query([("b", "a")])


@pytest.mark.parametrize("dtype", ["i1", "u1", ">i2", "u4", "i8", "u8", "f2", "f4", ">f8"])
def test_arrays_of_any_type_and_stride_are_copied(dtype):
    table = np.array([[0, 1, 5], [9, 9, 9], [1, 3, 7]], dtype)
    graph = fd.Graph.from_arrays(*table[::-2].T)
    table[:] = 0
    assert graph.labels == range(4) and [graph.edge(0), graph.edge(1)] == [(1, 3, 7), (0, 1, 5)]


def test_lengths_as_text_and_beyond_floats():
    assert fd.ExactOracle(fd.Graph([("a", "b", "10"), ("b", "c", "9")])).intact == 19
    assert fd.Graph([("a", "b", 2**53 + 1)]).edge(0)[2] == 2**53 + 2
    assert fd.Graph.from_arrays([0], [1], [2**53 + 1]).edge(0)[2] == 2**53 + 2
    assert fd.Graph.from_arrays([], [], n_vertices=3).n_vertices == 3


@given(cases(directed=None))
def test_components_and_bridges(case):
    graph = case.graph
    reaches = np.isfinite(distances(graph))
    largest = max((np.flatnonzero(row).tolist() for row in reaches & reaches.T), key=len)
    component = graph.largest_component()
    assert component.labels == largest
    kept = [edge for edge in case.edges if edge[0] in largest and edge[1] in largest]
    assert [component.edge(id) for id in range(component.n_edges)] == kept

    undirected = fd.Graph(case.edges, vertices=range(case.n))
    usable = [(id, u, v) for id, (u, v, length) in enumerate(case.edges) if length < math.inf]
    assert graph.bridges() == [id for id, u, v in usable if distances(undirected, [id])[u, v] == math.inf]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fd.Graph([("s", "a", 1), ("a", "t", -2)]), r"edge 1 \('a', 't'\) has length -2"),
        (lambda: fd.Graph([("a", "t", math.nan)]), r"edge 0 \('a', 't'\) has length nan"),
        (lambda: fd.Graph([("a", "a", -math.inf)]), "has length -inf"),
        (lambda: fd.Graph([("a", "b", "ten")]), r"edge 0 \('a', 'b'\) has length 'ten'"),
        (lambda: fd.Graph([("a", "b", None)]), "has length None"),
        (lambda: fd.Graph([("a", "b", {"weight": 2})]), "no number"),
        (lambda: fd.Graph([("a", "b", 1e-30), ("b", "c", 1e30)]), "orders of magnitude"),
        (lambda: fd.Graph(["ab"]), "edge 0 must be"),
        (lambda: fd.Graph([(1, 2, 3, 4)]), "edge 0 must be"),
        (lambda: fd.Graph([([1], 2)]), "not hashable"),
        (lambda: fd.Graph([(math.nan, 2)]), "NaN cannot be a label"),
        (lambda: fd.Graph({("a", "b"): 5}), "mapping"),
        (lambda: fd.Graph([("a", "b")], directed="no"), "True or False"),
        (lambda: fd.Graph.from_arrays([0, 1], [1]), "tails has 2, heads has 1"),
        (lambda: fd.Graph.from_arrays([0], [1], [1, 2]), "lengths has 2"),
        (lambda: fd.Graph.from_arrays([0], [-1]), r"heads\[0\] is -1"),
        (lambda: fd.Graph.from_arrays([0.5], [1]), r"tails\[0\] is 0.5"),
        (lambda: fd.Graph.from_arrays([0], [2**32 + 1]), r"heads\[0\] is 4294967297"),
        (lambda: fd.Graph.from_arrays([0], [3], n_vertices=3), r"range\(3\)"),
        (lambda: fd.Graph.from_arrays([[0]], [[1]]), "one-dimensional"),
        (lambda: fd.Graph.from_arrays(["a"], ["b"]), "vertex indices"),
        (lambda: fd.Graph.from_arrays([0], [1], [-1]), r"edge 0 \(0, 1\) has length -1"),
        (lambda: fd.example("arpanet"), "'geant', 'abilene'"),
    ],
)
def test_bad_graphs_name_their_cause(make, message):
    with pytest.raises(fd.GraphError, match=message):
        make()


@pytest.fixture(scope="module")
def oracle():
    return fd.ExactOracle(fd.Graph([("a", "b", 3), ("a", "b", 8), ("b", "c", 1), ("a", "c", 20)]))


@pytest.mark.parametrize(
    "failures",
    [
        [0, 2],
        (2, 0, 2),
        {0, ("c", "b")},
        iter([0, ["b", "c"]]),
        np.array([0, 2], np.uint8),
        [np.int64(0), 2],
        range(0, 3, 2),
    ],
)
def test_failures_come_in_any_form(oracle, failures):
    assert oracle.query(failures) == 28


@pytest.mark.parametrize(
    ("failures", "message"),
    [
        ([("a", "b")], "2 edges between 'a' and 'b'; name them by id: 0, 1"),
        ([("a", "a")], "no edge between 'a' and 'a'"),
        ([("a", "B")], "no vertex 'B'; did you mean 'b'"),
        (("b", "c"), r"for a single pair write \[\(u, v\)\]"),
        ([("b", "c", 0)], "by a key"),
        ([4], "no edge 4"),
        ([-1], "no edge -1"),
        ([2**70], "no edge 1180591620717411303424"),
        ([1.0], "not 1.0"),
        ([True], "not True"),
        (np.array([True, False]), "not True"),
        (3, r"write \[3\]"),
        ("bc", "iterable"),
        (None, "iterable"),
    ],
)
def test_bad_failures_name_their_cause(oracle, failures, message):
    with pytest.raises(fd.QueryError, match=message):
        oracle.query(failures)


def test_batches_come_as_arrays_or_lists(oracle):
    table = np.array([[0, 2], [-1, 0], [-1, -1]])
    for scenarios in (table, table.astype("i1"), np.asfortranarray(table), iter([[0, ("b", "c")], {0}, ()])):
        assert oracle.query_many(scenarios).tolist() == [28, 9, 4]
    assert oracle.query_many([]).shape == oracle.query_many(table[:0]).shape == (0,)
    assert oracle.query_many(table[:, :0]).tolist() == [4, 4, 4]


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        (np.array([[0], [-2]]), "scenario 1: there is no edge -2"),
        (np.array([[2**32]]), "no edge 4294967296"),
        (np.array([[2**64 - 1]], np.uint64), "no edge 18446744073709551615"),
        (np.array([0, 1]), "a row of edge ids"),
        (np.array([[0.0]]), "integer"),
        ([0, 1], r"scenario 0: .* write \[0\]"),
        ([[0], [("a", "b")]], "scenario 1: there are 2 edges"),
    ],
)
def test_bad_batches_name_their_cause(oracle, scenarios, message):
    with pytest.raises(fd.QueryError, match=message):
        oracle.query_many(scenarios)


def test_the_examples():
    geant, abilene = fd.example("geant"), fd.example("abilene")
    assert (geant.n_vertices, geant.n_edges, len(geant.bridges())) == (37, 58, 5)
    assert (abilene.n_vertices, abilene.n_edges, fd.ExactOracle(abilene).intact) == (11, 14, 4824.46)
    assert "New York" in abilene.labels
