"""Links: their names, their arcs, and what survives the ways in which a graph travels."""

import io
import itertools
import json
import math
import pickle

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute
import ftdiam as fd
from reading import edges_of, read_text

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

STREETS = """link_id,from,to,oneway,length,name,lanes
s7,a,b,no,2,High Street,2
s3,b,c,yes,3,Ramp,1
s9,a,c,-1,4,"Mill, Lane",1
s1,x,y,no,1,Island Road,
s2,c,b,no,9,Long Way,2
"""

# A row's position is its length, so that no two rows can be taken for the two arcs of one street.
tables = st.lists(
    st.tuples(st.integers(0, 4), st.integers(0, 4), st.sampled_from([0, 0, 1, -1])), min_size=2, max_size=8
)
SPELLINGS = {
    "oneway": lambda way, length: ["no", "yes", "-1"][way],
    "direction": lambda way, length: way,
    "reverse_cost": lambda way, length: -1 if way == 1 else length,
}


def truth(rows, labels, closed):
    """The diameter over connected pairs, straight from the rows."""
    table = np.where(np.eye(6), 0, np.inf)
    for length, (u, v, way) in enumerate(rows):
        for tail, head in [] if length in closed else [(u, v)] * (way >= 0) + [(v, u)] * (way <= 0):
            table[tail, head] = min(table[tail, head], length)
    for middle in range(6):
        table = np.minimum(table, table[:, [middle]] + table[[middle], :])
    return brute.largest(np.where(np.isinf(table), 0, table), labels, labels)


@given(tables, st.sampled_from(list(SPELLINGS)), st.booleans())
def test_rows_fail_whole_and_keep_their_direction(rows, column, as_frame):
    # With a two-way row that has no mirror, the table cannot be one that lists each street from both ends.
    rows = [*rows, (4, 5, 0), (5, 0, 1)]
    frame = pd.DataFrame(
        (f"r{at}", u, v, -1 if (column, way) == ("reverse_cost", -1) else at, SPELLINGS[column](way, at))
        for at, (u, v, way) in enumerate(rows)
    ).set_axis(["link_id", "source", "target", "cost", column], axis=1)
    graph = fd.Graph.from_pandas(frame) if as_frame else read_text(frame.to_csv(index=False))
    oracle = fd.ExactOracle(graph, unreachable="skip")
    assert list(graph.links()) == list(frame.link_id)
    for closed in itertools.combinations(range(len(rows)), 2):
        expected = truth(rows, graph.labels, closed)
        assert oracle.query([fd.Link(f"r{at}") for at in closed]) == oracle.query(closed) == expected
    swept = fd.sweep(oracle, 2).ranking
    assert len(swept) == math.comb(len(rows), 2)
    assert all(each.value == truth(rows, graph.labels, [int(name[1:]) for name in each.links]) for each in swept)


@given(brute.cases(directed=True), st.integers(1, 2), st.sampled_from([None, 1, 3]))
def test_a_sweep_by_link_equals_brute_force(case, k, top):
    mirrors = [(v, u, length) for u, v, length in case.edges[::2]]
    graph = fd.Graph(case.edges + mirrors, vertices=range(case.n), directed=True)
    links = list(graph.links().values())
    assert sorted(edge for link in links for edge in link) == list(range(graph.n_edges))
    assert all(graph.edge(link[0])[:2] == graph.edge(link[-1])[1::-1] for link in links if len(link) > 1)
    if len(links) < k:
        return
    closed = [set().union(*chosen) for chosen in itertools.combinations(links, k)]
    values = [brute.largest(brute.distances(graph, edges), case.sources, case.targets) for edges in closed]
    result = fd.sweep(fd.ExactOracle(graph, case.sources, case.targets), k, candidates="links", top=top)
    assert [each.value for each in result.ranking] == sorted(filter(math.isfinite, values), reverse=True)[:top]
    assert result.n_disconnecting == values.count(math.inf)


