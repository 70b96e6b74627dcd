"""Small inputs that invite a misreading, each with its right value. The files in `cases/` stand for kinds of input."""

import json
import lzma
import math
import shutil
import zlib
from decimal import Decimal
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.csv
import pytest

import ftdiam as fd
from ftdiam.cli import main
from reading import edges_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
AC = "net.csv --sources A --targets C"


@pytest.fixture(autouse=True)
def _among_the_cases(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "cases", tmp_path / "cases"))


@pytest.fixture
def ftdiam(capsys):
    """The JSON that a command prints, with its messages under `stderr`."""

    def run(command, status=0):
        found = main([*command.split(), "--json"])
        out, err = capsys.readouterr()
        assert found == status, err
        return json.loads(out or "{}") | {"stderr": err}

    return run


def diameter(graph):
    return fd.ExactOracle(graph).intact


def distance(graph, u, v, *failures):
    return fd.ExactOracle(graph, [u], [v]).query(failures)


def test_the_files_own_ids_name_its_links(ftdiam):
    assert ftdiam("query links.csv --scenarios link-closures.csv")["value"] == 6
    assert ftdiam("query links.csv --fail-link 3")["links"] == [3]
    assert ftdiam("query links.csv --fail-id 3")["disconnected"]
    assert ftdiam("simulate links.csv -p link-chances.csv")["n_disconnecting"] == 0
    assert fd.ExactOracle(fd.read("pipes.json")).query([fd.Link("3")]) == 12


FRAMES = [pd.read_csv, pl.read_csv, pyarrow.csv.read_csv]
ONE_WAY = dict.fromkeys(["one-way.csv", "mixed-direction.csv", "reverse-cost.csv", "oneway-flag.csv"], 5)


@pytest.mark.parametrize(("name", "value"), (ONE_WAY | {"uphill.csv": 7}).items())
def test_each_row_has_its_direction(name, value):
    graph = fd.read(name)
    assert diameter(graph) == value
    assert all(edges_of(fd.Graph.from_pandas(read(name))) == edges_of(graph) for read in FRAMES)
    assert not fd.read(name, directed=False).directed
    assert not fd.Graph.from_pandas(pd.read_csv(name), directed=False).directed


@pytest.mark.parametrize(
    ("name", "options", "value"),
    [
        ("mixed.gml", {}, 2),
        ("nested-data.json", {}, 200),
        ("nested-data.json", {"weight": "weight"}, 200),
        ("sparse-ids.tntp", {}, 5),
        ("single-quotes.csv", {}, 5),
        ("sndlib.xml", {}, 2),
        ("sndlib.txt", {}, 2),
        ("sndlib.xml", {"weight": "geo"}, pytest.approx(333.585, abs=1e-3)),
        ("sndlib.txt", {"weight": "geo"}, pytest.approx(333.585, abs=1e-3)),
        ("matrix.csv", {}, 14),
        ("links.xlsx", {}, 70),
    ],
)
def test_ordinary_files_are_read_without_a_word(name, options, value):
    assert diameter(fd.read(name, **options)) == value


def test_gephi_and_yed():
    arcs = fd.read("gephi.json")
    assert (arcs.directed, arcs.n_edges, arcs.edge(*arcs.edge_ids("A", "B"))[2]) == (True, 1, 120)
    assert fd.read("two-labels.graphml").index("Bonn") == 0


def test_a_street_closes_both_ways():
    graph = fd.read("streets.csv")
    assert distance(graph, 2, 1, fd.Link(1, 2)) == distance(graph, 2, 1, fd.Link(2, 1)) == 7
    assert distance(graph, 2, 1, (1, 2)) == 1
    result = fd.sweep(fd.ExactOracle(graph), 2, candidates="links")
    assert (result.n_scenarios, result.n_disconnecting) == (6, 5)


def test_mirrored_arcs_are_pointed_out(ftdiam):
    command = "query mirrored.mtx --sources 1 --targets 2"
    assert ftdiam(f"{command} --fail-link 2 1")["value"] == 99
    assert "every arc has its mirror" in ftdiam(f"{command} --fail 2 1")["stderr"]
    assert "Every arc has its mirror" in repr(fd.sweep(fd.ExactOracle(fd.read("mirrored.mtx"))))


@pytest.mark.parametrize(
    ("name", "doubt", "advice", "value"),
    [
        ("unequal-mirrors.csv", "listed from both ends.*directed=True", {"directed": True}, 62),
        ("value.gml", "hops are counted.*weight=.value", {"weight": "value"}, 200),
        ("count-line.txt", "could count the vertices and edges.*source=0", {"source": 0, "target": 1}, 2),
        ("first-cell-missing.csv", "hops are counted.*weight=None.*length_km", {"weight": None}, 3),
    ],
)
def test_the_advice_of_a_warning_works(name, doubt, advice, value):
    with pytest.warns(UserWarning, match=doubt):
        fd.read(name)
    assert diameter(fd.read(name, **advice)) == value


