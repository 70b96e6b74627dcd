"""Every format against the libraries that write it, and against the corners of its specification."""

import bz2
import gzip
import io
import json
import lzma
import math
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import ftdiam as fd
from brute import cases
from reading import edges_of, read_text


def written(write, graph, **options):
    file = io.BytesIO()
    write(graph, file, **options)
    return file.getvalue()


def unordered(edges, directed):
    return Counter(((u, v) if directed else frozenset((u, v)), length) for u, v, length in edges)


NETWORKX_WRITERS = {
    "gml": lambda g: written(nx.write_gml, g),
    "graphml": lambda g: written(nx.write_graphml_xml, g),
    "json": lambda g: json.dumps(nx.node_link_data(g, edges="edges")),
    "d3": lambda g: json.dumps(nx.node_link_data(g, edges="links"), indent=1, sort_keys=True),
}


@pytest.mark.parametrize("writer", NETWORKX_WRITERS)
@settings(max_examples=40)
@given(cases(directed=None))
def test_what_networkx_writes_comes_back(writer, case):
    theirs = nx.MultiDiGraph() if case.directed else nx.MultiGraph()
    theirs.add_nodes_from(range(case.n))
    theirs.add_weighted_edges_from((u, v, float(length)) for u, v, length in case.edges)
    ours = read_text(NETWORKX_WRITERS[writer](theirs))
    assert (ours.directed, ours.labels) == (case.directed, range(case.n))
    assert edges_of(ours) == list(theirs.edges(data="weight"))
    for id, edge in enumerate(theirs.edges(keys=True)):
        assert ours._failure_ids([edge]) == [id]


@settings(max_examples=60)
@given(cases(directed=None))
def test_numbered_formats_come_back(case):
    edges = [(u + 1, v + 1, length) for u, v, length in case.edges]
    rows = "".join(f"{u} {v} {length}\n" for u, v, length in edges)
    texts = [
        f"c hello\np sp {case.n} {len(edges)}\n" + "".join(f"a {row}\n" for row in rows.splitlines()),
        f"%%MatrixMarket matrix coordinate real general\n% hello\n{case.n} {case.n} {len(edges)}\n{rows}",
        f"<NUMBER OF NODES> {case.n}\n<NUMBER OF LINKS> {len(edges)}\n<END OF METADATA>\n"
        + "".join(f"\t{u}\t{v}\t9\t{length}\t;\n" for u, v, length in edges),
    ]
    for text in texts:
        graph = read_text(text)
        assert (graph.directed, graph.labels, edges_of(graph)) == (True, range(1, case.n + 1), edges)

    links = [edge for edge in edges if edge[0] != edge[1]]
    both = links + [(v, u, length) for u, v, length in links]
    lines = ["7 8 " + " ".join(f"{v} {length}" for u, v, length in both if u == w) for w in range(1, case.n + 1)]
    graph = read_text("\n".join([f"{case.n} {len(links)} 011 2", *lines]), format="metis")
    assert unordered(edges_of(graph), False) == unordered(links, False)


@given(cases(directed=True))
def test_opposite_arcs_of_equal_length_pair_off(case):
    text = f"p sp {case.n} {len(case.edges)}\n" + "".join(f"a {u + 1} {v + 1} {w}\n" for u, v, w in case.edges)
    expected, waiting = [], Counter()
    for u, v, length in case.edges:
        if u != v and waiting[v, u, length]:
            waiting[v, u, length] -= 1
        else:
            waiting[u, v, length] += 1
            expected.append((u + 1, v + 1, length))
    assert edges_of(read_text(text, directed=False)) == expected


def test_arcs_that_differ_by_rounding_pair_off_at_the_longer():
    assert edges_of(read_text(f"p sp 2 2\na 1 2 0.3\na 2 1 {0.1 + 0.2}", directed=False)) == [(1, 2, 0.1 + 0.2)]
    assert read_text("p sp 2 2\na 1 2 0.3\na 2 1 0.3000001", directed=False).n_edges == 2


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_what_scipy_writes(symmetry):
    dense = np.array([[0, 2.5, 0], [2.5, 1, 4], [0, 4, 0]])
    file = io.BytesIO()
    scipy.io.mmwrite(file, scipy.sparse.coo_matrix(dense), symmetry=symmetry)
    graph = read_text(file.getvalue())
    assert (graph.directed, graph.n_edges) == ((True, 5) if symmetry == "general" else (False, 3))
    assert all(dense[u - 1, v - 1] == length for u, v, length in edges_of(graph))


