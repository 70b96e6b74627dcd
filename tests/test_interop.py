"""Graphs from and to other libraries, against those libraries."""

import math
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx as rx
import scipy.sparse as sparse
from hypothesis import given, settings
from scipy.sparse.csgraph import shortest_path

import ftdiam as fd
from brute import cases, distances
from reading import edges_of


@settings(max_examples=60)
@given(cases(directed=None))
def test_every_library_gives_the_same_graph(case):
    tails, heads, lengths = ([edge[part] for edge in case.edges] for part in range(3))
    in_igraph = igraph.Graph(case.n, list(zip(tails, heads, strict=True)), case.directed, edge_attrs={"dist": lengths})
    in_rustworkx = rx.PyDiGraph() if case.directed else rx.PyGraph()
    in_rustworkx.add_nodes_from([None] * case.n)
    in_rustworkx.add_edges_from(case.edges)
    assert edges_of(fd.Graph.from_rustworkx(in_rustworkx)) == case.edges
    matrix = sparse.coo_array((np.array(lengths, float), np.array([tails, heads], int)), shape=(case.n, case.n))
    assert edges_of(fd.Graph.from_scipy(matrix, directed=True)) == case.edges
    frame = pd.DataFrame({"length": lengths, "to": heads, "from": tails})
    assert edges_of(fd.Graph.from_pandas(frame, directed=True)) == case.edges

    exported, truth = case.graph.to_networkx(), distances(case.graph)
    assert sorted(id for *_, id in exported.edges(data="id")) == list(range(len(case.edges)))
    np.testing.assert_array_equal(nx.floyd_warshall_numpy(exported), truth)
    for graph in (
        fd.Graph.from_networkx(exported),
        fd.Graph.from_igraph(in_igraph),
        fd.Graph.from_rustworkx(in_rustworkx),
        fd.Graph.from_scipy(matrix, directed=case.directed),
    ):
        assert (graph.directed, graph.labels) == (case.directed, range(case.n))
        np.testing.assert_array_equal(distances(graph), truth)


def test_multigraph_keys_name_edges():
    theirs = nx.MultiGraph([("a", "b", "fibre", {"cost": 3}), ("a", "b", "radio", {"cost": 8})])
    graph = fd.Graph.from_networkx(theirs)
    assert fd.testing.st_diameter(graph, failures=[("b", "a", "fibre")]) == 8
    assert list(graph.to_networkx().edges(keys=True)) == list(theirs.edges(keys=True))


def test_lengths_from_networkx():
    def lengths(first, second, **options):
        return [e[2] for e in edges_of(fd.Graph.from_networkx(nx.Graph([(0, 1, first), (1, 2, second)]), **options))]

    assert lengths({"Length": "10"}, {"Length": "9"}) == [10, 9]
    assert lengths({"colour": 5}, {}) == lengths({"weight": 5}, {}, weight=None) == [1, 1]
    assert lengths({"t": 5}, {}, weight=lambda u, v, data: data.get("t")) == [5, math.inf]
    for first, second, options, cause in [
        ({"length": 1}, {"length": 1}, {"weight": "lenght"}, "'lenght'; there are 'length'"),
        ({"length": 1}, {"weight": 1}, {}, "several.*'length', 'weight'"),
        ({"length": 1}, {}, {}, r"edge 1 \(1, 2\) has no 'length'"),
        ({"length": 1}, {"length": "ten"}, {}, r"edge 1 \(1, 2\) has length 'ten'"),
        ({"length": -2}, {"length": 1}, {}, r"edge 0 \(0, 1\) has length -2"),
        ({"length": math.nan}, {"length": 1}, {}, "edge 0.*nan"),
        ({}, {}, {"weight": "geo"}, "vertex 0 has none"),
    ]:
        with pytest.raises(fd.GraphError, match=cause):
            lengths(first, second, **options)


def test_names_and_places_go_both_ways(geant):
    theirs = nx.Graph([(1, 2)])
    theirs.add_nodes_from([(1, {"label": "Quito", "x": 0, "y": 0}), (2, {"pos": (90, 0)})])
    graph = fd.Graph.from_networkx(theirs, weight="geo")
    assert (graph.index("Quito"), graph.edge(0)[2]) == (0, pytest.approx(math.pi / 2 * 6371.0088))
    assert graph.to_networkx().nodes[1] == {"name": "Quito", "pos": (0, 0)}
    assert nx.diameter(geant.to_networkx(), weight="weight") == pytest.approx(5597.29)


def test_igraph_names():
    theirs = igraph.Graph.TupleList([("a", "b", 2), ("b", "c", 3)], weights=True)
    assert edges_of(fd.Graph.from_igraph(theirs)) == [("a", "b", 2), ("b", "c", 3)]
    theirs.vs["name"] = ["a", "b", "b"]
    graph = fd.Graph.from_igraph(theirs)
    assert (graph.labels, graph.index("a")) == ([0, 1, 2], 0)


