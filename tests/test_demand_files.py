"""Files of demands, the published values on real ones, and `ftdiam route` and `ftdiam criticality`."""

import gzip
import io
import json
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import ftdiam as fd
from ftdiam.cli import main
from saved.write import keyed

RING = fd.Graph([(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)])
TWO = [(1, 2, 40.5), (3, 1, 2)]
TRIPS = "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 49.5\n<END OF METADATA>\n"
TRIPS += "~ note\nOrigin 1\n1 : 7; 2 : 40.5; 3 : 0.0;\nOrigin\t3\n1 : 2;"
SNDLIB = "?SNDlib native format\nLINKS (\nL1 ( 1 2 ) 0 0 0 0 ( )\n)\n"
SNDLIB += "DEMANDS (\nD1 ( 1 2 ) 1 40.5 UNLIMITED\nD2 ( 3 1 ) 1 2 UNLIMITED\n)"
XML = "<demand id='d'><source>{}</source><target>{}</target><demandValue> {} </demandValue></demand>\n"


def read(text, graph=RING):
    oracle = fd.DemandOracle(graph, io.BytesIO(text) if isinstance(text, bytes) else io.StringIO(text))
    return [(each.source, each.target, each.volume, *[each.limit][: each.limit < math.inf]) for each in oracle.demands]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "source,target,volume\n1,2,40.5\n2,2,9\n2,3,0\n3,1,2\n",
        "1 2 40.5\n# a comment\n3 1 2\n",
        "Peak hour\n\nid;Nach;Von;Trips;note\n7;2;1;40,5;x\n8;1;3;2;\n",
        "demand,A,B,Traffic (Gbps)\nD1,1,2,40.5\nD2,3,1,2\n",
        "d_taz,o_taz,flow\n2,1,40.5\n1,3,2\n",
        ",1,2,3\n1,7,40.5,0\n2,0,,0\n3,2,0,-\n",
        "zone,1,2\n1,0,40.5\n3,2,0\n",
        "from/to\t2\t1\n1\t40.5\t3\n3\t\t2\n",
        "1 2 3\n1 0 40.5 0\n2 0 0 0\n3 2 0 0\n",
        "0,40.5,0,0,0\n0,0,0,0,0\n2,0,6,0,0\n0,0,0,0,0\n0,0,0,0,0\n",
        TRIPS,
        "Origin 1\n2 : 40.5;\nOrigin 3 1 : 2;",
        gzip.compress(TRIPS.encode("utf-16"), mtime=0),
        SNDLIB,
        f"<network><networkStructure/><demands>{''.join(XML.format(*row) for row in TWO)}</demands></network>",
        '{"graph": {"demands": {"1": {"2": 40.5}, "3": {"1": 2, "4": 0}}}, "nodes": [{"id": 1, "name": "Aue"}]}',
    ],
    ids=lambda text: ascii(text)[:24],
)
def test_every_format_gives_the_same_demands(text):
    assert read(text) == TWO


def test_volumes_and_limits_are_optional():
    assert read("1,2\n3,1\n") == [(1, 2, 1), (3, 1, 1)]
    assert read("1,2,5,7\n3,1,2,inf\n") == [(1, 2, 5, 7), (3, 1, 2)]
    assert read("limit_km,source,target\n7,1,2\n") == [(1, 2, 1, 7)]


def test_a_workbook_gives_its_sheet_of_demands():
    book = openpyxl.Workbook()
    book.active.append(["source", "target", "length"])
    sheet = book.create_sheet("Demands 2030")
    for row in [("source", "target", "volume"), *TWO]:
        sheet.append(row)
    book.save(file := io.BytesIO())
    assert read(file.getvalue()) == TWO


