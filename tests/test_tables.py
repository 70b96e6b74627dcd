"""Tables as people save them give the same graph as a clean file, or an error that says where and why."""

import csv
import io
import math
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ftdiam as fd
from reading import edges_of, read_text

pytestmark = pytest.mark.filterwarnings("error")

NAMES = [
    ["Köln", "Zürich", "São Paulo", "New York", "New Haven", 'The "Loop"', "Paris, TX", "a;b"],
    ["Site 1", "Site 2", "Site 3", "Site 10"],
    ["source", "target", "u", "v", "node1", "node2"],
    [0, 1, 2, 7, 1000, -4],
]
HEADERS = [["source", "target", "length"], ["FROM", "To", "Weight"], ["Node A", "Node B", "cost"], ["x", "y", "dist"]]


def saved_in_some_way(seed):
    chance = random.Random(seed)

    def pick(*choices):
        return chance.choice(choices)

    names = pick(*NAMES)
    edges = [(pick(*names), pick(*names), pick(0, 3, 1.5, 0.125, 1234.56, math.inf)) for _ in range(pick(1, 2, 3, 8))]
    delimiter, quoting = pick(*",;\t|"), pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    mark, pad = pick(".", ","), pick("", " ") if quoting == csv.QUOTE_MINIMAL else ""
    rows = [pick(*HEADERS), *([u, v, str(length).replace(".", mark)] for u, v, length in edges)]
    order = pick([0, 1, 2], [2, 0, 1])
    rows = [[f"{pad}{row[column]}{pad}" for column in order] for row in rows]
    if pick(False, True):
        rows = [[id, *row] for id, row in zip([pick("", "id"), *range(len(edges))], rows, strict=True)]
    rows.insert(chance.randint(0, len(rows)), pick([], [""] * len(rows[0])))
    rows = (
        pick([], [["Links from north to south"], []], [["Links, as of May", "", ""]], [["Exported", "2024-05-01"]])
        + rows
    )

    file = io.StringIO()
    ending = pick("\n", "\r\n", "\r")
    file.write(pick("", f"sep={delimiter}{ending}"))
    csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(rows)
    content = file.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"))
    return content, pick("net.csv", "net.txt"), edges


def test_however_a_table_is_saved():
    for content, name, edges in map(saved_in_some_way, range(2000)):
        assert edges_of(read_text(content, name, directed=True)) == edges, content


ABC = [("a", "b", 3), ("b", "c", 1.5)]
HOPS = [("a", "b", 1), ("b", "c", 1)]

READABLE = [
    ("a b 3\nb   c\t1.5  # short", {}, ABC),
    ("a, b, 3\nb, c, 1.5", {}, ABC),
    ("a,\tb,\t3\nb,\tc,\t1.5", {}, ABC),
    ("a b 3\nb c 1,5", {}, ABC),
    ("a;b;3;\nb;c;1,5;", {}, ABC),
    (",,,\n,a,b,3\n,b,c,1.5", {}, ABC),
    ("a\t\tb\t3\nb\t\tc\t\t1.5", {}, ABC),
    ('a , "b" , 3\n"b",c,"1,5"', {}, ABC),
    ("% KONECT\n# it's \"fine\na b 3\n#a c 9\nb c 1.5\x1a", {}, ABC),
    ("# weight,from,to\n3,a,b\n1.5,b,c", {}, ABC),
    ("Sender,Empfänger,km\na,b,3\nb,c,1.5", {"weight": "KM"}, ABC),
    ("from,to,2024\na,b,3\nb,c,1.5", {"source": "from", "target": "to", "weight": "2024"}, ABC),
    ("from,to,cost\na,b,3\n\ufefffrom,to,cost\nb,c,1.5", {}, ABC),
    ('to,from,note,length,more\nb,a,"two\nlines",3\nc,b,,1.5,x', {}, ABC),
    ("start,end,node1,node2,cost\n9:00,9:30,a,b,3\n9:00,9:40,b,c,1.5", {}, ABC),
    ("0 a b 3\n1 b c 1.5", {"source": 1, "target": 2}, ABC),
    ("0 a b 3 9\n1 b c 1.5 9", {"source": 1, "target": 2, "weight": 3}, ABC),
    ("3 a b\n1.5 b c", {"weight": 0}, ABC),
    ("a b {'weight': 3, 'via': 'x, \\'y', 'at': (1, 2)}\nb c {'weight': np.float64(1.5)}", {}, ABC),
    ("a b {}\nb c {'colour': 'red'}", {}, HOPS),
    ("a b -1\nb c", {"weight": None}, HOPS),
    ("u v\na b\nb c", {}, HOPS),
    ("City 1,City 2\na,b\nb,c", {}, HOPS),
    ("edge,from,to\n1,a,b\n2,b,c", {}, HOPS),
    ("a b\nc d\nd e", {}, [("a", "b", 1), ("c", "d", 1), ("d", "e", 1)]),
    ("source target 3\ntarget x 1", {}, [("source", "target", 3), ("target", "x", 1)]),
    ("node1,node2\nnode3,node4", {}, [("node1", "node2", 1), ("node3", "node4", 1)]),
    ("Node 1,Node 2\nNode 2,Node 3", {}, [("Node 1", "Node 2", 1), ("Node 2", "Node 3", 1)]),
    ("Ulm,DE Linz,AT 7\nLinz,AT Graz,AT 2", {}, [("Ulm,DE", "Linz,AT", 7), ("Linz,AT", "Graz,AT", 2)]),
    ('"New York" Boston 3', {}, [("New York", "Boston", 3)]),
    ("a b 1,5", {"format": "edgelist"}, [("a", "b", 1.5)]),
    ("10 20 1\n20 70 2", {}, [(10, 20, 1), (20, 70, 2)]),
    ("0 1 2\n1 2 3\n2 3 1\n3 4 2", {}, [(0, 1, 2), (1, 2, 3), (2, 3, 1), (3, 4, 2)]),
    ("from,to\n1,2.0\n2,3.0", {}, [(1, 2, 1), (2, 3, 1)]),
    ("1.1 1.10\n1.10 2.0", {}, [("1.1", "1.10", 1), ("1.10", "2.0", 1)]),
    ("Ko\u0308ln b\nb Köln", {"directed": True}, [("Köln", "b", 1), ("b", "Köln", 1)]),
    ("Links from north to south\n\nu v cost\na b 3\nb c 1.5", {}, ABC),
    ("cost b 3\nb c 1", {}, [("cost", "b", 3), ("b", "c", 1)]),
    ("Our network\n\na b 3\nb c 1.5", {}, ABC),
    ("7 007\n7 8", {}, [("7", "007", 1), ("7", "8", 1)]),
    ("1 99999999999999999999", {}, [("1", "99999999999999999999", 1)]),
    ("a b 3\nb a 3\nb b 2", {}, [("a", "b", 3), ("b", "b", 2)]),
    ("a b 3\nb a 8", {}, [("a", "b", 3), ("b", "a", 8)]),
    ("a b 3\nb a 3", {"directed": True}, [("a", "b", 3), ("b", "a", 3)]),
    ("from,to,length\n", {}, []),
]


