"""`ftdiam build`, `sweep` and `simulate`, and the files of groups and probabilities."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

import ftdiam as fd
from ftdiam.cli import main

GROUPS = {"Baltic": [("DK", "EE"), ("PL", "LT")], "Süd": [("DE", "CY"), "FR"]}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, status=0):
        assert main(command.split()) == status
        out, err = capsys.readouterr()
        return err if status == 2 else json.loads(out) if "--json" in command else out

    return run


@pytest.fixture(scope="module")
def exact(geant):
    return fd.ExactOracle(geant)


def test_sweep_shows_the_worst_and_exports_all(run):
    lines = run("sweep example:geant").splitlines()
    assert "5 disconnecting" in lines[0] and lines[4].split()[:4] == ["1", "6928.61", "+23.8%", "DE-CY"]
    assert len(lines) == 14 and len(run("sweep example:geant --top 30").splitlines()) == 34
    found = run("sweep example:geant -k 2 --json --csv all.csv")
    assert (found["n_scenarios"], found["n_disconnecting"], found["ranking"][0]["value"]) == (1653, 294, 7596.41)
    assert len(found["ranking"]) == 1653 - 294 == len(Path("all.csv").read_text().splitlines()) - 1
    assert run("sweep example:geant --candidates vertices --json")["n_scenarios"] == 37


def test_a_violated_limit_exits_with_1_and_still_writes_the_report(run):
    assert "violated" in run("sweep example:geant -k 2 --top 10 --limit 7000 --report out.html", 1)
    assert "7596.41" in Path("out.html").read_text(encoding="utf-8")
    assert "passed" in run("sweep example:abilene --limit 1e5")
    assert "not proven" in run("sweep example:abilene --method st --limit 8000", 1)


def test_a_built_oracle_serves_as_the_graph(run):
    options = "--sources UK PT --targets CY EE --method st -f 2"
    built = run(f"build example:geant {options} -o net.ftd --json")
    assert (built["oracle"], built["file_bytes"]) == ("STDiameterOracle", os.path.getsize("net.ftd"))
    assert run("sweep net.ftd -k 2 --json") == run(f"sweep example:geant {options} -k 2 --json")
    assert "f=2" in run("sweep net.ftd -k 3", 2)


def test_simulate(run, exact):
    expected = fd.simulate(exact, 0.01, samples=500, seed=3)
    found = run(
        "simulate example:geant -p 1% --samples 500 --seed 3 --limit 6000 --json --csv v.csv --report r.html", 1
    )
    assert tuple(found["exceedance"].values()) == expected.exceedance(6000)
    assert np.array_equal(np.loadtxt("v.csv", delimiter=",", skiprows=1)[:, 1], expected.values)
    assert "above 6000: 0%" in run("simulate example:geant -p 0 --limit 6000")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (
            "group,u,v,vertex,p\nBaltic,DK,EE,,.1\nSüd,DE,CY,,0.25\nBaltic,LT,PL,,1e-1\nSüd,,,FR,0.25\n,NL,UK,,0.5",
            "utf-8",
        ),
        (
            "Risks 2024\r\nName;SRLG;Link;Node;Failure probability\r\n"
            "x;Baltic;DK-EE;;0,1\r\n\r\ny;Baltic;PL-LT;;10 %\r\nz;Süd;DE-CY;FR;25%\r\nw;;NL-UK;;0,5\r\n",
            "cp1252",
        ),
        (
            "Group\tedges\tvertex\tprob\nBaltic\tDK-EE\t\t0.1\nBaltic\tPL-LT\t\t0.1\nSüd\tDE-CY\tFR\t0.25\n\tNL-UK\t\t0.5",
            "utf-16",
        ),
    ],
)
def test_files_mean_what_dicts_do(run, exact, text, encoding):
    path = Path("risks.csv")
    path.write_bytes(text.encode(encoding))
    swept = fd.sweep(exact, candidates=GROUPS)
    assert fd.sweep(exact, candidates=path).ranking == fd.sweep(exact, candidates="risks.csv").ranking == swept.ranking
    found = run("sweep example:geant --groups risks.csv --json")["ranking"]
    assert [(row["name"], row["value"]) for row in found] == [(row.name, row.value) for row in swept.ranking]
    values = fd.simulate(exact, {"Baltic": 0.1, "Süd": 0.25, ("NL", "UK"): 0.5}, samples=99, groups=GROUPS).values
    assert np.array_equal(fd.simulate(exact, path, samples=99, groups=path).values, values)
    run("simulate example:geant -p risks.csv --groups risks.csv --samples 99 --csv v.csv")
    assert np.array_equal(np.loadtxt("v.csv", delimiter=",", skiprows=1)[:, 1], values)


@pytest.mark.parametrize(
    ("options", "text", "cause"),
    [
        ("sweep --groups", "a,DE,CY\n", "needs a header with the columns group"),
        ("sweep --groups", "group,source,target\n", "lists no groups"),
        ("sweep --groups", "group,colour\na,red\n", "line 1: no column names an edge"),
        ("sweep --groups", "group,source,target\na,DE,CY\na,DE,PT\n", "line 3: there is no edge"),
        ("sweep --groups", "group,source,target\na,DE,CY\nb,,\n", "line 3: the row names no edge"),
        ("sweep --groups", "group,edge\nBaltic,1\nbaltic,2\n", "line 3: 'Baltic' and 'baltic' could be one"),
        ("simulate -p", "source,target\nDE,CY\n", "needs a header with the columns probability"),
        ("simulate -p", "edge,p\n3,0,5\n", "line 2: the header has 2 cells"),
        ("simulate -p", "edge,p\n3,5\n", "line 2: the probability of edge 3 must be"),
        ("simulate -p", "edge,p\n3,\n", "line 2: the probability of edge 3 must be"),
        ("simulate -p", "edge,p\n3,0.1\n3,0.2\n", "line 3: edge 3 has the probability 0.2 here and 0.1 above"),
        ("simulate -p", "group,edge,p\na,3,0.1\n", "line 2: there is no group 'a'; no groups were given"),
        ("simulate -p", "vertex,p\nDE,0.1\n", "line 2: a vertex can only fail in a group"),
    ],
)
def test_a_bad_file_is_named_with_its_line(run, options, text, cause):
    Path("bad.csv").write_text(text)
    message = run(f"{options} bad.csv example:geant", 2)
    assert "bad.csv" in message and cause in message


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("sweep net.csv -k 0", "k must be at least 1"),
        ("sweep net.csv --report no/out.html", "no/out.html: No such file"),
        ("sweep net.csv --csv net.csv", "is an input"),
        ("sweep net.csv --csv out --report out", "two results"),
        ("sweep net.csv --candidates vertices --method st --csv out", "only ExactOracle"),
        ("simulate net.csv -p 2", "from 0 to 1"),
        ("simulate net.csv", "required: -p"),
        ("build net.csv -o net.csv", "is an input"),
        ("build net.csv -o no/net.ftd", "no/net.ftd: No such file"),
    ],
)
def test_bad_commands_leave_no_files(run, command, cause):
    Path("net.csv").write_text("a,b\nb,c\nc,a\n")
    message = run(command, 2)
    assert cause in message
    assert os.listdir() == ["net.csv"] and Path("net.csv").read_text() == "a,b\nb,c\nc,a\n"


def test_zones_survive_saving_and_fail_as_one_vertex(run):
    arcs = [(1, 2, 1), (2, 3, 1), (1, 3, 9), (3, 4, 1), (4, 3, 1), (3, 1, 1), (3, 2, 1), (4, 2, 5)]
    head = f"<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> {len(arcs)}\n<END OF METADATA>\n"
    Path("net.tntp").write_text(head + "".join(f"{u} {v} 0 {length} 0 0 0 0 0 0 ;\n" for u, v, length in arcs))
    run("build net.tntp -o net.ftd")
    found = run("sweep net.ftd --candidates vertices --json --report zones.html")
    assert (found["intact"], found["n_scenarios"]) == (10, 4)
    assert [(row["vertices"], row["value"]) for row in found["ranking"]] == [([2], 10), ([4], 9), ([1], 2)]