def test_labels_that_could_be_mixed_up():
    with pytest.warns(UserWarning, match="ids and labels clash.*text the label"):
        assert distance(fd.read("integer-labels.gml"), "1", "2") == 120
    with pytest.warns(UserWarning, match="'Trier' and 'trier' are read as two vertices"):
        fd.read("two-spellings.csv")


def test_what_is_no_edge_list_is_not_read_as_one():
    with pytest.raises(fd.FormatError, match="cut short"):
        fd.read("cut-short.graph")
    assert diameter(fd.read("lines.geojson")) == 5


def test_a_repeated_column_is_picked_by_position():
    with pytest.warns(UserWarning, match="weight=2"):
        fd.read("repeated-column.csv")
    assert diameter(fd.read("repeated-column.csv", weight=2)) == 70


def test_a_frames_index_holds_the_ends():
    graph = fd.Graph.from_pandas(pd.read_csv("keyed-edges.csv").set_index(["u", "v", "key"]))
    assert (diameter(graph), fd.ExactOracle(graph).query([(1, 2, 0)])) == (3, 6)


def test_ids_that_floats_cannot_hold():
    assert fd.Graph.from_pandas(pd.read_csv("big-ids.csv")).n_vertices == 3
    with pytest.raises(fd.GraphError, match="as a float"):
        fd.Graph.from_pandas(pd.read_csv("big-ids.csv", dtype=float))


@pytest.mark.parametrize("kind", [Decimal, str])
def test_lengths_of_other_types_in_a_frame(kind):
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "km": [kind("1.5"), kind("80")]})
    with pytest.warns(UserWarning, match="hops are counted.*km"):
        fd.Graph.from_pandas(frame)
    assert diameter(fd.Graph.from_pandas(frame, weight="km")) == 81.5


def test_igraph_takes_an_array_of_lengths():
    assert diameter(fd.Graph.from_igraph(igraph.Graph([(0, 1), (1, 2)]), weight=np.array([1.5, 80]))) == 81.5


def test_no_row_or_column_of_a_list_is_dropped(ftdiam):
    assert ftdiam(f"sweep {AC} --groups hash-groups.csv --limit 5", status=1)["ranking"][0]["value"] == 20
    assert ftdiam(f"query {AC} --scenarios name-and-scenario.csv")["value"] == 20
    assert ftdiam(f"query {AC} --scenarios scenario-no.csv")["value"] == 20


def test_a_unit_in_the_header_counts():
    oracle = fd.ExactOracle(fd.read("net.csv"), ["A"], ["C"])
    by_file, by_hand = (fd.simulate(oracle, p, samples=5000) for p in ("percent-header.csv", {0: 0.005, 2: 0.001}))
    assert (by_file.values == by_hand.values).all() and by_hand.values.max() > 2


def test_scenarios_without_pairs_are_pointed_out(ftdiam):
    oracle = fd.ExactOracle(fd.read("net.csv"), ["A"], ["C"])
    with pytest.warns(UserWarning, match="without pairs"):
        result = fd.sweep(oracle, candidates=["A"], limit=5)
    assert result.passed and "without pairs" in repr(result)
    assert "without pairs" not in repr(fd.sweep(oracle, candidates=["B"], limit=5))
    err = ftdiam(f"sweep {AC} --candidates vertices --limit 5")["stderr"]
    assert "ftdiam: warning: Some scenarios are left without pairs" in err


def test_a_graph_that_is_apart_already(ftdiam):
    Path("apart.csv").write_text("from,to\nA,B\nB,C\nC,A\nD,E\n")
    summary = repr(fd.sweep(fd.ExactOracle(fd.read("apart.csv"), ["A"], ["B", "D"])))
    assert "A cannot reach D even without failures" in summary
    assert "largest_component()" in summary and 'unreachable="skip"' in summary
    for way_out in ("--largest-component", "--unreachable skip"):
        assert way_out in ftdiam("sweep apart.csv")["stderr"]
        assert ftdiam(f"sweep apart.csv {way_out}")["n_disconnecting"] == 0


def test_noise_beside_real_lengths_is_refused_with_advice():
    with pytest.raises(fd.GraphError, match="round"):
        fd.Graph([(0, 1, math.pi * 1e-24), *((v, v + 1, 1e3) for v in range(1, 1000))])


def test_a_limit_that_a_file_exceeds_is_named():
    Path("wide.csv").write_text(",".join(["from", "to", *map("c{}".format, range(19_999))]) + "\na,b" + ",1" * 19_999)
    with pytest.raises(fd.FormatError, match=r"20,?000"):
        fd.read("wide.csv")
    # Packing with so large a dictionary takes gigabytes, so only the block's header claims one.
    packed = bytearray(lzma.compress(b"a b 1\n"))
    packed[packed.index(b"\x21\x01", 12) + 2] = 33
    packed[20:24] = zlib.crc32(packed[12:20]).to_bytes(4, "little")
    Path("big.xz").write_bytes(packed)
    with pytest.raises(fd.FormatError, match="256 MiB"):
        fd.read("big.xz")
