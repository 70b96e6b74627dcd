"""Input that has a plausible wrong reading is refused, or read with a warning."""

from decimal import Decimal
from functools import partial
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ftdiam as fd
from ftdiam.cli import main
from reading import edges_of, read_text

ZONED = "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 2\n1 3 0 4 ;\n3 2 0 5 ;\n"


def test_text_that_is_one_vertex_id_and_another_name(tmp_path, capsys):
    ring = nx.Graph()
    ring.add_weighted_edges_from([(1, 2, 1), (2, 3, 100), (3, 4, 1), (4, 1, 1000)])
    nx.write_gml(ring, tmp_path / "ring.gml")

    def query(source, target):
        status = main(["query", str(tmp_path / "ring.gml"), "--sources", source, "--targets", target, "--json"])
        return status, "".join(capsys.readouterr())

    status, said = query("2", "3")
    assert status == 2 and "write id:2 or name:2" in said
    assert '"value": 100.0' in query("name:2", "name:3")[1]
    assert '"value": 1.0' in query("id:2", "id:3")[1]
    assert query("id:4", "0")[0] == query("name:0", "0")[0] == 2


def test_a_group_cell_left_empty(tmp_path, geant):
    (tmp_path / "groups.csv").write_text("group,source,target\nA,DE,CY\n,DE,IL\n")
    with pytest.raises(fd.FormatError, match="line 3: this row names no group"):
        fd.sweep(fd.ExactOracle(geant), candidates=tmp_path / "groups.csv")


def test_rows_that_nearly_all_have_a_mirror():
    rows = [("a", "b", 1), ("b", "a", 1), ("b", "c", 1), ("c", "b", 1), ("c", "a", 9)]
    frame = pd.DataFrame(rows, columns=["source", "target", "length"])
    for read in (lambda: read_text(frame.to_csv(index=False)), lambda: fd.Graph.from_pandas(frame)):
        with pytest.warns(UserWarning, match="leaves its twin standing"):
            assert edges_of(read()) == rows


def test_a_table_that_calls_itself_directed():
    text = "# Directed graph: x\n1 2\n"
    with pytest.warns(UserWarning, match="calls itself directed"):
        assert not read_text(text).directed
    assert read_text(text, directed=True).directed


def test_an_attribute_that_looks_like_a_length():
    gml = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 length_km 500 ] ]"
    for read in (lambda: read_text(gml), lambda: fd.Graph.from_networkx(nx.Graph([(1, 2, {"length_km": 500})]))):
        with pytest.warns(UserWarning, match="hops are counted.*length_km"):
            assert read().edge(0)[2] == 1


def test_a_data_frame_is_not_its_column_names(geant):
    with pytest.raises(fd.QueryError, match="column names"):
        fd.ExactOracle(geant).query(pd.DataFrame([["DE", "CY"]]))
    with pytest.raises(fd.GraphError, match="column names"):
        fd.ExactOracle(fd.Graph([(0, 1)]), pd.DataFrame([1]))


@pytest.mark.parametrize("length", [str(2**53 + 1), Decimal(2**53 + 1)])
def test_large_integers_in_any_form_round_up(length):
    assert fd.Graph([(0, 1, length)]).edge(0)[2] == 2**53 + 2


def test_the_halves_of_a_zone_stay_hidden():
    graph = read_text(ZONED)
    assert fd.dso.Search(graph).distance(0, 1) == fd.dso.TreeRepair(graph, 0).distances([1])[0] == 9
    oracle = fd.ExactOracle(graph, [1], [2])
    for ask in (lambda: oracle.query([2]), lambda: oracle.query_many(np.array([[2]]))):
        with pytest.raises(fd.QueryError, match="no edge 2: the graph has 2 edges"):
            ask()
    with pytest.warns(UserWarning, match="zone"):
        fd.Graph.from_networkx(graph.to_networkx())


def test_the_memory_limit_holds_for_a_saved_oracle(tmp_path, geant, capsys):
    fd.ExactOracle(geant).save(tmp_path / "geant.ftd")
    assert main(["query", str(tmp_path / "geant.ftd"), "--max-memory", "1K"]) == 2
    assert "needs about" in capsys.readouterr().err


def test_a_dso_that_cannot_answer_for_the_reversed_graph():
    graph = fd.Graph([(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 0, 50)], directed=True)

    def distance(graph, u, v, failures):
        return fd.dso.Search(graph).distance(u, v, failures)

    def build(all_pairs):
        return fd.SingleSourceDiameterOracle(graph, f=1, dso=fd.dso.single_source(all_pairs))

    forward_only = partial(distance, graph)
    for all_pairs in fd.dso.from_function(forward_only), SimpleNamespace(distance=forward_only, stretch=1):
        with pytest.raises(fd.DSOError, match="also needs a DSO on its reverse"):
            build(all_pairs)
    assert build(fd.dso.from_function(distance)).query([2]) >= fd.ExactOracle(graph).query([2]) == 51


@pytest.mark.parametrize("mask", [[True, False, False, True], np.array([True, False, False, True])])
def test_a_mask_is_no_list_of_labels(mask):
    for path in fd.Graph([(0, 1), (1, 2), (2, 3)]), fd.Graph.from_arrays([0, 1, 2], [1, 2, 3]):
        with pytest.raises(fd.GraphError, match="not a mask"):
            fd.ExactOracle(path, mask, mask)
    assert fd.ExactOracle(fd.Graph([(True, False, 7)]), mask, mask).intact == 7


def test_a_bare_pair_is_no_group(geant):
    oracle = fd.ExactOracle(geant)
    with pytest.raises(fd.QueryError, match="could be an edge or two vertices"):
        fd.sweep(oracle, candidates={"duct": ("DE", "CY")})
    edge, vertices = fd.sweep(oracle, candidates={"duct": [("DE", "CY")], "sites": ["DE", "CY"]}).ranking
    assert (edge.failures, vertices.vertices) == ((18,), ("DE", "CY"))