def test_a_two_way_row_gets_its_second_arc_after_all_rows():
    graph = read_text(STREETS)
    assert graph.links() == {"s7": [0, 5], "s3": [1], "s9": [2], "s1": [3, 6], "s2": [4, 7]}
    assert edges_of(graph)[2::3] == [("c", "a", 4), ("b", "a", 2)]
    oracle = fd.ExactOracle(graph, ["b"], ["a"])
    assert {oracle.query([way]) for way in (0, 5, ("a", "b"), ("b", "a"), fd.Link("s7"), fd.Link("b", "a"))} == {7}
    assert fd.dso.Search(graph).distance(1, 0, [0]) == 7
    assert fd.sweep(oracle).n_scenarios == 5


def test_a_table_without_one_way_rows_stays_undirected():
    for text in ("u,v,oneway\n1,2,no\n", "u,v,cost,reverse_cost\n1,2,3,3\n", "u,v,dir_flag\n1,2,1\n"):
        assert not read_text(text).directed


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("u,v,length,osmid\n1,2,5,70\n1,2,5,80\n2,1,5,80\n2,1,5,70\n", [[0, 3], [1, 2]]),
        ("u,v,length\n1,2,5\n1,2,6\n2,1,6\n2,1,5\n", [[0, 3], [1, 2]]),
        ("u,v,length\n1,2,5\n1,2,6\n2,1,7\n2,1,8\n2,1,9\n", [[0, 2], [1, 3], [4]]),
        ("u,v,length,oneway\n1,2,5,yes\n2,1,5,yes\n", [[0], [1]]),
    ],
)
def test_opposite_arcs_pair_off_by_way_then_length_then_order(text, links):
    assert list(read_text(text, directed=True).links().values()) == links


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target,Type\na,b,Directed\nb,c,Undirected\n",
        "from,to,directed\na,b,TRUE\nb,c,FALSE\n",
        '<graphml><graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/>'
        '<edge source="a" target="b" directed="true"/><edge source="b" target="c"/></graph></graphml>',
    ],
)
def test_other_ways_to_mix_directions(text):
    assert edges_of(read_text(text)) == [("a", "b", 1), ("b", "c", 1), ("c", "b", 1)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("id,u,v\n7,a,b\n007,b,c\n", ["7", "007"]),
        ("line_id,u,v\n7,a,b\n3,b,c\n", [7, 3]),
        ("id,u,v\n7,a,b\n7,b,c\n", ["a-b", "b-c"]),
        ("id,u,v\n7,a,b\n,a,b\n", ["a-b #0", "a-b #1"]),
        ("u,v,key\na,b,x\na,b,y\n", ["x", "y"]),
    ],
)
def test_a_link_has_the_inputs_id_if_those_tell_them_apart(text, names):
    assert list(read_text(text).links()) == names


def test_a_frames_named_index_names_the_links():
    frame = pd.DataFrame({"bus0": ["a", "b"], "bus1": ["b", "c"]}, index=pd.Index(["L9", "L2"], name="Line"))
    assert fd.Graph.from_pandas(frame).links() == {"L9": [0], "L2": [1]}


@pytest.mark.parametrize(
    ("link", "cause"),
    [(("s8",), "no link 's8'.*'s7'"), (("a", "x"), "no link between"), (("b", "c"), "2 links.*'s3', 's2'")],
)
def test_a_link_that_is_unknown_or_ambiguous(link, cause):
    with pytest.raises(fd.QueryError, match=cause):
        fd.ExactOracle(read_text(STREETS)).query([fd.Link(*link)])


