"""The lower-bound family."""

import itertools

import numpy as np
import pytest

import ftdiam as fd
from ftdiam.generators import lower_bound


def is_edge_of_h(u, v):
    """The paper's table."""
    (one, i, j, *k), (other, x, y, *z) = sorted([u, v])
    return {
        "bb": (i == x) != (j == y),
        "cc": (i == x) != (j == y),
        "ab": i == x and z == [0],
        "bc": (i, j) == (x, y),
        "cd": j == y and k == [0],
    }.get(one + other, False)


@pytest.mark.parametrize("r", [2, 3, 4])
def test_without_set_bits_it_is_the_papers_graph_h(r):
    graph, sources, targets, failures = lower_bound(np.zeros((r, r, r)))
    assert (graph.n_vertices, graph.n_edges, len(failures)) == (6 * r**2, 10 * r**3 - 4 * r**2, r * (r - 1) ** 2)
    edges = {frozenset(graph.edge(id)[:2]) for id in range(graph.n_edges)}
    assert edges == {frozenset(pair) for pair in itertools.combinations(graph.labels, 2) if is_edge_of_h(*pair)}
    assert [sources, targets] == [[label for label in graph.labels if label[0] == name] for name in "ad"]


@pytest.mark.parametrize("r", [2, 3, 6])
def test_every_bit_is_read_back(r):
    bits = np.random.default_rng(r).integers(2, size=(r, r, r))
    graph, sources, targets, failures = lower_bound(bits)
    assert set(failures) == {(i, j, k) for i, j, k in np.ndindex(r, r, r) if i != j != k}
    expected = [3 if bits[index] else 5 for index in failures]
    for oracle in fd.ExactOracle(graph, sources, targets), fd.ExactOracle(graph):
        assert oracle.intact == 3
        assert oracle.query_many(list(failures.values())).tolist() == expected


@pytest.mark.parametrize(("count", "n"), [(0, 24), (2, 24), (3, 54), (36, 96), (100, 216)])
def test_a_flat_sequence_takes_the_smallest_graph(count, n):
    bits = np.random.default_rng(count).integers(2, size=count).tolist()
    family = lower_bound(bits)
    oracle = fd.ExactOracle(family.graph, family.sources, family.targets)
    assert (family.graph.n_vertices, list(family.failures)) == (n, list(range(count)))
    assert [oracle.query(edges) == 3 for edges in family.failures.values()] == bits


@pytest.mark.parametrize(
    ("bits", "message"),
    [
        (5, r"shape \(\)"),
        ([[0, 1], [1, 0]], r"shape \(2, 2\)"),
        (np.zeros((2, 2, 3)), r"shape \(2, 2, 3\)"),
        ([[[1]]], "at least 2"),
        ([[0], [0, 1]], "bit"),
        ([0, 2], "not 2"),
        ([0.5], "not 0.5"),
        (["1"], "not '1'"),
        ([None], "not None"),
    ],
)
def test_bad_bits_are_refused(bits, message):
    with pytest.raises(fd.GraphError, match=message):
        lower_bound(bits)