@pytest.mark.parametrize(("text", "options", "edges"), READABLE)
def test_readable(text, options, edges):
    assert edges_of(read_text(text, **options)) == edges


@pytest.mark.parametrize(
    ("delimiter", "written", "lengths"),
    [
        (",", ["1.234", "2"], [1.234, 2]),
        (";", ["1,234", "2"], [1.234, 2]),
        (";", ["1.234", "2,5"], [1234, 2.5]),
        (";", ["1.234", "0.125"], [1.234, 0.125]),
        ("\t", ["1,234", "1,234.5"], [1234, 1234.5]),
        ("\t", ["1,234", "1.234.567"], [1.234, 1234567]),
        (";", ["1 234,5", "1\u202f000", "1,5E+3"], [1234.5, 1000, 1500]),
        (";", ["1'234.5", "+.5"], [1234.5, 0.5]),
    ],
)
def test_decimal_marks(delimiter, written, lengths):
    text = "\n".join(delimiter.join(["a", "b", length]) for length in written)
    assert [length for _, _, length in edges_of(read_text(text))] == lengths


REFUSED = [
    ("a b ten\nb c 9", {}, 1, r"\('a', 'b'\) has length 'ten', which is no number"),
    ("a b NA\nc d 9", {}, 1, "no number"),
    ("a b 3\nb c -1", {}, 2, "count hops"),
    ("# FromNodeId ToNodeId Relationship\n1 2 -1", {}, 2, "count hops"),
    ("from,to,length\na,b,\n", {}, 2, "has no length"),
    ("from,to,length\na,b,3\n,c,1", {}, 3, "has no source"),
    ("from,to,length\na,b,3\nTotal,,3", {}, 3, "has no target"),
    ("from,to,length\na,b,1,5", {}, 2, "header has 3 cells, but this row has 4"),
    ("a b 3\nb c", {}, 2, "first row has 3 cells"),
    ("from,to,length,cost\na,b,1,2", {}, 1, "several columns.*'length', 'cost'"),
    ("from,to,length\na,b,1", {"weight": "lenght"}, 1, "no column 'lenght'; there are 'from', 'to', 'length'"),
    ("a b 1", {"weight": "length"}, 1, "no header"),
    ("a b 1", {"weight": 3}, 1, "no column 3"),
    ("a b 1", {"source": 0, "target": 0}, 1, "different columns"),
    ("0 a b 3\n1 b c 1", {}, 1, "4 columns and no header"),
    ("0 5 6\n1 6 7\n2 5 7", {}, 1, "could number the edges"),
    ("e1,a,b\ne2,b,c", {"weight": None}, 1, "could number the edges"),
    ("Nummer,Sender,Empfänger\n1,5,6\n2,6,7", {}, 1, "cannot tell the two ends"),
    ("Sender,Empfänger\nAnn,Bob\nBob,Cyd", {}, 1, "could be a header or an edge"),
    ("from,to,2024\na,b,3", {}, 1, "could be a header or an edge"),
    ("12 11\n" + "".join(f"{v} {v + 1}\n" for v in range(1, 12)), {}, 1, "could count the vertices"),
    ("from,to,cost\n#1,b,3", {}, 2, "a comment or an edge"),
    ("#1,b,3\nb,c,3", {}, 1, "a comment or an edge"),
    ("a b 1,5", {}, 1, "commas or spaces"),
    ("a\tb\t2\nb\tc\t1,234", {}, 2, "write 1234 or 1,2340"),
    ("a;b;1.234", {}, 1, "write 1234 or 1.2340"),
    ("a;b;1.5\nb;c;2,5", {}, 2, "different decimal marks"),
    ("id,from,to\n1,5,6\nTotal,5,6", {}, 3, "totals"),
    ("from,to,length\n1,2,5.5\n2,3,4\nTotal,5,9.5", {}, 4, "could hold totals"),
    ("from,to\na,b\nb,c\nSum,2", {}, 4, "could hold totals"),
    ("1,2,5\n2,3,4\n3,1,1\n6,6,10", {}, 4, "could hold totals"),
    (",a,1.5\n,b,2", {}, 1, "one vertex and a length"),
    ("a,b\n\nb,c,1", {}, 3, "first row has 2 cells"),
    ('from,to,cost\na,b,1\n"b,c,2\nc,d,3', {}, 3, "never closes"),
    ("a b {'weight': 1}\nb c {}", {}, 2, "has no 'weight'"),
    ("# nothing\n", {}, None, "no edges"),
    ("a,b\nb,Москва".encode("cp1251"), {}, 2, "not UTF-8"),
    ("a,b\nb,Łódź".encode("cp1250"), {}, 2, "encoding="),
    ("a,é\n".encode() + "b,é".encode("cp1252"), {}, 2, "not UTF-8"),
    ("a,b\nb,é".encode("cp1252"), {"encoding": "utf-8"}, 2, "not utf-8"),
    ("a,b\nb,c".encode("utf-16")[:-1], {}, 2, "UTF-16"),
]