def test_names_rows_and_attributes_survive(tmp_path):
    whole = read_text(STREETS)
    table = whole.to_pandas()
    assert list(table) == ["edge", "row", "link", "source", "target", "length", "link_id", "oneway", "name", "lanes"]
    assert table.iloc[2].tolist() == [2, 2, "s9", "c", "a", 4, "s9", "-1", "Mill, Lane", 1]

    part = whole.largest_component()
    fd.ExactOracle(part).save(tmp_path / "saved")
    expected = table[table.link != "s1"].reset_index(drop=True).assign(edge=range(6))
    for twin in part, fd.load(tmp_path / "saved").graph, pickle.loads(pickle.dumps(part)), part.reversed().reversed():
        pd.testing.assert_frame_equal(twin.to_pandas(), expected)
        assert twin.links() == {"s7": [0, 4], "s3": [1], "s9": [2], "s2": [3, 5]}
        assert fd.ExactOracle(twin, ["b"], ["a"]).query([0]) == 7
        with pytest.raises(fd.QueryError, match="not in this part"):
            fd.ExactOracle(twin).query([fd.Link("s1")])


def test_names_made_from_the_ends_survive_too():
    graph = fd.Graph([("x", "y"), ("a", "b"), ("a", "b"), ("b", "c"), ("c", "a")], directed=True)
    assert list(graph.reversed().largest_component().links()) == list(graph.links())[1:]


def test_a_librarys_attributes_keep_their_types(tmp_path):
    graph = fd.Graph.from_networkx(nx.Graph([(1, 2, {"osmid": [4, 5], "lit": True}), (2, 3, {"osmid": 6})]))
    fd.ExactOracle(graph).save(tmp_path / "saved")
    table = fd.load(tmp_path / "saved").graph.to_pandas()
    assert (table.osmid.tolist(), table.lit.tolist()) == ([[4, 5], 6], [True, None])


def test_links_serve_as_candidates_groups_and_keys():
    graph = fd.Graph([(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 1, 1), (0, 2, 5), (2, 0, 5)], directed=True)
    oracle, links = fd.ExactOracle(graph), graph.links()
    for candidates in ("links", links, list(map(fd.Link, links))):
        ranking = fd.sweep(oracle, candidates=candidates).ranking
        assert [(each.name, each.failures, each.value) for each in ranking[:1]] == [("0-1", (0, 1), 6)]
    ways = [(0.3, {"candidates": "links"}), (0.3, {"groups": links}), ({fd.Link(name): 0.3 for name in links}, {})]
    first, *others = (fd.simulate(oracle, p, samples=200, **options).values.tolist() for p, options in ways)
    assert others == [first, first] and set(first) == {2, 6, math.inf}


def test_exports_gain_their_columns_after_the_old_ones():
    nodes = [{"id": at, "name": name} for at, name in enumerate(["Ahr", "Lahn", "Sieg"])]
    edges = [{"id": f"L{u}", "source": u, "target": (u + 1) % 3, "length": u + 1} for u in range(3)]
    oracle = fd.ExactOracle(read_text(json.dumps({"nodes": nodes, "edges": edges})), [0], [1])
    (result := fd.sweep(oracle, top=1)).to_csv(text := io.StringIO())
    assert text.getvalue().splitlines() == [
        "value,name,failures,source,target,links,ends,source_name,target_name",
        "5.0,Ahr-Lahn,0,0,1,L0,0 -- 1,Ahr,Lahn",
    ]
    assert "Ahr-Lahn (link L0)" in repr(result)


@pytest.mark.parametrize(("header", "failures"), [("link", (1,)), ("ID", (1,)), ("edge", (0,))])
def test_a_lists_header_says_whether_it_holds_names_or_positions(header, failures, tmp_path):
    oracle = fd.ExactOracle(read_text("id,u,v\n1,a,b\n0,b,c\n2,c,a\n"))
    groups = pd.DataFrame({"group": ["duct"], header: [0]})
    groups.to_csv(tmp_path / "groups.csv", index=False)
    groups.to_excel(tmp_path / "groups.xlsx", index=False)
    for given_groups in groups, tmp_path / "groups.csv", tmp_path / "groups.xlsx":
        assert fd.sweep(oracle, candidates=given_groups).ranking[0].failures == failures