def test_rustworkx_with_removed_nodes():
    theirs = rx.PyGraph()
    theirs.add_nodes_from([{"name": name} for name in "xabc"])
    theirs.add_edges_from([(0, 1, {"cost": 9}), (1, 2, {"cost": 2}), (2, 3, {"cost": 3})])
    theirs.remove_node(0)
    graph = fd.Graph.from_rustworkx(theirs)
    assert (edges_of(graph), graph.edge_ids("b", "c")) == ([(1, 2, 2), (2, 3, 3)], [1])
    for index, name in zip([1, 2, 3], "abc", strict=True):
        theirs[index] = name
    assert edges_of(fd.Graph.from_rustworkx(theirs, lambda data: 2 * data["cost"])) == [("a", "b", 4), ("b", "c", 6)]


def test_repeats_and_zeros_of_a_matrix_are_edges():
    matrix = sparse.coo_matrix(([1, 2, 0], ([0, 0, 1], [1, 1, 2])), shape=(4, 4))
    for directed in (None, True, False):
        assert edges_of(fd.Graph.from_scipy(matrix, directed=directed)) == [(0, 1, 1), (0, 1, 2), (1, 2, 0)]
    assert fd.Graph.from_scipy(matrix).directed and matrix.nnz == 3


@pytest.mark.parametrize("format", ["csr", "csc", "coo", "lil", "dok", "dia"])
def test_a_symmetric_matrix_has_one_edge_for_two_entries(format):
    matrix = sparse.csr_array(np.array([[0, 2.5, 0], [2.5, 0, 4], [0, 4, 0]])).asformat(format)
    graph = fd.Graph.from_scipy(matrix)
    assert (graph.directed, graph.n_edges) == (False, 2)
    np.testing.assert_array_equal(distances(graph), shortest_path(matrix.tocsr()))


def test_frames():
    frame = pd.DataFrame({"id": [7, 8], "x": ["a", "b"], "y": pd.Categorical(["b", "c"]), "km": ["10", "9"]})
    edges = [("a", "b", 10), ("b", "c", 9)]
    assert edges_of(fd.Graph.from_pandas(frame, source="x", target="y", weight="km")) == edges
    assert edges_of(fd.Graph.from_pandas(frame, source=1, target=2, weight=3)) == edges
    mirrored = pd.DataFrame({"u": pd.array([5, 2**60 + 1], "Int64"), "v": [2**60 + 1, 5], "Weight": [3, 3]})
    assert edges_of(fd.Graph.from_pandas(mirrored)) == [(5, 2**60 + 1, 3)]
    with pytest.warns(UserWarning, match="hops are counted.*'km'"):
        assert edges_of(fd.Graph.from_pandas(pd.DataFrame({"u": [1], "v": [2], "km": [5]}))) == [(1, 2, 1)]


def frame(**columns):
    return fd.Graph.from_pandas(pd.DataFrame(columns))


@pytest.mark.parametrize(
    ("convert", "cause"),
    [
        (lambda: frame(id=[0], p=[1], q=[2]), "cannot tell the two ends"),
        (lambda: frame(u=[1, None], v=[2, 3]), "edge 1 .* has no 'u'"),
        (lambda: frame(u=[1, 2], v=[2, 3], cost=[1, None]), r"edge 1 \(2, 3\) has no 'cost'"),
        (lambda: frame(u=[1, 2], v=["2", "2_b"]), "one vertex or two"),
        (lambda: frame(u=[1], v=[2], cost=pd.to_timedelta([1], "s")), "unit of time"),
        (lambda: frame(u=[[1]], v=[2]), "not hashable"),
        (lambda: fd.Graph.from_scipy(np.eye(2)), "dense"),
        (lambda: fd.Graph.from_scipy(sparse.eye(2, 3)), "square"),
        (lambda: fd.Graph.from_scipy(sparse.bsr_array(np.eye(2), blocksize=(2, 2))), "BSR"),
        (lambda: fd.Graph.from_scipy(-sparse.eye(2)), "length -1"),
        (lambda: fd.Graph.from_networkx(igraph.Graph()), "expected a NetworkX graph"),
        (lambda: fd.Graph.from_igraph(nx.Graph()), "expected an igraph graph"),
        (lambda: fd.Graph.from_rustworkx([]), "expected a rustworkx graph"),
        (lambda: fd.Graph.from_pandas({}), "expected a pandas DataFrame"),
    ],
)
def test_refused(convert, cause):
    with pytest.raises(fd.GraphError, match=cause):
        convert()


def test_no_library_is_imported_before_it_is_used():
    code = "import sys, ftdiam.cli; print({'networkx', 'scipy', 'pandas', 'igraph', 'rustworkx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