@pytest.mark.parametrize(("text", "options", "line", "cause"), REFUSED)
def test_refused(text, options, line, cause):
    with pytest.raises(fd.FormatError, match=cause) as refusal:
        read_text(text, "net.txt", **options)
    assert (refusal.value.file, refusal.value.line) == ("net.txt", line)


@pytest.mark.parametrize(
    "text",
    ["1,2,5\n2,3,4\n3,1,1\n6,6,9", "a,b,1\nb,sum,2\nsum,7,3", "a,b,1\nb,c,2\nsum,a,3", "0,1\n1,2", "0 1 2\n1 2 3"],
)
def test_edges_that_only_resemble_totals_or_a_header(text):
    assert read_text(text).n_edges == len(text.splitlines())


@pytest.mark.parametrize("rows", [[(1, 2, 5), (2, 0, 5)], [("a", "b"), ("b", "c")]])
def test_the_column_numbers_of_pandas(rows):
    text = pd.DataFrame(rows).to_csv(index=False)
    with pytest.warns(UserWarning, match="could be the numbers that pandas writes"):
        assert edges_of(read_text(text)) == edges_of(read_text(text, source=0, target=1))


def test_code_pages():
    with pytest.warns(UserWarning, match="Windows-1252; if 'Köln' is misspelt"):
        assert read_text("Köln;Cœuvres;1".encode("cp1252")).labels == ["Köln", "Cœuvres"]
    for name, encoding in [("Łódź", "cp1250"), ("Москва", "cp1251"), ("Köln", "cp850"), ("東京", "shift_jis")]:
        assert read_text(f"{name};b;1".encode(encoding), encoding=encoding).labels == [name, "b"]


def test_numbers_that_are_not_used_get_a_warning():
    with pytest.warns(UserWarning, match="hops are counted.*'km'"):
        assert edges_of(read_text("from,to,km\na,b,3\nb,c,1.5")) == HOPS


def test_two_spellings_of_a_number_get_a_warning():
    with pytest.warns(UserWarning, match="'2' and '2.0' are read as two"):
        assert read_text("a,2\n2.0,b").n_vertices == 4


def test_what_libraries_write(tmp_path):
    path, edges = tmp_path / "net.txt", [(5, 6, 3.0), (6, 7, 1.5)]
    theirs = nx.Graph()
    theirs.add_weighted_edges_from(edges)
    frame = pd.DataFrame(edges, columns=["source", "target", "weight"])
    for write in (
        lambda: nx.write_edgelist(theirs, path),
        lambda: nx.write_edgelist(theirs, path, delimiter=","),
        lambda: nx.write_weighted_edgelist(theirs, path),
        lambda: frame.to_csv(path),
        lambda: frame.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
        lambda: np.savetxt(path, edges, header="u v weight"),
    ):
        write()
        assert edges_of(fd.read(path)) == edges