def test_topohub_ids_follow_their_names():
    nodes = [{"id": 0, "name": "Sieg"}, {"id": 1, "name": "Ahr"}]
    text = json.dumps({"graph": {"demands": {"0": {"1": 3}}}, "nodes": nodes})
    assert read(text, keyed()) == [(2, 0, 3)]
    assert read(text, fd.Graph([("Ahr", "Sieg")])) == [("Sieg", "Ahr", 3)]
    with pytest.raises(fd.FormatError, match=r"no vertex 'Ruhr'.*another network"):
        read(text.replace("Sieg", "Ruhr"), keyed())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "lists no demands"),
        ("source,target,volume\n", "lists no demands"),
        ("source,target,volume\n1,1,3\n1,2,0\n", "lists no demands"),
        ("source,target,volume\n1,2,3\n1,9,3\n", "line 3: there is no vertex .*another network"),
        ("source,target,volume\n1,2,3\n1,3,-3\n", "line 3: the volume must be a number, zero or more, not '-3'"),
        ("source,target,volume\n1,2,nan\n", "line 2: the volume .* not 'nan'"),
        ("source,target,volume\n1,2,\n", "line 2: the volume .* not ''"),
        ("source,target,volume\n1,2,inf\n", "line 2: the volume"),
        ("source,target,limit\n1,2,4\n1,3,\n", "line 3: the limit .* or inf for none"),
        ("source,target,volume\n1,,3\n", "line 2: the demand has no source or no target"),
        ("source,target,trips_am,trips_pm\n1,2,3,4\n", "each of 'trips_am', 'trips_pm' could hold the volume"),
        ("period,a,b,volume\n1,2,3,4\n", "call two of them 'source' and 'target'"),
        (",0,1\n0,1,2\n1,2,3\n2,3,1\n", "could be a matrix or a list"),
        (",1,2\n1,0,#DIV/0!\n2,1,0\n", "line 2: the volume .* not '#DIV/0!'"),
        ("1,2,3,4,5\n", "need a header"),
        ("0,1,2\n1,0,2\n2,1,0\n", "could be a matrix or a list"),
        ("\n".join(["0,1,1,1,1,1"] * 6), "does not say which vertices"),
        (",1,2\n1,0,3,4\n2,1,0\n3,1,1\n", "line 2: this row does not fit"),
        (TRIPS.replace("Origin 1\n", ""), "line 5: expected `Origin 1`"),
        (TRIPS.replace("2 : 40.5", "22 : 40.5"), "line 6: there is no vertex"),
        ("<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n1 2 9 9", "its demands are in the _trips"),
        (SNDLIB[:-1], "never closed"),
        (SNDLIB.replace("1 2 UNLIMITED", ""), "line 7: expected a demand"),
        ('{"nodes": [], "edges": []}', "lists no demands"),
        ("graph [ node [ id 1 ] ]", "holds no demands"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(text, cause):
    with pytest.raises(fd.FormatError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("source,target,pax\n1,2,3\n", "'pax' are not used.*'volume' or 'limit'"),
        ("o_zone_id,d_zone_id,volume\n1,2,3\n", "taken for ids of vertices"),
        (TRIPS.rpartition("Origin")[0], "add up to 47.50.*cut short"),
        (SNDLIB.replace("2 UNLIMITED", "2 3"), "line 7 limits a route's number of links"),
    ],
)
def test_what_is_not_used_is_named(text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read(text)


def test_trips_of_another_network_are_refused_also_after_saving(tmp_path):
    rows = "".join(f"{u} {v} 9 1 ;\n" for u in (1, 2, 3) for v in (1, 2, 3) if u != v)
    graph = fd.read(io.StringIO(f"<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 6\n{rows}"))
    fd.Router(graph.largest_component()).save(tmp_path / "net")
    with pytest.raises(fd.FormatError, match="it has 3 zones, but the network has 2"):
        read(TRIPS, fd.load(tmp_path / "net").graph)


def test_anaheim(data):
    graph = fd.read(data / "formats/tntp/Anaheim_net.tntp", weight="free_flow_time")
    oracle = fd.DemandOracle(graph, data / "demands/Anaheim_trips.tntp")
    assert (len(oracle.demands), oracle.demands.volumes.sum()) == (1406, pytest.approx(104_694.4))
    by_loss, by_delay = fd.criticality(oracle), fd.criticality(oracle, by="delay", top=2)
    assert (by_loss.n_losing, by_loss.ranking[0].name, by_loss.ranking[0].lost) == (71, "62->2", 13_602.2)
    assert [(harm.name, round(harm.delay, 2)) for harm in by_delay.ranking] == [
        ("200->199", 27_851.80),
        ("145->144", 25_026.22),
    ]
    with pytest.raises(fd.FormatError, match="another network"):
        fd.DemandOracle(graph, data / "demands/SiouxFalls_trips.tntp")


def test_germany50(data):
    path = data / "isp/topohub/sndlib-germany50.json"
    oracle = fd.DemandOracle(fd.read(path), path, limit=lambda intact: np.maximum(1.5 * intact, intact + 200))
    result = fd.criticality(oracle, by="delay")
    assert (len(oracle.demands), oracle.demands.volumes.sum(), result.demands.late.sum()) == (662, 2365, 91)
    assert (result.ranking[0].name, result.ranking[0].delay, result.ranking[0].late) == (
        "Darmstadt-Frankfurt",
        33_049.35,
        68,
    )
    from_xml = fd.DemandOracle(oracle.graph, data / "formats/sndlib/germany50.xml")
    assert fd.criticality(from_xml, by="delay").ranking[0].delay == 33_049.35


@pytest.mark.parametrize(
    ("network", "trips", "count"),
    [
        ("formats/tntp/SiouxFalls_net.tntp", "SiouxFalls_trips.tntp", 528),
        ("road/tntp/ChicagoSketch_net.tntp", "ChicagoSketch_trips.tntp.gz", 93_135),
    ],
)
@pytest.mark.filterwarnings("error")
def test_published_counts_of_trips(data, network, trips, count):
    assert len(fd.DemandOracle(fd.read(data / network), data / "demands" / trips).demands) == count


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("net.csv").write_text("link_id,from,to,length\nL1,a,b,1\nL2,b,c,2\nL3,a,c,7\nL4,c,d,1\n")
    Path("od.csv").write_text("source,target,volume\na,c,10\nb,a,1\n")
    Path("hospitals.csv").write_text("facility,beds\na,200\n")

    def run(command, status=0):
        assert main(command.split()) == status
        out, err = capsys.readouterr()
        return err if status == 2 else json.loads(out) if "--json" in command else out

    return run


def test_route_on_the_command_line(run):
    lines = run("route net.csv a d --fail b c").splitlines()
    assert (lines[0], lines[-1].split(None, 1)) == ("8", ["route", "a > c > d"])
    found = run("route net.csv a d --fail-link L3 --length a b 2.5 --json")
    assert (found["value"], found["path"], found["intact"], found["links"]) == (6, [0, 1, 3], 4, ["L3"])
    assert run("route net.csv a d --fail-vertex c --json").items() >= {"value": None, "route": None}.items()
    assert "can only grow" in run("route net.csv a d --length b c 1", 2)
    assert "no vertex 'z'" in run("route net.csv a z", 2)


def test_criticality_on_the_command_line(run):
    found = run("criticality net.csv --demands od.csv --candidates links --limit 3x --json --csv all.csv", 1)
    assert [(row["name"], row["late"], row["delay"]) for row in found["ranking"][:2]] == [("L1", 1, 48), ("L2", 0, 40)]
    assert len(Path("all.csv").read_text().splitlines()) == 5
    assert "none is ever lost or late" in run("criticality net.csv --demands od.csv --limit 9")
    assert run("criticality net.csv --nearest @hospitals.csv --json")["ranking"][0]["lost"] == 1
    assert run("criticality net.csv --nearest a --places b --direction from --json")["demands"][0]["target"] == "b"
    assert run("criticality net.csv --sources a b -k 2 --top 1 --by delay --json")["n_scenarios"] == 6


def test_the_other_commands_take_demands(run):
    run("build net.csv --demands od.csv -o od.ftd")
    assert run("criticality od.ftd --limit 8 --json", 1)["ranking"][0]["late"] == 1
    assert run("query od.ftd --fail a b --fail-vertex d").splitlines()[0] == "9"
    assert run("sweep net.csv --demands od.csv --json")["ranking"][0]["source"] == "b"
    assert run("simulate net.csv --nearest a b -p 0 --samples 3 --json")["intact"] == 3


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("criticality net.csv --demands od.csv --sources a", "--sources does not go with --demands"),
        ("sweep net.csv --nearest a --method st", "--method does not go with --nearest"),
        ("criticality net.csv --places a", "--places needs --nearest"),
        ("criticality net.csv --demands od.csv --csv od.csv", "is an input of this command"),
        ("criticality net.csv --demands none.csv", "none.csv: No such file"),
        ("criticality net.csv --limit x", "expected a number"),
        ("criticality exact.ftd", "holds no demands"),
    ],
)
def test_bad_commands(run, command, cause):
    run("build net.csv -o exact.ftd")
    assert cause in run(command, 2)
