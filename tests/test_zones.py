"""TNTP zones are ends of routes and are never passed through."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ftdiam as fd
from brute import cases, largest
from reading import edges_of, read_text


def tntp(n, zones, edges, **options):
    rows = "".join(f"{u} {v} 0 {length} ;\n" for u, v, length in edges)
    header = f"<NUMBER OF NODES> {n}\n<FIRST THRU NODE> {zones + 1}\n<NUMBER OF LINKS> {len(edges)}\n"
    return read_text(header + rows, **options)


def distances(n, zones, edges, failures=()):
    """Floyd and Warshall, with no zone as a middle vertex."""
    table = np.where(np.eye(n), 0, np.inf)
    for id, (u, v, length) in enumerate(edges):
        if id not in failures:
            table[u - 1, v - 1] = min(table[u - 1, v - 1], length)
    for middle in range(zones, n):
        table = np.minimum(table, table[:, [middle]] + table[[middle], :])
    return table


@given(cases(directed=True), st.integers(1, 3))
def test_answers_follow_the_rule_and_the_graph_is_the_files(case, zones):
    zones, edges = min(zones, case.n), [(u + 1, v + 1, length) for u, v, length in case.edges]
    graph = tntp(case.n, zones, edges)
    assert (graph.n_vertices, graph.labels, edges_of(graph)) == (case.n, range(1, case.n + 1), edges)
    assert [(u + 1, v + 1, length) for u, v, length in zip(*graph.to_arrays(), strict=True)] == edges
    for u in graph.labels:
        assert graph.incident_edges(u) == [id for id, edge in enumerate(edges) if u in edge[:2]]
        assert graph.edge_ids(u, 1) == [id for id, edge in enumerate(edges) if edge[:2] == (u, 1)]

    sources, targets = ([index + 1 for index in side] for side in (case.sources, case.targets))
    forward, backward = fd.ExactOracle(graph, sources, targets), fd.ExactOracle(graph.reversed(), targets, sources)
    everyone = fd.ExactOracle(graph, unreachable="skip")
    for failures in case.scenarios:
        table = distances(case.n, zones, edges, failures)
        assert forward.query(failures) == backward.query(failures) == largest(table, case.sources, case.targets)
        story = everyone.explain(failures)
        assert story.value == table[np.isfinite(table)].max() == table[story.source - 1, story.target - 1]
        assert story.unreachable_pairs == np.isinf(table).sum()
        assert sum(graph.edge(id)[2] for id in story.path) == story.value
        assert fd.testing.st_diameter(graph, sources, targets, failures) == forward.query(failures)

    table = distances(case.n, zones, edges, graph.incident_edges(1))
    left = ([index for index in side if index] for side in (case.sources, case.targets))
    assert forward.query(vertices=[1]) == largest(table, *left)


EDGES = [(2, 1, 1), (1, 3, 1), (2, 3, 9), (3, 2, 9), (4, 1, 1)]


def test_zones_survive_saving_and_pickling(tmp_path):
    graph = tntp(4, 1, EDGES)
    oracle = fd.ExactOracle(graph, [2], [1, 3])
    oracle.save(tmp_path / "zones")
    for copy in (fd.load(tmp_path / "zones"), pickle.loads(pickle.dumps(oracle))):
        assert (copy.query(), copy.query([(2, 1)]), edges_of(copy.graph)) == (9, math.inf, EDGES)
        assert fd.ExactOracle(copy.graph, [2], [3]).intact == 9


def test_the_largest_component_is_connected_under_the_rule():
    component = tntp(4, 1, EDGES).largest_component()
    assert (component.labels, edges_of(component)) == ([1, 2, 3], EDGES[:4])
    assert fd.ExactOracle(component).intact == 10


def test_what_has_no_meaning_is_refused():
    with pytest.raises(fd.FormatError, match="only a directed graph"):
        tntp(4, 1, EDGES, directed=False)
    for reduction in (fd.DiameterOracle, fd.SingleSourceDiameterOracle):
        with pytest.raises(fd.GraphError, match="zones"):
            reduction(tntp(4, 1, EDGES), f=1)
    with pytest.raises(fd.QueryError, match="no edge 5"):
        tntp(4, 1, EDGES).edge(5)


def test_anaheim(data):
    graph = fd.read(data / "formats/tntp/Anaheim_net.tntp")
    theirs, zones = graph.to_networkx(), range(1, 39)
    assert [label for label, is_zone in theirs.nodes(data="zone") if is_zone] == list(zones)

    def farthest(source):
        def length(u, _, edge):
            return edge["weight"] if u == source or u not in zones else None

        return max(map(nx.single_source_dijkstra_path_length(theirs, source, weight=length).get, zones))

    assert fd.ExactOracle(graph, zones, zones).intact == max(map(farthest, zones))
