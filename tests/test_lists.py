"""Files of terminals and of scenarios."""

import io
import unicodedata

import pytest

import ftdiam as fd
from ftdiam._files._scenarios import read_scenarios
from ftdiam._files._terminals import read_terminals
from ftdiam._files._vocabulary import Vocabulary

RING = ["Köln", "New York", "Paris, TX", "Aix-en-Provence", "#5"]
NAMED = Vocabulary(fd.Graph(zip(RING, RING[1:] + RING[:1], strict=True)))
NUMBERED = Vocabulary(fd.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (3, 0)]))


def file(content):
    return io.BytesIO(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize(
    "content",
    [
        "Köln\nNew York\nParis, TX\n",
        ' Köln , New York,"Paris, TX"',
        'Köln "New York"\t"Paris, TX"',
        "# ours\r\n\r\nKöln;;\r\nNew York;Paris, TX;\r\n".encode("utf-16"),
        "Köln\nNew York\nParis, TX".encode("cp1252"),
        unicodedata.normalize("NFD", "\ufeffKöln\rNew\xa0York\rParis, TX"),
        'Our sites\n\nSITE\nKöln\nNew York\n"Paris, TX"',
        "sep=;\nid;Name;staff\n1;Köln;5\n2;New York;7\n3;Paris, TX;1",
        "Target\tSource\n#5\tKöln\n\tNew York\n\tParis, TX",
    ],
)
def test_terminals(content):
    assert read_terminals(file(content), NAMED, "sources") == RING[:3]


@pytest.mark.parametrize(
    ("content", "role", "expected", "ignored"),
    [
        ("id,node\n0,3\n1,", "facilities", [0, 1], "node"),
        ("id,node\n0,3\n1,22", "facilities", [0, 1], "node"),
        ("source,target\n0,\n,1", "vertices", [0], "target"),
        ("source,source\n0,1\n2,", "sources", [0, 2], "source"),
    ],
)
def test_a_column_of_other_vertices_is_not_ignored_in_silence(content, role, expected, ignored):
    with pytest.warns(UserWarning, match=f"'{ignored}' names other vertices"):
        assert read_terminals(file(content), NUMBERED, role) == expected


@pytest.mark.parametrize("content", ["id,node\n1,3\n7,2", "node,site\n3,3\n2,", "id,name\n3,North\n2,South"])
def test_columns_that_are_no_rivals(content, recwarn):
    assert read_terminals(file(content), NUMBERED, "facilities") == [3, 2]
    assert not recwarn


def test_labels_of_other_types():
    assert read_terminals(file("node\n3\n1.0"), NUMBERED, "sources") == [3, 1]
    assert read_terminals(file("#5\n#6"), NAMED, "sources") == ["#5"]
    mixed = Vocabulary(fd.Graph([((0, 1), 2.5), ("5", 5)]))
    assert [mixed.label(text) for text in ("(0,1)", "2.5", "5")] == [(0, 1), 2.5, "5"]


@pytest.mark.parametrize(
    ("vocabulary", "content", "line", "cause"),
    [
        (NAMED, "Koln\nNew York", 1, "did you mean 'Köln'"),
        (NAMED, "Köln;New York\nNew Yrok;Köln", 2, "'New Yrok'"),
        (NAMED, "site,staff\nKöln,5\nBonn,7", 3, "'Bonn'"),
        (NAMED, "site\n", None, "no vertices"),
        (NUMBERED, "id,node\n0,3\n1,2", 1, "each of 'id', 'node'"),
        (NUMBERED, "1\n007", 2, "'007'"),
    ],
)
def test_terminals_that_are_refused(vocabulary, content, line, cause):
    with pytest.raises(fd.FormatError, match=cause) as refusal:
        read_terminals(file(content), vocabulary, "sources")
    assert refusal.value.line == line


@pytest.mark.parametrize(
    ("vocabulary", "content"),
    [
        (NAMED, "0\n2 3"),
        (NAMED, "0,-1\n2,3"),
        (NAMED, "0,\n2.0,3.0"),
        (NAMED, "Köln-New York\nParis, TX -- Aix-en-Provence; 3"),
        (NAMED, "Köln;New York\nParis, TX;Aix-en-Provence;Aix-en-Provence;#5"),
        (
            NAMED,
            "Plan B\n\nScenario\tFrom\tTo\nx\tKöln\tNew York\ny\tParis, TX\tAix-en-Provence\ny\t#5\tAix-en-Provence",
        ),
        (NAMED, "name,edges,note\nx,0,storm\ny,2 3,"),
        (NAMED, ",edge 1,edge 2\n0,0,\n1,2,3"),
        (NUMBERED, "0\n2 3"),
        (NUMBERED, "0-1\n2-3 3"),
        (NUMBERED, "scenario,u,v,edge_id\nx,0,1,\ny,2,3,\ny,0,3,3"),
    ],
)
def test_scenarios(vocabulary, content):
    for encoding in ("utf-8", "utf-16"):
        assert [scenario.edges for scenario in read_scenarios(file(content.encode(encoding)), vocabulary)] == [
            [0],
            [2, 3],
        ]


def test_scenarios_with_vertices_or_nothing():
    scenarios = read_scenarios(file("scenario,vertex,edge\ncalm,,\nfire,Köln,\nfire,,2"), NAMED)
    assert [(s.name, s.edges, s.vertices) for s in scenarios] == [("calm", [], []), ("fire", [2], ["Köln"])]


@pytest.mark.parametrize(
    ("vocabulary", "content", "line", "cause"),
    [
        (NUMBERED, "0,1\n2,3", 1, "edge ids or the ends of edges"),
        (NUMBERED, "1\n9", 2, "no edge 9"),
        (NUMBERED, "0-3", 1, "name them by id: 3, 4"),
        (NUMBERED, "u,v,edge\n0,1,2", 2, "does not join"),
        (NUMBERED, "source,target,source2,target2\n0,1,1,2", 1, "would be ignored"),
        (NUMBERED, "edge\n1\n2,3", 3, "'2,3'|this row has more"),
        (NAMED, "0\nKöln-New Yrok", 2, "New Yrok"),
        (NAMED, "scenario,edge\nx,1\n,2", 3, "has no 'scenario'"),
        (NAMED, "scenario,edge\nstorm,1\nStorm,2", 3, "one scenario or two"),
        (NAMED, "scenario,edge\nstorm,1\nEnd", 3, "ends before"),
        (NAMED, "scenario,source,target", None, "no scenarios"),
    ],
)
def test_scenarios_that_are_refused(vocabulary, content, line, cause):
    with pytest.raises(fd.FormatError, match=cause) as refusal:
        read_scenarios(file(content), vocabulary)
    assert refusal.value.line == line