def test_a_workbook_with_several_tables_lists_its_sheets():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, length in ("Today", 1.5), ("Planned", 0.5):
        sheet = book.create_sheet(name)
        for row in ["Our links"], [], ["from", "to", "length"], ["a", "b", length]:
            sheet.append(row)
    book.save(file)
    with pytest.raises(fd.FormatError, match="sheets 'Today', 'Planned'; pick one with sheet="):
        read_text(file.getvalue())
    assert [read_text(file.getvalue(), sheet=sheet).edge(0)[2] for sheet in ("Today", 2)] == [1.5, 0.5]


@pytest.mark.parametrize(
    ("text", "way_in"),
    [
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n', "Pajek.*Read_Pajek"),
        ('<?xml version="1.0"?><gexf/>', "GEXF.*read_gexf"),
        ("digraph G {\n a -> b;\n}\n", "DOT.*read_dot"),
        ("# a\nb 2\n# b\nc 3\n", "LGL.*Read_Lgl"),
    ],
)
def test_a_format_that_is_known_but_not_read(text, way_in):
    with pytest.raises(fd.FormatError, match=way_in):
        read_text(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("u,v,in_service\n1,2,False\n", "'in_service' 'False', but routes use it"),
        ("u,v,length,unit\n1,2,3,km\n2,3,500,m\n", "both 'km' and 'm'"),
        ("u,v,Einbahn\n1,2,ja\n", "'Einbahn' is not used"),
    ],
)
def test_a_column_that_could_change_the_answer_is_named(text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read_text(text)


def test_a_roundabout_is_one_way_unless_it_says_otherwise():
    graph = read_text("u,v,junction,oneway\n1,2,roundabout,\n2,3,roundabout,no\n3,1,,\n")
    assert [len(edges) for edges in graph.links().values()] == [1, 2, 2]


@pytest.mark.parametrize(
    "text",
    [
        STREETS,
        "id,u,v,cost,reverse_cost\n10,1,2,1,1\n11,2,3,1,-1\n12,3,1,-1,4\n",
        "link_id,u,v,cost,reverse_cost\n1 100,1,2,1,7\n2 100,2,3,2,8\n",
        "id,u,v,oneway,length\n5,1,2,no,1\n6,2,3,no,2\n",
    ],
)
def test_the_table_of_a_graph_gives_that_graph_again(text):
    graph = read_text(text)
    for again in (fd.Graph.from_pandas(graph.to_pandas()), read_text(graph.to_pandas().to_csv(index=False))):
        assert (edges_of(again), again.links(), again.directed) == (edges_of(graph), graph.links(), graph.directed)


@pytest.mark.parametrize("zero", ["0.0E+00", "-0", "0,00", "0e-3"])
def test_a_zero_in_a_matrix_is_no_edge_however_it_is_written(zero):
    assert edges_of(read_text(f";A;B;C\nA;0;4;{zero}\nB;4;0;1\nC;{zero};1;0\n")) == [("A", "B", 4), ("B", "C", 1)]


def test_a_matrix_whose_labels_differ_in_case_is_no_list_of_edges():
    with pytest.raises(fd.FormatError, match="does not fit a matrix"):
        read_text(",a,b,c\nA,0,4,0\nB,4,0,1\nC,0,1,0\n")


def test_link_ids_that_pandas_wrote_as_floats_are_integers():
    assert read_text("id,u,v\n17.0,a,b\n4.0,b,c\n").links() == {17: [0], 4: [1]}


@pytest.mark.parametrize("options", [{"multi": False}, {"type": "Directed "}])
def test_gephis_edges_are_arcs_unless_it_says_otherwise(options):
    graph = {"options": options, "nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b"}]}
    assert read_text(json.dumps(graph)).directed