@pytest.mark.parametrize("format", ["gml", "graphml", "ncol"])
def test_what_igraph_writes(format, tmp_path):
    edges = [("Bonn" if format == "ncol" else "Köln", "A&B", 1.5), ("A&B", "Ulm", 2)]
    igraph.Graph.TupleList(edges, weights=True).write(str(tmp_path / "g"), format=format)
    graph = fd.read(tmp_path / "g")
    assert [graph.edge(*graph.edge_ids(u, v))[2] for u, v, _ in edges] == [1.5, 2]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_compression(pack, tmp_path):
    path = tmp_path / "net.csv"
    path.write_bytes(pack(b"a,b,1\n") + pack("b,é,2\n".encode()))
    assert edges_of(fd.read(path)) == edges_of(fd.read(path, encoding="utf-8")) == [("a", "b", 1), ("b", "é", 2)]
    path.write_bytes(pack(b"a,b,1\n" * 1000)[:-6])
    with pytest.raises(fd.FormatError, match=r"net\.csv.*damaged or cut short"):
        fd.read(path)


def graphml(body, keys="", default="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{default}"><node id="a"/><node id="b"/>{body}</graph></graphml>'


def gml(edge):
    return f"graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 {edge} ] ]"


KEY = '<key id="d" for="edge" attr.name="Length" attr.type="string"><default>7</default></key>'
AB = '<edge source="a" target="b"'

READABLE = [
    ("p tw 3 2\n1 2\nc between\n2 3", {}, False, [(1, 2, 1), (2, 3, 1)]),
    ("p edge 3 2\ne 1 2\ne 2 1", {}, False, [(1, 2, 1)]),
    ("p sp 2 1\na 1 2 -5", {"weight": None}, True, [(1, 2, 1)]),
    ("p sp 2 1\na 1 2 9007199254740993", {}, True, [(1, 2, 2**53 + 2)]),
    ("p tw 2 1\n1 2", {"directed": True}, True, [(1, 2, 1), (2, 1, 1)]),
    ("% METIS\n4 2\n2\n1 4\n\n2\n", {}, False, [(1, 2, 1), (2, 4, 1)]),
    ("3 3\n2 3\n1 3\n1 2", {"name": "t.graph"}, False, [(1, 2, 1), (1, 3, 1), (2, 3, 1)]),
    ("3 3\n2 3\n1 3\n1 2", {"name": "t.txt"}, False, [(3, 3, 1), (2, 3, 1), (1, 3, 1), (1, 2, 1)]),
    ("1 2\n2 3", {"name": "t.graph"}, False, [(1, 2, 1), (2, 3, 1)]),
    ("2 1 100\n9 2\n9 1", {"name": "t.graph"}, False, [(1, 2, 1)]),
    ("p q 5\nq c 2", {"name": "t.gr"}, False, [("p", "q", 5), ("q", "c", 2)]),
    ("%%MatrixMarket matrix coordinate integer general\n2 2 3\n1 2 1\n1 2 2\n2 1 0", {}, True,
     [(1, 2, 1), (1, 2, 2), (2, 1, 0)]),
    ("%%MatrixMarket MATRIX coordinate pattern symmetric\n2 2 2\n2 1\n1 2", {}, False, [(2, 1, 1)]),
    (gml("] edge [ source 1 target 2"), {}, False, [(1, 2, 1), (1, 2, 1)]),
    (gml('weight "10" graphics [ weight 3 ]'), {"directed": True}, True, [(1, 2, 10)]),
    (gml("Cost 2 length 3"), {"weight": "cost"}, False, [(1, 2, 2)]),
    ('Creator "x"\n# note\ngraph[edge[source 2 target 1]node[id 1]node[id 2]directed 1]', {}, True, [(2, 1, 1)]),
    (graphml(f'{AB}/>{AB}><data key="d"> 1e1 </data></edge>', KEY), {}, False, [("a", "b", 7), ("a", "b", 10)]),
    (graphml(f'{AB}><data key="d"><![CDATA[1]]>&#50;</data></edge>', KEY), {}, False, [("a", "b", 12)]),
    (graphml(f'{AB} directed="true"/>'), {}, True, [("a", "b", 1)]),
    (graphml(f'{AB} directed="true"/>{AB}/>'), {"directed": True}, True, [("a", "b", 1)] * 2 + [("b", "a", 1)]),
    (graphml(f'{AB}/><edge source="b" target="a" directed="true"/>'), {"directed": False}, False,
     [("a", "b", 1), ("b", "a", 1)]),
    (graphml('<node id="g"><graph><node id="c&amp;"/></graph></node><edge source="a" target="c&amp;"/>'), {}, False,
     [("a", "c&", 1)]),
    ('{"links": [{"source": 1, "target": 0}], "nodes": [{"id": "a"}, {"id": "b"}]}', {}, False, [("b", "a", 1)]),
    ('{"nodes": [{"id": 1}, {"id": "1"}], "edges": [{"source": 1.0, "target": "1", "dist": Infinity, "x": NaN}]}',
     {}, False, [(1, "1", math.inf)]),
    ('{"edges": [{"source": [0, 1], "target": "\\ud83d\\ude00\\"\\n", "cost": "9"}]}', {}, False,
     [((0, 1), '\U0001f600"\n', 9)]),
    ("<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n~\tfrom\tto\tcap\tLength (km)\tFree Flow Time\t;\n1 2 9 4 0.5;",
     {"weight": "free_flow_time"}, True, [(1, 2, 0.5)]),
]  # fmt: skip


@pytest.mark.parametrize(("text", "options", "directed", "edges"), READABLE)
def test_readable(text, options, directed, edges):
    for content in (text, text.replace("\n", "\r\n").encode("utf-16")):
        graph = read_text(content, **options)
        assert (graph.directed, edges_of(graph)) == (directed, edges)


REFUSED = [
    (" \n", {}, None, "empty"),
    ("p sp 2 2\na 1 2 1", {}, 1, "claims 2 edges, but the file holds 1"),
    ("p sp 2 1\na 1 3 1", {}, 2, "'3' is no vertex"),
    ("p sp 2 1\na 0 1 1", {}, 2, "'0' is no vertex"),
    ("p sp 2 1\n\na 1 2 -2", {}, 3, r"\(1, 2\) has length '-2'"),
    ("p sp 2 1\na 1 2 nan", {}, 2, "no number"),
    ("p sp 2 1\na 1 2 1e999", {}, 2, "no number"),
    ("p sp 2 1\na 1 2", {}, 2, "two vertices and a length"),
    ("p max 2 1\na 1 2 1", {}, 1, "'max' is not supported"),
    ("p tw 2 1\n1 2", {"weight": "length"}, None, "holds no lengths"),
    ("p tw 2 1\n1 2", {"source": 0, "target": 1}, None, "columns of a table"),
    ("p tw 2 1\n1 2", {"weight": "geo"}, None, "longitude and latitude"),
    ("3 2\n2\n1 3\n1\n", {"name": "t.graph"}, 3, "vertex 2 lists 3, but 3 does not list 2"),
    ("2 1 1\n2 5\n1 6", {"format": "metis"}, 2, "same weight"),
    ("3 2\n2\n1 3\n", {"name": "t.graph"}, 1, "cut short"),
    ("%%MatrixMarket matrix array real general\n1 1\n0", {}, 1, "sparse"),
    ("%%MatrixMarket matrix coordinate complex general\n1 1 0", {}, 1, "no lengths"),
    ("%%MatrixMarket matrix coordinate real general\n2 3 0", {}, 2, "square"),
    (gml("length 1"), {"weight": "lenght"}, None, "no edge attribute 'lenght'; there are 'length'"),
    (gml("length 1 Weight 2"), {}, None, "several.*'length', 'Weight'"),
    (gml("length 1 ] edge [ source 2 target 1"), {}, 2, r"\(2, 1\) has no 'length'"),
    (gml('length "ten"'), {}, 2, r"\(1, 2\) has length 'ten'"),
    (gml("length 1 length 2"), {}, 2, "twice"),
    (gml("] edge [ source 1 target 5"), {}, 2, "ends at 5"),
    (gml("] node [ id 2"), {}, 2, "two nodes have the id '2'"),
    (gml("")[:-1], {}, 2, "cut short"),
    (gml("") + gml(""), {}, 2, "second graph"),
    (graphml("<hyperedge/>"), {}, 1, "hyperedges"),
    (graphml('\n<edge source="a"/>'), {}, 2, "no target"),
    (graphml("", default="sideways"), {}, 1, "sideways"),
    (graphml("").removesuffix("</graphml>"), {}, 1, "cut short"),
    ('<?xml version="1.0"?><gexf/>', {}, 1, "not GraphML"),
    ('{"nodes": [], "adjacency": []}', {}, None, "not node-link"),
    ('{"nodes": [{"id": 1}],\n"edges": [{"source": 1, "target": "1"}]}', {}, 2, "no node has that id"),
    ('{"edges": [{"source": 1, "target": 2, "dist": null}]}', {}, 1, "'null', which is no number"),
    ('{"edges": [{"source": 1, "target": 2}', {}, 1, "cut short"),
    ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1", {}, None, "_net.tntp"),
    ("<!DOCTYPE html><html>", {"name": "net.gml"}, None, "web page"),
    (b"PK\x03\x04", {}, None, "zip"),
    (b"a b\n\x00\x01", {}, 2, "not text"),
    ("a b", {"format": "xlsx"}, None, "format must be one of"),
    (b"a b", {"encoding": "klingon"}, None, "no text encoding"),
]


@pytest.mark.parametrize(("text", "options", "line", "cause"), REFUSED)
def test_refused(text, options, line, cause):
    with pytest.raises(fd.FormatError, match=cause) as refusal:
        read_text(text, **options)
    assert refusal.value.line == line
    assert refusal.value.file == options.get("name")


def test_aliases():
    nodes = 'node [ id 1 label "K&ouml;ln &amp; AT&T" ] node [ id 2 label "None" ] node [ id 7 label "None" ]'
    graph = read_text(f"graph [ {nodes} node [ id 8 ] ]")
    assert (graph.labels, graph.index("Köln & AT&T")) == ([1, 2, 7, 8], 0)
    with pytest.raises(fd.QueryError, match="2, 7"):
        graph.index("None")


def test_an_xml_declaration_names_the_encoding():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + graphml('<node id="Łódź"/>')
    assert read_text(text.encode("iso-8859-2")).labels[2] == read_text(text.encode()).labels[2] == "Łódź"


def test_great_circles():
    nodes = 'node [ id 1 Longitude 10 Latitude 0 ] node [ id 2 Longitude 77 Latitude 90 ] node [ id 3 label "Oz" ]'
    graph = read_text(f"graph [ {nodes} edge [ source 1 target 2 length 5 ] ]", weight="geo")
    assert graph.edge(0)[2] == pytest.approx(math.pi / 2 * 6371.0088)
    np.testing.assert_array_equal(graph._coordinates, [[10, 0], [77, 90], [np.nan, np.nan]])
    with pytest.raises(fd.FormatError, match=r"vertex 3 \('Oz'\) has none"):
        read_text(f"graph [ {nodes} edge [ source 1 target 3 ] ]", weight="geo")
    with pytest.raises(fd.FormatError, match="the file has none"):
        read_text("graph [ node [ id 1 graphics [ x 1 y 2 ] ] ]", weight="geo")


@settings(max_examples=200)
@given(st.sampled_from([case[:2] for case in READABLE]), st.data())
def test_damage_gives_a_graph_or_a_format_error(case, data):
    text, options = case
    start = data.draw(st.integers(0, len(text)))
    damaged = (
        text[:start]
        + data.draw(st.text('\n "[]{}<>,-09é', max_size=3))
        + text[data.draw(st.integers(start, len(text))) :]
    )
    try:
        graph = read_text(damaged, **options)
    except fd.FormatError as error:
        assert error.cause.isprintable()
    else:
        assert all(u in graph.labels and v in graph.labels and length >= 0 for u, v, length in edges_of(graph))


def test_missing_files_and_wrong_arguments(tmp_path):
    with pytest.raises(FileNotFoundError):
        fd.read(tmp_path / "none.csv")
    with pytest.raises(fd.FormatError, match="path or an open file"):
        fd.read(0)
    for options in ({"weight": True}, {"weight": -1}, {"source": 0}, {"directed": "no"}):
        with pytest.raises(fd.GraphError):
            read_text("a b", **options)
